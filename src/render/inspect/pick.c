#include "render/inspect/pick.h"

typedef struct Search {
    Region region;
    Visibility seen;
    int x, y; /* within the region */
    double closest;
} Search;

static bool search_about(Search *search, Renderer *renderer, const Shot *shot, int width, int height, int x,
                         int y, int slack, Hit *hit)
{
    Region region = {CLAMP(x - slack, 0, width - 1), CLAMP(y - slack, 0, height - 1)};
    region.width = CLAMP(x + slack, region.left, width - 1) - region.left + 1;
    region.height = CLAMP(y + slack, region.top, height - 1) - region.top + 1;
    *search = (Search){.region = region, .x = x - region.left, .y = y - region.top, .closest = slack + 0.01};
    Shot by_depth = *shot;
    by_depth.settings.visibility = VISIBILITY_ZBUFFER;
    if (!renderer_see(renderer, &by_depth, width, height, region, &search->seen))
        return false;
    const Frame *frame = search->seen.frame;
    bool found = false;
    for (int i = 0; i < region.width * region.height; i++) {
        double distance = hypot(i % region.width - search->x, i / region.width - search->y);
        if (search->seen.inverse_depth[i] != INFINITELY_FAR && distance < search->closest) {
            uint32_t triangle = search->seen.triangles[i];
            found = true;
            search->closest = distance;
            *hit = (Hit){placement_to_file(&shot->scene->placement,
                                           view_unproject(&frame->view, i % region.width, i / region.width,
                                                          search->seen.inverse_depth[i])),
                         triangle == NO_INDEX ? NO_INDEX : scene_part(frame->scene, triangle)};
        }
    }
    return found;
}

bool pick(Renderer *renderer, const Shot *shot, int width, int height, int x, int y, int slack, Hit *hit)
{
    return search_about(&(Search){0}, renderer, shot, width, height, x, y, slack, hit);
}

/* Takes a point in stored coordinates if it is the closest so far on the screen. */
static void consider(Search *search, Double3 point, Hit *hit)
{
    const Frame *frame = search->seen.frame;
    Double3 at = view_project(&frame->view, point);
    double distance = hypot(at.x - search->x, at.y - search->y);
    if (at.z >= frame->view.near && distance < search->closest) {
        search->closest = distance;
        hit->point = placement_to_file(&frame->scene->placement, point);
    }
}

/* Where two segments meet in line, as on the diagonal of a flat wall, there is no corner to be seen. */
static void consider_outline(Search *search, const Section *section, bool corners_only, Double3 near,
                             Hit *hit)
{
    const Segments *outline = &section->outline;
    const View *view = &search->seen.frame->view;
    for (const Segment *segment = outline->items; segment < outline->items + outline->count; segment++) {
        Double3 from = double3_of(section_point(section, segment->ends[0]));
        Double3 offset = double3_sub(double3_of(section_point(section, segment->ends[1])), from);
        double fraction = double3_dot(double3_sub(near, from), offset) / double3_dot(offset, offset);
        Double3 at = view_project(view, from);
        bool is_wanted = !corners_only || hypot(at.x - search->x, at.y - search->y) < search->closest;
        for (const Segment *other = outline->items;
             corners_only && is_wanted && other < outline->items + outline->count; other++) {
            Double3 before = double3_sub(from, double3_of(section_point(section, other->ends[0])));
            is_wanted = other->ends[1].x != segment->ends[0].x || other->ends[1].y != segment->ends[0].y ||
                        double3_dot(double3_unit(before), double3_unit(offset)) < 1 - 1e-6;
        }
        if (is_wanted)
            consider(search, double3_step(from, offset, corners_only ? 0 : CLAMP(fraction, 0, 1)), hit);
    }
}

