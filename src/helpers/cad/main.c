/* trifill-cad: reads one STEP or IGES file with OpenCASCADE, for trifill-view. See
 * formats/external/import_wire.h. */
#include "helpers/answer.h"
#include "helpers/cad/cad.h"
#include "helpers/send.h"

struct Builder {
    Asset asset;
    Wire wire;
    Names colors; /* of the wire's materials */
};

void builder_fail(const char *text)
{
    send_verdict(text);
    end_answer();
}

void builder_warn(Builder *builder, const char *text)
{
    wire_warn(&builder->wire, "%s", text);
}

static void need_memory(bool ok)
{
    if (!ok)
        builder_fail(memory_shortage().text);
}

static uint32_t material_for(Builder *builder, CadColor color)
{
    if (!color.is_given)
        return 0;
    char key[128];
    snprintf(key, sizeof key, "%a %a %a %a", color.rgb[0], color.rgb[1], color.rgb[2], color.alpha);
    uint32_t number = names_add(&builder->colors, key);
    WireMaterial material = wire_material_default();
    material.color = (Float3){{color.rgb[0], color.rgb[1], color.rgb[2]}};
    material.opacity = color.alpha > 0 ? color.alpha : 1;
    material.has_color = true;
    need_memory(number != NO_INDEX &&
                (number < builder->wire.materials.count || ARRAY_PUSH(builder->wire.materials, material)));
    return number + 1;
}

static void add_patch(Mesh *mesh, const CadPatch *patch, uint32_t material)
{
    uint32_t base = (uint32_t)mesh->positions.count;
    size_t first = mesh_triangle_count(mesh);
    if (base + patch->vertex_count > MAX_ELEMENTS)
        builder_fail("its mesh is over the limit of 500 million vertices");
    for (size_t i = 0; i < patch->vertex_count; i++) {
        const double *p = patch->positions + 3 * i;
        need_memory(ARRAY_PUSH(mesh->positions,
                               float3_of(double3_sub((Double3){p[0], p[1], p[2]}, mesh->placement.origin))));
    }
    if (patch->normals)
        need_memory(ARRAY_APPEND(mesh->normals, patch->normals, patch->vertex_count));
    for (size_t i = 0; i < patch->corner_count; i++)
        need_memory(ARRAY_PUSH(mesh->corners[CHANNEL_POSITION], base + patch->corners[i]));
    need_memory(mesh_set_material(mesh, first, mesh_triangle_count(mesh), material));
    for (size_t i = 0; i < patch->edge_end_count; i += 2) {
        uint32_t ends[] = {base + patch->edge_ends[i], base + patch->edge_ends[i + 1]};
        need_memory(patch->normals ? ARRAY_APPEND(mesh->edges, ends, 2)
                                   : ARRAY_PUSH(mesh->lines, (PointOrLine){ends[0], ends[1], material}));
    }
}

/* Floats would lose the detail of a part that lies far from the origin. */
static Double3 origin_for(const CadPatch *patches, size_t count)
{
    Box box = EMPTY_BOX;
    for (const CadPatch *patch = patches; patch < patches + count; patch++)
        for (const double *p = patch->positions; p < patch->positions + 3 * patch->vertex_count; p += 3)
            box = box_with(box, float3_of((Double3){p[0], p[1], p[2]}));
    return is_far_off(box_centre(box), double3_length(box_size(box))) ? box_centre(box) : (Double3){0};
}

uint32_t builder_add_mesh(Builder *builder, const CadPatch *patches, size_t count)
{
    Mesh *mesh = asset_add_mesh(&builder->asset);
    need_memory(mesh);
    mesh->placement.origin = origin_for(patches, count);
    for (size_t i = 0; i < count; i++)
        add_patch(mesh, &patches[i], material_for(builder, patches[i].color));
    return (uint32_t)builder->asset.meshes.count - 1;
}

uint32_t builder_add_node(Builder *builder, const char *name, uint32_t parent, const double matrix[12],
                          uint32_t mesh)
{
    enum { MOST_NODES = 2000000 };
    Graph *graph = &builder->asset.graph;
    if (graph->nodes.count == MOST_NODES)
        builder_fail("its components multiply to over the limit of 2 million");
    Node *node = graph_add_node(graph, name, parent);
    need_memory(node);
    for (size_t i = 0; i < 3; i++)
        node->matrix.linear.col[i] = float3_of((Double3){matrix[i], matrix[4 + i], matrix[8 + i]});
    node->matrix.shift = (Double3){matrix[3], matrix[7], matrix[11]};
    node->meshes = mesh == CAD_NONE ? (Range){0} : (Range){mesh, 1};
    return (uint32_t)graph->nodes.count - 1;
}

int main(int count, char **arguments)
{
    /* Meshing a few bytes of free-form surface can take seconds, but a stranger's file does not get them. */
    enum { SLOWNESS = 20, CONFINED_SLOWNESS = 2 };
    if (count != 3 && count != 4) {
        fputs("trifill-cad is run by trifill-view.\n", stderr);
        return 2;
    }
    begin_answer();
    memory_tune();
    Source source;
    Bytes text = {0};
    Error error;
    if (!source_open(&source, "-", FROM_USER, &error) || !source_read_all(&source, &text, &error))
        builder_fail(error.text);
    allow_for(source.size, count == 4 ? CONFINED_SLOWNESS : SLOWNESS);
    static Builder builder;
    need_memory(ARRAY_PUSH(builder.wire.summary, (WireSummary){AXIS_Z, 0.001}));
    cad_read(&builder, text.items, text.count, strcmp(arguments[1], "iges") == 0,
             (int)strtol(arguments[2], NULL, 10));
    send_model(&builder.wire, &builder.asset);
}
