/* Occlusion, shadows and depth, against Embree's rays. */
#include "bench/scenes.h"
#include "mesh/normals/normals.h"
#include "unit/unit.h"

#if __has_include(<embree4/rtcore.h>)
#include <embree4/rtcore.h>
#define WITH_CONTEXT(ray) ray, NULL
#else
#include <embree3/rtcore.h>
#define WITH_CONTEXT(ray) &(struct RTCIntersectContext){.instID = {RTC_INVALID_GEOMETRY_ID}}, ray
#endif

enum { WIDTH = 480, HEIGHT = 360, STRIDE = 5, OCCLUSION_RAYS = 128 };

static RTCScene tracer_of(RTCDevice device, const Scene *scene)
{
    RTCGeometry geometry = rtcNewGeometry(device, RTC_GEOMETRY_TYPE_TRIANGLE);
    Float3 *corners = rtcSetNewGeometryBuffer(geometry, RTC_BUFFER_TYPE_VERTEX, 0, RTC_FORMAT_FLOAT3,
                                              sizeof(Float3), 3 * scene->triangle_count);
    uint32_t *indices = rtcSetNewGeometryBuffer(geometry, RTC_BUFFER_TYPE_INDEX, 0, RTC_FORMAT_UINT3,
                                                3 * sizeof(uint32_t), scene->triangle_count);
    uint32_t count = 0;
    for (const Draw *draw = scene->draws.items; draw < scene->draws.items + scene->draws.count; draw++)
        for (uint32_t i = 0; i < 3 * draw->geometry->triangle_count; i++, count++) {
            corners[count] =
                float3_of(scene_corner(scene, draw->first_cluster * CLUSTER_TRIANGLES + i / 3, (int)(i % 3)));
            indices[count] = count;
        }
    RTCScene tracer = rtcNewScene(device);
    rtcCommitGeometry(geometry);
    rtcAttachGeometry(tracer, geometry);
    rtcReleaseGeometry(geometry);
    rtcCommitScene(tracer);
    return tracer;
}

/* A point on a surface, lifted a little toward the side that is seen. */
typedef struct RayHit {
    double distance; /* INFINITY for none */
    Double3 point, normal;
} RayHit;

static RayHit trace(RTCScene tracer, Double3 from, Double3 direction)
{
    struct RTCRayHit ray = {.ray = {(float)from.x, (float)from.y, (float)from.z, 0, (float)direction.x,
                                    (float)direction.y, (float)direction.z, 0, INFINITY, UINT32_MAX},
                            .hit.geomID = RTC_INVALID_GEOMETRY_ID};
    rtcIntersect1(tracer, WITH_CONTEXT(&ray));
    Double3 normal = double3_unit((Double3){ray.hit.Ng_x, ray.hit.Ng_y, ray.hit.Ng_z});
    normal = double3_scale(normal, double3_dot(normal, direction) > 0 ? -1 : 1);
    return (RayHit){ray.ray.tfar,
                    double3_step(double3_step(from, direction, ray.ray.tfar), normal, 2e-5 * ray.ray.tfar),
                    normal};
}

/* Its distance is along the view. */
static RayHit trace_pixel(RTCScene tracer, const Camera *camera, int x, int y)
{
    Double3 forward = double3_unit(double3_sub(camera->target, camera->eye));
    Double3 right = double3_unit(double3_cross(forward, camera->up));
    double pixel = 2 * tan(camera->view_angle * M_PI / 360) / camera->zoom / HEIGHT;
    Double3 direction = double3_step(forward, right, (x + 0.5 - WIDTH / 2.0) * pixel);
    return trace(tracer, camera->eye,
                 double3_step(direction, double3_cross(right, forward), (HEIGHT / 2.0 - y - 0.5) * pixel));
}

/* The normal plus a point on the unit sphere is spread by the cosine. */
static double open_share(RTCScene tracer, RayHit hit, double radius)
{
    int open = 0;
    for (int i = 0; i < OCCLUSION_RAYS; i++) {
        double z = 1 - (2 * i + 1.0) / OCCLUSION_RAYS;
        Double3 on_sphere = {sqrt(1 - z * z) * cos(2.39996 * i), sqrt(1 - z * z) * sin(2.39996 * i), z};
        open += trace(tracer, hit.point, double3_unit(double3_add(hit.normal, on_sphere))).distance > radius;
    }
    return (double)open / OCCLUSION_RAYS;
}

static double level_at(const Image *image, int x, int y)
{
    return (image_row(image, y)[x] & 255) / 255.0;
}

