#include "formats/common/textures.h"
#include "formats/gltf/buffers.h"
#include "formats/gltf/steps.h"
#include "image/srgb.h"

#include <cglm/struct/vec3.h>

enum { ALPHA_USES = ALPHA_IS_DATA + 1 };

typedef struct MaterialReading {
    Gltf *gltf;
    Material *material;
    UvSets *sets;
} MaterialReading;

static float fraction(Gltf *gltf, const json_t *object, const char *key, double otherwise)
{
    double value = gltf_number(gltf, object, key, otherwise);
    return (float)CLAMP(value, 0, 1);
}

static Float3 color_or(Gltf *gltf, const json_t *object, const char *key, double otherwise)
{
    double rgb[] = {otherwise, otherwise, otherwise};
    gltf_numbers(gltf, object, key, rgb, 3);
    return glms_vec3_clamp(float3_of((Double3){rgb[0], rgb[1], rgb[2]}), 0, 1e6f);
}

/* Images that name the same bytes of a buffer are one. */
static uint32_t first_image_like(Gltf *gltf, uint32_t number)
{
    const json_t *view =
        gltf_item(gltf, "bufferViews",
                  gltf_index(gltf, gltf_item(gltf, "images", number), "bufferView", "bufferViews"));
    if (!view)
        return number;
    Path key =
        path_format("%.0f %.0f %.0f", gltf_number(gltf, view, "buffer", 0),
                    gltf_number(gltf, view, "byteOffset", 0), gltf_number(gltf, view, "byteLength", 0));
    uint32_t known = names_add(&gltf->image_bytes, key.text);
    bool ok =
        gltf_check_memory(gltf, known != NO_INDEX && indices_pad(&gltf->first_images, known + 1, number));
    return ok ? gltf->first_images.items[known] : number;
}

/* NO_INDEX if it cannot be had. */
static uint32_t load_image(Gltf *gltf, uint32_t number, AlphaUse alpha)
{
    number = first_image_like(gltf, number);
    uint32_t *known = &gltf->images[(size_t)number * ALPHA_USES + alpha];
    if (*known > 0)
        return *known - 1;
    const json_t *image = gltf_item(gltf, "images", number);
    uint32_t view = gltf_index(gltf, image, "bufferView", "bufferViews");
    Bytes bytes = {0};
    bool embedded =
        view != NO_INDEX ? gltf_view_read_all(gltf, view, &bytes) : gltf_data_uri(gltf, image, &bytes);
    Path name = path_format("images[%u]", number);
    TextureRequest request = {
        .color = {embedded ? name.text : gltf_text(image, "uri"), bytes.items, bytes.count}, .alpha = alpha};
    uint32_t texture = NO_INDEX;
    if (!gltf->failed)
        gltf_check(gltf, reader_texture(gltf->reader, &request, &texture));
    free(bytes.items);
    *known = texture + 1;
    return texture;
}

static void read_sampler(Gltf *gltf, const json_t *sampler, Map *map)
{
    enum { NEAREST = 9728, LINEAR = 9729, MIPMAPPED = 9987, CLAMP_TO_EDGE = 33071, MIRRORED_REPEAT = 33648 };
    /* In OpenGL's codes, the even ones take the nearest texel of a level. */
    uint64_t minified = gltf_whole(gltf, sampler, "minFilter", MIPMAPPED);
    map->magnified =
        gltf_whole(gltf, sampler, "magFilter", LINEAR) == NEAREST ? FILTER_NEAREST : FILTER_BILINEAR;
    map->minified = minified >= NEAREST && minified % 2 == 0 ? FILTER_NEAREST : FILTER_BILINEAR;
    map->has_mipmaps = minified != NEAREST && minified != LINEAR;
    for (int i = 0; i < 2; i++) {
        uint64_t wrap = gltf_whole(gltf, sampler, i == 0 ? "wrapS" : "wrapT", 0);
        map->wraps[i] = wrap == CLAMP_TO_EDGE     ? WRAP_CLAMP
                        : wrap == MIRRORED_REPEAT ? WRAP_MIRROR
                                                  : WRAP_REPEAT;
    }
}

/* glTF scales, turns and shifts (u, v) with v downward. Ours is 1 - v, going in and coming out. */
static void read_transform(Gltf *gltf, const json_t *transform, Map *map)
{
    double shift[] = {0, 0};
    double scale[] = {1, 1};
    gltf_numbers(gltf, transform, "offset", shift, 2);
    gltf_numbers(gltf, transform, "scale", scale, 2);
    double angle = gltf_number(gltf, transform, "rotation", 0);
    double c = cos(angle);
    double s = sin(angle);
    double rows[2][3] = {{c * scale[0], 0 - s * scale[1], shift[0] + s * scale[1]},
                         {s * scale[0], c * scale[1], 1 - shift[1] - c * scale[1]}};
    for (int i = 0; i < 6; i++)
        map->matrix[i / 3][i % 3] = (float)rows[i / 3][i % 3];
}

