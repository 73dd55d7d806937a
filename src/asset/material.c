#include "asset/material.h"

#include "image/srgb.h"

#include <cglm/struct/vec3.h>

/* Below this exponent a highlight spreads over the whole surface, and at full strength would bleach it. */
static const float BROADEST_FULL_HIGHLIGHT = 24;
static const float NEARLY_BLACK = 0.04f;

/* A Phong lobe of exponent n is about as wide as a Blinn-Phong lobe of 4 n, and that as a GGX lobe with
 * alpha^2 = 2 / (4 n + 2). Roughness is the root of alpha. A faint highlight is taken for a broader one. */
static float roughness_like(float shininess, float strength)
{
    float roughness = sqrtf(sqrtf(1 / (2 * shininess + 1)));
    return 1 - (1 - roughness) * MIN(2 * sqrtf(strength), 1);
}

Material material_default(void)
{
    Material material = {
        .color = {{0.82f, 0.81f, 0.78f}},
        .opacity = 1,
        .alpha_cutoff = 0.5f,
        .specular = {{0.22f, 0.22f, 0.22f}},
        .shininess = 32,
        .physical = {.roughness = 0.45f,
                     .normal_scale = 1,
                     .occlusion_strength = 1,
                     .ior = 1.5f,
                     .specular = 1,
                     .specular_color = {{1, 1, 1}},
                     .clearcoat_normal_scale = 1},
    };
    memset(material.maps, 0xff, sizeof material.maps);
    return material;
}

Map map_default(uint32_t texture)
{
    return (Map){.texture = texture,
                 .matrix = {{1, 0, 0}, {0, 1, 0}},
                 .magnified = FILTER_BILINEAR,
                 .minified = FILTER_BILINEAR,
                 .has_mipmaps = true};
}

static Float3 unit_range(Float3 color)
{
    /* Some exporters write bytes. */
    return glms_vec3_clamp(glms_vec3_max(color) > 2 ? glms_vec3_divs(color, 255) : color, 0, 1);
}

void material_tame(Material *material)
{
    material->color = unit_range(material->color);
    material->opacity = CLAMP(material->opacity, 0, 1);
    material->shininess = CLAMP(material->shininess, 0, 10000);
    float strength = MIN(material->shininess / BROADEST_FULL_HIGHLIGHT, 1);
    material->specular = glms_vec3_scale(unit_range(material->specular), strength);
    if (!material->is_physical)
        material->physical.roughness = roughness_like(material->shininess, glms_vec3_max(material->specular));
    if (glms_vec3_max(material->color) >= NEARLY_BLACK)
        return;
    if (material->maps[MAP_COLOR] != NO_INDEX) {
        /* Black was meant to be replaced by the texture, not multiplied by it. */
        material->has_color = false;
        material->color = material_default().color;
    } else if (glms_vec3_max(material->specular) < NEARLY_BLACK) {
        /* Only a sheen shows the shape of a black thing. */
        material->specular = material_default().specular;
        material->shininess = BROADEST_FULL_HIGHLIGHT / 2;
    }
}

void material_set_emission(Material *material, Float3 emission)
{
    material->emission = unit_range(emission);
    material->physical.emission = color_decode(material->emission);
}

void material_derive_phong(Material *material)
{
    float smooth = 1 - material->physical.roughness;
    material->specular = glms_vec3_broadcast(0.12f + 0.35f * smooth);
    material->shininess = BROADEST_FULL_HIGHLIGHT + 160 * smooth * smooth;
    material->emission = color_encode(material->physical.emission);
}

bool palette_set_map(Palette *palette, Material *material, MapKind kind, Map map)
{
    if (map.texture == NO_INDEX)
        return true;
    /* Kinds that share a map can then share its texture fetch. */
    for (MapKind other = 0; other < MAP_KINDS; other++) {
        if (material->maps[other] != NO_INDEX &&
            memcmp((const char *)&palette->maps.items[material->maps[other]], (const char *)&map,
                   sizeof map) == 0) {
            material->maps[kind] = material->maps[other];
            return true;
        }
    }
    material->maps[kind] = (uint32_t)palette->maps.count;
    return ARRAY_PUSH(palette->maps, map);
}

bool palette_drop_empty_textures(Palette *palette)
{
    uint32_t *textures = memory_new(palette->textures.count + palette->maps.count, sizeof *textures);
    if (!textures)
        return false;
    uint32_t *maps = textures + palette->textures.count;
    uint32_t kept = 0;
    for (size_t i = 0; i < palette->textures.count; i++) {
        textures[i] = palette->textures.items[i].texels ? kept++ : NO_INDEX;
        if (textures[i] != NO_INDEX)
            palette->textures.items[textures[i]] = palette->textures.items[i];
    }
    palette->textures.count = kept;
    kept = 0;
    for (size_t i = 0; i < palette->maps.count; i++) {
        Map map = palette->maps.items[i];
        map.texture = textures[map.texture];
        maps[i] = map.texture != NO_INDEX ? kept++ : NO_INDEX;
        if (maps[i] != NO_INDEX)
            palette->maps.items[maps[i]] = map;
    }
    palette->maps.count = kept;
    for (size_t i = 0; i < palette->materials.count * MAP_KINDS; i++) {
        uint32_t *map = &palette->materials.items[i / MAP_KINDS].maps[i % MAP_KINDS];
        /* Without its map, the factor alone would make the whole surface glow. */
        if (i % MAP_KINDS == MAP_EMISSION && *map != NO_INDEX && maps[*map] == NO_INDEX)
            material_set_emission(&palette->materials.items[i / MAP_KINDS], glms_vec3_zero());
        *map = *map == NO_INDEX ? NO_INDEX : maps[*map];
    }
    free(textures);
    return true;
}

void palette_convert_to_gamma2(Palette *palette, Pool *pool)
{
    bool *is_data = memory_new(palette->textures.count, sizeof *is_data);
    for (size_t i = 0; is_data && i < palette->materials.count * MAP_KINDS; i++) {
        uint32_t map = palette->materials.items[i / MAP_KINDS].maps[i % MAP_KINDS];
        if (map != NO_INDEX && !(MAPS_OF_COLOR >> i % MAP_KINDS & 1))
            is_data[palette->maps.items[map].texture] = true;
    }
    for (size_t i = 0; is_data && i < palette->textures.count; i++)
        if (!is_data[i])
            texture_create_gamma2(&palette->textures.items[i], &palette->textures.items[i], pool);
    free(is_data);
}

size_t palette_own_materials(const Palette *palette)
{
    const Material *first = palette->materials.items;
    return palette->materials.count - palette->derived -
           !(first->has_color || first->maps[MAP_COLOR] != NO_INDEX);
}

bool palette_is_physical(const Palette *palette)
{
    for (size_t i = 0; i < palette->materials.count; i++)
        if (palette->materials.items[i].is_physical)
            return true;
    return false;
}

void palette_free(Palette *palette)
{
    for (size_t i = 0; i < palette->textures.count; i++)
        texture_free(&palette->textures.items[i]);
    ARRAY_FREE(palette->textures);
    ARRAY_FREE(palette->materials);
    ARRAY_FREE(palette->maps);
}
