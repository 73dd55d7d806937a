#include "helpers/assimp/mend.h"

#include "formats/common/bytes.h"

#include <ctype.h>

static bool is_tag(const char *at, const char *name)
{
    size_t length = strlen(name);
    return strncmp(at + 1, name, length) == 0 &&
           (at[length + 1] == '>' || isspace((unsigned char)at[length + 1]));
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
    Source spool;
    ok = ok && spool_open(&spool, source->name, error) &&
         spool_finish(&spool, source, spool_add(&spool, text.items, text.count, error));
    free(text.items);
    return ok;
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

bool mend_for_assimp(Source *source, const char *ending, Error *error)
{
    if (strcmp(ending, "fbx") == 0)
        return check_fbx_version(source, error);
    uint8_t header[6];
    if (strcmp(ending, "3ds") == 0 && source_read(source, 0, header, sizeof header, NULL) &&
        memcmp(header, "MM", 2) == 0 && read_u32(header + 2, false) > source->size)
        return FAIL(error, "the header promises %u bytes, but the file is cut off at byte %ju",
                    read_u32(header + 2, false), (uintmax_t)source->size);
    return strcmp(ending, "dae") != 0 || mend_collada(source, error);
}
