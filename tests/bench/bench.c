/* trifill-bench: frame times, as tables. `./dev bench` runs its parts; docs/performance.md has the method. */
#include "app/state.h"
#include "app/viewer.h"
#include "base/clock.h"
#include "base/cores.h"
#include "base/files/path.h"
#include "bench/cores.h"
#include "bench/race.h"
#include "support/dressing.h"
#include "window/window.h"

#include <stdio.h>

static void print_agreement(const BenchScene *bench, Peer *peer, Pool *pool)
{
    Image picture = picture_of(&bench->shot, bench->image.width, bench->image.height, pool, SIMD_AUTO);
    peer_draw(peer, &bench->shot.camera);
    Image theirs = peer_picture(peer);
    Difference difference = picture_difference(&picture, &theirs, 2);
    printf(" %.0f%% | %.2f%% |\n", 100.0 * (double)difference.covered / (picture.width * picture.height),
           100.0 * (double)difference.beyond / (double)difference.covered);
    image_free(&picture);
    image_free(&theirs);
}

static void run_frames(const char *letters, Pool *pool)
{
    int levels = (int)simd_resolve(SIMD_AUTO);
    printf("| Scene | Triangles or points | llvmpipe, ms |");
    for (int simd = levels; simd >= SIMD_PORTABLE; simd--)
        printf(" %s, ms (ratio) |", SIMD_NAMES[simd]);
    printf(" Covered | Off by over 2/255 |\n|%.*s\n", 4 * (levels + 5), "---|---|---|---|---|---|---|---|");
    char version[128] = "";
    for (const char *letter = letters; *letter; letter++) {
        BenchScene bench;
        bench_scene_open(&bench, *letter, pool);
        Runner runners[SIMD_AVX512 + 1] = {
            {.peer = peer_create(&bench.shot, bench.image.width, bench.image.height), .shot = bench.shot}};
        for (int simd = SIMD_PORTABLE; simd <= levels; simd++)
            runners[simd] = runner_of(&bench.shot, pool, (Simd)simd);
        race(runners, levels + 1, &bench.image);
        printf("| %c. %s | %zu | %.1f |", *letter, bench.title,
               bench.scene.triangle_count + bench.scene.point_count, milliseconds(runners));
        for (int simd = levels; simd >= SIMD_PORTABLE; simd--)
            printf(" %.2f (%.1f) |", milliseconds(&runners[simd]),
                   milliseconds(runners) / milliseconds(&runners[simd]));
        print_agreement(&bench, runners->peer, pool);
        snprintf(version, sizeof version, "%s", peer_version());
        peer_destroy(runners->peer);
        bench_scene_close(&bench);
    }
    printf("\n%d threads; OpenGL %s\n", pool_size(pool), version);
}

/* The scene's own shot, beside the same with other settings or with more in motion. */
static void print_cost(const char *title, const BenchScene *bench, Settings settings, Motion motion,
                       Pool *pool)
{
    Runner runners[] = {runner_of(&bench->shot, pool, SIMD_AUTO), runner_of(&bench->shot, pool, SIMD_AUTO)};
    runners[1].shot.settings = settings;
    runners[1].motion = motion;
    race(runners, 2, &bench->image);
    printf("| %s | %.2f | %.2f | %.2f |\n", title, milliseconds(&runners[0]), milliseconds(&runners[1]),
           milliseconds(&runners[1]) / milliseconds(&runners[0]));
}

static void print_costs_of_the_default_look(Pool *pool)
{
    BenchScene bench;
    bench_scene_open(&bench, 'q', pool);
    Settings look = settings_default();
    look.samples = 1;
    look.rig = RIG_BALANCED;
    look.up = AXIS_Y;
    bench.shot.settings = look;
    look.shading = SHADING_PBR;
    look.ambient_occlusion = look.economy.coarse_maps = true;
    print_cost("The default look in motion, beside Phong, on q", &bench, look, MOTION_TURN, pool);
    look.economy.coarse_maps = false;
    look.samples = 4;
    print_cost("The default look at rest, likewise", &bench, look, MOTION_TURN, pool);
    bench_scene_close(&bench);
}

