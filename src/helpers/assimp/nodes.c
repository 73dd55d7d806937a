#include "helpers/assimp/nodes.h"

typedef struct Conversion {
    const struct aiScene *scene;
    const Indices *smoothing;
    Asset *asset;
    Wire *wire;
    Error *error;
    Names lists; /* of assimp's meshes, for each of ours */
    Bytes list;
    Corners corners;
} Conversion;

static bool add_vertices(Mesh *mesh, const struct aiMesh *from, const struct aiMaterial *material,
                         bool with_normals)
{
    int set = 0;
    aiGetMaterialIntegerArray(material, AI_MATKEY_UVWSRC(aiTextureType_DIFFUSE, 0), &set, NULL);
    const struct aiVector3D *uvs =
        from->mTextureCoords[set > 0 && set < AI_MAX_NUMBER_OF_TEXTURECOORDS && from->mTextureCoords[set]
                                 ? set
                                 : 0];
    const struct aiVector3D *normals = with_normals ? from->mNormals : NULL;
    /* Earlier meshes may have lacked what this one has. */
    while (normals && mesh->normals.count < mesh->positions.count)
        if (!ARRAY_PUSH(mesh->normals, (Float3){{0, 0, 0}}))
            return false;
    while (uvs && mesh->uvs.count < mesh->positions.count)
        if (!ARRAY_PUSH(mesh->uvs, (Float2){{0, 0}}))
            return false;
    for (unsigned i = 0; i < from->mNumVertices; i++) {
        const struct aiVector3D *p = &from->mVertices[i];
        const struct aiColor4D *color = from->mColors[0] ? &from->mColors[0][i] : NULL;
        if (!ARRAY_PUSH(mesh->positions, (Float3){{p->x, p->y, p->z}}) ||
            (normals && !ARRAY_PUSH(mesh->normals, (Float3){{normals[i].x, normals[i].y, normals[i].z}})) ||
            (uvs && !ARRAY_PUSH(mesh->uvs, (Float2){{uvs[i].x, uvs[i].y}})) ||
            (color && !mesh_set_color(mesh, (Color){{{color->r, color->g, color->b}}, 1})))
            return false;
    }
    return true;
}

static bool add_face(Conversion *job, Mesh *mesh, const struct aiMesh *from, const struct aiFace *face,
                     uint32_t base)
{
    size_t count = face->mNumIndices;
    if (count == 0 || !ARRAY_RESERVE(job->corners, count))
        return count == 0;
    Corner *corners = job->corners.items;
    for (size_t i = 0; i < count; i++)
        corners[i].index[CHANNEL_POSITION] =
            face->mIndices[i] < from->mNumVertices ? base + face->mIndices[i] : NO_INDEX;
    if (count >= 3)
        return mesh_add_face(mesh, corners, count, 0);
    PointsOrLines *primitives = count == 1 ? &mesh->points : &mesh->lines;
    return ARRAY_PUSH(*primitives,
                      (PointOrLine){corners[0].index[CHANNEL_POSITION],
                                    corners[count - 1].index[CHANNEL_POSITION], from->mMaterialIndex + 1});
}

static bool add_mesh(Conversion *job, Mesh *mesh, unsigned number)
{
    const struct aiMesh *from = job->scene->mMeshes[number];
    const Indices *groups =
        job->smoothing && job->smoothing[number].count > 0 ? &job->smoothing[number] : NULL;
    size_t base = mesh->positions.count;
    size_t first = mesh_triangle_count(mesh);
    if (from->mMaterialIndex >= job->scene->mNumMaterials || (from->mNumVertices > 0 && !from->mVertices))
        return FAIL(job->error, "a mesh has no material or no positions");
    if (base + from->mNumVertices > MAX_ELEMENTS)
        return FAIL(job->error, "it is over the limit of 500 million vertices");
    if (!add_vertices(mesh, from, job->scene->mMaterials[from->mMaterialIndex], !groups))
        return FAIL_MEMORY(job->error);
    for (unsigned i = 0; i < from->mNumFaces; i++) {
        if (from->mFaces[i].mNumIndices > MAX_POLYGON_CORNERS)
            return FAIL(job->error, TOO_MANY_CORNERS);
        if (!add_face(job, mesh, from, &from->mFaces[i], (uint32_t)base) ||
            (groups && !indices_pad(&mesh->smoothing, mesh_triangle_count(mesh), groups->items[i])))
            return FAIL_MEMORY(job->error);
    }
    return mesh_set_material(mesh, first, mesh_triangle_count(mesh), from->mMaterialIndex + 1) ||
           FAIL_MEMORY(job->error);
}

