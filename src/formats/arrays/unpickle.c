#include "formats/arrays/unpickle.h"

#include "base/unicode.h"
#include "formats/arrays/pickle.h"

enum { DEEPEST = 6, MAX_DIMENSIONS = 8 };

typedef struct Search {
    const Pickled *values;
    ArrayTable *table;
    /* A value can be named many times over, so the work is held in proportion to the file. */
    int64_t steps_left;
    bool out_of_memory;
} Search;

/* None if the list is too short. */
static const Pickled *item(const Search *search, const Pickled *list, size_t place)
{
    return &search->values[place < list->items.count ? list->items.items[place] : 0];
}

static bool calls(const Search *search, const Pickled *call, const char *name)
{
    const Pickled *callee = &search->values[call->callee];
    return call->type == PICKLED_CALL && callee->length == strlen(name) &&
           memcmp(callee->text, name, callee->length) == 0;
}

static void *new_owned(Search *search, size_t count, size_t size)
{
    search->steps_left -= (int64_t)count;
    if (search->steps_left < 0)
        return NULL;
    void *memory = memory_new(count, size);
    bool owned = memory && table_own(search->table, memory);
    search->out_of_memory |= !owned;
    return owned ? memory : NULL;
}

/* Protocol 2 has no bytes, and writes them as a call that encodes text as Latin-1. */
static const char *bytes_of(Search *search, const Pickled *value, size_t *size)
{
    *size = value->length;
    if (!calls(search, value, "encode"))
        return value->text;
    const Pickled *text = item(search, &search->values[value->arguments], 0);
    char *bytes = new_owned(search, text->length, 1);
    *size = 0;
    for (size_t i = 0; bytes && i < text->length; i++) {
        uint8_t first = (uint8_t)text->text[i];
        bytes[(*size)++] =
            (char)(first < 0x80 || i + 1 == text->length ? first : first << 6 | (text->text[++i] & 0x3f));
    }
    return bytes;
}

static Array array_of_parts(Search *search, const Pickled *shape, const Pickled *dtype, const Pickled *data,
                            bool by_columns)
{
    const Pickled *order = item(search, &search->values[dtype->state], 1);
    const Pickled *kind = item(search, &search->values[dtype->arguments], 0);
    Path type = path_format("%c%.*s", order->length > 0 ? *order->text : '<', (int)MIN(kind->length, 8),
                            kind->length > 0 ? kind->text : "");
    uint64_t dimensions[MAX_DIMENSIONS];
    size_t count = MIN(shape->items.count, MAX_DIMENSIONS);
    for (size_t i = 0; i < count; i++)
        dimensions[i] = (uint64_t)CLAMP(item(search, shape, i)->number, 0, 1e15);
    Array array = {.by_columns = by_columns};
    size_t size;
    const char *bytes = bytes_of(search, data, &size);
    if (array_set_type(&array, type.text) && array_set_shape(&array, dimensions, count, size))
        array.data = bytes;
    return array;
}

static Array array_of(Search *search, const Pickled *value, int depth);

/* Of numbers, or of rows that are all as long. */
static Array array_of_list(Search *search, const Pickled *list, int depth)
{
    Array array = {
        .type = 'f', .size = sizeof(double), .rows = list->items.count, .big_endian = HOST_IS_BIG_ENDIAN};
    double *numbers = NULL;
    for (size_t row = 0; row < array.rows; row++) {
        const Pickled *value = item(search, list, row);
        bool is_number = value->type == PICKLED_NUMBER;
        Array own = is_number ? (Array){(const char *)&value->number, 'f',  sizeof(double), 1, 1,
                                        HOST_IS_BIG_ENDIAN,           false}
                              : array_of(search, value, depth + 1);
        if (row == 0 && own.data && own.rows * own.columns <= SIZE_MAX / 8 / array.rows)
            numbers =
                new_owned(search, array.rows * (array.columns = own.rows * own.columns), sizeof *numbers);
        if (!numbers || !own.data || own.rows * own.columns != array.columns)
            return (Array){0};
        for (size_t i = 0; i < array.columns; i++)
            numbers[row * array.columns + i] = array_at(&own, i / own.columns, i % own.columns);
    }
    array.data = (const char *)numbers;
    return array;
}

/* An ndarray's state is (version, shape, dtype, by columns, data). For one of objects, the data is a list. */
static const Pickled *objects_of(const Search *search, const Pickled *value)
{
    const Pickled *data = item(search, &search->values[value->state], 4);
    return value->type == PICKLED_LIST ? value : data->type == PICKLED_LIST ? data : NULL;
}

static Array array_of(Search *search, const Pickled *value, int depth)
{
    const Pickled *arguments = &search->values[value->arguments];
    const Pickled *state = &search->values[value->state];
    if (depth > DEEPEST || --search->steps_left < 0)
        return (Array){0};
    if (objects_of(search, value))
        return array_of_list(search, objects_of(search, value), depth);
    if (value->type == PICKLED_NUMBER) {
        double *number = new_owned(search, 1, sizeof *number);
        return (Array){number ? memcpy(number, &value->number, sizeof *number) : NULL,
                       'f',
                       sizeof *number,
                       1,
                       1,
                       HOST_IS_BIG_ENDIAN,
                       false};
    }
    if (calls(search, value, "scalar"))
        return array_of_parts(search, search->values, item(search, arguments, 0), item(search, arguments, 1),
                              false);
    if (calls(search, value, "_frombuffer"))
        return array_of_parts(
            search, item(search, arguments, 2), item(search, arguments, 1), item(search, arguments, 0),
            item(search, arguments, 3)->length > 0 && *item(search, arguments, 3)->text == 'F');
    return array_of_parts(search, item(search, state, 1), item(search, state, 2), item(search, state, 4),
                          item(search, state, 3)->number != 0);
}

static void add_value(Search *search, const Pickled *value, const char *name, int depth)
{
    if (depth > DEEPEST || --search->steps_left < 0)
        return;
    /* np.save() wraps a dictionary in an array of one object. An OrderedDict is a call that is then filled.
     */
    const Pickled *objects = objects_of(search, value);
    const Pickled *inner = objects && objects->items.count == 1 ? item(search, objects, 0) : value;
    if (inner->type != PICKLED_DICT && !(inner->type == PICKLED_CALL && inner->items.count > 0)) {
        search->out_of_memory |= !table_add(search->table, name, array_of(search, value, depth));
        return;
    }
    for (size_t i = 0; i + 1 < inner->items.count && search->steps_left >= 0; i += 2) {
        const Pickled *key = item(search, inner, i);
        char own[64] = "";
        if (key->length > 0)
            memcpy(own, key->text, MIN(key->length, sizeof own - 1));
        add_value(search, item(search, inner, i + 1), own, depth + 1);
    }
}

bool unpickle_arrays(const char *bytes, size_t size, const char *name, Budget *budget, ArrayTable *table,
                     Error *error)
{
    Pickle pickle = {0};
    bool ok = pickle_read(&pickle, bytes, size, budget, error);
    int64_t steps = (int64_t)MIN(8 * (double)size, budget_bytes_left(budget) / sizeof(double));
    Search search = {pickle.values.items, table, steps, false};
    if (ok)
        add_value(&search, &pickle.values.items[pickle.root], name, 0);
    pickle_free(&pickle);
    budget->bytes += (double)(steps - search.steps_left) * sizeof(double);
    if (ok && search.steps_left < 0)
        return FAIL(
            error,
            "its pickle names the same values over and over, beyond the limit for a file of this size");
    return ok && (!search.out_of_memory || FAIL_MEMORY(error));
}
