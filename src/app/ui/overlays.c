#include "app/ui/overlays.h"

#include "app/input/keys.h"
#include "app/tools/magnifier.h"
#include "app/tools/slicing.h"
#include "app/ui/menu.h"
#include "app/ui/toolbar.h"
#include "compose/triad.h"

#define PROBLEM_INK 0xffff9c8fu

static void draw_help(Viewer *viewer, Desk *desk)
{
    Card card = {.inks = {CARD_ACCENT, CARD_INK, CARD_STATE}, .most_columns = 3};
    viewer->help_scroll = MIN(viewer->help_scroll, (int)KEY_COUNT - 1);
    for (int i = viewer->help_scroll; i < (int)KEY_COUNT; i++) {
        const Key *key = &KEYS[i];
        Path state = key_state(viewer, key);
        CardRow *row = card_add(&card, key->name, key->help ? key->help : "", state.text);
        row->is_heading = !key->help;
        row->ink = key->help ? 0 : CARD_FAINT;
        row->kind = key->act ? TARGET_KEY : TARGET_NONE;
        row->number = i;
    }
    int shown = card_draw(&card, desk, TOP_LEFT, NULL);
    if (shown < card.count && desk->room.height > 0)
        desk_label(desk,
                   (Spot){desk->screen->width / 2.0,
                          desk->room.y + desk->room.height + desk_line_height(desk, desk->size) / 2.0},
                   CARD_FAINT, "The wheel or Down shows more");
}

static void draw_message(Desk *desk, const char *text, uint32_t ink, TargetKind kind, int number)
{
    Card card = {.inks = {ink}};
    card_add_wrapped(&card, desk, text);
    card.rows->kind = kind;
    card.rows->number = number;
    card_draw(&card, desk, BOTTOM_MIDDLE, NULL);
}

bool shows_progress(const Viewer *viewer)
{
    return viewer->browser.loader && viewer->stage.now > viewer->browser.load_started + 0.15;
}

static void draw_progress(const Viewer *viewer, Desk *desk)
{
    const Image *screen = desk->screen;
    double height = MAX(desk->size / 3.5, 1);
    Spot corner = {0, screen->height - height};
    Path text = path_format("Loading %s", path_name(browse_input(&viewer->browser)));
    canvas_box(screen, corner, screen->width, height, 0, CARD_PAPER);
    canvas_box(screen, corner, screen->width * MAX(loader_progress(viewer->browser.loader), 0.02), height, 0,
               CARD_ACCENT);
    draw_message(desk, text.text, CARD_INK, TARGET_NONE, 0);
}

/* Between the triad and the grid's note. */
static void draw_bottom(Viewer *viewer, Desk *desk, int corner)
{
    Desk middle = *desk;
    middle.room.x += corner;
    middle.room.width -= 2 * corner;
    bool can_play = viewer->stage.document && viewer->stage.document->asset.graph.animations.count > 0;
    if (viewer->stage.document)
        playback_draw(&viewer->stage, &middle);
    if (shows_progress(viewer))
        draw_progress(viewer, &middle);
    else if (viewer->stage.notice.text[0])
        draw_message(&middle, viewer->stage.notice.text,
                     viewer->stage.notice.is_problem ? PROBLEM_INK : CARD_INK, TARGET_NONE, 0);
    if (viewer->shows_hint)
        draw_message(&middle, can_play ? "Press H for help, or W to play" : "Press H for help", CARD_ACCENT,
                     TARGET_KEY, (int)(key_for('h', &(int){0}) - KEYS));
    /* A list keeps its place while notices come and go below it. */
    int notice = desk_line_height(desk, desk->size) + (desk->font->grid ? 0 : desk->size);
    desk->room.height = MIN(middle.room.height, desk->room.height - MAX(notice, corner));
}

static bool help_needs_all(const Viewer *viewer, const Desk *desk)
{
    return viewer->list == LIST_HELP && desk->room.height < 32 * desk_line_height(desk, desk->size);
}