static uint32_t slot_for_set(const MaterialReading *reading, int set)
{
    int *sets = reading->sets->of;
    for (uint32_t slot = 0; slot < UV_SETS; slot++) {
        if (sets[slot] < 0 || sets[slot] == set) {
            sets[slot] = set;
            return slot;
        }
    }
    READER_WARN(reading->gltf->reader,
                "a material uses over two sets of texture coordinates; the first stands in for the rest");
    return 0;
}

static void read_map(const MaterialReading *reading, const json_t *object, const char *key, MapKind kind,
                     AlphaUse alpha)
{
    Gltf *gltf = reading->gltf;
    const json_t *use = json_object_get(object, key);
    const json_t *texture = gltf_item(gltf, "textures", gltf_index(gltf, use, "index", "textures"));
    uint32_t image = gltf_index(gltf, texture, "source", "images");
    if (gltf_extension(texture, "EXT_texture_webp"))
        image = gltf_index(gltf, gltf_extension(texture, "EXT_texture_webp"), "source", "images");
    if (image == NO_INDEX && texture) {
        void *other = json_object_iter(json_object_get(texture, "extensions"));
        const char *name = other ? json_object_iter_key(other) : "no image";
        READER_WARN(gltf->reader, "left out a texture that has only %.60s%s", name,
                    strstr(name, "basisu") ? " (KTX2)" : "");
    }
    if (image == NO_INDEX)
        return;
    const json_t *transform = gltf_extension(use, "KHR_texture_transform");
    Map map = map_default(load_image(gltf, image, alpha));
    read_sampler(gltf, gltf_item(gltf, "samplers", gltf_index(gltf, texture, "sampler", "samplers")), &map);
    read_transform(gltf, transform, &map);
    uint64_t set = gltf_whole(gltf, transform, "texCoord", gltf_whole(gltf, use, "texCoord", 0));
    map.uv_set = slot_for_set(reading, (int)MIN(set, 255));
    gltf_check_memory(gltf, palette_set_map(&gltf->reader->asset->palette, reading->material, kind, map));
}

static void read_base(const MaterialReading *reading, const json_t *json)
{
    Gltf *gltf = reading->gltf;
    Material *material = reading->material;
    Physical *physical = &material->physical;
    const json_t *glossy = gltf_extension(json, "KHR_materials_pbrSpecularGlossiness");
    const json_t *model = glossy ? glossy : json_object_get(json, "pbrMetallicRoughness");
    const char *key = glossy ? "diffuseFactor" : "baseColorFactor";
    const json_t *alpha = json_array_get(json_object_get(model, key), 3);
    material->color = color_encode(glms_vec3_clamp(color_or(gltf, model, key, 1), 0, 1));
    material->opacity = json_is_number(alpha) ? (float)CLAMP(json_number_value(alpha), 0, 1) : 1;
    read_map(reading, model, glossy ? "diffuseTexture" : "baseColorTexture", MAP_COLOR,
             material->alpha_mode == ALPHA_OPAQUE ? ALPHA_IS_IGNORED : ALPHA_IS_STATED);
    physical->is_glossy = glossy;
    if (glossy) {
        physical->specular_color = color_or(gltf, glossy, "specularFactor", 1);
        physical->roughness = 1 - fraction(gltf, glossy, "glossinessFactor", 1);
        read_map(reading, glossy, "specularGlossinessTexture", MAP_SPECULAR_COLOR, ALPHA_IS_DATA);
        return;
    }
    physical->metallic = fraction(gltf, model, "metallicFactor", 1);
    physical->roughness = fraction(gltf, model, "roughnessFactor", 1);
    read_map(reading, model, "metallicRoughnessTexture", MAP_METALLIC, ALPHA_IS_IGNORED);
    material->maps[MAP_ROUGHNESS] = material->maps[MAP_METALLIC];
    const json_t *specular = gltf_extension(json, "KHR_materials_specular");
    physical->specular = fraction(gltf, specular, "specularFactor", 1);
    physical->specular_color = color_or(gltf, specular, "specularColorFactor", 1);
    read_map(reading, specular, "specularTexture", MAP_SPECULAR, ALPHA_IS_DATA);
    read_map(reading, specular, "specularColorTexture", MAP_SPECULAR_COLOR, ALPHA_IS_IGNORED);
}

