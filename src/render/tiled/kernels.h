/* The steps of the tiled renderer, each under its instruction set's own name.
 * Those that return a bool are false when memory runs out. */
#pragma once

#include "lanes/lanes.h"
#include "render/tiled/pass.h"

#define bin_clusters LANES_NAME(bin_clusters)
#define bin_layered LANES_NAME(bin_layered)
#define raster_cluster LANES_NAME(raster_cluster)
#define shade_tile LANES_NAME(shade_tile)
#define draw_layered LANES_NAME(draw_layered)

Task bin_clusters;
Task bin_layered;

/* Draws a cluster's opaque triangles into the tile's inverse depth and owners. */
bool raster_cluster(const Frame *frame, Tile *tile, uint32_t cluster);

/* Colours each pixel that has an owner, and the rest with the background unless the target has its own.
 * With `clear`, it also clears inverse depth and owners while they are in the nearest cache. */
bool shade_tile(const Frame *frame, Tile *tile, bool has_background, bool clear);

/* Into the second-level cache. */
INLINE void prefetch_bytes(const void *start, size_t size)
{
    for (size_t at = 0; at < size + CACHE_LINE; at += CACHE_LINE)
        __builtin_prefetch((const char *)start + at, 0, 2);
}

/* Draws a cut-out or blended triangle over the tile's colours. */
bool draw_layered(const Frame *frame, Tile *tile, uint32_t triangle);
