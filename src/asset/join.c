#include "asset/join.h"

/* How many of each thing the earlier members have brought. */
typedef struct Offsets {
    uint32_t geometries, materials, maps, textures, nodes, copies, joints, weights, tracks;
    size_t keys;
} Offsets;

static uint32_t moved(uint32_t index, uint32_t by)
{
    return index == NO_INDEX ? NO_INDEX : index + by;
}

static double metres_in(const char *unit)
{
    static const struct {
        const char *name;
        double metres;
    } units[] = {{"um", 1e-6}, {"mm", 0.001}, {"cm", 0.01}, {"in", 0.0254}, {"ft", 0.3048}, {"m", 1}};
    for (size_t i = 0; unit && i < COUNT_OF(units); i++)
        if (strcmp(unit, units[i].name) == 0)
            return units[i].metres;
    return 0;
}

Transform member_transform(const Member *member, const char *unit)
{
    double own = metres_in(member->asset->unit);
    double common = metres_in(unit);
    Transform conversion = IDENTITY;
    for (int i = 0; own > 0 && common > 0 && i < 3; i++)
        conversion.linear.raw[i][i] = (float)(own / common);
    return transform_join(&member->matrix, &conversion);
}

static bool add_palette(Palette *to, const Palette *from, const Offsets *offsets)
{
    if (!ARRAY_APPEND(to->materials, from->materials.items, from->materials.count) ||
        !ARRAY_APPEND(to->maps, from->maps.items, from->maps.count) ||
        !ARRAY_APPEND(to->textures, from->textures.items, from->textures.count))
        return false;
    for (size_t i = offsets->materials; i < to->materials.count; i++)
        for (MapKind kind = 0; kind < MAP_KINDS; kind++)
            to->materials.items[i].maps[kind] = moved(to->materials.items[i].maps[kind], offsets->maps);
    for (size_t i = offsets->maps; i < to->maps.count; i++)
        to->maps.items[i].texture += offsets->textures;
    to->derived +=
        offsets->materials == 0 ? from->derived : from->materials.count - palette_own_materials(from);
    return true;
}

static bool add_geometry(Asset *joined, Geometry geometry, const Offsets *offsets)
{
    geometry.only_material += offsets->materials;
    if (geometry.materials && offsets->materials > 0) {
        geometry.materials =
            asset_copy_array(joined, geometry.materials, geometry.triangle_count, sizeof(uint32_t));
        if (!geometry.materials)
            return false;
        for (size_t i = 0; i < geometry.triangle_count; i++)
            geometry.materials[i] += offsets->materials;
    }
    if (geometry.parts.count > 0) {
        geometry.parts.items =
            asset_copy_array(joined, geometry.parts.items, geometry.parts.count, sizeof(PartRun));
        if (!geometry.parts.items)
            return false;
        for (size_t i = 0; i < geometry.parts.count; i++)
            geometry.parts.items[i].node += offsets->nodes;
    }
    return ARRAY_PUSH(joined->geometries, geometry);
}

static bool add_name(Graph *to, const Graph *from, uint32_t *name)
{
    return (*name = names_add(&to->names, names_get(&from->names, *name))) != NO_INDEX;
}

static bool add_nodes(Graph *to, const Graph *from, const Offsets *offsets, uint32_t top)
{
    bool ok = ARRAY_APPEND(to->copies, from->copies.items, from->copies.count) &&
              ARRAY_APPEND(to->weights, from->weights.items, from->weights.count);
    for (size_t i = 0; ok && i < from->nodes.count; i++) {
        Node node = from->nodes.items[i];
        node.parent = node.parent == NO_INDEX ? top : node.parent + offsets->nodes;
        node.meshes.first += offsets->geometries;
        node.copies.first += offsets->copies;
        node.joints.first += offsets->joints;
        node.weights.first += offsets->weights;
        ok = add_name(to, from, &node.name) && ARRAY_PUSH(to->nodes, node);
    }
    for (size_t i = 0; ok && i < from->joints.count; i++)
        ok = ARRAY_PUSH(to->joints, (Joint){from->joints.items[i].node + offsets->nodes,
                                            from->joints.items[i].inverse_bind});
    for (size_t i = 0; ok && i < from->lights.count; i++) {
        FileLight light = from->lights.items[i];
        light.node += offsets->nodes;
        ok = ARRAY_PUSH(to->lights, light);
    }
    for (size_t i = 0; ok && i < from->cameras.count; i++) {
        FileCamera camera = from->cameras.items[i];
        camera.node = moved(camera.node, offsets->nodes);
        ok = add_name(to, from, &camera.name) && ARRAY_PUSH(to->cameras, camera);
    }
    return ok;
}

static bool add_animations(Graph *to, const Graph *from, const Offsets *offsets)
{
    bool ok = ARRAY_APPEND(to->keys, from->keys.items, from->keys.count);
    for (size_t i = 0; ok && i < from->tracks.count; i++) {
        Track track = from->tracks.items[i];
        track.node += offsets->nodes;
        track.times += offsets->keys;
        track.values += offsets->keys;
        ok = ARRAY_PUSH(to->tracks, track);
    }
    for (size_t i = 0; ok && i < from->animations.count; i++) {
        Animation animation = from->animations.items[i];
        animation.tracks.first += offsets->tracks;
        ok = add_name(to, from, &animation.name) && ARRAY_PUSH(to->animations, animation);
    }
    return ok;
}

static bool add_names(Names *to, const Names *from)
{
    for (size_t i = 0; i < names_count(from); i++)
        if (names_add(to, names_get(from, i)) == NO_INDEX)
            return false;
    return true;
}

static bool add_member(Asset *joined, Member *member)
{
    const Asset *asset = member->asset;
    const Palette *palette = &joined->palette;
    Graph *graph = &joined->graph;
    uint32_t first = (uint32_t)graph->nodes.count;
    if (member->name) {
        Node *top = graph_add_node(graph, member->name, NO_INDEX);
        if (!top)
            return false;
        top->matrix = member_transform(member, joined->unit);
    }
    const Offsets offsets = {(uint32_t)joined->geometries.count, (uint32_t)palette->materials.count,
                             (uint32_t)palette->maps.count,      (uint32_t)palette->textures.count,
                             (uint32_t)graph->nodes.count,       (uint32_t)graph->copies.count,
                             (uint32_t)graph->joints.count,      (uint32_t)graph->weights.count,
                             (uint32_t)graph->tracks.count,      graph->keys.count};
    bool ok = add_palette(&joined->palette, &asset->palette, &offsets) &&
              add_nodes(graph, &asset->graph, &offsets, member->name ? first : NO_INDEX) &&
              add_animations(graph, &asset->graph, &offsets) &&
              add_names(&joined->variants, &asset->variants) && add_names(&joined->fields, &asset->fields);
    for (size_t i = 0; ok && i < asset->geometries.count; i++)
        ok = add_geometry(joined, asset->geometries.items[i], &offsets);
    member->nodes = (Range){first, (uint32_t)graph->nodes.count - first};
    return ok;
}

bool asset_join(Asset *joined, Member *members, size_t count)
{
    assert(count > 0);
    *joined = (Asset){.is_joined = true, .unit = members->asset->unit};
    for (size_t i = 0; i < count; i++)
        if (!add_member(joined, &members[i]))
            return false;
    return graph_share_deformations(&joined->graph) && asset_place(joined);
}
