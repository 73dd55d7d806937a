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

typedef enum LightKind { LIGHT_POINT, LIGHT_SPOT, LIGHT_DIRECTIONAL } LightKind;

/* glTF's punctual lights. Like a camera, one looks along its node's -z. */
typedef struct FileLight {
    uint32_t node;
    LightKind kind;
    Float3 color; /* linear, times its intensity: in candela, or for a directional one in lux */
    float range;  /* where it ends, or INFINITY */
    float inner_cosine, outer_cosine; /* of a spot's cone */
} FileLight;

typedef struct FileCamera {
    uint32_t name, node; /* the second is NO_INDEX if no node has it */
    bool is_orthographic;
    double half_height; /* of what it sees; in perspective, at a distance of 1 */
} FileCamera;

typedef struct Graph {
    Names names;
    ARRAY(Node) nodes;
    ARRAY(Transform) copies;
    ARRAY(Joint) joints;
    ARRAY(float) weights;
    ARRAY(Animation) animations;
    ARRAY(Track) tracks;
    ARRAY(float) keys;
    ARRAY(FileLight) lights;
    ARRAY(FileCamera) cameras;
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
