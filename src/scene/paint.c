#include "scene/paint.h"

#include "asset/animate.h"
#include "base/sort.h"
#include "image/viridis.h"

#include <stdio.h>
#include <strings.h>

enum { RAMP_TEXELS = 256, MOST_SURVEYED = 200000 };

/* Gives a node geometries that no other has, with the same arrays as before. */
static bool unshare_geometries(Asset *asset, Node *node)
{
    for (uint32_t i = 0; i < node->meshes.count; i++) {
        Geometry copy = asset->geometries.items[node->meshes.first + i];
        if (!ARRAY_PUSH(asset->geometries, copy))
            return false;
    }
    node->meshes.first = (uint32_t)asset->geometries.count - node->meshes.count;
    return true;
}

static bool copy_points(Asset *asset, Points *points)
{
    return points->count == 0 ||
           (points->items = asset_copy_array(asset, points->items, points->count, sizeof(Point))) != NULL;
}

/* The materials that have been made so far, each from one other and one paint. */
typedef struct Painter {
    Asset *asset;
    const Paint *paints;
    Names made;
    uint32_t first_made;
    uint32_t last_from, last_node, last_made;
} Painter;

static bool changes_anything(Paint paint)
{
    return paint.has_color || paint.fade > 0;
}

static Material painted(Material material, Paint paint)
{
    if (paint.has_color) {
        material.color = paint.color;
        material.has_color = material.is_painted = true;
        material.maps[MAP_COLOR] = NO_INDEX;
    }
    if (paint.fade > 0) {
        material.opacity = (material.alpha_mode == ALPHA_OPAQUE ? 1 : material.opacity) * (1 - paint.fade);
        material.alpha_mode = material.alpha_mode == ALPHA_AS_FOUND ? ALPHA_AS_FOUND : ALPHA_BLEND;
        material.physical.transmission = 0;
    }
    return material;
}

static bool paint_material(Painter *painter, uint32_t *material, uint32_t node)
{
    Palette *palette = &painter->asset->palette;
    Paint paint = painter->paints[node];
    if (!changes_anything(paint))
        return true;
    if (*material != painter->last_from || node != painter->last_node) {
        char key[128];
        snprintf(key, sizeof key, "%u %d %a %a %a %a", *material, paint.has_color, paint.color.x,
                 paint.color.y, paint.color.z, paint.fade);
        size_t fresh = names_count(&painter->made);
        uint32_t number = names_add(&painter->made, key);
        Material own = painted(palette->materials.items[*material], paint);
        if (number == NO_INDEX || (number == fresh && !ARRAY_PUSH(palette->materials, own)))
            return false;
        palette->derived += number == fresh;
        painter->last_from = *material;
        painter->last_node = node;
        painter->last_made = painter->first_made + number;
    }
    *material = painter->last_made;
    return true;
}

static bool paint_points(const Painter *painter, Geometry *geometry, Primitive primitive, uint32_t node)
{
    uint32_t width = primitive == PRIMITIVE_LINE ? 2 : 1;
    Points *points = width == 2 ? &geometry->line_ends : &geometry->points;
    if (!copy_points(painter->asset, points))
        return false;
    for (uint32_t i = 0; i < points->count; i++) {
        Paint paint = painter->paints[geometry_part(geometry, primitive, i / width, node)];
        if (paint.has_color)
            points->items[i].color = pixel_pack(double3_of(paint.color), 1);
    }
    return true;
}

static bool paint_geometry(Painter *painter, Geometry *geometry, uint32_t node)
{
    if (!paint_points(painter, geometry, PRIMITIVE_POINT, node) ||
        !paint_points(painter, geometry, PRIMITIVE_LINE, node))
        return false;
    if (!geometry->materials && geometry->parts.count == 0)
        return paint_material(painter, &geometry->only_material, node);
    uint32_t *materials = asset_copy_array(painter->asset, NULL, geometry->triangle_count, sizeof *materials);
    bool ok = materials;
    for (size_t i = 0; ok && i < geometry->triangle_count; i++) {
        materials[i] = geometry_material(geometry, i);
        ok = paint_material(painter, &materials[i],
                            geometry_part(geometry, PRIMITIVE_TRIANGLE, geometry->file_order[i], node));
    }
    geometry->materials = materials;
    return ok;
}

