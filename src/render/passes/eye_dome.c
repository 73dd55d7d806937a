#include "render/passes/eye_dome.h"

enum { ROW_BATCH = 16 };

typedef struct Darkening {
    const View *view;
    const Target *target;
    int reach;
} Darkening;

static void darken_rows(void *context, size_t first, size_t end, UNUSED int worker)
{
    const Darkening *job = context;
    const Image *image = &job->target->image;
    int reach = job->reach;
    double run = 2 * reach * view_pixel_size(job->view, ROW_Y);
    for (int y = (int)first; y < (int)end; y++) {
        const float *row = job->target->inverse_depth + (size_t)y * (size_t)image->width;
        const float *above = row - (ptrdiff_t)MIN(reach, y) * image->width;
        const float *below = row + (ptrdiff_t)MIN(reach, image->height - 1 - y) * image->width;
        for (int x = 0; x < image->width; x++) {
            if (row[x] == INFINITELY_FAR)
                continue;
            float around[] = {above[x], below[x], row[MAX(x - reach, 0)],
                              row[MIN(x + reach, image->width - 1)]};
            double behind = 0;
            for (int i = 0; i < 4; i++)
                behind += MAX(around[i] - row[x], 0);
            double slope = behind / (run * (job->view->perspective ? row[x] : 1));
            uint32_t *pixel = image_row(image, y) + x;
            *pixel = (pixel_scale(*pixel, (uint32_t)(90 + 165 / (1 + 0.5 * slope))) & 0xffffff) |
                     (*pixel & 0xff000000);
        }
    }
}

void eye_dome_darken(const View *view, const Target *target, int reach, Pool *pool)
{
    pool_run(pool, (size_t)target->image.height, ROW_BATCH, darken_rows, &(Darkening){view, target, reach});
}
