/* Keyframe animation, as glTF defines it: where a graph's nodes are at one moment. */
#pragma once

#include "asset/graph.h"

/* Starts zeroed, and keeps its memory. */
typedef struct Posture {
    ARRAY(Trs) locals;
    ARRAY(Transform) worlds; /* from each node to the file's coordinates */
    ARRAY(float) weights;    /* in place of the graph's */
} Posture;

/* `animation` may be NULL, for the rest pose. Before its first key and after its last, a track stands still.
 * False when memory runs out. */
bool posture_at(Posture *posture, const Graph *graph, const Animation *animation, double seconds);
void posture_free(Posture *posture);
