#include "document/workload.h"

enum { MOST_LAYERS = 10000, LARGE_MODEL = 1000000, SURVEYED_TRIANGLES = 4096 };

/* Under --confine. Each is a few seconds of one core. */
static const double MOST_SAMPLES = 4096.0 * 4096 * 4;
static const double MOST_PRIMITIVES = 300e6; /* times the passes that draw them */
static const double MOST_FRAGMENTS = 1e9;    /* samples of a triangle that are shaded */

/* In shaded fragments: one that is only tested for depth, one in physical light, and the textbook renderer.
 */
static const double DEPTH_ONLY_COST = 1.0 / 16;
static const double GLASS_COST = 2; /* it may have to be sorted */
static const double PBR_COST = 3;
static const double SCANLINE_COST = 10;

/* A convex body's surface is at most its box's, so this is about how often a ray through the model meets
 * a pair of surfaces. The area is estimated from one triangle in each of many equal runs, which reads memory
 * in order. The golden ratio says which, so that no pattern in the model can match. */
static double mean_layers(const Scene *scene)
{
    double places = (double)scene->cluster_draws.count * CLUSTER_TRIANGLES;
    /* To be over the limit takes thousands of large triangles, so one in 256 finds them. */
    double count = floor(MIN(places / 256, 16.0 * SURVEYED_TRIANGLES));
    double area = 0;
    for (int i = 0; i < count; i++) {
        uint32_t triangle = (uint32_t)((i + (uint32_t)i * 0x9e3779b9u * 0x1p-32) * (places / count));
        const Draw *draw = scene_draw(scene, triangle);
        if (draw_triangle_of(draw, triangle) >= draw->geometry->triangle_count)
            continue;
        Double3 cross = triangle_cross(scene_corner(scene, triangle, 0), scene_corner(scene, triangle, 1),
                                       scene_corner(scene, triangle, 2));
        area += double3_length(cross) / 2 * places / count;
    }
    Double3 size = box_size(scene->bounds);
    return area > 0 ? area / (2 * (size.x * size.y + size.y * size.z + size.z * size.x)) : 0;
}

bool workload_check_depth(const Scene *scene, Error *error)
{
    double layers = scene->triangle_count > LARGE_MODEL ? mean_layers(scene) : 0;
    return !(layers > MOST_LAYERS) ||
           FAIL(error, "its surfaces lie about %.0f layers deep, which is over the limit of 10,000", layers);
}

bool workload_check_size(int width, int height, int samples, Error *error)
{
    return (double)width * height * samples <= MOST_SAMPLES ||
           FAIL(error,
                "a picture of %dx%d with %d samples is over --confine's limit for scenes, which is 4096x4096 "
                "with 4",
                width, height, samples);
}

/* The pixels of the picture that the points' bounding rectangle holds; of a line, those along it. With some
 * points behind the eye, that may be all of it. */
static double pixels_spanned(const View *view, const Double3 *points, int count, int width, int height)
{
    double low[2] = {INFINITY, INFINITY};
    double high[2] = {-INFINITY, -INFINITY};
    int behind = 0;
    for (int i = 0; i < count; i++) {
        Double3 at = view_project(view, points[i]);
        behind += !(at.z >= view->near);
        for (int axis = 0; axis < 2; axis++) {
            low[axis] = MIN(low[axis], axis ? at.y : at.x);
            high[axis] = MAX(high[axis], axis ? at.y : at.x);
        }
    }
    double across = behind > 0 ? width : CLAMP(high[0], 0, width) - CLAMP(low[0], 0, width);
    double down = behind > 0 ? height : CLAMP(high[1], 0, height) - CLAMP(low[1], 0, height);
    if (behind == count)
        return 0;
    return count == 2 ? across + down : across * down / 2;
}

static bool hides_what_is_behind(const Scene *scene, uint32_t number)
{
    const Palette *palette = &scene->asset->palette;
    const Material *material = &palette->materials.items[number];
    uint32_t map = material->maps[MAP_COLOR];
    bool has_clear_texels =
        map != NO_INDEX && palette->textures.items[palette->maps.items[map].texture].layer != LAYER_OPAQUE;
    return material->physical.transmission == 0 &&
           (material->alpha_mode == ALPHA_OPAQUE ||
            (material->opacity >= 1 && !has_clear_texels &&
             !(scene->has_vertex_alpha && material->alpha_mode != ALPHA_AS_FOUND)));
}

