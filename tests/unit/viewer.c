/* The viewer with no screen: events and a clock go in, and its state and pixels come out. */
#include "app/viewer.h"
#include "app/input/keys.h"
#include "support/pictures.h"
#include "unit/unit.h"

#include <stdio.h>
#include <unistd.h>

enum { WIDTH = 480, HEIGHT = 360 };

/* A cube from -2 to 2 with a hollow from -1 to 1, and a small one beside it. */
static void write_model(const char *name, int small_cubes)
{
    FILE *file = fopen(name, "w");
    MUST(file);
    for (int i = 0; i < 2 + small_cubes; i++) {
        double size = i == 0 ? 2 : i == 1 ? -1 : 0.25;
        if (i != 1)
            fprintf(file, i == 0 ? "o box\n" : "o small %d\n", i - 1);
        for (int k = 0; k < 8; k++)
            fprintf(file, "v %g %g %g\n", (k & 4 ? size : -size) + (i > 1 ? 3 : 0), k & 2 ? size : -size,
                    k & 1 ? size : -size);
        fputs("f -8 -7 -5 -6\nf -4 -2 -1 -3\nf -8 -4 -3 -7\nf -6 -5 -1 -2\nf -8 -6 -2 -4\nf -7 -3 -1 -5\n",
              file);
    }
    MUST(fclose(file) == 0);
}

typedef struct Sitting {
    Command command;
    Viewer *viewer;
    Image screen;
    double now;
} Sitting;

/* Lets the time pass, and waits for what runs in the background. */
static void pass(Sitting *sitting, double seconds)
{
    sitting->now += seconds;
    viewer_update(sitting->viewer, sitting->now);
    for (; sitting->viewer->browser.loader; usleep(1000))
        viewer_update(sitting->viewer, sitting->now);
    viewer_paint(sitting->viewer, &sitting->screen);
}

/* Seen straight along Z, with 40 pixels to a unit. */
static Viewer *sit_down(Sitting *sitting, char *model, double density)
{
    char *words[] = {"",
                     model,
                     "--camera-position=0,0,10",
                     "--camera-focal-point=0,0,0",
                     "--camera-plane=10,12,9",
                     "--samples=1",
                     "--ambient-occlusion=false"};
    Error error;
    *sitting = (Sitting){.now = 1};
    Screen screen = {(int)(WIDTH * density), (int)(HEIGHT * density), density};
    MUST(command_parse(&sitting->command, COUNT_OF(words), words, &error) &&
         image_resize(&sitting->screen, screen.width, screen.height, &error));
    sitting->viewer = viewer_create(&sitting->command, (Host){0}, screen, sitting->now);
    pass(sitting, 0);
    assert_non_null(sitting->viewer->stage.document);
    return sitting->viewer;
}

static Viewer *sit_at_the_box(Sitting *sitting)
{
    write_model("box.obj", 1);
    return sit_down(sitting, "box.obj", 1);
}

static void get_up(Sitting *sitting)
{
    viewer_destroy(sitting->viewer);
    command_free(&sitting->command);
    image_free(&sitting->screen);
}

static void send(Sitting *sitting, Event event)
{
    viewer_handle(sitting->viewer, &event, sitting->now);
    pass(sitting, 0.05);
}

/* Capitals are with Shift. */
static void press(Sitting *sitting, const char *keys)
{
    for (; *keys; keys++)
        send(sitting, (Event){EVENT_KEY, *keys >= 'A' && *keys <= 'Z' ? (uint32_t)(*keys + 32) | WITH_SHIFT
                                                                      : (uint32_t)*keys});
}

static void drag(Sitting *sitting, uint32_t modifiers, Spot from, Spot to)
{
    send(sitting, (Event){EVENT_PRESS, modifiers, .at = from});
    send(sitting, (Event){EVENT_MOVE, .at = to});
    send(sitting, (Event){EVENT_RELEASE, .at = to});
}

static void click(Sitting *sitting, Spot at)
{
    drag(sitting, 0, at, at);
}

static Spot spot_at(double x, double y)
{
    return (Spot){WIDTH / 2.0 + 40 * x, HEIGHT / 2.0 - 40 * y};
}

static Spot target(const Viewer *viewer, TargetKind kind, int number)
{
    for (const ClickTarget *one = viewer->stage.targets.items;
         one < viewer->stage.targets.items + viewer->stage.targets.count; one++)
        if (one->kind == kind && one->number == number)
            return (Spot){one->rect.x + one->rect.width / 2.0, one->rect.y + one->rect.height / 2.0};
    fail_msg("target %d of kind %d does not show", number, kind);
    return (Spot){0};
}

