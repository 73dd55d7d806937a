#include "app/tools/playback.h"

static const double STEP_SECONDS = 1.0 / 30;

static const Graph *graph_of(const Stage *stage)
{
    return &stage->document->asset.graph;
}

static bool can_play(Stage *stage)
{
    if (graph_of(stage)->animations.count == 0)
        stage_notice(stage, "This model has no animation");
    return graph_of(stage)->animations.count > 0;
}

/* The first, while the model is at rest. */
static const Animation *clip_of(const Stage *stage)
{
    return &graph_of(stage)->animations.items[MAX(stage->document->scene.pose.animation, 0)];
}

static void go_to(Playback *playback, Stage *stage, double seconds)
{
    playback->is_playing &=
        stage_pose(stage, (Pose){MAX(stage->document->scene.pose.animation, 0), seconds}, STALE_MOVING);
}

void playback_toggle(Playback *playback, Stage *stage)
{
    if (!can_play(stage))
        return;
    playback->is_playing ^= true;
    stage->moved_until = stage->now;
    go_to(playback, stage, stage->document->scene.pose.seconds);
    stage_notice(stage, "%s", playback->is_playing ? "Playing" : "Paused");
}

void playback_next_clip(Playback *playback, Stage *stage)
{
    if (!can_play(stage))
        return;
    int next = stage->document->scene.pose.animation + 1;
    int count = (int)graph_of(stage)->animations.count;
    playback->is_playing &=
        stage_pose(stage, next < count ? (Pose){next, 0} : REST_POSE, STALE_PICTURE) && next < count;
    if (next < count)
        stage_notice(stage, "Clip %d of %d", next + 1, count);
    else
        stage_notice(stage, "Rest pose");
}

void playback_advance(Playback *playback, Stage *stage, double seconds)
{
    double length = clip_of(stage)->seconds;
    double time = stage->document->scene.pose.seconds + seconds;
    go_to(playback, stage, length > 0 ? time - length * floor(time / length) : 0);
}

void playback_step(Playback *playback, Stage *stage, int step)
{
    playback->is_playing = false;
    if (can_play(stage))
        playback_advance(playback, stage, step * STEP_SECONDS);
}

void playback_scrub(Playback *playback, Stage *stage)
{
    for (const ClickTarget *target = stage->targets.items;
         target < stage->targets.items + stage->targets.count; target++)
        if (target->kind == TARGET_TIME && stage->document->scene.pose.animation >= 0)
            go_to(playback, stage,
                  clip_of(stage)->seconds *
                      CLAMP((stage->mouse.x - target->rect.x) / target->rect.width, 0, 1));
}

void playback_draw(const Stage *stage, Desk *desk)
{
    Pose pose = stage->document->scene.pose;
    if (pose.animation < 0)
        return;
    const Animation *clip = clip_of(stage);
    const char *name = names_get(&graph_of(stage)->names, clip->name);
    Path title = *name ? path_format("%.32s", name) : path_format("Clip %d", pose.animation + 1);
    Path time = path_format("%.2f of %.2f s", pose.seconds, clip->seconds);
    int line = desk_line_height(desk, desk->size);
    Card card = {
        .inks = {CARD_ACCENT, CARD_INK}, .least_width = desk->room.width * 3 / 5, .picture_height = line};
    card_add(&card, title.text, time.text, "");
    Rect bar;
    if (card_draw(&card, desk, BOTTOM_MIDDLE, &bar) == 0)
        return;
    desk_slider(desk, (Rect){bar.x, bar.y, bar.width, line},
                clip->seconds > 0 ? MIN(pose.seconds / clip->seconds, 1) : 0);
    targets_add(desk->targets, TARGET_TIME, 0, bar);
}
