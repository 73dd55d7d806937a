#include "support/peer.h"

#include "image/srgb.h"
#include "mesh/weld.h"
#include "support/peer_shaders.h"
#include "support/shapes.h"

#define GL_GLEXT_PROTOTYPES
#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <GL/gl.h>
#include <cglm/struct.h>
#include <stdio.h>

struct Peer {
    EGLDisplay display;
    EGLContext context;
    GLuint program;
    GLsizei index_count;
    const Scene *scene;
    int width, height;
    GLuint drawn, resolved; /* framebuffers, which are the same with one sample */
};

static void attach(GLuint program, GLenum kind, const char *defines, const char *source)
{
    GLuint shader = glCreateShader(kind);
    glShaderSource(shader, 3, (const char *[]){defines, PEER_LIGHT, source}, NULL);
    glCompileShader(shader);
    glAttachShader(program, shader);
    glDeleteShader(shader);
}

static const char *truth(bool value)
{
    return value ? "true" : "false";
}

static void set_triple(GLuint program, const char *name, int index, Double3 value)
{
    GLint place = glGetUniformLocation(program, name);
    if (place >= 0)
        glUniform3f(place + index, (float)value.x, (float)value.y, (float)value.z);
}

static GLuint make_program(const Shot *shot)
{
    const Settings *settings = &shot->settings;
    const Palette *palette = &shot->scene->asset->palette;
    const Material *own = palette->materials.items;
    bool is_physical = settings->shading == SHADING_PBR;
    char defines[512];
    snprintf(defines, sizeof defines,
             "#version 330\n#define GOURAUD %s\n#define PBR %s\n#define CULLED %s\n#define TEXTURED %s\n"
             "#define MAPPED %s\n#define COLORED %s\n#define POINTS %s\n#define CUTOUT %d\n",
             truth(settings->shading == SHADING_GOURAUD), truth(is_physical),
             truth(settings->cull == CULL_BACK), truth(settings->texture || palette->textures.count > 0),
             truth(own->maps[MAP_NORMAL] != NO_INDEX), truth(shot->scene->has_colors),
             truth(shot->scene->point_count > 0),
             palette->textures.count > 0 && palette->textures.items->layer == LAYER_CUTOUT);
    GLuint program = glCreateProgram();
    attach(program, GL_VERTEX_SHADER, defines, PEER_VERTEX);
    attach(program, GL_FRAGMENT_SHADER, defines, PEER_FRAGMENT);
    glLinkProgram(program);
    GLint linked;
    glGetProgramiv(program, GL_LINK_STATUS, &linked);
    MUST(linked);
    glUseProgram(program);
    const double *material = settings->material.value;
    glUniform4f(glGetUniformLocation(program, "material"), (float)material[0], (float)material[1],
                (float)material[2], (float)material[3]);
    set_triple(program, "ambient", 0, optional_triple(settings->ambient));
    set_triple(program, "base", 0, double3_of(is_physical ? color_decode(own->color) : own->color));
    set_triple(program, "factors", 0,
               (Double3){own->physical.metallic, own->physical.roughness, own->opacity});
    static const char *const samplers[] = {"image", "glow", "packed_map", "bumps"};
    for (int i = 0; i < 4; i++)
        glUniform1i(glGetUniformLocation(program, samplers[i]), i);
    for (int i = 0; i < 3; i++) {
        set_triple(program, "places", i, settings->lights.items[i].position);
        set_triple(program, "colors", i, settings->lights.items[i].color);
    }
    return program;
}

typedef struct Vertex {
    Float3 position, normal;
    Float2 uv;
    Float3 color;
    float tangent[4];
} Vertex;

