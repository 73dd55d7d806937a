#include "cli/meter.h"

#include "base/clock.h"
#include "base/files/path.h"
#include "base/unicode.h"

#include <unistd.h>

enum { BAR_WIDTH = 20, LONGEST_NAME = 48 };

static const double QUIET_SECONDS = 0.5;
static const double UPDATE_SECONDS = 0.1;

static bool show(void *context, double done)
{
    Meter *meter = context;
    if (done >= 1) {
        meter_clear(meter);
    } else if (clock_seconds() >= meter->next_update) {
        char name[LONGEST_NAME];
        text_printable(path_name(meter->subject), name, sizeof name);
        fprintf(stderr, "\r[%-*.*s] %3d%% %s\033[K", BAR_WIDTH, (int)(done * BAR_WIDTH),
                "====================", (int)(done * 100), name);
        meter->next_update = clock_seconds() + UPDATE_SECONDS;
        meter->is_shown = true;
    }
    return true;
}

Progress meter_start(Meter *meter)
{
    *meter = (Meter){"", clock_seconds() + QUIET_SECONDS, false};
    return (Progress){.report = isatty(STDERR_FILENO) ? show : NULL, .context = meter};
}

void meter_clear(Meter *meter)
{
    if (meter->is_shown)
        fputs("\r\033[K", stderr);
    meter->is_shown = false;
}
