#include "scene/parts.h"

#include "scene/outline.h"

#include <fnmatch.h>

bool parts_match(const Graph *graph, const char *pattern, bool *matched)
{
    bool *own = memory_new(graph->nodes.count, sizeof *own);
    bool any = false;
    for (uint32_t i = 0; own && i < graph->nodes.count; i++) {
        const Node *node = &graph->nodes.items[i];
        const char *name = graph_node_name(graph, i);
        own[i] = (node->parent != NO_INDEX && own[node->parent]) || strcmp(pattern, name) == 0 ||
                 fnmatch(pattern, name, 0) == 0;
        matched[i] |= own[i];
        any |= own[i] && node->is_part;
    }
    free(own);
    char *end;
    unsigned long place = strtoul(pattern + (*pattern == '#'), &end, 10);
    for (uint32_t i = 0; !any && *pattern == '#' && pattern[1] && !*end && i < graph->nodes.count; i++)
        if (graph->nodes.items[i].is_part && place-- == 0)
            any = matched[i] = true;
    return any;
}

bool parts_name_hidden(const Scene *scene, Names *patterns)
{
    const Graph *graph = &scene->asset->graph;
    /* A name will do if no part that shows has it, or is under a node that has it. */
    bool *shows = memory_new(names_count(&graph->names) + graph->nodes.count, sizeof *shows);
    bool *holds_shown = shows + names_count(&graph->names);
    for (size_t i = graph->nodes.count; shows && i-- > 0;) {
        const Node *node = &graph->nodes.items[i];
        holds_shown[i] |= node->is_part && !scene->hidden[i];
        shows[node->name] |= holds_shown[i];
        if (node->parent != NO_INDEX)
            holds_shown[node->parent] |= holds_shown[i];
    }
    bool ok = shows;
    for (uint32_t i = 0, place = 0; ok && i < graph->nodes.count; place += graph->nodes.items[i++].is_part) {
        const char *name = graph_node_name(graph, i);
        char number[16];
        snprintf(number, sizeof number, "#%u", place);
        bool is_clear =
            *name && !strpbrk(name, "*?[\\#") && strlen(name) < 256 && !shows[graph->nodes.items[i].name];
        ok = !graph->nodes.items[i].is_part || !scene->hidden[i] ||
             names_add(patterns, is_clear ? name : number) != NO_INDEX;
    }
    free(shows);
    return ok;
}

static void add_position(PartFacts *facts, const Draw *draw, Double3 position)
{
    facts->bounds = box_with(facts->bounds, float3_of(transform_point(&draw->transform, position)));
}

static void survey_each_primitive(const Draw *draw, PartFacts *facts)
{
    const Geometry *geometry = draw->geometry;
    for (size_t triangle = 0; triangle < geometry->triangle_count; triangle++) {
        PartFacts *own =
            &facts[geometry_part(geometry, PRIMITIVE_TRIANGLE, geometry->file_order[triangle], draw->node)];
        own->triangles++;
        for (int corner = 0; corner < 3; corner++)
            add_position(own, draw, geometry_corner(geometry, triangle, corner));
    }
    for (uint32_t end = 0; end < geometry->line_ends.count; end++)
        add_position(&facts[geometry_part(geometry, PRIMITIVE_LINE, end / 2, draw->node)], draw,
                     double3_of(geometry->line_ends.items[end].position));
    for (uint32_t point = 0; point < geometry->points.count; point++)
        add_position(&facts[geometry_part(geometry, PRIMITIVE_POINT, point, draw->node)], draw,
                     double3_of(geometry->points.items[point].position));
}

PartFacts *parts_survey(const Scene *scene)
{
    size_t count = scene->asset->graph.nodes.count;
    PartFacts *facts = memory_new(count, sizeof *facts);
    for (size_t i = 0; facts && i < count; i++)
        facts[i].bounds = EMPTY_BOX;
    for (size_t i = 0; facts && i < scene->draws.count; i++) {
        const Draw *draw = &scene->draws.items[i];
        if (draw->geometry->parts.count > 0) {
            survey_each_primitive(draw, facts);
        } else {
            facts[draw->node].triangles += draw->geometry->triangle_count;
            facts[draw->node].bounds = box_join(facts[draw->node].bounds, draws_bounds(draw, 1));
        }
    }
    return facts;
}

size_t parts_count(const Scene *scene)
{
    size_t count = 0;
    for (size_t i = 0; i < scene->asset->graph.nodes.count; i++)
        count += scene->asset->graph.nodes.items[i].is_part && !scene->hidden[i];
    return count;
}
