#include "asset/graph.h"

#include <stdio.h>

Node *graph_add_node(Graph *graph, const char *name, uint32_t parent)
{
    assert(parent == NO_INDEX || parent < graph->nodes.count);
    Node node = {.name = names_add(&graph->names, name),
                 .parent = parent,
                 .matrix = IDENTITY,
                 .trs = TRS_IDENTITY,
                 .first_deformed = NO_INDEX};
    return node.name != NO_INDEX && ARRAY_PUSH(graph->nodes, node)
               ? &graph->nodes.items[graph->nodes.count - 1]
               : NULL;
}

/* All that decides the shape of a node's meshes, as a text. It is left empty if they keep their shape. */
static bool describe_deformation(const Graph *graph, uint32_t number, bool has_weight_track, Bytes *text)
{
    const Node *node = &graph->nodes.items[number];
    char word[64];
    bool deforms = node->joints.count > 0 || has_weight_track;
    text->count = 0;
    for (uint32_t i = 0; i < node->weights.count; i++) {
        float weight = graph->weights.items[node->weights.first + i];
        deforms |= weight != 0;
        size_t length = weight != 0 ? (size_t)snprintf(word, sizeof word, "%u=%a ", i, weight) : 0;
        if (!ARRAY_APPEND(*text, word, length))
            return false;
    }
    if (!deforms || node->meshes.count == 0)
        return true;
    int length = snprintf(word, sizeof word, "%u %u+%u %u", node->meshes.first, node->joints.first,
                          node->joints.count, has_weight_track ? number : NO_INDEX);
    return ARRAY_APPEND(*text, word, (size_t)length + 1);
}

bool graph_share_deformations(Graph *graph)
{
    bool *has_weight_track = memory_new(graph->nodes.count, sizeof *has_weight_track);
    bool ok = has_weight_track;
    for (size_t i = 0; ok && i < graph->tracks.count; i++)
        has_weight_track[graph->tracks.items[i].node] |= graph->tracks.items[i].path == TRACK_WEIGHTS;
    Names deformations = {0};
    Indices places = {0};
    Bytes text = {0};
    for (uint32_t i = 0, next = 0; ok && i < graph->nodes.count; i++) {
        Node *node = &graph->nodes.items[i];
        node->first_deformed = NO_INDEX;
        ok = describe_deformation(graph, i, has_weight_track[i], &text);
        if (!ok || text.count == 0)
            continue;
        uint32_t known = names_add(&deformations, text.items);
        ok = known != NO_INDEX && indices_pad(&places, known + 1, next);
        node->first_deformed = ok ? places.items[known] : NO_INDEX;
        next += node->first_deformed == next ? node->meshes.count : 0;
    }
    names_free(&deformations);
    free(places.items);
    free(text.items);
    free(has_weight_track);
    return ok;
}

void graph_free(Graph *graph)
{
    names_free(&graph->names);
    free(graph->nodes.items);
    free(graph->copies.items);
    free(graph->joints.items);
    free(graph->weights.items);
    free(graph->animations.items);
    free(graph->tracks.items);
    free(graph->keys.items);
    free(graph->lights.items);
    free(graph->cameras.items);
    *graph = (Graph){0};
}
