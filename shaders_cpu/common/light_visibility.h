/* How much light reaches a point, from maps that were drawn before the frame.
 *
 * Ambient occlusion is read from the map that render/passes/gtao.c makes, by a joint bilateral upsample (Kopf
 * et al. 2007). Shadows are read from shadow maps (Williams 1978), with a normal offset and percentage-closer
 * filtering, or PCF (Reeves, Salesin and Cook 1987). */
#pragma once

#include "shaders_cpu/common/punctual.h"
#include "shaders_cpu/common/varyings.h"

/* The fraction of the ambient light, and of each light's own, that arrives. A light's fall-off is part of it.
 */
typedef struct LightVisibility {
    Floats ambient;
    Floats direct[MAX_LIGHTS];
} LightVisibility;

/* In texels of a depth map, with the depth as its camera sees it. `face` is 0 unless it is a cube map. */
typedef struct MapCoordinates {
    Floats x, y, depth;
    Ints face;
} MapCoordinates;

INLINE MapCoordinates map_coordinates(const DepthMap *map, Vec3s position)
{
    Vec3s offset = vec3s_sub(position, vec3s_all(map->anchor));
    Floats depth = vec3s_dot(vec3s_all(map->axis[2]), offset) + map->start[2];
    Floats shrink = map->perspective ? 1 / floats_max(depth, floats(1e-18f)) : floats(1);
    return (MapCoordinates){
        (vec3s_dot(vec3s_all(map->axis[0]), offset) + map->start[0]) * shrink + map->centre_x,
        (vec3s_dot(vec3s_all(map->axis[1]), offset) + map->start[1]) * shrink + map->centre_y, depth,
        ints(0)};
}

/* The coordinate that is largest in size chooses the face. On that face, the next coordinate in the order x,
 * y, z runs to the left, and the third one up. */
INLINE MapCoordinates cube_map_coordinates(const DepthMap *map, Vec3s position)
{
    Vec3s from_light = vec3s_sub(position, vec3s_all(map->anchor));
    Vec3s size = vec3s_abs(from_light);
    Mask along_x = floats_at_most(floats_max(size.y, size.z), size.x);
    Mask along_y = floats_at_most(size.z, size.y);
    Vec3s own = vec3s_select(along_x, from_light,
                             vec3s_select(along_y, (Vec3s){from_light.y, from_light.z, from_light.x},
                                          (Vec3s){from_light.z, from_light.x, from_light.y}));
    Floats depth = floats_abs(own.x);
    Ints face = ints_select(along_x, ints(0), ints_select(along_y, ints(2), ints(4))) +
                ints_select(floats_less(own.x, floats(0)), ints(1), ints(0));
    return (MapCoordinates){map->centre_x - own.y / (own.x * map->texel_size),
                            map->centre_y - own.z / (depth * map->texel_size), depth, face};
}

/* The 2 by 2 texels about a point: where the upper left one is, and the point's position among them. */
typedef struct Square {
    Offsets at;
    Floats across, down;
} Square;

/* A texel has `width` floats, 1 or 2. */
INLINE void place_square(const DepthMap *map, MapCoordinates where, int width, Square *square)
{
    Floats x = floats_clamp(where.x, 0, (float)map->width - 1.001f);
    Floats y = floats_clamp(where.y, 0, (float)map->height - 1.001f);
    offsets_set(&square->at, ((where.face * map->height + to_ints(y)) * map->width + to_ints(x)) * width);
    square->across = x - to_floats(to_ints(x));
    square->down = y - to_floats(to_ints(y));
}

/* Its upper row is 0, and its lower 1. A row has the left texel's floats and then the right one's. */
INLINE Rows square_row(const DepthMap *map, const Square *square, int width, ptrdiff_t row)
{
    return rows_load(map->values + row * map->width * width, &square->at);
}

/* The bilinear weight of a texel is reduced by how far its depth is from the point's, so that no darkness
 * spills over a silhouette. A point that is near none of the four, such as one on glass, is unoccluded. */
INLINE Floats upsample_occlusion(const DepthMap *map, Vec3s position)
{
    MapCoordinates where = map_coordinates(map, position);
    /* Pixels often lie exactly on a texel, where rounding errors would decide which four are read. */
    const float nudge = 0.03f;
    Square square;
    place_square(map, (MapCoordinates){where.x + nudge, where.y + nudge, .face = where.face}, 2, &square);
    Rows above = square_row(map, &square, 2, 0);
    Rows below = square_row(map, &square, 2, 1);
    /* A difference of inverse depths, times w, is one of depths over w; and a texel's size grows with w too.
     */
    Floats own = map->perspective ? 1 / floats_max(where.depth, floats(1e-18f)) : -where.depth;
    Floats per_gap = (map->perspective ? where.depth : floats(1)) * (0.4f / map->texel_size);
    const Floats texels[4][3] = {{above.x, above.y, (1 - square.across) * (1 - square.down)},
                                 {above.z, above.w, square.across * (1 - square.down)},
                                 {below.x, below.y, (1 - square.across) * square.down},
                                 {below.z, below.w, square.across * square.down}};
    Floats sum = floats(1e-5f);
    Floats total = sum;
    for (int i = 0; i < 4; i++) {
        Floats gap = (texels[i][1] - own) * per_gap;
        Floats weight = (texels[i][2] + 0.02f) / (1 + floats_min(gap * gap, floats(1e12f)));
        sum += weight * texels[i][0];
        total += weight;
    }
    return sum / total;
}

