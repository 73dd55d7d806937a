/* One input, opened: its options, its model, and the files that it came from. */
#pragma once

#include "base/output.h"
#include "formats/model.h"
#include "options/command.h"
#include "render/renderer.h"

typedef struct Document {
    Path input;
    Options options; /* with the up axis and the texture settled */
    Format format;
    Mesh mesh;   /* after document_read() */
    Scene scene; /* in its place, after document_build() */
    Texture texture;
    Warnings warnings;
    Names files; /* the model, and all that it and the options name */
} Document;

/* NULL when memory runs out. */
Document *document_create(const char *input);
void document_destroy(Document *document);

bool document_read(Document *document, const Command *command, Pool *pool, Progress progress, Error *error);
bool document_build(Document *document, Pool *pool, Error *error);

/* The view that the options ask for, in a picture of this size. It points into the document. */
Shot document_shot(const Document *document, int width, int height);

/* The input's name without folder and ending, fit to be part of a file's name. */
Path input_stem(const char *input);

/* Writes a picture of `shot`, with the scene that shows it again. */
bool document_save(const Document *document, const Shot *shot, const Image *image, const char *path,
                   Existing existing, Error *error);
