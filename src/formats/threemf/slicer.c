#include "formats/threemf/slicer.h"

#include "formats/threemf/xml.h"

typedef struct Config {
    Slicer *slicer;
    uint32_t object, component;
    Modifier volume; /* its `first` is NO_INDEX outside one */
} Config;

static Path slicer_key(uint32_t object, uint32_t component)
{
    return path_format("%u %u", object, component);
}

static bool read_metadata(const Xml *xml, Config *config)
{
    Slicer *slicer = config->slicer;
    const char *key = xml_text(xml, "key");
    const char *value = xml_text(xml, "value");
    if (config->volume.first != NO_INDEX) {
        bool is_modifier = (strcmp(key, "volume_type") == 0 && strcmp(value, "ModelPart") != 0) ||
                           (strcmp(key, "modifier") == 0 && strcmp(value, "1") == 0);
        slicer->has_negative_parts |= is_modifier && strcmp(value, "NegativeVolume") == 0;
        return !is_modifier || ARRAY_PUSH(slicer->modifiers, config->volume);
    }
    Path own = slicer_key(config->object, config->component);
    return strcmp(key, "name") != 0 || config->object == NO_INDEX ||
           names_find(&slicer->named, own.text) != NO_INDEX ||
           (names_append(&slicer->names, value) && names_add(&slicer->named, own.text) != NO_INDEX);
}

static bool start(Xml *xml, const char *name)
{
    Config *config = xml->context;
    bool ok = true;
    if (strcmp(name, "object") == 0) {
        config->object = xml_index(xml, "id");
    } else if (strcmp(name, "volume") == 0) {
        config->volume = (Modifier){config->object, xml_index(xml, "firstid"), xml_index(xml, "lastid")};
    } else if (strcmp(name, "part") == 0) {
        config->component = xml_index(xml, "id");
        const char *kind = xml_text(xml, "subtype");
        Path key = slicer_key(config->object, config->component);
        config->slicer->has_negative_parts |= strcmp(kind, "negative_part") == 0;
        ok = !*kind || strcmp(kind, "normal_part") == 0 ||
             names_add(&config->slicer->left_out, key.text) != NO_INDEX;
    } else if (strcmp(name, "metadata") == 0) {
        ok = read_metadata(xml, config);
    }
    return ok || READER_FAIL_MEMORY(xml->reader);
}

static bool end(Xml *xml, const char *name)
{
    Config *config = xml->context;
    if (strcmp(name, "object") == 0)
        config->object = NO_INDEX;
    else if (strcmp(name, "volume") == 0)
        config->volume.first = NO_INDEX;
    else if (strcmp(name, "part") == 0)
        config->component = NO_INDEX;
    return true;
}

static int by_place(const void *a, const void *b)
{
    uint64_t first = (uint64_t)((const Modifier *)a)->object << 32 | ((const Modifier *)a)->first;
    uint64_t second = (uint64_t)((const Modifier *)b)->object << 32 | ((const Modifier *)b)->first;
    return (first > second) - (first < second);
}

bool slicer_read(Reader *reader, Slicer *slicer)
{
    static const char *const files[] = {"Metadata/Slic3r_PE_model.config", "Metadata/model_settings.config"};
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        Config config = {slicer, NO_INDEX, NO_INDEX, {.first = NO_INDEX}};
        Xml xml = {reader, &config, start, end, archive_find(reader->archive, files[i])};
        if (xml.entry != NO_INDEX && !xml_read(&xml))
            warnings_add(reader->loading->warnings, "%s; modifiers may show as parts",
                         reader->loading->error->text);
    }
    if (slicer->modifiers.count > 0)
        qsort(slicer->modifiers.items, slicer->modifiers.count, sizeof(Modifier), by_place);
    if (slicer->has_negative_parts)
        READER_WARN(reader, "the slicer's negative parts are not cut out of the model");
    return reader_report(reader, 0);
}

void slicer_free(Slicer *slicer)
{
    free(slicer->modifiers.items);
    names_free(&slicer->left_out);
    names_free(&slicer->named);
    names_free(&slicer->names);
}

bool slicer_leaves_out(const Slicer *slicer, uint32_t object, uint32_t component)
{
    Path key = slicer_key(object, component);
    return names_find(&slicer->left_out, key.text) != NO_INDEX;
}

const char *slicer_name(const Slicer *slicer, uint32_t object, uint32_t component)
{
    Path key = slicer_key(object, component);
    uint32_t number = names_find(&slicer->named, key.text);
    return number == NO_INDEX ? NULL : names_get(&slicer->names, number);
}

size_t slicer_first_modifier(const Slicer *slicer, uint32_t object)
{
    size_t first = 0;
    for (size_t beyond = slicer->modifiers.count; first < beyond;) {
        size_t middle = (first + beyond) / 2;
        if (slicer->modifiers.items[middle].object < object)
            first = middle + 1;
        else
            beyond = middle;
    }
    return first;
}
