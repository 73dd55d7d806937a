/* Materials, for both light models, and the textures that they use. */
#pragma once

#include "base/memory.h"
#include "image/texture.h"

/* A texture, and how it is laid on a surface. */
typedef struct Map {
    uint32_t texture;
    uint32_t uv_set;
    float matrix[2][3]; /* u and v become matrix * (u, v, 1) */
    Wrap wraps[2];
    Filter magnified, minified; /* nearest or bilinear, within a level */
    uint32_t has_mipmaps;
} Map;

/* With the channel that each has in glTF. */
typedef enum MapKind {
    MAP_COLOR,
    MAP_EMISSION,
    MAP_METALLIC,  /* blue */
    MAP_ROUGHNESS, /* green */
    MAP_NORMAL,
    MAP_OCCLUSION,           /* red */
    MAP_SPECULAR,            /* alpha */
    MAP_SPECULAR_COLOR,      /* and in alpha the glossiness */
    MAP_CLEARCOAT,           /* red */
    MAP_CLEARCOAT_ROUGHNESS, /* green */
    MAP_CLEARCOAT_NORMAL,
    MAP_SHEEN_COLOR,
    MAP_SHEEN_ROUGHNESS, /* alpha */
    MAP_TRANSMISSION,    /* red */
    MAP_THICKNESS,       /* green */
    MAP_IRIDESCENCE,     /* red */
    MAP_FILM_THICKNESS,  /* green */
    MAP_ANISOTROPY,      /* a direction in red and green, and a strength in blue */
    MAP_KINDS,
} MapKind;

/* A bit for each kind whose texels are sRGB colours. */
enum { MAPS_OF_COLOR = 1 << MAP_COLOR | 1 << MAP_EMISSION | 1 << MAP_SPECULAR_COLOR | 1 << MAP_SHEEN_COLOR };

typedef enum AlphaMode {
    ALPHA_AS_FOUND, /* the opacity and the texture decide, and vertices have no say */
    ALPHA_OPAQUE,
    ALPHA_MASK,
    ALPHA_BLEND,
} AlphaMode;

/* glTF's metallic-roughness model and its extensions. Colours are linear, and maps multiply all these. */
typedef struct Physical {
    float metallic, roughness;
    Float3 emission;
    float normal_scale, occlusion_strength;
    float ior, specular;
    Float3 specular_color;
    bool is_glossy; /* the older model: `specular_color` is the whole reflectance, and `roughness` is 1 -
                       gloss */
    float clearcoat, clearcoat_roughness, clearcoat_normal_scale;
    Float3 sheen_color;
    float sheen_roughness;
    float transmission;
    float thickness;   /* of the volume behind the surface, in its mesh's units; 0 for a thin wall */
    Float3 absorption; /* the light in that volume halves so many times in each unit of the file */
    float iridescence, film_ior;
    float film_thickness[2]; /* least and most, in nanometres */
    float anisotropy;
    Float2 anisotropy_direction; /* along the tangent and the bitangent */
} Physical;

typedef struct Material {
    Float3 color;   /* as shown, like all colours outside `physical` */
    bool has_color; /* if not, `color` is the default, and does not tint the texture */
    float opacity;
    AlphaMode alpha_mode;
    float alpha_cutoff;
    bool single_sided, unlit;
    bool is_painted;            /* the user chose its colour, which comes before any other */
    bool vertices_tint_texture; /* else a texture takes the place of vertex colours */

    /* For Phong's light model, in which a file's materials all have ka = kd = 1. */
    Float3 specular;
    float shininess;
    Float3 emission;

    bool is_physical; /* the file says so; if not, material_tame() derives these */
    Physical physical;
    uint32_t maps[MAP_KINDS]; /* places in the palette, or NO_INDEX */
} Material;

/* A model's materials. Material 0 is the default; the file's follow. */
typedef struct Palette {
    ARRAY(Material) materials;
    ARRAY(Map) maps;
    ARRAY(Texture) textures;
    size_t derived; /* so many at the end are not the file's own */
} Palette;

Material material_default(void);

static inline bool material_needs_tangents(const Material *material)
{
    return material->maps[MAP_NORMAL] != NO_INDEX || material->maps[MAP_CLEARCOAT_NORMAL] != NO_INDEX ||
           material->physical.anisotropy > 0;
}

/* Repeated and trilinear, at the first coordinates. */
Map map_default(uint32_t texture);

/* Brings what exporters write for Phong's model into the range where it looks as its author saw it. */
void material_tame(Material *material);

/* For both light models, from a colour as it is shown. */
void material_set_emission(Material *material, Float3 emission);

/* Gives a physical material the colours and highlight that come nearest under Phong's model. */
void material_derive_phong(Material *material);

/* Gives a material a map, unless its texture is NO_INDEX. False when memory runs out. */
bool palette_set_map(Palette *palette, Material *material, MapKind kind, Map map);

/* Takes out the textures that have no texels, and the maps of them. False when memory runs out. */
bool palette_drop_empty_textures(Palette *palette);
/* For a model that will only be shaded physically: converts the textures that are nothing but colours in
 * place, which spares the renderer its copies of them. */
void palette_convert_to_gamma2(Palette *palette, Pool *pool);

/* How many came from the file. Some formats describe the default one. */
size_t palette_own_materials(const Palette *palette);
bool palette_is_physical(const Palette *palette);

void palette_free(Palette *palette);
