#include "image/environment.h"

#include "lanes/vec3s.h"

#include <cglm/struct/vec3.h>

Rgbe rgbe_pack(Float3 radiance)
{
    int exponent;
    float largest = glms_vec3_max(radiance);
    if (!(largest > 1e-18f))
        return 0;
    frexpf(largest * (256.0f / 255.5f), &exponent);
    Rgbe texel = (Rgbe)(exponent + 128);
    for (int i = 0; i < 3; i++)
        texel = texel << 8 | MIN((uint32_t)(ldexpf(radiance.raw[i], 8 - exponent) + 0.5f), 255);
    return texel;
}

Float3 rgbe_unpack(Rgbe texel)
{
    float scale;
    memcpy(&scale, &(uint32_t){texel >> 24 << 23}, sizeof scale);
    scale *= 0x1p-9f;
    return (Float3){{(float)(texel >> 16 & 255) * scale, (float)(texel >> 8 & 255) * scale,
                     (float)(texel & 255) * scale}};
}

/* Rounded to nearest. */
static uint16_t bfloat16_of(float value)
{
    return (uint16_t)((bits_of(floats(value))[0] + 0x8000) >> 16);
}

static float float_of_bfloat16(uint16_t bits)
{
    return floats_of_bits((Uints)ints(bits) << 16)[0];
}

static Radiance *level_texels(const Environment *environment, int level)
{
    return environment->texels + (size_t)environment->levels[level].origin / sizeof(Radiance);
}

Float3 panorama_direction(double across, double down)
{
    double around = 2 * M_PI * (across - 0.5);
    return float3_of(
        (Double3){sin(M_PI * down) * cos(around), cos(M_PI * down), sin(M_PI * down) * sin(around)});
}

/* The panorama in large cells, as so many distant lights, row by row. */
enum { LIGHT_COLUMNS = 128, LIGHT_ROWS = LIGHT_COLUMNS / 2, LIGHTS = LIGHT_COLUMNS * LIGHT_ROWS };

typedef struct DistantLights {
    int columns, rows;
    float direction[3][LIGHTS], radiance[3][LIGHTS];
    float solid_angles[LIGHT_ROWS];
} DistantLights;

typedef struct Preparing {
    Environment *environment;
    DistantLights *lights;
    int level;
} Preparing;

/* A cell is the mean of all its texels, so that a small sun keeps its strength. */
static void gather_lights(void *context, size_t first, size_t end, UNUSED int worker)
{
    const Preparing *job = context;
    const Panorama *sky = &job->environment->sky;
    DistantLights *lights = job->lights;
    for (int cell = (int)first; cell < (int)end; cell++) {
        int left = cell % LIGHT_COLUMNS * sky->width / LIGHT_COLUMNS;
        int top = cell / LIGHT_COLUMNS * sky->height / LIGHT_ROWS;
        int right = MAX((cell % LIGHT_COLUMNS + 1) * sky->width / LIGHT_COLUMNS, left + 1);
        int bottom = MAX((cell / LIGHT_COLUMNS + 1) * sky->height / LIGHT_ROWS, top + 1);
        Float3 sum = {{0}};
        for (int y = top; y < bottom; y++)
            for (int x = left; x < right; x++)
                sum =
                    glms_vec3_add(sum, rgbe_unpack(sky->texels[(size_t)y * (size_t)sky->width + (size_t)x]));
        for (int i = 0; i < 3; i++)
            lights->radiance[i][cell] = sum.raw[i] / (float)((right - left) * (bottom - top));
    }
}

static void place_lights(DistantLights *lights)
{
    for (int cell = 0; cell < lights->columns * lights->rows; cell++) {
        Float3 direction = panorama_direction((cell % lights->columns + 0.5) / lights->columns,
                                              (cell / lights->columns + 0.5) / lights->rows);
        for (int i = 0; i < 3; i++)
            lights->direction[i][cell] = direction.raw[i];
    }
    for (int row = 0; row < lights->rows; row++)
        lights->solid_angles[row] =
            (float)(2 * M_PI / lights->columns *
                    (cos(M_PI * row / lights->rows) - cos(M_PI * (row + 1) / lights->rows)));
}

