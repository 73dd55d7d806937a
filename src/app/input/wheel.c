#include "app/input/wheel.h"
#include "render/inspect/pick.h"

/* In radii of the model. Steps that shrink with the distance would never reach a wall, so from this near the
 * next one goes through it. */
static const double AT_WALL = 0.01;
static const double NARROWEST_VIEW = 1e-6;
static const double WIDEST_VIEW = 30;

/* The fraction of the picture that zooming in leaves to the model, if it had as much. */
static const double LEAST_COVER = 0.04;

void zoom_about(Shot *shot, Double3 point, double factor)
{
    Camera *camera = &shot->camera;
    double radii = camera_distance(camera) * camera_spread(camera, 1, 1).y * shot->scene->placement.scale /
                   scene_radius(shot->scene);
    if (factor > 1 ? radii / factor > NARROWEST_VIEW : radii / factor < WIDEST_VIEW)
        camera_approach(camera, point, factor);
}

enum { GLANCE_SIDE = 96 };

/* The shot, squeezed into a small square picture. */
static Shot glance_at(const Shot *shot, int width, int height)
{
    Shot small = *shot;
    small.camera = camera_squeezed(&shot->camera, shot->scene, width, height);
    small.settings.unlit = true;
    small.settings.skybox = false;
    small.settings.samples = 1;
    small.settings.no_background = true;
    small.settings.grid = false;
    return small;
}

static double cover_of(Renderer *renderer, const Shot *shot, int width, int height)
{
    uint32_t pixels[GLANCE_SIDE * GLANCE_SIDE] = {0};
    Shot small = glance_at(shot, width, height);
    renderer_draw(renderer, &small, &(Image){pixels, GLANCE_SIDE, GLANCE_SIDE, GLANCE_SIDE}, (Progress){0});
    double cover = 0;
    for (size_t i = 0; i < COUNT_OF(pixels); i++)
        cover += pixels[i] != 0;
    return cover / (GLANCE_SIDE * GLANCE_SIDE);
}

/* False, and no move, if nothing lies beyond. */
static bool pass_wall(Renderer *renderer, Shot *shot, int width, int height, Double3 wall)
{
    double radius = scene_radius(shot->scene) / shot->scene->placement.scale;
    Double3 offset = double3_sub(wall, shot->camera.eye);
    if (shot->camera.orthographic || double3_length(offset) > AT_WALL * radius)
        return false;
    Shot beyond = *shot;
    beyond.camera.eye = double3_step(wall, double3_unit(offset), AT_WALL * radius / 10);
    beyond.camera.target = double3_step(beyond.camera.eye, camera_axes(&shot->camera).forward, radius / 4);
    if (cover_of(renderer, &beyond, width, height) == 0)
        return false;
    *shot = beyond;
    return true;
}

void wheel_zoom(Renderer *renderer, Shot *shot, int width, int height, int x, int y, double factor)
{
    Hit hit;
    if (pick(renderer, shot, width, height, x, y, 0, &hit)) {
        if (factor < 1 || !pass_wall(renderer, shot, width, height, hit.point))
            zoom_about(shot, hit.point, factor);
        return;
    }
    Shot moved = *shot;
    Double3 aside =
        camera_offset_across(&shot->camera, width, height, x + 0.5 - width / 2.0, y + 0.5 - height / 2.0);
    zoom_about(&moved, double3_add(shot->camera.target, aside), factor);

    /* Beside the model, zooming in would push it out of the picture. Its nearest point then stays put. */
    Shot small = glance_at(shot, width, height);
    if (factor > 1 &&
        cover_of(renderer, &moved, width, height) <
            MIN(cover_of(renderer, shot, width, height), LEAST_COVER) &&
        pick(renderer, &small, GLANCE_SIDE, GLANCE_SIDE, x * GLANCE_SIDE / width, y * GLANCE_SIDE / height,
             2 * GLANCE_SIDE, &hit))
        zoom_about(shot, hit.point, factor);
    else
        *shot = moved;
}