/* Returns the side of the corners that the triad and the grid's note take. */
static int draw_in_picture(Viewer *viewer, Desk *desk)
{
    Shot shot = viewer->stage.shot;
    if (help_needs_all(viewer, desk))
        shot.settings.axis = shot.settings.grid = false;
    composer_annotate(&viewer->stage.composer,
                      viewer->tool == TOOL_REPLAY ? (Layout){SHEET_NONE} : viewer->stage.layout, &shot,
                      desk->screen);
    Panel panels[MAX_PANELS];
    int count = lay_out(viewer->stage.layout, &shot, desk->screen->width, desk->screen->height, panels);
    for (int i = 0; i < count && panels[i].width > 0 && panels[i].height > 0; i++) {
        ruler_draw_kept(&viewer->ruler, &viewer->stage, desk, &panels[i]);
        if (viewer->tool == TOOL_RULER && viewer->mouse.drag == DRAG_NONE)
            ruler_draw_aim(&viewer->ruler, &viewer->stage, desk, &panels[i]);
        light_handles_draw(&viewer->light_handles, desk, &panels[i]);
    }
    if (!shot.settings.axis && !shot.settings.grid)
        return 0;
    Triad triad = triad_of(&shot, desk->screen->width, desk->screen->height, desk->font->grid);
    int reach = (int)ceil(triad.tip_size * 0.6);
    for (int turn = 0; shot.settings.axis && count == 1 && turn < 6; turn++)
        if (triad.points_away[turn % 3] == (turn < 3))
            targets_add(desk->targets, TARGET_AXIS, turn % 3,
                        (Rect){(int)triad.tips[turn % 3].x - reach, (int)triad.tips[turn % 3].y - reach,
                               2 * reach, 2 * reach});
    return triad.side & ~1;
}

void overlays_draw(Viewer *viewer, const Image *screen)
{
    Stage *stage = &viewer->stage;
    Desk desk = desk_for(screen, &stage->composer.font, stage->screen.density, &stage->targets,
                         viewer->menu.is_open ? (Spot){-1, -1} : stage->mouse);
    viewer->stage.targets.count = 0;
    int corner = viewer->stage.document ? draw_in_picture(viewer, &desk) : 0;
    Probe probe;
    bool probes =
        viewer->tool == TOOL_PROBE && magnifier_look(&viewer->stage, viewer->picture.is_rough, &desk, &probe);
    if (viewer->tool == TOOL_REPLAY)
        replay_draw_marks(&viewer->replay, &desk);
    bool has_toolbar = !viewer->hides_toolbar && !help_needs_all(viewer, &desk);
    if (has_toolbar)
        toolbar_draw(viewer, &desk);
    draw_bottom(viewer, &desk, corner);
    if (viewer->list == LIST_HELP)
        draw_help(viewer, &desk);
    else if (viewer->list == LIST_PARTS)
        parts_list_draw(&viewer->parts, &viewer->stage, viewer->mouse.drag != DRAG_NONE, &desk);
    else if (viewer->list == LIST_FILES)
        opener_draw(&viewer->opener, &desk);
    if (stage->document && has_toolbar)
        slicing_draw_slider(stage, &desk);
    if (probes)
        magnifier_draw(&viewer->stage, &viewer->picture.shown, &probe, viewer->list == LIST_NONE, &desk);
    else if (viewer->tool == TOOL_REPLAY)
        replay_draw_card(&viewer->replay, &viewer->stage, &desk);
    else if (viewer->tool == TOOL_RULER)
        ruler_draw_card(&viewer->ruler, &viewer->stage, &desk);
    if (viewer->facts.are_shown)
        facts_draw(&viewer->facts, &viewer->stage, viewer->picture.seconds, &desk);
    desk.pointer = stage->mouse;
    if (viewer->menu.is_open)
        menu_draw(viewer, &desk);
    toolbar_draw_tip(viewer, &desk);
}
