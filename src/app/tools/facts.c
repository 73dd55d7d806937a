#include "app/tools/facts.h"

#include "scene/parts.h"

static void measure(void *job)
{
    Facts *facts = job;
    Scene scene;
    facts->succeeded = scene_create(&scene, facts->asset, NULL);
    for (uint32_t node = 0; facts->succeeded && node < facts->asset->graph.nodes.count; node++)
        scene_hide(&scene, node, facts->hidden[node]);
    facts->succeeded = facts->succeeded && scene_pose(&scene, facts->pose, NULL) &&
                       scene_measure(&scene, NULL, &facts->measures, NULL);
    scene_free(&scene);
}

static void finish(Facts *facts)
{
    if (facts->is_measuring)
        background_join(&facts->background);
    facts->is_measured = facts->is_measuring && facts->succeeded;
    facts->is_measuring = false;
    free(facts->hidden);
    facts->hidden = NULL;
}

void facts_forget(Facts *facts)
{
    finish(facts);
    facts->version = 0;
}

void facts_update(Facts *facts, Stage *stage, bool is_playing)
{
    if (facts->is_measuring && facts->background.done) {
        finish(facts);
        stage_stale(stage, STALE_OVERLAYS);
    }
    if (!facts->are_shown || facts->is_measuring || is_playing ||
        facts->version == stage->document->scene.version)
        return;
    const Scene *scene = &stage->document->scene;
    size_t nodes = scene->asset->graph.nodes.count;
    finish(facts);
    facts->version = scene->version;
    facts->asset = scene->asset;
    facts->pose = scene->pose;
    facts->hidden = memory_new(nodes, sizeof *facts->hidden);
    facts->background = (Background){measure, facts, stage->host};
    facts->is_measuring = facts->hidden &&
                          memcpy(facts->hidden, scene->hidden, nodes * sizeof *facts->hidden) &&
                          background_start(&facts->background);
}

static void add_fact(Card *card, const char *name, Path value)
{
    card_add(card, name, value.text, "");
}

static void add_count(Card *card, const char *name, size_t count)
{
    Path groups = {""};
    size_t rest = count;
    for (; rest >= 1000; rest /= 1000)
        groups = path_format(",%03zu%s", rest % 1000, groups.text);
    if (count > 0)
        add_fact(card, name, path_format("%zu%s", rest, groups.text));
}

static void add_measures(Card *card, const Facts *facts, const Scene *scene)
{
    const char *unit = scene->asset->unit;
    Double3 size = double3_scale(box_size(scene->bounds), 1 / scene->placement.scale);
    add_fact(card, "Size", path_format("%.4g x %.4g x %.4g %s", size.x, size.y, size.z, unit ? unit : ""));
    if (scene->triangle_count == 0)
        return;
    if (!facts->is_measured || facts->version != scene->version) {
        card_add(card, "Area, volume", "…", "");
        return;
    }
    add_fact(card, "Area", path_format("%.6g %s%s", facts->measures.area, unit ? unit : "", unit ? "²" : ""));
    card_add(card, "Watertight", facts->measures.watertight ? "yes" : "no", "");
    add_count(card, "Open edges", facts->measures.open_edges);
    if (facts->measures.watertight)
        add_fact(card, "Volume",
                 path_format("%.6g %s%s", facts->measures.volume, unit ? unit : "", unit ? "³" : ""));
}

void facts_draw(const Facts *facts, const Stage *stage, double frame_seconds, Desk *desk)
{
    const Document *document = stage->document;
    const Scene *scene = &document->scene;
    Card card = {.inks = {CARD_ACCENT, CARD_INK}};
    add_fact(&card, "Model", path_format("%.40s", path_name(document->options.model.path.text)));
    add_count(&card, "Triangles", scene->triangle_count);
    add_count(&card, "Lines", scene->line_count);
    add_count(&card, "Points", scene->point_count);
    add_count(&card, "Parts", parts_count(scene) > 1 ? parts_count(scene) : 0);
    add_count(&card, "Materials", palette_own_materials(&document->asset.palette));
    add_count(&card, "Textures", document->asset.palette.textures.count);
    add_count(&card, "Animations", document->asset.graph.animations.count);
    add_count(&card, "Warnings", document->warnings.listed.count);
    add_measures(&card, facts, scene);
    add_fact(
        &card, "Frame",
        path_format("%.1f ms at %dx%d", frame_seconds * 1000, stage->screen.width, stage->screen.height));
    if (stage->shot.settings.renderer == RENDERER_TILED)
        add_fact(&card, "Renderer",
                 path_format("tiled, %s, %d threads", SIMD_NAMES[simd_resolve(document->options.simd)],
                             pool_size(stage->composer.pool)));
    else
        card_add(&card, "Renderer", "scanline", "");
    card_draw(&card, desk, TOP_RIGHT, NULL);
}
