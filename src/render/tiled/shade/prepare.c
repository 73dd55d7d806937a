#include "render/tiled/shade/prepare.h"

#include "shaders_cpu/shader.h"

/* For each corner on the screen, how much of each of the whole triangle's corners is in it. */
typedef struct Barycentrics {
    Floats of[3][3];
} Barycentrics;

/* A vector of triangles, as their draws have them. */
typedef struct Fetched {
    Varyings corners[3];
    Ints materials;
    Floats facing;
} Fetched;

INLINE void select_slots(Mask these, unsigned slots, const Varyings from[3], Varyings to[3])
{
    for (; slots; slots &= slots - 1)
        for (int i = 0, slot = __builtin_ctz(slots); i < 3; i++)
            to[i].slot[slot] = floats_select(these, from[i].slot[slot], to[i].slot[slot]);
}

INLINE void fetch_attributes(const Frame *frame, const DrawView *draw, Ints vertices, Varyings *corner)
{
    const Geometry *geometry = draw->geometry;
    const Rows none = {floats(0), floats(0), floats(0), floats(-1)};
    corner->normal = vec3s_of_rows(frame->attributes >> SLOT_NORMAL & 1 && !geometry->is_faceted
                                       ? fetch_rows(geometry->normals, vertices, 3)
                                       : none);
    for (int set = 0; set < UV_SETS; set++) {
        if (frame->attributes >> (SLOT_UV + 2 * set) & 1) {
            Rows uv = geometry->uvs[set] ? fetch_rows(geometry->uvs[set], vertices, 2) : none;
            corner->uv[set][0] = uv.x;
            corner->uv[set][1] = uv.y;
        }
    }
    Rows color = geometry->colors && frame->surfaces.needs.corner_colors
                     ? fetch_rows(geometry->colors, vertices, 4)
                     : none;
    corner->color = vec3s_of_rows(color);
    corner->alpha = color.w;
    corner->scale = floats(draw->scale);
    if (frame->attributes >> SLOT_TANGENT & 1) {
        Rows tangent = geometry->tangents ? fetch_rows(geometry->tangents, vertices, 4) : none;
        corner->tangent = vec3s_of_rows(tangent);
        corner->handedness = tangent.w * draw->facing;
    }
}

/* Into the scene's coordinates. */
static void move_corner(const Frame *frame, const DrawView *draw, Varyings *corner)
{
    const Transform *transform = &draw->draw->transform;
    corner->position = vec3s_add(vec3s_turn(transform->linear.col, corner->position),
                                 vec3s_all(float3_of(transform->shift)));
    corner->normal = vec3s_normalize(vec3s_turn(draw->normal_matrix, corner->normal));
    if (frame->attributes >> SLOT_TANGENT & 1)
        corner->tangent = vec3s_normalize(vec3s_turn(transform->linear.col, corner->tangent));
}

static void fetch_of_draw(const Frame *frame, const DrawView *draw, Ints triangles, Fetched *out,
                          ScreenPoints screen[3])
{
    Ints own = triangles - (int32_t)(draw->draw->first_cluster * CLUSTER_TRIANGLES);
    Ints vertices[3];
    fetch_vertex_numbers(draw->geometry, own, vertices);
    out->materials = fetch_materials(draw->geometry, own);
    out->facing = floats(draw->facing);
    for (int i = 0; i < 3; i++) {
        Varyings *corner = &out->corners[i];
        corner->position = vec3s_of_rows(fetch_rows(draw->geometry->positions, vertices[i], 3));
        screen[i] = project(&frame->view, &draw->projection, corner->position);
        fetch_attributes(frame, draw, vertices[i], corner);
        if (draw->draw->is_moved)
            move_corner(frame, draw, corner);
    }
    if (draw->geometry->is_faceted)
        set_face_normals(out->corners, out->facing);
}

