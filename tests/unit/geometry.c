/* The textbook's steps from vertices to spans, against values worked out by hand. */
#include "mesh/ears.h"
#include "mesh/normals/normals.h"
#include "render/textbook/fill.h"
#include "render/textbook/scanline.h"
#include "render/tiled/project.h"

#include "support/shapes.h"
#include "unit/unit.h"

TEST(lerp_goes_along_either_axis)
{
    ScreenValues from = {2, 10, {0, 100}};
    ScreenValues to = {6, 30, {1, 60}};
    ScreenValues along_x = vector_lerp(&from, &to, ALONG_X, 3);
    assert_near(along_x.y, 15, 0);
    assert_near(along_x.values[0], 0.25, 0);
    assert_near(along_x.values[1], 90, 0);
    ScreenValues along_y = vector_lerp(&from, &to, ALONG_Y, 25);
    assert_near(along_y.x, 5, 0);
    assert_near(along_y.values[1], 70, 0);
}

TEST(lerp_between_coinciding_points_is_the_first)
{
    assert_near(vector_lerp(&(ScreenValues){2, 10, {7}}, &(ScreenValues){6, 10, {9}}, ALONG_Y, 10).values[0],
                7, 0);
    assert_near(vector_lerp(&(ScreenValues){2, 10, {7}}, &(ScreenValues){2, 10, {9}}, ALONG_X, 5).values[0],
                7, 0);
}

typedef struct Paper {
    char cells[26];
} Paper;

/* Writes the interpolated value as a digit. */
static void ink_span(void *context, const Span *span)
{
    Paper *paper = context;
    for (int x = span->first; x < span->end; x++)
        paper->cells[5 * span->y + x] =
            (char)('0' + lround(vector_lerp(&span->left, &span->right, ALONG_X, x * SUBPIXELS).values[0]));
}

/* Corners are x, y and a value, with pixel centres at whole numbers. Their order must not matter. */
static void assert_fills(const double corners[3][3], const char *expected)
{
    for (int order = 0; order < 6; order++) {
        ScreenValues samples[3];
        for (int i = 0; i < 3; i++) {
            const double *corner = corners[(order + (order < 3 ? i : 3 - i)) % 3];
            samples[i] = (ScreenValues){corner[0] * SUBPIXELS, corner[1] * SUBPIXELS, {corner[2]}};
        }
        Paper paper = {"........................."};
        scanline_fill(samples, 5, 5, ink_span, &paper);
        assert_string_equal(paper.cells, expected);
    }
}

TEST(fill_keeps_a_top_edge_and_a_left_edge)
{
    assert_fills((const double[3][3]){{0, 0, 0}, {4, 0, 4}, {0, 4, 8}}, "0123."
                                                                        "234.."
                                                                        "45..."
                                                                        "6...."
                                                                        ".....");
}

TEST(fill_leaves_a_bottom_edge_and_a_right_edge)
{
    assert_fills((const double[3][3]){{4, 0, 4}, {4, 4, 8}, {0, 4, 4}}, "....."
                                                                        "...4."
                                                                        "..45."
                                                                        ".456."
                                                                        ".....");
}

TEST(fill_changes_edge_at_the_middle_corner_and_stays_in_the_picture)
{
    assert_fills((const double[3][3]){{1, -1, 1}, {7, 2, 1}, {1, 5, 1}}, ".11.."
                                                                         ".1111"
                                                                         ".1111"
                                                                         ".1111"
                                                                         ".11..");
}

TEST(fill_draws_nothing_for_collinear_corners)
{
    assert_fills((const double[3][3]){{0, 0, 1}, {2, 2, 1}, {4, 4, 1}}, ".........................");
    assert_fills((const double[3][3]){{0, 2, 1}, {3, 2, 1}, {4, 2, 1}}, ".........................");
    assert_fills((const double[3][3]){{1, 1, 1}, {1, 1, 1}, {1, 1, 1}}, ".........................");
}

/* In a 200 by 100 picture, measured from its top left corner. */
static void assert_projects(Camera camera, Float3 point, double x, double y)
{
    Scene scene = {.placement.scale = 1, .bounds = {{{-5, -5, -5}}, {{5, 5, 5}}}};
    View view = view_create(&camera, &scene, 200, 100);
    ScreenPoints screen = project(&view, &view.projection, vec3s_all(point));
    assert_near(screen.x[0] / 256.0 + 0.5, x, 0.5 / 256);
    assert_near(screen.y[0] / 256.0 + 0.5, y, 0.5 / 256);
    assert_near(double3_length(double3_sub(view_unproject(&view, x - 0.5, y - 0.5, screen.inverse_depth[0]),
                                           double3_of(point))),
                0, 1e-4);
}

