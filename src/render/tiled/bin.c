/* Binning: sorting clusters into the tiles that their boxes touch. */
#include "render/tiled/cull.h"
#include "render/tiled/kernels.h"

static void add_to_tiles(Pass *pass, const Bins *bins, PixelBox box, Keyed entry)
{
    for (int row = box.top / TILE_HEIGHT; row <= box.bottom / TILE_HEIGHT; row++)
        for (int column = box.left / TILE_WIDTH; column <= box.right / TILE_WIDTH; column++)
            if (!ARRAY_PUSH(bins->items[row * pass->columns + column], entry))
                pass->stopped = true;
}

void bin_clusters(void *job, size_t first, size_t end, int worker)
{
    Pass *pass = job;
    const Scene *scene = pass->frame->scene;
    const Image *image = &pass->target->image;
    while (first < end) {
        const DrawView *draw =
            &pass->frame->draws
                 .items[(pass->points ? scene->point_cluster_draws : scene->cluster_draws).items[first]];
        const Geometry *geometry = draw->geometry;
        size_t own = first - (pass->points ? draw->draw->first_point_cluster : draw->draw->first_cluster);
        size_t left = (pass->points ? geometry->point_cluster_count : geometry->cluster_count) - own;
        size_t count = MIN(MIN(left, end - first), LANES);
        CulledClusters views = frustum_cull(&pass->frame->view, draw,
                                            pass->points ? geometry->point_clusters : geometry->clusters,
                                            numbers_from(own, own + count), pass->margin);
        views.shown &= boxes_cut(&views.boxes, 0, 0, image->width, image->height) & mask_first(count);
        for (unsigned bits = mask_bits(views.shown); bits; bits &= bits - 1) {
            int lane = first_lane(bits);
            const bool *left_out = pass->points ? geometry->points_left_out : geometry->clusters_left_out;
            if (left_out && left_out[own + (size_t)lane])
                continue;
            uint32_t cluster = (uint32_t)first + (uint32_t)lane;
            const Boxes *boxes = &views.boxes;
            PixelBox box = {(int16_t)boxes->left[lane], (int16_t)boxes->top[lane],
                            (int16_t)boxes->right[lane], (int16_t)boxes->bottom[lane]};
            pass->cluster_boxes.items[cluster] = box;
            add_to_tiles(pass, &pass->workers[worker].bins, box,
                         (Keyed){~key_of_float(views.nearest[lane]), cluster});
        }
        first += count;
    }
}
