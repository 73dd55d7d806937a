#include "scene/section/section.h"

#include "mesh/seams.h"
#include "scene/section/shades.h"

enum { MOST_CORNERS = 50000000 };

double section_value(const Scene *whole, SectionPlane plane)
{
    Double3 middle = placement_to_file(&whole->placement, box_centre(whole->rest_bounds));
    return plane.has_value ? plane.value : double3_dot(middle, axis_direction(plane.axis & ~1u));
}

Float3 section_point(const Section *section, Float2 in_plane)
{
    Float3 point;
    point.raw[section->axis] = section->height;
    point.raw[(section->axis + 1) % 3] = in_plane.x;
    point.raw[(section->axis + 2) % 3] = in_plane.y;
    return point;
}

static Cutting *next_cutting(Section *section)
{
    if (section->cuttings_used == section->cuttings.count) {
        Cutting *fresh = memory_new(1, sizeof *fresh);
        if (!fresh || !ARRAY_PUSH(section->cuttings, fresh)) {
            free(fresh);
            return NULL;
        }
    }
    return section->cuttings.items[section->cuttings_used++];
}

static bool add_outline(Section *section, const Draw *draw, const Cutting *cutting)
{
    for (size_t i = 0; i < cutting->outline.count; i += 2) {
        Segment segment;
        for (size_t end = 0; end < 2; end++) {
            Float3 point =
                float3_of(transform_point(&draw->transform, double3_of(cutting->outline.items[i + end])));
            segment.ends[end ^ draw->is_mirrored] =
                (Float2){{point.raw[(section->axis + 1) % 3], point.raw[(section->axis + 2) % 3]}};
        }
        const Geometry *whole = draw->geometry;
        uint32_t copy = (uint32_t)(section->scene.asset->graph.nodes.count + section->cuttings_used);
        uint32_t owner =
            geometry_part(whole, PRIMITIVE_TRIANGLE, whole->file_order[cutting->crossed.items[i / 2]], copy);
        if (!ARRAY_PUSH(section->outline, segment) || !ARRAY_PUSH(section->owners, owner))
            return false;
    }
    return true;
}

static bool cut_draw(Section *section, const Draw *draw, CutPlane plane)
{
    const Float3 *columns = draw->transform.linear.col;
    CutPlane own = {{double3_dot(plane.normal, double3_of(columns[0])),
                     double3_dot(plane.normal, double3_of(columns[1])),
                     double3_dot(plane.normal, double3_of(columns[2]))},
                    plane.offset - double3_dot(plane.normal, draw->transform.shift)};
    double span[2];
    cut_plane_span(own, box_centre(draw->geometry->bounds),
                   double3_scale(box_size(draw->geometry->bounds), 0.5), span);
    if (span[0] >= 0 || span[1] < 0)
        return span[0] >= 0 || scene_add_draw(&section->scene, draw->geometry, draw->transform,
                                              draw->is_mirrored, draw->node);
    Cutting *cutting = next_cutting(section);
    if (!cutting || !geometry_cut(cutting, draw->geometry, own))
        return false;
    /* Each copy that the plane meets gets pieces of its own, in arrays with room to spare. */
    section->corners_made += cutting->corners.count + cutting->pieces.points.count +
                             cutting->pieces.line_ends.count + 2 * (size_t)CLUSTER_TRIANGLES;
    section->is_over_limit = section->corners_made > MOST_CORNERS;
    return add_outline(section, draw, cutting) &&
           scene_add_draw(&section->scene, &cutting->kept, draw->transform, draw->is_mirrored, draw->node) &&
           scene_add_draw(&section->scene, &cutting->pieces, draw->transform, draw->is_mirrored, draw->node);
}

/* Its front is toward the side that is cut away. `ends` says where the trapezoids of each shade end. The
 * first shade covers all, and each other lies a sliver in front of the one before. */
static bool build_face(Section *section, Axis axis, const size_t ends[SHADES])
{
    static const int corners[2][6] = {{0, 1, 3, 0, 3, 2}, {0, 3, 1, 0, 2, 3}};
    Geometry *face = &section->face;
    geometry_free(face);
    size_t triangles = 2 * section->trapezoids.count;
    *face = (Geometry){.placement.scale = 1,
                       .vertex_count = 3 * triangles,
                       .triangle_count = triangles,
                       .cluster_count = (triangles + CLUSTER_TRIANGLES - 1) / CLUSTER_TRIANGLES,
                       .only_material = (uint32_t)section->scene.asset->palette.materials.count,
                       .positions = memory_new(3 * triangles + CLUSTER_TRIANGLES, sizeof(Float3)),
                       .normals = memory_new(3 * triangles + CLUSTER_TRIANGLES, sizeof(Float3)),
                       .corners = memory_new(triangles, sizeof(uint32_t)),
                       .file_order = memory_new(triangles, sizeof(uint32_t))};
    face->clusters = memory_new(face->cluster_count, sizeof(Cluster));
    bool is_shaded = ends[0] < ends[SHADES - 1];
    face->colors = is_shaded ? memory_new(3 * triangles + CLUSTER_TRIANGLES, sizeof(Color)) : NULL;
    if ((is_shaded && !face->colors) || !face->positions || !face->normals || !face->corners ||
        !face->file_order || !face->clusters)
        return false;
    double sliver = MAX(section->overlap, 1e-6 * (fabsf(section->height) + scene_radius(&section->scene))) *
                    (axis & 1 ? -1 : 1);
    for (size_t i = 0, shade = 0; i < face->vertex_count; i++) {
        while (i / 6 >= ends[shade])
            shade++;
        const Trapezoid *strip = &section->trapezoids.items[i / 6];
        int corner = corners[axis & 1][i % 6];
        float y = corner / 2 ? strip->high + (float)section->overlap : strip->low - (float)section->overlap;
        face->positions[i] =
            section_point(section, (Float2){{(corner % 2 ? strip->right : strip->left)[corner / 2], y}});
        face->positions[i].raw[section->axis] += (float)((double)shade * sliver);
        if (face->colors)
            face->colors[i] = (Color){SHADE_COLORS[shade], 1};
        face->normals[i] = float3_of(axis_direction(axis));
        face->file_order[i / 3] = (uint32_t)(i / 3);
    }
    geometry_cluster_loose(face);
    geometry_fit_bounds(face);
    return scene_add_draw(&section->scene, face, IDENTITY, false, NO_INDEX);
}

