#include "formats/ply/ply_record.h"

#include "formats/common/bytes.h"

enum { PLAIN_TRIANGLE_SIZE = 13 };

typedef struct List {
    const char *items;
    size_t count;
    PlyType type;
} List;

typedef struct Record {
    double values[PLY_ROLES];
    List indices, uvs;
    bool big_endian;
    uint64_t offset;
} Record;

static inline double read_value(const char *at, PlyType type, bool big_endian)
{
    switch (type) {
    case PLY_I8:
        return (int8_t)*at;
    case PLY_U8:
        return (uint8_t)*at;
    case PLY_I16:
        return (int16_t)read_u16(at, big_endian);
    case PLY_U16:
        return read_u16(at, big_endian);
    case PLY_I32:
        return (int32_t)read_u32(at, big_endian);
    case PLY_U32:
        return read_u32(at, big_endian);
    case PLY_I64:
        return (double)(int64_t)read_u64(at, big_endian);
    case PLY_U64:
        return (double)read_u64(at, big_endian);
    case PLY_F32:
        return read_f32(at, big_endian);
    default:
        return read_f64(at, big_endian);
    }
}

static inline double list_item(const Record *record, const List *list, size_t i)
{
    return read_value(list->items + i * ply_type_size(list->type), list->type, record->big_endian);
}

static inline PlyResult split_record(const Ply *ply, const PlyElement *element, const char **start,
                                     const char *end, Record *record)
{
    bool is_text = ply->header.is_text;
    record->big_endian = is_text ? HOST_IS_BIG_ENDIAN : ply->header.big_endian;
    const char *at = *start;
    for (size_t i = 0; i < element->properties.count; i++) {
        PlyProperty property = element->properties.items[i];
        bool is_list = property.count_type != PLY_NO_TYPE;
        PlyType type = is_text ? PLY_F64 : is_list ? property.count_type : property.type;
        /* Some text exporters declare the faces' list under the vertices, and then write none. */
        if (is_text && is_list && at == end && element->kind == PLY_VERTEX)
            continue;
        if (ply_type_size(type) > (size_t)(end - at))
            return PLY_INCOMPLETE;
        double value = record->values[property.role] = read_value(at, type, record->big_endian);
        at += ply_type_size(type);
        if (!is_list)
            continue;
        if (!(value >= 0 && value <= 4.0 * MAX_ELEMENTS) || value != (double)(int64_t)value)
            return PLY_BAD_COUNT;
        List list = {at, (size_t)(int64_t)value, is_text ? PLY_F64 : property.type};
        if (property.role == PLY_INDICES && element->kind == PLY_FACE && list.count > MAX_POLYGON_CORNERS)
            return PLY_HUGE_FACE;
        if (list.count * ply_type_size(list.type) > (size_t)(end - at))
            return PLY_INCOMPLETE;
        at += list.count * ply_type_size(list.type);
        if (property.role == PLY_INDICES)
            record->indices = list;
        else if (property.role == PLY_UVS)
            record->uvs = list;
    }
    *start = at;
    return PLY_DECODED;
}

static Float3 triple_at(const double *values)
{
    return float3_of((Double3){values[0], values[1], values[2]});
}

static Color color_of(const Ply *ply, const PlyElement *element, const Record *record)
{
    Color color = {triple_at(record->values + PLY_RED), 1};
    for (int i = 0; ply->header.splat_colors && i < 3; i++)
        color.rgb.raw[i] = CLAMP(0.5f + 0.28209479f * color.rgb.raw[i], 0, 1);
    if (ply_has(element, PLY_ALPHA))
        color.alpha = record->values[PLY_ALPHA] > 0 ? (float)record->values[PLY_ALPHA] : 0;
    return color;
}

static bool store_vertex(const Ply *ply, const PlyElement *element, Record *record, PlyPart *part)
{
    Mesh *mesh = &part->mesh;
    double *values = record->values;
    /* A splat's opacity is the logistic function of this value, which is 1/255 at -ln 254. */
    if (ply_has(element, PLY_OPACITY) && values[PLY_OPACITY] < -5.537)
        return true;
    if (!ply_has(element, PLY_Z))
        values[PLY_Z] = 0;
    Float3 position = reader_position(ply->reader, values + PLY_X);
    if (!float3_is_finite(position))
        flaw_note(&part->bad_vertices, record->offset);
    bool has_normal = ply_has(element, PLY_NX) && ply_has(element, PLY_NY) && ply_has(element, PLY_NZ);
    return ARRAY_PUSH(mesh->positions, position) &&
           (!ply_has(element, PLY_FIELD) || ARRAY_PUSH(mesh->field, (float)values[PLY_FIELD])) &&
           (!has_normal || ARRAY_PUSH(mesh->normals, triple_at(values + PLY_NX))) &&
           (!ply_has(element, PLY_RED) || mesh_set_color(mesh, color_of(ply, element, record))) &&
           (!ply_has(element, PLY_U) || !ply_has(element, PLY_V) ||
            ARRAY_PUSH(mesh->uvs, (Float2){{(float)values[PLY_U], (float)values[PLY_V]}}));
}

