#include "asset/transform.h"

/* cglm's quaternions round differently on arm64, so they are not used. A unit quaternion (q, w) turns v into
 * v + 2 q x (q x v + w v). */
Transform transform_of_trs(const Trs *trs)
{
    Double3 q = {trs->rotation[0], trs->rotation[1], trs->rotation[2]};
    double w = trs->rotation[3];
    double twice = 2 / MAX(double3_dot(q, q) + w * w, 1e-300);
    Transform transform = {.shift = trs->translation};
    for (int axis = 0; axis < 3; axis++) {
        Double3 v = {axis == 0, axis == 1, axis == 2};
        v = double3_step(v, double3_cross(q, double3_step(double3_cross(q, v), v, w)), twice);
        transform.linear.col[axis] = float3_of(double3_scale(v, trs->scale.raw[axis]));
    }
    return transform;
}

Transform transform_between(const Placement *from, const Transform *in_file, const Placement *to)
{
    Transform transform = {.shift = placement_to_stored(to, transform_point(in_file, from->origin))};
    for (int axis = 0; axis < 3; axis++)
        transform.linear.col[axis] =
            float3_of(double3_scale(double3_of(in_file->linear.col[axis]), to->scale / from->scale));
    return transform;
}

Transform transform_join(const Transform *outer, const Transform *inner)
{
    return (Transform){glms_mat3_mul(outer->linear, inner->linear), transform_point(outer, inner->shift)};
}

/* The cross product of the other two columns. These are the rows of the inverse, times the determinant. */
static Double3 cofactors(const Transform *transform, int axis)
{
    const Float3 *columns = transform->linear.col;
    return double3_cross(double3_of(columns[(axis + 1) % 3]), double3_of(columns[(axis + 2) % 3]));
}

double transform_determinant(const Transform *transform)
{
    return double3_dot(cofactors(transform, 0), double3_of(transform->linear.col[0]));
}

bool transform_is_identity(const Transform *transform)
{
    for (int i = 0; i < 9; i++)
        if (transform->linear.raw[i / 3][i % 3] != (float)(i / 3 == i % 3))
            return false;
    return double3_dot(transform->shift, transform->shift) == 0;
}

bool transform_shows(const Transform *transform)
{
    double size = double3_length(transform_reach(transform, (Double3){1, 1, 1}));
    /* With room for a coordinate to be multiplied by it. */
    return size > 0 && size + double3_length(transform->shift) < 1e30;
}

Double3 transform_cross(const Transform *transform, Double3 cross)
{
    return double3_step(
        double3_step(double3_scale(cofactors(transform, 0), cross.x), cofactors(transform, 1), cross.y),
        cofactors(transform, 2), cross.z);
}

mat3s transform_for_normals(const Transform *transform)
{
    double longest = 1e-300;
    for (int axis = 0; axis < 3; axis++)
        longest = MAX(longest, double3_length(cofactors(transform, axis)));
    double scale = (transform_determinant(transform) < 0 ? -1 : 1) / longest;
    mat3s matrix;
    for (int axis = 0; axis < 3; axis++)
        matrix.col[axis] = float3_of(double3_scale(cofactors(transform, axis), scale));
    return matrix;
}

Double3 transform_undo(const Transform *transform, Double3 v)
{
    Double3 scaled = {double3_dot(cofactors(transform, 0), v), double3_dot(cofactors(transform, 1), v),
                      double3_dot(cofactors(transform, 2), v)};
    Double3 undone = double3_scale(scaled, 1 / transform_determinant(transform));
    return double3_length(undone) < 1e30 ? undone : (Double3){0};
}

Double3 transform_reach(const Transform *transform, Double3 reach)
{
    Transform sizes = *transform;
    for (int axis = 0; axis < 3; axis++)
        sizes.linear.col[axis] = glms_vec3_abs(sizes.linear.col[axis]);
    return transform_direction(&sizes, reach);
}

bool transform_keeps_angles(const Transform *transform)
{
    const Float3 *axes = transform->linear.col;
    double growth = double3_dot(double3_of(axes[0]), double3_of(axes[0]));
    bool keeps = true;
    for (int i = 0; i < 9; i++)
        keeps &= fabs(double3_dot(double3_of(axes[i / 3]), double3_of(axes[i % 3])) -
                      (i / 3 == i % 3) * growth) <= 1e-5 * growth;
    return keeps;
}
