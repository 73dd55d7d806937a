#include "render/tiled/order.h"

#include "render/tiled/cull.h"

enum { BATCH = 32 };

/* In `inverse_depth`, marks a triangle that is not to be drawn. */
#define LEFT_OUT INFINITELY_FAR

typedef struct DepthMeasuring {
    Order *order;
    const Frame *frame;
    const Image *image;
    bool with_opaque;
} DepthMeasuring;

static bool list_clusters(const DepthMeasuring *job)
{
    size_t count = job->frame->scene->cluster_count;
    Indices *clusters = &job->order->clusters;
    clusters->count = 0;
    if (!ARRAY_RESERVE(*clusters, count))
        return false;
    for (size_t first = 0; first < count; first += LANES) {
        ClusterViews views =
            view_clusters(job->frame, numbers_from(first, count), job->image->width, job->image->height);
        for (unsigned bits = mask_bits(views.shown & mask_first(count - first)); bits; bits &= bits - 1)
            clusters->items[clusters->count++] = (uint32_t)first + (uint32_t)first_lane(bits);
    }
    return true;
}

static Floats inverse_depth_if_shown(const DepthMeasuring *job, Ints triangles)
{
    const Frame *frame = job->frame;
    Mask wanted = mask_first(job->with_opaque ? LANES : 0) | (Mask)~are_opaque(frame, triangles);
    if (!mask_any(wanted))
        return floats(LEFT_OUT);
    ScreenPoints corners[3];
    project_triangles(frame, triangles, corners);
    Boxes boxes;
    wanted &= unclipped_boxes(frame, corners, &boxes);
    wanted &= boxes_cut(&boxes, 0, 0, job->image->width, job->image->height);
    return floats_select(wanted, mean_inverse_depth(&frame->view, corners), floats(LEFT_OUT));
}

static void measure_clusters(void *context, size_t first, size_t end, int worker)
{
    (void)worker;
    const DepthMeasuring *job = context;
    for (size_t i = first; i < end; i++) {
        size_t start = (size_t)job->order->clusters.items[i] * CLUSTER_TRIANGLES;
        size_t stop = start + scene_cluster_size(job->frame->scene, job->order->clusters.items[i]);
        for (size_t at = start; at < stop; at += LANES)
            floats_store(job->order->inverse_depth.items + at,
                         inverse_depth_if_shown(job, numbers_from(at, stop)));
    }
}

bool depth_sort(Order *order, const uint32_t *file_order, Pool *pool)
{
    /* The sort is stable, so the lesser criterion goes first. */
    KeyedList *list = &order->sorted;
    for (size_t i = 0; i < list->count; i++)
        list->items[i].key = file_order[list->items[i].item];
    if (!sort_by_key(list, &order->spare, pool))
        return false;
    for (size_t i = 0; i < list->count; i++)
        list->items[i].key = key_of_float(order->inverse_depth.items[list->items[i].item]);
    return sort_by_key(list, &order->spare, pool);
}

bool order_triangles(Order *order, const Frame *frame, const Target *target, bool with_opaque, Pool *pool)
{
    DepthMeasuring job = {order, frame, &target->image, with_opaque};
    if (!list_clusters(&job) || !ARRAY_RESERVE(order->inverse_depth, frame->scene->triangle_count))
        return false;
    pool_run(pool, order->clusters.count, BATCH, measure_clusters, &job);
    order->triangles.count = order->sorted.count = 0;
    for (size_t i = 0; i < order->clusters.count; i++) {
        uint32_t first = order->clusters.items[i] * CLUSTER_TRIANGLES;
        size_t end = first + scene_cluster_size(frame->scene, order->clusters.items[i]);
        for (uint32_t triangle = first; triangle < end; triangle++) {
            bool by_depth = frame->painter || frame_surface(frame, triangle)->layer == LAYER_BLENDED;
            KeyedList *list = by_depth ? &order->sorted : &order->triangles;
            if (order->inverse_depth.items[triangle] != LEFT_OUT &&
                !ARRAY_PUSH(*list, (Keyed){.item = triangle}))
                return false;
        }
    }
    return depth_sort(order, frame->scene->file_order, pool) &&
           ARRAY_APPEND(order->triangles, order->sorted.items, order->sorted.count);
}

void order_free(Order *order)
{
    free(order->triangles.items);
    free(order->sorted.items);
    free(order->spare.items);
    free(order->clusters.items);
    free(order->inverse_depth.items);
}
