#include "formats/off/off.h"

#include "formats/common/blocks.h"
#include "formats/common/bytes.h"
#include "formats/common/number_lines.h"

#include <inttypes.h>

typedef struct Off {
    Reader *reader;
    bool has_uvs, has_colors, has_normals, has_w, states_dimensions;
    int counts_read; /* of the two that matter */
    double counts[2];
    uint32_t dimensions;
    uint64_t vertices, faces; /* read so far */
    bool faces_have_colors;
    Corners corners;
    Flaw extra_lines, color_indices;
} Off;

/* How much of the word is the keyword; 0 if it is none. */
static size_t keyword_length(Word word)
{
    size_t length = 0;
    while (length < word.length && strchr("STCN4nstc", word.start[length]))
        length++;
    bool is_off = length + 3 <= word.length && word_is((Word){word.start + length, 3}, "off");
    length += 3;
    return is_off && (length == word.length || is_digit(word.start[length]) || word.start[length] == '#')
               ? length
               : 0;
}

bool off_is_keyword(Word word)
{
    return keyword_length(word) > 0;
}

static Color color_at(const double *values, size_t count)
{
    return (Color){float3_of((Double3){values[0], values[1], values[2]}), count > 3 && values[3] >= 0
                                                                              ? (float)MIN(values[3], 65535)
                                                                          : count > 3 ? 0
                                                                                      : INFINITY};
}

static bool add_vertex(Off *off, NumberLine line)
{
    Reader *reader = off->reader;
    Mesh *mesh = reader->mesh;
    size_t used = off->dimensions + off->has_w;
    size_t needed = used + 3 * (size_t)off->has_normals + 2 * (size_t)off->has_uvs;
    if (line.count < needed)
        return READER_FAIL_AT(reader, line.offset, "vertex %" PRIu64 " of %.0f needs %zu numbers, but has %u",
                              off->vertices + 1, off->counts[0], needed, line.count);
    double xyz[3] = {0};
    for (size_t i = 0; i < MIN(off->dimensions, 3); i++)
        xyz[i] = line.numbers[i] / (off->has_w ? line.numbers[off->dimensions] : 1);
    const double *at = line.numbers + used;
    const double *uv = line.numbers + line.count - 2;
    size_t channels = line.count - needed;
    off->vertices++;
    return (ARRAY_PUSH(mesh->positions, reader_position(reader, xyz)) &&
            (!off->has_normals || ARRAY_PUSH(mesh->normals, float3_of((Double3){at[0], at[1], at[2]}))) &&
            (!off->has_uvs || ARRAY_PUSH(mesh->uvs, (Float2){{(float)uv[0], (float)uv[1]}})) &&
            (channels < 3 || mesh_set_color(mesh, color_at(at + 3 * (size_t)off->has_normals, channels)))) ||
           READER_FAIL_MEMORY(reader);
}

/* From the first face with a colour of its own on, corners name their colours. Until then, vertices had them.
 */
static bool index_colors(Off *off)
{
    Mesh *mesh = off->reader->mesh;
    const Indices *positions = &mesh->corners[CHANNEL_POSITION];
    bool was_indexed = off->faces_have_colors;
    off->faces_have_colors = true;
    while (!was_indexed && mesh->colors.count < mesh->positions.count)
        if (!ARRAY_PUSH(mesh->colors, NO_COLOR))
            return false;
    return was_indexed || ARRAY_APPEND(mesh->corners[CHANNEL_COLOR], positions->items, positions->count);
}

