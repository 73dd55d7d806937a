#include "scene/section/loops.h"

#include "base/sort.h"
#include "mesh/seams.h"

/* A depth-first walk along segments that have not been used yet. Coming back to a point on the path closes a
 * loop, and at a dead end the last step is dropped. Segment i has the ends 2 i and 2 i + 1, and `point` gives
 * each end the number of the first end that is welded to it. */
typedef struct LoopWalk {
    const uint32_t *point;
    uint32_t *leaving, *next_leaving; /* lists of the segments that start at each point */
    uint32_t *depth;                  /* of the step that leaves a point on the path, plus 1 */
    uint32_t *path;
    uint32_t *is_closed;
} LoopWalk;

static void walk_from(const LoopWalk *walk, uint32_t at)
{
    for (uint32_t steps = 0;;) {
        uint32_t segment = walk->leaving[at];
        if (segment == NO_INDEX && steps == 0)
            return;
        if (segment == NO_INDEX) {
            at = walk->point[2 * walk->path[--steps]];
            walk->depth[at] = 0;
            continue;
        }
        walk->leaving[at] = walk->next_leaving[segment];
        walk->path[steps++] = segment;
        walk->depth[at] = steps;
        at = walk->point[2 * segment + 1];
        while (walk->depth[at] > 0) {
            walk->is_closed[walk->path[--steps]] = true;
            walk->depth[walk->point[2 * walk->path[steps]]] = 0;
        }
    }
}

bool keep_closed_loops(Segments *segments, double tolerance)
{
    size_t count = segments->count;
    Float3 *ends = memory_new(2 * count, sizeof *ends);
    for (size_t i = 0; ends && i < 2 * count; i++)
        ends[i] = (Float3){{segments->items[i / 2].ends[i % 2].x, segments->items[i / 2].ends[i % 2].y, 0}};
    uint32_t *point = ends ? weld_within(ends, 2 * count, tolerance) : NULL;
    uint32_t *words = point ? memory_new(7 * count, sizeof *words) : NULL;
    if (words) {
        LoopWalk walk = {
            point, words, words + 2 * count, words + 3 * count, words + 5 * count, words + 6 * count};
        memset(walk.leaving, 0xff, 2 * count * sizeof *words);
        for (uint32_t i = 0; i < count; i++) {
            walk.next_leaving[i] = walk.leaving[point[2 * i]];
            walk.leaving[point[2 * i]] = i;
        }
        for (size_t i = 0; i < count; i++)
            walk_from(&walk, point[2 * i]);
        segments->count = 0;
        for (size_t i = 0; i < count; i++) {
            Float3 from = ends[point[2 * i]];
            Float3 to = ends[point[2 * i + 1]];
            if (walk.is_closed[i])
                segments->items[segments->count++] = (Segment){{{{from.x, from.y}}, {{to.x, to.y}}}};
        }
    }
    free(ends);
    free(point);
    free(words);
    return words;
}

/* A sweep line goes up through the plane, in slabs between the heights at which edges start or end. Within a
 * slab, crossings are taken in order from a heap, as in Bentley and Ottmann's algorithm. Each swaps two
 * neighbours, and only one on the boundary of the solid changes a trapezoid. A trapezoid stays open for as
 * long as the same two edges bound it. */
typedef struct SweptEdge {
    double x, low, high, slope;  /* x at `low` */
    int winding, winding_before; /* its own; the sum of those on its left */
    struct SweptEdge *partner;   /* on its right, if a trapezoid is open */
    double since;
} SweptEdge;

/* Of the active edges at `place` and after it, if they are still these two. */
typedef struct Crossing {
    double y;
    size_t place;
    const SweptEdge *left, *right;
} Crossing;

typedef struct Sweep {
    SweptEdge **active;
    size_t count;
    double low, high; /* of the slab */
    ARRAY(Crossing) heap;
    int64_t steps_left;
    Trapezoids *out;
    bool failed;
} Sweep;

enum { MOST_STEPS = 1000000000, STEPS_PER_CROSSING = 40, STEPS_PER_TRAPEZOID = 200 };

static double x_at(const SweptEdge *edge, double y)
{
    return edge->x + edge->slope * (y - edge->low);
}

