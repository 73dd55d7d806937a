#include "formats/common/textures.h"

#include "formats/images/image_in.h"

#include <strings.h>

/* An image's file, not yet decoded. It has no name if it could not be had. */
typedef struct Encoded {
    char *name;
    Bytes bytes;
} Encoded;

typedef struct TextureJob {
    Encoded color, mask;
    AlphaUse alpha;
    bool is_normal_map;
    uint32_t number;
    ImageResult result;
    Error error;
} TextureJob;

static bool is_named(ImageName image)
{
    return image.name && image.name[0];
}

/* The ways to look for an image, in order: beside its material, beside the model, and then as a PNG or a
 * JPEG, since textures are often converted after the model was written. */
enum { IMAGE_ATTEMPTS = 4 };

static bool image_attempt(const Reader *reader, int attempt, const char **folder, Path *name)
{
    if (attempt == 0)
        return *folder && strcmp(*folder, reader->folder.text) != 0;
    if (attempt == 1 || !*folder)
        *folder = reader->folder.text;
    if (attempt == 1)
        return true;
    const char *ending = attempt == 2 ? "png" : "jpg";
    bool differs = *path_ending(name->text) && !path_has_ending(name->text, ending);
    *name = path_format("%.*s%s", (int)(path_ending(name->text) - name->text), name->text, ending);
    return differs;
}

/* With no `found`, the image is only noted. */
static bool locate_image(Reader *reader, const char *folder, const char *name, Path *found)
{
    for (int attempt = 0; attempt < IMAGE_ATTEMPTS; attempt++) {
        const char *where = folder;
        Path as = path_format("%s", name);
        if (image_attempt(reader, attempt, &where, &as) &&
            (found ? reader_locate(reader, where, as.text, found) : reader_note_file(reader, where, as.text)))
            return true;
    }
    return false;
}

void reader_note_image(Reader *reader, const char *folder, const char *name)
{
    locate_image(reader, folder, name, NULL);
}

/* Sets `path` to where the image is, and `identity` to a text that no other image has. Both are empty if
 * there is none. */
static void find_image(Reader *reader, const char *folder, ImageName wanted, Path *path, Path *identity)
{
    path->text[0] = identity->text[0] = '\0';
    if (is_named(wanted) && wanted.bytes) {
        *identity = *path = path_format("%s", wanted.name);
    } else if (is_named(wanted) && locate_image(reader, folder, wanted.name, path)) {
        *identity = reader_identity(reader, path->text);
        if (strncasecmp(path_ending(path->text), path_ending(wanted.name), strlen(path_ending(path->text))) !=
            0)
            READER_WARN(reader, "texture '%s' was not found; using %s", wanted.name, path->text);
    } else if (is_named(wanted)) {
        path->text[0] = '\0';
        Path where = scope_describe(&reader->scope, folder ? folder : reader->folder.text);
        READER_WARN(reader, "texture '%s' was not found; looked %s%s", wanted.name, where.text,
                    reader->scope.trust == CONFINED ? "" : " and its texture folders");
    }
}

/* False only for a limit, or when memory runs out. */
static bool fetch_image(Reader *reader, ImageName wanted, const char *path, Encoded *image)
{
    if (!*path)
        return true;
    if (wanted.bytes)
        return reader_claim(reader, (double)wanted.size, "images") &&
               (((image->name = strdup(path)) && ARRAY_APPEND(image->bytes, wanted.bytes, wanted.size)) ||
                READER_FAIL_MEMORY(reader));
    Source source;
    Error error;
    bool read =
        reader_open(reader, path, &source, &error) && image_read_bytes(&source, &image->bytes, &error);
    source_close(&source);
    if (!read)
        READER_WARN(reader, "left out texture %s", error.text);
    return !read || (reader_claim(reader, (double)image->bytes.count, "images") &&
                     ((image->name = strdup(path)) || READER_FAIL_MEMORY(reader)));
}

static bool has_alpha(const Image *image)
{
    for (size_t i = 0; i < image->stride * (size_t)image->height; i++)
        if (image->pixels[i] >> 24 != 255)
            return true;
    return false;
}

