#include "app/keys.h"

#include "app/browse.h"
#include "app/screenshot.h"
#include "base/clock.h"
#include "options/print.h"

static const char *on_off(bool on)
{
    return on ? "on" : "off";
}

static const Option *option_of(const Key *key)
{
    return option_find(key->option, strlen(key->option));
}

/* The member of the viewer's settings that the key's option sets. */
static void *setting_of(Viewer *viewer, const Key *key)
{
    viewer_stale(viewer, STALE_PICTURE);
    return (char *)&viewer->shot.settings + (option_of(key)->offset - offsetof(Options, settings));
}

Path key_state(const Viewer *viewer, const Key *key)
{
    Path text = path_format("%s", key->state ? key->state(viewer) : "");
    if (!key->option)
        return text;
    Options options = {.settings = viewer->shot.settings};
    const Option *option = option_of(key);
    if (option->kind == VALUE_SWITCH)
        return path_format("%s", on_off(*((const bool *)&options + option->offset)));
    if (option->offset == offsetof(Options, settings.lights_off))
        options.settings.lights_off =
            ~options.settings.lights_off & ((1u << settings_light_count(&options.settings)) - 1);
    option_print(option, &options, 0, &text);
    return text;
}

static void say_state(Viewer *viewer, const Key *key)
{
    Path state = key_state(viewer, key);
    viewer_notice(viewer, "%s: %s", key->help, state.text);
}

/* A key for each choice, or one key that goes round them all. */
static void choose(Viewer *viewer, const Key *key, int which)
{
    int *choice = setting_of(viewer, key);
    *choice = key->codes[1] ? which : (*choice + 1) % option_value_count(option_of(key));
    say_state(viewer, key);
}

static void toggle(Viewer *viewer, const Key *key, int which)
{
    if (option_of(key)->kind == VALUE_SET)
        *(unsigned *)setting_of(viewer, key) ^= 1u << which;
    else
        *(bool *)setting_of(viewer, key) ^= true;
    say_state(viewer, key);
}

static void toggle_light(Viewer *viewer, const Key *key, int which)
{
    if (which >= settings_light_count(&viewer->shot.settings)) {
        viewer_notice(viewer, "There is no light %d", which + 1);
        return;
    }
    toggle(viewer, key, which);
    viewer_notice(viewer, "Light %d: %s", which + 1,
                  on_off(!(viewer->shot.settings.lights_off >> which & 1)));
}

static void toggle_grid(Viewer *viewer, const Key *key, int which)
{
    toggle(viewer, key, which);
    viewer->shot.settings.axis = viewer->shot.settings.grid;
}

/* The rest have no use for `which`, or none for the key. */
#define ACTION(name)                                                         \
    static void name(Viewer *viewer, __attribute__((unused)) const Key *key, \
                     __attribute__((unused)) int which)

ACTION(toggle_comparison)
{
    viewer->layout =
        layout_for(viewer->layout.sheet == SHEET_NONE ? SHEET_SHADING : SHEET_NONE, &viewer->shot);
    viewer_stale(viewer, STALE_PICTURE);
    say_state(viewer, key);
}

ACTION(toggle_orthographic)
{
    camera_switch_projection(viewer_move_camera(viewer), viewer->shot.scene);
    say_state(viewer, key);
}

ACTION(next_standard_view)
{
    StandardView view = (StandardView)viewer->standard_view;
    viewer->standard_view = (viewer->standard_view + 1) % STANDARD_VIEWS;
    Camera *camera = viewer_move_camera(viewer);
    *camera = camera_standard(camera, view, viewer->shot.scene, viewer->shot.settings.up,
                              viewer->window.width, viewer->window.height);
    viewer_notice(viewer, "%s view", standard_view_name(view));
}

ACTION(toggle_spin)
{
    viewer->spinning = !viewer->spinning;
    viewer->spun_until = clock_seconds();
    say_state(viewer, key);
}

ACTION(toggle_ruler)
{
    viewer->ruler = (Ruler){.is_on = !viewer->ruler.is_on};
    viewer_notice(viewer, "%s", viewer->ruler.is_on ? "Measure: click two points" : "Measure: off");
}

ACTION(reset_camera)
{
    viewer_reset_camera(viewer);
    viewer->spinning = false;
    viewer_notice(viewer, "First camera");
}

ACTION(step_model)
{
    browse_step(viewer, which == 0 ? -1 : 1);
}
ACTION(reload)
{
    browse_reload(viewer, OPENING_AGAIN);
}
ACTION(screenshot)
{
    screenshot_save(viewer);
}

ACTION(toggle_help)
{
    viewer->shows_help = !viewer->shows_help;
    viewer_notice(viewer, "%s", "");
}

ACTION(toggle_facts)
{
    viewer->shows_facts = !viewer->shows_facts;
    viewer_notice(viewer, "%s", "");
}

static bool is_full_screen(const Viewer *viewer)
{
    return SDL_GetWindowFlags(viewer->window.handle) & SDL_WINDOW_FULLSCREEN;
}

ACTION(toggle_full_screen)
{
    SDL_SetWindowFullscreen(viewer->window.handle,
                            is_full_screen(viewer) ? 0 : SDL_WINDOW_FULLSCREEN_DESKTOP);
    say_state(viewer, key);
}

ACTION(quit)
{
    viewer->quits = true;
}

