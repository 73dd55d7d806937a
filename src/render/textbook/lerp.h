/* Linear interpolation of a vector of values between two points on the screen. */
#pragma once

typedef enum Along { ALONG_X, ALONG_Y } Along;

enum { MAX_VALUES = 16 };

typedef struct Sample {
    double x, y;
    double values[MAX_VALUES];
} Sample;

/* The sample on the line through `from` and `to` whose x, or y, is `coordinate`, with its first `count`
 * values:
 *
 *     result = from + t (to - from),   t = (coordinate - from) / (to - from) along that axis
 *
 * Where the two points coincide along that axis, the result is `from`. */
Sample vector_lerp(const Sample *from, const Sample *to, Along along, double coordinate, int count);
