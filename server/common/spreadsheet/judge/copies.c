#include "common/spreadsheet/judge/copies.h"

#include "common/spreadsheet/judge/series.h"

/* So many different values do not come again in order by chance, as zeros and ones may. */
enum { FEWEST_DISTINCT = 6, MOST_COMPARED = 12 };

static bool repeats_the_start(const struct table *table, size_t from, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        const struct table_row *first = &table->rows[i], *later = &table->rows[from + i];
        if (first->value != later->value || first->design != later->design)
            return false;
    }
    return true;
}

void warn_of_copied_values(struct reading *reading)
{
    struct table *table = reading->table;
    size_t count = table->row_count / 2 < MOST_COMPARED ? table->row_count / 2 : MOST_COMPARED;
    if (table->exported || !count || table->rows[0].key)
        return;
    struct series start = {.count = 0};
    for (size_t i = 0; i < count; i++)
        series_add(&start, table->rows[i].value);
    if (pattern_of(&start).distinct < FEWEST_DISTINCT)
        return;
    for (size_t from = count; from + count <= table->row_count; from++)
        if (repeats_the_start(table, from, count)) {
            notes_add(
                &table->account.warnings,
                "the values from line %zu on repeat those from line %zu on, and are counted "
                "again; if they are the same runs, leave them out with the option ignore_line",
                table->rows[from].line, table->rows[0].line);
            return;
        }
}
