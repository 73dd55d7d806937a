#include "document/info.h"

#include "document/json.h"
#include "scene/measure.h"
#include "scene/parts.h"

static void print_animations(FILE *out, const Graph *graph)
{
    for (size_t i = 0; i < graph->animations.count; i++) {
        fputs(i > 0 ? ", {\"name\": " : "{\"name\": ", out);
        json_print_text(out, names_get(&graph->names, graph->animations.items[i].name));
        fprintf(out, ", \"seconds\": %.7g}", graph->animations.items[i].seconds);
    }
}

bool info_print(FILE *out, const Document *document, Pool *pool)
{
    const Scene *scene = &document->scene;
    const Asset *asset = &document->asset;
    Measures measures;
    if (!scene_measure(scene, pool, &measures, NULL))
        return false;
    fputs("{\"file\": ", out);
    json_print_text(out, document->options.model.path.text);
    fprintf(out,
            ", \"format\": \"%s\", \"vertices\": %zu, \"triangles\": %zu, \"lines\": %zu, \"points\": %zu, "
            "\"bounds\": ",
            format_name(document->format), measures.vertices, scene->triangle_count, scene->line_count,
            scene->point_count);
    json_print_box(out, &scene->placement, scene->draws.count > 0 ? scene->bounds : EMPTY_BOX);
    fprintf(out, isfinite(measures.area) ? ", \"area\": %.8g" : ", \"area\": null", measures.area);
    fprintf(out, ", \"watertight\": %s, \"volume\": ", measures.watertight ? "true" : "false");
    fprintf(out, measures.watertight && isfinite(measures.volume) ? "%.8g" : "null", measures.volume);
    fprintf(out, ", \"materials\": %zu, \"textures\": %zu, \"warnings\": [",
            palette_own_materials(&asset->palette),
            asset->palette.textures.count - (asset->legend.name[0] != '\0'));
    for (size_t i = 0; i < document->warnings.listed.count; i++) {
        char text[MESSAGE_SIZE];
        warnings_describe(&document->warnings, i, text);
        fputs(i > 0 ? ", " : "", out);
        json_print_text(out, text);
    }
    fputs("], \"unit\": ", out);
    json_print_text(out, asset->unit);
    fprintf(out, ", \"parts\": %zu, \"animations\": [", parts_count(scene));
    print_animations(out, &asset->graph);
    fputs("], \"cameras\": [", out);
    for (size_t i = 0; i < asset->graph.cameras.count; i++) {
        fputs(i > 0 ? ", " : "", out);
        json_print_text(out, names_get(&asset->graph.names, asset->graph.cameras.items[i].name));
    }
    fputs("], \"variants\": [", out);
    for (size_t i = 0; i < names_count(&asset->variants); i++) {
        fputs(i > 0 ? ", " : "", out);
        json_print_text(out, names_get(&asset->variants, i));
    }
    fputs("], \"fields\": [", out);
    for (size_t i = 0; i < names_count(&asset->fields); i++) {
        fputs(i > 0 ? ", " : "", out);
        json_print_text(out, names_get(&asset->fields, i));
    }
    fprintf(out, "], \"open_edges\": %zu}\n", measures.open_edges);
    return true;
}

bool parts_print(FILE *out, const Document *document)
{
    const Scene *scene = &document->scene;
    const Graph *graph = &document->asset.graph;
    PartFacts *facts = parts_survey(scene);
    if (!facts)
        return false;
    for (uint32_t node = 0; node < graph->nodes.count; node++) {
        if (!graph->nodes.items[node].is_part || scene->hidden[node])
            continue;
        fputs("{\"name\": ", out);
        json_print_text(out, graph_node_name(graph, node));
        fprintf(out, ", \"triangles\": %zu, \"bounds\": ", facts[node].triangles);
        json_print_box(out, &scene->placement, facts[node].bounds);
        fputs("}\n", out);
    }
    free(facts);
    return true;
}