static void print_costs_of_backdrops(Pool *pool)
{
    BenchScene bench;
    bench_scene_open(&bench, 'i', pool);
    Settings settings = bench.shot.settings;
    settings.grid = true;
    print_cost("The grid, on i", &bench, settings, MOTION_TURN, pool);
    settings.grid = settings.ambient.given = false;
    settings.skybox = true;
    print_cost("The skybox, on i", &bench, settings, MOTION_TURN, pool);
    bench_scene_close(&bench);
}

static void run_costs(Pool *pool)
{
    BenchScene bench;
    puts("| What | Without, ms | With, ms | Ratio |\n|---|---|---|---|");
    for (const char *letter = "adjkl"; *letter; letter++) {
        bench_scene_open(&bench, *letter, pool);
        Settings smooth = bench.shot.settings;
        smooth.samples = 4;
        Path title = path_format("4 samples, on %c", *letter);
        print_cost(title.text, &bench, smooth, MOTION_TURN, pool);
        bench_scene_close(&bench);
    }
    print_costs_of_backdrops(pool);
    print_costs_of_the_default_look(pool);
    bench_scene_of(&bench, shape_skinned(shape_blob(150, 200), pool));
    print_cost("A skin of 60,000 triangles in motion", &bench, bench.shot.settings, MOTION_CLIP, pool);
    bench_scene_close(&bench);
    bench_scene_open(&bench, 'e', pool);
    print_cost("Dragging a section, on e", &bench, bench.shot.settings, MOTION_SECTION, pool);
    bench_scene_close(&bench);
    bench_scene_open(&bench, 'a', pool);
    Settings textbook = bench.shot.settings;
    textbook.renderer = RENDERER_SCANLINE;
    print_cost("The textbook renderer, on a", &bench, textbook, MOTION_TURN, pool);
    bench_scene_close(&bench);
}

static void run_scale(Pool *pool)
{
    static const int parts[] = {12, 24};
    puts("| Triangles | Frame, ms | Frames a second |\n|---|---|---|");
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        BenchScene bench;
        bench_scene_of(&bench, shape_scene(bunny_mesh(parts[i], pool), 180, pool));
        Runner runner = runner_of(&bench.shot, pool, SIMD_AUTO);
        race(&runner, 1, &bench.image);
        printf("| %zu | %.1f | %.0f |\n", bench.scene.triangle_count, milliseconds(&runner),
               1000 / milliseconds(&runner));
        bench_scene_close(&bench);
    }
}

/* Draws and presents as the viewer does while the mouse drags. */
static void run_window(Pool *pool)
{
    enum { FRAMES = 600 };
    BenchScene bench;
    bench_scene_open(&bench, 'd', pool);
    Shot first = {&bench.scene, bench.shot.camera, settings_default()};
    first.settings.ambient_occlusion = first.settings.economy.coarse_maps = true;
    Renderer *renderer = renderer_create(pool, SIMD_AUTO);
    Window window;
    Error error;
    MUST(display_open(&error) && window_open(&window, BENCH_WIDTH, BENCH_HEIGHT, &error));
    int late = 0;
    double start = clock_seconds();
    for (int frame = 0; frame < FRAMES; frame++) {
        double frame_start = clock_seconds();
        Shot shot = shot_turned(&first, frame, FRAMES, &bench.image);
        Image screen;
        SDL_PumpEvents();
        MUST(renderer_draw(renderer, &shot, &bench.image, (Progress){0}) && window_begin(&window, &screen));
        image_copy(&screen, &bench.image);
        window_present(&window);
        late += clock_seconds() - frame_start > 1.0 / 60;
    }
    printf("The bunny in a %dx%d window, with occlusion, 4 samples and presenting: %.0f frames a second; %d "
           "of %d "
           "took over 1/60 s\n",
           window.width, window.height, FRAMES / (clock_seconds() - start), late, FRAMES);
    window_close(&window);
    renderer_destroy(renderer);
    bench_scene_close(&bench);
}

