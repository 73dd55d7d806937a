/* What stands behind the library's handles. */
#pragma once

#include "api/trifill.h"
#include "compose/composer.h"
#include "document/document.h"

#include <locale.h>
#include <sys/types.h>

struct TrifillModel {
    atomic_size_t owners;
    Model model;
};

typedef struct Placed {
    TrifillModel *model; /* owned */
    bool has_matrix;
    Transform matrix;
} Placed;
typedef ARRAY(Placed) PlacedList;

/* The scene as it was last drawn. It is kept for as long as only cameras and matrices change. */
typedef struct Assembled {
    Document *document;
    PlacedList models;
    Bytes key, next_key; /* the options that it depends on */
} Assembled;

struct TrifillContext {
    Command command;
    bool has_camera;
    double intrinsics[4];
    Double3 eye, forward, up;
    PlacedList models;
    Assembled assembled;

    Composer composer; /* opened when it is needed, */
    pid_t process;     /* in this process, */
    int threads;       /* and with these options */
    Simd simd;
    Image image;

    /* Python asks for a frame's depth after its colour, and then need not draw it again. */
    uint64_t colored_version; /* of the scene */
    View colored_view;

    locale_t locale, callers_locale;
    Error error;
    Names warnings;
    char *json;
};

/* Each call that returns a status runs between these two, in the "C" locale. `if_failed` is the status unless
 * memory ran out. */
void call_begin(TrifillContext *context);
TrifillStatus call_end(TrifillContext *context, bool ok, TrifillStatus if_failed);

/* Makes sure that the composer's workers are alive, and as many as the options say. */
bool context_start_workers(TrifillContext *context);

void context_warn(TrifillContext *context, const Warnings *warnings);

/* Copies a caller's struct, which starts with its size and may be longer than ours by members that are zero.
 */
bool take_struct(void *ours, size_t size, const void *theirs, const char *name, Error *error);

bool check_numbers(const double *values, size_t count, const char *name, Error *error);

TrifillModel *model_share(TrifillModel *model);
void placed_clear(PlacedList *list);
void assembled_free(Assembled *assembled);

/* The scene of these models, with the context's options. `*document` is to be destroyed even if false. */
bool context_assemble(TrifillContext *context, const Placed *models, size_t count, Document **document);
