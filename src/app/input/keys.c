#include "app/input/keys.h"

#include "app/files/screenshot.h"
#include "app/input/views.h"
#include "app/tools/slicing.h"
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
    stage_stale(&viewer->stage, STALE_PICTURE);
    return (char *)&viewer->stage.shot.settings + (option_of(key)->offset - offsetof(Options, settings));
}

Path key_state(const Viewer *viewer, const Key *key)
{
    if (!viewer->stage.document || key->is_on || !key->option)
        return path_format("%s", key->is_on && viewer->stage.document ? on_off(key->is_on(viewer)) : "");
    Options options = {.settings = viewer->stage.shot.settings};
    const Option *option = option_of(key);
    if (option->kind == VALUE_SWITCH)
        return path_format("%s", on_off(*((const bool *)&options + option->offset)));
    if (option->offset == offsetof(Options, settings.lights_off))
        options.settings.lights_off =
            ~options.settings.lights_off &
            ((1u << settings_light_count(&options.settings, viewer->stage.shot.scene)) - 1);
    options.settings.section.has_value = false;
    Path text;
    return option_print(option, &options, 0, &text) ? text : path_format("off");
}

static void say_state(Viewer *viewer, const Key *key)
{
    Path state = key_state(viewer, key);
    stage_notice(&viewer->stage, "%s: %s", key->help, state.text);
}

/* Most have no use for `which`, or none for the key. */
#define ACTION(name) static void name(Viewer *viewer, UNUSED const Key *key, UNUSED int which)
#define STATE(name, value)                 \
    static bool name(const Viewer *viewer) \
    {                                      \
        return value;                      \
    }

/* A key for each choice, or one key that goes round them all. */
ACTION(choose)
{
    int *choice = setting_of(viewer, key);
    *choice = key->codes[1] && which != BY_CLICK ? which : (*choice + 1) % option_value_count(option_of(key));
    say_state(viewer, key);
}

ACTION(toggle)
{
    *(bool *)setting_of(viewer, key) ^= true;
    say_state(viewer, key);
}

ACTION(toggle_term)
{
    *(unsigned *)setting_of(viewer, key) ^= key->codes[0] == 'a'   ? TERM_AMBIENT
                                            : key->codes[0] == 'd' ? TERM_DIFFUSE
                                                                   : TERM_SPECULAR;
    say_state(viewer, key);
}

/* Clicks leave each light on alone in turn, and then all. */
ACTION(toggle_light)
{
    int count = settings_light_count(&viewer->stage.shot.settings, viewer->stage.shot.scene);
    unsigned all = (1u << count) - 1;
    if (which >= count) {
        stage_notice(&viewer->stage, "There is no light %d", which + 1);
        return;
    }
    unsigned *off = setting_of(viewer, key);
    if (which == BY_CLICK) {
        unsigned on = ~*off & all;
        unsigned next = on & (on - 1) || on == 0 ? 1 : on << 1 & all;
        *off = next ? all & ~next : 0;
        say_state(viewer, key);
    } else {
        *off ^= 1u << which;
        stage_notice(&viewer->stage, "Light %d: %s", which + 1, on_off(!(*off >> which & 1)));
    }
}

ACTION(toggle_light_handles)
{
    viewer->light_handles.are_shown ^= true;
    stage_notice(&viewer->stage, "%s",
                 viewer->light_handles.are_shown ? "Lights shown: drag one to move it" : "Lights hidden");
}

ACTION(toggle_grid)
{
    toggle(viewer, key, which);
    viewer->stage.shot.settings.axis = viewer->stage.shot.settings.grid;
}

ACTION(toggle_comparison)
{
    viewer->stage.layout = layout_for(viewer->stage.layout.sheet == SHEET_NONE ? SHEET_SHADING : SHEET_NONE,
                                      &viewer->stage.shot);
    stage_stale(&viewer->stage, STALE_PICTURE);
    say_state(viewer, key);
}

ACTION(toggle_orthographic)
{
    camera_switch_projection(stage_move_camera(&viewer->stage), viewer->stage.shot.scene);
    say_state(viewer, key);
}

ACTION(step_view)
{
    view_step(&viewer->stage, which == 1 ? -1 : 1);
}

ACTION(choose_up)
{
    view_set_up_axis(&viewer->stage,
                     which == 0 || (which == BY_CLICK && viewer->stage.shot.settings.up != AXIS_Y) ? AXIS_Y
                                                                                                   : AXIS_Z);
    say_state(viewer, key);
}

ACTION(toggle_spin)
{
    viewer->spinning ^= true;
    viewer->stage.moved_until = viewer->stage.now;
    say_state(viewer, key);
}

ACTION(reset_camera)
{
    stage_reset_camera(&viewer->stage);
    viewer->spinning = false;
    stage_notice(&viewer->stage, "First camera");
}

