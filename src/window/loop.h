/* The interactive viewer. */
#pragma once

#include "options/command.h"

typedef enum ViewerEnd { VIEWER_CLOSED, VIEWER_FAILED, VIEWER_NO_DISPLAY } ViewerEnd;

/* Runs until the window is closed. Sets the error unless it returns VIEWER_CLOSED. */
ViewerEnd viewer_run(const Command *command, Error *error);
