#include "formats/sniff.h"

#include "formats/clouds/clouds.h"
#include "formats/clouds/header.h"
#include "formats/common/bytes.h"
#include "formats/common/number.h"
#include "formats/common/text.h"
#include "formats/off/off.h"
#include "formats/refusals.h"
#include "formats/stl/stl.h"

#include <strings.h>

enum { HEAD_SIZE = 1 << 16 };

#define MATERIAL_LIBRARY "is a material library; open the OBJ file that uses it"

typedef struct Head {
    char bytes[HEAD_SIZE + 2];
    size_t size;
    const Source *source;
} Head;

const char *format_name(Format format)
{
    static const char *const names[FORMATS] = {"obj", "stl", "stl", "ply",  "off",  "xyz",  "pts", "ptx",
                                               "pcd", "las", "npy", "npz",  "mat",  "gltf", "glb", "3mf",
                                               "fbx", "dae", "3ds", "step", "iges", "zip",  "gz"};
    return names[format];
}

static bool read_head(Head *head, Error *error)
{
    head->size = MIN(head->source->size, HEAD_SIZE);
    memset(head->bytes, 0, sizeof head->bytes);
    return source_read(head->source, 0, head->bytes, head->size, error);
}

static bool starts_with(const char *text, const char *start)
{
    return strncasecmp(text, start, strlen(start)) == 0;
}

static bool holds(const Head *head, const char *text)
{
    return memmem(head->bytes, head->size, text, strlen(text)) != NULL;
}

static Format binary_format(const Head *head)
{
    const char *bytes = head->bytes;
    if (memcmp(bytes, "glTF", 4) == 0 && (uint8_t)bytes[4] <= 2)
        return FORMAT_GLB;
    if (starts_with(bytes, "Kaydara FBX Binary"))
        return FORMAT_FBX;
    if (memcmp(bytes, "PK\3\4", 4) == 0 || memcmp(bytes, "PK\5\6", 4) == 0)
        return FORMAT_ZIP;
    if (memcmp(bytes, "\x1f\x8b\x08", 3) == 0)
        return FORMAT_GZIP;
    if (memcmp(bytes, "LASF", 4) == 0)
        return FORMAT_LAS;
    if (memcmp(bytes, "\x93NUMPY", 6) == 0)
        return FORMAT_NPY;
    if (memcmp(bytes + 126, "IM", 2) == 0 && starts_with(bytes, "MATLAB"))
        return FORMAT_MAT;
    if (head->size >= STL_HEADER_SIZE && stl_size_matches((const uint8_t *)bytes, head->source->size))
        return FORMAT_STL_BINARY;
    if (memcmp(bytes, "MM", 2) == 0 && read_u32(bytes + 2, false) == head->source->size)
        return FORMAT_3DS;
    return FORMATS;
}

/* Its lines are cards of 80 columns. Column 73 names the section, and the rest number its cards. */
static bool is_iges(const Head *head)
{
    const char *mark = head->bytes + 72;
    return (*mark == 'S' || *mark == 'G') && strspn(mark + 1, " 0") == 6 && mark[7] == '1' &&
           !memchr(head->bytes, '\n', 72);
}

static bool is_text(const Head *head)
{
    size_t size = head->size;
    while (size > 0 && head->bytes[size - 1] == '\0')
        size--;
    size_t controls = 0;
    for (size_t i = 0; i < size; i++)
        controls += (uint8_t)head->bytes[i] < ' ' && !ends_word(head->bytes[i]) && head->bytes[i] != '\x1a';
    return size > 0 && controls <= size / 64 + 1;
}

/* By the first line that tells. The head must be clean. */
static Format format_of_lines(const Head *head)
{
    for (const char *at = head->bytes; at < head->bytes + head->size; at = skip_line(at)) {
        Word word = scan_word(&at);
        if (word_among(word, "v vn vt mtllib"))
            return FORMAT_OBJ;
        if (word_among(word, "solid facet"))
            return FORMAT_STL_TEXT;
        if (off_is_keyword(word))
            return FORMAT_OFF;
        if (word_is(word, "fbxheaderextension:"))
            return FORMAT_FBX;
    }
    return FORMATS;
}

/* The first line that is no comment. */
static const char *first_statement(const Head *head, const char *at)
{
    while (at < head->bytes + head->size && ends_line(*skip_blanks(at)))
        at = skip_line(at);
    return at < head->bytes + head->size ? at : "\n";
}

/* In a table of points nearly all lines are three or more numbers; a PTS file starts with their count. Many
 * other formats list coordinates too, but with keywords between the lists. So words after the first point
 * are forgiven only in a file whose name suits a table. */
static Format format_of_numbers(const Head *head)
{
    size_t points = 0;
    size_t others = 0;
    bool counted = false;
    bool has_sections = false;
    for (const char *at = head->bytes; at < head->bytes + head->size; at = skip_line(at)) {
        double values[3];
        size_t count = scan_numbers(&at, values, 3, &(bool){false});
        counted |= count == 1 && points + others == 0;
        has_sections |=
            count == 0 && points > 0 && !ends_line(*at) && skip_line(at) < head->bytes + head->size;
        points += count == 3;
        others += count < 3 && (count > 0 || !ends_line(*at));
    }
    const char *name = head->source->name;
    bool suits_table =
        !*path_ending(name) || path_has_ending(name, CLOUD_ENDINGS " xyzn xyzrgb txt csv tsv asc dat gz");
    if (points < 2 * others || points == 0 || (has_sections && !suits_table))
        return FORMATS;
    return counted ? FORMAT_PTS : FORMAT_XYZ;
}

