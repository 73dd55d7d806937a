#include "render/plan.h"

#include "render/passes/grid.h"

Plan plan_for(const Frame *frame, const Settings *settings)
{
    Plan plan = {.has_sky = settings->skybox,
                 .has_points_lines = frame->scene->point_count > 0 || frame->scene->line_count > 0,
                 .renderer = settings->renderer,
                 .show = settings->show};
    if (settings->grid)
        plan.grid = grid_is_in_front(frame->scene, settings, &frame->view) ? GRID_IN_FRONT : GRID_BEHIND;

    /* A tile keeps its samples to itself, so MSAA is only for a frame in which no other pass needs their
     * depth. Which triangles --clip drop leaves out is decided for each sample's own view. */
    bool shares_depth = plan.has_points_lines || plan.show != SHOW_COLOR || plan.renderer != RENDERER_TILED;
    plan.msaa_samples = settings->samples == 4 && !shares_depth && !frame->drop_partial ? 4 : 1;
    plan.supersamples = settings->samples / plan.msaa_samples;
    plan.needs_bands = shares_depth || plan.supersamples > 1 || plan.grid != GRID_NOWHERE;
    return plan;
}
