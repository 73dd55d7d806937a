/* Everything that the command line or a scene file can say. */
#pragma once

#include "base/path.h"
#include "render/simd.h"
#include "scene/framing.h"

typedef enum Sheet { SHEET_SHADING, SHEET_TERMS, SHEET_LIGHTS, SHEET_VIEWS, SHEET_NONE } Sheet;

typedef struct Resolution {
    int width, height;
} Resolution;

/* An empty path, or a count of zero, was not given. */
typedef struct Options {
    Path model, texture;
    double crease_angle;
    bool compute_normals;
    Settings settings; /* its `texture` is not set here, and `samples` may be zero */
    CameraRequest camera;
    Resolution resolution;

    Path output;
    Sheet sheet;
    int turntable, benchmark, threads;
    Simd simd;
    bool info, watch, help, version;
} Options;

void options_set_defaults(Options *options);
