/* Parsing a file on all cores, without holding it in memory. A window of it is read and cut into blocks. Each
 * block is parsed into a part of its own, and the parts are then merged in order. Blocks have the same size
 * whatever the number of threads, so the result is the same too. */
#pragma once

#include "formats/common/reader.h"

enum { BLOCK_SIZE = 1 << 19, MAX_BLOCKS = 64 };

typedef struct Block {
    const char *start, *end; /* text is whole lines, and clean */
    uint64_t offset;         /* of `start` in the file */
} Block;

typedef struct BlockFormat {
    size_t record_size; /* 0 for text */
    bool joins_lines;
    size_t part_size;
    /* On any thread. A part starts zeroed and is used again after its merge. False when memory runs out. */
    bool (*parse)(const void *context, void *part, Block block);
    /* On any thread, one at a time and in order, while later blocks are parsed. Sets the error if false. */
    bool (*merge)(void *context, void *part);
    void (*free_part)(void *part);
} BlockFormat;

/* Reads from byte `offset` up to byte `end`. */
bool read_blocks(Reader *reader, uint64_t offset, uint64_t end, const BlockFormat *format, void *context);

/* How many blocks a window should have. */
size_t blocks_per_window(const Reader *reader);

/* Reads `size` bytes on all cores, with room for one more, and reports progress. */
bool read_window(Reader *reader, uint64_t offset, size_t size, Bytes *window);

static inline uint64_t block_offset(Block block, const char *at)
{
    return block.offset + (uint64_t)(at - block.start);
}

bool read_on_all_cores(const Loading *loading, const Source *source, uint64_t offset, void *to, size_t size);
