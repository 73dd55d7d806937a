#include "formats/gltf/accessors.h"
#include "formats/gltf/steps.h"
#include "image/srgb.h"

typedef enum Mode { POINTS, LINES, LINE_LOOP, LINE_STRIP, TRIANGLES, TRIANGLE_STRIP, TRIANGLE_FAN } Mode;

typedef struct PrimitiveReading {
    Gltf *gltf;
    const json_t *json, *draco;
    const Decoded *decoded;
    Mesh *mesh;
    Selection vertices;
} PrimitiveReading;

static Accessor attribute(const PrimitiveReading *reading, const char *name, int set, size_t least,
                          size_t most)
{
    char key[32];
    snprintf(key, sizeof key, set < 0 ? "%s" : "%s_%d", name, set);
    Accessor accessor =
        gltf_accessor(reading->gltf, json_object_get(reading->json, "attributes"), key, least, most);
    const json_t *id = json_object_get(json_object_get(reading->draco, "attributes"), key);
    for (size_t i = 0; accessor.json && id && reading->decoded && i < reading->decoded->attributes.count;
         i++) {
        const DracoAttribute *own = &reading->decoded->attributes.items[i];
        if (own->id == json_number_value(id) && own->width == accessor.width) {
            accessor.decoded = own->values.items;
            accessor.count = own->values.count / own->width;
        }
    }
    if (accessor.json && id && !accessor.decoded)
        gltf_fail(reading->gltf, reading->draco, NULL, "its data has no %s", key);
    return accessor;
}

/* Into one of the mesh's ARRAYs, if the attribute is there. */
#define READ_ATTRIBUTE(reading, accessor, array)                                              \
    ((accessor).json &&                                                                       \
     gltf_claim_numbers((reading)->gltf,                                                      \
                        (reading)->vertices.count * sizeof *(array).items / sizeof(float)) && \
     gltf_check_memory((reading)->gltf, ARRAY_RESIZE(array, (reading)->vertices.count)) &&    \
     gltf_read_floats((reading)->gltf, &(accessor), (reading)->vertices,                      \
                      sizeof *(array).items / sizeof(float), (float *)(array).items))

/* Primitives often share one long list of vertices. Each reads only the stretch that it uses; or, if even
 * that is mostly unused, a vertex for each corner. Indices beyond the list become NO_INDEX. */
static Selection select_vertices(Gltf *gltf, Indices *indices, size_t count, Indices *picked)
{
    uint32_t low = NO_INDEX;
    uint32_t high = 0;
    for (size_t i = 0; i < indices->count; i++) {
        low = MIN(low, indices->items[i]);
        high = MAX(high, indices->items[i]);
    }
    if (low >= count)
        return (Selection){0};
    size_t span = MIN(high, count - 1) - low + 1;
    for (size_t i = 0; (low > 0 || high >= count) && i < indices->count; i++)
        indices->items[i] = indices->items[i] < count ? indices->items[i] - low : NO_INDEX;
    if (span <= 4 * indices->count || !gltf_check_memory(gltf, ARRAY_RESIZE(*picked, indices->count)))
        return (Selection){low, span, NULL, span};
    for (uint32_t i = 0; i < indices->count; i++) {
        picked->items[i] = indices->items[i] == NO_INDEX ? 0 : indices->items[i];
        indices->items[i] = indices->items[i] == NO_INDEX ? NO_INDEX : i;
    }
    return (Selection){low, indices->count, picked->items, span};
}

/* glTF's v runs downward. Integers that are not marked as fractions are for a texture transform to scale. */
static void read_uvs(const PrimitiveReading *reading, UvSets sets)
{
    Mesh *mesh = reading->mesh;
    Accessor first = attribute(reading, "TEXCOORD", MAX(sets.of[0], 0), 2, 3);
    Accessor second = sets.of[1] >= 0 ? attribute(reading, "TEXCOORD", sets.of[1], 2, 3) : (Accessor){0};
    if (!first.json)
        first = second.json ? second : attribute(reading, "TEXCOORD", 0, 2, 3);
    if (READ_ATTRIBUTE(reading, first, mesh->uvs))
        for (size_t i = 0; i < mesh->uvs.count; i++)
            mesh->uvs.items[i].y = 1 - mesh->uvs.items[i].y;
    second = second.json || sets.of[1] < 0 ? second : first;
    if (READ_ATTRIBUTE(reading, second, mesh->second_uvs))
        for (size_t i = 0; i < mesh->second_uvs.count; i++)
            mesh->second_uvs.items[i].y = 1 - mesh->second_uvs.items[i].y;
}

typedef struct Tinting {
    Color *colors;
    Float3 factor;
    bool has_alpha;
} Tinting;

/* In glTF a vertex colour is linear, and multiplies the material's. In a Mesh it is sRGB, and replaces the
 * material's. */
