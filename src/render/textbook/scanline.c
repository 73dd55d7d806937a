#define LANES_SCALAR
#include "render/textbook/scanline.h"

#include "render/textbook/fill.h"
#include "shaders_cpu/common/pack.h"
#include "shaders_cpu/shader.h"

/* 1. From the model to the screen. */

/* A pinhole at the eye: x and y shrink in proportion to the depth. They then snap to subpixels. */
static ScreenPoint project(const View *view, const Projection *projection, Float3 position)
{
    Vec3s offset = vec3s_sub(vec3s_all(position), vec3s_all(projection->anchor));
    float rows[VIEW_ROWS];
    for (int row = 0; row < VIEW_ROWS; row++)
        rows[row] = vec3s_dot(vec3s_all(projection->axis[row]), offset) + projection->start[row];
    float depth = rows[ROW_DEPTH];
    float w = view->perspective ? depth : 1;
    if (!(depth >= view->near && MAX(fabsf(rows[ROW_X]), fabsf(rows[ROW_Y])) <= w * GUARD_BAND))
        return (ScreenPoint){.depth = depth, .inverse_depth = NEEDS_CLIPPING};
    float shrink = 1 / w;
    return (ScreenPoint){
        (int32_t)lrintf(floats_clamp(rows[ROW_X] * shrink, -GUARD_BAND, GUARD_BAND)) + view->centre_x,
        (int32_t)lrintf(floats_clamp(rows[ROW_Y] * shrink, -GUARD_BAND, GUARD_BAND)) + view->centre_y, depth,
        view->perspective ? shrink : -depth};
}

/* Twice the area. With y pointing down, it is negative if the corners run counter-clockwise. */
static double signed_area(const ScreenPoint c[3])
{
    return (double)(c[1].x - c[0].x) * (c[2].y - c[0].y) - (double)(c[1].y - c[0].y) * (c[2].x - c[0].x);
}

int scanline_project(const Frame *frame, uint32_t triangle, ScreenTriangle clipped_triangles[MAX_CLIPPED])
{
    const View *view = &frame->view;
    const DrawView *draw = frame_draw(frame, triangle);
    ScreenTriangle whole = {.barycentric = {{0, 0}, {1, 0}, {0, 1}}, .triangle = triangle};
    Float3 positions[3];
    bool needs_clipping = false;
    bool in_picture = true;
    for (int i = 0; i < 3; i++) {
        positions[i] =
            draw->geometry
                ->positions[geometry_vertex(draw->geometry, draw_triangle_of(draw->draw, triangle), i)];
        ScreenPoint corner = whole.corner[i] = project(view, &draw->projection, positions[i]);
        needs_clipping |= corner.inverse_depth == NEEDS_CLIPPING;
        in_picture &= abs(corner.x - view->centre_x + view->shift_x) <= view->half_width &&
                      abs(corner.y - view->centre_y + view->shift_y) <= view->half_height;
    }
    if (frame->plan.drop_partial && (needs_clipping || !in_picture))
        return 0;
    clipped_triangles[0] = whole;
    int count =
        needs_clipping ? clip_triangle(view, &draw->projection, positions, &whole, clipped_triangles) : 1;
    int kept = 0;
    for (int i = 0; i < count; i++) {
        double area = signed_area(clipped_triangles[i].corner) * draw->facing;
        if (area < 0 || (area > 0 && !draw->culls_backs))
            clipped_triangles[kept++] = clipped_triangles[i];
    }
    return kept;
}

/* 2. The corners, which the vertex shader then works on. `side` is -1 if the back is seen. */

