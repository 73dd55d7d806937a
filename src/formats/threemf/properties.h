/* 3MF's property groups: the colours, materials and texture coordinates that triangles' corners name. */
#pragma once

#include "formats/threemf/xml.h"

typedef enum GroupKind {
    GROUP_BASES,
    GROUP_COLORS,
    GROUP_IMAGE,
    GROUP_UVS,
    GROUP_MIXES,
    GROUP_LAYERS
} GroupKind;

enum { MAX_LAYERS = 8 };

typedef union Property {
    struct {
        Color color;
        uint32_t material; /* of a base */
    };
    Float2 uv;
    uint32_t indices[MAX_LAYERS]; /* in each layer's group */
} Property;

typedef struct PropertyGroup {
    GroupKind kind;
    Range properties;
    bool has_border[2];       /* in u and v: the tile style is `none`, so beyond its edge there is nothing */
    Map map;                  /* of an image, */
    uint32_t entry, material; /* its place in the archive, and its material once it is used */
    uint32_t layers[MAX_LAYERS]; /* the groups that this one builds on */
    uint32_t layer_count;
    unsigned multiplied; /* a bit for each layer that multiplies those below */
    Indices mixed;       /* the bases that a composite mixes */
} PropertyGroup;

/* Starts zeroed. */
typedef struct Properties {
    Names ids; /* each group's file and id */
    ARRAY(PropertyGroup) groups;
    ARRAY(Property) items;
    Names stacks;            /* each stack of images that was baked, */
    Indices stack_materials; /* and its material */
    Color object_color;      /* of the object in hand: it shows beyond the border of a lowest layer */
    uint32_t last_entry, last_id, last_group;
} Properties;

/* What a triangle's corners get. */
typedef struct Paint {
    uint32_t material;
    bool has_colors, has_uvs;
    Color colors[3];
    Float2 uvs[3];
} Paint;

/* For any element of a model file; those that are not about properties are passed. */
bool properties_start(Properties *properties, Xml *xml, const char *name);
/* From a group's id and an index in it for each corner. One that is not there costs a warning. */
bool properties_paint(Properties *properties, Xml *xml, uint32_t id, const uint32_t indices[3], Paint *paint);
/* For each object, with its own property or NO_INDEX. */
void properties_start_object(Properties *properties, const Xml *xml, uint32_t id, uint32_t index);
void properties_free(Properties *properties);
/* NO_INDEX if the file in hand has none such. */
uint32_t properties_find(Properties *properties, const Xml *xml, uint32_t id);
