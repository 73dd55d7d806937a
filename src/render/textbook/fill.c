#include "render/textbook/fill.h"

#include "render/view.h"

ScreenValues vector_lerp(const ScreenValues *from, const ScreenValues *to, Along along, double coordinate)
{
    double start = along == ALONG_X ? from->x : from->y;
    double length = (along == ALONG_X ? to->x : to->y) - start;
    double t = length == 0 ? 0 : (coordinate - start) / length;
    ScreenValues result = *from;
    result.x += t * (to->x - from->x);
    result.y += t * (to->y - from->y);
    for (int i = 0; i < 3; i++)
        result.values[i] += t * (to->values[i] - from->values[i]);
    return result;
}

static int64_t divide_up(int64_t dividend, int64_t divisor)
{
    return dividend / divisor + (dividend % divisor > 0);
}

/* The first row whose samples are at or below `y`. */
static int first_row(double y)
{
    return (int)divide_up((int64_t)y, SUBPIXELS);
}

/* The first column of the row whose sample is on the edge or to its right. In whole numbers, so exact. */
static int first_column(ActiveEdge edge, int row)
{
    int64_t across = (int64_t)(edge.bottom->x - edge.top->x);
    int64_t down = (int64_t)(edge.bottom->y - edge.top->y);
    assert(down > 0); /* a horizontal edge is never active */
    int64_t so_far = (int64_t)row * SUBPIXELS - (int64_t)edge.top->y;
    return (int)divide_up((int64_t)edge.top->x * down + across * so_far, down * SUBPIXELS);
}

static void order_by_y(const ScreenValues **upper, const ScreenValues **lower)
{
    const ScreenValues *first = *upper;
    if (first->y > (*lower)->y) {
        *upper = *lower;
        *lower = first;
    }
}

void scanline_fill(const ScreenValues corners[3], int width, int height, SpanFunction *draw, void *context)
{
    const ScreenValues *top = &corners[0];
    const ScreenValues *middle = &corners[1];
    const ScreenValues *bottom = &corners[2];
    order_by_y(&top, &middle);
    order_by_y(&middle, &bottom);
    order_by_y(&top, &middle);

    /* Two edges are active on each row. The long one is always one of them; at the middle corner, the upper
     * short edge hands over to the lower. A horizontal edge spans no row, and so is never active. */
    ActiveEdge long_edge = {top, bottom};
    bool long_is_left =
        (middle->x - top->x) * (bottom->y - top->y) > (bottom->x - top->x) * (middle->y - top->y);
    int end_row = MIN(first_row(bottom->y), height);
    for (int row = MAX(first_row(top->y), 0); row < end_row; row++) {
        ActiveEdge short_edge =
            row < first_row(middle->y) ? (ActiveEdge){top, middle} : (ActiveEdge){middle, bottom};
        ActiveEdge left = long_is_left ? long_edge : short_edge;
        ActiveEdge right = long_is_left ? short_edge : long_edge;
        int first = MAX(first_column(left, row), 0);
        int end = MIN(first_column(right, row), width);
        if (first >= end)
            continue;
        Span span = {row,
                     first,
                     end,
                     vector_lerp(left.top, left.bottom, ALONG_Y, row * SUBPIXELS),
                     vector_lerp(right.top, right.bottom, ALONG_Y, row * SUBPIXELS),
                     {left, right}};
        draw(context, &span);
    }
}
