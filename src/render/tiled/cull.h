/* Culling a vector of clusters: frustum culling by their bounding boxes, and back-face culling by their cones
 * of normals (Shirman and Abi-Ezzi 1993). */
#pragma once

#include "render/tiled/fetch.h"

typedef struct CulledClusters {
    Mask shown;
    Boxes boxes;
    Floats nearest; /* no pixel of the cluster is nearer */
} CulledClusters;

/* Whether every face in a sphere faces away: the line of sight to all of it is within 90 degrees of all
 * normals in the cone. */
INLINE Mask normal_cone_faces_away(const View *view, Float3 eye, Vec3s centre, Vec3s reach, Rows cone)
{
    Floats from_point = floats(view->perspective);
    Vec3s sight = vec3s_sub(vec3s_scale(centre, from_point), vec3s_all(eye));
    Floats distance_squared = vec3s_dot(sight, sight);
    Floats radius_squared = vec3s_dot(reach, reach) * from_point;
    Floats margin = cone.w * distance_squared * floats_inverse_sqrt(distance_squared) +
                    radius_squared * floats_inverse_sqrt(radius_squared);
    return floats_less(margin, vec3s_dot(sight, vec3s_of_rows(cone)));
}

/* Tests the near plane of the frustum, and gives each cluster's box on the screen, grown by `margin`
 * subpixels. The caller tests the frustum's four sides by cutting those boxes to the picture. */
INLINE CulledClusters frustum_cull(const View *view, const DrawView *draw, const Cluster *clusters,
                                   Ints numbers, int margin)
{
    const Projection *projection = &draw->projection;
    Offsets at;
    offsets_set(&at, numbers * (int32_t)(sizeof *clusters / sizeof(float)));
    Vec3s centre = vec3s_of_rows(rows_load(clusters->centre.raw, &at));
    Vec3s reach = vec3s_of_rows(rows_load(clusters->reach.raw, &at));
    Vec3s offset = vec3s_sub(centre, vec3s_all(projection->anchor));
    /* The box grows by more than rounding can move a vertex. */
    const float rounding = 2e-6f;
    reach = vec3s_add(reach, vec3s_scale(vec3s_add(reach, vec3s_abs(offset)), floats(rounding)));

    Floats low[VIEW_ROWS];
    Floats high[VIEW_ROWS];
    for (int row = 0; row < VIEW_ROWS; row++) {
        Floats middle = view_row(projection, row, offset);
        Floats range =
            vec3s_dot(vec3s_abs(vec3s_all(projection->axis[row])), reach) + floats_abs(middle) * rounding;
        low[row] = middle - range;
        high[row] = middle + range;
    }
    Floats most = view->perspective ? 1 / floats_max(low[ROW_DEPTH], floats(view->near)) : floats(1);
    Floats least = view->perspective ? 1 / high[ROW_DEPTH] : floats(1);
    CulledClusters views;
    views.boxes =
        boxes_between(snap(floats_min(low[ROW_X] * most, low[ROW_X] * least), view->centre_x - 1 - margin),
                      snap(floats_min(low[ROW_Y] * most, low[ROW_Y] * least), view->centre_y - 1 - margin),
                      snap(floats_max(high[ROW_X] * most, high[ROW_X] * least), view->centre_x + 1 + margin),
                      snap(floats_max(high[ROW_Y] * most, high[ROW_Y] * least), view->centre_y + 1 + margin));
    views.nearest = floats_select(floats_less(low[ROW_DEPTH], floats(view->near)), floats(INFINITY),
                                  view->perspective ? most : -low[ROW_DEPTH]);
    views.shown = floats_at_most(floats(view->near), high[ROW_DEPTH]);
    if (draw->culls_backs)
        views.shown &= (Mask)~normal_cone_faces_away(view, draw->eye, centre, reach,
                                                     rows_load(clusters->cone_axis.raw, &at));
    return views;
}
