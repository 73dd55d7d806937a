/* Sorting clusters and triangles into the tiles that their boxes touch. */
#include "render/tiled/cull.h"
#include "render/tiled/kernels.h"

INLINE PixelBox box_at(const Boxes *boxes, int lane)
{
    return (PixelBox){(int16_t)boxes->left[lane], (int16_t)boxes->top[lane], (int16_t)boxes->right[lane],
                      (int16_t)boxes->bottom[lane]};
}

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
    const Image *image = &pass->target->image;
    for (; first < end; first += LANES) {
        ClusterViews views =
            view_clusters(pass->frame, numbers_from(first, end), image->width, image->height);
        for (unsigned bits = mask_bits(views.shown & mask_first(end - first)); bits; bits &= bits - 1) {
            int lane = first_lane(bits);
            uint32_t cluster = (uint32_t)first + (uint32_t)lane;
            PixelBox box = pass->cluster_boxes.items[cluster] = box_at(&views.boxes, lane);
            add_to_tiles(pass, &pass->workers[worker].bins[BIN_CLUSTERS], box,
                         (Keyed){~key_of_float(views.nearest[lane]), cluster});
        }
    }
}

void bin_layered(void *job, size_t first, size_t end, int worker)
{
    Pass *pass = job;
    const Image *image = &pass->target->image;
    for (; first < end; first += LANES) {
        Ints triangles = ints_gather(&pass->layered.triangles.items->item, 2 * numbers_from(first, end));
        ScreenPoints corners[3];
        project_triangles(pass->frame, triangles, corners);
        Boxes boxes;
        Mask shown = unclipped_boxes(pass->frame, corners, &boxes);
        shown &= boxes_cut(&boxes, 0, 0, image->width, image->height) & mask_first(end - first);
        for (unsigned bits = mask_bits(shown); bits; bits &= bits - 1) {
            int lane = first_lane(bits);
            Keyed entry = {(uint32_t)first + (uint32_t)lane, (uint32_t)triangles[lane]};
            add_to_tiles(pass, &pass->workers[worker].bins[BIN_LAYERED], box_at(&boxes, lane), entry);
        }
    }
}
