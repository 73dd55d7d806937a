#include "app/tools/playback.h"

#include "app/state.h"

static const double STEP_SECONDS = 1.0 / 30;

static const Graph *graph_of(const Viewer *viewer)
{
    return &viewer->document->asset.graph;
}

static bool can_play(Viewer *viewer)
{
    if (graph_of(viewer)->animations.count == 0)
        viewer_notice(viewer, "This model has no animation");
    return graph_of(viewer)->animations.count > 0;
}

/* The first, while the model is at rest. */
static const Animation *clip_of(const Viewer *viewer)
{
    return &graph_of(viewer)->animations.items[MAX(viewer->document->scene.pose.animation, 0)];
}

static void go_to(Viewer *viewer, double seconds)
{
    viewer_pose(viewer, (Pose){MAX(viewer->document->scene.pose.animation, 0), seconds}, STALE_MOVING);
}

void playback_toggle(Viewer *viewer)
{
    if (!can_play(viewer))
        return;
    viewer->playing ^= true;
    viewer->moved_until = viewer->now;
    go_to(viewer, viewer->document->scene.pose.seconds);
    viewer_notice(viewer, "%s", viewer->playing ? "Playing" : "Paused");
}

void playback_next_clip(Viewer *viewer)
{
    if (!can_play(viewer))
        return;
    int next = viewer->document->scene.pose.animation + 1;
    int count = (int)graph_of(viewer)->animations.count;
    viewer->playing &= next < count;
    viewer_pose(viewer, next < count ? (Pose){next, 0} : REST_POSE, STALE_PICTURE);
    if (next < count)
        viewer_notice(viewer, "Clip %d of %d", next + 1, count);
    else
        viewer_notice(viewer, "Rest pose");
}

void playback_advance(Viewer *viewer, double seconds)
{
    double length = clip_of(viewer)->seconds;
    double time = viewer->document->scene.pose.seconds + seconds;
    go_to(viewer, length > 0 ? time - length * floor(time / length) : 0);
}

void playback_step(Viewer *viewer, int step)
{
    viewer->playing = false;
    if (can_play(viewer))
        playback_advance(viewer, step * STEP_SECONDS);
}

void playback_grab(Viewer *viewer)
{
    viewer->mouse.drag = DRAG_TIME;
    playback_scrub(viewer);
}

void playback_scrub(Viewer *viewer)
{
    for (const ClickTarget *target = viewer->targets.items;
         target < viewer->targets.items + viewer->targets.count; target++)
        if (target->kind == TARGET_TIME && viewer->document->scene.pose.animation >= 0)
            go_to(viewer, clip_of(viewer)->seconds *
                              CLAMP((viewer->mouse.at.x - target->rect.x) / target->rect.width, 0, 1));
}

void playback_draw(const Viewer *viewer, Desk *desk)
{
    Pose pose = viewer->document->scene.pose;
    if (pose.animation < 0)
        return;
    const Animation *clip = clip_of(viewer);
    const char *name = names_get(&graph_of(viewer)->names, clip->name);
    Path title = *name ? path_format("%.32s", name) : path_format("Clip %d", pose.animation + 1);
    Path time = path_format("%.2f of %.2f s", pose.seconds, clip->seconds);
    int line = desk_line_height(desk, desk->size);
    Card card = {
        .inks = {CARD_ACCENT, CARD_INK}, .least_width = desk->room.width * 3 / 5, .picture_height = line};
    card_add(&card, title.text, time.text, "");
    Rect bar;
    if (card_draw(&card, desk, BOTTOM_MIDDLE, &bar) == 0)
        return;
    Spot start = {bar.x, bar.y + line / 2.0};
    Spot now = {bar.x + bar.width * (clip->seconds > 0 ? MIN(pose.seconds / clip->seconds, 1) : 0), start.y};
    desk_stroke(desk, start, (Spot){bar.x + bar.width, start.y}, 0.2, CARD_FAINT);
    desk_stroke(desk, start, now, 0.2, CARD_ACCENT);
    desk_stroke(desk, now, now, 0.8, CARD_ACCENT);
    targets_add(desk->targets, TARGET_TIME, 0, bar);
}
