#include "formats/threemf/objects.h"

#include "formats/threemf/plain_tags.h"

typedef struct ModelFile {
    Package *package;
    bool is_root, in_object;
    /* Of the object in hand. */
    Mesh *mesh;
    uint32_t group, index;        /* its own property */
    uint32_t triangles, vertices; /* as the file lists them */
    size_t volume;                /* the slicer's first that may hold the next triangle */
} ModelFile;

Object *package_find(const Package *package, const Reference *reference)
{
    Path key = path_format("%u %u", reference->entry, reference->id);
    uint32_t number = names_find(&package->ids, key.text);
    return number == NO_INDEX ? NULL : &package->objects.items[number];
}

static Object *object_in_hand(const ModelFile *file)
{
    return &file->package->objects.items[file->package->objects.count - 1];
}

static bool start_object(ModelFile *file, const Xml *xml)
{
    Package *package = file->package;
    Object object = {xml_index(xml, "id"), names_add(&xml->reader->asset->graph.names, xml_text(xml, "name")),
                     .components.first = (uint32_t)package->components.count};
    Path key = path_format("%u %u", xml->entry, object.id);
    if (object.id == NO_INDEX || names_find(&package->ids, key.text) != NO_INDEX)
        return xml_fail(xml, "an object has no id, or that of another");
    *file =
        (ModelFile){package,
                    file->is_root,
                    true,
                    NULL,
                    xml_index(xml, "pid"),
                    xml_index(xml, "pindex"),
                    .volume = file->is_root ? slicer_first_volume(&package->slicer, object.id) : SIZE_MAX};
    properties_start_object(&package->properties, xml, file->group, file->index);
    return (object.name != NO_INDEX && ARRAY_PUSH(package->objects, object) &&
            names_add(&package->ids, key.text) != NO_INDEX) ||
           READER_FAIL_MEMORY(xml->reader);
}

static bool add_position(ModelFile *file, Reader *reader, Double3 at)
{
    Mesh *mesh = file->mesh;
    file->vertices = (uint32_t)mesh->positions.count + 1;
    if (mesh->positions.count == 0 && double3_length(at) > 1e5 && double3_length(at) < 1e9)
        mesh->placement.origin = at;
    return reader_check_count(reader, mesh->positions.count + 1, "vertices") &&
           (ARRAY_PUSH(mesh->positions, float3_of(double3_sub(at, mesh->placement.origin))) ||
            READER_FAIL_MEMORY(reader));
}

static bool add_vertex(ModelFile *file, const Xml *xml)
{
    Double3 at;
    if (!xml_numbers(xml, "x", &at.x, 1) || !xml_numbers(xml, "y", &at.y, 1) ||
        !xml_numbers(xml, "z", &at.z, 1))
        return xml_fail(xml, "a vertex is not three numbers");
    return add_position(file, xml->reader, at);
}

/* Counts a triangle, and returns the volume that it is in; one that says nothing if there is none. */
static Volume next_triangle(ModelFile *file)
{
    const Slicer *slicer = &file->package->slicer;
    uint32_t triangle = file->triangles++;
    for (; file->volume < slicer->volumes.count; file->volume++) {
        Volume volume = slicer->volumes.items[file->volume];
        if (volume.object != object_in_hand(file)->id || triangle <= volume.last)
            return volume.object == object_in_hand(file)->id && triangle >= volume.first ? volume
                                                                                         : (Volume){0};
    }
    return (Volume){0};
}

/* Reuses a recent value: neighbouring triangles often have the same colour or coordinates, and can then share
 * their vertices. */
static uint32_t add_value(void *items, size_t *count, const void *value, size_t size)
{
    enum { LOOK_BACK = 4 };
    for (size_t i = *count; i-- > 0 && i + LOOK_BACK >= *count;)
        if (memcmp((char *)items + i * size, value, size) == 0)
            return (uint32_t)i;
    memory_append(items, count, value, 1, size);
    return (uint32_t)*count - 1;
}

static bool add_painted(Mesh *mesh, Corner corners[3], const Paint *paint, uint32_t filaments_material)
{
    if ((paint->has_colors && !ARRAY_RESERVE(mesh->colors, mesh->colors.count + 3)) ||
        (paint->has_uvs && !ARRAY_RESERVE(mesh->uvs, mesh->uvs.count + 3)))
        return false;
    for (size_t i = 0; i < 3; i++) {
        if (paint->has_colors)
            corners[i].index[CHANNEL_COLOR] =
                add_value(mesh->colors.items, &mesh->colors.count, &paint->colors[i], sizeof(Color));
        if (paint->has_uvs)
            corners[i].index[CHANNEL_UV] =
                add_value(mesh->uvs.items, &mesh->uvs.count, &paint->uvs[i], sizeof(Float2));
    }
    size_t first = mesh_triangle_count(mesh);
    return mesh_add_face(mesh, corners, 3,
                         (paint->has_colors ? 1u << CHANNEL_COLOR : 0) |
                             (paint->has_uvs ? 1u << CHANNEL_UV : 0)) &&
           mesh_set_material(mesh, first, first + 1, paint->material ? paint->material : filaments_material);
}

