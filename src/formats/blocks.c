#include "formats/blocks.h"

#include "formats/text.h"

#include <stdatomic.h>

/* Far more than a polygon of the most corners needs. */
enum { LONGEST_LINE = 1 << 27 };

typedef struct WindowJob {
    const Source *source;
    uint64_t offset;
    char *bytes;
    atomic_bool failed;
} WindowJob;

static void read_bytes(void *context, size_t first, size_t end, int worker)
{
    (void)worker;
    WindowJob *job = context;
    if (!source_read(job->source, job->offset + first, job->bytes + first, end - first, NULL))
        job->failed = true;
}

size_t blocks_per_window(const Reader *reader)
{
    return (size_t)MIN(4 * pool_size(reader->loading->pool), MAX_BLOCKS);
}

bool read_window(Reader *reader, uint64_t offset, size_t size, Bytes *window)
{
    const Loading *loading = reader->loading;
    if (!progress_report(loading->progress, (double)offset / (double)reader->source.size))
        return READER_FAIL(reader, "%s", "loading was stopped");
    if (!ARRAY_RESERVE(*window, size + 1))
        return READER_FAIL_MEMORY(reader);
    window->count = size;
    WindowJob job = {&reader->source, offset, window->items, false};
    pool_run(loading->pool, size, BLOCK_SIZE, read_bytes, &job);
    /* Once more on this thread, to learn the cause. */
    return !job.failed || source_read(&reader->source, offset, window->items, size, loading->error);
}

typedef struct Job {
    const BlockFormat *format;
    const void *context;
    Bytes window;
    uint64_t offset;
    size_t cuts[MAX_BLOCKS + 1];
    char *parts;
    size_t part_stride;
    atomic_bool failed;
} Job;

static void parse_block(void *context, size_t first, size_t end, int worker)
{
    (void)worker;
    Job *job = context;
    char *start = job->window.items + job->cuts[first];
    size_t size = job->cuts[end] - job->cuts[first];
    if (job->format->record_size == 0)
        text_clean(start, size, job->format->joins_lines);
    if (!job->format->parse(job->context, job->parts + first * job->part_stride,
                            (Block){start, start + size, job->offset + job->cuts[first]}))
        job->failed = true;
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

/* Returns the number of blocks. The rest of the window is read again as the start of the next. */
static size_t cut_window(Job *job, size_t most, bool is_last)
{
    size_t record = job->format->record_size;
    size_t size = job->window.count;
    size_t count = 0;
    for (; count < most && job->cuts[count] < size; count++) {
        size_t start = job->cuts[count];
        size_t cut = record > 0 ? start + BLOCK_SIZE / record * record
                                : next_line_end(&job->window, start + BLOCK_SIZE);
        if (cut == 0 || cut > size) {
            if (!is_last)
                break;
            cut = size;
        }
        job->cuts[count + 1] = cut;
    }
    return count;
}

static bool read_windows(Reader *reader, Job *job, uint64_t end, void *context)
{
    enum { USUAL_LINES = 1 << 14 };
    size_t most = blocks_per_window(reader);
    for (size_t wanted = most * BLOCK_SIZE + USUAL_LINES; job->offset < end;) {
        bool is_last = end - job->offset <= wanted;
        if (!read_window(reader, job->offset, MIN(end - job->offset, wanted), &job->window))
            return false;
        if (is_last && job->format->record_size == 0)
            job->window.items[job->window.count++] = '\n';
        size_t count = cut_window(job, most, is_last);
        if (count == 0 && (wanted *= 4) > LONGEST_LINE + MAX_BLOCKS * BLOCK_SIZE)
            return READER_FAIL_AT(reader, job->offset, "%s",
                                  "a line near here never ends: this is not a text file");
        pool_run(reader->loading->pool, count, 1, parse_block, job);
        if (job->failed)
            return READER_FAIL_MEMORY(reader);
        for (size_t i = 0; i < count; i++)
            if (!job->format->merge(context, job->parts + i * job->part_stride))
                return false;
        job->offset += job->cuts[count];
    }
    return true;
}

bool read_blocks(Reader *reader, uint64_t offset, uint64_t end, const BlockFormat *format, void *context)
{
    /* Parts are a cache line apart, since each is written all the time by its own thread. */
    Job job = {.format = format,
               .context = context,
               .offset = offset,
               .part_stride = format->part_size + CACHE_LINE};
    size_t parts = blocks_per_window(reader);
    job.parts = memory_new(parts, job.part_stride);
    if (!job.parts)
        return READER_FAIL_MEMORY(reader);
    bool ok = read_windows(reader, &job, end, context);
    for (size_t i = 0; i < parts; i++)
        format->free_part(job.parts + i * job.part_stride);
    free(job.parts);
    free(job.window.items);
    return ok;
}
