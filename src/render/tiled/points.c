/* Point splatting: each point is a square. Each is entered once, at its top left corner, as a word with its
 * inverse depth above its colour: the largest word wins, in whatever order they come. The squares are spread
 * out afterwards, so their size costs nothing for each point. */
#include "render/tiled/fetch.h"
#include "render/tiled/kernels.h"
#include "shaders_cpu/classic/light.h"
#include "shaders_cpu/common/pack.h"

/* The corners of the squares that reach into a tile, and into an apron about it. Each pixel has a word for
 * each of its samples. LANES spare words follow, for points that miss. */
typedef struct Splats {
    uint64_t *words;
    int left, top, width, height;
    int samples, apron;
} Splats;

/* As key_of_float(). */
INLINE Ints keys_of(Floats values)
{
    Ints bits = (Ints)(values + 0.0f);
    return bits ^ (bits >> 31 | INT32_MIN);
}

/* As normal_unpack(), but not yet of unit length. */
INLINE Vec3s unpack_normals(Ints packed)
{
    Floats u = to_floats((packed >> 16 & 0xffff) - PACKED_ONE);
    Floats v = to_floats((packed & 0xffff) - PACKED_ONE);
    Floats z = PACKED_ONE - floats_abs(u) - floats_abs(v);
    Floats fold = floats_max(-z, floats(0));
    return (Vec3s){u + floats_select(floats_less(u, floats(0)), fold, -fold),
                   v + floats_select(floats_less(v, floats(0)), fold, -fold), z};
}

/* On the side that faces the eye. */
static Ints light_points(const Frame *frame, const DrawView *draw, Ints colors, Vec3s position, Ints packed)
{
    Vec3s normal = unpack_normals(packed);
    if (draw->draw->is_moved) {
        position = vec3s_add(vec3s_turn(draw->draw->transform.linear.col, position),
                             vec3s_all(float3_of(draw->draw->transform.shift)));
        normal = vec3s_turn(draw->normal_matrix, normal);
    }
    Mask away = floats_less(vec3s_dot(normal, vector_to_eye(&frame->lighting, position)), floats(0));
    normal = vec3s_normalize(vec3s_scale(normal, floats_select(away, floats(-1), floats(1))));
    return pack_opaque(
        apply_light(unpack_rgb(colors),
                    light_point(&frame->lighting, frame->surfaces.list.items, position, normal, NULL)));
}

/* A point with a normal is lit. One with neither normal nor colour darkens with distance, or a cloud of them
 * would be a flat blot. */
INLINE Ints color_points(const Pass *pass, const DrawView *draw, size_t first, Rows points, Floats depth)
{
    const Frame *frame = pass->frame;
    const PointStyle *style = pass->points;
    Mask colorless = ints_equal((Ints)points.w, ints(0));
    Ints base = style->is_plain ? ints((int32_t)style->plain_color)
                                : ints_select(colorless, ints((int32_t)style->plain_color), (Ints)points.w);
    if (frame->surfaces.list.items->unlit)
        return base;
    Ints colors = base;
    if (mask_any(colorless)) {
        Floats fade =
            floats_clamp(0.8f - (depth - style->middle_depth) * (0.6f / style->radius), 0.5f, 1.15f);
        colors = ints_select(colorless, pack_opaque(vec3s_scale(unpack_rgb(base), fade)), base);
    }
    if (!draw->geometry->point_normals)
        return colors;
    Ints packed = ints_load(draw->geometry->point_normals + first);
    return ints_select(ints_equal(packed, ints((int32_t)NO_NORMAL)), colors,
                       light_points(frame, draw, base, vec3s_of_rows(points), packed));
}

