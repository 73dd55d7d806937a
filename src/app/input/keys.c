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
    if (which >= 2)
        view_show(&viewer->stage, (StandardView)(which - 2));
    else
        view_step(&viewer->stage, which == 1 ? -1 : 1);
}

ACTION(next_camera)
{
    view_next_camera(&viewer->stage);
}

ACTION(next_variant)
{
    browse_next_variant(&viewer->browser, &viewer->stage);
}

ACTION(clear_measures)
{
    ruler_clear(&viewer->ruler);
    stage_notice(&viewer->stage, "Measures cleared");
}

ACTION(toggle_toolbar)
{
    viewer->hides_toolbar ^= true;
    say_state(viewer, key);
}

ACTION(color_by_height)
{
    Document *document = viewer->stage.document;
    Path *name = &document->options.color_by;
    *name = name->text[0] ? (Path){""} : path_format("%c", "xyz"[viewer->stage.shot.settings.up / 2]);
    document->options.color_range.given = false;
    document->colors_were_changed = true;
    viewer_repaint(viewer);
    say_state(viewer, key);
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
    bool adds = key->codes[0] == (WITH_CTRL | 'a');
    if (viewer->list != LIST_FILES || viewer->opener.adds == adds)
        viewer_toggle_list(viewer, LIST_FILES);
    viewer->opener.adds = adds;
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
    screenshot_save(&viewer->stage, &viewer->ruler, &viewer->picture.spare);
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
    SectionPlane *section = &viewer->stage.shot.settings.section;
    if (viewer->menu.is_open) {
        viewer_close_menu(viewer);
    } else if (viewer->list != LIST_NONE) {
        viewer_toggle_list(viewer, viewer->list);
    } else if (viewer->tool != TOOL_NONE) {
        viewer_toggle_tool(viewer, viewer->tool);
    } else if (section->is_on) {
        section->is_on = false;
        stage_stale(&viewer->stage, STALE_PICTURE);
        stage_notice(&viewer->stage, "Section: off");
    } else {
        quit(viewer, key, which);
    }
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
STATE(lists_parts, viewer->list == LIST_PARTS)
STATE(shows_toolbar, !viewer->hides_toolbar)
STATE(has_legend, viewer->stage.document->asset.legend.name[0])
STATE(plays, viewer->playback.is_playing)
STATE(shows_facts, viewer->facts.are_shown)
STATE(is_full_screen, viewer->is_full_screen)

const Key KEYS[] = {
    {.name = "View"},
    {.name = "Drag", "Orbit; with Shift, pan"},
    {.name = "Wheel", "Zoom; or right drag"},
    {.name = "Ctrl+right drag", "Look around"},
    {.name = "Double click", "Orbit about there"},
    {"V Shift+V",
     "Standard views",
     {'v', WITH_SHIFT | 'v'},
     step_view,
     .each = "Next side|Previous side|Front|Right|Back|Left|Top|Bottom"},
    {"Enter", "First camera", {KEY_ENTER}, .act = reset_camera},
    {"Ctrl+K", "The file's next camera", {WITH_CTRL | 'k'}, .act = next_camera},
    {"Ctrl+Y Z",
     "Up axis",
     {WITH_CTRL | 'y', WITH_CTRL | 'z'},
     choose_up,
     .option = "up",
     .each = "Y is up|Z is up"},
    {"O", "Orthographic", {'o'}, toggle_orthographic, .is_on = is_orthographic},
    {"Space", "Spin", {' '}, toggle_spin, .is_on = spins},
    {"X", "Grid and axes", {'x'}, toggle_grid, .option = "grid"},
    {.name = "Shading"},
    {"F G P Y",
     "Shading",
     {'f', 'g', 'p', 'y'},
     choose,
     .option = "shading",
     .each = "Flat|Gouraud|Phong|Physically based"},
    {"Tab", "Side by side", {KEY_TAB}, toggle_comparison, .is_on = compares},
    {"U", "Unlit", {'u'}, toggle, .option = "unlit"},
    {"Ctrl+B", "Colour by height", {WITH_CTRL | 'b'}, color_by_height, .is_on = has_legend},
    {"Ctrl+N", "Next variant", {WITH_CTRL | 'n'}, .act = next_variant},
    {.name = "Lights"},
    {"1..8",
     "Lights",
     {'1', '2', '3', '4', '5', '6', '7', '8'},
     toggle_light,
     .option = "lights-off",
     .each = "Light 1|Light 2|Light 3|Light 4|Light 5|Light 6|Light 7|Light 8"},
    {"L", "Show and drag lights", {'l'}, toggle_light_handles, .is_on = shows_light_handles},
    {"J", "Shadows", {'j'}, toggle, .option = "shadows"},
    {"K", "Ambient occlusion", {'k'}, toggle, .option = "ambient-occlusion"},
    {"A", "Ambient term", {'a'}, toggle_term, "terms", has_ambient},
    {"D", "Diffuse term", {'d'}, toggle_term, "terms", has_diffuse},
    {"S", "Specular term", {'s'}, toggle_term, "terms", has_specular},
    {.name = "Look inside"},
    {"C", "Section", {'c'}, cut, .option = "section"},
    {"Shift+C", "Cut the other side", {WITH_SHIFT | 'c'}, .act = cut},
    {.name = "Ctrl+drag", "Move the cut; or , ."},
    {"Shift+H", "List of parts", {WITH_SHIFT | 'h'}, toggle_parts, .is_on = lists_parts},
    {"M", "Measure", {'m'}, toggle_tool, .is_on = measures},
    {"Backspace", "Clear the measures", {KEY_BACKSPACE}, .act = clear_measures},
    {"N", "Show", {'n'}, choose, .option = "show"},
    {"E", "Edges", {'e'}, toggle, .option = "edges"},
    {"Ctrl+F", "Feature edges", {WITH_CTRL | 'f'}, toggle, .option = "feature-edges"},
    {"Ctrl+E", "Open edges", {WITH_CTRL | 'e'}, toggle, .option = "open-edges"},
    {"I", "Facts", {'i'}, toggle_facts, .is_on = shows_facts},
    {.name = "Animation"},
    {"W", "Play", {'w'}, play, .is_on = plays},
    {"Shift+W", "Next clip", {WITH_SHIFT | 'w'}, .act = next_clip},
    {", .", "Step back, on", {',', '.'}, step, .repeats = true, .each = "Step back|Step on"},
    {.name = "How it is drawn"},
    {"Shift+I", "Probe a pixel", {WITH_SHIFT | 'i'}, toggle_tool, .is_on = probes},
    {"Shift+R", "Replay the fill", {WITH_SHIFT | 'r'}, toggle_tool, .is_on = replays},
    {"T", "Texture filter", {'t'}, choose, .option = "filter"},
    {"Shift+T", "Interpolation", {WITH_SHIFT | 't'}, choose, .option = "interpolation"},
    {"Z", "Visibility", {'z'}, choose, .option = "visibility"},
    {"B", "Face culling", {'b'}, choose, .option = "cull"},
    {"R", "Renderer", {'r'}, choose, .option = "renderer"},
    {.name = "Files and window"},
    {"Ctrl+O", "Open a model", {WITH_CTRL | 'o'}, open_files, .works_without_model = true},
    {"Ctrl+A", "Add one to the scene", {WITH_CTRL | 'a'}, .act = open_files},
    {"Left Right",
     "Other models",
     {KEY_LEFT, KEY_RIGHT},
     step_model,
     .works_without_model = true,
     .repeats = true,
     .each = "Previous model|Next model"},
    {"Up", "Reload", {KEY_UP}, reload, .works_without_model = true},
    {"F12", "Save a screenshot", {KEY_F12}, .act = screenshot},
    {"H F1 ?", "Help", {'h', KEY_F1, '?'}, toggle_help, .works_without_model = true},
    {"Ctrl+T",
     "Toolbar",
     {WITH_CTRL | 't'},
     toggle_toolbar,
     .is_on = shows_toolbar,
     .works_without_model = true},
    {"F11",
     "Full screen",
     {KEY_F11},
     toggle_full_screen,
     .is_on = is_full_screen,
     .works_without_model = true},
    {"Esc", "Leave, or quit", {KEY_ESCAPE}, leave, .works_without_model = true},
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

void key_click(Viewer *viewer, const Key *key, int which)
{
    if (viewer->stage.document || key->works_without_model)
        key->act(viewer, key, which);
}

Path key_code_name(uint32_t code)
{
    static const char *const named[] = {"Left",      "Right", "Up",  "Down", "Page Up",
                                        "Page Down", "F1",    "F11", "F12"};
    static const char *const blank[] = {[KEY_TAB] = "Tab",
                                        [KEY_ENTER] = "Enter",
                                        [KEY_ESCAPE] = "Esc",
                                        [' '] = "Space",
                                        [KEY_BACKSPACE] = "Backspace"};
    uint32_t own = code & (WITH_SHIFT - 1);
    const char letter[] = {(char)(own >= 'a' && own <= 'z' ? own - 'a' + 'A' : own), '\0'};
    return path_format("%s%s%s", code & WITH_CTRL ? "Ctrl+" : "", code & WITH_SHIFT ? "Shift+" : "",
                       own >= KEY_LEFT ? named[own - KEY_LEFT]
                       : blank[own]    ? blank[own]
                                       : letter);
}

int key_choice_count(const Viewer *viewer, const Key *key)
{
    const Shot *shot = &viewer->stage.shot;
    return key->act == toggle_light && shot->scene ? settings_light_count(&shot->settings, shot->scene)
                                                   : MAX_KEY_CODES;
}

bool key_choice_is_on(const Viewer *viewer, const Key *key, int which)
{
    const Settings *settings = &viewer->stage.shot.settings;
    if (key->act == toggle_light)
        return !(settings->lights_off >> which & 1);
    if (key->act == choose_up)
        return settings->up == (which == 0 ? AXIS_Y : AXIS_Z);
    return key->act == choose && (int)settings->shading == which;
}
