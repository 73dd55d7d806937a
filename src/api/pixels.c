#include "api/pixels.h"

#include "render/inspect/pick.h"
#include "render/inspect/show.h"

enum { ROW_BATCH = 16 };

bool pixels_check(const TrifillPixels *pixels, Error *error)
{
    if (MIN(pixels->width, pixels->height) < 1 || MAX(pixels->width, pixels->height) > MAX_IMAGE_SIDE)
        return FAIL(error, "pixels: width and height must be from 1 to 16,384, not %d and %d", pixels->width,
                    pixels->height);
    return pixels->color_stride == 0 || pixels->color_stride >= 4 * (size_t)pixels->width ||
           FAIL(error, "pixels: color_stride is less than a row");
}

typedef struct Copying {
    const TrifillPixels *pixels;
    const Image *image;
    bool is_transparent;
} Copying;

static void copy_rows(void *context, size_t first, size_t end, UNUSED int worker)
{
    const Copying *job = context;
    const size_t width = (size_t)job->image->width;
    for (size_t y = first; y < end; y++) {
        uint32_t *from = image_row(job->image, (int)y);
        uint8_t *to = job->pixels->color + y * MAX(job->pixels->color_stride, 4 * width);
        for (size_t x = 0; job->is_transparent && x < width; x++)
            from[x] = pixel_straight(from[x]);
        for (size_t x = 0; x < width; x++) {
            uint32_t rgba = (from[x] & 0xff00ff00) | (from[x] >> 16 & 255) | (from[x] & 255) << 16;
            memcpy(to + 4 * x, &rgba, sizeof rgba);
        }
    }
}

bool pixels_draw_color(const TrifillPixels *pixels, Composer *composer, const Shot *shot, Image *image)
{
    renderer_keep_depth(composer->renderer);
    if (!image_resize(image, pixels->width, pixels->height, &(Error){""}) ||
        !composer_draw(composer, layout_for(SHEET_NONE, shot), shot, image, (Progress){0}))
        return false;
    pool_run(composer->pool, (size_t)image->height, ROW_BATCH, copy_rows,
             &(Copying){pixels, image, shot->settings.no_background});
    return true;
}

/* What a node is called in the arrays. */
typedef struct Label {
    int32_t model, part;
} Label;

static Label *label_nodes(const Document *document)
{
    const Graph *graph = &document->asset.graph;
    Label *labels = memory_new(graph->nodes.count, sizeof *labels);
    for (size_t i = 0; labels && i < document->members.count; i++) {
        Range nodes = document->members.items[i].nodes;
        int32_t parts = 0;
        for (uint32_t node = nodes.first; node < nodes.first + nodes.count; node++)
            labels[node] = (Label){
                (int32_t)i, graph->nodes.items[node].is_part && !document->scene.hidden[node] ? parts++ : -1};
    }
    return labels;
}

/* The part that has all of the scene's points and lines, if one has. */
static uint32_t owner_of_points(const Scene *scene)
{
    uint32_t owner = NO_INDEX;
    for (const Draw *draw = scene->draws.items; draw < scene->draws.items + scene->draws.count; draw++) {
        if (draw->geometry->points.count + draw->geometry->line_ends.count == 0)
            continue;
        if (draw->geometry->parts.count > 0 || (owner != NO_INDEX && owner != draw->node))
            return NO_INDEX;
        owner = draw->node;
    }
    return owner;
}

typedef struct Band {
    const TrifillPixels *pixels;
    const Label *labels;
    const Section *section;
    uint32_t owner_of_points;
    Region band;
    Visibility seen;
} Band;

static void store_triple(float *triples, size_t place, Double3 value)
{
    memcpy(triples + 3 * place, (float[]){(float)value.x, (float)value.y, (float)value.z},
           3 * sizeof *triples);
}

static Double3 weights_at(const Band *job, uint32_t triangle, Double3 point)
{
    Double3 corners[3];
    if (!job->section || !section_whole_triangle(job->section, triangle, corners))
        for (int i = 0; i < 3; i++)
            corners[i] = scene_corner(job->seen.frame->scene, triangle, i);
    double weights[3];
    barycentric_of(corners, point, weights);
    return (Double3){weights[0], weights[1], weights[2]};
}

