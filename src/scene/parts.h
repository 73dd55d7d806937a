/* A scene's parts: hiding them by name, and listing them. */
#pragma once

#include "scene/scene.h"

/* Sets, in `matched`, the nodes whose name fits the shell pattern or is that text, and all below them. "#3"
 * is the fourth part alone. Says whether a part is among them. */
bool parts_match(const Graph *graph, const char *pattern, bool *matched);

typedef struct PartFacts {
    size_t triangles;
    Box bounds; /* empty if nothing of it is drawn */
} PartFacts;

/* One for each node. The caller frees it; NULL when memory runs out. */
PartFacts *parts_survey(const Scene *scene);

/* How many are not hidden. */
size_t parts_count(const Scene *scene);
/* Adds patterns that match just the hidden ones. False when memory runs out. */
bool parts_name_hidden(const Scene *scene, Names *patterns);
