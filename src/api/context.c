#include "api/context.h"

#include "config.h"
#include "formats/common/text.h"
#include "options/parse.h"

#include <unistd.h>

const char *trifill_version(void)
{
    return VERSION;
}

TrifillContext *trifill_context_new(void)
{
    TrifillContext *context = memory_new(1, sizeof *context);
    if (context && !(context->locale = newlocale(LC_ALL_MASK, "C", (locale_t)0))) {
        free(context);
        return NULL;
    }
    trifill_reset_options(context);
    return context;
}

static void stop_workers(TrifillContext *context)
{
    /* Threads do not live on in a forked child, and their locks may be in any state. */
    if (context->process != getpid())
        context->composer.pool = NULL;
    composer_close(&context->composer);
    context->composer = (Composer){0};
}

void trifill_context_free(TrifillContext *context)
{
    if (!context)
        return;
    stop_workers(context);
    assembled_free(&context->assembled);
    placed_clear(&context->models);
    free(context->models.items);
    command_free(&context->command);
    image_free(&context->image);
    names_free(&context->warnings);
    free(context->json);
    freelocale(context->locale);
    free(context);
}

bool context_start_workers(TrifillContext *context)
{
    const Options *options = &context->command.options;
    if (context->composer.renderer && context->process == getpid() && context->threads == options->threads &&
        context->simd == options->simd)
        return true;
    stop_workers(context);
    context->process = getpid();
    context->threads = options->threads;
    context->simd = options->simd;
    return composer_open(&context->composer, options, &context->error);
}

void call_begin(TrifillContext *context)
{
    context->callers_locale = uselocale(context->locale);
    context->error.text[0] = '\0';
    names_free(&context->warnings);
}

TrifillStatus call_end(TrifillContext *context, bool ok, TrifillStatus if_failed)
{
    uselocale(context->callers_locale);
    return ok ? TRIFILL_OK : strstr(context->error.text, "out of memory") ? TRIFILL_OUT_OF_MEMORY : if_failed;
}

const char *trifill_error(const TrifillContext *context)
{
    return context ? context->error.text : "context: is NULL";
}

const char *trifill_warning(const TrifillContext *context, size_t index)
{
    return context && index < names_count(&context->warnings) ? names_get(&context->warnings, index) : NULL;
}

void context_warn(TrifillContext *context, const Warnings *warnings)
{
    for (size_t i = 0; i < warnings->listed.count; i++) {
        char text[MESSAGE_SIZE];
        warnings_describe(warnings, i, text);
        names_append(&context->warnings, text);
    }
}

bool take_struct(void *ours, size_t size, const void *theirs, const char *name, Error *error)
{
    size_t own_size = theirs ? *(const size_t *)theirs : 0;
    if (!theirs || own_size < size || own_size > 4096)
        return FAIL(error, "%s: must be a struct whose size is set to its sizeof", name);
    for (size_t i = size; i < own_size; i++)
        if (((const char *)theirs)[i])
            return FAIL(error, "%s: sets a member that is newer than this library", name);
    memcpy(ours, theirs, size);
    return true;
}

void trifill_reset_options(TrifillContext *context)
{
    if (!context)
        return;
    command_free(&context->command);
    command_parse(&context->command, 1, (char *[]){NULL, NULL}, &(Error){""});
    context->has_camera = false;
}

static bool set_option(TrifillContext *context, const char *name, const char *value, Error *error)
{
    if (!name || !value)
        return FAIL(error, "%s: is NULL", name ? "value" : "name");
    const Option *option = option_find(name, strlen(name));
    if (!option)
        return option_fail_unknown(name, strlen(name), "", error);
    if (option_describes_scene(option) ? strcmp(name, "model") == 0
                                       : !word_among((Word){name, strlen(name)}, "threads simd confine"))
        return FAIL(error, "%s: is an option of the program, and not of the library", name);
    /* A value that is wrong changes nothing. */
    Options *options = &context->command.options;
    const Options before = *options;
    if (!option_parse(option, value, options, error) ||
        !(simd_supported(options->simd) || FAIL(error, "simd: this processor does not have %s", value))) {
        if (!option_is_list(option))
            *options = before;
        return false;
    }
    return true;
}

TrifillStatus trifill_set_option(TrifillContext *context, const char *name, const char *value)
{
    if (!context)
        return TRIFILL_WRONG_ARGUMENT;
    call_begin(context);
    return call_end(context, set_option(context, name, value, &context->error), TRIFILL_WRONG_ARGUMENT);
}

bool check_numbers(const double *values, size_t count, const char *name, Error *error)
{
    if (!values)
        return FAIL(error, "%s: is NULL", name);
    for (size_t i = 0; i < count; i++)
        if (!(fabs(values[i]) < 1e30))
            return FAIL(error, "%s: holds %g, which is not a finite number under 1e30", name, values[i]);
    return true;
}

static bool set_camera(TrifillContext *context, const double *K, const double *R, const double *t,
                       Error *error)
{
    if (!check_numbers(K, 9, "K", error) || !check_numbers(R, 9, "R", error) ||
        !check_numbers(t, 3, "t", error))
        return false;
    if (!(K[0] > 1e-6 && K[4] > 1e-6) ||
        fabs(K[1]) + fabs(K[3]) + fabs(K[6]) + fabs(K[7]) + fabs(K[8] - 1) > 1e-6)
        return FAIL(error, "K: must be fx, 0, cx; 0, fy, cy; 0, 0, 1, with focal lengths above 0");
    const Double3 rows[] = {{R[0], R[1], R[2]}, {R[3], R[4], R[5]}, {R[6], R[7], R[8]}};
    for (int i = 0; i < 3; i++)
        if (fabs(double3_length(rows[i]) - 1) > 1e-3 ||
            double3_length(double3_sub(double3_cross(rows[i], rows[(i + 1) % 3]), rows[(i + 2) % 3])) > 1e-3)
            return FAIL(
                error,
                "R: is not a rotation: its rows must be of length 1, at right angles and right-handed");
    context->has_camera = true;
    memcpy(context->intrinsics, (double[]){K[0], K[4], K[2], K[5]}, sizeof context->intrinsics);
    /* The eye is where R x + t = 0, and the inverse of a rotation is its transpose. */
    context->eye = double3_step(double3_step(double3_scale(rows[0], -t[0]), rows[1], -t[1]), rows[2], -t[2]);
    context->forward = rows[2];
    context->up = double3_scale(rows[1], -1);
    return true;
}

TrifillStatus trifill_set_camera(TrifillContext *context, const double K[9], const double R[9],
                                 const double t[3])
{
    if (!context)
        return TRIFILL_WRONG_ARGUMENT;
    call_begin(context);
    return call_end(context, set_camera(context, K, R, t, &context->error), TRIFILL_WRONG_ARGUMENT);
}
