#include "formats/obj/mtl.h"

#include "formats/number.h"
#include "formats/textures.h"

#include <cglm/struct/vec3.h>
#include <ctype.h>

enum { LARGEST_LIBRARY = 1 << 28 };

/* A `newmtl` and its statements. The three names are numbers in the library's `paths`. */
typedef struct Definition {
    Material material;
    uint32_t folder, color_map, mask_map;
    Float3 glow; /* Ke */
    bool has_dissolve, matte;
} Definition;

/* Numbers in the library's `paths`. */
typedef struct NamedImage {
    uint32_t folder, name;
} NamedImage;

typedef struct Library {
    Reader *reader;
    ARRAY(Definition) definitions;
    Names names;     /* each name as written, and loosely, */
    Indices meaning; /* and its definition */
    Names paths;
    ARRAY(NamedImage) images; /* of every kind of map, in every definition */
    bool incomplete;          /* a file is missing, which has been said */
} Library;

/* A name as it may differ between two files: in letter case, spaces for underscores, or a comment after it.
 */
static Path loose_name(const char *name)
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
    Path loose = loose_name(name.text);
    Definition definition = {
        .material = material_default(), .folder = folder, .color_map = NO_INDEX, .mask_map = NO_INDEX};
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

/* Passes the options before a map's name, and keeps the two that move the texture. */
static Word scan_map(const char *at, Material *moved)
{
    for (;;) {
        const char *after = at;
        Word option = scan_word(&after);
        double values[3];
        if (word_among(option, "-s -o -t -mm")) {
            size_t count = scan_finite(&after, values, 3);
            Float2 *target = word_is(option, "-s")   ? &moved->uv_scale
                             : word_is(option, "-o") ? &moved->uv_offset
                                                     : NULL;
            for (size_t i = 0; target && i < MIN(count, 2); i++)
                target->raw[i] = (float)values[i];
        } else if (word_among(option,
                              "-blendu -blendv -bm -boost -cc -clamp -imfchan -texres -type -colorspace")) {
            scan_word(&after);
        } else {
            return rest_of_line(at);
        }
        at = after;
    }
}

static uint32_t keep_path(Library *library, Word word)
{
    Path path = path_format("%.*s", (int)word.length, word.start);
    return names_add(&library->paths, path.text);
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
    if (word_is(keyword, "map_kd"))
        definition->color_map = keep_path(library, scan_map(at, material));
    if (word_is(keyword, "map_d"))
        definition->mask_map = keep_path(library, scan_map(at, &(Material){0}));
    if (!word_among(keyword, "ns d tr illum"))
        return true;

    const char *after = at;
    if (word_is(scan_word(&after), "-halo"))
        at = after;
    double value;
    if (scan_finite(&at, &value, 1) == 0)
        return false;
    if (word_is(keyword, "ns"))
        material->shininess = (float)value;
    else if (word_is(keyword, "illum"))
        definition->matte = value < 2;
    else if (word_is(keyword, "d") || !definition->has_dissolve)
        material->opacity = (float)(word_is(keyword, "d") ? value : 1 - value);
    definition->has_dissolve |= word_is(keyword, "d");
    return true;
}

static bool names_image(Word keyword)
{
    return (keyword.length > 4 && word_is((Word){keyword.start, 4}, "map_")) ||
           word_among(keyword, "bump disp decal refl norm");
}

