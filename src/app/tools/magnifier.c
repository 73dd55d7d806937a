#include "app/tools/magnifier.h"

static bool outline_of(const Stage *stage, const Probe *probe, Spot corners[3])
{
    Panel panel = stage_pointer(stage).panel;
    bool in_front = probe->hit;
    for (int i = 0; in_front && i < 3; i++)
        in_front = panel_spot(&panel, probe->corners[i], &corners[i]);
    return in_front;
}

bool magnifier_look(const Stage *stage, bool is_rough, const Desk *desk, Probe *probe)
{
    Pointer pointer = stage_pointer(stage);
    const Panel *panel = &pointer.panel;
    Shot shot = panel->shot;
    shot.settings.no_background = false;
    shot.settings.economy.coarse_maps = is_rough;
    if (pointer.x < 0 || pointer.y < 0 || pointer.x >= panel->width || pointer.y >= panel->height ||
        !probe_pixel(stage->composer.renderer, &shot, panel->width, panel->height, pointer.x, pointer.y,
                     probe))
        return false;
    Spot corners[3];
    for (int i = 0; i < 3 && !probe->is_point && outline_of(stage, probe, corners); i++)
        desk_stroke(desk, corners[i], corners[(i + 1) % 3], 0.08, CARD_ACCENT);
    return true;
}

static void enlarge(const Stage *stage, const Image *picture, const Desk *desk, Rect rect, int zoom,
                    const Probe *probe)
{
    Image glass = image_part(desk->screen, rect.x, rect.y, rect.width, rect.height);
    int left = (int)stage->mouse.x - rect.width / zoom / 2;
    int top = (int)stage->mouse.y - rect.height / zoom / 2;
    for (int y = 0; y < glass.height && picture->pixels; y++) {
        for (int x = 0; x < glass.width; x++) {
            uint32_t pixel =
                image_row(picture, CLAMP(top + y / zoom, 0,
                                         picture->height - 1))[CLAMP(left + x / zoom, 0, picture->width - 1)];
            image_row(&glass, y)[x] =
                zoom > 3 && (x % zoom == 0 || y % zoom == 0) ? pixel_over(0x38000000, pixel) : pixel;
        }
    }
    Spot corners[3];
    for (int i = 0; i < 3 && !probe->is_point && outline_of(stage, probe, corners); i++) {
        Spot from = {(corners[i].x - left) * zoom, (corners[i].y - top) * zoom};
        Spot to = {(corners[(i + 1) % 3].x - left) * zoom, (corners[(i + 1) % 3].y - top) * zoom};
        canvas_line(&glass, from, to, MAX(zoom / 8.0, 0.6), CARD_ACCENT);
    }
    Spot middle = {(rect.width / zoom / 2 + 0.5) * zoom, (rect.height / zoom / 2 + 0.5) * zoom};
    canvas_line(&glass, middle, middle, zoom * 0.55, CARD_PAPER);
    canvas_line(&glass, middle, middle, zoom * 0.3, CARD_INK);
}

static void add_triple(Card *card, const char *name, const char *format, Double3 value)
{
    Path text =
        path_format(format[0] == 'g' ? "%.5g  %.5g  %.5g" : "%.3f  %.3f  %.3f", value.x, value.y, value.z);
    card_add(card, name, text.text, "");
}

static void add_hit(Card *card, const Graph *graph, const Probe *probe)
{
    if (probe->is_point) {
        Path position =
            path_format("%.9g  %.9g  %.9g", probe->position.x, probe->position.y, probe->position.z);
        card_add(card, "Point", position.text, "");
        add_triple(card, "Colour", "f", probe->color);
        return;
    }
    Path text = probe->part == NO_INDEX
                    ? path_format("the cut face")
                    : path_format("%zu of %.24s", probe->triangle, graph_node_name(graph, probe->part));
    card_add(card, "Triangle", text.text, "");
    add_triple(card, "Weights", "f",
               (Double3){probe->barycentric[0], probe->barycentric[1], probe->barycentric[2]});
    text = path_format("%.6g", probe->depth);
    card_add(card, "Depth", text.text, "");
    add_triple(card, "Position", "g", probe->position);
    add_triple(card, "Normal", "f", probe->normal);
    text = path_format("%.4f  %.4f", probe->uv[0], probe->uv[1]);
    if (probe->has_uv)
        card_add(card, "UV", text.text, "");
    add_triple(card, "Colour", "f", probe->color);
    add_triple(card, "Ambient", "f", probe->ambient);
    add_triple(card, "Diffuse", "f", probe->diffuse);
    add_triple(card, "Specular", "f", probe->specular);
    for (int i = 0; i < probe->light_count; i++) {
        text = path_format("N·L %.3f  R·V %.3f", probe->n_dot_l[i], probe->r_dot_v[i]);
        card_add(card, i == 0 ? "Lights" : "", text.text, "");
    }
}

void magnifier_draw(const Stage *stage, const Image *picture, const Probe *probe, bool left_is_free,
                    Desk *desk)
{
    enum { PIXELS_HIGH = 9 };
    int zoom = desk->font->grid ? 2 : CLAMP(desk->room.height / (3 * PIXELS_HIGH), 2, desk->size);
    Card card = {.inks = {CARD_ACCENT, CARD_INK},
                 .least_width = 15 * desk->size,
                 .picture_height = PIXELS_HIGH * zoom};
    Pointer pointer = stage_pointer(stage);
    Path text = path_format("%d, %d is %u %u %u", pointer.x, pointer.y, probe->pixel >> 16 & 255,
                            probe->pixel >> 8 & 255, probe->pixel & 255);
    card_add(&card, "Pixel", text.text, "");
    if (probe->hit)
        add_hit(&card, &stage->document->asset.graph, probe);
    /* It keeps away from the pointer, so that every pixel can be reached. */
    Anchor anchor = left_is_free && stage->mouse.x > 0.6 * desk->screen->width ? TOP_LEFT : TOP_RIGHT;
    Rect inside;
    if (card_draw(&card, desk, anchor, &inside) > 0)
        enlarge(stage, picture, desk, (Rect){inside.x, inside.y, inside.width, card.picture_height}, zoom,
                probe);
}
