#include "support/pictures.h"

#include "base/files/path.h"
#include "camera/framing.h"

#include <stdio.h>

Image picture_of(const Shot *shot, int width, int height, Pool *pool, Simd simd)
{
    Image image = {0};
    Error error;
    Renderer *renderer = renderer_create(pool, simd);
    MUST(renderer && image_resize(&image, width, height, &error) &&
         renderer_draw(renderer, shot, &image, (Progress){0}));
    renderer_destroy(renderer);
    return image;
}

Shot shot_for_peer(const Scene *scene, int width, int height)
{
    static const Light lights[] = {
        {{-2, 3, 4}, {0.7, 0.65, 0.6}}, {{4, 1, 1}, {0.3, 0.35, 0.5}}, {{0, 2, -4}, {0.5, 0.4, 0.3}}};
    CameraRequest request = camera_request_default();
    Shot shot = {scene, camera_frame(&request, scene, AXIS_Y, width, height), settings_default()};
    shot.settings.samples = 1;
    shot.settings.no_background = true;
    shot.settings.up = AXIS_Y;
    shot.settings.ambient = optional_of((Double3){0.22, 0.22, 0.22});
    shot.settings.material = (Optional){true, {0.8, 0.9, 0.5, 32}};
    for (; shot.settings.lights.count < 3; shot.settings.lights.count++) {
        Light light = lights[shot.settings.lights.count];
        light.position = double3_step(box_centre(scene->bounds), light.position, scene_radius(scene));
        shot.settings.lights.items[shot.settings.lights.count] = light;
    }
    return shot;
}

void shot_use_lights_alone(Shot *shot)
{
    shot->settings.shading = SHADING_PBR;
    shot->settings.tone_mapping = TONE_NONE;
    shot->settings.terms = TERM_DIFFUSE | TERM_SPECULAR;
}

static bool one_in(Random *random, uint32_t chances)
{
    return random_below(random, chances) == 0;
}

static void light_at_random(Random *random, Settings *settings)
{
    settings->shading = (Shading)random_below(random, 4);
    settings->lights.count = (int)random_below(random, MAX_LIGHTS + 1);
    for (int i = 0; i < settings->lights.count; i++) {
        settings->lights.items[i].position = random_triple(random, -4, 4);
        settings->lights.items[i].color = random_triple(random, 0, 0.6);
    }
    settings->lights_off = one_in(random, 3) ? random_below(random, 256) : 0;
    settings->ambient = optional_of(random_triple(random, 0, 0.4));
    settings->ambient.given = one_in(random, 2);
    settings->rig = (LightRig)one_in(random, 2);
    settings->tone_mapping = (ToneMapping)random_below(random, 3);
    settings->ambient_occlusion = one_in(random, 4);
    settings->shadows = settings->lights.count <= 2 && one_in(random, 5);
    settings->economy.coarse_maps = one_in(random, 2);
    settings->skybox = one_in(random, 12);
    settings->material = optional_of(random_triple(random, 0, 1));
    settings->material.value[3] = one_in(random, 8) ? 0 : random_between(random, 0.5, 80);
    settings->material.given = one_in(random, 2);
    settings->terms = one_in(random, 2) ? TERMS_ALL : random_below(random, 8);
    settings->tint = random_below(random, 8);
    settings->unlit = one_in(random, 6);
    settings->light_at = (LightAt)one_in(random, 3);
}

Shot shot_at_random(Random *random, const Scene *scene, const Texture *texture)
{
    Shot shot = {.scene = scene, .settings = settings_default()};
    Settings *settings = &shot.settings;
    light_at_random(random, settings);
    settings->color = optional_of(random_triple(random, 0, 1));
    settings->color.given = one_in(random, 6);
    settings->texture = one_in(random, 4) ? texture : NULL;
    settings->filter = (Filter)random_below(random, 6);
    settings->visibility = (VisibilityMethod)one_in(random, 3);
    settings->cull = (Cull)one_in(random, 3);
    settings->clip = (Clip)one_in(random, 5);
    settings->samples = one_in(random, 4) ? 4 << 2 * one_in(random, 6) : 1;
    settings->background = random_triple(random, 0, 1);
    settings->no_background = one_in(random, 2);
    settings->edges = one_in(random, 5);
    settings->grid = one_in(random, 6);
    settings->up = (Axis)random_below(random, 6);
    settings->interpolation = (Interpolation)one_in(random, 8);
    settings->section.is_on = one_in(random, 6);
    settings->section.axis = (Axis)random_below(random, 6);
    settings->show = one_in(random, 10) ? (Show)random_below(random, 7) : SHOW_COLOR;

    Camera *camera = &shot.camera;
    camera->eye = random_triple(random, -1, 1);
    camera->eye = double3_scale(camera->eye, one_in(random, 3) ? 1 : 5);
    camera->target = random_triple(random, -0.4, 0.4);
    camera->up = random_triple(random, -1, 1);
    camera->view_angle = random_between(random, 10, 110);
    camera->plane = optional_of(random_triple(random, 1, 2));
    camera->plane.given = one_in(random, 5);
    camera->zoom = one_in(random, 10) ? 300 : 1;
    camera->orthographic = one_in(random, 4);
    return shot;
}

static int channel_gap(uint32_t a, uint32_t b)
{
    int widest = 0;
    for (int shift = 0; shift < 32; shift += 8)
        widest = MAX(widest, abs((int)(a >> shift & 255) - (int)(b >> shift & 255)));
    return widest;
}

Difference picture_difference(const Image *a, const Image *b, int tolerance)
{
    Difference difference = {0};
    for (int y = 0; y < a->height; y++) {
        for (int x = 0; x < a->width; x++) {
            uint32_t in_a = image_row(a, y)[x];
            uint32_t in_b = image_row(b, y)[x];
            difference.covered += (in_a | in_b) >> 24 != 0;
            difference.beyond += channel_gap(in_a, in_b) > tolerance;
            difference.alone += (in_a >> 24 == 0) != (in_b >> 24 == 0);
            for (int shift = 0; shift < 32; shift += 8)
                difference.mean += abs((int)(in_a >> shift & 255) - (int)(in_b >> shift & 255)) /
                                   (4.0 * a->width * a->height);
        }
    }
    return difference;
}

void picture_write_difference(const Image *a, const Image *b, const char *name)
{
    Path path = path_format("%s.ppm", name);
    FILE *file = fopen(path.text, "wb");
    MUST(file);
    fprintf(file, "P6 %d %d 255\n", 3 * a->width, a->height);
    for (int y = 0; y < a->height; y++) {
        for (int x = 0; x < 3 * a->width; x++) {
            uint32_t in_a = image_row(a, y)[x % a->width];
            uint32_t in_b = image_row(b, y)[x % a->width];
            uint32_t shown[3] = {in_a, in_b, 0x10101u * (uint32_t)MIN(64 * channel_gap(in_a, in_b), 255)};
            for (int shift = 16; shift >= 0; shift -= 8)
                fputc((int)(shown[x / a->width] >> shift & 255), file);
        }
    }
    fclose(file);
    fprintf(stderr, "wrote %s\n", path.text);
}
