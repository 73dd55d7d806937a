/* GTAO: ground-truth ambient occlusion (Jimenez et al. 2016), and a bilateral blur of the result.
 *
 * A slice is a plane through a pixel's line of sight. Within it, the depth buffer gives a horizon on either
 * side, and the cosine-weighted integral of the open sky between the two has a closed form. A pixel's
 * visibility is that integral, summed over a few slices, divided by what it would be on a flat surface. */
#include "lanes/vec3s.h"
#include "render/passes/occlusion.h"

/* The depth of nothing: far, but its square is still a float. */
#define NOTHING 1e15f

/* Where the pixels from (x, y) on, every PHASES-th, are in a plane. x may lie in the margins. */
INLINE ptrdiff_t place_of(const Occlusion *job, int x, int y)
{
    return ((ptrdiff_t)y * PHASES + (x & (PHASES - 1))) * job->run + (x >> 2);
}

INLINE Floats depth_at(const Occlusion *job, int x, int y)
{
    return y < 0 || y >= job->map.height ? floats(NOTHING) : floats_load(job->depth + place_of(job, x, y));
}

static void sort_into_phases(void *context, size_t first, size_t end, UNUSED int worker)
{
    const Occlusion *job = context;
    for (int i = 1; first == 0 && i <= job->margin; i++)
        job->depth[-i] = NOTHING;
    for (int y = (int)first; y < (int)end; y++) {
        const float *drawn = job->inverse_depth + (size_t)y * (size_t)job->map.width;
        for (int phase = 0; phase < PHASES; phase++) {
            float *run = job->depth + place_of(job, phase, y);
            int i = 0;
            for (int x = phase; x < job->map.width; x += PHASES)
                run[i++] = drawn[x] == INFINITELY_FAR ? NOTHING
                           : job->map.perspective     ? 1 / drawn[x]
                                                      : -drawn[x];
            while (i < job->run)
                run[i++] = NOTHING;
        }
    }
}

/* A vector of pixels, in the camera's terms: right, down and forward. */
typedef struct Centre {
    int x, y;
    Floats ray_x, ray_y; /* the position is these times w */
    Vec3s position, normal, to_eye;
} Centre;

INLINE Vec3s position_beside(const Occlusion *job, const Centre *centre, int right, int down, Floats depth)
{
    Floats w = job->map.perspective ? depth : floats(1);
    return (Vec3s){(centre->ray_x + (float)right * job->pixel_width) * w,
                   (centre->ray_y + (float)down * job->pixel_height) * w, depth};
}

/* A tangent of the surface, from the depth buffer. At a silhouette one neighbour lies on another surface, so
 * this takes the side whose two pixels, extended in a straight line, come nearer to this pixel's depth. */
INLINE Vec3s tangent_along(const Occlusion *job, const Centre *centre, int right, int down)
{
    Vec3s tangents[2];
    Floats misses[2];
    for (int i = 0, side = 1; i < 2; i++, side = -1) {
        Floats near = depth_at(job, centre->x + side * right, centre->y + side * down);
        Floats far = depth_at(job, centre->x + 2 * side * right, centre->y + 2 * side * down);
        misses[i] =
            floats_abs(2 * near - far - centre->position.z) + 0.01f * floats_abs(near - centre->position.z);
        near = floats_select(floats_less(near, floats(NOTHING)), near, centre->position.z);
        tangents[i] = vec3s_scale(
            vec3s_sub(position_beside(job, centre, side * right, side * down, near), centre->position),
            floats((float)side));
    }
    return vec3s_normalize(vec3s_select(floats_less(misses[0], misses[1]), tangents[0], tangents[1]));
}

/* Within 0.0001, by the polynomial in Abramowitz and Stegun's Handbook of Mathematical Functions. */
INLINE Floats arc_cosine(Floats x)
{
    Floats size = floats_min(floats_abs(x), floats(1));
    Floats angle =
        floats_sqrt(1 - size) * (1.5707288f + size * (-0.2121144f + size * (0.0742610f - 0.0187293f * size)));
    return floats_select(floats_less(x, floats(0)), (float)M_PI - angle, angle);
}