static void read_layers(const MaterialReading *reading, const json_t *json)
{
    Gltf *gltf = reading->gltf;
    Physical *physical = &reading->material->physical;
    double strength =
        gltf_number(gltf, gltf_extension(json, "KHR_materials_emissive_strength"), "emissiveStrength", 1);
    physical->emission =
        glms_vec3_scale(color_or(gltf, json, "emissiveFactor", 0), (float)CLAMP(strength, 0, 1e6));
    physical->normal_scale = (float)gltf_number(gltf, json_object_get(json, "normalTexture"), "scale", 1);
    physical->occlusion_strength = fraction(gltf, json_object_get(json, "occlusionTexture"), "strength", 1);
    physical->ior = (float)fabs(gltf_number(gltf, gltf_extension(json, "KHR_materials_ior"), "ior", 1.5));
    read_map(reading, json, "emissiveTexture", MAP_EMISSION, ALPHA_IS_IGNORED);
    read_map(reading, json, "normalTexture", MAP_NORMAL, ALPHA_IS_IGNORED);
    read_map(reading, json, "occlusionTexture", MAP_OCCLUSION, ALPHA_IS_IGNORED);
    /* If the emissive texture is missing, its factor alone would make the whole surface glow. */
    if (json_object_get(json, "emissiveTexture") && reading->material->maps[MAP_EMISSION] == NO_INDEX)
        physical->emission = glms_vec3_zero();

    const json_t *coat = gltf_extension(json, "KHR_materials_clearcoat");
    physical->clearcoat = fraction(gltf, coat, "clearcoatFactor", 0);
    physical->clearcoat_roughness = fraction(gltf, coat, "clearcoatRoughnessFactor", 0);
    physical->clearcoat_normal_scale =
        (float)gltf_number(gltf, json_object_get(coat, "clearcoatNormalTexture"), "scale", 1);
    read_map(reading, coat, "clearcoatTexture", MAP_CLEARCOAT, ALPHA_IS_IGNORED);
    read_map(reading, coat, "clearcoatRoughnessTexture", MAP_CLEARCOAT_ROUGHNESS, ALPHA_IS_IGNORED);
    read_map(reading, coat, "clearcoatNormalTexture", MAP_CLEARCOAT_NORMAL, ALPHA_IS_IGNORED);

    const json_t *sheen = gltf_extension(json, "KHR_materials_sheen");
    physical->sheen_color = color_or(gltf, sheen, "sheenColorFactor", 0);
    physical->sheen_roughness = fraction(gltf, sheen, "sheenRoughnessFactor", 0);
    read_map(reading, sheen, "sheenColorTexture", MAP_SHEEN_COLOR, ALPHA_IS_IGNORED);
    read_map(reading, sheen, "sheenRoughnessTexture", MAP_SHEEN_ROUGHNESS, ALPHA_IS_DATA);

    const json_t *glass = gltf_extension(json, "KHR_materials_transmission");
    physical->transmission = fraction(gltf, glass, "transmissionFactor", 0);
    read_map(reading, glass, "transmissionTexture", MAP_TRANSMISSION, ALPHA_IS_IGNORED);
}

static void read_volume(const MaterialReading *reading, const json_t *volume)
{
    Gltf *gltf = reading->gltf;
    Physical *physical = &reading->material->physical;
    double thickness = gltf_number(gltf, volume, "thicknessFactor", 0);
    double distance = gltf_number(gltf, volume, "attenuationDistance", 0);
    Float3 left = glms_vec3_clamp(color_or(gltf, volume, "attenuationColor", 1), 1e-9f, 1);
    physical->thickness = (float)CLAMP(thickness, 0, 1e18);
    for (int i = 0; distance > 1e-18 && i < 3; i++)
        physical->absorption.raw[i] = (float)(-log2f(left.raw[i]) / distance);
    read_map(reading, volume, "thicknessTexture", MAP_THICKNESS, ALPHA_IS_IGNORED);
}

static void read_iridescence(const MaterialReading *reading, const json_t *film)
{
    Gltf *gltf = reading->gltf;
    Physical *physical = &reading->material->physical;
    double values[] = {gltf_number(gltf, film, "iridescenceIor", 1.3),
                       gltf_number(gltf, film, "iridescenceThicknessMinimum", 100),
                       gltf_number(gltf, film, "iridescenceThicknessMaximum", 400)};
    physical->iridescence = fraction(gltf, film, "iridescenceFactor", 0);
    physical->film_ior = (float)CLAMP(values[0], 1, 100);
    for (int i = 0; i < 2; i++)
        physical->film_thickness[i] = (float)CLAMP(values[1 + i], 0, 1e5);
    read_map(reading, film, "iridescenceTexture", MAP_IRIDESCENCE, ALPHA_IS_IGNORED);
    read_map(reading, film, "iridescenceThicknessTexture", MAP_FILM_THICKNESS, ALPHA_IS_IGNORED);
}

