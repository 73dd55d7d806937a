/* Seeded properties of whole pictures, on both renderers. */
#include "mesh/normals/normals.h"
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

/* Coverage must be the same. Of the colours, 99.9% must be within 1/255, or 4/255 with mipmaps or with four
 * samples, which share their shading. */
static void assert_renderers_agree(Scene scene, Random *random, int rounds)
{
    Pool *pool = pool_create(2);
    Texture texture = shape_texture(100, false);
    size_t covered = 0;
    for (int round = 0; round < rounds; round++) {
        Shot shot = shot_at_random(random, &scene, &texture);
        int width = 1 + (int)random_below(random, WIDTH);
        int height = 1 + (int)random_below(random, HEIGHT);
        Image tiled = picture_of(&shot, width, height, pool, SIMD_AUTO);
        shot.settings.renderer = RENDERER_SCANLINE;
        Image scanline = picture_of(&shot, width, height, pool, SIMD_AUTO);
        bool has_mipmaps = shot.settings.filter == FILTER_AUTO || shot.settings.filter == FILTER_TRILINEAR;
        Difference difference =
            picture_difference(&tiled, &scanline, has_mipmaps || shot.settings.samples == 4 ? 4 : 1);
        int allowed = (shot.settings.samples == 4 ? 4 : 1) + width * height / 1000;
        if (difference.beyond > (size_t)allowed || difference.alone > 0) {
            picture_write_difference(&tiled, &scanline, "renderers");
            fail_msg("round %d, %d samples, shading %d, filter %d, %dx%d: %zu pixels differ in colour, %zu "
                     "in coverage",
                     round, shot.settings.samples, shot.settings.shading, shot.settings.filter, width, height,
                     difference.beyond, difference.alone);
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

RUN_TESTS(cmocka_unit_test(a_random_triangulation_covers_each_pixel_once),
          cmocka_unit_test(clipping_leaves_no_crack_inside_a_closed_convex_model),
          cmocka_unit_test(renderers_agree_on_any_mix_of_options_for_a_smooth_model),
          cmocka_unit_test(renderers_agree_on_any_mix_of_options_for_a_dense_model),
          cmocka_unit_test(renderers_agree_on_any_mix_of_options_for_crossing_triangles),
          cmocka_unit_test(renderers_agree_on_any_mix_of_options_for_glass_and_cut_outs),
          cmocka_unit_test(renderers_agree_on_any_mix_of_options_for_stretched_and_mirrored_copies))
