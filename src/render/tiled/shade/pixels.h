/* From triangles' attribute planes to fragments, and from fragments to colours. */
#pragma once

#include "render/tiled/shade/prepare.h"
#include "render/tiled/stamps.h"

#define interpolate_stored LANES_NAME(interpolate_stored)
#define color_fragments LANES_NAME(color_fragments)

/* Where each lane finds its triangle's planes. */
typedef enum PlaneKind { FROM_LANES, FROM_ONE_STORED, FROM_STORED } PlaneKind;

typedef struct PlaneSource {
    PlaneKind kind;
    const Prepared *prepared;
    const float *attribute_planes;
    const Offsets *offsets;
} PlaneSource;

INLINE Rows stored_row(PlaneSource source, int row)
{
    const float *start = source.attribute_planes + 4 * (size_t)row;
    return source.kind == FROM_STORED ? rows_load(start, source.offsets) : rows_broadcast(start);
}

INLINE Origin origin_from(PlaneSource source)
{
    if (source.kind == FROM_LANES)
        return source.prepared->origin;
    Rows rows = stored_row(source, 0);
    return (Origin){rows.x, rows.y, (Ints)rows.z};
}

INLINE Plane plane_from(PlaneSource source, int plane)
{
    if (source.kind == FROM_LANES)
        return source.prepared->planes[plane];
    Rows rows = stored_row(source, 1 + plane);
    return (Plane){rows.x, rows.y, rows.z};
}

INLINE Vec3s position_at_depth(const Frame *frame, Floats x, Floats y, Floats depth)
{
    Vec3s across = vec3s_scale(vec3s_all(frame->ray_across), x - (float)frame->view.centre_x / SUBPIXELS);
    Vec3s down = vec3s_scale(vec3s_all(frame->ray_down), y - (float)frame->view.centre_y / SUBPIXELS);
    Vec3s ray = vec3s_add(vec3s_add(down, vec3s_all(frame->ray_centre)), across);
    return vec3s_add(vec3s_all(frame->view.eye), vec3s_scale(ray, depth));
}

/* Whatever is lit at each pixel needs both a normal and a position. */
INLINE bool takes_position_from_depth(unsigned varyings)
{
    return varyings >> SLOT_NORMAL & 1 && !(varyings >> SLOT_POSITION & 1);
}

/* Places in the target, in pixels, and the side of the area that each stands for. */
typedef struct Samples {
    Floats x, y;
    float size;
} Samples;

/* Of places in a tile's planes. With MSAA, a place in the plane after the last stands for the pixel's centre.
 */
INLINE Samples samples_at(const Frame *frame, const Tile *tile, Ints places, bool is_msaa)
{
    Ints planes = is_msaa ? to_ints((to_floats(places) + 0.5f) * (1.0f / SAMPLE_STRIDE)) : ints(0);
    Ints within = places - planes * SAMPLE_STRIDE;
    Samples at = {to_floats(place_columns(within) + tile->left), to_floats(place_rows(within) + tile->top),
                  frame->sample_size};
    for (int sample = 0; is_msaa && sample < MSAA_SAMPLES; sample++) {
        Mask these = ints_equal(planes, ints(sample));
        at.x += floats_select(these, floats((float)ROTATED_GRID[sample].x / SUBPIXELS), floats(0));
        at.y += floats_select(these, floats((float)ROTATED_GRID[sample].y / SUBPIXELS), floats(0));
    }
    return at;
}

/* Perspective-correct interpolation of the frame's `varyings`, which are passed so that they can be a
 * constant. Returns each lane's material. */
INLINE Ints interpolate(const Frame *frame, PlaneSource source, unsigned varyings, Samples at, Fragments *out)
{
    Origin origin = origin_from(source);
    Floats x = at.x - origin.x;
    Floats y = at.y - origin.y;
    int next = 0;
    Plane weight = plane_from(source, next++);
    Floats w = 1 / plane_value(weight, x, y);
    if (takes_position_from_depth(varyings))
        out->at.position = position_at_depth(frame, at.x, at.y, w);
    Floats xw = x * w;
    Floats yw = y * w;
    for (int set = 0; set < UV_SETS; set++) {
        if (!(varyings >> (SLOT_UV + 2 * set) & 1))
            continue;
        Plane u = plane_from(source, next++);
        Plane v = plane_from(source, next++);
        Floats du = u.dx * xw + u.dy * yw;
        Floats dv = v.dx * xw + v.dy * yw;
        out->at.uv[set][0] = u.at + du;
        out->at.uv[set][1] = v.at + dv;
        /* The quotient rule. */
        Floats step = w * at.size;
        out->footprints[set] = (Footprint){(u.dx - du * weight.dx) * step, (v.dx - dv * weight.dx) * step,
                                           (u.dy - du * weight.dy) * step, (v.dy - dv * weight.dy) * step};
    }
    for (unsigned slots = varyings >> SLOT_COLOR << SLOT_COLOR; slots; slots &= slots - 1)
        out->at.slot[__builtin_ctz(slots)] = plane_value(plane_from(source, next++), xw, yw);
    for (int i = 0; frame->lighting.edges && i < 3; i++)
        out->edge_distances[i] = plane_value(plane_from(source, next++), x, y);
    return origin.material;
}

/* From the stored planes of the triangle with this number. */
INLINE Ints interpolate_one(const Frame *frame, const float *attribute_planes, uint32_t number,
                            unsigned varyings, Samples at, Fragments *out)
{
    const float *own = attribute_planes + number * (size_t)attribute_plane_floats(frame);
    return interpolate(frame, (PlaneSource){FROM_ONE_STORED, .attribute_planes = own}, varyings, at, out);
}

/* Likewise, with a triangle for each lane. */
INLINE Ints interpolate_each(const Frame *frame, const float *attribute_planes, Ints numbers,
                             unsigned varyings, Samples at, Fragments *out)
{
    Offsets offsets;
    offsets_set(&offsets, numbers * attribute_plane_floats(frame));
    return interpolate(frame,
                       (PlaneSource){FROM_STORED, .attribute_planes = attribute_planes, .offsets = &offsets},
                       varyings, at, out);
}

/* Either of those, for any frame. */
Ints interpolate_stored(const Frame *frame, const float *attribute_planes, Ints numbers, Samples at,
                        Fragments *out);

/* Takes the lanes of one material out of `left`. A shader runs once for each that a vector has. */
INLINE const Surface *next_surface(const Frame *frame, Ints materials, Mask *left, Mask *these)
{
    if (frame->surfaces.only) {
        *these = *left;
        *left = mask_first(0);
        return frame->surfaces.only;
    }
    int32_t material = materials[first_lane(mask_bits(*left))];
    *these = *left & ints_equal(materials, ints(material));
    *left &= (Mask) ~*these;
    return &frame->surfaces.list.items[material];
}

/* The fragment shader, for a wave in which each lane has a material of its own. */
void color_fragments(const Frame *frame, Wave wave, const Ints materials[], Rgbas colors[]);