static void halve_lights(DistantLights *lights)
{
    int columns = lights->columns;
    lights->columns /= 2;
    lights->rows /= 2;
    for (int cell = 0; cell < lights->columns * lights->rows; cell++) {
        int row = cell / lights->columns * 2;
        int from = row * columns + cell % lights->columns * 2;
        const float *angles = lights->solid_angles + row;
        for (int i = 0; i < 3; i++) {
            float *radiance = lights->radiance[i];
            radiance[cell] = ((radiance[from] + radiance[from + 1]) * angles[0] +
                              (radiance[from + columns] + radiance[from + columns + 1]) * angles[1]) /
                             (2 * (angles[0] + angles[1]));
        }
    }
    place_lights(lights);
}

static Float3 octahedral_decode(int texel, int side)
{
    float u = 2.0f * (float)(texel % side) / (float)(side - 1) - 1;
    float v = 2.0f * (float)(texel / side) / (float)(side - 1) - 1;
    float z = 1 - fabsf(u) - fabsf(v);
    return glms_vec3_normalize((Float3){{u - copysignf(MAX(-z, 0), u), v - copysignf(MAX(-z, 0), v), z}});
}

static Float3 sample_panorama(const Panorama *sky, Float3 direction)
{
    float x = (float)((0.5 + atan2((double)direction.z, (double)direction.x) / (2 * M_PI)) * sky->width +
                      sky->width - 0.5);
    float y =
        (float)CLAMP(acos((double)CLAMP(direction.y, -1, 1)) / M_PI * sky->height - 0.5, 0, sky->height - 1);
    Float3 rows[2];
    for (int i = 0; i < 2; i++) {
        const Rgbe *row = sky->texels + (size_t)MIN((int)y + i, sky->height - 1) * (size_t)sky->width;
        rows[i] = glms_vec3_lerp(rgbe_unpack(row[(int)x % sky->width]),
                                 rgbe_unpack(row[((int)x + 1) % sky->width]), x - floorf(x));
    }
    return glms_vec3_lerp(rows[0], rows[1], y - floorf(y));
}

/* Seen straight on, so that N = V = `direction`, a light at L has the weight D(H) N.L, where D is GGX. With H
 * half way between N and L, (N.H)^2 = (1 + N.L) / 2. Rows that are over 12 alpha away count for nothing. */
static Float3 prefilter_ggx(const DistantLights *lights, Float3 direction, float alpha)
{
    double down = acos((double)CLAMP(direction.y, -1, 1));
    int first = (int)MAX((down - 12 * alpha) / M_PI * lights->rows, 0);
    int last = (int)MIN((down + 12 * alpha) / M_PI * lights->rows, lights->rows - 1);
    Vec3s sum = vec3s_grey(0);
    Floats total = floats(0);
    for (int row = first; row <= last; row++) {
        for (int at = row * lights->columns; at < (row + 1) * lights->columns; at += LANES) {
            Floats cosine = vec3s_dot(vec3s_all(direction), (Vec3s){floats_load(lights->direction[0] + at),
                                                                    floats_load(lights->direction[1] + at),
                                                                    floats_load(lights->direction[2] + at)});
            Floats root = (1 + cosine) * (0.5f * (alpha * alpha - 1)) + 1;
            Floats weight = floats_max(cosine, floats(0)) * lights->solid_angles[row] / (root * root);
            sum = vec3s_step(sum,
                             (Vec3s){floats_load(lights->radiance[0] + at),
                                     floats_load(lights->radiance[1] + at),
                                     floats_load(lights->radiance[2] + at)},
                             weight);
            total += weight;
        }
    }
    Float4 lanes = {0};
    for (int lane = 0; lane < LANES; lane++)
        lanes = (Float4){glms_vec3_add(lanes.xyz, (Float3){{sum.x[lane], sum.y[lane], sum.z[lane]}}),
                         lanes.w + total[lane]};
    return glms_vec3_divs(lanes.xyz, lanes.w);
}

