#include "formats/finish.h"

#include "mesh/normals/normals.h"
#include "mesh/tidy.h"

/* Each copy counts. */
static bool check_drawn(Reader *reader)
{
    const Asset *asset = reader->asset;
    double drawn = 0;
    double draws = 0;
    for (size_t i = 0; i < asset->graph.nodes.count; i++) {
        const Node *node = &asset->graph.nodes.items[i];
        draws += (double)node->meshes.count * MAX(node->copies.count, 1);
        for (size_t k = 0;
             k < node->meshes.count && draws * BYTES_PER_COPY <= budget_bytes_left(&reader->budget); k++)
            drawn += (double)mesh_element_count(&asset->meshes.items[node->meshes.first + k]) *
                     MAX(node->copies.count, 1);
    }
    if (!reader_claim(reader, draws * BYTES_PER_COPY, "copies of meshes"))
        return false;
    if (drawn == 0 && reader->flaw.text[0])
        return FAIL(reader->loading->error, "%s", reader->flaw.text);
    if (drawn == 0)
        return READER_FAIL(reader, "%s", "the model is empty: it has no triangles, lines or points");
    return drawn <= MAX_ELEMENTS ||
           READER_FAIL(reader, "%.0f triangles, lines and points are over the limit of 500 million", drawn);
}

bool reader_tidy(Reader *reader)
{
    /* Vertices that nothing joins are a point cloud. */
    if (reader->mesh && !reader->has_faces && mesh_element_count(reader->mesh) == 0) {
        reader->mesh->is_cloud = true;
        reader->mesh->parts.count = 0;
    }
    if (reader->mesh && reader->mesh->field.count != reader->mesh->positions.count)
        ARRAY_FREE(reader->mesh->field);
    size_t dropped = 0;
    size_t left = 0;
    for (size_t i = 0; i < reader->asset->meshes.count; i++) {
        size_t own = 0;
        Tidied tidied = mesh_tidy(&reader->asset->meshes.items[i], reader->loading->pool, &own);
        if (tidied == TIDYING_POLYGON_TOO_TANGLED)
            return READER_FAIL(reader, "%s",
                               "a polygon is over the limit for outlines that cross themselves");
        if (tidied == TIDYING_OUT_OF_MEMORY)
            return READER_FAIL_MEMORY(reader);
        dropped += own;
        left += mesh_element_count(&reader->asset->meshes.items[i]);
    }
    if (dropped > 0) {
        reader_note_flaw(reader, 0, "vertices are missing or not finite");
        warnings_add(reader->loading->warnings, "%s; left out %zu of %zu triangles, lines and points",
                     reader->flaw.text, dropped, dropped + left);
    }
    return check_drawn(reader);
}

/* A run that is empty names no part. A mesh that is all one part needs no runs: that node holds it. */
static void settle_runs(Mesh *mesh, Node *nodes)
{
    PartRun before = {0};
    PartRun end = {(uint32_t)mesh_triangle_count(mesh), (uint32_t)mesh->lines.count,
                   (uint32_t)mesh_point_count(mesh)};
    size_t kept = 0;
    size_t parts = 0;
    uint32_t last = 0;
    for (size_t i = 0; i <= mesh->parts.count; i++) {
        PartRun run = i < mesh->parts.count ? mesh->parts.items[i] : end;
        if (run.triangle + run.line + run.point > before.triangle + before.line + before.point) {
            last = before.node;
            parts += !nodes[last].is_part;
            nodes[last].is_part = true;
            if (i > 0)
                mesh->parts.items[kept++] = before;
        }
        before = run;
    }
    mesh->parts.count = parts > 1 ? kept : 0;
    if (parts == 1 && last != 0) {
        nodes[last].meshes = nodes[0].meshes;
        nodes[0].meshes = (Range){0};
    }
}

/* In a format whose vertices have alpha but whose materials do not say when it counts. Only the faces that
 * need blending get it, so that the rest keep their depth test. */