TEST(a_wall_is_measured_on_a_section)
{
    Sitting sitting;
    Viewer *viewer = sit_at_the_box(&sitting);
    press(&sitting, "cccm");
    click(&sitting, spot_at(1.1, 0.3));
    click(&sitting, spot_at(1.9, 0.3));
    assert_near(double3_length(double3_sub(viewer->ruler.ends[1], viewer->ruler.ends[0])), 1, 1e-5);
    click(&sitting, spot_at(-1.9, 1.92));
    assert_near(double3_length(double3_sub(viewer->ruler.ends[0], (Double3){-2, 2, 0})), 0, 1e-5);
    press(&sitting, "\033");
    assert_true(viewer->tool == TOOL_NONE && !viewer->is_closed);
    press(&sitting, "\033");
    assert_true(!viewer->stage.shot.settings.section.is_on && !viewer->is_closed);
    assert_int_equal(viewer->ruler.kept.count, 1);
    press(&sitting, "\033");
    assert_true(viewer->is_closed);
    get_up(&sitting);
}

TEST(the_section_is_dragged_and_flipped)
{
    Sitting sitting;
    const SectionPlane *section = &sit_at_the_box(&sitting)->stage.shot.settings.section;
    press(&sitting, "c");
    assert_true(section->is_on && section->axis == AXIS_X);
    double before = section_value(sitting.viewer->stage.shot.scene, *section);
    drag(&sitting, WITH_CTRL, spot_at(0, 0), spot_at(-1, 0));
    assert_near(section->value, before - 1, 0.05);
    press(&sitting, "C");
    assert_true(section->axis == AXIS_MINUS_X && section->has_value);
    press(&sitting, "ccc");
    assert_false(section->is_on);
    get_up(&sitting);
}

TEST(ten_thousand_parts_are_hidden_shown_alone_and_saved)
{
    Sitting sitting;
    write_model("many.obj", 9999);
    Viewer *viewer = sit_down(&sitting, "many.obj", 1);
    press(&sitting, "H");
    click(&sitting, target(viewer, TARGET_PART, 0));
    assert_int_equal(viewer->stage.shot.scene->triangle_count, 12 * 9999);
    for (int i = 0; i < 3; i++)
        send(&sitting, (Event){EVENT_KEY, KEY_PAGE_DOWN});
    pass(&sitting, 1);
    click(&sitting, target(viewer, TARGET_PART, 33));
    click(&sitting, target(viewer, TARGET_PART, 33));
    assert_int_equal(viewer->stage.shot.scene->triangle_count, 12);
    unlink("many_1.png");
    send(&sitting, (Event){EVENT_KEY, KEY_F12});
    get_up(&sitting);
    assert_int_equal(sit_down(&sitting, "many_1.png", 1)->stage.shot.scene->triangle_count, 12);
    get_up(&sitting);
}

TEST(a_dragged_light_is_saved)
{
    Sitting sitting;
    Viewer *viewer = sit_at_the_box(&sitting);
    press(&sitting, "l");
    Spot handle = target(viewer, TARGET_LIGHT, 0);
    drag(&sitting, 0, handle, (Spot){WIDTH - handle.x, handle.y});
    Double3 moved = viewer->stage.shot.settings.lights.items->position;
    assert_true(handle.x < WIDTH / 2.0 && viewer->stage.shot.settings.lights.count == 3 && moved.x > 0);
    unlink("box_1.png");
    send(&sitting, (Event){EVENT_KEY, KEY_F12});
    get_up(&sitting);
    assert_near(sit_down(&sitting, "box_1.png", 1)->stage.shot.settings.lights.items->position.x, moved.x,
                1e-6);
    get_up(&sitting);
}

TEST(the_triad_and_the_keys_choose_views_and_the_up_axis)
{
    Sitting sitting;
    Viewer *viewer = sit_at_the_box(&sitting);
    press(&sitting, "x");
    click(&sitting, target(viewer, TARGET_AXIS, 0));
    assert_near(camera_axes(&viewer->stage.shot.camera).forward.x, -1, 1e-9);
    press(&sitting, "vvvV");
    Double3 second = camera_axes(&viewer->stage.shot.camera).forward;
    press(&sitting, "Vv");
    assert_near(double3_dot(camera_axes(&viewer->stage.shot.camera).forward, second), 1, 1e-9);
    send(&sitting, (Event){EVENT_KEY, WITH_CTRL | 'z'});
    assert_true(viewer->stage.shot.settings.up == AXIS_Z &&
                camera_axes(&viewer->stage.shot.camera).up.z > 0.8);
    send(&sitting, (Event){EVENT_KEY, WITH_CTRL | 'y'});
    assert_int_equal(viewer->stage.shot.settings.up, AXIS_Y);
    get_up(&sitting);
}

