/* A generator of training data: two threads draw one model, each with a context of its own, from cameras on a
 * circle. training MODEL prints, for each thread, how many pixels its masks cover. */
#include <math.h>
#include <pthread.h>
#include <stdio.h>
#include <trifill.h>

enum { SIDE = 96, VIEWS = 8, THREADS = 2 };

typedef struct Job {
    TrifillModel *model;
    uint8_t color[SIDE * SIDE * 4];
    float depth[SIDE * SIDE];
    int32_t mask[SIDE * SIDE];
    long covered;
} Job;

static void *generate(void *argument)
{
    Job *job = argument;
    TrifillContext *context = trifill_context_new();
    TrifillPixels pixels = {.size = sizeof pixels,
                            .width = SIDE,
                            .height = SIDE,
                            .color = job->color,
                            .depth = job->depth,
                            .part = job->mask};
    int failed = trifill_scene_add(context, job->model, NULL) != TRIFILL_OK;
    for (int view = 0; !failed && view < VIEWS; view++) {
        double angle = view * 6.283185307179586 / VIEWS;
        const double K[9] = {100, 0, 40, 0, 110, 50, 0, 0, 1};
        const double R[9] = {cos(angle), 0, sin(angle), 0, -1, 0, sin(angle), 0, -cos(angle)};
        failed = trifill_set_camera(context, K, R, (double[]){0, 0, 12}) || trifill_draw(context, &pixels);
        for (int i = 0; !failed && i < SIDE * SIDE; i++)
            job->covered += job->mask[i] >= 0 && job->depth[i] > 0;
    }
    fputs(trifill_error(context), stderr);
    trifill_context_free(context);
    return NULL;
}

int main(int count, char **arguments)
{
    static Job jobs[THREADS];
    pthread_t threads[THREADS];
    TrifillContext *context = trifill_context_new();
    TrifillModel *model = NULL;
    int failed = trifill_model_load(context, arguments[count > 0], &model) != TRIFILL_OK;
    fputs(trifill_error(context), stderr);
    trifill_context_free(context);
    int started = 0;
    for (; !failed && started < THREADS; started += !failed) {
        jobs[started].model = model;
        failed = pthread_create(&threads[started], NULL, generate, &jobs[started]) != 0;
    }
    for (int i = 0; i < started; i++) {
        pthread_join(threads[i], NULL);
        printf("%ld\n", jobs[i].covered);
    }
    trifill_model_free(model);
    return failed;
}
