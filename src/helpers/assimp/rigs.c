/* assimp's bones and "anim meshes" as skins and morph targets. A node's skin starts with the node itself,
 * which the vertices follow that no bone pulls. The bones of each of its meshes come after it. */
#include "helpers/assimp/conversion.h"

enum { MOST_SETS = 4 };

/* With no place left, a weight takes that of the weakest. */
static void add_influence(const Rig *rig, size_t vertex, uint16_t joint, float weight)
{
    Influence *own = rig->influences + vertex * rig->sets;
    size_t weakest = 0;
    for (size_t i = 1; i < INFLUENCE_JOINTS * rig->sets; i++)
        if (own[i / INFLUENCE_JOINTS].weights[i % INFLUENCE_JOINTS] <
            own[weakest / INFLUENCE_JOINTS].weights[weakest % INFLUENCE_JOINTS])
            weakest = i;
    own += weakest / INFLUENCE_JOINTS;
    if (weight > own->weights[weakest % INFLUENCE_JOINTS]) {
        own->weights[weakest % INFLUENCE_JOINTS] = MIN(weight, 1e9f);
        own->joints[weakest % INFLUENCE_JOINTS] = joint;
    }
}

/* With `pulls`, only counts how many bones pull each vertex. */
static void take_weights(const Conversion *job, const struct aiNode *node, const Rig *rig, uint32_t *pulls)
{
    size_t base = 0;
    uint16_t joint = 1;
    for (unsigned m = 0; m < node->mNumMeshes; m++) {
        const struct aiMesh *from = job->scene->mMeshes[node->mMeshes[m]];
        for (unsigned b = 0; b < from->mNumBones; b++, joint++) {
            for (unsigned i = 0; from->mBones[b]->mWeights && i < from->mBones[b]->mNumWeights; i++) {
                struct aiVertexWeight pull = from->mBones[b]->mWeights[i];
                if (pull.mVertexId >= from->mNumVertices || !(pull.mWeight > 0))
                    continue;
                if (pulls)
                    pulls[base + pull.mVertexId]++;
                else
                    add_influence(rig, base + pull.mVertexId, joint, pull.mWeight);
            }
        }
        base += from->mNumVertices;
    }
}

static bool add_influences(const Conversion *job, const struct aiNode *node, uint32_t joint_count, Mesh *mesh)
{
    size_t vertices = mesh->positions.count;
    uint32_t *pulls = memory_new(vertices, sizeof *pulls);
    if (!pulls)
        return false;
    take_weights(job, node, NULL, pulls);
    uint32_t most = 1;
    for (size_t i = 0; i < vertices; i++)
        most = MAX(most, pulls[i]);
    free(pulls);

    Rig *rig = &mesh->rig;
    rig->sets = MIN((most + INFLUENCE_JOINTS - 1) / INFLUENCE_JOINTS, MOST_SETS);
    rig->joint_count = joint_count;
    if (!(rig->influences = memory_new(vertices * rig->sets, sizeof(Influence))))
        return false;
    take_weights(job, node, rig, NULL);
    rig_normalize_weights(rig, vertices);
    return true;
}

static bool add_skin(const Conversion *job, uint32_t number, Mesh *mesh)
{
    Graph *graph = &job->asset->graph;
    const struct aiNode *node = job->origins.items[number];
    size_t first = graph->joints.count;
    bool ok = ARRAY_PUSH(graph->joints, (Joint){number, IDENTITY});
    for (unsigned m = 0; m < node->mNumMeshes; m++) {
        const struct aiMesh *from = job->scene->mMeshes[node->mMeshes[m]];
        for (unsigned b = 0; ok && b < from->mNumBones; b++) {
            const struct aiBone *bone = from->mBones[b];
            Joint joint = {node_named(job, bone->mName.data), transform_of_assimp(&bone->mOffsetMatrix)};
            if (joint.node == NO_INDEX)
                wire_warn(job->wire,
                          "a skin names bones that are not there; their vertices stay as they were bound");
            ok = ARRAY_PUSH(graph->joints, joint.node == NO_INDEX ? (Joint){number, IDENTITY} : joint);
        }
    }
    uint32_t count = (uint32_t)(graph->joints.count - first);
    if (count > UINT16_MAX)
        wire_warn(job->wire, "left out a skin of over 65,534 bones");
    if (count == 1 || count > UINT16_MAX) {
        graph->joints.count = first;
        return ok;
    }
    graph->nodes.items[number].joints = (Range){(uint32_t)first, count};
    return ok && (mesh->rig.sets > 0 || add_influences(job, node, count, mesh));
}

