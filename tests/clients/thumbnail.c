/* thumbnail MODEL > picture.pam */
#include <stdio.h>
#include <trifill.h>

int main(int count, char **arguments)
{
    static uint8_t color[256][256][4];
    TrifillPixels pixels = {.size = sizeof pixels, .width = 256, .height = 256, .color = &color[0][0][0]};
    TrifillContext *context = trifill_context_new();
    TrifillModel *model = NULL;
    int failed = trifill_set_option(context, "no-background", "true") ||
                 trifill_model_load(context, arguments[count > 0], &model) ||
                 trifill_scene_add(context, model, NULL) || trifill_draw(context, &pixels);
    if (failed) {
        fprintf(stderr, "%s\n", trifill_error(context));
    } else {
        puts("P7\nWIDTH 256\nHEIGHT 256\nDEPTH 4\nMAXVAL 255\nTUPLTYPE RGB_ALPHA\nENDHDR");
        fwrite(color, sizeof color, 1, stdout);
    }
    trifill_model_free(model);
    trifill_context_free(context);
    return failed;
}
