#include "document/assemble.h"

#include "formats/images/image_in.h"
#include "formats/images/panorama.h"
#include "options/parse.h"
#include "render/lights.h"
#include "scene/parts.h"

#include <strings.h>

bool document_add(Document *document, const Model *model, const char *name, Transform matrix)
{
    if (document->members.count == 0)
        document->format = model->format;
    document->has_uvs |= model->has_uvs;
    return ARRAY_PUSH(document->members, (Member){&model->asset, name, matrix});
}

static bool read_texture(Document *document, Error *error)
{
    const char *path = document->options.texture.path.text;
    Image image = {0};

    bool ok = image_read(path, &document->options.texture.scope, &image, error) == IMAGE_READ &&
              (texture_create(&document->texture, &image, ALPHA_IS_OPACITY) || FAIL_MEMORY_IN(error, path));
    image_free(&image);
    document->options.settings.texture = &document->texture;
    return ok;
}

static bool read_environment(Document *document, Pool *pool, Error *error)
{
    const char *path = document->options.hdri_file.path.text;
    document->options.settings.environment = &document->environment;
    return panorama_read(path, &document->options.hdri_file.scope, &document->environment.sky, error) &&
           (environment_create(&document->environment, document->environment.sky, pool) ||
            FAIL_MEMORY_IN(error, path));
}

static void match_or_warn(Document *document, const Graph *graph, const char *pattern, bool *matched)
{
    if (!parts_match(graph, pattern, matched))
        warnings_add(&document->warnings, "%s: no part matches '%s'; --list-parts names them",
                     document->options.model.path.text, pattern);
}

/* Hides the parts that the patterns match, or with `keep` the rest. */
static bool hide_parts(Document *document, const Names *patterns, bool keep)
{
    const Graph *graph = &document->asset.graph;
    bool *matched = memory_new(graph->nodes.count, sizeof *matched);
    if (!matched)
        return false;
    for (size_t i = 0; i < names_count(patterns); i++)
        match_or_warn(document, graph, names_get(patterns, i), matched);
    for (uint32_t node = 0; names_count(patterns) > 0 && node < graph->nodes.count; node++)
        if (matched[node] != keep)
            scene_hide(&document->scene, node, true);
    free(matched);
    return true;
}

static bool choose_pose(Document *document, Pose *pose, Error *error)
{
    const Options *options = &document->options;
    size_t count = document->asset.graph.animations.count;
    bool is_wanted =
        options->animation_index >= 0 || options->animation_time >= 0 || options->animation_frames > 0;
    *pose = is_wanted && count > 0 ? (Pose){MAX(options->animation_index, 0), MAX(options->animation_time, 0)}
                                   : REST_POSE;
    if (is_wanted && count == 0)
        warnings_add(&document->warnings, "%s: has no animation that can be played",
                     options->model.path.text);
    return pose->animation < (int)count || FAIL(error, "%s: has no animation %d; its %zu are counted from 0",
                                                options->model.path.text, pose->animation, count);
}

/* In the plain look, the user's environment puts the rig out, and the file's directional lights take its
 * place. */
static void settle_lights(Document *document)
{
    Settings *settings = &document->options.settings;
    const Scene *scene = &document->scene;
    size_t count = document->asset.graph.lights.count;
    if (settings_use_file_lights(settings, scene) && count > MAX_LIGHTS)
        warnings_add(&document->warnings, "%s: has %zu lights, of which only the first %d are used",
                     document->options.model.path.text, count, MAX_LIGHTS);
    if (!settings->environment || settings->lights.count > 0 || settings->file_lights ||
        options_give(&document->options, "file-lights"))
        return;
    for (int i = 0; i < scene->light_count; i++) {
        Light light = light_of(scene, NULL, &(Settings){.file_lights = true}, i);
        if (scene->lights[i].light->kind == LIGHT_DIRECTIONAL)
            settings->lights.items[settings->lights.count++] =
                (Light){placement_to_file(&scene->placement, light.position), light.color};
    }
}

