/* What one frame does: which passes it runs, at what size and with how many samples. It is decided once,
 * before anything is set up, and it overrules the settings wherever both speak. */
#pragma once

#include "render/settings.h"
#include "scene/scene.h"

typedef enum Purpose {
    FOR_PICTURE,
    FOR_PROBE,      /* the lit colour at the pixels' centres */
    FOR_VISIBILITY, /* which triangle is in front there */
    FOR_BACKLIGHT,  /* what shows through glass */
    FOR_OCCLUSION,  /* the triangles' depth, as the camera sees them */
    FOR_SHADOW,     /* likewise, as a light sees them */
} Purpose;

/* Glass with less casts no shadow, and occludes nothing. */
#define LIGHT_BLOCKING_ALPHA 0.5f

typedef struct Plan {
    int width, height; /* as it is drawn; a picture that is larger gets it enlarged */
    double pixel_size; /* of that picture's pixels, to each of these */
    double detail;     /* shapes that are smaller than so many of those pixels may be merged */

    /* How triangles are drawn. */
    RendererKind renderer;
    bool is_lit, painter, drop_partial, is_affine, edges;
    Cull cull;
    /* Above 0 if each pixel needs one answer: glass then hides what is behind it where it has at least this
     * alpha, and is absent elsewhere. */
    float solid_alpha;

    /* The passes, in their order. The triangles come after the points and lines, and before the edges. */
    bool has_shadows, has_occlusion, has_coarse_maps, has_refraction;
    bool has_sky, has_backdrop, has_ground_shadow, has_grid, has_points_lines, has_feature_edges,
        has_open_edges;
    Show show;

    /* One of these two is 1. MSAA takes all samples in one run of the passes, and supersampling runs them
     * once for each. */
    int msaa_samples, supersamples;
    bool shades_every_sample;
    /* Whether a pass needs memory for each pixel, so that a large picture must be drawn in bands of rows. */
    bool needs_bands;
} Plan;

/* Whether it is of glass that lets light through by KHR_materials_transmission. Such a geometry has one
 * material. */
static inline bool draw_transmits(const Scene *scene, const Draw *draw)
{
    const Palette *palette = &scene->asset->palette;
    uint32_t material = draw->geometry->only_material;
    return material < palette->materials.count &&
           palette->materials.items[material].physical.transmission > 0;
}

/* For a picture or a map of this size. */
Plan plan_for(const Scene *scene, const Settings *settings, Purpose purpose, int width, int height);
