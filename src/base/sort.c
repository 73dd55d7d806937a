#include "base/sort.h"

enum {
    DIGIT_BITS = 8,
    DIGITS = 1 << DIGIT_BITS,
    MAX_PARTS = 32,
    SMALLEST_PART = 1 << 15,
    FEW = 48, /* below this, insertion beats counting */
};

/* One stable pass on one digit. Each part of the list counts its digits, and then knows where they go. */
typedef struct Pass {
    const Keyed *from;
    Keyed *to;
    size_t count, part_size;
    int shift;
    uint32_t places[MAX_PARTS][DIGITS];
} Pass;

static void count_digits(void *job, size_t first, size_t end, UNUSED int worker)
{
    Pass *pass = job;
    uint32_t *counts = memset(pass->places[first / pass->part_size], 0, sizeof pass->places[0]);
    int shift = pass->shift;
    for (size_t i = first; i < end; i++)
        counts[(pass->from[i].key >> shift) % DIGITS]++;
}

static void move_items(void *job, size_t first, size_t end, UNUSED int worker)
{
    Pass *pass = job;
    uint32_t *places = pass->places[first / pass->part_size];
    int shift = pass->shift;
    for (size_t i = first; i < end; i++)
        pass->to[places[(pass->from[i].key >> shift) % DIGITS]++] = pass->from[i];
}

/* False if all items have the same digit, and so need not move. */
static bool counts_to_places(Pass *pass)
{
    size_t parts = (pass->count + pass->part_size - 1) / pass->part_size;
    uint32_t place = 0;
    for (int digit = 0; digit < DIGITS; digit++) {
        uint32_t start = place;
        for (size_t part = 0; part < parts; part++) {
            uint32_t count = pass->places[part][digit];
            pass->places[part][digit] = place;
            place += count;
        }
        if (place - start == pass->count)
            return false;
    }
    return true;
}

static void insertion_sort(Keyed *items, size_t count)
{
    for (size_t i = 1; i < count; i++) {
        Keyed moved = items[i];
        size_t at = i;
        for (; at > 0 && items[at - 1].key > moved.key; at--)
            items[at] = items[at - 1];
        items[at] = moved;
    }
}

bool sort_by_key(KeyedList *list, KeyedList *spare, Pool *pool)
{
    if (list->count < FEW) {
        insertion_sort(list->items, list->count);
        return true;
    }
    if (!ARRAY_RESIZE(*spare, list->count))
        return false;
    Pass pass;
    pass.count = list->count;
    pass.part_size = pool ? MAX(list->count / MAX_PARTS + 1, SMALLEST_PART) : list->count;
    for (pass.shift = 0; pass.shift < 32; pass.shift += DIGIT_BITS) {
        pass.from = list->items;
        pass.to = spare->items;
        pool_run(pool, pass.count, pass.part_size, count_digits, &pass);
        if (!counts_to_places(&pass))
            continue;
        pool_run(pool, pass.count, pass.part_size, move_items, &pass);
        KeyedList sorted = *spare;
        *spare = *list;
        *list = sorted;
    }
    return true;
}

static int by_float(const void *a, const void *b)
{
    return (*(const float *)a > *(const float *)b) - (*(const float *)a < *(const float *)b);
}

static int by_double(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

void sort_floats(float *values, size_t count)
{
    qsort(values, count, sizeof *values, by_float);
}

void sort_doubles(double *values, size_t count)
{
    qsort(values, count, sizeof *values, by_double);
}
