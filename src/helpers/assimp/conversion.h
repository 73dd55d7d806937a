/* An assimp scene while it is turned into an Asset. The steps that add to it are false when memory runs out,
 * unless they say that they set the error. */
#pragma once

#include "helpers/send.h"

#include <assimp/scene.h>

typedef struct Conversion {
    const struct aiScene *scene;
    bool is_fbx;
    const Indices *smoothing; /* NULL, or from read_smoothing_groups() */
    Asset *asset;
    Wire *wire;
    Error *error;
    ARRAY(const struct aiNode *) origins; /* for each of the graph's nodes */
    Indices named;                        /* for each of the graph's names, the first node that has it */
} Conversion;

static inline Transform transform_of_assimp(const struct aiMatrix4x4 *m)
{
    return (Transform){{{{m->a1, m->b1, m->c1}, {m->a2, m->b2, m->c2}, {m->a3, m->b3, m->c3}}},
                       {m->a4, m->b4, m->c4}};
}

/* NO_INDEX if no node has this name. */
static inline uint32_t node_named(const Conversion *job, const char *name)
{
    uint32_t number = names_find(&job->asset->graph.names, name);
    return number < job->named.count ? job->named.items[number] : NO_INDEX;
}

double metadata_or(const struct aiMetadata *metadata, const char *key, double otherwise);

/* The scene's material i becomes material i + 1. */
bool convert_materials(const Conversion *job);
/* All the meshes of a node become one, which nodes with the same ones share. Sets the error. */
bool convert_nodes(Conversion *job);
/* Skins and shape keys. */
bool convert_rigs(const Conversion *job);
bool convert_clips(const Conversion *job);
