/* Everything that the command line or a scene file can say. */
#pragma once

#include "base/files/scope.h"
#include "base/names.h"
#include "camera/framing.h"
#include "render/settings.h"
#include "render/simd.h"

typedef enum Sheet { SHEET_SHADING, SHEET_TERMS, SHEET_LIGHTS, SHEET_VIEWS, SHEET_NONE } Sheet;

typedef enum TerminalGraphics {
    GRAPHICS_AUTO,
    GRAPHICS_KITTY,
    GRAPHICS_SIXEL,
    GRAPHICS_ITERM,
    GRAPHICS_BLOCKS
} TerminalGraphics;

typedef enum Look { LOOK_STUDIO, LOOK_PLAIN, LOOK_AUTOMATIC } Look;

enum { MAX_OPTIONS = 112 };

typedef struct Resolution {
    int width, height;
} Resolution;

/* A file that the command line or a scene names. The table reads and prints it as the path that it starts
 * with. */
typedef struct NamedFile {
    Path path;
    Scope scope;
} NamedFile;

/* An empty path, or a number under its option's least, was not given. A plain copy shares the lists of names.
 */
typedef struct Options {
    NamedFile model, texture, hdri_file;
    Names more_models;       /* from a scene's further lines; they share the first one's scope */
    bool given[MAX_OPTIONS]; /* in the order of the table */
    Look look;
    Path variant;
    double crease_angle;
    bool compute_normals;
    int animation_index;
    double animation_time;
    Names hide, only, part_colors;
    bool together;
    double opacity;
    Path color_by;
    Optional color_range;
    Settings settings; /* its texture and environment are not set here, and `samples` may be zero */
    CameraRequest camera;
    Resolution resolution;

    Path output;
    Sheet sheet;
    Optional probe;
    Path reference;
    double reference_threshold;
    double frame_time; /* in milliseconds */
    bool terminal;
    TerminalGraphics terminal_graphics;
    int turntable, animation_frames, benchmark, threads;
    Simd simd;
    bool confine, info, list_parts, watch, help, version;
} Options;

void options_set_defaults(Options *options);
void options_free(Options *options);

/* How many pictures --output gets of each model. */
static inline int options_frames(const Options *options)
{
    return MAX(MAX(options->turntable, options->animation_frames), 1);
}
