#include "cli/tables/new_study.h"

#include "common/base/memory.h"
#include "common/spreadsheet/text/number.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

struct ranked {
    size_t design;
    double rank;
};

static bool read_finite(const char *text, double *number)
{
    return number_read(text, (struct number_style){.required = '.'}, number) == NUMBER_OK &&
           isfinite(*number) && !strchr(text, ',');
}

static int by_rank(const void *a, const void *b)
{
    const struct ranked *left = a, *right = b;
    if (left->rank != right->rank)
        return left->rank < right->rank ? -1 : 1;
    return left->design < right->design ? -1 : left->design > right->design;
}

static struct ranked *order_designs(const struct table *table)
{
    struct ranked *order = allocate(table->design_count, sizeof *order);
    bool numbers = true;
    for (size_t i = 0; i < table->design_count; i++) {
        order[i].design = i;
        numbers = numbers && read_finite(table->designs[i], &order[i].rank);
    }
    if (numbers)
        qsort(order, table->design_count, sizeof *order, by_rank);
    return order;
}

/* A code such as 007 stays text. */
static json_t *param_of(const char *text)
{
    double number;
    bool padded = text[0] == '0' && text[1] && text[1] != '.';
    if (padded || !read_finite(text, &number) || fabs(number) >= 1e15)
        return json_string(text);
    return number == floor(number) ? json_integer((json_int_t)number) : json_real(number);
}

static json_t *design_json(const struct table *table, size_t design)
{
    json_t *params = json_object();
    for (size_t i = 0; i < table->part_count; i++)
        if (table->part_names[i] && strcasecmp(table->part_names[i], "design") != 0)
            json_object_set_new(params, table->part_names[i],
                                param_of(table->parts[design * table->part_count + i]));
    return json_pack("{ssso}", "name", table->designs[design], "params", params);
}

json_t *designs_of_table(const struct table *table)
{
    json_t *designs = json_array();
    struct ranked *order = order_designs(table);
    for (size_t i = 0; i < table->design_count; i++)
        json_array_append_new(designs, design_json(table, order[i].design));
    free(order);
    return designs;
}

json_t *preview_of_table(const struct table *table)
{
    struct table_count_values *tallies = table_count_values(table);
    struct ranked *order = order_designs(table);
    json_t *designs = json_array();
    for (size_t i = 0; i < table->design_count; i++) {
        struct table_count_values tally = tallies[order[i].design];
        json_array_append_new(designs,
                              json_pack("{sssIso?}", "name", table->designs[order[i].design], "n",
                                        (json_int_t)tally.n, "mean",
                                        tally.n ? json_real(tally.mean) : NULL));
    }
    free(order);
    free(tallies);
    return json_pack("{sIsis[]sIsIsbso}", "accepted", (json_int_t)table->row_count, "duplicates", 0,
                     "conflicts", "missing", (json_int_t)table->missing, "filtered",
                     (json_int_t)table->filtered, "dry_run", true, "designs", designs);
}
