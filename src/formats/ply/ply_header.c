#include "formats/ply/ply_header.h"

#include "formats/common/number.h"

#include <inttypes.h>

enum { LARGEST_HEADER = 1 << 20 };

static const char *const TYPE_NAMES[] = {
    "char int8 sbyte",      "uchar uint8 byte",  "short int16", "ushort uint16",
    "int int32 long",       "uint uint32 ulong", "int64",       "uint64",
    "float float32 single", "double float64",
};

static const char *const ROLE_NAMES[] = {
    "x",
    "y",
    "z",
    "nx normal_x",
    "ny normal_y",
    "nz normal_z",
    "red r diffuse_red f_dc_0",
    "green g diffuse_green f_dc_1",
    "blue b diffuse_blue f_dc_2",
    "alpha a diffuse_alpha",
    "u s texture_u texture_s",
    "v t texture_v texture_t",
    "vertex1",
    "vertex2",
    "texnumber",
    "opacity",
    "packed_position",
    "vertex_indices vertex_index vertex_indexes vertex_list vertices indices",
    "texcoord texcoords",
};

static const char *const KIND_NAMES[] = {"vertex vertices", "face faces polygon", "tristrips", "edge edges"};

/* The place of the list that has the word; `count` if none has. */
static unsigned look_up(Word word, const char *const *lists, unsigned count)
{
    unsigned place = 0;
    while (place < count && !word_among(word, lists[place]))
        place++;
    return place;
}

typedef struct Parsing {
    Reader *reader;
    PlyHeader *header;
    const char *at;
    uint64_t offset; /* of the line */
    bool has_format;
} Parsing;

static bool read_format(Parsing *parsing)
{
    Word word = scan_word(&parsing->at);
    parsing->header->is_text = word_is(word, "ascii");
    parsing->header->big_endian = word_is(word, "binary_big_endian");
    parsing->has_format = true;
    return word_among(word, "ascii binary_little_endian binary_big_endian") ||
           READER_FAIL_AT(parsing->reader, parsing->offset, "unknown PLY format '%.*s'", WORD_QUOTE(word));
}

static bool read_element(Parsing *parsing)
{
    Word name = scan_word(&parsing->at);
    Word count = scan_word(&parsing->at);
    const char *end = count.start;
    int64_t value;
    if (!scan_integer(&end, &value) || value < 0 || !ends_word(*end))
        return READER_FAIL_AT(parsing->reader, parsing->offset, "'%.*s' is not a count of elements",
                              WORD_QUOTE(count));
    PlyElement element = {.kind = (PlyKind)look_up(name, KIND_NAMES, PLY_OTHER), .count = (uint64_t)value};
    snprintf(element.name, sizeof element.name, "%.*s", WORD_QUOTE(name));
    return ARRAY_PUSH(parsing->header->elements, element) || READER_FAIL_MEMORY(parsing->reader);
}

static bool read_type(Parsing *parsing, Word word, PlyType *type)
{
    *type = (PlyType)look_up(word, TYPE_NAMES, PLY_NO_TYPE);
    return *type != PLY_NO_TYPE ||
           READER_FAIL_AT(parsing->reader, parsing->offset, "unknown PLY type '%.*s'", WORD_QUOTE(word));
}

static bool read_property(Parsing *parsing)
{
    PlyHeader *header = parsing->header;
    if (header->elements.count == 0)
        return READER_FAIL_AT(parsing->reader, parsing->offset, "%s", "a property comes before any element");
    PlyElement *element = &header->elements.items[header->elements.count - 1];
    PlyProperty property = {.count_type = PLY_NO_TYPE};
    Word type = scan_word(&parsing->at);
    bool is_list = word_is(type, "list");
    if (is_list && !read_type(parsing, scan_word(&parsing->at), &property.count_type))
        return false;
    if (!read_type(parsing, is_list ? scan_word(&parsing->at) : type, &property.type))
        return false;
    Word name = scan_word(&parsing->at);
    property.role = (PlyRole)look_up(name, ROLE_NAMES, PLY_UNUSED);
    if (is_list != (property.role == PLY_INDICES || property.role == PLY_UVS) ||
        ply_has(element, property.role))
        property.role = PLY_UNUSED;
    if (property.role == PLY_UNUSED && !is_list && element->kind == PLY_VERTEX &&
        reader_offer_field(parsing->reader, name.start, name.length))
        property.role = PLY_FIELD;
    element->roles |= 1u << property.role;
    header->splat_colors |= property.role == PLY_RED && word_is(name, "f_dc_0");
    return ARRAY_PUSH(element->properties, property) || READER_FAIL_MEMORY(parsing->reader);
}

static bool read_comment(Parsing *parsing)
{
    if (!word_is(scan_word(&parsing->at), "texturefile"))
        return true;
    Word word = rest_of_line(parsing->at);
    Path name = path_format("%.*s", (int)word.length, word.start);
    return names_append(&parsing->header->textures, name.text) || READER_FAIL_MEMORY(parsing->reader);
}

static bool read_line(Parsing *parsing, Word keyword)
{
    if (word_is(keyword, "format"))
        return read_format(parsing);
    if (word_is(keyword, "element"))
        return read_element(parsing);
    if (word_is(keyword, "property"))
        return read_property(parsing);
    if (word_is(keyword, "comment"))
        return read_comment(parsing);
    /* Some exporters sign their name without saying that it is a comment. */
    if (keyword.length > 0 && *keyword.start != '#' && !word_among(keyword, "ply obj_info"))
        READER_WARN_AT(parsing->reader, parsing->offset, "skipped the header line '%.*s'",
                       WORD_QUOTE(keyword));
    return true;
}