TEST(the_replay_steps_both_ways_and_ends_in_the_picture)
{
    Sitting sitting;
    Viewer *viewer = sit_at_the_box(&sitting);
    press(&sitting, "Rw...");
    size_t steps = viewer->replay.steps;
    pass(&sitting, 1);
    press(&sitting, ",");
    assert_true(steps >= 3 && viewer->replay.steps == steps - 1);
    press(&sitting, "w");
    for (int i = 0; i < 10000 && !viewer->replay.is_finished; i++)
        pass(&sitting, 0.5);
    assert_int_equal(picture_difference(&viewer->replay.shown, &viewer->picture.shown, 1).beyond, 0);
    get_up(&sitting);
}

TEST(clips_play_by_the_clock)
{
    Sitting sitting;
    Viewer *viewer = sit_down(&sitting, ASSETS "/fish.glb", 1);
    const Pose *pose = &viewer->stage.shot.scene->pose;
    press(&sitting, "w");
    pass(&sitting, 0.25);
    assert_near(pose->seconds, 0.3, 1e-6);
    press(&sitting, "w.");
    assert_true(pose->seconds > 0.3 && pose->seconds < 0.35);
    press(&sitting, ",");
    pass(&sitting, 5);
    assert_near(pose->seconds, 0.3, 1e-6);
    assert_true(viewer_next_update(viewer) == INFINITY);
    press(&sitting, "W");
    click(&sitting, target(viewer, TARGET_TIME, 0));
    assert_true(pose->animation == 1 && fabs(pose->seconds - 1.5) < 0.1);
    get_up(&sitting);
}

TEST(the_opener_narrows_by_typing)
{
    Sitting sitting;
    write_model("quite other.obj", 4);
    Viewer *viewer = sit_at_the_box(&sitting);
    send(&sitting, (Event){EVENT_KEY, WITH_CTRL | 'o'});
    press(&sitting, "q");
    send(&sitting, (Event){EVENT_TEXT, .text = "QUITE"});
    press(&sitting, "\r");
    assert_true(!viewer->is_closed && viewer->stage.shot.scene->triangle_count == 72);
    get_up(&sitting);
}

static void assert_no_card_covers_another(const Viewer *viewer)
{
    const ClickTarget *end = viewer->stage.targets.items + viewer->stage.targets.count;
    for (const ClickTarget *a = viewer->stage.targets.items; a < end; a++)
        for (const ClickTarget *b = a + 1; a->kind == TARGET_CARD && b < end; b++)
            assert_true(b->kind != TARGET_CARD || a->rect.x + a->rect.width <= b->rect.x ||
                        b->rect.x + b->rect.width <= a->rect.x || a->rect.y + a->rect.height <= b->rect.y ||
                        b->rect.y + b->rect.height <= a->rect.y);
}

TEST(help_fits_can_be_clicked_and_covers_nothing)
{
    for (int density = 1; density <= 2; density++) {
        Sitting sitting;
        Viewer *viewer = sit_down(&sitting, ASSETS "/fish.glb", density);
        stage_problem(&viewer->stage, "a warning");
        pass(&sitting, 60);
        int help = (int)(key_for('h', &(int){0}) - KEYS);
        click(&sitting, target(viewer, TARGET_KEY, help));
        for (int i = 0; i < (int)KEY_COUNT; i++)
            assert_true(!KEYS[i].act || target(viewer, TARGET_KEY, i).y < HEIGHT * density);
        click(&sitting, target(viewer, TARGET_KEY, (int)(key_for('j', &(int){0}) - KEYS)));
        assert_true(viewer->stage.shot.settings.shadows);
        for (const char *key = "iwImHh"; *key; key++) {
            press(&sitting, (char[]){*key, 0});
            assert_no_card_covers_another(viewer);
        }
        get_up(&sitting);
    }
}

static void right_click(Sitting *sitting, Spot at)
{
    send(sitting, (Event){EVENT_PRESS, .button = BUTTON_RIGHT, .at = at});
    send(sitting, (Event){EVENT_RELEASE, .button = BUTTON_RIGHT, .at = at});
}

TEST(the_menu_reaches_every_key_even_from_a_corner)
{
    enum { PER_KEY = MAX_KEY_CODES + 1 };
    Sitting sitting;
    Viewer *viewer = sit_at_the_box(&sitting);
    for (int i = 0, topic = 0; i < (int)KEY_COUNT; i++) {
        topic = KEYS[i].help ? topic : i;
        if (!KEYS[i].act)
            continue;
        right_click(&sitting, (Spot){WIDTH - 3, HEIGHT - 3});
        click(&sitting, target(viewer, TARGET_MENU, topic * PER_KEY));
        Spot row = target(viewer, TARGET_MENU, i * PER_KEY + (KEYS[i].each != NULL));
        assert_true(row.x < WIDTH && row.y < HEIGHT);
        press(&sitting, "\033");
        assert_true(!viewer->menu.is_open && !viewer->is_closed);
    }
    get_up(&sitting);
}