static bool node_is_painted(const Asset *asset, const Paint *paints, uint32_t node)
{
    Range meshes = asset->graph.nodes.items[node].meshes;
    bool any = changes_anything(paints[node]);
    for (uint32_t i = 0; i < meshes.count; i++) {
        const PartRuns *parts = &asset->geometries.items[meshes.first + i].parts;
        for (size_t k = 0; k < parts->count; k++)
            any |= changes_anything(paints[parts->items[k].node]);
    }
    return any;
}

bool paint_parts(Asset *asset, const Paint *paints)
{
    assert(asset->is_joined);
    Painter painter = {asset, paints, .first_made = (uint32_t)asset->palette.materials.count,
                       .last_from = NO_INDEX};
    bool ok = true;
    for (uint32_t number = 0; ok && number < asset->graph.nodes.count; number++) {
        Node *node = &asset->graph.nodes.items[number];
        if (!node_is_painted(asset, paints, number))
            continue;
        ok = unshare_geometries(asset, node);
        for (uint32_t i = 0; ok && i < node->meshes.count; i++)
            ok = paint_geometry(&painter, &asset->geometries.items[node->meshes.first + i], number);
    }
    names_free(&painter.made);
    return ok && graph_share_deformations(&asset->graph);
}

bool asset_has_colors(const Asset *asset)
{
    bool any = asset->palette.textures.count > 0;
    for (size_t i = 0; i < asset->palette.materials.count; i++)
        any |= asset->palette.materials.items[i].has_color;
    for (size_t i = 0; i < asset->geometries.count; i++) {
        const Geometry *geometry = &asset->geometries.items[i];
        any |= geometry->colors || (geometry->points.count > 0 && geometry->points.items->color != 0);
    }
    return any;
}

int coordinate_named(const char *name)
{
    return strcasecmp(name, "x") == 0   ? 0
           : strcasecmp(name, "y") == 0 ? 1
           : strcasecmp(name, "z") == 0 ? 2
                                        : -1;
}

/* One geometry where one node puts it. Its vertices, points and lines' ends are numbered as in its field. */
typedef struct Numbered {
    Geometry *geometry;
    Transform to_file;
    int coordinate;
} Numbered;

static size_t number_count(const Geometry *geometry)
{
    return geometry->vertex_count + geometry->points.count + geometry->line_ends.count;
}

static Point *point_numbered(const Geometry *geometry, size_t place)
{
    place -= geometry->vertex_count;
    return place < geometry->points.count ? &geometry->points.items[place]
                                          : &geometry->line_ends.items[place - geometry->points.count];
}

static double number_at(const Numbered *numbered, size_t place)
{
    const Geometry *geometry = numbered->geometry;
    if (numbered->coordinate < 0)
        return place < geometry->field.count ? geometry->field.items[place] : NAN;
    Float3 stored = place < geometry->vertex_count ? geometry->positions[place]
                                                   : point_numbered(geometry, place)->position;
    Double3 at =
        transform_point(&numbered->to_file, placement_to_file(&geometry->placement, double3_of(stored)));
    return numbered->coordinate == 0 ? at.x : numbered->coordinate == 1 ? at.y : at.z;
}

typedef ARRAY(Numbered) NumberedList;

static bool list_geometries(Asset *asset, int coordinate, NumberedList *list)
{
    Graph *graph = &asset->graph;
    Posture rest = {0};
    bool ok = posture_at(&rest, graph, NULL, 0);
    for (size_t i = 0; ok && i < graph->nodes.count; i++)
        ok = unshare_geometries(asset, &graph->nodes.items[i]);
    for (size_t i = 0; ok && i < graph->nodes.count; i++) {
        const Node *node = &graph->nodes.items[i];
        Transform world = rest.worlds.items[i];
        if (node->joints.count > 0) {
            const Joint *joint = &graph->joints.items[node->joints.first];
            world = transform_join(&rest.worlds.items[joint->node], &joint->inverse_bind);
        } else if (node->copies.count > 0) {
            world = transform_join(&world, &graph->copies.items[node->copies.first]);
        }
        for (uint32_t k = 0; ok && k < node->meshes.count; k++)
            ok = ARRAY_PUSH(*list,
                            (Numbered){&asset->geometries.items[node->meshes.first + k], world, coordinate});
    }
    posture_free(&rest);
    return ok && graph_share_deformations(graph);
}

