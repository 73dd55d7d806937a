/* The order in which triangles are drawn, where it matters. */
#pragma once

#include "base/sort.h"
#include "render/frame.h"

/* Starts zeroed, and keeps its memory. */
typedef struct Order {
    KeyedList triangles; /* the result, in `item` */
    KeyedList sorted, spare;
    Indices clusters;
    ARRAY(float) inverse_depth; /* by triangle */
} Order;

/* Lists the triangles that may cover a pixel of the target: first those that the z-buffer sorts out, and then
 * from far to near those that are blended or, for the painter, all. False when memory runs out. */
bool order_triangles(Order *order, const Frame *frame, const Target *target, bool with_opaque, Pool *pool);

/* Sorts `sorted` from far to near by `inverse_depth`, with ties in file order. */
bool depth_sort(Order *order, const uint32_t *file_order, Pool *pool);

void order_free(Order *order);
