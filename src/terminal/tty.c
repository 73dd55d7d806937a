#include "terminal/tty.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <poll.h>
#include <signal.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

static const int NOTED_SIGNALS[] = {SIGHUP,  SIGINT,  SIGQUIT, SIGTERM, SIGUSR1,
                                    SIGUSR2, SIGTSTP, SIGCONT, SIGWINCH};
static const int SUDDEN_SIGNALS[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT, SIGXCPU, SIGALRM};
/* How long a program that was told to end may wait for a stalled link, or a slow frame. */
enum { GRACE_SECONDS = 2 };

static int keyboard = -1;
static int wake_pipe[2] = {-1, -1};
static struct termios found;
static atomic_bool is_raw, is_noted[NSIG];
static atomic_int fatal_signal;
static const char *_Atomic farewell;

TtySize tty_size(void)
{
    struct winsize size = {0};
    if (ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) != 0) {
        int terminal = open("/dev/tty", O_RDONLY | O_CLOEXEC);
        if (terminal >= 0) {
            ioctl(terminal, TIOCGWINSZ, &size);
            close(terminal);
        }
    }
    if (size.ws_col == 0 || size.ws_row == 0)
        return (TtySize){80, 24};
    return (TtySize){size.ws_col, size.ws_row, size.ws_xpixel, size.ws_ypixel};
}

void tty_wake(void)
{
    int cause = errno;
    (void)!write(wake_pipe[1], "", 1); /* a full pipe wakes as well */
    errno = cause;
}

void tty_note_signal(int number)
{
    is_noted[number] = true;
    if (number != SIGTSTP && number != SIGCONT && number != SIGWINCH &&
        atomic_compare_exchange_strong(&fatal_signal, &(int){0}, number))
        alarm(GRACE_SECONDS);
    tty_wake();
}

static void die_of(int number)
{
    signal(number, SIG_DFL);
    raise(number);
}

static void leave_and_die(int number)
{
    struct pollfd screen = {STDOUT_FILENO, POLLOUT};
    if (poll(&screen, 1, 200) <= 0)
        farewell = NULL;
    tty_leave();
    die_of(fatal_signal ? fatal_signal : number);
}

/* Leaves alone the signals that are ignored, as under nohup. */
static void swap_handlers(const int *numbers, size_t count, void (*from)(int), void (*to)(int))
{
    for (size_t i = 0; i < count; i++) {
        struct sigaction action;
        if (sigaction(numbers[i], NULL, &action) == 0 && action.sa_handler == from)
            sigaction(numbers[i], &(struct sigaction){.sa_handler = to, .sa_flags = SA_RESTART}, NULL);
    }
}

bool tty_open(void)
{
    if (!isatty(STDOUT_FILENO))
        return false;
    /* Standard input may hold the model. */
    keyboard = isatty(STDIN_FILENO) ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                                    : open("/dev/tty", O_RDONLY | O_CLOEXEC);
    if (keyboard < 0 || pipe2(wake_pipe, O_CLOEXEC | O_NONBLOCK) != 0)
        return false;
    swap_handlers(NOTED_SIGNALS, COUNT_OF(NOTED_SIGNALS), SIG_DFL, tty_note_signal);
    swap_handlers(SUDDEN_SIGNALS, COUNT_OF(SUDDEN_SIGNALS), SIG_DFL, leave_and_die);
    return true;
}

bool tty_is_in_background(void)
{
    pid_t foreground = tcgetpgrp(STDOUT_FILENO);
    return foreground > 0 && foreground != getpgrp();
}

void tty_enter(void)
{
    /* In the background this stops us, so the modes that are read next are not those of a shell's prompt. */
    tcdrain(keyboard);
    if (!is_raw)
        tcgetattr(keyboard, &found);
    is_raw = true;
    /* Ctrl-C and Ctrl-Z come as bytes: as signals they would also discard half of a picture. */
    struct termios raw = found;
    raw.c_lflag &= ~(tcflag_t)(ECHO | ICANON | IEXTEN | ISIG);
    raw.c_iflag &= ~(tcflag_t)(ICRNL | IXON | ISTRIP);
    raw.c_cc[VMIN] = 1;
    raw.c_cc[VTIME] = 0;
    tcsetattr(keyboard, TCSANOW, &raw);
    is_noted[SIGCONT] = false;
}

void tty_set_farewell(const char *text)
{
    farewell = text;
}

void tty_write_farewell(void)
{
    const char *text = atomic_exchange(&farewell, NULL);
    if (text)
        tty_print(text);
}

void tty_leave(void)
{
    tty_write_farewell();
    if (atomic_exchange(&is_raw, false))
        tcsetattr(keyboard, TCSANOW, &found);
}

void tty_close(void)
{
    swap_handlers(NOTED_SIGNALS, COUNT_OF(NOTED_SIGNALS), tty_note_signal, SIG_DFL);
    swap_handlers(SUDDEN_SIGNALS, COUNT_OF(SUDDEN_SIGNALS), leave_and_die, SIG_DFL);
    if (fatal_signal)
        die_of(fatal_signal);
    close(keyboard);
    close(wake_pipe[0]);
    close(wake_pipe[1]);
}

void tty_write(const char *bytes, size_t size)
{
    while (size > 0) {
        ssize_t written = write(STDOUT_FILENO, bytes, size);
        if (written >= 0) {
            bytes += written;
            size -= (size_t)written;
        } else if (errno == EAGAIN) {
            poll(&(struct pollfd){STDOUT_FILENO, POLLOUT}, 1, -1);
        } else if (errno != EINTR) {
            tty_note_signal(SIGHUP);
            return;
        }
    }
}

void tty_print(const char *text)
{
    tty_write(text, strlen(text));
}

void tty_wait(double seconds, Bytes *input)
{
    struct pollfd sources[] = {{keyboard, POLLIN}, {wake_pipe[0], POLLIN}};
    if (poll(sources, 2, seconds == INFINITY ? -1 : (int)ceil(MAX(seconds, 0) * 1000)) <= 0)
        return;
    char bytes[4096];
    while (read(wake_pipe[0], bytes, sizeof bytes) > 0)
        continue;
    if (!sources[0].revents)
        return;
    ssize_t count = read(keyboard, bytes, sizeof bytes);
    if (count > 0 ? !ARRAY_APPEND(*input, bytes, (size_t)count)
                  : count == 0 || (errno != EINTR && errno != EAGAIN))
        tty_note_signal(SIGHUP);
}

bool tty_has_input(void)
{
    return poll((struct pollfd[]){{keyboard, POLLIN}, {wake_pipe[0], POLLIN}}, 2, 0) > 0;
}

bool tty_take_signal(int number)
{
    return atomic_exchange(&is_noted[number], false);
}

bool tty_must_end(void)
{
    return fatal_signal != 0;
}

void tty_suspend(void)
{
    /* Like the key itself, this stops the whole job, so that the shell gets its turn. */
    signal(SIGTSTP, SIG_DFL);
    kill(tcgetpgrp(keyboard) == getpgrp() ? 0 : getpid(), SIGTSTP);
    swap_handlers(&(int){SIGTSTP}, 1, SIG_DFL, tty_note_signal);
}
