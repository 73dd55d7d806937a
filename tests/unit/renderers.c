/* Seeded properties of whole pictures, on both renderers. */
#include "mesh/normals/normals.h"
#include "render/governor.h"
#include "scene/detail/simplify.h"
#include "support/dressing.h"
#include "support/pictures.h"
#include "unit/unit.h"

enum { WIDTH = 203, HEIGHT = 157 };

/* Splits a triangle at random points inside it or on its sides. Corners are multiples of 1/256,
 * and often on a pixel's centre, where the tie rule decides. */
static void split(Mesh *mesh, Random *random, Double3 a, Double3 b, Double3 c, int depth)
{
    double grain = random_below(random, 2) ? 1 : 256;
    Double3 weights = random_triple(random, 0.1, 1);
    Double3 p =
        double3_scale(double3_step(double3_step(double3_scale(a, weights.x), b, weights.y), c, weights.z),
                      1 / (weights.x + weights.y + weights.z));
    p = (Double3){round(p.x * grain) / grain, round(p.y * grain) / grain, 0};
    Double3 corners[4] = {a, b, c, a};
    bool inside = depth > 0;
    for (int i = 0; i < 3; i++)
        inside &= double3_cross(double3_sub(corners[i + 1], corners[i]), double3_sub(p, corners[i])).z >= 0;
    for (int i = 0; inside && i < 3; i++)
        split(mesh, random, corners[i], corners[i + 1], p, depth - 1 - (int)random_below(random, 2));
    bool flipped = random_below(random, 2);
    if (!inside && double3_cross(double3_sub(b, a), double3_sub(c, a)).z > 0)
        shape_add_triangle(mesh, a, flipped ? c : b, flipped ? b : c);
}

static size_t count_alpha(const Image *image, uint32_t alpha)
{
    size_t count = 0;
    for (size_t i = 0; i < image->stride * (size_t)image->height; i++)
        count += image->pixels[i] >> 24 == alpha;
    return count;
}

/* Half-transparent triangles count themselves: a pixel that is covered twice gets darker, and one that is
 * missed stays clear. Opaque ones take another path through the tiled renderer, and show gaps. */
static void assert_covers_once(Scene *scene, Shot shot, Pool *pool)
{
    shot.settings.samples = 1;
    shot.settings.no_background = true;
    for (int way = 0; way < 4; way++) {
        shot.settings.renderer = (RendererKind)(way % 2);
        scene->asset->palette.materials.items[0].opacity = way < 2 ? 0.5f : 1;
        Image image = picture_of(&shot, WIDTH, HEIGHT, pool, SIMD_AUTO);
        assert_int_equal(count_alpha(&image, way < 2 ? 128 : 255), WIDTH * HEIGHT);
        image_free(&image);
    }
}

TEST(a_random_triangulation_covers_each_pixel_once)
{
    Pool *pool = pool_create(2);
    Random random = {11};
    for (int round = 0; round < 30; round++) {
        double out = round % 3 == 0 ? 1 : round % 3 == 1 ? 40 : 5000;
        Double3 corners[4] = {
            {-out, -out, 0}, {WIDTH + out, -out, 0}, {WIDTH + out, HEIGHT + out, 0}, {-out, HEIGHT + out, 0}};
        Mesh mesh = shape_empty();
        split(&mesh, &random, corners[0], corners[1], corners[2], round / 3 + 1);
        split(&mesh, &random, corners[0], corners[2], corners[3], round / 3 + 1);
        Scene scene = shape_scene(mesh, 180, pool);
        assert_covers_once(&scene, (Shot){&scene, {.pixels = true, .zoom = 1}, settings_default()}, pool);
        shape_scene_free(&scene);
    }
    pool_destroy(pool);
}

