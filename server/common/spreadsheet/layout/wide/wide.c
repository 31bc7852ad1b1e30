/* Wide tables: a column for each design, and a row for each replication. */
#include "common/spreadsheet/layout/layouts.h"

#include "common/base/memory.h"
#include "common/spreadsheet/designs/known.h"
#include "common/spreadsheet/judge/heading.h"
#include "common/spreadsheet/layout/asides.h"
#include "common/spreadsheet/layout/outputs.h"
#include "common/spreadsheet/layout/replications.h"
#include "common/spreadsheet/layout/row_shape.h"
#include "common/spreadsheet/layout/top.h"
#include "common/spreadsheet/layout/wide/wide_columns.h"
#include "common/spreadsheet/reading/doubt.h"
#include "common/spreadsheet/reading/phrases.h"
#include "common/spreadsheet/reading/values.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

struct wide_table {
    struct reading *reading;
    size_t top; /* the header, or else the first row */

    struct wide_columns columns;
    size_t *spellings; /* of each column, or INDEX_NONE */
    size_t empty_rows; /* that have a label, but no value */
};

static bool check_options(struct reading *reading)
{
    const struct table_options *options = reading->options;
    if (has_long_options(options) || options->design_column[0] || options->where[0] ||
        options->fill)
        return table_refuse(
            reading->error, 0, 0,
            "in a wide table every column is a design, so design_column, value_column, "
            "subject_column, key_column, where and the other options of long tables do not apply");
    return true;
}

/* Finds the table's width and its decimal mark. */
static void survey(struct wide_table *self)
{
    struct reading *reading = self->reading;
    struct number_evidence values = {0};
    size_t widest = 0, allowed = reading->sheet.rows[self->top].written;
    for (size_t row = self->top; row < reading->sheet.row_count; row++) {
        size_t width = sheet_width(&reading->sheet, row);
        widest = width > widest ? width : widest;
        if (row == self->top &&
            (reading->choices.header == YES || count_content(reading, row, 0, HOLDS_WORDS)))
            continue;
        for (size_t column = 0; column < width; column++)
            observe_cell(reading, &values, row, column);
    }
    self->columns.width = widest < allowed ? widest : allowed;
    choose_style(reading, values, (struct number_evidence){0});
}

static bool find_header(struct wide_table *self)
{
    static const struct way HEADER = {"header", "yes", "to take it as names"},
                            VALUES = {"header", "no", "to take it as values"};
    struct reading *reading = self->reading;
    enum answer header = reading->choices.header;
    if (header == UNSAID)
        header = self->top == reading->uncommented_row ? YES : judge_heading(reading, self->top);
    reading->header_row = header == YES ? self->top : NO_ROW;
    reading->first_row = self->top + (header == YES);
    struct spot whole_row = {self->top, NO_COLUMN};
    /* As names, the numbers would fit none of the study's designs. */
    struct way as_header = HEADER;
    if (header == UNSAID && is_known_name(reading, "1") &&
        !names_known_designs(reading, self->top)) {
        as_header = (struct way){"ignore_line", "", "to leave it out as a header"};
        snprintf(as_header.value, sizeof as_header.value, "%zu",
                 sheet_line(&reading->sheet, self->top));
    }
    if (header == UNSAID)
        return doubt_at(reading, whole_row, as_header, VALUES,
                        "this row could hold values or the names of designs");
    return drop_asides(reading);
}

static bool check_first_column(struct wide_table *self)
{
    struct reading *reading = self->reading;
    if (reading->header_row != NO_ROW || self->columns.leading)
        return true;
    for (size_t row = reading->first_row; row < reading->sheet.row_count; row++)
        if (*text_at(reading, row, 0))
            return true;
    return refuse_at(reading, ((struct spot){self->top, 0}),
                     "the first column is empty, so it is unclear which is design 1; delete it, or "
                     "add a row of names");
}

/* Without a header the designs are 1, 2, ... from the first column that is read. But if the study
 * has a design for every column, leaving out the first does not rename the rest. */
static bool name_columns(struct wide_table *self)
{
    struct reading *reading = self->reading;
    const struct wide_columns *columns = &self->columns;
    bool keeps_places =
        reading->options->ignore_column[0] && reading->known.count == columns->width;
    size_t skipped = keeps_places ? 0 : columns->leading;
    for (size_t column = 0; column < columns->width; column++) {
        self->spellings[column] = INDEX_NONE;
        if (columns->is_left_out[column])
            continue;
        const char *name;
        if (reading->header_row != NO_ROW) {
            name = text_at(reading, self->top, column);
        } else {
            struct buffer number = {0};
            buffer_integer(&number, (int64_t)(column + 1 - skipped));
            name = table_own(reading->table, copy_text(number.data));
            buffer_free(&number);
        }
        if (*name && !add_spelling(reading, &name, (struct spot){self->top, column},
                                   &self->spellings[column]))
            return false;
    }
    return reading->spelling_count || refuse_at(reading, ((struct spot){self->top, NO_COLUMN}),
                                                "no column holds a design's values");
}

