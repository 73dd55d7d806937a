#include "render/textbook/lerp.h"

Sample vector_lerp(const Sample *from, const Sample *to, Along along, double coordinate, int count)
{
    double start = along == ALONG_X ? from->x : from->y;
    double length = (along == ALONG_X ? to->x : to->y) - start;
    double t = length == 0 ? 0 : (coordinate - start) / length;
    Sample result = *from;
    result.x += t * (to->x - from->x);
    result.y += t * (to->y - from->y);
    for (int i = 0; i < count; i++)
        result.values[i] += t * (to->values[i] - from->values[i]);
    return result;
}
