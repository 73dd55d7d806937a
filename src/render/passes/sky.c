#include "render/passes/sky.h"

#include "shaders_cpu/common/pack.h"
#include "shaders_cpu/pbr/ibl.h"
#include "shaders_cpu/pbr/tone.h"

enum { ROW_BATCH = 8 };

typedef struct SkyJob {
    const Frame *frame;
    const Image *image;
} SkyJob;

/* From -1/2 to 1/2. A polynomial, which tests/fits.py reproduces, gives the first eighth of the circle, and
 * symmetry gives the rest. */
static Floats atan2_in_turns(Floats y, Floats x)
{
    Floats t = floats_min(floats_abs(x), floats_abs(y)) / (floats_max(floats_abs(x), floats_abs(y)) + 1e-30f);
    Floats s = t * t;
    Floats turns =
        t * (0.99988319f + s * (-0.33059637f + s * (0.18143708f + s * (-0.08715034f + s * 0.02185503f)))) *
        (float)(0.5 / M_PI);
    turns = floats_select(floats_less(floats_abs(x), floats_abs(y)), 0.25f - turns, turns);
    turns = floats_select(floats_less(x, floats(0)), 0.5f - turns, turns);
    return floats_select(floats_less(y, floats(0)), -turns, turns);
}

/* Adds `weight` times an Rgbe texel. Moving the exponent byte e into a float's exponent gives 2^(e - 127),
 * where RGBE means 2^(e - 136). */
INLINE Vec3s add_rgbe(Vec3s sum, Ints texel, Floats weight)
{
    Floats scale = floats_of_bits((Uints)texel >> 24 << 23) * (weight * 0x1p-9f);
    return vec3s_step(
        sum, (Vec3s){to_floats(texel >> 16 & 255), to_floats(texel >> 8 & 255), to_floats(texel & 255)},
        scale);
}

static Vec3s sample_sky(const Panorama *sky, Vec3s direction)
{
    Floats x = floats_clamp((0.5f + atan2_in_turns(direction.z, direction.x)) * (float)sky->width + 0.5f, 0,
                            (float)sky->width + 0.5f);
    Floats y = floats_clamp(
        2 * atan2_in_turns(floats_sqrt(direction.x * direction.x + direction.z * direction.z), direction.y) *
                (float)sky->height -
            0.5f,
        0, (float)sky->height - 1);
    Floats across = x - to_floats(to_ints(x));
    Floats down = y - to_floats(to_ints(y));
    Vec3s sum = vec3s_grey(0);
    for (int i = 0; i < 4; i++) {
        Ints column = to_ints(x) + (i % 2 - 1);
        column = ints_select(ints_less(column, ints(0)), ints(sky->width - 1),
                             ints_select(ints_less(column, ints(sky->width)), column, ints(0)));
        Ints texels = ints_gather(sky->texels,
                                  ints_min(to_ints(y) + i / 2, ints(sky->height - 1)) * sky->width + column);
        sum = add_rgbe(sum, texels, (i % 2 ? across : 1 - across) * (i / 2 ? down : 1 - down));
    }
    return sum;
}

static void draw_rows(void *context, size_t first, size_t end, UNUSED int worker)
{
    const SkyJob *job = context;
    const Frame *frame = job->frame;
    const Lighting *lighting = &frame->lighting;
    /* Parallel rays would all show one point, so they spread as if the model's radius were a unit away. */
    float spread = frame->view.perspective ? 1 : (float)(0.3 / scene_radius(frame->scene));
    for (int y = (int)first; y < (int)end; y++) {
        Vec3s row = vec3s_step(vec3s_all(frame->ray_centre), vec3s_all(frame->ray_down),
                               floats(((float)y - (float)frame->view.centre_y / SUBPIXELS) * spread));
        for (int x = 0; x < job->image->width; x += LANES) {
            Vec3s ray = vec3s_step(row, vec3s_all(frame->ray_across),
                                   (to_floats(lane_numbers() + x) - (float)frame->view.centre_x / SUBPIXELS) *
                                       spread);
            Vec3s light = lighting->environment ? sample_sky(&lighting->environment->sky,
                                                             vec3s_turn(lighting->environment_axes, ray))
                                                : vec3s_all(lighting->ambient);
            Ints pixels = pack_opaque(srgb_from_linear(tone_map(lighting, light)));
            memcpy(image_row(job->image, y) + x, &pixels,
                   sizeof(uint32_t) * (size_t)MIN(job->image->width - x, LANES));
        }
    }
}

void LANES_NAME(sky_draw)(const Frame *frame, const Image *image, Pool *pool)
{
    pool_run(pool, (size_t)image->height, ROW_BATCH, draw_rows, &(SkyJob){frame, image});
}
