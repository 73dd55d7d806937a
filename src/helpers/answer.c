#include "helpers/answer.h"

#include "base/memory.h"
#include "formats/external/progress_mark.h"

#include <sys/resource.h>
#include <sys/time.h>
#include <unistd.h>

static FILE *answer;

void begin_answer(void)
{
    answer = fdopen(dup(STDOUT_FILENO), "wb");
    if (!answer || dup2(STDERR_FILENO, STDOUT_FILENO) < 0)
        _exit(1);
}

void allow_for(uint64_t bytes, unsigned slowness)
{
    /* Several times what the libraries need for the densest files. */
    enum { BASE_SECONDS = 4, SECONDS_PER_MEGABYTE = 3, BASE_MEMORY = 1 << 30, MEMORY_PER_BYTE = 400 };
    struct itimerval timer = {.it_value.tv_sec =
                                  (time_t)(slowness * (BASE_SECONDS + (SECONDS_PER_MEGABYTE * bytes >> 20)))};
    setitimer(ITIMER_PROF, &timer, NULL);
#ifndef __SANITIZE_ADDRESS__ /* which reserves terabytes */
    struct rlimit limit;
    if (getrlimit(RLIMIT_AS, &limit) == 0) {
        limit.rlim_cur = MIN(limit.rlim_max, BASE_MEMORY + MEMORY_PER_BYTE * bytes);
        setrlimit(RLIMIT_AS, &limit);
    }
#endif
}

void forbid_opening(void)
{
    setrlimit(RLIMIT_NOFILE, &(struct rlimit){0, 0});
}

void send_progress(double done)
{
    uint64_t mark = HELPER_PROGRESS | (uint64_t)(CLAMP(done, 0, 1) * 1e6);
    if (fwrite(&mark, sizeof mark, 1, answer) != 1 || fflush(answer) != 0)
        _exit(1);
}

void send_bytes(const void *bytes, uint64_t size)
{
    if (fwrite(&size, sizeof size, 1, answer) != 1 || (size > 0 && fwrite(bytes, size, 1, answer) != 1))
        _exit(1);
}

void send_verdict(const char *message)
{
    send_bytes(message, strlen(message));
    if (*message)
        end_answer();
}

void end_answer(void)
{
    _exit(fflush(answer) == 0 ? 0 : 1);
}
