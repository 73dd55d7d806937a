#include "base/files/path.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

#ifdef __APPLE__
#include <mach-o/dyld.h>
#else
#include <sys/auxv.h>
#endif

Path path_format(const char *format, ...)
{
    Path path;
    FORMAT_INTO(path.text, format);
    return path;
}

Path path_join(const char *folder, const char *name)
{
    size_t length = strlen(folder);
    if (name[0] == '/' || length == 0 || strcmp(folder, ".") == 0)
        return path_format("%s", name);
    return path_format("%s%s%s", folder, folder[length - 1] == '/' ? "" : "/", name);
}

const char *path_name(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

const char *path_ending(const char *path)
{
    const char *name = path_name(path);
    const char *dot = strrchr(name, '.');
    return dot && dot != name ? dot + 1 : name + strlen(name);
}

Path path_folder(const char *path)
{
    int length = (int)(path_name(path) - path);
    return length == 0 ? path_format(".") : path_format("%.*s", length > 1 ? length - 1 : 1, path);
}

Path path_stem(const char *path)
{
    const char *name = path_name(path);
    const char *ending = path_ending(path);
    return path_format("%.*s", (int)(ending - name) - (*ending != '\0'), name);
}

/* Absolute, free of links, and ending in a slash. */
static Path real_folder(const char *folder)
{
    char real[PATH_MAX];
    return path_join(realpath(folder, real) ? real : folder, "");
}

Path path_relative(const char *folder, const char *path)
{
    Path holder = path_folder(path);
    Path from = real_folder(folder);
    Path to = real_folder(holder.text);
    size_t shared = 0;
    for (size_t i = 0; from.text[i] && from.text[i] == to.text[i]; i++)
        if (from.text[i] == '/')
            shared = i + 1;
    Path way = path_format("%s%s", to.text + shared, path_name(path));
    for (const char *at = from.text + shared; *at; at++)
        if (*at == '/')
            way = path_format("../%s", way.text);
    return way;
}

Path path_beside_program(const char *built, const char *installed)
{
    Path program = {""};
#ifdef __APPLE__
    _NSGetExecutablePath(program.text, &(uint32_t){PATH_MAX});
#else
    /* A chroot may have no /proc. */
    const char *started_as =
        (const char *)getauxval(AT_EXECFN); /* NOLINT(performance-no-int-to-ptr): so it is given */
    if (!realpath("/proc/self/exe", program.text) && !(started_as && realpath(started_as, program.text)))
        program.text[0] = '\0';
#endif
    Path folder = path_folder(program.text);
    Path beside = path_join(folder.text, built);
    return program.text[0] && path_is_file(beside.text) ? beside : path_join(folder.text, installed);
}

bool path_has_ending(const char *path, const char *endings)
{
    const char *ending = path_ending(path);
    while (*endings) {
        size_t length = strcspn(endings, " ");
        if (length == strlen(ending) && strncasecmp(ending, endings, length) == 0)
            return true;
        endings += length + (endings[length] == ' ');
    }
    return false;
}

bool path_is_file(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && S_ISREG(status.st_mode);
}

bool path_is_special(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && !S_ISREG(status.st_mode);
}

bool path_is_same_file(const char *path, const char *other)
{
    struct stat a;
    struct stat b;
    return stat(path, &a) == 0 && stat(other, &b) == 0 && a.st_dev == b.st_dev && a.st_ino == b.st_ino;
}

Path path_identity(const char *path)
{
    struct stat status;
    if (stat(path, &status) != 0 || !S_ISREG(status.st_mode))
        return (Path){""};
    return path_format("%jx:%jx", (uintmax_t)status.st_dev, (uintmax_t)status.st_ino);
}

bool path_is_folder(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}
