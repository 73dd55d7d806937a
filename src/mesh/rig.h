/* What lets a mesh change its shape: the joints that pull each vertex, and morph targets. */
#pragma once

#include "base/memory.h"
#include "base/vectors.h"

enum { INFLUENCE_JOINTS = 4 };

typedef struct Influence {
    uint16_t joints[INFLUENCE_JOINTS]; /* places in the skin */
    float weights[INFLUENCE_JOINTS];
} Influence;

/* How far each vertex moves at a weight of 1. Either may be NULL. */
typedef struct MorphTarget {
    Float3 *positions, *normals;
} MorphTarget;

typedef struct Rig {
    Influence *influences; /* `sets` for each vertex, whose weights sum to 1 */
    uint32_t sets;
    uint32_t joint_count; /* one more than the highest that they name */
    ARRAY(MorphTarget) targets;
} Rig;

static inline bool rig_is_empty(const Rig *rig)
{
    return rig->sets == 0 && rig->targets.count == 0;
}

/* Makes each vertex's weights sum to 1. One that no joint pulls follows the first. */
static inline void rig_normalize_weights(const Rig *rig, size_t vertices)
{
    for (Influence *own = rig->influences; own < rig->influences + vertices * rig->sets; own += rig->sets) {
        float sum = 0;
        for (size_t i = 0; i < INFLUENCE_JOINTS * rig->sets; i++)
            sum += own[i / INFLUENCE_JOINTS].weights[i % INFLUENCE_JOINTS];
        for (size_t i = 0; i < INFLUENCE_JOINTS * rig->sets; i++) {
            float *weight = &own[i / INFLUENCE_JOINTS].weights[i % INFLUENCE_JOINTS];
            *weight = sum > 0 ? *weight / sum : (float)(i == 0);
        }
    }
}

static inline void rig_free(Rig *rig)
{
    for (size_t i = 0; i < rig->targets.count; i++) {
        free(rig->targets.items[i].positions);
        free(rig->targets.items[i].normals);
    }
    free(rig->targets.items);
    free(rig->influences);
    *rig = (Rig){0};
}