TEST(clipping_leaves_no_crack_inside_a_closed_convex_model)
{
    Pool *pool = pool_create(2);
    Random random = {12};
    for (int round = 0; round < 40; round++) {
        Mesh mesh = shape_blob(6, 3 + round % 9); /* its waves vanish on six rows */
        Scene scene = shape_scene(mesh, 180, pool);
        Camera camera = {.view_angle = random_between(&random, 0.5, 150), .zoom = 1, .up = {0, 1, 0}};
        camera.eye = random_triple(&random, -0.3, 0.3);
        camera.target = random_triple(&random, -1, 1);
        assert_covers_once(&scene, (Shot){&scene, camera, settings_default()}, pool);
        shape_scene_free(&scene);
    }
    pool_destroy(pool);
}

/* Of the colours, 99.9% must be within 1/255, or 4/255 with mipmaps. Four samples share their shading, so
 * with them only the mean must be within 1/255. Coverage must be the same, but for glass and the grid at four
 * samples. */
static void assert_renderers_agree(Scene scene, Random *random, int rounds)
{
    Pool *pool = pool_create(2);
    Texture texture = shape_texture(100, false);
    size_t covered = 0;
    bool has_glass = scene.asset->palette.materials.count > 1;
    for (int round = 0; round < rounds; round++) {
        Shot shot = shot_at_random(random, &scene, &texture);
        int width = 1 + (int)random_below(random, WIDTH);
        int height = 1 + (int)random_below(random, HEIGHT);
        Image tiled = picture_of(&shot, width, height, pool, SIMD_AUTO);
        shot.settings.renderer = RENDERER_SCANLINE;
        Image scanline = picture_of(&shot, width, height, pool, SIMD_AUTO);
        bool has_mipmaps = shot.settings.filter == FILTER_AUTO || shot.settings.filter == FILTER_TRILINEAR;
        Difference difference = picture_difference(&tiled, &scanline, has_mipmaps ? 4 : 1);
        bool shares = shot.settings.samples == 4;
        /* A coloured axis lends its hue to other lines in its pixels, which in a tiny picture is a fair part
         * of it. */
        if ((shares ? difference.mean > 1 + 8.0 / MIN(width, height)
                    : difference.beyond > 1 + (size_t)(width * height / 1000)) ||
            (difference.alone > 0 && !(shares && (shot.settings.grid || has_glass)))) {
            picture_write_difference(&tiled, &scanline, "renderers");
            fail_msg("round %d, %d samples, shading %d, filter %d, %dx%d: %zu pixels differ in colour, %zu "
                     "in coverage, and the mean is %.2f",
                     round, shot.settings.samples, shot.settings.shading, shot.settings.filter, width, height,
                     difference.beyond, difference.alone, difference.mean);
        }
        covered += shot.settings.no_background ? difference.covered : 0;
        image_free(&tiled);
        image_free(&scanline);
    }
    assert_true(covered > 500 * (size_t)rounds);
    texture_free(&texture);
    shape_scene_free(&scene);
    pool_destroy(pool);
}

TEST(renderers_agree_on_any_mix_of_options_for_a_smooth_model)
{
    assert_renderers_agree(shape_scene(shape_blob(16, 24), CREASE_AUTOMATIC, NULL), &(Random){13}, 200);
}

TEST(renderers_agree_on_any_mix_of_options_for_a_dense_model)
{
    assert_renderers_agree(shape_scene(shape_blob(150, 200), CREASE_AUTOMATIC, NULL), &(Random){14}, 40);
}

TEST(renderers_agree_on_any_mix_of_options_for_crossing_triangles)
{
    Random random = {15};
    assert_renderers_agree(shape_scene(shape_soup(&random, 400, false), CREASE_AUTOMATIC, NULL), &random,
                           200);
}

TEST(renderers_agree_on_any_mix_of_options_for_glass_and_cut_outs)
{
    Random random = {16};
    assert_renderers_agree(shape_scene(shape_soup(&random, 400, true), CREASE_AUTOMATIC, NULL), &random, 200);
}

TEST(renderers_agree_on_any_mix_of_options_for_stretched_and_mirrored_copies)
{
    Random random = {17};
    assert_renderers_agree(shape_crowd(shape_blob(9, 14), 30, &random, NULL), &random, 100);
}

