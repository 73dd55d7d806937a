#include "render/passes/backlight.h"

#include "render/passes/depth.h"

enum { MOST_PIXELS = 1 << 22, ROW_BATCH = 32 };

const Scene *behind_glass_scene(BehindGlass *behind, const Scene *whole)
{
    scene_derive(&behind->scene, whole);
    for (const Draw *draw = whole->draws.items; draw < whole->draws.items + whole->draws.count; draw++)
        if (!draw_transmits(whole, draw) &&
            !scene_add_draw(&behind->scene, draw->geometry, draw->transform, draw->is_mirrored, draw->node))
            return NULL;
    return &behind->scene;
}

static Image level_of(const Texture *texture, int number)
{
    const TextureLevel *level = &texture->levels[number];
    return (Image){(void *)(texture->texels + level->origin), (int)level->width, (int)level->height,
                   (size_t)level->width};
}

Image behind_glass_image(BehindGlass *behind, int width, int height)
{
    double shrink = MAX(sqrt((double)width * height / MOST_PIXELS), 1);
    uint32_t columns = (uint32_t)ceil(width / shrink);
    uint32_t rows = (uint32_t)ceil(height / shrink);
    Texture *picture = &behind->backlight.picture;
    *picture = (Texture){.kind = TEXELS_PREMULTIPLIED};
    /* Its coordinates are clamped, so it needs no border; but a filter reads a row past the last, with no
     * weight. */
    uint32_t total = 0;
    for (bool is_last = false; !is_last; columns = MAX(columns / 2, 1), rows = MAX(rows / 2, 1)) {
        picture->levels[picture->level_count++] =
            (TextureLevel){(float)columns, (float)rows, (int32_t)(4 * columns), (int32_t)(4 * total)};
        total += columns * (rows + 1) + 1;
        is_last = columns * rows == 1;
    }
    picture->texels = indices_pad(&behind->texels, total, 0) ? (uint8_t *)behind->texels.items : NULL;
    return picture->texels ? level_of(picture, 0) : (Image){0};
}

typedef struct Halving {
    Image from, to;
} Halving;

static void halve_rows(void *context, size_t first, size_t end, UNUSED int worker)
{
    const uint32_t two_channels = 0xff00ff;
    const Halving job = *(const Halving *)context;
    for (int y = (int)first; y < (int)end; y++) {
        const uint32_t *above = image_row(&job.from, 2 * y);
        const uint32_t *below = image_row(&job.from, MIN(2 * y + 1, job.from.height - 1));
        uint32_t *row = image_row(&job.to, y);
        size_t next = job.from.width > 1;
        for (size_t x = 0; x < (size_t)job.to.width; x++) {
            const uint32_t four[] = {above[2 * x], above[2 * x + next], below[2 * x], below[2 * x + next]};
            uint32_t even = 0x20002;
            uint32_t odd = even;
            for (int i = 0; i < 4; i++) {
                even += four[i] & two_channels;
                odd += four[i] >> 8 & two_channels;
            }
            row[x] = (even >> 2 & two_channels) | (odd >> 2 & two_channels) << 8;
        }
    }
}

void behind_glass_finish(BehindGlass *behind, const Frame *frame, Pool *pool)
{
    Backlight *backlight = &behind->backlight;
    backlight->camera = depth_map_of(&frame->view, frame->plan.width, frame->plan.height, NULL);
    backlight->file_units = (float)(1 / frame->scene->placement.scale);
    for (int level = 1; level < backlight->picture.level_count; level++) {
        Halving job = {level_of(&backlight->picture, level - 1), level_of(&backlight->picture, level)};
        pool_run(pool, (size_t)job.to.height, ROW_BATCH, halve_rows, &job);
    }
}

void behind_glass_free(BehindGlass *behind)
{
    scene_free(&behind->scene);
    ARRAY_FREE(behind->texels);
}
