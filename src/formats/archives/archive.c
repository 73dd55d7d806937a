#include "formats/archives/archive.h"

#include "formats/common/locate.h"

#include <ctype.h>
#include <dlfcn.h>
#include <fcntl.h>
#include <pthread.h>
#include <unistd.h>
#include <zip.h>
#include <zlib.h>

enum { CHUNK = 1 << 16 };

/* libzip brings OpenSSL, which would add a fifth to every start, so it is loaded for the first archive. */
static void *libzip;
#define ZIP(function) ((__typeof__(function) *)dlsym(libzip, #function))

static void load_libzip(void)
{
    static const char *const names[] = {"libzip.so.5", "libzip.so.4", "libzip.5.dylib"};
    for (size_t i = 0; !libzip && i < COUNT_OF(names); i++)
        libzip = dlopen(names[i], RTLD_LAZY);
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
    if (archive->zip)
        ZIP(zip_discard)(archive->zip);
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

bool archive_stream(const Archive *archive, uint32_t entry, ArchiveSink *sink, void *context, Error *error)
{
    zip_file_t *file = ZIP(zip_fopen_index)(archive->zip, entry, 0);
    const char *cause = file ? NULL : ZIP(zip_strerror)(archive->zip);
    bool ok = true;
    char chunk[CHUNK + 1];
    /* The limit was checked on the stated sizes, so an entry is held to its own. */
    uint64_t left = archive_entry_size(archive, entry);
    for (zip_int64_t size; ok && !cause && (size = ZIP(zip_fread)(file, chunk, CHUNK)) != 0;
         left -= (uint64_t)size) {
        chunk[MAX(size, 0)] = '\0';
        if (size < 0 || (uint64_t)size > left)
            cause = size < 0 ? ZIP(zip_file_strerror)(file) : "it is longer than the archive says";
        else
            ok = sink(context, chunk, (size_t)size);
    }
    if (cause) {
        Path name = archive_entry_name(archive, entry);
        error_set(error, "%s: cannot unpack %s: %s", archive->name, name.text, cause);
    }
    if (file)
        ZIP(zip_fclose)(file);
    return ok && !cause;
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

bool archive_extract(const Archive *archive, uint32_t entry, const char *name, Source *source, Error *error)
{
    bool ok = spool_open(source, name, error) &&
              archive_stream(archive, entry, add_to_spool, &(Extraction){source, error}, error);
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
