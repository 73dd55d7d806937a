#include "render/passes/ground_shadow.h"

#include "camera/framing.h"

enum { TEXELS = GROUND_SIDE * GROUND_SIDE };

/* What is at a height h hides the sky from a patch about h wide. So the model is taken in layers, each from
 * the floor up to a `height`, and each layer's outline is blurred by about that much. Lengths are in the
 * model's radii. */
static const struct {
    double height, blur;
    float weight;
} LAYERS[] = {{0.03, 0.02, 0.22f}, {0.15, 0.05, 0.22f}, {0.5, 0.11, 0.18f}, {INFINITY, 0.2, 0.2f}};
static const double MARGIN = 0.5;

/* The mean of 2 `reach` + 1 texels along each row, written as a column: so that the next call goes the other
 * way. */
static void blur_and_transpose(const float *from, float *to, int reach)
{
    for (int y = 0; y < GROUND_SIDE; y++, from += GROUND_SIDE) {
        float sum = 0;
        for (int x = -reach; x < GROUND_SIDE; x++) {
            sum += (x + reach < GROUND_SIDE ? from[x + reach] : 0) - (x > reach ? from[x - reach - 1] : 0);
            if (x >= 0)
                to[x * GROUND_SIDE + y] = sum / (float)(2 * reach + 1);
        }
    }
}

/* Three box filters in a row are nearly a Gaussian. */
static void add_layer(GroundShadow *shadow, const float *heights, float height, int reach, float weight,
                      float *work)
{
    for (int i = 0; i < TEXELS; i++)
        work[i] = heights[i] < INFINITY ? weight * CLAMP(2 - 2 * heights[i] / height, 0, 1) : 0;
    for (int round = 0; round < 3; round++) {
        blur_and_transpose(work, work + TEXELS, reach);
        blur_and_transpose(work + TEXELS, work, reach);
    }
    for (int i = 0; i < TEXELS; i++)
        shadow->darkness[i] += work[i];
}

static bool draw_shadow(GroundShadow *shadow, DepthPass *pass, const Scene *scene, const Settings *settings,
                        float *memory)
{
    Double3 size = box_size(scene->rest_bounds);
    double radius = box_radius(scene->rest_bounds);
    Double3 front = front_direction(settings->up);
    double half_side =
        MAX(fabs(double3_dot(size, front)), fabs(double3_dot(size, double3_cross(front, shadow->up)))) / 2 +
        MARGIN * radius;
    Camera from_below = {
        .eye = placement_to_file(&scene->placement, double3_step(shadow->foot, shadow->up, -radius)),
        .target = placement_to_file(&scene->placement, shadow->foot),
        .up = front,
        .plane = optional_of((Double3){radius, 2 * half_side, 2 * half_side}),
        .zoom = 1,
        .orthographic = true};
    Plan plan = plan_for(scene, settings, FOR_SHADOW, GROUND_SIDE, GROUND_SIDE);
    plan.solid_alpha = 0.1f; /* glass stands on the floor too */
    float *heights = memory;
    if (!depth_pass_draw(pass, scene, &from_below, settings, &plan, heights, &shadow->map))
        return false;
    float floor_depth = (float)projection_rows(&pass->frame.view.projection, shadow->foot).z;
    for (int i = 0; i < TEXELS; i++)
        heights[i] = -heights[i] - floor_depth;

    memset(shadow->darkness, 0, sizeof shadow->darkness);
    for (size_t i = 0; i < COUNT_OF(LAYERS); i++)
        add_layer(shadow, heights, (float)(2 * LAYERS[i].height * radius),
                  (int)lround(LAYERS[i].blur * radius * GROUND_SIDE / (2 * half_side)), LAYERS[i].weight,
                  memory + TEXELS);
    /* It must come to nothing at the map's edge. */
    for (int i = 0; i < TEXELS; i++) {
        int inside = MIN(MIN(i % GROUND_SIDE, GROUND_SIDE - 1 - i % GROUND_SIDE),
                         MIN(i / GROUND_SIDE, GROUND_SIDE - 1 - i / GROUND_SIDE));
        shadow->darkness[i] = MAX(shadow->darkness[i], 0) * MIN((float)inside / 12, 1);
    }
    shadow->map.values = shadow->darkness;
    return true;
}

bool ground_shadow_update(GroundShadow *shadow, DepthPass *pass, const Scene *scene, const Settings *settings)
{
    uint64_t key = depth_pass_key(scene, settings) << 3 | settings->up;
    if (shadow->key == key)
        return true;
    shadow->up = axis_direction(settings->up);
    shadow->foot = scene_foot(scene, shadow->up);
    float *memory = memory_new(3 * (size_t)TEXELS, sizeof *memory);
    shadow->key = memory && draw_shadow(shadow, pass, scene, settings, memory) ? key : 0;
    free(memory);
    return shadow->key != 0;
}
