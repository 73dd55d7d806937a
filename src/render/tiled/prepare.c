#include "render/tiled/prepare.h"

#include "shaders_cpu/shader.h"

/* For each corner on the screen, how much of each of the whole triangle's corners is in it. */
typedef struct Shares {
    Floats of[3][3];
} Shares;

INLINE Shares whole_shares(void)
{
    Shares shares;
    for (int corner = 0; corner < 3; corner++)
        for (int i = 0; i < 3; i++)
            shares.of[corner][i] = floats(corner == i);
    return shares;
}

/* Puts the pieces' corners in place of their triangles', and says in which lanes. */
static Mask take_pieces(const ScreenTriangle *const *pieces, ScreenPoints screen[3], Shares *shares)
{
    Ints taken = ints(0);
    for (int lane = 0; lane < LANES; lane++) {
        const ScreenTriangle *piece = pieces[lane];
        for (int i = 0; piece && i < 3; i++) {
            screen[i].x[lane] = piece->corner[i].x;
            screen[i].y[lane] = piece->corner[i].y;
            screen[i].inverse_depth[lane] = piece->corner[i].inverse_depth;
            shares->of[i][0][lane] = 1 - piece->share[i][0] - piece->share[i][1];
            shares->of[i][1][lane] = piece->share[i][0];
            shares->of[i][2][lane] = piece->share[i][1];
            taken[lane] = 1;
        }
    }
    return ints_equal(taken, ints(1));
}

static void move_to_pieces(const Frame *frame, Mask clipped, const Shares *shares, Varyings corners[3])
{
    for (int k = 0; k < frame->varying_count; k++) {
        int slot = frame->varyings[k];
        Floats whole[3] = {corners[0].slot[slot], corners[1].slot[slot], corners[2].slot[slot]};
        for (int i = 0; i < 3; i++) {
            Floats mixed = whole[0] + (whole[1] - whole[0]) * shares->of[i][1] +
                           (whole[2] - whole[0]) * shares->of[i][2];
            corners[i].slot[slot] = floats_select(clipped, mixed, whole[i]);
        }
    }
}

INLINE void fetch_attributes(const Frame *frame, const Ints numbers[3], Vertices *vertices)
{
    const Scene *scene = frame->scene;
    bool with_normals = !frame->lighting.unlit && frame->lighting.shading != SHADING_FLAT;
    Rows none = {floats(0), floats(0), floats(0), floats(1)};
    for (int i = 0; i < 3; i++) {
        Rows normal = with_normals ? fetch_rows(scene->normals, numbers[i], 3) : none;
        vertices->normal[i] = vec3s_scale(vec3s_of_rows(normal), vertices->side);
        Rows uv = scene->uvs ? fetch_rows(scene->uvs, numbers[i], 2) : none;
        vertices->u[i] = uv.x;
        vertices->v[i] = uv.y;
        Rows color = scene->colors ? fetch_rows(scene->colors, numbers[i], 4) : none;
        vertices->color[i] = vec3s_of_rows(color);
        vertices->alpha[i] = color.w;
    }
}

/* A shader has one material, so it runs once for each that the lanes have. */
static void shade_mixed_corners(const Frame *frame, Ints materials, const Vertices *vertices,
                                Varyings corners[3])
{
    memset(corners, 0, 3 * sizeof *corners);
    for (unsigned left = mask_bits(mask_first(LANES)); left;) {
        int32_t material = materials[first_lane(left)];
        Mask these = ints_equal(materials, ints(material));
        left &= ~mask_bits(these);
        Vertices in = *vertices;
        Varyings shaded[3];
        shade_corners(&frame->lighting, &frame->surfaces.items[material], &in, shaded);
        for (int k = 0; k < frame->varying_count; k++)
            for (int i = 0, slot = frame->varyings[k]; i < 3; i++)
                corners[i].slot[slot] = floats_select(these, shaded[i].slot[slot], corners[i].slot[slot]);
    }
}

/* A corner's barycentric weight over w is linear on the screen and zero on the far side. Divided by its
 * slope, it is the distance to that side. */
static void add_edge_planes(const Basis *basis, const Shares *shares, const Floats weights[3],
                            Plane planes[3])
{
    for (int i = 0; i < 3; i++) {
        Plane plane = plane_through(basis, shares->of[0][i], shares->of[1][i] * weights[1] / weights[0],
                                    shares->of[2][i] * weights[2] / weights[0]);
        Floats scale = floats_inverse_sqrt(plane.dx * plane.dx + plane.dy * plane.dy);
        planes[i] = (Plane){plane.at * scale, plane.dx * scale, plane.dy * scale};
    }
}

void prepare_triangles(const Frame *frame, Ints triangles, const ScreenTriangle *const *pieces, Prepared *out)
{
    const Scene *scene = frame->scene;
    Ints numbers[3];
    Vertices vertices;
    ScreenPoints screen[3];
    fetch_vertex_numbers(scene, triangles, numbers);
    for (int i = 0; i < 3; i++) {
        vertices.position[i] = vec3s_of_rows(fetch_rows(scene->positions, numbers[i], 3));
        screen[i] = project(&frame->view, vertices.position[i]);
    }
    Shares shares;
    if (pieces || frame->edges)
        shares = whole_shares();
    Mask clipped = pieces ? take_pieces(pieces, screen, &shares) : mask_first(0);
    Floats area = signed_areas(screen);
    vertices.side = floats_select(is_back_face(area), floats(-1), floats(1));
    fetch_attributes(frame, numbers, &vertices);

    Varyings *corners = out->corners;
    Ints materials = fetch_materials(scene, triangles);
    if (mask_all(ints_equal(materials, ints(materials[0]))))
        shade_corners(&frame->lighting, &frame->surfaces.items[materials[0]], &vertices, corners);
    else
        shade_mixed_corners(frame, materials, &vertices, corners);
    if (pieces)
        move_to_pieces(frame, clipped, &shares, corners);

    Basis basis = basis_of(screen, area);
    Floats *weights = out->weights;
    for (int i = 0; i < 3; i++)
        weights[i] = frame->view.perspective ? screen[i].inverse_depth : floats(1);
    out->planes[PLANE_ORIGIN] = (Plane){basis.x, basis.y, (Floats)materials};
    out->planes[PLANE_WEIGHT] = plane_through(&basis, weights[0], weights[1], weights[2]);
    Plane *next = &out->planes[PLANE_VARYINGS];
    for (int k = 0; k < frame->varying_count; k++) {
        int slot = frame->varyings[k];
        Floats first = corners[0].slot[slot];
        *next++ = plane_rising(&basis, first, (corners[1].slot[slot] - first) * weights[1],
                               (corners[2].slot[slot] - first) * weights[2]);
    }
    if (frame->edges)
        add_edge_planes(&basis, &shares, weights, next);
}
