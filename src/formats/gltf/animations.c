#include "formats/gltf/accessors.h"
#include "formats/gltf/steps.h"

/* Returns where they start. Channels often share their times, and each accessor is read once. */
static size_t add_keys(Gltf *gltf, const json_t *sampler, const char *key, size_t width, size_t *starts,
                       size_t *count)
{
    Graph *graph = &gltf->reader->asset->graph;
    uint32_t number = gltf_needed_index(gltf, sampler, key, "accessors");
    Accessor accessor = gltf_accessor(gltf, sampler, key, width, width);
    *count = accessor.count;
    if (gltf->failed)
        return 0;
    accessor.normalized = true;
    size_t start = graph->keys.count;
    if (starts[number] == 0 && gltf_claim_numbers(gltf, accessor.count * width) &&
        gltf_check_memory(gltf, ARRAY_RESIZE(graph->keys, start + accessor.count * width)) &&
        gltf_read_floats(gltf, &accessor, all_of(&accessor), width, graph->keys.items + start))
        starts[number] = start + 1;
    return gltf->failed ? 0 : starts[number] - 1;
}

/* Returns when its last key is. */
static double read_channel(Gltf *gltf, const json_t *animation, const json_t *channel, size_t *starts)
{
    static const char *const paths[] = {"translation", "rotation", "scale", "weights"};
    static const uint32_t widths[] = {3, 4, 3, 1};
    Graph *graph = &gltf->reader->asset->graph;
    const json_t *target = json_object_get(channel, "target");
    const json_t *sampler =
        json_array_get(json_object_get(animation, "samplers"), gltf_whole(gltf, channel, "sampler", 0));
    uint32_t node = gltf_index(gltf, target, "node", "nodes");
    Track track = {0};
    while (track.path <= TRACK_WEIGHTS && strcmp(gltf_text(target, "path"), paths[track.path]) != 0)
        track.path++;
    if (!sampler)
        gltf_fail(gltf, channel, "sampler", "names none of its animation's samplers");
    if (gltf->failed || node == NO_INDEX || track.path > TRACK_WEIGHTS)
        return 0;
    const char *easing = gltf_text(sampler, "interpolation");
    track.easing = strcmp(easing, "STEP") == 0          ? EASING_STEP
                   : strcmp(easing, "CUBICSPLINE") == 0 ? EASING_CUBIC
                                                        : EASING_LINEAR;
    track.node = gltf->nodes[node];
    track.width =
        track.path == TRACK_WEIGHTS ? graph->nodes.items[track.node].weights.count : widths[track.path];
    size_t times;
    size_t values;
    track.times = add_keys(gltf, sampler, "input", 1, starts, &times);
    track.values = add_keys(gltf, sampler, "output", widths[track.path], starts, &values);
    track.key_count = (uint32_t)times;
    if (values * widths[track.path] < times * track.width * (track.easing == EASING_CUBIC ? 3 : 1))
        gltf_fail(gltf, sampler, "output", "has too few values for %zu keys", times);
    /* Each channel goes through its times again. */
    const float *keys =
        !gltf_claim(gltf, (double)times / 2, "animations") ? NULL : graph->keys.items + track.times;
    for (size_t i = 0; keys && i < times; i++)
        if (!(fabsf(keys[i]) < 1e18f) || (i > 0 && keys[i] < keys[i - 1]))
            gltf_fail(gltf, sampler, "input", "time %zu is before the last one, or is not a number", i);
    if (gltf->failed || !keys || times == 0)
        return 0;
    gltf_check_memory(gltf, track.width == 0 || ARRAY_PUSH(graph->tracks, track));
    return keys[times - 1];
}

bool gltf_read_animations(Gltf *gltf)
{
    Graph *graph = &gltf->reader->asset->graph;
    size_t *starts = memory_new(gltf_count(gltf, "accessors"), sizeof *starts);
    for (size_t i = 0; gltf_check_memory(gltf, starts) && starts && i < gltf_count(gltf, "animations"); i++) {
        const json_t *json = gltf_item(gltf, "animations", i);
        const json_t *channels = json_object_get(json, "channels");
        Animation animation = {
            names_add(&graph->names, gltf_text(json, "name")), {(uint32_t)graph->tracks.count, 0}, 0};
        for (size_t k = 0; k < json_array_size(channels); k++) {
            double end = read_channel(gltf, json, json_array_get(channels, k), starts);
            animation.seconds = MAX(animation.seconds, end);
        }
        animation.tracks.count = (uint32_t)graph->tracks.count - animation.tracks.first;
        /* The model is still worth seeing. */
        if (gltf->failed && budget_bytes_left(&gltf->reader->budget) >= 0) {
            warnings_add(gltf->reader->loading->warnings, "%s; the animation is left still",
                         gltf->reader->loading->error->text);
            gltf->failed = false;
            animation.tracks.count = 0;
        }
        gltf_check_memory(gltf, animation.name != NO_INDEX && ARRAY_PUSH(graph->animations, animation));
    }
    free(starts);
    return !gltf->failed;
}
