/* The light model, the three shadings and texture look-ups, against values worked out from their formulas. */
#include "shaders_cpu/shader.h"
#include "unit/unit.h"

#define CLOSE 2e-5

static Vec3s at(float x, float y, float z)
{
    return vec3s_all((Float3){{x, y, z}});
}

static void assert_color(Vec3s color, double red, double green, double blue)
{
    assert_near(color.x[0], red, CLOSE);
    assert_near(color.y[0], green, CLOSE);
    assert_near(color.z[0], blue, CLOSE);
}

/* One white light, and no ambient. */
static Lighting lit_from(Float3 light, Float3 eye)
{
    return (Lighting){.tint = TERM_AMBIENT | TERM_DIFFUSE,
                      .lights = {{light, {{1, 1, 1}}}},
                      .light_count = 1,
                      .eye = eye,
                      .eye_is_point = 1};
}

static Surface glossy(float kd, float ks, float shininess)
{
    return (Surface){
        .color = {{1, 1, 1}}, .ka = 0.5f, .kd = kd, .ks = {{ks, ks, ks}}, .shininess = shininess};
}

static Lit light_origin(Lighting lighting, Surface surface)
{
    return light_point(&lighting, &surface, at(0, 0, 0), at(0, 0, 1), NULL);
}

TEST(diffuse_follows_the_cosine_and_not_the_distance)
{
    assert_color(light_origin(lit_from((Float3){{3, 0, 4}}, (Float3){{0, 0, 1}}), glossy(0.5f, 0, 1)).tinted,
                 0.4, 0.4, 0.4);
    assert_color(
        light_origin(lit_from((Float3){{300, 0, 400}}, (Float3){{0, 0, 1}}), glossy(0.5f, 0, 1)).tinted, 0.4,
        0.4, 0.4);
}

TEST(specular_takes_any_exponent)
{
    /* L = (0.6, 0, 0.8), so R = (-0.6, 0, 0.8), and R.V = 0.8. */
    const float exponents[] = {0, 0.5f, 1, 2.5f, 7, 32};
    for (size_t i = 0; i < sizeof exponents / sizeof *exponents; i++)
        assert_near(
            light_origin(lit_from((Float3){{3, 0, 4}}, (Float3){{0, 0, 9}}), glossy(0, 0.5f, exponents[i]))
                .untinted.x[0],
            0.5 * pow(0.8, exponents[i]), CLOSE);
}

TEST(a_light_behind_the_surface_leaves_only_ambient)
{
    /* R = (-0.96, 0, -0.28) is near to V = (-0.96, 0, 0.28), and still must not shine. */
    Lighting lighting = lit_from((Float3){{24, 0, -7}}, (Float3){{-24, 0, 7}});
    lighting.ambient = (Float3){{0.2f, 0.4f, 0.6f}};
    Lit lit = light_origin(lighting, glossy(1, 1, 1));
    assert_color(lit.tinted, 0.1, 0.2, 0.3);
    assert_color(lit.untinted, 0, 0, 0);
}

TEST(a_red_light_gives_only_red)
{
    Lighting lighting = lit_from((Float3){{0, 0, 2}}, (Float3){{0, 0, 5}});
    lighting.lights[0].color = (Float3){{1, 0, 0}};
    assert_color(apply_light(at(0.5f, 1, 1), light_origin(lighting, glossy(0.6f, 0.25f, 10))), 0.55, 0, 0);
}

TEST(an_even_exponent_does_not_turn_a_negative_cosine_into_light)
{
    /* L = V = (0.8, 0, 0.6), so R.V = -0.28. */
    assert_color(light_origin(lit_from((Float3){{4, 0, 3}}, (Float3){{4, 0, 3}}), glossy(0, 1, 2)).untinted,
                 0, 0, 0);
}

TEST(tint_chooses_the_terms_that_the_colour_multiplies)
{
    Lighting lighting = lit_from((Float3){{0, 0, 2}}, (Float3){{0, 0, 5}});
    lighting.ambient = (Float3){{0.2f, 0.2f, 0.2f}};
    lighting.tint = TERM_SPECULAR;
    assert_color(apply_light(at(1, 0.5f, 0), light_origin(lighting, glossy(0.3f, 0.8f, 5))), 1, 0.8, 0.4);
}

static void red_green_blue(Varyings corners[3])
{
    corners[0] = (Varyings){.position = at(-3, -1, 0), .normal = at(-0.6f, 0, 0.8f), .color = at(1, 0, 0)};
    corners[1] = (Varyings){.position = at(3, -1, 0), .normal = at(0.6f, 0, 0.8f), .color = at(0, 1, 0)};
    corners[2] = (Varyings){.position = at(0, 2, 0), .normal = at(0, 0, 1), .color = at(0, 0, 1)};
}

TEST(flat_lights_the_centroid_with_the_face_normal_and_the_mean_colour)
{
    Lighting lighting = lit_from((Float3){{3, 0, 4}}, (Float3){{0, 0, 9}});
    Surface surface = glossy(0.9f, 0, 1);
    Varyings corners[3];
    red_green_blue(corners);
    flat_corners(&lighting, &surface, floats(1), corners);
    for (int i = 0; i < 3; i++)
        assert_color(corners[i].color, 0.24, 0.24, 0.24);
}

