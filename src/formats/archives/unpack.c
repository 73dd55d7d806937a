#include "formats/archives/unpack.h"

#include "formats/refusals.h"

/* A download often holds one model in several formats. Formats that carry more of its look are preferred, but
 * one that a later release learnt never displaces what an earlier one showed. */
static int preference(const char *name)
{
    static const char *const endings[] = {
        "glb gltf",       "3mf",         "obj",           "fbx",           "dae", "ply", "3ds", "stl", "off",
        (ENDINGS_OF_1_1), ARRAY_ENDINGS, ARCHIVE_ENDINGS, (ENDINGS_OF_1_2)};
    for (int i = 0; i < (int)COUNT_OF(endings); i++)
        if (path_has_ending(name, endings[i]))
            return (int)COUNT_OF(endings) - i;
    return 0;
}

/* What the archive itself is. */
static Format format_of_entries(const Archive *archive)
{
    uint32_t arrays = 0;
    bool has_model_part = false;
    bool has_other_model = false;
    for (uint32_t entry = 0; entry < archive_count(archive); entry++) {
        Path name = archive_entry_name(archive, entry);
        has_model_part |= path_has_ending(name.text, "model");
        has_other_model |= preference(name.text) > 0;
        arrays += path_has_ending(name.text, "npy");
    }
    /* Other programs' files end in .model too, so it takes two signs to make a 3MF. */
    bool is_package = archive_find(archive, "_rels/.rels") != NO_INDEX ||
                      archive_find(archive, "3D/3dmodel.model") != NO_INDEX;
    if (is_package + path_has_ending(archive->name, "3mf") + has_model_part >= 2 ||
        (has_model_part && !has_other_model))
        return FORMAT_3MF;
    return arrays > 0 && arrays == archive_count(archive) ? FORMAT_NPZ : FORMAT_ZIP;
}

/* The best model, and of those the largest. NO_INDEX if there is none. */
static uint32_t choose_entry(const Reader *reader, const Archive *archive)
{
    uint32_t best = NO_INDEX;
    int best_preference = 0;
    size_t models = 0;
    for (uint32_t entry = 0; entry < archive_count(archive); entry++) {
        Path name = archive_entry_name(archive, entry);
        int own = preference(name.text);
        models += own > 0;
        if (own > best_preference ||
            (own > 0 && own == best_preference &&
             archive_entry_size(archive, entry) > archive_entry_size(archive, best))) {
            best = entry;
            best_preference = own;
        }
    }
    if (models > 1) {
        Path name = archive_entry_name(archive, best);
        READER_WARN(reader, "holds %zu models; showing only %s", models, name.text);
    }
    return best;
}

static bool unzip(Reader *reader, Wrappers *wrappers, Format *format)
{
    Archive *archive = &wrappers->archives[wrappers->count];
    Path *name = &wrappers->names[wrappers->count++];
    archive->outer = wrappers->count > 1 ? archive - 1 : NULL;
    if (!archive_open(archive, &reader->source, &reader->budget, reader->loading->error))
        return false;
    reader->archive = archive;
    reader->folder = path_format(".");
    *format = format_of_entries(archive);
    if (*format != FORMAT_ZIP)
        return true;
    uint32_t entry = choose_entry(reader, archive);
    const char *refusal = entry == NO_INDEX ? refusal_by_ending(archive->name) : NULL;
    if (refusal)
        return READER_FAIL(reader, "%s", refusal);
    for (uint32_t i = 0; entry == NO_INDEX && i < archive_count(archive); i++) {
        Path other = archive_entry_name(archive, i);
        if ((refusal = refusal_by_ending(other.text)))
            return READER_FAIL(reader, "is a zip archive with no model that can be read: %s %s", other.text,
                               refusal);
    }
    if (entry == NO_INDEX)
        return READER_FAIL(reader, "%s", "is a zip archive with no model in it (" MODEL_ENDINGS ")");
    Path inside = archive_entry_name(archive, entry);
    *name = path_join(reader->source.name, inside.text + (inside.text[0] == '/'));
    reader->folder = path_folder(inside.text);
    Source model;
    return archive_extract(archive, entry, name->text, &model, reader->loading->error) &&
           spool_finish(&model, &reader->source, true) &&
           format_sniff(&reader->source, format, reader->loading->error);
}

bool unpack_model(Reader *reader, Wrappers *wrappers, Format *format)
{
    Error *error = reader->loading->error;
    bool ok = format_sniff(&reader->source, format, error);
    for (int depth = 0; ok && *format >= FORMAT_ZIP; depth++) {
        if (depth == MAX_WRAPPERS)
            return READER_FAIL(reader, "archives are nested over %d deep", MAX_WRAPPERS);
        ok = *format == FORMAT_ZIP ? unzip(reader, wrappers, format)
                                   : gzip_unpack(&reader->source, &reader->budget, error) &&
                                         format_sniff(&reader->source, format, error);
    }
    return ok;
}

void wrappers_close(Wrappers *wrappers)
{
    for (int i = 0; i < wrappers->count; i++)
        archive_close(&wrappers->archives[i]);
}
