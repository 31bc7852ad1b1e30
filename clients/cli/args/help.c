/* Lays out --help from the description of a command. */
#include "cli/args/help.h"

#include "cli/terminal/text.h"

#include <string.h>

enum { HELP_WIDTH = 80, FLAG_HELP_COLUMN = 28, SUMMARY_COLUMN = 14 };

/* Carries on a line that already holds `used` columns. */
static void print_beside(FILE *out, int used, int column, const char *text)
{
    if (used + 2 > column) {
        fputc('\n', out);
        used = 0;
    }
    fprintf(out, "%*s", column - used, "");
    print_wrapped(out, text, column, HELP_WIDTH);
}

static void print_flag(FILE *out, const struct flag *flag)
{
    int used = fprintf(out, "  ");
    if (flag->letter)
        used += fprintf(out, "-%c, ", flag->letter);
    used += fprintf(out, "--%s", flag->name);
    if (flag->value)
        used += fprintf(out, " %s", flag->value);
    print_beside(out, used, FLAG_HELP_COLUMN, flag->help);
}

static void print_flags(FILE *out, const struct command *command)
{
    fputs("\nOptions:\n", out);
    for (size_t group = 0; group < MAX_FLAG_GROUPS; group++)
        for (const struct flag *flag = command->flags[group]; flag && flag->name; flag++)
            print_flag(out, flag);
    print_flag(out, &(struct flag){.name = "help", .help = "show this help", .letter = 'h'});
    print_flag(out, &(struct flag){.name = "version", .help = "show the version"});
}

static const char *next_line(const char *line)
{
    line += strcspn(line, "\n");
    return *line && line[1] ? line + 1 : NULL;
}

void help_print(FILE *out, const struct command *command, const char *path)
{
    for (const char *line = command->usage; line; line = next_line(line))
        fprintf(out, "%s %s %.*s\n", line == command->usage ? "Usage:" : "      ", path,
                (int)strcspn(line, "\n"), line);
    fprintf(out, "\n%s.\n", command->summary);
    if (command->description) {
        fputc('\n', out);
        print_wrapped(out, command->description, 0, HELP_WIDTH);
    }
    if (command->commands)
        fputs("\nCommands:\n", out);
    for (const struct command *const *child = command->commands; child && *child; child++)
        print_beside(out, fprintf(out, "  %s", (*child)->name), SUMMARY_COLUMN, (*child)->summary);
    print_flags(out, command);
    if (command->examples)
        fputs("\nExamples:\n", out);
    for (const char *line = command->examples; line; line = next_line(line))
        fprintf(out, "  %.*s\n", (int)strcspn(line, "\n"), line);
}
