/* The helper is sent each packed mesh, as a 64-bit size and its bytes. For each it answers with a verdict;
 * the triangles' corners; an id and a width for each attribute; and then each attribute's floats. */
#include "formats/external/helper.h"
#include "formats/gltf/buffers.h"
#include "formats/gltf/steps.h"

const json_t *gltf_draco_of(Gltf *gltf, const json_t *primitive)
{
    const json_t *packing = gltf_extension(primitive, "KHR_draco_mesh_compression");
    uint32_t positions =
        packing ? gltf_index(gltf, json_object_get(primitive, "attributes"), "POSITION", "accessors")
                : NO_INDEX;
    return json_object_get(gltf_item(gltf, "accessors", positions), "bufferView") ? NULL : packing;
}

static bool receive_mesh(Helper *helper, Decoded *decoded)
{
    Indices list = {0};
    bool ok =
        helper_succeeded(helper) && HELPER_RECEIVE(helper, decoded->corners) && HELPER_RECEIVE(helper, list);
    for (size_t i = 0; ok && i + 1 < list.count; i += 2) {
        helper->out_of_memory = !ARRAY_PUSH(
            decoded->attributes, (DracoAttribute){.id = list.items[i], .width = list.items[i + 1]});
        ok = !helper->out_of_memory && list.items[i + 1] > 0 &&
             HELPER_RECEIVE(helper, decoded->attributes.items[i / 2].values);
    }
    free(list.items);
    return ok;
}

static void list_views(Gltf *gltf, bool *is_packed)
{
    for (size_t mesh = 0; mesh < gltf_count(gltf, "meshes"); mesh++) {
        const json_t *primitives = json_object_get(gltf_item(gltf, "meshes", mesh), "primitives");
        for (size_t i = 0; i < json_array_size(primitives); i++) {
            const json_t *packing = gltf_draco_of(gltf, json_array_get(primitives, i));
            uint32_t view =
                packing ? gltf_needed_index(gltf, packing, "bufferView", "bufferViews") : NO_INDEX;
            if (view != NO_INDEX)
                is_packed[view] = true;
        }
    }
}

bool gltf_decode_draco(Gltf *gltf)
{
    Reader *reader = gltf->reader;
    Error *error = reader->loading->error;
    size_t views = gltf_count(gltf, "bufferViews");
    bool *is_packed = memory_new(views, sizeof *is_packed);
    if (!is_packed)
        return gltf_check_memory(gltf, false);
    list_views(gltf, is_packed);
    Source spool = {.descriptor = -1};
    Bytes bytes = {0};
    for (uint32_t view = 0; !gltf->failed && view < views; view++)
        if (is_packed[view] && gltf_view_read_all(gltf, view, &bytes))
            gltf_check(gltf, (spool.descriptor >= 0 || spool_open(&spool, reader->source.name, error)) &&
                                 spool_add(&spool, &(uint64_t){bytes.count}, sizeof(uint64_t), error) &&
                                 spool_add(&spool, bytes.items, bytes.count, error));
    Helper helper = {reader, "trifill-draco", "Draco", "libdraco-dev"};
    if (!gltf->failed && spool.size > 0 &&
        gltf_check(gltf,
                   helper_start(&helper, &spool,
                                (const char *[]){reader->budget.is_confined ? "confined" : NULL, NULL}))) {
        bool whole = true;
        for (size_t view = 0; whole && view < views; view++)
            whole = !is_packed[view] || receive_mesh(&helper, &gltf->views[view]);
        gltf_check(gltf, helper_finish(&helper, whole));
        /* Draco packs a regular grid far beyond any other format, and its helper has limits of its own. */
        for (size_t view = 0; !reader->budget.is_confined && view < views; view++)
            reader->budget.file_bytes += (double)gltf->views[view].corners.count / 8;
    }
    source_close(&spool);
    free(bytes.items);
    free(is_packed);
    return !gltf->failed;
}
