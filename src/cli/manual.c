/* trifill-manual: run during the build, to write the man page and bash completion from the tables. */
#include "app/input/keys.h"
#include "cli/help.h"
#include "config.h"

/* A line of roff. */
static void print_text(const char *before, const char *text)
{
    printf("%s\\&", before);
    for (; *text; text++)
        printf(*text == '-' ? "\\%c" : "%c", *text);
    putchar('\n');
}

static void print_man_page(void)
{
    puts(".TH TRIFILL-VIEW 1 \"\" \"trifill " VERSION
         "\" \"User Commands\"\n.SH NAME\ntrifill-view \\- view 3D models without a GPU");
    print_text(".SH SYNOPSIS\n.B trifill-view\n", USAGE);
    print_text(".SH DESCRIPTION\n", SUMMARY);
    print_text(".PP\n", RULES);
    puts(".SH OPTIONS\nDefaults are in brackets.");
    for (size_t i = 0; i < OPTION_COUNT; i++) {
        const Option *option = &OPTIONS[i];
        if (i == 0 || option->group != OPTIONS[i - 1].group)
            print_text(".SS ", GROUP_TITLES[option->group]);
        Path head = path_format("--%s %s", option->name, option->form);
        Path text = option_description(option);
        print_text(".TP\n.B ", head.text);
        print_text("", text.text);
    }
    puts(".SH IN THE WINDOW");
    for (size_t i = 0; i < KEY_COUNT; i++) {
        print_text(KEYS[i].help ? ".TP\n.B " : ".SS ", KEYS[i].name);
        if (KEYS[i].help)
            print_text("", KEYS[i].help);
    }
    print_text(
        ".SH SCENE FILES\n",
        "One name = value a line, for any option but those under Running. A line that starts with # is a "
        "comment. Paths are relative to the file. The command line overrides it.");
    print_text(".SH EXIT STATUS\n", EXIT_STATUSES);
}

static void print_value_case(const Option *option)
{
    printf("    --%s) ", option->name);
    if (option->kind == VALUE_CHOICE || option->kind == VALUE_LISTED_COUNT || option->kind == VALUE_SET) {
        fputs("words='", stdout);
        for (const char *at = option->form; *at; at++)
            putchar(*at == '|' || *at == ',' ? ' ' : *at);
        puts("' ;;");
    } else {
        puts(option->kind == VALUE_PATH ? "return ;;" : "compopt +o default 2>/dev/null ;;");
    }
}

static void print_completion(void)
{
    puts("# shellcheck shell=bash\n_trifill_view() {\n"
         "    local word=${COMP_WORDS[COMP_CWORD]} option=${COMP_WORDS[COMP_CWORD - 1]} words=\n"
         "    [[ $word == = ]] && word=\n"
         "    [[ $option == = ]] && option=${COMP_WORDS[COMP_CWORD - 2]}\n"
         "    COMPREPLY=()\n"
         "    case $option in");
    for (size_t i = 0; i < OPTION_COUNT; i++)
        if (OPTIONS[i].kind != VALUE_SWITCH)
            print_value_case(&OPTIONS[i]);
    fputs("    *) [[ $word == -* ]] && words='", stdout);
    for (size_t i = 0; i < OPTION_COUNT; i++)
        printf(" --%s", OPTIONS[i].name);
    puts("' ;;\n    esac\n"
         "    mapfile -t COMPREPLY < <(compgen -W \"$words\" -- \"$word\")\n"
         "}\ncomplete -o default -F _trifill_view trifill-view");
}

int main(int count, char **arguments)
{
    if (count == 2 && strcmp(arguments[1], "completion") == 0)
        print_completion();
    else
        print_man_page();
    return fflush(stdout) != 0;
}