ACTION(toggle_tool)
{
    viewer_toggle_tool(viewer, key->codes[0] == 'm'                  ? TOOL_RULER
                               : key->codes[0] == (WITH_SHIFT | 'i') ? TOOL_PROBE
                                                                     : TOOL_REPLAY);
    say_state(viewer, key);
}

ACTION(cut)
{
    (key->codes[0] == 'c' ? slicing_next : slicing_flip)(&viewer->stage);
}

ACTION(play)
{
    if (viewer->tool == TOOL_REPLAY)
        replay_pause(&viewer->replay, &viewer->stage);
    else
        playback_toggle(&viewer->playback, &viewer->stage);
}

ACTION(next_clip)
{
    playback_next_clip(&viewer->playback, &viewer->stage);
}

ACTION(step)
{
    Stage *stage = &viewer->stage;
    int by = which == 0 ? -1 : 1;
    if (viewer->tool == TOOL_REPLAY)
        replay_step(&viewer->replay, stage, by);
    else if (stage->shot.settings.section.is_on && stage->document->scene.pose.animation < 0)
        slicing_step(stage, by);
    else
        playback_step(&viewer->playback, stage, by);
}

ACTION(toggle_parts)
{
    viewer_toggle_list(viewer, LIST_PARTS);
}

ACTION(open_files)
{
    viewer_toggle_list(viewer, LIST_FILES);
    opener_start(&viewer->opener, &viewer->stage, browse_input(&viewer->browser));
}

ACTION(step_model)
{
    browse_step(&viewer->browser, &viewer->stage, which == 0 ? -1 : 1);
}

ACTION(reload)
{
    browse_reload(&viewer->browser, &viewer->stage, OPENING_AGAIN);
}

ACTION(screenshot)
{
    screenshot_save(&viewer->stage, &viewer->picture.spare);
}

ACTION(toggle_help)
{
    viewer_toggle_list(viewer, LIST_HELP);
}

ACTION(toggle_facts)
{
    viewer->facts.are_shown ^= true;
    stage_notice(&viewer->stage, "%s", "");
}

ACTION(toggle_full_screen)
{
    if (!viewer->stage.host.set_full_screen) {
        stage_notice(&viewer->stage, "Full screen is the terminal's own affair");
        return;
    }
    viewer->stage.host.set_full_screen(viewer->stage.host.context, viewer->is_full_screen ^= true);
    say_state(viewer, key);
}

ACTION(quit)
{
    viewer->is_closed = true;
}

ACTION(leave)
{
    if (viewer->list == LIST_PARTS)
        viewer_toggle_list(viewer, LIST_PARTS);
    else if (viewer->tool != TOOL_NONE)
        viewer_toggle_tool(viewer, viewer->tool);
    else
        quit(viewer, key, which);
}

STATE(compares, viewer->stage.layout.sheet != SHEET_NONE)
STATE(is_orthographic, viewer->stage.shot.camera.orthographic || viewer->stage.shot.camera.pixels)
STATE(spins, viewer->spinning)
STATE(has_ambient, viewer->stage.shot.settings.terms &TERM_AMBIENT)
STATE(has_diffuse, viewer->stage.shot.settings.terms &TERM_DIFFUSE)
STATE(has_specular, viewer->stage.shot.settings.terms &TERM_SPECULAR)
STATE(shows_light_handles, viewer->light_handles.are_shown)
STATE(measures, viewer->tool == TOOL_RULER)
STATE(probes, viewer->tool == TOOL_PROBE)
STATE(replays, viewer->tool == TOOL_REPLAY)
STATE(plays, viewer->playback.is_playing)
STATE(shows_facts, viewer->facts.are_shown)
STATE(is_full_screen, viewer->is_full_screen)

