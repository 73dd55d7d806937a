#include "render/passes/depth.h"

bool depth_pass_draw(DepthPass *pass, const Scene *scene, const Camera *camera, const Settings *settings,
                     int width, int height, float *inverse_depth, DepthMap *map)
{
    Settings plain = *settings;
    plain.unlit = true;
    plain.edges = false;
    plain.samples = 1;
    plain.visibility = VISIBILITY_ZBUFFER;
    plain.clip = CLIP_CUT;
    plain.interpolation = INTERPOLATION_PERSPECTIVE;
    if (!frame_set_up(&pass->frame, scene, camera, &plain, width, height, pass->pool))
        return false;
    surfaces_solidify(&pass->frame.surfaces, 0.5f);
    const View *view = &pass->frame.view;
    *map = (DepthMap){.anchor = view->projection.anchor,
                      .centre_x = (float)view->centre_x / SUBPIXELS,
                      .centre_y = (float)view->centre_y / SUBPIXELS,
                      .texel_size = (float)MAX(view_pixel_size(view, ROW_X), view_pixel_size(view, ROW_Y)),
                      .perspective = view->perspective,
                      .width = width,
                      .height = height,
                      .values = inverse_depth};
    for (int row = 0; row < VIEW_ROWS; row++) {
        float scale = row == ROW_DEPTH ? 1 : 1.0f / SUBPIXELS;
        map->axis[row] = float3_of(double3_scale(double3_of(view->projection.axis[row]), scale));
        map->start[row] = view->projection.start[row] * scale;
    }
    Target target = {.image = {NULL, width, height}};
    target.inverse_depth = inverse_depth;
    return tiled_draw(pass->tiled, &pass->frame, &target, 1);
}

uint64_t depth_pass_key(const Scene *scene, const Settings *settings)
{
    return scene->version << 8 | settings->filter << 4 | settings->cull << 2 |
           (unsigned)settings->color.given << 1 | (settings->texture != NULL);
}
