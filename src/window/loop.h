/* The viewer in a window. */
#pragma once

#include "app/viewer.h"

/* Runs until the window is closed. Sets the error unless it returns VIEWER_CLOSED. */
ViewerEnd window_run(const Command *command, Error *error);
