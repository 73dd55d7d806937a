#include "formats/threemf/xml.h"

#include "formats/number.h"

#include <expat.h>
#include <stdarg.h>
#include <stdio.h>

static const char *local_name(const char *name)
{
    for (const char *at = name; *at; at++)
        name = *at == ':' ? at + 1 : name;
    return name;
}

const char *xml_attribute(const Xml *xml, const char *name)
{
    for (const char **pair = xml->attributes; *pair; pair += 2) {
        const char *own = local_name(*pair);
        if (*own == *name && strcmp(own, name) == 0 && strncmp(*pair, "xmlns:", 6) != 0)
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
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    Path name = archive_entry_name(xml->reader->archive, xml->entry);
    return READER_FAIL(xml->reader, "%s:%lu: %s", name.text, XML_GetCurrentLineNumber(xml->parser), cause);
}

static void stop_unless(Xml *xml, bool ok)
{
    if (!ok)
        XML_StopParser(xml->parser, XML_FALSE);
    xml->failed |= !ok;
}

static void on_start(void *context, const char *name, const char **attributes)
{
    Xml *xml = context;
    xml->attributes = attributes;
    if (!xml->failed)
        stop_unless(xml, ++xml->depth <= MAX_NESTING
                             ? xml->start(xml, local_name(name))
                             : xml_fail(xml, "is over the limit of 1,000 levels of nesting"));
}

static void on_end(void *context, const char *name)
{
    Xml *xml = context;
    xml->depth--;
    if (!xml->failed && xml->end)
        stop_unless(xml, xml->end(xml, local_name(name)));
}

static bool feed(void *context, const char *bytes, size_t size)
{
    Xml *xml = context;
    xml->bytes_read += size;
    if (XML_Parse(xml->parser, bytes, (int)size, size == 0) == XML_STATUS_OK)
        return reader_report(xml->reader,
                             (double)xml->bytes_read /
                                 (double)(archive_entry_size(xml->reader->archive, xml->entry) + 1));
    return !xml->failed && xml_fail(xml, "the XML is %s: %s", size == 0 ? "cut off" : "not valid",
                                    XML_ErrorString(XML_GetErrorCode(xml->parser)));
}

bool xml_read(Xml *xml)
{
    xml->parser = XML_ParserCreate(NULL);
    if (!xml->parser)
        return READER_FAIL_MEMORY(xml->reader);
    XML_SetUserData(xml->parser, xml);
    XML_SetElementHandler(xml->parser, on_start, on_end);
    bool ok = archive_stream(xml->reader->archive, xml->entry, feed, xml, xml->reader->loading->error) &&
              feed(xml, "", 0);
    XML_ParserFree(xml->parser);
    return ok;
}