/* The cosine of the angle from the line of sight to the highest horizon on one side; at least `lowest`. To
 * save a square root for each step, cosines are compared as c |c|.
 *
 * A sample counts if it is within the radius. Toward the eye the radius is 1.3 times as long, since what
 * shows there has a body behind it. A sample must also be clearly above the surface: it lies at a whole
 * pixel, and so a little off the slice. */
INLINE Floats horizon_cosine(const Occlusion *job, const Centre *centre, const Slice *slice, int side,
                             Floats lowest)
{
    Floats highest = lowest * floats_abs(lowest);
    for (int step = 0; step < job->step_count; step++) {
        int right = side * slice->steps[step][0];
        int down = side * slice->steps[step][1];
        Vec3s offset = vec3s_sub(
            position_beside(job, centre, right, down, depth_at(job, centre->x + right, centre->y + down)),
            centre->position);
        Floats length_squared = vec3s_dot(offset, offset);
        Floats rise = vec3s_dot(offset, centre->normal);
        Floats along = vec3s_dot(offset, centre->to_eye);
        Floats along_squared = along * floats_abs(along);
        Mask counts = floats_less(length_squared - 0.4f * along_squared, floats(job->radius * job->radius)) &
                      floats_less(0.02f * length_squared, rise * floats_abs(rise));
        if (!mask_any(counts))
            continue;
        highest = floats_select(counts, floats_max(highest, along_squared / length_squared), highest);
    }
    Floats cosine = floats_sqrt(floats_abs(highest));
    return floats_select(floats_less(highest, floats(0)), -cosine, cosine);
}

/* The light from the line of sight out to an angle h, with a normal (aside, along) in the slice:
 *
 *     integral of (aside sin t + along cos t) sin t dt = (aside (h - sin h cos h) + along sin^2 h) / 2
 */
INLINE Floats arc_integral(Floats cosine, Floats aside, Floats along)
{
    Floats sine_squared = floats_max(1 - cosine * cosine, floats(0));
    return aside * (arc_cosine(cosine) - floats_sqrt(sine_squared) * cosine) + along * sine_squared;
}

INLINE Floats gtao_visibility(const Occlusion *job, const Centre *centre)
{
    Floats along = floats_max(vec3s_dot(centre->normal, centre->to_eye), floats(1e-3f));
    Floats visibility = floats(1e-6f);
    Floats whole = visibility;
    for (int i = 0; i < job->slice_count; i++) {
        const Slice *slice = &job->slices[centre->y % PHASES][centre->x % PHASES][i];
        Vec3s across = {floats(slice->right * job->pixel_width), floats(slice->down * job->pixel_height),
                        floats(0)};
        across = vec3s_normalize(vec3s_step(across, centre->to_eye, -vec3s_dot(across, centre->to_eye)));
        Floats aside = vec3s_dot(centre->normal, across);
        Floats flat = -aside * floats_inverse_sqrt(aside * aside + along * along);
        for (int side = 1; side >= -1; side -= 2, aside = -aside, flat = -flat) {
            visibility += arc_integral(horizon_cosine(job, centre, slice, side, flat), aside, along);
            whole += arc_integral(flat, aside, along);
        }
    }
    Floats fraction = floats_clamp(visibility / whole, 0, 1);
    return fraction - job->gain * fraction * (1 - fraction);
}

