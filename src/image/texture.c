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

static void turn_upside_down(const Image *image)
{
    for (int y = 0, width = image->width; y < image->height / 2; y++) {
        uint32_t *restrict upper = image_row(image, y);
        uint32_t *restrict lower = image_row(image, image->height - 1 - y);
        for (int x = 0; x < width; x++) {
            uint32_t pixel = upper[x];
            upper[x] = lower[x];
            lower[x] = pixel;
        }
    }
}

/* Moves packed rows, which start where the texture does, apart to make room for the border. */
static void spread_rows(const uint32_t *packed, const Image *to, Texels kind)
{
    for (int y = to->height - 1, width = to->width; y >= 0; y--) {
        uint32_t *row =
            memmove(image_row(to, y), packed + (size_t)y * (size_t)width, (size_t)width * sizeof *packed);
        for (int x = 0; kind == TEXELS_RGB && x < width; x++)
            row[x] |= 0xff000000;
        for (int x = 0; kind == TEXELS_PREMULTIPLIED && x < width; x++)
            row[x] = pixel_scale(row[x] | 0xff000000, row[x] >> 24);
    }
}

static inline uint32_t mean_of_four(uint32_t a, uint32_t b, uint32_t c, uint32_t d)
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

typedef uint32_t MeanFunction(uint32_t a, uint32_t b, uint32_t c, uint32_t d);

/* The usual even width has a loop of its own, which the compiler can vectorize. */
static inline void halve_row(const Image *from, const Image *to, int y, MeanFunction *mean)
{
    const uint32_t *low = image_row(from, first_under(y, to->height, from->height));
    const uint32_t *high = low + from->stride;
    uint32_t *restrict out = image_row(to, y);
    int width = to->width;
    for (ptrdiff_t x = 0; from->width == 2 * width && x < width; x++)
        out[x] = mean(low[2 * x], low[2 * x + 1], high[2 * x], high[2 * x + 1]);
    for (int x = 0; from->width != 2 * width && x < width; x++) {
        int at = first_under(x, width, from->width);
        out[x] = mean(low[at], low[at + 1], high[at], high[at + 1]);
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

bool texture_create(Texture *texture, Image *image, AlphaUse alpha)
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
    static atomic_uint_least64_t last_id;
    texture->id = ++last_id;
    assert(image->stride == (size_t)image->width);
    turn_upside_down(image);
    size_t capacity = 0;
    if (!memory_grow(&image->pixels, &capacity, total, sizeof *image->pixels))
        return false;
    texture->texels = image->pixels;
    *image = (Image){0};
    Image larger = level_image(texture, 0);
    spread_rows(texture->texels, &larger, texture->kind);
    add_border(&larger);
    for (int i = 1; i < texture->level_count; i++) {
        Image level = level_image(texture, i);
        for (int y = 0; y < level.height; y++)
            halve_row(&larger, &level, y, mean_of_four);
        add_border(&level);
        larger = level;
    }
    return true;
}

typedef struct Gamma2Job {
    Image from, to;
    Texels kind;
    float roots[256];        /* of each level as shown */
    uint8_t root_bytes[256]; /* the same, of 255 */
} Gamma2Job;

static uint32_t premultiplied_gamma2(const Gamma2Job *job, uint32_t texel)
{
    uint32_t alpha = MAX(texel >> 24, 1);
    float scale = sqrtf(255.0f * (float)alpha);
    uint32_t out = texel >> 24;
    for (int shift = 16; shift >= 0; shift -= 8)
        out = out << 8 |
              (uint32_t)(job->roots[MIN(((texel >> shift & 255) * 255 + alpha / 2) / alpha, 255)] * scale +
                         0.5f);
    return out;
}

static void encode_gamma2(void *context, size_t first, size_t end, UNUSED int worker)
{
    const Gamma2Job *job = context;
    const uint8_t *bytes = job->root_bytes;
    bool has_alpha = job->kind == TEXELS_PREMULTIPLIED;
    for (int y = (int)first; y < (int)end; y++) {
        const uint32_t *in = image_row(&job->from, y);
        uint32_t *out = image_row(&job->to, y);
        for (int x = 0, width = job->to.width; x < width; x++)
            out[x] =
                has_alpha && in[x] >> 24 < 255
                    ? premultiplied_gamma2(job, in[x])
                    : (in[x] & 0xff000000) | (uint32_t)(bytes[in[x] >> 16 & 255] << 16 |
                                                        bytes[in[x] >> 8 & 255] << 8 | bytes[in[x] & 255]);
    }
}

static inline uint32_t root_mean_square(uint32_t a, uint32_t b, uint32_t c, uint32_t d)
{
    uint32_t out = mean_of_four(a, b, c, d) >> 24;
    for (int shift = 16; shift >= 0; shift -= 8) {
        const float four[] = {(float)(a >> shift & 255), (float)(b >> shift & 255), (float)(c >> shift & 255),
                              (float)(d >> shift & 255)};
        float sum = four[0] * four[0] + four[1] * four[1] + four[2] * four[2] + four[3] * four[3];
        out = out << 8 | (uint32_t)(int32_t)(sqrtf(sum / 4) + 0.5f);
    }
    return out;
}

static void halve_gamma2(void *context, size_t first, size_t end, UNUSED int worker)
{
    const Gamma2Job *job = context;
    for (int y = (int)first; y < (int)end; y++)
        halve_row(&job->from, &job->to, y, root_mean_square);
}

bool texture_create_gamma2(Texture *texture, const Texture *srgb, Pool *pool)
{
    enum { ROW_BATCH = 32 };
    assert(srgb->texels && !srgb->is_gamma2);
    const TextureLevel *last = &srgb->levels[srgb->level_count - 1];
    if (texture != srgb) {
        *texture = *srgb;
        texture->texels = memory_new(last->origin + 2 * (size_t)last->stride, sizeof *texture->texels);
    }
    texture->is_gamma2 = true;
    Gamma2Job job = {.to = level_image(srgb, 0), .kind = srgb->kind};
    for (int level = 0; level < 256; level++) {
        job.roots[level] = sqrtf(srgb_decode((float)level / 255));
        job.root_bytes[level] = (uint8_t)(job.roots[level] * 255 + 0.5f);
    }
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
