/* From a triangle's planes to finished pixels. */
#pragma once

#include "render/tiled/prepare.h"
#include "shaders_cpu/edges.h"
#include "shaders_cpu/shader.h"

#define paint_pixels LANES_NAME(paint_pixels)

/* Where each lane finds its triangle's planes. A record holds one triangle's, a row of four floats each. */
typedef struct PlaneSource {
    enum { FROM_LANES, FROM_ONE_RECORD, FROM_RECORDS } kind;
    const Plane *planes;
    const float *records;
    const Offsets *offsets;
} PlaneSource;

INLINE PlaneSource planes_in_lanes(const Prepared *prepared)
{
    return (PlaneSource){FROM_LANES, .planes = prepared->planes};
}

INLINE Plane plane_from(PlaneSource source, int plane)
{
    if (source.kind == FROM_LANES)
        return source.planes[plane];
    const float *row = source.records + 4 * (size_t)plane;
    Rows rows = source.kind == FROM_RECORDS ? rows_load(row, source.offsets) : rows_broadcast(row);
    return (Plane){rows.x, rows.y, rows.z};
}

INLINE Vec3s position_at_depth(const Frame *frame, Floats x, Floats y, Floats depth)
{
    Vec3s across = vec3s_scale(vec3s_all(frame->ray_across), x - (float)frame->view.centre_x / SUBPIXELS);
    Vec3s down = vec3s_scale(vec3s_all(frame->ray_down), y - (float)frame->view.centre_y / SUBPIXELS);
    Vec3s ray = vec3s_add(vec3s_add(down, vec3s_all(frame->ray_centre)), across);
    return vec3s_add(vec3s_all(frame->view.eye), vec3s_scale(ray, depth));
}

/* Perspective-correct interpolation, at pixels (x, y), of the first `count` of the frame's varyings.
 * Returns each lane's material. */
INLINE Ints interpolate(const Frame *frame, PlaneSource source, int count, Floats x, Floats y, Fragments *out)
{
    Plane origin = plane_from(source, PLANE_ORIGIN);
    Plane weight = plane_from(source, PLANE_WEIGHT);
    Floats w = 1 / plane_value(weight, x - origin.at, y - origin.dx);
    if (frame->position_from_depth)
        out->at.position = position_at_depth(frame, x, y, w);
    x -= origin.at;
    y -= origin.dx;
    Floats xw = x * w;
    Floats yw = y * w;
    int k = 0;
    if (frame->lighting.textured) {
        Plane u = plane_from(source, PLANE_VARYINGS + k++);
        Plane v = plane_from(source, PLANE_VARYINGS + k++);
        Floats du = u.dx * xw + u.dy * yw;
        Floats dv = v.dx * xw + v.dy * yw;
        out->at.u = u.at + du;
        out->at.v = v.at + dv;
        /* The quotient rule. */
        Floats step = w * frame->sample_size;
        out->footprint = (Footprint){(u.dx - du * weight.dx) * step, (v.dx - dv * weight.dx) * step,
                                     (u.dy - du * weight.dy) * step, (v.dy - dv * weight.dy) * step};
    }
    for (; k < count; k++)
        out->at.slot[frame->varyings[k]] = plane_value(plane_from(source, PLANE_VARYINGS + k), xw, yw);
    for (int i = 0; frame->edges && i < 3; i++)
        out->edge_distances[i] =
            plane_value(plane_from(source, PLANE_VARYINGS + frame->varying_count + i), x, y);
    return (Ints)origin.dy;
}

INLINE Vec3s color_pixels(const Frame *frame, const Surface *surface, const Fragments *fragments, Vec3s texel)
{
    Vec3s color = shade_pixels(&frame->lighting, surface, &fragments->at, texel);
    return frame->edges ? shade_edges(color, fragments->edge_distances) : color;
}

/* To the nearest of 0..255. A level beyond 0..1 would spill into the next channel. */
INLINE Uints to_bytes(Floats level)
{
    return (Uints)to_ints(floats_clamp(level, 0, 1) * 255 + 0.5f);
}

INLINE Floats from_bytes(Ints lowest_byte)
{
    return to_floats(lowest_byte & 255) * (1.0f / 255);
}

INLINE Vec3s unpack_rgb(Ints pixels)
{
    return (Vec3s){from_bytes(pixels >> 16), from_bytes(pixels >> 8), from_bytes(pixels)};
}

/* With an alpha of zero. */
INLINE Uints pack_rgb(Vec3s rgb)
{
    return to_bytes(rgb.x) << 16 | to_bytes(rgb.y) << 8 | to_bytes(rgb.z);
}

INLINE Ints pack_opaque(Vec3s rgb)
{
    return (Ints)(pack_rgb(rgb) | 0xff000000u);
}

/* Shades the `covered` lanes of one surface, of any layer, onto `pixels`. Returns the lanes that now hide
 * what is behind them. */
Mask paint_pixels(const Frame *frame, const Surface *surface, const Fragments *fragments, Mask covered,
                  Ints *pixels);
