/* Reading the groups. paint.c applies them. */
#include "formats/threemf/properties.h"

#include "formats/common/number.h"

#include <cglm/struct/vec3.h>

uint32_t properties_find(Properties *properties, const Xml *xml, uint32_t id)
{
    if (properties->last_entry != xml->entry + 1 || properties->last_id != id) {
        Path key = path_format("%u %u", xml->entry, id);
        properties->last_entry = xml->entry + 1;
        properties->last_id = id;
        properties->last_group = names_find(&properties->ids, key.text);
    }
    return properties->last_group;
}

/* #RRGGBB or #RRGGBBAA */
static Color color_of(const Xml *xml, const char *name)
{
    const char *text = skip_blanks(xml_text(xml, name));
    text += *text == '#';
    size_t digits = strspn(text, "0123456789abcdefABCDEF");
    if (digits != 6 && digits != 8) {
        READER_WARN(xml->reader, "cannot read the colour '%.20s'", text);
        return (Color){material_default().color, 1};
    }
    unsigned long bits = digits == 6 ? strtoul(text, NULL, 16) << 8 | 255 : strtoul(text, NULL, 16);
    return (Color){
        {{(float)(bits >> 24) / 255, (float)(bits >> 16 & 255) / 255, (float)(bits >> 8 & 255) / 255}},
        (float)(bits & 255) / 255};
}

/* Returns how many the attribute has. */
static uint32_t read_indices(const Xml *xml, const char *name, uint32_t *indices, uint32_t most)
{
    const char *at = xml_text(xml, name);
    uint32_t count = 0;
    for (int64_t value; count < most && (at = skip_blanks(at), scan_integer(&at, &value));)
        indices[count++] = (uint32_t)value;
    return count;
}

static Wrap wrap_of(const char *style)
{
    return strcmp(style, "mirror") == 0                                ? WRAP_MIRROR
           : strcmp(style, "clamp") == 0 || strcmp(style, "none") == 0 ? WRAP_CLAMP
                                                                       : WRAP_REPEAT;
}

static bool describe_group(Properties *properties, const Xml *xml, PropertyGroup *group)
{
    enum { MOST_MIXED = 64 };
    static const char *const below[] = {[GROUP_UVS] = "texid", "matid", "pids"};
    if (group->kind >= GROUP_UVS)
        group->layer_count = read_indices(xml, below[group->kind], group->layers, MAX_LAYERS);
    for (uint32_t i = 0; i < group->layer_count; i++)
        group->layers[i] = properties_find(properties, xml, group->layers[i]);
    const char *method = skip_blanks(xml_text(xml, "blendmethods"));
    for (unsigned layer = 1; *method && layer < MAX_LAYERS;
         layer++, method = skip_blanks(method + strcspn(method, " ")))
        group->multiplied |= (unsigned)(strncmp(method, "multiply", 8) == 0) << layer;
    if (group->kind == GROUP_IMAGE) {
        group->entry = archive_find_moved(xml->reader->archive, xml_text(xml, "path"));
        if (group->entry == NO_INDEX)
            READER_WARN(xml->reader, "texture '%s' is not in the package", xml_text(xml, "path"));
        group->map = map_default(0);
        for (int axis = 0; axis < 2; axis++) {
            const char *style = xml_text(xml, axis == 0 ? "tilestyleu" : "tilestylev");
            group->map.wraps[axis] = wrap_of(style);
            group->has_border[axis] = strcmp(style, "none") == 0;
        }
        if (strcmp(xml_text(xml, "filter"), "nearest") == 0)
            group->map.magnified = group->map.minified = FILTER_NEAREST;
    }
    uint32_t mixed[MOST_MIXED];
    size_t count = read_indices(xml, "matindices", mixed, MOST_MIXED);
    return count == 0 || ARRAY_APPEND(group->mixed, mixed, count);
}

