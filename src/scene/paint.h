/* The user's colours in place of a model's own. These change a joined asset, before any scene is made of it,
 * and are false when memory runs out. */
#pragma once

#include "asset/asset.h"

typedef struct Paint {
    bool has_color;
    Float3 color;
    float fade; /* 1 less the factor on its alpha */
} Paint;

/* `paints` has one for each node, and those that are zeroed change nothing. */
bool paint_parts(Asset *asset, const Paint *paints);

/* Whether any of its materials, vertices or points has a colour. */
bool asset_has_colors(const Asset *asset);

/* 0, 1 or 2 for "x", "y" or "z"; else -1. */
int coordinate_named(const char *name);

/* Colours it through viridis: by the coordinate of this name, or else by the field that was kept. With no
 * `range`, from the 1st to the 99th percentile. Sets the legend. */
bool paint_by_number(Asset *asset, const char *name, Optional range);
