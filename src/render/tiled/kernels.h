/* The steps of the tiled renderer, each under its instruction set's own name.
 * Those that return a bool are false when memory runs out. */
#pragma once

#include "lanes/lanes.h"
#include "render/tiled/pass.h"

#define bin_clusters LANES_NAME(bin_clusters)
#define raster_cluster LANES_NAME(raster_cluster)
#define draw_cutouts LANES_NAME(draw_cutouts)
#define draw_blended LANES_NAME(draw_blended)
#define shade_plane LANES_NAME(shade_plane)
#define msaa_resolve LANES_NAME(msaa_resolve)
#define msaa_can_share_shading LANES_NAME(msaa_can_share_shading)
#define shade_every_sample LANES_NAME(shade_every_sample)
#define average_scratch LANES_NAME(average_scratch)
#define splat_points LANES_NAME(splat_points)

Task bin_clusters;

/* Draws a cluster's opaque triangles into the tile's depth and visibility buffers, and lists its cut-out and
 * blended ones. */
bool raster_cluster(const Pass *pass, Tile *tile, uint32_t cluster);

/* These draw and empty those lists: cut-outs into the same two buffers, and blended triangles over the tile's
 * colours. With MSAA, those colours are still in the scratch images. */
bool draw_cutouts(const Pass *pass, Tile *tile);
bool draw_blended(const Pass *pass, Tile *tile);

/* Shading one plane of the visibility buffer into a picture of the tile's size. */
typedef struct PlaneShading {
    Image colors;
    int plane;
    SampleOffset offset;
    float sample_size;
    bool from_stored_planes; /* else each stamp prepares its own triangles */
    bool clears;             /* it also clears the plane, while that is still in the cache */
} PlaneShading;

void shade_plane(const Frame *frame, Tile *tile, const PlaneShading *shading);

/* Whether one shading may serve several samples of a pixel. That needs stored attribute planes. */
bool msaa_can_share_shading(const Frame *frame, const Tile *tile);
/* Colours the tile from all its planes in that way, and clears them. */
void msaa_resolve(const Frame *frame, Tile *tile);
/* Colours each plane into its own scratch image. */
void shade_every_sample(const Frame *frame, Tile *tile, bool from_stored_planes, bool clears);

static inline Image scratch_image(Tile *tile, int number)
{
    return (Image){tile->scratch[number] + APRON_STRIDE + APRON, tile->width, tile->height, APRON_STRIDE};
}

/* Colours the tile with the mean of those images. */
void average_scratch(Tile *tile);

/* Draws the tile's clusters, which are of points, into the target. */
bool splat_points(const Pass *pass, Tile *tile);

/* Into the second-level cache. */
INLINE void prefetch_bytes(const void *start, size_t size)
{
    for (size_t at = 0; at < size + CACHE_LINE; at += CACHE_LINE)
        __builtin_prefetch((const char *)start + at, 0, 2);
}
