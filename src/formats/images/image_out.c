#include "formats/images/image_out.h"

#include "formats/images/jpeg.h"
#include "formats/images/png_out.h"

bool image_write(const char *path, Existing existing, const Image *image, bool transparent,
                 const char *scene_text, Pool *pool, Error *error)
{
    Output output;
    if (!output_open(&output, path, existing, error))
        return false;
    bool complete = path_has_ending(path, "jpg jpeg")
                        ? jpeg_write(output.stream, image)
                        : image_write_png(output.stream, image, transparent, scene_text, pool);
    return output_finish(&output, complete, error);
}