/* "a, b, c", or "none". */
static Path list_of(const Names *names)
{
    Path list = path_format("%s", names_count(names) > 0 ? "" : "none");
    for (size_t i = 0; i < names_count(names); i++)
        list = path_format("%s%s%s", list.text, i > 0 ? ", " : "", names_get(names, i));
    return list;
}

static bool has_field(const Asset *asset, const char *name)
{
    bool found = coordinate_named(name) >= 0;
    for (size_t i = 0; i < names_count(&asset->fields); i++)
        found |= strcasecmp(name, names_get(&asset->fields, i)) == 0;
    return found;
}

static bool check_choices(Document *document, Error *error)
{
    const Options *options = &document->options;
    const Graph *graph = &document->asset.graph;
    const char *model = options->model.path.text;
    document->is_misused = true;
    if (options->variant.text[0] &&
        names_find(&document->asset.variants, options->variant.text) == NO_INDEX) {
        Path list = list_of(&document->asset.variants);
        return FAIL(error, "%s: has no variant '%s'; it has %s", model, options->variant.text, list.text);
    }
    if (options->color_by.text[0] && !has_field(&document->asset, options->color_by.text)) {
        Path list = list_of(&document->asset.fields);
        return FAIL(error, "%s: has no field '%s'; besides x, y and z it has %s", model,
                    options->color_by.text, list.text);
    }
    if (options->camera.index >= (int)graph->cameras.count) {
        Path list = path_format("%s", graph->cameras.count > 0 ? "" : "none");
        for (size_t i = 0; i < graph->cameras.count; i++)
            list = path_format("%s%s%zu (%s)", list.text, i > 0 ? ", " : "", i,
                               names_get(&graph->names, graph->cameras.items[i].name));
        return FAIL(error, "%s: has no camera %d; it has %s", model, options->camera.index, list.text);
    }
    document->is_misused = false;
    return true;
}

Float3 distinct_color(size_t number)
{
    static const Float3 first[] = {{{0.36f, 0.6f, 0.9f}},   {{0.95f, 0.6f, 0.25f}},  {{0.45f, 0.76f, 0.42f}},
                                   {{0.88f, 0.38f, 0.38f}}, {{0.68f, 0.52f, 0.86f}}, {{0.93f, 0.84f, 0.35f}}};
    if (number < COUNT_OF(first))
        return first[number];
    /* Hues that are the golden angle apart never come round again. */
    double hue = (double)number * M_PI * (3 - sqrt(5));
    return float3_of((Double3){0.62 + 0.3 * cos(hue), 0.62 + 0.3 * cos(hue - 2 * M_PI / 3),
                               0.62 + 0.3 * cos(hue + 2 * M_PI / 3)});
}

static void tell_members_apart(const Document *document, Paint *paints)
{
    const Options *options = &document->options;
    if (!options->together || document->members.count < 2 || options->color_by.text[0] ||
        options->settings.color.given || options->settings.texture)
        return;
    for (size_t i = 0, used = 0; i < document->members.count; i++) {
        const Member *member = &document->members.items[i];
        Paint paint = asset_has_colors(member->asset) ? (Paint){0} : (Paint){true, distinct_color(used++)};
        for (uint32_t k = 0; k < member->nodes.count; k++)
            paints[member->nodes.first + k] = paint;
    }
}

Paint *document_paints(Document *document, const Graph *graph)
{
    const Names *lines = &document->options.part_colors;
    size_t count = graph->nodes.count;
    Paint *paints = memory_new(count, sizeof *paints);
    bool *matched = paints ? memory_new(count, sizeof *matched) : NULL;
    if (!matched) {
        free(paints);
        return NULL;
    }
    tell_members_apart(document, paints);
    for (size_t i = 0; i < names_count(lines); i++) {
        Path pattern;
        Paint paint = {0};
        part_color_parse(names_get(lines, i), &pattern, &paint);
        memset(matched, 0, count * sizeof *matched);
        match_or_warn(document, graph, pattern.text, matched);
        for (size_t node = 0; node < count; node++)
            if (matched[node])
                paints[node] =
                    paint.has_color ? paint : (Paint){paints[node].has_color, paints[node].color, paint.fade};
    }
    free(matched);
    return paints;
}

