#include "app/tools/aim.h"

#include "render/inspect/pick.h"

/* In usual pixels. */
static const double SNAP_REACH = 9;

/* With more, finding the round edges would freeze the screen. */
enum { MOST_TRIANGLES = 2000000 };

typedef struct Sight {
    View view;
    Spot pointer;
} Sight;

static double pixels_from(const Sight *sight, Double3 point)
{
    Double3 at = view_project(&sight->view, point);
    return at.z >= sight->view.near ? hypot(at.x - sight->pointer.x, at.y - sight->pointer.y) : INFINITY;
}

/* A coarse look along it, and then ever finer ones about the best place. */
static Double3 closest_on(const Sight *sight, const Arc *arc)
{
    enum { ROUNDS = 3, PLACES = 16 };
    double best = 0.5;
    double least = INFINITY;
    for (int round = 0; round < ROUNDS; round++) {
        double middle = best;
        for (int i = -PLACES; i <= PLACES; i++) {
            double fraction = CLAMP(middle + 0.5 * i / pow(PLACES, round + 1), 0, 1);
            double distance = pixels_from(sight, arc_point(arc, fraction));
            best = distance < least ? fraction : best;
            least = MIN(least, distance);
        }
    }
    return arc_point(arc, best);
}

static const Arc *arc_at(const Arcs *arcs, Renderer *renderer, const Pointer *pointer, double reach)
{
    const Panel *panel = &pointer->panel;
    const Sight sight = {view_create(&panel->shot.camera, panel->shot.scene, panel->width, panel->height),
                         {pointer->x, pointer->y}};
    const Arc *found = NULL;
    double closest = reach;
    for (const Arc *arc = arcs->items; arc < arcs->items + arcs->count; arc++) {
        double depth = sight.view.perspective ? view_project(&sight.view, arc->centre).z - arc->radius : 1;
        double radius = arc->radius / (view_pixel_size(&sight.view, ROW_Y) * MAX(depth, 1e-30));
        /* One that is a speck is not meant, and the end of one is a corner. */
        if (radius < 2 || (depth > 0 && pixels_from(&sight, arc->centre) > 2 * radius + reach) ||
            (arc->angle < 1.99 * M_PI &&
             MIN(pixels_from(&sight, arc_point(arc, 0)), pixels_from(&sight, arc_point(arc, 1))) < reach / 2))
            continue;
        const Double3 places[] = {closest_on(&sight, arc), arc->centre};
        for (size_t i = 0; i < COUNT_OF(places); i++) {
            double distance = pixels_from(&sight, places[i]);
            if (distance < closest &&
                point_shows(renderer, &panel->shot, panel->width, panel->height, places[i])) {
                closest = distance;
                found = arc;
            }
        }
    }
    return found;
}

bool aim_at_pointer(RoundEdges *edges, const Stage *stage, Aim *aim)
{
    const Scene *scene = stage->shot.scene;
    if (edges->version != scene->version) {
        edges->version = scene->version;
        edges->arcs.count = 0;
        if (scene->triangle_count <= MOST_TRIANGLES && scene->pose.animation < 0)
            scene_find_arcs(scene, stage->composer.pool, &edges->arcs);
    }
    Pointer pointer = stage_pointer(stage);
    double reach = stage_pixels(stage, SNAP_REACH);
    const Arc *arc = arc_at(&edges->arcs, stage->composer.renderer, &pointer, reach);
    Hit hit = {0};
    bool found = arc || pick_snapped(stage->composer.renderer, &pointer.panel.shot, pointer.panel.width,
                                     pointer.panel.height, pointer.x, pointer.y, (int)reach, &hit);
    *aim = (Aim){arc ? placement_to_file(&scene->placement, arc->centre) : hit.point, arc};
    return found;
}
