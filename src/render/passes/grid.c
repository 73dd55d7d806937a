#include "render/passes/grid.h"

#include "camera/framing.h"

static const double REACH_IN_RADII = 1.8;
static const double MOST_LINES_IN_REACH = 20;

double grid_spacing(const Scene *scene)
{
    double least =
        REACH_IN_RADII * box_radius(scene->rest_bounds) / scene->placement.scale / MOST_LINES_IN_REACH;
    double power = pow(10, floor(log10(least)));
    return power * (least <= 2 * power ? 2 : least <= 5 * power ? 5 : 10);
}

Double3 axis_color(Double3 direction)
{
    if (fabs(direction.x) > 0.5)
        return (Double3){0.95, 0.33, 0.35};
    return fabs(direction.y) > 0.5 ? (Double3){0.45, 0.80, 0.30} : (Double3){0.32, 0.58, 1.0};
}

/* In the file's coordinates. */
typedef struct Ground {
    const Scene *scene;
    Double3 centre, ink;
    double reach, spacing;
} Ground;

static Point ground_point(const Ground *ground, Double3 point, Double3 color, double strength)
{
    double out = double3_length(double3_sub(point, ground->centre)) / ground->reach;
    return (Point){.position = float3_of(placement_to_stored(&ground->scene->placement, point)),
                   .color = pixel_pack(color, strength * CLAMP(2 * (1 - out), 0, 1))};
}

static bool add_lines(const Ground *ground, Double3 along, Double3 across, Points *ends)
{
    int steps = (int)ceil(ground->reach / ground->spacing);
    double position = double3_dot(ground->centre, across);
    for (int line = -steps; line <= steps; line++) {
        double number = round(position / ground->spacing) + line;
        Double3 middle = double3_step(ground->centre, across, number * ground->spacing - position);
        Double3 color = number == 0 ? axis_color(along) : ground->ink;
        double strength = number == 0 ? 0.8 : fmod(number, 5) == 0 ? 0.38 : 0.2;
        for (int step = -steps; step < steps; step++) {
            Point from =
                ground_point(ground, double3_step(middle, along, step * ground->spacing), color, strength);
            Point to = ground_point(ground, double3_step(middle, along, (step + 1) * ground->spacing), color,
                                    strength);
            if ((from.color || to.color) && !(ARRAY_PUSH(*ends, from) && ARRAY_PUSH(*ends, to)))
                return false;
        }
    }
    return true;
}

bool grid_is_in_front(const Scene *scene, const Settings *settings, const View *view)
{
    Double3 up = axis_direction(settings->up);
    return double3_dot(double3_step(double3_of(view->eye), scene_foot(scene, up), -(double)view->perspective),
                       up) < 0;
}

/* In short stretches that fade outward. */
static bool grid_lines(const Scene *scene, const Settings *settings, Points *ends)
{
    Double3 up = axis_direction(settings->up);
    Double3 front = front_direction(settings->up);
    Double3 side = double3_cross(up, front);
    double ink = settings->no_background ? 0.5 : settings_background_is_light(settings) ? 0 : 1;
    Ground ground = {scene,
                     placement_to_file(&scene->placement, scene_foot(scene, up)),
                     {ink, ink, ink},
                     REACH_IN_RADII * box_radius(scene->rest_bounds) / scene->placement.scale,
                     grid_spacing(scene)};
    ends->count = 0;
    return add_lines(&ground, front, side, ends) && add_lines(&ground, side, front, ends);
}

bool grid_draw(Grid *grid, const Frame *frame, const Settings *settings, Target *target, Pool *pool)
{
    bool ok = grid_lines(frame->scene, settings, &grid->ends) &&
              lines_blend(&grid->words, frame, &grid->ends,
                          &(LineStyle){.width = MAX(picture_scale(&frame->view), 1)}, target, pool);
    target->has_backdrop = true;
    return ok;
}

void grid_free(Grid *grid)
{
    ARRAY_FREE(grid->ends);
    ARRAY_FREE(grid->words);
}