static void set_partner(Sweep *sweep, SweptEdge *edge, SweptEdge *partner, double y)
{
    const SweptEdge *old = edge->partner;
    if (old == partner)
        return;
    if (old)
        sweep->failed |=
            !ARRAY_PUSH(*sweep->out, (Trapezoid){(float)edge->since,
                                                 (float)y,
                                                 {(float)x_at(edge, edge->since), (float)x_at(edge, y)},
                                                 {(float)x_at(old, edge->since), (float)x_at(old, y)}});
    sweep->steps_left -= old ? STEPS_PER_TRAPEZOID : 0;
    edge->partner = partner;
    edge->since = y;
}

/* Edges that only touch, as those of two parts do, can cross by this much through rounding alone. */
static double rounding_noise(const Sweep *sweep, const SweptEdge *edge)
{
    return 1e-6 * (fabs(x_at(edge, sweep->low)) + fabs(sweep->low) + sweep->high - sweep->low);
}

/* The height at which `right` gets to the left of `left` within the slab, or INFINITY. */
static double crossing_height(const Sweep *sweep, const SweptEdge *left, const SweptEdge *right)
{
    double below = x_at(right, sweep->low) - x_at(left, sweep->low);
    double above = x_at(right, sweep->high) - x_at(left, sweep->high);
    if (!(above < -rounding_noise(sweep, right)))
        return INFINITY;
    return below > 0 ? sweep->low + (sweep->high - sweep->low) * below / (below - above) : sweep->low;
}

/* Whether `a` starts the slab to the right of `b`. Edges that start at one point are told apart further up.
 */
static bool starts_right_of(const Sweep *sweep, const SweptEdge *a, const SweptEdge *b)
{
    double below = x_at(a, sweep->low) - x_at(b, sweep->low);
    double above = x_at(a, sweep->high) - x_at(b, sweep->high);
    return fabs(below) > rounding_noise(sweep, a) ? below > 0 : below + above > 0;
}

/* An insertion sort, since only the new edges are out of place. */
static void order_edges(Sweep *sweep)
{
    for (size_t i = 1; i < sweep->count && sweep->steps_left > 0; i++) {
        SweptEdge *edge = sweep->active[i];
        size_t place = i;
        for (; place > 0 && starts_right_of(sweep, sweep->active[place - 1], edge); place--)
            sweep->active[place] = sweep->active[place - 1];
        sweep->active[place] = edge;
        sweep->steps_left -= (int64_t)(i - place) + 3;
    }
}

static void note_crossing(Sweep *sweep, size_t place)
{
    if (place >= sweep->count || place + 1 == sweep->count)
        return;
    Crossing crossing = {crossing_height(sweep, sweep->active[place], sweep->active[place + 1]), place,
                         sweep->active[place], sweep->active[place + 1]};
    if (crossing.y == INFINITY || (sweep->failed |= !ARRAY_PUSH(sweep->heap, crossing)))
        return;
    Crossing *heap = sweep->heap.items;
    size_t at = sweep->heap.count - 1;
    for (; at > 0 && heap[(at - 1) / 2].y > crossing.y; at = (at - 1) / 2)
        heap[at] = heap[(at - 1) / 2];
    heap[at] = crossing;
}

static Crossing take_lowest_crossing(Sweep *sweep)
{
    Crossing *heap = sweep->heap.items;
    Crossing lowest = heap[0];
    Crossing last = heap[--sweep->heap.count];
    size_t at = 0;
    for (size_t child; (child = 2 * at + 1) < sweep->heap.count; at = child) {
        child += child + 1 < sweep->heap.count && heap[child + 1].y < heap[child].y;
        if (heap[child].y >= last.y)
            break;
        heap[at] = heap[child];
    }
    heap[at] = last;
    return lowest;
}

/* Pairs the edges that bound each solid stretch, for those stretches that have the edges from `first` up to
 * `end`. */
