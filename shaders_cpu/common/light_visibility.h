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

/* The 2 by 2 texels about a point, and the point's position among them. Each row holds the left texel's
 * floats and then the right one's. */
typedef struct Texels2x2 {
    Rows above, below;
    Floats across, down;
} Texels2x2;

/* A texel has `width` floats, 1 or 2. */
INLINE Texels2x2 gather_2x2(const DepthMap *map, MapCoordinates where, int width)
{
    Floats x = floats_clamp(where.x, 0, (float)map->width - 1.001f);
    Floats y = floats_clamp(where.y, 0, (float)map->height - 1.001f);
    Offsets at;
    offsets_set(&at, ((where.face * map->height + to_ints(y)) * map->width + to_ints(x)) * width);
    return (Texels2x2){rows_load(map->values, &at),
                       rows_load(map->values + (ptrdiff_t)map->width * width, &at), x - to_floats(to_ints(x)),
                       y - to_floats(to_ints(y))};
}

/* The bilinear weight of a texel is reduced by how far its depth is from the point's, so that no darkness
 * spills over a silhouette. A point that is near none of the four, such as one on glass, is unoccluded. */
INLINE Floats upsample_occlusion(const DepthMap *map, Vec3s position)
{
    MapCoordinates where = map_coordinates(map, position);
    /* Pixels often lie exactly on a texel, where rounding errors would decide which four are read. */
    const float nudge = 0.03f;
    Texels2x2 gathered =
        gather_2x2(map, (MapCoordinates){where.x + nudge, where.y + nudge, .face = where.face}, 2);
    /* A difference of inverse depths, times w, is one of depths over w; and a texel's size grows with w too.
     */
    Floats own = map->perspective ? 1 / floats_max(where.depth, floats(1e-18f)) : -where.depth;
    Floats per_gap = (map->perspective ? where.depth : floats(1)) * (0.4f / map->texel_size);
    const Floats texels[4][3] = {
        {gathered.above.x, gathered.above.y, (1 - gathered.across) * (1 - gathered.down)},
        {gathered.above.z, gathered.above.w, gathered.across * (1 - gathered.down)},
        {gathered.below.x, gathered.below.y, (1 - gathered.across) * gathered.down},
        {gathered.below.z, gathered.below.w, gathered.across * gathered.down}};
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

/* Within one texel, a slanted surface rises above its own sample by up to the texel's diagonal times the sine
 * of the slant, and would shadow itself in stripes ("shadow acne"). So the point is first offset that far
 * along its normal. PCF then compares its depth with each of four texels, and blends the four results, not
 * the depths. */
INLINE Floats pcf_shadow_visibility(const DepthMap *map, Vec3s position, Vec3s normal)
{
    Vec3s from_light = vec3s_sub(position, vec3s_all(map->light));
    Floats texel = floats_sqrt(vec3s_dot(from_light, from_light)) * map->texel_size;
    Vec3s lifted = vec3s_step(position, normal, 1.45f * texel);
    MapCoordinates where = map->is_cube ? cube_map_coordinates(map, lifted) : map_coordinates(map, lifted);
    Texels2x2 gathered = gather_2x2(map, where, 1);
    Floats own = 1 / floats_max(where.depth - 0.7f * texel, floats(1e-18f));
    const Floats nearest[4] = {gathered.above.x, gathered.above.y, gathered.below.x, gathered.below.y};
    Floats lit[4];
    for (int i = 0; i < 4; i++)
        lit[i] = floats_select(floats_less(own, nearest[i]), floats(0), floats(1));
    return floats_lerp(floats_lerp(lit[0], lit[1], gathered.across),
                       floats_lerp(lit[2], lit[3], gathered.across), gathered.down);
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
        for (int i = 0; light->shadow && i < wave.count; i++)
            if (!lit_by_normal || mask_any(faces_light(light, in[i].at.position, normals[i])))
                out[i].direct[number] *= pcf_shadow_visibility(light->shadow, in[i].at.position, normals[i]);
    }
}
