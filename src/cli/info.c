#include "cli/info.h"

#include "base/unicode.h"
#include "scene/measure.h"

#include <stdio.h>

static void print_string(const char *text)
{
    putchar('"');
    while (*text) {
        uint32_t character = utf8_next(&text);
        char bytes[4];
        if (character == '"' || character == '\\')
            printf("\\%c", (int)character);
        else if (character_is_control(character) || character == 0x2028 || character == 0x2029)
            printf("\\u%04x", character);
        else
            fwrite(bytes, 1, utf8_put(character, bytes), stdout);
    }
    putchar('"');
}

/* With the fewest digits that give the stored float back: 0.1 and not 0.100000001. */
static void print_coordinate(const Mesh *mesh, double origin, float stored)
{
    char text[32];
    for (int digits = 6; digits <= 17; digits++) {
        snprintf(text, sizeof text, "%.*g", digits, origin + stored / mesh->placement.scale);
        if ((float)((strtod(text, NULL) - origin) * mesh->placement.scale) == stored)
            break;
    }
    fputs(text, stdout);
}

static void print_corner(const Mesh *mesh, Float3 corner)
{
    Double3 origin = mesh->placement.origin;
    for (int axis = 0; axis < 3; axis++) {
        fputs(axis == 0 ? "[" : ", ", stdout);
        print_coordinate(mesh, (double[]){origin.x, origin.y, origin.z}[axis], corner.raw[axis]);
    }
    putchar(']');
}

bool info_print(const Document *document, Pool *pool, Error *error)
{
    const Mesh *mesh = &document->mesh;
    Measures measures;
    if (!mesh_measure(mesh, pool, &measures))
        return FAIL(error, "%s: out of memory", document->options.model.text);
    fputs("{\"file\": ", stdout);
    print_string(document->options.model.text);
    printf(", \"format\": \"%s\", \"vertices\": %zu, \"triangles\": %zu, \"lines\": %zu, \"points\": %zu, "
           "\"bounds\": {\"min\": ",
           format_name(document->format), mesh->positions.count, mesh_triangle_count(mesh), mesh->lines.count,
           mesh->points.count);
    print_corner(mesh, mesh->bounds.low);
    fputs(", \"max\": ", stdout);
    print_corner(mesh, mesh->bounds.high);
    printf("}, \"area\": %.8g, \"watertight\": %s, \"volume\": ", measures.area,
           measures.watertight ? "true" : "false");
    if (measures.watertight)
        printf("%.8g", measures.volume);
    else
        fputs("null", stdout);
    printf(", \"materials\": %zu, \"textures\": %zu, \"warnings\": [", palette_own_materials(&mesh->palette),
           mesh->palette.textures.count);
    for (size_t i = 0; i < document->warnings.count; i++) {
        char text[MESSAGE_SIZE];
        warning_describe(&document->warnings.items[i], text);
        fputs(i > 0 ? ", " : "", stdout);
        print_string(text);
    }
    puts("]}");
    return true;
}