static bool join_and_paint(Document *document, Asset *asset)
{
    const Options *options = &document->options;
    bool ok =
        asset_join(asset, document->members.items, document->members.count) &&
        (!options->color_by.text[0] || paint_by_number(asset, options->color_by.text, options->color_range));
    Paint *paints = ok ? document_paints(document, &asset->graph) : NULL;
    for (size_t i = 0; paints && i < asset->graph.nodes.count; i++)
        paints[i].fade = 1 - (1 - paints[i].fade) * (float)options->opacity;
    ok = paints && paint_parts(asset, paints);
    free(paints);
    return ok;
}

bool document_assemble(Document *document, Pool *pool, Error *error)
{
    const Options *options = &document->options;
    const char *name = options->model.path.text;
    Pose pose;
    if ((options->texture.path.text[0] && !read_texture(document, error)) ||
        (options->hdri_file.path.text[0] && !read_environment(document, pool, error)) ||
        !(join_and_paint(document, &document->asset) || FAIL_MEMORY_IN(error, name)) ||
        !check_choices(document, error) || !choose_pose(document, &pose, error))
        return false;
    if (options->settings.texture && !document->has_uvs)
        warnings_add(&document->warnings, "%s: has no texture coordinates to place %s", name,
                     options->texture.path.text);
    Scene *scene = &document->scene;
    bool hides = names_count(&options->hide) + names_count(&options->only) > 0;
    if (!(scene_create(scene, &document->asset, pool) && hide_parts(document, &options->only, true) &&
          hide_parts(document, &options->hide, false) && (!hides || scene_pose(scene, REST_POSE, pool)) &&
          (pose.animation < 0 || scene_pose(scene, pose, pool))))
        return FAIL_MEMORY_IN(error, name);
    settle_lights(document);
    if (scene->strays > 0)
        warnings_add(&document->warnings,
                     "%s: %zu stray points lie far from the rest, and are left out of the framing", name,
                     scene->strays);
    return true;
}

static bool is_same(const Transform *a, const Transform *b)
{
    return memcmp((const char *)&a->linear, (const char *)&b->linear, sizeof a->linear) == 0 &&
           double3_length(double3_sub(a->shift, b->shift)) == 0;
}

bool document_can_move(const Document *document, size_t member, const Transform *matrix)
{
    const Member *own = &document->members.items[member];
    return is_same(&own->matrix, matrix) ||
           (own->name && coordinate_named(document->options.color_by.text) < 0);
}

bool document_move(Document *document, size_t member, const Transform *matrix)
{
    Member *own = &document->members.items[member];
    if (is_same(&own->matrix, matrix))
        return false;
    own->matrix = *matrix;
    document->asset.graph.nodes.items[own->nodes.first].matrix = member_transform(own, document->asset.unit);
    return true;
}

bool document_settle_moves(Document *document, Pool *pool)
{
    Scene *scene = &document->scene;
    Pose pose = scene->pose;
    if (!asset_place(&document->asset))
        return false;
    scene->placement = document->asset.placement;
    return scene_pose(scene, REST_POSE, pool) && (pose.animation < 0 || scene_pose(scene, pose, pool));
}

bool document_repaint(Document *document, Pool *pool)
{
    Asset asset;
    Scene scene = {0};
    bool ok = join_and_paint(document, &asset) && scene_create(&scene, &asset, pool);
    for (uint32_t node = 0; ok && node < asset.graph.nodes.count; node++)
        scene_hide(&scene, node, document->scene.hidden[node]);
    ok = ok && scene_pose(&scene, REST_POSE, pool) && scene_pose(&scene, document->scene.pose, pool);
    scene_free(ok ? &document->scene : &scene);
    asset_free(ok ? &document->asset : &asset);
    if (ok) {
        document->asset = asset;
        document->scene = scene;
        document->scene.asset = &document->asset;
    }
    return ok;
}