typedef struct SharedDrawing {
    const Asset *asset;
    Image images[2];
} SharedDrawing;

static void draw_own_scene(void *job, size_t first, size_t end, int worker)
{
    (void)end, (void)worker;
    SharedDrawing *drawing = job;
    Scene scene;
    MUST(scene_create(&scene, drawing->asset, NULL));
    Shot shot = shot_for_peer(&scene, WIDTH, HEIGHT);
    shot.settings.shading = SHADING_PBR;
    drawing->images[first] = picture_of(&shot, WIDTH, HEIGHT, NULL, SIMD_AUTO);
    scene_free(&scene);
}

/* Also run under ThreadSanitizer, which would report any write to the asset. */
TEST(two_threads_can_draw_one_asset)
{
    Scene scene = shape_in_five_maps(shape_blob(16, 24), 512, NULL);
    SharedDrawing drawing = {scene.asset};
    Pool *pool = pool_create(2);
    pool_run(pool, 2, 1, draw_own_scene, &drawing);
    Difference difference = picture_difference(&drawing.images[0], &drawing.images[1], 0);
    assert_true(difference.covered > 1000 && difference.beyond == 0);
    image_free(&drawing.images[0]);
    image_free(&drawing.images[1]);
    pool_destroy(pool);
    shape_scene_free(&scene);
}

TEST(a_renderer_keeps_no_texture_of_an_earlier_model)
{
    Renderer *renderer = renderer_create(NULL, SIMD_AUTO);
    for (int size = 16; size <= 64; size *= 2) {
        Scene scene = shape_in_five_maps(shape_blob(16, 24), size, NULL);
        Shot shot = shot_for_peer(&scene, WIDTH, HEIGHT);
        shot.settings.shading = SHADING_PBR;
        Image fresh = picture_of(&shot, WIDTH, HEIGHT, NULL, SIMD_AUTO);
        Image again = picture_of(&shot, WIDTH, HEIGHT, NULL, SIMD_AUTO);
        assert_true(renderer_draw(renderer, &shot, &again, (Progress){0}));
        assert_int_equal(picture_difference(&fresh, &again, 0).beyond, 0);
        image_free(&fresh);
        image_free(&again);
        shape_scene_free(&scene);
    }
    renderer_destroy(renderer);
}

static bool count_report(void *count, __attribute__((unused)) double done)
{
    return ++*(int *)count;
}

/* The pictures agree, so the renderers are told apart by their progress: the tiled one reports for each of
 * the picture's 4 tiles, and the scanline one for every 256 of the model's 5,120 triangles. */
TEST(each_renderer_draws_what_show_asks_for_itself)
{
    Scene scene = shape_scene(shape_blob(40, 64), CREASE_AUTOMATIC, NULL);
    Renderer *renderer = renderer_create(NULL, SIMD_AUTO);
    Shot shot = shot_for_peer(&scene, WIDTH, HEIGHT);
    for (shot.settings.show = SHOW_DEPTH; shot.settings.show <= SHOW_OVERDRAW; shot.settings.show++) {
        Image images[2] = {{0}};
        int reports[2] = {0};
        for (int kind = 0; kind < 2; kind++) {
            shot.settings.renderer = (RendererKind)kind;
            MUST(image_resize(&images[kind], WIDTH, HEIGHT, &(Error){""}));
            assert_true(
                renderer_draw(renderer, &shot, &images[kind], (Progress){count_report, &reports[kind]}));
        }
        assert_true(reports[RENDERER_TILED] <= 4 && reports[RENDERER_SCANLINE] >= 19);
        Difference difference = picture_difference(&images[0], &images[1], 0);
        assert_true(difference.covered > 1000 && difference.beyond == 0);
        image_free(&images[0]);
        image_free(&images[1]);
    }
    renderer_destroy(renderer);
    shape_scene_free(&scene);
}

