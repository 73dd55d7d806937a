/* From the properties that a triangle names to a material, colours and texture coordinates. Any group counts
 * as a stack of one layer. A stack with images in it is baked into one texture. */
#include "formats/common/textures.h"
#include "formats/images/image_in.h"
#include "formats/threemf/properties.h"

typedef struct PaintLayer {
    PropertyGroup *image; /* or NULL for a colour */
    Property corners[3];
    bool multiplies;
} PaintLayer;

typedef struct Stack {
    PaintLayer layers[MAX_LAYERS];
    size_t count, images;
    GroupKind lowest;
} Stack;

static const Property *property_of(const Properties *properties, uint32_t group, uint32_t index)
{
    return group != NO_INDEX && index < properties->groups.items[group].properties.count
               ? &properties->items.items[properties->groups.items[group].properties.first + index]
               : NULL;
}

/* False if something that it names is not there. */
static bool find_stack(Properties *properties, uint32_t number, const uint32_t indices[3], Stack *stack)
{
    if (number == NO_INDEX)
        return false;
    const PropertyGroup *whole = &properties->groups.items[number];
    bool layered = whole->kind == GROUP_LAYERS;
    for (size_t i = 0; i < (layered ? whole->layer_count : 1); i++) {
        PaintLayer *layer = &stack->layers[stack->count];
        uint32_t own = layered ? whole->layers[i] : number;
        for (size_t corner = 0; corner < 3; corner++) {
            const Property *property = property_of(properties, number, indices[corner]);
            property = property && layered ? property_of(properties, own, property->indices[i]) : property;
            if (!property || properties->groups.items[own].kind == GROUP_LAYERS)
                return false;
            layer->corners[corner] = *property;
        }
        const PropertyGroup *group = &properties->groups.items[own];
        layer->multiplies = layered && whole->multiplied >> i & 1;
        layer->image = group->kind == GROUP_UVS && group->layer_count > 0 && group->layers[0] != NO_INDEX
                           ? &properties->groups.items[group->layers[0]]
                           : NULL;
        if (group->kind == GROUP_UVS && (!layer->image || layer->image->kind != GROUP_IMAGE))
            return false;
        /* A missing image has had its warning. */
        if (layer->image && layer->image->entry == NO_INDEX)
            continue;
        stack->lowest = stack->count++ == 0 ? group->kind : stack->lowest;
        stack->images += layer->image != NULL;
    }
    return true;
}

/* The lowest layer is opaque. */
static Color lay_over(Color below, Color above, const PaintLayer *layer, bool is_lowest)
{
    for (int i = 0; i < 3; i++)
        below.rgb.raw[i] = is_lowest           ? above.rgb.raw[i]
                           : layer->multiplies ? below.rgb.raw[i] * above.rgb.raw[i]
                                               : glm_lerp(below.rgb.raw[i], above.rgb.raw[i], above.alpha);
    return (Color){below.rgb, 1};
}

/* The baked texture is the images, and a margin on each axis along which one of them has a border. The
 * margin shows what lies below, and is clamped. It is wide, so that it survives in the mipmaps. */
typedef struct Baking {
    const Stack *stack;
    Color ground;
    Image images[MAX_LAYERS], baked;
    int size[2], margin[2];
} Baking;

/* Clear beyond a border. */
static Color texel_at(const Baking *job, size_t layer, int x, int y)
{
    const Image *image = &job->images[layer];
    int at[2] = {x - job->margin[0], y - job->margin[1]};
    for (int axis = 0; axis < 2; axis++) {
        if (job->stack->layers[layer].image->has_border[axis] &&
            (at[axis] < 0 || at[axis] >= job->size[axis]))
            return NO_COLOR;
        at[axis] = CLAMP(at[axis], 0, job->size[axis] - 1);
    }
    uint32_t pixel =
        image_row(image, at[1] * image->height / job->size[1])[at[0] * image->width / job->size[0]];
    return (Color){
        {{(float)(pixel >> 16 & 255) / 255, (float)(pixel >> 8 & 255) / 255, (float)(pixel & 255) / 255}},
        (float)(pixel >> 24) / 255};
}

/* Baking a layer takes as long as decoding so many textures of its size. */
enum { BAKING_COST = 4 };

