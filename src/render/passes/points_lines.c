#include "render/passes/points_lines.h"

enum { MANY_POINTS = 1000 };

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
    return (int)MAX(round(side), count < MANY_POINTS ? 3 : frame->scene->is_thinned ? 2 : 1);
}

static bool is_bare_cloud(const Frame *frame)
{
    const Scene *scene = frame->scene;
    if (scene->point_count < MANY_POINTS || scene->triangle_count > 0 || !frame->plan.is_lit)
        return false;
    const Geometry *first = scene->draws.items[scene->point_cluster_draws.items[0]].geometry;
    return first->points.items->color == 0 && (!first->point_normals || first->point_normals[0] == NO_NORMAL);
}

bool points_lines_draw(PointsLines *points_lines, const Frame *frame, const Settings *settings,
                       Target *target)
{
    const Scene *scene = frame->scene;
    const View *view = &frame->view;
    if (!target->inverse_depth && (scene->triangle_count > 0 || scene->line_count > 0)) {
        if (!ARRAY_RESIZE(points_lines->inverse_depth,
                          (size_t)target->image.width * (size_t)target->image.height))
            return false;
        target->inverse_depth = points_lines->inverse_depth.items;
    }
    LineStyle lines = {MAX(1.5 * picture_scale(view), 1), 2 * view_pixel_size(view, ROW_Y),
                       plain_color(settings), settings->color.given};
    PointStyle points = {point_side(frame),
                         (float)lines.lift,
                         lines.plain_color,
                         lines.is_plain,
                         (float)projection_rows(&view->projection, box_centre(scene->bounds)).z,
                         (float)scene_radius(scene),
                         is_bare_cloud(frame)};
    if (!tiled_draw_points(points_lines->tiled, frame, target, &points))
        return false;
    target->has_backdrop = target->has_depth = true;
    return scene->line_count == 0 ||
           lines_draw(&points_lines->words, frame, &lines, target, points_lines->pool);
}

void points_lines_free(PointsLines *points_lines)
{
    ARRAY_FREE(points_lines->words);
    ARRAY_FREE(points_lines->inverse_depth);
}
