#include "render/inspect/show.h"

#include "render/textbook/fill.h"
#include "render/textbook/scanline.h"

enum { ROW_BATCH = 8 };

void barycentric_of(const Double3 corners[3], Double3 point, double weights[3])
{
    Double3 cross = triangle_cross(corners[0], corners[1], corners[2]);
    double whole = double3_dot(cross, cross);
    for (int i = 0; i < 3; i++)
        weights[i] =
            whole > 0
                ? double3_dot(cross, triangle_cross(point, corners[(i + 1) % 3], corners[(i + 2) % 3])) /
                      whole
                : 1.0 / 3;
}

/* A place on a triangle. */
typedef struct SurfacePoint {
    const DrawView *draw;
    uint32_t vertices[3];
    double weights[3];
    Double3 face_normal; /* toward the front */
    bool is_back;
} SurfacePoint;

static SurfacePoint spot_at(const Frame *frame, uint32_t triangle, int x, int y, float inverse_depth)
{
    SurfacePoint spot = {.draw = frame_draw(frame, triangle)};
    Double3 point = view_unproject(&frame->view, x, y, inverse_depth);
    Double3 corners[3];
    for (int i = 0; i < 3; i++) {
        spot.vertices[i] =
            geometry_vertex(spot.draw->geometry, draw_triangle_of(spot.draw->draw, triangle), i);
        corners[i] = transform_point(&spot.draw->draw->transform,
                                     double3_of(spot.draw->geometry->positions[spot.vertices[i]]));
    }
    barycentric_of(corners, point, spot.weights);
    spot.face_normal = double3_scale(triangle_cross(corners[0], corners[1], corners[2]), spot.draw->facing);
    spot.is_back = double3_dot(spot.face_normal, double3_step(double3_of(frame->view.eye), corners[0],
                                                              -(double)frame->view.perspective)) < 0;
    return spot;
}

static Double3 normal_of(const Frame *frame, const SurfacePoint *spot)
{
    Double3 sum = {0};
    for (int i = 0; i < 3; i++) {
        Double3 normal = double3_of(spot->draw->geometry->normals[spot->vertices[i]]);
        if (spot->draw->draw->is_moved) {
            const Float3 *columns = spot->draw->normal_matrix;
            normal = double3_unit(double3_step(double3_step(double3_scale(double3_of(columns[0]), normal.x),
                                                            double3_of(columns[1]), normal.y),
                                               double3_of(columns[2]), normal.z));
        }
        sum = double3_step(sum, normal, spot->weights[i]);
    }
    bool is_flat = frame->lighting.shading == SHADING_FLAT || spot->draw->geometry->is_faceted;
    return double3_scale(double3_unit(is_flat ? spot->face_normal : sum), spot->is_back ? -1 : 1);
}

Double3 normal_at(const Frame *frame, uint32_t triangle, int x, int y, float inverse_depth)
{
    SurfacePoint spot = spot_at(frame, triangle, x, y, inverse_depth);
    return normal_of(frame, &spot);
}

/* u is red and v green, and both repeat. */
static Double3 color_of_uv(const SurfacePoint *spot)
{
    Double3 uv = {0};
    for (int i = 0; spot->draw->geometry->uvs[0] && i < 3; i++) {
        Float2 own = spot->draw->geometry->uvs[0][spot->vertices[i]];
        uv = double3_step(uv, (Double3){own.x, own.y, 0}, spot->weights[i]);
    }
    return (Double3){uv.x - floor(uv.x), uv.y - floor(uv.y), 0};
}

/* Turning by the golden ratio keeps the hues of any few neighbours apart. */
static Double3 color_of_part(uint32_t node)
{
    double hue = 2 * M_PI * 0.618034 * node;
    double level = 0.66 - 0.08 * (node % 3);
    return (Double3){level + 0.33 * cos(hue), level + 0.33 * cos(hue - 2.1), level + 0.33 * cos(hue + 2.1)};
}

typedef struct Showing {
    Show show;
    const Frame *frame;
    const Target *target;
    double nearest, farthest;
    uint32_t *overdraw; /* for each pixel, how many triangles cover it */
} Showing;

