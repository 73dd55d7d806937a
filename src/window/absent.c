/* In place of the window, in a build that has no SDL. */
#include "window/loop.h"

ViewerEnd window_run(UNUSED const Command *command, Error *error)
{
    error_set(error, "this build has no window; use --terminal, or --output to write a picture");
    return VIEWER_NO_DISPLAY;
}
