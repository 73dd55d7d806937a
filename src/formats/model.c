#include "formats/model.h"

#include "formats/import.h"
#include "formats/obj/obj.h"
#include "formats/ply/ply.h"
#include "formats/stl/stl.h"
#include "mesh/normals.h"
#include "mesh/tidy.h"

#include <string.h>

static bool read_format(Reader *reader, Format format)
{
    switch (format) {
    case FORMAT_OBJ:
        return obj_read(reader);
    case FORMAT_STL_TEXT:
        return reader->loading->names_only || stl_read_text(reader);
    case FORMAT_STL_BINARY:
        return reader->loading->names_only || stl_read_binary(reader);
    case FORMAT_PLY:
        return ply_read(reader);
    default:
        return import_read(reader, format);
    }
}

static size_t element_count(const Mesh *mesh)
{
    return mesh_triangle_count(mesh) + mesh->lines.count + mesh->points.count;
}

/* Vertices that nothing joins are a point cloud. */
static bool add_cloud(const Reader *reader)
{
    Mesh *mesh = reader->mesh;
    if (reader->has_faces || element_count(mesh) > 0)
        return true;
    if (!ARRAY_RESIZE(mesh->points, mesh->positions.count))
        return false;
    for (uint32_t i = 0; i < mesh->points.count; i++)
        mesh->points.items[i] = (Stroke){i, i, 0};
    return true;
}

static bool tidy(Reader *reader)
{
    size_t dropped = 0;
    if (!add_cloud(reader) || !mesh_tidy(reader->mesh, reader->loading->pool, &dropped))
        return READER_FAIL_MEMORY(reader);
    size_t left = element_count(reader->mesh);
    if (dropped > 0)
        reader_note_flaw(reader, 0, "vertices are missing or not finite");
    if (left == 0 && reader->flaw.text[0])
        return FAIL(reader->loading->error, "%s", reader->flaw.text);
    if (left == 0)
        return READER_FAIL(reader, "%s", "the model is empty: it has no triangles, lines or points");
    if (dropped > 0)
        warnings_add(reader->loading->warnings, "%s; left out %zu of %zu triangles, lines and points",
                     reader->flaw.text, dropped, dropped + left);
    return true;
}

static bool read_about(Reader *reader, Format format, Double3 origin)
{
    *reader->mesh = (Mesh){.placement = {origin, 1}};
    reader->flaw.text[0] = '\0';
    bool ok =
        (ARRAY_PUSH(reader->mesh->palette.materials, material_default()) || READER_FAIL_MEMORY(reader)) &&
        read_format(reader, format) && tidy(reader);
    names_free(&reader->texture_keys);
    ARRAY_FREE(reader->texture_numbers);
    return ok;
}

static void check_appearance(const Reader *reader, Format format)
{
    Mesh *mesh = reader->mesh;
    size_t unusable = 0;
    for (size_t i = 0; format <= FORMAT_PLY && mesh_triangle_count(mesh) > 0 && i < mesh->normals.count; i++)
        unusable += !normal_is_usable(double3_of(mesh->normals.items[i]));
    if (unusable > 0)
        READER_WARN(reader, "computed normals in place of %zu that were zero or not numbers", unusable);
    if (normals_repair_reversed(mesh))
        READER_WARN(reader, "%s", "the normals point into their faces; turned them round");
    if (mesh->palette.textures.count > 0 && mesh->uvs.count == 0)
        READER_WARN(reader, "%s", "the model has textures, but no texture coordinates to place them");
}

bool model_read(const char *path, const Loading *loading, Mesh *mesh, Format *format)
{
    *mesh = (Mesh){0};
    Reader reader = {.loading = loading, .folder = path_folder(path), .mesh = mesh};
    if (!source_open(&reader.source, path, NAMED_BY_USER, loading->error))
        return false;
    size_t warnings_before = loading->warnings->count;
    bool ok =
        format_sniff(&reader.source, format, loading->error) && read_about(&reader, *format, (Double3){0});
    if (ok && mesh_is_far_off(mesh)) {
        /* Only now is it known where the model is. Reading it again costs less than doubles for every model.
         */
        Double3 centre = double3_of(float3_of(box_centre(mesh->bounds)));
        mesh_free(mesh);
        loading->warnings->count = warnings_before;
        ok = read_about(&reader, *format, centre);
    }
    if (ok) {
        mesh_moderate_size(mesh);
        check_appearance(&reader, *format);
    } else {
        mesh_free(mesh);
    }
    source_close(&reader.source);
    return ok;
}

void model_list_files(const char *path, Pool *pool, Names *files)
{
    Warnings warnings = {0};
    Error error;
    Loading loading = {pool, {0}, &warnings, files, &error, .names_only = true};
    Mesh mesh;
    Format format;
    if (model_read(path, &loading, &mesh, &format))
        mesh_free(&mesh);
}
