#include "formats/stl/stl.h"

#include "formats/common/blocks.h"
#include "formats/common/number.h"
#include "mesh/weld.h"

/* A facet may start in one block and end in the next, so a block only lists its vertices and the ends of
 * loops. */
#define LOOP_END NO_INDEX
#define SOLID_START (NO_INDEX - 1)

typedef enum StlFlaw { BAD_VERTEX, DECIMAL_COMMAS, UNKNOWN_WORD, STL_FLAWS } StlFlaw;
typedef enum Ending { ENDING_UNSEEN, ENDING_IN_FACET, ENDING_BETWEEN_FACETS, ENDING_CLOSED } Ending;

typedef struct Part {
    Mesh mesh;
    Indices events; /* places in `numbers`, LOOP_END and SOLID_START */
    ARRAY(Word) solids;
    Indices numbers; /* of each vertex that was read, among the welded ones */
    Flaw flaws[STL_FLAWS];
    Ending ending;
} Part;

typedef struct Stl {
    Reader *reader;
    Corners loop;
    size_t short_loops;
    Flaw flaws[STL_FLAWS];
    Ending ending;
} Stl;

static bool read_vertex(const Reader *reader, Part *part, const char **at, uint64_t offset)
{
    double xyz[3];
    bool decimal_commas = false;
    Float3 position = scan_numbers(at, xyz, 3, &decimal_commas) == 3 ? reader_position(reader, xyz)
                                                                     : (Float3){{NAN, NAN, NAN}};
    if (decimal_commas)
        flaw_note(&part->flaws[DECIMAL_COMMAS], offset);
    if (!float3_is_finite(position)) {
        flaw_note(&part->flaws[BAD_VERTEX], offset);
        *at = skip_line(*at) - 1;
    }
    return ARRAY_PUSH(part->events, (uint32_t)part->mesh.positions.count) &&
           ARRAY_PUSH(part->mesh.positions, position);
}

/* A name is the rest of its line, unless the facets follow on that line. */
static const char *skip_name(const char *at)
{
    for (;;) {
        const char *before = at;
        Word word = scan_word(&at);
        const char *after = at;
        if (word.length == 0 || (word_is(word, "facet") && word_is(scan_word(&after), "normal")))
            return before;
    }
}

static const char *skip_normal(const char *at)
{
    for (int i = 0; i < 3; i++) {
        const char *before = at;
        if (word_is(scan_word(&at), "outer"))
            return before;
    }
    return at;
}

/* Word by word, since the format does not care where lines end. */
static bool parse(const void *context, void *part_pointer, Block block)
{
    const Stl *stl = context;
    Part *part = part_pointer;
    for (const char *at = block.start; at < block.end;) {
        Word word = scan_word(&at);
        if (word.length == 0 || *word.start == '#') {
            at = skip_line(at);
        } else if (word_is(word, "vertex")) {
            part->ending = ENDING_IN_FACET;
            if (!read_vertex(stl->reader, part, &at, block_offset(block, word.start)))
                return false;
        } else if (word_is(word, "facet") || word_is(word, "endloop") || word_is(word, "endfacet")) {
            part->ending = word_is(word, "facet") ? ENDING_IN_FACET : ENDING_BETWEEN_FACETS;
            if (!ARRAY_PUSH(part->events, LOOP_END))
                return false;
        } else if (word_is(word, "normal")) {
            at = skip_normal(at);
        } else if (word_is(word, "outer") || word_is(word, "loop")) {
            continue;
        } else if (word_among(word, "solid endsolid end color")) {
            part->ending = word_is(word, "solid") ? ENDING_BETWEEN_FACETS : ENDING_CLOSED;
            const char *name = skip_blanks(at);
            at = skip_name(at);
            if (word_is(word, "solid") &&
                !(ARRAY_PUSH(part->events, SOLID_START) &&
                  ARRAY_PUSH(part->solids, (Word){name, (size_t)(MAX(at, name) - name)})))
                return false;
        } else {
            flaw_note(&part->flaws[UNKNOWN_WORD], block_offset(block, word.start));
            at = skip_line(at);
        }
    }
    if (!ARRAY_RESERVE(part->numbers, part->mesh.positions.count))
        return false;
    part->mesh.positions.count =
        weld_nearby(part->mesh.positions.items, part->mesh.positions.count, part->numbers.items);
    return true;
}

