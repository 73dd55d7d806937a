#include "options/scene_file.h"

#include "base/unicode.h"
#include "formats/common/locate.h"
#include "formats/common/text.h"
#include "formats/images/png_scene.h"
#include "options/parse.h"
#include "options/print.h"

#include <ctype.h>

enum { LARGEST_SCENE_FILE = 1 << 20 };

bool is_scene_file(const char *path)
{
    if (path_has_ending(path, "trifill"))
        return true;
    Source source;
    Error error;
    bool png = strcmp(path, "-") != 0 && source_open(&source, path, FROM_FILE, &error);
    if (png) {
        png = is_png(&source);
        source_close(&source);
    }
    return png;
}

/* A name that a line could not hold as it is goes in quotes, with \xNN for its awkward bytes. */
static Path quote_path(const char *path)
{
    Path printable;
    text_printable(path, printable.text, sizeof printable.text);
    size_t length = strlen(path);
    bool plain = strcmp(printable.text, path) == 0 && !strchr(" \"'", path[0]) && path[length - 1] != ' ' &&
                 !strstr(path, "\xc2\xa0") && !strstr(path, "\xe2\x88\x92") && !strstr(path, "\xef\xbb\xbf");
    if (plain)
        return printable;
    Path quoted = {""};
    for (const unsigned char *at = (const unsigned char *)path; *at; at++)
        quoted = path_format(*at < ' ' || *at > '~' || *at == '"' || *at == '\\' ? "%s\\x%02x" : "%s%c",
                             quoted.text, *at);
    return path_format("\"%s\"", quoted.text);
}

static Path unquote(const char *at)
{
    Word word = rest_of_line(at);
    bool quoted = word.start != skip_blanks(at);
    Path value = path_format("%.*s", (int)word.length, word.start);
    char *out = value.text;
    for (const char *in = value.text; *in;) {
        bool escape = quoted && in[0] == '\\' && in[1] == 'x' && isxdigit((unsigned char)in[2]) &&
                      isxdigit((unsigned char)in[3]);
        *out++ = (char)(escape ? strtol((char[]){in[2], in[3], '\0'}, NULL, 16) : *in);
        in += escape ? 4 : 1;
    }
    *out = '\0';
    return value;
}

/* A scene cannot name standard input, and finds its files again after they were moved together. */
static Path resolve(const Scope *scope, const char *folder, const char *name)
{
    Path path;
    if (!locate_file(scope, folder, name, &path))
        path = path_join(folder, name);
    return strcmp(path.text, "-") == 0 ? path_format("./-") : path;
}

static bool read_line(const char *at, const char *folder, const Scope *scope, Options *options, Error *error)
{
    size_t length = strcspn(at, "= \t\r\n");
    const char *equals = skip_blanks(at + length);
    if (*equals != '=')
        return FAIL(error, "expected 'name = value', not '%.*s'", WORD_QUOTE(rest_of_line(at)));
    const Option *option = option_find(at, length);
    if (!option)
        return option_fail_unknown(at, length, "", error);
    if (!option_describes_scene(option) &&
        !(scope == FROM_USER && word_among((Word){at, length}, "frame-time terminal-graphics threads")))
        return FAIL(error, "%s: is not allowed in a scene file, only on the command line", option->name);
    Path value = unquote(equals + 1);
    if (option->kind == VALUE_PATH && value.text[0]) {
        value = resolve(scope, folder, value.text);
        ((NamedFile *)((char *)options + option->offset))->scope = *scope;
        if (scope->trust != CONFINED && path_is_special(value.text))
            return FAIL(error, "%s: %s is not a regular file", option->name, value.text);
    }
    return option_parse(option, value.text, options, error);
}

static bool read_another_model(const char *at, const char *folder, const Scope *scope, Options *options,
                               Error *error)
{
    Path first = options->model.path;
    bool ok = read_line(at, folder, scope, options, error) &&
              (names_append(&options->more_models, options->model.path.text) || FAIL_MEMORY(error));
    options->model.path = first;
    return ok;
}

