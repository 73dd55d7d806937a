/* Lines over the finished triangles: feature edges, and the open edges at which a mesh leaks. */
#pragma once

#include "render/passes/lines.h"
#include "scene/features.h"
#include "scene/section/section.h"

/* Starts zeroed, and keeps its memory. */
typedef struct EdgeLines {
    Features features;
    Edges open;
    uint64_t open_version;          /* of the scene that those are of */
    Points feature_ends, open_ends; /* in the scene's coordinates, for the view at hand */
    LineWords words;
} EdgeLines;

/* Lists what a frame's plan asks for. `whole` is its scene before `section`, which may be NULL, cut it. False
 * when memory runs out, here and below. */
bool edge_lines_collect(EdgeLines *lines, const Frame *frame, const Scene *whole, const Section *section,
                        Pool *pool);

/* The target must hold the triangles' depth. */
bool edge_lines_draw(EdgeLines *lines, const Frame *frame, const Target *target, Pool *pool);
void edge_lines_free(EdgeLines *lines);