/* The `coming` cluster's points are asked for meanwhile. */
INLINE void splat_samples(const Pass *pass, const DrawView *draw, const Cluster *cluster, const Point *coming,
                          Splats splats, int samples)
{
    const View view = pass->frame->view;
    const Projection projection = draw->projection;
    const PointStyle *style = pass->points;
    uint32_t places[MSAA_SAMPLES][CLUSTER_POINTS];
    uint32_t keys[CLUSTER_POINTS];
    uint32_t colors[CLUSTER_POINTS];
    int count = 0;
    int reach = SUBPIXELS - 1 - style->side * SUBPIXELS / 2;
    for (size_t i = 0; i < cluster->vertex_count; i += LANES) {
        const Point *first = draw->geometry->points.items + cluster->first_vertex + i;
        prefetch_bytes(coming + i, LANES * sizeof(Point) - CACHE_LINE);
        size_t left = cluster->vertex_count - i;
        Rows points = left >= LANES ? rows_load_run(first->position.raw, 4)
                                    : fetch_rows(first, numbers_from(0, left), 4);
        ScreenPoints screen = project(&view, &projection, vec3s_of_rows(points));
        Mask shown = floats_less(screen.inverse_depth, floats(NEEDS_CLIPPING)) & mask_first(left);
        Mask any = mask_first(0);
        for (int sample = 0; sample < samples; sample++) {
            SampleOffset offset = samples == 1 ? (SampleOffset){0} : ROTATED_GRID[sample];
            Ints x = (screen.x + (reach - offset.x - splats.left * SUBPIXELS)) >> SUBPIXEL_BITS;
            Ints y = (screen.y + (reach - offset.y - splats.top * SUBPIXELS)) >> SUBPIXEL_BITS;
            Mask inside =
                ints_less(ints(-1), x | y | (splats.width - 1 - x) | (splats.height - 1 - y)) & shown;
            ints_store(places[sample] + count,
                       ints_select(inside, (y * splats.width + x) * samples + sample,
                                   lane_numbers() + splats.width * splats.height * samples));
            any |= inside;
        }
        if (!mask_any(any))
            continue;
        Floats lifted =
            view.perspective ? screen.inverse_depth * (1 + style->lift) : screen.inverse_depth + style->lift;
        ints_store(keys + count, keys_of(lifted));
        ints_store(colors + count, color_points(pass, draw, cluster->first_vertex + i, points, screen.depth));
        count += LANES;
    }
    for (int i = 0; i < count; i++) {
        uint64_t word = (uint64_t)keys[i] << 32 | colors[i];
        for (int sample = 0; sample < samples; sample++) {
            uint64_t *held = &splats.words[places[sample][i]];
            *held = MAX(*held, word);
        }
    }
}

static void splat_cluster(const Pass *pass, const DrawView *draw, const Cluster *cluster, const Point *coming,
                          Splats splats)
{
    if (splats.samples == 1)
        splat_samples(pass, draw, cluster, coming, splats, 1);
    else
        splat_samples(pass, draw, cluster, coming, splats, MSAA_SAMPLES);
}

/* Whether each corner that the cluster could have is taken by something nearer. */
static bool is_occluded(const Pass *pass, Splats splats, Keyed entry)
{
    const PointStyle *style = pass->points;
    PixelBox box = pass->cluster_boxes.items[entry.item];
    float nearest = float_of_key(~entry.key);
    uint64_t word = (uint64_t)key_of_float(pass->frame->view.perspective ? nearest * (1 + style->lift)
                                                                         : nearest + style->lift)
                        << 32 |
                    UINT32_MAX;
    /* A box was cut at the picture's edge, and corners may lie beyond that. */
    int left = box.left == 0 ? 0 : MAX(box.left - splats.left, 0);
    const Image *image = &pass->target->image;
    int right =
        box.right == image->width - 1 ? splats.width - 1 : MIN(box.right - splats.left, splats.width - 1);
    int bottom =
        box.bottom == image->height - 1 ? splats.height - 1 : MIN(box.bottom - splats.top, splats.height - 1);
    for (int y = box.top == 0 ? 0 : MAX(box.top - splats.top, 0); y <= bottom; y++)
        for (int x = left * splats.samples; x < (right + 1) * splats.samples; x++)
            if (splats.words[y * splats.width * splats.samples + x] <= word)
                return false;
    return true;
}

/* Gives each word the largest of the `side` from it on, `step` apart. Each round doubles what a word covers.
 */
static void spread(uint64_t *words, int count, int step, int side)
{
    for (int covered = 1; covered < side;) {
        int more = MIN(covered, side - covered);
        for (int i = 0; i + more * step < count; i++)
            words[i] = MAX(words[i], words[i + more * step]);
        covered += more;
    }
}

/* Eye-dome lighting (Boucheny 2009) darkens a point by how far it lies behind four neighbours, which gives
 * shape to a cloud that has no normals. This does so for a row of words, of which it changes only the
 * colours. */
