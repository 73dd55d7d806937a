/* From a document's models and options to its scene. */
#pragma once

#include "document/document.h"

/* Puts a model into the scene to come. It must outlive the document. `name` is that of a node above it, or
 * NULL. False when memory runs out. */
bool document_add(Document *document, const Model *model, const char *name, Transform matrix);

/* Joins and paints the models, reads the pictures that the options name, and poses the scene. The options
 * must be settled. */
bool document_assemble(Document *document, Pool *pool, Error *error);

/* After the options' colours have changed. The pose and the hidden parts stay. If false, memory has run out,
 * and the document is as it was. */
bool document_repaint(Document *document, Pool *pool);

/* Moving a member builds nothing anew, but its matrix needs a node, and its colours must not depend on where
 * it is. The second says whether the matrix was another. The third must follow, and is false when memory runs
 * out. */
bool document_can_move(const Document *document, size_t member, const Transform *matrix);
bool document_move(Document *document, size_t member, const Transform *matrix);
bool document_settle_moves(Document *document, Pool *pool);

/* What the options do to each node, but for their overall opacity. The caller frees it; NULL when memory runs
 * out. */
Paint *document_paints(Document *document, const Graph *graph);

/* A colour that differs from those of the numbers near it. */
Float3 distinct_color(size_t number);
