#include "formats/obj/obj_block.h"

#include "formats/common/number.h"
#include "formats/obj/mtl_parse.h"

/* The line in hand. */
typedef struct Line {
    const char *at;
    uint64_t offset;
    ObjPart *part;
} Line;

/* Returns how many numbers the line has, or 0 if anything else is on it. */
static size_t scan_line(Line *line, double *values, size_t most)
{
    bool decimal_commas = false;
    size_t count = scan_numbers(&line->at, values, most, &decimal_commas);
    if (decimal_commas)
        flaw_note(&line->part->flaws[OBJ_DECIMAL_COMMAS], line->offset);
    return count == most || ends_line(*line->at) ? count : 0;
}

/* x y z, then perhaps w, or r g b and perhaps one more. One that cannot be read still takes its number. */
static bool read_vertex(Line *line, const Reader *reader)
{
    Mesh *mesh = &line->part->mesh;
    double values[7];
    size_t count = scan_line(line, values, COUNT_OF(values));
    Float3 position = count >= 3 ? reader_position(reader, values) : (Float3){{NAN, NAN, NAN}};
    if (!float3_is_finite(position))
        flaw_note(&line->part->flaws[OBJ_BAD_VERTEX], line->offset);
    if (!ARRAY_PUSH(mesh->positions, position))
        return false;
    if (count < 6)
        return true;
    /* With seven, the extra one is alpha at the end, unless it is a w of 1 before colours that end otherwise.
     */
    const double *rgb = values + 3 + (count == 7 && values[3] == 1 && values[6] != 1 && values[6] != 255);
    return mesh_set_color(mesh, (Color){float3_of((Double3){rgb[0], rgb[1], rgb[2]}), 1});
}

static bool read_attribute(Line *line, Channel channel)
{
    double values[3] = {0};
    if (scan_line(line, values, 3) < (channel == CHANNEL_UV ? 1 : 3)) {
        flaw_note(&line->part->flaws[OBJ_BAD_ATTRIBUTE], line->offset);
        values[0] = values[1] = values[2] = 0;
    }
    Mesh *mesh = &line->part->mesh;
    Float3 value = float3_of((Double3){values[0], values[1], values[2]});
    return channel == CHANNEL_UV ? ARRAY_PUSH(mesh->uvs, (Float2){{value.x, value.y}})
                                 : ARRAY_PUSH(mesh->normals, value);
}

static inline uint32_t encode_index(Line *line, Channel channel, int64_t index)
{
    ObjPart *part = line->part;
    if (index > 0) {
        if (channel == CHANNEL_POSITION && index > part->highest.index)
            part->highest = (ObjReach){index, line->offset};
        return index <= MAX_ELEMENTS ? (uint32_t)index - 1 : NO_INDEX;
    }
    int64_t in_block = (int64_t)mesh_value_count(&part->mesh, channel) + index;
    if (channel == CHANNEL_POSITION && index == 0)
        flaw_note(&part->flaws[OBJ_BAD_FACE], line->offset);
    else if (channel == CHANNEL_POSITION && in_block < part->lowest.index)
        part->lowest = (ObjReach){in_block, line->offset};
    part->has_relative = true;
    return index < 0 && index >= -MAX_ELEMENTS ? OBJ_RELATIVE + (uint32_t)in_block : NO_INDEX;
}

/* v, v/vt, v//vn or v/vt/vn. Sets the bits of the channels that it has. */
static inline bool scan_corner(Line *line, Corner *corner, unsigned *channels)
{
    const char *at = line->at;
    *corner = (Corner){{NO_INDEX, NO_INDEX, NO_INDEX, NO_INDEX}};
    for (Channel channel = CHANNEL_POSITION;; channel++, at++) {
        int64_t index;
        if (scan_integer(&at, &index)) {
            corner->index[channel] = encode_index(line, channel, index);
            *channels |= 1u << channel;
        } else if (channel == CHANNEL_POSITION) {
            return false;
        }
        if (*at == '.') /* from a program whose only numbers are floats */
            at += 1 + strspn(at + 1, "0");
        if (*at != '/' || channel == CHANNEL_NORMAL)
            break;
    }
    line->at = skip_blanks(at + (*at == ',' || *at == ';'));
    return line->at != at || ends_line(*at);
}

