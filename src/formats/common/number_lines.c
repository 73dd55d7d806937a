#include "formats/common/number_lines.h"

#include "formats/common/blocks.h"
#include "formats/common/number.h"

typedef struct Part {
    ARRAY(double) numbers;
    ARRAY(NumberLine) lines;
    Flaw decimal_commas;
} Part;

typedef struct Dealing {
    DealLine *deal;
    void *context;
    Flaw decimal_commas;
} Dealing;

static bool parse(UNUSED const void *context, void *part_pointer, Block block)
{
    enum { AT_ONCE = 64 };
    Part *part = part_pointer;
    for (const char *at = block.start; at < block.end; at = skip_line(at)) {
        NumberLine line = {.offset = block_offset(block, at)};
        bool decimal_commas = false;
        for (size_t got = AT_ONCE; got == AT_ONCE; line.count += (uint32_t)got) {
            if (!ARRAY_RESERVE(part->numbers, part->numbers.count + AT_ONCE))
                return false;
            got = scan_numbers(&at, part->numbers.items + part->numbers.count, AT_ONCE, &decimal_commas);
            part->numbers.count += got;
        }
        if (decimal_commas)
            flaw_note(&part->decimal_commas, line.offset);
        line.has_words = !ends_line(*at) && !word_among(scan_word(&at), "comment obj_info");
        if ((line.count > 0 || line.has_words) && !ARRAY_PUSH(part->lines, line))
            return false;
    }
    return true;
}

static bool merge(void *context, void *part_pointer)
{
    Dealing *dealing = context;
    Part *part = part_pointer;
    const double *numbers = part->numbers.items;
    for (size_t i = 0; i < part->lines.count; numbers += part->lines.items[i++].count) {
        part->lines.items[i].numbers = numbers;
        if (!dealing->deal(dealing->context, part->lines.items[i]))
            return false;
    }
    part->numbers.count = part->lines.count = 0;
    flaw_take(&dealing->decimal_commas, &part->decimal_commas);
    return true;
}

static void free_part(void *part_pointer)
{
    Part *part = part_pointer;
    free(part->numbers.items);
    free(part->lines.items);
}

bool read_number_lines(Reader *reader, uint64_t offset, DealLine *deal, void *context)
{
    static const BlockFormat format = {0, false, sizeof(Part), parse, merge, free_part};
    Dealing dealing = {deal, context, {0}};
    bool ok = read_blocks(reader, offset, reader->source.size, &format, &dealing);
    if (dealing.decimal_commas.count > 0)
        READER_WARN_AT(reader, dealing.decimal_commas.offset, "read commas as decimal points");
    return ok;
}
