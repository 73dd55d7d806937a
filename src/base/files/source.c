#include "base/files/source.h"

#include "base/unicode.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

enum { CHUNK = 1 << 16 };

bool spool_open(Source *spool, const char *name, Error *error)
{
    *spool = (Source){.name = name};
#ifdef __linux__
    spool->descriptor = memfd_create("trifill", MFD_CLOEXEC);
#else
    char path[] = "/tmp/trifill-XXXXXX";
    spool->descriptor = mkstemp(path);
    unlink(path);
#endif
    return spool->descriptor >= 0 || FAIL(error, "%s: cannot buffer it: %s", name, strerror(errno));
}

bool spool_add(Source *spool, const void *bytes, size_t size, Error *error)
{
    spool->size += size;
    return write(spool->descriptor, bytes, size) == (ssize_t)size ||
           FAIL(error, "%s: cannot buffer it: %s", spool->name, memory_shortage().text);
}

bool spool_finish(Source *spool, Source *source, bool ok)
{
    source_close(ok ? source : spool);
    if (ok)
        *source = *spool;
    return ok;
}

static bool spool_stream(Source *source, Error *error)
{
    Source spool;
    bool ok = spool_open(&spool, source->name, error);
    char chunk[CHUNK];
    for (ssize_t size; ok && (size = read(source->descriptor, chunk, sizeof chunk)) != 0;) {
        if (size > 0)
            ok = spool_add(&spool, chunk, (size_t)size, error);
        else if (errno != EINTR)
            ok = FAIL(error, "%s: %s", source->name, strerror(errno));
    }
    return spool_finish(&spool, source, ok);
}

static bool take_size(Source *source, Trust trust, Error *error)
{
    struct stat status;
    if (source->descriptor < 0 || fstat(source->descriptor, &status) != 0)
        return FAIL(error, "%s: %s", source->name, strerror(errno));
    source->size = (uint64_t)status.st_size;
    if (S_ISREG(status.st_mode))
        return true;
    if (trust == NAMED_BY_USER && (S_ISFIFO(status.st_mode) || S_ISSOCK(status.st_mode)))
        return spool_stream(source, error);
    return FAIL(error, "%s: is a %s, not a file", source->name,
                S_ISDIR(status.st_mode) ? "folder" : "device");
}

bool source_open(Source *source, const char *path, const Scope *scope, Error *error)
{
    Trust trust = scope->trust;
    *source = (Source){.name = path, .descriptor = -1};
    if (trust == CONFINED && !scope_holds(scope, path)) {
        Path where = scope_describe(scope, NULL);
        return FAIL(error, "%s: was not found; looked %s", path, where.text);
    }
    if (trust != NAMED_BY_USER && path_is_special(path))
        return FAIL(error, "%s: is not a regular file", path);
    if (trust == NAMED_BY_USER && strcmp(path, "-") == 0) {
        source->name = "standard input";
        source->descriptor = fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0);
    } else {
        source->descriptor = open(path, O_RDONLY | O_CLOEXEC | (trust != NAMED_BY_USER ? O_NONBLOCK : 0));
    }
    if (take_size(source, trust, error))
        return true;
    source_close(source);
    return false;
}

void source_close(Source *source)
{
    if (source->descriptor >= 0)
        close(source->descriptor);
    source->descriptor = -1;
}

bool source_read(const Source *source, uint64_t offset, void *to, size_t size, Error *error)
{
    for (size_t done = 0; done < size;) {
        ssize_t got = pread(source->descriptor, (char *)to + done, size - done, (off_t)(offset + done));
        if (got > 0)
            done += (size_t)got;
        else if (got == 0 || errno != EINTR)
            return error &&
                   FAIL(error, "%s: %s", source->name,
                        got == 0 ? "the file was cut short while it was being read" : strerror(errno));
    }
    return true;
}

bool source_read_all(const Source *source, Bytes *bytes, Error *error)
{
    size_t size = source->size;
    if (size == SIZE_MAX || !ARRAY_RESERVE(*bytes, size + 1))
        return FAIL_MEMORY_IN(error, source->name);
    bytes->count = size;
    bytes->items[size] = '\0';
    return source_read(source, 0, bytes->items, size, error);
}

typedef struct Encoding {
    size_t width;
    bool big_endian;
} Encoding;

static uint32_t unit_at(const uint8_t *bytes, Encoding encoding)
{
    uint32_t unit = 0;
    for (size_t i = 0; i < encoding.width; i++)
        unit = unit << 8 | bytes[encoding.big_endian ? i : encoding.width - 1 - i];
    return unit;
}

/* Whether the start has a byte-order mark in this encoding, or reads as mostly plain text in it. */
static bool is_encoded(const uint8_t *start, size_t size, Encoding encoding)
{
    size_t units = size / encoding.width;
    size_t plain = 0;
    for (size_t i = 0; i < units; i++) {
        uint32_t unit = unit_at(start + i * encoding.width, encoding);
        if (i == 0 && unit == 0xfeff)
            return true;
        if (unit == 0)
            return false;
        plain += unit >= '\t' && unit <= '~';
    }
    return units >= 4 && 4 * plain >= 3 * units;
}

static bool transcode(Source *source, Encoding encoding, Error *error)
{
    Source spool;
    bool ok = spool_open(&spool, source->name, error);
    uint32_t high_surrogate = 0;
    for (uint64_t offset = 0; ok && offset < source->size; offset += CHUNK) {
        uint8_t in[CHUNK];
        char out[2 * CHUNK];
        size_t size = MIN(source->size - offset, CHUNK);
        size_t length = 0;
        ok = source_read(source, offset, in, size, error);
        for (size_t i = 0; ok && i + encoding.width <= size; i += encoding.width) {
            uint32_t unit = unit_at(in + i, encoding);
            if (unit >> 10 == 0xd800 >> 10)
                high_surrogate = unit & 0x3ff;
            else if (unit >> 10 == 0xdc00 >> 10)
                length += utf8_put(0x10000 + (high_surrogate << 10) + (unit & 0x3ff), out + length);
            else if (unit != 0xfeff)
                length += utf8_put(MIN(unit, 0x10ffff), out + length);
        }
        ok = ok && spool_add(&spool, out, length, error);
    }
    return spool_finish(&spool, source, ok);
}

bool source_decode(Source *source, Error *error)
{
    static const Encoding encodings[] = {{4, false}, {4, true}, {2, false}, {2, true}};
    uint8_t start[512];
    size_t size = MIN(source->size, sizeof start);
    if (!source_read(source, 0, start, size, error))
        return false;
    for (size_t i = 0; i < COUNT_OF(encodings); i++)
        if (is_encoded(start, size, encodings[i]))
            return transcode(source, encodings[i], error);
    return true;
}

size_t source_line_at(const Source *source, uint64_t offset)
{
    size_t feeds = 0;
    size_t returns = 0;
    char chunk[CHUNK];
    for (uint64_t at = 0; at < offset; at += CHUNK) {
        size_t size = MIN(offset - at, CHUNK);
        if (!source_read(source, at, chunk, size, NULL))
            break;
        for (size_t i = 0; i < size; i++) {
            feeds += chunk[i] == '\n';
            returns += chunk[i] == '\r';
        }
    }
    return 1 + (feeds > 0 ? feeds : returns);
}
