#include "app/tools/slicing.h"

static void announce(Stage *stage, Stale stale, const char *advice)
{
    SectionPlane plane = stage->shot.settings.section;
    if (plane.is_on)
        stage_notice(stage, "Section: %c %c %.5g is cut away%s", "xyz"[plane.axis / 2],
                     plane.axis & 1 ? '<' : '>', section_value(stage->shot.scene, plane), advice);
    else
        stage_notice(stage, "Section: off%s", advice);
    stage_stale(stage, stale);
}

void slicing_next(Stage *stage)
{
    SectionPlane *plane = &stage->shot.settings.section;
    unsigned axis = plane->is_on ? plane->axis / 2 + 1 : 0;
    Camera camera = camera_for_size(&stage->shot.camera, stage->shot.scene, 1, 1);
    bool from_below = double3_dot(camera_axes(&camera).forward, axis_direction((Axis)(axis % 3 * 2))) > 1e-6;
    *plane = (SectionPlane){.is_on = axis < 3, .axis = (Axis)(axis % 3 * 2 + from_below)};
    announce(stage, STALE_PICTURE, plane->is_on ? "; Ctrl+drag moves it" : "");
}

void slicing_flip(Stage *stage)
{
    SectionPlane *plane = &stage->shot.settings.section;
    plane->axis ^= 1;
    announce(stage, STALE_PICTURE, plane->is_on ? "" : "; C starts one");
}

/* The plane stays within the model. */
static void move_plane(Stage *stage, double stored_units)
{
    const Scene *scene = stage->shot.scene;
    SectionPlane *plane = &stage->shot.settings.section;
    Double3 along = axis_direction(plane->axis & ~1u);
    double low = double3_dot(placement_to_file(&scene->placement, double3_of(scene->bounds.low)), along);
    double high = double3_dot(placement_to_file(&scene->placement, double3_of(scene->bounds.high)), along);
    double value = section_value(scene, *plane) + stored_units / scene->placement.scale;
    plane->value = CLAMP(value, low, high);
    plane->has_value = true;
    announce(stage, STALE_MOVING, plane->is_on ? "" : "; C starts one");
}

void slicing_drag(Stage *stage, Spot by)
{
    View view =
        view_create(&stage->shot.camera, stage->shot.scene, stage->screen.width, stage->screen.height);
    Double3 along = axis_direction(stage->shot.settings.section.axis & ~1u);
    Spot direction = {double3_dot(along, view.axes.right), -double3_dot(along, view.axes.up)};
    /* The plane follows the hand. Seen nearly face on, it comes nearer with a drag down or to the right. */
    double seen = hypot(direction.x, direction.y);
    double pixels = seen > 0.3 ? (by.x * direction.x + by.y * direction.y) / (seen * MAX(seen, 0.6))
                               : (by.x + by.y) * -double3_dot(along, view.axes.forward);
    double depth = fabs(projection_rows(&view.projection, box_centre(stage->shot.scene->bounds)).z);
    move_plane(stage, pixels * view_pixel_size(&view, ROW_Y) *
                          (view.perspective ? MAX(depth, 0.2 * scene_radius(stage->shot.scene)) : 1));
}

void slicing_step(Stage *stage, int step)
{
    enum { STEPS = 50 };
    move_plane(stage, step *
                          double3_dot(box_size(stage->shot.scene->bounds),
                                      axis_direction(stage->shot.settings.section.axis & ~1u)) /
                          STEPS);
}

/* How far through the model the plane is, from 0 to 1; and the model's length that way, in stored units. */
static double plane_fraction(const Stage *stage, double *length)
{
    const Scene *scene = stage->shot.scene;
    SectionPlane plane = stage->shot.settings.section;
    Double3 along = axis_direction(plane.axis & ~1u);
    Double3 at = placement_to_stored(&scene->placement, double3_scale(along, section_value(scene, plane)));
    *length = MAX(double3_dot(box_size(scene->bounds), along), 1e-30);
    return double3_dot(double3_sub(at, double3_of(scene->bounds.low)), along) / *length;
}

void slicing_draw_slider(const Stage *stage, Desk *desk)
{
    SectionPlane plane = stage->shot.settings.section;
    if (!plane.is_on)
        return;
    Path title =
        path_format("Cut at %c = %.5g", "xyz"[plane.axis / 2], section_value(stage->shot.scene, plane));
    int line = desk_line_height(desk, desk->size);
    Card card = {.inks = {CARD_INK, CARD_STATE}, .least_width = 15 * desk->size, .picture_height = line};
    CardRow *row = card_add(&card, title.text, "Other side", "");
    row->cell_kinds[1] = TARGET_CODE;
    row->number = WITH_SHIFT | 'c';
    Rect bar;
    if (card_draw(&card, desk, TOP_RIGHT, &bar) == 0)
        return;
    double fraction = plane_fraction(stage, &(double){0});
    desk_slider(desk, (Rect){bar.x, bar.y, bar.width, line}, CLAMP(fraction, 0, 1));
    targets_add(desk->targets, TARGET_SECTION, 0, (Rect){bar.x, bar.y, bar.width, line});
}

void slicing_slide(Stage *stage)
{
    for (const ClickTarget *target = stage->targets.items;
         target < stage->targets.items + stage->targets.count; target++) {
        double length;
        double fraction = plane_fraction(stage, &length);
        if (target->kind == TARGET_SECTION)
            move_plane(stage, ((stage->mouse.x - target->rect.x) / target->rect.width - fraction) * length);
    }
}
