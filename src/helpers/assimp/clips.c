/* assimp's animations as tracks of linear keys. */
#include "helpers/assimp/conversion.h"

#include <assimp/cimport.h>

typedef struct ClipJob {
    const Conversion *job;
    Graph *graph;
    double seconds_per_tick;
} ClipJob;

/* Adds a track whose keys are still to be filled in. NULL when memory runs out. */
static const Track *add_track(const ClipJob *clip, uint32_t node, TrackPath path, uint32_t key_count,
                              uint32_t width)
{
    Graph *graph = clip->graph;
    Track track = {
        node, path, EASING_LINEAR, key_count, width, graph->keys.count, graph->keys.count + key_count};
    return ARRAY_RESIZE(graph->keys, track.values + (size_t)key_count * width) &&
                   ARRAY_PUSH(graph->tracks, track)
               ? &graph->tracks.items[graph->tracks.count - 1]
               : NULL;
}

/* Sets a key's time, no earlier than the last one's, and returns the place of its values. */
static float *start_key(const ClipJob *clip, const Track *track, size_t key, double ticks)
{
    float *times = clip->graph->keys.items + track->times;
    times[key] = (float)fmin(fmax(ticks * clip->seconds_per_tick, key > 0 ? times[key - 1] : -1e9), 1e9);
    return clip->graph->keys.items + track->values + key * track->width;
}

static bool add_vectors(const ClipJob *clip, uint32_t node, TrackPath path, const struct aiVectorKey *keys,
                        unsigned count)
{
    const Track *track = count > 0 ? add_track(clip, node, path, count, 3) : NULL;
    for (size_t i = 0; track && i < count; i++)
        memcpy(start_key(clip, track, i, keys[i].mTime), &keys[i].mValue, sizeof(Float3));
    return track || count == 0;
}

static bool add_rotations(const ClipJob *clip, uint32_t node, const struct aiQuatKey *keys, unsigned count)
{
    const Track *track = count > 0 ? add_track(clip, node, TRACK_ROTATION, count, 4) : NULL;
    for (size_t i = 0; track && i < count; i++) {
        struct aiQuaternion q = keys[i].mValue;
        memcpy(start_key(clip, track, i, keys[i].mTime), (float[]){q.x, q.y, q.z, q.w}, sizeof(Float4));
    }
    return track || count == 0;
}

/* Tracks replace a node's translation, rotation and scale, so its matrix must be taken apart into those. */
static void make_movable(const ClipJob *clip, uint32_t number)
{
    struct aiVector3D scale;
    struct aiQuaternion q;
    struct aiVector3D shift;
    aiDecomposeMatrix(&clip->job->origins.items[number]->mTransformation, &scale, &q, &shift);
    Node *node = &clip->graph->nodes.items[number];
    node->matrix = IDENTITY;
    node->trs = (Trs){{shift.x, shift.y, shift.z}, {q.x, q.y, q.z, q.w}, {{scale.x, scale.y, scale.z}}};
}

static bool add_channel(const ClipJob *clip, uint32_t node, const struct aiNodeAnim *channel)
{
    make_movable(clip, node);
    return add_vectors(clip, node, TRACK_TRANSLATION, channel->mPositionKeys, channel->mNumPositionKeys) &&
           add_rotations(clip, node, channel->mRotationKeys, channel->mNumRotationKeys) &&
           add_vectors(clip, node, TRACK_SCALE, channel->mScalingKeys, channel->mNumScalingKeys);
}

/* assimp spreads an FBX node's pivots over a chain of parents, named "node_$AssimpFbx$_PreRotation" and the
 * like. A channel of the node itself holds its whole transform, so during the clip that chain must do
 * nothing. */
static bool still_pivots(const ClipJob *clip, uint32_t node)
{
    static const char mark[] = "_$AssimpFbx$_";
    const char *name = clip->job->origins.items[node]->mName.data;
    const struct aiNodeAnim still = {.mNumPositionKeys = 1,
                                     .mPositionKeys = &(struct aiVectorKey){0},
                                     .mNumRotationKeys = 1,
                                     .mRotationKeys = &(struct aiQuatKey){.mValue.w = 1},
                                     .mNumScalingKeys = 1,
                                     .mScalingKeys = &(struct aiVectorKey){.mValue = {1, 1, 1}}};
    while ((node = clip->graph->nodes.items[node].parent) != NO_INDEX) {
        const char *parent = clip->job->origins.items[node]->mName.data;
        if (strncmp(parent, name, strlen(name)) != 0 ||
            strncmp(parent + strlen(name), mark, strlen(mark)) != 0)
            break;
        if (!strstr(parent + strlen(name), "Geometric") && !add_channel(clip, node, &still))
            return false;
    }
    return true;
}

