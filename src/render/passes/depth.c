#include "render/passes/depth.h"

DepthMap depth_map_of(const View *view, int width, int height, const float *values)
{
    DepthMap map = {.anchor = view->projection.anchor,
                    .centre_x = (float)view->centre_x / SUBPIXELS,
                    .centre_y = (float)view->centre_y / SUBPIXELS,
                    .texel_size = (float)MAX(view_pixel_size(view, ROW_X), view_pixel_size(view, ROW_Y)),
                    .perspective = view->perspective,
                    .width = width,
                    .height = height,
                    .values = values};
    for (int row = 0; row < VIEW_ROWS; row++) {
        float scale = row == ROW_DEPTH ? 1 : 1.0f / SUBPIXELS;
        map.axis[row] = float3_of(double3_scale(double3_of(view->projection.axis[row]), scale));
        map.start[row] = view->projection.start[row] * scale;
    }
    return map;
}

bool depth_pass_draw(DepthPass *pass, const Scene *scene, const Camera *camera, const Settings *settings,
                     const Plan *plan, float *inverse_depth, DepthMap *map)
{
    if (!frame_set_up(&pass->frame, scene, camera, settings, plan, pass->pool))
        return false;
    *map = depth_map_of(&pass->frame.view, plan->width, plan->height, inverse_depth);
    Target target = {.image = {NULL, plan->width, plan->height}, .progress = pass->progress};
    target.inverse_depth = inverse_depth;
    return tiled_draw(pass->tiled, &pass->frame, &target);
}

uint64_t depth_pass_key(const Scene *scene, const Settings *settings)
{
    return scene->version << 8 | settings->filter << 4 | (unsigned)settings->color.given << 1 |
           (settings->texture != NULL);
}
