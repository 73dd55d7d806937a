#include "scene/circles.h"

#include "mesh/seams.h"
#include "scene/features.h"

/* A ring of fewer than ten sides is a polygon. */
static const double LONGEST_STEP = 2 * M_PI / 9.5;
static const double SHORTEST_ARC = 0.45 * M_PI;
static const double TOLERANCE = 0.002; /* of the radius */
enum { FEWEST_EDGES = 4, MOST_BRANCHES = 16 };

/* Edge i has the ends 2 i and 2 i + 1. Ends at one point are linked in a list. */
typedef struct Wires {
    const Float3 *ends;
    const uint32_t *point; /* for each end, the first that is welded to it */
    uint32_t *first, *next;
    uint32_t *is_used; /* for each edge */
    Indices path;      /* the ends at which the run's edges start */
} Wires;

/* The circumcentre of a, b and c is a + (|u|² v - |v|² u) × (u × v) / (2 |u × v|²), with u = b - a and v = c
 * - a. */
static Arc circle_through(Double3 a, Double3 b, Double3 c)
{
    Double3 u = double3_sub(b, a);
    Double3 v = double3_sub(c, a);
    Double3 normal = double3_cross(u, v);
    Double3 start = double3_scale(
        double3_cross(double3_step(double3_scale(v, double3_dot(u, u)), u, -double3_dot(v, v)), normal),
        -0.5 / MAX(double3_dot(normal, normal), 1e-300));
    return (Arc){double3_sub(a, start), double3_unit(normal), start, double3_length(start)};
}

static Double3 position_of(const Wires *wires, uint32_t end)
{
    return double3_of(wires->ends[end]);
}

/* The angle that an edge turns through about the circle; 0 if it does not follow it. */
static double angle_of(const Wires *wires, const Arc *arc, uint32_t end)
{
    Double3 from = double3_sub(position_of(wires, end), arc->centre);
    Double3 to = double3_sub(position_of(wires, end ^ 1), arc->centre);
    double angle = atan2(double3_dot(double3_cross(from, to), arc->axis), double3_dot(from, to));
    double error = hypot(double3_length(to) - arc->radius, double3_dot(to, arc->axis));
    return error < TOLERANCE * arc->radius && angle > 0 && angle < LONGEST_STEP ? angle : 0;
}

/* Through three points that are far apart. */
static Arc fit_path(const Wires *wires)
{
    const uint32_t *path = wires->path.items;
    size_t count = wires->path.count;
    return circle_through(position_of(wires, path[0]), position_of(wires, path[count / 3] ^ (count < 3)),
                          position_of(wires, path[(2 * count - 1) / 3] ^ 1));
}

/* Takes edges for as long as one goes on round the circle. False when memory runs out. */
static bool extend(Wires *wires)
{
    for (bool has_grown = true; has_grown;) {
        Arc arc = fit_path(wires);
        uint32_t at = wires->point[wires->path.items[wires->path.count - 1] ^ 1];
        uint32_t end = at == wires->point[wires->path.items[0]] ? NO_INDEX : wires->first[at];
        has_grown = false;
        for (int tries = 0; end != NO_INDEX && !has_grown && tries < MOST_BRANCHES;
             end = wires->next[end], tries++) {
            has_grown = !wires->is_used[end / 2] && angle_of(wires, &arc, end) > 0;
            wires->is_used[end / 2] |= has_grown;
            if (has_grown && !ARRAY_PUSH(wires->path, end))
                return false;
        }
    }
    return true;
}

static void reverse(Indices *path)
{
    for (size_t i = 0; 2 * i < path->count; i++) {
        uint32_t first = path->items[i];
        path->items[i] = path->items[path->count - 1 - i] ^ 1;
        path->items[path->count - 1 - i] = first ^ 1;
    }
}

/* Grows a run both ways from two edges that meet. Its edges stay used if it is round, or too long to try
 * again. */
static bool try_pair(Wires *wires, uint32_t first, uint32_t second, Arcs *arcs)
{
    Indices *path = &wires->path;
    path->count = 0;
    if (!ARRAY_PUSH(*path, first) || !ARRAY_PUSH(*path, second))
        return false;
    Arc arc = fit_path(wires);
    if (angle_of(wires, &arc, first) == 0 || angle_of(wires, &arc, second) == 0)
        return true;
    wires->is_used[first / 2] = wires->is_used[second / 2] = true;
    bool ok = extend(wires);
    reverse(path);
    ok = ok && extend(wires);
    arc = fit_path(wires);
    bool is_round = path->count >= FEWEST_EDGES;
    for (size_t i = 0; i < path->count; i++) {
        double angle = angle_of(wires, &arc, path->items[i]);
        arc.angle += angle;
        is_round &= angle > 0;
    }
    is_round &= arc.angle > SHORTEST_ARC;
    for (size_t i = 0; !is_round && path->count < MOST_BRANCHES && i < path->count; i++)
        wires->is_used[path->items[i] / 2] = false;
    return ok && (!is_round || ARRAY_PUSH(*arcs, arc));
}

static bool find_arcs(const Edges *edges, double tolerance, Arcs *arcs)
{
    uint32_t count = 2 * (uint32_t)edges->count;
    uint32_t *point = weld_within(edges->items->ends, count, tolerance);
    uint32_t *words = point ? memory_new(3 * (size_t)count, sizeof *words) : NULL;
    if (!words) {
        free(point);
        return false;
    }
    Wires wires = {edges->items->ends, point, words, words + count, words + 2 * (size_t)count};
    memset(wires.first, 0xff, count * sizeof *words);
    for (uint32_t end = 0; end < count; end++) {
        wires.next[end] = wires.first[point[end]];
        wires.first[point[end]] = end;
    }
    bool ok = true;
    for (uint32_t end = 0; ok && end < count; end++) {
        uint32_t other = wires.first[point[end ^ 1]];
        for (int tries = 0; ok && other != NO_INDEX && !wires.is_used[end / 2] && tries < MOST_BRANCHES;
             other = wires.next[other], tries++)
            ok = other / 2 == end / 2 || wires.is_used[other / 2] || try_pair(&wires, end, other, arcs);
    }
    free(wires.path.items);
    free(words);
    free(point);
    return ok;
}

bool scene_find_arcs(const Scene *scene, Pool *pool, Arcs *arcs)
{
    Features features = {0};
    bool ok = true;
    for (const Draw *draw = scene->draws.items; ok && draw < scene->draws.items + scene->draws.count;
         draw++) {
        if (!transform_keeps_angles(&draw->transform))
            continue;
        const FeatureEdges *edges = features_of(&features, scene, draw, pool);
        size_t first = arcs->count;
        ok = edges && (edges->sharp.count == 0 ||
                       find_arcs(&edges->sharp, seam_tolerance(draw->geometry->bounds), arcs));
        for (size_t i = first; i < arcs->count; i++) {
            Arc *arc = &arcs->items[i];
            Double3 start = transform_direction(&draw->transform, arc->start);
            *arc = (Arc){transform_point(&draw->transform, arc->centre),
                         double3_unit(transform_cross(&draw->transform, arc->axis)), start,
                         double3_length(start), arc->angle};
        }
    }
    features_free(&features);
    return ok;
}

Double3 arc_point(const Arc *arc, double fraction)
{
    return double3_add(arc->centre,
                       double3_turn(arc->start, arc->axis, fraction * arc->angle * (180 / M_PI)));
}
