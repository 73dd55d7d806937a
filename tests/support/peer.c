#include "support/peer.h"

#include "mesh/weld.h"
#include "support/shapes.h"

#define GL_GLEXT_PROTOTYPES
#include <GL/osmesa.h>
#include <cglm/struct.h>
#include <stdio.h>

struct Peer {
    OSMesaContext context;
    uint32_t unused_pixel;
    GLuint program;
    GLsizei index_count;
    const Scene *scene;
    int width, height;
};

static const char LIGHT[] =
    "uniform vec3 eye, ambient, places[3], colors[3], base; uniform vec4 material; uniform sampler2D image;\n"
    "vec3 light(vec3 c, vec3 p, vec3 n) {\n"
    "    vec3 v = normalize(eye - p), diffuse = vec3(0), specular = vec3(0);\n"
    "    for (int i = 0; i < 3; i++) {\n"
    "        vec3 l = normalize(places[i] - p);\n"
    "        float facing = dot(n, l);\n"
    "        diffuse += colors[i] * max(facing, 0.0);\n"
    "        specular += facing > 0.0 ? colors[i] * pow(max(dot(reflect(-l, n), v), 0.0), material.w) : "
    "vec3(0);\n"
    "    }\n"
    "    return clamp(c * (material.x * ambient + material.y * diffuse) + material.z * specular, 0.0, 1.0);\n"
    "}\n";

static const char VERTEX[] = "layout(location = 0) in vec3 position; layout(location = 1) in vec3 normal;\n"
                             "layout(location = 2) in vec2 uv; layout(location = 3) in vec3 color;\n"
                             "uniform mat4 matrix; out vec3 p, n, c, front, back; out vec2 t;\n"
                             "void main() {\n"
                             "    gl_Position = matrix * vec4(position, 1);\n"
                             "    p = position; n = normal; t = uv; c = color;\n"
                             "    front = light(COLORED ? color : base, position, normal);\n"
                             "    back = light(COLORED ? color : base, position, -normal);\n"
                             "}\n";

/* The linker removes whatever the constants leave unused, from both stages. */
static const char FRAGMENT[] =
    "in vec3 p, n, c, front, back; in vec2 t; out vec4 pixel;\n"
    "void main() {\n"
    "    bool facing = CULLED || gl_FrontFacing;\n"
    "    vec3 surface = TEXTURED ? texture(image, t).rgb : COLORED ? c : base;\n"
    "    vec3 normal = normalize(facing ? n : -n);\n"
    "    pixel = vec4(GOURAUD ? (facing ? front : back) : light(surface, p, normal), 1);\n"
    "}\n";

static void attach(GLuint program, GLenum kind, const char *defines, const char *source)
{
    GLuint shader = glCreateShader(kind);
    glShaderSource(shader, 3, (const char *[]){defines, LIGHT, source}, NULL);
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
    glUniform3f(glGetUniformLocation(program, name) + index, (float)value.x, (float)value.y, (float)value.z);
}

static GLuint make_program(const Shot *shot)
{
    const Settings *settings = &shot->settings;
    char defines[256];
    snprintf(defines, sizeof defines,
             "#version 330\n#define GOURAUD %s\n#define CULLED %s\n#define TEXTURED %s\n#define COLORED %s\n",
             truth(settings->shading == SHADING_GOURAUD), truth(settings->cull == CULL_BACK),
             truth(settings->texture), truth(shot->scene->has_colors));
    GLuint program = glCreateProgram();
    attach(program, GL_VERTEX_SHADER, defines, VERTEX);
    attach(program, GL_FRAGMENT_SHADER, defines, FRAGMENT);
    glLinkProgram(program);
    GLint linked;
    glGetProgramiv(program, GL_LINK_STATUS, &linked);
    MUST(linked);
    glUseProgram(program);
    const double *material = settings->material.value;
    glUniform4f(glGetUniformLocation(program, "material"), (float)material[0], (float)material[1],
                (float)material[2], (float)material[3]);
    set_triple(program, "ambient", 0, optional_triple(settings->ambient));
    set_triple(program, "base", 0, double3_of(material_default().color));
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
} Vertex;

