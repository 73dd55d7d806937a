#include "helpers/assimp/mend.h"

#include "formats/common/bytes.h"

#include <ctype.h>

static bool is_tag(const char *at, const char *name)
{
    size_t length = strlen(name);
    return strncmp(at + 1, name, length) == 0 &&
           (at[length + 1] == '>' || isspace((unsigned char)at[length + 1]));
}

/* Frees the text. */
static bool replace_source(Source *source, Bytes *text, bool ok, Error *error)
{
    Source spool;
    ok = ok && spool_open(&spool, source->name, error) &&
         spool_finish(&spool, source, spool_add(&spool, text->items, text->count, error));
    ARRAY_FREE(*text);
    return ok;
}

/* assimp reads a colour or a number that starts with a blank as zero. The tag's end moves up to the value,
 * and the blanks are then inside the tag. */
static bool mend_collada(Source *source, Error *error)
{
    Bytes text = {0};
    bool ok = source_read_all(source, &text, error);
    for (char *at = text.items; ok && (at = strchr(at, '<')); at++) {
        char *end = is_tag(at, "color") || is_tag(at, "float") ? strchr(at, '>') : NULL;
        size_t blanks = end && end[-1] != '/' ? strspn(end + 1, " \t\r\n") : 0;
        if (blanks > 0) {
            *end = ' ';
            end[blanks] = '>';
        }
        if (is_tag(at, "ph"))
            ok = FAIL(error, "line %zu: polygons with holes cannot be read; export it triangulated",
                      source_line_at(source, (uint64_t)(at - text.items)));
    }
    return replace_source(source, &text, ok, error);
}

/* assimp reads FBX from version 7.1 on, which files write as 7100. */
static bool check_fbx_version(const Source *source, Error *error)
{
    enum { OLDEST = 7100, VERSION_AT = 23 };
    char head[4096] = "";
    source_read(source, 0, head, MIN(source->size, sizeof head - 1), NULL);
    const char *stated = strstr(head, "FBXVersion:");
    long version = stated ? strtol(strchr(stated, ':') + 1, NULL, 10) : 0;
    if (strncmp(head, "Kaydara", 7) == 0)
        version = read_u32(head + VERSION_AT, false);
    return version < 1000 || version >= OLDEST ||
           FAIL(error,
                "is FBX %ld.%ld, which is too old to read; convert it to FBX 2011 or later with Autodesk's "
                "FBX Converter",
                version / 1000, version % 1000 / 100);
}

static char *find(const Bytes *file, const char *from, const char *mark, size_t length)
{
    return memmem(from, file->count - (size_t)(from - file->items), mark, length);
}

#define FIND(file, from, literal) find(file, from, literal, sizeof(literal) - 1)

/* In a binary file, a string is an S, a length in four bytes, and the text. */
static const char *skip_binary_string(const char *at, const char *end)
{
    return end - at > 5 && *at == 'S' && read_u32(at + 1, false) < (size_t)(end - at - 5)
               ? at + 5 + read_u32(at + 1, false)
               : end;
}

/* assimp drops the property Visibility, whose type is also called Visibility. As a double, it comes through
 * in the node's metadata. */
static void expose_visibility(Bytes *file)
{
    static const char binary[] = "VisibilityS\n\0\0\0Visibility";
    const char *end = file->items + file->count;
    for (char *at = file->items; (at = FIND(file, at, binary));) {
        at += sizeof binary - 1;
        const char *value = skip_binary_string(skip_binary_string(at, end), end);
        if (value < end && (*value == 'D' || *value == 'F'))
            memcpy(at - 10, (char[10]){"double"}, 10);
    }
    static const char quoted[] = "\"Visibility\"";
    const size_t length = sizeof quoted - 1;
    for (char *at = file->items; (at = FIND(file, at, quoted));) {
        at += length;
        at += strspn(at, ", \t");
        if (strncmp(at, quoted, length) == 0)
            memcpy(at, (char[12]){"\"double\"    "}, length);
    }
}

static size_t count_objects(const Bytes *file, const char *kind)
{
    /* An object's name is "Kind::name" in a text file, and "name", 0, 1, "Kind" in a binary one. */
    char binary[32] = {0, 1};
    char text[32];
    size_t lengths[] = {2 + (size_t)snprintf(binary + 2, sizeof binary - 2, "%sS", kind),
                        (size_t)snprintf(text, sizeof text, "\"%s::", kind)};
    size_t count = 0;
    for (size_t form = 0; form < 2; form++)
        for (const char *at = file->items; (at = find(file, at, form ? text : binary, lengths[form])); at++)
            count++;
    return count;
}

/* Whether one of the file's values is just this string. */
static bool has_string(const Bytes *file, const char *string)
{
    char binary[40] = {'S', (char)strlen(string)};
    char text[40];
    size_t length = (size_t)snprintf(binary + 5, sizeof binary - 5, "%s", string);
    snprintf(text, sizeof text, "\"%s\"", string);
    return find(file, file->items, binary, length + 5) || find(file, file->items, text, length + 2);
}

static void warn_of_undelivered(const Bytes *file, Wire *wire)
{
    static const char *const undelivered[][2] = {
        {"NurbsSurface", "left out its NURBS surfaces; export them as polygons"},
        {"TrimNurbsSurface", "left out its NURBS surfaces; export them as polygons"},
        {"NurbsCurve", "left out its NURBS curves"},
        {"DualQuaternion", "its dual-quaternion skins are blended linearly"},
        {"VertexCacheDeformer", "left out its vertex caches; bake them into shape keys"},
    };
    for (size_t i = 0; i < COUNT_OF(undelivered); i++)
        if (has_string(file, undelivered[i][0]))
            wire_warn(wire, "%s", undelivered[i][1]);
    if (count_objects(file, "AnimLayer") > count_objects(file, "AnimStack") &&
        count_objects(file, "AnimCurve") > 0)
        wire_warn(wire, "its animation layers are not blended; merge them before exporting");
    if (count_objects(file, "Constraint") > 0)
        wire_warn(wire, "its constraints are not applied; bake them before exporting");
}

static bool mend_fbx(Source *source, Wire *wire, Error *error)
{
    Bytes file = {0};
    bool ok = check_fbx_version(source, error) && source_read_all(source, &file, error);
    if (ok) {
        expose_visibility(&file);
        warn_of_undelivered(&file, wire);
    }
    return replace_source(source, &file, ok, error);
}

bool mend_for_assimp(Source *source, const char *ending, Wire *wire, Error *error)
{
    if (strcmp(ending, "fbx") == 0)
        return mend_fbx(source, wire, error);
    uint8_t header[6];
    if (strcmp(ending, "3ds") == 0 && source_read(source, 0, header, sizeof header, NULL) &&
        memcmp(header, "MM", 2) == 0 && read_u32(header + 2, false) > source->size)
        return FAIL(error, "the header promises %u bytes, but the file is cut off at byte %ju",
                    read_u32(header + 2, false), (uintmax_t)source->size);
    return strcmp(ending, "dae") != 0 || mend_collada(source, error);
}
