#include "document/info.h"

#include "document/json.h"
#include "scene/measure.h"
#include "scene/parts.h"

static void print_animations(const Graph *graph)
{
    for (size_t i = 0; i < graph->animations.count; i++) {
        fputs(i > 0 ? ", {\"name\": " : "{\"name\": ", stdout);
        json_print_text(names_get(&graph->names, graph->animations.items[i].name));
        printf(", \"seconds\": %.7g}", graph->animations.items[i].seconds);
    }
}

bool info_print(const Document *document, Pool *pool)
{
    const Scene *scene = &document->scene;
    const Asset *asset = &document->asset;
    Measures measures;
    if (!scene_measure(scene, pool, &measures, NULL))
        return false;
    fputs("{\"file\": ", stdout);
    json_print_text(document->options.model.path.text);
    printf(", \"format\": \"%s\", \"vertices\": %zu, \"triangles\": %zu, \"lines\": %zu, \"points\": %zu, "
           "\"bounds\": ",
           format_name(document->format), measures.vertices, scene->triangle_count, scene->line_count,
           scene->point_count);
    json_print_box(&scene->placement, scene->draws.count > 0 ? scene->bounds : EMPTY_BOX);
    printf(isfinite(measures.area) ? ", \"area\": %.8g" : ", \"area\": null", measures.area);
    printf(", \"watertight\": %s, \"volume\": ", measures.watertight ? "true" : "false");
    printf(measures.watertight && isfinite(measures.volume) ? "%.8g" : "null", measures.volume);
    printf(", \"materials\": %zu, \"textures\": %zu, \"warnings\": [", palette_own_materials(&asset->palette),
           asset->palette.textures.count);
    for (size_t i = 0; i < document->warnings.listed.count; i++) {
        char text[MESSAGE_SIZE];
        warnings_describe(&document->warnings, i, text);
        fputs(i > 0 ? ", " : "", stdout);
        json_print_text(text);
    }
    fputs("], \"unit\": ", stdout);
    json_print_text(asset->unit);
    printf(", \"parts\": %zu, \"animations\": [", parts_count(scene));
    print_animations(&asset->graph);
    fputs("], \"cameras\": [", stdout);
    for (size_t i = 0; i < asset->graph.cameras.count; i++) {
        fputs(i > 0 ? ", " : "", stdout);
        json_print_text(names_get(&asset->graph.names, asset->graph.cameras.items[i].name));
    }
    fputs("], \"variants\": [", stdout);
    for (size_t i = 0; i < names_count(&asset->variants); i++) {
        fputs(i > 0 ? ", " : "", stdout);
        json_print_text(names_get(&asset->variants, i));
    }
    printf("], \"open_edges\": %zu}\n", measures.open_edges);
    return true;
}

bool parts_print(const Document *document)
{
    const Scene *scene = &document->scene;
    const Graph *graph = &document->asset.graph;
    PartFacts *facts = parts_survey(scene);
    if (!facts)
        return false;
    for (uint32_t node = 0; node < graph->nodes.count; node++) {
        if (!graph->nodes.items[node].is_part || scene->hidden[node])
            continue;
        fputs("{\"name\": ", stdout);
        json_print_text(graph_node_name(graph, node));
        printf(", \"triangles\": %zu, \"bounds\": ", facts[node].triangles);
        json_print_box(&scene->placement, facts[node].bounds);
        puts("}");
    }
    free(facts);
    return true;
}
