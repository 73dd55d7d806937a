#include "formats/obj/mtl_parse.h"

#include "formats/common/number.h"

#include <cglm/struct/vec3.h>
#include <ctype.h>

Path mtl_loose_name(const char *name)
{
    const char *comment = strstr(name, " #");
    Path loose = path_format("\n%.*s", (int)(comment ? (size_t)(comment - name) : strlen(name)), name);
    char *out = loose.text + 1;
    for (const char *at = out; *at; at++)
        if (!is_blank(*at) && *at != '_' && *at != '"')
            *out++ = (char)tolower((unsigned char)*at);
    *out = '\0';
    return loose;
}

/* The first definition of a name stands. */
static bool give_name(Library *library, const char *name)
{
    uint32_t number = names_add(&library->names, name);
    return number != NO_INDEX && (number < library->meaning.count ||
                                  ARRAY_PUSH(library->meaning, (uint32_t)library->definitions.count - 1));
}

static bool begin_definition(Library *library, Word word, uint32_t folder)
{
    Path name = path_format("%.*s", (int)word.length, word.start);
    Path loose = mtl_loose_name(name.text);
    Definition definition = {.material = material_default(), .folder = folder};
    for (int kind = 0; kind < MTL_MAPS; kind++)
        definition.maps[kind].name = NO_INDEX;
    return ARRAY_PUSH(library->definitions, definition) && give_name(library, name.text) &&
           give_name(library, loose.text);
}

static size_t scan_finite(const char **at, double *values, size_t most)
{
    bool decimal_commas = false;
    size_t count = scan_numbers(at, values, most, &decimal_commas);
    for (size_t i = 0; i < count; i++)
        if (!(fabs(values[i]) < 1e30))
            return 0;
    return count;
}

/* One number is a grey. */
static bool scan_color(const char *at, Float3 *color)
{
    const char *after = at;
    if (word_is(scan_word(&after), "xyz"))
        at = after;
    double values[3];
    size_t count = scan_finite(&at, values, 3);
    if (count == 3)
        *color = float3_of((Double3){values[0], values[1], values[2]});
    else if (count == 1)
        *color = glms_vec3_broadcast((float)values[0]);
    return count == 1 || count == 3;
}

/* The options, and then the name. */
static MtlMap scan_map(Library *library, const char *at)
{
    MtlMap result = {.map = map_default(0), .strength = 1};
    for (const char *after = at;; at = after) {
        Word option = scan_word(&after);
        double values[3];
        if (word_among(option, "-s -o -t -mm -bm")) {
            size_t count = scan_finite(&after, values, word_is(option, "-bm") ? 1 : 3);
            for (size_t i = 0; word_among(option, "-s -o") && i < MIN(count, 2); i++)
                result.map.matrix[i][word_is(option, "-s") ? i : 2] = (float)values[i];
            if (word_is(option, "-bm") && count > 0)
                result.strength = (float)values[0];
        } else if (word_is(option, "-clamp")) {
            result.map.wraps[0] = result.map.wraps[1] =
                word_among(scan_word(&after), "on 1 true") ? WRAP_CLAMP : WRAP_REPEAT;
        } else if (word_among(option, "-blendu -blendv -boost -cc -imfchan -texres -type -colorspace")) {
            scan_word(&after);
        } else {
            Word word = rest_of_line(at);
            Path path = path_format("%.*s", (int)word.length, word.start);
            result.name = names_add(&library->paths, path.text);
            return result;
        }
    }
}

/* False if the statement's numbers cannot be read. Statements that do not bear on our light model are passed.
 */
static bool read_statement(Library *library, Definition *definition, Word keyword, const char *at)
{
    Material *material = &definition->material;
    if (word_is(keyword, "kd"))
        return material->has_color = scan_color(at, &material->color);
    if (word_is(keyword, "ks"))
        return scan_color(at, &material->specular);
    if (word_is(keyword, "ke"))
        return scan_color(at, &definition->glow);
    static const char *const maps[MTL_MAPS] = {
        "map_kd", "map_d", "map_ke", "map_pm", "map_pr", "norm map_kn map_normal", "bump map_bump"};
    for (int kind = 0; kind < MTL_MAPS; kind++)
        if (word_among(keyword, maps[kind]))
            definition->maps[kind] = scan_map(library, at);
    if (!word_among(keyword, "ns d tr illum pm pr"))
        return true;

    const char *after = at;
    if (word_is(scan_word(&after), "-halo"))
        at = after;
    double value;
    if (scan_finite(&at, &value, 1) == 0)
        return false;
    if (word_is(keyword, "ns"))
        material->shininess = (float)value;
    else if (word_is(keyword, "pm"))
        material->physical.metallic = (float)CLAMP(value, 0, 1);
    else if (word_is(keyword, "pr"))
        material->physical.roughness = (float)CLAMP(value, 0, 1);
    else if (word_is(keyword, "illum"))
        definition->matte = value < 2;
    else if (word_is(keyword, "d") || !definition->has_dissolve)
        material->opacity = (float)(word_is(keyword, "d") ? value : 1 - value);
    definition->has_dissolve |= word_is(keyword, "d");
    definition->has_metallic |= word_is(keyword, "pm");
    definition->has_roughness |= word_is(keyword, "pr");
    return true;
}

static bool names_image(Word keyword)
{
    return (keyword.length > 4 && word_is((Word){keyword.start, 4}, "map_")) ||
           word_among(keyword, "bump disp decal refl norm");
}

bool mtl_is_statement(Word keyword)
{
    return names_image(keyword) ||
           word_among(keyword, "ka kd ks ke ns ni d tr tf illum sharpness pm pr ps pc pcr");
}

bool mtl_parse(Library *library, const char *path, const char *holder, Bytes *text)
{
    text->items[text->count++] = '\n';
    text_clean(text->items, text->count, true);
    uint32_t folder = names_add(&library->paths, holder);
    size_t known = library->definitions.count;
    size_t line = 1;
    for (const char *at = text->items; folder != NO_INDEX && at < text->items + text->count;
         at = skip_line(at), line++) {
        Word keyword = scan_word(&at);
        if (names_image(keyword) &&
            !ARRAY_PUSH(library->images, (NamedImage){folder, scan_map(library, at).name}))
            return false;
        if (word_is(keyword, "newmtl")) {
            if (!begin_definition(library, rest_of_line(at), folder))
                return false;
        } else if (library->definitions.count > known &&
                   !read_statement(library, &library->definitions.items[library->definitions.count - 1],
                                   keyword, at)) {
            warnings_add(library->reader->loading->warnings, "%s:%zu: cannot read the numbers after %.*s",
                         path, line, WORD_QUOTE(keyword));
        }
    }
    return folder != NO_INDEX;
}
