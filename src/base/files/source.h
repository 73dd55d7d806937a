/* A file to read, at any offset and from any thread. It is read and not mapped: memory stays small however
 * large the file, and a file that shrinks meanwhile is an error instead of a signal. */
#pragma once

#include "base/error.h"
#include "base/files/scope.h"
#include "base/memory.h"

typedef struct Source {
    const char *name; /* for messages; not owned */
    int descriptor;
    uint64_t size;
} Source;

/* Every file that is read is opened here, so that `scope` always holds. `path` must outlive the source. */
bool source_open(Source *source, const char *path, const Scope *scope, Error *error);
void source_close(Source *source);

/* A nameless file in memory, to stand for input that cannot be read twice as it is. It starts empty. */
bool spool_open(Source *spool, const char *name, Error *error);
bool spool_add(Source *spool, const void *bytes, size_t size, Error *error);
/* Puts the spool in the place of the source if `ok`, and else closes it. Returns `ok`. */
bool spool_finish(Source *spool, Source *source, bool ok);

/* Reads exactly `size` bytes. `error` may be NULL. */
bool source_read(const Source *source, uint64_t offset, void *to, size_t size, Error *error);
/* The whole file, and a zero byte after `count`. */
bool source_read_all(const Source *source, Bytes *bytes, Error *error);

/* If the file is UTF-16 or UTF-32, with or without a byte-order mark, reads as UTF-8 from here on. */
bool source_decode(Source *source, Error *error);

/* The number of the line that holds the byte. Slow: meant for messages. */
size_t source_line_at(const Source *source, uint64_t offset);
