/* Of KHR_lights_punctual, the directional lights: only those are like this program's lights, which do not
 * fade with distance. */
#include "asset/animate.h"
#include "formats/gltf/steps.h"

bool gltf_read_lights(Gltf *gltf)
{
    Reader *reader = gltf->reader;
    const json_t *lights = json_object_get(gltf_extension(gltf->root, "KHR_lights_punctual"), "lights");
    Lights *suns = &reader->staging->suns;
    Posture rest = {0};
    if (json_array_size(lights) == 0)
        return true;
    READER_WARN(
        reader,
        "of its lights (KHR_lights_punctual), only directional ones are used, and only with --hdri-file");
    gltf_check_memory(gltf, posture_at(&rest, &reader->asset->graph, NULL, 0));
    for (size_t node = 0; !gltf->failed && node < gltf_count(gltf, "nodes") && suns->count < MAX_LIGHTS;
         node++) {
        const json_t *use = gltf_extension(gltf_item(gltf, "nodes", node), "KHR_lights_punctual");
        const json_t *light = use ? json_array_get(lights, gltf_whole(gltf, use, "light", 0)) : NULL;
        Double3 direction = double3_unit(double3_of(rest.worlds.items[gltf->nodes[node]].linear.col[2]));
        if (strcmp(gltf_text(light, "type"), "directional") != 0 || !(double3_length(direction) > 0.5))
            continue;
        double rgb[] = {1, 1, 1};
        gltf_numbers(gltf, light, "color", rgb, 3);
        /* Pi lux make a white face white, and no light of ours is brighter. */
        double intensity = MIN(gltf_number(gltf, light, "intensity", 1) / M_PI, 1);
        suns->items[suns->count++] =
            (Light){direction,
                    {CLAMP(rgb[0] * intensity, 0, 1), CLAMP(rgb[1] * intensity, 0, 1),
                     CLAMP(rgb[2] * intensity, 0, 1)}};
    }
    posture_free(&rest);
    return !gltf->failed;
}
