/* Draws a model to a PNG with the core and io libraries alone: trifill-headless MODEL PNG */
#include "document/document.h"

int main(int count, char **arguments)
{
    Error error = {"out of memory"};
    Command command = {0};
    Image image = {0};
    Pool *pool = pool_create(2);
    Renderer *renderer = renderer_create(pool, SIMD_AUTO);
    Document *document = count == 3 ? document_create(arguments[1], NULL) : NULL;
    bool ok = document && renderer && command_parse(&command, 2, arguments, &error) &&
              document_open(document, &command, pool, (Progress){0}, &error) &&
              image_resize(&image, 100, 100, &error);
    if (ok) {
        Shot shot = document_shot(document, image.width, image.height);
        ok = renderer_draw(renderer, &shot, &image, (Progress){0}) &&
             document_save(document, &shot, &image, arguments[2], EXISTING_KEEP, pool, &error);
    }
    if (!ok)
        fprintf(stderr, "%s\n", error.text);
    command_free(&command);
    image_free(&image);
    document_destroy(document);
    renderer_destroy(renderer);
    pool_destroy(pool);
    return !ok;
}
