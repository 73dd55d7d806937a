#pragma once

#include "base/names.h"
#include "image/texture.h"

typedef struct Material {
    Float3 color;
    float opacity;
    Float3 specular; /* ks; a file's materials all have ka = kd = 1 */
    float shininess;
    bool has_color;   /* if not, `color` is the default, and does not tint the texture */
    uint32_t texture; /* or NO_INDEX */
    Float2 uv_scale, uv_offset;
} Material;

/* A model's materials and their textures. Material 0 is the default; the file's follow. */
typedef struct Palette {
    ARRAY(Material) materials;
    ARRAY(Texture) textures;
} Palette;

Material material_default(void);

/* Brings what exporters write into the range where it looks as its author saw it. */
void material_tame(Material *material);

/* How many came from the file. Some formats describe the default one. */
static inline size_t palette_own_materials(const Palette *palette)
{
    const Material *first = palette->materials.items;
    return palette->materials.count - !(first->has_color || first->texture != NO_INDEX);
}

void palette_free(Palette *palette);
