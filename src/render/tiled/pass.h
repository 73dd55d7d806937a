/* What the tiled renderer's driver shares with its kernels, which are compiled once per instruction set. */
#pragma once

#include "render/clip.h"
#include "render/tiled/order.h"

#include <stdatomic.h>

/* A larger tile sets up fewer clusters twice; a smaller one stays in a faster cache. At most 128 a side, or
 * edge functions would overflow. */
enum { TILE_WIDTH = 128, TILE_HEIGHT = 128, TILE_PIXELS = TILE_WIDTH * TILE_HEIGHT };

/* In `drawn`, marks the number of a piece instead of a triangle. */
#define CLIPPED_FLAG 0x80000000u

/* One worker's tile. Inverse depth and owners are stored in blocks of 4 by 4; see stamps.h. */
typedef struct Tile {
    _Alignas(CACHE_LINE) float inverse_depth[TILE_PIXELS];
    /* A CPU confuses a load with an earlier store whose address is a multiple of 4096 bytes away. */
    char stagger[2048];
    uint32_t owners[TILE_PIXELS]; /* a place in `drawn`, or NO_INDEX */
    bool is_clear;                /* both are, all over */
    /* The target's own pixels; but where stamps would overhang its edge, these, which are then copied. */
    Image colors;
    uint32_t edge_colors[TILE_PIXELS];
    int left, top, width, height;
    Indices drawn; /* the triangles that were nearest at some pixel when they were drawn */
    ARRAY(ScreenTriangle) pieces;
    ARRAY(float) records; /* the planes of those drawn */
    KeyedList list, spare;
} Tile;

/* For each tile a list, which only one worker adds to. */
typedef ARRAY(KeyedList) Bins;

typedef enum BinKind {
    BIN_CLUSTERS, /* keyed by inverse depth, nearest first */
    BIN_LAYERED,  /* triangles that are not opaque, keyed by their place in the order */
    BIN_KINDS,
} BinKind;

typedef struct TileWorker {
    Tile tile;
    Bins bins[BIN_KINDS];
} TileWorker;

typedef struct PixelBox {
    int16_t left, top, right, bottom;
} PixelBox;

typedef struct Pass {
    const Frame *frame;
    const Target *target;
    int columns, rows;
    TileWorker *workers;
    int worker_count;
    ARRAY(PixelBox) cluster_boxes;
    Order layered;
    KeyedList schedule; /* the tiles, fullest first */
    atomic_bool stopped;
} Pass;

/* Tasks whose job is a Pass: over the clusters, over the layered triangles, and over the schedule. */
typedef struct Kernels {
    Task *bin_clusters, *bin_layered, *draw_tiles;
} Kernels;

extern const Kernels KERNELS_portable, KERNELS_avx2, KERNELS_avx512;