static Vertex vertex_of(const Geometry *geometry, uint32_t i)
{
    return (Vertex){geometry->positions[i], geometry->normals[i],
                    geometry->uvs[0] ? geometry->uvs[0][i] : (Float2){{0}},
                    geometry->colors ? geometry->colors[i].rgb : (Float3){{0}}};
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
    GLuint names[3];
    glGenVertexArrays(1, names);
    glBindVertexArray(names[0]);
    glGenBuffers(2, names + 1);
    glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, names[1]);
    glBufferData(GL_ELEMENT_ARRAY_BUFFER, (GLsizeiptr)(3 * geometry->triangle_count * sizeof *indices),
                 indices, GL_STATIC_DRAW);

    /* Packed tightly, with only what the shader reads. */
    const GLint widths[] = {3, 3, textured ? 2 : 0, geometry->colors ? 3 : 0};
    size_t stride = sizeof(float) * (size_t)(widths[3] ? 11 : 6 + widths[2]);
    for (size_t i = 0; i < count; i++)
        memmove((char *)vertices + i * stride, &vertices[i], stride);
    glBindBuffer(GL_ARRAY_BUFFER, names[2]);
    glBufferData(GL_ARRAY_BUFFER, (GLsizeiptr)(count * stride), vertices, GL_STATIC_DRAW);
    const size_t starts[] = {offsetof(Vertex, position), offsetof(Vertex, normal), offsetof(Vertex, uv),
                             offsetof(Vertex, color)};
    for (GLuint i = 0; i < 4; i++) {
        if (widths[i] == 0)
            continue;
        glVertexAttribPointer(
            i, widths[i], GL_FLOAT, GL_FALSE, (GLsizei)stride,
            (const void *)starts[i]); /* NOLINT(performance-no-int-to-ptr): OpenGL's way to pass an offset */
        glEnableVertexAttribArray(i);
    }
    free(slots);
    free(indices);
    free(vertices);
}

static void upload_texture(const Texture *texture, Filter filter)
{
    static const GLint smaller[] = {[FILTER_AUTO] = GL_LINEAR_MIPMAP_LINEAR,
                                    [FILTER_NEAREST] = GL_NEAREST,
                                    GL_LINEAR,
                                    GL_LINEAR_MIPMAP_LINEAR};
    const TextureLevel *full = &texture->levels[0];
    GLuint name;
    glGenTextures(1, &name);
    glBindTexture(GL_TEXTURE_2D, name);
    glPixelStorei(GL_UNPACK_ROW_LENGTH, (GLint)full->stride);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, (GLsizei)full->width, (GLsizei)full->height, 0, GL_BGRA,
                 GL_UNSIGNED_BYTE, texture->texels + full->origin);
    glGenerateMipmap(GL_TEXTURE_2D);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, smaller[filter]);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, filter == FILTER_NEAREST ? GL_NEAREST : GL_LINEAR);
}

static void make_target(int width, int height)
{
    static const GLenum formats[][2] = {{GL_RGBA8, GL_COLOR_ATTACHMENT0},
                                        {GL_DEPTH_COMPONENT24, GL_DEPTH_ATTACHMENT}};
    GLuint name;
    glGenFramebuffers(1, &name);
    glBindFramebuffer(GL_FRAMEBUFFER, name);
    for (int i = 0; i < 2; i++) {
        glGenRenderbuffers(1, &name);
        glBindRenderbuffer(GL_RENDERBUFFER, name);
        glRenderbufferStorage(GL_RENDERBUFFER, formats[i][0], width, height);
        glFramebufferRenderbuffer(GL_FRAMEBUFFER, formats[i][1], GL_RENDERBUFFER, name);
    }
    glViewport(0, 0, width, height);
}

Peer *peer_create(const Shot *shot, int width, int height)
{
    const int attributes[] = {OSMESA_PROFILE,
                              OSMESA_CORE_PROFILE,
                              OSMESA_CONTEXT_MAJOR_VERSION,
                              3,
                              OSMESA_CONTEXT_MINOR_VERSION,
                              3,
                              0};
    Peer *peer = memory_new(1, sizeof *peer);
    MUST(peer && shot->settings.shading != SHADING_FLAT && shot->settings.lights.count == 3);
    *peer = (Peer){.context = OSMesaCreateContextAttribs(attributes, NULL),
                   .index_count = (GLsizei)(3 * shot->scene->triangle_count),
                   .scene = shot->scene,
                   .width = width,
                   .height = height};
    MUST(peer->context && OSMesaMakeCurrent(peer->context, &peer->unused_pixel, GL_UNSIGNED_BYTE, 1, 1));
    MUST(strstr((const char *)glGetString(GL_RENDERER), "llvmpipe"));
    make_target(width, height);
    peer->program = make_program(shot);
    upload_mesh(shot->scene->draws.items->geometry, shot->settings.texture);
    if (shot->settings.texture)
        upload_texture(shot->settings.texture, shot->settings.filter);
    glEnable(GL_DEPTH_TEST);
    /* The picture is drawn upside down, so that its rows run as ours do. */
    glFrontFace(GL_CW);
    if (shot->settings.cull == CULL_BACK)
        glEnable(GL_CULL_FACE);
    MUST(glGetError() == GL_NO_ERROR);
    return peer;
}

void peer_destroy(Peer *peer)
{
    OSMesaDestroyContext(peer->context);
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
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    glDrawElements(GL_TRIANGLES, peer->index_count, GL_UNSIGNED_INT, NULL);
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
