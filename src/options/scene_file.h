/* Scene files: one `name = value` a line, for the options that describe a scene. A PNG carries the same text.
 */
#pragma once

#include "options/options.h"

/* By its ending, or for a PNG by its content. */
bool is_scene_file(const char *path);

/* Applies the scene to `options`. Its paths come out as seen from the current folder, and with the scope that
 * they must be opened in. */
bool scene_file_read(const char *path, bool is_confined, Options *options, Error *error);
/* Likewise from clean text, in which each line ends, as if it were that file's. */
bool scene_text_read(const char *path, const char *text, bool is_confined, Options *options, Error *error);
/* The clean text of a scene, terminated. It is to be freed even if false. */
bool scene_file_text(const char *path, Bytes *text, Error *error);

/* One line of the user's own file, which may also say how the viewer runs. */
bool scene_line_read(const char *at, const char *path, Options *options, Error *error);

/* Adds every model and picture that a line of the scene names, even if other lines are wrong. */
void scene_file_list(const char *path, Names *models, Names *pictures);
/* The scene as a file in `folder` would hold it, terminated. Defaults are written too, so that it means the
 * same should they change. False when memory runs out. */
bool scene_file_print(const Options *options, const char *folder, Bytes *text);
