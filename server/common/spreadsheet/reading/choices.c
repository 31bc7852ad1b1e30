#include "common/spreadsheet/reading/choices.h"

#include "common/base/memory.h"
#include "common/spreadsheet/table.h"
#include "common/spreadsheet/text/number.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

struct word {
    const char *text;
    int meaning;
};

struct choice {
    const char *name, *given;
    const char *wanted; /* for the refusal */
    struct word words[4];
    int *meaning;
};

static bool read_choice(const struct choice *choice, struct table_error *error)
{
    if (!choice->given)
        return true;
    for (size_t i = 0; i < COUNT_OF(choice->words) && choice->words[i].text; i++)
        if (strcasecmp(choice->given, choice->words[i].text) == 0) {
            *choice->meaning = choice->words[i].meaning;
            return true;
        }
    return table_refuse(error, 0, 0, "%s must be %s, not \"%s\"", choice->name, choice->wanted,
                        EXCERPT(choice->given));
}

static bool read_first_replication(const char *given, uint32_t *first, struct table_error *error)
{
    size_t number = given ? number_of_option(given) : 1;
    *first = (uint32_t)number;
    return (number >= 1 && number <= TABLE_MAX_REPLICATION) ||
           table_refuse(error, 0, 0, "first_replication must be a whole number from 1 to %d",
                        TABLE_MAX_REPLICATION);
}

bool choices_read(const struct table_options *options, struct choices *choices,
                  struct table_error *error)
{
    int layout = 0, header = 0, row_numbers = 0, skips = 0, fills = 0, text = 0, repeats = 0,
        decimal = 0;
    /* clang-format off */
    const struct choice all[] = {
        {"layout", options->layout, "long, wide or rows",
         {{"long", LAYOUT_LONG}, {"wide", LAYOUT_WIDE}, {"rows", LAYOUT_ROWS}}, &layout},
        {"header", options->header, "yes or no",
         {{"yes", YES}, {"no", NO}, {"true", YES}, {"false", NO}}, &header},
        {"row_numbers", options->row_numbers, "yes or no",
         {{"yes", YES}, {"no", NO}, {"true", YES}, {"false", NO}}, &row_numbers},
        {"summary_rows", options->summary_rows, "skip or keep", {{"skip", YES}, {"keep", NO}}, &skips},
        {"fill", options->fill, "down or no", {{"down", YES}, {"no", NO}}, &fills},
        {"design_names", options->design_names, "text or numbers",
         {{"text", YES}, {"numbers", NO}}, &text},
        {"repeated_keys", options->repeated_keys, "last or mean",
         {{"last", REPEATS_TAKE_LAST}, {"mean", REPEATS_TAKE_MEAN}}, &repeats},
        {"decimal", options->decimal, "point or comma",
         {{"point", '.'}, {"comma", ','}, {".", '.'}, {",", ','}}, &decimal},
    };
    /* clang-format on */
    for (size_t i = 0; i < COUNT_OF(all); i++)
        if (!read_choice(&all[i], error))
            return false;
    *choices = (struct choices){.layout = layout,
                                .header = header,
                                .row_numbers = row_numbers,
                                .skips_summary_rows = skips,
                                .fills_down = fills,
                                .names_are_text = text,
                                .repeats = repeats,
                                .decimal = (char)decimal};
    return read_first_replication(options->first_replication, &choices->first_replication, error);
}
