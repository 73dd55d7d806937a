/* A view in another toolkit's window: it draws into a part of that window's pixels, while the user turns the
 * camera and drags the model. toolkit MODEL FRAMES prints the kilobytes in use after a tenth of the frames,
 * and after all. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <trifill.h>

enum { WINDOW = 80, MARGIN = 8, GREY = 77 };
static uint8_t window[WINDOW][WINDOW][4];

static TrifillStatus on_drag(TrifillContext *context, long step)
{
    char angle[32];
    snprintf(angle, sizeof angle, "%ld", step % 360);
    const double matrix[16] = {1, 0, 0, (double)(step % 100), 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1};
    TrifillPixels view = {.size = sizeof view,
                          .width = WINDOW - 2 * MARGIN,
                          .height = WINDOW - 2 * MARGIN,
                          .color_stride = sizeof window[0],
                          .color = window[MARGIN][MARGIN]};
    TrifillStatus status = trifill_set_option(context, "camera-azimuth-angle", angle);
    status = status ? status : trifill_scene_move(context, 0, matrix);
    return status ? status : trifill_draw(context, &view);
}

int main(int count, char **arguments)
{
    if (count != 3)
        return 2;
    long frames = strtol(arguments[2], NULL, 10);
    memset(window, GREY, sizeof window);
    TrifillContext *context = trifill_context_new();
    TrifillModel *model = NULL;
    int failed = trifill_set_option(context, "look", "plain") ||
                 trifill_model_load(context, arguments[1], &model) || trifill_scene_add(context, model, NULL);
    trifill_model_free(model);
    for (long frame = 1; !failed && frame <= frames; frame++) {
        failed = on_drag(context, frame) != TRIFILL_OK;
        struct rusage usage;
        if ((frame == frames / 10 || frame == frames) && getrusage(RUSAGE_SELF, &usage) == 0)
            printf("%ld\n", usage.ru_maxrss);
    }
    fputs(trifill_error(context), stderr);
    trifill_context_free(context);
    return failed || window[MARGIN][MARGIN - 1][3] != GREY ||
           window[WINDOW / 2][WINDOW - MARGIN][0] != GREY || window[MARGIN][MARGIN][3] != 255;
}
