#include "formats/archives/archive.h"

#include "base/pool.h"
#include "formats/common/locate.h"
#include "formats/common/shared_library.h"

#include <ctype.h>
#include <fcntl.h>
#include <unistd.h>
#include <zip.h>
#include <zlib.h>

enum { CHUNK = 1 << 16 };

/* libzip brings OpenSSL, which would add a fifth to every start, so it is loaded for the first archive. */
static void *libzip;
#define ZIP(function) SHARED_FUNCTION(libzip, function)

static void load_libzip(void)
{
    static const char *const names[] = {"libzip.so.5", "libzip.so.4", "libzip.5.dylib", NULL};
    libzip = shared_library_load(names);
}

static bool within_limit(double unpacked, const Budget *budget, const char *name, Error *error)
{
    return budget_allows_unpacking(budget, unpacked, error) || FAIL(error, "%s: %s", name, error->text);
}

/* In lower case, with no empty, "." or ".." parts. */
static Path key_of(const char *path)
{
    Path key = {""};
    size_t length = 0;
    while (*path) {
        size_t part = strcspn(path, "/\\");
        if (part == 2 && strncmp(path, "..", 2) == 0) {
            while (length > 0 && key.text[--length] != '/')
                continue;
        } else if (part > (*path == '.') && length + part + 1 < sizeof key.text) {
            key.text[length++] = '/';
            for (size_t i = 0; i < part; i++)
                key.text[length++] = (char)tolower((unsigned char)path[i]);
        }
        path += part + (path[part] != '\0');
    }
    key.text[length] = '\0';
    return key;
}

static bool add_key(Archive *archive, const char *key, uint32_t entry)
{
    uint32_t number = names_add(&archive->keys, key);
    return number != NO_INDEX && (number < archive->entries.count || ARRAY_PUSH(archive->entries, entry));
}

static Path loose_key_of(const char *path)
{
    Path key = key_of(path);
    return locate_loose_name(key.text);
}

/* A model spells a name in its author's code page, as the archive does unless it says that it uses UTF-8. So
 * the name's own bytes are a key too. These keys come after all exact ones, which thus win. */
static bool add_loose_keys(Archive *archive, uint32_t entry)
{
    Path name = archive_entry_name(archive, entry);
    const char *raw = ZIP(zip_get_name)(archive->zip, entry, ZIP_FL_ENC_RAW);
    for (int i = 0; name.text[0] && raw && i < 2; i++) {
        Path key = loose_key_of(i == 0 ? name.text : raw);
        if (!add_key(archive, key.text, entry) || !add_key(archive, path_name(key.text), entry))
            return false;
    }
    return true;
}

bool archive_open(Archive *archive, const Source *source, const Budget *budget, Error *error)
{
    archive->name = source->name;
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, load_libzip);
    if (!libzip)
        return FAIL(error, "%s: is a zip archive, and libzip is not installed", source->name);
    int code = 0;
    int descriptor = fcntl(source->descriptor, F_DUPFD_CLOEXEC, 0);
    archive->zip = ZIP(zip_fdopen)(descriptor, 0, &code);
    if (!archive->zip) {
        close(descriptor);
        zip_error_t cause;
        ZIP(zip_error_init_with_code)(&cause, code);
        error_set(error, "%s: is a zip archive that is damaged or cut off (%s)", source->name,
                  ZIP(zip_error_strerror)(&cause));
        ZIP(zip_error_fini)(&cause);
        return false;
    }
    pthread_mutex_init(&archive->lock, NULL);
    double unpacked = 0;
    double packed = 0;
    for (uint32_t entry = 0; entry < ZIP(zip_get_num_entries)(archive->zip, 0); entry++) {
        zip_stat_t status;
        if (ZIP(zip_stat_index)(archive->zip, entry, 0, &status) != 0)
            status = (zip_stat_t){.name = ""};
        if (!ARRAY_PUSH(archive->stated, (StatedEntry){status.name, status.size}))
            return FAIL_MEMORY_IN(error, source->name);
        unpacked += (double)status.size;
        packed += (double)status.comp_size;
        Path name = archive_entry_name(archive, entry);
        Path key = key_of(name.text);
        if (name.text[0] &&
            !(add_key(archive, key.text, entry) && add_key(archive, path_name(key.text), entry)))
            return FAIL_MEMORY_IN(error, source->name);
    }
    for (uint32_t entry = 0; entry < archive_count(archive); entry++)
        if (!add_loose_keys(archive, entry))
            return FAIL_MEMORY_IN(error, source->name);
    return within_limit(unpacked, budget, source->name, error) &&
           (packed <= (double)source->size ||
            FAIL(error, "%s: is a damaged zip archive: its members overlap, or reach beyond its end",
                 source->name));
}

