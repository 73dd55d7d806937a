#include "import/flatten.h"

#include "import/materials.h"

enum { DEEPEST_NODE = 2048 };

/* In doubles, since a node may move its mesh to map coordinates. */
typedef struct Transform {
    Double3 x, y, z, shift;
} Transform;

typedef struct Flattening {
    const struct aiScene *scene;
    bool is_gltf;
    Mesh *mesh;
    Corners corners;
    Error *error;
} Flattening;

static Double3 apply_linear(const Transform *t, Double3 v)
{
    return double3_step(double3_step(double3_scale(t->x, v.x), t->y, v.y), t->z, v.z);
}

static Double3 apply(const Transform *t, Double3 point)
{
    return double3_add(apply_linear(t, point), t->shift);
}

static Transform compose(const Transform *parent, const struct aiMatrix4x4 *m)
{
    return (Transform){apply_linear(parent, (Double3){m->a1, m->b1, m->c1}),
                       apply_linear(parent, (Double3){m->a2, m->b2, m->c2}),
                       apply_linear(parent, (Double3){m->a3, m->b3, m->c3}),
                       apply(parent, (Double3){m->a4, m->b4, m->c4})};
}

static bool mirrors(const Transform *t)
{
    return double3_dot(double3_cross(t->x, t->y), t->z) < 0;
}

/* By the inverse transpose, which is the matrix of cofactors but for a factor. */
static Float3 transform_normal(const Transform *t, struct aiVector3D n)
{
    Transform cofactors = {
        double3_cross(t->y, t->z), double3_cross(t->z, t->x), double3_cross(t->x, t->y), {0}};
    return float3_of(
        double3_scale(double3_unit(apply_linear(&cofactors, (Double3){n.x, n.y, n.z})), mirrors(t) ? -1 : 1));
}

/* assimp restates glTF's transform for a v that runs upward, and a turn about the texture's middle. This
 * takes it back to glTF's own terms, in which it is plain: scale, turn, shift. */
static Float2 transform_uv(const struct aiUVTransform *t, struct aiVector3D uv)
{
    struct aiVector2D scale = t->mScaling;
    if (t->mRotation == 0)
        return (Float2){{uv.x * scale.x + t->mTranslation.x, uv.y * scale.y + t->mTranslation.y}};
    float c = cosf(-t->mRotation);
    float s = sinf(-t->mRotation);
    float shift_u = t->mTranslation.x - scale.x * (s - c + 1) / 2;
    float shift_v = scale.y * (s + c - 1) / 2 + 1 - scale.y - t->mTranslation.y;
    float u = uv.x * scale.x;
    float v = (1 - uv.y) * scale.y;
    return (Float2){{shift_u + c * u + s * v, 1 - (shift_v - s * u + c * v)}};
}

/* In glTF a vertex's colour is linear, and multiplies its material's. */
static Color vertex_color(const Flattening *job, struct aiColor4D color, struct aiColor4D factor)
{
    if (!job->is_gltf)
        return (Color){{{color.r, color.g, color.b}}, 1};
    return (Color){{{linear_to_shown(color.r * factor.r), linear_to_shown(color.g * factor.g),
                     linear_to_shown(color.b * factor.b)}},
                   1};
}

static bool add_vertices(const Flattening *job, const struct aiMesh *from, const Transform *transform)
{
    Mesh *mesh = job->mesh;
    const struct aiMaterial *material = job->scene->mMaterials[from->mMaterialIndex];
    struct aiUVTransform moved;
    unsigned set = material_uv_set(material, &moved);
    const struct aiVector3D *uvs =
        from->mTextureCoords[set] ? from->mTextureCoords[set] : from->mTextureCoords[0];
    struct aiColor4D factor = {1, 1, 1, 1};
    aiGetMaterialColor(material, AI_MATKEY_BASE_COLOR, &factor);
    /* Earlier meshes may have lacked what this one has. */
    while (from->mNormals && mesh->normals.count < mesh->positions.count)
        if (!ARRAY_PUSH(mesh->normals, (Float3){{0, 0, 0}}))
            return false;
    while (uvs && mesh->uvs.count < mesh->positions.count)
        if (!ARRAY_PUSH(mesh->uvs, (Float2){{0, 0}}))
            return false;
    for (unsigned i = 0; i < from->mNumVertices; i++) {
        struct aiVector3D p = from->mVertices[i];
        if (!ARRAY_PUSH(mesh->positions, float3_of(double3_sub(apply(transform, (Double3){p.x, p.y, p.z}),
                                                               mesh->placement.origin))) ||
            (from->mNormals && !ARRAY_PUSH(mesh->normals, transform_normal(transform, from->mNormals[i]))) ||
            (uvs && !ARRAY_PUSH(mesh->uvs, transform_uv(&moved, uvs[i]))) ||
            (from->mColors[0] && !mesh_set_color(mesh, vertex_color(job, from->mColors[0][i], factor))))
            return false;
    }
    return true;
}