static uint32_t node_at(const Band *job, uint32_t triangle, int x, int y, float inverse_depth)
{
    const Frame *frame = job->seen.frame;
    FoundPoint point;
    if (triangle != NO_INDEX)
        return scene_part(frame->scene, triangle);
    if (inverse_depth == INFINITELY_FAR)
        return NO_INDEX;
    return job->owner_of_points == NO_INDEX &&
                   find_drawn_point(frame, view_unproject(&frame->view, x, y, inverse_depth), &point)
               ? point.part
               : job->owner_of_points;
}

static void fill_pixel(const Band *job, int x, int y, size_t place)
{
    const Double3 nothing = {NAN, NAN, NAN};
    const TrifillPixels *pixels = job->pixels;
    const Frame *frame = job->seen.frame;
    uint32_t triangle = job->seen.triangles[y * pixels->width + x];
    float inverse_depth = job->seen.inverse_depth[y * pixels->width + x];
    const Draw *draw = triangle == NO_INDEX ? NULL : scene_draw(frame->scene, triangle);
    bool is_of_model = draw && draw->node != NO_INDEX; /* and not of a section's face */
    if (pixels->normals)
        store_triple(pixels->normals, place,
                     draw ? normal_at(frame, triangle, x, y, inverse_depth) : nothing);
    if (pixels->barycentric)
        store_triple(pixels->barycentric, place,
                     is_of_model
                         ? weights_at(job, triangle, view_unproject(&frame->view, x, y, inverse_depth))
                         : nothing);
    if (pixels->triangle)
        pixels->triangle[place] =
            is_of_model ? (int32_t)(draw->geometry->triangles_before +
                                    draw->geometry->file_order[draw_triangle_of(draw, triangle)])
                        : -1;
    uint32_t node = pixels->model || pixels->part ? node_at(job, triangle, x, y, inverse_depth) : NO_INDEX;
    if (pixels->model)
        pixels->model[place] = node == NO_INDEX ? -1 : job->labels[node].model;
    if (pixels->part)
        pixels->part[place] = node == NO_INDEX ? -1 : job->labels[node].part;
}

static bool wants_more_than_depth(const TrifillPixels *pixels)
{
    return pixels->normals || pixels->barycentric || pixels->model || pixels->part || pixels->triangle;
}

static void fill_rows(void *context, size_t first, size_t end, UNUSED int worker)
{
    const Band *job = context;
    const TrifillPixels *pixels = job->pixels;
    const size_t width = (size_t)pixels->width;
    for (size_t y = first; y < end; y++) {
        size_t row = (y + (size_t)job->band.top) * width;
        const float *inverse_depths = job->seen.inverse_depth + y * width;
        for (size_t x = 0; pixels->depth && x < width; x++)
            pixels->depth[row + x] = inverse_depths[x] == INFINITELY_FAR
                                         ? NAN
                                         : (float)depth_in_file(job->seen.frame, inverse_depths[x]);
        for (size_t x = 0; wants_more_than_depth(pixels) && x < width; x++)
            fill_pixel(job, (int)x, (int)y, row + x);
    }
}

bool pixels_draw_geometry(const TrifillPixels *pixels, Composer *composer, const Shot *shot,
                          const Document *document, bool follows_color)
{
    enum { BAND_PIXELS = 1 << 22 };
    if (!pixels->depth && !wants_more_than_depth(pixels))
        return true;
    Band kept = {pixels};
    if (follows_color && !wants_more_than_depth(pixels) &&
        renderer_kept_depth(composer->renderer, &kept.seen)) {
        pool_run(composer->pool, (size_t)pixels->height, ROW_BATCH, fill_rows, &kept);
        return true;
    }
    Shot own = *shot;
    own.settings.visibility = VISIBILITY_ZBUFFER;
    Label *labels = label_nodes(document);
    Band job = {pixels, labels, NULL, owner_of_points(shot->scene), {0, 0, pixels->width, 0}};
    bool ok = labels;
    for (; ok && job.band.top < pixels->height; job.band.top += job.band.height) {
        job.band.height = MIN(BAND_PIXELS / pixels->width, pixels->height - job.band.top);
        ok = renderer_see(composer->renderer, &own, pixels->width, pixels->height, job.band, &job.seen);
        job.section = renderer_section(composer->renderer);
        if (ok)
            pool_run(composer->pool, (size_t)job.band.height, ROW_BATCH, fill_rows, &job);
    }
    free(labels);
    return ok;
}
