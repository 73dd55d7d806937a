#include "render/view.h"

/* The near plane, as a fraction of the model's radius or of the distance to the target, whichever is less. */
static const double NEAR_FRACTION = 1e-4;

static Float3 clamp_to_box(Double3 point, Box box)
{
    return float3_of((Double3){CLAMP(point.x, box.low.x, box.high.x), CLAMP(point.y, box.low.y, box.high.y),
                               CLAMP(point.z, box.low.z, box.high.z)});
}

View view_create(const Camera *camera, const Scene *scene, int width, int height)
{
    Camera sized = camera_for_size(camera, scene, width, height);
    Double3 eye = placement_to_stored(&scene->placement, sized.eye);
    Double3 target = placement_to_stored(&scene->placement, sized.target);
    double distance = double3_length(double3_sub(target, eye));
    View view = {
        .perspective = !sized.orthographic,
        .half_width = width * (SUBPIXELS / 2),
        .half_height = height * (SUBPIXELS / 2),
        .centre_x = (width - 1) * (SUBPIXELS / 2),
        .centre_y = (height - 1) * (SUBPIXELS / 2),
        .axes = camera_axes(&sized),
    };
    Spread principal = camera_principal_point(&sized, width, height);
    view.centre_x += view.shift_x = (int32_t)lround(
        CLAMP(principal.x * width * SUBPIXELS, view.half_width - GUARD_BAND, GUARD_BAND - view.half_width));
    view.centre_y += view.shift_y = (int32_t)lround(CLAMP(
        principal.y * height * SUBPIXELS, view.half_height - GUARD_BAND, GUARD_BAND - view.half_height));
    /* Coordinates that are pixels already must come through unrounded. */
    if (!camera->pixels)
        view.projection.anchor = clamp_to_box(view.perspective ? eye : target, scene->bounds);

    Spread spread = camera_spread(&sized, width, height);
    double unit = view.perspective ? 1 : distance;
    Double3 axis[VIEW_ROWS] = {double3_scale(view.axes.right, view.half_width / (spread.x * unit)),
                               double3_scale(view.axes.up, -view.half_height / (spread.y * unit)),
                               view.axes.forward};
    for (int row = 0; row < VIEW_ROWS; row++) {
        view.projection.axis[row] = float3_of(axis[row]);
        view.projection.start[row] =
            (float)double3_dot(axis[row], double3_sub(double3_of(view.projection.anchor), eye));
    }
    if (view.perspective) {
        view.near = (float)(NEAR_FRACTION * MIN(distance, scene_radius(scene)));
        view.eye = float3_of(within_reach(eye));
    } else {
        /* Depth counts from the anchor, and the near plane goes through the eye. */
        view.near = -view.projection.start[ROW_DEPTH];
        view.projection.start[ROW_DEPTH] = 0;
        view.eye = float3_of(double3_scale(view.axes.forward, -1));
    }
    return view;
}

Projection projection_before(const Projection *projection, const Transform *transform)
{
    Projection own = {.anchor = float3_of(transform_undo(
                          transform, double3_sub(double3_of(projection->anchor), transform->shift)))};
    Double3 offset =
        double3_sub(transform_point(transform, double3_of(own.anchor)), double3_of(projection->anchor));
    for (int row = 0; row < VIEW_ROWS; row++) {
        Double3 axis = double3_of(projection->axis[row]);
        for (int i = 0; i < 3; i++)
            own.axis[row].raw[i] = (float)double3_dot(axis, double3_of(transform->linear.col[i]));
        own.start[row] = (float)(double3_dot(axis, offset) + projection->start[row]);
    }
    return own;
}

Double3 projection_rows(const Projection *projection, Double3 point)
{
    Double3 offset = double3_sub(point, double3_of(projection->anchor));
    return (Double3){double3_dot(double3_of(projection->axis[ROW_X]), offset) + projection->start[ROW_X],
                     double3_dot(double3_of(projection->axis[ROW_Y]), offset) + projection->start[ROW_Y],
                     double3_dot(double3_of(projection->axis[ROW_DEPTH]), offset) +
                         projection->start[ROW_DEPTH]};
}

Double3 view_unproject(const View *view, double x, double y, float inverse_depth)
{
    double depth = view->perspective ? 1.0 / inverse_depth : -inverse_depth;
    double w = view->perspective ? depth : 1;
    double rows[VIEW_ROWS] = {(x * SUBPIXELS - view->centre_x) * w, (y * SUBPIXELS - view->centre_y) * w,
                              depth};
    Double3 point = double3_of(view->projection.anchor);
    for (int row = 0; row < VIEW_ROWS; row++) {
        /* The axes are at right angles, so each row is undone by itself. */
        Double3 axis = double3_of(view->projection.axis[row]);
        point =
            double3_step(point, axis, (rows[row] - view->projection.start[row]) / double3_dot(axis, axis));
    }
    return point;
}

bool view_equals(const View *a, const View *b)
{
    return memcmp((const char *)&a->projection, (const char *)&b->projection, sizeof a->projection) == 0 &&
           a->perspective == b->perspective && a->near == b->near && a->half_width == b->half_width &&
           a->half_height == b->half_height && a->shift_x == b->shift_x && a->shift_y == b->shift_y;
}

Double3 view_project(const View *view, Double3 point)
{
    Double3 rows = projection_rows(&view->projection, point);
    double w = view->perspective ? rows.z : 1;
    return (Double3){(rows.x / w + view->centre_x) / SUBPIXELS, (rows.y / w + view->centre_y) / SUBPIXELS,
                     rows.z};
}
