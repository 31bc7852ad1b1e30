#include "common/spreadsheet/judge/summary_rows.h"

#include "common/base/memory.h"
#include "common/spreadsheet/judge/derived.h"
#include "common/spreadsheet/judge/suspects.h"
#include "common/spreadsheet/reading/doubt.h"
#include "common/spreadsheet/reading/phrases.h"

#include <stdio.h>
#include <stdlib.h>

/* "lines 5, 6", or "column "Mean"" where the suspects run down the sheet. Returns the first of
 * them. */
static const struct table_row *list_places(struct reading *reading, const struct suspects *suspects,
                                           struct buffer *out)
{
    const struct table *table = reading->table;
    const struct table_row *first = NULL;
    struct short_list list = {0};
    size_t last_place = 0;
    for (size_t i = 0; i < table->row_count; i++) {
        const struct table_row *row = &table->rows[i];
        size_t place = suspects->are_columns ? row->column : row->line;
        if (!suspects->marked[i] || place <= last_place)
            continue;
        first = first ? first : row;
        last_place = place;
        struct phrase item = column_phrase(reading, row->column - 1);
        if (!suspects->are_columns)
            snprintf(item.text, sizeof item.text, "%zu", place);
        short_list_add(&list, item.text);
    }
    buffer_printf(out, "%s%s %s", suspects->are_columns ? "column" : "line", plural(list.count),
                  short_list_end(&list));
    buffer_free(&list.text);
    return first;
}

static void leave_out(struct reading *reading, const bool *marked)
{
    struct table *table = reading->table;
    for (size_t i = 0; i < table->row_count; i++)
        if (marked[i] && table->rows[i].design != TABLE_NO_DESIGN) {
            struct spelling *spelling = &reading->spellings[table->rows[i].design];
            spelling->is_left_out = --spelling->row_count == 0;
        }
    remove_rows(table, marked);
}

/* Acts on what one search found. */
static bool settle(struct reading *reading, struct suspects suspects)
{
    static const struct way SKIP = {"summary_rows", "skip", "to leave that out"},
                            KEEP = {"summary_rows", "keep", "to count it as values"};
    struct account *account = &reading->table->account;
    struct buffer places = {0};
    const struct table_row *first =
        suspects.verdict ? list_places(reading, &suspects, &places) : NULL;
    bool good = true;
    if (first &&
        (suspects.verdict == VERDICT_PLAIN || reading->choices.skips_summary_rows == YES)) {
        notes_add(&account->left_out, "%s, with the %s", places.data, suspects.what);
        leave_out(reading, suspects.marked);
    } else if (first && suspects.verdict == VERDICT_DOUBTFUL) {
        struct spot spot = {first->sheet_row,
                            suspects.column ? suspects.column - 1 : first->column - 1};
        good = doubt_at(reading, spot, SKIP, KEEP, "%s may hold the %s, and no results",
                        places.data, suspects.what);
    } else if (first) {
        notes_add(&account->warnings,
                  "%s may hold the %s, but that is read as results; to leave it out, set the "
                  "option summary_rows to skip",
                  places.data, suspects.what);
    }
    buffer_free(&places);
    free(suspects.marked);
    return good;
}

/* With no values beside them, there is nothing that statistics could be seen to sum up. */
static bool check_for_bare_statistics(struct reading *reading, const struct label_columns *labels)
{
    bool are_found = reading->choices.layout == LAYOUT_ROWS && reading->header_row != NO_ROW &&
                     labels_name_statistics(reading, NO_COLUMN);
    for (size_t i = 0; i < labels->count && !are_found; i++)
        are_found = labels_name_statistics(reading, labels->columns[i]);
    return !are_found ||
           refuse_at(
               reading, ((struct spot){top_of(reading), NO_COLUMN}),
               "the table gives each design's mean and other statistics, not its values; "
               "read it as a long table, with a row for each design and the option n_column and "
               "the option sd_column, or set the option summary_rows to keep if they are values");
}

bool leave_out_summary_rows(struct reading *reading, const struct label_columns *labels)
{
    enum layout layout = reading->choices.layout;
    if (reading->choices.skips_summary_rows == NO || reading->table->exported)
        return true;
    for (size_t i = 0; i < labels->count; i++)
        if (!settle(reading, find_labelled_rows(reading, labels->columns[i])))
            return false;
    if (layout == LAYOUT_ROWS && reading->header_row != NO_ROW &&
        !settle(reading, find_labelled_rows(reading, NO_COLUMN)))
        return false;
    if (layout == LAYOUT_LONG && !settle(reading, find_footers(reading)))
        return false;
    if (!settle(reading, find_last_values(reading, labels)))
        return false;
    if (layout == LAYOUT_LONG)
        return true;
    if (!settle(reading, find_last_designs(reading)) || !check_for_bare_statistics(reading, labels))
        return false;
    warn_of_derived_design(reading);
    return true;
}