static Varyings fetch_corner(const DrawView *draw, uint32_t triangle, int corner, float side)
{
    const Geometry *geometry = draw->geometry;
    const Transform *transform = &draw->draw->transform;
    uint32_t vertex = geometry_vertex(geometry, draw_triangle_of(draw->draw, triangle), corner);
    Color color = geometry->colors ? geometry->colors[vertex] : NO_COLOR;
    Float4 tangent = geometry->tangents ? geometry->tangents[vertex] : (Float4){0};
    Varyings at = {.position = vec3s_all(geometry->positions[vertex]),
                   .normal = vec3s_scale(vec3s_all(geometry->normals[vertex]), side),
                   .tangent = vec3s_scale(vec3s_all(tangent.xyz), side),
                   .handedness = tangent.w * side * draw->facing,
                   .color = vec3s_all(color.rgb),
                   .alpha = color.alpha,
                   .scale = draw->scale};
    for (int set = 0; set < UV_SETS && geometry->uvs[set]; set++)
        memcpy(at.uv[set], &geometry->uvs[set][vertex], sizeof at.uv[set]);
    if (draw->draw->is_moved) {
        at.position =
            vec3s_add(vec3s_turn(transform->linear.col, at.position), vec3s_all(float3_of(transform->shift)));
        at.normal = vec3s_normalize(vec3s_turn(draw->normal_matrix, at.normal));
        at.tangent = vec3s_normalize(vec3s_turn(transform->linear.col, at.tangent));
    }
    return at;
}

/* 3. From corners to pixels. */

/* What the renderer remembers of a pixel. */
typedef struct Cell {
    float inverse_depth;
    uint32_t triangle;
    uint32_t under_glass; /* if it has glass, its colour without that */
} Cell;

/* How much a value that is linear on the screen changes from one pixel to the next. */
typedef struct Slope {
    float dx, dy;
} Slope;

/* By Cramer's rule, from its rise along two sides. */
static Slope slope_of(const ScreenPoint c[3], float rise1, float rise2)
{
    float scale = SUBPIXELS / (float)signed_area(c);
    return (Slope){rise1 * ((float)(c[2].y - c[0].y) * scale) + rise2 * ((float)(c[0].y - c[1].y) * scale),
                   rise1 * ((float)(c[0].x - c[2].x) * scale) + rise2 * ((float)(c[1].x - c[0].x) * scale)};
}

/* One triangle on its way into the picture. */
typedef struct Drawing {
    Scanline *scanline;
    const ScreenTriangle *on_screen;
    const Surface *surface;
    Varyings corners[3];
    Slope depth_slope, weight_slopes[3];
    float depth_offset;
} Drawing;

/* What the painter's algorithm sorts by: the inverse of the corners' mean depth. They are summed in rising
 * order, so that triangles with the same depths tie exactly. Nearer than the near plane, 1 / depth would jump
 * at zero, so it is continued as a straight line. */
static float mean_inverse_depth(const View *view, const ScreenPoint c[3])
{
    float low = MIN(c[0].depth, c[1].depth);
    float high = MAX(c[0].depth, c[1].depth);
    float mean = (MIN(low, c[2].depth) + CLAMP(c[2].depth, low, high) + MAX(high, c[2].depth)) / 3;
    return !view->perspective ? -mean : mean < view->near ? (2 - mean / view->near) / view->near : 1 / mean;
}

/* Inverse depth is linear on the screen. Rounding must not bring a pixel nearer than every corner. */
static float inverse_depth_at(const Drawing *drawing, int x, int y)
{
    const Frame *frame = drawing->scanline->frame;
    const ScreenPoint *c = drawing->on_screen->corner;
    if (frame->plan.painter)
        return mean_inverse_depth(&frame->view, c);
    float value = (c[0].inverse_depth - drawing->depth_offset) +
                  drawing->depth_slope.dy * ((float)y - (float)c[0].y / SUBPIXELS) +
                  drawing->depth_slope.dx * ((float)x - (float)c[0].x / SUBPIXELS);
    return MIN(value,
               MAX(MAX(c[0].inverse_depth, c[1].inverse_depth), c[2].inverse_depth) - drawing->depth_offset);
}

/* Perspective-correct interpolation. The barycentric coordinates b are not linear on the screen, but b / w
 * is. So those are the `weights` that the fill interpolates; and since the b sum to 1, dividing by their sum
 * gives the b back. */
