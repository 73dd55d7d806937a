#include "asset/animate.h"

/* A moment between two keys, which are the same beyond either end. */
typedef struct Between {
    size_t before, after;
    float fraction, seconds;
} Between;

static Between find_keys(const float *times, size_t count, float time)
{
    assert(count > 0);
    if (!(time > times[0]) || time >= times[count - 1]) {
        size_t end = time >= times[count - 1] ? count - 1 : 0;
        return (Between){end, end, 0, 0};
    }
    size_t before = 0;
    size_t after = count - 1;
    while (after - before > 1) {
        size_t middle = (before + after) / 2;
        *(times[middle] <= time ? &before : &after) = middle;
    }
    float seconds = times[after] - times[before];
    return (Between){before, after, (time - times[before]) / seconds, seconds};
}

static double dot4(const float *a, const float *b)
{
    return (double)a[0] * b[0] + (double)a[1] * b[1] + (double)a[2] * b[2] + (double)a[3] * b[3];
}

/* Spherical linear interpolation of quaternions, at an even speed along the shorter arc: q and -q are one
 * rotation. */
static void slerp(const float *a, const float *b, float fraction, float *out)
{
    double lengths[2] = {sqrt(dot4(a, a)) + 1e-30, sqrt(dot4(b, b)) + 1e-30};
    double cosine = dot4(a, b) / (lengths[0] * lengths[1]);
    double angle = MAX(acos(MIN(fabs(cosine), 1)), 1e-9);
    double of_a = sin((1 - fraction) * angle) / lengths[0];
    double of_b = copysign(sin(fraction * angle), cosine) / lengths[1];
    for (int i = 0; i < 4; i++)
        out[i] = (float)((a[i] * of_a + b[i] * of_b) / sin(angle));
}

static void sample_track(const Graph *graph, const Track *track, float time, float *out)
{
    Between at = find_keys(graph->keys.items + track->times, track->key_count, time);
    size_t width = track->width;
    size_t stride = track->easing == EASING_CUBIC ? 3 * width : width;
    const float *a = graph->keys.items + track->values + at.before * stride;
    const float *b = graph->keys.items + track->values + at.after * stride;
    float t = track->easing == EASING_STEP ? 0 : at.fraction;
    if (track->easing == EASING_CUBIC) {
        /* Hermite's spline, from a's value and slope out to b's slope in and value. */
        for (size_t i = 0; i < width; i++)
            out[i] = glm_lerp(a[width + i], b[width + i], t * t * (3 - 2 * t)) +
                     at.seconds * t * (1 - t) * ((1 - t) * a[2 * width + i] - t * b[i]);
    } else if (track->path == TRACK_ROTATION) {
        slerp(a, b, t, out);
    } else {
        for (size_t i = 0; i < width; i++)
            out[i] = glm_lerp(a[i], b[i], t);
    }
}

static void apply_track(Posture *posture, const Graph *graph, const Track *track, float time)
{
    Trs *local = &posture->locals.items[track->node];
    Float3 translation = {{0}};
    float *const targets[] = {translation.raw, local->rotation, local->scale.raw,
                              posture->weights.items + graph->nodes.items[track->node].weights.first};
    sample_track(graph, track, time, targets[track->path]);
    if (track->path == TRACK_TRANSLATION)
        local->translation = double3_of(translation);
}

bool posture_at(Posture *posture, const Graph *graph, const Animation *animation, double seconds)
{
    posture->weights.count = 0;
    if (!ARRAY_RESIZE(posture->locals, graph->nodes.count) ||
        !ARRAY_RESIZE(posture->worlds, graph->nodes.count) ||
        !ARRAY_APPEND(posture->weights, graph->weights.items, graph->weights.count))
        return false;
    for (size_t i = 0; i < graph->nodes.count; i++)
        posture->locals.items[i] = graph->nodes.items[i].trs;
    for (size_t i = 0; animation && i < animation->tracks.count; i++)
        apply_track(posture, graph, &graph->tracks.items[animation->tracks.first + i], (float)seconds);
    for (size_t i = 0; i < graph->nodes.count; i++) {
        const Node *node = &graph->nodes.items[i];
        assert(node->parent == NO_INDEX || node->parent < i);
        Transform trs = transform_of_trs(&posture->locals.items[i]);
        Transform local = transform_join(&node->matrix, &trs);
        posture->worlds.items[i] =
            node->parent == NO_INDEX ? local : transform_join(&posture->worlds.items[node->parent], &local);
    }
    return true;
}

void posture_free(Posture *posture)
{
    ARRAY_FREE(posture->locals);
    ARRAY_FREE(posture->worlds);
    ARRAY_FREE(posture->weights);
}