static Vertex vertex_of(const Geometry *geometry, uint32_t i)
{
    Float4 tangent = geometry->tangents ? geometry->tangents[i] : (Float4){0};
    return (Vertex){geometry->positions[i],
                    geometry->normals[i],
                    geometry->uvs[0] ? geometry->uvs[0][i] : (Float2){{0}},
                    geometry->colors ? geometry->colors[i].rgb : (Float3){{0}},
                    {tangent.xyz.x, tangent.xyz.y, tangent.xyz.z, tangent.w}};
}

static void upload(GLenum kind, const void *bytes, size_t size)
{
    GLuint name;
    glGenBuffers(1, &name);
    glBindBuffer(kind, name);
    glBufferData(kind, (GLsizeiptr)size, bytes, GL_STATIC_DRAW);
}

static void set_attribute(GLuint number, GLint width, GLenum type, size_t stride, size_t start)
{
    /* NOLINTNEXTLINE(performance-no-int-to-ptr): OpenGL's way to pass an offset */
    glVertexAttribPointer(number, width, type, type != GL_FLOAT, (GLsizei)stride, (const void *)start);
    glEnableVertexAttribArray(number);
}

/* In our own order, which suits its caches too. */
static void upload_points(const Geometry *geometry, int height)
{
    upload(GL_ARRAY_BUFFER, geometry->points.items, geometry->points.count * sizeof(Point));
    set_attribute(0, 3, GL_FLOAT, sizeof(Point), 0);
    set_attribute(3, 4, GL_UNSIGNED_BYTE, sizeof(Point), offsetof(Point, color));
    glPointSize(roundf((float)height / 800));
}

/* The triangles in file order, without the copies of vertices that clusters make. */
static void upload_mesh(const Geometry *geometry, bool textured)
{
    size_t slot_count = 2 * geometry->vertex_count + 1;
    uint32_t *slots = memory_new(slot_count, sizeof *slots);
    uint32_t *indices = memory_new(3 * geometry->triangle_count, sizeof *indices);
    Vertex *vertices = memory_new(geometry->vertex_count, sizeof *vertices);
    MUST(slots && indices && vertices);
    for (size_t triangle = 0; triangle < geometry->triangle_count; triangle++)
        for (int i = 0; i < 3; i++)
            indices[3 * (size_t)geometry->file_order[triangle] + (size_t)i] =
                geometry_vertex(geometry, triangle, i);
    uint32_t count = 0;
    for (size_t i = 0; i < 3 * geometry->triangle_count; i++) {
        Vertex vertex = vertex_of(geometry, indices[i]);
        size_t slot = position_hash(vertex.position) % slot_count;
        while (slots[slot] &&
               memcmp((const char *)&vertices[slots[slot] - 1], (const char *)&vertex, sizeof vertex) != 0)
            slot = (slot + 1) % slot_count;
        if (!slots[slot]) {
            vertices[count] = vertex;
            slots[slot] = ++count;
        }
        indices[i] = slots[slot] - 1;
    }
    upload(GL_ELEMENT_ARRAY_BUFFER, indices, 3 * geometry->triangle_count * sizeof *indices);

    /* Packed tightly, with only what the shader reads. */
    const GLint widths[] = {3, 3, textured ? 2 : 0, geometry->colors ? 3 : 0, geometry->tangents ? 4 : 0};
    size_t stride = sizeof(float) * (size_t)(widths[4] ? 15 : widths[3] ? 11 : 6 + widths[2]);
    for (size_t i = 0; i < count; i++)
        memmove((char *)vertices + i * stride, &vertices[i], stride);
    upload(GL_ARRAY_BUFFER, vertices, count * stride);
    const size_t starts[] = {offsetof(Vertex, position), offsetof(Vertex, normal), offsetof(Vertex, uv),
                             offsetof(Vertex, color), offsetof(Vertex, tangent)};
    for (GLuint i = 0; i < COUNT_OF(widths); i++)
        if (widths[i] > 0)
            set_attribute(i, widths[i], GL_FLOAT, stride, starts[i]);
    free(slots);
    free(indices);
    free(vertices);
}

