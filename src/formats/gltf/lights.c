/* What a node may hold besides a mesh: a camera, and a light of KHR_lights_punctual. */
#include "formats/gltf/steps.h"

bool gltf_read_cameras(Gltf *gltf)
{
    Graph *graph = &gltf->reader->asset->graph;
    for (size_t i = 0; !gltf->failed && i < gltf_count(gltf, "cameras"); i++) {
        const json_t *json = gltf_item(gltf, "cameras", i);
        Path name = *gltf_text(json, "name") ? path_format("%s", gltf_text(json, "name"))
                                             : path_format("camera %zu", i);
        double angle = gltf_number(gltf, json_object_get(json, "perspective"), "yfov", 0.8);
        double ymag = fabs(gltf_number(gltf, json_object_get(json, "orthographic"), "ymag", 1));
        FileCamera camera = {names_add(&graph->names, name.text), NO_INDEX,
                             strcmp(gltf_text(json, "type"), "orthographic") == 0};
        camera.half_height =
            camera.is_orthographic ? CLAMP(ymag, 1e-30, 1e30) : tan(CLAMP(angle, 1e-6, 3.1) / 2);
        gltf_check_memory(gltf, camera.name != NO_INDEX && ARRAY_PUSH(graph->cameras, camera));
    }
    return !gltf->failed;
}

static void add_light(Gltf *gltf, const json_t *json, uint32_t node)
{
    const char *type = gltf_text(json, "type");
    const json_t *spot = json_object_get(json, "spot");
    double rgb[] = {1, 1, 1};
    gltf_numbers(gltf, json, "color", rgb, 3);
    double intensity = gltf_number(gltf, json, "intensity", 1);
    double range = gltf_number(gltf, json, "range", 0);
    FileLight light = {.node = node,
                       .range = range > 0 ? (float)MIN(range, 1e30) : INFINITY,
                       .inner_cosine = (float)cos(gltf_number(gltf, spot, "innerConeAngle", 0)),
                       .outer_cosine = (float)cos(gltf_number(gltf, spot, "outerConeAngle", M_PI / 4))};
    if (strcmp(type, "point") != 0)
        light.kind = strcmp(type, "spot") == 0 ? LIGHT_SPOT : LIGHT_DIRECTIONAL;
    for (int i = 0; i < 3; i++)
        light.color.raw[i] = (float)CLAMP(rgb[i] * intensity, 0, 1e12);
    if (intensity > 0)
        gltf_check_memory(gltf, ARRAY_PUSH(gltf->reader->asset->graph.lights, light));
}

void gltf_attach(Gltf *gltf, const json_t *json, uint32_t node)
{
    Graph *graph = &gltf->reader->asset->graph;
    double camera = gltf_number(gltf, json, "camera", -1);
    if (camera >= 0 && camera < (double)graph->cameras.count)
        graph->cameras.items[(size_t)camera].node = MIN(graph->cameras.items[(size_t)camera].node, node);
    const json_t *lights = json_object_get(gltf_extension(gltf->root, "KHR_lights_punctual"), "lights");
    const json_t *use = gltf_extension(json, "KHR_lights_punctual");
    const json_t *light = use ? json_array_get(lights, gltf_whole(gltf, use, "light", 0)) : NULL;
    if (light)
        add_light(gltf, light, node);
}
