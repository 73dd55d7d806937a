#include "cli/reference.h"

bool reference_read(const char *path, Image *image, Error *error)
{
    if (image_read(path, FROM_USER, image, error) != IMAGE_READ)
        return false;
    for (size_t i = 0; i < image->stride * (size_t)image->height; i++)
        image->pixels[i] = pixel_scale(image->pixels[i] | 0xff000000, image->pixels[i] >> 24);
    return true;
}

/* Grey for what rounding explains, and from red to yellow beyond. */
static uint32_t color_of_difference(int levels)
{
    return levels <= 2 ? 0xff000000 | 0x202020u * (uint32_t)levels
                       : 0xffff0000 | (uint32_t)MIN(4 * levels, 255) << 8;
}

double reference_compare(const Image *sheet, const Image *reference)
{
    int width = reference->width;
    uint64_t sum = 0;
    size_t differing = 0;
    int worst = 0;
    int first[2] = {0};
    for (int y = 0; y < reference->height; y++) {
        uint32_t *row = image_row(sheet, y);
        for (int x = 0; x < width; x++) {
            row[x] = pixel_over(row[x], 0xffffffff);
            row[width + x] = pixel_over(image_row(reference, y)[x], 0xffffffff);
            int most = 0;
            for (int shift = 0; shift < 24; shift += 8) {
                int gap = abs((int)(row[x] >> shift & 255) - (int)(row[width + x] >> shift & 255));
                sum += (uint64_t)gap;
                most = MAX(most, gap);
            }
            row[2 * width + x] = color_of_difference(most);
            worst = MAX(worst, most);
            if (most > 2 && differing++ == 0)
                memcpy(first, (int[]){x, y}, sizeof first);
        }
    }
    double pixels = (double)width * reference->height;
    double mean = (double)sum / (3 * pixels);
    printf("{\"mean\": %.6g, \"worst\": %d, \"differing\": %.6g, \"first\": ", mean, worst,
           (double)differing / pixels);
    printf(differing > 0 ? "[%d, %d]}\n" : "null}\n", first[0], first[1]);
    return mean;
}
