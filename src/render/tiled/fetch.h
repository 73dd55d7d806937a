/* Reading a vector of the scene's triangles or clusters. */
#pragma once

#include "render/clip.h"
#include "render/frame.h"
#include "render/tiled/project.h"

/* The numbers from `first` on; lanes at and beyond `end` repeat the last one. */
INLINE Ints numbers_from(size_t first, size_t end)
{
    return ints_min(lane_numbers() + (int32_t)first, ints((int32_t)end - 1));
}

/* `stride` is the number of floats that each item has. */
INLINE Rows fetch_rows(const void *items, Ints numbers, uint32_t stride)
{
    Offsets at;
    offsets_set(&at, (Ints)((Uints)numbers * stride));
    return rows_load(items, &at);
}

INLINE Ints corner_numbers(Ints packed, int corner)
{
    return packed >> (corner * CORNER_BITS) & CORNER_MASK;
}

INLINE void fetch_vertex_numbers(const Scene *scene, Ints triangles, Ints vertices[3])
{
    Ints first = ints_gather(&scene->clusters->first_vertex,
                             (triangles >> CLUSTER_SHIFT) * (int32_t)(sizeof(Cluster) / 4));
    Ints packed = ints_gather(scene->corners, triangles);
    for (int i = 0; i < 3; i++)
        vertices[i] = first + corner_numbers(packed, i);
}

INLINE Ints fetch_materials(const Scene *scene, Ints triangles)
{
    return scene->materials ? ints_gather(scene->materials, triangles) : ints((int32_t)scene->only_material);
}

INLINE Mask are_opaque(const Frame *frame, Ints triangles)
{
    Ints at = fetch_materials(frame->scene, triangles) * (int32_t)(sizeof(Surface) / 4);
    return ints_equal(ints_gather((const uint32_t *)&frame->surfaces.items->layer, at), ints(LAYER_OPAQUE));
}

INLINE void project_triangles(const Frame *frame, Ints triangles, ScreenPoints corners[3])
{
    Ints vertices[3];
    fetch_vertex_numbers(frame->scene, triangles, vertices);
    for (int i = 0; i < 3; i++)
        corners[i] =
            project(&frame->view, vec3s_of_rows(fetch_rows(frame->scene->positions, vertices[i], 3)));
}

/* Whether triangles that need no clipping, or their pieces, may cover anything. */
INLINE Mask faces_shown(const Frame *frame, Floats signed_area)
{
    Mask flat = floats_equal(signed_area, floats(0));
    return (Mask) ~(frame->cull_back ? flat | is_back_face(signed_area) : flat);
}

/* The pixels that triangles may cover, even those that have yet to be clipped; and which triangles may show.
 */
INLINE Mask unclipped_boxes(const Frame *frame, const ScreenPoints c[3], Boxes *boxes)
{
    Floats near = floats(frame->view.near);
    Mask partly_behind = floats_less(floats_min(floats_min(c[0].depth, c[1].depth), c[2].depth), near);
    Mask partly_ahead = floats_at_most(near, floats_max(floats_max(c[0].depth, c[1].depth), c[2].depth));
    Boxes own = triangle_boxes(c);
    *boxes =
        (Boxes){ints_select(partly_behind, ints(0), own.left), ints_select(partly_behind, ints(0), own.top),
                ints_select(partly_behind, ints(MAX_IMAGE_SIDE), own.right),
                ints_select(partly_behind, ints(MAX_IMAGE_SIDE), own.bottom)};
    return frame->drop_partial ? corners_in_picture(&frame->view, c) : partly_ahead;
}

/* Puts a piece's corners in every lane, and returns its signed area. */
INLINE Floats piece_on_screen(const ScreenTriangle *piece, ScreenPoints corners[3])
{
    for (int i = 0; i < 3; i++)
        corners[i] = screen_points_all(piece->corner[i]);
    return signed_areas(corners);
}

/* One triangle as it lands on the screen: itself, or what clipping leaves of it. */
INLINE int triangle_pieces(const Frame *frame, uint32_t triangle, ScreenTriangle pieces[MAX_CLIPPED])
{
    const Scene *scene = frame->scene;
    Ints vertices = ints((int32_t)scene_vertex(scene, triangle, 0));
    vertices[1] = (int32_t)scene_vertex(scene, triangle, 1);
    vertices[2] = (int32_t)scene_vertex(scene, triangle, 2);
    ScreenPoints points = project(&frame->view, vec3s_of_rows(fetch_rows(scene->positions, vertices, 3)));
    ScreenTriangle whole = {
        .corner = {screen_point_at(&points, 0), screen_point_at(&points, 1), screen_point_at(&points, 2)},
        .triangle = triangle};
    if (mask_any(floats_equal(points.inverse_depth, floats(NEEDS_CLIPPING))))
        return clip_triangle(&frame->view, scene, triangle, whole.corner, pieces);
    pieces[0] = whole;
    return 1;
}
