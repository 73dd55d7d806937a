#include "cli/naming.h"

#include "base/report.h"
#include "document/document.h"
#include "formats/common/text.h"

/* The length of a {frame} or {frame:N} at the start of the text, or 0. */
static size_t frame_field(const char *text, int *digits)
{
    if (strncmp(text, "{frame", 6) != 0)
        return 0;
    if (text[6] == ':' && is_digit(text[7]) && text[8] == '}') {
        *digits = text[7] - '0';
        return 9;
    }
    return text[6] == '}' ? 7 : 0;
}

/* In one pass, so that braces in a model's name stay as they are. */
Path output_name(const Options *options, const char *input, int frame)
{
    Path stem = input_stem(input);
    Path name = {""};
    for (const char *at = options->output.text; *at;) {
        int digits = snprintf(NULL, 0, "%d", options_frames(options) - 1);
        size_t field = frame_field(at, &digits);
        if (field > 0) {
            name = path_format("%s%0*d", name.text, digits, frame);
            at += field;
        } else if (strncmp(at, "{model}", 7) == 0) {
            name = path_format("%s%s", name.text, stem.text);
            at += 7;
        } else {
            name = path_format("%s%c", name.text, *at++);
        }
    }
    return name;
}

bool writes_gif(const Options *options)
{
    return options->turntable + options->animation_frames > 0 &&
           path_has_ending(options->output.text, "gif") && !strstr(options->output.text, "{frame");
}

bool drop_crowding_inputs(Command *command)
{
    const Options *options = &command->options;
    size_t count = names_count(&command->inputs);
    Names taken = {0};
    Names kept = {0};
    bool ok = true;
    for (size_t i = 0; ok && i < count; i++) {
        Path name = output_name(options, names_get(&command->inputs, i), 0);
        ok = command_input_is_optional(command, i) || names_add(&taken, name.text) != NO_INDEX;
    }
    bool all_are_optional = names_count(&taken) == 0;
    /* Several clouds and no {model} are wrong usage, as several meshes are. */
    bool drops = options->output.text[0] && (!all_are_optional || strstr(options->output.text, "{model}"));
    for (size_t i = 0; ok && i < count; i++) {
        const char *input = names_get(&command->inputs, i);
        Path name = output_name(options, input, 0);
        if (drops && command_input_is_optional(command, i) && names_find(&taken, name.text) != NO_INDEX)
            report("warning: passed over %s: another input is written to %s", input, name.text);
        else
            ok = names_add(&taken, name.text) != NO_INDEX && names_append(&kept, input);
    }
    if (all_are_optional)
        names_free(&command->optional);
    names_free(&command->inputs);
    names_free(&taken);
    command->inputs = kept;
    return ok;
}

bool output_names_check(const Command *command, Error *error)
{
    const Options *options = &command->options;
    size_t inputs = names_count(&command->inputs);
    Path first = output_name(options, "", 0);
    Path second = output_name(options, "", 1);
    if (options_frames(options) > 1 && !writes_gif(options) && strcmp(first.text, second.text) == 0)
        return FAIL(
            error,
            "--output must hold {frame} for a series of pictures, as in turn-{frame}.png, or end in .gif");
    if (inputs > 1 && !strstr(options->output.text, "{model}"))
        return FAIL(error, "--output must hold {model} for several models, as in {model}.png");
    Names names = {0};
    bool ok = true;
    for (size_t i = 0; ok && i < inputs; i++) {
        Path name = output_name(options, names_get(&command->inputs, i), 0);
        uint32_t number = names_add(&names, name.text);
        if (number == NO_INDEX)
            ok = FAIL_MEMORY(error);
        else if (number != i)
            ok = FAIL(error, "%s and %s would both be written to %s", names_get(&command->inputs, number),
                      names_get(&command->inputs, i), name.text);
    }
    names_free(&names);
    return ok;
}
