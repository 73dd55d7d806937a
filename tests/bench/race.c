#include "bench/race.h"

#include "base/clock.h"

enum { MOST_ROUNDS = 5 };
/* A runner that has taken this long sits out all but the first two rounds. */
static const double PATIENCE_SECONDS = 6;

Runner runner_of(const Shot *shot, Pool *pool, Simd simd)
{
    return (Runner){.renderer = renderer_create(pool, simd), .pool = pool, .shot = *shot};
}

static void draw(const Runner *runner, int step, const Image *image)
{
    Shot shot = shot_turned(&runner->shot, step, STEPS, image);
    if (runner->motion == MOTION_CLIP)
        MUST(scene_pose((Scene *)shot.scene, (Pose){0, (double)step / STEPS}, runner->pool));
    if (runner->motion == MOTION_SECTION)
        shot.settings.section = (SectionPlane){true, AXIS_Z, true, 0.5 - (double)step / STEPS};
    if (runner->peer)
        peer_draw(runner->peer, &shot.camera);
    else
        MUST(renderer_draw(runner->renderer, &shot, image, (Progress){0}));
}

void race(Runner *runners, int count, const Image *image)
{
    /* llvmpipe compiles its shaders in the first frame. */
    for (Runner *runner = runners; runner < runners + count; runner++)
        draw(runner, STEPS - 1, image);
    for (int round = 0; round < MOST_ROUNDS; round++) {
        for (Runner *runner = runners; runner < runners + count; runner++) {
            bool sits_out = round >= 2 && round * STEPS * milliseconds(runner) / 1000 > PATIENCE_SECONDS;
            for (int step = 0; !sits_out && step < STEPS; step++) {
                double start = clock_seconds();
                draw(runner, step, image);
                double seconds = clock_seconds() - start;
                runner->best[step] = round == 0 ? seconds : MIN(seconds, runner->best[step]);
            }
        }
    }
    for (Runner *runner = runners; runner < runners + count; runner++)
        renderer_destroy(runner->renderer);
}

double milliseconds(const Runner *runner)
{
    double sum = 0;
    for (int step = 0; step < STEPS; step++)
        sum += runner->best[step];
    return sum * 1000 / STEPS;
}
