#include "compose/canvas.h"

#include "base/memory.h"

void canvas_blend(const Image *image, int x, int y, uint32_t color, double cover)
{
    if (cover <= 0 || x < 0 || y < 0 || x >= image->width || y >= image->height)
        return;
    uint32_t *pixel = image_row(image, y) + x;
    *pixel = pixel_over(cover >= 1 ? color : pixel_scale(color, (uint32_t)(cover * 255 + 0.5)), *pixel);
}

static int within(double position, int size)
{
    return (int)CLAMP(position, 0, size);
}

void canvas_box(const Image *image, Spot corner, double width, double height, double rounding, uint32_t color)
{
    for (int y = within(corner.y, image->height); y < within(corner.y + height + 1, image->height); y++) {
        for (int x = within(corner.x, image->width); x < within(corner.x + width + 1, image->width); x++) {
            /* How far outside the box that is left when the rounding is taken off all round. */
            double out_x = fabs(x + 0.5 - corner.x - width / 2) - (width / 2 - rounding);
            double out_y = fabs(y + 0.5 - corner.y - height / 2) - (height / 2 - rounding);
            double distance = out_x > 0 && out_y > 0 ? hypot(out_x, out_y) : MAX(out_x, out_y);
            canvas_blend(image, x, y, color, rounding + 0.5 - distance);
        }
    }
}

void canvas_line(const Image *image, Spot from, Spot to, double thickness, uint32_t color)
{
    Spot offset = {to.x - from.x, to.y - from.y};
    double length_squared = MAX(offset.x * offset.x + offset.y * offset.y, 1e-12);
    double reach = thickness / 2 + 1;
    for (int y = within(MIN(from.y, to.y) - reach, image->height);
         y < within(MAX(from.y, to.y) + reach + 1, image->height); y++) {
        for (int x = within(MIN(from.x, to.x) - reach, image->width);
             x < within(MAX(from.x, to.x) + reach + 1, image->width); x++) {
            Spot at = {x + 0.5 - from.x, y + 0.5 - from.y};
            double t = CLAMP((at.x * offset.x + at.y * offset.y) / length_squared, 0, 1);
            Spot off = {at.x - t * offset.x, at.y - t * offset.y};
            if (fabs(off.x) < reach && fabs(off.y) < reach)
                canvas_blend(image, x, y, color, thickness / 2 + 0.5 - hypot(off.x, off.y));
        }
    }
}
