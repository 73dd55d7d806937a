#include "image/texture.h"

#include "image/srgb.h"

#include "base/memory.h"

static Image level_image(const Texture *texture, int level)
{
    const TextureLevel *at = &texture->levels[level];
    return (Image){texture->texels + at->origin, (int)at->width, (int)at->height, at->stride};
}

static Layer layer_of(const Image *image, bool is_stated)
{
    enum { NEARLY = 8 };
    size_t clear = 0;
    size_t partial = 0;
    for (int y = 0; y < image->height; y++) {
        const uint32_t *row = image_row(image, y);
        for (int x = 0; x < image->width; x++) {
            clear += row[x] >> 24 < NEARLY;
            partial += row[x] >> 24 >= NEARLY && row[x] >> 24 < 255 - NEARLY;
        }
    }
    size_t all = (size_t)image->width * (size_t)image->height;
    /* An alpha channel of nothing but zeros is padding. */
    if ((clear == all && !is_stated) || clear + partial == 0)
        return LAYER_OPAQUE;
    /* The soft edge of a leaf does not make it glass. */
    return clear > 0 && partial * 4 <= all - clear ? LAYER_CUTOUT : LAYER_BLENDED;
}

static void copy_upside_down(const Image *from, const Image *to, Texels kind)
{
    for (int y = 0; y < to->height; y++) {
        const uint32_t *in = image_row(from, to->height - 1 - y);
        uint32_t *out = image_row(to, y);
        for (int x = 0; x < to->width; x++)
            out[x] = kind == TEXELS_PREMULTIPLIED ? pixel_scale(in[x] | 0xff000000, in[x] >> 24)
                     : kind == TEXELS_RGB         ? in[x] | 0xff000000
                                                  : in[x];
    }
}

static uint32_t mean_of_four(uint32_t a, uint32_t b, uint32_t c, uint32_t d)
{
    const uint32_t two = 0xff00ff;
    uint32_t even = (a & two) + (b & two) + (c & two) + (d & two) + 0x20002;
    uint32_t odd = (a >> 8 & two) + (b >> 8 & two) + (c >> 8 & two) + (d >> 8 & two) + 0x20002;
    return (even >> 2 & two) | (odd >> 2 & two) << 8;
}

/* The first of the two texels nearest to the centre of texel `i` of the smaller level. Sizes may be odd. */
static int first_under(int i, int smaller, int larger)
{
    return larger == 2 * smaller ? 2 * i : ((2 * i + 1) * larger - smaller) / (2 * smaller);
}

static void halve(const Image *from, const Image *to)
{
    for (int y = 0; y < to->height; y++) {
        const uint32_t *low = image_row(from, first_under(y, to->height, from->height));
        const uint32_t *high = low + from->stride;
        uint32_t *out = image_row(to, y);
        for (int x = 0; x < to->width; x++) {
            int at = first_under(x, to->width, from->width);
            out[x] = mean_of_four(low[at], low[at + 1], high[at], high[at + 1]);
        }
    }
}

static void add_border(const Image *level)
{
    for (int y = 0; y < level->height; y++) {
        uint32_t *row = image_row(level, y);
        row[-1] = row[level->width - 1];
        row[level->width] = row[0];
    }
    size_t bytes = level->stride * sizeof *level->pixels;
    memcpy(level->pixels - level->stride - 1, image_row(level, level->height - 1) - 1, bytes);
    memcpy(image_row(level, level->height) - 1, level->pixels - 1, bytes);
}

