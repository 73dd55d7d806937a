#include "formats/model.h"

#include "formats/archives/unpack.h"
#include "formats/arrays/arrays.h"
#include "formats/clouds/clouds.h"
#include "formats/common/textures.h"
#include "formats/external/import.h"
#include "formats/finish.h"
#include "formats/gltf/gltf.h"
#include "formats/obj/obj.h"
#include "formats/off/off.h"
#include "formats/ply/ply.h"
#include "formats/salvage.h"
#include "formats/stl/stl.h"
#include "formats/threemf/threemf.h"

static const struct {
    bool (*read)(Reader *reader);
    bool names_files;
    Axis up;
} READERS[FORMAT_ZIP] = {
    [FORMAT_OBJ] = {obj_read, true, AXIS_Y},
    [FORMAT_STL_TEXT] = {stl_read_text, false, AXIS_Z},
    [FORMAT_STL_BINARY] = {stl_read_binary, false, AXIS_Z},
    [FORMAT_PLY] = {ply_read, true, AXIS_Y},
    [FORMAT_OFF] = {off_read, false, AXIS_Y},
    [FORMAT_XYZ] = {xyz_read, false, AXIS_Y},
    [FORMAT_PTS] = {xyz_read, false, AXIS_Y},
    [FORMAT_PTX] = {ptx_read, false, AXIS_Y},
    [FORMAT_PCD] = {pcd_read, false, AXIS_Y},
    [FORMAT_LAS] = {las_read, false, AXIS_Z},
    [FORMAT_NPY] = {npy_read, false, AXIS_Y},
    [FORMAT_NPZ] = {npz_read, false, AXIS_Y},
    [FORMAT_MAT] = {mat_read, false, AXIS_Y},
    [FORMAT_GLTF] = {gltf_read, true, AXIS_Y},
    [FORMAT_GLB] = {gltf_read, true, AXIS_Y},
    [FORMAT_3MF] = {threemf_read, false, AXIS_Z},
    [FORMAT_FBX] = {fbx_read, true, AXIS_Y},
    [FORMAT_COLLADA] = {collada_read, true, AXIS_Y},
    [FORMAT_3DS] = {threeds_read, true, AXIS_Y},
    [FORMAT_STEP] = {step_read, false, AXIS_Z},
    [FORMAT_IGES] = {iges_read, false, AXIS_Z},
};

static bool start_only_mesh(Reader *reader, Double3 origin)
{
    Path stem = path_stem(reader->source.name);
    Node *node = graph_add_node(&reader->asset->graph, stem.text, NO_INDEX);
    reader->mesh = node ? asset_add_mesh(reader->asset) : NULL;
    if (!reader->mesh)
        return false;
    node->meshes = (Range){0, 1};
    reader->mesh->placement.origin = origin;
    return true;
}

static bool read_about(Reader *reader, Format format, Double3 origin)
{
    asset_free(reader->asset);
    reader->flaw.text[0] = '\0';
    reader->budget.bytes = reader->budget.texels = 0;
    reader->staging->up = READERS[format].up;
    if (!asset_start(reader->asset) || (format < FORMAT_GLTF && !start_only_mesh(reader, origin)))
        return READER_FAIL_MEMORY(reader);
    bool ok = READERS[format].read(reader) &&
              (reader->loading->names_only || (reader_tidy(reader) && reader_decode_textures(reader)));
    reader_forget_textures(reader);
    return ok;
}

/* Eastings and northings run into the hundreds of thousands, and heights do not. */
static bool lies_on_a_map(const Mesh *mesh)
{
    Double3 centre = placement_to_file(&mesh->placement, box_centre(mesh->bounds));
    double nearer = MIN(fabs(centre.x), fabs(centre.y));
    return nearer > 1e4 && nearer > 10 * fabs(centre.z) && nearer > double3_length(box_size(mesh->bounds));
}

static bool read_model(Reader *reader, Format format)
{
    if (reader->loading->names_only)
        return reader->archive || !READERS[format].names_files || read_about(reader, format, (Double3){0});
    if (!read_about(reader, format, (Double3){0}))
        return false;
    const Mesh *mesh = reader->mesh;
    if (mesh && is_far_off(box_centre(mesh->bounds), double3_length(box_size(mesh->bounds)))) {
        /* A model far from the origin has lost detail as floats, so it is read again about its own centre.
         * That costs less than storing doubles for every model. */
        if (!read_about(reader, format,
                        double3_add(mesh->placement.origin, double3_of(float3_of(box_centre(mesh->bounds))))))
            return false;
    }
    if (reader->mesh && mesh_triangle_count(reader->mesh) == 0 && lies_on_a_map(reader->mesh))
        reader->staging->up = AXIS_Z;
    return reader_finish(reader);
}

bool model_read(const char *path, const Loading *loading, Asset *asset, Format *format, Staging *staging)
{
    *asset = (Asset){0};
    *staging = (Staging){0};
    Reader reader = {.loading = loading, .folder = path_folder(path), .asset = asset, .staging = staging};
    /* A model that a scene names shares that scene's folder. */
    reader.scope =
        loading->scope.trust == CONFINED ? loading->scope : scope_of_input(path, loading->is_confined);
    if (!source_open(&reader.source, path, &loading->scope, loading->error))
        return false;
    reader.budget = (Budget){loading->is_confined, (double)reader.source.size};
    Wrappers wrappers = {0};
    bool ok = unpack_model(&reader, &wrappers, format) && read_model(&reader, *format);
    if (!ok)
        salvage_file_names(&reader);
    wrappers_close(&wrappers);
    names_free(&reader.files_read);
    source_close(&reader.source);
    return ok;
}

void model_list_files(const char *path, const Scope *scope, bool is_confined, Pool *pool, Names *files)
{
    Warnings warnings = {0};
    Error error;
    Loading loading = {pool, {0}, &warnings, files, &error, *scope, is_confined, .names_only = true};
    Asset asset;
    Format format;
    Staging staging;
    model_read(path, &loading, &asset, &format, &staging);
    warnings_free(&warnings);
    asset_free(&asset);
    free(staging.scene.items);
}