static inline uint32_t vertex_index(const Ply *ply, double value, const Record *record, PlyPart *part)
{
    if (value >= 0 && value < (double)(int64_t)ply->vertex_count && value == (uint32_t)value)
        return (uint32_t)value;
    if (part->bad_indices.count == 0)
        part->bad_index = value;
    flaw_note(&part->bad_indices, record->offset);
    return NO_INDEX;
}

static bool store_face(const Ply *ply, const PlyElement *element, const Record *record, PlyPart *part)
{
    Mesh *mesh = &part->mesh;
    size_t count = record->indices.count;
    if (count < 3) {
        flaw_note(&part->short_faces, record->offset);
        return true;
    }
    bool has_uvs = record->uvs.count == 2 * count;
    bool has_color = ply_has(element, PLY_RED);
    if (!ARRAY_RESERVE(part->corners, count) ||
        (has_color && !ARRAY_PUSH(mesh->colors, color_of(ply, element, record))))
        return false;
    for (size_t i = 0; i < count; i++) {
        uint32_t vertex = vertex_index(ply, list_item(record, &record->indices, i), record, part);
        part->corners.items[i] =
            (Corner){{vertex, (uint32_t)mesh->uvs.count, NO_INDEX, (uint32_t)mesh->colors.count - 1}};
        if (has_uvs && !ARRAY_PUSH(mesh->uvs, (Float2){{(float)list_item(record, &record->uvs, 2 * i),
                                                        (float)list_item(record, &record->uvs, 2 * i + 1)}}))
            return false;
    }
    size_t first = mesh_triangle_count(mesh);
    if (!mesh_add_face(mesh, part->corners.items, count,
                       (has_uvs ? 1u << CHANNEL_UV : 0) | (has_color ? 1u << CHANNEL_COLOR : 0)))
        return false;
    /* The first texture is on the default material. */
    double texture = ply_has(element, PLY_TEXTURE) ? record->values[PLY_TEXTURE] : 0;
    bool known = texture > 0 && texture < (double)names_count(&ply->header.textures);
    return !known || mesh_set_material(mesh, first, mesh_triangle_count(mesh), (uint32_t)texture);
}

/* Each index makes a triangle with the two before it, wound the other way each time; -1 starts a new strip.
 */
static bool store_strips(const Ply *ply, const Record *record, PlyPart *part)
{
    Corner last[2] = {0};
    for (size_t i = 0, length = 0; i < record->indices.count; i++) {
        double value = list_item(record, &record->indices, i);
        if (value == -1) {
            length = 0;
            continue;
        }
        Corner corners[3] = {last[0], last[1], {{vertex_index(ply, value, record, part)}}};
        if (length >= 2 && !mesh_add_face(&part->mesh, corners, 3, 0))
            return false;
        last[length++ % 2] = corners[2];
    }
    return true;
}

static bool store_edge(const Ply *ply, const PlyElement *element, const Record *record, PlyPart *part)
{
    if (ply_has(element, PLY_FROM) && ply_has(element, PLY_TO))
        return ARRAY_PUSH(part->mesh.lines,
                          (PointOrLine){vertex_index(ply, record->values[PLY_FROM], record, part),
                                        vertex_index(ply, record->values[PLY_TO], record, part), 0});
    for (size_t i = 1; i < record->indices.count; i++)
        if (!ARRAY_PUSH(
                part->mesh.lines,
                (PointOrLine){vertex_index(ply, list_item(record, &record->indices, i - 1), record, part),
                              vertex_index(ply, list_item(record, &record->indices, i), record, part), 0}))
            return false;
    return true;
}

/* Each is a byte that is 3, and three good 32-bit indices. */
static size_t decode_plain_triangles(const Ply *ply, const char *at, size_t most, Indices *corners)
{
    const bool big_endian = ply->header.big_endian;
    const uint64_t vertex_count = ply->vertex_count;
    uint32_t *out = corners->items + corners->count;
    size_t count = 0;
    for (; count < most && *at == 3; count++, at += PLAIN_TRIANGLE_SIZE, out += 3) {
        for (size_t i = 0; i < 3; i++)
            out[i] = read_u32(at + 1 + 4 * i, big_endian);
        if (MAX(MAX(out[0], out[1]), out[2]) >= vertex_count)
            break;
    }
    corners->count += 3 * count;
    return count;
}

