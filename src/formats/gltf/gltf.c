/* From a file's bytes to its JSON, and the steps in their order. */
#include "formats/gltf/gltf.h"

#include "base/unicode.h"
#include "formats/common/blocks.h"
#include "formats/common/bytes.h"
#include "formats/common/text.h"
#include "formats/common/textures.h"
#include "formats/external/import.h"
#include "formats/gltf/steps.h"

#define DRAWN_EXTENSIONS                                                                                \
    "KHR_draco_mesh_compression EXT_meshopt_compression KHR_meshopt_compression KHR_mesh_quantization " \
    "EXT_mesh_gpu_instancing EXT_texture_webp KHR_texture_transform KHR_materials_unlit "               \
    "KHR_materials_pbrSpecularGlossiness KHR_materials_emissive_strength KHR_materials_ior "            \
    "KHR_materials_specular KHR_materials_clearcoat KHR_materials_sheen KHR_materials_transmission "    \
    "KHR_materials_volume KHR_materials_iridescence KHR_materials_anisotropy KHR_materials_variants "   \
    "KHR_lights_punctual KHR_node_visibility"
/* These change no picture, or get a warning of their own. */
#define SILENT_EXTENSIONS \
    "KHR_xmp KHR_xmp_json_ld KHR_texture_basisu MSFT_texture_dds EXT_texture_avif MSFT_lod"

enum { GLB_HEADER_SIZE = 20, CHUNK_HEADER_SIZE = 8 };

/* Where the JSON is, and in a GLB the buffer. */
static bool find_chunks(Gltf *gltf, const char header[GLB_HEADER_SIZE], uint64_t *start, uint64_t *size)
{
    Reader *reader = gltf->reader;
    if (memcmp(header, "glTF", 4) != 0)
        return !path_has_ending(reader->source.name, "glb") || memchr(header, '{', GLB_HEADER_SIZE) ||
               READER_FAIL(reader, "%s", "does not start as a GLB file does");
    *start = GLB_HEADER_SIZE;
    *size = read_u32(header + 12, false);
    uint64_t promised = MAX(read_u32(header + 8, false), *start + *size);
    if (promised > reader->source.size)
        return READER_FAIL(reader, "the header promises %ju bytes, but the file is cut off at byte %ju",
                           (uintmax_t)promised, (uintmax_t)reader->source.size);
    char chunk[CHUNK_HEADER_SIZE];
    for (uint64_t at = *start + *size;
         gltf->binary_start == 0 && source_read(&reader->source, at, chunk, sizeof chunk, NULL);
         at += sizeof chunk + read_u32(chunk, false)) {
        if (memcmp(chunk + 4, "BIN", 4) == 0) {
            gltf->binary_start = at + sizeof chunk;
            gltf->binary_size = MIN(read_u32(chunk, false), reader->source.size - gltf->binary_start);
        }
    }
    return true;
}

static bool check_nesting(const Reader *reader, const Bytes *text)
{
    int depth = 0;
    bool in_string = false;
    for (size_t i = 0; i < text->count; i++) {
        char c = text->items[i];
        i += in_string && c == '\\';
        in_string ^= c == '"';
        depth += in_string ? 0 : (c == '{' || c == '[') - (c == '}' || c == ']');
        if (depth > MAX_NESTING)
            return READER_FAIL(reader, "byte %zu of its JSON is over the limit of 1,000 levels of nesting",
                               i);
    }
    return true;
}

/* Some exporters write names in the Western code page. */
static bool recode(Bytes *text)
{
    Bytes out = {0};
    bool ok = true;
    for (const char *at = text->items; ok && at < text->items + text->count;) {
        char bytes[4];
        size_t size = utf8_put(utf8_next(&at), bytes);
        ok = ARRAY_APPEND(out, bytes, size);
    }
    free(text->items);
    *text = out;
    return ok;
}

static bool parse_json(Gltf *gltf, Bytes *text, bool is_binary)
{
    const size_t flags = JSON_DISABLE_EOF_CHECK | JSON_DECODE_INT_AS_REAL | JSON_ALLOW_NUL;
    Reader *reader = gltf->reader;
    text->items[text->count] = '\0';
    if (text->count >= 3 && memcmp(text->items, "\xef\xbb\xbf", 3) == 0)
        memset(text->items, ' ', 3);
    json_error_t fault;
    gltf->root = json_loadb(text->items, text->count, flags, &fault);
    if (!gltf->root && json_error_code(&fault) == json_error_invalid_utf8) {
        if (!recode(text))
            return READER_FAIL_MEMORY(reader);
        gltf->root = json_loadb(text->items, text->count, flags, &fault);
    }
    if (gltf->root)
        return json_is_object(gltf->root) || READER_FAIL(reader, "%s", "its JSON is no object");
    const char *kind = json_error_code(&fault) == json_error_premature_end_of_input ? "cut off" : "not valid";
    if (is_binary)
        return READER_FAIL(reader, "byte %d: the JSON is %s: %s", GLB_HEADER_SIZE + fault.position, kind,
                           fault.text);
    return FAIL(reader->loading->error, "%s:%d: the JSON is %s: %s", reader->source.name, fault.line, kind,
                fault.text);
}