static void darken_by_eye_dome(const View *view, Splats splats, uint64_t *words, int count)
{
    float run = (float)(2 * splats.apron * view_pixel_size(view, ROW_Y));
    int across = splats.apron * splats.samples;
    const int steps[] = {across, -across, across * splats.width, -across * splats.width};
    for (int i = 0; i < count; i++) {
        if (!words[i])
            continue;
        uint32_t key = (uint32_t)(words[i] >> 32);
        float own = float_of_key(key);
        float behind = 0;
        for (int side = 0; side < 4; side++)
            behind += float_of_key(MAX((uint32_t)(words[i + steps[side]] >> 32), key)) - own;
        float slope = behind / (run * (view->perspective ? own : 1));
        words[i] = (words[i] & ~(uint64_t)0xffffff) |
                   (pixel_scale((uint32_t)words[i], (uint32_t)(90 + 165 / (1 + 0.5f * slope))) & 0xffffff);
    }
}

INLINE void resolve_row(uint32_t *restrict row, const uint64_t *restrict words, int width, int samples)
{
    const uint32_t two_channels = 0xff00ff;
    for (int x = 0; x < width; x++) {
        uint32_t even = (uint32_t)samples / 2 * 0x10001;
        uint32_t odd = even;
        for (int sample = 0; sample < samples; sample++) {
            uint32_t color = (uint32_t)words[x * samples + sample];
            color = color ? color : row[x];
            even += color & two_channels;
            odd += color >> 8 & two_channels;
        }
        row[x] = (even / (uint32_t)samples & two_channels) | (odd / (uint32_t)samples & two_channels) << 8;
    }
}

static void write_pixels(const Pass *pass, const Tile *tile, Splats splats)
{
    const Target *target = pass->target;
    for (int y = 0; y < tile->height; y++) {
        uint64_t *words =
            splats.words + (ptrdiff_t)((y + splats.apron) * splats.width + splats.apron) * splats.samples;
        uint32_t *row = image_row(&target->image, tile->top + y) + tile->left;
        if (pass->points->has_eye_dome)
            darken_by_eye_dome(&pass->frame->view, splats, words, tile->width * splats.samples);
        if (!target->has_backdrop)
            for (int x = 0, width = tile->width; x < width; x++)
                row[x] = pass->frame->background;
        if (splats.samples == 1)
            resolve_row(row, words, tile->width, 1);
        else
            resolve_row(row, words, tile->width, MSAA_SAMPLES);
        if (!target->inverse_depth)
            continue;
        float *depths =
            target->inverse_depth + (size_t)(tile->top + y) * (size_t)target->image.width + tile->left;
        for (int x = 0, width = tile->width; x < width; x++)
            depths[x] = words[x] ? float_of_key((uint32_t)(words[x] >> 32)) : INFINITELY_FAR;
    }
}

bool splat_points(const Pass *pass, Tile *tile)
{
    const Frame *frame = pass->frame;
    int apron = pass->points->has_eye_dome ? pass->points->side : 0;
    int more = pass->points->side - 1 + apron;
    Splats splats = {NULL,
                     tile->left - more,
                     tile->top - more,
                     tile->width + more + apron,
                     tile->height + more + apron,
                     pass->samples,
                     apron};
    int count = splats.width * splats.height * splats.samples;
    if (!ARRAY_RESIZE(tile->splats, (size_t)count + LANES))
        return false;
    splats.words = memset(tile->splats.items, 0, tile->splats.count * sizeof *splats.words);
    const DrawView *waiting_draw = NULL;
    const Cluster *waiting = NULL;
    for (size_t i = 0; i < tile->clusters.count; i++) {
        Keyed entry = tile->clusters.items[i];
        __builtin_prefetch(
            &pass->cluster_boxes.items[tile->clusters.items[MIN(i + 4, tile->clusters.count - 1)].item]);
        if (is_occluded(pass, splats, entry))
            continue;

        const DrawView *draw = &frame->draws.items[frame->scene->point_cluster_draws.items[entry.item]];
        size_t own = entry.item - draw->draw->first_point_cluster;
        __builtin_prefetch(&draw->geometry->point_clusters[own].first_vertex);
        if (waiting)
            splat_cluster(pass, waiting_draw, waiting, draw->geometry->points.items + own * CLUSTER_POINTS,
                          splats);
        waiting_draw = draw;
        waiting = &draw->geometry->point_clusters[own];
    }
    if (waiting) {
        splat_cluster(pass, waiting_draw, waiting, waiting_draw->geometry->points.items, splats);
        spread(splats.words, count, splats.samples, pass->points->side);
        spread(splats.words, count, splats.width * splats.samples, pass->points->side);
    }
    write_pixels(pass, tile, splats);
    return true;
}
