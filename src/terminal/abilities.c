#include "terminal/abilities.h"

#include "base/clock.h"
#include "terminal/input.h"
#include "terminal/tmux.h"

#include <signal.h>

static const double PATIENCE_SECONDS = 1;
static const double DRAIN_SECONDS = 1.5;

#define ASK_KITTY "\033_Gi=31,s=1,v=1,a=q,t=d,f=24;AAAA\033\\"
#define ASK_NAME "\033[>0q"
#define ASK_SIXEL_LIMITS "\033[?2;1;0S\033[?1;1;0S"
#define ASK_PIXEL_MOUSE "\033[?1016$p"
#define ASK_CELL_SIZE "\033[16t\033[14t"
/* Sets a colour, and asks what it has become. */
#define ASK_TRUE_COLOR "\033[48;2;1;2;3m\033P$qm\033\\\033[m"

typedef struct Answers {
    Abilities *abilities;
    bool has_kitty, has_sixel, has_iterm, is_tmux;
    int registers_told;
    Bytes *typed;
} Answers;

static bool variable_holds(const char *name, const char *part)
{
    const char *value = getenv(name);
    return value && strstr(value, part);
}

Abilities abilities_assume(TerminalGraphics wanted)
{
    return (Abilities){.graphics = wanted == GRAPHICS_AUTO ? GRAPHICS_BLOCKS : wanted,
                       .has_true_color = variable_holds("COLORTERM", "truecolor") ||
                                         variable_holds("COLORTERM", "24bit") ||
                                         variable_holds("TERM", "direct"),
                       .kitty_id = 7460,
                       .registers = 256,
                       .most_registers = 256};
}

static bool names_iterm(const char *terminal)
{
    return strstr(terminal, "iTerm2") || strstr(terminal, "WezTerm") || strstr(terminal, "mintty");
}

static void note_string(Answers *answers, const Sequence *sequence)
{
    const char *text = sequence->text.text;
    if (sequence->final == '_')
        answers->has_kitty |= strstr(text, "i=31;OK") != NULL;
    else if (strncmp(text, "1$r", 3) == 0)
        answers->abilities->has_true_color |= strstr(text, "1:2:3") || strstr(text, "1;2;3");
    else if (strncmp(text, ">|", 2) == 0) {
        answers->is_tmux |= strstr(text, "tmux") != NULL;
        answers->has_iterm |= names_iterm(text);
    }
}

static void note(Answers *answers, const Sequence *sequence)
{
    Abilities *abilities = answers->abilities;
    const int *numbers = sequence->parameters;
    TtySize size = tty_size();
    if (sequence->kind == SEQUENCE_STRING) {
        note_string(answers, sequence);
    } else if (sequence->kind == SEQUENCE_CHARACTER) {
        (void)ARRAY_APPEND(*answers->typed, sequence->text.text, strlen(sequence->text.text));
    } else if (sequence_is(sequence, '?', 'c')) {
        for (int i = 1; i < sequence->count; i++)
            answers->has_sixel |= numbers[i] == 4;
    } else if (sequence_is(sequence, '?', 'y') && numbers[0] == 1016) {
        abilities->has_pixel_mouse = numbers[1] >= 1 && numbers[1] <= 3;
    } else if (sequence_is(sequence, '?', 'S') && numbers[1] == 0 && numbers[2] >= 2) {
        if (numbers[0] == 2)
            abilities->sixel_limit = (Resolution){numbers[2], numbers[3]};
        else if (answers->registers_told++ == 0)
            abilities->most_registers = MIN(numbers[2], 256);
    } else if (sequence_is(sequence, 0, 't') &&
               (numbers[0] == 6 || (numbers[0] == 4 && !abilities->cell_width))) {
        abilities->cell_height = numbers[1] / (numbers[0] == 4 ? size.rows : 1);
        abilities->cell_width = numbers[2] / (numbers[0] == 4 ? size.columns : 1);
    }
}

/* True when `count` answers to ASK_ATTRIBUTES have come in time. `answers` may be NULL. */
static bool listen(Answers *answers, int count, double seconds, Bytes *input)
{
    double until = clock_seconds() + seconds;
    for (Sequence sequence; count > 0;) {
        if (sequence_take(input, false, &sequence)) {
            count -= sequence_is(&sequence, '?', 'c');
            if (answers)
                note(answers, &sequence);
        } else if (clock_seconds() < until && !tty_take_signal(SIGHUP)) {
            tty_wait(until - clock_seconds(), input);
        } else {
            return false;
        }
    }
    return true;
}

void await_answers(int count, Bytes *input)
{
    listen(NULL, count, DRAIN_SECONDS, input);
}

/* tmux answers for itself, and a newer one draws sixel in the pane. For the other protocols it hands on what
 * is wrapped, and what the outer terminal takes is told from its name. */
