#include "render/frame.h"

#include "render/lights.h"
#include "shaders_cpu/common/varyings.h"

static DrawView view_draw(const Frame *frame, const Draw *draw, Cull cull)
{
    const View *view = &frame->view;
    const Geometry *geometry = draw->geometry;
    bool single_sided =
        !geometry->materials && frame->surfaces.list.items[geometry->only_material].single_sided;
    DrawView own = {draw,
                    geometry,
                    view->projection,
                    view->eye,
                    .facing = draw->is_mirrored ? -1 : 1,
                    .culls_backs = cull == CULL_BACK || (cull == CULL_AUTO && single_sided)};
    if (frame->surfaces.needs.volumes)
        own.scale = (float)(cbrt(fabs(transform_determinant(&draw->transform))) * geometry->placement.scale);
    if (draw->is_moved) {
        const Transform *transform = &draw->transform;
        own.projection = projection_before(&view->projection, transform);
        Double3 eye = transform_undo(
            transform, double3_step(double3_of(view->eye), transform->shift, -(double)view->perspective));
        own.eye = float3_of(view->perspective ? within_reach(eye) : double3_unit(eye));
        memcpy(own.normal_matrix, transform_for_normals(transform).col, sizeof own.normal_matrix);
    }
    return own;
}

/* The scanline renderer interpolates positions as the textbook does, and so checks this short cut. */
static void choose_rays(Frame *frame)
{
    /* From farther away, a float's depth is too coarse to place a point on the model. */
    const double most_radii = 100;
    const View *view = &frame->view;
    double away = double3_length(double3_sub(double3_of(view->eye), box_centre(frame->scene->bounds)));
    if (frame->plan.renderer == RENDERER_TILED && frame->divides_by_w &&
        away < most_radii * scene_radius(frame->scene))
        frame->varyings &= ~SLOT_BITS(SLOT_POSITION, 3);
    frame->ray_across = float3_of(double3_scale(view->axes.right, view_pixel_size(view, ROW_X)));
    frame->ray_down = float3_of(double3_scale(view->axes.up, -view_pixel_size(view, ROW_Y)));
    frame->ray_centre = float3_of(view->axes.forward);
    frame->ray_origin = float3_of(view_unproject(view, (double)view->centre_x / SUBPIXELS,
                                                 (double)view->centre_y / SUBPIXELS, view->perspective));
}

static void choose_slots(Frame *frame)
{
    const SurfaceNeeds *needs = &frame->surfaces.needs;
    bool per_pixel = frame->lighting.shading >= SHADING_PHONG;
    unsigned uvs = (needs->uv_sets & 1 ? SLOT_BITS(SLOT_UV, 2) : 0) |
                   (needs->uv_sets & 2 ? SLOT_BITS(SLOT_SECOND_UV, 2) : 0);
    unsigned shape = SLOT_BITS(SLOT_NORMAL, 3) | SLOT_BITS(SLOT_POSITION, 3);
    unsigned color = SLOT_BITS(SLOT_COLOR, 3);

    unsigned tinted = SLOT_BITS(SLOT_TINTED, 3);
    unsigned tangent = needs->tangents ? SLOT_BITS(SLOT_TANGENT, 4) : 0;
    unsigned scale = needs->volumes ? SLOT_BITS(SLOT_SCALE, 1) : 0;
    frame->attributes = uvs | shape | color | tangent | scale | SLOT_BITS(SLOT_ALPHA, 1);
    if (!frame->plan.is_lit || frame->lighting.shading == SHADING_FLAT)
        frame->attributes &= ~SLOT_BITS(SLOT_NORMAL, 3);

    frame->varyings = needs->maps ? uvs : 0;
    if (per_pixel)
        frame->varyings |= shape | tangent | scale | (needs->corner_colors ? color : 0) |
                           (frame->lighting.at_centroid ? SLOT_BITS(SLOT_CENTROID, 3) : 0);
    else if (frame->lighting.is_shadowed)
        frame->varyings |= shape | color | tinted;
    else
        frame->varyings |= color | (needs->maps & 1u << MAP_COLOR ? tinted : 0);
    if (needs->corner_colors && needs->layers != 1u << LAYER_OPAQUE)
        frame->varyings |= SLOT_BITS(SLOT_ALPHA, 1);
}

bool frame_set_up(Frame *frame, const Scene *scene, const Camera *camera, const Settings *settings,
                  const Plan *plan, Pool *pool)
{
    assert(plan->width > 0 && plan->height > 0 && settings->shading != SHADING_AUTOMATIC);
    *frame = (Frame){
        .scene = scene,
        .plan = *plan,
        .view = view_create(camera, scene, plan->width, plan->height),
        .surfaces = frame->surfaces,
        .draws = frame->draws,
        .sample_size = 1 / sqrtf((float)(plan->msaa_samples * plan->supersamples)),
        .background = settings_background_pixel(settings),
    };
    frame->divides_by_w = frame->view.perspective && !plan->is_affine;
    frame->lighting = lighting_of(scene, &frame->view, settings, plan);
    if (!surfaces_set_up(&frame->surfaces, scene, &frame->lighting, settings, plan, pool) ||
        !ARRAY_RESIZE(frame->draws, scene->draws.count))
        return false;
    for (size_t i = 0; i < scene->draws.count; i++)
        frame->draws.items[i] = view_draw(frame, &scene->draws.items[i], plan->cull);
    choose_slots(frame);
    choose_rays(frame);
    return true;
}

void frame_free(Frame *frame)
{
    surfaces_free(&frame->surfaces);
    ARRAY_FREE(frame->draws);
}