static bool blend_translucent_faces(Mesh *mesh, Palette *palette)
{
    bool any = false;
    for (size_t i = 0; i < mesh->colors.count; i++)
        any |= mesh->colors.items[i].alpha >= 0 && mesh->colors.items[i].alpha < 1;
    size_t own = palette->materials.count;
    for (size_t i = 0; any && i < own; i++) {
        Material twin = palette->materials.items[i];
        twin.alpha_mode = ALPHA_BLEND;
        if (!ARRAY_PUSH(palette->materials, twin))
            return false;
        palette->derived++;
    }
    if (any && !indices_pad(&mesh->materials, mesh_triangle_count(mesh), 0))
        return false;
    for (size_t corner = 0; any && corner < 3 * mesh_triangle_count(mesh); corner++) {
        uint32_t color = mesh_index(mesh, CHANNEL_COLOR, corner);
        uint32_t *material = &mesh->materials.items[corner / 3];
        if (color < mesh->colors.count && fabsf(mesh->colors.items[color].alpha) < 1 && *material < own)
            *material += (uint32_t)own;
    }
    return true;
}

/* A mesh that is skinned or morphed is copied for each node that moves it in a way of its own, and each of
 * its morph targets is work for each vertex of each copy. */
static bool claim_deformed_copies(Reader *reader)
{
    const Asset *asset = reader->asset;
    double bytes = 0;
    uint32_t slots = 0;
    for (const Node *node = asset->graph.nodes.items;
         node < asset->graph.nodes.items + asset->graph.nodes.count; node++) {
        if (node->first_deformed != slots)
            continue;
        slots += node->meshes.count;
        for (size_t i = 0; i < node->meshes.count; i++) {
            const Mesh *mesh = &asset->meshes.items[node->meshes.first + i];
            bytes += (double)(mesh->positions.count + mesh_element_count(mesh) + CLUSTER_TRIANGLES) *
                         (double)(BYTES_PER_ELEMENT + mesh->rig.targets.count) +
                     (double)mesh->rig.joint_count * sizeof(Transform);
        }
    }
    return reader_claim(reader, bytes, "skinned and morphed copies");
}

/* Exporters fill a layer of vertex colours that nobody painted with white, which must not hide a material's
 * own. */
static void drop_blank_colors(Mesh *mesh, const Palette *palette)
{
    if (mesh->corners[CHANNEL_COLOR].count > 0 || palette_own_materials(palette) == 0)
        return;
    for (size_t i = 0; i < mesh->colors.count; i++) {
        const Color *color = &mesh->colors.items[i];
        if (color->alpha >= 0 && MIN(MIN(color->rgb.x, color->rgb.y), MIN(color->rgb.z, color->alpha)) < 1)
            return;
    }
    if (!mesh->is_cloud)
        ARRAY_FREE(mesh->colors);
}

bool reader_finish(Reader *reader)
{
    Asset *asset = reader->asset;
    if (!(graph_share_deformations(&asset->graph) || READER_FAIL_MEMORY(reader)) ||
        !claim_deformed_copies(reader))
        return false;
    size_t unusable = 0;
    bool has_uvs = false;
    for (Mesh *mesh = asset->meshes.items; mesh < asset->meshes.items + asset->meshes.count; mesh++) {
        mesh_moderate(mesh);
        drop_blank_colors(mesh, &asset->palette);
        for (size_t i = 0; reader->mesh && mesh_triangle_count(mesh) > 0 && i < mesh->normals.count; i++)
            unusable += !normal_is_usable(double3_of(mesh->normals.items[i]));
        /* An outline's hull is turned inside out on purpose, and counts on being single-sided. */
        if (!asset->palette.materials.items[mesh_material(mesh, 0)].single_sided &&
            normals_repair_reversed(mesh))
            READER_WARN(reader, "the normals point into their faces; turned them round");
        has_uvs |= mesh->uvs.count > 0;
    }
    if (unusable > 0)
        READER_WARN(reader, "computed normals in place of %zu that were zero or not numbers", unusable);
    if (asset->palette.textures.count > 0 && !has_uvs)
        READER_WARN(reader, "the model has textures, but no texture coordinates to place them");
    if (reader->mesh)
        settle_runs(reader->mesh, asset->graph.nodes.items);
    for (size_t i = 0; !reader->mesh && i < asset->graph.nodes.count; i++)
        asset->graph.nodes.items[i].is_part = asset->graph.nodes.items[i].meshes.count > 0;
    return !reader->mesh || blend_translucent_faces(reader->mesh, &asset->palette) ||
           READER_FAIL_MEMORY(reader);
}