static void pair_edges(Sweep *sweep, size_t first, size_t end, double y)
{
    SweptEdge *left = NULL;
    int winding = 0;
    while (first > 0 && sweep->active[first]->winding_before != 0)
        first--;
    for (size_t i = first; i < sweep->count && (i < end || winding != 0); i++, sweep->steps_left--) {
        SweptEdge *edge = sweep->active[i];
        edge->winding_before = winding;
        if (winding == 0)
            left = edge;
        else
            set_partner(sweep, edge, NULL, y);
        winding += edge->winding;
        if (winding == 0)
            set_partner(sweep, left, edge, y);
    }
}

static void cross_edges(Sweep *sweep)
{
    for (size_t place = 0; place < sweep->count; place++)
        note_crossing(sweep, place);
    for (double y = sweep->low; sweep->heap.count > 0 && sweep->steps_left > 0;) {
        Crossing crossing = take_lowest_crossing(sweep);
        SweptEdge **pair = sweep->active + crossing.place;
        if (pair[0] != crossing.left || pair[1] != crossing.right)
            continue;
        SweptEdge *was_left = pair[0];
        pair[0] = pair[1];
        pair[1] = was_left;
        int before = pair[0]->winding_before = was_left->winding_before;
        was_left->winding_before += pair[0]->winding;
        y = MAX(y, crossing.y);
        /* The winding number is not zero in any of the four corners of a crossing inside the solid. */
        bool is_inside = before != 0 && before + pair[0]->winding != 0 && before + pair[1]->winding != 0 &&
                         before + pair[0]->winding + pair[1]->winding != 0;
        if (!is_inside)
            pair_edges(sweep, crossing.place, crossing.place + 2, y);
        sweep->steps_left -= STEPS_PER_CROSSING;
        note_crossing(sweep, crossing.place - 1);
        note_crossing(sweep, crossing.place + 1);
    }
}

static void sweep_edges(Sweep *sweep, SweptEdge *edges, const KeyedList *order)
{
    double y = -INFINITY;
    for (size_t next = 0;
         !sweep->failed && sweep->steps_left > 0 && (next < order->count || sweep->count > 0);) {
        size_t kept = 0;
        for (size_t i = 0; i < sweep->count; i++) {
            if (sweep->active[i]->high > y)
                sweep->active[kept++] = sweep->active[i];
            else
                set_partner(sweep, sweep->active[i], NULL, y);
        }
        sweep->count = kept;
        while (next < order->count && edges[order->items[next].item].low <= y)
            sweep->active[sweep->count++] = &edges[order->items[next++].item];
        double high = next < order->count ? edges[order->items[next].item].low : INFINITY;
        for (size_t i = 0; i < sweep->count; i++)
            high = MIN(high, sweep->active[i]->high);
        sweep->low = y;
        sweep->high = high;
        order_edges(sweep);
        pair_edges(sweep, 0, sweep->count, y);
        cross_edges(sweep);
        y = high;
    }
}

Filling fill_loops(const Segments *segments, Trapezoids *trapezoids)
{
    SweptEdge *edges = memory_new(segments->count, sizeof *edges);
    Sweep sweep = {.active = memory_new(segments->count, sizeof *sweep.active),
                   .steps_left = MOST_STEPS,
                   .out = trapezoids};
    KeyedList order = {0};
    KeyedList spare = {0};
    bool ok = edges && sweep.active;
    for (uint32_t i = 0; ok && i < segments->count; i++) {
        bool rises = segments->items[i].ends[0].y < segments->items[i].ends[1].y;
        Float2 low = segments->items[i].ends[!rises];
        Float2 high = segments->items[i].ends[rises];
        edges[i] = (SweptEdge){low.x, low.y, high.y, ((double)high.x - low.x) / ((double)high.y - low.y),
                               .winding = rises ? 1 : -1};
        ok = !(low.y < high.y) || ARRAY_PUSH(order, (Keyed){key_of_float(low.y), i});
    }
    if (ok && (ok = sort_by_key(&order, &spare, NULL)))
        sweep_edges(&sweep, edges, &order);
    free(edges);
    free(sweep.active);
    free(order.items);
    free(spare.items);
    free(sweep.heap.items);
    if (!ok || sweep.failed)
        return FILLING_OUT_OF_MEMORY;
    return sweep.steps_left > 0 ? FILLED : FILLING_OVER_LIMIT;
}