static bool read_row(struct wide_table *self, size_t row, uint32_t replication)
{
    struct reading *reading = self->reading;
    if (!check_row_shape(reading, row, self->top, NO_COLUMN))
        return false;
    size_t before = reading->table->row_count;

    for (size_t column = 0; column < sheet_width(&reading->sheet, row); column++) {
        struct spot spot = {row, column};
        if (self->columns.is_left_out[column])
            continue;
        double value;
        if (!read_value(reading, spot, reading->judged_output, &value))
            return false;
        if (isnan(value))
            continue;
        if (self->spellings[column] == INDEX_NONE)
            return refuse_at(
                reading, spot,
                "the column has a value but no name in line %zu; name it, or leave it out "
                "with the option ignore_column",
                sheet_line(&reading->sheet, self->top));
        struct table_row out = {
            .design = self->spellings[column], .n = 1, .replication = replication};
        if (!add_only_value(reading, spot, out, value))
            return false;
    }
    self->empty_rows += reading->table->row_count == before;
    return true;
}

static bool read_rows(struct wide_table *self)
{
    struct reading *reading = self->reading;
    uint32_t replication = 0;
    for (size_t row = reading->first_row; row < reading->sheet.row_count; row++)
        if (!read_row(self, row, ++replication))
            return false;
    return true;
}

/* People keep settings and means beside a table, past a column that they leave empty. */
static void warn_of_side_notes(struct wide_table *self)
{
    struct reading *reading = self->reading;
    size_t longest = 0;
    bool is_past_gap = false;
    for (size_t column = 0; reading->header_row != NO_ROW && column < self->columns.width;
         column++) {
        if (self->spellings[column] == INDEX_NONE) {
            is_past_gap = is_past_gap || (longest && !*header_of(reading, column));
            continue;
        }
        size_t values = reading->spellings[self->spellings[column]].row_count;
        longest = values > longest ? values : longest;
        if (is_past_gap && values && 2 * values <= longest && !reading->known.count) {
            notes_add(&reading->table->account.warnings,
                      "the column %s stands apart and has few values, but is taken as a design; if "
                      "it holds notes, name it with the option ignore_column",
                      column_phrase(reading, column).text);
            return;
        }
    }
}

/* An empty row may be a run that failed for every design, or only a gap. */
static void warn_of_uncounted_row(struct wide_table *self)
{
    struct reading *reading = self->reading;
    struct table *table = reading->table;
    size_t line = reading->first_line_below_gap;
    if (reading->options->pairs_replications && self->columns.replication == NO_COLUMN && line &&
        table->row_count && line <= table->rows[table->row_count - 1].line)
        notes_add(
            &table->account.warnings,
            "the empty row above line %zu is not counted as a replication; if it is one whose "
            "values are missing, write NA in it",
            line);
}

/* Counts the empty cells, once the rows and columns that sum up others are gone. */
static void tell(struct wide_table *self)
{
    struct reading *reading = self->reading;
    struct table *table = reading->table;
    struct short_list names = {0};
    size_t first = NO_COLUMN, last = 0, rows = self->empty_rows;
    for (size_t i = 0; i < reading->spelling_count; i++) {
        if (reading->spellings[i].is_left_out)
            continue;
        last = reading->spellings[i].spot.column;
        first = first == NO_COLUMN ? last : first;
        short_list_add(&names,
                       names.count < SHORT_LIST_ITEMS ? EXCERPT(parts_of(reading, i)[0]) : "");
    }
    for (size_t i = 0; i < table->row_count; i++)
        rows += !i || table->rows[i].sheet_row != table->rows[i - 1].sheet_row;
    table->missing = names.count * rows - table->row_count;
    buffer_printf(&table->account.designs, "%s, %s %s",
                  span_phrase("column", first + 1, last + 1).text,
                  reading->header_row == NO_ROW ? "numbered" : "named", short_list_end(&names));
    size_t last_row =
        table->row_count ? table->rows[table->row_count - 1].sheet_row : reading->first_row;
    buffer_text(&table->account.values,
                span_phrase("line", sheet_line(&reading->sheet, reading->first_row),
                            sheet_line(&reading->sheet, last_row))
                    .text);
    tell_of_only_output(reading, "line");
    buffer_free(&names.text);
}

/* Beside the designs it may name a column of runs, but one name could be chance: "# seed 1". */
static bool comment_names_designs(struct reading *reading, size_t row)
{
    size_t named = 0;
    for (size_t column = 0; column < sheet_width(&reading->sheet, row); column++)
        named += is_known_name(reading, text_at(reading, row, column));
    return named > 1 || names_known_designs(reading, row);
}

/* A comment that seemed a header is none if the study knows its designs by other names. */
static size_t find_wide_top(struct reading *reading)
{
    size_t top = find_top(reading);
    if (top == reading->uncommented_row && reading->known.count &&
        !comment_names_designs(reading, top))
        return top + 1;
    indent_over_row_names(reading, top);
    return top;
}

bool read_wide(struct reading *reading)
{
    struct wide_table self = {.reading = reading};
    reading->table->part_count = 1;
    if (!check_options(reading) || !choose_only_output(reading) || !check_rows_are_split(reading))
        return false;
    self.top = find_wide_top(reading);
    survey(&self);
    self.spellings = allocate(self.columns.width, sizeof *self.spellings);
    bool good = find_header(&self) && sort_wide_columns(reading, &self.columns) &&
                check_first_column(&self) && name_columns(&self) && read_rows(&self) &&
                leave_out_summary_rows(reading, &self.columns.labels);
    bool numbers_matter =
        reading->options->pairs_replications || reading->options->replication_column;
    good =
        good && number_replications(reading, numbers_matter ? self.columns.replication : NO_COLUMN);
    if (good) {
        warn_of_side_notes(&self);
        warn_of_uncounted_row(&self);
        tell(&self);
    }
    free(self.spellings);
    free(self.columns.is_left_out);
    return good;
}
