#include "options/table.h"

#include "mesh/normals/normals.h"

#define AT(member) .offset = offsetof(Options, member), .size = sizeof((Options *)NULL)->member
#define ANYWHERE .least = -1e38, .most = 1e38
#define TERMS "ambient,diffuse,specular"

const char *const GROUP_TITLES[GROUPS] = {"Model", "Light", "Picture", "Camera", "Running"};

const Option OPTIONS[] = {
    {"model", GROUP_MODEL, VALUE_PATH, AT(model), "FILE", "The model, in place of a scene's"},
    {"together", GROUP_MODEL, VALUE_SWITCH, AT(together), "",
     "All the models given, or all of a folder, are one scene"},
    {"color", GROUP_MODEL, VALUE_OPTIONAL_COLOR, AT(settings.color), "R,G,B",
     "The surface colour, in place of the file's", .overrides = "texture"},
    {"texture", GROUP_MODEL, VALUE_PATH, AT(texture), "FILE", "The texture, in place of the file's colours",
     .overrides = "color"},
    {"opacity", GROUP_MODEL, VALUE_NUMBER, AT(opacity), "F", "Multiplies every surface's alpha", 0, 1},
    {"part-color", GROUP_MODEL, VALUE_PART_COLOR, AT(part_colors), "GLOB:R,G,B[,A]",
     "The colour and alpha of the parts that match; GLOB:A sets alpha alone; repeats"},
    {"color-by", GROUP_MODEL, VALUE_NAME, AT(color_by), "NAME",
     "Colour by x, y, z or one of the fields that --info lists, with a legend", .overrides = "color-range"},
    {"color-range", GROUP_MODEL, VALUE_NUMBERS, AT(color_range), "LOW,HIGH",
     "The ends of that scale; if left out, the 1st and 99th percentile", ANYWHERE},
    {"filter", GROUP_MODEL, VALUE_CHOICE, AT(settings.filter), "auto|vertex|none|nearest|bilinear|trilinear",
     "How textures are read: auto as the file says, else trilinear; vertex at the corners only"},
    {"material", GROUP_MODEL, VALUE_NUMBERS, AT(settings.material), "KA,KD,KS,N",
     "Ambient, diffuse and specular coefficient, and exponent", 0, 1e9},
    {"crease-angle", GROUP_MODEL, VALUE_NUMBER, AT(crease_angle), "DEG",
     "Computed normals keep sharper edges; chosen by the model if left out", 0, 180},
    {"compute-normals", GROUP_MODEL, VALUE_SWITCH, AT(compute_normals), "", "Ignore the file's normals"},
    {"up", GROUP_MODEL, VALUE_CHOICE, AT(settings.up), AXES,
     "The axis to orbit about; if left out, +Z for STL, 3MF, CAD and maps, an FBX's own, else +Y"},
    {"variant", GROUP_MODEL, VALUE_NAME, AT(variant), "NAME",
     "One of a glTF's material variants; --info lists them"},
    {"animation-index", GROUP_MODEL, VALUE_COUNT, AT(animation_index), "N",
     "Which animation, from 0; with neither this nor a time, the rest pose", 0, 1e9},
    {"animation-time", GROUP_MODEL, VALUE_NUMBER, AT(animation_time), "SECONDS",
     "The moment in the animation", 0, 1e18},
    {"hide", GROUP_MODEL, VALUE_PATTERN, AT(hide), "GLOB",
     "Hide the parts of this name, or under a node of it; #N is part N, from 0; repeats"},
    {"only", GROUP_MODEL, VALUE_PATTERN, AT(only), "GLOB", "Likewise, hide all but these"},

    {"look", GROUP_LIGHT, VALUE_CHOICE, AT(look), "studio|plain",
     "A set of defaults; if left out studio, unless a scene or an option sets the light"},
    {"shading", GROUP_LIGHT, VALUE_CHOICE, AT(settings.shading), "flat|gouraud|phong|pbr",
     "Light each triangle, corner or pixel, or by physics; if left out phong, or in the studio look pbr for "
     "glTF"},
    {"light", GROUP_LIGHT, VALUE_LIGHT, AT(settings.lights), "X,Y,Z:R,G,B",
     "A point light; up to 8 replace the three that follow the camera", ANYWHERE},
    {"lights-off", GROUP_LIGHT, VALUE_SET, AT(settings.lights_off), "1,2,3,4,5,6,7,8",
     "Which lights are switched off"},
    {"rig", GROUP_LIGHT, VALUE_CHOICE, AT(settings.rig), "bright|balanced",
     "The three lights that follow the camera; the studio look takes balanced"},
    {"file-lights", GROUP_LIGHT, VALUE_SWITCH, AT(settings.file_lights), "",
     "A glTF's own lights, in place of the rig; on in the studio look"},
    {"ambient", GROUP_LIGHT, VALUE_OPTIONAL_COLOR, AT(settings.ambient), "R,G,B",
     "The ambient light; if left out 0.22, or for pbr a studio"},
    {"terms", GROUP_LIGHT, VALUE_SET, AT(settings.terms), TERMS, "Which terms of the light model are on"},
    {"tint", GROUP_LIGHT, VALUE_SET, AT(settings.tint), TERMS, "Which terms the surface colour multiplies"},
    {"unlit", GROUP_LIGHT, VALUE_SWITCH, AT(settings.unlit), "", "The surface colour alone"},
    {"light-at", GROUP_LIGHT, VALUE_CHOICE, AT(settings.light_at), "surface|centroid",
     "Where the directions to eye and lights are taken"},

    {"ambient-occlusion", GROUP_LIGHT, VALUE_SWITCH, AT(settings.ambient_occlusion), "",
     "Darken corners and hollows; on in the studio look"},
    {"bounce", GROUP_LIGHT, VALUE_SWITCH, AT(settings.bounce), "",
     "Seen from inside the model, its walls light each other; on in the studio look"},
    {"shadows", GROUP_LIGHT, VALUE_SWITCH, AT(settings.shadows), "",
     "Each light casts shadows, and so does the brightest part of an --hdri-file"},
    {"hdri-file", GROUP_LIGHT, VALUE_PATH, AT(hdri_file), "FILE",
     "Light from all round, as an equirectangular .hdr, PNG or JPEG; implies pbr", .overrides = "shading"},
    {"hdri-skybox", GROUP_LIGHT, VALUE_SWITCH, AT(settings.skybox), "",
     "Show the environment behind the model"},
    {"tone-mapping", GROUP_LIGHT, VALUE_CHOICE, AT(settings.tone_mapping), "neutral|aces|none",
     "How pbr brings bright light into range"},

    {"exposure", GROUP_LIGHT, VALUE_NUMBER, AT(settings.exposure), "F",
     "Multiplies the light of pbr, before the tone curve", 0, 1e9},

    {"resolution", GROUP_PICTURE, VALUE_RESOLUTION, AT(resolution), "W,H",
     "The size of the picture or window; also WxH", 1, MAX_IMAGE_SIDE},
    {"samples", GROUP_PICTURE, VALUE_LISTED_COUNT, AT(settings.samples), "1|4|16",
     "Anti-aliasing; if left out 4, or 1 in --benchmark", 1},
    {"background-color", GROUP_PICTURE, VALUE_COLOR, AT(settings.background), "R,G,B", "The background",
     .overrides = "no-background"},
    {"background-top", GROUP_PICTURE, VALUE_OPTIONAL_COLOR, AT(settings.background_top), "R,G,B",
     "The background runs from this colour at the top to the other at the bottom",
     .overrides = "no-background"},
    {"ground-shadow", GROUP_PICTURE, VALUE_SWITCH, AT(settings.ground_shadow), "",
     "A soft shadow where the model stands; on in the studio look"},
    {"no-background", GROUP_PICTURE, VALUE_SWITCH, AT(settings.no_background), "",
     "A transparent background"},
    {"edges", GROUP_PICTURE, VALUE_SWITCH, AT(settings.edges), "", "Show the triangles' edges"},
    {"feature-edges", GROUP_PICTURE, VALUE_SWITCH, AT(settings.feature_edges), "",
     "Lines along creases, outlines and a CAD model's own edges; on for STEP and IGES in the studio look"},
    {"open-edges", GROUP_PICTURE, VALUE_SWITCH, AT(settings.open_edges), "",
     "Mark in red the edges that keep a mesh from being watertight"},
    {"point-size", GROUP_PICTURE, VALUE_NUMBER, AT(settings.point_size), "PIXELS",
     "The side of a point; 0, as in the studio look, is what closes the gaps", 0, 64},
    {"grid", GROUP_PICTURE, VALUE_SWITCH, AT(settings.grid), "", "Show a ground grid in model units"},
    {"axis", GROUP_PICTURE, VALUE_SWITCH, AT(settings.axis), "", "Show an axis triad"},
    {"section", GROUP_PICTURE, VALUE_SECTION, AT(settings.section), "AXIS[:VALUE]",
     "+Z:5 cuts away z > 5, and -Z:5 z < 5; with no value, at the middle", ANYWHERE},
    {"section-color", GROUP_PICTURE, VALUE_OPTIONAL_COLOR, AT(settings.section_color), "R,G,B",
     "The colour of cut faces; if left out, shades of orange that tell parts apart"},
    {"show", GROUP_PICTURE, VALUE_CHOICE, AT(settings.show), "color|depth|normals|uv|sides|parts|overdraw",
     "In place of the lit colour; depth and normals may go to a .npy"},
    {"interpolation", GROUP_PICTURE, VALUE_CHOICE, AT(settings.interpolation), "perspective|affine",
     "Right in depth, or straight across the screen"},
    {"visibility", GROUP_PICTURE, VALUE_CHOICE, AT(settings.visibility), "zbuffer|painter",
     "Test depth at each pixel, or paint from far to near"},
    {"cull", GROUP_PICTURE, VALUE_CHOICE, AT(settings.cull), "auto|back|none",
     "Which faces are left out; auto, the backs of single-sided materials"},
    {"clip", GROUP_PICTURE, VALUE_CHOICE, AT(settings.clip), "cut|drop",
     "What happens to a triangle that leaves the picture"},
    {"renderer", GROUP_PICTURE, VALUE_CHOICE, AT(settings.renderer), "tiled|scanline",
     "The fast one or the textbook's; they draw the same"},
    {"legacy", GROUP_PICTURE, VALUE_SWITCH, AT(settings.legacy), "",
     "Draw glass and glTF as releases 1.0 and 1.1 did; on for their pictures"},

    {"camera-position", GROUP_CAMERA, VALUE_NUMBERS, AT(camera.position), "X,Y,Z", "The eye", ANYWHERE,
     "camera-pixels"},
    {"camera-focal-point", GROUP_CAMERA, VALUE_NUMBERS, AT(camera.focal_point), "X,Y,Z", "The target",
     ANYWHERE},
    {"camera-view-up", GROUP_CAMERA, VALUE_NUMBERS, AT(camera.view_up), "X,Y,Z",
     "The direction that is up in the picture", ANYWHERE},
    {"camera-view-angle", GROUP_CAMERA, VALUE_NUMBER, AT(camera.view_angle), "DEG",
     "The vertical field of view", 1e-6, 179.9, "camera-plane"},
    {"camera-azimuth-angle", GROUP_CAMERA, VALUE_NUMBER, AT(camera.azimuth), "DEG",
     "Then move the eye to the right, about the target", -1e6, 1e6},
    {"camera-elevation-angle", GROUP_CAMERA, VALUE_NUMBER, AT(camera.elevation), "DEG",
     "Then move the eye up, about the target", -1e6, 1e6},
    {"camera-zoom-factor", GROUP_CAMERA, VALUE_NUMBER, AT(camera.zoom), "F", "Then magnify the picture", 1e-6,
     1e9},
    {"camera-orthographic", GROUP_CAMERA, VALUE_SWITCH, AT(camera.orthographic), "", "Parallel projection"},
    {"camera-index", GROUP_CAMERA, VALUE_COUNT, AT(camera.index), "N",
     "One of the file's own cameras, from 0; --info lists them", 0, 1e9},
    {"camera-intrinsics", GROUP_CAMERA, VALUE_NUMBERS, AT(camera.intrinsics), "FX,FY,CX,CY",
     "A calibrated camera as OpenCV has it, in pixels; the top left one's centre is 0,0", -1e9, 1e9},
    {"camera-plane", GROUP_CAMERA, VALUE_NUMBERS, AT(camera.plane), "FOCAL,W,H",
     "A pinhole camera: a W by H plane at distance FOCAL fills the picture", 1e-9, 1e9},
    {"camera-pixels", GROUP_CAMERA, VALUE_SWITCH, AT(camera.pixels), "",
     "x is the column and y the row, from the top; larger z is farther"},

    {"output", GROUP_RUN, VALUE_PATH, AT(output), "FILE",
     "Write a PNG, JPEG or GIF and open no window; may hold {model} and {frame}; - is standard output"},
    {"sheet", GROUP_RUN, VALUE_CHOICE, AT(sheet), "shading|terms|lights|views",
     "Make the picture a labelled comparison"},
    {"turntable", GROUP_RUN, VALUE_COUNT, AT(turntable), "N", "Write N pictures of one full turn", 1, 100000},
    {"animation-frames", GROUP_RUN, VALUE_COUNT, AT(animation_frames), "N",
     "Write N pictures over the animation, from one camera", 1, 100000},
    {"list-parts", GROUP_RUN, VALUE_SWITCH, AT(list_parts), "", "Print a line of JSON about each part"},
    {"info", GROUP_RUN, VALUE_SWITCH, AT(info), "", "Print a line of JSON about each model"},
    {"probe", GROUP_RUN, VALUE_NUMBERS, AT(probe), "X,Y",
     "Print JSON on why that pixel, from the top left, has its colour", 0, MAX_IMAGE_SIDE},
    {"reference", GROUP_RUN, VALUE_PATH, AT(reference), "FILE",
     "Compare with this picture, and print JSON; --output gets both and their difference"},
    {"reference-threshold", GROUP_RUN, VALUE_NUMBER, AT(reference_threshold), "F",
     "The mean difference, of 255, above which the exit status is 3", 0, 255},
    {"benchmark", GROUP_RUN, VALUE_COUNT, AT(benchmark), "N", "Time N frames of one turn, and print JSON", 1,
     1000000},
    {"frame-time", GROUP_RUN, VALUE_NUMBER, AT(frame_time), "MS",
     "In motion, give up what it takes to draw a frame in this time; 0 gives up nothing; if left out, 33 on "
     "a screen",
     0, 1e6},
    {"confine", GROUP_RUN, VALUE_SWITCH, AT(confine), "",
     "For strangers' files: open nothing outside an input's folder, and limit the work"},
    {"watch", GROUP_RUN, VALUE_SWITCH, AT(watch), "", "Reload the model in the window when its files change"},
    {"terminal", GROUP_RUN, VALUE_SWITCH, AT(terminal), "",
     "Run in the terminal; with --output -, print one picture"},
    {"terminal-graphics", GROUP_RUN, VALUE_CHOICE, AT(terminal_graphics), "auto|kitty|sixel|iterm|blocks",
     "How pictures get there; auto asks the terminal"},
    {"threads", GROUP_RUN, VALUE_COUNT, AT(threads), "N",
     "Worker threads; if left out, one for each usable core", 1, MAX_WORKERS},
    {"simd", GROUP_RUN, VALUE_CHOICE, AT(simd), "auto|portable|avx2|avx512",
     "The instruction set; it changes no pixel"},
    {"help", GROUP_RUN, VALUE_SWITCH, AT(help), "", "Print this list"},
    {"version", GROUP_RUN, VALUE_SWITCH, AT(version), "", "Print the version"},
};

