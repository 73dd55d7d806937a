/* assimp's nodes and meshes in our terms. */
#include "helpers/assimp/conversion.h"

#include <float.h>

typedef struct Walk {
    Conversion *job;
    bool shows_hidden;
    Names lists; /* of assimp's meshes, for each of ours */
    Bytes list;
    Corners corners;
} Walk;

double metadata_or(const struct aiMetadata *metadata, const char *key, double otherwise)
{
    for (unsigned i = 0; metadata && i < metadata->mNumProperties; i++) {
        const struct aiMetadataEntry *entry = &metadata->mValues[i];
        if (strcmp(metadata->mKeys[i].data, key) != 0)
            continue;
        if (entry->mType == AI_INT32)
            return *(const int32_t *)entry->mData;
        if (entry->mType == AI_FLOAT)
            return *(const float *)entry->mData;
        if (entry->mType == AI_DOUBLE)
            return *(const double *)entry->mData;
    }
    return otherwise;
}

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

static bool add_face(Walk *walk, Mesh *mesh, const struct aiMesh *from, const struct aiFace *face,
                     uint32_t base)
{
    size_t count = face->mNumIndices;
    if (count == 0 || !ARRAY_RESERVE(walk->corners, count))
        return count == 0;
    Corner *corners = walk->corners.items;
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

static bool add_mesh(Walk *walk, Mesh *mesh, unsigned number)
{
    const Conversion *job = walk->job;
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
        if (!add_face(walk, mesh, from, &from->mFaces[i], (uint32_t)base) ||
            (groups && !indices_pad(&mesh->smoothing, mesh_triangle_count(mesh), groups->items[i])))
            return FAIL_MEMORY(job->error);
    }
    return mesh_set_material(mesh, first, mesh_triangle_count(mesh), from->mMaterialIndex + 1) ||
           FAIL_MEMORY(job->error);
}

/* assimp keeps coordinates as floats, so a small thing far from the origin is spoilt before it gets here. */
static void check_precision(const Conversion *job, const Mesh *mesh)
{
    Box box = EMPTY_BOX;
    for (size_t i = 0; i < mesh->positions.count; i++)
        box = box_with(box, mesh->positions.items[i]);
    double step = double3_length(box_centre(box)) * FLT_EPSILON;
    if (mesh_triangle_count(mesh) > 0 && double3_length(box_centre(box)) > 1e4 &&
        step > double3_length(box_size(box)) / 2000)
        wire_warn(job->wire, "lies so far from the origin that assimp's floats have lost precision; export "
                             "it near the origin, or as OBJ");
}

static bool find_or_add_meshes(Walk *walk, const unsigned *numbers, unsigned count, uint32_t *own)
{
    const Conversion *job = walk->job;
    walk->list.count = 0;
    for (unsigned i = 0; i < count; i++) {
        char text[16];
        if (numbers[i] >= job->scene->mNumMeshes)
            return FAIL(job->error, "a node names a mesh that is not there");
        if (!ARRAY_APPEND(walk->list, text, (size_t)snprintf(text, sizeof text, "%x ", numbers[i])))
            return FAIL_MEMORY(job->error);
    }
    if (!ARRAY_PUSH(walk->list, '\0') || (*own = names_add(&walk->lists, walk->list.items)) == NO_INDEX)
        return FAIL_MEMORY(job->error);
    if (*own < job->asset->meshes.count)
        return true;
    Mesh *mesh = asset_add_mesh(job->asset);
    if (!mesh)
        return FAIL_MEMORY(job->error);
    for (unsigned i = 0; i < count; i++)
        if (!add_mesh(walk, mesh, numbers[i]))
            return false;
    mesh_scale_colors(mesh, false, false);
    check_precision(job, mesh);
    return true;
}

/* A hidden node stays, since it may be a joint, but without its meshes. */
static bool add_tree(Walk *walk, const struct aiNode *from, uint32_t parent, bool shows, int depth)
{
    Conversion *job = walk->job;
    if (depth > MAX_NESTING)
        return FAIL(job->error, "its nodes are over the limit of 1,000 levels of nesting");
    uint32_t own = (uint32_t)job->asset->graph.nodes.count;
    Node *node = graph_add_node(&job->asset->graph, from->mName.data, parent);
    if (!node || !ARRAY_PUSH(job->origins, from) || !indices_pad(&job->named, node->name + 1, own))
        return FAIL_MEMORY(job->error);
    node->matrix = transform_of_assimp(&from->mTransformation);
    shows &= walk->shows_hidden || metadata_or(from->mMetaData, "Visibility", 1) > 0;
    node->meshes.count = shows && from->mNumMeshes > 0;
    bool ok = node->meshes.count == 0 ||
              find_or_add_meshes(walk, from->mMeshes, from->mNumMeshes, &node->meshes.first);
    for (unsigned i = 0; ok && i < from->mNumChildren; i++)
        ok = add_tree(walk, from->mChildren[i], own, shows, depth + 1);
    return ok;
}

/* Whether this node or one below it has meshes. */
static bool has_meshes(const struct aiNode *node, bool hidden_too, int depth)
{
    if (depth > MAX_NESTING || (!hidden_too && !(metadata_or(node->mMetaData, "Visibility", 1) > 0)))
        return false;
    for (unsigned i = 0; i < node->mNumChildren; i++)
        if (has_meshes(node->mChildren[i], hidden_too, depth + 1))
            return true;
    return node->mNumMeshes > 0;
}

bool convert_nodes(Conversion *job)
{
    const struct aiScene *scene = job->scene;
    const struct aiNode *root = scene->mRootNode;
    Walk walk = {job, root && !has_meshes(root, false, 0) && has_meshes(root, true, 0)};
    if (walk.shows_hidden)
        wire_warn(job->wire, "all of its meshes are hidden (Visibility is 0); showing them all the same");
    bool ok = !root || add_tree(&walk, root, NO_INDEX, true, 0);
    /* A file may be a library of meshes that no node uses. */
    bool is_library = job->asset->meshes.count == 0;
    for (unsigned i = 0; ok && is_library && i < scene->mNumMeshes; i++) {
        Node *node = graph_add_node(&job->asset->graph, scene->mMeshes[i]->mName.data, NO_INDEX);
        ok = node ? find_or_add_meshes(&walk, &i, 1, &node->meshes.first) : FAIL_MEMORY(job->error);
        if (ok)
            node->meshes.count = 1;
    }
    names_free(&walk.lists);
    free(walk.list.items);
    free(walk.corners.items);
    return ok;
}
