#include "formats/arrays/meaning.h"

#define POSITIONS "vertices verts verts3d v_pos V v points xyz verts2d vertices_2d v_pos2d"
#define EYE "cam_eye eye cam_pos c_org cv"
#define FACES "faces triangles face_indices t_pos_idx F f"
#define COLORS "colors vcolors vertex_colors vert_colors v_clr C rgb"

typedef struct Reading {
    Reader *reader;
    const ArrayTable *table;
    int first;
    Array positions;
    bool is_projected, out_of_memory;
} Reading;

static Float3 triple_at(const Array *array, size_t row, size_t column)
{
    return float3_of((Double3){array_at(array, row, column), array_at(array, row, column + 1),
                               array_at(array, row, column + 2)});
}

static bool fail_with_list(const Reading *reading)
{
    Path list = {""};
    for (size_t i = 0; i < MIN(reading->table->arrays.count, 24); i++) {
        const Array *array = &reading->table->arrays.items[i];
        Path shape = array->data ? path_format("%zu by %zu", array->rows, array->columns)
                                 : path_format("not a table of numbers");
        list = path_format("%s%s%.40s (%s)", list.text, i > 0 ? ", " : "",
                           *names_get(&reading->table->names, i) ? names_get(&reading->table->names, i)
                                                                 : "one array",
                           shape.text);
    }
    return READER_FAIL(
        reading->reader,
        "no mesh or points were found; positions are N by 3, under a name such as 'vertices'. It holds: %s",
        list.text[0] ? list.text : "nothing");
}

/* An array of some other name will do if it is the only one. */
static bool find_positions(Reading *reading)
{
    const ArrayTable *table = reading->table;
    const char *names = table->arrays.count == 1 ? names_get(&table->names, 0) : POSITIONS;
    bool has_depth = table_find(table, "depth");
    return (has_depth && table_find_rows(table, names, 2, 2, &reading->positions)) ||
           table_find_rows(table, names, 3, 3, &reading->positions) ||
           table_find_rows(table, names, 6, 6, &reading->positions) ||
           (table->arrays.count > 1 && table_find_rows(table, names, 2, 4, &reading->positions));
}

/* One row for each vertex, or a warning. */
static bool find_per_vertex(const Reading *reading, const char *names, size_t least, size_t most,
                            Array *found)
{
    if (!table_has(reading->table, names))
        return false;
    if (table_find_rows(reading->table, names, least, most, found)) {
        if (found->rows != reading->positions.rows)
            *found = array_transposed(*found);
        if (found->rows == reading->positions.rows && found->columns >= least && found->columns <= most)
            return true;
    }
    READER_WARN(reading->reader, "left out the %.*s, which are not one for each of the %zu vertices",
                (int)strcspn(names, " "), names, reading->positions.rows);
    return false;
}

static bool add_vertices(Reading *reading)
{
    Mesh *mesh = reading->reader->mesh;
    const Array *positions = &reading->positions;
    Array depth;
    Array colors = *positions;
    Array normals;
    reading->is_projected = positions->columns == 2;
    bool has_depth = reading->is_projected && find_per_vertex(reading, "depth", 1, 1, &depth);
    bool has_colors = positions->columns == 6 || find_per_vertex(reading, COLORS, 3, 4, &colors);
    bool has_normals = find_per_vertex(reading, "normals vertex_normals", 3, 3, &normals);
    double start = reading->is_projected ? reading->first : 0;
    for (size_t i = 0; i < positions->rows; i++) {
        double xyz[] = {array_at(positions, i, 0) - start, array_at(positions, i, 1) - start,
                        has_depth               ? array_at(&depth, i, 0)
                        : reading->is_projected ? 0
                                                : array_at(positions, i, 2)};
        if (!ARRAY_PUSH(mesh->positions, reader_position(reading->reader, xyz)) ||
            (has_colors &&
             !ARRAY_PUSH(mesh->colors, (Color){triple_at(&colors, i, colors.columns == 6 ? 3 : 0), 1})) ||
            (has_normals && !ARRAY_PUSH(mesh->normals, triple_at(&normals, i, 0))))
            return false;
    }
    mesh_scale_colors(mesh, false, false);
    /* In coursework files with projected vertices, v counts the texture's rows from the top. */
    bool runs_down = reading->is_projected || table_find(reading->table, EYE " face_uv_indices v_uvs");
    Array uvs;
    bool has_uvs = table_find_rows(reading->table, "uvs v_uvs", 2, 2, &uvs);
    for (size_t i = 0; has_uvs && i < uvs.rows; i++) {
        float v = (float)array_at(&uvs, i, 1);
        if (!ARRAY_PUSH(mesh->uvs, (Float2){{(float)array_at(&uvs, i, 0), runs_down ? 1 - v : v}}))
            return false;
    }
    return true;
}