static void search_horizons(void *context, size_t first, size_t end, UNUSED int worker)
{
    const Occlusion *job = context;
    for (int y = (int)first; y < (int)end; y++) {
        for (int start = 0; start < job->map.width; start += PHASES * LANES) {
            for (int x = start; x < start + PHASES; x++) {
                Floats depth = depth_at(job, x, y);
                if (!mask_any(floats_less(depth, floats(NOTHING))))
                    continue;
                Centre centre = {
                    x, y, (to_floats(lane_numbers() * PHASES + x) - job->map.centre_x) * job->pixel_width,
                    floats(((float)y - job->map.centre_y) * job->pixel_height)};
                centre.position = position_beside(job, &centre, 0, 0, depth);
                centre.to_eye = job->map.perspective
                                    ? vec3s_normalize((Vec3s){-centre.ray_x, -centre.ray_y, floats(-1)})
                                    : (Vec3s){floats(0), floats(0), floats(-1)};
                centre.normal = vec3s_normalize(
                    vec3s_cross(tangent_along(job, &centre, 0, 1), tangent_along(job, &centre, 1, 0)));
                floats_store(job->visibility + place_of(job, x, y), gtao_visibility(job, &centre));
            }
        }
    }
}

/* A bilateral blur of five pixels in a line. The outer two have half weight, so that each phase counts once.
 * A neighbour counts only if it is on the same surface: its depth and the opposite one's are in line with the
 * middle's, as on any slope, or in the narrow blur its depth is close to the middle's. */
INLINE Floats blur_along(const Occlusion *job, int x, int y, Floats depth)
{
    int right = job->blur.right;
    int down = job->blur.down;
    bool is_wide = right + down > 1;
    Floats pixel = job->map.perspective ? depth * job->map.texel_size : floats(job->map.texel_size);
    Floats own = floats_load(job->blur.from + place_of(job, x, y));
    float most_change = is_wide ? 0.06f : 1; /* a larger difference is an edge, not noise */
    Floats sum = floats(0);
    Floats total = floats(1);
    for (int far = 1; far <= 2; far++) {
        Floats gaps[2] = {depth_at(job, x + far * right, y + far * down) - depth,
                          depth_at(job, x - far * right, y - far * down) - depth};
        Mask in_line = floats_less(floats_abs(gaps[0] + gaps[1]), 1.5f * (float)far * pixel);
        for (int i = 0, step = far; i < 2; i++, step = -far) {
            Mask counts =
                (in_line | floats_less(floats_abs(gaps[i]), (is_wide ? 0 : 2.5f * (float)far) * pixel)) &
                floats_less(gaps[i] + depth, floats(NOTHING / 2));
            if (!mask_any(counts))
                continue;
            Floats beside = floats_load(job->blur.from + place_of(job, x + step * right, y + step * down));
            sum += floats_select(
                counts, floats_clamp(beside - own, -most_change, most_change) * (1 / (float)far), floats(0));
            total += floats_select(counts, floats(1 / (float)far), floats(0));
        }
    }
    return own + sum / total;
}

static void blur(void *context, size_t first, size_t end, UNUSED int worker)
{
    const Occlusion *job = context;
    for (int y = (int)first; y < (int)end; y++) {
        for (int start = 0; start < job->map.width; start += PHASES * LANES) {
            for (int x = start; x < start + PHASES; x++) {
                Floats depth = depth_at(job, x, y);
                if (mask_any(floats_less(depth, floats(NOTHING))))
                    floats_store(job->blur.to + place_of(job, x, y), blur_along(job, x, y, depth));
            }
        }
    }
}

static void gather_into_map(void *context, size_t first, size_t end, UNUSED int worker)
{
    const Occlusion *job = context;
    for (int y = (int)first; y < (int)end; y++) {
        float *pairs = job->map_texels + 2 * (size_t)y * (size_t)job->map.width;
        for (int phase = 0; phase < PHASES; phase++) {
            const float *depth = job->depth + place_of(job, phase, y);
            const float *visibility = job->visibility + place_of(job, phase, y);
            for (ptrdiff_t x = phase; x < job->map.width; x += PHASES, depth++, visibility++) {
                pairs[2 * x] = *depth < NOTHING ? *visibility : 1;
                pairs[2 * x + 1] = *depth;
            }
        }
    }
}

const OcclusionKernels LANES_NAME(OCCLUSION) = {sort_into_phases, search_horizons, blur, gather_into_map};