static void tint_colors(void *context, size_t first, size_t end, UNUSED int worker)
{
    const Tinting *job = context;
    for (Color *color = job->colors + first; color < job->colors + end; color++) {
        for (int i = 0; i < 3; i++)
            color->rgb.raw[i] = srgb_encode(CLAMP(color->rgb.raw[i] * job->factor.raw[i], 0, 1));
        color->alpha = job->has_alpha ? CLAMP(color->alpha, 0, 1) : 1;
    }
}

static void read_colors(const PrimitiveReading *reading, const Material *material)
{
    enum { BATCH = 1 << 13 };
    Mesh *mesh = reading->mesh;
    Accessor colors = attribute(reading, "COLOR", 0, 3, 4);
    colors.normalized = true;
    if (READ_ATTRIBUTE(reading, colors, mesh->colors))
        pool_run(reading->gltf->reader->loading->pool, mesh->colors.count, BATCH, tint_colors,
                 &(Tinting){mesh->colors.items, color_decode(material->color), colors.width == 4});
}

static void read_influences(const PrimitiveReading *reading)
{
    enum { MOST_SETS = 16 };
    Gltf *gltf = reading->gltf;
    Rig *rig = &reading->mesh->rig;
    size_t vertices = reading->vertices.count;
    uint32_t sets = 0;
    while (sets < MOST_SETS && attribute(reading, "JOINTS", (int)sets, 4, 4).json &&
           attribute(reading, "WEIGHTS", (int)sets, 4, 4).json)
        sets++;
    if (sets == 0 || !gltf_claim(gltf, (double)(vertices * sets * sizeof(Influence)), "skins") ||
        !gltf_check_memory(gltf, (rig->influences = memory_new(vertices * sets, sizeof(Influence)))))
        return;
    rig->sets = sets;
    rig->joint_count = 1;
    for (uint32_t set = 0; set < sets; set++) {
        Accessor of_joints = attribute(reading, "JOINTS", (int)set, 4, 4);
        Accessor of_weights = attribute(reading, "WEIGHTS", (int)set, 4, 4);
        of_joints.normalized = false;
        float *joints = gltf_new_floats(gltf, &of_joints, reading->vertices, INFLUENCE_JOINTS);
        float *weights = gltf_new_floats(gltf, &of_weights, reading->vertices, INFLUENCE_JOINTS);
        for (size_t i = 0; joints && weights && i < vertices * INFLUENCE_JOINTS; i++) {
            Influence *own = &rig->influences[i / INFLUENCE_JOINTS * sets + set];
            if (weights[i] > 0) {
                own->joints[i % INFLUENCE_JOINTS] = (uint16_t)CLAMP(joints[i], 0, UINT16_MAX);
                own->weights[i % INFLUENCE_JOINTS] = MIN(weights[i], 1e9f);
                rig->joint_count = MAX(rig->joint_count, own->joints[i % INFLUENCE_JOINTS] + 1u);
            }
        }
        free(joints);
        free(weights);
    }
    rig_normalize_weights(rig, vertices);
}

static void read_targets(const PrimitiveReading *reading)
{
    Gltf *gltf = reading->gltf;
    const json_t *targets = json_object_get(reading->json, "targets");
    for (size_t i = 0; !gltf->failed && i < json_array_size(targets); i++) {
        Accessor positions = gltf_accessor(gltf, json_array_get(targets, i), "POSITION", 3, 3);
        Accessor normals = gltf_accessor(gltf, json_array_get(targets, i), "NORMAL", 3, 3);
        if (json_object_get(json_array_get(targets, i), "COLOR_0"))
            READER_WARN(gltf->reader, "its morphed colours (COLOR_0) are drawn as they are before the morph");
        if (json_object_get(json_array_get(targets, i), "TEXCOORD_0") ||
            json_object_get(json_array_get(targets, i), "TEXCOORD_1"))
            READER_WARN(gltf->reader,
                        "its morphed texture coordinates are drawn as they are before the morph");
        if (gltf_check_memory(gltf, ARRAY_PUSH(reading->mesh->rig.targets, (MorphTarget){0})))
            reading->mesh->rig.targets.items[i] = (MorphTarget){
                positions.json ? (Float3 *)gltf_new_floats(gltf, &positions, reading->vertices, 3) : NULL,
                normals.json ? (Float3 *)gltf_new_floats(gltf, &normals, reading->vertices, 3) : NULL};
    }
}