static bool add_triangle(ModelFile *file, Xml *xml)
{
    Reader *reader = xml->reader;
    Filaments *filaments = &file->package->filaments;
    Volume volume = next_triangle(file);
    uint32_t material;
    if (volume.is_modifier)
        return true;
    if (!filament_material(reader, filaments, volume.filament, &material))
        return false;
    bool is_usable = true;
    Corner corners[3] = {{{xml_index(xml, "v1")}}, {{xml_index(xml, "v2")}}, {{xml_index(xml, "v3")}}};
    for (size_t i = 0; i < 3; i++) {
        if (corners[i].index[CHANNEL_POSITION] < file->vertices)
            continue;
        reader_note_flaw(reader, 0, "triangle %u of object %u uses a vertex beyond the %u that it has",
                         file->triangles - 1, object_in_hand(file)->id, file->vertices);
        corners[i].index[CHANNEL_POSITION] = NO_INDEX;
        is_usable = false;
    }
    uint32_t group = file->group;
    uint32_t indices[3] = {file->index, file->index, file->index};
    bool is_plain = !xml->attributes[0] || !xml->attributes[2] || !xml->attributes[4] || !xml->attributes[6];
    if (!is_plain && xml_index(xml, "p1") != NO_INDEX) {
        group = xml_index(xml, "pid") != NO_INDEX ? xml_index(xml, "pid") : group;
        indices[0] = xml_index(xml, "p1");
        indices[1] = xml_index(xml, "p2");
        indices[2] = xml_index(xml, "p3");
    } else if (!is_plain && group == NO_INDEX) {
        /* With no p1 a triangle has its object's property, so its own pid counts only if there is none. */
        group = xml_index(xml, "pid");
    }
    for (size_t i = 0; i < 3; i++)
        indices[i] = indices[i] != NO_INDEX ? indices[i] : i > 0 ? indices[0] : 0;
    const char *tree =
        is_plain ? "" : xml_text(xml, xml_attribute(xml, "paint_color") ? "paint_color" : "mmu_segmentation");
    if (*tree && is_usable && filaments->list.count > 0)
        return filaments_paint(reader, filaments, file->mesh, corners, tree, material);
    if (*tree && is_usable)
        READER_WARN(reader, "the slicer's multi-colour painting is not drawn, since the project gives no "
                            "colours for its filaments");
    Paint paint = {0};
    return (group == NO_INDEX || properties_paint(&file->package->properties, xml, group, indices, &paint)) &&
           reader_check_count(reader, file->triangles, "triangles") &&
           (add_painted(file->mesh, corners, &paint, material) || READER_FAIL_MEMORY(reader));
}

/* Takes triangles that have nothing but three usable corners. They all have their object's property. */
static bool skim_triangles(ModelFile *file, Xml *xml, const char **at)
{
    Corner corners[3] = {0};
    Paint paint = {0};
    bool is_first = true;
    for (const char *end; (end = plain_triangle(*at, file->vertices, corners)); *at = end) {
        Volume volume = next_triangle(file);
        uint32_t material = 0;
        if (volume.is_modifier)
            continue;
        if (volume.filament > 0 &&
            !filament_material(xml->reader, &file->package->filaments, volume.filament, &material))
            return false;
        uint32_t index = file->index != NO_INDEX ? file->index : 0;
        if (is_first && file->group != NO_INDEX &&
            !properties_paint(&file->package->properties, xml, file->group, (uint32_t[]){index, index, index},
                              &paint))
            return false;
        is_first = false;
        if (!add_painted(file->mesh, corners, &paint, material))
            return READER_FAIL_MEMORY(xml->reader);
    }
    return reader_check_count(xml->reader, file->triangles, "triangles");
}

static bool skim(Xml *xml, const char **at)
{
    ModelFile *file = xml->context;
    Double3 position;
    for (const char *end; file->mesh && (end = plain_vertex(*at, &position)); *at = end)
        if (!add_position(file, xml->reader, position))
            return false;
    return !file->mesh || skim_triangles(file, xml, at);
}

/* Points are rows here, so the matrix's rows are our columns. */
static bool read_reference(Package *package, const Xml *xml, Reference *reference)
{
    const char *path = xml_attribute(xml, "path");
    *reference = (Reference){path ? archive_find(xml->reader->archive, path) : xml->entry,
                             xml_index(xml, "objectid"), IDENTITY};
    if (reference->entry == NO_INDEX)
        return xml_fail(xml, "names the file %s, which is not in the package", path);
    double m[12];
    if (*xml_text(xml, "transform")) {
        if (!xml_numbers(xml, "transform", m, COUNT_OF(m)))
            return xml_fail(xml, "a transform is not 12 numbers");
        for (size_t i = 0; i < 3; i++)
            reference->transform.linear.col[i] = float3_of((Double3){m[3 * i], m[3 * i + 1], m[3 * i + 2]});
        reference->transform.shift = (Double3){m[9], m[10], m[11]};
    }
    for (size_t i = package->files.count; i-- > 0;)
        if (package->files.items[i] == reference->entry)
            return true;
    return ARRAY_PUSH(package->files, reference->entry) || READER_FAIL_MEMORY(xml->reader);
}