static Fragments interpolate(const Drawing *drawing, const double weights[3], double barycentric[3])
{
    const Frame *frame = drawing->scanline->frame;
    const Varyings *corners = drawing->corners;
    double sum = weights[0] + weights[1] + weights[2];
    for (int i = 0; i < 3; i++)
        barycentric[i] = weights[i] / sum;
    Fragments out = {0};
    for (int slot = 0; slot < SLOTS; slot++) {
        double first = corners[0].slot[slot];
        out.at.slot[slot] = (float)(first + barycentric[1] * (corners[1].slot[slot] - first) +
                                    barycentric[2] * (corners[2].slot[slot] - first));
    }
    for (int i = 0; i < 3; i++) {
        /* A weight is zero on the far side. Divided by its slope, it is the distance to that side. */
        Slope slope = drawing->weight_slopes[i];
        out.edge_distances[i] = frame->lighting.edges ? (float)weights[i] / hypotf(slope.dx, slope.dy) : 0;
        /* For mipmaps, the slopes of u and v, by the quotient rule. */
        for (int set = 0; set < UV_SETS; set++) {
            float du = (corners[i].uv[set][0] - out.at.uv[set][0]) * frame->sample_size / (float)sum;
            float dv = (corners[i].uv[set][1] - out.at.uv[set][1]) * frame->sample_size / (float)sum;
            Footprint *step = &out.footprints[set];
            *step = (Footprint){step->du_dx + du * slope.dx, step->dv_dx + dv * slope.dx,
                                step->du_dy + du * slope.dy, step->dv_dy + dv * slope.dy};
        }
    }
    return out;
}

/* 4. One pixel: the depth test, the fragment shader, and blending. */

static uint32_t seen_through_glass(const Scanline *scanline, size_t pixel)
{
    const Lighting *lighting = &scanline->frame->lighting;
    GlassLayer glass = scanline->glass.blended.items[pixel];
    Rgbas below = layer_of_pixels(lighting, (int32_t)scanline->cells.items[pixel].under_glass);
    return (uint32_t)pack_layer(lighting,
                                layer_over(layer_of_halves(glass.red_green, glass.blue_alpha), below));
}

/* Returns the pixel's new colour. */
static uint32_t add_glass(Scanline *scanline, size_t pixel, uint32_t color, float inverse_depth, Rgbas layer)
{
    Glass *glass = &scanline->glass;
    scanline->failed |= !glass_reserve(glass, 1);
    if (scanline->failed)
        return color;
    if (glass->nearest.items[pixel] == INFINITELY_FAR)
        scanline->cells.items[pixel].under_glass = color;
    glass->pixels.items[glass->pixels.count] = (uint32_t)pixel;
    glass->depths.items[glass->pixels.count] = inverse_depth;
    glass->layers.items[glass->pixels.count] =
        (GlassLayer){pack_halves(layer.rgb.x, layer.rgb.y), pack_halves(layer.rgb.z, layer.alpha)};
    glass_blend(glass, 1);
    return seen_through_glass(scanline, pixel);
}

bool scanline_sort_glass(Scanline *scanline)
{
    Glass *glass = &scanline->glass;
    if (scanline->failed || !glass_sort(glass))
        return false;
    size_t width = (size_t)scanline->image.width;
    for (size_t i = 0; i < glass->order.count; i++) {
        size_t pixel = glass->pixels.items[glass->order.items[i].item];
        image_row(&scanline->image, (int)(pixel / width))[pixel % width] =
            seen_through_glass(scanline, pixel);
    }
    return true;
}

