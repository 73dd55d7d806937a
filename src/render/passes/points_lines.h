/* The scene's points and lines. They are drawn before the triangles, with their depth. Either
 * renderer then draws the triangles, which hide or tint them. */
#pragma once

#include "render/passes/lines.h"
#include "render/tiled/tiled.h"

/* Starts zeroed but for the first two, and keeps its memory. */
typedef struct PointsLines {
    Pool *pool;
    Tiled *tiled;
    LineWords words;
    ARRAY(float) inverse_depth;
} PointsLines;

/* Leaves the target ready for the triangles; it may lend it inverse depth. False when memory runs out or the
 * target's progress says stop. */
bool points_lines_draw(PointsLines *points_lines, const Frame *frame, const Settings *settings,
                       Target *target);

void points_lines_free(PointsLines *points_lines);

/* Points and lines are drawn a little nearer than they are, so as to show on a surface. This undoes that. */
float points_lines_unlift(const View *view, float inverse_depth);
