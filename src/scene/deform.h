/* Linear blend skinning and morph targets. The deformed geometry keeps its clusters, and only fits their
 * boxes anew. */
#pragma once

#include "asset/geometry.h"
#include "asset/transform.h"
#include "base/pool.h"

/* A joint's matrix, as the columns that multiply x, y, z and 1. */
typedef struct JointMatrix {
    Float4 columns[4];
} JointMatrix;

/* A geometry in one pose. Starts zeroed, and keeps its memory. */
typedef struct Deformed {
    Geometry geometry; /* shares with the original all that does not move */
    uint64_t version;  /* of the scene for which it was last moved */
    const Geometry *original;
    ARRAY(JointMatrix) joints; /* none, or at least as many as the rig names */
    const float *weights;      /* none, or one for each of its morph targets */
} Deformed;

JointMatrix joint_matrix_of(const Transform *transform);

/* Makes room for a copy of `original`, which must have a rig. False when memory runs out. */
bool deformed_prepare(Deformed *deformed, const Geometry *original);

/* Moves the vertices by `weights`, and then by `joints`. */
void deformed_update(Deformed *deformed, Pool *pool);

void deformed_free(Deformed *deformed);