static void read_anisotropy(const MaterialReading *reading, const json_t *grain)
{
    Physical *physical = &reading->material->physical;
    double angle = gltf_number(reading->gltf, grain, "anisotropyRotation", 0);
    physical->anisotropy = fraction(reading->gltf, grain, "anisotropyStrength", 0);
    physical->anisotropy_direction = (Float2){{(float)cos(angle), (float)sin(angle)}};
    read_map(reading, grain, "anisotropyTexture", MAP_ANISOTROPY, ALPHA_IS_IGNORED);
}

uint32_t gltf_material_of(Gltf *gltf, const json_t *primitive)
{
    const json_t *mappings = json_object_get(gltf_extension(primitive, "KHR_materials_variants"), "mappings");
    for (size_t i = 0; gltf->variant != NO_INDEX && i < json_array_size(mappings); i++) {
        const json_t *variants = json_object_get(json_array_get(mappings, i), "variants");
        for (size_t k = 0; k < json_array_size(variants); k++)
            if (json_number_value(json_array_get(variants, k)) == gltf->variant)
                return gltf_index(gltf, json_array_get(mappings, i), "material", "materials");
    }
    return gltf_index(gltf, primitive, "material", "materials");
}

static bool list_variants(Gltf *gltf)
{
    const json_t *variants =
        json_object_get(gltf_extension(gltf->root, "KHR_materials_variants"), "variants");
    const char *wanted = gltf->reader->loading->variant;
    gltf->variant = NO_INDEX;
    for (uint32_t i = 0; i < json_array_size(variants); i++) {
        const char *name = gltf_text(json_array_get(variants, i), "name");
        if (wanted && strcmp(name, wanted) == 0)
            gltf->variant = MIN(gltf->variant, i);
        if (names_add(&gltf->reader->asset->variants, name) == NO_INDEX)
            return false;
    }
    return true;
}

uint32_t gltf_material(Gltf *gltf, uint32_t number)
{
    Palette *palette = &gltf->reader->asset->palette;
    if (number == NO_INDEX)
        return (uint32_t)palette->materials.count - 1;
    Material *material = &palette->materials.items[number + 1];
    if (material->has_color)
        return number + 1;
    const json_t *json = gltf_item(gltf, "materials", number);
    const char *mode = gltf_text(json, "alphaMode");
    material->has_color = material->is_physical = material->vertices_tint_texture = true;
    material->alpha_mode = strcmp(mode, "BLEND") == 0  ? ALPHA_BLEND
                           : strcmp(mode, "MASK") == 0 ? ALPHA_MASK
                                                       : ALPHA_OPAQUE;
    material->alpha_cutoff = (float)gltf_number(gltf, json, "alphaCutoff", 0.5);
    material->single_sided = !json_is_true(json_object_get(json, "doubleSided"));
    material->unlit = gltf_extension(json, "KHR_materials_unlit");
    MaterialReading reading = {gltf, material, &gltf->uv_sets[number]};
    *reading.sets = (UvSets){{-1, -1}};
    read_base(&reading, json);
    if (!material->unlit)
        read_layers(&reading, json);
    if (!material->unlit && !gltf->reader->loading->is_legacy) {
        read_volume(&reading, gltf_extension(json, "KHR_materials_volume"));
        read_iridescence(&reading, gltf_extension(json, "KHR_materials_iridescence"));
        read_anisotropy(&reading, gltf_extension(json, "KHR_materials_anisotropy"));
    }
    material_derive_phong(material);
    return number + 1;
}

bool gltf_read_materials(Gltf *gltf)
{
    Palette *palette = &gltf->reader->asset->palette;
    bool ok = (gltf->images = memory_new(gltf_count(gltf, "images") * ALPHA_USES, sizeof *gltf->images)) &&
              (gltf->uv_sets = memory_new(gltf_count(gltf, "materials"), sizeof *gltf->uv_sets));
    for (size_t i = 0; ok && i < gltf_count(gltf, "materials"); i++)
        ok = ARRAY_PUSH(palette->materials, material_default());
    /* glTF's default, for primitives that have none: a rough white metal. Its author chose nothing, so it
     * keeps its back. */
    Material plain = material_default();
    plain.color = glms_vec3_one();
    plain.has_color = true;
    plain.alpha_mode = ALPHA_OPAQUE;
    plain.physical.roughness = 1;
    plain.physical.metallic = !gltf->reader->loading->is_legacy;
    material_derive_phong(&plain);
    palette->derived = 1;
    return gltf_check_memory(gltf, ok && list_variants(gltf) && ARRAY_PUSH(palette->materials, plain));
}
