/* What the tiled renderer's driver shares with its kernels, which are compiled once per instruction set. */
#pragma once

#include "base/sort.h"
#include "render/clip.h"
#include "render/frame.h"
#include "render/glass.h"
#include "render/supersample.h"

/* A larger tile sets up fewer clusters twice; a smaller one stays in a faster cache. At most 128 a side, or
 * edge functions would overflow. */
enum { TILE_WIDTH = 128, TILE_HEIGHT = 128, TILE_PIXELS = TILE_WIDTH * TILE_HEIGHT };

/* A pass takes one sample a pixel or, for MSAA, this many. Each sample has a plane of the tile's buffers.
 * Addresses that are a multiple of 4096 bytes apart compete in a CPU's cache, so the planes are staggered. */
enum { MSAA_SAMPLES = 4, SAMPLE_STRIDE = TILE_PIXELS + 128 };

/* Tile-sized pictures with room for a neighbour on each side. */
enum { APRON = 16, APRON_STRIDE = TILE_WIDTH + 2 * APRON, APRON_PIXELS = APRON_STRIDE * (TILE_HEIGHT + 2) };

/* An entry of a tile's lists is a triangle's number in the scene or, with this bit, a place in
 * `clipped_triangles`. */
#define CLIPPED_FLAG 0x80000000u

/* One worker's tile. Its depth and ids are stored in blocks of 4 by 4; see stamps.h. */
typedef struct Tile {
    _Alignas(CACHE_LINE) union {
        float inverse_depth[MSAA_SAMPLES * SAMPLE_STRIDE];
        uint32_t
            sample_colors[MSAA_SAMPLES * SAMPLE_STRIDE]; /* during the MSAA resolve, which needs no depth */
    };
    uint32_t visibility_ids[MSAA_SAMPLES *
                            SAMPLE_STRIDE]; /* the visibility buffer: a place in `visible`, or NO_INDEX */
    uint32_t scratch[MSAA_SAMPLES][APRON_PIXELS];
    uint32_t edge_colors[TILE_PIXELS];
    int clear_planes; /* so many planes of depth and ids are clear already */

    Image colors;      /* the target's own pixels; but where stamps would overhang its edge, `edge_colors` */
    bool has_backdrop; /* in `colors`, for pixels with no triangle; else those get the frame's background */
    int left, top, width, height;

    Indices visible; /* entries for the triangles that passed the depth test at some sample */
    ARRAY(ScreenTriangle) clipped_triangles;
    ARRAY(float) attribute_planes; /* for each of `visible`; see prepare.h */
    KeyedList clusters, spare;
    KeyedList cutouts, blended; /* entries, keyed by their mean inverse depth */
    Glass glass;                /* its pixels are numbered by TILE_PLACE */
    ARRAY(uint64_t) splats;
} Tile;

/* For each tile the clusters that touch it, keyed nearest first. Only one worker adds to them. */
typedef ARRAY(KeyedList) Bins;

typedef struct TileWorker {
    Tile tile;
    Bins bins;
} TileWorker;

typedef struct PixelBox {
    int16_t left, top, right, bottom;
} PixelBox;

typedef struct PointStyle {
    int side;             /* in pixels */
    float lift;           /* toward the eye, so that a point on a surface is not lost in it */
    uint32_t plain_color; /* for points that have none, or if `is_plain` for all */
    bool is_plain;
    float middle_depth, radius; /* of the model, in stored units */
    bool has_eye_dome;
} PointStyle;

typedef struct Pass {
    const Frame *frame;
    const Target *target;
    const PointStyle *points; /* if it draws these, and no triangles */
    int samples;
    int margin; /* in subpixels: how far beyond its box a cluster can show */
    int columns, rows;
    TileWorker *workers;
    int worker_count;
    ARRAY(PixelBox) cluster_boxes;
    KeyedList schedule; /* the tiles, fullest first */
    atomic_bool stopped;
} Pass;

/* Tasks whose job is a Pass: over the clusters, and over the schedule. */
typedef struct Kernels {
    Task *bin_clusters, *draw_tiles;
} Kernels;

extern const Kernels KERNELS_portable, KERNELS_avx2, KERNELS_avx512;
