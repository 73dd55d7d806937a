#include "window/events.h"

static bool layout_is_latin(void)
{
    int letters = 0;
    for (SDL_Scancode place = SDL_SCANCODE_A; place <= SDL_SCANCODE_Z; place++)
        letters += SDL_GetKeyFromScancode(place) >= SDLK_a && SDL_GetKeyFromScancode(place) <= SDLK_z;
    return letters > 13;
}

/* Digits go by their place on a US keyboard, and so do letters where the layout has no Latin ones. 0 for a
 * key that means nothing to us. */
static uint32_t code_of(SDL_Keysym key)
{
    static const struct {
        SDL_Keycode theirs;
        uint32_t ours;
    } named[] = {{SDLK_KP_ENTER, KEY_ENTER},
                 {SDLK_BACKSPACE, KEY_BACKSPACE},
                 {SDLK_DELETE, 0},
                 {SDLK_LEFT, KEY_LEFT},
                 {SDLK_RIGHT, KEY_RIGHT},
                 {SDLK_UP, KEY_UP},
                 {SDLK_DOWN, KEY_DOWN},
                 {SDLK_PAGEUP, KEY_PAGE_UP},
                 {SDLK_PAGEDOWN, KEY_PAGE_DOWN},
                 {SDLK_F1, KEY_F1},
                 {SDLK_F11, KEY_F11},
                 {SDLK_F12, KEY_F12}};
    for (size_t i = 0; i < COUNT_OF(named); i++)
        if (key.sym == named[i].theirs)
            return named[i].ours;
    if ((key.sym >= SDLK_a && key.sym <= SDLK_z) || (key.sym >= SDLK_0 && key.sym <= SDLK_9))
        return (uint32_t)key.sym;
    if (key.scancode >= SDL_SCANCODE_A && key.scancode <= SDL_SCANCODE_Z && !layout_is_latin())
        return 'a' + key.scancode - SDL_SCANCODE_A;
    if ((key.scancode == SDL_SCANCODE_COMMA || key.scancode == SDL_SCANCODE_PERIOD) && !layout_is_latin())
        return key.scancode == SDL_SCANCODE_COMMA ? ',' : '.';
    if (key.scancode >= SDL_SCANCODE_1 && key.scancode <= SDL_SCANCODE_9)
        return '1' + key.scancode - SDL_SCANCODE_1;
    if (key.scancode >= SDL_SCANCODE_KP_1 && key.scancode <= SDL_SCANCODE_KP_9)
        return '1' + key.scancode - SDL_SCANCODE_KP_1;
    /* Where the English, German and French layouts have a question mark. */
    if (key.mod & KMOD_SHIFT && (key.sym == SDLK_SLASH || key.sym == 0xdf ||
                                 (key.sym == SDLK_COMMA && key.scancode == SDL_SCANCODE_M)))
        return '?';
    return key.sym < 128 ? (uint32_t)key.sym : 0;
}

static uint32_t modifiers_of(unsigned mod)
{
    return (mod & KMOD_SHIFT ? WITH_SHIFT : 0u) | (mod & (KMOD_CTRL | KMOD_GUI) ? WITH_CTRL : 0u);
}

static Spot spot_of(int x, int y, double density)
{
    return (Spot){(x + 0.5) * density, (y + 0.5) * density};
}

bool event_of_sdl(const SDL_Event *from, double density, Event *event)
{
    int x;
    int y;
    switch (from->type) {
    case SDL_KEYDOWN:
        *event = (Event){EVENT_KEY, code_of(from->key.keysym) | modifiers_of(from->key.keysym.mod),
                         from->key.repeat};
        /* Alt belongs to the desktop. */
        return code_of(from->key.keysym) && !(from->key.keysym.mod & KMOD_LALT);
    case SDL_TEXTINPUT:
        *event = (Event){EVENT_TEXT, .text = from->text.text};
        return true;
    case SDL_MOUSEBUTTONDOWN:
    case SDL_MOUSEBUTTONUP:
        *event =
            (Event){from->type == SDL_MOUSEBUTTONDOWN ? EVENT_PRESS : EVENT_RELEASE,
                    modifiers_of(SDL_GetModState()), false, (Button)(from->button.button - SDL_BUTTON_LEFT),
                    spot_of(from->button.x, from->button.y, density)};
        return from->button.button <= SDL_BUTTON_RIGHT;
    case SDL_MOUSEMOTION:
        *event = (Event){EVENT_MOVE, .at = spot_of(from->motion.x, from->motion.y, density)};
        return true;
    case SDL_MOUSEWHEEL:
        SDL_GetMouseState(&x, &y);
        *event = (Event){EVENT_WHEEL, .at = spot_of(x, y, density), .turns = from->wheel.preciseY};
        return true;
    case SDL_DROPFILE:
        *event = (Event){EVENT_DROP, modifiers_of(SDL_GetModState()), .text = from->drop.file};
        return true;
    case SDL_WINDOWEVENT:
        *event = (Event){EVENT_EXPOSE};
        return from->window.event == SDL_WINDOWEVENT_EXPOSED;
    default:
        *event = (Event){EVENT_QUIT};
        return from->type == SDL_QUIT;
    }
}