const size_t OPTION_COUNT = COUNT_OF(OPTIONS);
_Static_assert(COUNT_OF(OPTIONS) <= MAX_OPTIONS, "each option needs a place in `given`");

void options_set_defaults(Options *options)
{
    *options = (Options){
        .look = LOOK_AUTOMATIC,
        .crease_angle = CREASE_AUTOMATIC,
        .opacity = 1,
        .animation_index = -1,
        .animation_time = -1,
        .settings = settings_default(),
        .camera = camera_request_default(),
        .resolution = {1280, 800},
        .sheet = SHEET_NONE,
        .reference_threshold = 1,
        .frame_time = -1,
    };
    options->settings.samples = 0;
    options->settings.shading = SHADING_AUTOMATIC;
}

void options_free(Options *options)
{
    names_free(&options->hide);
    names_free(&options->only);
    names_free(&options->part_colors);
    names_free(&options->more_models);
}

const Option *option_find(const char *name, size_t length)
{
    for (const Option *option = OPTIONS; option < OPTIONS + OPTION_COUNT; option++)
        if (strlen(option->name) == length && memcmp(option->name, name, length) == 0)
            return option;
    return NULL;
}

bool options_give(const Options *options, const char *name)
{
    return options->given[option_find(name, strlen(name)) - OPTIONS];
}