bool texture_create(Texture *texture, const Image *image, AlphaUse alpha)
{
    *texture = (Texture){.layer = alpha <= ALPHA_IS_STATED ? layer_of(image, alpha == ALPHA_IS_STATED)
                                                           : LAYER_OPAQUE};
    texture->kind = alpha == ALPHA_IS_DATA           ? TEXELS_DATA
                    : texture->layer == LAYER_OPAQUE ? TEXELS_RGB
                                                     : TEXELS_PREMULTIPLIED;
    assert(image->width > 0 && image->height > 0 && MAX(image->width, image->height) < 1 << MAX_LEVELS);
    uint32_t total = 0;
    for (int side = MAX(image->width, image->height); side > 0; side /= 2) {
        uint32_t width = (uint32_t)MAX(image->width >> texture->level_count, 1);
        uint32_t height = (uint32_t)MAX(image->height >> texture->level_count, 1);
        texture->levels[texture->level_count++] =
            (TextureLevel){(float)width, (float)height, width + 2, total + width + 3};
        total += (width + 2) * (height + 2);
    }
    texture->texels = memory_new(total, sizeof *texture->texels);
    static atomic_uint_least64_t last_id;
    texture->id = ++last_id;
    if (!texture->texels)
        return false;
    Image larger = *image;
    for (int i = 0; i < texture->level_count; i++) {
        Image level = level_image(texture, i);
        if (i == 0)
            copy_upside_down(image, &level, texture->kind);
        else
            halve(&larger, &level);
        add_border(&level);
        larger = level;
    }
    return true;
}

typedef struct Gamma2Job {
    Image from, to;
    Texels kind;
    float roots[256]; /* of each level as shown */
} Gamma2Job;

static void encode_gamma2(void *context, size_t first, size_t end, UNUSED int worker)
{
    const Gamma2Job *job = context;
    for (int y = (int)first; y < (int)end; y++) {
        for (int x = 0; x < job->to.width; x++) {
            uint32_t texel = image_row(&job->from, y)[x];
            uint32_t alpha = job->kind == TEXELS_PREMULTIPLIED ? MAX(texel >> 24, 1) : 255;
            float scale = alpha == 255 ? 255 : sqrtf(255.0f * (float)alpha);
            uint32_t out = texel >> 24;
            for (int shift = 16; shift >= 0; shift -= 8) {
                uint32_t level = texel >> shift & 255;
                out = out << 8 |
                      (uint32_t)(job->roots[alpha == 255 ? level
                                                         : MIN((level * 255 + alpha / 2) / alpha, 255)] *
                                     scale +
                                 0.5f);
            }
            image_row(&job->to, y)[x] = out;
        }
    }
}

static uint32_t root_mean_square(const uint32_t four[4])
{
    uint32_t out = mean_of_four(four[0], four[1], four[2], four[3]) >> 24;
    for (int shift = 16; shift >= 0; shift -= 8) {
        uint32_t sum = 0;
        for (int i = 0; i < 4; i++)
            sum += (four[i] >> shift & 255) * (four[i] >> shift & 255);
        out = out << 8 | (uint32_t)(sqrtf((float)sum / 4) + 0.5f);
    }
    return out;
}

static void halve_gamma2(void *context, size_t first, size_t end, UNUSED int worker)
{
    const Gamma2Job *job = context;
    for (int y = (int)first; y < (int)end; y++) {
        const uint32_t *low = image_row(&job->from, first_under(y, job->to.height, job->from.height));
        const uint32_t *high = low + job->from.stride;
        for (int x = 0; x < job->to.width; x++) {
            int at = first_under(x, job->to.width, job->from.width);
            image_row(&job->to, y)[x] =
                root_mean_square((uint32_t[]){low[at], low[at + 1], high[at], high[at + 1]});
        }
    }
}

bool texture_create_gamma2(Texture *texture, const Texture *srgb, Pool *pool)
{
    enum { ROW_BATCH = 32 };
    assert(srgb->texels && !srgb->is_gamma2);
    const TextureLevel *last = &srgb->levels[srgb->level_count - 1];
    *texture = *srgb;
    texture->is_gamma2 = true;
    texture->texels = memory_new(last->origin + 2 * (size_t)last->stride, sizeof *texture->texels);
    Gamma2Job job = {.to = level_image(srgb, 0), .kind = srgb->kind};
    for (int level = 0; level < 256; level++)
        job.roots[level] = sqrtf(srgb_decode((float)level / 255));
    for (int i = 0; texture->texels && i < texture->level_count; i++) {
        job.from = job.to;
        job.to = level_image(texture, i);
        pool_run(pool, (size_t)job.to.height, ROW_BATCH, i == 0 ? encode_gamma2 : halve_gamma2, &job);
        add_border(&job.to);
    }
    return texture->texels != NULL;
}

void texture_free(Texture *texture)
{
    free(texture->texels);
    *texture = (Texture){0};
}
