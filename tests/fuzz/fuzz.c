/* The libFuzzer target for every parser of ours, from a file to a small picture. The environment variable
 * TRIFILL_FUZZ is the ending that the input gets. With "hdr" it is the environment, with "dds" a texture, and
 * with "model" the XML within a 3MF, whose checksum would stop nearly every change. */
#include "document/document.h"
#include "formats/common/bytes.h"
#include "formats/images/image_out.h"
#include "options/scene_file.h"
#include "scene/measure.h"
#include "support/shapes.h"

#include <unistd.h>
#include <zip.h>
#include <zlib.h>

static const char MODEL[] =
    "mtllib input.mtl\nv -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 1\nvt 0 0\nvt 1 0\nvt 1 1\n"
    "usemtl paint\nf 1/1 2/2 3/3\nusemtl glass\nf 1/1 3/3 4/2\nl 1 3\np 2\n";
static const char SCENE[] = "model = m.obj\nhdri-file = input.hdr\n";

static const char TEXTURED[] = "model = m.obj\ntexture = input.dds\n";

/* libFuzzer has nowhere else to keep things between inputs. */
static char folder[] = "/tmp/trifill-fuzz-XXXXXX";
static const char *ending;
static Pool *pool;
static Renderer *renderer;
static Command command;

static void put(const char *name, const void *bytes, size_t size)
{
    Path path = path_join(folder, name);
    FILE *file = fopen(path.text, "wb");
    MUST(file && fwrite(bytes, 1, size, file) == size && fclose(file) == 0);
}

static void remove_folder(void)
{
    Path input = path_format("input.%s", ending);
    const char *const files[] = {"m.obj", "m.3mf", "m.trifill", "t.png", input.text};
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        Path path = path_join(folder, files[i]);
        unlink(path.text);
    }
    rmdir(folder);
}

static void start(void)
{
    Error error;
    ending = getenv("TRIFILL_FUZZ");
    MUST(ending && mkdtemp(folder) && atexit(remove_folder) == 0 &&
         command_parse(&command, 1, (char *[]){folder, NULL}, &error));
    pool = pool_create(1);
    renderer = renderer_create(pool, SIMD_AUTO);
    put("m.obj", MODEL, sizeof MODEL - 1);
    const char *scene = strcmp(ending, "dds") == 0 ? TEXTURED : SCENE;
    put("m.trifill", scene, strlen(scene));
    Path texture = path_join(folder, "t.png");
    uint32_t pixels[] = {0xffff0000, 0x00000000, 0xff0000ff, 0xffffffff};
    MUST(image_write(texture.text, EXISTING_REPLACE, &(Image){pixels, 2, 2, 2}, true, NULL, NULL, &error));
}

/* Or hardly any change to a chunk would get past its checksum. */
static void mend_checksums(uint8_t *png, size_t size)
{
    for (size_t at = 8; at + 12 <= size && read_u32(png + at, true) <= size - at - 12;) {
        size_t length = read_u32(png + at, true);
        uLong checksum = crc32(0, png + at + 4, (uInt)length + 4);
        at += length + 12;
        for (size_t i = 1; i <= 4; i++, checksum >>= 8)
            png[at - i] = (uint8_t)checksum;
    }
}

/* What follows a NUL is a slicer's settings. */
static void put_3mf(const uint8_t *bytes, size_t size)
{
    const uint8_t *end = bytes + strnlen((const char *)bytes, size);
    const uint8_t *rest = MIN(end + 1, bytes + size);
    Path path = path_join(folder, "m.3mf");
    Path texture = path_join(folder, "t.png");
    zip_t *zip = zip_open(path.text, ZIP_CREATE | ZIP_TRUNCATE, NULL);
    MUST(zip);
    const char *const names[] = {"3D/3dmodel.model", "t.png", "Metadata/model_settings.config",
                                 "Metadata/Slic3r_PE_model.config", "Metadata/Slic3r_PE.config"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        zip_source_t *source = i == 0   ? zip_source_buffer(zip, bytes, (size_t)(end - bytes), 0)
                               : i == 1 ? zip_source_file(zip, texture.text, 0, -1)
                                        : zip_source_buffer(zip, rest, (size_t)(bytes + size - rest), 0);
        MUST(zip_file_add(zip, names[i], source, 0) >= 0 &&
             zip_set_file_compression(zip, i, ZIP_CM_STORE, 0) == 0);
    }
    MUST(zip_close(zip) == 0);
}

static void draw(Document *document)
{
    Measures measures;
    if (document->scene.triangle_count + document->scene.draws.count > 100000 ||
        !scene_measure(&document->scene, pool, &measures, NULL) ||
        (document->asset.graph.animations.count > 0 && !scene_pose(&document->scene, (Pose){0, 0.3}, pool)))
        return;
    uint32_t pixels[21 * 13];
    Shot shot = document_shot(document, 21, 13);
    shot.settings.samples = 1;
    renderer_draw(renderer, &shot, &(Image){pixels, 21, 13, 21}, (Progress){0});
    Bytes text = {0};
    scene_file_print(&document->options, folder, &text);
    free(text.items);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    if (!ending)
        start();
    uint8_t *copy = memory_new(size, 1);
    MUST(copy);
    memcpy(copy, bytes, size);
    if (strcmp(ending, "png") == 0)
        mend_checksums(copy, size);
    if (strcmp(ending, "hdr") == 0) /* or it would be SDL_image's to read */
        memcpy(copy, (char[]){'#', '?'}, 2);
    if (strcmp(ending, "dds") == 0)
        memcpy(copy, (char[]){'D', 'D', 'S', ' '}, 4);
    Path name = path_format("input.%s", ending);
    put(name.text, copy, size);
    free(copy);

    if (strcmp(ending, "model") == 0)
        put_3mf(bytes, size);
    Path input = path_join(folder, strcmp(ending, "mtl") == 0              ? "m.obj"
                                   : strcmp(ending, "model") == 0          ? "m.3mf"
                                   : path_has_ending(name.text, "hdr dds") ? "m.trifill"
                                                                           : name.text);
    Document *document = document_create(input.text, NULL);
    Error error;
    if (document_open(document, &command, pool, (Progress){0}, &error))
        draw(document);
    document_destroy(document);
    return 0;
}
