#include "scene/section/shades.h"

#include "base/box.h"
#include "base/sort.h"

const Float3 SHADE_COLORS[SHADES] = {{{1, 0.5f, 0}},        {{0.7f, 0.28f, 0}},    {{1, 0.75f, 0.35f}},
                                     {{0.88f, 0.2f, 0.1f}}, {{0.5f, 0.25f, 0.1f}}, {{1, 0.88f, 0.65f}}};

/* A part is compared with no more than so many before it. */
enum { MOST_NEIGHBOURS = 2000 };

typedef struct Patch {
    Box box;
    unsigned shade;
} Patch;
typedef ARRAY(Patch) Patches;

/* Twice the signed area, by the shoelace formula. */
static double area_within(const Segments *loops)
{
    double area = 0;
    for (size_t i = 0; i < loops->count; i++) {
        const Float2 *ends = loops->items[i].ends;
        area += ((double)ends[0].x + ends[1].x) * ((double)ends[1].y - ends[0].y);
    }
    return area;
}

/* Greedy colouring of the graph whose edges join parts with boxes that touch. */
static Patch choose_shade(const Segments *loops, const Patches *earlier, double tolerance)
{
    Patch patch = {EMPTY_BOX};
    for (size_t i = 0; i < loops->count; i++)
        patch.box = box_with(patch.box, (Float3){{loops->items[i].ends[0].x, loops->items[i].ends[0].y, 0}});
    double slack = tolerance + 0.02 * box_radius(patch.box);
    unsigned taken = 0;
    for (size_t i = earlier->count - MIN(earlier->count, MOST_NEIGHBOURS); i < earlier->count; i++) {
        Box other = earlier->items[i].box;
        if (MAX(MAX(other.low.x - patch.box.high.x, patch.box.low.x - other.high.x),
                MAX(other.low.y - patch.box.high.y, patch.box.low.y - other.high.y)) <= slack)
            taken |= 1u << earlier->items[i].shade;
    }
    patch.shade = (unsigned)__builtin_ctz(~taken);
    if (patch.shade == SHADES)
        patch.shade = (unsigned)(earlier->count % SHADES);
    return patch;
}

bool sort_into_shades(const Segments *outline, const Indices *owners, double tolerance,
                      Segments shades[SHADES])
{
    KeyedList order = {0};
    KeyedList spare = {0};
    Segments own = {0};
    Patches patches = {0};
    double whole_area = area_within(outline);
    bool ok = true;
    for (uint32_t i = 0; ok && i < owners->count; i++)
        ok = ARRAY_PUSH(order, (Keyed){owners->items[i], i});
    ok = ok && sort_by_key(&order, &spare, NULL);
    bool has_several = ok && order.count > 0 && order.items[0].key != order.items[order.count - 1].key;
    for (size_t first = 0, end = 0; ok && has_several && first < order.count; first = end) {
        for (own.count = 0; ok && end < order.count && order.items[end].key == order.items[first].key; end++)
            ok = ARRAY_PUSH(own, outline->items[order.items[end].item]);
        ok = ok && keep_closed_loops(&own, tolerance);
        /* A part that is wound the other way is a hollow in another. */
        if (!ok || !(area_within(&own) * whole_area > 0))
            continue;
        Patch patch = choose_shade(&own, &patches, tolerance);
        ok = ARRAY_PUSH(patches, patch) && ARRAY_APPEND(shades[patch.shade], own.items, own.count);
    }
    free(order.items);
    free(spare.items);
    free(own.items);
    free(patches.items);
    return ok;
}
