#define LANES_SCALAR
#include "render/inspect/probe.h"

#include "render/inspect/pick.h"
#include "render/inspect/show.h"
#include "render/textbook/scanline.h"
#include "shaders_cpu/common/pack.h"
#include "shaders_cpu/shader.h"

typedef struct Catch {
    bool caught;
    double barycentric[3];
    Varyings corners[3];
    Fragments fragment;
} Catch;

static void catch_pixel(void *context, const Watched *pixel)
{
    Catch *own = context;
    own->caught = true;
    memcpy(own->barycentric, pixel->barycentric, sizeof own->barycentric);
    memcpy(own->corners, pixel->corners, sizeof own->corners);
    memcpy(&own->fragment, pixel->fragment, sizeof own->fragment);
}

static bool draw_alone(const Frame *frame, uint32_t triangle, Catch *out)
{
    Scanline scanline = {.watcher = catch_pixel, .context = out};
    out->caught = false;
    bool ok = scanline_begin(&scanline, frame, &(Target){.image = {&(uint32_t){0}, 1, 1, 1}});
    if (ok)
        scanline_triangle(&scanline, triangle);
    scanline_free(&scanline);
    return ok && out->caught;
}

static Double3 triple_of(Vec3s v)
{
    return (Double3){v.x, v.y, v.z};
}

/* Adds a share of the light at one of the places where the shading works it out. */
static void add_light(const Lighting *lighting, const Surface *surface, Vec3s position, Vec3s normal,
                      const LightVisibility *visibility, double weight, Probe *probe)
{
    Double3 *terms[] = {&probe->ambient, &probe->diffuse, &probe->specular};
    Lighting alone = *lighting;
    for (unsigned i = 0; lighting->shading != SHADING_PBR && i < COUNT_OF(terms); i++) {
        alone.tint = 1u << i;
        *terms[i] = double3_step(*terms[i],
                                 triple_of(light_point(&alone, surface, position, normal, visibility).tinted),
                                 surface->unlit ? 0 : weight);
    }
    Vec3s mirrored = vec3s_mirror(vec3s_normalize(vector_to_eye(lighting, position)), normal);
    for (int i = 0; i < lighting->light_count; i++) {
        Vec3s to_light = vec3s_normalize(vec3s_sub(vec3s_all(lighting->lights[i].position), position));
        probe->n_dot_l[i] += weight * vec3s_dot(normal, to_light);
        probe->r_dot_v[i] += weight * vec3s_dot(mirrored, to_light);
    }
}

static void explain_light(const Lighting *lighting, const Surface *surface, const Catch *own, Probe *probe)
{
    const Varyings *at = &own->fragment.at;
    Wave wave = {&own->fragment, 1};
    Vec3s normal;
    unit_normals(wave, &normal);
    LightVisibility visibility;
    light_visibility_of(lighting, wave, &normal, false, &visibility);
    if (lighting->shading == SHADING_PBR) {
        PbrPoint point;
        PbrLight light = {0};
        pbr_points(surface, wave, &normal, &point);
        if (!surface->unlit)
            pbr_light(lighting, surface, wave, &normal, &point, &light);
        normal = point.normal;
        probe->color = triple_of(point.color);
        probe->ambient = triple_of(light.ambient);
        probe->diffuse = triple_of(light.diffuse);
        probe->specular = triple_of(light.specular);
    }
    const Varyings *corners = own->corners;
    if (lighting->shading >= SHADING_PHONG)
        add_light(lighting, surface, phong_position(lighting, at), normal, &visibility, 1, probe);
    else if (lighting->shading == SHADING_FLAT)
        add_light(lighting, surface,
                  vec3s_mean(corners[0].position, corners[1].position, corners[2].position), normal,
                  &visibility, 1, probe);
    for (int i = 0; lighting->shading == SHADING_GOURAUD && i < 3; i++)
        add_light(lighting, surface, lit_position(lighting, corners, i), corners[i].normal, &visibility,
                  own->barycentric[i], probe);
    probe->light_count = lighting->light_count;
    probe->normal = triple_of(normal);
}

static void explain_place(const Renderer *renderer, const Frame *frame, uint32_t triangle, const Catch *own,
                          Probe *probe)
{
    const Scene *scene = frame->scene;
    const Draw *draw = scene_draw(scene, triangle);
    Double3 position = {0};
    Double3 corners[3];
    for (int i = 0; i < 3; i++) {
        corners[i] = scene_corner(scene, triangle, i);
        probe->barycentric[i] = own->barycentric[i];
        position = double3_step(position, corners[i], own->barycentric[i]);
    }
    if (renderer_section(renderer) && section_whole_triangle(renderer_section(renderer), triangle, corners))
        barycentric_of(corners, position, probe->barycentric);
    for (int i = 0; i < 3; i++)
        probe->corners[i] = placement_to_file(&scene->placement, corners[i]);
    double depth = projection_rows(&frame->view.projection, position).z;
    probe->depth = (depth - (frame->view.perspective ? 0 : frame->view.near)) / scene->placement.scale;
    probe->position = placement_to_file(&scene->placement, position);
    probe->part = scene_part(scene, triangle);
    probe->triangle =
        draw->geometry->triangles_before + draw->geometry->file_order[draw_triangle_of(draw, triangle)];
    probe->has_uv = draw->geometry->uvs[0];
    probe->uv[0] = own->fragment.at.uv[0][0];
    probe->uv[1] = own->fragment.at.uv[0][1];
}

static void explain_point(const Frame *frame, float inverse_depth, Probe *probe)
{
    FoundPoint point;
    if (!find_drawn_point(frame, view_unproject(&frame->view, 0, 0, inverse_depth), &point))
        return;
    probe->hit = probe->is_point = true;
    probe->part = point.part;
    probe->depth = depth_in_file(frame, inverse_depth);
    probe->position = placement_to_file(&frame->scene->placement, point.position);
    probe->color =
        point.color ? triple_of(unpack_rgb((int32_t)point.color)) : double3_of(material_default().color);
}

bool probe_pixel(Renderer *renderer, const Shot *shot, int width, int height, int x, int y, Probe *probe)
{
    *probe = (Probe){0};
    Visibility seen;
    if (!renderer_see(renderer, shot, width, height, (Region){x, y, 1, 1}, &seen))
        return false;
    /* That frame has no light, so it gives the surface's own colour. */
    uint32_t triangle = seen.triangles[0];
    Catch caught;
    probe->hit = triangle != NO_INDEX && draw_alone(seen.frame, triangle, &caught);
    if (probe->hit) {
        const Surface *surface = frame_surface(seen.frame, triangle);
        Rgbas texel;
        surface_texels(surface, MAP_COLOR, (Wave){&caught.fragment, 1}, &texel);
        probe->color = triple_of(shade_gouraud(surface, &caught.fragment.at, texel.rgb));
    } else if (triangle == NO_INDEX && seen.inverse_depth[0] != INFINITELY_FAR) {
        explain_point(seen.frame, seen.inverse_depth[0], probe);
    }
    const Frame *frame = renderer_prepare(renderer, shot, FOR_PROBE, width, height, x, y);
    if (!frame ||
        !renderer_draw_prepared(renderer, &shot->settings, (Target){.image = {&probe->pixel, 1, 1, 1}}))
        return false;
    if (probe->is_point)
        return true;
    probe->hit = probe->hit && draw_alone(frame, triangle, &caught);
    if (probe->hit) {
        explain_place(renderer, frame, triangle, &caught, probe);
        explain_light(&frame->lighting, frame_surface(frame, triangle), &caught, probe);
    }
    return true;
}
