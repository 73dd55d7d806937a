/* Streaming an XML file out of the reader's archive. Names of 3MF's own namespaces lose their prefixes. An
 * element of any other namespace is passed over with all that it holds, and so is such an attribute. */
#pragma once

#include "formats/common/reader.h"

typedef struct Xml Xml;
struct Xml {
    Reader *reader;
    void *context;
    /* These set the error if false. The second may be NULL. */
    bool (*start)(Xml *xml, const char *name);
    bool (*end)(Xml *xml, const char *name);
    uint32_t entry;
    /* NULL, or a short cut past the parser, which is offered the text that follows a tag. It moves `*at` past
     * as many whole elements as it can read by itself. The text ends in a zero. Sets the error if false. */
    bool (*skim)(Xml *xml, const char **at);

    struct XML_ParserStruct *parser;
    const char **attributes;
    int depth;
    int foreign_depth; /* of the foreign element that is being passed over, or 0 */
    Names prefixes;
    Indices is_foreign; /* for each of `prefixes` */
    ARRAY(struct Binding) shadowed;
    bool failed;
    uint64_t bytes_parsed;
    uint64_t last_tag_end; /* in the bytes that were parsed */
    unsigned long lines_skimmed;
};

bool xml_read(Xml *xml);
bool xml_is_3mf_namespace(const char *address);
/* Of the element in hand; NULL if it has none. */
const char *xml_attribute(const Xml *xml, const char *name);
/* Likewise, but empty. */
const char *xml_text(const Xml *xml, const char *name);
/* An attribute's whole number; NO_INDEX if it is missing or is none. */
uint32_t xml_index(const Xml *xml, const char *name);
/* False unless the attribute is just so many numbers. */
bool xml_numbers(const Xml *xml, const char *name, double *values, size_t count);
/* Sets the error, with the file and the line, and is false. */
PRINTF_LIKE(2) bool xml_fail(const Xml *xml, const char *format, ...);
