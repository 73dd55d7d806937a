/* assimp's materials in our terms. */
#include "helpers/assimp/conversion.h"

#include <assimp/material.h>
#include <cglm/struct/vec3.h>

typedef struct Texturing {
    const struct aiScene *scene;
    Wire *wire;
    WireImage *embedded; /* each of the scene's textures, once it is in the blob */
} Texturing;

static float number_or(const struct aiMaterial *material, const char *key, unsigned type, unsigned index,
                       float otherwise)
{
    float value;
    return aiGetMaterialFloatArray(material, key, type, index, &value, NULL) == AI_SUCCESS && isfinite(value)
               ? value
               : otherwise;
}

static bool get_color(const struct aiMaterial *material, const char *key, unsigned type, unsigned index,
                      Float3 *color)
{
    struct aiColor4D value;
    if (aiGetMaterialColor(material, key, type, index, &value) != AI_SUCCESS ||
        !isfinite(value.r + value.g + value.b))
        return false;
    *color = (Float3){{value.r, value.g, value.b}};
    return true;
}

static enum aiTextureType first_filled(const struct aiMaterial *material, enum aiTextureType first,
                                       enum aiTextureType second)
{
    return aiGetMaterialTextureCount(material, first) > 0 ? first : second;
}

static enum aiTextureType color_slot(const struct aiMaterial *material)
{
    return first_filled(material, aiTextureType_DIFFUSE, aiTextureType_BASE_COLOR);
}

/* "*2" names the third embedded texture; FBX names them like files. */
static unsigned find_embedded(const struct aiScene *scene, const char *name)
{
    if (name[0] == '*')
        return (unsigned)strtoul(name + 1, NULL, 10);
    for (unsigned i = 0; i < scene->mNumTextures; i++)
        if (strcmp(scene->mTextures[i]->mFilename.data, name) == 0)
            return i;
    return UINT_MAX;
}

static bool add_name(Bytes *blob, const char *name, WireImage *image)
{
    image->name = blob->count;
    return ARRAY_APPEND(*blob, name, strlen(name) + 1);
}

/* Raw texels get the header of a TGA, which is all that they lack. */
static bool add_embedded(Bytes *blob, const struct aiTexture *texture, unsigned number, WireImage *image)
{
    bool raw = texture->mHeight > 0;
    Path name = path_format("embedded-%u.%s", number, raw ? "tga" : texture->achFormatHint);
    uint8_t header[18] = {[2] = 2,
                          [12] = (uint8_t)texture->mWidth,
                          (uint8_t)(texture->mWidth >> 8),
                          (uint8_t)texture->mHeight,
                          (uint8_t)(texture->mHeight >> 8),
                          32,
                          0x28};
    if (!add_name(blob, name.text, image))
        return false;
    image->bytes = blob->count;
    if (!ARRAY_APPEND(*blob, header, raw ? sizeof header : 0) ||
        !ARRAY_APPEND(*blob, texture->pcData,
                      raw ? 4 * (size_t)texture->mWidth * texture->mHeight : texture->mWidth))
        return false;
    image->size = blob->count - image->bytes;
    return true;
}

static bool add_image(const Texturing *texturing, const struct aiMaterial *material, enum aiTextureType slot,
                      WireImage *image)
{
    struct aiString name;
    if (aiGetMaterialString(material, AI_MATKEY_TEXTURE(slot, 0), &name) != AI_SUCCESS)
        return true;
    unsigned number = find_embedded(texturing->scene, name.data);
    if (number >= texturing->scene->mNumTextures)
        return add_name(&texturing->wire->blob, name.data, image);
    WireImage *known = &texturing->embedded[number];
    if (known->name == 0 &&
        !add_embedded(&texturing->wire->blob, texturing->scene->mTextures[number], number, known))
        return false;
    *image = *known;
    return true;
}

static bool add_map(const Texturing *texturing, const struct aiMaterial *from, enum aiTextureType slot,
                    WireMap *map)
{
    struct aiUVTransform moved = {.mScaling = {1, 1}};
    aiGetMaterialFloatArray(from, AI_MATKEY_UVTRANSFORM(slot, 0), (float *)&moved,
                            &(unsigned){sizeof moved / sizeof(float)});
    *map = (WireMap){{0}, {moved.mScaling.x, moved.mScaling.y}, {moved.mTranslation.x, moved.mTranslation.y}};
    return add_image(texturing, from, slot, &map->image);
}

