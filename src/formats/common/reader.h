/* What every model reader is given, and how it complains. */
#pragma once

#include "asset/asset.h"
#include "base/files/path.h"
#include "base/files/source.h"
#include "base/pool.h"
#include "base/progress.h"
#include "base/warnings.h"
#include "formats/archives/archive.h"
#include "render/settings.h"

typedef struct Loading {
    Pool *pool;
    Progress progress;
    Warnings *warnings;
    Names *files; /* collects the files that the model names, whether they are drawn or not */
    Error *error;
    Scope scope; /* of the model's own path */
    bool is_confined;
    bool is_legacy;      /* see Settings */
    const char *variant; /* of a glTF's materials; NULL, or one that it lacks, is none */
    const char *field;   /* the number for each vertex that is to be kept, or NULL */
    bool names_only;     /* nothing else is wanted, so a reader may skip the geometry */
} Loading;

/* The viewing hints that a model file brings. */
typedef struct Staging {
    Axis up;
    Bytes scene; /* as a scene file would say it, terminated; or empty */
} Staging;

/* A reader adds to `asset`, which has the default material already, and on failure sets the error. */
typedef struct Reader {
    const Loading *loading;
    Source source;
    Archive *archive; /* that held the model, and holds what it names; or NULL */
    Path folder;      /* where the names in the file start from */
    Scope scope;      /* of those names */
    Asset *asset;
    Mesh *mesh; /* in a format that has only one: it, which node 0 holds */
    Staging *staging;
    Names texture_keys;      /* each texture that was asked for, */
    Indices texture_numbers; /* and its number in the palette, or NO_INDEX */
    ARRAY(struct TextureJob) texture_jobs;
    size_t files_missed;
    Names files_read; /* their identities */
    Budget budget;
    Error flaw;     /* the first reason for which a face may turn out unusable; or empty */
    bool has_faces; /* even unusable ones: the vertices are not a point cloud */
} Reader;

/* Something that is wrong in places: how often, and at which byte first. */
typedef struct Flaw {
    size_t count;
    uint64_t offset;
} Flaw;

static inline void flaw_note(Flaw *flaw, uint64_t offset)
{
    if (flaw->count++ == 0)
        flaw->offset = offset;
}

static inline void flaw_take(Flaw *flaw, Flaw *later)
{
    if (flaw->count == 0)
        flaw->offset = later->offset;
    flaw->count += later->count;
    *later = (Flaw){0};
}

/* Positions are parsed as doubles, and become floats only once they are near zero. */
static inline Float3 reader_position(const Reader *reader, const double xyz[3])
{
    return float3_of(double3_sub((Double3){xyz[0], xyz[1], xyz[2]}, reader->mesh->placement.origin));
}

/* These set the error, with the file's name in front, and are false. */
#define READER_FAIL(reader, format, ...) \
    FAIL((reader)->loading->error, "%s: " format, (reader)->source.name, __VA_ARGS__)
#define READER_FAIL_AT(reader, offset, format, ...)                          \
    FAIL((reader)->loading->error, "%s:%zu: " format, (reader)->source.name, \
         source_line_at(&(reader)->source, offset), __VA_ARGS__)
#define READER_FAIL_MEMORY(reader) FAIL_MEMORY_IN((reader)->loading->error, (reader)->source.name)

#define READER_WARN(reader, format, ...) \
    warnings_add((reader)->loading->warnings, "%s: " format, (reader)->source.name, ##__VA_ARGS__)
#define READER_WARN_AT(reader, offset, format, ...)                                     \
    warnings_add((reader)->loading->warnings, "%s:%zu: " format, (reader)->source.name, \
                 source_line_at(&(reader)->source, offset), ##__VA_ARGS__)

#define TOO_MANY_CORNERS "a polygon is over the limit of 100,000 corners"

/* Records why faces may be lost, unless a reason is known already. `line` is 0 in a binary file. */
PRINTF_LIKE(3) void reader_note_flaw(Reader *reader, size_t line, const char *format, ...);

/* Lists a number that the file has for each vertex, and says whether it is to go into the mesh's `field`. */
bool reader_offer_field(Reader *reader, const char *name, size_t length);

/* False if `count` things, such as "vertices", are over the limit, or far more than the files explain. */
bool reader_check_count(const Reader *reader, uint64_t count, const char *things);

/* These claim from the budget, and set the error if it is spent. */
bool reader_claim(Reader *reader, double bytes, const char *things);
bool reader_claim_texels(Reader *reader, double texels);
/* Finds a file that the model names, with locate_file(). */
bool reader_locate(Reader *reader, const char *folder, const char *name, Path *found);

/* Adds a file that the model names to the loading's files, whether or not it may be opened. */
bool reader_note_file(Reader *reader, const char *folder, const char *name);
/* Opens what reader_locate() found. `found` must outlive the source. */
bool reader_open(Reader *reader, const char *found, Source *source, Error *error);
/* A text that is the same for all the ways to spell a file that reader_locate() found. */
Path reader_identity(const Reader *reader, const char *found);
/* False, with the error set, if the loading is to be given up. */
bool reader_report(const Reader *reader, double done);
/* Moves a part into the mesh, and checks the limits. */
bool reader_take(Reader *reader, Mesh *part);

/* Makes room, if it can, for so many more items in an array of the mesh. The system clears a page when it is
 * first written, which takes longer than filling it. So all cores write to them now, and the one that later
 * takes the parts only copies. */
#define READER_EXPECT(reader, array, more)                                                     \
    (ARRAY_RESERVE(array, (array).count + (more))                                              \
         ? reader_touch(reader, (array).items + (array).count, (more) * sizeof *(array).items) \
         : (void)0)
void reader_touch(const Reader *reader, void *start, size_t bytes);