bool find_drawn_point(const Frame *frame, Double3 place, FoundPoint *found)
{
    enum { WIDEST_POINT = 64 };
    const View *view = &frame->view;
    double depth = projection_rows(&view->projection, place).z;
    const double reach = WIDEST_POINT * view_pixel_size(view, ROW_Y) * (view->perspective ? depth : 1);
    double closest = reach;
    for (const Draw *draw = frame->scene->draws.items;
         draw < frame->scene->draws.items + frame->scene->draws.count; draw++) {
        const Geometry *geometry = draw->geometry;
        for (size_t i = 0; i < geometry->point_cluster_count; i++) {
            const Cluster *cluster = &geometry->point_clusters[i];
            if ((geometry->points_left_out && geometry->points_left_out[i]) ||
                double3_length(
                    double3_sub(transform_point(&draw->transform, double3_of(cluster->centre)), place)) >
                    closest + double3_length(transform_reach(&draw->transform, double3_of(cluster->reach))))
                continue;
            for (uint32_t k = cluster->first_vertex; k < cluster->first_vertex + cluster->vertex_count; k++) {
                Double3 at =
                    transform_point(&draw->transform, double3_of(geometry->points.items[k].position));
                double distance = double3_length(double3_sub(at, place));
                if (distance < closest)
                    *found = (FoundPoint){at, geometry->points.items[k].color,
                                          geometry_part(geometry, PRIMITIVE_POINT, k, draw->node)};
                closest = MIN(closest, distance);
            }
        }
    }
    return closest < reach;
}

bool point_shows(Renderer *renderer, const Shot *shot, int width, int height, Double3 point)
{
    const Scene *scene = shot->scene;
    SectionPlane plane = shot->settings.section;
    View view = view_create(&shot->camera, scene, width, height);
    Double3 at = view_project(&view, point);
    double pixel = view_pixel_size(&view, ROW_Y) * (view.perspective ? at.z : 1);
    double beyond =
        double3_dot(placement_to_file(&scene->placement, point), axis_direction(plane.axis & ~1u)) -
        section_value(scene, plane);
    if (!(at.z >= view.near && at.x > 0 && at.x < width && at.y > 0 && at.y < height) ||
        (plane.is_on && (plane.axis & 1 ? -beyond : beyond) * scene->placement.scale > pixel))
        return false;
    Search search;
    if (!search_about(&search, renderer, shot, width, height, (int)lround(at.x), (int)lround(at.y), 1,
                      &(Hit){0}))
        return true;
    double limit = at.z - 2 * pixel;
    bool shows = false;
    for (int i = 0; i < search.region.width * search.region.height; i++)
        shows |= search.seen.inverse_depth[i] <= (view.perspective ? 1 / limit : -limit);
    return shows;
}

bool pick_snapped(Renderer *renderer, const Shot *shot, int width, int height, int x, int y, int slack,
                  Hit *hit)
{
    Search search;
    if (!search_about(&search, renderer, shot, width, height, x, y, slack, hit))
        return false;
    const Scene *scene = search.seen.frame->scene;
    const Section *section = renderer_section(renderer);
    Double3 near = placement_to_stored(&scene->placement, hit->point);
    FoundPoint point;
    if (hit->part == NO_INDEX && find_drawn_point(search.seen.frame, near, &point))
        *hit = (Hit){placement_to_file(&scene->placement, point.position), point.part};
    bool sees_face = false;
    search.closest = slack;
    for (int i = 0; i < search.region.width * search.region.height; i++)
        sees_face |= search.seen.triangles[i] != NO_INDEX &&
                     scene_draw(scene, search.seen.triangles[i])->node == NO_INDEX;
    for (int i = 0; !sees_face && i < search.region.width * search.region.height; i++)
        for (int corner = 0; search.seen.triangles[i] != NO_INDEX && corner < 3; corner++)
            consider(&search, scene_corner(scene, search.seen.triangles[i], corner), hit);
    for (int round = 0; sees_face && round < 2 && search.closest == slack; round++)
        consider_outline(&search, section, round == 0, near, hit);
    return true;
}