/* Pixels that are covered, each as often as it is. */
typedef struct Coverage {
    double opaque, see_through;
} Coverage;

/* For a scene with millions of triangles, one of each so many stands for the rest. */
static Coverage coverage_of(const Shot *shot, int width, int height)
{
    const Scene *scene = shot->scene;
    View view = view_create(&shot->camera, scene, width, height);
    bool has_clear_texture = shot->settings.texture && shot->settings.texture->layer != LAYER_OPAQUE;
    uint32_t stride = (uint32_t)(scene->triangle_count / (1024 * SURVEYED_TRIANGLES)) | 1;
    Coverage coverage = {0};
    for (uint32_t triangle = 0; triangle < scene->cluster_draws.count * CLUSTER_TRIANGLES;
         triangle += stride) {
        const Draw *draw = scene_draw(scene, triangle);
        if (draw_triangle_of(draw, triangle) >= draw->geometry->triangle_count)
            continue;
        Double3 corners[3];
        for (int i = 0; i < 3; i++)
            corners[i] = scene_corner(scene, triangle, i);
        bool is_opaque = !has_clear_texture && hides_what_is_behind(scene, scene_material(scene, triangle));
        *(is_opaque ? &coverage.opaque : &coverage.see_through) +=
            stride * pixels_spanned(&view, corners, 3, width, height);
    }
    for (const Draw *draw = scene->draws.items; draw < scene->draws.items + scene->draws.count; draw++) {
        for (size_t end = 0; end < draw->geometry->line_ends.count; end += 2) {
            const Point *line = &draw->geometry->line_ends.items[end];
            Double3 ends[2] = {transform_point(&draw->transform, double3_of(line[0].position)),
                               transform_point(&draw->transform, double3_of(line[1].position))};
            coverage.see_through += pixels_spanned(&view, ends, 2, width, height);
        }
    }
    return coverage;
}

static double slowness_of(const Settings *settings)
{
    return settings->renderer == RENDERER_SCANLINE ? SCANLINE_COST : 1;
}

static int shadow_maps_of(const Shot *shot)
{
    const Settings *settings = &shot->settings;
    return settings->shadows ? settings_light_count(settings, shot->scene) + (settings->environment != NULL)
                             : 0;
}

bool workload_check_count(const Shot *shot, Error *error)
{
    enum { LINE_COST = 8 };
    const Scene *scene = shot->scene;
    const Settings *settings = &shot->settings;
    double passes = slowness_of(settings) * MAX(settings->samples / 2, 1) + settings->ambient_occlusion +
                    shadow_maps_of(shot);
    size_t primitives = scene->triangle_count + LINE_COST * scene->line_count + scene->point_count +
                        CLUSTER_TRIANGLES * scene->draws.count;
    return (double)primitives * passes <= MOST_PRIMITIVES ||
           FAIL(error,
                "its %zu triangles, lines and points are over --confine's limit for this picture, which is "
                "about %.0f million triangles",
                scene->triangle_count + scene->line_count + scene->point_count,
                MOST_PRIMITIVES / passes / 1e6);
}

bool workload_check_layers(const Shot *shot, int width, int height, Error *error)
{
    enum { SHADOW_MAP_TEXELS = 1024 * 1024 };
    const Settings *settings = &shot->settings;
    Coverage coverage = coverage_of(shot, width, height);
    double shading = settings->shading == SHADING_PBR ? PBR_COST : 1;
    double opaque_cost = settings->renderer == RENDERER_SCANLINE ? shading : DEPTH_ONLY_COST;
    double fragments = slowness_of(settings) * settings->samples *
                       (coverage.see_through * shading * GLASS_COST + coverage.opaque * opaque_cost);
    if (settings->shadows)
        fragments += shadow_maps_of(shot) * mean_layers(shot->scene) * SHADOW_MAP_TEXELS * DEPTH_ONLY_COST;
    return fragments <= MOST_FRAGMENTS ||
           FAIL(error, "its layers of %s are %.1f times --confine's limit for this picture",
                coverage.see_through > coverage.opaque * DEPTH_ONLY_COST ? "glass" : "surfaces",
                fragments / MOST_FRAGMENTS);
}