/* Of a large model, from an even sample. */
static bool find_percentiles(const NumberedList *list, Legend *legend)
{
    size_t total = 0;
    for (size_t i = 0; i < list->count; i++)
        total += number_count(list->items[i].geometry);
    ARRAY(double) sample = {0};
    bool ok = true;
    for (size_t i = 0, place = 0; i < list->count; place -= number_count(list->items[i++].geometry)) {
        for (; place < number_count(list->items[i].geometry); place += (total / MOST_SURVEYED) | 1) {
            double value = number_at(&list->items[i], place);
            ok = ok && (!isfinite(value) || ARRAY_PUSH(sample, value));
        }
    }
    if (sample.count > 0) {
        sort_doubles(sample.items, sample.count);
        size_t last = sample.count - 1;
        /* A number that is nearly always the same is shown for its exceptions. */
        size_t margin =
            sample.items[(last + 50) / 100] < sample.items[last - (last + 50) / 100] ? (last + 50) / 100 : 0;
        legend->low = sample.items[margin];
        legend->high = sample.items[last - margin];
    }
    free(sample.items);
    return ok;
}

/* The number is interpolated across a triangle, and only then becomes a colour: it is a coordinate in a
 * texture. */
static bool paint_numbered(Asset *asset, const Numbered *numbered)
{
    Geometry *geometry = numbered->geometry;
    const Legend *legend = &asset->legend;
    Float2 *uvs = asset_copy_array(asset, NULL, geometry->vertex_count, sizeof *uvs);
    if (!uvs || !copy_points(asset, &geometry->points) || !copy_points(asset, &geometry->line_ends))
        return false;
    geometry->uvs[0] = geometry->vertex_count > 0 ? uvs : NULL;
    for (size_t i = 0; i < number_count(geometry); i++) {
        double value = number_at(numbered, i);
        double fraction =
            legend->high != legend->low ? (value - legend->low) / (legend->high - legend->low) : 0.5;
        fraction = isnan(fraction) ? 0 : CLAMP(fraction, -1000, 1000);
        if (i < geometry->vertex_count)
            uvs[i] = (Float2){{(float)((0.5 + fraction * (RAMP_TEXELS - 1)) / RAMP_TEXELS), 0.5f}};
        else
            point_numbered(geometry, i)->color = isnan(value) ? 0 : viridis(fraction);
    }
    return true;
}

static bool give_all_the_ramp(Asset *asset)
{
    Palette *palette = &asset->palette;
    Image image = {0};
    Texture ramp = {0};
    bool ok = image_resize(&image, RAMP_TEXELS, 1, &(Error){""});
    for (int i = 0; ok && i < RAMP_TEXELS; i++)
        image.pixels[i] = viridis(i / (RAMP_TEXELS - 1.0));
    if (!ok || !texture_create(&ramp, &image, ALPHA_IS_IGNORED) ||
        !ARRAY_PUSH(asset->own_memory, ramp.texels)) {
        image_free(&image);
        texture_free(&ramp);
        return false;
    }
    Map map = map_default((uint32_t)palette->textures.count);
    map.wraps[0] = map.wraps[1] = WRAP_CLAMP;
    map.has_mipmaps = false;
    Material material = material_default();
    ok = ARRAY_PUSH(palette->textures, ramp) && palette_set_map(palette, &material, MAP_COLOR, map);
    palette->derived = palette->materials.count - palette_own_materials(palette);
    for (size_t i = 0; ok && i < palette->materials.count; i++)
        palette->materials.items[i] = material;
    return ok;
}

bool paint_by_number(Asset *asset, const char *name, Optional range)
{
    assert(asset->is_joined);
    asset->legend = (Legend){.low = range.value[0], .high = range.value[1]};
    snprintf(asset->legend.name, sizeof asset->legend.name, "%s", name);
    NumberedList list = {0};
    bool ok = list_geometries(asset, coordinate_named(name), &list) &&
              (range.given || find_percentiles(&list, &asset->legend));
    for (size_t i = 0; ok && i < list.count; i++)
        ok = paint_numbered(asset, &list.items[i]);
    free(list.items);
    return ok && give_all_the_ramp(asset);
}