/* Where binary data starts after "end_header". Its first byte may well look like a line end. */
static size_t skip_last_line_end(const Bytes *raw, size_t at)
{
    bool has_feeds = memchr(raw->items, '\n', at) != NULL;
    while (at < raw->count && is_blank(raw->items[at]) && (has_feeds || raw->items[at] != '\r'))
        at++;
    return MIN(at + 1, raw->count);
}

static bool read_lines(Parsing *parsing, const Bytes *raw, Bytes *text)
{
    text->items[text->count++] = '\n';
    text_clean(text->items, text->count, false);
    for (parsing->at = text->items; parsing->at < text->items + text->count;
         parsing->at = skip_line(parsing->at)) {
        parsing->offset = (uint64_t)(parsing->at - text->items);
        Word keyword = scan_word(&parsing->at);
        if (word_is(keyword, "end_header")) {
            parsing->header->size = skip_last_line_end(raw, (size_t)(parsing->at - text->items));
            return parsing->has_format ||
                   READER_FAIL(parsing->reader, "%s", "the PLY header has no format line");
        }
        if (keyword.length > 0 && (is_digit(*keyword.start) || *keyword.start == '-'))
            break;
        if (!read_line(parsing, keyword))
            return false;
    }
    return READER_FAIL(parsing->reader, "%s", "the PLY header has no end_header; the file may be cut off");
}

static bool check_roles(Reader *reader, const PlyElement *element)
{
    if (element->count == 0 || ply_has(element, PLY_PACKED_POSITION))
        return true;
    if (element->kind == PLY_VERTEX && !(ply_has(element, PLY_X) && ply_has(element, PLY_Y)))
        return READER_FAIL(reader, "%s", "the vertices have no x and y properties");
    if ((element->kind == PLY_FACE || element->kind == PLY_STRIPS) && !ply_has(element, PLY_INDICES))
        return READER_FAIL(reader, "%s", "the faces have no vertex_indices list");
    if (element->kind == PLY_EDGE && !ply_has(element, PLY_TO) && !ply_has(element, PLY_INDICES))
        READER_WARN(reader, "left out edges that have no vertex1 and vertex2");
    return true;
}

static bool check_counts(Reader *reader, const PlyHeader *header)
{
    uint64_t left = reader->source.size - header->size + header->is_text;
    for (size_t i = 0; i < header->elements.count; i++) {
        const PlyElement *element = &header->elements.items[i];
        uint64_t least = 0;
        for (size_t p = 0; p < element->properties.count; p++) {
            const PlyProperty *property = &element->properties.items[p];
            bool is_list = property->count_type != PLY_NO_TYPE;
            if (!header->is_text)
                least += ply_type_size(is_list ? property->count_type : property->type);
            else if (!is_list || p == 0)
                least += sizeof "0";
        }
        if (!reader_check_count(reader, element->count,
                                element->kind == PLY_VERTEX ? "vertices" : "faces or other elements") ||
            !check_roles(reader, element))
            return false;
        if (element->count * least > left)
            return READER_FAIL(reader,
                               "the header promises %" PRIu64
                               " of element '%s', but the file is cut off at byte %" PRIu64,
                               element->count, element->name, reader->source.size);
        left -= element->count * least;
    }
    return true;
}

/* A mesh has one set of colours and one of texture coordinates. The vertices' colours win over the faces',
 * and the faces' coordinates over the vertices'. */
static void settle_rivals(PlyHeader *header)
{
    const unsigned color = 1u << PLY_RED | 1u << PLY_GREEN | 1u << PLY_BLUE;
    unsigned of_kind[PLY_OTHER + 1] = {0};
    for (size_t i = 0; i < header->elements.count; i++)
        of_kind[header->elements.items[i].kind] |= header->elements.items[i].roles;
    for (size_t i = 0; i < header->elements.count; i++) {
        PlyElement *element = &header->elements.items[i];
        bool may_color = element->kind == PLY_VERTEX ||
                         (element->kind == PLY_FACE && (of_kind[PLY_VERTEX] & color) != color);
        if (!may_color || (element->roles & color) != color)
            element->roles &= ~(color | 1u << PLY_ALPHA);
        /* A vertex can be left out only if nothing counts on its number. */
        if (!header->splat_colors || of_kind[PLY_FACE] || of_kind[PLY_STRIPS] || of_kind[PLY_EDGE])
            element->roles &= ~(1u << PLY_OPACITY);
        if (of_kind[PLY_FACE] >> PLY_UVS & 1)
            element->roles &= ~(1u << PLY_U);
        for (size_t p = 0; p < element->properties.count; p++) {
            const PlyProperty *property = &element->properties.items[p];
            bool whole = property->type < PLY_F32 && ply_has(element, property->role);
            header->whole_colors |= whole && property->role == PLY_RED;
            header->whole_alphas |= whole && property->role == PLY_ALPHA;
        }
    }
}

bool ply_read_header(Reader *reader, PlyHeader *header)
{
    *header = (PlyHeader){0};
    Source start = reader->source;
    start.size = MIN(start.size, LARGEST_HEADER);
    Bytes raw = {0};
    Bytes text = {0};
    Parsing parsing = {.reader = reader, .header = header};
    bool ok = source_read_all(&start, &raw, reader->loading->error) &&
              source_read_all(&start, &text, reader->loading->error) && read_lines(&parsing, &raw, &text) &&
              check_counts(reader, header);
    free(raw.items);
    free(text.items);
    settle_rivals(header);
    return ok;
}

void ply_free_header(PlyHeader *header)
{
    for (size_t i = 0; i < header->elements.count; i++)
        free(header->elements.items[i].properties.items);
    free(header->elements.items);
    names_free(&header->textures);
}