/* A model can be drawn without such an extension, even if the file lists it as required. */
static bool only_changes_looks(const char *name)
{
    return strstr(name, "KHR_materials_") == name || strstr(name, "KHR_texture_") == name ||
           strstr(name, "EXT_texture_") == name || strstr(name, "KHR_lights_") == name;
}

static bool check_extensions(const Gltf *gltf)
{
    Path undrawn = {""};
    for (int required = 0; required < 2; required++) {
        const json_t *list = json_object_get(gltf->root, required ? "extensionsRequired" : "extensionsUsed");
        for (size_t i = 0; i < json_array_size(list); i++) {
            const char *name =
                json_is_string(json_array_get(list, i)) ? json_string_value(json_array_get(list, i)) : "";
            if (word_among((Word){name, strlen(name)}, DRAWN_EXTENSIONS " " SILENT_EXTENSIONS))
                continue;
            if (required && !only_changes_looks(name))
                return READER_FAIL(gltf->reader, "needs the glTF extension %.100s, which is not supported",
                                   name);
            if (!strstr(undrawn.text, name) && strlen(undrawn.text) < MESSAGE_SIZE)
                undrawn = path_format("%s%s%.100s", undrawn.text, undrawn.text[0] ? ", " : "", name);
        }
    }
    if (undrawn.text[0])
        READER_WARN(gltf->reader, "drawn without the extensions %s", undrawn.text);
    return true;
}

static void note_files(const Gltf *gltf, const char *list)
{
    for (size_t i = 0; i < gltf_count(gltf, list); i++) {
        const char *uri = gltf_text(gltf_item(gltf, list, i), "uri");
        if (*uri && strncasecmp(uri, "data:", 5) != 0)
            reader_note_image(gltf->reader, NULL, uri);
    }
}

static bool read_model(Gltf *gltf)
{
    gltf->buffers = memory_new(gltf_count(gltf, "buffers"), sizeof *gltf->buffers);
    gltf->views = memory_new(gltf_count(gltf, "bufferViews"), sizeof *gltf->views);
    gltf->meshes = memory_new(gltf_count(gltf, "meshes"), sizeof *gltf->meshes);
    gltf->nodes = memory_new(gltf_count(gltf, "nodes"), sizeof *gltf->nodes);
    if (!gltf->buffers || !gltf->views || !gltf->meshes || !gltf->nodes)
        return READER_FAIL_MEMORY(gltf->reader);
    memset(gltf->meshes, 0xff, gltf_count(gltf, "meshes") * sizeof *gltf->meshes);
    memset(gltf->nodes, 0xff, gltf_count(gltf, "nodes") * sizeof *gltf->nodes);
    gltf->reader->asset->unit = "m";
    return check_extensions(gltf) && gltf_read_materials(gltf) && gltf_decode_draco(gltf) &&
           gltf_read_cameras(gltf) && gltf_read_nodes(gltf) && gltf_read_animations(gltf);
}

static void free_gltf(Gltf *gltf)
{
    for (size_t i = 0; gltf->buffers && i < gltf_count(gltf, "buffers"); i++)
        free(gltf->buffers[i].bytes.items);
    for (size_t i = 0; gltf->views && i < gltf_count(gltf, "bufferViews"); i++) {
        Decoded *view = &gltf->views[i];
        for (size_t k = 0; k < view->attributes.count; k++)
            free(view->attributes.items[k].values.items);
        free(view->attributes.items);
        free(view->corners.items);
        free(view->bytes.items);
    }
    free(gltf->buffers);
    free(gltf->views);
    free(gltf->meshes);
    free(gltf->nodes);
    free(gltf->uv_sets);
    free(gltf->images);
    free(gltf->first_images.items);
    names_free(&gltf->image_bytes);
    source_close(&gltf->open_source);
    json_decref(gltf->root);
}

bool gltf_read(Reader *reader)
{
    Gltf gltf = {.reader = reader, .open_source.descriptor = -1};
    char header[GLB_HEADER_SIZE] = {0};
    uint64_t start = 0;
    uint64_t size = reader->source.size;
    Bytes text = {0};
    bool ok = source_read(&reader->source, 0, header, MIN(size, sizeof header), reader->loading->error) &&
              find_chunks(&gltf, header, &start, &size) && read_window(reader, start, size, &text) &&
              check_nesting(reader, &text) && parse_json(&gltf, &text, start > 0);
    free(text.items);
    /* Version 1 is another format, with names where this one has numbers. */
    const char *version = gltf_text(json_object_get(gltf.root, "asset"), "version");
    const char *least = gltf_text(json_object_get(gltf.root, "asset"), "minVersion");
    if (ok && json_is_object(json_object_get(gltf.root, "accessors"))) {
        ok = import_read(reader, start > 0 ? "glb" : "gltf");
    } else if (ok && (version[0] > '2' || strcmp(least, "2.0") > 0)) {
        ok = READER_FAIL(reader, "needs glTF %.10s; only versions 1.0 and 2.0 can be read",
                         *least ? least : version);
    } else if (ok) {
        note_files(&gltf, "images");
        note_files(&gltf, "buffers");
        ok = reader->loading->names_only || read_model(&gltf);
    }
    free_gltf(&gltf);
    return ok;
}