/* For the library's benchmark, which draws the same torus. Reading the pixels back is not counted. */
static void run_llvmpipe(const char *path, Pool *pool)
{
    enum { SIDE = 512 };
    Document *document = document_create(path, NULL);
    Command command;
    Error error;
    Image image = {0};
    MUST(document &&
         command_parse(&command, 3,
                       (char *[]){"", "--camera-position=0,6,11", "--camera-focal-point=0,0,0", NULL},
                       &error) &&
         document_open(document, &command, pool, (Progress){0}, &error) &&
         image_resize(&image, SIDE, SIDE, &error));
    BenchScene bench;
    bench_scene_of(&bench, document->scene);
    bench.shot.camera = document_shot(document, SIDE, SIDE).camera;
    bench.shot.settings.cull = CULL_BACK;
    Runner runner = {.peer = peer_create(&bench.shot, SIDE, SIDE), .shot = bench.shot};
    race(&runner, 1, &image);
    printf("%.3f\n", milliseconds(&runner));
    peer_destroy(runner.peer);
}

/* What the viewer paints over a frame, with and without the toolbar. */
static void run_toolbar(void)
{
    enum { PAINTINGS = 300 };
    Command command;
    Error error;
    Image image = {0};
    MUST(command_parse(&command, 2, (char *[]){"", BUNNY, NULL}, &error) &&
         image_resize(&image, BENCH_WIDTH, BENCH_HEIGHT, &error));
    Viewer *viewer = viewer_create(&command, (Host){0}, (Screen){BENCH_WIDTH, BENCH_HEIGHT, 1}, 0);
    while (!viewer->stage.document)
        viewer_update(viewer, 0);
    double seconds[2] = {0};
    for (int i = -2; i < 2 * PAINTINGS; i++) {
        viewer->hides_toolbar = i & 1;
        double start = clock_seconds();
        viewer_paint(viewer, &image);
        seconds[i & 1] += i < 0 ? 0 : clock_seconds() - start;
    }
    printf("The toolbar adds %.2f ms to a frame\n", 1000 * (seconds[0] - seconds[1]) / PAINTINGS);
    viewer_destroy(viewer);
    image_free(&image);
    command_free(&command);
}

/* Only our renderer, for a profiler to watch. */
static void run_profile(char letter, Simd simd, Pool *pool)
{
    BenchScene bench;
    bench_scene_open(&bench, letter, pool);
    double best = INFINITY;
    for (double until = clock_seconds() + 1.5; clock_seconds() < until;) {
        Runner runner = runner_of(&bench.shot, pool, simd);
        race(&runner, 1, &bench.image);
        best = MIN(best, milliseconds(&runner));
    }
    printf("%c: %.2f ms\n", letter, best);
    bench_scene_close(&bench);
}

int main(int count, char **arguments)
{
    const char *part = count > 1 ? arguments[1] : "";
    const char *letters =
        count > 2 && arguments[2][strspn(arguments[2], ALL_SCENES)] == '\0' ? arguments[2] : ALL_SCENES;
    Pool *pool = pool_create(cores_available());
    MUST(pool);
    setvbuf(stdout, NULL, _IOLBF, 0);
    if (strcmp(part, "frames") == 0) {
        run_frames(letters, pool);
    } else if (strcmp(part, "cores") == 0) {
        run_cores(count > 2 ? letters : "adgijlo", pool);
    } else if (strcmp(part, "loading") == 0) {
        run_loading_cores(arguments + 2, count - 2);
    } else if (strcmp(part, "costs") == 0) {
        run_costs(pool);
    } else if (strcmp(part, "scale") == 0) {
        run_scale(pool);
    } else if (strcmp(part, "window") == 0) {
        run_window(pool);
        run_toolbar();
    } else if (strcmp(part, "llvmpipe") == 0 && count == 3) {
        run_llvmpipe(arguments[2], pool);
    } else if (strcmp(part, "profile") == 0) {
        for (const char *letter = letters; *letter; letter++)
            run_profile(*letter, count > 3 ? (Simd)strtol(arguments[3], NULL, 10) : SIMD_AUTO, pool);
    } else if (strcmp(part, "write") == 0 && count == 4) {
        Mesh mesh = bunny_mesh((int)strtol(arguments[2], NULL, 10), pool);
        write_mesh_files(&mesh, arguments[3]);
        mesh_free(&mesh);
    } else {
        fputs("usage: trifill-bench frames|cores|profile [LETTERS] | costs | scale | window | loading "
              "FILE... | "
              "write PARTS NAME\n",
              stderr);
        return 2;
    }
    pool_destroy(pool);
    return 0;
}
