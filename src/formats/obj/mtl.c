#include "formats/obj/mtl.h"

#include "formats/common/textures.h"
#include "formats/obj/mtl_parse.h"
#include "image/srgb.h"

#include <cglm/struct/vec3.h>

enum { LARGEST_LIBRARY = 1 << 28 };

/* False only when memory runs out. */
static bool read_library(Library *library, const char *path)
{
    /* A library is read once, however often it is named. */
    Path folder = path_folder(path);
    Path identity = reader_identity(library->reader, path);
    size_t fresh = names_count(&library->files_read);
    if (names_add(&library->files_read, identity.text) < fresh)
        return true;

    Source source;
    Error error;
    Bytes text = {0};
    bool read =
        reader_open(library->reader, path, &source, &error) &&
        (source.size <= LARGEST_LIBRARY || FAIL(&error, "%s: is too large to be a material library", path)) &&
        source_decode(&source, &error) && source_read_all(&source, &text, &error);
    source_close(&source);

    if (!read) {
        READER_WARN(library->reader, "left out material library %s", error.text);
        library->incomplete = true;
    }
    bool ok = !read || mtl_parse(library, path, folder.text, &text);
    free(text.items);
    return ok;
}

static bool read_from_model(Library *library)
{
    const Reader *reader = library->reader;
    Bytes text = {0};
    bool ok = source_read_all(&reader->source, &text, reader->loading->error) &&
              mtl_parse(library, reader->source.name, reader->folder.text, &text);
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
        Path where = scope_describe(&reader->scope, reader->folder.text);
        READER_WARN(reader, "material library '%s' was not found; looked %s", missing, where.text);
        library->incomplete = true;
    }
    return true;
}

static const char *path_or_none(const Library *library, uint32_t number)
{
    return number == NO_INDEX ? NULL : names_get(&library->paths, number);
}

static bool add_maps(const Library *library, const Definition *definition, Material *material)
{
    static const MapKind kinds[MTL_MAPS] = {MAP_COLOR,     MAP_COLOR,  MAP_EMISSION, MAP_METALLIC,
                                            MAP_ROUGHNESS, MAP_NORMAL, MAP_NORMAL};
    const MtlMap *maps = definition->maps;
    for (MtlMapKind kind = 0; kind < MTL_MAPS; kind++) {
        TextureRequest request = {.folder = path_or_none(library, definition->folder),
                                  .color.name = path_or_none(library, maps[kind].name),
                                  .mask.name =
                                      kind == MTL_COLOR ? path_or_none(library, maps[MTL_MASK].name) : NULL,
                                  .alpha = kind == MTL_COLOR ? ALPHA_IS_OPACITY : ALPHA_IS_IGNORED,
                                  .is_normal_map = kind == MTL_BUMP};
        if (kind != MTL_MASK && material->maps[kinds[kind]] == NO_INDEX &&
            !reader_map(library->reader, &request, request.color.name ? maps[kind].map : map_default(0),
                        kinds[kind], material))
            return false;
    }
    return true;
}

/* A map with no factor beside it counts in full. Of these statements only map_Ke affects Phong's model: many
 * exporters write a Ke that their own program ignores. */
static void finish_physical(const Definition *definition, Material *material)
{
    Physical *physical = &material->physical;
    const uint32_t *maps = material->maps;
    if (maps[MAP_METALLIC] != NO_INDEX && physical->metallic == 0)
        physical->metallic = 1;
    if (maps[MAP_ROUGHNESS] != NO_INDEX && (!definition->has_roughness || physical->roughness == 0))
        physical->roughness = 1;
    if (maps[MAP_NORMAL] != NO_INDEX)
        physical->normal_scale =
            definition->maps[definition->maps[MTL_NORMAL].name != NO_INDEX ? MTL_NORMAL : MTL_BUMP].strength;
    Float3 glow = glms_vec3_clamp(definition->glow, 0, 1);
    physical->emission = color_decode(glow);
    if (maps[MAP_EMISSION] != NO_INDEX)
        material_set_emission(material, glms_vec3_max(glow) > 0 ? glow : glms_vec3_one());
    material->is_physical = definition->has_metallic || definition->has_roughness ||
                            maps[MAP_METALLIC] != NO_INDEX || maps[MAP_ROUGHNESS] != NO_INDEX;
}

static bool finish_material(const Library *library, const Definition *definition, const char *name,
                            Material *material)
{
    *material = definition->material;
    if (!add_maps(library, definition, material))
        return false;
    finish_physical(definition, material);
    if (definition->matte)
        material->specular = glms_vec3_zero();
    if (material->opacity <= 0) {
        /* Exporters disagree on which way round `d` and `Tr` run. */
        READER_WARN(library->reader, "material '%s' would be invisible; drawing it opaque", name);
        material->opacity = 1;
    }
    if (material->has_color && glms_vec3_max(material->color) <= 0 && material->maps[MAP_COLOR] == NO_INDEX &&
        material->maps[MAP_EMISSION] == NO_INDEX) {
        material->has_color = definition->maps[MTL_COLOR].name == NO_INDEX;
        material->color = material->has_color ? definition->glow : material_default().color;
    }
    material_tame(material);
    return true;
}

static bool add_used(const Library *library, const char *name)
{
    Reader *reader = library->reader;
    Path loose = mtl_loose_name(name);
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
    return ARRAY_PUSH(reader->asset->palette.materials, material) || READER_FAIL_MEMORY(reader);
}

bool mtl_load(Reader *reader, const Names *libraries, bool in_model, const Names *used)
{
    Library library = {.reader = reader};
    bool ok = ((!in_model || read_from_model(&library)) &&
               read_libraries(&library, libraries, names_count(used) > 0)) ||
              READER_FAIL_MEMORY(reader);
    for (size_t i = 0; ok && i < names_count(used); i++)
        ok = add_used(&library, names_get(used, i));
    /* Scanners write one textured material, and some forget to use it. */
    if (ok && names_count(used) == 0 && library.definitions.count == 1 &&
        library.definitions.items->maps[MTL_COLOR].name != NO_INDEX)
        ok = finish_material(&library, library.definitions.items, names_get(&library.names, 0),
                             reader->asset->palette.materials.items);
    for (size_t i = 0; i < library.images.count; i++)
        if (library.images.items[i].name != NO_INDEX)
            reader_note_image(reader, names_get(&library.paths, library.images.items[i].folder),
                              names_get(&library.paths, library.images.items[i].name));
    free(library.images.items);
    free(library.definitions.items);
    free(library.meaning.items);
    names_free(&library.names);
    names_free(&library.paths);
    names_free(&library.files_read);
    return ok;
}