static void fill_level(void *context, size_t first, size_t end, UNUSED int worker)
{
    const Preparing *job = context;
    int side = (int)job->environment->levels[job->level].width;
    float roughness = (float)job->level / (ENVIRONMENT_LEVELS - 1);
    for (size_t texel = first; texel < end; texel++) {
        Float3 direction = octahedral_decode((int)texel, side);
        Float3 light = job->level == 0 ? sample_panorama(&job->environment->sky, direction)
                                       : prefilter_ggx(job->lights, direction, roughness * roughness);
        level_texels(job->environment, job->level)[texel] =
            (Radiance){bfloat16_of(light.y), bfloat16_of(light.x), light.z};
    }
}

/* A blurred level's brightest texel is roughly where most light comes from. Mean shift then moves a cone from
 * there to the centre of the light within it. */
static void find_sun(Environment *environment, const DistantLights *lights)
{
    enum { BLURRED = 2, SHIFTS = 3 };
    int side = (int)environment->levels[BLURRED].width;
    float brightest = -1;
    for (int texel = 0; texel < side * side; texel++) {
        Radiance light = level_texels(environment, BLURRED)[texel];
        float own = float_of_bfloat16(light.red) + float_of_bfloat16(light.green) + light.blue;
        if (own > brightest)
            environment->sun_direction = octahedral_decode(texel, side);
        brightest = MAX(brightest, own);
    }
    for (int shift = 0; shift < SHIFTS; shift++) {
        Double3 centre = double3_scale(double3_of(environment->sun_direction), 1e-30);
        environment->sun_irradiance = glms_vec3_zero();
        for (int cell = 0; cell < LIGHTS; cell++) {
            Float3 direction = {
                {lights->direction[0][cell], lights->direction[1][cell], lights->direction[2][cell]}};
            if (glms_vec3_dot(direction, environment->sun_direction) < cosf(SUN_RADIUS))
                continue;
            Float3 light = glms_vec3_scale(
                (Float3){{lights->radiance[0][cell], lights->radiance[1][cell], lights->radiance[2][cell]}},
                lights->solid_angles[cell / LIGHT_COLUMNS]);
            environment->sun_irradiance = glms_vec3_add(environment->sun_irradiance, light);
            centre = double3_step(centre, double3_of(direction), glms_vec3_hadd(light));
        }
        environment->sun_direction = float3_of(double3_unit(centre));
    }
}

bool environment_create(Environment *environment, Panorama sky, Pool *pool)
{
    enum { BATCH = 128 };
    const uint32_t sides[ENVIRONMENT_LEVELS] = {(uint32_t)CLAMP(sky.width / 2, 64, 400), 57, 33, 21, 17, 17};
    *environment = (Environment){.sky = sky};
    uint32_t total = 0;
    for (int i = 0; i < ENVIRONMENT_LEVELS; total += sides[i] * sides[i], i++)
        environment->levels[i] =
            (TextureLevel){(float)sides[i], (float)sides[i], (int32_t)(sides[i] * sizeof(Radiance)),
                           (int32_t)(total * sizeof(Radiance))};
    environment->texels = memory_new(total + sides[ENVIRONMENT_LEVELS - 1], sizeof(Radiance));
    Preparing job = {environment, memory_new(2, sizeof(DistantLights)), 0};
    bool ok = job.lights && environment->texels;
    if (ok) {
        job.lights->columns = LIGHT_COLUMNS;
        job.lights->rows = LIGHT_ROWS;
        pool_run(pool, LIGHTS, BATCH, gather_lights, &job);
        place_lights(job.lights);
        job.lights[1] = job.lights[0]; /* which is about to be halved */
    }
    for (; ok && job.level < ENVIRONMENT_LEVELS; job.level++) {
        if (job.level == 2 || job.level == 4)
            halve_lights(job.lights);

        pool_run(pool, (size_t)sides[job.level] * sides[job.level], BATCH, fill_level, &job);
    }
    if (ok)
        find_sun(environment, &job.lights[1]);
    free(job.lights);
    return ok;
}

void environment_free(Environment *environment)
{
    free(environment->sky.texels);
    free(environment->texels);
    *environment = (Environment){0};
}