static bool add_group(Properties *properties, const Xml *xml, GroupKind kind)
{
    Path key = path_format("%u %u", xml->entry, xml_index(xml, "id"));
    if (names_find(&properties->ids, key.text) != NO_INDEX)
        return xml_fail(xml, "two resources have the id %s", xml_text(xml, "id"));
    PropertyGroup group = {.kind = kind, .properties.first = (uint32_t)properties->items.count};
    bool ok = describe_group(properties, xml, &group) && ARRAY_PUSH(properties->groups, group) &&
              names_add(&properties->ids, key.text) != NO_INDEX;
    properties->last_entry = 0;
    return ok || READER_FAIL_MEMORY(xml->reader);
}

/* A composite looks like its bases' colours, in their shares. */
static Color mix_of(const Properties *properties, const Xml *xml, const PropertyGroup *group)
{
    const PropertyGroup *bases = group->layer_count > 0 && group->layers[0] != NO_INDEX
                                     ? &properties->groups.items[group->layers[0]]
                                     : NULL;
    Float3 sum = {{0}};
    float total = 0;
    const char *at = xml_text(xml, "values");
    for (size_t i = 0; bases && bases->kind == GROUP_BASES && i < group->mixed.count &&
                       group->mixed.items[i] < bases->properties.count;
         i++) {
        char *after;
        double stated = strtod(at, &after);
        float weight = (float)CLAMP(stated, 0, 1);
        sum = glms_vec3_muladds(
            properties->items.items[bases->properties.first + group->mixed.items[i]].color.rgb, weight, sum);
        total += weight;
        at = after;
    }
    return (Color){total > 0 ? glms_vec3_divs(sum, total) : material_default().color, 1};
}

static bool add_property(Properties *properties, const Xml *xml, PropertyGroup *group)
{
    Palette *palette = &xml->reader->asset->palette;
    Property property = {.indices = {0}};
    double uv[2] = {0};
    if (group->kind == GROUP_UVS && !(xml_numbers(xml, "u", uv, 1) && xml_numbers(xml, "v", uv + 1, 1)))
        return xml_fail(xml, "a texture coordinate is not two numbers");
    if (group->kind == GROUP_UVS)
        property.uv = (Float2){{(float)uv[0], (float)uv[1]}};
    else if (group->kind == GROUP_LAYERS)
        read_indices(xml, "pindices", property.indices, MAX_LAYERS);
    else
        property.color = group->kind == GROUP_MIXES
                             ? mix_of(properties, xml, group)
                             : color_of(xml, group->kind == GROUP_BASES ? "displaycolor" : "color");
    if (group->kind == GROUP_BASES) {
        Material material = material_default();
        material.color = property.color.rgb;
        material.has_color = true;
        material.opacity = property.color.alpha > 0 ? property.color.alpha : 1;
        property.material = (uint32_t)palette->materials.count;
        if (!ARRAY_PUSH(palette->materials, material))
            return READER_FAIL_MEMORY(xml->reader);
    }
    group->properties.count++;
    return ARRAY_PUSH(properties->items, property) || READER_FAIL_MEMORY(xml->reader);
}

bool properties_start(Properties *properties, Xml *xml, const char *name)
{
    static const char *const names[][2] = {{"basematerials", "base"},
                                           {"colorgroup", "color"},
                                           {"texture2d", ""},
                                           {"texture2dgroup", "tex2coord"},
                                           {"compositematerials", "composite"},
                                           {"multiproperties", "multi"}};
    PropertyGroup *last =
        properties->groups.count > 0 ? &properties->groups.items[properties->groups.count - 1] : NULL;
    if (last && strcmp(name, names[last->kind][1]) == 0)
        return add_property(properties, xml, last);
    for (GroupKind kind = 0; kind < COUNT_OF(names); kind++)
        if (strcmp(name, names[kind][0]) == 0)
            return add_group(properties, xml, kind);
    return true;
}

void properties_free(Properties *properties)
{
    for (size_t i = 0; i < properties->groups.count; i++)
        free(properties->groups.items[i].mixed.items);
    free(properties->groups.items);
    free(properties->items.items);
    free(properties->stack_materials.items);
    names_free(&properties->ids);
    names_free(&properties->stacks);
}
