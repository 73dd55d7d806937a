/* A slicer's brush halves a triangle's sides again and again, and stores that tree, depth first, as
 * hexadecimal digits from the last to the first. A digit's low two bits say how many sides are halved, and
 * its high two at which corner they start. With none halved, the high bits are the filament; 3 there means 3
 * plus the next digit. */
#include "formats/threemf/filaments.h"

#include <ctype.h>

enum { DEEPEST = 40 };

typedef struct Brush {
    Reader *reader;
    Filaments *filaments;
    Mesh *mesh;
    const char *first, *at;
    uint32_t unpainted, material; /* the second of the last piece */
    bool is_damaged;
} Brush;

/* Beyond the tree's end, all is unpainted. */
static uint32_t next_digit(Brush *brush)
{
    brush->is_damaged |= brush->at == brush->first || !isxdigit((unsigned char)brush->at[-1]);
    if (brush->is_damaged)
        return 0;
    int digit = tolower((unsigned char)*--brush->at);
    return (uint32_t)(isdigit(digit) ? digit - '0' : digit - 'a' + 10);
}

static bool add_piece(const Brush *brush, uint32_t a, uint32_t b, uint32_t c)
{
    size_t first = mesh_triangle_count(brush->mesh);
    return (mesh_add_face(brush->mesh, (Corner[]){{{a}}, {{b}}, {{c}}}, 3, 0) &&
            mesh_set_material(brush->mesh, first, first + 1, brush->material)) ||
           READER_FAIL_MEMORY(brush->reader);
}

static bool add_leaf(Brush *brush, uint32_t filament, const uint32_t corners[3])
{
    for (uint32_t more = filament == 3 ? 15 : 0; more == 15; filament += more)
        more = next_digit(brush);
    if (!filament_material(brush->reader, brush->filaments, filament, &brush->material))
        return false;
    brush->material = filament == 0 ? brush->unpainted : brush->material;
    return add_piece(brush, corners[0], corners[1], corners[2]);
}

static bool add_tree(Brush *brush, const uint32_t corners[3], int depth)
{
    enum { A, B, C, AB, BC, CA };
    static const uint8_t pieces[4][4][3] = {[1] = {{BC, C, A}, {A, B, BC}},
                                            [2] = {{B, C, CA}, {AB, B, CA}, {A, AB, CA}},
                                            [3] = {{AB, BC, CA}, {BC, C, CA}, {AB, B, BC}, {A, AB, CA}}};
    static const bool is_halved[4][3] = {
        [1] = {false, true, false}, [2] = {true, false, true}, [3] = {true, true, true}};
    brush->is_damaged |= depth > DEEPEST;
    uint32_t digit = next_digit(brush);
    uint32_t sides = digit & 3;
    if (sides == 0)
        return add_leaf(brush, digit >> 2, corners);

    Mesh *mesh = brush->mesh;
    uint32_t at[6];
    for (uint32_t i = 0; i < 3; i++)
        at[i] = corners[((digit >> 2) + i) % 3];
    for (size_t i = 0; i < 3; i++) {
        at[AB + i] = (uint32_t)mesh->positions.count;
        Double3 sum = double3_add(double3_of(mesh->positions.items[at[i]]),
                                  double3_of(mesh->positions.items[at[(i + 1) % 3]]));
        if (is_halved[sides][i] && !ARRAY_PUSH(mesh->positions, float3_of(double3_scale(sum, 0.5))))
            return READER_FAIL_MEMORY(brush->reader);
    }
    for (size_t i = 0; i <= sides; i++) {
        const uint8_t *piece = pieces[sides][i];
        if (!add_tree(brush, (uint32_t[]){at[piece[0]], at[piece[1]], at[piece[2]]}, depth + 1))
            return false;
    }
    /* The neighbour across a halved side need not be halved. A triangle of no area closes that T-junction, so
     * that the mesh stays watertight and shows no pinholes. */
    for (size_t i = 0; i < 3; i++)
        if (is_halved[sides][i] && !add_piece(brush, at[i], at[(i + 1) % 3], at[AB + i]))
            return false;
    return true;
}

bool filaments_paint(Reader *reader, Filaments *filaments, Mesh *mesh, const Corner corners[3],
                     const char *tree, uint32_t unpainted)
{
    Brush brush = {reader, filaments, mesh, tree, tree + strlen(tree), unpainted};
    const uint32_t vertices[] = {corners[0].index[CHANNEL_POSITION], corners[1].index[CHANNEL_POSITION],
                                 corners[2].index[CHANNEL_POSITION]};
    bool ok =
        add_tree(&brush, vertices, 0) && reader_check_count(reader, mesh_triangle_count(mesh), "triangles");
    if (brush.is_damaged || brush.at != brush.first)
        READER_WARN(reader, "some of the slicer's painting is damaged, and is drawn only in part");
    return ok;
}
