/* A line of progress on standard error, if that is a terminal and the work turns out long. */
#pragma once

#include "base/progress.h"

typedef struct Meter {
    const char *subject;
    double next_update;
    bool is_shown;
} Meter;

/* The meter must outlive the progress. A report of 1 clears the line. */
Progress meter_start(Meter *meter);
void meter_clear(Meter *meter);
