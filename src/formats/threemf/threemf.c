/* Finding the root of a package, and turning its build into nodes. */
#include "formats/threemf/threemf.h"

#include "formats/threemf/objects.h"

/* Components can multiply without end, even with no triangle among them. */
enum { MOST_NODES = 2000000 };

static bool note_root(Xml *xml, const char *name)
{
    uint32_t *root = xml->context;
    const char *type = strrchr(xml_text(xml, "Type"), '/');
    if (strcmp(name, "Relationship") == 0 && type && strcmp(type, "/3dmodel") == 0 && *root == NO_INDEX)
        *root = archive_find(xml->reader->archive, xml_text(xml, "Target"));
    return true;
}

static uint32_t find_root(Reader *reader)
{
    const Archive *archive = reader->archive;
    uint32_t root = NO_INDEX;
    Xml relations = {reader, &root, note_root, NULL, archive_find(archive, "_rels/.rels")};
    if (relations.entry != NO_INDEX)
        xml_read(&relations);
    root = root != NO_INDEX ? root : archive_find_moved(archive, "3D/3dmodel.model");
    for (uint32_t entry = 0; root == NO_INDEX && entry < archive_count(archive); entry++) {
        Path name = archive_entry_name(archive, entry);
        root = path_has_ending(name.text, "model") ? entry : NO_INDEX;
    }
    return root;
}

static Note note_of(const Package *package, const Object *object, const Object *holder)
{
    return holder ? slicer_note(&package->slicer, holder->id, object->id)
                  : slicer_note(&package->slicer, object->id, NO_INDEX);
}

static Node *add_node(Package *package, const Object *object, const Object *holder, uint32_t parent)
{
    Graph *graph = &package->reader->asset->graph;
    uint32_t given = note_of(package, object, holder).name;
    char name[256];
    snprintf(name, sizeof name, "%s",
             given != NO_INDEX ? names_get(&package->slicer.names, given)
                               : names_get(&graph->names, object->name));
    if (!name[0])
        snprintf(name, sizeof name, "object %u", object->id);
    return graph_add_node(graph, name, parent);
}

static bool place(Package *package, const Reference *reference, const Object *holder, uint32_t parent,
                  uint32_t filament, int depth)
{
    Reader *reader = package->reader;
    const Object *object = package_find(package, reference);
    uint32_t own = (uint32_t)reader->asset->graph.nodes.count;
    if (!object) {
        READER_WARN(reader, "left out object %u, which is placed but not defined", reference->id);
        reader_note_flaw(reader, 0, "object %u is placed but not defined", reference->id);
        return true;
    }
    if (depth > MAX_NESTING)
        return READER_FAIL(
            reader, "object %u is over the limit of 1,000 levels of nesting, or is a component of itself",
            object->id);
    if (own >= MOST_NODES)
        return READER_FAIL(reader, "%s", "its components multiply to over the limit of 2 million");
    if (!reader_claim(reader, sizeof(Node), "components"))
        return false;
    Node *node = add_node(package, object, holder, parent);
    if (!node)
        return READER_FAIL_MEMORY(reader);
    node->matrix = reference->transform;
    node->meshes = object->mesh;
    Note note = note_of(package, object, holder);
    filament = note.filament > 0 ? note.filament : filament;
    if (node->meshes.count > 0 &&
        !filaments_place(reader, &package->filaments, filament, &node->meshes.first))
        return false;
    for (size_t i = 0; i < object->components.count; i++) {
        const Reference *component = &package->components.items[object->components.first + i];
        if (!slicer_note(&package->slicer, object->id, component->id).is_left_out &&
            !place(package, component, object, own, filament, depth + 1))
            return false;
    }
    return true;
}

/* `plates` has the node of each plate so far. */
static bool place_item(Package *package, const Reference *item, Indices *plates)
{
    enum { MOST_PLATES = 10000 };
    Graph *graph = &package->reader->asset->graph;
    Object *object = package_find(package, item);
    uint32_t plate = object ? slicer_plate(&package->slicer, object->id, object->copies++) : 0;
    if (plate == 0 || plate > MOST_PLATES)
        return place(package, item, NULL, NO_INDEX, 0, 1);
    char name[32];
    snprintf(name, sizeof name, "plate %u", plate);
    if (!indices_pad(plates, plate + 1, NO_INDEX) ||
        (plates->items[plate] == NO_INDEX && !graph_add_node(graph, name, NO_INDEX)))
        return READER_FAIL_MEMORY(package->reader);
    plates->items[plate] = MIN(plates->items[plate], (uint32_t)graph->nodes.count - 1);
    return place(package, item, NULL, plates->items[plate], 0, 1);
}

/* A slicer's "export plate sliced file" keeps the tool paths, and throws the meshes away. */
static bool is_only_sliced(const Reader *reader)
{
    for (size_t i = 0; i < reader->asset->meshes.count; i++)
        if (mesh_triangle_count(&reader->asset->meshes.items[i]) > 0)
            return false;
    for (uint32_t entry = 0; entry < archive_count(reader->archive); entry++) {
        Path name = archive_entry_name(reader->archive, entry);
        if (path_has_ending(name.text, "gcode"))
            return true;
    }
    return false;
}

#define SLICED \
    "is a sliced G-code 3MF, which holds the printer's moves and no model; open the project that was sliced"

static bool read_package(Package *package)
{
    Reader *reader = package->reader;
    uint32_t root = reader->archive ? find_root(reader) : NO_INDEX;
    if (root == NO_INDEX)
        return READER_FAIL(
            reader, "%s",
            reader->archive && is_only_sliced(reader) ? SLICED : "is a 3MF package with no model file in it");
    bool ok = (ARRAY_PUSH(package->files, root) || READER_FAIL_MEMORY(reader)) &&
              slicer_read(reader, &package->slicer) && filaments_read(reader, &package->filaments);
    for (size_t i = 0; ok && i < package->files.count; i++)
        ok = package_read_file(package, package->files.items[i]);
    if (ok && is_only_sliced(reader))
        return READER_FAIL(reader, "%s", SLICED);
    Indices plates = {0};
    for (size_t i = 0; ok && i < package->items.count; i++)
        ok = place_item(package, &package->items.items[i], &plates);
    free(plates.items);
    filaments_finish(reader, &package->filaments);
    /* With no build, whatever has a mesh is worth seeing. */
    for (size_t i = 0; ok && package->items.count == 0 && i < package->objects.count; i++) {
        Node *node = add_node(package, &package->objects.items[i], NULL, NO_INDEX);
        if (!node)
            return READER_FAIL_MEMORY(reader);
        node->meshes = package->objects.items[i].mesh;
    }
    return ok;
}

bool threemf_read(Reader *reader)
{
    Package package = {.reader = reader};
    bool ok = read_package(&package);
    slicer_free(&package.slicer);
    filaments_free(&package.filaments);
    properties_free(&package.properties);
    names_free(&package.ids);
    free(package.files.items);
    free(package.objects.items);
    free(package.components.items);
    free(package.items.items);
    return ok;
}