/* Each is three finite floats. */
static size_t decode_plain_vertices(const Ply *ply, const char *at, size_t most, Mesh *mesh)
{
    const bool big_endian = ply->header.big_endian;
    Float3 *out = mesh->positions.items + mesh->positions.count;
    size_t count = 0;
    for (; count < most; count++, at += sizeof *out) {
        out[count] = reader_position(ply->reader,
                                     (const double[]){read_f32(at, big_endian), read_f32(at + 4, big_endian),
                                                      read_f32(at + 8, big_endian)});
        if (!float3_is_finite(out[count]))
            break;
    }
    mesh->positions.count += count;
    return count;
}

static bool is_float(const PlyProperty *property, PlyRole role)
{
    return property->role == role && property->type == PLY_F32 && property->count_type == PLY_NO_TYPE;
}

size_t ply_decode_plain(const Ply *ply, const PlyElement *element, const char **at, const char *end,
                        size_t most, Mesh *mesh)
{
    const PlyProperty *first = element->properties.items;
    size_t bytes = (size_t)(end - *at);
    size_t count = 0;
    if (element->kind == PLY_FACE && element->properties.count == 1 && first->count_type <= PLY_U8 &&
        (first->type == PLY_I32 || first->type == PLY_U32)) {
        Indices *corners = &mesh->corners[CHANNEL_POSITION];
        most = MIN(most, bytes / PLAIN_TRIANGLE_SIZE);
        if (ARRAY_RESERVE(*corners, corners->count + 3 * most))
            count = decode_plain_triangles(ply, *at, most, corners);
        *at += count * PLAIN_TRIANGLE_SIZE;
    } else if (element->kind == PLY_VERTEX && element->properties.count == 3 && is_float(first, PLY_X) &&
               is_float(first + 1, PLY_Y) && is_float(first + 2, PLY_Z)) {
        most = MIN(most, bytes / sizeof(Float3));
        if (ARRAY_RESERVE(mesh->positions, mesh->positions.count + most))
            count = decode_plain_vertices(ply, *at, most, mesh);
        *at += count * sizeof(Float3);
    }
    return count;
}

PlyResult ply_decode(const Ply *ply, const PlyElement *element, const char **at, const char *end,
                     uint64_t offset, PlyPart *part)
{
    Record record;
    record.indices = record.uvs = (List){0};
    record.offset = offset;
    PlyResult result = split_record(ply, element, at, end, &record);
    if (result != PLY_DECODED)
        return result;
    bool stored = true;
    if (element->kind == PLY_VERTEX)
        stored = store_vertex(ply, element, &record, part);
    else if (element->kind == PLY_FACE)
        stored = store_face(ply, element, &record, part);
    else if (element->kind == PLY_STRIPS)
        stored = store_strips(ply, &record, part);
    else if (element->kind == PLY_EDGE)
        stored = store_edge(ply, element, &record, part);
    return stored ? PLY_DECODED : PLY_NO_MEMORY;
}

size_t ply_record_size(const Ply *ply, const PlyElement *element, const char *at, const char *end)
{
    Record record;
    const char *after = at;
    split_record(ply, element, &after, end, &record);
    return (size_t)(after - at);
}

bool ply_take_part(Ply *ply, PlyPart *part)
{
    if (ply->whole.bad_indices.count == 0)
        ply->whole.bad_index = part->bad_index;
    flaw_take(&ply->whole.bad_indices, &part->bad_indices);
    flaw_take(&ply->whole.bad_vertices, &part->bad_vertices);
    flaw_take(&ply->whole.short_faces, &part->short_faces);
    mesh_follow(&part->mesh, ply->reader->mesh, CHANNEL_UV);
    mesh_follow(&part->mesh, ply->reader->mesh, CHANNEL_COLOR);
    return reader_take(ply->reader, &part->mesh);
}

void ply_free_part(PlyPart *part)
{
    mesh_free(&part->mesh);
    free(part->corners.items);
    *part = (PlyPart){0};
}

const char *ply_result_text(PlyResult result)
{
    static const char *const texts[] = {"", "the file is cut off", "a list's length is not a count",
                                        TOO_MANY_CORNERS, "out of memory"};
    return texts[result];
}
