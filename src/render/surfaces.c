#include "render/surfaces.h"

#include "image/srgb.h"
#include "scene/section/shades.h"

/* A highlight under a twentieth of a colour step is not worth its power function. */
static const double FAINTEST_HIGHLIGHT = 0.05 / 255;

static Sampler sampler_of(Map map, const Texture *texture, Filter filter, const Plan *plan)
{
    /* One shading stands for the mean of several samples, and the mean of their nearest texels is a blend. */
    if (map.has_mipmaps && plan->msaa_samples > 1 && !plan->shades_every_sample)
        map.minified = FILTER_BILINEAR;
    if (filter != FILTER_AUTO) {
        map.magnified = map.minified = filter == FILTER_NEAREST ? FILTER_NEAREST : FILTER_BILINEAR;
        map.has_mipmaps = filter == FILTER_TRILINEAR;
    }
    bool is_moved = false;
    for (int i = 0; i < 6; i++)
        is_moved |= map.matrix[i / 3][i % 3] != (float)(i % 4 == 0);
    return (Sampler){texture, map, is_moved};
}

/* The sampler after the palette's is for the user's texture on a material that has none. */
static void choose_maps(Surface *surface, const Surfaces *surfaces, const Material *material,
                        const Settings *settings, bool is_physical)
{
    Sampler *samplers = surfaces->samplers.items;
    for (MapKind kind = 0; kind < (is_physical ? MAP_KINDS : MAP_EMISSION + 1); kind++)
        if (material->maps[kind] != NO_INDEX)
            surface->maps[kind] = &samplers[material->maps[kind]];
    if (material->is_painted)
        return;
    if (settings->texture) {
        Sampler *own = &samplers[MIN(material->maps[MAP_COLOR], surfaces->samplers.count / 2 - 1)];
        own->texture = settings->texture;
        surface->maps[MAP_COLOR] = own;
    } else if (settings->color.given) {
        surface->maps[MAP_COLOR] = NULL;
    }
}

static void choose_color(Surface *surface, const Scene *scene, const Material *material,
                         const Settings *settings, bool is_physical)
{
    bool from_file = !settings->color.given && !settings->texture;
    bool textured = surface->maps[MAP_COLOR];
    if (settings->color.given && !material->is_painted)
        surface->color = float3_of(optional_triple(settings->color));
    else if (textured && !(from_file && material->has_color))
        surface->color = glms_vec3_one();
    else
        surface->color = material->color;
    surface->vertex_colors = scene->has_colors && !material->is_painted && !settings->color.given &&
                             (!textured || (from_file && material->vertices_tint_texture));

    /* If the emission map is switched off, its factor alone would make the whole surface glow. */
    bool may_glow = from_file && (surface->maps[MAP_EMISSION] || material->maps[MAP_EMISSION] == NO_INDEX);
    surface->emission = material->emission;
    surface->glows = may_glow && glms_vec3_max(surface->emission) > 0;
    surface->physical = material->physical;
    if (!may_glow)
        surface->physical.emission = glms_vec3_zero();
    if (!surface->glows && !(is_physical && glms_vec3_max(surface->physical.emission) > 0))
        surface->maps[MAP_EMISSION] = NULL;
}