enum { LONGEST_NAME = 40 };

/* Levenshtein's: the fewest letters to add, drop or change. */
static size_t edit_distance(const char *typed, size_t length, const char *name)
{
    size_t row[LONGEST_NAME + 1];
    for (size_t i = 0; i <= length; i++)
        row[i] = i;
    for (; *name; name++) {
        size_t diagonal = row[0]++;
        for (size_t i = 1; i <= length; i++) {
            size_t changed = diagonal + (typed[i - 1] != *name);
            diagonal = row[i];
            row[i] = MIN(changed, MIN(row[i], row[i - 1]) + 1);
        }
    }
    return row[length];
}

bool option_fail_unknown(const char *name, size_t length, const char *dashes, Error *error)
{
    length = MIN(length, LONGEST_NAME);
    const Option *closest = NULL;
    size_t least = length / 3 + 2;
    for (const Option *option = OPTIONS; option < OPTIONS + OPTION_COUNT; option++) {
        size_t distance = edit_distance(name, length, option->name);
        if (length >= 3 && memmem(option->name, strlen(option->name), name, length))
            distance = MIN(distance, 2);
        if (distance < least) {
            least = distance;
            closest = option;
        }
    }
    if (closest)
        return FAIL(error, "unknown option '%s%.*s'; did you mean '%s%s'?", dashes, (int)length, name, dashes,
                    closest->name);
    return FAIL(error, "unknown option '%s%.*s'; --help lists them all", dashes, (int)length, name);
}
