/* The tree of nodes, with their skins and instances. */
#include "formats/gltf/accessors.h"
#include "formats/gltf/steps.h"

typedef struct Walk {
    Gltf *gltf;
    Graph *graph;
    bool *is_above;  /* for each of the file's nodes: it is on the way to the one in hand */
    Indices origins; /* for each of the graph's nodes, the file's */
    bool hides_some;
} Walk;

/* From a matrix that is stored by columns. */
static Transform transform_of_matrix(const double m[16])
{
    Transform transform = {.shift = {m[12], m[13], m[14]}};
    for (size_t i = 0; i < 3; i++)
        transform.linear.col[i] = float3_of((Double3){m[4 * i], m[4 * i + 1], m[4 * i + 2]});
    return transform;
}

static Trs trs_of(const double translation[3], const double rotation[4], const double scale[3])
{
    return (Trs){{translation[0], translation[1], translation[2]},
                 {(float)rotation[0], (float)rotation[1], (float)rotation[2], (float)rotation[3]},
                 float3_of((Double3){scale[0], scale[1], scale[2]})};
}

static void read_place(Gltf *gltf, const json_t *json, Node *node)
{
    double matrix[16];
    double translation[] = {0, 0, 0};
    double rotation[] = {0, 0, 0, 1};
    double scale[] = {1, 1, 1};
    if (gltf_numbers(gltf, json, "matrix", matrix, 16)) {
        node->matrix = transform_of_matrix(matrix);
        if (!transform_is_identity(&node->matrix))
            return;
    }
    gltf_numbers(gltf, json, "translation", translation, 3);
    gltf_numbers(gltf, json, "rotation", rotation, 4);
    gltf_numbers(gltf, json, "scale", scale, 3);
    node->trs = trs_of(translation, rotation, scale);
}

static void read_copies(const Walk *walk, const json_t *attributes, Node *node)
{
    static const char *const keys[] = {"TRANSLATION", "ROTATION", "SCALE"};
    Gltf *gltf = walk->gltf;
    float *values[3] = {0};
    size_t count = SIZE_MAX;
    for (size_t i = 0; i < 3; i++) {
        Accessor accessor = gltf_accessor(gltf, attributes, keys[i], 3 + i % 2, 3 + i % 2);
        values[i] = accessor.json ? gltf_new_floats(gltf, &accessor, all_of(&accessor), 4) : NULL;
        count = values[i] ? MIN(count, accessor.count) : count;
    }
    node->copies = (Range){(uint32_t)walk->graph->copies.count, count == SIZE_MAX ? 0 : (uint32_t)count};
    gltf_claim(gltf, (double)node->copies.count * BYTES_PER_COPY, "instances");
    for (size_t copy = 0; !gltf->failed && copy < node->copies.count; copy++) {
        double own[3][4] = {{0, 0, 0}, {0, 0, 0, 1}, {1, 1, 1}};
        for (size_t i = 0; i < 12; i++)
            own[i / 4][i % 4] = values[i / 4] ? values[i / 4][4 * copy + i % 4] : own[i / 4][i % 4];
        Trs trs = trs_of(own[0], own[1], own[2]);
        gltf_check_memory(gltf, ARRAY_PUSH(walk->graph->copies, transform_of_trs(&trs)));
    }
    for (size_t i = 0; i < 3; i++)
        free(values[i]);
}

static void read_contents(const Walk *walk, const json_t *json, uint32_t mesh, Node *node)
{
    Gltf *gltf = walk->gltf;
    node->meshes = gltf_mesh(gltf, mesh);
    node->weights.first = (uint32_t)walk->graph->weights.count;
    for (size_t i = 0; i < node->meshes.count; i++)
        node->weights.count =
            MAX(node->weights.count,
                (uint32_t)gltf->reader->asset->meshes.items[node->meshes.first + i].rig.targets.count);
    const json_t *weights =
        json_object_get(json_object_get(json, "weights") ? json : gltf_item(gltf, "meshes", mesh), "weights");
    gltf_claim(gltf, (double)node->meshes.count * sizeof(Range) + 2.0 * node->weights.count * sizeof(float),
               "nodes");
    for (size_t i = 0; !gltf->failed && i < node->weights.count; i++)
        gltf_check_memory(gltf,
                          ARRAY_PUSH(walk->graph->weights,
                                     (float)CLAMP(json_number_value(json_array_get(weights, i)), -1e9, 1e9)));
    read_copies(walk, json_object_get(gltf_extension(json, "EXT_mesh_gpu_instancing"), "attributes"), node);
}

