/* --help, and the words that it shares with the man page. */
#pragma once

#include "options/table.h"

#define USAGE "[OPTION...] [MODEL | SCENE | FOLDER ...]"
#define SUMMARY                                                                                   \
    "Shows 3D models, drawn on the CPU: OBJ, STL, PLY, glTF, 3MF, OFF, FBX, COLLADA, 3DS, point " \
    "clouds\nand NumPy's and MATLAB's arrays, also in zip and gzip files."
#define RULES                                                                                       \
    "A window opens unless a picture or JSON is asked for; with no display, the terminal serves.\n" \
    "A model named - is standard input.\n"                                                          \
    "A colour is R,G,B from 0 to 1, or #rrggbb. Positions are in the model's own coordinates.\n"    \
    "A switch takes --name=false. A scene is a .trifill file, or a PNG that this program wrote."
#define EXIT_STATUSES "0 done, 1 a file could not be read or written, 2 wrong usage, 3 --reference differs."

/* The option's help, with its default if it has one. */
Path option_description(const Option *option);

void help_print(void);
