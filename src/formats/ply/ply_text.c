#include "formats/common/number_lines.h"
#include "formats/ply/ply_body.h"

#include <inttypes.h>

typedef struct Dealer {
    Ply *ply;
    size_t element;
    uint64_t dealt;        /* of this element */
    ARRAY(double) wrapped; /* the start of a record that goes on in the next line */
    uint64_t wrapped_at;
    PlyPart part;
    Flaw extra_values, extra_lines;
} Dealer;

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
static bool deal_line(void *context, NumberLine line)
{
    enum { RECORDS_A_PART = 1 << 14 };
    Dealer *dealer = context;
    const double *numbers = line.numbers;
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
    if (++dealer->dealt == element->count || dealer->dealt % RECORDS_A_PART == 0)
        return ply_take_part(dealer->ply, &dealer->part);
    return true;
}

static bool report_flaws(Dealer *dealer)
{
    Reader *reader = dealer->ply->reader;
    const PlyElement *element = element_due(dealer);
    if (element)
        return READER_FAIL_AT(reader, reader->source.size - 1,
                              "the file is cut off, in %s %" PRIu64 " of %" PRIu64, element->name,
                              dealer->dealt + 1, element->count);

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

    Dealer dealer = {.ply = ply};
    bool ok = read_number_lines(ply->reader, ply->header.size, deal_line, &dealer) && report_flaws(&dealer);
    free(dealer.wrapped.items);
    ply_free_part(&dealer.part);
    return ok;
}
