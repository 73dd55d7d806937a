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

/* The widest spacing of any cloud, in pixels, a little nearer than the cloud's middle. */
static double gap_between_points(const Frame *frame)
{
    const Scene *scene = frame->scene;
    double spacing = 0;
    for (const Draw *draw = scene->draws.items; draw < scene->draws.items + scene->draws.count; draw++)
        if (draw->geometry->points.count >= MANY_POINTS)
            spacing = MAX(spacing, draw->geometry->point_spacing *
                                       double3_length(double3_of(draw->transform.linear.col[0])));
    Box framed = scene_framed(scene);
    double depth =
        MAX(projection_rows(&frame->view.projection, box_centre(framed)).z - 0.4 * box_radius(framed),
            0.2 * box_radius(framed));
    return spacing / (view_pixel_size(&frame->view, ROW_Y) * (frame->view.perspective ? depth : 1));
}

static int point_side(const Frame *frame, double size)
{
    /* Squares of this many spacings leave about 2% of a surface uncovered, if they lie at random. */
    const double overlap = 1.8;
    enum { LARGEST = 64 };
    size_t count = frame->scene->point_count;
    double scale = picture_scale(&frame->view);
    int least = frame->scene->is_thinned ? 2 : 1;
    if (size > 0)
        return (int)MAX(round(size / frame->plan.pixel_size), least);
    double gap = size == POINTS_CLOSE_GAPS ? gap_between_points(frame) : 0;
    if (gap > 0)
        return (int)CLAMP(round(overlap * gap), least, CLAMP(16 * scale, 3, LARGEST));
    /* Few points must be large to be found, and many must be small to show detail. */
    return (int)MAX(round(scale * CLAMP(1500 / sqrt((double)count + 1), 1, 5)),
                    count < MANY_POINTS ? 3 : least);
}

/* A cloud with no normals has no shape without it. One with colours gets it only if it is to look solid. */
static bool needs_eye_dome(const Frame *frame, const Settings *settings)
{
    const Scene *scene = frame->scene;
    if (scene->point_count < MANY_POINTS || scene->triangle_count > 0 || !frame->plan.is_lit)
        return false;
    const Geometry *first = scene->draws.items[scene->point_cluster_draws.items[0]].geometry;
    return (first->points.items->color == 0 || settings->point_size == POINTS_CLOSE_GAPS) &&
           (!first->point_normals || first->point_normals[0] == NO_NORMAL);
}

static double lift_of(const View *view)
{
    return 2 * view_pixel_size(view, ROW_Y);
}

float points_lines_unlift(const View *view, float inverse_depth)
{
    return (float)(view->perspective ? inverse_depth / (1 + lift_of(view)) : inverse_depth - lift_of(view));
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
    LineStyle lines = {MAX(1.5 * picture_scale(view), 1), lift_of(view), plain_color(settings),
                       settings->color.given};
    PointStyle points = {point_side(frame, settings->point_size),
                         (float)lines.lift,
                         lines.plain_color,
                         lines.is_plain,
                         (float)projection_rows(&view->projection, box_centre(scene->bounds)).z,
                         (float)scene_radius(scene),
                         needs_eye_dome(frame, settings)};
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
