#include "render/plan.h"

static const float FAINTEST_GLASS = 0.02f;

static Plan plan_depth(const Settings *settings, Purpose purpose, int width, int height)
{
    return (Plan){width,
                  height,
                  .cull = purpose == FOR_SHADOW ? CULL_NONE : settings->cull,
                  .solid_alpha = LIGHT_BLOCKING_ALPHA,
                  .msaa_samples = 1,
                  .supersamples = 1};
}

static bool has_transmission(const Scene *scene)
{
    for (size_t i = 0; i < scene->draws.count; i++)
        if (draw_transmits(scene, &scene->draws.items[i]))
            return true;
    return false;
}

static void plan_light(Plan *plan, const Scene *scene, const Settings *settings)
{
    plan->is_lit = !settings->unlit;
    plan->has_shadows = settings->shadows && plan->is_lit && scene->triangle_count > 0;
    plan->has_occlusion = settings->ambient_occlusion && plan->is_lit && scene->triangle_count > 0;
    plan->has_coarse_maps = settings->economy.coarse_maps;
    plan->has_sky = settings->skybox;
    plan->has_ground_shadow = settings->ground_shadow && !plan->has_sky && scene->triangle_count > 0;
    plan->has_backdrop = plan->has_ground_shadow ||
                         (settings->background_top.given && !settings->no_background && !plan->has_sky);
    plan->has_refraction =
        settings->shading == SHADING_PBR && plan->is_lit && !settings->legacy && has_transmission(scene);
}

/* A tile keeps its samples to itself, so MSAA is only for a frame in which no other pass needs their depth.
 * Which triangles --clip drop leaves out is decided for each sample's own view. */
static void plan_samples(Plan *plan, const Scene *scene, int samples)
{
    bool shares_depth = scene->line_count > 0 || (scene->point_count > 0 && scene->triangle_count > 0) ||
                        plan->show != SHOW_COLOR || plan->renderer != RENDERER_TILED;
    plan->msaa_samples = samples == 4 && !shares_depth && !plan->drop_partial ? 4 : 1;
    plan->supersamples = samples / plan->msaa_samples;
    plan->needs_bands = shares_depth || plan->supersamples > 1 || plan->has_grid || plan->has_feature_edges ||
                        plan->has_open_edges;
}

Plan plan_for(const Scene *scene, const Settings *settings, Purpose purpose, int width, int height)
{
    if (purpose == FOR_OCCLUSION || purpose == FOR_SHADOW)
        return plan_depth(settings, purpose, width, height);

    if (purpose == FOR_BACKLIGHT) {
        Plan plan = plan_for(scene, settings, FOR_PROBE, width, height);
        plan.renderer = RENDERER_TILED;
        plan.has_refraction = false;
        return plan;
    }
    Economy economy = purpose == FOR_PICTURE ? settings->economy : (Economy){0};
    Plan plan = {.width = (int)ceil(width / MAX(economy.pixel_size, 1)),
                 .height = (int)ceil(height / MAX(economy.pixel_size, 1)),
                 .pixel_size = MAX(economy.pixel_size, 1),
                 .detail = economy.detail,
                 .renderer = purpose == FOR_VISIBILITY ? RENDERER_TILED : settings->renderer,
                 .drop_partial = settings->clip == CLIP_DROP,
                 .is_affine = settings->interpolation == INTERPOLATION_AFFINE,
                 .edges = settings->edges,
                 .shades_every_sample = settings->legacy || settings->edges,
                 .cull = settings->cull,
                 .has_grid = settings->grid && purpose != FOR_VISIBILITY,
                 .has_points_lines = scene->point_count > 0 || scene->line_count > 0,
                 .show = purpose == FOR_PICTURE ? settings->show : SHOW_COLOR};
    /* Where shapes are merged, their edges would be a blot. */
    bool can_have_edges = purpose == FOR_PICTURE && scene->triangle_count > 0 && plan.detail == 0;
    plan.has_feature_edges = settings->feature_edges && can_have_edges && plan.show == SHOW_COLOR;
    plan.has_open_edges = settings->open_edges && can_have_edges;
    plan.painter = settings->visibility == VISIBILITY_PAINTER && plan.show == SHOW_COLOR;
    if (purpose == FOR_VISIBILITY || plan.show != SHOW_COLOR)
        plan.solid_alpha = FAINTEST_GLASS;
    else
        plan_light(&plan, scene, settings);
    plan_samples(&plan, scene, purpose == FOR_PICTURE && !economy.one_sample ? settings->samples : 1);
    return plan;
}
