#include "base/error.h"

#include "base/memory.h"

#include <math.h>

void error_set(Error *error, const char *format, ...)
{
    Error fresh;
    FORMAT_INTO(fresh.text, format);
    *error = fresh;
}

static Error describe_shortage(double needed)
{
    Error error = {"out of memory"};
    double limit = memory_limit();
    if (isfinite(limit) && needed > limit)
        error_set(&error, "out of memory: it needs at least %.0f MB, and this process has a limit of %.0f MB",
                  ceil(needed / 1e6), limit / 1e6);
    else if (isfinite(limit))
        error_set(&error, "out of memory: it needs more than this process's limit of %.0f MB", limit / 1e6);
    return error;
}

Error memory_shortage(void)
{
    return describe_shortage(memory_last_refused());
}

bool memory_check_room(double bytes, Error *error)
{
    enum { WORTH_ASKING = 64 << 20 };
    if (bytes < WORTH_ASKING || memory_in_use() + bytes <= memory_limit())
        return true;
    *error = describe_shortage(memory_in_use() + bytes);
    return false;
}
