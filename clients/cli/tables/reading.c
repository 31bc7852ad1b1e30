#include "cli/tables/reading.h"

#include "cli/args/input.h"
#include "cli/http/path.h"
#include "cli/terminal/text.h"
#include "common/base/memory.h"

#include <stdlib.h>
#include <string.h>

const struct flag TABLE_FLAGS[] = {
    {"design-column", FLAG_LIST, "NAME",
     "the column that names the design; repeat it if several do (default: design)"},
    {"value-column", FLAG_TEXT, "NAME", "the column of values (default: value)"},
    {"subject-column", FLAG_TEXT, "NAME",
     "the column of subject ids, or '' for none (default: subject, if there is one)"},
    {"key-column", FLAG_TEXT, "NAME",
     "the column that identifies each row, or '' for none (default: key, if there is one)"},
    {"where", FLAG_LIST, "COLUMN=TEXT",
     "read only these rows; != leaves rows out; may be repeated"},
    {"layout", FLAG_CHOICE, "long|wide", "a row a value, or a column a design (default: long)"},
    {"header", FLAG_CHOICE, "yes|no", "whether the first row names the columns (default: detect)"},
    {"delimiter", FLAG_CHOICE, "comma|semicolon|tab",
     "what stands between cells (default: detect)"},
    {"decimal", FLAG_CHOICE, "point|comma", "what stands before decimals (default: detect)"},
    {"encoding", FLAG_TEXT, "NAME", "such as windows-1250 (default: detect)"},
    {0},
};

/* The reader's name for a flag, to free; NULL if it is not one of TABLE_FLAGS. */
static char *option_name(const struct flag *flag)
{
    const struct flag *each = TABLE_FLAGS;
    while (each->name && each != flag)
        each++;
    char *name = copy_text(each->name), *dash = name ? strchr(name, '-') : NULL;
    if (dash)
        *dash = '_';
    return name;
}

void table_flags_to_query(const struct arguments *arguments, struct buffer *path)
{
    for (size_t i = 0; i < arguments->given_count; i++) {
        char *name = option_name(arguments->given[i].flag);
        if (name)
            path_query(path, name, arguments->given[i].text);
        free(name);
    }
}

int complain_of_file(const char *path, const char *message)
{
    static const char OPTION[] = "the option ";
    struct buffer text = {0};
    for (const char *next; (next = strstr(message, OPTION));) {
        buffer_add(&text, message, (size_t)(next - message));
        buffer_text(&text, "--");
        for (message = next + strlen(OPTION); *message && !strchr(" ,;", *message); message++)
            buffer_char(&text, *message == '_' ? '-' : *message);
    }
    buffer_text(&text, message);
    complain("%s: %s", strcmp(path, "-") ? path : "standard input", text.data);
    buffer_free(&text);
    return EXIT_FAILURE;
}

static bool read_options(const struct arguments *arguments, struct table_options *options)
{
    bool good = true;
    for (size_t i = 0; good && i < arguments->given_count; i++) {
        const struct argument *argument = &arguments->given[i];
        char *name = option_name(argument->flag);
        good = !name || table_set_option(options, name, argument->text);
        if (!good)
            complain("--%s is given too many times", argument->flag->name);
        free(name);
    }
    return good;
}

bool parse_table(const struct arguments *arguments, const char *path, const struct buffer *bytes,
                 struct table *table)
{
    struct table_options options = {0};
    struct table_error error;
    if (!read_options(arguments, &options))
        return false;
    if (table_read(bytes->data ? bytes->data : "", bytes->length, &options, table, &error))
        return true;
    complain_of_file(path, error.text);
    return false;
}

static bool any_table_flag(const struct arguments *arguments)
{
    const struct flag *flag = TABLE_FLAGS;
    while (flag->name && !flag_given(arguments, flag->name))
        flag++;
    return flag->name;
}

/* Without a header, the first design is called 1. Two columns may yet be a design and its value. */
static bool parse_bare_numbers(const char *path, const struct buffer *bytes, struct table *table)
{
    struct table_options options = {.layout = "wide"};
    struct table_error error;
    if (!bytes->data || !table_read(bytes->data, bytes->length, &options, table, &error))
        return false;
    if (table->design_count < 3 || strcmp(table->designs[0], "1") != 0) {
        table_free(table);
        return false;
    }
    complain_of_file(path, "it holds only numbers, so each column is taken for a design, as with "
                           "--layout wide");
    return true;
}

bool read_table(const struct arguments *arguments, const char *path, struct table *table)
{
    struct buffer bytes = {0};
    bool good = read_file(path, LARGEST_TABLE_BYTES, &bytes) &&
                ((!any_table_flag(arguments) && parse_bare_numbers(path, &bytes, table)) ||
                 parse_table(arguments, path, &bytes, table));
    buffer_free(&bytes);
    return good;
}
