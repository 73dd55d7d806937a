/* trifill-bench: frame times, as tables. `./dev bench` runs its parts; docs/performance.md has the method. */
#include "base/clock.h"
#include "base/cores.h"
#include "bench/scenes.h"
#include "support/peer.h"
#include "window/window.h"

#include <stdio.h>

enum { STEPS = 12, ROUNDS = 5 };

/* The linker sends calls of pool_run() here, which tells the time in which workers could help from the rest.
 */
static double parallel_seconds;
/* NOLINTBEGIN(bugprone-reserved-identifier): the names are the linker's */
void __real_pool_run(Pool *pool, size_t count, size_t batch, Task *task, void *job);
void __wrap_pool_run(Pool *pool, size_t count, size_t batch, Task *task, void *job);

void __wrap_pool_run(Pool *pool, size_t count, size_t batch, Task *task, void *job)
{
    double start = clock_seconds();
    __real_pool_run(pool, count, batch, task, job);
    parallel_seconds += count > batch ? clock_seconds() - start : 0;
}
/* NOLINTEND(bugprone-reserved-identifier) */

/* Our renderer or the peer, and the best time so far for each frame of the turn. */
typedef struct Runner {
    Renderer *renderer;
    Peer *peer;
    Shot shot;
    double best[STEPS];
} Runner;

static void draw(const Runner *runner, const Shot *shot, const Image *image)
{
    if (runner->peer)
        peer_draw(runner->peer, &shot->camera);
    else
        MUST(renderer_draw(runner->renderer, shot, image, (Progress){0}));
}

/* The runners take turns, so that a slow spell of the machine falls on all. The first round, in which
 * llvmpipe compiles its shaders, is not counted. */
static void race(Runner *runners, int count, const Image *image)
{
    for (int round = 0; round <= ROUNDS; round++) {
        for (Runner *runner = runners; runner < runners + count; runner++) {
            for (int step = 0; step < (round == 0 ? 1 : STEPS); step++) {
                Shot shot = shot_turned(&runner->shot, step, STEPS, image);
                double start = clock_seconds();
                draw(runner, &shot, image);
                double seconds = clock_seconds() - start;
                runner->best[step] = round <= 1 ? seconds : MIN(seconds, runner->best[step]);
            }
        }
    }
    for (Runner *runner = runners; runner < runners + count; runner++)
        renderer_destroy(runner->renderer);
}

static double milliseconds(const Runner *runner)
{
    double sum = 0;
    for (int step = 0; step < STEPS; step++)
        sum += runner->best[step];
    return sum * 1000 / STEPS;
}

static Runner ours(const Shot *shot, Pool *pool, Simd simd)
{
    return (Runner){.renderer = renderer_create(pool, simd), .shot = *shot};
}

static void print_agreement(const BenchScene *bench, Peer *peer, Pool *pool)
{
    Image picture = picture_of(&bench->shot, BENCH_WIDTH, BENCH_HEIGHT, pool, SIMD_AUTO);
    peer_draw(peer, &bench->shot.camera);
    Image theirs = peer_picture(peer);
    Difference difference = picture_difference(&picture, &theirs, 2);
    printf(" %.0f%% | %.3f%% |\n", 100.0 * (double)difference.covered / (BENCH_WIDTH * BENCH_HEIGHT),
           100.0 * (double)difference.beyond / (double)difference.covered);
    image_free(&picture);
    image_free(&theirs);
}