/* False when memory runs out. */
static bool fill_face(Section *section, const Scene *whole)
{
    double tolerance = seam_tolerance(whole->bounds);
    Segments shades[SHADES] = {0};
    size_t ends[SHADES];
    bool ok =
        (!section->has_shades || sort_into_shades(&section->outline, &section->owners, tolerance, shades)) &&
        keep_closed_loops(&section->outline, tolerance);
    Filling filling = ok ? FILLED : FILLING_OUT_OF_MEMORY;
    section->trapezoids.count = 0;
    for (size_t i = 0; i < SHADES; i++) {
        if (filling == FILLED)
            filling = fill_loops(i == 0 ? &section->outline : &shades[i], &section->trapezoids);
        ends[i] = section->trapezoids.count;
        free(shades[i].items);
    }
    section->is_over_limit = filling == FILLING_OVER_LIMIT;
    return section->is_over_limit || (filling == FILLED && build_face(section, section->plane.axis, ends));
}

const Scene *section_cut(Section *section, const Scene *whole, SectionPlane plane, double overlap,
                         bool with_shades)
{
    bool was_over_limit = section->is_over_limit;
    section->is_over_limit = false;
    if (!plane.is_on)
        return whole;
    plane.value = section_value(whole, plane);
    Double3 normal = axis_direction(plane.axis);
    Double3 along = axis_direction(plane.axis & ~1u);
    /* As a float, like the vertices, so that a face at that very value is met exactly. */
    float height =
        (float)double3_dot(placement_to_stored(&whole->placement, double3_scale(along, plane.value)), along);
    if (plane.axis & 1 ? height <= whole->bounds.low.raw[plane.axis / 2]
                       : height >= whole->bounds.high.raw[plane.axis / 2])
        return whole;
    Scene *scene = &section->scene;
    if (section->whole_version == whole->version && section->plane.axis == plane.axis &&
        section->plane.value == plane.value && section->overlap == overlap &&
        section->has_shades == with_shades) {
        section->is_over_limit = was_over_limit;
        return was_over_limit ? whole : scene;
    }
    scene_derive(scene, whole);
    section->whole_version = section->cuttings_used = section->corners_made = section->outline.count = 0;
    section->owners.count = 0;
    section->has_shades = with_shades;
    section->plane = plane;
    section->overlap = overlap;
    section->axis = (int)plane.axis / 2;
    section->height = height;
    for (size_t i = 0; i < whole->draws.count && !section->is_over_limit; i++)
        if (!cut_draw(section, &whole->draws.items[i],
                      (CutPlane){normal, height * double3_dot(normal, along)}))
            return NULL;
    if (!section->is_over_limit && !fill_face(section, whole))
        return NULL;
    /* Points keep their size. */
    scene->point_count =
        whole->point_count > 0 && scene->point_cluster_draws.count > 0 ? whole->point_count : 0;
    section->whole_version = whole->version;
    return section->is_over_limit ? whole : scene;
}

bool section_whole_triangle(const Section *section, uint32_t triangle, Double3 corners[3])
{
    const Draw *draw = scene_draw(&section->scene, triangle);
    for (size_t i = 0; i < section->cuttings_used; i++) {
        const Cutting *cutting = section->cuttings.items[i];
        for (int k = 0; draw->geometry == &cutting->pieces && k < 3; k++)
            corners[k] = transform_point(
                &draw->transform,
                geometry_corner(&cutting->kept, cutting->origins.items[draw_triangle_of(draw, triangle)], k));
        if (draw->geometry == &cutting->pieces)
            return true;
    }
    return false;
}

void section_free(Section *section)
{
    for (size_t i = 0; i < section->cuttings.count; i++) {
        cutting_free(section->cuttings.items[i]);
        free(section->cuttings.items[i]);
    }
    free(section->cuttings.items);
    free(section->outline.items);
    free(section->owners.items);
    free(section->trapezoids.items);
    geometry_free(&section->face);
    scene_free(&section->scene);
}
