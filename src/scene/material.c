#include "scene/material.h"

#include <cglm/struct/vec3.h>

/* Below this exponent a highlight spreads over the whole surface, and at full strength would bleach it. */
static const float BROADEST_FULL_HIGHLIGHT = 24;
static const float NEARLY_BLACK = 0.04f;

Material material_default(void)
{
    return (Material){
        .color = {{0.82f, 0.81f, 0.78f}},
        .opacity = 1,
        .specular = {{0.22f, 0.22f, 0.22f}},
        .shininess = 32,
        .texture = NO_INDEX,
        .uv_scale = {{1, 1}},
    };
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
    if (glms_vec3_max(material->color) >= NEARLY_BLACK)
        return;
    if (material->texture != NO_INDEX) {
        /* Black was meant to be replaced by the texture, not multiplied by it. */
        material->has_color = false;
        material->color = material_default().color;
    } else if (glms_vec3_max(material->specular) < NEARLY_BLACK) {
        /* Only a sheen shows the shape of a black thing. */
        material->specular = material_default().specular;
        material->shininess = BROADEST_FULL_HIGHLIGHT / 2;
    }
}

void palette_free(Palette *palette)
{
    for (size_t i = 0; i < palette->textures.count; i++)
        texture_free(&palette->textures.items[i]);
    ARRAY_FREE(palette->textures);
    ARRAY_FREE(palette->materials);
}
