#include "asset/tangents.h"

#include "mesh/weld.h"

/* Vertices share a tangent if they agree in position, normal, texture coordinates and sign. */
static bool are_alike(const Geometry *geometry, const Float2 *uvs, uint32_t a, uint32_t b)
{
    return same_position(geometry->positions[a], geometry->positions[b]) &&
           same_position(geometry->normals[a], geometry->normals[b]) && uvs[a].x == uvs[b].x &&
           uvs[a].y == uvs[b].y && geometry->tangents[a].w == geometry->tangents[b].w;
}

/* For each vertex, the first that is like it. */
static uint32_t *find_firsts(const Geometry *geometry, const Float2 *uvs)
{
    size_t size = 2 * geometry->vertex_count + 1;
    uint32_t *slots = memory_new(size, sizeof *slots); /* a vertex's number plus 1 */
    uint32_t *firsts = slots ? memory_new(geometry->vertex_count, sizeof *firsts) : NULL;
    for (uint32_t vertex = 0; firsts && vertex < geometry->vertex_count; vertex++) {
        uint32_t hash = position_hash(geometry->positions[vertex]) ^
                        position_hash(geometry->normals[vertex]) * 3 ^
                        position_hash((Float3){{uvs[vertex].x, uvs[vertex].y, 0}}) * 5;
        size_t slot = hash % size;
        while (slots[slot] && !are_alike(geometry, uvs, slots[slot] - 1, vertex))
            slot = (slot + 1) % size;
        if (!slots[slot])
            slots[slot] = vertex + 1;
        firsts[vertex] = slots[slot] - 1;
    }
    free(slots);
    return firsts;
}

/* The unit vector along what is left of `v` in the plane at right angles to the normal. */
static Double3 in_plane(Double3 v, Double3 normal)
{
    return double3_unit(double3_step(v, normal, -double3_dot(v, normal)));
}

/* With edges e1 and e2, along which v changes by dv1 and dv2, the direction e1 dv2 - e2 dv1 keeps v the same.
 * It is that of rising u, unless the texture is mirrored. Each corner counts by its angle. */
static void add_triangle(const Geometry *geometry, const Float2 *uvs, const uint32_t *firsts, size_t triangle)
{
    Double3 at[3];
    double v[3];
    for (int i = 0; i < 3; i++) {
        at[i] = geometry_corner(geometry, triangle, i);
        v[i] = uvs[geometry_vertex(geometry, triangle, i)].y;
    }
    Double3 along = double3_step(double3_scale(double3_sub(at[1], at[0]), v[2] - v[0]),
                                 double3_sub(at[2], at[0]), v[0] - v[1]);
    for (int i = 0; i < 3; i++) {
        uint32_t vertex = firsts[geometry_vertex(geometry, triangle, i)];
        Double3 normal = double3_of(geometry->normals[vertex]);
        double cosine = double3_dot(in_plane(double3_sub(at[(i + 1) % 3], at[i]), normal),
                                    in_plane(double3_sub(at[(i + 2) % 3], at[i]), normal));
        Float4 *sum = &geometry->tangents[vertex];
        sum->xyz = float3_of(
            double3_step(double3_of(sum->xyz), in_plane(along, normal), sum->w * acos(CLAMP(cosine, -1, 1))));
    }
}

bool tangents_compute(const Geometry *geometry, int uv_set)
{
    uint32_t *firsts = find_firsts(geometry, geometry->uvs[uv_set]);
    if (!firsts)
        return false;
    for (size_t triangle = 0; triangle < geometry->triangle_count; triangle++)
        add_triangle(geometry, geometry->uvs[uv_set], firsts, triangle);
    for (size_t vertex = 0; vertex < geometry->vertex_count; vertex++) {
        Float3 sum = geometry->tangents[firsts[vertex]].xyz;
        geometry->tangents[vertex].xyz =
            firsts[vertex] == vertex ? float3_of(double3_unit(double3_of(sum))) : sum;
    }
    free(firsts);
    return true;
}
