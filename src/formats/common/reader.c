#include "formats/common/reader.h"

#include "formats/common/locate.h"

#include <inttypes.h>

void reader_note_flaw(Reader *reader, size_t line, const char *format, ...)
{
    if (reader->flaw.text[0])
        return;
    char cause[MESSAGE_SIZE];
    FORMAT_INTO(cause, format);
    if (line > 0)
        error_set(&reader->flaw, "%s:%zu: %s", reader->source.name, line, cause);
    else
        error_set(&reader->flaw, "%s: %s", reader->source.name, cause);
}

bool reader_check_count(const Reader *reader, uint64_t count, const char *things)
{
    Error *error = reader->loading->error;
    if (count > MAX_ELEMENTS)
        return READER_FAIL(reader, "%" PRIu64 " %s are over the limit of 500 million", count, things);
    /* A plain file cannot hold more than its size explains, and its reader says where it is cut off. */
    bool is_unpacked = reader->archive || (double)reader->source.size > reader->budget.file_bytes;
    return !is_unpacked || budget_allows(&reader->budget, (double)count * BYTES_PER_ELEMENT, things, error) ||
           READER_FAIL(reader, "%s", error->text);
}

bool reader_claim(Reader *reader, double bytes, const char *things)
{
    Error *error = reader->loading->error;
    return budget_claim(&reader->budget, bytes, things, error) || READER_FAIL(reader, "%s", error->text);
}

bool reader_claim_texels(Reader *reader, double texels)
{
    Error *error = reader->loading->error;
    return budget_claim_texels(&reader->budget, texels, error) || READER_FAIL(reader, "%s", error->text);
}

static bool locate_on_disk(Reader *reader, const Scope *scope, const char *folder, const char *name,
                           Path *found)
{
    /* A search that fails reads several folders. After this many, only the name as it is written is tried. */
    enum { MOST_MISSES = 1000 };
    *found = path_join(folder, name);
    if (scope_holds(scope, found->text) ||
        (reader->files_missed < MOST_MISSES && locate_file(scope, folder, name, found)))
        return true;
    reader->files_missed++;
    return false;
}

bool reader_note_file(Reader *reader, const char *folder, const char *name)
{
    Path found;
    return !reader->archive && locate_on_disk(reader, FROM_FILE, folder, name, &found) &&
           names_add(reader->loading->files, found.text) != NO_INDEX;
}

bool reader_locate(Reader *reader, const char *folder, const char *name, Path *found)
{
    *found = path_join(folder, name);
    for (Archive *archive = reader->archive; archive; archive = archive->outer) {
        uint32_t entry = archive_find_moved(archive, found->text);
        if (entry != NO_INDEX) {
            *found = archive_entry_name(archive, entry);
            return true;
        }
    }
    return !reader->archive && locate_on_disk(reader, &reader->scope, folder, name, found);
}

Path reader_identity(const Reader *reader, const char *found)
{
    return reader->archive ? path_format("%s", found) : path_identity(found);
}

bool reader_open(Reader *reader, const char *found, Source *source, Error *error)
{
    for (Archive *archive = reader->archive; archive; archive = archive->outer)
        if (archive_find(archive, found) != NO_INDEX)
            return archive_extract(archive, archive_find(archive, found), found, source, error);
    *source = (Source){.descriptor = -1};
    if (reader->archive)
        return FAIL(error, "%s: is not in the archive", found);
    names_add(reader->loading->files, found);
    if (!source_open(source, found, &reader->scope, error))
        return false;
    Path identity = path_identity(found);
    size_t fresh = names_count(&reader->files_read);
    if (names_add(&reader->files_read, identity.text) == fresh)
        reader->budget.file_bytes += (double)source->size;
    return true;
}

bool reader_report(const Reader *reader, double done)
{
    return progress_report(reader->loading->progress, done) ||
           READER_FAIL(reader, "%s", "loading was stopped");
}

static void touch_pages(void *start, size_t first, size_t end, UNUSED int worker)
{
    enum { PAGE = 4096 };
    for (size_t at = first; at < end; at += PAGE)
        ((char *)start)[at] = 0;
}

void reader_touch(const Reader *reader, void *start, size_t bytes)
{
    pool_run(reader->loading->pool, bytes, 2 * (size_t)HUGE_PAGE, touch_pages, start);
}

bool reader_take(Reader *reader, Mesh *part)
{
    Mesh *mesh = reader->mesh;
    return reader_check_count(reader, mesh->positions.count + part->positions.count, "vertices") &&
           reader_check_count(reader, mesh_triangle_count(mesh) + mesh_triangle_count(part), "triangles") &&
           (mesh_take(mesh, part) || READER_FAIL_MEMORY(reader));
}

bool reader_offer_field(Reader *reader, const char *name, size_t length)
{
    Path own = path_format("%.*s", (int)length, name);
    size_t fresh = names_count(&reader->asset->fields);
    const char *wanted = reader->loading->field;
    return names_add(&reader->asset->fields, own.text) == fresh && wanted &&
           strcasecmp(own.text, wanted) == 0;
}
