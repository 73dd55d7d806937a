#include "formats/threemf/filaments.h"

#include <jansson.h>

enum { MOST_FILAMENTS = 256, LARGEST_SETTINGS = 1 << 24 };

/* Such as "#FF8000", perhaps with more after it. */
static bool scan_color(const char *text, Float3 *color)
{
    text += *text == '"';
    if (*text != '#' || strspn(text + 1, "0123456789abcdefABCDEF") < 6)
        return false;
    for (size_t i = 0; i < 3; i++)
        color->raw[i] = (float)strtol((char[]){text[1 + 2 * i], text[2 + 2 * i], '\0'}, NULL, 16) / 255;
    return true;
}

static bool set_color(Filaments *filaments, size_t place, const char *text)
{
    if (place == filaments->list.count && !ARRAY_PUSH(filaments->list, (Filament){material_default().color}))
        return false;
    scan_color(text, &filaments->list.items[place].color);
    return true;
}

/* Bambu Studio and OrcaSlicer write JSON. */
static bool read_json(Filaments *filaments, const Bytes *text)
{
    json_t *root = json_loadb(text->items, text->count, 0, NULL);
    const json_t *colors = json_object_get(root, "filament_colour");
    bool ok = true;
    for (size_t i = 0; ok && i < MIN(json_array_size(colors), MOST_FILAMENTS); i++)
        ok = set_color(
            filaments, i,
            json_is_string(json_array_get(colors, i)) ? json_string_value(json_array_get(colors, i)) : "");
    json_decref(root);
    return ok;
}

/* PrusaSlicer writes lines such as "; filament_colour = #FF8000;#000000". An extruder's own colour wins. */
static bool read_lines(Filaments *filaments, const Bytes *text)
{
    static const char *const keys[] = {"; filament_colour = ", "; extruder_colour = "};
    for (size_t key = 0; key < COUNT_OF(keys); key++) {
        const char *at = strstr(text->items, keys[key]);
        at = at ? at + strlen(keys[key]) : NULL;
        for (size_t i = 0; at && i < MOST_FILAMENTS; i++) {
            if (!set_color(filaments, i, at))
                return false;
            at += strcspn(at, ";\n");
            at = *at == ';' ? at + 1 : NULL;
        }
    }
    return true;
}

bool filaments_read(Reader *reader, Filaments *filaments)
{
    static const char *const files[] = {"Metadata/project_settings.config", "Metadata/Slic3r_PE.config"};
    bool ok = true;
    for (size_t i = 0; ok && i < COUNT_OF(files) && filaments->list.count == 0; i++) {
        uint32_t entry = archive_find(reader->archive, files[i]);
        if (entry == NO_INDEX || archive_entry_size(reader->archive, entry) > LARGEST_SETTINGS)
            continue;
        Source source;
        Bytes text = {0};
        Error error;
        if (reader_open(reader, files[i], &source, &error) && source_read_all(&source, &text, &error))
            ok = (i == 0 ? read_json : read_lines)(filaments, &text);
        if (filaments->list.count == 0)
            READER_WARN(reader, "%s gives no colours for the filaments", files[i]);
        source_close(&source);
        free(text.items);
    }
    return ok || READER_FAIL_MEMORY(reader);
}

bool filament_material(Reader *reader, Filaments *filaments, uint32_t filament, uint32_t *material)
{
    *material = 0;
    if (filament == 0 || filaments->list.count == 0)
        return true;
    /* As in the slicers, one that the project lacks is the first. */
    Filament *own = &filaments->list.items[filament <= filaments->list.count ? filament - 1 : 0];
    Palette *palette = &reader->asset->palette;
    if (own->material == 0) {
        Material plastic = material_default();
        plastic.color = own->color;
        plastic.has_color = true;
        if (!ARRAY_PUSH(palette->materials, plastic))
            return READER_FAIL_MEMORY(reader);
        own->material = (uint32_t)palette->materials.count - 1;
    }
    *material = own->material;
    return true;
}

static void fill_unpainted(Mesh *mesh, uint32_t material)
{
    mesh->only_material = material;
    for (size_t i = 0; i < mesh->materials.count; i++)
        mesh->materials.items[i] = mesh->materials.items[i] ? mesh->materials.items[i] : material;
}

#define COPY(member) ARRAY_APPEND(copy->member, from->member.items, from->member.count)

static bool add_copy(Reader *reader, uint32_t number, uint32_t material)
{
    Asset *asset = reader->asset;
    size_t elements =
        asset->meshes.items[number].positions.count + mesh_triangle_count(&asset->meshes.items[number]);
    if (!reader_claim(reader, (double)elements * BYTES_PER_ELEMENT, "copies in other filaments"))
        return false;
    Mesh *copy = asset_add_mesh(asset);
    const Mesh *from = &asset->meshes.items[number];
    if (!copy || !COPY(positions) || !COPY(uvs) || !COPY(colors) || !COPY(materials) ||
        !COPY(corners[CHANNEL_POSITION]) || !COPY(corners[CHANNEL_UV]) || !COPY(corners[CHANNEL_COLOR]))
        return READER_FAIL_MEMORY(reader);
    copy->placement = from->placement;
    fill_unpainted(copy, material);
    return true;
}

bool filaments_place(Reader *reader, Filaments *filaments, uint32_t filament, uint32_t *mesh)
{
    uint32_t material;
    if (!filament_material(reader, filaments, MAX(filament, 1), &material))
        return false;
    if (material == 0)
        return true;
    Path key = path_format("%u %u", *mesh, material);
    uint32_t use = names_add(&filaments->uses, key.text);
    if (use == NO_INDEX || !indices_pad(&filaments->meshes, use + 1, NO_INDEX) ||
        !indices_pad(&filaments->last_materials, *mesh + 1, 0))
        return READER_FAIL_MEMORY(reader);
    uint32_t *last = &filaments->last_materials.items[*mesh];
    if (filaments->meshes.items[use] == NO_INDEX) {
        filaments->meshes.items[use] = *last == 0 ? *mesh : (uint32_t)reader->asset->meshes.count;
        if (*last == 0)
            *last = material;
        else if (!add_copy(reader, *mesh, material))
            return false;
    }
    *mesh = filaments->meshes.items[use];
    return true;
}

void filaments_finish(const Reader *reader, const Filaments *filaments)
{
    for (size_t i = 0; i < filaments->last_materials.count; i++)
        fill_unpainted(&reader->asset->meshes.items[i], filaments->last_materials.items[i]);
}

void filaments_free(Filaments *filaments)
{
    free(filaments->list.items);
    names_free(&filaments->uses);
    free(filaments->meshes.items);
    free(filaments->last_materials.items);
}
