/* Both renderers against another implementation. */
#include "bench/scenes.h"
#include "support/dressing.h"
#include "support/peer.h"
#include "unit/unit.h"

static void assert_matches_peer(Shot shot, int width, int height, Pool *pool)
{
    Peer *peer = peer_create(&shot, width, height);
    peer_draw(peer, &shot.camera);
    Image theirs = peer_picture(peer);
    peer_destroy(peer);
    for (int filler = 0; filler < 2; filler++) {
        shot.settings.renderer = (RendererKind)filler;
        Image ours = picture_of(&shot, width, height, pool, SIMD_AUTO);
        bool is_textured = shot.settings.texture || shot.scene->asset->palette.textures.count > 0;
        int tolerance = (shot.settings.shading == SHADING_PBR ? 3 : 2) * (is_textured ? 2 : 1);
        Difference difference = picture_difference(&ours, &theirs, tolerance);
        assert_true(difference.covered > (size_t)(width * height / 20));
        if (difference.beyond * 1000 > difference.covered * 2) {
            picture_write_difference(&ours, &theirs, "llvmpipe");
            fail_msg("%zu of %zu pixels differ", difference.beyond, difference.covered);
        }
        image_free(&ours);
    }
    image_free(&theirs);
}

/* Gouraud and Phong, with and without culling if that leaves something, and each texture filter. A camera
 * with no view angle stands for the first one. */
static void compare(Mesh mesh, Camera camera, bool cull_too, int width, int height)
{
    Pool *pool = pool_create(2);
    Scene scene = shape_scene(mesh, 180, pool);
    Shot shot = shot_for_peer(&scene, width, height);
    if (camera.view_angle > 0)
        shot.camera = camera;
    shot.settings.lights.items[1].position = double3_step(shot.camera.eye, (Double3){1, 1, 0}, 0.1);
    for (int way = 0; way < (cull_too ? 4 : 2); way++) {
        shot.settings.shading = way % 2 ? SHADING_PHONG : SHADING_GOURAUD;
        shot.settings.cull = (Cull)(way / 2);
        assert_matches_peer(shot, width, height, pool);
    }
    Texture texture = shape_texture(512, false);
    shot.settings.texture = &texture;
    for (Filter filter = FILTER_NEAREST; scene.has_uvs && filter <= FILTER_TRILINEAR; filter++) {
        shot.settings.filter = filter;
        assert_matches_peer(shot, width, height, pool);
    }
    texture_free(&texture);
    shape_scene_free(&scene);
    pool_destroy(pool);
}

TEST(the_bunny)
{
    Pool *pool = pool_create(1);
    compare(bunny_mesh(1, pool), (Camera){0}, true, 640, 480);
    pool_destroy(pool);
}

TEST(a_textured_model)
{
    compare(shape_blob(30, 40), (Camera){0}, true, 900, 700);
}

TEST(odd_picture_sizes)
{
    Mesh untextured[3] = {shape_blob(12, 16), shape_blob(12, 16), shape_blob(12, 16)};
    const int sizes[3][2] = {{333, 217}, {129, 515}, {1021, 67}};
    for (int i = 0; i < 3; i++) {
        ARRAY_FREE(untextured[i].uvs);
        compare(untextured[i],
                (Camera){.eye = {1, 1, 3}, .up = {0, 1, 0}, .view_angle = i == 2 ? 8 : 50, .zoom = 1}, true,
                sizes[i][0], sizes[i][1]);
    }
}

TEST(the_camera_inside_the_model)
{
    compare(
        shape_blob(12, 16),
        (Camera){
            .eye = {0.7, 0.3, 0.5}, .target = {0.9, 0, -1}, .up = {0, 1, 0}, .view_angle = 100, .zoom = 1},
        false, 501, 403);
}

TEST(triangles_far_off_screen)
{
    Mesh mesh = shape_empty();
    shape_add_triangle(&mesh, (Double3){-300, -1, 200}, (Double3){400, -1, 300}, (Double3){10, -1, -500});
    shape_add_triangle(&mesh, (Double3){-900, -400, -6}, (Double3){900, 401, -6}, (Double3){-900, 500, -9});
    compare(mesh, (Camera){.eye = {0, 1, 5}, .up = {0, 1, 0}, .view_angle = 30, .zoom = 1}, true, 640, 400);
}

TEST(triangles_smaller_than_a_pixel)
{
    Mesh mesh = shape_blob(400, 500);
    ARRAY_FREE(mesh.uvs);
    compare(mesh, (Camera){0}, true, 320, 240);
}

TEST(crossing_triangles_with_vertex_colours)
{
    Mesh mesh = shape_soup(&(Random){21}, 300, false);
    ARRAY_FREE(mesh.uvs);
    compare(mesh, (Camera){0}, true, 800, 600);
}

TEST(physically_based_lights)
{
    Pool *pool = pool_create(2);
    Scene scene = shape_scene(bunny_mesh(1, pool), 180, pool);
    Shot shot = shot_for_peer(&scene, 480, 360);
    shot_use_lights_alone(&shot);
    Material *material = scene.asset->palette.materials.items;
    material->color = (Float3){{0.9f, 0.5f, 0.2f}};
    for (int i = 0; i < 6; i++) {
        material->physical.metallic = 0.5f * (float)(i % 3);
        material->physical.roughness = 0.2f + 0.16f * (float)i;
        assert_matches_peer(shot, 480, 360, pool);
    }
    shape_scene_free(&scene);
    pool_destroy(pool);
}

TEST(physically_based_maps)
{
    Scene scene = shape_in_five_maps(shape_blob(30, 40), 256, NULL);
    Shot shot = shot_for_peer(&scene, 800, 600);
    shot_use_lights_alone(&shot);
    assert_matches_peer(shot, 800, 600, NULL);
    shape_scene_free(&scene);
}

RUN_TESTS(cmocka_unit_test(physically_based_lights), cmocka_unit_test(physically_based_maps),
          cmocka_unit_test(the_bunny), cmocka_unit_test(a_textured_model),
          cmocka_unit_test(odd_picture_sizes), cmocka_unit_test(the_camera_inside_the_model),
          cmocka_unit_test(triangles_far_off_screen), cmocka_unit_test(triangles_smaller_than_a_pixel),
          cmocka_unit_test(crossing_triangles_with_vertex_colours))