/* A node that has two parents is wrong, but is drawn under each. Nodes outside the scene may still be joints.
 */
__attribute__((noinline)) static void add_node(Walk *walk, uint32_t number, uint32_t parent, bool in_scene,
                                               int depth)
{
    Gltf *gltf = walk->gltf;
    const json_t *json = gltf_item(gltf, "nodes", number);
    if (gltf->failed)
        return;
    if (walk->is_above[number])
        gltf_fail(gltf, json, NULL, "is its own ancestor: the nodes form a cycle");
    if (depth > MAX_NESTING)
        gltf_fail(gltf, json, NULL, "is over the limit of 1,000 levels of nesting");
    if (walk->graph->nodes.count > 16 * gltf_count(gltf, "nodes") + 100000)
        gltf_fail(gltf, json, NULL, "has several parents, and so do too many others");
    uint32_t mesh = gltf_index(gltf, json, "mesh", "meshes");
    Path name =
        path_format("%s", *gltf_text(json, "name") ? gltf_text(json, "name")
                                                   : gltf_text(gltf_item(gltf, "meshes", mesh), "name"));
    name = name.text[0] ? name : path_format("node %u", number);
    uint32_t own = (uint32_t)walk->graph->nodes.count;
    Node *node = graph_add_node(walk->graph, name.text, parent);
    if (!gltf_check_memory(gltf, node && ARRAY_PUSH(walk->origins, number)) || !node)
        return;
    gltf->nodes[number] = MIN(gltf->nodes[number], own);
    read_place(gltf, json, node);
    if (in_scene)
        gltf_attach(gltf, json, own);
    if (in_scene && mesh != NO_INDEX)
        read_contents(walk, json, mesh, node);
}

/* Apart from add_node(), whose names would fill the stack at a thousand levels. */
static void walk_tree(Walk *walk, uint32_t number, uint32_t parent, bool in_scene, int depth)
{
    Gltf *gltf = walk->gltf;
    uint32_t own = (uint32_t)walk->graph->nodes.count;
    const json_t *visibility = gltf_extension(gltf_item(gltf, "nodes", number), "KHR_node_visibility");
    walk->hides_some |= json_is_false(json_object_get(visibility, "visible"));
    in_scene &= !json_is_false(json_object_get(visibility, "visible"));
    add_node(walk, number, parent, in_scene, depth);
    if (gltf->failed)
        return;
    const json_t *children = json_object_get(gltf_item(gltf, "nodes", number), "children");
    walk->is_above[number] = true;
    for (size_t i = 0; !gltf->failed && i < json_array_size(children); i++)
        walk_tree(walk, gltf_index_at(gltf, children, i, "nodes"), own, in_scene, depth + 1);
    walk->is_above[number] = false;
}

static void walk_all(Walk *walk, bool *is_child)
{
    Gltf *gltf = walk->gltf;
    size_t count = gltf_count(gltf, "nodes");
    for (size_t i = 0; i < count; i++) {
        const json_t *children = json_object_get(gltf_item(gltf, "nodes", i), "children");
        for (size_t k = 0;
             k < json_array_size(children) && gltf_index_at(gltf, children, k, "nodes") != NO_INDEX; k++)
            is_child[gltf_index_at(gltf, children, k, "nodes")] = true;
    }
    uint32_t scene =
        gltf_count(gltf, "scenes") > 0 ? gltf_index(gltf, gltf->root, "scene", "scenes") : NO_INDEX;
    const json_t *roots = json_object_get(gltf_item(gltf, "scenes", scene == NO_INDEX ? 0 : scene), "nodes");
    for (size_t i = 0; i < json_array_size(roots); i++)
        walk_tree(walk, gltf_index_at(gltf, roots, i, "nodes"), NO_INDEX, true, 1);
    /* What is left after the roots can only be in a cycle. */
    for (size_t i = 0; i < 2 * count; i++)
        if (gltf->nodes[i % count] == NO_INDEX && (i >= count || !is_child[i]))
            walk_tree(walk, (uint32_t)(i % count), NO_INDEX, json_array_size(roots) == 0, 1);
}

