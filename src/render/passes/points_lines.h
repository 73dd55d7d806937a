/* Points and lines, and the sky and the grid behind them. They are drawn first, with their depth. Either
 * renderer then draws the triangles, which hide or tint them. */
#pragma once

#include "render/passes/lines.h"
#include "render/tiled/tiled.h"

/* Starts zeroed but for the first two, and keeps its memory. */
typedef struct PointsLines {
    Pool *pool;
    Tiled *tiled;
    LineWords words;
    Points grid;
    ARRAY(float) inverse_depth;
} PointsLines;

bool points_lines_needed(const Scene *scene, const Settings *settings);

/* Leaves the target ready for the triangles; it may lend it inverse depth. False when memory runs out or the
 * target's progress says stop. */
bool points_lines_draw(PointsLines *points_lines, const Frame *frame, const Settings *settings,
                       Target *target);

/* Seen from below, the grid goes over the triangles instead. */
bool points_lines_finish(PointsLines *points_lines, const Frame *frame, const Settings *settings,
                         const Target *target);

void points_lines_free(PointsLines *points_lines);