/* Leaves `image` empty if it is broken. */
static bool decode_layer(Reader *reader, const PaintLayer *layer, Image *image)
{
    Path name = archive_entry_name(reader->archive, layer->image->entry);
    Source source;
    Bytes bytes = {0};
    Error error;
    ImageResult result = IMAGE_BROKEN;
    bool is_read =
        reader_open(reader, name.text, &source, &error) && image_read_bytes(&source, &bytes, &error);
    bool is_allowed =
        !is_read || (reader_claim(reader, (double)bytes.count, "images") &&
                     reader_claim_texels(
                         reader, BAKING_COST * image_claimed_pixels(bytes.items, bytes.count, name.text)));
    if (is_read && is_allowed)
        result = image_decode(bytes.items, bytes.count, name.text, image, &error);
    source_close(&source);
    free(bytes.items);
    if (!is_allowed)
        return false;
    if (result == IMAGE_BROKEN)
        READER_WARN(reader, "left out texture %s", error.text);
    return result != IMAGE_TOO_LARGE || READER_FAIL(reader, "texture %s", error.text);
}

static void bake_rows(void *context, size_t first, size_t end, UNUSED int worker)
{
    const Baking *job = context;
    for (int y = (int)first; y < (int)end; y++) {
        for (int x = 0; x < job->baked.width; x++) {
            Color color = job->ground;
            for (size_t i = 0; i < job->stack->count; i++) {
                const PaintLayer *layer = &job->stack->layers[i];
                Color above = layer->image ? NO_COLOR : layer->corners[0].color;
                if (layer->image && job->images[i].pixels)
                    above = texel_at(job, i, x, y);
                if (above.alpha >= 0)
                    color = lay_over(color, above, layer, i == 0);
            }
            image_row(&job->baked, y)[x] = pixel_pack(double3_of(color.rgb), 1);
        }
    }
}

/* Moves the map's coordinates onto the part within the margin. */
static void add_margins(Baking *job, Map *map)
{
    for (int axis = 0; axis < 2; axis++) {
        int size = job->size[axis];
        for (const PaintLayer *layer = job->stack->layers; layer < job->stack->layers + job->stack->count;
             layer++)
            if (layer->image && layer->image->has_border[axis] && map->wraps[axis] == WRAP_CLAMP)
                job->margin[axis] = MIN(size / 8 + 2, (MAX_IMAGE_SIDE - size) / 2);
        map->matrix[axis][axis] = (float)size / (float)(size + 2 * job->margin[axis]);
        map->matrix[axis][2] = (1 - map->matrix[axis][axis]) / 2;
    }
}

static bool bake(Reader *reader, const Stack *stack, Color ground, Map map, Material *material)
{
    enum { ROW_BATCH = 16 };
    Palette *palette = &reader->asset->palette;
    Baking job = {stack, ground, .size = {1, 1}};
    bool ok = true;
    for (size_t i = 0; ok && i < stack->count; i++) {
        ok = !stack->layers[i].image || decode_layer(reader, &stack->layers[i], &job.images[i]);
        job.size[0] = MAX(job.size[0], job.images[i].width);
        job.size[1] = MAX(job.size[1], job.images[i].height);
    }
    add_margins(&job, &map);
    ok = ok && reader_claim_texels(reader, (double)job.size[0] * job.size[1] * (double)stack->count) &&
         (image_resize(&job.baked, job.size[0] + 2 * job.margin[0], job.size[1] + 2 * job.margin[1],
                       reader->loading->error) ||
          READER_FAIL_MEMORY(reader));
    if (ok)
        pool_run(reader->loading->pool, (size_t)job.baked.height, ROW_BATCH, bake_rows, &job);
    map.texture = (uint32_t)palette->textures.count;
    ok = ok && ((ARRAY_PUSH(palette->textures, (Texture){0}) &&
                 texture_create(&palette->textures.items[map.texture], &job.baked, ALPHA_IS_IGNORED) &&
                 palette_set_map(palette, material, MAP_COLOR, map)) ||
                READER_FAIL_MEMORY(reader));
    for (size_t i = 0; i < stack->count; i++)
        image_free(&job.images[i]);
    image_free(&job.baked);
    return ok;
}

