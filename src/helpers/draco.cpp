/* trifill-draco: decodes Draco's meshes for trifill-view. See formats/gltf/draco.c for what is sent. */
extern "C" {
#include "helpers/answer.h"
}

#include <cstdio>
#include <draco/compression/decode.h>
#include <sys/stat.h>
#include <unistd.h>

template <typename Item> static void send(const std::vector<Item> &items)
{
    send_bytes(items.data(), items.size() * sizeof(Item));
}

static void send_mesh(const std::vector<char> &packed)
{
    draco::DecoderBuffer buffer;
    buffer.Init(packed.data(), packed.size());
    auto result = draco::Decoder().DecodeMeshFromBuffer(&buffer);
    if (!result.ok())
        send_verdict(("a mesh's Draco data is damaged: " + result.status().error_msg_string()).c_str());
    send_verdict("");
    draco::Mesh &mesh = *result.value();

    std::vector<uint32_t> words;
    for (draco::FaceIndex face(0); face < mesh.num_faces(); ++face)
        for (draco::PointIndex corner : mesh.face(face))
            words.push_back(corner.value());
    send(words);
    words.clear();
    for (int i = 0; i < mesh.num_attributes(); i++)
        words.insert(words.end(),
                     {mesh.attribute(i)->unique_id(), uint32_t(mesh.attribute(i)->num_components())});
    send(words);
    for (int i = 0; i < mesh.num_attributes(); i++) {
        /* It is the accessor that says whether integers stand for fractions. */
        draco::PointAttribute &attribute = *mesh.attribute(i);
        attribute.set_normalized(false);
        size_t width = size_t(attribute.num_components());
        std::vector<float> values(mesh.num_points() * width);
        for (draco::PointIndex point(0); point < mesh.num_points(); ++point)
            attribute.ConvertValue<float>(attribute.mapped_index(point), &values[point.value() * width]);
        send(values);
    }
}

int main(int count, char **)
{
    begin_answer();
    /* A regular grid packs to a hundredth of a bit for each triangle. With an argument, for --confine, it
     * gets no allowance for that. */
    struct stat status = {};
    fstat(STDIN_FILENO, &status);
    allow_for(count > 1 ? 4 * uint64_t(status.st_size) : 100 * uint64_t(status.st_size) + (16 << 20), 1);
    rewind(stdin);
    try {
        for (uint64_t size; fread(&size, sizeof size, 1, stdin) == 1;) {
            std::vector<char> packed(size);
            packed.resize(fread(packed.data(), 1, size, stdin));
            send_mesh(packed);
        }
    } catch (const std::exception &) {
        send_verdict("out of memory while decoding Draco data, which may be damaged");
    }
    end_answer();
}
