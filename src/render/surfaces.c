#include "render/surfaces.h"

#include <string.h>

/* A highlight under a twentieth of a colour step is not worth its power function. */
static const double FAINTEST_HIGHLIGHT = 0.05 / 255;

static Sampler sampler_of(Map map, const Texture *texture, Filter filter)
{
    if (filter != FILTER_AUTO) {
        map.magnified = map.minified = filter == FILTER_NEAREST ? FILTER_NEAREST : FILTER_BILINEAR;
        map.has_mipmaps = filter == FILTER_TRILINEAR;
    }
    bool is_moved = false;
    for (int i = 0; i < 6; i++)
        is_moved |= map.matrix[i / 3][i % 3] != (float)(i % 4 == 0);
    return (Sampler){texture, map, is_moved};
}

/* The last sampler is for the user's texture on a material that has none. */
static void choose_maps(Surface *surface, const Surfaces *surfaces, const Material *material,
                        const Settings *settings)
{
    Sampler *samplers = surfaces->samplers.items;
    for (MapKind kind = 0; kind <= MAP_EMISSION; kind++)
        if (material->maps[kind] != NO_INDEX)
            surface->maps[kind] = &samplers[material->maps[kind]];
    if (settings->texture) {
        Sampler *own = &samplers[MIN(material->maps[MAP_COLOR], surfaces->samplers.count - 1)];
        own->texture = settings->texture;
        surface->maps[MAP_COLOR] = own;
    } else if (settings->color.given) {
        surface->maps[MAP_COLOR] = NULL;
    }
}

static void choose_color(Surface *surface, const Scene *scene, const Material *material,
                         const Settings *settings)
{
    bool from_file = !settings->color.given && !settings->texture;
    bool textured = surface->maps[MAP_COLOR];
    if (settings->color.given)
        surface->color = float3_of(optional_triple(settings->color));
    else if (textured && !(from_file && material->has_color))
        surface->color = glms_vec3_one();
    else
        surface->color = material->color;
    surface->vertex_colors = scene->has_colors && !settings->color.given &&
                             (!textured || (from_file && material->vertices_tint_texture));

    /* A glow that only a map confines must not spread over everything without it. */
    surface->emission = material->emission;
    surface->glows = from_file && glms_vec3_max(surface->emission) > 0 &&
                     (surface->maps[MAP_EMISSION] || material->maps[MAP_EMISSION] == NO_INDEX);
    if (!surface->glows)
        surface->maps[MAP_EMISSION] = NULL;
}

static void choose_layer(Surface *surface, const Scene *scene, const Material *material)
{
    AlphaMode mode = material->alpha_mode;
    Layer of_texture = surface->maps[MAP_COLOR] ? surface->maps[MAP_COLOR]->texture->layer : LAYER_OPAQUE;
    surface->opacity = mode == ALPHA_OPAQUE ? 1 : material->opacity;
    surface->cutoff = material->alpha_cutoff;
    surface->vertex_alpha = mode >= ALPHA_MASK && surface->vertex_colors && scene->has_vertex_alpha;
    bool varies = of_texture != LAYER_OPAQUE || surface->vertex_alpha;
    if (mode == ALPHA_AS_FOUND)
        surface->layer = surface->opacity < 1 ? LAYER_BLENDED : of_texture;
    else if (mode == ALPHA_MASK)
        surface->layer = varies || surface->opacity < surface->cutoff ? LAYER_CUTOUT : LAYER_OPAQUE;
    else
        surface->layer =
            mode == ALPHA_BLEND && (varies || surface->opacity < 1) ? LAYER_BLENDED : LAYER_OPAQUE;

    /* Glass is far from invisible, though Phong's model cannot show why. */
    if (material->physical.transmission > 0 && surface->layer != LAYER_CUTOUT) {
        surface->opacity *= 1 - 0.7f * material->physical.transmission;
        surface->layer = LAYER_BLENDED;
    }
}

static void choose_coefficients(Surface *surface, const Lighting *lighting, const Material *material,
                                const Settings *settings)
{
    const double *given = settings->material.given ? settings->material.value : NULL;
    surface->ka = settings->terms & TERM_AMBIENT ? (given ? (float)given[0] : 1) : 0;
    surface->kd = settings->terms & TERM_DIFFUSE ? (given ? (float)given[1] : 1) : 0;
    if (settings->terms & TERM_SPECULAR)
        surface->ks = given ? glms_vec3_broadcast((float)given[2]) : material->specular;
    surface->shininess = given ? (float)given[3] : material->shininess;

    double brightest = 0;
    for (int i = 0; i < lighting->light_count; i++)
        brightest += glms_vec3_max(glms_vec3_mul(lighting->lights[i].color, surface->ks));
    if (brightest <= FAINTEST_HIGHLIGHT)
        surface->faintest_highlight = INFINITY;
    else if (surface->shininess == 0)
        surface->faintest_highlight = -INFINITY;
    else
        surface->faintest_highlight =
            (float)MIN(pow(FAINTEST_HIGHLIGHT / brightest, 1.0 / surface->shininess), 0.999);
}

