/* trifill-digest SIMD THREADS: prints a hash of each of a fixed series of pictures, which must not depend on
 * either argument, or on the processor. Exits with 3 if this one lacks the instruction set. */
#include "mesh/normals/normals.h"
#include "support/pictures.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

enum { SHOTS = 24, WIDTH = 301, HEIGHT = 203 };

static uint64_t hash_of(const Image *image)
{
    uint64_t hash = 0xcbf29ce484222325u;
    for (size_t i = 0; i < (size_t)WIDTH * HEIGHT; i++)
        hash = (hash ^ hash >> 32 ^ image->pixels[i]) * 0x100000001b3u;
    return hash;
}

int main(int count, char **arguments)
{
    Simd simd = SIMD_AUTO;
    while (count == 3 && SIMD_NAMES[simd] && strcmp(SIMD_NAMES[simd], arguments[1]) != 0)
        simd++;
    if (count != 3 || !SIMD_NAMES[simd] || !simd_supported(simd))
        return 3;
    Pool *pool = pool_create((int)strtol(arguments[2], NULL, 10));
    Random random = {7};
    Texture texture = shape_texture(200, false);
    Mesh meshes[6] = {shape_blob(20, 30), shape_blob(200, 300), [4] = shape_empty(), shape_blob(9, 14)};
    meshes[2] = shape_soup(&random, 1500, true);
    meshes[3] = shape_soup(&random, 100, true);
    shape_scatter(&meshes[3], &random, 900, 40, true);
    shape_scatter(&meshes[4], &random, 20000, 0, false);
    for (size_t i = 0; i < COUNT_OF(meshes); i++) {
        Scene scene = i == 5 ? shape_crowd(meshes[i], 40, &random, pool)
                             : shape_scene(meshes[i], CREASE_AUTOMATIC, pool);
        for (int step = 0; step < SHOTS; step++) {
            Shot shot = shot_at_random(&random, &scene, &texture);
            shot.settings.samples = MIN(shot.settings.samples, 4);
            Image image = picture_of(&shot, WIDTH, HEIGHT, pool, simd);
            printf("%016" PRIx64 "\n", hash_of(&image));
            image_free(&image);
        }
        shape_scene_free(&scene);
    }
    texture_free(&texture);
    pool_destroy(pool);
    return 0;
}