static void draw_pixel(const Drawing *drawing, int x, int y, const double weights[3])
{
    Scanline *scanline = drawing->scanline;
    const Frame *frame = scanline->frame;
    const Surface *surface = drawing->surface;
    uint32_t triangle = drawing->on_screen->triangle;
    assert(x >= 0 && x < scanline->image.width && y >= 0 && y < scanline->image.height);
    size_t place = (size_t)y * (size_t)scanline->image.width + (size_t)x;
    Cell *cell = &scanline->cells.items[place];
    float inverse_depth = inverse_depth_at(drawing, x, y);
    bool ties = inverse_depth == cell->inverse_depth && cell->triangle != NO_INDEX;
    if (ties ? !frame_wins_tie(frame, triangle, cell->triangle) : !(inverse_depth > cell->inverse_depth))
        return;

    double barycentric[3];
    Fragments fragment = interpolate(drawing, weights, barycentric);
    Rgbas color;
    shade_fragments(&frame->lighting, surface, (Wave){&fragment, 1}, &color);
    uint32_t *pixel = image_row(&scanline->image, y) + x;
    if (surface->layer == LAYER_BLENDED) {
        *pixel = add_glass(scanline, place, *pixel, inverse_depth, layer_of_color(&frame->lighting, color));
    } else if (surface->layer == LAYER_OPAQUE || color.alpha >= surface->cutoff) {
        /* The painter keeps no depth: only points and lines can be in front of a triangle. */
        *cell = frame->plan.painter ? (Cell){cell->inverse_depth, NO_INDEX} : (Cell){inverse_depth, triangle};
        *pixel = (uint32_t)pack_opaque(color.rgb);
        /* The painter can paint over glass. */
        if (place < scanline->glass.nearest.count) {
            scanline->glass.blended.items[place] = (GlassLayer){0};
            scanline->glass.nearest.items[place] = INFINITELY_FAR;
        }
    } else {
        return;
    }
    if (scanline->watcher)
        scanline->watcher(scanline->context, &(Watched){x, y, barycentric, drawing->corners, &fragment});
}

static void draw_span(void *drawing, const Span *span)
{
    for (int x = span->first; x < span->end; x++)
        draw_pixel(drawing, x, span->y,
                   vector_lerp(&span->left, &span->right, ALONG_X, x * SUBPIXELS).values);
}

/* 5. One triangle, and all of them. */

static void draw_screen_triangle(Scanline *scanline, const ScreenTriangle *on_screen)
{
    const Frame *frame = scanline->frame;
    const DrawView *draw = frame_draw(frame, on_screen->triangle);
    const ScreenPoint *c = on_screen->corner;
    Drawing drawing = {scanline, on_screen, frame_surface(frame, on_screen->triangle)};
    float winding = signed_area(c) < 0 ? 1 : -1;
    for (int i = 0; i < 3; i++)
        drawing.corners[i] = fetch_corner(draw, on_screen->triangle, i, winding * draw->facing);
    if (draw->geometry->is_faceted)
        set_face_normals(drawing.corners, winding);
    shade_corners(&frame->lighting, drawing.surface, winding, drawing.corners);

    ScreenValues spots[3];
    for (int i = 0; i < 3; i++) {
        const float *barycentric = on_screen->barycentric[i];
        double over_w = frame->divides_by_w ? c[i].inverse_depth : 1;
        spots[i] = (ScreenValues){c[i].x,
                                  c[i].y,
                                  {(1.0 - barycentric[0] - barycentric[1]) * over_w, barycentric[0] * over_w,
                                   barycentric[1] * over_w}};
    }
    for (int k = 0; k < 3; k++)
        drawing.weight_slopes[k] = slope_of(c, (float)(spots[1].values[k] - spots[0].values[k]),
                                            (float)(spots[2].values[k] - spots[0].values[k]));
    drawing.depth_slope =
        slope_of(c, c[1].inverse_depth - c[0].inverse_depth, c[2].inverse_depth - c[0].inverse_depth);
    if (winding * draw->facing < 0)
        drawing.depth_offset =
            (fabsf(drawing.depth_slope.dx) + fabsf(drawing.depth_slope.dy)) * BACK_FACE_SLOPE_OFFSET +
            fabsf(c[0].inverse_depth) * BACK_FACE_DEPTH_OFFSET;
    scanline_fill(spots, scanline->image.width, scanline->image.height, draw_span, &drawing);
}

