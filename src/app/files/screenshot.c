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

void screenshot_save(Stage *stage, Image *image)
{
    Path name = free_name(stage->document->input.text);
    Error error;
    /* Drawn afresh, since the picture on screen may still lack its anti-aliasing. */
    if (image_resize(image, stage->screen.width, stage->screen.height, &error) &&
        (composer_draw(&stage->composer, stage->layout, &stage->shot, image, (Progress){0}) ||
         FAIL_MEMORY(&error)) &&
        document_save(stage->document, &stage->shot, image, name.text, EXISTING_KEEP, stage->composer.pool,
                      &error))
        stage_notice(stage, "Saved %s", name.text);
    else
        stage_problem(stage, error.text);
}
