#include "helpers/assimp/smoothing.h"

#include "formats/common/bytes.h"

#include <assimp/material.h>

enum {
    HEADER_SIZE = 6,
    MAIN = 0x4d4d,
    EDITOR = 0x3d3d,
    OBJECT = 0x4000,
    TRIANGLES = 0x4100,
    FACES = 0x4120,
    FACE_MATERIAL = 0x4130,
    GROUPS = 0x4150
};

typedef struct Walk {
    const struct aiScene *scene;
    Indices *groups;
    Names materials; /* in the scene's order */
    unsigned next_mesh;
    /* Of the object in hand. */
    const char *masks;
    Indices face_materials;
} Walk;

/* assimp makes a mesh of an object's faces for each material in turn, and keeps their order. Faces that name
 * none get a material of its choice. */
static void match_meshes(Walk *walk)
{
    size_t matched = 0;
    for (; walk->next_mesh < walk->scene->mNumMeshes && matched < walk->face_materials.count;
         walk->next_mesh++) {
        const struct aiMesh *mesh = walk->scene->mMeshes[walk->next_mesh];
        Indices *groups = &walk->groups[walk->next_mesh];
        for (int with_plain = 0; with_plain < 2 && groups->count != mesh->mNumFaces; with_plain++) {
            groups->count = 0;
            for (size_t face = 0; face < walk->face_materials.count; face++) {
                uint32_t material = walk->face_materials.items[face];
                if ((material == mesh->mMaterialIndex || (with_plain && material == NO_INDEX)) &&
                    !ARRAY_PUSH(*groups, walk->masks ? read_u32(walk->masks + 4 * face, false) : 0))
                    return;
            }
        }
        matched += mesh->mNumFaces;
        if (groups->count != mesh->mNumFaces)
            groups->count = 0;
    }
}

static void read_face_material(Walk *walk, const char *at, const char *end)
{
    uint32_t material = names_find(&walk->materials, at);
    for (at += strlen(at) + 3; at + 2 <= end; at += 2)
        if (read_u16(at, false) < walk->face_materials.count)
            walk->face_materials.items[read_u16(at, false)] = material;
}

/* Each kind that holds others is taken only at its own level, in this order. */
static void walk_chunks(Walk *walk, const char *at, const char *end, size_t level)
{
    static const uint16_t holders[] = {MAIN, EDITOR, OBJECT, TRIANGLES, FACES};
    for (size_t size; end - at >= HEADER_SIZE && (size = read_u32(at + 2, false)) >= HEADER_SIZE;
         at += size) {
        size = MIN(size, (size_t)(end - at));
        uint16_t kind = read_u16(at, false);
        const char *body = at + HEADER_SIZE;
        if (level == COUNT_OF(holders) && kind == FACE_MATERIAL)
            read_face_material(walk, body, at + size);
        if (level == COUNT_OF(holders) && kind == GROUPS &&
            size >= HEADER_SIZE + 4 * walk->face_materials.count)
            walk->masks = body;
        if (level == COUNT_OF(holders) || kind != holders[level])
            continue;
        if (kind == FACES) {
            walk->face_materials.count = 0;
            walk->masks = NULL;
            if (size < HEADER_SIZE + 2 ||
                !indices_pad(&walk->face_materials, read_u16(body, false), NO_INDEX))
                return;
        }
        walk_chunks(walk,
                    body + (kind == OBJECT  ? strlen(body) + 1
                            : kind == FACES ? 2 + 8 * walk->face_materials.count
                                            : 0),
                    at + size, level + 1);
        if (kind == FACES)
            match_meshes(walk);
    }
}

Indices *read_smoothing_groups(const Source *source, const struct aiScene *scene)
{
    Walk walk = {.scene = scene, .groups = memory_new(scene->mNumMeshes, sizeof(Indices))};
    Bytes file = {0};
    Error error;
    bool ok = walk.groups && source_read_all(source, &file, &error);
    for (unsigned i = 0; ok && i < scene->mNumMaterials; i++) {
        struct aiString name = {0};
        aiGetMaterialString(scene->mMaterials[i], AI_MATKEY_NAME, &name);
        ok = names_find(&walk.materials, name.data) == NO_INDEX
                 ? names_add(&walk.materials, name.data) != NO_INDEX
                 : names_append(&walk.materials, name.data);
    }
    if (ok)
        walk_chunks(&walk, file.items, file.items + file.count, 0);
    free(file.items);
    free(walk.face_materials.items);
    names_free(&walk.materials);
    return walk.groups;
}
