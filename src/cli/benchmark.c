#include "cli/benchmark.h"

#include "base/clock.h"
#include "base/sort.h"

bool benchmark_run(Composer *composer, Document *document, const Image *image, Progress progress, Shot *last)
{
    const Options *options = &document->options;
    int frames = document->options.benchmark;
    Shot first = document_shot(document, image->width, image->height);
    /* With no picture to write and no time to keep, it times the maps of a frame in motion, as it always has.
     */
    first.settings.economy.coarse_maps = options->frame_time < 0 && !options->output.text[0];
    Governor governor = governor_start(MAX(options->frame_time, 0) / 1000, first.scene,
                                       (double)image->width * image->height, pool_size(composer->pool));
    Layout layout = layout_for(document->options.sheet, &first);
    double *times = memory_new((size_t)frames, sizeof *times);
    bool plays = document->scene.pose.animation >= 0 && document->options.animation_time < 0;
    double total = 0;
    bool ok = times != NULL;
    for (int frame = 0; ok && frame < frames; frame++) {
        *last = shot_turned(&first, frame, frames, image);
        progress_report(progress, (double)frame / frames);
        double start = clock_seconds();
        ok = (!plays || scene_pose(&document->scene, scene_pose_at_step(&document->scene, frame, frames),
                                   composer->pool)) &&
             composer_draw_moving(composer, &governor, layout, last, image);
        composer_annotate(composer, layout, last, image);
        total += times[frame] = (clock_seconds() - start) * 1000;
    }
    progress_report(progress, 1);
    if (ok) {
        sort_doubles(times, (size_t)frames);
        printf("{\"frames\": %d, \"mean_ms\": %.4f, \"median_ms\": %.4f, \"worst_ms\": %.4f, \"threads\": "
               "%d, \"simd\": \"%s\"}\n",
               frames, total / frames, (times[(frames - 1) / 2] + times[frames / 2]) / 2, times[frames - 1],
               pool_size(composer->pool), SIMD_NAMES[simd_resolve(document->options.simd)]);
    }
    free(times);
    return ok;
}