TEST(projection_of_each_kind_of_camera)
{
    Camera camera = {.eye = {0, 0, 10}, .up = {0, 1, 0}, .view_angle = 90, .zoom = 1};
    assert_projects(camera, (Float3){{2, 1, 5}}, 100 + 50 * 2.0 / 5, 50 - 50 * 1.0 / 5);
    camera.orthographic = true;
    assert_projects(camera, (Float3){{2, 1, 5}}, 110, 45);
    camera.orthographic = false;
    camera.plane = (Optional){true, {3, 4, 6}};
    assert_projects(camera, (Float3){{2, 1, 5}}, 100 + 200 * (3 * 2.0 / 5) / 4, 50 - 100 * (3 * 1.0 / 5) / 6);
    assert_projects((Camera){.pixels = true, .zoom = 1}, (Float3){{17, 3, 2}}, 17.5, 3.5);
}

TEST(counter_clockwise_on_the_screen_is_the_front)
{
    /* Bottom left, bottom right, top. The second size overflows 32 bits. */
    for (int size = 10; size <= 2000000; size += 1999990) {
        ScreenPoints corners[3] = {{ints(0), ints(size)}, {ints(size), ints(size)}, {ints(0), ints(0)}};
        assert_near(signed_areas(corners)[0], -(double)size * size, 1e-7 * size * size);
        assert_false(mask_any(is_clockwise(signed_areas(corners))));
        assert_true(
            mask_all(is_clockwise(signed_areas((ScreenPoints[]){corners[1], corners[0], corners[2]}))));
    }
}

TEST(the_painter_goes_far_to_near_with_ties_in_file_order)
{
    const double heights[] = {-2, -5, -2, 1, -5};
    const uint32_t expected[] = {1, 4, 0, 2, 3};
    Mesh mesh = shape_empty();
    for (size_t i = 0; i < COUNT_OF(heights); i++)
        shape_add_triangle(&mesh, (Double3){0, 0, heights[i]}, (Double3){1, 0, heights[i]},
                           (Double3){0, 1, heights[i]});
    Scene scene = shape_scene(mesh, 180, NULL);
    Settings settings = settings_default();
    settings.visibility = VISIBILITY_PAINTER;
    Frame frame = {0};
    Scanline scanline = {0};
    Plan plan = plan_for(&scene, &settings, FOR_PROBE, 1, 1);
    assert_true(frame_set_up(&frame, &scene,
                             &(Camera){.eye = {0, 0, 9}, .up = {0, 1, 0}, .view_angle = 30, .zoom = 1},
                             &settings, &plan, NULL));
    assert_true(scanline_begin(&scanline, &frame, &(Target){.image = {&(uint32_t){0}, 1, 1, 1}}) &&
                scanline_order(&scanline));
    for (size_t i = 0; i < COUNT_OF(heights); i++)
        assert_int_equal(scene_rank(&scene, scanline.order.items[i].item), expected[i]);
    scanline_free(&scanline);
    frame_free(&frame);
    shape_scene_free(&scene);
}

/* A roof of two triangles that share no vertex numbers. Their cross products are (0, 0, 2) and (6, 0, 0). */
static void assert_ridge_normal(double crease_angle, Double3 expected)
{
    Pool *pool = pool_create(1);
    Mesh mesh = shape_empty();
    shape_add_triangle(&mesh, (Double3){0, 0, 0}, (Double3){0, 2, 0}, (Double3){-1, 0, 0});
    shape_add_triangle(&mesh, (Double3){0, 2, 0}, (Double3){0, 0, 0}, (Double3){0, 0, -3});
    Normals normals;
    assert_true(vertex_normals(&mesh, crease_angle, pool, &normals));
    assert_near(double3_length(double3_sub(double3_of(normal_unpack(corner_normal(&normals, &mesh, 0))),
                                           double3_unit(expected))),
                0, 1e-4);
    assert_near(normal_unpack(corner_normal(&normals, &mesh, 5)).x, 1, 1e-6);
    normals_free(&normals);
    mesh_free(&mesh);
    pool_destroy(pool);
}