/* A point as a light sees it. A shadow map is too large for the cache, so its texels are asked for when the
 * point is placed, and compared later. */
typedef struct ShadowTest {
    Square square;
    Floats inverse_depth;
} ShadowTest;

/* Within one texel, a slanted surface rises above its own sample by up to the texel's diagonal times the sine
 * of the slant, and would shadow itself in stripes ("shadow acne"). So the point is first offset that far
 * along its normal. */
INLINE void place_in_shadow_map(const DepthMap *map, Vec3s position, Vec3s normal, ShadowTest *test)
{
    Vec3s from_light = vec3s_sub(position, vec3s_all(map->light));
    Floats texel = floats_sqrt(vec3s_dot(from_light, from_light)) * map->texel_size;
    Vec3s lifted = vec3s_step(position, normal, 1.45f * texel);
    MapCoordinates where = map->is_cube ? cube_map_coordinates(map, lifted) : map_coordinates(map, lifted);
    place_square(map, where, 1, &test->square);
    test->inverse_depth = 1 / floats_max(where.depth - 0.7f * texel, floats(1e-18f));
    for (int lane = 0; lane < LANES; lane++)
        __builtin_prefetch(map->values + test->square.at.lane[lane] + (lane % 2 ? map->width + 3 : 0));
}

/* PCF compares the point's depth with each of four texels, and blends the four results, not the depths. */
INLINE Floats pcf_shadow_visibility(const DepthMap *map, const ShadowTest *test)
{
    Floats lit[2];
    for (int row = 0; row < 2; row++) {
        Rows nearest = square_row(map, &test->square, 1, row);
        lit[row] =
            floats_lerp(floats_select(floats_less(test->inverse_depth, nearest.x), floats(0), floats(1)),
                        floats_select(floats_less(test->inverse_depth, nearest.y), floats(0), floats(1)),
                        test->square.across);
    }
    return floats_lerp(lit[0], lit[1], test->square.down);
}

INLINE Floats ambient_visibility(const Lighting *lighting, Vec3s position)
{
    Floats open = upsample_occlusion(lighting->occlusion, position);
    /* Of the light that is blocked, the fraction b comes back, and so on: v (1 + b (1 - v) + b^2 (1 - v)^2 +
     * ...). */
    return lighting->bounce > 0 ? open / (1 - lighting->bounce * (1 - open)) : open;
}

INLINE Mask faces_light(const PointLight *light, Vec3s position, Vec3s normal)
{
    return floats_less(floats(0), vec3s_dot(normal, vec3s_sub(vec3s_all(light->position), position)));
}

/* With `lit_by_normal`, a light behind the surface counts for nothing, and so its shadow need not be read. */
INLINE void cast_shadow(const Lighting *lighting, int number, Wave wave, const Vec3s normals[],
                        bool lit_by_normal, LightVisibility *restrict out)
{
    const PointLight *light = &lighting->lights[number];
    int lit[WAVE_VECTORS];
    int count = 0;
    for (int i = 0; i < wave.count; i++) {
        lit[count] = i;
        count += !lit_by_normal || mask_any(faces_light(light, wave.fragments[i].at.position, normals[i]));
    }
    ShadowTest tests[WAVE_VECTORS];
    for (int i = 0; i < count; i++)
        place_in_shadow_map(light->shadow, wave.fragments[lit[i]].at.position, normals[lit[i]], &tests[i]);
    for (int i = 0; i < count; i++)
        out[lit[i]].direct[number] *= pcf_shadow_visibility(light->shadow, &tests[i]);
}
OUTLINE void light_visibility_of(const Lighting *lighting, Wave wave, const Vec3s normals[],
                                 bool lit_by_normal, LightVisibility *restrict out)
{
    const Fragments *in = wave.fragments;
    for (int i = 0; i < wave.count; i++)
        out[i].ambient = lighting->occlusion ? ambient_visibility(lighting, in[i].at.position) : floats(1);
    for (int number = 0; number < lighting->light_count; number++) {
        const PointLight *light = &lighting->lights[number];
        for (int i = 0; i < wave.count; i++)
            out[i].direct[number] =
                light->falloff.strength > 0 ? punctual_falloff(light, in[i].at.position) : floats(1);
        if (light->shadow)
            cast_shadow(lighting, number, wave, normals, lit_by_normal, out);
    }
}
