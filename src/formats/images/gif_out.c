#include "formats/images/gif_out.h"

#include "base/memory.h"
#include "image/fitted_palette.h"

#include <gif_lib.h>

enum { CLEAR = MAX_PALETTE - 1 };

/* A failed write shows when the output is finished. */
static int write_bytes(GifFileType *file, const GifByteType *bytes, int count)
{
    fwrite(bytes, 1, (size_t)count, file->UserData);
    return count;
}

bool gif_start(Gif *gif, const char *path, int width, int height, Error *error)
{
    if (!output_open(&gif->output, path, EXISTING_REPLACE, error))
        return false;
    gif->file = EGifOpen(gif->output.stream, write_bytes, NULL);
    if (gif->file)
        EGifSetGifVersion(gif->file, true);
    const GifByteType for_ever[] = {1, 0, 0};
    bool ok = gif->file && EGifPutScreenDesc(gif->file, width, height, 8, 0, NULL) &&
              EGifPutExtensionLeader(gif->file, APPLICATION_EXT_FUNC_CODE) &&
              EGifPutExtensionBlock(gif->file, 11, "NETSCAPE2.0") &&
              EGifPutExtensionBlock(gif->file, sizeof for_ever, for_ever) &&
              EGifPutExtensionTrailer(gif->file);
    return ok || gif_finish(gif, FAIL_MEMORY_IN(error, path), error);
}

static bool put_picture(GifFileType *file, const Image *image, const FittedPalette *palette, int delay,
                        GifPixelType *row)
{
    GifColorType colors[MAX_PALETTE];
    for (int i = 0; i < MAX_PALETTE; i++)
        colors[i] = (GifColorType){palette->colors[i] >> 16 & 255, palette->colors[i] >> 8 & 255,
                                   palette->colors[i] & 255};
    GifByteType control[4];
    EGifGCBToExtension(&(GraphicsControlBlock){DISPOSE_BACKGROUND, false, delay, CLEAR}, control);
    /* giflib keeps a copy of the last picture's colours, which some versions never free. */
    GifFreeMapObject(file->Image.ColorMap);
    file->Image.ColorMap = NULL;
    bool ok = EGifPutExtension(file, GRAPHICS_EXT_FUNC_CODE, sizeof control, control) &&
              EGifPutImageDesc(file, 0, 0, image->width, image->height, false,
                               &(ColorMapObject){MAX_PALETTE, 8, false, colors});
    for (int y = 0; ok && y < image->height; y++) {
        const uint32_t *pixels = image_row(image, y);
        for (int x = 0; x < image->width; x++)
            row[x] = pixels[x] >> 31 ? palette->index_of_bin[palette_bin(pixels[x])] : CLEAR;
        ok = EGifPutLine(file, row, image->width);
    }
    return ok;
}

bool gif_add(Gif *gif, const Image *image, int hundredths_of_a_second, Error *error)
{
    FittedPalette *palette = palette_fit(image, CLEAR);
    GifPixelType *row = memory_new((size_t)image->width, sizeof *row);
    bool ok = palette && row && put_picture(gif->file, image, palette, hundredths_of_a_second, row);
    free(palette);
    free(row);
    return ok || FAIL_MEMORY_IN(error, gif->output.name);
}

bool gif_finish(Gif *gif, bool complete, Error *error)
{
    if (gif->file)
        EGifCloseFile(gif->file, NULL);
    return output_finish(&gif->output, complete, error);
}