static void run_frames(const char *letters, const Image *image, Pool *pool)
{
    int levels = (int)simd_resolve(SIMD_AUTO);
    double logs[SIMD_AVX512 + 1] = {0};
    printf("| Scene | Triangles | llvmpipe, ms |");
    for (int simd = levels; simd >= SIMD_PORTABLE; simd--)
        printf(" %s, ms (ratio) |", SIMD_NAMES[simd]);
    printf(" Covered | Off by over 2/255 |\n|%.*s\n", 4 * (levels + 5), "---|---|---|---|---|---|---|---|");
    char version[128] = "";
    for (const char *letter = letters; *letter; letter++) {
        BenchScene bench;
        bench_scene_open(&bench, *letter, pool);
        Runner runners[SIMD_AVX512 + 1] = {
            {.peer = peer_create(&bench.shot, BENCH_WIDTH, BENCH_HEIGHT), .shot = bench.shot}};
        for (int simd = SIMD_PORTABLE; simd <= levels; simd++)
            runners[simd] = ours(&bench.shot, pool, (Simd)simd);
        race(runners, levels + 1, image);
        printf("| %c. %s | %zu | %.1f |", *letter, bench.title, bench.scene.triangle_count,
               milliseconds(runners));
        for (int simd = levels; simd >= SIMD_PORTABLE; simd--) {
            double ratio = milliseconds(runners) / milliseconds(&runners[simd]);
            logs[simd] += log(ratio) / (double)strlen(letters);
            printf(" %.2f (%.1f) |", milliseconds(&runners[simd]), ratio);
        }
        print_agreement(&bench, runners->peer, pool);
        snprintf(version, sizeof version, "%s", peer_version());
        peer_destroy(runners->peer);
        bench_scene_close(&bench);
    }
    printf("| Geometric mean | | |");
    for (int simd = levels; simd >= SIMD_PORTABLE; simd--)
        printf(" %.1f |", exp(logs[simd]));
    printf(" | |\n\n%d threads; OpenGL %s\n", pool_size(pool), version);
}

static void run_threads(const char *letters, const Image *image, Pool *pool)
{
    Pool *alone = pool_create(1);
    Pool *pair = pool_create(2);
    puts("| Scene | 1 thread, ms | 2 threads, ms | Ratio | Serial share |\n|---|---|---|---|---|");
    for (const char *letter = letters; *letter; letter++) {
        BenchScene bench;
        bench_scene_open(&bench, *letter, pool);
        Runner runners[] = {ours(&bench.shot, alone, SIMD_AUTO), ours(&bench.shot, pair, SIMD_AUTO)};
        race(runners, 2, image);
        Runner single = ours(&bench.shot, alone, SIMD_AUTO);
        double start = clock_seconds();
        parallel_seconds = 0;
        race(&single, 1, image);
        double serial = 1 - parallel_seconds / (clock_seconds() - start);
        printf("| %c | %.2f | %.2f | %.2f | %.2f%% |\n", *letter, milliseconds(&runners[0]),
               milliseconds(&runners[1]), milliseconds(&runners[0]) / milliseconds(&runners[1]),
               100 * serial);
        bench_scene_close(&bench);
    }
    pool_destroy(alone);
    pool_destroy(pair);
}

static void run_scale(const Image *image, Pool *pool)
{
    static const int parts[] = {4, 12, 24};
    puts("| Triangles | Frame, ms | Frames a second |\n|---|---|---|");
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        BenchScene bench;
        bench_scene_open_bunny(&bench, parts[i], pool);
        Runner runner = ours(&bench.shot, pool, SIMD_AUTO);
        race(&runner, 1, image);
        printf("| %zu | %.1f | %.0f |\n", bench.scene.triangle_count, milliseconds(&runner),
               1000 / milliseconds(&runner));
        bench_scene_close(&bench);
    }
}

static void run_painter(const Image *image, Pool *pool)
{
    Scene scene = shape_scene(shape_blob(50, 100), 180, pool);
    Texture texture = shape_texture(1024, false);
    Image part = image_part(image, 0, 0, 512, 512);
    Shot shot = shot_for_peer(&scene, part.width, part.height);
    shot.settings.visibility = VISIBILITY_PAINTER;
    shot.settings.shading = SHADING_FLAT;
    shot.settings.filter = FILTER_NEAREST;
    puts("| Painter, 512x512, 10,000 triangles | Tiled, ms | Scanline, ms |\n|---|---|---|");
    for (int textured = 0; textured < 2; textured++) {
        shot.settings.texture = textured ? &texture : NULL;
        Runner runners[] = {ours(&shot, pool, SIMD_AUTO), ours(&shot, pool, SIMD_AUTO)};
        runners[1].shot.settings.renderer = RENDERER_SCANLINE;
        race(runners, 2, &part);
        printf("| %s | %.2f | %.1f |\n", textured ? "Textured" : "Flat", milliseconds(&runners[0]),
               milliseconds(&runners[1]));
    }
    texture_free(&texture);
    shape_scene_free(&scene);
}

