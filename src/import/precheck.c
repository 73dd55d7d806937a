#include "import/precheck.h"

#include "formats/bytes.h"
#include "formats/number.h"
#include "mesh/mesh.h"

#include <inttypes.h>

enum { GLB_HEADER_SIZE = 20 };

static bool has_prefix(const char *name, const char *prefix)
{
    return strncmp(name, prefix, strlen(prefix)) == 0;
}

/* Those that only change the look can be done without. Draco works if assimp was built with it. */
static bool check_extensions(const Bytes *json, Error *hint, Error *error)
{
    const char *at = strstr(json->items, "\"extensionsRequired\"");
    at = at ? strchr(at, '[') : NULL;
    while (at && *(at += strcspn(at, "\"]")) == '"') {
        const char *name = at + 1;
        int length = (int)strcspn(name, "\"");
        if (has_prefix(name, "KHR_draco_"))
            error_set(hint, "it needs the glTF extension %.*s", length, name);
        else if (!has_prefix(name, "KHR_materials_") && !has_prefix(name, "KHR_texture_") &&
                 !has_prefix(name, "EXT_texture_") && !has_prefix(name, "KHR_lights_"))
            return FAIL(error, "it needs the glTF extension %.*s, which is not supported", MIN(length, 100),
                        name);
        at = name + length + (name[length] == '"');
    }
    return true;
}

static bool check_length(const Source *source, uint64_t promised, Error *error)
{
    return promised <= source->size ||
           FAIL(error, "the header promises %" PRIu64 " bytes, but the file is cut off at byte %" PRIu64,
                promised, source->size);
}

static bool check_gltf(const Source *source, bool binary, Error *hint, Error *error)
{
    uint8_t header[GLB_HEADER_SIZE] = {0};
    if (binary &&
        !(check_length(source, sizeof header, error) && source_read(source, 0, header, sizeof header, error)))
        return false;
    if (binary && memcmp(header, "glTF", 4) != 0)
        return FAIL(error, "it does not start as a GLB file does");
    uint64_t start = binary ? sizeof header : 0;
    size_t size = binary ? read_u32(header + 12, false) : source->size;
    if (!check_length(source, MAX(read_u32(header + 8, false), start + size), error))
        return false;
    Bytes json = {memory_new(size + 1, 1), size, size};
    bool ok = json.items ? source_read(source, start, json.items, size, error) &&
                               check_extensions(&json, hint, error)
                         : FAIL_MEMORY(error);
    free(json.items);
    return ok;
}

/* assimp would take the memory that the counts ask for, and make up what the file lacks. */
static bool check_off(const Source *source, Error *error)
{
    Bytes text = {0};
    if (!source_read_all(source, &text, error)) {
        free(text.items);
        return false;
    }
    text.items[text.count++] = '\n';
    text_clean(text.items, text.count, false);
    double counts[2] = {0};
    double lines = -1;
    bool commas = false;
    for (const char *at = text.items; at < text.items + text.count; at = skip_line(at)) {
        at = skip_blanks(at);
        if (lines < 0 && !is_digit(*at) && !ends_line(*at))
            scan_word(&at);
        if (lines < 0)
            lines += scan_numbers(&at, counts, 2, &commas) == 2;
        else
            lines += !ends_line(*at);
    }
    free(text.items);
    if (counts[0] > MAX_ELEMENTS || counts[1] > MAX_ELEMENTS)
        return FAIL(error, "%.0f vertices and %.0f faces are over the limit of 500 million", counts[0],
                    counts[1]);
    return lines < 0 || lines >= counts[0] + counts[1] ||
           FAIL(error,
                "the header promises %.0f vertices and %.0f faces, but the file is cut off after %.0f lines",
                counts[0], counts[1], lines);
}

bool precheck(const Source *source, const char *format, Error *hint, Error *error)
{
    if (strcmp(format, "gltf") == 0 || strcmp(format, "glb") == 0)
        return check_gltf(source, strcmp(format, "glb") == 0, hint, error);
    if (strcmp(format, "off") == 0)
        return check_off(source, error);
    uint8_t header[6];
    if (strcmp(format, "3ds") == 0 && source_read(source, 0, header, sizeof header, NULL) &&
        memcmp(header, "MM", 2) == 0)
        return check_length(source, read_u32(header + 2, false), error);
    return true;
}
