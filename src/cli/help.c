#include "cli/help.h"

#include "app/input/keys.h"
#include "options/print.h"

enum { COLUMN = 32 };

Path option_description(const Option *option)
{
    Options defaults;
    options_set_defaults(&defaults);
    Path value;
    if (option->kind == VALUE_SWITCH || !option_print(option, &defaults, 0, &value))
        return path_format("%s", option->help);
    return path_format("%s (%s)", option->help, value.text);
}

static void print_entry(const char *head, const char *text)
{
    int length = printf("  %s", head);
    if (length >= COLUMN)
        printf("\n%*s%s\n", COLUMN, "", text);
    else
        printf("%*s%s\n", COLUMN - length, "", text);
}

void help_print(void)
{
    puts("Usage: trifill-view " USAGE "\n\n" SUMMARY "\n" RULES " Defaults are in brackets.");
    for (size_t i = 0; i < OPTION_COUNT; i++) {
        const Option *option = &OPTIONS[i];
        if (i == 0 || option->group != OPTIONS[i - 1].group)
            printf("\n%s\n", GROUP_TITLES[option->group]);
        Path head = path_format("--%s %s", option->name, option->form);
        Path text = option_description(option);
        print_entry(head.text, text.text);
    }
    puts("\nIn the window or the terminal");
    for (size_t i = 0; i < KEY_COUNT; i++) {
        if (KEYS[i].help)
            print_entry(KEYS[i].name, KEYS[i].help);
        else
            printf(" %s\n", KEYS[i].name);
    }
    puts("\nExit status: " EXIT_STATUSES);
}
