#include "base/output.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static FILE *open_temporary(Output *output, const struct stat *replaced)
{
    Path folder = path_folder(output->final.text);
    for (int attempt = 0;; attempt++) {
        output->temporary = path_format("%s/.trifill-%ld-%d.tmp", folder.text, (long)getpid(), attempt);
        FILE *stream = fopen(output->temporary.text, "wbx");
        if (stream && replaced)
            fchmod(fileno(stream), replaced->st_mode & 0777);
        if (stream || errno != EEXIST)
            return stream;
    }
}

bool output_open(Output *output, const char *path, Existing existing, Error *error)
{
    *output = (Output){.name = path, .existing = existing};
    struct stat status;
    bool replaces = existing == EXISTING_REPLACE && stat(path, &status) == 0;
    if (strcmp(path, "-") == 0) {
        output->name = "standard output";
        output->stream = stdout;
    } else if (replaces && !S_ISREG(status.st_mode)) {
        output->stream = fopen(path, "wb");
    } else if (!replaces || access(path, W_OK) == 0) {
        /* Through a symbolic link, not over it. */
        if (!replaces || !realpath(path, output->final.text))
            output->final = path_format("%s", path);
        output->stream = open_temporary(output, replaces ? &status : NULL);
    }
    return output->stream || FAIL(error, "%s: cannot write: %s", path, strerror(errno));
}

static bool take_name(const Output *output)
{
    if (output->existing == EXISTING_KEEP) {
        int claim = open(output->final.text, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
        if (claim < 0)
            return false;
        close(claim);
    }
    return rename(output->temporary.text, output->final.text) == 0;
}

bool output_finish(Output *output, bool complete, Error *error)
{
    bool temporary = output->temporary.text[0] != '\0';
    bool ok = complete && !ferror(output->stream) && fflush(output->stream) == 0;
    int cause = errno;
    if (output->stream != stdout && fclose(output->stream) != 0 && ok) {
        ok = false;
        cause = errno;
    }
    if (ok && temporary && !take_name(output)) {
        ok = false;
        cause = errno;
    }
    if (!ok && temporary)
        unlink(output->temporary.text);
    return ok || FAIL(error, "%s: cannot write: %s", output->name, strerror(cause));
}
