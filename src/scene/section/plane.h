/* Where a section cuts. */
#pragma once

#include "base/vectors.h"

/* All that lies beyond `value` in the direction of `axis` is cut away. */
typedef struct SectionPlane {
    bool is_on;
    Axis axis;
    bool has_value; /* else it is the model's middle */
    double value;   /* in the file's coordinates */
} SectionPlane;
