#include "formats/obj/obj.h"

#include "formats/common/number.h"
#include "formats/obj/mtl.h"
#include "formats/obj/obj_block.h"

#include <inttypes.h>

typedef struct Obj {
    Reader *reader;
    Names libraries, materials;
    uint32_t material, smoothing, object; /* in use */
    bool has_own_materials;
    Names parts; /* for each node after the first, its parent and name */
    Flaw flaws[OBJ_FLAWS];
    Flaw too_far_back;
    size_t painted; /* so many vertices have had their #MRGB colour */
    ObjReach highest;
} Obj;

static uint32_t absolute(uint32_t index, size_t before)
{
    if (index <= MAX_ELEMENTS || index == NO_INDEX)
        return index;
    index += (uint32_t)before - OBJ_RELATIVE;
    return index <= MAX_ELEMENTS ? index : NO_INDEX;
}

static void resolve_points_or_lines(const PointsOrLines *primitives, size_t before)
{
    for (PointOrLine *primitive = primitives->items; primitive != primitives->items + primitives->count;
         primitive++)
        *primitive = (PointOrLine){absolute(primitive->from, before), absolute(primitive->to, before),
                                   primitive->material};
}

static void resolve_relative(const Mesh *mesh, Mesh *part)
{
    for (Channel channel = CHANNEL_POSITION; channel < CHANNEL_COLOR; channel++)
        for (size_t i = 0; i < part->corners[channel].count; i++)
            part->corners[channel].items[i] =
                absolute(part->corners[channel].items[i], mesh_value_count(mesh, channel));
    if (part->lines.count > 0)
        resolve_points_or_lines(&part->lines, mesh->positions.count);
    if (part->points.count > 0)
        resolve_points_or_lines(&part->points, mesh->positions.count);
}

/* Gives the material and smoothing group in use to what lies between two namings. */
static bool paint(const Obj *obj, Mesh *part, const ObjNaming *from, const ObjNaming *to)
{
    for (size_t i = from->lines; i < to->lines; i++)
        part->lines.items[i].material = obj->material;
    for (size_t i = from->points; i < to->points; i++)
        part->points.items[i].material = obj->material;
    return mesh_set_material(part, from->triangles, to->triangles, obj->material) &&
           mesh_set_smoothing(part, from->triangles, to->triangles, obj->smoothing);
}

/* A name that comes again goes on with its part. A group with no name returns to its object. */
static bool begin_part(Obj *obj, const ObjNaming *naming, const char *name, Mesh *mesh)
{
    Graph *graph = &obj->reader->asset->graph;
    uint32_t parent = naming->statement == OBJ_GROUP && obj->object > 0 ? obj->object : NO_INDEX;
    Path key = path_format("%x %s", parent, name);
    uint32_t node = naming->statement == OBJ_GROUP ? obj->object : 0;
    if (*name) {
        node = names_add(&obj->parts, key.text) + 1;
        if (node == 0 || (node == graph->nodes.count && !graph_add_node(graph, name, parent)))
            return false;
    }
    obj->object = naming->statement == OBJ_OBJECT ? node : obj->object;
    return ARRAY_PUSH(mesh->parts, (PartRun){(uint32_t)naming->triangles, (uint32_t)naming->lines,
                                             (uint32_t)naming->points, node});
}

static bool follow_naming(Obj *obj, const ObjNaming *naming, Mesh *mesh)
{
    if (naming->statement == OBJ_SMOOTHING) {
        const char *at = naming->name.start;
        int64_t group = word_is(scan_word(&at), "on");
        at = naming->name.start;
        scan_integer(&at, &group);
        obj->smoothing = (uint32_t)group;
        return true;
    }
    Path name = path_format("%.*s", (int)naming->name.length, naming->name.start);
    switch (naming->statement) {
    case OBJ_USEMTL:
        return (obj->material = names_add(&obj->materials, name.text) + 1) != 0;
    case OBJ_MTLLIB:
        return names_add(&obj->libraries, name.text) != NO_INDEX;
    case OBJ_NEWMTL:
        return obj->has_own_materials = true;
    default:
        return begin_part(obj, naming, name.text, mesh);
    }
}