static const char *comparison_state(const Viewer *viewer)
{
    return on_off(viewer->layout.sheet != SHEET_NONE);
}
static const char *orthographic_state(const Viewer *viewer)
{
    return on_off(viewer->shot.camera.orthographic || viewer->shot.camera.pixels);
}
static const char *spin_state(const Viewer *viewer)
{
    return on_off(viewer->spinning);
}
static const char *ruler_state(const Viewer *viewer)
{
    return on_off(viewer->ruler.is_on);
}
static const char *facts_state(const Viewer *viewer)
{
    return on_off(viewer->shows_facts);
}
static const char *full_screen_state(const Viewer *viewer)
{
    return on_off(is_full_screen(viewer));
}

const Key KEYS[] = {
    {.name = "Left drag", "Orbit"},
    {.name = "Middle drag", "Pan; also Shift + left"},
    {.name = "Wheel", "Zoom; also right drag"},
    {.name = "Double click", "Orbit about that point"},
    {"F G P", "Shading", {SDLK_f, SDLK_g, SDLK_p}, choose, .option = "shading"},
    {"Tab", "The three side by side", {SDLK_TAB}, toggle_comparison, .state = comparison_state},
    {"1..8",
     "Lights",
     {SDLK_1, SDLK_2, SDLK_3, SDLK_4, SDLK_5, SDLK_6, SDLK_7, SDLK_8},
     toggle_light,
     .option = "lights-off"},
    {"A D S", "Light terms", {SDLK_a, SDLK_d, SDLK_s}, toggle, .option = "terms"},
    {"U", "Unlit", {SDLK_u}, toggle, .option = "unlit"},
    {"T", "Texture filter", {SDLK_t}, choose, .option = "filter"},
    {"Z", "Visibility", {SDLK_z}, choose, .option = "visibility"},
    {"B", "Face culling", {SDLK_b}, choose, .option = "cull"},
    {"R", "Renderer", {SDLK_r}, choose, .option = "renderer"},
    {"E", "Edges", {SDLK_e}, toggle, .option = "edges"},
    {"X", "Grid and axes", {SDLK_x}, toggle_grid, .option = "grid"},
    {"O", "Orthographic", {SDLK_o}, toggle_orthographic, .state = orthographic_state},
    {"V", "Next standard view", {SDLK_v}, .act = next_standard_view},
    {"Space", "Spin", {SDLK_SPACE}, toggle_spin, .state = spin_state},
    {"M", "Measure", {SDLK_m}, toggle_ruler, .state = ruler_state},
    {"Enter", "Back to the first camera", {SDLK_RETURN, SDLK_KP_ENTER}, .act = reset_camera},
    {"Left Right",
     "Previous, next model",
     {SDLK_LEFT, SDLK_RIGHT},
     step_model,
     .works_without_model = true,
     .repeats = true},
    {"Up", "Reload", {SDLK_UP}, reload, .works_without_model = true},
    {"F12", "Screenshot", {SDLK_F12}, .act = screenshot},
    {"I", "Facts and frame time", {SDLK_i}, toggle_facts, .state = facts_state},
    {"F11",
     "Full screen",
     {SDLK_F11},
     toggle_full_screen,
     .state = full_screen_state,
     .works_without_model = true},
    {"H", "Help", {SDLK_h}, toggle_help, .works_without_model = true},
    {"Esc Q", "Quit", {SDLK_ESCAPE, SDLK_q}, quit, .works_without_model = true},
};

const size_t KEY_COUNT = COUNT_OF(KEYS);

static bool layout_is_latin(void)
{
    int letters = 0;
    for (SDL_Scancode place = SDL_SCANCODE_A; place <= SDL_SCANCODE_Z; place++)
        letters += SDL_GetKeyFromScancode(place) >= SDLK_a && SDL_GetKeyFromScancode(place) <= SDLK_z;
    return letters > 13;
}

/* Digits go by their place on a US keyboard, and so do letters where the layout has no Latin ones. */
static SDL_Keycode latin_code(SDL_Keysym key)
{
    if ((key.sym >= SDLK_a && key.sym <= SDLK_z) || (key.sym >= SDLK_0 && key.sym <= SDLK_9))
        return key.sym;
    if (key.scancode >= SDL_SCANCODE_A && key.scancode <= SDL_SCANCODE_Z && !layout_is_latin())
        return SDLK_a + (int)key.scancode - SDL_SCANCODE_A;
    if (key.scancode >= SDL_SCANCODE_1 && key.scancode <= SDL_SCANCODE_9)
        return SDLK_1 + (int)key.scancode - SDL_SCANCODE_1;
    if (key.scancode >= SDL_SCANCODE_KP_1 && key.scancode <= SDL_SCANCODE_KP_9)
        return SDLK_1 + (int)key.scancode - SDL_SCANCODE_KP_1;
    return key.sym;
}

void keys_handle(Viewer *viewer, const SDL_KeyboardEvent *event)
{
    SDL_Keycode code = latin_code(event->keysym);
    /* Those belong to the desktop. */
    if (event->keysym.mod & (KMOD_CTRL | KMOD_LALT | KMOD_GUI) && code != SDLK_q)
        return;
    for (const Key *key = KEYS; key < KEYS + KEY_COUNT; key++)
        for (int which = 0; which < MAX_KEY_CODES && key->codes[which]; which++)
            if (key->codes[which] == code && (viewer->document || key->works_without_model) &&
                (!event->repeat || key->repeats))
                key->act(viewer, key, which);
}