static bool end_loop(Stl *stl, Mesh *mesh)
{
    size_t count = stl->loop.count;
    stl->loop.count = 0;
    stl->short_loops += count == 1 || count == 2;
    return count < 3 || mesh_add_face(mesh, stl->loop.items, count, 0);
}

/* One with no name takes the file's. */
static bool start_solid(const Stl *stl, Word word, Mesh *mesh)
{
    Graph *graph = &stl->reader->asset->graph;
    Path name = word.length > 0 ? path_format("%.*s", (int)word.length, word.start)
                                : path_format("%s", graph_node_name(graph, 0));
    return mesh_begin_part(mesh, (uint32_t)graph->nodes.count) && graph_add_node(graph, name.text, NO_INDEX);
}

static bool merge(void *context, void *part_pointer)
{
    Stl *stl = context;
    Part *part = part_pointer;
    uint32_t before = (uint32_t)stl->reader->mesh->positions.count;
    for (size_t i = 0, solid = 0; i < part->events.count; i++) {
        uint32_t event = part->events.items[i];
        if (!(event == LOOP_END ? end_loop(stl, &part->mesh)
              : event == SOLID_START
                  ? start_solid(stl, part->solids.items[solid++], &part->mesh)
                  : ARRAY_PUSH(stl->loop, (Corner){{before + part->numbers.items[event]}})))
            return READER_FAIL_MEMORY(stl->reader);
        if (stl->loop.count > MAX_POLYGON_CORNERS)
            return READER_FAIL(stl->reader, "%s", TOO_MANY_CORNERS);
    }
    for (int i = 0; i < STL_FLAWS; i++)
        flaw_take(&stl->flaws[i], &part->flaws[i]);
    if (part->ending != ENDING_UNSEEN)
        stl->ending = part->ending;
    part->ending = ENDING_UNSEEN;
    part->events.count = part->solids.count = 0;
    return reader_take(stl->reader, &part->mesh);
}

static void free_part(void *part_pointer)
{
    Part *part = part_pointer;
    mesh_free(&part->mesh);
    free(part->events.items);
    free(part->solids.items);
    free(part->numbers.items);
}

static bool report_flaws(const Stl *stl)
{
    Reader *reader = stl->reader;
    if (stl->ending == ENDING_IN_FACET)
        return READER_FAIL_AT(reader, reader->source.size - 1, "%s",
                              "the file is cut off in the middle of a facet");
    reader->loading->warnings->file_is_cut_off = stl->ending == ENDING_BETWEEN_FACETS;
    if (stl->ending == ENDING_BETWEEN_FACETS)
        READER_WARN(reader, "there is no endsolid; the file may be cut off");
    if (stl->flaws[BAD_VERTEX].count > 0)
        reader_note_flaw(reader, source_line_at(&reader->source, stl->flaws[BAD_VERTEX].offset),
                         "a vertex is not three finite numbers");
    if (stl->short_loops > 0)
        READER_WARN(reader, "left out %zu facets with fewer than three vertices", stl->short_loops);
    if (stl->flaws[DECIMAL_COMMAS].count > 0)
        READER_WARN_AT(reader, stl->flaws[DECIMAL_COMMAS].offset, "read commas as decimal points");
    if (stl->flaws[UNKNOWN_WORD].count > 0)
        READER_WARN_AT(reader, stl->flaws[UNKNOWN_WORD].offset, "skipped %zu lines that are not STL",
                       stl->flaws[UNKNOWN_WORD].count);
    return true;
}

bool stl_read_text(Reader *reader)
{
    static const BlockFormat format = {0, false, sizeof(Part), parse, merge, free_part};
    Stl stl = {.reader = reader};
    bool ok = read_blocks(reader, 0, reader->source.size, &format, &stl) &&
              (end_loop(&stl, reader->mesh) || READER_FAIL_MEMORY(reader)) && report_flaws(&stl) &&
              (mesh_weld(reader->mesh, reader->loading->pool) || READER_FAIL_MEMORY(reader));
    reader->has_faces = true;
    free(stl.loop.items);
    return ok;
}
