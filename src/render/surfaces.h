/* A scene's materials as one frame's shaders take them. */
#pragma once

#include "render/plan.h"

/* What the surfaces in use ask of a renderer, taken together. */
typedef struct SurfaceNeeds {
    unsigned layers, maps, uv_sets; /* a bit for each Layer, MapKind and set of coordinates */
    bool corner_colors, glows, tangents, volumes;
    bool blocks_light; /* else all is faint glass, which leaves the maps of shadows and occlusion empty */
    bool blocky;       /* a texture's texels have hard edges */
} SurfaceNeeds;

/* Starts zeroed, and keeps its memory. */
typedef struct Surfaces {
    ARRAY(Surface) list; /* one for each material, and then the section's */
    Indices layers;      /* of each, packed closely */
    ARRAY(Sampler) samplers;
    /* For each of the palette's textures, and then the user's: its copy for physically based shading, with no
     * texels until a frame needs them. */
    ARRAY(Texture) gamma2_textures;
    SurfaceNeeds needs;
    const Surface *only; /* if no other is in use; else NULL */
} Surfaces;

/* False when memory runs out. */
bool surfaces_set_up(Surfaces *surfaces, const Scene *scene, const Lighting *lighting,
                     const Settings *settings, const Plan *plan, Pool *pool);

void surfaces_free(Surfaces *surfaces);