void archive_close(Archive *archive)
{
    if (archive->zip) {
        ZIP(zip_discard)(archive->zip);
        pthread_mutex_destroy(&archive->lock);
    }
    free(archive->stated.items);
    names_free(&archive->keys);
    free(archive->entries.items);
}

uint32_t archive_count(const Archive *archive)
{
    return (uint32_t)archive->stated.count;
}

Path archive_entry_name(const Archive *archive, uint32_t entry)
{
    Path name = path_format("%s", entry < archive_count(archive) ? archive->stated.items[entry].name : "");
    for (char *at = name.text; (at = strchr(at, '\\'));)
        *at = '/';
    if (!*path_name(name.text) || strncmp(path_name(name.text), "._", 2) == 0)
        name.text[0] = '\0';
    return name;
}

uint64_t archive_entry_size(const Archive *archive, uint32_t entry)
{
    return entry < archive_count(archive) ? archive->stated.items[entry].size : 0;
}

static uint32_t find(const Archive *archive, const char *path, bool by_last_part)
{
    Path plain = locate_plain_name(path);
    for (int attempt = 0; attempt < 4; attempt++) {
        Path key = (attempt < 2 ? key_of : loose_key_of)(attempt % 2 == 0 ? path : plain.text);
        uint32_t number = names_find(&archive->keys, by_last_part ? path_name(key.text) : key.text);
        if (number != NO_INDEX)
            return archive->entries.items[number];
    }
    return NO_INDEX;
}

uint32_t archive_find(const Archive *archive, const char *path)
{
    return find(archive, path, false);
}

uint32_t archive_find_moved(const Archive *archive, const char *path)
{
    uint32_t entry = find(archive, path, false);
    return entry != NO_INDEX ? entry : find(archive, path, true);
}

/* Unpacking takes as long as parsing, so one core unpacks a piece while another has the piece before. */
typedef struct Stream {
    Archive *archive;
    ArchiveSink sink;
    size_t room;
    char *unpacking, *ready;
    zip_int64_t unpacked_size, ready_size; /* 0 at the end, and less for a fault */
    zip_file_t *file;
    bool sink_failed;
} Stream;

static void unpack_or_sink(void *context, size_t task, UNUSED size_t end, UNUSED int worker)
{
    Stream *stream = context;
    if (task == 0) {
        pthread_mutex_lock(&stream->archive->lock);
        stream->unpacked_size = ZIP(zip_fread)(stream->file, stream->unpacking, stream->room);
        pthread_mutex_unlock(&stream->archive->lock);
        stream->unpacking[MAX(stream->unpacked_size, 0)] = '\0';
    } else if (stream->ready_size > 0) {
        stream->sink_failed =
            !stream->sink.take(stream->sink.context, stream->ready, (size_t)stream->ready_size);
    }
}

/* Returns why the entry was not unpacked to its end, unless the sink has said so. The limit was checked on
 * the stated sizes, so an entry is held to its own. */
static const char *run_stream(Stream *stream, uint64_t stated_size, Pool *pool)
{
    for (uint64_t left = stated_size;; left -= (uint64_t)stream->ready_size) {
        pool_run(pool, 2, 1, unpack_or_sink, stream);
        if (stream->sink_failed || stream->unpacked_size == 0)
            return NULL;
        if (stream->unpacked_size < 0)
            return ZIP(zip_file_strerror)(stream->file);
        if ((uint64_t)stream->unpacked_size > left)
            return "it is longer than the archive says";
        if (!progress_report(stream->sink.progress, 1 - (double)left / (double)stated_size))
            return "loading was stopped";
        char *taken = stream->ready;
        stream->ready = stream->unpacking;
        stream->unpacking = taken;
        stream->ready_size = stream->unpacked_size;
    }
}