/* Takes the indices over if it can. False when memory runs out. */
static bool assemble(Mesh *mesh, Mode mode, Indices *indices, uint32_t material)
{
    const uint32_t *at = indices->items;
    size_t count = indices->count;
    bool ok = true;
    if (mode == TRIANGLES) {
        mesh->corners[CHANNEL_POSITION] = (Indices){indices->items, count - count % 3, indices->capacity};
        *indices = (Indices){0};
    }
    for (size_t i = 2; ok && mode > TRIANGLES && i < count; i++) {
        Corner strip[] = {{{at[i - 2]}}, {{at[i - 1 + i % 2]}}, {{at[i - i % 2]}}};
        Corner fan[] = {{{at[i - 1]}}, {{at[i]}}, {{at[0]}}};
        ok = mesh_add_face(mesh, mode == TRIANGLE_STRIP ? strip : fan, 3, 0);
    }
    for (size_t i = 0; ok && mode == POINTS && i < count; i++)
        ok = ARRAY_PUSH(mesh->points, (PointOrLine){at[i], at[i], material});
    for (size_t i = 1; ok && mode > POINTS && mode < TRIANGLES && i < count + (mode == LINE_LOOP);
         i += mode == LINES ? 2 : 1)
        ok = ARRAY_PUSH(mesh->lines, (PointOrLine){at[i - 1], at[i % count], material});
    mesh->only_material = material;
    return ok;
}

static void read_indices(PrimitiveReading *reading, const Accessor *positions, Indices *indices,
                         Indices *picked)
{
    Gltf *gltf = reading->gltf;
    Accessor stated = gltf_accessor(gltf, reading->json, "indices", 1, 1);
    reading->vertices = all_of(positions);
    if (reading->decoded)
        gltf_check_memory(gltf, gltf_claim_numbers(gltf, reading->decoded->corners.count) &&
                                    ARRAY_APPEND(*indices, reading->decoded->corners.items,
                                                 reading->decoded->corners.count));
    else if (stated.json)
        gltf_read_indices(gltf, &stated, indices);
    if (reading->decoded || stated.json)
        reading->vertices =
            gltf->failed ? (Selection){0} : select_vertices(gltf, indices, positions->count, picked);
    else if (gltf_claim_numbers(gltf, positions->count) &&
             gltf_check_memory(gltf, ARRAY_RESIZE(*indices, positions->count)))
        for (uint32_t i = 0; i < indices->count; i++)
            indices->items[i] = i;
}

static void read_primitive(Gltf *gltf, const json_t *json)
{
    Reader *reader = gltf->reader;
    PrimitiveReading reading = {.gltf = gltf, .json = json, .draco = gltf_draco_of(gltf, json)};
    reading.decoded =
        reading.draco ? &gltf->views[gltf_index(gltf, reading.draco, "bufferView", "bufferViews")] : NULL;
    uint64_t mode = reading.draco ? TRIANGLES : gltf_whole(gltf, json, "mode", TRIANGLES);
    uint32_t own = gltf_material_of(gltf, json);
    uint32_t material = gltf_material(gltf, own);
    Accessor positions = attribute(&reading, "POSITION", -1, 3, 3);
    if (mode > TRIANGLE_FAN)
        gltf_fail(gltf, json, "mode", "is none of 0 to 6");
    if (!positions.json || gltf->failed ||
        !gltf_check(gltf, reader_check_count(reader, positions.count, "vertices")) ||
        !gltf_check_memory(gltf, (reading.mesh = asset_add_mesh(reader->asset))))
        return;
    Mesh *mesh = reading.mesh;
    Indices indices = {0};
    Indices picked = {0};
    read_indices(&reading, &positions, &indices, &picked);
    const Material *looks = &reader->asset->palette.materials.items[material];
    Accessor normals = attribute(&reading, "NORMAL", -1, 3, 3);
    Accessor tangents =
        material_needs_tangents(looks) ? attribute(&reading, "TANGENT", -1, 4, 4) : (Accessor){0};
    (void)READ_ATTRIBUTE(&reading, positions, mesh->positions);
    (void)READ_ATTRIBUTE(&reading, normals, mesh->normals);
    (void)READ_ATTRIBUTE(&reading, tangents, mesh->tangents);
    mesh->is_faceted = !normals.json && !reader->loading->is_legacy;
    read_uvs(&reading, own == NO_INDEX ? (UvSets){{-1, -1}} : gltf->uv_sets[own]);
    read_colors(&reading, looks);
    read_influences(&reading);
    read_targets(&reading);
    mesh->is_cloud =
        mode == POINTS && !json_object_get(json, "indices") && (own == NO_INDEX || mesh->colors.count > 0);
    if (!gltf->failed && !mesh->is_cloud)
        gltf_check_memory(gltf, assemble(mesh, (Mode)mode, &indices, material));
    free(indices.items);
    free(picked.items);
}

Range gltf_mesh(Gltf *gltf, uint32_t number)
{
    Range *range = &gltf->meshes[number];
    const Asset *asset = gltf->reader->asset;
    if (range->first == NO_INDEX) {
        const json_t *primitives = json_object_get(gltf_item(gltf, "meshes", number), "primitives");
        range->first = (uint32_t)asset->meshes.count;
        gltf_check(gltf, gltf->failed || reader_report(gltf->reader,
                                                       (double)number / (double)gltf_count(gltf, "meshes")));
        for (size_t i = 0; !gltf->failed && i < json_array_size(primitives); i++)
            read_primitive(gltf, json_array_get(primitives, i));
        range->count = (uint32_t)asset->meshes.count - range->first;
    }
    return *range;
}