static bool follow_namings(Obj *obj, ObjPart *part)
{
    Mesh *mesh = &part->mesh;
    ObjNaming from = {0};
    for (size_t i = 0; i < part->namings.count; i++) {
        const ObjNaming *naming = &part->namings.items[i];
        if (!paint(obj, mesh, &from, naming) || !follow_naming(obj, naming, mesh))
            return false;
        from = *naming;
    }
    part->namings.count = 0;
    return paint(obj, mesh, &from,
                 &(ObjNaming){.triangles = mesh_triangle_count(mesh),
                              .lines = mesh->lines.count,
                              .points = mesh->points.count});
}

static bool parse(const void *context, void *part, Block block)
{
    const Obj *obj = context;
    return obj_parse_block(obj->reader, part, block);
}

static bool take_polypaint(Obj *obj, Indices *colors)
{
    Mesh *mesh = obj->reader->mesh;
    for (size_t i = 0; i < colors->count && obj->painted < mesh->positions.count; i++, obj->painted++) {
        if (obj->painted == mesh->colors.count && !ARRAY_PUSH(mesh->colors, NO_COLOR))
            return false;
        for (int channel = 0; channel < 3; channel++)
            mesh->colors.items[obj->painted].rgb.raw[channel] =
                (float)(colors->items[i] >> (16 - 8 * channel) & 255) / 255;
        mesh->colors.items[obj->painted].alpha = 1;
    }
    colors->count = 0;
    return true;
}

static bool merge(void *context, void *part_pointer)
{
    Obj *obj = context;
    ObjPart *part = part_pointer;
    Reader *reader = obj->reader;
    for (int i = 0; i < OBJ_FLAWS; i++)
        flaw_take(&obj->flaws[i], &part->flaws[i]);
    if (obj->flaws[OBJ_HUGE_FACE].count > 0)
        return READER_FAIL_AT(reader, obj->flaws[OBJ_HUGE_FACE].offset, "%s", TOO_MANY_CORNERS);
    if (part->highest.index > obj->highest.index)
        obj->highest = part->highest;
    if (part->lowest.index + (int64_t)reader->mesh->positions.count < 0)
        flaw_note(&obj->too_far_back, part->lowest.offset);
    if (part->has_relative)
        resolve_relative(reader->mesh, &part->mesh);
    part->highest = part->lowest = (ObjReach){0};
    part->has_relative = false;
    return (follow_namings(obj, part) || READER_FAIL_MEMORY(reader)) && reader_take(reader, &part->mesh) &&
           (take_polypaint(obj, &part->polypaint) || READER_FAIL_MEMORY(reader));
}

static void free_part(void *part_pointer)
{
    ObjPart *part = part_pointer;
    mesh_free(&part->mesh);
    free(part->namings.items);
    free(part->corners.items);
    free(part->polypaint.items);
}

/* The start of the line at `offset`, to quote. `*is_last` says whether the file ends within it. */
static Path quote_line(const Reader *reader, uint64_t offset, bool *is_last)
{
    enum { LONGEST = 60 };
    Path line = {""};
    size_t size = MIN(reader->source.size - offset, sizeof line.text - 1);
    source_read(&reader->source, offset, line.text, size, NULL);
    size_t length = strcspn(line.text, "\r\n");
    *is_last = offset + length == reader->source.size;
    line.text[MIN(length, LONGEST)] = '\0';
    return line;
}

/* `thing` is what the line should have been. */
static void explain_line(Reader *reader, Flaw flaw, const char *thing, Error *explanation)
{
    bool is_last;
    Path quote = quote_line(reader, flaw.offset, &is_last);
    reader->loading->warnings->file_is_cut_off |= is_last;
    error_set(explanation, "%s:%zu: %s %s '%s'", reader->source.name,
              source_line_at(&reader->source, flaw.offset),
              is_last ? "the file is cut off in the" : "cannot use the", thing, quote.text);
}

