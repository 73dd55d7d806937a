#include "compose/triad.h"

#include "render/passes/grid.h"

Triad triad_of(const Shot *shot, int width, int height, bool in_cells)
{
    Camera camera = camera_for_size(&shot->camera, shot->scene, width, height);
    CameraAxes axes = camera_axes(&camera);
    int size = in_cells ? 2 : MAX(MIN(width, height) / 56, 11);
    double length = MIN(3.0 * size, MIN(width, height) / 9.0);
    Triad triad = {.hub = {length + 1.3 * size, height - length - 1.3 * size},
                   .text_size = size,
                   .tip_size = 1.35 * size,
                   .side = (int)(2 * (length + size))};
    for (int i = 0; i < 3; i++) {
        Double3 axis = axis_direction((Axis)(2 * i));
        triad.tips[i] = (Spot){triad.hub.x + length * double3_dot(axis, axes.right),
                               triad.hub.y - length * double3_dot(axis, axes.up)};
        triad.points_away[i] = double3_dot(axis, axes.forward) > 0;
    }
    return triad;
}

void triad_draw(const Triad *triad, Font *font, const Image *image)
{
    static const char *const names[] = {"X", "Y", "Z"};
    int size = triad->text_size;
    /* Those that point away go first. */
    for (int turn = 0; turn < 6; turn++) {
        int i = turn % 3;
        if (triad->points_away[i] != (turn < 3))
            continue;
        Spot tip = triad->tips[i];
        uint32_t color = pixel_pack(axis_color(axis_direction((Axis)(2 * i))), 1);
        canvas_line(image, triad->hub, tip, MAX(size / 6.0, 0.8), color);
        canvas_line(image, tip, tip, triad->tip_size, color);
        font_draw(font, image, (Spot){round(tip.x - font_width(font, size - 1, names[i]) / 2.0), tip.y},
                  size - 1, 0xff101418, names[i]);
    }
}
