/* Screen-space ambient occlusion (SSAO), as a map over the picture that shaders read. occlusion.c draws the
 * depth and plans the samples; gtao.c does the work for each pixel. */
#pragma once

#include "render/passes/depth.h"

/* Interleaved sampling: each pixel in a block of PHASES by PHASES searches other directions, and a blur of
 * that size then averages them. */
enum { PHASES = 4, MOST_SLICES = 3, MOST_STEPS = 10 };

/* A line through a pixel, and the places along it where depth is looked at, on one side. */
typedef struct Slice {
    float right, down; /* its unit direction, in space */
    int16_t steps[MOST_STEPS][2];
} Slice;

/* Starts zeroed, and keeps its memory.
 *
 * `depth`, `visibility` and `spare` are deinterleaved: each row is stored as PHASES runs, the columns 0, 4,
 * 8, ..., then 1, 5, 9, ..., and so on, with a margin either side. Pixels that search the same directions
 * then lie side by side, and so do the depths that they read, so a vector of them needs no gather.
 */
typedef struct Occlusion {
    DepthMap map;
    ARRAY(float) memory; /* for the next three, each of which is dead before the next is written */
    float *inverse_depth, *spare, *map_texels;
    ARRAY(float) planes;
    float *depth, *visibility; /* the first holds inverse depths too */
    int run, margin;           /* in floats */

    float radius;                    /* of the search, in stored units */
    float pixel_width, pixel_height; /* at a w of 1 */
    int slice_count, step_count;
    Slice slices[PHASES][PHASES][MOST_SLICES];

    float gain; /* darkens partly occluded pixels, to make up for occluders between the steps */
    struct {
        const float *from;
        float *to;
        int right, down; /* from one tap to the next */
    } blur;

    uint64_t key;
    View view;
} Occlusion;

/* Tasks over the rows, in their order. */
typedef struct OcclusionKernels {
    Task *sort_into_phases, *search_horizons, *blur, *gather_into_map;
} OcclusionKernels;

extern const OcclusionKernels OCCLUSION_portable, OCCLUSION_avx2, OCCLUSION_avx512;

/* Gives the frame its map, which is made anew only if the view or the scene has changed. False when memory
 * runs out. */
bool occlusion_update(Occlusion *occlusion, DepthPass *pass, Simd simd, Frame *frame, const Camera *camera,
                      const Settings *settings);
void occlusion_free(Occlusion *occlusion);
