#include "formats/ply/ply.h"

#include "formats/common/textures.h"
#include "formats/ply/ply_body.h"

#include <inttypes.h>

static void note_flaw(const Ply *ply, Flaw flaw, const char *cause)
{
    if (flaw.count > 0 && ply->header.is_text)
        reader_note_flaw(ply->reader, source_line_at(&ply->reader->source, flaw.offset), "%s", cause);
    else if (flaw.count > 0)
        reader_note_flaw(ply->reader, 0, "byte %" PRIu64 ": %s", flaw.offset, cause);
}

static void report_flaws(const Ply *ply)
{
    Error index;
    error_set(&index, "face uses vertex %.10g, but the file has %" PRIu64 ", counted from 0",
              ply->whole.bad_index, ply->vertex_count);
    note_flaw(ply, ply->whole.bad_indices, index.text);
    note_flaw(ply, ply->whole.bad_vertices, "a vertex is not three finite numbers");
    note_flaw(ply, ply->whole.short_faces, "a face has fewer than three corners");
    if (ply->whole.short_faces.count > 0)
        READER_WARN(ply->reader, "left out %zu faces with fewer than three corners",
                    ply->whole.short_faces.count);
    ply->reader->has_faces = ply->whole.short_faces.count > 0;
}

static bool load_textures(const Ply *ply)
{
    Palette *palette = &ply->reader->asset->palette;
    for (size_t i = 0; i < names_count(&ply->header.textures); i++) {
        if (i > 0 && !ARRAY_PUSH(palette->materials, material_default()))
            return READER_FAIL_MEMORY(ply->reader);
        TextureRequest request = {.color.name = names_get(&ply->header.textures, i)};
        if (!reader_map(ply->reader, &request, map_default(0), MAP_COLOR, &palette->materials.items[i]))
            return false;
    }
    return true;
}

static bool read_body(Ply *ply)
{
    if (ply_has_packed_splats(&ply->header))
        return ply_read_packed_splats(ply);
    return ply->header.is_text ? ply_read_text(ply) : ply_read_binary(ply);
}

bool ply_read(Reader *reader)
{
    Ply ply = {.reader = reader};
    bool ok = ply_read_header(reader, &ply.header);
    for (size_t i = 0; i < ply.header.elements.count; i++)
        if (ply.header.elements.items[i].kind == PLY_VERTEX)
            ply.vertex_count += ply.header.elements.items[i].count;
    for (size_t i = 0; i < names_count(&ply.header.textures); i++)
        reader_note_image(reader, NULL, names_get(&ply.header.textures, i));
    ok = ok && (reader->loading->names_only || read_body(&ply)) && load_textures(&ply);
    if (ok) {
        report_flaws(&ply);
        mesh_scale_colors(reader->mesh, ply.header.whole_colors, ply.header.whole_alphas);
    }
    ply_free_header(&ply.header);
    return ok;
}
