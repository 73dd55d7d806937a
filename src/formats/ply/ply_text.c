/* Blocks are turned into numbers in parallel, which is most of the work. The merge deals them into records.
 */
#include "formats/blocks.h"
#include "formats/number.h"
#include "formats/ply/ply_body.h"

#include <inttypes.h>

typedef ARRAY(double) Numbers;

typedef struct Line {
    uint64_t offset;
    uint32_t count;
    bool has_words; /* after its numbers */
} Line;

typedef struct Part {
    Numbers numbers;
    ARRAY(Line) lines;
    Flaw decimal_commas;
} Part;

typedef struct Dealer {
    Ply *ply;
    size_t element;
    uint64_t dealt;  /* of this element */
    Numbers wrapped; /* the start of a record that goes on in the next line */
    uint64_t wrapped_at;
    PlyPart part;
    Flaw decimal_commas, extra_values, extra_lines;
} Dealer;

static bool parse(const void *context, void *part_pointer, Block block)
{
    enum { AT_ONCE = 64 };
    (void)context;
    Part *part = part_pointer;
    for (const char *at = block.start; at < block.end; at = skip_line(at)) {
        Line line = {.offset = block_offset(block, at)};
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

/* NULL after the last. */
static const PlyElement *element_due(Dealer *dealer)
{
    for (; dealer->element < dealer->ply->header.elements.count; dealer->element++, dealer->dealt = 0) {
        const PlyElement *element = &dealer->ply->header.elements.items[dealer->element];
        if (dealer->dealt < element->count && element->properties.count > 0)
            return element;
    }
    return NULL;
}

/* A record starts on a line of its own. It may go on over more lines, if it then ends with one; anything else
 * means that a value is missing, and that all later ones would be misread. */
static bool deal_line(Dealer *dealer, const double *numbers, Line line)
{
    Reader *reader = dealer->ply->reader;
    const PlyElement *element = element_due(dealer);
    if (!element) {
        flaw_note(&dealer->extra_lines, line.offset);
        return true;
    }
    bool continues = dealer->wrapped.count > 0;
    if (continues && !ARRAY_APPEND(dealer->wrapped, numbers, line.count))
        return READER_FAIL_MEMORY(reader);
    if (!continues)
        dealer->wrapped_at = line.offset;
    const char *at = (const char *)(continues ? dealer->wrapped.items : numbers);
    const char *end = at + sizeof(double) * (continues ? dealer->wrapped.count : line.count);
    PlyResult result = ply_decode(dealer->ply, element, &at, end, dealer->wrapped_at, &dealer->part);
    if (result == PLY_INCOMPLETE && line.has_words)
        return READER_FAIL_AT(reader, line.offset, "%s %" PRIu64 " has something that is not a number",
                              element->name, dealer->dealt + 1);
    if (result == PLY_INCOMPLETE)
        return continues || ARRAY_APPEND(dealer->wrapped, numbers, line.count) || READER_FAIL_MEMORY(reader);
    if (result != PLY_DECODED)
        return READER_FAIL_AT(reader, line.offset, "%s, in %s %" PRIu64, ply_result_text(result),
                              element->name, dealer->dealt + 1);
    if (continues && at != end)
        return READER_FAIL_AT(reader, dealer->wrapped_at,
                              "%s %" PRIu64 " has fewer values than the header lists", element->name,
                              dealer->dealt + 1);
    if (at != end || line.has_words)
        flaw_note(&dealer->extra_values, line.offset);
    dealer->wrapped.count = 0;
    if (++dealer->dealt == element->count)
        return ply_take_part(dealer->ply, &dealer->part);
    return true;
}

static bool merge(void *context, void *part_pointer)
{
    Dealer *dealer = context;
    Part *part = part_pointer;
    const double *numbers = part->numbers.items;
    for (size_t i = 0; i < part->lines.count; numbers += part->lines.items[i++].count)
        if (!deal_line(dealer, numbers, part->lines.items[i]))
            return false;
    part->numbers.count = part->lines.count = 0;
    flaw_take(&dealer->decimal_commas, &part->decimal_commas);
    return ply_take_part(dealer->ply, &dealer->part);
}

static void free_part(void *part_pointer)
{
    Part *part = part_pointer;
    free(part->numbers.items);
    free(part->lines.items);
}

static bool report_flaws(Dealer *dealer)
{
    Reader *reader = dealer->ply->reader;
    const PlyElement *element = element_due(dealer);
    if (element)
        return READER_FAIL_AT(reader, reader->source.size - 1,
                              "the file is cut off, in %s %" PRIu64 " of %" PRIu64, element->name,
                              dealer->dealt + 1, element->count);
    if (dealer->decimal_commas.count > 0)
        READER_WARN_AT(reader, dealer->decimal_commas.offset, "%s", "read commas as decimal points");
    if (dealer->extra_values.count > 0)
        READER_WARN_AT(reader, dealer->extra_values.offset,
                       "ignored values that the header does not list, on %zu lines",
                       dealer->extra_values.count);
    if (dealer->extra_lines.count > 0)
        READER_WARN_AT(reader, dealer->extra_lines.offset,
                       "ignored %zu lines after the elements that the header counts",
                       dealer->extra_lines.count);
    return true;
}

bool ply_read_text(Ply *ply)
{
    static const BlockFormat format = {0, false, sizeof(Part), parse, merge, free_part};
    Dealer dealer = {.ply = ply};
    bool ok = read_blocks(ply->reader, ply->header.size, ply->reader->source.size, &format, &dealer) &&
              report_flaws(&dealer);
    free(dealer.wrapped.items);
    ply_free_part(&dealer.part);
    return ok;
}
