/* Shades of orange for the faces of a section, chosen so that parts that touch differ. */
#pragma once

#include "scene/section/loops.h"

enum { SHADES = 6 };

#define USUAL_SECTION_COLOR ((Float3){{1, 0.5f, 0}})

/* The first is the usual one. */
extern const Float3 SHADE_COLORS[SHADES];

/* `owners` has a number for each segment, the same for all of one part. Adds the closed outline of each part
 * to the list for its shade. False when memory runs out. */
bool sort_into_shades(const Segments *outline, const Indices *owners, double tolerance,
                      Segments shades[SHADES]);