static bool find_or_add_meshes(Conversion *job, const unsigned *numbers, unsigned count, uint32_t *own)
{
    job->list.count = 0;
    for (unsigned i = 0; i < count; i++) {
        char text[16];
        if (!ARRAY_APPEND(job->list, text, (size_t)snprintf(text, sizeof text, "%x ", numbers[i])))
            return FAIL_MEMORY(job->error);
    }
    if (!ARRAY_PUSH(job->list, '\0') || (*own = names_add(&job->lists, job->list.items)) == NO_INDEX)
        return FAIL_MEMORY(job->error);
    if (*own < job->asset->meshes.count)
        return true;
    Mesh *mesh = asset_add_mesh(job->asset);
    if (!mesh)
        return FAIL_MEMORY(job->error);
    for (unsigned i = 0; i < count; i++)
        if (numbers[i] < job->scene->mNumMeshes && !add_mesh(job, mesh, numbers[i]))
            return false;
    mesh_scale_colors(mesh, false, false);
    return true;
}

static bool add_node(Conversion *job, WireNode node, const char *name, const unsigned *meshes, unsigned count)
{
    node.name = job->wire->blob.count;
    return (count == 0 || find_or_add_meshes(job, meshes, count, &node.mesh)) &&
           ((ARRAY_APPEND(job->wire->blob, name, strlen(name) + 1) && ARRAY_PUSH(job->wire->nodes, node)) ||
            FAIL_MEMORY(job->error));
}

static bool add_tree(Conversion *job, const struct aiNode *node, uint32_t parent, int depth)
{
    if (depth > MAX_NESTING)
        return FAIL(job->error, "its nodes are over the limit of 1,000 levels of nesting");
    const struct aiMatrix4x4 *m = &node->mTransformation;
    Transform matrix = {{{{m->a1, m->b1, m->c1}, {m->a2, m->b2, m->c2}, {m->a3, m->b3, m->c3}}},
                        {m->a4, m->b4, m->c4}};
    uint32_t own = (uint32_t)job->wire->nodes.count;
    bool ok = add_node(job, (WireNode){0, parent, NO_INDEX, matrix}, node->mName.data, node->mMeshes,
                       node->mNumMeshes);
    for (unsigned i = 0; ok && i < node->mNumChildren; i++)
        ok = add_tree(job, node->mChildren[i], own, depth + 1);
    return ok;
}

bool convert_nodes(const struct aiScene *scene, const Indices *smoothing, Asset *asset, Wire *wire,
                   Error *error)
{
    Conversion job = {.scene = scene, .smoothing = smoothing, .asset = asset, .wire = wire, .error = error};
    bool ok = !scene->mRootNode || add_tree(&job, scene->mRootNode, NO_INDEX, 0);
    /* A file may be a library of meshes that no node uses. */
    bool is_library = asset->meshes.count == 0;
    for (unsigned i = 0; ok && is_library && i < scene->mNumMeshes; i++)
        ok =
            add_node(&job, (WireNode){0, NO_INDEX, NO_INDEX, IDENTITY}, scene->mMeshes[i]->mName.data, &i, 1);
    names_free(&job.lists);
    free(job.list.items);
    free(job.corners.items);
    return ok;
}
