#include "terminal/tmux.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The fifth number is the height of a status line above the panes. */
#define FORMAT                                                                                         \
    "#{pane_left} #{pane_top} #{cursor_x} #{cursor_y} "                                                \
    "#{?#{==:#{status-position},top},#{?#{==:#{status},on},1,#{?#{==:#{status},off},0,#{status}}},0} " \
    "#{?#{m/r:^(0|off)$,#{allow-passthrough}},0,1} #{client_termtype} #{client_termname}"

bool tmux_describe_pane(TmuxPane *pane)
{
    if (!getenv("TMUX") || !getenv("TMUX_PANE"))
        return false;
    FILE *answer =
        popen("tmux display-message -p -t \"$TMUX_PANE\" '" FORMAT "' </dev/null 2>/dev/null", "r");
    if (!answer)
        return false;
    char line[sizeof pane->terminal];
    char *at = fgets(line, sizeof line, answer);
    if (pclose(answer) != 0 || !at)
        return false;
    int numbers[6];
    for (int i = 0; i < 6; i++)
        numbers[i] = (int)strtol(at, &at, 10);
    *pane = (TmuxPane){numbers[5], numbers[0], numbers[1] + numbers[4], numbers[2], numbers[3]};
    snprintf(pane->terminal, sizeof pane->terminal, "%s", at);
    return true;
}