TEST(the_sky_and_the_grid_do_not_turn_four_samples_into_four_frames)
{
    Settings settings = settings_default();
    settings.grid = settings.skybox = true;
    Plan plan = plan_for(&(Scene){.triangle_count = 1}, &settings, FOR_PICTURE, WIDTH, HEIGHT);
    assert_true(plan.has_sky && plan.has_grid && plan.msaa_samples == 4 && plan.supersamples == 1);
    settings.samples = 16;
    plan = plan_for(&(Scene){.triangle_count = 1}, &settings, FOR_PICTURE, WIDTH, HEIGHT);
    assert_true(plan.msaa_samples == 1 && plan.supersamples == 16);
}

/* Each rung makes frames a third quicker, but for a cliff where detail is given up. */
TEST(the_governor_settles_on_a_rung_that_fits_and_stays_there)
{
    for (int step = 0; step < 11; step++) {
        double exact = 0.01 * pow(1.7, step);
        Governor governor = governor_start(0.033, &(Scene){0}, 1, 1);
        int changes = 0;
        double seconds = 0;
        for (int frame = 0; frame < 600; frame++) {
            int rung = governor.rung;
            seconds = exact / pow(1.5, rung) / (rung >= 3 ? 6 : 1) * (frame % 2 ? 1.03 : 0.97);
            governor_learn(&governor, seconds);
            changes += frame > 200 && governor.rung != rung;
        }
        assert_int_equal(changes, 0);
        assert_true(seconds < 0.033 && (governor.rung <= 3 || seconds > 0.033 / 2));
    }
}

/* By the divergence theorem. */
static double volume_of(const Geometry *geometry)
{
    double volume = 0;
    for (size_t i = 0; i < geometry->triangle_count; i++)
        volume +=
            double3_dot(geometry_corner(geometry, i, 0),
                        double3_cross(geometry_corner(geometry, i, 1), geometry_corner(geometry, i, 2))) /
            6;
    return volume;
}

TEST(a_coarse_copy_keeps_its_volume_and_shares_its_vertices)
{
    Mesh mesh = shape_blob(200, 300);
    ARRAY_FREE(mesh.uvs);
    Scene scene = shape_scene(mesh, 180, NULL);
    const Geometry *whole = scene.draws.items->geometry;
    Geometry coarse;
    assert_true(geometry_simplify(&coarse, whole, box_radius(whole->bounds) / 6, NULL));
    assert_true(coarse.triangle_count < 1000 && coarse.vertex_count < coarse.triangle_count);
    assert_near(volume_of(&coarse) / volume_of(whole), 1, 0.02);
    geometry_free(&coarse);
    shape_scene_free(&scene);
}

RUN_TESTS(cmocka_unit_test(a_coarse_copy_keeps_its_volume_and_shares_its_vertices),
          cmocka_unit_test(the_governor_settles_on_a_rung_that_fits_and_stays_there),
          cmocka_unit_test(the_sky_and_the_grid_do_not_turn_four_samples_into_four_frames),
          cmocka_unit_test(each_renderer_draws_what_show_asks_for_itself),
          cmocka_unit_test(two_threads_can_draw_one_asset),
          cmocka_unit_test(a_renderer_keeps_no_texture_of_an_earlier_model),
          cmocka_unit_test(a_random_triangulation_covers_each_pixel_once),
          cmocka_unit_test(clipping_leaves_no_crack_inside_a_closed_convex_model),
          cmocka_unit_test(renderers_agree_on_any_mix_of_options_for_a_smooth_model),
          cmocka_unit_test(renderers_agree_on_any_mix_of_options_for_a_dense_model),
          cmocka_unit_test(renderers_agree_on_any_mix_of_options_for_crossing_triangles),
          cmocka_unit_test(renderers_agree_on_any_mix_of_options_for_glass_and_cut_outs),
          cmocka_unit_test(renderers_agree_on_any_mix_of_options_for_stretched_and_mirrored_copies))
