#include "app/files/screenshot.h"

#include <sys/stat.h>

static Path free_name(const char *input)
{
    Path stem = input_stem(input);
    for (unsigned number = 1;; number++) {
        Path name = path_format("%s_%u.png", stem.text, number);
        struct stat status;
        if (lstat(name.text, &status) != 0)
            return name;
    }
}

void screenshot_save(Viewer *viewer)
{
    Path name = free_name(viewer->document->input.text);
    Image *image = &viewer->picture.spare;
    Error error;
    /* Drawn afresh, since the picture on screen may still lack its anti-aliasing. */
    if (image_resize(image, viewer->screen.width, viewer->screen.height, &error) &&
        (composer_draw(&viewer->composer, viewer->layout, &viewer->shot, image, (Progress){0}) ||
         FAIL_MEMORY(&error)) &&
        document_save(viewer->document, &viewer->shot, image, name.text, EXISTING_KEEP, viewer->composer.pool,
                      &error))
        viewer_notice(viewer, "Saved %s", name.text);
    else
        viewer_problem(viewer, error.text);
}