const Key KEYS[] = {
    {.name = "VIEW"},
    {.name = "Drag", "Orbit"},
    {.name = "Shift+drag", "Pan; or middle drag"},
    {.name = "Wheel", "Zoom; or right drag"},
    {.name = "2 clicks", "Orbit about there"},
    {"V Shift+V", "Standard views", {'v', WITH_SHIFT | 'v'}, .act = step_view},
    {"Ctrl+Y Z", "Up axis", {WITH_CTRL | 'y', WITH_CTRL | 'z'}, choose_up, .option = "up"},
    {"O", "Orthographic", {'o'}, toggle_orthographic, .is_on = is_orthographic},
    {"Space", "Spin", {' '}, toggle_spin, .is_on = spins},
    {"Enter", "First camera", {KEY_ENTER}, .act = reset_camera},
    {"X", "Grid and axes", {'x'}, toggle_grid, .option = "grid"},

    {.name = "LIGHT"},
    {"F G P Y", "Shading", {'f', 'g', 'p', 'y'}, choose, .option = "shading"},
    {"Tab", "Side by side", {KEY_TAB}, toggle_comparison, .is_on = compares},
    {"K", "Ambient occlusion", {'k'}, toggle, .option = "ambient-occlusion"},
    {"J", "Shadows", {'j'}, toggle, .option = "shadows"},
    {"L", "Show, drag lights", {'l'}, toggle_light_handles, .is_on = shows_light_handles},
    {"1..8", "Lights", {'1', '2', '3', '4', '5', '6', '7', '8'}, toggle_light, .option = "lights-off"},
    {"A", "Ambient term", {'a'}, toggle_term, "terms", has_ambient},
    {"D", "Diffuse term", {'d'}, toggle_term, "terms", has_diffuse},
    {"S", "Specular term", {'s'}, toggle_term, "terms", has_specular},
    {"U", "Unlit", {'u'}, toggle, .option = "unlit"},

    {.name = "ANIMATION"},
    {"W", "Play", {'w'}, play, .is_on = plays},
    {"Shift+W", "Next clip", {WITH_SHIFT | 'w'}, .act = next_clip},
    {", .", "Step back, on", {',', '.'}, step, .repeats = true},

    {.name = "LOOK INSIDE"},
    {"C", "Section", {'c'}, cut, .option = "section"},
    {"Shift+C", "Its other side", {WITH_SHIFT | 'c'}, .act = cut},
    {.name = "Ctrl+drag", "Move it; or , ."},
    {"Shift+H", "List of parts", {WITH_SHIFT | 'h'}, .act = toggle_parts},
    {"M", "Measure", {'m'}, toggle_tool, .is_on = measures},
    {"N", "Show", {'n'}, choose, .option = "show"},
    {"E", "Edges", {'e'}, toggle, .option = "edges"},
    {"I", "Facts", {'i'}, toggle_facts, .is_on = shows_facts},

    {.name = "HOW IT IS DRAWN"},
    {"Shift+I", "Probe a pixel", {WITH_SHIFT | 'i'}, toggle_tool, .is_on = probes},
    {"Shift+R", "Replay the fill", {WITH_SHIFT | 'r'}, toggle_tool, .is_on = replays},
    {"T", "Texture filter", {'t'}, choose, .option = "filter"},
    {"Shift+T", "Interpolation", {WITH_SHIFT | 't'}, choose, .option = "interpolation"},
    {"Z", "Visibility", {'z'}, choose, .option = "visibility"},
    {"B", "Face culling", {'b'}, choose, .option = "cull"},
    {"R", "Renderer", {'r'}, choose, .option = "renderer"},

    {.name = "FILES"},
    {"Ctrl+O", "Open; or drop a file", {WITH_CTRL | 'o'}, open_files, .works_without_model = true},
    {"Left Right",
     "Other models",
     {KEY_LEFT, KEY_RIGHT},
     step_model,
     .works_without_model = true,
     .repeats = true},
    {"Up", "Reload", {KEY_UP}, reload, .works_without_model = true},
    {"F12", "Screenshot", {KEY_F12}, .act = screenshot},
    {"F11",
     "Full screen",
     {KEY_F11},
     toggle_full_screen,
     .is_on = is_full_screen,
     .works_without_model = true},
    {"H F1 ?", "Help; click a row", {'h', KEY_F1, '?'}, toggle_help, .works_without_model = true},
    {"Esc", "Leave a tool, or quit", {KEY_ESCAPE}, leave, .works_without_model = true},
    {"Q", "Quit", {'q', WITH_CTRL | 'q'}, quit, .works_without_model = true},
};
const size_t KEY_COUNT = COUNT_OF(KEYS);

const Key *key_for(uint32_t code, int *which)
{
    for (const Key *key = KEYS; key < KEYS + KEY_COUNT; key++)
        for (*which = 0; *which < MAX_KEY_CODES && key->codes[*which]; ++*which)
            if (key->codes[*which] == code)
                return key;
    /* Shift means nothing where it has no meaning of its own. */
    return code & WITH_SHIFT ? key_for(code & ~(uint32_t)WITH_SHIFT, which) : NULL;
}

void keys_handle(Viewer *viewer, const Event *event)
{
    enum { PAGE = 10 };
    uint32_t code = event->key;
    int which;
    const Key *key = key_for(code, &which);
    if (viewer->list != LIST_NONE && (code == KEY_DOWN || code == KEY_PAGE_DOWN || code == KEY_PAGE_UP ||
                                      (code == KEY_UP && *viewer_first_row(viewer) > 0)))
        viewer_scroll(viewer, code == KEY_DOWN        ? 1
                              : code == KEY_UP        ? -1
                              : code == KEY_PAGE_DOWN ? PAGE
                                                      : -PAGE);
    else if (key && (viewer->stage.document || key->works_without_model) && (!event->repeats || key->repeats))
        key->act(viewer, key, which);
}

void key_click(Viewer *viewer, const Key *key)
{
    if (viewer->stage.document || key->works_without_model)
        key->act(viewer, key, BY_CLICK);
}
