/* File names, passed by value. One that would be too long becomes a name that no file can have. */
#pragma once

#include "base/error.h"

#include <limits.h>

typedef struct Path {
    char text[PATH_MAX + 1];
} Path;

PRINTF_LIKE(1) Path path_format(const char *format, ...);
/* `name` as seen from `folder`, unless it is absolute. */
Path path_join(const char *folder, const char *name);
/* "." for a bare name. */
Path path_folder(const char *path);
/* The name without its folder and ending. */
Path path_stem(const char *path);
/* The way from `folder` to `path`, without a leading slash. */
Path path_relative(const char *folder, const char *path);
/* A file that comes with the program: at `built` from the executable's folder, or else at `installed`. */
Path path_beside_program(const char *built, const char *installed);

/* These two point into `path`. The ending has no dot, and may be empty. */
const char *path_name(const char *path);
const char *path_ending(const char *path);

/* Whether the ending is, in any letter case, one of a list such as "jpg jpeg". */
bool path_has_ending(const char *path, const char *endings);
bool path_is_file(const char *path);
bool path_is_folder(const char *path);
/* Whether it exists and is no regular file. */
bool path_is_special(const char *path);
bool path_is_same_file(const char *path, const char *other);
/* A text that two paths share just if they lead to one file. Empty for what is no regular file. */
Path path_identity(const char *path);