static Format text_format(const Head *head, const char *start)
{
    if (*start == '<')
        return holds(head, "<COLLADA") ? FORMAT_COLLADA : FORMATS;
    if (*start == '{')
        return holds(head, "\"asset\"") || holds(head, "\"accessors\"") || holds(head, "\"buffers\"")
                   ? FORMAT_GLTF
                   : FORMATS;
    Format format = format_of_lines(head);
    /* An OFF file may do without its keyword. */
    if (format != FORMATS || path_has_ending(head->source->name, "off"))
        return format;
    const char *end = head->bytes + head->size;
    if (is_ptx(head->bytes, end))
        return FORMAT_PTX;
    format = format_of_numbers(head);
    TableHeader header;
    bool is_table =
        format == FORMATS &&
        (header_find(head->bytes, end, &header) ||
         (path_has_ending(head->source->name, "csv tsv xyz") && header_guess(head->bytes, end, &header)));
    return is_table ? FORMAT_XYZ : format;
}

static Format format_by_ending(const Source *source, bool text)
{
    if (path_has_ending(source->name, "stl"))
        return text ? FORMAT_STL_TEXT : FORMAT_STL_BINARY;
    if (path_has_ending(source->name, "stp igs"))
        return path_has_ending(source->name, "stp") ? FORMAT_STEP : FORMAT_IGES;
    Path inner =
        path_has_ending(source->name, "gz") ? path_stem(source->name) : path_format("%s", source->name);
    for (Format format = FORMAT_OBJ; format < FORMAT_ZIP; format++)
        if (path_has_ending(inner.text, format_name(format)) && (text || format > FORMAT_PTX))
            return format == FORMAT_3MF || format == FORMAT_NPZ ? FORMAT_ZIP : format;
    /* A binary STL with a wrong count, under another name. */
    bool whole_records =
        source->size > STL_HEADER_SIZE && (source->size - STL_HEADER_SIZE) % STL_RECORD_SIZE == 0;
    return !text && whole_records ? FORMAT_STL_BINARY : FORMATS;
}

bool format_sniff(Source *source, Format *format, Error *error)
{
    Head head;
    head.source = source;
    if (!read_head(&head, error))
        return false;
    *format = binary_format(&head);
    if (*format != FORMATS)
        return true;
    if (!source_decode(source, error) || !read_head(&head, error))
        return false;
    bool text = is_text(&head);
    head.bytes[head.size] = '\n';
    text_clean(head.bytes, head.size + 1, false);
    const char *start = head.bytes + strspn(head.bytes, " \t\r\n");
    if (!*start && source->size <= HEAD_SIZE)
        return FAIL(error, "%s: the file is empty", source->name);
    const char *refusal = refusal_by_content(head.bytes, head.size);
    if (refusal)
        return FAIL(error, "%s: %s", source->name, refusal);

    const char *statement = first_statement(&head, start);
    Word keyword = scan_word(&statement);
    if (starts_with(start, "ISO-10303-21"))
        *format = FORMAT_STEP;
    else if (is_iges(&head))
        *format = FORMAT_IGES;
    else if (starts_with(start, "ply") && ends_word(start[3]) && (text || strcasestr(start, "end_header")))
        *format = FORMAT_PLY;
    else if (word_among(keyword, "version fields") && strcasestr(start, "fields") &&
             strcasestr(start, "\ndata"))
        *format = FORMAT_PCD;
    else if (text)
        *format = text_format(&head, start);
    if (*format == FORMATS && word_is(keyword, "newmtl") && !path_has_ending(source->name, "obj"))
        return FAIL(error, "%s: " MATERIAL_LIBRARY, source->name);
    if (*format == FORMATS && memcmp(head.bytes + 257, "ustar", 5) == 0)
        return FAIL(error, "%s: is a tar archive; unpack it first", source->name);
    /* Many formats list coordinates, and would pass for a table. */
    if ((*format == FORMATS || *format == FORMAT_XYZ || *format == FORMAT_PTS) &&
        (refusal = refusal_by_ending(source->name)))
        return FAIL(error, "%s: %s", source->name, refusal);
    if (*format == FORMATS)
        *format = format_by_ending(source, text);
    return *format != FORMATS ||
           FAIL(error, "%s: is %s in no model format that can be read (" MODEL_ENDINGS " " ARRAY_ENDINGS ")",
                source->name, text ? "text" : "binary data");
}

bool file_is_model_or_material(const char *path)
{
    Source source;
    Error error;
    if (!source_open(&source, path, FROM_FILE, &error))
        return false;
    source.name = ""; /* which has no ending to go by */
    Format format;
    bool is_either = format_sniff(&source, &format, &error) || strstr(error.text, MATERIAL_LIBRARY);
    source_close(&source);
    return is_either;
}