static bool parse_library(Library *library, const char *path, Bytes *text)
{
    text->items[text->count++] = '\n';
    text_clean(text->items, text->count, true);
    Path holder = path_folder(path);
    uint32_t folder = names_add(&library->paths, holder.text);
    size_t known = library->definitions.count;
    size_t line = 1;
    for (const char *at = text->items; folder != NO_INDEX && at < text->items + text->count;
         at = skip_line(at), line++) {
        Word keyword = scan_word(&at);
        if (names_image(keyword) &&
            !ARRAY_PUSH(library->images,
                        (NamedImage){folder, keep_path(library, scan_map(at, &(Material){.opacity = 1}))}))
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

/* False only when memory runs out. */
static bool read_library(Library *library, const char *path)
{
    const Loading *loading = library->reader->loading;
    Source source;
    Error error;
    Bytes text = {0};
    bool read =
        source_open(&source, path, NAMED_IN_FILE, &error) &&
        (source.size <= LARGEST_LIBRARY || FAIL(&error, "%s: is too large to be a material library", path)) &&
        source_decode(&source, &error) && source_read_all(&source, &text, &error);
    source_close(&source);
    names_add(loading->files, path);
    if (!read) {
        READER_WARN(library->reader, "left out material library %s", error.text);
        library->incomplete = true;
    }
    bool ok = !read || parse_library(library, path, &text);
    free(text.items);
    return ok;
}

/* The line may name one file with spaces in it, or several files. */
static bool read_named(Library *library, const char *line, const char **missing)
{
    const char *folder = library->reader->folder.text;
    Path found;
    if (reader_locate(library->reader, folder, line, &found))
        return read_library(library, found.text);
    for (const char *at = line; *at && *at != '#'; at += strspn(at, " \t")) {
        int length = (int)(*at == '"' ? 1 + strcspn(at + 1, "\"") : strcspn(at, " \t"));
        Path name = path_format("%.*s", length, at);
        at += length + (at[length] == '"');
        if (!reader_locate(library->reader, folder, name.text, &found))
            *missing = line;
        else if (!read_library(library, found.text))
            return false;
    }
    return true;
}

static bool read_libraries(Library *library, const Names *lines, bool needed)
{
    Reader *reader = library->reader;
    const char *missing = NULL;
    for (size_t i = 0; i < names_count(lines); i++)
        if (!read_named(library, names_get(lines, i), &missing))
            return false;
    /* A model is often renamed together with its library, while the line inside stays. */
    Path stem = path_stem(reader->source.name);
    Path twin = path_format("%s.mtl", stem.text);
    Path found;
    if (needed && library->definitions.count == 0 && !library->incomplete &&
        (missing || names_count(lines) == 0) &&
        reader_locate(reader, reader->folder.text, twin.text, &found)) {
        READER_WARN(reader, "material library '%s' was not found; using %s", missing ? missing : "",
                    found.text);
        return read_library(library, found.text);
    }
    if (missing) {
        READER_WARN(reader, "material library '%s' was not found; looked in %s/", missing,
                    reader->folder.text);
        library->incomplete = true;
    }
    return true;
}

static const char *path_or_none(const Library *library, uint32_t number)
{
    return number == NO_INDEX ? NULL : names_get(&library->paths, number);
}

static bool finish_material(const Library *library, const Definition *definition, const char *name,
                            Material *material)
{
    *material = definition->material;
    TextureRequest request = {.folder = path_or_none(library, definition->folder),
                              .color.name = path_or_none(library, definition->color_map),
                              .mask.name = path_or_none(library, definition->mask_map)};
    if (!reader_texture(library->reader, &request, &material->texture))
        return false;
    if (definition->matte)
        material->specular = glms_vec3_zero();
    if (material->opacity <= 0) {
        /* Exporters disagree on which way round `d` and `Tr` run. */
        READER_WARN(library->reader, "material '%s' would be invisible; drawing it opaque", name);
        material->opacity = 1;
    }
    if (material->has_color && glms_vec3_max(material->color) <= 0 && material->texture == NO_INDEX) {
        material->has_color = !request.color.name;
        material->color = material->has_color ? definition->glow : material_default().color;
    }
    material_tame(material);
    return true;
}

static bool add_used(const Library *library, const char *name)
{
    Reader *reader = library->reader;
    Path loose = loose_name(name);
    uint32_t known = names_find(&library->names, name);
    if (known == NO_INDEX)
        known = names_find(&library->names, loose.text);
    Material material = material_default();
    if (known < library->meaning.count) {
        if (!finish_material(library, &library->definitions.items[library->meaning.items[known]], name,
                             &material))
            return false;
    } else if (!library->incomplete && !word_among((Word){name, strlen(name)}, "(null) none default") &&
               name[0]) {
        READER_WARN(reader, "material '%s' is not defined; using the default", name);
    }
    return ARRAY_PUSH(reader->mesh->palette.materials, material) || READER_FAIL_MEMORY(reader);
}

bool mtl_load(Reader *reader, const Names *libraries, const Names *used)
{
    Library library = {.reader = reader};
    bool ok = read_libraries(&library, libraries, names_count(used) > 0) || READER_FAIL_MEMORY(reader);
    for (size_t i = 0; ok && i < names_count(used); i++)
        ok = add_used(&library, names_get(used, i));
    /* Scanners write one textured material, and some forget to use it. */
    if (ok && names_count(used) == 0 && library.definitions.count == 1 &&
        library.definitions.items->color_map != NO_INDEX)
        ok = finish_material(&library, library.definitions.items, names_get(&library.names, 0),
                             reader->mesh->palette.materials.items);
    for (size_t i = 0; i < library.images.count; i++)
        if (library.images.items[i].name != NO_INDEX)
            reader_note_image(reader, names_get(&library.paths, library.images.items[i].folder),
                              names_get(&library.paths, library.images.items[i].name));
    free(library.images.items);
    free(library.definitions.items);
    free(library.meaning.items);
    names_free(&library.names);
    names_free(&library.paths);
    return ok;
}
