#include "render/passes/edges.h"

#include "scene/measure.h"

typedef struct Collecting {
    Points *ends;
    const Section *section;
} Collecting;

/* Less what the section cuts away. */
static bool add_edge(Collecting job, const Transform *transform, Edge edge)
{
    Double3 ends[2] = {transform_point(transform, double3_of(edge.ends[0])),
                       transform_point(transform, double3_of(edge.ends[1]))};
    if (job.section) {
        Double3 normal = axis_direction(job.section->plane.axis);
        Double3 in_plane = double3_of(section_point(job.section, (Float2){{0}}));
        double beyond[2] = {double3_dot(double3_sub(ends[0], in_plane), normal),
                            double3_dot(double3_sub(ends[1], in_plane), normal)};
        if (beyond[0] >= 0 && beyond[1] >= 0)
            return true;
        if (beyond[0] > 0 || beyond[1] > 0)
            ends[beyond[1] > 0] =
                double3_step(ends[0], double3_sub(ends[1], ends[0]), beyond[0] / (beyond[0] - beyond[1]));
    }
    return ARRAY_PUSH(*job.ends, (Point){float3_of(ends[0])}) &&
           ARRAY_PUSH(*job.ends, (Point){float3_of(ends[1])});
}

static bool add_features(Collecting job, const FeatureEdges *edges, const Draw *draw, const View *view)
{
    bool ok = true;
    for (size_t i = 0; ok && i < edges->sharp.count; i++)
        ok = add_edge(job, &draw->transform, edges->sharp.items[i]);
    Double3 eye = transform_undo(&draw->transform, double3_step(double3_of(view->eye), draw->transform.shift,
                                                                -(double)view->perspective));
    for (size_t i = 0; ok && i < edges->smooth.count; i++) {
        const SmoothEdge *smooth = &edges->smooth.items[i];
        Double3 to_eye = double3_step(eye, double3_of(smooth->edge.ends[0]), -(double)view->perspective);
        if ((double3_dot(to_eye, double3_of(smooth->normals[0])) > 0) !=
            (double3_dot(to_eye, double3_of(smooth->normals[1])) > 0))
            ok = add_edge(job, &draw->transform, smooth->edge);
    }
    return ok;
}

static bool collect_features(EdgeLines *lines, const Frame *frame, const Scene *whole, const Section *section,
                             Pool *pool)
{
    for (const Draw *draw = whole->draws.items; draw != whole->draws.items + whole->draws.count; draw++) {
        const FeatureEdges *edges = features_of(&lines->features, whole, draw, pool);
        if (!edges || !add_features((Collecting){&lines->feature_ends, section}, edges, draw, &frame->view))
            return false;
    }
    for (size_t i = 0; section && i < 2 * section->outline.count; i++)
        if (!ARRAY_PUSH(lines->feature_ends,
                        (Point){section_point(section, section->outline.items[i / 2].ends[i % 2])}))
            return false;
    return true;
}

static bool collect_open(EdgeLines *lines, const Scene *whole, const Section *section, Pool *pool)
{
    if (lines->open_version != whole->version && !scene_measure(whole, pool, &(Measures){0}, &lines->open))
        return false;
    lines->open_version = whole->version;
    for (size_t i = 0; i < lines->open.count; i++)
        if (!add_edge((Collecting){&lines->open_ends, section}, &IDENTITY, lines->open.items[i]))
            return false;
    return true;
}

bool edge_lines_collect(EdgeLines *lines, const Frame *frame, const Scene *whole, const Section *section,
                        Pool *pool)
{
    lines->feature_ends.count = lines->open_ends.count = 0;
    return (!frame->plan.has_feature_edges || collect_features(lines, frame, whole, section, pool)) &&
           (!frame->plan.has_open_edges || collect_open(lines, whole, section, pool));
}

bool edge_lines_draw(EdgeLines *lines, const Frame *frame, const Target *target, Pool *pool)
{
    double scale = picture_scale(&frame->view);
    double lift = view_pixel_size(&frame->view, ROW_Y);
    /* A line is no thinner than a pixel, so in a small picture it is fainter instead. */
    LineStyle features = {MAX(1.1 * scale, 1), lift,
                          pixel_pack((Double3){0.07, 0.08, 0.1}, CLAMP(1.3 * scale, 0.4, 0.85)),
                          .is_hidden_by_depth = true};
    LineStyle open = {MAX(3 * scale, 2), 2 * lift, pixel_pack((Double3){1, 0, 0}, 1),
                      .is_hidden_by_depth = true};
    return (lines->feature_ends.count == 0 ||
            lines_blend(&lines->words, frame, &lines->feature_ends, &features, target, pool)) &&
           (lines->open_ends.count == 0 ||
            lines_blend(&lines->words, frame, &lines->open_ends, &open, target, pool));
}

void edge_lines_free(EdgeLines *lines)
{
    features_free(&lines->features);
    ARRAY_FREE(lines->open);
    ARRAY_FREE(lines->feature_ends);
    ARRAY_FREE(lines->open_ends);
    ARRAY_FREE(lines->words);
}
