/* How a model's meshes are arranged and moved: nodes, skins and animations. */
#pragma once

#include "asset/transform.h"
#include "base/names.h"

enum { MAX_NESTING = 1000 };

/* Items `first` to `first` + `count` - 1 of some array. */
typedef struct Range {
    uint32_t first, count;
} Range;

typedef struct Node {
    uint32_t name;    /* in the graph's names */
    uint32_t parent;  /* an earlier node, or NO_INDEX */
    Transform matrix; /* into its parent: `trs` first, and then this */
    Trs trs;
    Range meshes;
    Range copies;  /* the meshes are drawn once for each; with none, once */
    Range joints;  /* its skin, if it has one */
    Range weights; /* of its morph targets, in the graph's weights */
    /* Where a scene keeps its first mesh when that is skinned or morphed, or NO_INDEX if it never is. Nodes
     * that always deform the same meshes in the same way share these places. */
    uint32_t first_deformed;
    bool is_part;
} Node;

typedef struct Joint {
    uint32_t node;
    Transform inverse_bind; /* from the mesh into that node */
} Joint;

typedef enum TrackPath { TRACK_TRANSLATION, TRACK_ROTATION, TRACK_SCALE, TRACK_WEIGHTS } TrackPath;
typedef enum Easing { EASING_LINEAR, EASING_STEP, EASING_CUBIC } Easing;

/* One property of one node over time. A cubic key has three values: slope in, value, slope out. */
typedef struct Track {
    uint32_t node;
    TrackPath path;
    Easing easing;
    uint32_t key_count, width;
    size_t times, values; /* where they start in the graph's keys */
} Track;

typedef struct Animation {
    uint32_t name;
    Range tracks;
    double seconds;
} Animation;

typedef struct Graph {
    Names names;
    ARRAY(Node) nodes;
    ARRAY(Transform) copies;
    ARRAY(Joint) joints;
    ARRAY(float) weights;
    ARRAY(Animation) animations;
    ARRAY(Track) tracks;
    ARRAY(float) keys;
} Graph;

/* Adds one that is empty and does not move. The pointer lasts until the next. NULL when memory runs out. */
Node *graph_add_node(Graph *graph, const char *name, uint32_t parent);

/* Sets each node's `first_deformed`, once all are there. False when memory runs out. */
bool graph_share_deformations(Graph *graph);

static inline const char *graph_node_name(const Graph *graph, uint32_t node)
{
    return names_get(&graph->names, graph->nodes.items[node].name);
}

void graph_free(Graph *graph);