static void upload_texture(const Texture *texture, Filter filter, GLuint unit, bool is_srgb)
{
    static const GLint smaller[] = {[FILTER_AUTO] = GL_LINEAR_MIPMAP_LINEAR,
                                    [FILTER_NEAREST] = GL_NEAREST,
                                    GL_LINEAR,
                                    GL_LINEAR_MIPMAP_LINEAR};
    const TextureLevel *full = &texture->levels[0];
    GLuint name;
    glGenTextures(1, &name);
    glActiveTexture(GL_TEXTURE0 + unit);
    glBindTexture(GL_TEXTURE_2D, name);
    int width = (int)full->width;
    int height = (int)full->height;
    uint32_t *pixels = memory_new((size_t)width * (size_t)height, sizeof *pixels);
    MUST(pixels);
    for (int i = 0; i < width * height; i++)
        pixels[i] = texture_texel(texture, i % width, i / width);
    glTexImage2D(GL_TEXTURE_2D, 0, is_srgb ? GL_SRGB8_ALPHA8 : GL_RGBA8, width, height, 0, GL_BGRA,
                 GL_UNSIGNED_BYTE, pixels);
    free(pixels);
    glGenerateMipmap(GL_TEXTURE_2D);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, smaller[filter]);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, filter == FILTER_NEAREST ? GL_NEAREST : GL_LINEAR);
}

static GLuint make_target(int width, int height, int samples)
{
    static const GLenum formats[][2] = {{GL_RGBA8, GL_COLOR_ATTACHMENT0},
                                        {GL_DEPTH_COMPONENT24, GL_DEPTH_ATTACHMENT}};
    GLuint target;
    glGenFramebuffers(1, &target);
    glBindFramebuffer(GL_FRAMEBUFFER, target);
    for (int i = 0; i < 2; i++) {
        GLuint name;
        glGenRenderbuffers(1, &name);
        glBindRenderbuffer(GL_RENDERBUFFER, name);
        glRenderbufferStorageMultisample(GL_RENDERBUFFER, samples > 1 ? samples : 0, formats[i][0], width,
                                         height);
        glFramebufferRenderbuffer(GL_FRAMEBUFFER, formats[i][1], GL_RENDERBUFFER, name);
    }
    glViewport(0, 0, width, height);
    return target;
}

static void upload_scene(const Shot *shot, int height)
{
    const Settings *settings = &shot->settings;
    const Palette *palette = &shot->scene->asset->palette;
    GLuint name;
    glGenVertexArrays(1, &name);
    glBindVertexArray(name);
    if (shot->scene->point_count > 0)
        upload_points(shot->scene->draws.items->geometry, height);
    else
        upload_mesh(shot->scene->draws.items->geometry, settings->texture || palette->textures.count > 0);
    if (settings->texture)
        upload_texture(settings->texture, settings->filter, 0, settings->shading == SHADING_PBR);
    for (GLuint i = 0; i < palette->textures.count; i++)
        upload_texture(&palette->textures.items[i], settings->filter, i,
                       settings->shading == SHADING_PBR && i < 2);
    /* Glass is blended in the file's order. */
    if (palette->materials.items->opacity < 1) {
        glEnable(GL_BLEND);
        glBlendFunc(GL_ONE, GL_ONE_MINUS_SRC_ALPHA);
    } else {
        glEnable(GL_DEPTH_TEST);
    }
}