/* assimp gives where the vertices go, and a target holds how far. `from` is NULL where the shape does too. */
static bool add_moves(Float3 **moves, size_t vertices, size_t base, const struct aiVector3D *from,
                      const struct aiVector3D *to, size_t count)
{
    if (!to)
        return true;
    if (!*moves && !(*moves = memory_new(vertices, sizeof **moves)))
        return false;
    for (size_t i = 0; i < count; i++) {
        struct aiVector3D start = from ? from[i] : (struct aiVector3D){0};
        Float3 move = {{to[i].x - start.x, to[i].y - start.y, to[i].z - start.z}};
        (*moves)[base + i] = float3_is_finite(move) ? move : (Float3){0};
    }
    return true;
}

static bool add_targets(const Conversion *job, const struct aiNode *node, Mesh *mesh)
{
    size_t base = 0;
    for (unsigned m = 0; m < node->mNumMeshes; m++) {
        const struct aiMesh *from = job->scene->mMeshes[node->mMeshes[m]];
        bool is_relative = from->mMethod == aiMorphingMethod_MORPH_RELATIVE && !job->is_fbx;
        for (unsigned i = 0; i < from->mNumAnimMeshes; i++) {
            const struct aiAnimMesh *shape = from->mAnimMeshes[i];
            if (i == mesh->rig.targets.count && !ARRAY_PUSH(mesh->rig.targets, (MorphTarget){0}))
                return false;
            MorphTarget *target = &mesh->rig.targets.items[i];
            size_t count = MIN(shape->mNumVertices, from->mNumVertices);
            if (!add_moves(&target->positions, mesh->positions.count, base,
                           is_relative ? NULL : from->mVertices, shape->mVertices, count) ||
                (from->mNormals && !add_moves(&target->normals, mesh->positions.count, base,
                                              is_relative ? NULL : from->mNormals, shape->mNormals, count)))
                return false;
        }
        base += from->mNumVertices;
    }
    return true;
}

/* The weight that assimp gives an FBX's shape is not the file's, which is nearly always 0. */
static bool add_weights(const Conversion *job, uint32_t number, size_t count)
{
    Graph *graph = &job->asset->graph;
    const struct aiMesh *from = job->scene->mMeshes[job->origins.items[number]->mMeshes[0]];
    graph->nodes.items[number].weights = (Range){(uint32_t)graph->weights.count, (uint32_t)count};
    for (size_t i = 0; i < count; i++) {
        float weight = !job->is_fbx && i < from->mNumAnimMeshes ? from->mAnimMeshes[i]->mWeight : 0;
        if (!ARRAY_PUSH(graph->weights, fabsf(weight) < 1e9f ? weight : 0))
            return false;
    }
    return true;
}

bool convert_rigs(const Conversion *job)
{
    for (uint32_t i = 0; i < job->origins.count; i++) {
        Range meshes = job->asset->graph.nodes.items[i].meshes;
        if (meshes.count == 0)
            continue;
        Mesh *mesh = &job->asset->meshes.items[meshes.first];
        if (!add_skin(job, i, mesh) ||
            (mesh->rig.targets.count == 0 && !add_targets(job, job->origins.items[i], mesh)) ||
            !add_weights(job, i, mesh->rig.targets.count))
            return false;
    }
    return true;
}