static void add_needs(SurfaceNeeds *needs, const Surface *surface)
{
    needs->layers |= 1u << surface->layer;
    needs->corner_colors |= surface->vertex_colors || surface->corner_map;
    needs->glows |= surface->glows;
    needs->uv_sets |= surface->corner_map ? 1u << surface->corner_map->map.uv_set : 0;
    for (MapKind kind = 0; kind < MAP_KINDS; kind++) {
        const Sampler *sampler = surface->maps[kind];
        if (sampler) {
            needs->maps |= 1u << kind;
            needs->uv_sets |= 1u << sampler->map.uv_set;
            needs->blocky |= sampler->map.magnified == FILTER_NEAREST || !sampler->map.has_mipmaps;
        }
    }
}

static void sum_needs(Surfaces *surfaces, const Scene *scene)
{
    surfaces->needs = (SurfaceNeeds){.layers = 1u << LAYER_OPAQUE};
    surfaces->only = NULL;
    bool any_may_be_used = false;
    bool several = false;
    for (size_t i = 0; i < scene->draws.count; i++) {
        const Geometry *geometry = scene->draws.items[i].geometry;
        const Surface *surface = &surfaces->list.items[geometry->only_material];
        any_may_be_used |= geometry->materials != NULL;
        if (surface != surfaces->only) {
            several = i > 0;
            add_needs(&surfaces->needs, surfaces->only = surface);
        }
    }
    for (size_t i = 0; any_may_be_used && i < surfaces->list.count; i++)
        add_needs(&surfaces->needs, &surfaces->list.items[i]);
    if (several || any_may_be_used)
        surfaces->only = NULL;
}

bool surfaces_set_up(Surfaces *surfaces, const Scene *scene, const Lighting *lighting,
                     const Settings *settings)
{
    const Palette *palette = &scene->asset->palette;
    if (!ARRAY_RESIZE(surfaces->list, palette->materials.count) ||
        !ARRAY_RESIZE(surfaces->layers, palette->materials.count) ||
        !ARRAY_RESIZE(surfaces->samplers, palette->maps.count + 1))
        return false;
    for (size_t i = 0; i < palette->maps.count; i++)
        surfaces->samplers.items[i] =
            sampler_of(palette->maps.items[i], &palette->textures.items[palette->maps.items[i].texture],
                       settings->filter);
    surfaces->samplers.items[palette->maps.count] = sampler_of(map_default(0), NULL, settings->filter);

    for (size_t i = 0; i < palette->materials.count; i++) {
        const Material *material = &palette->materials.items[i];
        Surface *surface = &surfaces->list.items[i];
        *surface = (Surface){.unlit = settings->unlit || material->unlit};
        if (scene->has_uvs && settings->filter != FILTER_NONE)
            choose_maps(surface, surfaces, material, settings);
        choose_color(surface, scene, material, settings);
        choose_layer(surface, scene, material);
        choose_coefficients(surface, lighting, material, settings);
        if (settings->filter == FILTER_VERTEX) {
            surface->corner_map = surface->maps[MAP_COLOR];
            surface->maps[MAP_COLOR] = NULL;
        }
        surfaces->layers.items[i] = surface->layer;
    }
    sum_needs(surfaces, scene);
    return true;
}

void surfaces_solidify(Surfaces *surfaces, float cutoff)
{
    for (size_t i = 0; i < surfaces->list.count; i++) {
        Surface *surface = &surfaces->list.items[i];
        if (surface->layer == LAYER_BLENDED) {
            surfaces->layers.items[i] = surface->layer = LAYER_CUTOUT;
            surface->cutoff = cutoff;
        }
    }
    if (surfaces->needs.layers & 1u << LAYER_BLENDED)
        surfaces->needs.layers = 1u << LAYER_OPAQUE | 1u << LAYER_CUTOUT;
}

void surfaces_free(Surfaces *surfaces)
{
    ARRAY_FREE(surfaces->list);
    ARRAY_FREE(surfaces->layers);
    ARRAY_FREE(surfaces->samplers);
}
