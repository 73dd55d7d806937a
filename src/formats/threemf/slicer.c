#include "formats/threemf/slicer.h"

#include "formats/threemf/xml.h"

typedef struct Config {
    Slicer *slicer;
    uint32_t object, component;
    Volume volume; /* its `first` is NO_INDEX outside one */
    uint32_t plate, placed, copy;
} Config;

#define NO_NOTE ((Note){.name = NO_INDEX})

static Path key_of(const char *kind, uint32_t object, uint32_t number)
{
    return path_format("%u %s %u", object, kind, number);
}

/* NULL when memory runs out. */
static Note *note_for(Slicer *slicer, Path key)
{
    uint32_t number = names_add(&slicer->keys, key.text);
    bool ok = number != NO_INDEX && (number < slicer->notes.count || ARRAY_PUSH(slicer->notes, NO_NOTE));
    return ok ? &slicer->notes.items[number] : NULL;
}

static Note note_at(const Slicer *slicer, Path key)
{
    uint32_t number = names_find(&slicer->keys, key.text);
    return number < slicer->notes.count ? slicer->notes.items[number] : NO_NOTE;
}

static bool read_metadata(const Xml *xml, Config *config)
{
    Slicer *slicer = config->slicer;
    const char *key = xml_text(xml, "key");
    const char *value = xml_text(xml, "value");
    uint32_t number = xml_index(xml, "value") == NO_INDEX ? 0 : xml_index(xml, "value");
    if (config->volume.first != NO_INDEX) {
        config->volume.is_modifier |= (strcmp(key, "volume_type") == 0 && strcmp(value, "ModelPart") != 0) ||
                                      (strcmp(key, "modifier") == 0 && number == 1);
        slicer->has_negative_parts |= strcmp(key, "volume_type") == 0 && strcmp(value, "NegativeVolume") == 0;
        config->volume.filament = strcmp(key, "extruder") == 0 ? number : config->volume.filament;
        return true;
    }
    if (config->object == NO_INDEX) {
        config->plate = strcmp(key, "plater_id") == 0 ? number : config->plate;
        config->placed = strcmp(key, "object_id") == 0 ? number : config->placed;
        config->copy = strcmp(key, "instance_id") == 0 ? number : config->copy;
        return true;
    }
    Note *note = note_for(slicer, key_of("part", config->object, config->component));
    if (note && strcmp(key, "extruder") == 0)
        note->filament = number;
    return note && (strcmp(key, "name") != 0 || note->name != NO_INDEX ||
                    (note->name = names_add(&slicer->names, value)) != NO_INDEX);
}

static bool start_part(const Xml *xml, Config *config)
{
    const char *kind = xml_text(xml, "subtype");
    config->component = xml_index(xml, "id");
    config->slicer->has_negative_parts |= strcmp(kind, "negative_part") == 0;
    Note *note = note_for(config->slicer, key_of("part", config->object, config->component));
    if (note)
        note->is_left_out = *kind && strcmp(kind, "normal_part") != 0;
    return note;
}

static bool start(Xml *xml, const char *name)
{
    Config *config = xml->context;
    bool ok = true;
    if (strcmp(name, "object") == 0)
        config->object = xml_index(xml, "id");
    else if (strcmp(name, "volume") == 0)
        config->volume = (Volume){config->object, xml_index(xml, "firstid"), xml_index(xml, "lastid")};
    else if (strcmp(name, "part") == 0)
        ok = start_part(xml, config);
    else if (strcmp(name, "metadata") == 0)
        ok = read_metadata(xml, config);
    return ok || READER_FAIL_MEMORY(xml->reader);
}

static bool end(Xml *xml, const char *name)
{
    Config *config = xml->context;
    bool ok = true;
    if (strcmp(name, "object") == 0) {
        config->object = NO_INDEX;
    } else if (strcmp(name, "part") == 0) {
        config->component = NO_INDEX;
    } else if (strcmp(name, "volume") == 0) {
        ok = ARRAY_PUSH(config->slicer->volumes, config->volume);
        config->volume.first = NO_INDEX;
    } else if (strcmp(name, "model_instance") == 0) {
        Note *note = note_for(config->slicer, key_of("copy", config->placed, config->copy));
        if ((ok = note))
            note->plate = config->plate;
    }
    return ok || READER_FAIL_MEMORY(xml->reader);
}

static int by_place(const void *a, const void *b)
{
    uint64_t first = (uint64_t)((const Volume *)a)->object << 32 | ((const Volume *)a)->first;
    uint64_t second = (uint64_t)((const Volume *)b)->object << 32 | ((const Volume *)b)->first;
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
    if (slicer->volumes.count > 0)
        qsort(slicer->volumes.items, slicer->volumes.count, sizeof(Volume), by_place);
    if (slicer->has_negative_parts)
        READER_WARN(reader, "the slicer's negative parts are not cut out of the model");
    return reader_report(reader, 0);
}

void slicer_free(Slicer *slicer)
{
    free(slicer->volumes.items);
    free(slicer->notes.items);
    names_free(&slicer->keys);
    names_free(&slicer->names);
}

Note slicer_note(const Slicer *slicer, uint32_t object, uint32_t component)
{
    return note_at(slicer, key_of("part", object, component));
}

uint32_t slicer_plate(const Slicer *slicer, uint32_t object, uint32_t copy)
{
    return note_at(slicer, key_of("copy", object, copy)).plate;
}

size_t slicer_first_volume(const Slicer *slicer, uint32_t object)
{
    size_t first = 0;
    for (size_t beyond = slicer->volumes.count; first < beyond;) {
        size_t middle = (first + beyond) / 2;
        if (slicer->volumes.items[middle].object < object)
            first = middle + 1;
        else
            beyond = middle;
    }
    return first;
}
