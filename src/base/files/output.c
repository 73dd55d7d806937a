#include "base/files/output.h"

#include "base/files/temporary.h"

#include <errno.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

typedef enum Owner { NO_DESCRIPTOR, OUR_DESCRIPTOR, OTHERS_DESCRIPTOR } Owner;

static Owner descriptor_owner(const char *path)
{
    Path folder = path_folder(path);
    char real[PATH_MAX];
    if (!realpath(folder.text, real))
        return NO_DESCRIPTOR;
    Path ours = path_format("/proc/%ld/*", (long)getpid());
    if (strcmp(real, "/dev/fd") == 0)
        return OUR_DESCRIPTOR;
    if (fnmatch("/proc/*/fd", real, 0) != 0)
        return NO_DESCRIPTOR;
    return fnmatch(ours.text, real, 0) == 0 ? OUR_DESCRIPTOR : OTHERS_DESCRIPTOR;
}

/* Follows symbolic links to the name that is to be written, whether or not it exists. Stops at one that
 * stands for a descriptor: the file behind it is open, and what it holds is to stay. */
static bool follow_links(Path *path)
{
    enum { MOST_LINKS = 40 };
    for (int step = 0; step < MOST_LINKS; step++) {
        Path target = {""};
        if (descriptor_owner(path->text) != NO_DESCRIPTOR || readlink(path->text, target.text, PATH_MAX) < 0)
            return true;
        Path folder = path_folder(path->text);
        *path = path_join(folder.text, target.text);
    }
    errno = ELOOP;
    return false;
}

static int open_descriptor(Output *output, const char *path)
{
    Path target = path_format("%s", path);
    if (output->existing == EXISTING_REPLACE && !follow_links(&target))
        return -1;
    struct stat status;
    bool exists = output->existing == EXISTING_REPLACE && stat(target.text, &status) == 0;
    Owner owner = exists ? descriptor_owner(target.text) : NO_DESCRIPTOR;
    if (owner == OUR_DESCRIPTOR)
        return fcntl((int)strtol(path_name(target.text), NULL, 10), F_DUPFD_CLOEXEC, 0);
    if (owner == OTHERS_DESCRIPTOR || (exists && !S_ISREG(status.st_mode)))
        return open(target.text, O_WRONLY | O_APPEND | O_CLOEXEC);
    if (exists && access(target.text, W_OK) != 0)
        return -1;

    Path folder = path_folder(target.text);
    int descriptor = temporary_open(folder.text);
    if (descriptor >= 0)
        output->final = target;
    if (descriptor >= 0 && exists)
        fchmod(descriptor, status.st_mode & 0777);
    return descriptor;
}

bool output_open(Output *output, const char *path, Existing existing, Error *error)
{
    bool standard = strcmp(path, "-") == 0;
    *output = (Output){.name = standard ? "standard output" : path, .existing = existing};
    /* What was printed comes first, should the two share a file. */
    fflush(stdout);
    int descriptor = standard ? fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0) : open_descriptor(output, path);
    output->stream = descriptor >= 0 ? fdopen(descriptor, "wb") : NULL;
    if (output->stream)
        return true;
    error_set(error, "%s: cannot write: %s", output->name, strerror(errno));
    if (descriptor >= 0)
        close(descriptor);
    if (output->final.text[0])
        temporary_end();
    return false;
}

bool output_finish(Output *output, bool complete, Error *error)
{
    bool ok = complete && !ferror(output->stream);
    ok = fclose(output->stream) == 0 && ok;
    if (output->final.text[0]) {
        ok = ok && temporary_keep(output->final.text, output->existing == EXISTING_REPLACE);
        temporary_end();
    }
    return ok || FAIL(error, "%s: cannot write: %s", output->name, strerror(errno));
}
