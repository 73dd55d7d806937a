#include "formats/threemf/xml.h"

#include "formats/common/number.h"

#include <expat.h>

static const char *local_name(const char *name)
{
    for (const char *at = name; *at; at++)
        name = *at == ':' ? at + 1 : name;
    return name;
}

/* Namespaces are tracked here and not by expat, which would refuse the files that use a prefix without
 * declaring it. This is what a prefix meant before the element at `depth` declared it anew. */
typedef struct Binding {
    int depth;
    uint32_t prefix, was_foreign;
} Binding;

bool xml_is_3mf_namespace(const char *address)
{
    return strstr(address, "/3dmanufacturing/") || strstr(address, "//schemas.3mf.io/") ||
           strstr(address, "//schemas.slic3r.org/") || strstr(address, "//schemas.openxmlformats.org/");
}

/* Undeclared, only the prefixes that 3MF's specifications and slicers use are taken for theirs. */
static bool is_foreign_unless_declared(const char *prefix)
{
    return *prefix && !word_among((Word){prefix, strlen(prefix)}, "m p b s slic3rpe");
}

static bool is_foreign(const Xml *xml, const char *name)
{
    char prefix[64] = "";
    size_t length = (size_t)(local_name(name) - name);
    if (length > 0)
        memcpy(prefix, name, MIN(length, sizeof prefix) - 1);
    else if (xml->shadowed.count == 0)
        return false;
    uint32_t number = names_find(&xml->prefixes, prefix);
    return number == NO_INDEX ? is_foreign_unless_declared(prefix) : xml->is_foreign.items[number];
}

/* The root's default namespace is the file's own, whatever its address. False when memory runs out. */
static bool declare_namespaces(Xml *xml)
{
    for (const char **pair = xml->attributes; *pair; pair += 2) {
        if (**pair != 'x' || strncmp(*pair, "xmlns", 5) != 0 || ((*pair)[5] != ':' && (*pair)[5] != '\0'))
            continue;
        const char *prefix = *pair + 5 + ((*pair)[5] == ':');
        uint32_t number = names_add(&xml->prefixes, prefix);
        if (number == NO_INDEX ||
            !indices_pad(&xml->is_foreign, number + 1, is_foreign_unless_declared(prefix)) ||
            (xml->depth > 1 &&
             !ARRAY_PUSH(xml->shadowed, (Binding){xml->depth, number, xml->is_foreign.items[number]})))
            return false;
        xml->is_foreign.items[number] =
            (*prefix || xml->depth > 1) && *pair[1] && !xml_is_3mf_namespace(pair[1]);
    }
    return true;
}

const char *xml_attribute(const Xml *xml, const char *name)
{
    for (const char **pair = xml->attributes; *pair; pair += 2) {
        const char *own = local_name(*pair);
        if ((**pair == *name && strcmp(*pair, name) == 0) ||
            (own != *pair && strcmp(own, name) == 0 && !is_foreign(xml, *pair)))
            return pair[1];
    }
    return NULL;
}

const char *xml_text(const Xml *xml, const char *name)
{
    const char *text = xml_attribute(xml, name);
    return text ? text : "";
}

uint32_t xml_index(const Xml *xml, const char *name)
{
    const char *at = skip_blanks(xml_text(xml, name));
    int64_t value;
    return scan_integer(&at, &value) && !*skip_blanks(at) && value >= 0 && value < NO_INDEX ? (uint32_t)value
                                                                                            : NO_INDEX;
}

bool xml_numbers(const Xml *xml, const char *name, double *values, size_t count)
{
    char line[1024];
    const char *text = xml_text(xml, name);
    size_t length = strnlen(text, sizeof line - 2);
    memcpy(line, text, length);
    memcpy(line + length, "\n", 2);
    const char *at = line;
    return scan_numbers(&at, values, count, &(bool){false}) == count && *at == '\n';
}

bool xml_fail(const Xml *xml, const char *format, ...)
{
    char cause[MESSAGE_SIZE];
    FORMAT_INTO(cause, format);
    Path name = archive_entry_name(xml->reader->archive, xml->entry);
    return READER_FAIL(xml->reader, "%s:%lu: %s", name.text,
                       XML_GetCurrentLineNumber(xml->parser) + xml->lines_skimmed, cause);
}

