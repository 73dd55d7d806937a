#pragma once

#include <stdbool.h>

/* How slow work reports its progress. `report` may be NULL. It is called on the thread that started the work,
 * with the fraction that is done, and returns false to have the work given up. */
typedef struct Progress {
    bool (*report)(void *context, double done);
    void *context;
    double before, after; /* the fractions of the whole that come before and after this piece of work */
} Progress;

static inline bool progress_report(Progress progress, double done)
{
    return !progress.report ||
           progress.report(progress.context, progress.before + done * (1 - progress.before - progress.after));
}

/* For one of `count` equal steps. */
static inline Progress progress_part(Progress whole, int step, int count)
{
    double fraction = (1 - whole.before - whole.after) / count;
    return (Progress){whole.report, whole.context, whole.before + step * fraction,
                      whole.after + (count - 1 - step) * fraction};
}
