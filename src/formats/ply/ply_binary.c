/* Where a binary record starts is known only from all those before it. But nearly always they have one size,
 * so blocks are decoded in parallel on that guess, and kept as far as the guess proves right. */
#include "formats/common/blocks.h"
#include "formats/ply/ply_body.h"

#include <inttypes.h>

typedef struct Run {
    _Alignas(CACHE_LINE) PlyPart part;
    size_t start, end; /* in the window */
    uint64_t most, decoded;
    PlyResult result;
} Run;

typedef struct ElementDecoding {
    Ply *ply;
    const PlyElement *element;
    Bytes window;
    uint64_t offset, left;
    bool sizes_vary;
    Run runs[MAX_BLOCKS];
} ElementDecoding;

static void decode_run(void *context, size_t first, UNUSED size_t end, UNUSED int worker)
{
    ElementDecoding *job = context;
    Run *run = &job->runs[first];
    const char *window = job->window.items;
    const char *at = window + run->start;
    run->result = PLY_DECODED;
    for (run->decoded = 0; run->decoded < run->most; run->decoded++) {
        run->decoded += ply_decode_plain(job->ply, job->element, &at, window + job->window.count,
                                         run->most - run->decoded, &run->part.mesh);
        if (run->decoded == run->most)
            break;
        run->result = ply_decode(job->ply, job->element, &at, window + job->window.count,
                                 job->offset + (uint64_t)(at - window), &run->part);
        if (run->result != PLY_DECODED)
            break;
    }
    run->end = (size_t)(at - window);
}

static size_t plan_runs(ElementDecoding *job)
{
    size_t size =
        ply_record_size(job->ply, job->element, job->window.items, job->window.items + job->window.count);
    if (job->sizes_vary || size == 0) {
        job->runs[0].start = 0;
        job->runs[0].most = job->left;
        return 1;
    }
    uint64_t records = MIN(job->left, job->window.count / size);
    uint64_t each = MAX(records / blocks_per_window(job->ply->reader), BLOCK_SIZE / 2 / size) + 1;
    size_t count = 0;
    for (uint64_t first = 0; first < records; first += each, count++) {
        job->runs[count].start = first * size;
        job->runs[count].most = MIN(each, records - first);
    }
    return count;
}

/* Returns how the last run that started in the right place ended. */
static bool keep_runs(ElementDecoding *job, size_t count, PlyResult *result)
{
    size_t end = 0;
    bool on_track = true;
    for (size_t i = 0; i < count; i++) {
        Run *run = &job->runs[i];
        on_track = on_track && run->start == end && *result == PLY_DECODED;
        if (!on_track) {
            job->sizes_vary = true;
            ply_free_part(&run->part);
            continue;
        }
        if (!ply_take_part(job->ply, &run->part))
            return false;
        end = run->end;
        job->left -= run->decoded;
        *result = run->result;
    }
    job->offset += end;
    return true;
}

/* The header is believed only as far as the rest of the file has room for plain records. */
static void expect_element(const Reader *reader, const PlyElement *element, uint64_t bytes_left)
{
    Mesh *mesh = reader->mesh;
    size_t count = MIN(element->count, bytes_left / sizeof(Float3));
    if (element->kind == PLY_FACE)
        READER_EXPECT(reader, mesh->corners[CHANNEL_POSITION], 3 * count);
    if (element->kind == PLY_VERTEX)
        READER_EXPECT(reader, mesh->positions, count);
    if (element->kind == PLY_VERTEX && ply_has(element, PLY_RED))
        READER_EXPECT(reader, mesh->colors, count);
}

static bool read_element(ElementDecoding *job)
{
    Reader *reader = job->ply->reader;
    size_t wanted = blocks_per_window(reader) * BLOCK_SIZE;
    job->sizes_vary = false;
    expect_element(reader, job->element, reader->source.size - job->offset);
    for (job->left = job->element->properties.count > 0 ? job->element->count : 0; job->left > 0;) {
        uint64_t start = job->offset;
        bool is_last = reader->source.size - start <= wanted;
        if (!read_window(reader, start, MIN(reader->source.size - start, wanted), &job->window))
            return false;
        size_t count = plan_runs(job);
        pool_run(reader->loading->pool, count, 1, decode_run, job);
        PlyResult result = PLY_DECODED;
        if (!keep_runs(job, count, &result))
            return false;
        if (result != PLY_DECODED && (result != PLY_INCOMPLETE || is_last))
            return READER_FAIL(reader, "byte %" PRIu64 ": %s, in %s %" PRIu64 " of %" PRIu64, job->offset,
                               ply_result_text(result), job->element->name,
                               job->element->count - job->left + 1, job->element->count);
        if (job->offset == start)
            wanted *= 2;
    }
    return true;
}

bool ply_read_binary(Ply *ply)
{
    ElementDecoding job = {.ply = ply, .offset = ply->header.size};
    bool ok = true;
    for (size_t i = 0; ok && i < ply->header.elements.count; i++) {
        job.element = &ply->header.elements.items[i];
        ok = read_element(&job);
    }
    for (size_t i = 0; i < MAX_BLOCKS; i++)
        ply_free_part(&job.runs[i].part);
    free(job.window.items);
    uint64_t extra = ply->reader->source.size - job.offset;
    if (ok && extra > sizeof "\r\n" - 1)
        READER_WARN(ply->reader, "ignored %" PRIu64 " bytes after the elements that the header counts",
                    extra);
    return ok;
}