TEST(looking_around_leaves_the_eye_where_it_is)
{
    Sitting sitting;
    const Camera *camera = &sit_at_the_box(&sitting)->stage.shot.camera;
    send(&sitting, (Event){EVENT_PRESS, WITH_CTRL, .button = BUTTON_RIGHT, .at = spot_at(0, 0)});
    send(&sitting, (Event){EVENT_MOVE, .at = spot_at(1, 0)});
    assert_near(double3_length(double3_sub(camera->eye, (Double3){0, 0, 10})), 0, 1e-9);
    assert_near(camera->target.x, -1, 0.01);
    get_up(&sitting);
}

TEST(dropped_files_join_and_a_round_edge_of_a_mesh_has_a_diameter)
{
    enum { SIDES = 24 };
    FILE *file = fopen("disc.obj", "w");
    MUST(file);
    for (int i = 0; i < SIDES; i++)
        fprintf(file, "v %.7f %.7f 3\n", 1.5 * cos(2 * M_PI * i / SIDES) - 1,
                1.5 * sin(2 * M_PI * i / SIDES));
    for (int i = 2; i < SIDES; i++)
        fprintf(file, "f 1 %d %d\n", i, i + 1);
    MUST(fclose(file) == 0);
    Sitting sitting;
    Viewer *viewer = sit_at_the_box(&sitting);
    send(&sitting, (Event){EVENT_DROP, WITH_SHIFT, .text = "disc.obj"});
    assert_int_equal(viewer->stage.document->members.count, 2);
    press(&sitting, "m");
    click(&sitting, spot_at(-1 / 0.7, 1.5 / 0.7));
    assert_int_equal(viewer->ruler.kept.count, 1);
    assert_near(viewer->ruler.kept.items->arc.radius, 1.5, 1e-5);
    assert_near(double3_length(double3_sub(viewer->ruler.ends[0], (Double3){-1, 0, 3})), 0, 1e-5);
    send(&sitting, (Event){EVENT_KEY, KEY_BACKSPACE});
    assert_int_equal(viewer->ruler.kept.count, 0);
    get_up(&sitting);
}

TEST(no_run_of_input_breaks_it)
{
    Random random = {3};
    Sitting sitting;
    Viewer *viewer = sit_down(&sitting, ASSETS "/fish.glb", 0.25);
    for (int i = 0; i < 1500; i++) {
        const Key *key = &KEYS[random_below(&random, (uint32_t)KEY_COUNT)];
        Spot at = {random_between(&random, -20, 140), random_between(&random, -20, 110)};
        if (key->act && !key->works_without_model && key->codes[0] != KEY_F12 && i % 2)
            send(&sitting, (Event){EVENT_KEY, key->codes[0]});
        else
            send(&sitting,
                 (Event){EVENT_PRESS + random_below(&random, 4), random_below(&random, 4) * WITH_SHIFT, false,
                         (Button)random_below(&random, 3), at, random_between(&random, -2, 2)});
        assert_true(isfinite(double3_length(viewer->stage.shot.camera.eye)));
    }
    get_up(&sitting);
}

TEST(shadow_maps_last_while_only_the_camera_moves)
{
    Sitting sitting;
    Viewer *viewer = sit_at_the_box(&sitting);
    viewer->stage.shot.settings.lights = (Lights){{{{3, 9, 4}, {1, 1, 1}}}, 1};
    press(&sitting, "j");
    drag(&sitting, 0, spot_at(0, 0), spot_at(2, 1));
    pass(&sitting, 1);
    assert_int_equal(renderer_shadow_maps_drawn(viewer->stage.composer.renderer), 1);
    get_up(&sitting);
}

RUN_TESTS(cmocka_unit_test(a_wall_is_measured_on_a_section),
          cmocka_unit_test(the_section_is_dragged_and_flipped),
          cmocka_unit_test(ten_thousand_parts_are_hidden_shown_alone_and_saved),
          cmocka_unit_test(a_dragged_light_is_saved),
          cmocka_unit_test(the_triad_and_the_keys_choose_views_and_the_up_axis),
          cmocka_unit_test(the_replay_steps_both_ways_and_ends_in_the_picture),
          cmocka_unit_test(clips_play_by_the_clock), cmocka_unit_test(the_opener_narrows_by_typing),
          cmocka_unit_test(help_fits_can_be_clicked_and_covers_nothing),
          cmocka_unit_test(no_run_of_input_breaks_it),
          cmocka_unit_test(the_menu_reaches_every_key_even_from_a_corner),
          cmocka_unit_test(looking_around_leaves_the_eye_where_it_is),
          cmocka_unit_test(dropped_files_join_and_a_round_edge_of_a_mesh_has_a_diameter),
          cmocka_unit_test(shadow_maps_last_while_only_the_camera_moves))
