#include "bench/cores.h"

#include "base/clock.h"
#include "bench/race.h"
#include "formats/model.h"

#include <stdio.h>

static const int MANY[] = {16, 64};
/* What it takes to start a step on all cores, and to wait for the last. */
static const double STEP_SECONDS = 10e-6;

/* While `cores` is not 0, every task runs on this thread and is timed. It is booked to whichever of that many
 * cores would be free first, and `saved` adds up the time that they would spare. */
static int cores;
static double saved;

/* NOLINTBEGIN(bugprone-reserved-identifier): the linker sends calls of pool_run() to these names */
void __real_pool_run(Pool *pool, size_t count, size_t batch, Task *task, void *job);
void __wrap_pool_run(Pool *pool, size_t count, size_t batch, Task *task, void *job);

void __wrap_pool_run(Pool *pool, size_t count, size_t batch, Task *task, void *job)
{
    if (cores == 0 || !pool || count <= batch) {
        __real_pool_run(pool, count, batch, task, job);
        return;
    }
    double busy[MAX_WORKERS] = {0};
    double longest = 0;
    double start = clock_seconds();
    for (size_t first = 0; first < count; first += batch) {
        int worker = 0;
        for (int i = 1; i < cores; i++)
            worker = busy[i] < busy[worker] ? i : worker;
        double begun = clock_seconds();
        task(job, first, MIN(first + batch, count), worker);
        busy[worker] += clock_seconds() - begun;
        longest = MAX(longest, busy[worker]);
    }
    saved += clock_seconds() - start - longest - STEP_SECONDS;
}
/* NOLINTEND(bugprone-reserved-identifier) */

/* The best of a few runs of `work`, on one core over that on `count`. */
static double speed_up(int count, void (*work)(void *context, Pool *pool, int run), void *context)
{
    enum { RUNS = 5 };
    Pool *pool = pool_create(count);
    double alone = INFINITY;
    double together = INFINITY;
    cores = count;
    for (int run = 0; run < RUNS; run++) {
        double start = clock_seconds();
        saved = 0;
        work(context, pool, run);
        double seconds = clock_seconds() - start;
        alone = MIN(alone, seconds);
        together = MIN(together, seconds - saved);
    }
    cores = 0;
    pool_destroy(pool);
    return alone / together;
}

typedef struct Drawing {
    const BenchScene *bench;
    Renderer *renderer;
} Drawing;

static void draw(void *context, Pool *pool, int run)
{
    Drawing *drawing = context;
    if (run == 0)
        drawing->renderer = renderer_create(pool, SIMD_AUTO);
    MUST(renderer_draw(drawing->renderer, &drawing->bench->shot, &drawing->bench->image, (Progress){0}));
}

void run_cores(const char *letters, Pool *pool)
{
    Pool *alone = pool_create(1);
    Pool *pair = pool_create(2);
    puts("| Scene | 2 cores, measured | 16, estimated | 64, estimated |\n|---|---|---|---|");
    for (const char *letter = letters; *letter; letter++) {
        BenchScene bench;
        bench_scene_open(&bench, *letter, pool);
        Runner runners[] = {runner_of(&bench.shot, alone, SIMD_AUTO),
                            runner_of(&bench.shot, pair, SIMD_AUTO)};
        race(runners, 2, &bench.image);
        printf("| %c | %.2f |", *letter, milliseconds(&runners[0]) / milliseconds(&runners[1]));
        for (size_t i = 0; i < COUNT_OF(MANY); i++) {
            Drawing drawing = {&bench};
            printf(" %.1f |", speed_up(MANY[i], draw, &drawing));
            renderer_destroy(drawing.renderer);
        }
        putchar('\n');
        bench_scene_close(&bench);
    }
    pool_destroy(alone);
    pool_destroy(pair);
}

static void load(void *path, Pool *pool, int run)
{
    (void)run;
    Names files = {0};
    Asset asset;
    Staging staging = {0};
    MUST(model_read(path, &(Loading){pool, {0}, &(Warnings){0}, &files, &(Error){""}}, &asset, &(Format){0},
                    &staging) &&
         asset_build(&asset, 180, pool));
    names_free(&files);
    asset_free(&asset);
}

void run_loading_cores(char *const *paths, int count)
{
    memory_tune();
    puts("| Loading | 16 cores, estimated | 64, estimated |\n|---|---|---|");
    for (int i = 0; i < count; i++)
        printf("| %s | %.1f | %.1f |\n", path_name(paths[i]), speed_up(MANY[0], load, paths[i]),
               speed_up(MANY[1], load, paths[i]));
}