static Range read_skin(Gltf *gltf, const json_t *skin)
{
    Graph *graph = &gltf->reader->asset->graph;
    const json_t *joints = json_object_get(skin, "joints");
    Range range = {(uint32_t)graph->joints.count, (uint32_t)json_array_size(joints)};
    Accessor accessor = gltf_accessor(gltf, skin, "inverseBindMatrices", 16, 16);
    float *matrices =
        accessor.json
            ? gltf_new_floats(gltf, &accessor, (Selection){.count = range.count, .span = range.count}, 16)
            : NULL;
    for (size_t i = 0; i < range.count && gltf_index_at(gltf, joints, i, "nodes") != NO_INDEX; i++) {
        double matrix[16];
        for (size_t k = 0; k < 16; k++)
            matrix[k] = matrices ? matrices[16 * i + k] : k % 5 == 0;
        gltf_check_memory(
            gltf, ARRAY_PUSH(graph->joints, (Joint){gltf->nodes[gltf_index_at(gltf, joints, i, "nodes")],
                                                    transform_of_matrix(matrix)}));
    }
    free(matrices);
    return range;
}

static void read_skins(const Walk *walk)
{
    Gltf *gltf = walk->gltf;
    Range *skins = memory_new(gltf_count(gltf, "skins"), sizeof *skins);
    for (size_t i = 0; gltf_check_memory(gltf, skins) && skins && i < walk->origins.count; i++) {
        Node *node = &walk->graph->nodes.items[i];
        uint32_t skin = gltf_index(gltf, gltf_item(gltf, "nodes", walk->origins.items[i]), "skin", "skins");
        if (skin == NO_INDEX || node->meshes.count == 0)
            continue;
        const json_t *json = gltf_item(gltf, "skins", skin);
        node->joints = skins[skin] = skins[skin].count > 0 ? skins[skin] : read_skin(gltf, json);
        for (size_t k = 0; k < node->meshes.count; k++) {
            uint32_t needed = gltf->reader->asset->meshes.items[node->meshes.first + k].rig.joint_count;
            if (needed > node->joints.count)
                gltf_fail(gltf, json, "joints", "has %u, but a vertex of its mesh names joint %u",
                          node->joints.count, needed - 1);
        }
    }
    free(skins);
}

bool gltf_read_nodes(Gltf *gltf)
{
    size_t count = gltf_count(gltf, "nodes");
    Walk walk = {
        .gltf = gltf, .graph = &gltf->reader->asset->graph, .is_above = memory_new(2 * count, sizeof(bool))};
    if (gltf_check_memory(gltf, walk.is_above) && walk.is_above)
        walk_all(&walk, walk.is_above + count);
    read_skins(&walk);
    /* A file may be a library of meshes that no node uses. */
    bool is_library = gltf->reader->asset->meshes.count == 0;
    if (is_library && walk.hides_some)
        READER_WARN(gltf->reader,
                    "all of its meshes are hidden (KHR_node_visibility); showing them all the same");
    for (uint32_t mesh = 0; is_library && !gltf->failed && mesh < gltf_count(gltf, "meshes"); mesh++) {
        Path name = path_format("mesh %u", mesh);
        const char *own = gltf_text(gltf_item(gltf, "meshes", mesh), "name");
        Node *node = graph_add_node(walk.graph, *own ? own : name.text, NO_INDEX);
        if (gltf_check_memory(gltf, node) && node)
            read_contents(&walk, NULL, mesh, node);
    }
    free(walk.is_above);
    free(walk.origins.items);
    return !gltf->failed;
}