static bool add_face(Off *off, NumberLine line)
{
    Reader *reader = off->reader;
    Mesh *mesh = reader->mesh;
    double stated = line.count > 0 ? line.numbers[0] : -1;
    off->faces++;
    if (stated > MAX_POLYGON_CORNERS)
        return READER_FAIL_AT(reader, line.offset, "%s", TOO_MANY_CORNERS);
    if (!(stated >= 0 && stated < line.count) || stated != floor(stated))
        return READER_FAIL_AT(reader, line.offset,
                              "face %" PRIu64 " of %.0f is cut off, or is not a count and so many vertices",
                              off->faces, off->counts[1]);
    size_t count = (size_t)stated;
    size_t channels = line.count - 1 - count;
    if (channels == 1)
        flaw_note(&off->color_indices, line.offset);
    bool colored = channels >= 3 && count >= 3;
    if (!ARRAY_RESERVE(off->corners, count) ||
        (colored &&
         !(index_colors(off) && ARRAY_PUSH(mesh->colors, color_at(line.numbers + 1 + count, channels)))))
        return READER_FAIL_MEMORY(reader);
    Corner *corners = off->corners.items;
    for (size_t i = 0; i < count; i++) {
        double index = line.numbers[1 + i];
        bool known = index >= 0 && index < (double)off->vertices && index == floor(index);
        if (!known && !reader->flaw.text[0])
            reader_note_flaw(reader, source_line_at(&reader->source, line.offset),
                             "face uses vertex %.10g, but the file has %" PRIu64 ", counted from 0", index,
                             off->vertices);
        corners[i].index[CHANNEL_POSITION] = known ? (uint32_t)index : NO_INDEX;
        corners[i].index[CHANNEL_COLOR] =
            colored ? (uint32_t)mesh->colors.count - 1 : corners[i].index[CHANNEL_POSITION];
    }
    reader->has_faces = true;
    bool ok =
        count == 0 ||
        (count >= 3 ? mesh_add_face(mesh, corners, count, off->faces_have_colors ? 1u << CHANNEL_COLOR : 0)
                    : ARRAY_PUSH(*(count == 1 ? &mesh->points : &mesh->lines),
                                 (PointOrLine){corners[0].index[CHANNEL_POSITION],
                                               corners[count - 1].index[CHANNEL_POSITION], 0}));
    return ok ? reader_check_count(reader, mesh_triangle_count(mesh), "triangles")
              : READER_FAIL_MEMORY(reader);
}

static bool read_counts(Off *off, NumberLine line)
{
    for (size_t i = 0; off->counts_read < 2 && i < MAX(line.count, 1); i++) {
        double value = line.count > 0 ? line.numbers[i] : -1;
        if (!(value >= 0 && value < 1e18) || value != floor(value) ||
            (off->states_dimensions && (value < 1 || value > 64)))
            return READER_FAIL_AT(off->reader, line.offset, "%s",
                                  "expected the numbers of vertices and faces");
        if (!reader_check_count(off->reader, (uint64_t)value, off->counts_read == 0 ? "vertices" : "faces"))
            return false;
        if (off->states_dimensions)
            off->dimensions = (uint32_t)value;
        else
            off->counts[off->counts_read++] = value;
        off->states_dimensions = false;
    }
    return true;
}

static bool deal_line(void *context, NumberLine line)
{
    Off *off = context;
    if (off->counts_read < 2)
        return read_counts(off, line);
    if ((double)off->vertices < off->counts[0])
        return add_vertex(off, line);
    if ((double)off->faces < off->counts[1])
        return add_face(off, line);
    flaw_note(&off->extra_lines, line.offset);
    return true;
}

typedef struct Words {
    const char *at, *end;
    ARRAY(double) numbers;
} Words;

/* Appends so many big-endian words to the numbers. */
static bool take_words(Words *words, double count, bool are_floats)
{
    if (!(count >= 0 && 4 * count <= (double)(words->end - words->at)) ||
        !ARRAY_RESERVE(words->numbers, words->numbers.count + (size_t)count))
        return false;
    for (size_t i = 0; i < (size_t)count; i++, words->at += 4)
        words->numbers.items[words->numbers.count++] =
            are_floats ? (double)read_f32(words->at, true) : (int32_t)read_u32(words->at, true);
    return true;
}

