/* Text as lines of numbers, for formats in which a line's meaning depends on those before it. Blocks are
 * turned into numbers on all cores, which is most of the work, and the lines are then dealt out in order. */
#pragma once

#include "formats/common/reader.h"

typedef struct NumberLine {
    const double *numbers;
    uint64_t offset;
    uint32_t count;
    bool has_words; /* after its numbers */
} NumberLine;

/* Sets the error if false. Is not given empty lines or comments. */
typedef bool DealLine(void *context, NumberLine line);

/* From byte `offset` to the file's end. */
bool read_number_lines(Reader *reader, uint64_t offset, DealLine *deal, void *context);
