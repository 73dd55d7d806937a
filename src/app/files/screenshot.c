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

/* Afresh, since the picture on screen may still lack its anti-aliasing. */
static bool draw(Stage *stage, const Ruler *ruler, const Image *image)
{
    if (!composer_draw(&stage->composer, stage->layout, &stage->shot, image, (Progress){0}))
        return false;
    Desk desk = desk_for(image, &stage->composer.font, stage->screen.density, NULL, (Spot){0});
    Panel panels[MAX_PANELS];
    int count = lay_out(stage->layout, &stage->shot, image->width, image->height, panels);
    for (int i = 0; i < count && panels[i].width > 0 && panels[i].height > 0; i++)
        ruler_draw_kept(ruler, stage, &desk, &panels[i]);
    return true;
}

void screenshot_save(Stage *stage, const Ruler *ruler, Image *image)
{
    Path name = free_name(stage->document->input.text);
    Error error;
    if (image_resize(image, stage->screen.width, stage->screen.height, &error) &&
        (draw(stage, ruler, image) || FAIL_MEMORY(&error)) &&
        document_save(stage->document, &stage->shot, image, name.text, EXISTING_KEEP, stage->composer.pool,
                      &error))
        stage_notice(stage, "Saved %s", name.text);
    else
        stage_problem(stage, error.text);
}