static bool report_flaws(Obj *obj)
{
    Reader *reader = obj->reader;
    const Flaw *flaws = obj->flaws;
    size_t vertices = reader->mesh->positions.count;
    Warnings *warnings = reader->loading->warnings;
    Error text;
    reader->has_faces =
        obj->highest.index > 0 || obj->too_far_back.count > 0 || flaws[OBJ_BAD_FACE].count > 0;
    if (flaws[OBJ_BAD_VERTEX].count > 0) {
        explain_line(reader, flaws[OBJ_BAD_VERTEX], "vertex", &reader->flaw);
        if (warnings->file_is_cut_off && !reader->has_faces)
            return FAIL(reader->loading->error, "%s", reader->flaw.text);
    }
    if (obj->highest.index > (int64_t)vertices)
        reader_note_flaw(reader, source_line_at(&reader->source, obj->highest.offset),
                         "face uses vertex %" PRId64 ", but the file has %zu", obj->highest.index, vertices);
    if (obj->too_far_back.count > 0)
        reader_note_flaw(reader, source_line_at(&reader->source, obj->too_far_back.offset),
                         "a negative index counts back beyond the first vertex");
    if (flaws[OBJ_BAD_FACE].count > 0) {
        explain_line(reader, flaws[OBJ_BAD_FACE], "face", &text);
        if (!reader->flaw.text[0])
            reader->flaw = text;
        warnings_add(warnings, "%s; left out %zu such", text.text, flaws[OBJ_BAD_FACE].count);
    }
    if (flaws[OBJ_BAD_ATTRIBUTE].count > 0) {
        explain_line(reader, flaws[OBJ_BAD_ATTRIBUTE], "line", &text);
        warnings_add(warnings, "%s; read %zu such as zero", text.text, flaws[OBJ_BAD_ATTRIBUTE].count);
    }
    if (flaws[OBJ_UNKNOWN].count > 0) {
        explain_line(reader, flaws[OBJ_UNKNOWN], "line", &text);
        warnings_add(warnings, "%s; skipped %zu such", text.text, flaws[OBJ_UNKNOWN].count);
    }
    if (flaws[OBJ_DECIMAL_COMMAS].count > 0)
        READER_WARN_AT(reader, flaws[OBJ_DECIMAL_COMMAS].offset, "read commas as decimal points");
    if (flaws[OBJ_CURVES].count > 0) {
        reader_note_flaw(reader, source_line_at(&reader->source, flaws[OBJ_CURVES].offset),
                         "free-form curves and surfaces are not supported");
        READER_WARN_AT(reader, flaws[OBJ_CURVES].offset,
                       "left out free-form curves and surfaces; export them as polygons");
    }
    return true;
}

/* Values that no face refers to would otherwise pass for those of the vertices with the same numbers. */
static void check_attributes(const Reader *reader)
{
    Mesh *mesh = reader->mesh;
    if (mesh_triangle_count(mesh) > 0 && mesh->corners[CHANNEL_NORMAL].count == 0)
        ARRAY_FREE(mesh->normals);
    if (mesh->corners[CHANNEL_UV].count == 0 && mesh->uvs.count != mesh->positions.count)
        ARRAY_FREE(mesh->uvs);
    for (Channel channel = CHANNEL_UV; channel <= CHANNEL_NORMAL; channel++) {
        const Indices *indices = &mesh->corners[channel];
        size_t count = mesh_value_count(mesh, channel);
        size_t beyond = 0;
        for (size_t i = 0; i < indices->count; i++)
            beyond += indices->items[i] >= count && indices->items[i] != NO_INDEX;
        if (beyond > 0)
            READER_WARN(reader, "%zu corners use %s beyond the %zu that the file has", beyond,
                        channel == CHANNEL_UV ? "texture coordinates" : "normals", count);
    }
}

bool obj_read(Reader *reader)
{
    static const BlockFormat format = {0, true, sizeof(ObjPart), parse, merge, free_part};
    Obj obj = {.reader = reader};
    bool ok = read_blocks(reader, 0, reader->source.size, &format, &obj) && report_flaws(&obj) &&
              mtl_load(reader, &obj.libraries, obj.has_own_materials, &obj.materials);
    if (ok) {
        check_attributes(reader);
        mesh_scale_colors(reader->mesh, false, false);
    }
    names_free(&obj.libraries);
    names_free(&obj.parts);
    names_free(&obj.materials);
    return ok;
}
