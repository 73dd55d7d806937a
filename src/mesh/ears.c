#include "mesh/ears.h"

typedef struct Point2 {
    double at[2];
} Point2;

typedef struct EarCorner {
    Point2 point;
    uint32_t before, after;
    size_t queued_at; /* its latest place in the queue; earlier ones are stale */
    bool cut;
} EarCorner;

/* Only a corner that is not convex can lie in an ear. Those form a k-d tree, each range of the array with its
 * root in the middle, so that testing an ear does not visit them all. */
typedef struct EarNode {
    Point2 point, low, high;
    uint32_t corner;
    bool spent; /* every corner from here down is cut or convex by now */
} EarNode;

static Double3 fan_cross(const Float3 *outline, size_t i)
{
    return triangle_cross(double3_of(outline[0]), double3_of(outline[i - 1]), double3_of(outline[i]));
}

static Double3 polygon_normal(const Float3 *outline, size_t count)
{
    Double3 sum = {0};
    for (size_t i = 2; i < count; i++)
        sum = double3_add(sum, fan_cross(outline, i));
    return sum;
}

bool polygon_is_fan(const Float3 *outline, size_t count)
{
    Double3 normal = polygon_normal(outline, count);
    for (size_t i = 2; i < count; i++)
        if (double3_dot(fan_cross(outline, i), normal) < 0)
            return false;
    return true;
}

/* Positive if a, b, c run counter-clockwise. */
static double turn(Point2 a, Point2 b, Point2 c)
{
    return (b.at[0] - a.at[0]) * (c.at[1] - a.at[1]) - (b.at[1] - a.at[1]) * (c.at[0] - a.at[0]);
}

static double turn_at(const EarCorner *corners, uint32_t i)
{
    return turn(corners[corners[i].before].point, corners[i].point, corners[corners[i].after].point);
}

static bool same(Point2 a, Point2 b)
{
    return a.at[0] == b.at[0] && a.at[1] == b.at[1];
}

/* Drops the coordinate that the polygon faces, so that it runs counter-clockwise. */
static void flatten(const Float3 *outline, size_t count, EarCorner *corners)
{
    Double3 n = polygon_normal(outline, count);
    double normal[3] = {n.x, n.y, n.z};
    int faced = fabs(n.x) > fabs(n.y) ? 0 : 1;
    faced = fabs(n.z) > fabs(normal[faced]) ? 2 : faced;
    int u = (faced + (normal[faced] > 0 ? 1 : 2)) % 3;
    int v = 3 - faced - u;
    for (size_t i = 0; i < count; i++)
        corners[i] = (EarCorner){.point = {{outline[i].raw[u], outline[i].raw[v]}},
                                 .before = (uint32_t)((i + count - 1) % count),
                                 .after = (uint32_t)((i + 1) % count)};
}

static int compare_on(const EarNode *a, const EarNode *b, int axis)
{
    return (a->point.at[axis] > b->point.at[axis]) - (a->point.at[axis] < b->point.at[axis]);
}

static int by_x(const void *a, const void *b)
{
    return compare_on(a, b, 0);
}
static int by_y(const void *a, const void *b)
{
    return compare_on(a, b, 1);
}

static void build_tree(EarNode *nodes, size_t count)
{
    if (count == 0)
        return;
    Point2 low = nodes[0].point;
    Point2 high = low;
    for (size_t i = 1; i < count; i++) {
        for (int axis = 0; axis < 2; axis++) {
            low.at[axis] = MIN(low.at[axis], nodes[i].point.at[axis]);
            high.at[axis] = MAX(high.at[axis], nodes[i].point.at[axis]);
        }
    }
    qsort(nodes, count, sizeof *nodes, high.at[0] - low.at[0] > high.at[1] - low.at[1] ? by_x : by_y);
    size_t middle = count / 2;
    nodes[middle].low = low;
    nodes[middle].high = high;
    build_tree(nodes, middle);
    build_tree(nodes + middle + 1, count - middle - 1);
}

static bool box_meets_triangle(Point2 low, Point2 high, const Point2 triangle[3])
{
    for (int axis = 0; axis < 2; axis++) {
        double a = triangle[0].at[axis];
        double b = triangle[1].at[axis];
        double c = triangle[2].at[axis];
        if (MAX(MAX(a, b), c) < low.at[axis] || MIN(MIN(a, b), c) > high.at[axis])
            return false;
    }
    for (int i = 0; i < 3; i++) {
        Point2 from = triangle[i];
        Point2 to = triangle[(i + 1) % 3];
        Point2 innermost = {
            {to.at[1] > from.at[1] ? low.at[0] : high.at[0], to.at[0] > from.at[0] ? high.at[1] : low.at[1]}};
        if (turn(from, to, innermost) < 0)
            return false;
    }
    return true;
}

static bool all_spent(const EarNode *nodes, size_t count)
{
    return count == 0 || nodes[count / 2].spent;
}

