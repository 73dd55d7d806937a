/* The built-in environment: a dome that is lighter above, and soft boxes where the rig has its lights. */
#include "image/environment.h"

#include <cglm/struct/vec3.h>

typedef struct SoftBox {
    Float3 direction, light;
    float width, height; /* as tangents of half its angles */
} SoftBox;

static const SoftBox BOXES[] = {
    {{{-0.50f, 0.58f, 0.64f}}, {{2.6f, 2.5f, 2.35f}}, 0.42f, 0.32f},
    {{{0.86f, 0.05f, 0.50f}}, {{1.1f, 1.17f, 1.3f}}, 0.16f, 0.60f},
    {{{0.35f, 0.60f, -0.72f}}, {{1.7f, 1.7f, 1.8f}}, 0.55f, 0.18f},
    {{{-0.90f, 0.10f, -0.42f}}, {{0.8f, 0.78f, 0.75f}}, 0.14f, 0.50f},
};

static Float3 light_from(Float3 direction)
{
    float dome = 0.10f + 0.17f * glm_smoothstep(-0.25f, 0.1f, direction.y) +
                 0.12f * glm_smoothstep(0.1f, 0.9f, direction.y) + 0.07f * direction.z * fabsf(direction.z);
    Float3 light = {{0.98f * dome, dome, 1.04f * dome}};
    for (const SoftBox *box = BOXES; box < BOXES + COUNT_OF(BOXES); box++) {
        Float3 toward = glms_vec3_normalize(box->direction);
        float facing = glms_vec3_dot(direction, toward);
        if (facing < 0.6f)
            continue;
        Float3 side = glms_vec3_normalize((Float3){{toward.z, 0, -toward.x}});
        float across = fabsf(glms_vec3_dot(direction, side)) / facing - box->width;
        float up = fabsf(glms_vec3_dot(direction, glms_vec3_cross(toward, side))) / facing - box->height;
        light =
            glms_vec3_add(light, glms_vec3_scale(box->light, (1 - glm_smoothstep(-0.06f, 0.06f, across)) *
                                                                 (1 - glm_smoothstep(-0.06f, 0.06f, up))));
    }
    return light;
}

bool environment_studio(Environment *environment, Pool *pool)
{
    enum { WIDTH = 256, HEIGHT = 128 };
    Panorama sky = {memory_new(WIDTH * HEIGHT, sizeof(Rgbe)), WIDTH, HEIGHT};
    for (int i = 0; sky.texels && i < WIDTH * HEIGHT; i++)
        sky.texels[i] =
            rgbe_pack(light_from(panorama_direction((i % WIDTH + 0.5) / WIDTH, (i / WIDTH + 0.5) / HEIGHT)));
    return sky.texels && environment_create(environment, sky, pool);
}
