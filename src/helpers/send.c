#include "helpers/send.h"

#include "helpers/answer.h"

void wire_warn(Wire *wire, const char *format, ...)
{
    char text[MESSAGE_SIZE];
    FORMAT_INTO(text, format);
    size_t size = strlen(text) + 1;
    if (wire->warnings.count == 0 || !memmem(wire->warnings.items, wire->warnings.count, text, size))
        (void)ARRAY_APPEND(wire->warnings, text, size);
}

static void send_mesh(const Mesh *mesh)
{
    const Rig *rig = &mesh->rig;
    size_t vertices = mesh->positions.count;
    (void)WIRE_MESH_ARRAYS(mesh, SEND);
    send_bytes(rig->influences, vertices * rig->sets * sizeof(Influence));
    for (size_t i = 0; i < rig->targets.count; i++) {
        const MorphTarget *target = &rig->targets.items[i];
        send_bytes(target->positions, target->positions ? vertices * sizeof(Float3) : 0);
        send_bytes(target->normals, target->normals ? vertices * sizeof(Float3) : 0);
    }
}

void send_model(Wire *wire, const Asset *asset)
{
    bool ok = ARRAY_PUSH(wire->blob, '\0');
    for (size_t i = 0; ok && i < asset->meshes.count; i++) {
        const Mesh *mesh = &asset->meshes.items[i];
        ok = ARRAY_PUSH(wire->meshes, (WireMesh){mesh->placement.origin, mesh->rig.sets,
                                                 mesh->rig.joint_count, (uint32_t)mesh->rig.targets.count});
    }
    wire->names = asset->graph.names.text;
    send_verdict(ok ? "" : memory_shortage().text);
    (void)(WIRE_ARRAYS(wire, SEND) && WIRE_GRAPH_ARRAYS(&asset->graph, SEND));
    for (size_t i = 0; i < asset->meshes.count; i++)
        send_mesh(&asset->meshes.items[i]);
    end_answer();
}