bool archive_stream(Archive *archive, uint32_t entry, ArchiveSink sink, Error *error)
{
    enum { PIECE = 1 << 20 };
    uint64_t size = archive_entry_size(archive, entry);
    size_t room = MIN(size, PIECE - 1) + 1;
    char *pieces = malloc(2 * (room + 1));
    if (!pieces)
        return FAIL_MEMORY_IN(error, archive->name);
    Stream stream = {archive, sink, room, pieces, pieces + room + 1};
    pthread_mutex_lock(&archive->lock);
    stream.file = ZIP(zip_fopen_index)(archive->zip, entry, 0);
    const char *cause = stream.file ? NULL : ZIP(zip_strerror)(archive->zip);
    pthread_mutex_unlock(&archive->lock);
    /* The pool is the stream's own, which leaves the loader's to the sink. */
    Pool *pair = sink.overlaps && size > room ? pool_create(2) : NULL;
    cause = cause ? cause : run_stream(&stream, size, pair);
    pool_destroy(pair);
    if (cause) {
        Path name = archive_entry_name(archive, entry);
        error_set(error, "%s: cannot unpack %s: %s", archive->name, name.text, cause);
    }
    pthread_mutex_lock(&archive->lock);
    if (stream.file)
        ZIP(zip_fclose)(stream.file);
    pthread_mutex_unlock(&archive->lock);
    free(pieces);
    return !stream.sink_failed && !cause;
}

typedef struct Extraction {
    Source *spool;
    Error *error;
} Extraction;

static bool add_to_spool(void *context, const char *bytes, size_t size)
{
    const Extraction *extraction = context;
    return spool_add(extraction->spool, bytes, size, extraction->error);
}

bool archive_extract(Archive *archive, uint32_t entry, const char *name, Source *source, Error *error)
{
    bool ok =
        spool_open(source, name, error) &&
        archive_stream(archive, entry, (ArchiveSink){add_to_spool, &(Extraction){source, error}}, error);
    if (!ok)
        source_close(source);
    return ok;
}

static bool inflate_all(z_stream *stream, Bytef in[CHUNK], Bytef out[CHUNK], const Source *source,
                        const Budget *budget, Source *spool, Error *error)
{
    /* A gzip file states no size that can be trusted. Once this many bytes are unpacked, the whole size is
     * estimated from their ratio. */
    enum { SAMPLE = 1 << 26 };

    for (uint64_t offset = 0;;) {
        if (stream->avail_in == 0) {
            stream->next_in = in;
            stream->avail_in = (uInt)MIN(source->size - offset, CHUNK);
            if (!source_read(source, offset, in, stream->avail_in, error))
                return false;
            offset += stream->avail_in;
        }
        stream->next_out = out;
        stream->avail_out = CHUNK;
        int status = inflate(stream, Z_NO_FLUSH);
        uint64_t used = offset - stream->avail_in;
        if (status != Z_OK && status != Z_STREAM_END)
            return FAIL(error, "%s: byte %ju: the gzip data is %s", source->name, (uintmax_t)used,
                        status == Z_BUF_ERROR ? "cut off" : "damaged");
        if (!spool_add(spool, out, CHUNK - stream->avail_out, error) ||
            (spool->size > SAMPLE && !within_limit((double)spool->size * (double)source->size / (double)used,
                                                   budget, source->name, error)))
            return false;
        /* Another member may follow. */
        char mark[2];
        if (status == Z_STREAM_END &&
            !(source_read(source, used, mark, 2, NULL) && memcmp(mark, "\x1f\x8b", 2) == 0))
            return true;
        if (status == Z_STREAM_END)
            inflateReset(stream);
    }
}

bool gzip_unpack(Source *source, const Budget *budget, Error *error)
{
    enum { GZIP_ONLY = 16 };
    z_stream stream = {0};
    Source spool;
    bool ok = spool_open(&spool, source->name, error) &&
              (inflateInit2(&stream, GZIP_ONLY + MAX_WBITS) == Z_OK || FAIL_MEMORY_IN(error, source->name)) &&
              inflate_all(&stream, (Bytef[CHUNK]){0}, (Bytef[CHUNK]){0}, source, budget, &spool, error);
    inflateEnd(&stream);
    return spool_finish(&spool, source, ok);
}