static bool is_corner_of(const Point2 ear[3], Point2 p)
{
    return same(p, ear[0]) || same(p, ear[1]) || same(p, ear[2]);
}

static bool holds_a_corner(Ears *ears, const Point2 ear[3], EarNode *nodes, size_t count)
{
    if (all_spent(nodes, count))
        return false;
    ears->steps_left--;
    const EarCorner *corners = ears->corners.items;
    size_t below = count / 2;
    size_t above = count - below - 1;
    EarNode *node = &nodes[below];
    bool repeats_own_corner = same(node->low, node->high) && is_corner_of(ear, node->low);
    if (repeats_own_corner || !box_meets_triangle(node->low, node->high, ear))
        return false;
    Point2 p = node->point;
    if (corners[node->corner].cut || turn_at(corners, node->corner) > 0)
        node->spent = all_spent(nodes, below) && all_spent(node + 1, above);
    else if (!is_corner_of(ear, p) && box_meets_triangle(p, p, ear))
        return true;
    return holds_a_corner(ears, ear, nodes, below) || holds_a_corner(ears, ear, node + 1, above);
}

static bool is_ear(Ears *ears, uint32_t i)
{
    const EarCorner *corners = ears->corners.items;
    Point2 ear[3] = {corners[corners[i].before].point, corners[i].point, corners[corners[i].after].point};
    double area = turn(ear[0], ear[1], ear[2]);
    if (area > 0)
        return !holds_a_corner(ears, ear, ears->tree.items, ears->tree.count);
    /* A repeated corner or the tip of a spike encloses nothing. A corner on a straight side must stay,
     * or a neighbouring face would meet this one in a crack. */
    double onward = (ear[1].at[0] - ear[0].at[0]) * (ear[2].at[0] - ear[1].at[0]) +
                    (ear[1].at[1] - ear[0].at[1]) * (ear[2].at[1] - ear[1].at[1]);
    return area == 0 && onward <= 0;
}

static bool enqueue(Ears *ears, uint32_t corner)
{
    ears->corners.items[corner].queued_at = ears->queue.count;
    return ARRAY_PUSH(ears->queue, corner);
}

static bool enqueue_all(Ears *ears, uint32_t start)
{
    uint32_t corner = start;
    do {
        if (!enqueue(ears, corner))
            return false;
        corner = ears->corners.items[corner].after;
    } while (corner != start);
    return true;
}

static bool prepare(Ears *ears, const Float3 *outline, size_t count)
{
    if (!ARRAY_RESIZE(ears->corners, count) || !ARRAY_RESERVE(ears->tree, count))
        return false;
    flatten(outline, count, ears->corners.items);
    ears->tree.count = ears->queue.count = 0;
    for (uint32_t i = 0; i < count; i++)
        if (turn_at(ears->corners.items, i) <= 0)
            ears->tree.items[ears->tree.count++] =
                (EarNode){.point = ears->corners.items[i].point, .corner = i};
    build_tree(ears->tree.items, ears->tree.count);
    return true;
}

bool ears_clip(Ears *ears, const Float3 *outline, size_t count, uint32_t *triangles)
{
    /* Cutting an ear changes only its two neighbours, so only they are tested again. An outline that touches
     * itself can need a fresh look at all corners; one that crosses itself runs out of ears for good. */
    int fresh_looks = 8;
    assert(count >= 3);
    /* The limit allows each corner a search of 2,000 nodes, and the outline 10,000 cuts that are no ears. */
    enum { STEPS_PER_CORNER = 2000, MOST_FORCED_CUTS = 10000 };
    int forced_cuts = 0;
    ears->steps_left = STEPS_PER_CORNER * (int64_t)count;
    if (!prepare(ears, outline, count))
        return false;
    EarCorner *corners = ears->corners.items;
    uint32_t survivor = 0;
    for (size_t next = 0, left = count; left >= 3;) {
        if (ears->steps_left < 0)
            return false;
        uint32_t i = survivor;
        if (next < ears->queue.count) {
            i = ears->queue.items[next++];
            if (corners[i].queued_at != next - 1 || !is_ear(ears, i))
                continue;
        } else if (fresh_looks-- > 0) {
            if (!enqueue_all(ears, survivor))
                return false;
            continue;
        } else if (++forced_cuts > MOST_FORCED_CUTS) {
            ears->steps_left = -1;
        }
        EarCorner *ear = &corners[i];
        *triangles++ = ear->before;
        *triangles++ = i;
        *triangles++ = survivor = ear->after;
        corners[ear->before].after = ear->after;
        corners[ear->after].before = ear->before;
        ear->cut = true;
        left--;
        if (!enqueue(ears, ear->before) || !enqueue(ears, ear->after))
            return false;
    }
    return true;
}

void ears_free(Ears *ears)
{
    ARRAY_FREE(ears->corners);
    ARRAY_FREE(ears->tree);
    ARRAY_FREE(ears->queue);
}