/* Once for each draw that the lanes have. Meanwhile the other lanes repeat one of its triangles. */
static void fetch_of_draws(const Frame *frame, Ints triangles, Fetched *out, ScreenPoints screen[3])
{
    Ints draws = ints_gather(frame->scene->cluster_draws.items, triangles >> CLUSTER_SHIFT);
    Mask these = ints_equal(draws, ints(draws[0]));
    fetch_of_draw(frame, &frame->draws.items[draws[0]], ints_select(these, triangles, ints(triangles[0])),
                  out, screen);
    for (unsigned left = mask_bits((Mask)~these); left; left &= ~mask_bits(these)) {
        int lane = first_lane(left);
        these = ints_equal(draws, ints(draws[lane]));
        Fetched more;
        ScreenPoints own[3];
        fetch_of_draw(frame, &frame->draws.items[draws[lane]],
                      ints_select(these, triangles, ints(triangles[lane])), &more, own);
        select_slots(these, frame->attributes, more.corners, out->corners);
        out->materials = ints_select(these, more.materials, out->materials);
        out->facing = floats_select(these, more.facing, out->facing);
        for (int i = 0; i < 3; i++)
            screen[i] = (ScreenPoints){ints_select(these, own[i].x, screen[i].x),
                                       ints_select(these, own[i].y, screen[i].y),
                                       floats_select(these, own[i].depth, screen[i].depth),
                                       floats_select(these, own[i].inverse_depth, screen[i].inverse_depth)};
    }
}

INLINE Barycentrics unclipped_barycentrics(void)
{
    Barycentrics barycentrics;
    for (int corner = 0; corner < 3; corner++)
        for (int i = 0; i < 3; i++)
            barycentrics.of[corner][i] = floats(corner == i);
    return barycentrics;
}

/* In the lanes of clipped triangles, replaces the whole triangle's corners by the clipped ones. */
static void take_clipped(const Tile *tile, Ints entries, unsigned clipped, ScreenPoints screen[3],
                         Barycentrics *barycentrics)
{
    for (; clipped; clipped &= clipped - 1) {
        int lane = first_lane(clipped);
        const ScreenTriangle *on_screen =
            &tile->clipped_triangles.items[(uint32_t)entries[lane] & ~CLIPPED_FLAG];
        for (int i = 0; i < 3; i++) {
            screen[i].x[lane] = on_screen->corner[i].x;
            screen[i].y[lane] = on_screen->corner[i].y;
            screen[i].inverse_depth[lane] = on_screen->corner[i].inverse_depth;
            barycentrics->of[i][0][lane] = 1 - on_screen->barycentric[i][0] - on_screen->barycentric[i][1];
            barycentrics->of[i][1][lane] = on_screen->barycentric[i][0];
            barycentrics->of[i][2][lane] = on_screen->barycentric[i][1];
        }
    }
}

static void move_to_clipped(const Frame *frame, Mask clipped, const Barycentrics *barycentrics,
                            Varyings corners[3])
{
    for (unsigned slots = frame->varyings; slots; slots &= slots - 1) {
        int slot = __builtin_ctz(slots);
        Floats whole[3] = {corners[0].slot[slot], corners[1].slot[slot], corners[2].slot[slot]};
        for (int i = 0; i < 3; i++) {
            Floats mixed = whole[0] + (whole[1] - whole[0]) * barycentrics->of[i][1] +
                           (whole[2] - whole[0]) * barycentrics->of[i][2];
            corners[i].slot[slot] = floats_select(clipped, mixed, whole[i]);
        }
    }
}

static void shade_of_material(const Frame *frame, int32_t material, Floats winding, Varyings corners[3])
{
    shade_corners(&frame->lighting, &frame->surfaces.list.items[material], winding, corners);
}

/* A shader has one material, so it runs once for each that the lanes have. */
static void shade_of_materials(const Frame *frame, Ints materials, Floats winding, Varyings corners[3])
{
    Varyings fetched[3] = {corners[0], corners[1], corners[2]};
    for (unsigned left = mask_bits(mask_first(LANES)); left;) {
        int32_t material = materials[first_lane(left)];
        Mask these = ints_equal(materials, ints(material));
        left &= ~mask_bits(these);
        Varyings shaded[3] = {fetched[0], fetched[1], fetched[2]};
        shade_of_material(frame, material, winding, shaded);
        select_slots(these, frame->varyings, shaded, corners);
    }
}

