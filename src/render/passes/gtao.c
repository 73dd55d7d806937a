/* GTAO: ground-truth ambient occlusion (Jimenez et al. 2016), and a bilateral blur of the result.
 *
 * A slice is a plane through a pixel's line of sight. Within it, the depth buffer gives a horizon on either
 * side, and the cosine-weighted integral of the open sky between the two has a closed form. A pixel's
 * visibility is that integral, summed over a few slices, divided by what it would be on a flat surface.
 *
 * Everything is in inverse depths, since a plane's are linear on the screen. */
#include "lanes/vec3s.h"
#include "render/passes/occlusion.h"

/* The inverse depth of nothing: far, but its square is still a float. */
#define NOTHING (-1e15f)

/* Where the pixels from (x, y) on, every PHASES-th, are in a plane. x may lie in the margins. A run of
 * nothing after the last row stands for all that are beyond the map. */
INLINE ptrdiff_t place_of(const Occlusion *job, int x, int y)
{
    return y < 0 || y >= job->map.height ? (ptrdiff_t)job->map.height * PHASES * job->run
                                         : ((ptrdiff_t)y * PHASES + (x & (PHASES - 1))) * job->run + (x >> 2);
}

INLINE Mask is_something(Floats inverse_depth)
{
    return floats_less(floats(NOTHING), inverse_depth);
}

static void sort_into_phases(void *context, size_t first, size_t end, UNUSED int worker)
{
    const Occlusion *job = context;
    int width = job->map.width;
    for (int i = 1; first == 0 && i <= job->margin; i++)
        job->depth[-i] = NOTHING;
    for (int i = 0; first == 0 && i < job->run; i++)
        job->depth[place_of(job, 0, -1) + i] = NOTHING;
    for (int y = (int)first; y < (int)end; y++) {
        const float *drawn = job->inverse_depth + (size_t)y * (size_t)width;
        float *runs = job->depth + place_of(job, 0, y);
        int i = 0;
        for (; i * PHASES < width; i += LANES) {
            Rows rows = rows_load_run(drawn + i * PHASES, PHASES);
            const Floats phases[PHASES] = {rows.x, rows.y, rows.z, rows.w};
            for (int phase = 0; phase < PHASES; phase++)
                floats_store(runs + phase * job->run + i,
                             floats_select(ints_less((lane_numbers() + i) * PHASES + phase, ints(width)),
                                           floats_max(phases[phase], floats(NOTHING)), floats(NOTHING)));
        }
        for (int phase = 0; phase < PHASES; phase++)
            for (int rest = i, run = job->run; rest < run; rest++)
                runs[phase * run + rest] = NOTHING;
    }
}

/* Two places at the same distance either side of a pixel. It is the same for a whole run. */
typedef struct Pair {
    const float *sides[2]; /* the inverse depths there, for the run's first pixel */
    float right, down;     /* to the first, in pixels */
    float inverse_length;  /* of that step, at a w of 1 */
} Pair;

static Pair pair_about(const Occlusion *job, int x, int y, int right, int down)
{
    float across = (float)right * job->pixel_width;
    float along = (float)down * job->pixel_height;
    return (Pair){
        {job->depth + place_of(job, x + right, y + down), job->depth + place_of(job, x - right, y - down)},
        (float)right,
        (float)down,
        1 / sqrtf(across * across + along * along)};
}

/* A vector of pixels, in the camera's terms: right, down and forward. */
typedef struct Centre {
    int at; /* in its run */
    Floats inverse_depth, w;
    Floats slope_x, slope_y; /* of its surface's inverse depth, for each pixel */
    Floats ray_length;       /* from the eye to a depth of 1 */
    Vec3s normal, to_eye;
} Centre;

/* At a silhouette one neighbour lies on another surface. So this takes the side whose two pixels, extended in
 * a straight line, come nearer to this pixel's inverse depth. */