/* NULL if the key says nothing of this target. */
static const double *weight_in(const struct aiMeshMorphKey *key, unsigned target)
{
    for (unsigned i = 0; i < key->mNumValuesAndWeights; i++)
        if (key->mValues[i] == target)
            return &key->mWeights[i];
    return NULL;
}

/* A key lists only the targets that have a key of their own at that time. The others lie between theirs. */
static void fill_weights(const ClipJob *clip, const Track *track, const struct aiMeshMorphKey *keys,
                         unsigned target)
{
    const float *times = clip->graph->keys.items + track->times;
    float *weights = clip->graph->keys.items + track->values + target;
    size_t filled = 0;
    float last = 0;
    for (size_t key = 0; key < track->key_count; key++) {
        const double *given = weight_in(&keys[key], target);
        if (!given)
            continue;
        float weight = (float)fmin(fmax(*given, -1e9), 1e9);
        for (size_t i = filled; i <= key; i++) {
            bool is_between = filled > 0 && times[key] > times[filled - 1];
            weights[i * track->width] =
                is_between ? glm_lerp(last, weight,
                                      (times[i] - times[filled - 1]) / (times[key] - times[filled - 1]))
                           : weight;
        }
        filled = key + 1;
        last = weight;
    }
    for (; filled < track->key_count; filled++)
        weights[filled * track->width] = last;
}

/* In an FBX such a channel is named after its node, a star, and the number of the node's geometry. */
static bool add_morph_channel(const ClipJob *clip, const struct aiMeshMorphAnim *channel)
{
    const char *name = channel->mName.data;
    const char *star = clip->job->is_fbx ? strrchr(name, '*') : NULL;
    Path plain = path_format("%.*s", (int)(star ? (size_t)(star - name) : strlen(name)), name);
    uint32_t node = node_named(clip->job, plain.text);
    uint32_t width = node == NO_INDEX ? 0 : clip->graph->nodes.items[node].weights.count;
    if (width == 0 || channel->mNumKeys == 0)
        return true;
    const Track *track = add_track(clip, node, TRACK_WEIGHTS, channel->mNumKeys, width);
    for (size_t key = 0; track && key < channel->mNumKeys; key++)
        start_key(clip, track, key, channel->mKeys[key].mTime);
    for (unsigned target = 0; track && target < width; target++)
        fill_weights(clip, track, channel->mKeys, target);
    return track;
}

static bool add_clip(const Conversion *job, const struct aiAnimation *from)
{
    enum { USUAL_TICKS_PER_SECOND = 25 };
    Graph *graph = &job->asset->graph;
    ClipJob clip = {job, graph,
                    1 / (from->mTicksPerSecond > 0 ? from->mTicksPerSecond : USUAL_TICKS_PER_SECOND)};
    uint32_t first = (uint32_t)graph->tracks.count;
    bool ok = true;
    for (unsigned i = 0; ok && i < from->mNumChannels; i++) {
        uint32_t node = node_named(job, from->mChannels[i]->mNodeName.data);
        ok = node == NO_INDEX || (add_channel(&clip, node, from->mChannels[i]) && still_pivots(&clip, node));
    }
    for (unsigned i = 0; ok && i < from->mNumMorphMeshChannels; i++)
        ok = add_morph_channel(&clip, from->mMorphMeshChannels[i]);
    Animation animation = {names_add(&graph->names, from->mName.data),
                           {first, (uint32_t)graph->tracks.count - first},
                           fmin(fmax(from->mDuration * clip.seconds_per_tick, 0), 1e9)};
    return ok && animation.name != NO_INDEX && ARRAY_PUSH(graph->animations, animation);
}

bool convert_clips(const Conversion *job)
{
    for (unsigned i = 0; i < job->scene->mNumAnimations; i++)
        if (!add_clip(job, job->scene->mAnimations[i]))
            return false;
    return true;
}
