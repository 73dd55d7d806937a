/* trifill: pictures, depth and masks of 3D models, drawn on the CPU.
 *
 * A context holds options, a list of models to draw, worker threads and memory. One thread at a time may use
 * it. A model never changes, so any number of contexts may draw it at once. Both work in a forked child, if
 * no other thread was using them at the fork. The library prints nothing, never exits and installs no signal
 * handler. */
#ifndef TRIFILL_H
#define TRIFILL_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct TrifillContext TrifillContext;
typedef struct TrifillModel TrifillModel;

/* Later releases may add more kinds of failure. */
typedef enum TrifillStatus {
    TRIFILL_OK = 0,
    TRIFILL_BAD_FILE = 1,
    TRIFILL_WRONG_ARGUMENT = 2,
    TRIFILL_OUT_OF_MEMORY = 3
} TrifillStatus;

/* Such as "1.2.0". */
const char *trifill_version(void);

/* NULL when memory runs out. */
TrifillContext *trifill_context_new(void);
void trifill_context_free(TrifillContext *context);

/* Why the last call failed; and its warnings, from 0, until NULL. These texts last until the context's next
 * call that returns a status. */
const char *trifill_error(const TrifillContext *context);
const char *trifill_warning(const TrifillContext *context, size_t index);

/* By the names and values of trifill-view, as in ("shading", "flat"): any that a scene file can hold but
 * "model", and "threads", "simd" and "confine". An option that repeats is added. "crease-angle",
 * "compute-normals", "variant" and a field for "color-by" act on the models that are made afterward. */
TrifillStatus trifill_set_option(TrifillContext *context, const char *name, const char *value);

/* Also forgets the camera. */
void trifill_reset_options(TrifillContext *context);

/* As OpenCV has it: a point x is seen at K (R x + t), with y down and z forward, and the centre of the top
 * left pixel is (0, 0). Matrices are row after row. It takes the place of the camera options. */
TrifillStatus trifill_set_camera(TrifillContext *context, const double K[9], const double R[9],
                                 const double t[3]);

/* These structs may grow. Zero one, set `size` to its sizeof, and then set what you need. */
typedef struct TrifillArrays {
    size_t size;
    size_t vertex_count, face_count; /* with no faces, the vertices are points */
    const double *vertices;          /* x, y, z */
    const uint32_t *faces;           /* three vertices each, counter-clockwise from the front */
    const float *colors;             /* red, green, blue and alpha from 0 to 1, for each vertex */
    const float *normals;            /* x, y, z */
    const float *uvs;                /* u, v; v = 0 is the texture's bottom row */
    const uint8_t *texture;          /* red, green, blue, alpha; the top row first */
    int32_t texture_width, texture_height;
} TrifillArrays;

TrifillStatus trifill_model_load(TrifillContext *context, const char *path, TrifillModel **model);

/* The arrays are copied. */
TrifillStatus trifill_model_from_arrays(TrifillContext *context, const TrifillArrays *arrays,
                                        TrifillModel **model);

/* A context that still needs the model keeps it alive. */
void trifill_model_free(TrifillModel *model);

/* The JSON of --info and of --list-parts. It lasts until the next call of either. */
TrifillStatus trifill_model_info(TrifillContext *context, TrifillModel *model, const char **json);
TrifillStatus trifill_model_parts(TrifillContext *context, TrifillModel *model, const char **json);

/* Adds a model to those that are drawn. `matrix` is NULL, or 4 by 4 for column vectors, row after row. */
TrifillStatus trifill_scene_add(TrifillContext *context, TrifillModel *model, const double matrix[16]);

/* Gives one of them, counted from 0, another matrix. That rebuilds nothing. */
TrifillStatus trifill_scene_move(TrifillContext *context, size_t index, const double matrix[16]);

void trifill_scene_clear(TrifillContext *context);

/* Where a frame goes. Each array has the top row first, and only those that are not NULL are drawn. All but
 * the colour are taken at the pixels' centres; where there is nothing, they hold NaN or -1. */
typedef struct TrifillPixels {
    size_t size;
    int32_t width, height; /* in place of "resolution" */
    size_t color_stride;   /* bytes from row to row; 0 if there is no gap */
    uint8_t *color;        /* red, green, blue and straight alpha */
    float *depth;          /* along the view */
    float *normals;        /* three a pixel, in the scene's axes */
    float *barycentric;    /* three a pixel, perspective-correct */
    int32_t *model;        /* its place in the scene */
    int32_t *part;         /* its place among that model's parts that are shown */
    int32_t *triangle;     /* its place in that model's file or faces */
} TrifillPixels;

TrifillStatus trifill_draw(TrifillContext *context, const TrifillPixels *pixels);

#ifdef __cplusplus
}
#endif
#endif