/* A mask with no alpha of its own is grey. */
static void apply_mask(const Image *image, const Image *mask)
{
    int shift = has_alpha(mask) ? 24 : 8;
    for (int y = 0; y < image->height; y++) {
        uint32_t *row = image_row(image, y);
        const uint32_t *mask_row = image_row(mask, y * mask->height / image->height);
        for (int x = 0; x < image->width; x++)
            row[x] = (row[x] & 0xffffff) | mask_row[x * mask->width / image->width] >> shift << 24;
    }
}

/* Most normals of a normal map point straight out, which is light blue. Heights are grey, and a colour
 * texture in the wrong slot is neither. */
static bool looks_like_normals(const Image *image)
{
    enum { SAMPLES = 1021 };
    size_t pixels = image->stride * (size_t)image->height;
    int grey = 0;
    int outward = 0;
    for (size_t i = 0; i < SAMPLES; i++) {
        uint32_t pixel = image->pixels[i * pixels / SAMPLES];
        int red = pixel >> 16 & 255;
        int green = pixel >> 8 & 255;
        int blue = pixel & 255;
        bool is_grey = abs(red - blue) + abs(green - blue) < 16;
        grey += is_grey;
        outward += !is_grey && blue >= 128;
    }
    return grey < SAMPLES * 9 / 10 && outward >= (SAMPLES - grey) * 9 / 10;
}

static Image decode(Encoded *encoded, TextureJob *job)
{
    Image image = {0};
    if (encoded->name && job->result != IMAGE_TOO_LARGE) {
        ImageResult result =
            image_decode(encoded->bytes.items, encoded->bytes.count, encoded->name, &image, &job->error);
        job->result = MAX(job->result, result);
    }
    ARRAY_FREE(encoded->bytes);
    return image;
}

static void decode_textures(void *context, size_t first, size_t end, UNUSED int worker)
{
    const Reader *reader = context;
    for (TextureJob *job = reader->texture_jobs.items + first; job < reader->texture_jobs.items + end;
         job++) {
        Image image = decode(&job->color, job);
        Image mask = decode(&job->mask, job);
        if (job->is_normal_map && image.pixels && !looks_like_normals(&image)) {
            job->result = IMAGE_BROKEN;
            error_set(&job->error, "%s: is a bump map of heights, and only normal maps are drawn",
                      job->color.name);
            image_free(&image);
        }
        if (mask.pixels && !image.pixels && image_resize(&image, mask.width, mask.height, &job->error))
            image_fill(&image, 0xffffffff);
        if (mask.pixels && image.pixels)
            apply_mask(&image, &mask);
        if (image.pixels &&
            !texture_create(&reader->asset->palette.textures.items[job->number], &image, job->alpha)) {
            job->result = IMAGE_TOO_LARGE;
            (void)FAIL_MEMORY_IN(&job->error, job->color.name ? job->color.name : job->mask.name);
        }
        image_free(&image);
        image_free(&mask);
    }
}

static double pixels_of(const Encoded *image)
{
    return image->name ? image_claimed_pixels(image->bytes.items, image->bytes.count, image->name) : 0;
}

/* By their headers, before any is decoded. With its mipmaps a texture takes up to a third more than its
 * picture. */
static bool claim_textures(Reader *reader)
{
    double decoded = 0;
    double kept = 0;
    for (const TextureJob *job = reader->texture_jobs.items;
         job < reader->texture_jobs.items + reader->texture_jobs.count; job++) {
        double texels = job->color.name ? pixels_of(&job->color) : pixels_of(&job->mask);
        decoded += pixels_of(&job->color) + pixels_of(&job->mask);
        kept += texels;
    }
    Error *error = reader->loading->error;
    return reader_claim_texels(reader, decoded) &&
           (memory_check_room(kept * 4 / 3 * sizeof(uint32_t), error) ||
            READER_FAIL(reader, "%s", error->text));
}