static void look_through_tmux(Answers *answers, TerminalGraphics wanted)
{
    Abilities *abilities = answers->abilities;
    TmuxPane pane = {0};
    bool is_known = tmux_describe_pane(&pane);
    const char *kitty = strstr(pane.terminal, "kitty(0.");
    answers->has_kitty =
        pane.passes_through && (strstr(pane.terminal, "kitty") || strstr(pane.terminal, "ghostty"));
    answers->has_iterm = pane.passes_through && names_iterm(pane.terminal);
    bool is_kitty = wanted == GRAPHICS_KITTY || (wanted == GRAPHICS_AUTO && answers->has_kitty);
    /* Unicode placeholders came with kitty 0.28. */
    abilities->uses_placeholders = is_kitty && !(kitty && strtol(kitty + strlen("kitty(0."), NULL, 10) < 28);
    bool wraps_sixel =
        !answers->has_sixel && pane.passes_through &&
        (wanted == GRAPHICS_SIXEL || strstr(pane.terminal, "foot") || strstr(pane.terminal, "mlterm"));
    abilities->through_tmux =
        is_kitty || wraps_sixel ||
        (is_known && (wanted == GRAPHICS_ITERM || (wanted == GRAPHICS_AUTO && answers->has_iterm)));
    answers->has_sixel |= wraps_sixel;
    /* xterm would give more colours on request, but it answers that request. */
    abilities->most_registers = wraps_sixel && strstr(pane.terminal, "XTerm") ? 16 : 256;
    /* The panes share one terminal, and so its ids. These fit a placeholder's colour and mark. */
    int noise = (int)fmod(clock_seconds() * 1e6, 1e9);
    abilities->kitty_id = (1 + noise / 238 % 100) << 24 | (16 + noise % 238);
    abilities->has_pixel_mouse = false;
}

/* xterm starts with the 16 colours of a VT340, and gives more on request. */
static void ask_for_registers(Answers *answers, Bytes *input)
{
    Abilities *abilities = answers->abilities;
    abilities->registers = abilities->most_registers;
    if (abilities->graphics != GRAPHICS_SIXEL || abilities->registers == 256 || abilities->through_tmux)
        return;
    answers->registers_told = 0;
    tty_print(path_format("\033[?1;3;256S\033[?1;3;%dS" ASK_ATTRIBUTES, abilities->registers).text);
    listen(answers, 1, PATIENCE_SECONDS, input);
}

Abilities abilities_ask(TerminalGraphics wanted, Bytes *typed)
{
    Abilities abilities = abilities_assume(wanted);
    Answers answers = {&abilities,
                       .has_iterm = variable_holds("LC_TERMINAL", "iTerm2") ||
                                    variable_holds("TERM_PROGRAM", "iTerm.app"),
                       .typed = typed};
    Bytes input = {0};
    double start = clock_seconds();
    tty_print(ASK_NAME ASK_PIXEL_MOUSE ASK_CELL_SIZE ASK_TRUE_COLOR ASK_SIXEL_LIMITS);
    /* tmux would take kitty's question for a title. */
    answers.is_tmux = variable_holds("TMUX", ",") || variable_holds("TERM", "tmux");
    if (!answers.is_tmux)
        tty_print(ASK_KITTY);
    /* A terminal that knows less prints some of the questions, so their line is cleared. */
    tty_print("\r\033[K" ASK_ATTRIBUTES);
    abilities.answers = listen(&answers, 1, PATIENCE_SECONDS, &input);
    abilities.round_trip = clock_seconds() - start;
    if (answers.is_tmux && wanted != GRAPHICS_BLOCKS)
        look_through_tmux(&answers, wanted);
    if (wanted == GRAPHICS_AUTO)
        abilities.graphics = answers.has_kitty   ? GRAPHICS_KITTY
                             : answers.has_iterm ? GRAPHICS_ITERM
                             : answers.has_sixel ? GRAPHICS_SIXEL
                                                 : GRAPHICS_BLOCKS;
    abilities.has_true_color |= answers.is_tmux || answers.has_kitty;
    abilities.through_tmux &= abilities.graphics != GRAPHICS_BLOCKS;
    abilities.has_pixel_mouse &= abilities.graphics != GRAPHICS_BLOCKS;
    ask_for_registers(&answers, &input);
    if (input.count > 0)
        (void)ARRAY_APPEND(*typed, input.items, input.count);
    ARRAY_FREE(input);
    return abilities;
}

Resolution abilities_cell(const Abilities *abilities, TtySize size, bool *is_known)
{
    Resolution cell = {size.width / size.columns, size.height / size.rows};
    if (cell.width <= 0 || cell.height <= 0)
        cell = (Resolution){abilities->cell_width, abilities->cell_height};
    bool known = cell.width > 0 && cell.height > 0 && cell.width <= 256 && cell.height <= 256;
    if (is_known)
        *is_known = known;
    return abilities->graphics == GRAPHICS_BLOCKS ? (Resolution){1, 2} : known ? cell : (Resolution){8, 16};
}

Resolution abilities_fit(const Abilities *abilities, TtySize size)
{
    Resolution cell = abilities_cell(abilities, size, NULL);
    Resolution fit = {MIN(size.columns * cell.width, MAX_IMAGE_SIDE),
                      MIN(size.rows * cell.height, MAX_IMAGE_SIDE)};
    if (abilities->uses_placeholders)
        fit.height = MIN(fit.height, MAX_PLACEHOLDER_ROWS * cell.height);
    if (abilities->graphics != GRAPHICS_SIXEL)
        return fit;
    /* xterm's answer is the smaller of its window and its limit, which is 1,000 unless it was raised. */
    if (abilities->sixel_limit.width > 0 && abilities->sixel_limit.height > 0)
        fit = (Resolution){MIN(fit.width, MAX(abilities->sixel_limit.width, 1000)),
                           MIN(fit.height, MAX(abilities->sixel_limit.height, 1000))};
    fit.height = MAX(fit.height / 6 * 6, 1);
    return fit;
}