static bool add_face(Flattening *job, const struct aiMesh *from, const struct aiFace *face, uint32_t base,
                     bool reversed)
{
    Mesh *mesh = job->mesh;
    size_t count = face->mNumIndices;
    if (count == 0 || !ARRAY_RESERVE(job->corners, count))
        return count == 0;
    Corner *corners = job->corners.items;
    for (size_t i = 0; i < count; i++)
        corners[reversed ? count - 1 - i : i].index[CHANNEL_POSITION] =
            face->mIndices[i] < from->mNumVertices ? base + face->mIndices[i] : NO_INDEX;
    if (count >= 3)
        return mesh_add_face(mesh, corners, count, 0);
    Strokes *strokes = count == 1 ? &mesh->points : &mesh->lines;
    return ARRAY_PUSH(*strokes,
                      (Stroke){corners[0].index[CHANNEL_POSITION], corners[count - 1].index[CHANNEL_POSITION],
                               from->mMaterialIndex + 1});
}

static bool add_mesh(Flattening *job, const struct aiMesh *from, const Transform *transform)
{
    Mesh *mesh = job->mesh;
    size_t base = mesh->positions.count;
    size_t first_triangle = mesh_triangle_count(mesh);
    if (from->mMaterialIndex >= job->scene->mNumMaterials || (from->mNumVertices > 0 && !from->mVertices))
        return FAIL(job->error, "a mesh has no material or no positions");
    if (base + from->mNumVertices > MAX_ELEMENTS)
        return FAIL(job->error, "it is over the limit of 500 million vertices");
    if (!add_vertices(job, from, transform))
        return FAIL_MEMORY(job->error);
    for (unsigned i = 0; i < from->mNumFaces; i++) {
        if (from->mFaces[i].mNumIndices > MAX_POLYGON_CORNERS)
            return FAIL(job->error, TOO_MANY_CORNERS);
        if (!add_face(job, from, &from->mFaces[i], (uint32_t)base, mirrors(transform)))
            return FAIL_MEMORY(job->error);
    }
    return mesh_set_material(mesh, first_triangle, mesh_triangle_count(mesh), from->mMaterialIndex + 1) ||
           FAIL_MEMORY(job->error);
}

static bool add_node(Flattening *job, const struct aiNode *node, const Transform *parent, int depth)
{
    if (depth > DEEPEST_NODE)
        return FAIL(job->error, "its nodes contain each other");
    Transform transform = compose(parent, &node->mTransformation);
    for (unsigned i = 0; i < node->mNumMeshes; i++)
        if (node->mMeshes[i] < job->scene->mNumMeshes &&
            !add_mesh(job, job->scene->mMeshes[node->mMeshes[i]], &transform))
            return false;
    for (unsigned i = 0; i < node->mNumChildren; i++)
        if (!add_node(job, node->mChildren[i], &transform, depth + 1))
            return false;
    return true;
}

bool flatten_scene(const struct aiScene *scene, bool is_gltf, Mesh *mesh, Error *error)
{
    Flattening job = {.scene = scene, .is_gltf = is_gltf, .mesh = mesh, .error = error};
    Transform identity = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {0}};
    bool ok = !scene->mRootNode || add_node(&job, scene->mRootNode, &identity, 0);
    /* A file may be a library of meshes that no node uses. */
    bool unused = mesh->positions.count == 0;
    for (unsigned i = 0; ok && unused && i < scene->mNumMeshes; i++)
        ok = add_mesh(&job, scene->mMeshes[i], &identity);
    free(job.corners.items);
    mesh_scale_colors(mesh, false, false);
    return ok;
}