static void stop_unless(Xml *xml, bool ok)
{
    if (!ok)
        XML_StopParser(xml->parser, XML_FALSE);
    xml->failed |= !ok;
}

static void note_tag_end(Xml *xml)
{
    xml->last_tag_end =
        (uint64_t)(XML_GetCurrentByteIndex(xml->parser) + XML_GetCurrentByteCount(xml->parser));
}

static void on_start(void *context, const char *name, const char **attributes)
{
    Xml *xml = context;
    note_tag_end(xml);
    xml->attributes = attributes;
    if (xml->failed)
        return;
    stop_unless(
        xml, (++xml->depth <= MAX_NESTING || xml_fail(xml, "is over the limit of 1,000 levels of nesting")) &&
                 (declare_namespaces(xml) || READER_FAIL_MEMORY(xml->reader)));
    if (xml->failed || xml->foreign_depth > 0)
        return;
    if (xml->depth > 1 && is_foreign(xml, name))
        xml->foreign_depth = xml->depth;
    else
        stop_unless(xml, xml->start(xml, local_name(name)));
}

static void on_end(void *context, const char *name)
{
    Xml *xml = context;
    note_tag_end(xml);
    if (!xml->failed && xml->end && xml->foreign_depth == 0)
        stop_unless(xml, xml->end(xml, local_name(name)));
    if (xml->foreign_depth == xml->depth)
        xml->foreign_depth = 0;
    while (xml->shadowed.count > 0 && xml->shadowed.items[xml->shadowed.count - 1].depth == xml->depth) {
        Binding binding = xml->shadowed.items[--xml->shadowed.count];
        xml->is_foreign.items[binding.prefix] = binding.was_foreign;
    }
    xml->depth--;
}

/* No bytes stand for the end of the file. */
static bool parse(Xml *xml, const char *bytes, size_t size)
{
    xml->bytes_parsed += size;
    return XML_Parse(xml->parser, bytes, (int)size, size == 0) == XML_STATUS_OK ||
           (!xml->failed && xml_fail(xml, "the XML is %s: %s", size == 0 ? "cut off" : "not valid",
                                     XML_ErrorString(XML_GetErrorCode(xml->parser))));
}

/* Skimming is safe only if the last thing that the parser has read is a tag. Else the text might be part of
 * a comment or of an attribute. */
static bool skim(Xml *xml, const char **at)
{
    if (!xml->skim || xml->last_tag_end != xml->bytes_parsed || xml->foreign_depth > 0 ||
        xml->shadowed.count > 0)
        return true;
    const char *start = *at;
    bool ok = xml->skim(xml, at);
    unsigned lines = 0;
    for (ptrdiff_t i = 0, length = *at - start; i < length; i++)
        lines += start[i] == '\n';
    xml->lines_skimmed += lines;
    return ok;
}

/* The parser gets pieces that end with a tag, and longer ones each time that skimming gains nothing. */
static bool feed(void *context, const char *bytes, size_t size)
{
    Xml *xml = context;
    const char *end = bytes + size;
    for (ptrdiff_t least = 1; bytes < end; least *= 2) {
        const char *start = bytes;
        if (!skim(xml, &bytes))
            return false;
        least = bytes > start ? 1 : least;
        const char *close =
            end - bytes > least ? memchr(bytes + least, '>', (size_t)(end - bytes - least)) : NULL;
        const char *next = close ? close + 1 : end;
        if (next > bytes && !parse(xml, bytes, (size_t)(next - bytes)))
            return false;
        bytes = next;
    }
    return true;
}

bool xml_read(Xml *xml)
{
    xml->parser = XML_ParserCreate(NULL);
    if (!xml->parser)
        return READER_FAIL_MEMORY(xml->reader);
    XML_SetUserData(xml->parser, xml);
    XML_SetElementHandler(xml->parser, on_start, on_end);
    const Loading *loading = xml->reader->loading;
    ArchiveSink sink = {feed, xml, pool_size(loading->pool) > 1, loading->progress};
    bool ok = archive_stream(xml->reader->archive, xml->entry, sink, loading->error) && parse(xml, "", 0);
    XML_ParserFree(xml->parser);
    names_free(&xml->prefixes);
    free(xml->is_foreign.items);
    free(xml->shadowed.items);
    return ok;
}
