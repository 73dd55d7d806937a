#include "scene/graph.h"

#include <assert.h>

Node *graph_add_node(Graph *graph, const char *name, uint32_t parent)
{
    assert(parent == NO_INDEX || parent < graph->nodes.count);
    Node node = {
        .name = names_add(&graph->names, name), .parent = parent, .matrix = IDENTITY, .trs = TRS_IDENTITY};
    return node.name != NO_INDEX && ARRAY_PUSH(graph->nodes, node)
               ? &graph->nodes.items[graph->nodes.count - 1]
               : NULL;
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
    *graph = (Graph){0};
}