bool reader_decode_textures(Reader *reader)
{
    if (reader->texture_jobs.count > 0 && !claim_textures(reader))
        return false;
    pool_run(reader->loading->pool, reader->texture_jobs.count, 1, decode_textures, reader);
    for (size_t i = 0; i < reader->texture_jobs.count; i++) {
        const TextureJob *job = &reader->texture_jobs.items[i];
        if (job->result == IMAGE_TOO_LARGE)
            return READER_FAIL(reader, "texture %s", job->error.text);
        if (job->result == IMAGE_BROKEN)
            READER_WARN(reader, "left out texture %s", job->error.text);
    }
    return palette_drop_empty_textures(&reader->asset->palette) || READER_FAIL_MEMORY(reader);
}

static void free_job(TextureJob *job)
{
    free(job->color.name);
    free(job->color.bytes.items);
    free(job->mask.name);
    free(job->mask.bytes.items);
}

void reader_forget_textures(Reader *reader)
{
    for (size_t i = 0; i < reader->texture_jobs.count; i++)
        free_job(&reader->texture_jobs.items[i]);
    ARRAY_FREE(reader->texture_jobs);
    ARRAY_FREE(reader->texture_numbers);
    names_free(&reader->texture_keys);
}

bool reader_map(Reader *reader, const TextureRequest *request, Map map, MapKind kind, Material *material)
{
    return reader_texture(reader, request, &map.texture) &&
           (palette_set_map(&reader->asset->palette, material, kind, map) || READER_FAIL_MEMORY(reader));
}

/* The texture's place in the palette, which is NO_INDEX until it is set. NULL when memory runs out. */
static uint32_t *number_for_key(Reader *reader, const char *key, bool *is_new)
{
    uint32_t known = names_add(&reader->texture_keys, key);
    *is_new = known == reader->texture_numbers.count;
    return known != NO_INDEX && indices_pad(&reader->texture_numbers, known + 1, NO_INDEX)
               ? &reader->texture_numbers.items[known]
               : NULL;
}

/* However its images are spelt, a texture is loaded once. */
static bool add_texture(Reader *reader, const TextureRequest *request, uint32_t *number)
{
    Path paths[2];
    Path identities[2];
    find_image(reader, request->folder, request->color, &paths[0], &identities[0]);
    find_image(reader, request->folder, request->mask, &paths[1], &identities[1]);
    if (strcmp(identities[0].text, identities[1].text) == 0)
        paths[1].text[0] = identities[1].text[0] = '\0';
    Path key = path_format("found %d %d\n%s\n%s", (int)request->alpha, request->is_normal_map,
                           identities[0].text, identities[1].text);
    bool is_new;
    uint32_t *known = number_for_key(reader, key.text, &is_new);
    if (!known)
        return READER_FAIL_MEMORY(reader);

    Palette *palette = &reader->asset->palette;
    TextureJob job = {.alpha = request->alpha,
                      .is_normal_map = request->is_normal_map,
                      .number = (uint32_t)palette->textures.count};
    bool ok = !is_new || (fetch_image(reader, request->color, paths[0].text, &job.color) &&
                          fetch_image(reader, request->mask, paths[1].text, &job.mask));
    if (ok && (job.color.name || job.mask.name) &&
        (ok = (ARRAY_PUSH(palette->textures, (Texture){0}) && ARRAY_PUSH(reader->texture_jobs, job)) ||
              READER_FAIL_MEMORY(reader)))
        *known = job.number;
    else
        free_job(&job);
    *number = *known;
    return ok;
}

bool reader_texture(Reader *reader, const TextureRequest *request, uint32_t *number)
{
    *number = NO_INDEX;
    if (reader->loading->names_only || (!is_named(request->color) && !is_named(request->mask)))
        return true;
    /* Searching is slow, so the spelling is remembered too. */
    Path key = path_format("spelt %d %d\n%s\n%s\n%s", (int)request->alpha, request->is_normal_map,
                           is_named(request->color) ? request->color.name : "",
                           is_named(request->mask) ? request->mask.name : "",
                           request->folder ? request->folder : "");
    bool is_new;
    const uint32_t *known = number_for_key(reader, key.text, &is_new);
    if (!known)
        return READER_FAIL_MEMORY(reader);
    size_t place = (size_t)(known - reader->texture_numbers.items);
    *number = *known;
    bool ok = !is_new || add_texture(reader, request, number);
    reader->texture_numbers.items[place] = *number;
    return ok;
}