static bool add_emission(const Texturing *texturing, const struct aiMaterial *from, WireMaterial *material)
{
    enum aiTextureType slot = first_filled(from, aiTextureType_EMISSIVE, aiTextureType_EMISSION_COLOR);
    if (!add_map(texturing, from, slot, &material->emission_map))
        return false;
    if (material->emission_map.image.name == 0)
        get_color(from, AI_MATKEY_COLOR_EMISSIVE, &material->emission);
    /* COLLADA's <constant> is its emission and nothing else, but assimp gives it a diffuse grey. */
    int shading = 0;
    aiGetMaterialIntegerArray(from, AI_MATKEY_SHADING_MODEL, &shading, NULL);
    bool has_map = material->emission_map.image.name != 0;
    if (shading == aiShadingMode_NoShading && (has_map || glms_vec3_max(material->emission) > 0))
        *material = (WireMaterial){.color = has_map ? material->color : material->emission,
                                   .opacity = material->opacity,
                                   .has_color = !has_map,
                                   .unlit = true,
                                   .color_map = material->emission_map,
                                   .mask = material->mask};
    return true;
}

static bool convert_material(const Texturing *texturing, const struct aiMaterial *from,
                             WireMaterial *material)
{
    *material = wire_material_default();
    struct aiString name = {0};
    aiGetMaterialString(from, AI_MATKEY_NAME, &name);
    /* assimp invents a grey material where the file has none. */
    bool invented = strcmp(name.data, AI_DEFAULT_MATERIAL_NAME) == 0 ||
                    strcmp(name.data, "%%%DEFAULT") == 0 || (name.length == 0 && from->mNumProperties <= 3);
    if (invented && aiGetMaterialTextureCount(from, color_slot(from)) == 0)
        return true;
    material->has_color = get_color(from, AI_MATKEY_COLOR_DIFFUSE, &material->color) ||
                          get_color(from, AI_MATKEY_BASE_COLOR, &material->color);
    material->opacity = number_or(from, AI_MATKEY_OPACITY, 1);
    enum aiTextureType normals = first_filled(
        from, aiTextureType_NORMALS, first_filled(from, aiTextureType_NORMAL_CAMERA, aiTextureType_HEIGHT));
    if (!add_map(texturing, from, color_slot(from), &material->color_map) ||
        !add_map(texturing, from, normals, &material->normal_map) ||
        !add_image(texturing, from, aiTextureType_OPACITY, &material->mask))
        return false;
    /* A texture takes the colour's place, and an opacity of 0 is an exporter's slip. */
    material->has_color &= material->color_map.image.name == 0;
    material->opacity = material->opacity > 0 ? material->opacity : 1;
    material->shininess = number_or(from, AI_MATKEY_SHININESS, material->shininess);
    if (get_color(from, AI_MATKEY_COLOR_SPECULAR, &material->specular))
        for (int i = 0; i < 3; i++)
            material->specular.raw[i] *= fminf(number_or(from, AI_MATKEY_SHININESS_STRENGTH, 1), 1);
    return add_emission(texturing, from, material);
}

/* Every map's, since even those that are not drawn are the user's. */
static bool list_images(const struct aiMaterial *material, Bytes *files)
{
    for (unsigned i = 0; i < material->mNumProperties; i++) {
        const struct aiMaterialProperty *property = material->mProperties[i];
        const char *key = property->mKey.data;
        struct aiString name;
        if ((strcmp(key, "$tex.file") == 0 || strstr(key, "|file")) &&
            aiGetMaterialString(material, key, property->mSemantic, property->mIndex, &name) == AI_SUCCESS &&
            !ARRAY_APPEND(*files, name.data, strlen(name.data) + 1))
            return false;
    }
    return true;
}

bool convert_materials(const Conversion *job)
{
    const struct aiScene *scene = job->scene;
    Wire *wire = job->wire;
    Texturing texturing = {scene, wire, memory_new(scene->mNumTextures, sizeof(WireImage))};
    bool ok = texturing.embedded && ARRAY_RESIZE(wire->materials, scene->mNumMaterials);
    for (unsigned i = 0; ok && i < scene->mNumMaterials; i++)
        ok = convert_material(&texturing, scene->mMaterials[i], &wire->materials.items[i]) &&
             list_images(scene->mMaterials[i], &wire->files);
    free(texturing.embedded);
    return ok;
}
