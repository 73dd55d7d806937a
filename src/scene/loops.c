#include "scene/loops.h"

#include "base/sort.h"
#include "mesh/seams.h"

/* Walks on from a segment along unused ones. Coming to a point that is on the way closes a loop, and at a
 * dead end the last step is dropped. The arrays are by end, 2 * segment and one more, and `point` says which
 * are one. */
typedef struct LoopWalk {
    const uint32_t *point;
    uint32_t *leaving, *next_leaving; /* lists of the segments that start at each point */
    uint32_t *depth;                  /* of the step that leaves a point on the way, plus 1 */
    uint32_t *way;
    uint32_t *is_closed;
} LoopWalk;

static void walk_from(const LoopWalk *walk, uint32_t at)
{
    for (uint32_t steps = 0;;) {
        uint32_t segment = walk->leaving[at];
        if (segment == NO_INDEX && steps == 0)
            return;
        if (segment == NO_INDEX) {
            at = walk->point[2 * walk->way[--steps]];
            walk->depth[at] = 0;
            continue;
        }
        walk->leaving[at] = walk->next_leaving[segment];
        walk->way[steps++] = segment;
        walk->depth[at] = steps;
        at = walk->point[2 * segment + 1];
        while (walk->depth[at] > 0) {
            walk->is_closed[walk->way[--steps]] = true;
            walk->depth[walk->point[2 * walk->way[steps]]] = 0;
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

/* A line sweeps up through the plane. Between two heights at which an edge starts, ends or crosses another,
 * the edges that it meets keep their order. A trapezoid stays open for as long as the same two edges bound
 * it. */
typedef struct SweptEdge {
    double x, low, high, slope; /* x at `low` */
    int winding;
    struct SweptEdge *partner; /* on its right, if a trapezoid is open */
    double since;
} SweptEdge;

typedef struct Sweep {
    SweptEdge **active;
    size_t count;
    Trapezoids *out;
    bool failed;
} Sweep;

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
    edge->partner = partner;
    edge->since = y;
}

/* Orders the edges for the slab from `low` up, and returns where it ends: at `high`, or where two cross. If
 * any two do, so do two that are neighbours in its middle. */
static double order_slab(const Sweep *sweep, double low, double high)
{
    for (;;) {
        double middle = (low + high) / 2;
        for (size_t i = 1; i < sweep->count; i++) {
            SweptEdge *edge = sweep->active[i];
            size_t place = i;
            for (; place > 0 && x_at(sweep->active[place - 1], middle) > x_at(edge, middle); place--)
                sweep->active[place] = sweep->active[place - 1];
            sweep->active[place] = edge;
        }
        double first = high;
        for (size_t i = 1; i < sweep->count; i++) {
            double below = x_at(sweep->active[i], low) - x_at(sweep->active[i - 1], low);
            double above = x_at(sweep->active[i], high) - x_at(sweep->active[i - 1], high);
            /* Edges that only touch, as those of two parts do, cross by rounding alone. */
            double noise = 1e-6 * (fabs(x_at(sweep->active[i], low)) + fabs(low) + high - low);
            double crossing = low + (high - low) * below / (below - above);
            if (below * above < 0 && MIN(fabs(below), fabs(above)) > noise && crossing > low)
                first = MIN(first, crossing);
        }
        if (first == high)
            return high;
        high = first;
    }
}

static void pair_edges(Sweep *sweep, double y)
{
    SweptEdge *left = NULL;
    int winding = 0;
    for (size_t i = 0; i < sweep->count; i++) {
        SweptEdge *edge = sweep->active[i];
        if (winding == 0)
            left = edge;
        else
            set_partner(sweep, edge, NULL, y);
        winding += edge->winding;
        if (winding == 0)
            set_partner(sweep, left, edge, y);
    }
}

static void sweep_edges(Sweep *sweep, SweptEdge *edges, const KeyedList *order)
{
    double y = -INFINITY;
    for (size_t next = 0; !sweep->failed && (next < order->count || sweep->count > 0);) {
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
        high = order_slab(sweep, y, high);
        pair_edges(sweep, y);
        y = high;
    }
}

bool fill_loops(const Segments *segments, Trapezoids *trapezoids)
{
    SweptEdge *edges = memory_new(segments->count, sizeof *edges);
    Sweep sweep = {.active = memory_new(segments->count, sizeof *sweep.active), .out = trapezoids};
    KeyedList order = {0};
    KeyedList spare = {0};
    bool ok = edges && sweep.active;
    for (uint32_t i = 0; ok && i < segments->count; i++) {
        bool rises = segments->items[i].ends[0].y < segments->items[i].ends[1].y;
        Float2 low = segments->items[i].ends[!rises];
        Float2 high = segments->items[i].ends[rises];
        edges[i] =
            (SweptEdge){low.x,          low.y, high.y, ((double)high.x - low.x) / ((double)high.y - low.y),
                        rises ? 1 : -1, NULL,  0};
        ok = !(low.y < high.y) || ARRAY_PUSH(order, (Keyed){key_of_float(low.y), i});
    }
    trapezoids->count = 0;
    if (ok && (ok = sort_by_key(&order, &spare, NULL)))
        sweep_edges(&sweep, edges, &order);
    free(edges);
    free(sweep.active);
    free(order.items);
    free(spare.items);
    return ok && !sweep.failed;
}
