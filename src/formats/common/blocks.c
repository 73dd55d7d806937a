#include "formats/common/blocks.h"

#include "formats/common/text.h"

/* Far more than a polygon of the most corners needs. */
enum { LONGEST_LINE = 1 << 27 };

typedef struct WindowJob {
    const Source *source;
    uint64_t offset;
    char *bytes;
    atomic_bool failed;
} WindowJob;

static void read_bytes(void *context, size_t first, size_t end, UNUSED int worker)
{
    WindowJob *job = context;
    if (!source_read(job->source, job->offset + first, job->bytes + first, end - first, NULL))
        job->failed = true;
}

size_t blocks_per_window(const Reader *reader)
{
    return (size_t)MIN(4 * pool_size(reader->loading->pool), MAX_BLOCKS);
}

bool read_on_all_cores(const Loading *loading, const Source *source, uint64_t offset, void *to, size_t size)
{
    WindowJob job = {source, offset, to, false};
    pool_run(loading->pool, size, BLOCK_SIZE, read_bytes, &job);
    /* Once more on this thread, to learn the cause. */
    return !job.failed || source_read(source, offset, to, size, loading->error);
}

bool read_window(Reader *reader, uint64_t offset, size_t size, Bytes *window)
{
    if (!reader_report(reader, (double)offset / (double)reader->source.size))
        return false;
    if (!ARRAY_RESERVE(*window, size + 1))
        return READER_FAIL_MEMORY(reader);
    window->count = size;
    return read_on_all_cores(reader->loading, &reader->source, offset, window->items, size);
}

/* A window, its blocks, and what they were parsed into. */
typedef struct Batch {
    Bytes window;
    uint64_t offset;
    size_t cuts[MAX_BLOCKS + 1];
    size_t count;
    char *parts;
} Batch;

/* While one batch is parsed, one task merges the batch before it. */
typedef struct Pipeline {
    const BlockFormat *format;
    void *context;
    Batch *parsing, *merging;
    size_t part_stride;
    atomic_bool out_of_memory;
    bool merge_failed;
} Pipeline;

static void parse_or_merge(void *context, size_t first, UNUSED size_t end, UNUSED int worker)
{
    Pipeline *job = context;
    if (first == 0) {
        for (size_t i = 0; i < job->merging->count && !job->merge_failed; i++)
            job->merge_failed = !job->format->merge(job->context, job->merging->parts + i * job->part_stride);
        return;
    }
    const Batch *batch = job->parsing;
    size_t block = first - 1;
    char *start = batch->window.items + batch->cuts[block];
    size_t size = batch->cuts[block + 1] - batch->cuts[block];
    if (job->format->record_size == 0)
        text_clean(start, size, job->format->joins_lines);
    if (!job->format->parse(job->context, batch->parts + block * job->part_stride,
                            (Block){start, start + size, batch->offset + batch->cuts[block]}))
        job->out_of_memory = true;
}

/* Just past the first line end at or after `at` that no backslash cancels; 0 if there is none. */
static size_t next_line_end(const Bytes *window, size_t at)
{
    for (; at < window->count; at++) {
        if (window->items[at] != '\n' && window->items[at] != '\r')
            continue;
        size_t last = at;
        while (last > 0 && is_blank(window->items[last - 1]))
            last--;
        if (last == 0 || window->items[last - 1] != '\\')
            return at + 1;
    }
    return 0;
}

/* The rest of the window is read again as the start of the next. */
static void cut_window(Batch *batch, size_t record, size_t most, bool is_last)
{
    size_t size = batch->window.count;
    for (batch->count = 0; batch->count < most && batch->cuts[batch->count] < size;) {
        size_t start = batch->cuts[batch->count];
        size_t cut = record > 0 ? start + BLOCK_SIZE / record * record
                                : next_line_end(&batch->window, start + BLOCK_SIZE);
        if (cut == 0 || cut > size) {
            if (!is_last)
                break;
            cut = size;
        }
        batch->cuts[++batch->count] = cut;
    }
}

/* Leaves no blocks only at the end. */
static bool fill_batch(Reader *reader, Batch *batch, size_t record, uint64_t end)
{
    enum { USUAL_LINES = 1 << 14 };
    size_t most = blocks_per_window(reader);
    batch->count = 0;
    for (size_t wanted = most * BLOCK_SIZE + USUAL_LINES; batch->count == 0 && batch->offset < end;
         wanted *= 4) {
        if (wanted > LONGEST_LINE + MAX_BLOCKS * BLOCK_SIZE)
            return READER_FAIL_AT(reader, batch->offset, "%s",
                                  "a line near here never ends: this is not a text file");
        bool is_last = end - batch->offset <= wanted;
        if (!read_window(reader, batch->offset, MIN(end - batch->offset, wanted), &batch->window))
            return false;
        if (is_last && record == 0)
            batch->window.items[batch->window.count++] = '\n';
        cut_window(batch, record, most, is_last);
    }
    return true;
}

static bool read_batches(Reader *reader, Pipeline *job, uint64_t end)
{
    do {
        Batch *next = job->merging;
        job->merging = job->parsing;
        job->parsing = next;
        next->offset = job->merging->offset + job->merging->cuts[job->merging->count];
        if (!fill_batch(reader, next, job->format->record_size, end))
            return false;
        pool_run(reader->loading->pool, 1 + next->count, 1, parse_or_merge, job);
        if (job->merge_failed)
            return false;
        if (job->out_of_memory)
            return READER_FAIL_MEMORY(reader);
    } while (job->parsing->count > 0);
    return true;
}

bool read_blocks(Reader *reader, uint64_t offset, uint64_t end, const BlockFormat *format, void *context)
{
    /* Parts are a cache line apart, since each is written all the time by its own thread. */
    size_t stride = format->part_size + CACHE_LINE;
    size_t each = blocks_per_window(reader);
    char *parts = memory_new(2 * each, stride);
    if (!parts)
        return READER_FAIL_MEMORY(reader);
    Batch batches[2] = {{.offset = offset, .parts = parts}, {.parts = parts + each * stride}};
    Pipeline job = {.format = format,
                    .context = context,
                    .parsing = &batches[0],
                    .merging = &batches[1],
                    .part_stride = stride};
    bool ok = read_batches(reader, &job, end);
    for (size_t i = 0; i < 2 * each; i++)
        format->free_part(parts + i * stride);
    free(parts);
    free(batches[0].window.items);
    free(batches[1].window.items);
    return ok;
}
