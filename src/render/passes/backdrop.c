#include "render/passes/backdrop.h"

#include "shaders_cpu/common/light_visibility.h"
#include "shaders_cpu/common/pack.h"

/* The shadow is smooth, so it is looked up only at every so many pixels of a row. */
enum { STEP = 4, RUN = STEP * LANES };

/* How dark the floor is where the rays through these pixels meet it. */
static Floats darkness_at(const Frame *frame, const GroundShadow *shadow, Floats x, int y)
{
    const View *view = &frame->view;
    Vec3s across = vec3s_step(
        vec3s_scale(vec3s_all(frame->ray_down), floats((float)y - (float)view->centre_y / SUBPIXELS)),
        vec3s_all(frame->ray_across), x - (float)view->centre_x / SUBPIXELS);
    Vec3s start = view->perspective ? vec3s_all(view->eye) : vec3s_add(vec3s_all(frame->ray_origin), across);
    Vec3s ray =
        view->perspective ? vec3s_add(vec3s_all(frame->ray_centre), across) : vec3s_all(frame->ray_centre);
    Vec3s up = vec3s_all(float3_of(shadow->up));
    Floats height = vec3s_dot(vec3s_sub(start, vec3s_all(float3_of(shadow->foot))), up);
    Floats fall = -vec3s_dot(ray, up);
    MapCoordinates where =
        map_coordinates(&shadow->map, vec3s_step(start, ray, height / floats_max(fall, floats(1e-6f))));
    const Floats middle = floats(GROUND_SIDE / 2.0f);
    Mask is_on_map =
        floats_less(floats(1e-6f), view->perspective ? floats_min(fall, height) : fall) &
        floats_less(floats_max(floats_abs(where.x - middle), floats_abs(where.y - middle)), middle);
    if (!mask_any(is_on_map))
        return floats(0);
    Square square;
    place_square(&shadow->map, where, 1, &square);
    Rows above = square_row(&shadow->map, &square, 1, 0);
    Rows below = square_row(&shadow->map, &square, 1, 1);
    return floats_select(is_on_map,
                         floats_lerp(floats_lerp(above.x, above.y, square.across),
                                     floats_lerp(below.x, below.y, square.across), square.down),
                         floats(0));
}

/* The shadow is black, laid over the row's colour. */
static void shade_row(const Backdrop *job, int y, uint32_t color)
{
    uint32_t *row = image_row(job->image, y);
    const Vec3s rgb = unpack_rgb(ints((int32_t)color));
    const Floats clear = 1 - from_bytes(ints((int32_t)(color >> 24)));
    float darkness[MAX_IMAGE_SIDE / STEP + 2 * LANES];
    for (int x = 0; x < job->image->width + RUN; x += RUN)
        floats_store(darkness + x / STEP,
                     darkness_at(job->frame, job->shadow, to_floats(lane_numbers() * STEP + x), y));
    for (int x = 0; x < job->image->width; x += RUN) {
        Floats here = floats_load(darkness + x / STEP);
        Floats next = floats_load(darkness + x / STEP + 1);
        if (!mask_any(floats_less(floats(0), here + next)))
            continue;
        uint32_t pixels[RUN];
        Floats steps[STEP];
        for (int i = 0; i < STEP; i++) {
            Floats light = 1 - floats_lerp(here, next, floats((float)i / STEP));
            steps[i] = floats_of_bits(pack_rgb(vec3s_scale(rgb, light)) | to_bytes(1 - clear * light) << 24);
        }
        rows_store((float *)pixels, STEP, (Rows){steps[0], steps[1], steps[2], steps[3]});
        memcpy(row + x, pixels, sizeof *row * (size_t)MIN(job->image->width - x, RUN));
    }
}

void LANES_NAME(backdrop_rows)(void *context, size_t first, size_t end, UNUSED int worker)
{
    const Backdrop *job = context;
    const View *view = &job->frame->view;
    const int width = job->image->width;
    for (int y = (int)first; y < (int)end; y++) {
        double down =
            CLAMP(0.5 + (y * SUBPIXELS - view->centre_y + view->shift_y) / (2.0 * view->half_height), 0, 1);
        uint32_t color =
            pixel_pack(double3_step(job->top, double3_sub(job->bottom, job->top), down), job->alpha);
        uint32_t *row = image_row(job->image, y);
        for (int x = 0; x < width; x++)
            row[x] = color;
        if (job->shadow)
            shade_row(job, y, color);
    }
}