INLINE Floats slope_along(const Centre *centre, const Pair pairs[2])
{
    Floats rises[2];
    Floats misses[2];
    for (int side = 0; side < 2; side++) {
        Floats near = floats_load(pairs[0].sides[side] + centre->at);
        Floats far = floats_load(pairs[1].sides[side] + centre->at);
        Floats rise = near - centre->inverse_depth;
        misses[side] = floats_abs(rise - (far - near)) + 0.01f * floats_abs(rise);
        rises[side] = floats_select(is_something(near), rise, floats(0));
    }
    return floats_select(floats_less(misses[0], misses[1]), rises[0], -rises[1]);
}

/* The plane a X + b Y + c Z = Z0 has the inverse depth (a x + b y + c) / Z0 along the ray (x, y, 1). So the
 * slopes give its normal. Without perspective, the same holds with the ray (0, 0, 1) and a w of 1. */
INLINE Centre centre_at(const Occlusion *job, int x, int y, int at, Floats inverse_depth,
                        const Pair neighbours[2][2])
{
    Centre centre = {at, inverse_depth, .w = floats(1)};
    Vec3s ray = {floats(0), floats(0), floats(1)};
    if (job->map.perspective) {
        centre.w = 1 / inverse_depth;
        ray.x = (to_floats((lane_numbers() + at) * PHASES + x) - job->map.centre_x) * job->pixel_width;
        ray.y = floats(((float)y - job->map.centre_y) * job->pixel_height);
    }
    centre.slope_x = slope_along(&centre, neighbours[0]);
    centre.slope_y = slope_along(&centre, neighbours[1]);
    centre.ray_length = floats_sqrt(vec3s_dot(ray, ray));
    centre.to_eye = vec3s_scale(ray, -1 / centre.ray_length);
    Floats a = centre.slope_x * centre.w * (1 / job->pixel_width);
    Floats b = centre.slope_y * centre.w * (1 / job->pixel_height);
    centre.normal = vec3s_normalize((Vec3s){-a, -b, a * ray.x + b * ray.y - 1});
    return centre;
}

/* Within 0.0001. With t = (|x| - 1) / (|x| + 1), which is from -1 to 1, it is pi / 4 + atan t. The polynomial
 * is from Hastings's Approximations for Digital Computers (1955). */
INLINE Floats arc_tangent(Floats x)
{
    Floats t = (floats_abs(x) - 1) / (floats_abs(x) + 1);
    Floats t2 = t * t;
    Floats angle =
        (float)M_PI_4 + t * (0.9992150f + t2 * (-0.3211819f + t2 * (0.1462766f - t2 * 0.0389929f)));
    return floats_select(floats_less(x, floats(0)), -angle, angle);
}

/* A horizon is given by its cotangent: how far it comes toward the eye, for each unit that it goes aside.
 * `horizons` come in as those of a flat surface, and each is raised to the highest sample on its side.
 *
 * A sample whose inverse depth is d above the flat surface's lies d w |ray| nearer to the eye than that, for
 * each unit of its own w. On that scale it lies `sine` times the step's length aside.
 *
 * It counts if it is within the radius. Toward the eye the radius is 1.3 times as long, since what shows
 * there has a body behind it. */
INLINE void raise_horizons(const Occlusion *job, const Centre *centre, const Pair *steps, Floats sine,
                           Floats horizons[2])
{
    const Floats flat[2] = {horizons[0], horizons[1]};
    Floats per_sine = 1 / sine;
    Floats to_cotangent = centre->w * centre->ray_length * per_sine;
    Floats radius = job->radius * per_sine;
    for (const Pair *step = steps; step < steps + job->step_count; step++) {
        Floats rise = centre->slope_x * step->right + centre->slope_y * step->down;
        Floats scale = to_cotangent * step->inverse_length;
        for (int side = 0; side < 2; side++) {
            Floats sample = floats_load(step->sides[side] + centre->at);
            Floats above = sample - centre->inverse_depth;
            Floats cotangent = flat[side] + (side == 0 ? above - rise : above + rise) * scale;
            Floats reach = radius * step->inverse_length * (job->map.perspective ? sample : floats(1));
            Mask is_near =
                floats_less(1 + cotangent * (cotangent - 0.4f * floats_abs(cotangent)), reach * reach);
            horizons[side] = floats_max(floats_select(is_near, cotangent, flat[side]), horizons[side]);
        }
    }
}