/* Leaves the corners in the part; none if the line cannot be used. */
static bool scan_corners(Line *line, size_t fewest, unsigned *channels)
{
    Corners *corners = &line->part->corners;
    corners->count = 0;
    bool readable = true;
    for (line->at = skip_blanks(line->at); readable && !ends_line(*line->at); corners->count++) {
        if (!ARRAY_RESERVE(*corners, corners->count + 1))
            return false;
        readable = scan_corner(line, &corners->items[corners->count], channels);
    }
    if (!readable || corners->count < fewest) {
        flaw_note(&line->part->flaws[OBJ_BAD_FACE], line->offset);
        corners->count = 0;
    }
    return true;
}

static bool read_face(Line *line)
{
    const Corners *corners = &line->part->corners;
    unsigned channels = 0;
    if (!scan_corners(line, 3, &channels))
        return false;
    if (corners->count > MAX_POLYGON_CORNERS)
        flaw_note(&line->part->flaws[OBJ_HUGE_FACE], line->offset);
    return corners->count == 0 || mesh_add_face(&line->part->mesh, corners->items, corners->count, channels);
}

/* `span` is 1 for a run of lines, and 0 for points. */
static bool read_points_or_lines(Line *line, PointsOrLines *primitives, size_t span)
{
    const Corners *corners = &line->part->corners;
    unsigned channels = 0;
    if (!scan_corners(line, span + 1, &channels))
        return false;
    for (size_t i = span; i < corners->count; i++)
        if (!ARRAY_PUSH(*primitives, (PointOrLine){corners->items[i - span].index[CHANNEL_POSITION],
                                                   corners->items[i].index[CHANNEL_POSITION], 0}))
            return false;
    return true;
}

/* ZBrush lists the vertices' colours in comments: two hexadecimal digits each for a mask, red, green and
 * blue. */
static bool read_polypaint(Line *line)
{
    Word digits = scan_word(&line->at);
    for (size_t at = 0; at + 8 <= digits.length; at += 8) {
        char rgb[7] = {0};
        memcpy(rgb, digits.start + at + 2, 6);
        if (!ARRAY_PUSH(line->part->polypaint, (uint32_t)strtoul(rgb, NULL, 16)))
            return false;
    }
    return true;
}

static bool read_line(Line *line, const Reader *reader)
{
    ObjPart *part = line->part;
    Mesh *mesh = &part->mesh;
    Word keyword = scan_word(&line->at);
    if (word_is(keyword, "v"))
        return read_vertex(line, reader);
    if (word_is(keyword, "f") || word_is(keyword, "fo"))
        return read_face(line);
    if (word_is(keyword, "vn") || word_is(keyword, "vt"))
        return read_attribute(line, word_is(keyword, "vn") ? CHANNEL_NORMAL : CHANNEL_UV);
    if (keyword.length == 0 || *keyword.start == '#')
        return !word_is(keyword, "#mrgb") || read_polypaint(line);
    if (word_is(keyword, "l"))
        return read_points_or_lines(line, &mesh->lines, 1);
    if (word_is(keyword, "p"))
        return read_points_or_lines(line, &mesh->points, 0);
    static const char *const statements[] = {"usemtl", "mtllib", "newmtl", "o", "g", "s"};
    for (ObjStatement statement = 0; statement < COUNT_OF(statements); statement++)
        if (word_is(keyword, statements[statement]))
            return ARRAY_PUSH(part->namings,
                              (ObjNaming){rest_of_line(line->at), statement, mesh_triangle_count(mesh),
                                          mesh->lines.count, mesh->points.count});
    if (word_among(keyword, "cstype deg bmat step curv curv2 surf parm trim hole scrv sp end con vp"))
        flaw_note(&part->flaws[OBJ_CURVES], line->offset);
    else if (!mtl_is_statement(keyword) &&
             !word_among(keyword,
                         "mg usemap maplib bevel c_interp d_interp lod shadow_obj trace_obj ctech stech"))
        flaw_note(&part->flaws[OBJ_UNKNOWN], line->offset);
    return true;
}

bool obj_parse_block(const Reader *reader, ObjPart *part, Block block)
{
    for (Line line = {.at = block.start, .part = part}; line.at < block.end; line.at = skip_line(line.at)) {
        line.offset = block_offset(block, line.at);
        const char *first = line.at;
        if (reader->loading->names_only && !word_among(scan_word(&first), "mtllib usemtl newmtl"))
            continue;
        if (!read_line(&line, reader))
            return false;
    }
    return true;
}
