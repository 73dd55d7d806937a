#include "app/overlays.h"

#include "app/browse.h"
#include "app/card.h"
#include "app/keys.h"
#include "base/clock.h"
#include "render/clip.h"

#define STATE_INK 0xff8fd0ffu
#define PROBLEM_INK 0xffff9c8fu

/* Smaller in a small window. X11 reports no density, so a very large one is taken as a sign of small pixels.
 */
static int text_size(const Viewer *viewer)
{
    const Window *window = &viewer->window;
    double usual = MAX(14 * window->density, MIN(window->height, window->width) / 72.0);
    return (int)CLAMP(window->width / 56.0, 10 * window->density, usual);
}

static void draw_help(Viewer *viewer, const Image *screen)
{
    Card card = {.inks = {CARD_ACCENT, CARD_INK, STATE_INK}};
    for (const Key *key = KEYS; key < KEYS + KEY_COUNT; key++) {
        Path state = key_state(viewer, key);
        card_add(&card, key->name, key->help, state.text);
    }
    card_draw(&card, &viewer->composer.font, screen, TOP_LEFT, text_size(viewer));
}

static void add_fact(Card *card, const char *name, Path value)
{
    card_add(card, name, value.text, "");
}

static void add_count(Card *card, const char *name, size_t count)
{
    Path groups = {""};
    size_t rest = count;
    for (; rest >= 1000; rest /= 1000)
        groups = path_format(",%03zu%s", rest % 1000, groups.text);
    if (count > 0)
        add_fact(card, name, path_format("%zu%s", rest, groups.text));
}

static void draw_facts(Viewer *viewer, const Image *screen)
{
    const Document *document = viewer->document;
    const Scene *scene = &document->scene;
    Double3 size = double3_scale(box_size(scene->bounds), 1 / scene->placement.scale);
    Card card = {.inks = {CARD_ACCENT, CARD_INK}};
    add_fact(&card, "Model", path_format("%.48s", path_name(document->options.model.text)));
    add_count(&card, "Triangles", scene->triangle_count);
    add_count(&card, "Lines", scene->line_count);
    add_count(&card, "Points", scene->point_count);
    add_count(&card, "Materials", palette_own_materials(&scene->asset->palette));
    add_count(&card, "Textures", scene->asset->palette.textures.count);
    add_count(&card, "Warnings", document->warnings.count);
    add_fact(&card, "Size", path_format("%.4g x %.4g x %.4g", size.x, size.y, size.z));
    add_fact(&card, "Frame",
             path_format("%.1f ms at %dx%d", viewer->frame_seconds * 1000, screen->width, screen->height));
    if (viewer->shot.settings.renderer == RENDERER_TILED)
        add_fact(&card, "Renderer",
                 path_format("tiled, %s, %d threads", SIMD_NAMES[simd_resolve(document->options.simd)],
                             pool_size(viewer->composer.pool)));
    else
        add_fact(&card, "Renderer", path_format("scanline"));
    card_draw(&card, &viewer->composer.font, screen, TOP_RIGHT, text_size(viewer));
}

static void draw_message(Viewer *viewer, const Image *screen, const char *text, uint32_t ink)
{
    int size = text_size(viewer);
    Card card = {.inks = {ink}};
    card_add_wrapped(&card, &viewer->composer.font, size, screen->width - 3 * size, text);
    card_draw(&card, &viewer->composer.font, screen, BOTTOM_MIDDLE, size);
}

static void draw_ruler(Viewer *viewer, const Panel *panel, const Image *screen)
{
    const Ruler *ruler = &viewer->ruler;
    const Scene *scene = viewer->shot.scene;
    Double3 last = ruler->ends[ruler->count - 1];
    View view = view_create(&panel->shot.camera, scene, panel->width, panel->height);
    ScreenPoint ends[2];
    double shares[2];
    if (!clip_line(&view, &view.projection, placement_to_stored(&scene->placement, ruler->ends[0]),
                   placement_to_stored(&scene->placement, last), ends, shares))
        return;
    Image part = image_part(screen, panel->x, panel->y, panel->width, panel->height);
    int size = text_size(viewer);
    Spot spots[2];
    for (int i = 0; i < 2; i++)
        spots[i] = (Spot){(double)ends[i].x / SUBPIXELS + 0.5, (double)ends[i].y / SUBPIXELS + 0.5};
    canvas_line(&part, spots[0], spots[1], size / 3.5, CARD_PAPER);
    canvas_line(&part, spots[0], spots[1], size / 7.0, CARD_ACCENT);
    for (int i = 0; i < 2; i++) {
        canvas_line(&part, spots[i], spots[i], size * 0.75, CARD_PAPER);
        canvas_line(&part, spots[i], spots[i], size * 0.5, CARD_ACCENT);
    }
    if (ruler->count < 2)
        return;
    Path text = path_format("%.5g", double3_length(double3_sub(last, ruler->ends[0])));
    int width = font_width(&viewer->composer.font, size, text.text);
    Spot start = {round((spots[0].x + spots[1].x - width) / 2),
                  round((spots[0].y + spots[1].y) / 2) - 1.5 * size};
    canvas_box(&part, (Spot){start.x - size / 2.0, start.y - 0.8 * size}, width + size, 1.6 * size,
               size / 2.5, CARD_PAPER);
    font_draw(&viewer->composer.font, &part, start, size, CARD_ACCENT, text.text);
}

bool shows_progress(const Viewer *viewer, double now)
{
    return viewer->loader && now > viewer->load_started + 0.15;
}

static void draw_progress(Viewer *viewer, const Image *screen)
{
    double height = text_size(viewer) / 3.5;
    Spot corner = {0, screen->height - height};
    Path text = path_format("Loading %s", path_name(browse_input(viewer)));
    draw_message(viewer, screen, text.text, CARD_INK);
    canvas_box(screen, corner, screen->width, height, 0, CARD_PAPER);
    canvas_box(screen, corner, screen->width * MAX(loader_progress(viewer->loader), 0.02), height, 0,
               CARD_ACCENT);
}

void overlays_draw(Viewer *viewer, const Image *screen)
{
    Panel panels[MAX_PANELS];
    int count = viewer->ruler.count > 0
                    ? lay_out(viewer->layout, &viewer->shot, screen->width, screen->height, panels)
                    : 0;
    for (int i = 0; i < count; i++)
        if (panels[i].width > 0 && panels[i].height > 0)
            draw_ruler(viewer, &panels[i], screen);
    /* Where there is no room for both, help wins. */
    if (viewer->shows_facts && !(viewer->shows_help && screen->width < 54 * text_size(viewer)))
        draw_facts(viewer, screen);
    if (viewer->shows_help)
        draw_help(viewer, screen);
    if (shows_progress(viewer, clock_seconds()))
        draw_progress(viewer, screen);
    else if (viewer->notice.text[0])
        draw_message(viewer, screen, viewer->notice.text, viewer->notice.is_problem ? PROBLEM_INK : CARD_INK);
}