static void read_unit(const Xml *xml)
{
    static const char *const units[][2] = {
        {"micron", "um"}, {"centimeter", "cm"}, {"inch", "in"}, {"foot", "ft"}, {"meter", "m"}};
    xml->reader->asset->unit = "mm";
    for (size_t i = 0; i < COUNT_OF(units); i++)
        if (strcmp(xml_text(xml, "unit"), units[i][0]) == 0)
            xml->reader->asset->unit = units[i][1];
}

/* Beam lattices and slices get a warning where they are met. */
static void warn_of_required_extensions(const Xml *xml)
{
    static const char *const understood[] = {"/core/", "/material/", "/production/", "/beamlattice/",
                                             "/slice/"};
    for (const char *at = skip_blanks(xml_text(xml, "requiredextensions")); *at; at = skip_blanks(at)) {
        int length = (int)strcspn(at, " \t\r");
        Path declaration = path_format("xmlns:%.*s", MAX(length, 1), at);
        const char *address = xml_text(xml, declaration.text);
        bool is_understood = false;
        for (size_t i = 0; i < COUNT_OF(understood); i++)
            is_understood |= xml_is_3mf_namespace(address) && strstr(address, understood[i]);
        if (!is_understood)
            READER_WARN(xml->reader, "drawn without the extension '%.*s' (%s), which it requires", length, at,
                        address);
        at += MAX(length, 1);
    }
}

static void warn_if_undrawn(Reader *reader, const char *name)
{
    static const char *const undrawn[][2] = {
        {"beamlattice", "a beam lattice"},
        {"displacementmesh", "a displacement mesh"},
        {"booleanshape", "a boolean shape"},
        {"levelset", "a level set"},
        {"volumedata", "volume data"},
        {"slicestack", "a stack of slices"},
        {"pbmetallicdisplayproperties", "metallic display properties"},
        {"pbspeculardisplayproperties", "specular display properties"},
        {"translucentdisplayproperties", "translucent display properties"}};
    for (size_t i = 0; i < COUNT_OF(undrawn); i++) {
        if (strcmp(name, undrawn[i][0]) == 0) {
            READER_WARN(reader, "left out %s, which cannot be drawn", undrawn[i][1]);
            reader_note_flaw(reader, 0, "has no triangles, only %s, which cannot be drawn", undrawn[i][1]);
        }
    }
}

static bool start(Xml *xml, const char *name)
{
    ModelFile *file = xml->context;
    Package *package = file->package;
    Asset *asset = xml->reader->asset;
    Reference reference;
    if (file->mesh && strcmp(name, "triangle") == 0)
        return add_triangle(file, xml);
    if (file->mesh && strcmp(name, "vertex") == 0)
        return add_vertex(file, xml);
    if (strcmp(name, "object") == 0)
        return start_object(file, xml);
    if (file->in_object && strcmp(name, "mesh") == 0) {
        file->vertices = 0;
        object_in_hand(file)->mesh = (Range){(uint32_t)asset->meshes.count, 1};
        return (file->mesh = asset_add_mesh(asset)) || READER_FAIL_MEMORY(xml->reader);
    }
    if (file->in_object && strcmp(name, "component") == 0) {
        object_in_hand(file)->components.count++;
        return read_reference(package, xml, &reference) &&
               (ARRAY_PUSH(package->components, reference) || READER_FAIL_MEMORY(xml->reader));
    }
    if (file->is_root && strcmp(name, "item") == 0)
        return read_reference(package, xml, &reference) &&
               (ARRAY_PUSH(package->items, reference) || READER_FAIL_MEMORY(xml->reader));
    if (strcmp(name, "model") == 0)
        warn_of_required_extensions(xml);
    if (file->is_root && strcmp(name, "model") == 0)
        read_unit(xml);
    warn_if_undrawn(xml->reader, name);
    return properties_start(&package->properties, xml, name);
}

static bool end(Xml *xml, const char *name)
{
    ModelFile *file = xml->context;
    if (*name == 'm' && strcmp(name, "mesh") == 0)
        file->mesh = NULL;
    if (*name == 'o' && strcmp(name, "object") == 0)
        file->in_object = false;
    return true;
}

bool package_read_file(Package *package, uint32_t entry)
{
    ModelFile file = {.package = package, .is_root = entry == package->files.items[0]};
    return xml_read(&(Xml){package->reader, &file, start, end, entry, skim});
}