void scanline_triangle(Scanline *scanline, uint32_t triangle)
{
    ScreenTriangle clipped_triangles[MAX_CLIPPED];
    for (int i = 0, count = scanline_project(scanline->frame, triangle, clipped_triangles); i < count; i++)
        draw_screen_triangle(scanline, &clipped_triangles[i]);
}

/* Opaque triangles come first, in the file's order, since the z-buffer decides between them. Blended ones
 * follow from far to near; for the painter, all go that way. The sort is stable, so ties stay in the file's
 * order. */
bool scanline_order(Scanline *scanline)
{
    const Frame *frame = scanline->frame;
    KeyedList *order = &scanline->order;
    order->count = 0;
    for (size_t i = 0; i < frame->scene->draws.count; i++) {
        const Draw *draw = &frame->scene->draws.items[i];
        for (uint32_t own = 0; own < draw->geometry->triangle_count; own++) {
            uint32_t triangle = draw->first_cluster * CLUSTER_TRIANGLES + own;
            if (geometry_has_triangle(draw->geometry, own) &&
                !ARRAY_PUSH(*order, (Keyed){scene_rank(frame->scene, triangle), triangle}))
                return false;
        }
    }
    if (!sort_by_key(order, &scanline->spare, NULL))
        return false;
    for (size_t i = 0; i < order->count; i++) {
        Keyed *entry = &order->items[i];
        ScreenTriangle clipped_triangles[MAX_CLIPPED];
        bool by_depth = frame->plan.painter || frame_surface(frame, entry->item)->layer == LAYER_BLENDED;
        entry->key = by_depth && scanline_project(frame, entry->item, clipped_triangles)
                         ? key_of_float(mean_inverse_depth(&frame->view, clipped_triangles->corner))
                         : 0;
    }
    return sort_by_key(order, &scanline->spare, NULL);
}

bool scanline_begin(Scanline *scanline, const Frame *frame, const Target *target)
{
    scanline->frame = frame;
    scanline->image = target->image;
    if (!ARRAY_RESIZE(scanline->cells, (size_t)target->image.width * (size_t)target->image.height))
        return false;
    for (size_t i = 0; i < scanline->cells.count; i++)
        scanline->cells.items[i] =
            (Cell){target->has_depth ? target->inverse_depth[i] : INFINITELY_FAR, NO_INDEX};
    if (!target->has_backdrop)
        image_fill(&target->image, frame->background);
    scanline->failed = false;
    bool has_glass = frame->surfaces.needs.layers & 1u << LAYER_BLENDED;
    return glass_begin(&scanline->glass, &frame->view, has_glass ? scanline->cells.count : 0, 1);
}

bool scanline_draw(Scanline *scanline, const Frame *frame, const Target *target)
{
    enum { TRIANGLES_PER_REPORT = 256 };
    assert(!(frame->plan.painter && target->triangles)); /* the painter does not keep them */
    if (!scanline_begin(scanline, frame, target) || !scanline_order(scanline))
        return false;
    for (size_t i = 0; i < scanline->order.count; i++) {
        if (i % TRIANGLES_PER_REPORT == 0 && !progress_report(target->progress, target->done))
            return false;
        scanline_triangle(scanline, scanline->order.items[i].item);
    }
    for (size_t i = 0; target->inverse_depth && i < scanline->cells.count; i++)
        target->inverse_depth[i] = scanline->cells.items[i].inverse_depth;
    for (size_t i = 0; target->triangles && i < scanline->cells.count; i++)
        target->triangles[i] = scanline->cells.items[i].triangle;
    return scanline_sort_glass(scanline);
}

void scanline_free(Scanline *scanline)
{
    ARRAY_FREE(scanline->order);
    ARRAY_FREE(scanline->spare);
    ARRAY_FREE(scanline->cells);
    glass_free(&scanline->glass);
}