TEST(gouraud_lights_and_clamps_each_corner)
{
    Lighting lighting = lit_from((Float3){{0, -1, 4}}, (Float3){{0, 0, 9}});
    Surface surface = glossy(2, 0, 1);
    Varyings corners[3];
    red_green_blue(corners);
    gouraud_corners(&lighting, &surface, corners);
    assert_color(corners[0].color, 2 * (0.64 - 0.36), 0, 0);
    assert_color(corners[2].color, 0, 0, 1);

    /* From the centroid, L = (0, -1, 4) / sqrt(17) at every corner. */
    lighting.at_centroid = true;
    surface.kd = 1;
    red_green_blue(corners);
    gouraud_corners(&lighting, &surface, corners);
    assert_color(corners[1].color, 0, 0.8 * 4 / sqrt(17), 0);
}

TEST(phong_renormalises)
{
    Lighting lighting = lit_from((Float3){{3, 0, 4}}, (Float3){{0, 0, 9}});
    Surface surface = glossy(1, 0, 1);
    surface.color = (Float3){{1, 0.5f, 0}};
    lighting.shading = SHADING_PHONG;
    Fragments shortened = {.at.normal = at(0, 0, 0.3f)};
    Rgbas color;
    shade_fragments(&lighting, &surface, (Wave){&shortened, 1}, &color);
    assert_color(color.rgb, 0.8, 0.4, 0);
}

TEST(a_texture_multiplies_the_tinted_light_before_the_clamp)
{
    Fragments carried = {.at = {.tinted = at(2, 2, 2), .color = at(0.1f, 0.1f, 0.1f)}};
    Surface textured = {.maps[MAP_COLOR] = &(Sampler){0}};
    assert_color(shade_gouraud(&textured, &carried.at, at(0.25f, 0, 1)), 0.6, 0.1, 1);
}

static Vec3s look_up(Filter filter, float u, float v, float step)
{
    /* Red and green above, blue and white below. */
    uint32_t pixels[] = {0xffff0000, 0xff00ff00, 0xff0000ff, 0xffffffff};
    Texture texture;
    Image image = {0};
    assert_true(image_resize(&image, 2, 2, &(Error){""}));
    image_copy(&image, &(Image){pixels, 2, 2, 2});
    assert_true(texture_create(&texture, &image, ALPHA_IS_OPACITY));
    Sampler sampler = {&texture, map_default(0)};
    sampler.map.magnified = sampler.map.minified = MIN(filter, FILTER_BILINEAR);
    sampler.map.has_mipmaps = filter == FILTER_TRILINEAR;
    Vec3s color =
        sample_map(&sampler, &(Varyings){.uv = {{floats(u), floats(v)}}}, &(Footprint){.du_dx = floats(step)})
            .rgb;
    texture_free(&texture);
    return color;
}

TEST(nearest_starts_at_the_bottom_row_and_repeats)
{
    assert_color(look_up(FILTER_NEAREST, 0.49f, 0.49f, 0), 0, 0, 1);
    assert_color(look_up(FILTER_NEAREST, 0.51f, 0.99f, 0), 0, 1, 0);
    assert_color(look_up(FILTER_NEAREST, -0.9f, 3.6f, 0), 1, 0, 0);
    assert_color(look_up(FILTER_NEAREST, NAN, INFINITY, 0), 0, 0, 1);
}

TEST(bilinear_weighs_the_four_centres)
{
    assert_color(look_up(FILTER_BILINEAR, 0.25f, 0.75f, 0), 1, 0, 0);
    /* A quarter of the way right and half way up. */
    assert_color(look_up(FILTER_BILINEAR, 0.375f, 0.5f, 0), 0.5, 0.25, 0.5);
    /* Across the edge: blue and white. */
    assert_color(look_up(FILTER_BILINEAR, 0, 0.25f, 0), 0.5, 0.5, 1);
}

TEST(trilinear_fades_to_the_mean_as_a_pixel_covers_more)
{
    const double grey = 128 / 255.0;
    assert_color(look_up(FILTER_TRILINEAR, 0.25f, 0.75f, 0.5f), 1, 0, 0);
    assert_color(look_up(FILTER_TRILINEAR, 0.25f, 0.75f, 1), grey, grey, grey);
    assert_near(look_up(FILTER_TRILINEAR, 0.25f, 0.75f, sqrtf(0.5f)).y[0], grey / 2, 0.003);
}

TEST(powers_agree_with_the_c_library)
{
    const float exponents[] = {0.3f, 1.5f, 10, 96.078f, 1000, 5000.5f};
    for (size_t i = 0; i < sizeof exponents / sizeof *exponents; i++) {
        for (int step = 1; step <= 4096; step++) {
            float x = (float)step / 4096;
            assert_near(floats_power(floats(x), exponents[i])[0], pow((double)x, (double)exponents[i]), 1e-4);
        }
    }
}

RUN_TESTS(cmocka_unit_test(diffuse_follows_the_cosine_and_not_the_distance),
          cmocka_unit_test(specular_takes_any_exponent),
          cmocka_unit_test(a_light_behind_the_surface_leaves_only_ambient),
          cmocka_unit_test(a_red_light_gives_only_red),
          cmocka_unit_test(an_even_exponent_does_not_turn_a_negative_cosine_into_light),
          cmocka_unit_test(tint_chooses_the_terms_that_the_colour_multiplies),
          cmocka_unit_test(flat_lights_the_centroid_with_the_face_normal_and_the_mean_colour),
          cmocka_unit_test(gouraud_lights_and_clamps_each_corner), cmocka_unit_test(phong_renormalises),
          cmocka_unit_test(a_texture_multiplies_the_tinted_light_before_the_clamp),
          cmocka_unit_test(nearest_starts_at_the_bottom_row_and_repeats),
          cmocka_unit_test(bilinear_weighs_the_four_centres),
          cmocka_unit_test(trilinear_fades_to_the_mean_as_a_pixel_covers_more),
          cmocka_unit_test(powers_agree_with_the_c_library))
