#include "render/governor.h"

enum { RUNG_ONE_SAMPLE = 1, RUNG_COARSE_MAPS, RUNG_DETAIL, PATIENCE = 12 };

/* A rung is chosen to take this share of the budget, which leaves room for frames to vary. */
static const double AIM = 0.85;
static const double DETAIL_PIXELS = 2.2;

/* Moves down until a frame that took `seconds` should fit. */
static void descend(Governor *governor, double seconds)
{
    while (seconds > AIM * governor->budget && governor->rung < RUNGS - 1)
        seconds /= governor->step_costs[governor->rung++];
}

Governor governor_start(double budget, const Scene *scene, double pixels, int workers)
{
    Governor governor = {.budget = budget, .step_costs = {1.7, 2}, .left_rung = -1};
    for (int rung = RUNG_COARSE_MAPS; rung < RUNGS; rung++)
        governor.step_costs[rung] = rung < RUNG_DETAIL ? 1.1 : 1.3;
    /* These are the least that a fast core takes, so the guess errs toward the exact picture. */
    double for_primitives = 4e-9 * (double)(scene->triangle_count + scene->point_count) / workers;
    if (budget > 0 && for_primitives > 3 * budget) {
        governor.rung = RUNG_DETAIL + 1;
        governor.step_costs[RUNG_COARSE_MAPS] = for_primitives / budget;
    } else if (budget > 0) {
        descend(&governor, for_primitives + 10e-9 * pixels / workers);
    }
    return governor;
}

Economy governor_economy(const Governor *governor)
{
    int rung = governor->rung;
    return (Economy){rung >= RUNG_ONE_SAMPLE, rung >= RUNG_COARSE_MAPS,
                     exp2(MAX(rung - RUNG_DETAIL, 0) / 4.0), rung >= RUNG_DETAIL ? DETAIL_PIXELS : 0};
}

void governor_learn(Governor *governor, double seconds)
{
    if (governor->budget == 0)
        return;
    int rung = governor->rung;
    /* The first frame on a rung is slow, since its memory is new. */
    governor->seconds = ++governor->frames <= 2 ? seconds : (3 * governor->seconds + seconds) / 4;
    if (governor->frames == 2 && abs(governor->left_rung - rung) == 1 && governor->left_rung >= 0) {
        double ratio = governor->left_seconds / seconds;
        governor->step_costs[MIN(rung, governor->left_rung)] =
            MAX(governor->left_rung < rung ? ratio : 1 / ratio, 1);
    }

    governor->frames_late = seconds > governor->budget ? governor->frames_late + 1 : 0;
    bool could_climb =
        rung > 0 && governor->seconds * governor->step_costs[rung - 1] < AIM * governor->budget;
    governor->frames_early = could_climb ? governor->frames_early + 1 : 0;
    bool is_late = governor->frames_late >= 2 || seconds > 3 * governor->budget;
    if (is_late && governor->left_rung == rung + 1 && governor->frames <= 2)
        governor->step_costs[governor->rung++] = seconds / governor->left_seconds;
    else if (is_late)
        descend(governor, MIN(seconds, 3 * governor->budget));
    else if (governor->frames_early >= (governor->seconds < governor->budget / 2 ? PATIENCE / 4 : PATIENCE))
        governor->rung--;

    if (governor->rung != rung) {
        governor->left_rung = rung;
        governor->left_seconds = MAX(governor->seconds, governor->rung > rung ? seconds : 0);
        governor->frames = governor->frames_late = governor->frames_early = 0;
    }
}