bool scene_line_read(const char *at, const char *path, Options *options, Error *error)
{
    Path folder = path_folder(path);
    return read_line(at, folder.text, FROM_USER, options, error);
}

bool scene_file_text(const char *path, Bytes *text, Error *error)
{
    Source source;
    if (!source_open(&source, path, FROM_USER, error))
        return false;
    bool ok;
    if (is_png(&source))
        ok = png_read_scene(&source, text, error);
    else if (source.size > LARGEST_SCENE_FILE)
        ok = FAIL(error, "%s: is too large to be a scene file", path);
    else
        ok = source_decode(&source, error) && source_read_all(&source, text, error);
    source_close(&source);
    ok = ok && (ARRAY_APPEND(*text, "\n", 2) || FAIL_MEMORY(error));
    if (ok)
        text_clean(text->items, text->count - 1, false);
    return ok;
}

static bool line_sets(const char *at, const char *name)
{
    return strcspn(at, "= \t\r\n") == strlen(name) && strncmp(at, name, strlen(name)) == 0;
}

bool scene_text_read(const char *path, const char *text, bool is_confined, Options *options, Error *error)
{
    Path folder = path_folder(path);
    Scope scope = scope_of_input(path, is_confined);
    size_t line = 1;
    size_t models = 0;
    bool says_something = false;
    for (const char *at = text; *at; at = skip_line(at), line++) {
        at = skip_blanks(at);
        says_something |= !ends_line(*at);
        bool is_another = line_sets(at, "model") && ++models > 1;
        if (!ends_line(*at) &&
            !(is_another ? read_another_model : read_line)(at, folder.text, &scope, options, error))
            return FAIL(error, "%s:%zu: %s", path, line, error->text);
    }
    return says_something || FAIL(error, "%s: the scene is empty", path);
}

bool scene_file_read(const char *path, bool is_confined, Options *options, Error *error)
{
    Bytes text = {0};
    bool ok =
        scene_file_text(path, &text, error) && scene_text_read(path, text.items, is_confined, options, error);
    /* A picture records every option, so one that lacks this one is older than it. */
    options->settings.legacy |=
        ok && !path_has_ending(path, "trifill") && !strstr(text.items, "\nexposure = ");
    free(text.items);
    return ok;
}

void scene_file_list(const char *path, Names *models, Names *pictures)
{
    Bytes text = {0};
    Error ignored;
    Path folder = path_folder(path);
    for (const char *at = scene_file_text(path, &text, &ignored) ? text.items : ""; *at; at = skip_line(at)) {
        at = skip_blanks(at);
        const char *equals = at + strcspn(at, "=\n");
        if (*equals != '=' ||
            !(line_sets(at, "model") || line_sets(at, "texture") || line_sets(at, "hdri-file")))
            continue;
        Path name = unquote(equals + 1);
        Path file = resolve(FROM_FILE, folder.text, name.text);
        names_add(line_sets(at, "model") ? models : pictures, file.text);
    }
    free(text.items);
}

static bool print_line(const Option *option, Path value, const char *folder, Bytes *text)
{
    if (option->kind == VALUE_PATH && strcmp(value.text, "-") != 0) {
        Path relative = path_relative(folder, value.text);
        value = quote_path(relative.text);
    }
    if (option_is_list(option) || option->kind == VALUE_NAME)
        value = quote_path(value.text);
    Path line = path_format("%s = %s\n", option->name, value.text);
    return ARRAY_APPEND(*text, line.text, strlen(line.text));
}

bool scene_file_print(const Options *options, const char *folder, Bytes *text)
{
    text->count = 0;
    for (const Option *option = OPTIONS; option < OPTIONS + OPTION_COUNT; option++) {
        Path value;
        for (int index = 0; option_describes_scene(option) && option_print(option, options, index, &value);
             index++)
            if (!print_line(option, value, folder, text))
                return false;
        for (size_t i = 0;
             option->offset == offsetof(Options, model) && i < names_count(&options->more_models); i++)
            if (!print_line(option, path_format("%s", names_get(&options->more_models, i)), folder, text))
                return false;
    }
    return ARRAY_PUSH(*text, '\0');
}