static Double3 color_of_triangle(const Showing *job, uint32_t triangle, int x, int y, float inverse_depth)
{
    const Frame *frame = job->frame;
    SurfacePoint spot = spot_at(frame, triangle, x, y, inverse_depth);
    if (job->show == SHOW_UV)
        return color_of_uv(&spot);
    Double3 normal = normal_of(frame, &spot);
    if (job->show == SHOW_NORMALS)
        return double3_step((Double3){0.5, 0.5, 0.5}, normal, 0.5);
    /* A trace of light from the camera keeps the form. */
    double light = 0.55 + 0.45 * fabs(double3_dot(normal, frame->view.axes.forward));
    if (job->show == SHOW_SIDES)
        return double3_scale(spot.is_back ? (Double3){1, 0.15, 0.12} : (Double3){0.55, 0.68, 0.95}, light);
    uint32_t part = scene_part(frame->scene, triangle);
    return part == NO_INDEX ? double3_of(frame_surface(frame, triangle)->color) : color_of_part(part);
}

static void recolor_rows(void *context, size_t first, size_t end, UNUSED int worker)
{
    /* From one layer to eight and more. */
    static const uint32_t heat[] = {0xff1d3a8a, 0xff1f7fc4, 0xff25b39a, 0xff7fcf3f,
                                    0xffe8d831, 0xfff59a23, 0xffe5432b, 0xffffffff};
    const Showing *job = context;
    const Target *target = job->target;
    for (int y = (int)first; y < (int)end; y++) {
        for (int x = 0; x < target->image.width; x++) {
            size_t place = (size_t)y * (size_t)target->image.width + (size_t)x;
            uint32_t *pixel = image_row(&target->image, y) + x;
            uint32_t triangle = target->triangles[place];
            float inverse_depth = target->inverse_depth[place];
            if (job->show == SHOW_OVERDRAW) {
                *pixel =
                    job->overdraw[place] > 0 ? heat[MIN(job->overdraw[place], COUNT_OF(heat)) - 1] : *pixel;
            } else if (job->show == SHOW_DEPTH && inverse_depth != INFINITELY_FAR) {
                double grey = 1 - 0.9 * CLAMP((depth_in_file(job->frame, inverse_depth) - job->nearest) /
                                                  (job->farthest - job->nearest),
                                              0, 1);
                *pixel = pixel_pack((Double3){grey, grey, grey}, 1);
            } else if (triangle != NO_INDEX) {
                *pixel = pixel_pack(color_of_triangle(job, triangle, x, y, inverse_depth), 1);
            }
        }
    }
}

static void count_span(void *context, const Span *span)
{
    const Showing *job = context;
    for (int x = span->first; x < span->end; x++)
        job->overdraw[(size_t)span->y * (size_t)job->target->image.width + (size_t)x]++;
}

static void count_overdraw(Showing *job)
{
    const Frame *frame = job->frame;
    for (const Draw *draw = frame->scene->draws.items;
         draw < frame->scene->draws.items + frame->scene->draws.count; draw++) {
        for (uint32_t own = 0; own < draw->geometry->triangle_count; own++) {
            ScreenTriangle clipped_triangles[MAX_CLIPPED];
            int count = geometry_has_triangle(draw->geometry, own)
                            ? scanline_project(frame, draw->first_cluster * CLUSTER_TRIANGLES + own,
                                               clipped_triangles)
                            : 0;
            for (int i = 0; i < count; i++) {
                const ScreenPoint *c = clipped_triangles[i].corner;
                scanline_fill((ScreenValues[]){{c[0].x, c[0].y}, {c[1].x, c[1].y}, {c[2].x, c[2].y}},
                              job->target->image.width, job->target->image.height, count_span, job);
            }
        }
    }
}

bool show_instead(Show show, const Frame *frame, const Target *target, Indices *overdraw, Pool *pool)
{
    assert(target->inverse_depth && target->triangles);
    const Scene *scene = frame->scene;
    Showing job = {show, frame, target, INFINITY, 0};
    for (int corner = 0; corner < 8; corner++) {
        double depth = projection_rows(&frame->view.projection, box_corner(scene->bounds, corner)).z;
        depth = MAX(depth - (frame->view.perspective ? 0 : frame->view.near), 0) / scene->placement.scale;
        job.nearest = MIN(job.nearest, depth);
        job.farthest = MAX(job.farthest, depth);
    }
    job.farthest = MAX(job.farthest, job.nearest + 1e-3 * scene_radius(scene) / scene->placement.scale);
    if (show == SHOW_OVERDRAW) {
        overdraw->count = 0;
        if (!indices_pad(overdraw, (size_t)target->image.width * (size_t)target->image.height, 0))
            return false;
        job.overdraw = overdraw->items;
        count_overdraw(&job);
    }
    pool_run(pool, (size_t)target->image.height, ROW_BATCH, recolor_rows, &job);
    return true;
}