INLINE void turn_toward_eye(const Frame *frame, Floats side, Varyings corners[3])
{
    for (int i = 0; i < 3; i++) {
        corners[i].normal = vec3s_scale(corners[i].normal, side);
        if (frame->attributes >> SLOT_TANGENT & 1) {
            corners[i].tangent = vec3s_scale(corners[i].tangent, side);
            corners[i].handedness *= side;
        }
    }
}

/* A corner's barycentric weight over w is linear on the screen and zero on the far side. Divided by its
 * slope, it is the distance to that side. */
static void add_edge_planes(const Basis *basis, const Barycentrics *barycentrics, const Floats weights[3],
                            Plane planes[3])
{
    for (int i = 0; i < 3; i++) {
        Plane plane =
            plane_through(basis, barycentrics->of[0][i], barycentrics->of[1][i] * weights[1] / weights[0],
                          barycentrics->of[2][i] * weights[2] / weights[0]);
        Floats scale = floats_inverse_sqrt(plane.dx * plane.dx + plane.dy * plane.dy);
        planes[i] = (Plane){plane.at * scale, plane.dx * scale, plane.dy * scale};
    }
}

void prepare_triangles(const Frame *frame, const Tile *tile, Ints entries, Prepared *out)
{
    Ints triangles = entries;
    Mask clipped = ints_less(entries, ints(0));
    for (unsigned bits = mask_bits(clipped); bits; bits &= bits - 1)
        triangles[first_lane(bits)] =
            (int32_t)tile->clipped_triangles.items[(uint32_t)entries[first_lane(bits)] & ~CLIPPED_FLAG]
                .triangle;
    Fetched fetched;
    ScreenPoints *screen = out->screen;
    if (frame->draws.count == 1)
        fetch_of_draw(frame, frame->draws.items, triangles, &fetched, screen);
    else
        fetch_of_draws(frame, triangles, &fetched, screen);
    Barycentrics barycentrics;
    if (mask_any(clipped) || frame->lighting.edges) {
        barycentrics = unclipped_barycentrics();
        take_clipped(tile, entries, mask_bits(clipped), screen, &barycentrics);
    }

    Varyings *corners = fetched.corners;
    Floats area = signed_areas(screen);
    Floats winding = floats_select(is_clockwise(area), floats(-1), floats(1));
    turn_toward_eye(frame, winding * fetched.facing, corners);
    if (mask_all(ints_equal(fetched.materials, ints(fetched.materials[0]))))
        shade_of_material(frame, fetched.materials[0], winding, corners);
    else
        shade_of_materials(frame, fetched.materials, winding, corners);
    if (mask_any(clipped))
        move_to_clipped(frame, clipped, &barycentrics, corners);

    Basis basis = basis_of(screen, area);
    Floats weights[3];
    for (int i = 0; i < 3; i++)
        weights[i] = frame->divides_by_w ? screen[i].inverse_depth : floats(1);
    out->origin = (Origin){basis.x, basis.y, fetched.materials};
    out->facing = fetched.facing;
    Plane *next = out->planes;
    *next++ = plane_through(&basis, weights[0], weights[1], weights[2]);
    for (unsigned slots = frame->varyings; slots; slots &= slots - 1) {
        int slot = __builtin_ctz(slots);
        Floats first = corners[0].slot[slot];
        *next++ = plane_rising(&basis, first, (corners[1].slot[slot] - first) * weights[1],
                               (corners[2].slot[slot] - first) * weights[2]);
    }
    if (frame->lighting.edges)
        add_edge_planes(&basis, &barycentrics, weights, next);
}

void write_attribute_planes(const Frame *frame, const Prepared *prepared, float *attribute_planes)
{
    size_t size = (size_t)attribute_plane_floats(frame);
    const Origin *origin = &prepared->origin;
    rows_store(attribute_planes, size, (Rows){origin->x, origin->y, (Floats)origin->material, origin->y});
    for (size_t row = 1; row < size / 4; row++) {
        Plane plane = prepared->planes[row - 1];
        rows_store(attribute_planes + 4 * row, size, (Rows){plane.at, plane.dx, plane.dy, plane.dy});
    }
}