/* Draws and presents as the viewer does while the mouse drags. */
static void run_window(const Image *image, Pool *pool)
{
    enum { FRAMES = 600 };
    BenchScene bench;
    bench_scene_open(&bench, 'd', pool);
    Shot first = {&bench.scene, bench.shot.camera, settings_default()};
    first.settings.samples = 1;
    Renderer *renderer = renderer_create(pool, SIMD_AUTO);
    Window window;
    Error error;
    MUST(display_open(&error) && window_open(&window, BENCH_WIDTH, BENCH_HEIGHT, &error));
    int late = 0;
    double start = clock_seconds();
    for (int frame = 0; frame < FRAMES; frame++) {
        double frame_start = clock_seconds();
        Shot shot = shot_turned(&first, frame, FRAMES, image);
        Image screen;
        SDL_PumpEvents();
        MUST(renderer_draw(renderer, &shot, image, (Progress){0}) && window_begin(&window, &screen));
        image_copy(&screen, image);
        window_present(&window);
        late += clock_seconds() - frame_start > 1.0 / 60;
    }
    printf(
        "The bunny in a %dx%d window, presenting included: %.0f frames a second; %d of %d took over 1/60 s\n",
        window.width, window.height, FRAMES / (clock_seconds() - start), late, FRAMES);
    window_close(&window);
    renderer_destroy(renderer);
    bench_scene_close(&bench);
}

/* Only our renderer, for a profiler to watch. */
static void run_profile(char letter, Simd simd, const Image *image, Pool *pool)
{
    BenchScene bench;
    bench_scene_open(&bench, letter, pool);
    double best = INFINITY;
    for (double until = clock_seconds() + 1.5; clock_seconds() < until;) {
        Runner runner = ours(&bench.shot, pool, simd);
        race(&runner, 1, image);
        best = MIN(best, milliseconds(&runner));
    }
    printf("%c: %.2f ms\n", letter, best);
    bench_scene_close(&bench);
}

int main(int count, char **arguments)
{
    const char *part = count > 1 ? arguments[1] : "";
    const char *letters =
        count > 2 && arguments[2][strspn(arguments[2], "abcdefg")] == '\0' ? arguments[2] : "abcdefg";
    Pool *pool = pool_create(cores_available());
    Image image = {0};
    Error error;
    MUST(pool && image_resize(&image, BENCH_WIDTH, BENCH_HEIGHT, &error));
    setvbuf(stdout, NULL, _IOLBF, 0);
    if (strcmp(part, "frames") == 0) {
        run_frames(letters, &image, pool);
    } else if (strcmp(part, "threads") == 0) {
        run_threads(letters, &image, pool);
    } else if (strcmp(part, "scale") == 0) {
        run_scale(&image, pool);
    } else if (strcmp(part, "painter") == 0) {
        run_painter(&image, pool);
    } else if (strcmp(part, "window") == 0) {
        run_window(&image, pool);
    } else if (strcmp(part, "profile") == 0) {
        for (const char *letter = letters; *letter; letter++)
            run_profile(*letter, count > 3 ? (Simd)strtol(arguments[3], NULL, 10) : SIMD_AUTO, &image, pool);
    } else if (strcmp(part, "write") == 0 && count == 4) {
        Mesh mesh = bunny_mesh((int)strtol(arguments[2], NULL, 10), pool);
        write_mesh_files(&mesh, arguments[3]);
        mesh_free(&mesh);
    } else {
        fputs("usage: trifill-bench frames|threads|profile [LETTERS] | scale | painter | window | write "
              "PARTS NAME\n",
              stderr);
        return 2;
    }
    image_free(&image);
    pool_destroy(pool);
    return 0;
}