static bool paint_image(Reader *reader, PropertyGroup *image, Paint *paint)
{
    Palette *palette = &reader->asset->palette;
    if (image->material == 0) {
        Path name = archive_entry_name(reader->archive, image->entry);
        Material material = material_default();
        image->material = (uint32_t)palette->materials.count;
        if (!reader_map(reader, &(TextureRequest){.color.name = name.text, .alpha = ALPHA_IS_IGNORED},
                        image->map, MAP_COLOR, &material))
            return false;
        if (!ARRAY_PUSH(palette->materials, material))
            return READER_FAIL_MEMORY(reader);
    }
    paint->material = image->material;
    return true;
}

static bool paint_baked(Properties *properties, Reader *reader, const Stack *stack, const PaintLayer *top,
                        Paint *paint)
{
    enum { MOST_STACKS = 64 };
    Color ground = stack->layers->image ? properties->object_color : (Color){0};
    Path key = path_format("%x", pixel_pack(double3_of(ground.rgb), 1));
    bool is_exact = true;
    for (const PaintLayer *layer = stack->layers; layer < stack->layers + stack->count; layer++) {
        key = layer->image ? path_format("%s i%td %d", key.text, layer->image - properties->groups.items,
                                         layer->multiplies)
                           : path_format("%s c%x %g %d", key.text,
                                         pixel_pack(double3_of(layer->corners[0].color.rgb), 1),
                                         layer->corners[0].color.alpha, layer->multiplies);
        for (size_t corner = 0; corner < 3; corner++)
            is_exact &= memcmp((const char *)&layer->corners[corner],
                               (const char *)(layer->image ? &top->corners[corner] : layer->corners),
                               layer->image ? sizeof(Float2) : sizeof(Color)) == 0;
    }
    uint32_t number = names_find(&properties->stacks, key.text);
    bool has_room = number != NO_INDEX || properties->stack_materials.count < MOST_STACKS;
    if (!is_exact || !has_room)
        READER_WARN(
            reader,
            "layered textures are drawn at the top one's coordinates, and over one colour a triangle");
    if (!has_room)
        return paint_image(reader, top->image, paint);
    Palette *palette = &reader->asset->palette;
    if (number == NO_INDEX) {
        Material material = material_default();
        if (!bake(reader, stack, ground, top->image->map, &material))
            return false;
        number = names_add(&properties->stacks, key.text);
        if (number == NO_INDEX ||
            !ARRAY_PUSH(properties->stack_materials, (uint32_t)palette->materials.count) ||
            !ARRAY_PUSH(palette->materials, material))
            return READER_FAIL_MEMORY(reader);
    }
    paint->material = properties->stack_materials.items[number];
    return true;
}

void properties_start_object(Properties *properties, const Xml *xml, uint32_t id, uint32_t index)
{
    uint32_t group = properties_find(properties, xml, id);
    const Property *own = property_of(properties, group, index);
    GroupKind kind = own ? properties->groups.items[group].kind : GROUP_IMAGE;
    bool has_color = kind == GROUP_BASES || kind == GROUP_COLORS || kind == GROUP_MIXES;
    properties->object_color = has_color ? own->color : (Color){material_default().color, 1};
}

bool properties_paint(Properties *properties, Xml *xml, uint32_t id, const uint32_t indices[3], Paint *paint)
{
    Stack stack;
    stack.count = stack.images = 0;
    if (!find_stack(properties, properties_find(properties, xml, id), indices, &stack)) {
        READER_WARN(xml->reader, "a triangle names a property of group %u that is not there", id);
        return true;
    }
    if (stack.count == 1 && stack.lowest == GROUP_BASES) {
        paint->material = stack.layers->corners->material;
        return true;
    }
    const PaintLayer *top = NULL;
    for (const PaintLayer *layer = stack.layers; layer < stack.layers + stack.count; layer++) {
        top = layer->image ? layer : top;
        for (size_t corner = 0; corner < 3; corner++) {
            if (layer->image)
                paint->uvs[corner] = layer->corners[corner].uv;
            else
                paint->colors[corner] = lay_over(paint->colors[corner], layer->corners[corner].color, layer,
                                                 layer == stack.layers);
        }
    }
    paint->has_uvs = top;
    paint->has_colors = !top && stack.count > 0;
    return !top || (stack.count == 1 && !top->image->has_border[0] && !top->image->has_border[1]
                        ? paint_image(xml->reader, top->image, paint)
                        : paint_baked(properties, xml->reader, &stack, top, paint));
}