/* A file that was made by another program may count from 0 in MATLAB, or from 1 in NumPy. */
static int index_base(const Array *indices, size_t count, int usual)
{
    double low = INFINITY;
    double high = 0;
    for (size_t i = 0; i < indices->rows * indices->columns; i++) {
        double index = array_at(indices, i / indices->columns, i % indices->columns);
        low = MIN(low, index);
        high = MAX(high, index);
    }
    return low == 0 ? 0 : low == 1 && high == (double)count ? 1 : usual;
}

static uint32_t index_at(const Array *indices, size_t row, size_t column, int base)
{
    double index = array_at(indices, row, column) - base;
    return index >= 0 && index < MAX_ELEMENTS && index == floor(index) ? (uint32_t)index : NO_INDEX;
}

/* Faces that are 3 by 4 are three quads, or four triangles stored by columns. They are the triangles if the
 * positions are stored by columns too, or if a row names a vertex twice, as no quad does. */
static bool are_three_quads(const Reading *reading, const Array *stored)
{
    const Array *positions = table_find(reading->table, POSITIONS);
    if (stored->rows != 3 || stored->columns != 4 || !positions || positions->rows != reading->positions.rows)
        return false;
    for (size_t corner = 0; corner < 12; corner++)
        for (size_t earlier = 0; earlier < corner % 4; earlier++)
            if (array_at(stored, corner / 4, earlier) == array_at(stored, corner / 4, corner % 4))
                return false;
    return true;
}

static bool add_faces(const Reading *reading)
{
    Reader *reader = reading->reader;
    Array faces;
    Array uv_faces;
    if (!table_find_rows(reading->table, FACES, 3, 4, &faces)) {
        if (table_has(reading->table, FACES))
            READER_WARN(reader, "left out the faces, which are not rows of 3 or 4 indices");
        return true;
    }
    if (are_three_quads(reading, table_find(reading->table, FACES)))
        faces = array_transposed(faces);
    bool has_uvs =
        table_find_rows(reading->table, "face_uv_indices", faces.columns, faces.columns, &uv_faces) &&
        uv_faces.rows == faces.rows;
    int base = index_base(&faces, reader->mesh->positions.count, reading->first);
    reader->has_faces = faces.rows > 0;
    reader_note_flaw(reader, 0, "faces use vertices that are not finite, or beyond the %zu that there are",
                     reader->mesh->positions.count);
    for (size_t row = 0; row < faces.rows; row++) {
        Corner corners[4] = {0};
        for (size_t i = 0; i < faces.columns; i++)
            corners[i] = (Corner){
                {index_at(&faces, row, i, base), has_uvs ? index_at(&uv_faces, row, i, base) : NO_INDEX}};
        if (!mesh_add_face(reader->mesh, corners, faces.columns, has_uvs ? 1u << CHANNEL_UV : 0))
            return false;
    }
    return true;
}

PRINTF_LIKE(2) static void say(Reading *reading, const char *format, ...)
{
    char line[256];
    FORMAT_INTO(line, format);
    reading->out_of_memory |= !ARRAY_APPEND(reading->reader->staging->scene, line, strlen(line));
}

static double number_or(const Reading *reading, const char *names, double otherwise)
{
    const Array *array = table_find(reading->table, names);
    return array && array->rows * array->columns == 1 ? array_at(array, 0, 0) : otherwise;
}

/* One number stands for a grey. */
static bool say_triple(Reading *reading, const char *option, const char *names, bool is_color)
{
    Array array;
    bool found = table_find_rows(reading->table, names, 3, 3, &array) && array.rows > 0;
    if (!found && !(is_color && table_find_rows(reading->table, names, 1, 1, &array) && array.rows == 1))
        return false;
    double values[3];
    for (size_t i = 0; i < 3; i++)
        values[i] = array_at(&array, 0, found ? i : 0);
    double scale = is_color && MAX(MAX(values[0], values[1]), values[2]) > 2 ? 255 : 1;
    for (size_t i = 0; is_color && i < 3; i++)
        values[i] = CLAMP(values[i] / scale, 0, 1);
    say(reading, "%s = %.17g,%.17g,%.17g\n", option, values[0], values[1], values[2]);
    return true;
}

