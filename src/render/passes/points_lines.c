#include "render/passes/points_lines.h"

#include "render/passes/eye_dome.h"
#include "render/passes/grid.h"
#include "render/passes/sky.h"

enum { MANY_POINTS = 1000 };

/* Points and lines are sized for a picture 800 pixels high, and grow with it. */
static double picture_scale(const View *view)
{
    return 2.0 * view->half_height / SUBPIXELS / 800;
}

static uint32_t plain_color(const Settings *settings)
{
    if (settings->color.given)
        return pixel_pack(optional_triple(settings->color), 1);
    return pixel_pack(double3_scale(double3_of(material_default().color),
                                    settings_background_is_light(settings) ? 0.45 : 1),
                      1);
}

/* Few points must be large to be found, and many must be small to show detail. */
static int point_side(const Frame *frame)
{
    size_t count = frame->scene->point_count;
    double side = picture_scale(&frame->view) * CLAMP(1500 / sqrt((double)count + 1), 1, 5);
    return (int)MAX(round(side), count < MANY_POINTS ? 3 : 1);
}

static bool is_bare_cloud(const Scene *scene, const Settings *settings)
{
    if (scene->point_count < MANY_POINTS || scene->triangle_count > 0 || settings->unlit)
        return false;
    const Geometry *first = scene->draws.items[scene->point_cluster_draws.items[0]].geometry;
    return first->points.items->color == 0 && (!first->point_normals || first->point_normals[0] == NO_NORMAL);
}

static bool draw_grid(PointsLines *points_lines, const Frame *frame, const Settings *settings,
                      const Target *target)
{
    return grid_lines(frame->scene, settings, &points_lines->grid) &&
           lines_blend(&points_lines->words, &frame->view, &points_lines->grid,
                       MAX(picture_scale(&frame->view), 1), target, points_lines->pool);
}

bool points_lines_needed(const Scene *scene, const Settings *settings)
{
    return settings->grid || settings->skybox || scene->point_count > 0 || scene->line_count > 0;
}

bool points_lines_draw(PointsLines *points_lines, const Frame *frame, const Settings *settings,
                       Target *target)
{
    const Scene *scene = frame->scene;
    const View *view = &frame->view;
    bool bare = is_bare_cloud(scene, settings);
    if (!target->inverse_depth && (scene->triangle_count > 0 || scene->line_count > 0 || bare)) {
        if (!ARRAY_RESIZE(points_lines->inverse_depth,
                          (size_t)target->image.width * (size_t)target->image.height))
            return false;
        target->inverse_depth = points_lines->inverse_depth.items;
    }
    if (settings->skybox) {
        sky_draw(frame, &target->image, points_lines->pool);
        target->is_drawn_on = true;
    }
    if (settings->grid && !grid_is_in_front(scene, settings, view)) {
        if (!target->is_drawn_on)
            image_fill(&target->image, frame->background);
        target->is_drawn_on = true;
        if (!draw_grid(points_lines, frame, settings, target))
            return false;
    }
    LineStyle lines = {MAX(1.5 * picture_scale(view), 1), 2 * view_pixel_size(view, ROW_Y),
                       plain_color(settings), settings->color.given};
    PointStyle points = {point_side(frame),
                         (float)lines.lift,
                         lines.plain_color,
                         lines.is_plain,
                         (float)projection_rows(&view->projection, box_centre(scene->bounds)).z,
                         (float)scene_radius(scene)};
    if (!tiled_draw_points(points_lines->tiled, frame, target, &points))
        return false;
    target->is_drawn_on = true;
    if (scene->line_count > 0 && !lines_draw(&points_lines->words, frame, &lines, target, points_lines->pool))
        return false;
    if (bare)
        eye_dome_darken(view, target, points.side, points_lines->pool);
    return true;
}

bool points_lines_finish(PointsLines *points_lines, const Frame *frame, const Settings *settings,
                         const Target *target)
{
    return !settings->grid || !grid_is_in_front(frame->scene, settings, &frame->view) ||
           draw_grid(points_lines, frame, settings, target);
}

void points_lines_free(PointsLines *points_lines)
{
    ARRAY_FREE(points_lines->words);
    ARRAY_FREE(points_lines->grid);
    ARRAY_FREE(points_lines->inverse_depth);
}
