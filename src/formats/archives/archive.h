/* Zip and gzip files. What they hold is unpacked into memory, never to disk. */
#pragma once

#include "base/files/path.h"
#include "base/files/source.h"
#include "base/names.h"
#include "base/progress.h"
#include "formats/common/budget.h"

#include <pthread.h>

/* What libzip says of an entry. Copied out, it can be read while another thread unpacks. */
typedef struct StatedEntry {
    const char *name; /* libzip owns it */
    uint64_t size;
} StatedEntry;

typedef struct Archive Archive;
struct Archive {
    struct zip *zip;
    pthread_mutex_t lock; /* for libzip: a sink may extract an image while its own entry is being unpacked */
    const char *name;     /* for messages; not owned */
    ARRAY(StatedEntry) stated;
    Names keys;      /* each entry's name and its last part, in lower case and loosely, */
    Indices entries; /* and the first entry that has it */
    Archive *outer;  /* the archive that held this one, or NULL */
};

/* The unpacked size is limited against the budget's files. The archive is to be closed even if false. */
bool archive_open(Archive *archive, const Source *source, const Budget *budget, Error *error);
void archive_close(Archive *archive);

uint32_t archive_count(const Archive *archive);
/* With forward slashes. Empty for a folder, and for the litter that macOS adds. */
Path archive_entry_name(const Archive *archive, uint32_t entry);
uint64_t archive_entry_size(const Archive *archive, uint32_t entry);
/* In any letter case, and with or without %-escapes. NO_INDEX if there is none. */
uint32_t archive_find(const Archive *archive, const char *path);
/* Likewise, but failing that, any entry whose last part is the same. */
uint32_t archive_find_moved(const Archive *archive, const char *path);

typedef struct ArchiveSink {
    /* Is given an entry piece by piece, each with a zero after it. Sets the error if false. */
    bool (*take)(void *context, const char *bytes, size_t size);
    void *context;
    bool overlaps; /* with the unpacking of the next piece; `take` may then be called on another thread */
    Progress progress;
} ArchiveSink;
bool archive_stream(Archive *archive, uint32_t entry, ArchiveSink sink, Error *error);
/* `name` becomes the source's. */
bool archive_extract(Archive *archive, uint32_t entry, const char *name, Source *source, Error *error);

/* Makes a gzip file read as what it holds. */
bool gzip_unpack(Source *source, const Budget *budget, Error *error);