/* With a normal (aside, along) in the slice, twice the light from the line of sight out to an angle h is
 *
 *     2 integral of (aside sin t + along cos t) sin t dt = aside (h - sin h cos h) + along sin^2 h
 *
 * With u = cot h, that is aside (pi / 2 - atan u) + (along - aside u) / (1 + u^2). The first term's constant
 * is left out, since the two sides' cancel. */
INLINE Floats arc_integral(Floats u, Floats aside, Floats along)
{
    return (along - aside * u) / (1 + u * u) - aside * arc_tangent(u);
}

INLINE Floats gtao_visibility(const Occlusion *job, const Centre *centre, const Slice *slices,
                              const Pair steps[][MOST_STEPS])
{
    Floats along = floats_max(vec3s_dot(centre->normal, centre->to_eye), floats(1e-3f));
    Floats visibility = floats(1e-6f);
    Floats whole = visibility;
    for (int i = 0; i < job->slice_count; i++) {
        Floats cosine = centre->to_eye.x * slices[i].right + centre->to_eye.y * slices[i].down;
        Floats sine = floats_sqrt(1 - cosine * cosine);
        Floats aside =
            (centre->normal.x * slices[i].right + centre->normal.y * slices[i].down - along * cosine) / sine;
        Floats flat = -aside / along;
        Floats horizons[2] = {flat, -flat};
        raise_horizons(job, centre, steps[i], sine, horizons);
        whole += 2 * arc_integral(flat, aside, along);
        for (int side = 0; side < 2; side++, aside = -aside, flat = -flat) {
            /* A horizon must be 8 degrees above the surface, or the facets of a curved one would shade it. */
            Floats u = horizons[side];
            Floats rise = (u - flat) * along;
            visibility += arc_integral(floats_select(floats_less(0.02f * (1 + u * u), rise * rise), u, flat),
                                       aside, along);
        }
    }
    Floats fraction = floats_clamp(visibility / whole, 0, 1);
    return fraction - job->gain * fraction * (1 - fraction);
}

static void search_run(const Occlusion *job, int x, int y)
{
    const Slice *slices = job->slices[y % PHASES][x];
    const Pair neighbours[2][2] = {{pair_about(job, x, y, 1, 0), pair_about(job, x, y, 2, 0)},
                                   {pair_about(job, x, y, 0, 1), pair_about(job, x, y, 0, 2)}};
    Pair steps[MOST_SLICES][MOST_STEPS];
    for (int i = 0; i < job->slice_count; i++)
        for (int step = 0; step < job->step_count; step++)
            steps[i][step] = pair_about(job, x, y, slices[i].steps[step][0], slices[i].steps[step][1]);
    ptrdiff_t run = place_of(job, x, y);
    for (int at = 0; at * PHASES < job->map.width; at += LANES) {
        Floats inverse_depth = floats_load(job->depth + run + at);
        if (!mask_any(is_something(inverse_depth)))
            continue;
        Centre centre = centre_at(job, x, y, at, inverse_depth, neighbours);
        floats_store(job->visibility + run + at,
                     gtao_visibility(job, &centre, slices, (const Pair(*)[MOST_STEPS])steps));
    }
}

static void search_horizons(void *context, size_t first, size_t end, UNUSED int worker)
{
    for (int y = (int)first; y < (int)end; y++)
        for (int x = 0; x < PHASES; x++)
            search_run(context, x, y);
}