static bool say_lights(Reading *reading)
{
    Array places;
    Array colors;
    if (!table_find_rows(reading->table, "light_positions l_pos point_light_pos", 3, 3, &places) ||
        places.rows == 0)
        return false;
    bool has_colors =
        table_find_rows(reading->table, "light_intensities l_int point_light_intensity", 3, 3, &colors);
    if (places.rows > MAX_LIGHTS)
        READER_WARN(reading->reader, "has %zu lights; using the first %d", places.rows, MAX_LIGHTS);
    for (size_t i = 0; i < MIN(places.rows, MAX_LIGHTS); i++) {
        double rgb[3];
        for (size_t k = 0; k < 3; k++)
            rgb[k] = has_colors && i < colors.rows ? CLAMP(array_at(&colors, i, k), 0, 1) : 1;
        say(reading, "light = %.17g,%.17g,%.17g:%.17g,%.17g,%.17g\n", array_at(&places, i, 0),
            array_at(&places, i, 1), array_at(&places, i, 2), rgb[0], rgb[1], rgb[2]);
    }
    say_triple(reading, "ambient", "Ia l_amb", true);
    if (table_find(reading->table, "ka kd ks"))
        say(reading, "material = %.17g,%.17g,%.17g,%.17g\n", number_or(reading, "ka", 0),
            number_or(reading, "kd", 0), number_or(reading, "ks", 0), number_or(reading, "n n_phong", 1));
    return true;
}

/* A square that holds a projected mesh: the course's usual 512 pixels, or else whole hundreds. */
static double side_to_hold(const Reading *reading)
{
    double most = 0;
    for (size_t i = 0; reading->is_projected && i < 2 * reading->positions.rows; i++)
        most = MAX(array_at(&reading->positions, i / 2, i % 2) - reading->first, most);
    return most <= 512 ? 512 : MIN(100 * floor(most / 100 + 1), MAX_IMAGE_SIDE);
}

/* Writes the scene text for the camera and lights that the arrays hold. Coursework files from before lighting
 * is taught expect the colours alone. */
static void say_scene(Reading *reading)
{
    bool has_camera = reading->is_projected || say_triple(reading, "camera-position", EYE, false);
    bool has_lights = !reading->is_projected && say_lights(reading);
    if (!has_camera && !has_lights)
        return;
    if (reading->is_projected) {
        say(reading, "camera-pixels = true\n");
    } else if (has_camera) {
        say_triple(reading, "camera-focal-point", "cam_lookat lookat target c_lookat ck", false);
        say_triple(reading, "camera-view-up", "cam_up up c_up cu", false);
        say(reading, "camera-plane = %.17g,%.17g,%.17g\n", number_or(reading, "focal w", 70),
            number_or(reading, "W plane_w", 15), number_or(reading, "H plane_h", 15));
    }
    if (reading->is_projected || (!has_lights && reading->reader->mesh->colors.count > 0))
        say(reading, "unlit = true\n");
    if (has_camera)
        say(reading, "resolution = %.0f,%.0f\n", number_or(reading, "N res_w", side_to_hold(reading)),
            number_or(reading, "M res_h", side_to_hold(reading)));
    if (!say_triple(reading, "background-color", "bg_color", true))
        say(reading, "background-color = 1,1,1\n");
    reading->out_of_memory |= !ARRAY_PUSH(reading->reader->staging->scene, '\0');
}

bool table_to_model(Reader *reader, const ArrayTable *table, int first)
{
    Reading reading = {.reader = reader, .table = table, .first = first};
    if (!find_positions(&reading))
        return fail_with_list(&reading);
    if (!reader_check_count(reader, reading.positions.rows, "vertices"))
        return false;
    const Array *faces = table_find(table, FACES);
    if (faces && !reader_check_count(reader, faces->rows * faces->columns / 3, "faces"))
        return false;
    if (!add_vertices(&reading) || !add_faces(&reading))
        return READER_FAIL_MEMORY(reader);
    reader->staging->scene.count = 0;
    say_scene(&reading);
    return !reading.out_of_memory || READER_FAIL_MEMORY(reader);
}
