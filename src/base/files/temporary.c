#include "base/files/temporary.h"

#include "base/files/path.h"
#include "base/memory.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <unistd.h>

static const int FATAL_SIGNALS[] = {SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXCPU, SIGALRM, SIGUSR1, SIGUSR2};

/* A signal handler has nowhere else to look. */
static Path name;
static int nameless = -1;

static void remove_and_die(int signal_number)
{
    unlink(name.text);
    signal(signal_number, SIG_DFL);
    raise(signal_number);
}

/* Leaves alone the signals that are ignored, or that the program handles itself. */
static void swap_handlers(void (*from)(int), void (*to)(int))
{
    for (size_t i = 0; i < COUNT_OF(FATAL_SIGNALS); i++) {
        struct sigaction action;
        if (sigaction(FATAL_SIGNALS[i], NULL, &action) == 0 && action.sa_handler == from)
            signal(FATAL_SIGNALS[i], to);
    }
}

int temporary_open(const char *folder)
{
    int attempt = 0;
    do
        name = path_format("%s/.trifill-%ld-%d.tmp", folder, (long)getpid(), attempt++);
    while (access(name.text, F_OK) == 0);
    swap_handlers(SIG_DFL, remove_and_die);
#ifdef O_TMPFILE
    /* It can get its name only by way of /proc. */
    if (path_is_folder("/proc/self/fd"))
        nameless = open(folder, O_TMPFILE | O_WRONLY | O_CLOEXEC, 0666);
#endif
    int descriptor = nameless >= 0 ? fcntl(nameless, F_DUPFD_CLOEXEC, 0)
                                   : open(name.text, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (descriptor < 0)
        temporary_end();
    return descriptor;
}

static bool link_nameless(const char *path)
{
    Path handle = path_format("/proc/self/fd/%d", nameless);
    return linkat(AT_FDCWD, handle.text, AT_FDCWD, path, AT_SYMLINK_FOLLOW) == 0;
}

bool temporary_keep(const char *path, bool replace)
{
    if (nameless >= 0) /* A link cannot replace a file, but a renaming can. */
        return link_nameless(path) || (replace && link_nameless(name.text) && rename(name.text, path) == 0);
    if (!replace) {
        int claim = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
        if (claim < 0)
            return false;
        close(claim);
    }
    return rename(name.text, path) == 0;
}

void temporary_end(void)
{
    int cause = errno;
    if (nameless >= 0)
        close(nameless);
    nameless = -1;
    unlink(name.text);
    swap_handlers(remove_and_die, SIG_DFL);
    errno = cause;
}
