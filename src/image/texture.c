#include "image/texture.h"

#include "base/memory.h"
#include "image/srgb.h"
#include "lanes/maths.h"

/* One mipmap level, with its rows from the bottom. */
typedef struct Level {
    uint8_t *origin;
    ptrdiff_t stride;
    int width, height, texel_size;
} Level;

static Level level_of(const Texture *texture, int number)
{
    const TextureLevel *at = &texture->levels[number];
    return (Level){texture->texels + at->origin, at->stride, (int)at->width, (int)at->height,
                   texel_size(texture->kind)};
}

INLINE uint8_t *texel_at(Level level, ptrdiff_t x, int y)
{
    return level.origin + y * level.stride + x * level.texel_size;
}

/* These two move four bytes even if a texel has three. So a row is written from left to right, and its border
 * last. */
INLINE uint32_t load_texel(const uint8_t *at)
{
    uint32_t texel;
    memcpy(&texel, at, sizeof texel);
    return texel;
}

INLINE void store_texel(uint8_t *at, uint32_t texel)
{
    memcpy(at, &texel, sizeof texel);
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

/* Turns an image's pixels into texels, in its own memory and with no gaps between them. */
static void pack_texels(const Image *image, Texels kind)
{
    uint32_t *pixels = image->pixels;
    size_t count = (size_t)image->width * (size_t)image->height;
    for (size_t i = 0; kind == TEXELS_RGB && i < count; i++)
        store_texel((uint8_t *)pixels + 3 * i, pixels[i]);
    for (size_t i = 0; kind == TEXELS_PREMULTIPLIED && i < count; i++)
        pixels[i] = pixel_scale(pixels[i] | 0xff000000, pixels[i] >> 24);
}

/* Moves packed rows, which start where the texture does, apart to make room for the border. */
static void spread_rows(const uint8_t *packed, Level to)
{
    size_t bytes = (size_t)to.width * (size_t)to.texel_size;
    for (int y = 0; y < to.height; y++)
        memmove(texel_at(to, 0, y), packed + (size_t)(to.height - 1 - y) * bytes, bytes);
}

/* Two channels at a time. */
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

INLINE void halve_row(Level from, Level to, int y, MeanFunction *mean)
{
    int low = first_under(y, to.height, from.height);
    for (int x = 0; x < to.width; x++) {
        int left = first_under(x, to.width, from.width);
        store_texel(texel_at(to, x, y),
                    mean(load_texel(texel_at(from, left, low)), load_texel(texel_at(from, left + 1, low)),
                         load_texel(texel_at(from, left, low + 1)),
                         load_texel(texel_at(from, left + 1, low + 1))));
    }
}

static void add_border(Level level)
{
    size_t size = (size_t)level.texel_size;
    for (int y = 0; y < level.height; y++) {
        memcpy(texel_at(level, -1, y), texel_at(level, level.width - 1, y), size);
        memcpy(texel_at(level, level.width, y), texel_at(level, 0, y), size);
    }
    size *= (size_t)level.width + 2;
    memcpy(texel_at(level, -1, -1), texel_at(level, -1, level.height - 1), size);
    memcpy(texel_at(level, -1, level.height), texel_at(level, -1, 0), size);
}

/* The rows stay in an image's order, from the top, so the strides are negative. Returns the size in bytes. */
static size_t lay_out_levels(Texture *texture, int full_width, int full_height)
{
    int32_t total = 0;
    for (int side = MAX(full_width, full_height); side > 0; side /= 2) {
        int width = MAX(full_width >> texture->level_count, 1);
        int height = MAX(full_height >> texture->level_count, 1);
        int32_t row = (width + 2) * texel_size(texture->kind);
        texture->levels[texture->level_count++] = (TextureLevel){
            (float)width, (float)height, -row, total + height * row + texel_size(texture->kind)};
        total += (height + 2) * row;
    }
    return (size_t)total;
}

bool texture_create(Texture *texture, Image *image, AlphaUse alpha)
{
    *texture = (Texture){.layer = alpha <= ALPHA_IS_STATED ? layer_of(image, alpha == ALPHA_IS_STATED)
                                                           : LAYER_OPAQUE};
    texture->kind = alpha == ALPHA_IS_DATA           ? TEXELS_DATA
                    : texture->layer == LAYER_OPAQUE ? TEXELS_RGB
                                                     : TEXELS_PREMULTIPLIED;
    assert(image->width > 0 && image->height > 0 && MAX(image->width, image->height) < 1 << MAX_LEVELS);
    assert(image->stride == (size_t)image->width);
    static atomic_uint_least64_t last_id;
    texture->id = ++last_id;
    pack_texels(image, texture->kind);
    size_t capacity = 0;
    if (!memory_grow(&image->pixels, &capacity, lay_out_levels(texture, image->width, image->height), 1))
        return false;
    texture->texels = (uint8_t *)image->pixels;
    *image = (Image){0};
    spread_rows(texture->texels, level_of(texture, 0));
    add_border(level_of(texture, 0));
    for (int i = 1; i < texture->level_count; i++) {
        Level larger = level_of(texture, i - 1);
        Level level = level_of(texture, i);
        for (int y = 0; y < level.height; y++)
            halve_row(larger, level, y, mean_of_four);
        add_border(level);
    }
    return true;
}

uint32_t texture_texel(const Texture *texture, int x, int y)
{
    return load_texel(texel_at(level_of(texture, 0), x, y)) | (texture->kind == TEXELS_RGB ? 0xff000000 : 0);
}

typedef struct Gamma2Job {
    Level from, to;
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
    const Level from = job->from;
    const Level to = job->to;
    bool has_alpha = job->kind == TEXELS_PREMULTIPLIED;
    for (int y = (int)first; y < (int)end; y++) {
        for (int x = 0; x < to.width; x++) {
            const uint8_t *in = texel_at(from, x, y);
            uint8_t *out = texel_at(to, x, y);
            uint32_t texel = load_texel(in);
            if (has_alpha && texel >> 24 < 255) {
                store_texel(out, premultiplied_gamma2(job, texel));
                continue;
            }
            out[0] = job->root_bytes[texel & 255];
            out[1] = job->root_bytes[texel >> 8 & 255];
            out[2] = job->root_bytes[texel >> 16 & 255];
            if (to.texel_size == 4)
                out[3] = (uint8_t)(texel >> 24);
        }
    }
}

/* One colour channel to a lane, where it stays in its own byte's place: the root of a mean of squares keeps
 * that scale. */
INLINE uint32_t root_mean_square(uint32_t a, uint32_t b, uint32_t c, uint32_t d)
{
    const Ints bytes = {0xff, 0xff00, 0xff0000};
    const Floats four[] = {to_floats(bytes & (int32_t)a), to_floats(bytes & (int32_t)b),
                           to_floats(bytes & (int32_t)c), to_floats(bytes & (int32_t)d)};
    Floats sum = four[0] * four[0] + four[1] * four[1] + four[2] * four[2] + four[3] * four[3];
    Ints roots = to_ints(floats_sqrt(sum / 4) + (Floats){0.5f, 0x80, 0x8000}) & bytes;
    return (uint32_t)(roots[0] | roots[1] | roots[2]) |
           ((a >> 24) + (b >> 24) + (c >> 24) + (d >> 24) + 2) / 4 << 24;
}

static void halve_gamma2(void *context, size_t first, size_t end, UNUSED int worker)
{
    const Gamma2Job *job = context;
    for (int y = (int)first; y < (int)end; y++)
        halve_row(job->from, job->to, y, root_mean_square);
}

bool texture_create_gamma2(Texture *texture, const Texture *srgb, Pool *pool)
{
    enum { ROW_BATCH = 32 };
    assert(srgb->texels && !srgb->is_gamma2);
    const TextureLevel *last = &srgb->levels[srgb->level_count - 1];
    if (texture != srgb) {
        *texture = *srgb;
        texture->texels = memory_new((size_t)(last->origin - 2 * last->stride), 1);
    }
    texture->is_gamma2 = true;
    Gamma2Job job = {.to = level_of(srgb, 0), .kind = srgb->kind};
    for (int level = 0; level < 256; level++) {
        job.roots[level] = sqrtf(srgb_decode((float)level / 255));
        job.root_bytes[level] = (uint8_t)(job.roots[level] * 255 + 0.5f);
    }
    for (int i = 0; texture->texels && i < texture->level_count; i++) {
        job.from = job.to;
        job.to = level_of(texture, i);
        pool_run(pool, (size_t)job.to.height, ROW_BATCH, i == 0 ? encode_gamma2 : halve_gamma2, &job);
        add_border(job.to);
    }
    return texture->texels != NULL;
}

void texture_free(Texture *texture)
{
    free(texture->texels);
    *texture = (Texture){0};
}
