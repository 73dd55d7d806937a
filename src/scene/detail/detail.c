#include "scene/detail/detail.h"

#include "base/clock.h"
#include "scene/detail/simplify.h"

enum { FEW_PRIMITIVES = 64 };

/* With cells any larger, a ring or a limb would lie in a single row of them, and vanish. */
enum { COARSEST_LEVEL = 3 };

static void keep_first_levels(Detail *detail, size_t count)
{
    for (; detail->levels.count > count; detail->levels.count--) {
        for (int level = 0; level < DETAIL_LEVELS; level++) {
            Geometry *copy = detail->levels.items[detail->levels.count - 1].copies[level];
            if (copy)
                geometry_free(copy);
            free(copy);
        }
    }
}

static int level_for(const Draw *draw, const Acuity *acuity)
{
    Box bounds = draw->geometry->bounds;
    double radius = double3_length(transform_reach(&draw->transform, box_size(bounds))) / 2;
    double distance =
        double3_length(double3_sub(transform_point(&draw->transform, box_centre(bounds)), acuity->eye));
    double cell = acuity->size + acuity->growth * MAX(distance - radius / 2, acuity->nearest);
    return (int)CLAMP(round(2 * log2(radius / cell + 1e-9)), COARSEST_LEVEL, DETAIL_LEVELS);
}

static const Geometry *copy_at(Detail *detail, DetailLevels *levels, const Geometry *whole, int level,
                               Pool *pool)
{
    if (level >= DETAIL_LEVELS - levels->useless)
        return whole;
    if (levels->copies[level])
        return levels->copies[level];
    double start = clock_seconds();
    Geometry *copy = memory_new(1, sizeof *copy);
    if (copy && geometry_simplify(copy, whole, box_radius(whole->bounds) / exp2(level / 2.0), pool)) {
        levels->copies[level] = copy;
    } else {
        free(copy);
        levels->useless = DETAIL_LEVELS - level;
    }
    detail->seconds_simplifying += clock_seconds() - start;
    return levels->copies[level] ? levels->copies[level] : whole;
}

static bool list_chosen(Detail *detail, const Scene *whole)
{
    Scene *scene = &detail->scene;
    scene_derive(scene, whole);
    for (size_t i = 0; i < whole->draws.count; i++) {
        const Draw *draw = &whole->draws.items[i];
        if (!scene_add_draw(scene, detail->chosen.items[i], draw->transform, draw->is_mirrored, draw->node))
            return false;
    }
    scene->is_thinned = scene->point_count < whole->point_count;
    scene->point_count = scene->point_cluster_draws.count > 0 ? whole->point_count : 0;
    return true;
}

const Scene *detail_choose(Detail *detail, const Scene *whole, const Acuity *acuity, Pool *pool)
{
    const Asset *asset = whole->asset;
    bool is_still = detail->version == whole->version;
    if (!is_still)
        keep_first_levels(detail, detail->asset_id == asset->id ? asset->geometries.count : 0);
    detail->asset_id = asset->id;
    detail->version = 0;
    if (!ARRAY_RESIZE(detail->chosen, whole->draws.count))
        return NULL;

    bool has_changed = !is_still;
    bool is_coarser = false;
    size_t others = asset->geometries.count;
    for (size_t i = 0; i < whole->draws.count; i++) {
        const Draw *draw = &whole->draws.items[i];
        const Geometry *chosen = draw->geometry;
        size_t number = asset_geometry_number(asset, chosen);
        /* One that is deformed or cut anew for each frame is not worth it. */
        if (chosen->triangle_count + chosen->points.count > FEW_PRIMITIVES &&
            (number < asset->geometries.count || is_still)) {
            number = number < asset->geometries.count ? number : others++;
            while (detail->levels.count <= number)
                if (!ARRAY_PUSH(detail->levels, (DetailLevels){0}))
                    return NULL;
            chosen = copy_at(detail, &detail->levels.items[number], chosen, level_for(draw, acuity), pool);
        }
        has_changed = has_changed || detail->chosen.items[i] != chosen;
        is_coarser |= chosen != draw->geometry;
        detail->chosen.items[i] = chosen;
    }
    if (is_coarser && has_changed && !list_chosen(detail, whole))
        return NULL;
    detail->version = whole->version;
    return is_coarser ? &detail->scene : whole;
}

void detail_free(Detail *detail)
{
    keep_first_levels(detail, 0);
    scene_free(&detail->scene);
    ARRAY_FREE(detail->levels);
    ARRAY_FREE(detail->chosen);
}
