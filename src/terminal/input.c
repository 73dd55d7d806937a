#include "terminal/input.h"

#include "base/unicode.h"

#include <ctype.h>

enum { ESC = 27 };

/* Each of these returns the bytes that it took, or 0 if more are needed. */

static size_t take_text(const char *start, const char *end, const char *closer, Sequence *sequence)
{
    const char *close = memmem(start, (size_t)(end - start), closer, strlen(closer));
    if (!close)
        return 0;
    sequence->text = path_format("%.*s", (int)(close - start), start);
    return (size_t)(close - start) + strlen(closer);
}

static size_t take_control(const char *start, const char *end, Sequence *sequence)
{
    sequence->kind = SEQUENCE_CONTROL;
    const char *at = start + 2;
    /* The Linux console's F1 is ESC [ [ A. */
    if (at < end && *at && strchr("<=>?[", *at))
        sequence->mark = *at++;
    for (; at < end && *at >= ' ' && *at < '@'; at++) {
        sequence->count = MIN(MAX(sequence->count, 1) + (*at == ';'), MAX_PARAMETERS);
        int *number = &sequence->parameters[sequence->count - 1];
        if (*at == '-') /* kitty's pointer, left of the window or above it */
            *number = -1;
        else if (isdigit((uint8_t)*at) && *number >= 0)
            *number = MIN(*number * 10 + (*at - '0'), 1000000);
    }
    if (at == end)
        return 0;
    sequence->final = *at;
    at += *at != ESC;
    if (!sequence_is(sequence, 0, '~') || sequence->parameters[0] != 200)
        return (size_t)(at - start);
    sequence->kind = SEQUENCE_PASTE;
    size_t length = take_text(at, end, "\033[201~", sequence);
    return length ? (size_t)(at - start) + length : 0;
}

static size_t take_character(const char *start, const char *end, Sequence *sequence)
{
    uint8_t first = (uint8_t)*start;
    int length = first >= 0xf0 ? 4 : first >= 0xe0 ? 3 : first >= 0xc0 ? 2 : 1;
    if (end - start < length)
        return 0;
    sequence->text = path_format("%.*s", length, start);
    return (size_t)length;
}

static size_t take(const char *start, const char *end, Sequence *sequence)
{
    if (*start != ESC || (end - start > 1 && start[1] == ESC))
        return take_character(start, end, sequence);
    if (end - start == 1)
        return 0;
    if (start[1] == '[' || start[1] == 'O')
        return take_control(start, end, sequence);
    if (start[1] != 'P' && start[1] != '_' && start[1] != ']') {
        sequence->kind = SEQUENCE_UNKNOWN; /* a key with Alt, which belongs to the desktop */
        return 2;
    }
    *sequence = (Sequence){SEQUENCE_STRING, .final = start[1]};
    size_t length = take_text(start + 2, end, "\033\\", sequence);
    return length ? 2 + length : 0;
}

bool sequence_take(Bytes *input, bool is_overdue, Sequence *sequence)
{
    if (input->count == 0)
        return false;
    *sequence = (Sequence){SEQUENCE_CHARACTER};
    size_t length = take(input->items, input->items + input->count, sequence);
    if (length == 0 && !is_overdue)
        return false;
    if (length == 0) {
        length = input->count;
        *sequence = length == 1 && *input->items == ESC ? (Sequence){SEQUENCE_CHARACTER, .text = {"\033"}}
                                                        : (Sequence){SEQUENCE_UNKNOWN};
    }
    input->count -= length;
    memmove(input->items, input->items + length, input->count);
    return true;
}

bool sequence_is(const Sequence *sequence, char mark, char final)
{
    return sequence->kind == SEQUENCE_CONTROL && sequence->mark == mark && sequence->final == final;
}

static uint32_t key_of_character(uint32_t character)
{
    if (character == '\n')
        return KEY_ENTER;
    if (character == '\b')
        return KEY_BACKSPACE;
    if (character >= 1 && character <= 26 && character != KEY_TAB && character != KEY_ENTER)
        return ('a' + character - 1) | WITH_CTRL;
    if (character >= 'A' && character <= 'Z')
        return (character - 'A' + 'a') | WITH_SHIFT;
    /* A terminal sends no key's place, so the Russian layout's letters are mapped back to theirs. */
    static const char places[] = "f,dult;pbqrkvyjghcnea[wxio]sm'.z";
    if (character >= 0x410 && character < 0x450)
        return (uint32_t)places[(character - 0x410) % 32] | (character < 0x430 ? WITH_SHIFT : 0u);
    return character;
}

uint32_t sequence_key(const Sequence *sequence)
{
    static const struct {
        char mark, final;
        int number;
        uint32_t key;
    } named[] = {{0, 'A', 0, KEY_UP},      {0, 'B', 0, KEY_DOWN},      {0, 'C', 0, KEY_RIGHT},
                 {0, 'D', 0, KEY_LEFT},    {0, 'P', 0, KEY_F1},        {'[', 'A', 0, KEY_F1},
                 {0, '~', 5, KEY_PAGE_UP}, {0, '~', 6, KEY_PAGE_DOWN}, {0, '~', 11, KEY_F1},
                 {0, '~', 23, KEY_F11},    {0, '~', 24, KEY_F12}};
    if (sequence->kind == SEQUENCE_CHARACTER)
        return key_of_character(utf8_next(&(const char *){sequence->text.text}));
    for (size_t i = 0; i < COUNT_OF(named); i++)
        if (sequence_is(sequence, named[i].mark, named[i].final) &&
            (named[i].number == 0 || named[i].number == sequence->parameters[0]))
            return named[i].key;
    return 0;
}

/* xterm's SGR reports: ESC [ < bits ; x ; y, and M, or m for a release. */
bool sequence_mouse(const Sequence *sequence, Spot unit, Event *event)
{
    enum { BUTTON = 3, SHIFT = 4, ALT = 8, CTRL = 16, MOTION = 32, WHEEL = 64, EXTRA_BUTTON = 128 };
    int bits = sequence->parameters[0];
    if ((!sequence_is(sequence, '<', 'M') && !sequence_is(sequence, '<', 'm')) || sequence->count != 3 ||
        bits < 0 || bits >= EXTRA_BUTTON)
        return false;
    /* Most terminals keep Shift and a drag for selecting text, and xterm keeps Ctrl for its menus. */
    *event =
        (Event){.key = (bits & SHIFT ? WITH_SHIFT : 0u) | (bits & (CTRL | ALT) ? WITH_CTRL : 0u),
                .at = {(sequence->parameters[1] - 0.5) * unit.x, (sequence->parameters[2] - 0.5) * unit.y}};
    if (bits & WHEEL) {
        event->kind = EVENT_WHEEL;
        event->turns = bits & BUTTON ? -1 : 1;
        return (bits & BUTTON) < 2;
    }
    event->kind = bits & MOTION ? EVENT_MOVE : sequence->final == 'M' ? EVENT_PRESS : EVENT_RELEASE;
    event->button = (Button)MIN(bits & BUTTON, BUTTON_RIGHT);
    return true;
}