/* Mesa's surfaceless platform needs no display server, and draws only into framebuffer objects. */
static void open_context(Peer *peer)
{
    const EGLint attributes[] = {EGL_CONTEXT_MAJOR_VERSION, 3, EGL_CONTEXT_MINOR_VERSION, 3, EGL_NONE};
    MUST(setenv("LIBGL_ALWAYS_SOFTWARE", "true", 1) == 0 && setenv("GALLIUM_DRIVER", "llvmpipe", 1) == 0);
    peer->display = eglGetPlatformDisplay(EGL_PLATFORM_SURFACELESS_MESA, EGL_DEFAULT_DISPLAY, NULL);
    MUST(eglInitialize(peer->display, NULL, NULL) && eglBindAPI(EGL_OPENGL_API));
    peer->context = eglCreateContext(peer->display, EGL_NO_CONFIG_KHR, EGL_NO_CONTEXT, attributes);
    MUST(peer->context && eglMakeCurrent(peer->display, EGL_NO_SURFACE, EGL_NO_SURFACE, peer->context));
    MUST(strstr((const char *)glGetString(GL_RENDERER), "llvmpipe"));
}

Peer *peer_create(const Shot *shot, int width, int height)
{
    Peer *peer = memory_new(1, sizeof *peer);
    MUST(peer && shot->settings.shading != SHADING_FLAT && shot->settings.lights.count == 3);
    *peer = (Peer){.index_count = (GLsizei)(3 * shot->scene->triangle_count),
                   .scene = shot->scene,
                   .width = width,
                   .height = height};
    open_context(peer);
    peer->drawn = peer->resolved = make_target(width, height, 1);
    if (shot->settings.samples > 1)
        peer->drawn = make_target(width, height, shot->settings.samples);
    peer->program = make_program(shot);
    upload_scene(shot, height);
    /* The picture is drawn upside down, so that its rows run as ours do. */
    glFrontFace(GL_CW);
    if (shot->settings.cull == CULL_BACK)
        glEnable(GL_CULL_FACE);
    MUST(glGetError() == GL_NO_ERROR);
    return peer;
}

void peer_destroy(Peer *peer)
{
    eglMakeCurrent(peer->display, EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT);
    eglDestroyContext(peer->display, peer->context);
    free(peer);
}

void peer_draw(Peer *peer, const Camera *camera)
{
    double radius = scene_radius(peer->scene);
    double away = double3_length(double3_sub(camera->eye, box_centre(peer->scene->bounds)));
    float near = (float)MAX(away - radius, MIN(radius, camera_distance(camera)) * 2e-3);
    float angle = 2 * atanf(tanf(glm_rad((float)camera->view_angle) / 2) / (float)camera->zoom);
    mat4s projection =
        glms_perspective(angle, (float)peer->width / (float)peer->height, near, (float)(away + radius));
    projection.m11 = -projection.m11;
    mat4s matrix = glms_mat4_mul(
        projection, glms_lookat(float3_of(camera->eye), float3_of(camera->target), float3_of(camera->up)));
    glUniformMatrix4fv(glGetUniformLocation(peer->program, "matrix"), 1, GL_FALSE, matrix.raw[0]);
    set_triple(peer->program, "eye", 0, camera->eye);
    glBindFramebuffer(GL_FRAMEBUFFER, peer->drawn);
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    if (peer->scene->point_count > 0)
        glDrawArrays(GL_POINTS, 0, (GLsizei)peer->scene->point_count);
    else
        glDrawElements(GL_TRIANGLES, peer->index_count, GL_UNSIGNED_INT, NULL);
    if (peer->drawn != peer->resolved) {
        glBindFramebuffer(GL_DRAW_FRAMEBUFFER, peer->resolved);
        glBlitFramebuffer(0, 0, peer->width, peer->height, 0, 0, peer->width, peer->height,
                          GL_COLOR_BUFFER_BIT, GL_NEAREST);
        glBindFramebuffer(GL_FRAMEBUFFER, peer->resolved);
    }
    glFinish();
}

Image peer_picture(const Peer *peer)
{
    Image image = {0};
    Error error;
    MUST(image_resize(&image, peer->width, peer->height, &error));
    glReadPixels(0, 0, peer->width, peer->height, GL_BGRA, GL_UNSIGNED_BYTE, image.pixels);
    return image;
}

const char *peer_version(void)
{
    return (const char *)glGetString(GL_VERSION);
}