static void choose_layer(Surface *surface, const Scene *scene, const Material *material, bool is_physical)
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
    if (surface->refracts)
        return;
    if (material->physical.transmission > 0 && surface->layer != LAYER_CUTOUT) {
        surface->opacity *= is_physical ? 1 : 1 - 0.7f * material->physical.transmission;
        surface->layer = LAYER_BLENDED;
    } else {
        surface->physical.transmission = 0;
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

static bool reads_same_places(const Sampler *a, const Sampler *b)
{
    Map first = a->map;
    first.texture = b->map.texture;
    return memcmp((const char *)&first, (const char *)&b->map, sizeof first) == 0 &&
           a->texture->levels->width == b->texture->levels->width &&
           a->texture->levels->height == b->texture->levels->height &&
           texel_size(a->texture->kind) == texel_size(b->texture->kind);
}

/* Gives each texture a place for its copy, and frees the copies of textures that are gone. */
static bool forget_old_copies(Surfaces *surfaces, const Palette *palette, const Texture *users)
{
    size_t count = palette->textures.count;
    for (size_t i = 0; i < surfaces->gamma2_textures.count; i++) {
        const Texture *original = i < count ? &palette->textures.items[i] : i == count ? users : NULL;
        if (!original || original->id != surfaces->gamma2_textures.items[i].id)
            texture_free(&surfaces->gamma2_textures.items[i]);
    }
    while (surfaces->gamma2_textures.count <= count)
        if (!ARRAY_PUSH(surfaces->gamma2_textures, (Texture){0}))
            return false;
    return true;
}

/* Maps of colour move to the second half of the samplers, which filter in linear light. */
static bool make_physical(Surface *surface, const Surfaces *surfaces, const Palette *palette,
                          const Settings *settings, Pool *pool)
{
    surface->linear_color = color_decode(surface->color);
    surface->ka = (settings->terms & TERM_AMBIENT) != 0;
    surface->kd = (settings->terms & TERM_DIFFUSE) != 0;
    surface->specular_weight = (settings->terms & TERM_SPECULAR) != 0;
    for (uint8_t kind = 0; kind < (uint8_t)MAP_KINDS; kind++) {
        if (!surface->maps[kind])
            continue;
        if (MAPS_OF_COLOR >> kind & 1 && !surface->maps[kind]->texture->is_gamma2) {
            Sampler *linear = surfaces->samplers.items + surfaces->samplers.count / 2 +
                              (surface->maps[kind] - surfaces->samplers.items);
            *linear = *surface->maps[kind];
            surface->maps[kind] = linear;
            Texture *copy = &surfaces->gamma2_textures
                                 .items[linear->texture == settings->texture ? palette->textures.count
                                                                             : linear->map.texture];
            if (!copy->texels && !texture_create_gamma2(copy, linear->texture, pool))
                return false;
            linear->texture = copy;
        }
        for (uint8_t other = kind + 1; other-- > 0;) {
            if (surface->maps[other] && reads_same_places(surface->maps[other], surface->maps[kind])) {
                surface->plan_of[kind] = other;
                surface->texel_of[kind] = surface->maps[other]->texture == surface->maps[kind]->texture
                                              ? other
                                              : surface->texel_of[kind];
            }
        }
        surface->maps_read |= 1u << surface->texel_of[kind];
    }
    return true;
}

static void add_needs(SurfaceNeeds *needs, const Surface *surface)
{
    needs->layers |= 1u << surface->layer;
    needs->corner_colors |= surface->vertex_colors || surface->corner_map;
    needs->glows |= surface->glows;
    needs->blocks_light |= surface->layer != LAYER_BLENDED || surface->opacity >= LIGHT_BLOCKING_ALPHA;
    needs->tangents |=
        surface->maps[MAP_NORMAL] || surface->maps[MAP_CLEARCOAT_NORMAL] || surface->physical.anisotropy > 0;
    needs->volumes |= surface->refracts && surface->physical.thickness > 0;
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
                     const Settings *settings, const Plan *plan, Pool *pool)
{
    const Palette *palette = &scene->asset->palette;
    size_t count = palette->materials.count;
    bool is_physical = lighting->shading == SHADING_PBR;
    if (!ARRAY_RESIZE(surfaces->list, count + 1) || !ARRAY_RESIZE(surfaces->layers, count + 1) ||
        !ARRAY_RESIZE(surfaces->samplers, 2 * (palette->maps.count + 1)) ||
        !forget_old_copies(surfaces, palette, settings->texture))
        return false;
    for (size_t i = 0; i < palette->maps.count; i++)
        surfaces->samplers.items[i] =
            sampler_of(palette->maps.items[i], &palette->textures.items[palette->maps.items[i].texture],
                       settings->filter, plan);
    surfaces->samplers.items[palette->maps.count] = sampler_of(map_default(0), NULL, settings->filter, plan);
    for (size_t i = 0; i < count; i++) {
        const Material *material = &palette->materials.items[i];
        Surface *surface = &surfaces->list.items[i];
        /* Through a cut, the inside of a part must show. */
        *surface = (Surface){.unlit = !plan->is_lit || material->unlit,
                             .single_sided = material->single_sided && !settings->section.is_on};
        if (scene->has_uvs && settings->filter != FILTER_NONE)
            choose_maps(surface, surfaces, material, settings, is_physical);
        choose_color(surface, scene, material, settings, is_physical);
        surface->refracts = plan->has_refraction && material->physical.transmission > 0;
        surface->physical.anisotropy *= is_physical;
        choose_layer(surface, scene, material, is_physical);
        if (surface->layer == LAYER_BLENDED && plan->solid_alpha > 0) {
            surface->layer = LAYER_CUTOUT;
            surface->cutoff = plan->solid_alpha;
        }
        choose_coefficients(surface, lighting, material, settings);
        if (settings->filter == FILTER_VERTEX) {
            surface->corner_map = surface->maps[MAP_COLOR];
            surface->maps[MAP_COLOR] = NULL;
        }
        if (is_physical && !make_physical(surface, surfaces, palette, settings, pool))
            return false;
        surfaces->layers.items[i] = surface->layer;
    }
    Float3 cut = settings->section_color.given ? float3_of(optional_triple(settings->section_color))
                                               : USUAL_SECTION_COLOR;
    surfaces->list.items[count] =
        (Surface){.color = cut,
                  .linear_color = color_decode(cut),
                  .opacity = 1,
                  .unlit = true,
                  .vertex_colors = !settings->section_color.given && scene->has_colors};
    surfaces->layers.items[count] = LAYER_OPAQUE;
    sum_needs(surfaces, scene);
    return true;
}

void surfaces_free(Surfaces *surfaces)
{
    for (size_t i = 0; i < surfaces->gamma2_textures.count; i++)
        texture_free(&surfaces->gamma2_textures.items[i]);
    ARRAY_FREE(surfaces->gamma2_textures);
    ARRAY_FREE(surfaces->list);
    ARRAY_FREE(surfaces->layers);
    ARRAY_FREE(surfaces->samplers);
}