TEST(vertex_normals_weigh_by_area_and_split_at_creases)
{
    assert_ridge_normal(180, (Double3){6, 0, 2});
    assert_ridge_normal(91, (Double3){6, 0, 2});
    assert_ridge_normal(89, (Double3){0, 0, 1});
    assert_ridge_normal(CREASE_AUTOMATIC, (Double3){0, 0, 1});
}

TEST(packed_normals_keep_their_direction)
{
    Random random = {1};
    for (int i = 0; i < 10000; i++) {
        Double3 normal = double3_unit(random_triple(&random, -1, 1));
        assert_near(double3_length(double3_sub(double3_of(normal_unpack(normal_pack(normal))), normal)), 0,
                    radians(0.004));
    }
}

/* Triangles that all wind the outline's way, and add up to its area, cover it exactly. */
static void assert_triangulates(const Float3 *outline, size_t count)
{
    double area = 0;
    for (size_t i = 0; i < count; i++)
        area += (double)outline[i].x * outline[(i + 1) % count].y -
                (double)outline[i].y * outline[(i + 1) % count].x;
    Ears ears = {0};
    uint32_t *triangles = memory_new(3 * count, sizeof *triangles);
    assert_true(ears_clip(&ears, outline, count, triangles));
    double sum = 0;
    for (const uint32_t *t = triangles; t < triangles + 3 * (count - 2); t += 3) {
        Double3 a = double3_of(outline[t[0]]);
        sum += fabs(double3_cross(double3_sub(double3_of(outline[t[1]]), a),
                                  double3_sub(double3_of(outline[t[2]]), a))
                        .z);
    }
    assert_near(sum, fabs(area), 1e-9 * fabs(area));
    free(triangles);
    ears_free(&ears);
}

TEST(ears_cover_random_stars_and_skylines)
{
    Random random = {2};
    for (int round = 0; round < 400; round++) {
        Float3 outline[300];
        size_t count = 2 * (3 + (size_t)random_below(&random, 140));
        for (size_t i = 0; i < count; i++) {
            double angle = (round % 2 ? 2 : -2) * M_PI * (double)i / (double)count;
            outline[i] = float3_of(
                double3_scale((Double3){cos(angle), sin(angle), 0}, random_between(&random, 0.1, 1)));
        }
        assert_triangulates(outline, count);
        /* On a grid, full of collinear and repeated corners. */
        for (size_t i = 0; i + 2 < count; i += 2) {
            float height = (float)(1 + random_below(&random, 3));
            outline[i] = (Float3){{(float)i, height, 0}};
            outline[i + 1] = (Float3){{(float)i + 2, height, 0}};
        }
        outline[count - 2] = (Float3){{(float)count - 2, 0, 0}};
        outline[count - 1] = (Float3){{0, 0, 0}};
        assert_triangulates(outline, count);
    }
}

TEST(ears_go_round_a_hole_on_a_bridge)
{
    const Float3 frame[] = {{{0, 0}}, {{4, 0}}, {{4, 4}}, {{0, 4}}, {{0, 0}},
                            {{1, 1}}, {{1, 3}}, {{3, 3}}, {{3, 1}}, {{1, 1}}};
    for (size_t start = 0; start < COUNT_OF(frame); start++) {
        Float3 turned[COUNT_OF(frame)];
        for (size_t i = 0; i < COUNT_OF(frame); i++)
            turned[i] = frame[(start + i) % COUNT_OF(frame)];
        assert_triangulates(turned, COUNT_OF(frame));
    }
}

RUN_TESTS(cmocka_unit_test(lerp_goes_along_either_axis),
          cmocka_unit_test(lerp_between_coinciding_points_is_the_first),
          cmocka_unit_test(fill_keeps_a_top_edge_and_a_left_edge),
          cmocka_unit_test(fill_leaves_a_bottom_edge_and_a_right_edge),
          cmocka_unit_test(fill_changes_edge_at_the_middle_corner_and_stays_in_the_picture),
          cmocka_unit_test(fill_draws_nothing_for_collinear_corners),
          cmocka_unit_test(projection_of_each_kind_of_camera),
          cmocka_unit_test(counter_clockwise_on_the_screen_is_the_front),
          cmocka_unit_test(the_painter_goes_far_to_near_with_ties_in_file_order),
          cmocka_unit_test(vertex_normals_weigh_by_area_and_split_at_creases),
          cmocka_unit_test(packed_normals_keep_their_direction),
          cmocka_unit_test(ears_cover_random_stars_and_skylines),
          cmocka_unit_test(ears_go_round_a_hole_on_a_bridge))
