/* Affine maps. The shift is in doubles, since a node may move its mesh to map coordinates. */
#pragma once

#include "base/box.h"

#include <cglm/struct/mat3.h>

typedef struct Transform {
    mat3s linear;
    Double3 shift;
} Transform;

#define IDENTITY ((Transform){GLMS_MAT3_IDENTITY_INIT, {0, 0, 0}})

/* Scale, then rotation, then translation: what an animation changes. The rotation is a quaternion x, y, z, w.
 */
typedef struct Trs {
    Double3 translation;
    float rotation[4];
    Float3 scale;
} Trs;

#define TRS_IDENTITY ((Trs){.rotation = {0, 0, 0, 1}, .scale = {{1, 1, 1}}})

static inline Double3 transform_direction(const Transform *transform, Double3 v)
{
    const Float3 *columns = transform->linear.col;
    return double3_step(double3_step(double3_scale(double3_of(columns[0]), v.x), double3_of(columns[1]), v.y),
                        double3_of(columns[2]), v.z);
}

static inline Double3 transform_point(const Transform *transform, Double3 point)
{
    return double3_add(transform_direction(transform, point), transform->shift);
}

Transform transform_of_trs(const Trs *trs);

/* A map between the file's coordinates, restated from one placement's stored coordinates to another's. */
Transform transform_between(const Placement *from, const Transform *in_file, const Placement *to);

/* First `inner`, then `outer`. */
Transform transform_join(const Transform *outer, const Transform *inner);

double transform_determinant(const Transform *transform);
bool transform_is_identity(const Transform *transform);
/* Its axes stay at right angles and of one length. */
bool transform_keeps_angles(const Transform *transform);
/* It is finite, and does not scale everything to a point, which is how animators hide a part. */
bool transform_shows(const Transform *transform);

/* What becomes of the cross product of two directions. */
Double3 transform_cross(const Transform *transform, Double3 cross);

/* Turns normals: they stay at right angles to their surface and on its same side, but not of unit length. */
mat3s transform_for_normals(const Transform *transform);

/* The direction that becomes `v`; zero if the map flattens space. */
Double3 transform_undo(const Transform *transform, Double3 v);

/* Half the size of the box that holds a box of this half size. */
Double3 transform_reach(const Transform *transform, Double3 reach);
