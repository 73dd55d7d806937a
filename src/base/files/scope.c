#include "base/files/scope.h"

#include <stdlib.h>
#include <string.h>

Scope scope_of_input(const char *input, bool is_confined)
{
    if (!is_confined)
        return *FROM_FILE;
    Path folder = path_folder(input);
    char real[PATH_MAX];
    bool has_folder = strcmp(input, "-") != 0 && realpath(folder.text, real) && strcmp(real, "/dev") != 0 &&
                      strcmp(real, "/dev/fd") != 0 && strncmp(real, "/proc/", 6) != 0;
    return (Scope){CONFINED, has_folder ? folder : (Path){""}};
}

bool scope_holds(const Scope *scope, const char *path)
{
    if (scope->trust != CONFINED)
        return path_is_file(path);
    char folder[PATH_MAX];
    char file[PATH_MAX];
    if (!realpath(scope->folder.text, folder) || !realpath(path, file))
        return false;
    Path start = path_join(folder, "");
    return strncmp(file, start.text, strlen(start.text)) == 0 && path_is_file(file);
}

Path scope_describe(const Scope *scope, const char *folder)
{
    if (scope->trust != CONFINED)
        return path_format("in %s/", folder);
    if (!scope->folder.text[0])
        return path_format("nowhere, since --confine lets a stream name no files");
    return path_format("only in %s/ and below, since --confine opens nothing outside that folder",
                       scope->folder.text);
}
