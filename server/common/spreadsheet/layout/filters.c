#include "common/spreadsheet/layout/filters.h"

#include "common/base/memory.h"
#include "common/spreadsheet/layout/header.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Longer numbers, such as serial numbers, may differ and yet be the same double. */
static const double LARGEST_EXACT = 1e15;

static bool read_filter(struct reading *reading, const char *where, struct filter *filter)
{
    const char *equals = strchr(where, '=');
    if (!equals)
        return table_refuse(reading->error, 0, 0,
                            "where must be COLUMN=TEXT or COLUMN!=TEXT, not \"%s\"",
                            EXCERPT(where));
    *filter = (struct filter){.negated = equals > where && equals[-1] == '!',
                              .text = equals + 1 + strspn(equals + 1, " ")};
    char *name = must(strndup(where, (size_t)(equals - where) - filter->negated));
    bool good = choose_column(reading, name, "check the option where", &filter->column);
    free(name);
    return good;
}

bool filters_read(struct reading *reading, struct filters *filters)
{
    const char *const *where = reading->options->where;
    for (filters->count = 0; filters->count < TABLE_MAX_REPEATS && where[filters->count];
         filters->count++)
        if (!read_filter(reading, where[filters->count], &filters->each[filters->count]))
            return false;
    return true;
}

static bool fits(const struct filter *filter, const char *text, struct number_style style)
{
    if (strcmp(text, filter->text) == 0)
        return true;
    if (filter->is_on_ids)
        return false;
    if (!*filter->text)
        return number_is_missing(text);
    style.required = 0;
    double wanted, found;
    return number_read(filter->text, NUMBER_PLAIN, &wanted) == NUMBER_OK &&
           number_read(text, style, &found) == NUMBER_OK && found == wanted &&
           fabs(found) < LARGEST_EXACT;
}

bool filters_pass(const struct filters *filters, const char *const *cells,
                  struct number_style style)
{
    const struct filter *each = filters->each;
    bool fitting[TABLE_MAX_REPEATS];
    for (size_t i = 0; i < filters->count; i++)
        fitting[i] = fits(&each[i], cells[i], style);
    for (size_t i = 0; i < filters->count; i++) {
        bool holds = each[i].negated && !fitting[i];
        for (size_t j = 0; j < filters->count && !each[i].negated; j++)
            holds = holds || (fitting[j] && !each[j].negated && each[j].column == each[i].column);
        if (!holds)
            return false;
    }
    return true;
}

bool refuse_all_filtered(struct reading *reading)
{
    return table_refuse(
        reading->error, 0, 0,
        "all %zu rows are left out; check the text in the option where, including its case",
        reading->table->filtered);
}
