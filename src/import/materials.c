#include "import/materials.h"

#include <assimp/material.h>
#include <stdlib.h>
#include <string.h>

typedef struct Conversion {
    const struct aiScene *scene;
    Wire *wire;
    WireImage *embedded; /* each of the scene's textures, once it is in the blob */
} Conversion;

float linear_to_shown(float level)
{
    return level <= 0.0031308f ? 12.92f * level : 1.055f * powf(level, 1 / 2.4f) - 0.055f;
}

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

static enum aiTextureType color_slot(const struct aiMaterial *material)
{
    return aiGetMaterialTextureCount(material, aiTextureType_DIFFUSE) > 0 ? aiTextureType_DIFFUSE
                                                                          : aiTextureType_BASE_COLOR;
}

unsigned material_uv_set(const struct aiMaterial *material, struct aiUVTransform *transform)
{
    unsigned size = sizeof *transform / sizeof(float);
    if (aiGetMaterialFloatArray(material, AI_MATKEY_UVTRANSFORM(color_slot(material), 0), (float *)transform,
                                &size) != AI_SUCCESS)
        *transform = (struct aiUVTransform){.mScaling = {1, 1}};
    float set = number_or(material, AI_MATKEY_UVWSRC(color_slot(material), 0), 0);
    return set >= 0 && set < AI_MAX_NUMBER_OF_TEXTURECOORDS ? (unsigned)set : 0;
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

static bool add_image(const Conversion *conversion, const struct aiMaterial *material,
                      enum aiTextureType slot, WireImage *image)
{
    struct aiString name;
    if (aiGetMaterialString(material, AI_MATKEY_TEXTURE(slot, 0), &name) != AI_SUCCESS)
        return true;
    unsigned number = find_embedded(conversion->scene, name.data);
    if (number >= conversion->scene->mNumTextures)
        return add_name(&conversion->wire->blob, name.data, image);
    WireImage *known = &conversion->embedded[number];
    if (known->name == 0 &&
        !add_embedded(&conversion->wire->blob, conversion->scene->mTextures[number], number, known))
        return false;
    *image = *known;
    return true;
}

/* Roughness becomes the breadth and strength of a highlight. */
static void convert_gltf(const struct aiMaterial *from, WireMaterial *to)
{
    Material *material = &to->material;
    for (int i = 0; material->has_color && i < 3; i++)
        material->color.raw[i] = linear_to_shown(material->color.raw[i]);
    float smooth = 1 - fminf(fmaxf(number_or(from, AI_MATKEY_ROUGHNESS_FACTOR, 1), 0), 1);
    float strength = 0.12f + 0.35f * smooth;
    material->specular = (Float3){{strength, strength, strength}};
    material->shininess = 24 + 160 * smooth * smooth;

    struct aiString mode = {0};
    aiGetMaterialString(from, "$mat.gltf.alphaMode", 0, 0, &mode);
    to->alpha = strcmp(mode.data, "BLEND") == 0  ? ALPHA_BLENDS
                : strcmp(mode.data, "MASK") == 0 ? ALPHA_CUTS_OUT
                                                 : ALPHA_IGNORED;
    if (to->alpha != ALPHA_BLENDS)
        material->opacity = 1;
    material->opacity *= 1 - 0.7f * number_or(from, AI_MATKEY_TRANSMISSION_FACTOR, 0);
}

static bool convert_material(const Conversion *conversion, const struct aiMaterial *from, bool is_gltf,
                             WireMaterial *to)
{
    *to = (WireMaterial){.material = material_default()};
    Material *material = &to->material;
    struct aiString name = {0};
    aiGetMaterialString(from, AI_MATKEY_NAME, &name);
    /* assimp invents a grey material where the file has none. */
    bool invented = strcmp(name.data, AI_DEFAULT_MATERIAL_NAME) == 0 ||
                    strcmp(name.data, "%%%DEFAULT") == 0 ||
                    (name.length == 0 && !is_gltf && from->mNumProperties <= 3);
    if (invented && aiGetMaterialTextureCount(from, color_slot(from)) == 0)
        return true;
    material->has_color = get_color(from, AI_MATKEY_COLOR_DIFFUSE, &material->color) ||
                          get_color(from, AI_MATKEY_BASE_COLOR, &material->color);
    material->opacity = number_or(from, AI_MATKEY_OPACITY, 1);
    if (!add_image(conversion, from, color_slot(from), &to->color) ||
        !add_image(conversion, from, aiTextureType_OPACITY, &to->mask))
        return false;
    if (is_gltf) {
        convert_gltf(from, to);
        return true;
    }
    /* In the older formats a texture takes the colour's place, and an opacity of 0 is an exporter's slip. */
    material->has_color &= to->color.name == 0;
    material->opacity = material->opacity > 0 ? material->opacity : 1;
    material->shininess = number_or(from, AI_MATKEY_SHININESS, material->shininess);
    if (get_color(from, AI_MATKEY_COLOR_SPECULAR, &material->specular))
        for (int i = 0; i < 3; i++)
            material->specular.raw[i] *= fminf(number_or(from, AI_MATKEY_SHININESS_STRENGTH, 1), 1);
    return true;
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

bool convert_materials(const struct aiScene *scene, bool is_gltf, Wire *wire)
{
    Conversion conversion = {scene, wire, memory_new(scene->mNumTextures, sizeof(WireImage))};
    bool ok = conversion.embedded && ARRAY_PUSH(wire->blob, '\0') &&
              ARRAY_RESIZE(wire->materials, scene->mNumMaterials);
    for (unsigned i = 0; ok && i < scene->mNumMaterials; i++)
        ok = convert_material(&conversion, scene->mMaterials[i], is_gltf, &wire->materials.items[i]) &&
             list_images(scene->mMaterials[i], &wire->files);
    free(conversion.embedded);
    return ok && ARRAY_PUSH(wire->blob, '\0');
}