/* Each record is made to look like its line of text. */
static bool take_record(const Off *off, Words *words)
{
    words->numbers.count = 0;
    if (off->counts_read < 2)
        return take_words(words, 3 + off->states_dimensions, false);
    if ((double)off->vertices < off->counts[0])
        return take_words(words,
                          off->dimensions + off->has_w + 3u * off->has_normals + 4u * off->has_colors +
                              2u * off->has_uvs,
                          true);
    return take_words(words, 1, false) && take_words(words, words->numbers.items[0] + 1.0, false) &&
           words->numbers.count > 1 && take_words(words, words->numbers.items[--words->numbers.count], true);
}

static bool read_binary(Off *off, uint64_t offset)
{
    Bytes bytes = {0};
    bool ok = read_window(off->reader, offset, off->reader->source.size - offset, &bytes);
    Words words = {.at = bytes.items, .end = ok ? bytes.items + bytes.count : NULL};
    while (ok &&
           (off->counts_read < 2 || (double)(off->vertices + off->faces) < off->counts[0] + off->counts[1]) &&
           take_record(off, &words))
        ok = deal_line(off, (NumberLine){words.numbers.items, offset, (uint32_t)words.numbers.count});
    free(words.numbers.items);
    free(bytes.items);
    return ok;
}

static bool read_body(Off *off)
{
    Reader *reader = off->reader;
    char head[1 << 16] = {0};
    size_t size = MIN(reader->source.size, sizeof head - 1);
    if (!source_read(&reader->source, 0, head, size, reader->loading->error))
        return false;
    head[size] = '\n';
    text_clean(head, size + 1, false);
    const char *at = head;
    while (ends_line(*skip_blanks(at)) && skip_line(at) < head + size)
        at = skip_line(at);
    Word keyword = scan_word(&at);
    keyword.length = keyword_length(keyword);
    for (const char *letter = keyword.start; letter + 3 < keyword.start + keyword.length; letter++) {
        bool is_capital = keyword.start[keyword.length - 1] == 'F';
        off->has_uvs |= (*letter | 0x20) == 't';
        off->has_colors |= (*letter | 0x20) == 'c';
        off->has_normals |= *letter == (is_capital ? 'N' : 'n');
        off->has_w |= *letter == '4';
        off->states_dimensions |= is_capital && *letter == 'n';
    }
    if (keyword.length > 0 && word_is(scan_word(&at), "binary"))
        return read_binary(off, MIN((uint64_t)(skip_line(at) - head), size));
    return read_number_lines(reader, (uint64_t)(keyword.start + keyword.length - head), deal_line, off);
}

/* A colour with no alpha is opaque, on whatever scale the others are. */
static void settle_colors(Mesh *mesh)
{
    float most = 1;
    for (size_t i = 0; i < mesh->colors.count; i++)
        most = mesh->colors.items[i].alpha == INFINITY ? most : MAX(most, mesh->colors.items[i].alpha);
    for (size_t i = 0; i < mesh->colors.count; i++)
        if (mesh->colors.items[i].alpha == INFINITY)
            mesh->colors.items[i].alpha = most > 2 ? 255 : 1;
    mesh_scale_colors(mesh, false, false);
}

bool off_read(Reader *reader)
{
    Off off = {.reader = reader, .dimensions = 3};
    bool ok = read_body(&off);
    free(off.corners.items);
    if (ok && (off.counts_read < 2 || (double)(off.vertices + off.faces) < off.counts[0] + off.counts[1]))
        return READER_FAIL(
            reader,
            "the header promises %.0f vertices and %.0f faces, but the file is cut off after %" PRIu64
            " and %" PRIu64,
            off.counts[0], off.counts[1], off.vertices, off.faces);
    if (ok && off.extra_lines.count > 0)
        READER_WARN_AT(reader, off.extra_lines.offset, "ignored %zu lines after those that the header counts",
                       off.extra_lines.count);
    if (ok && off.color_indices.count > 0)
        READER_WARN_AT(reader, off.color_indices.offset,
                       "left out face colours that are places in a colour map");
    settle_colors(reader->mesh);
    return ok;
}