static void check_occlusion(RTCScene tracer, Shot shot, bool is_moving, Pool *pool)
{
    shot.settings.terms = TERM_AMBIENT;
    shot.settings.ambient_occlusion = true;
    shot.settings.economy.coarse_maps = is_moving;
    Image image = picture_of(&shot, WIDTH, HEIGHT, pool, SIMD_AUTO);
    double error = 0;
    double error_of_none = 0;
    for (int y = 0; y < HEIGHT; y += STRIDE)
        for (int x = 0; x < WIDTH; x += STRIDE) {
            RayHit hit = trace_pixel(tracer, &shot.camera, x, y);
            if (hit.distance == INFINITY)
                continue;
            double open = open_share(tracer, hit, double3_length(box_size(shot.scene->bounds)) / 8);
            error += fabs(level_at(&image, x, y) - open);
            error_of_none += 1 - open;
        }
    print_message("occlusion leaves %.0f%% of the error\n", 100 * error / error_of_none);
    assert_true(error_of_none > 10 && error < error_of_none / 2);
    image_free(&image);
}

static void check_shadows(RTCScene tracer, Shot shot, Double3 light, Pool *pool)
{
    shot.settings.terms = TERM_DIFFUSE;
    shot.settings.lights = (Lights){{{light, {1, 1, 1}}}, 1};
    Image plain = picture_of(&shot, WIDTH, HEIGHT, pool, SIMD_AUTO);
    shot.settings.shadows = true;
    Image shadowed = picture_of(&shot, WIDTH, HEIGHT, pool, SIMD_AUTO);
    int facing = 0;
    int dark = 0;
    int agreeing = 0;
    for (int y = 0; y < HEIGHT; y++)
        for (int x = 0; x < WIDTH; x++) {
            RayHit hit = trace_pixel(tracer, &shot.camera, x, y);
            Double3 direction = double3_sub(light, hit.point);
            if (hit.distance == INFINITY || double3_dot(direction, hit.normal) <= 0 ||
                level_at(&plain, x, y) < 0.02)
                continue;
            bool is_dark = trace(tracer, hit.point, direction).distance < 1;
            facing++;
            dark += is_dark;
            agreeing += is_dark == (level_at(&shadowed, x, y) < level_at(&plain, x, y) / 2);
        }
    print_message("%.1f%% agree on shadow; %.0f%% are in it\n", 100.0 * agreeing / facing,
                  100.0 * dark / facing);
    assert_true(dark > 0.02 * facing && agreeing > 0.97 * facing);
    image_free(&plain);
    image_free(&shadowed);
}

static void check_depth(RTCScene tracer, const Shot *shot, Pool *pool)
{
    Renderer *renderer = renderer_create(pool, SIMD_AUTO);
    Visibility seen;
    MUST(renderer && renderer_see(renderer, shot, WIDTH, HEIGHT, (Region){0, 0, WIDTH, HEIGHT}, &seen));
    int off = 0;
    for (int i = 0; i < WIDTH * HEIGHT; i++) {
        double distance = trace_pixel(tracer, &shot->camera, i % WIDTH, i / WIDTH).distance;
        off += distance == INFINITY ? seen.triangles[i] != NO_INDEX
                                    : !(fabs(distance * seen.inverse_depth[i] - 1) < 1e-4);
    }
    assert_in_range(off, 0, WIDTH * HEIGHT / 1000);
    renderer_destroy(renderer);
}

/* `amid` is a place for a light within the model's box. */
static void check(Scene scene, Double3 amid, Pool *pool)
{
    RTCDevice device = rtcNewDevice("threads=1");
    RTCScene tracer = tracer_of(device, &scene);
    Shot shot = shot_for_peer(&scene, WIDTH, HEIGHT);
    shot.settings.color = shot.settings.ambient = shot.settings.material = optional_of((Double3){1, 1, 1});
    check_depth(tracer, &shot, pool);
    check_occlusion(tracer, shot, false, pool);
    check_occlusion(tracer, shot, true, pool);
    check_shadows(tracer, shot, shot.settings.lights.items->position, pool);
    check_shadows(tracer, shot, amid, pool);
    rtcReleaseScene(tracer);
    rtcReleaseDevice(device);
    shape_scene_free(&scene);
    pool_destroy(pool);
}

TEST(a_scan)
{
    Pool *pool = pool_create(2);
    check(shape_scene(bunny_mesh(1, pool), 180, pool), (Double3){0.3, 0.7, 0.3}, pool);
}

TEST(a_part_with_ribs_and_pockets)
{
    Mesh mesh = shape_empty();
    shape_add_box(&mesh, (Double3){-2, -0.2, -2}, (Double3){4.2, 0.2, 4.2});
    for (int i = 0; i < 4; i++) {
        shape_add_box(&mesh, (Double3){-2 + i * 4 / 3.0, 0, -2}, (Double3){0.2, 0.3 + 0.2 * i, 4.2});
        shape_add_box(&mesh, (Double3){-1.99, 0, -1.99 + i * 1.32}, (Double3){4.18, 1 - 0.22 * i, 0.2});
    }
    check(shape_scene(mesh, 30, NULL), (Double3){0.1, 0.85, 0.1}, pool_create(2));
}

TEST(a_crowd)
{
    check(shape_crowd(shape_blob(12, 16), 40, &(Random){5}, NULL), (Double3){0.1, 0.5, 0.9}, pool_create(2));
}

RUN_TESTS(cmocka_unit_test(a_scan), cmocka_unit_test(a_part_with_ribs_and_pockets), cmocka_unit_test(a_crowd))