/* A bilateral blur of five pixels in a line, at `places`. The outer two have half weight, so that each phase
 * counts once. A neighbour counts only if it is on the same surface: its inverse depth and the opposite one's
 * are in line with the middle's, as on any slope, or in the narrow blur it is close to the middle's. */
INLINE Floats blur_along(const Occlusion *job, const ptrdiff_t places[5], int at, Floats middle, bool is_wide)
{
    const float *from = job->blur.from + at;
    Floats pixel = job->map.perspective ? middle * job->map.texel_size : floats(job->map.texel_size);
    Floats own = floats_load(from + places[2]);
    Floats sum = floats(0);
    Floats total = floats(1);
    for (int far = 1; far <= 2; far++) {
        Floats gaps[2] = {floats_load(job->depth + at + places[2 + far]) - middle,
                          floats_load(job->depth + at + places[2 - far]) - middle};
        Mask in_line = floats_less(floats_abs(gaps[0] + gaps[1]), 1.5f * (float)far * pixel);
        for (int i = 0, step = far; i < 2; i++, step = -far) {
            Mask counts =
                is_wide ? in_line : in_line | floats_less(floats_abs(gaps[i]), 2.5f * (float)far * pixel);
            Floats change = floats_load(from + places[2 + step]) - own;
            /* Over the wide blur's distance, a larger difference is an edge, and not noise. */
            change = is_wide ? floats_clamp(change, -0.06f, 0.06f) : change;
            sum += floats_select(counts, change * (1 / (float)far), floats(0));
            total += floats_select(counts, floats(1 / (float)far), floats(0));
        }
    }
    return own + sum / total;
}

static void blur(void *context, size_t first, size_t end, UNUSED int worker)
{
    const Occlusion *job = context;
    bool is_wide = job->blur.right + job->blur.down > 1;
    for (int y = (int)first; y < (int)end; y++) {
        for (int x = 0; x < PHASES; x++) {
            ptrdiff_t places[5];
            for (int step = -2; step <= 2; step++)
                places[2 + step] = place_of(job, x + step * job->blur.right, y + step * job->blur.down);
            for (int at = 0; at * PHASES < job->map.width; at += LANES) {
                Floats middle = floats_load(job->depth + places[2] + at);
                if (mask_any(is_something(middle)))
                    floats_store(job->blur.to + places[2] + at,
                                 is_wide ? blur_along(job, places, at, middle, true)
                                         : blur_along(job, places, at, middle, false));
            }
        }
    }
}

/* Undoes the sorting into phases, for LANES * PHASES pixels. */
INLINE void write_texels(const Occlusion *job, ptrdiff_t place, float *pairs)
{
    for (int phase = 0; phase < PHASES; phase += 2, place += 2 * job->run) {
        Floats left = floats_load(job->depth + place);
        Floats right = floats_load(job->depth + place + job->run);
        rows_store(pairs + 2 * phase, 2 * PHASES,
                   (Rows){floats_select(is_something(left), floats_load(job->visibility + place), floats(1)),
                          left,
                          floats_select(is_something(right), floats_load(job->visibility + place + job->run),
                                        floats(1)),
                          right});
    }
}

static void gather_into_map(void *context, size_t first, size_t end, UNUSED int worker)
{
    const Occlusion *job = context;
    for (int y = (int)first; y < (int)end; y++) {
        for (int x = 0, width = job->map.width; x < width; x += LANES * PHASES) {
            float *pairs = job->map_texels + 2 * ((size_t)y * (size_t)width + (size_t)x);
            float last[2 * LANES * PHASES];
            bool overhangs = x + LANES * PHASES > width;
            write_texels(job, place_of(job, x, y), overhangs ? last : pairs);
            if (overhangs)
                memcpy(pairs, last, 2 * (size_t)(width - x) * sizeof *last);
        }
    }
}

const OcclusionKernels LANES_NAME(OCCLUSION) = {sort_into_phases, search_horizons, blur, gather_into_map};
