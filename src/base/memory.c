#include "base/memory.h"

#include <fcntl.h>
#include <math.h>
#include <sys/resource.h>
#include <unistd.h>

#ifdef __linux__
#include <malloc.h>
#include <sys/mman.h>
#include <unistd.h>
#endif

enum { WORTH_HUGE_PAGES = 2 * HUGE_PAGE };

/* On big models, page faults cost as much as parsing; a huge page takes one fault for 512. */
static void *with_huge_pages(void *block, UNUSED size_t bytes)
{
#ifdef __linux__
    if (block && bytes >= WORTH_HUGE_PAGES) {
        /* The advice covers the allocator's whole mapping: a split one could no longer grow in place. */
        size_t lead = (uintptr_t)block % (size_t)sysconf(_SC_PAGESIZE);
        madvise((char *)block - lead, lead + malloc_usable_size(block), MADV_HUGEPAGE);
    }
#else
#endif
    return block;
}

void memory_tune(void)
{
#ifdef __GLIBC__
    /* Large blocks go back to the system when freed. The rest share one heap, which starts in huge pages. */
    enum { FIRST_HEAP = 24 << 20 };
    mallopt(M_MMAP_THRESHOLD, FIRST_HEAP + (1 << 20));
    mallopt(M_TRIM_THRESHOLD, 2 * FIRST_HEAP);
    mallopt(M_ARENA_MAX, 1);
    free(with_huge_pages(malloc(FIRST_HEAP), FIRST_HEAP));
    mallopt(M_MMAP_THRESHOLD, 1 << 20);
#endif
}

static double limit_on(unsigned resource)
{
    struct rlimit limit;
    return getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY ? (double)limit.rlim_cur
                                                                               : INFINITY;
}

double memory_limit(void)
{
    return fmin(limit_on(RLIMIT_AS), limit_on(RLIMIT_DATA));
}

double memory_in_use(void)
{
    /* The file counts pages: first of the address space, and sixth of data. It is read without allocating. */
    char text[128] = "";
    int file = open("/proc/self/statm", O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return 0;
    (void)!read(file, text, sizeof text - 1);
    close(file);
    char *at = text;
    double pages = strtod(at, &at);
    for (int field = 1; field < 6 && limit_on(RLIMIT_DATA) < limit_on(RLIMIT_AS); field++)
        pages = strtod(at, &at);
    return pages * (double)sysconf(_SC_PAGESIZE);
}

/* Memory is the whole process's, and so is this. It only feeds messages. */
static _Atomic double last_refused;

double memory_last_refused(void)
{
    return last_refused;
}

static void *noting_refusal(void *block, size_t bytes)
{
    if (!block)
        last_refused = memory_in_use() + (double)bytes;
    return with_huge_pages(block, bytes);
}

static bool fits(size_t count, size_t size)
{
    return count <= SIZE_MAX / 4 / size;
}

/* Linux starts a large block on a huge page, and keeps its pages whole when it moves, only if it fills a
 * whole number of them. So it gets more slack than a cache line. */
static size_t with_slack(size_t bytes)
{
    enum { ALLOCATORS_HEADER = 1024 };
    size_t pages = (bytes + CACHE_LINE + ALLOCATORS_HEADER) / HUGE_PAGE + 1;
    return bytes < WORTH_HUGE_PAGES ? bytes + CACHE_LINE : pages * HUGE_PAGE - ALLOCATORS_HEADER;
}

void *memory_new(size_t count, size_t size)
{
    return fits(count, size) ? noting_refusal(calloc(with_slack(count * size), 1), count * size) : NULL;
}

bool memory_grow(void *items_pointer, size_t *capacity, size_t total, size_t size)
{
    size_t grown = MAX(total, *capacity + *capacity / 2 + 16);
    if (!fits(grown, size))
        return false;
    void *items;
    memcpy(&items, items_pointer, sizeof items);
    items = noting_refusal(realloc(items, with_slack(grown * size)), grown * size);
    if (!items)
        return false;
    memcpy(items_pointer, &items, sizeof items);
    *capacity = grown;
    return true;
}

bool indices_pad(Indices *indices, size_t count, uint32_t filler)
{
    if (!ARRAY_RESERVE(*indices, count))
        return false;
    while (indices->count < count)
        indices->items[indices->count++] = filler;
    return true;
}

void memory_append(void *items, size_t *count, const void *from, size_t more, size_t size)
{
    if (more > 0)
        memcpy((char *)items + *count * size, from, more * size);
    *count += more;
}
