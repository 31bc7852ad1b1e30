/* Lists the flags, and passes them to the daemon or to the table reader. */
#include "cli/tables/flags.h"

#include "cli/http/path.h"
#include "cli/terminal/text.h"

#include <stdlib.h>

const struct flag TABLE_FLAGS[] = {
    {"layout", FLAG_CHOICE, "long|wide|rows",
     "a row for each result, a column for each design, or a row for each design (default: long)"},
    {"design-column", FLAG_LIST, "NAME",
     "the column that names the design; repeat it if several do (default: design)"},
    {"value-column", FLAG_LIST, "[OUTPUT=]NAME",
     "the column of values; repeat it for several outputs (default: each output's name, or value)"},
    {"subject-column", FLAG_TEXT, "NAME",
     "the column of subject ids, or '' for none (default: subject, if there is one)"},
    {"key-column", FLAG_TEXT, "NAME",
     "the column that identifies each run, or '' for none (default: key, if there is one)"},
    {"repeated-keys", FLAG_CHOICE, "last|mean",
     "what to take of the rows with one key (default: they must agree)"},
    {"replication-column", FLAG_TEXT, "NAME",
     "the column of replication numbers (default with common seeds: replication)"},
    {"first-replication", FLAG_TEXT, "N", "store the file's replication 1 as replication N"},
    {"n-column", FLAG_TEXT, "NAME", "if each row is a mean: the column of its count"},
    {"sd-column", FLAG_TEXT, "NAME", "and the column of its standard deviation"},
    {"variance-column", FLAG_TEXT, "NAME", "or else of its variance"},
    {"where", FLAG_LIST, "COLUMN=TEXT",
     "read only these rows; != leaves rows out; may be repeated"},
    {"missing", FLAG_LIST, "CODE",
     "a code for a missing value, such as -99; may be repeated; '' says that there are no more"},
    {"ignore-column", FLAG_LIST, "NAME", "leave this column of a wide table out; may be repeated"},
    {"ignore-line", FLAG_LIST, "N[-M]", "leave these lines of the file out; may be repeated"},
    {"header", FLAG_CHOICE, "yes|no", "whether the first row names the columns (default: detect)"},
    {"row-numbers", FLAG_CHOICE, "yes|no",
     "whether a wide table's first column only numbers the rows (default: detect)"},
    {"summary-rows", FLAG_CHOICE, "skip|keep",
     "what to do with rows that look like means or sums (default: detect)"},
    {"design-names", FLAG_CHOICE, "text|numbers",
     "whether 3.1 and 3.10 are two designs or one (default: numbers)"},
    {"fill", FLAG_CHOICE, "down|no",
     "whether a blank design takes the cell above it, as under merged cells"},
    {"sheet", FLAG_TEXT, "NAME", "of a workbook; or its number (default: the only one with data)"},
    {"delimiter", FLAG_CHOICE, "comma|semicolon|tab|space|pipe",
     "what stands between cells (default: detect)"},
    {"decimal", FLAG_CHOICE, "point|comma", "what stands before decimals (default: detect)"},
    {"encoding", FLAG_TEXT, "NAME", "such as windows-1250 (default: detect)"},
    {0},
};

/* The reader's name for a flag, for the caller to free. NULL if it is not one of TABLE_FLAGS. */
static char *option_name(const struct flag *flag)
{
    for (const struct flag *each = TABLE_FLAGS; each->name; each++)
        if (each == flag)
            return flag_field(flag);
    return NULL;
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

bool table_flags_to_options(const struct arguments *arguments, struct table_options *options)
{
    for (size_t i = 0; i < arguments->given_count; i++) {
        const struct argument *argument = &arguments->given[i];
        char *name = option_name(argument->flag);
        bool taken = !name || table_set_option(options, name, argument->text);
        free(name);
        if (!taken) {
            complain("--%s is given too many times", argument->flag->name);
            return false;
        }
    }
    return true;
}
