/* Long tables: a row for each result. */
#include "common/spreadsheet/layout/layouts.h"

#include "common/base/memory.h"
#include "common/spreadsheet/judge/nested_runs.h"
#include "common/spreadsheet/layout/asides.h"
#include "common/spreadsheet/layout/long/summaries.h"
#include "common/spreadsheet/layout/outputs.h"
#include "common/spreadsheet/layout/replications.h"
#include "common/spreadsheet/layout/row_shape.h"
#include "common/spreadsheet/reading/phrases.h"
#include "common/spreadsheet/reading/values.h"

#include <math.h>
#include <string.h>
#include <strings.h>

#define SEVERAL_DESIGNS (SIZE_MAX - 1)

struct long_table {
    struct reading *reading;
    struct columns columns;
    const char *parts[TABLE_MAX_PARTS]; /* the design cells of the row being read */

    /* Each subject's row that has its design, or SEVERAL_DESIGNS. It is made on first need. */
    struct text_index design_rows;
    bool has_design_rows;

    size_t linked;     /* rows that took their design from another */
    size_t incomplete; /* rows that have some of the needed outputs, but not all */
    size_t first_incomplete_line;
};

/* ---- A row's design ---- */

static bool same_parts(struct reading *reading, size_t a, size_t b)
{
    for (size_t i = 0; i < reading->table->part_count; i++)
        if (strcmp(name_at(reading, a, reading->part_columns[i]),
                   name_at(reading, b, reading->part_columns[i])) != 0)
            return false;
    return true;
}

static void index_design_rows(struct long_table *self)
{
    struct reading *reading = self->reading;
    for (size_t row = reading->first_row; row < reading->sheet.row_count; row++) {
        const char *parts[TABLE_MAX_PARTS] = {0};
        const char *id = name_at(reading, row, self->columns.subject);
        if (!*id || !read_parts(reading, row, parts))
            continue;
        size_t earlier = index_put(&self->design_rows, id, row);
        if (earlier == SEVERAL_DESIGNS ||
            (earlier != INDEX_NONE && !same_parts(reading, earlier, row)))
            index_put(&self->design_rows, id, SEVERAL_DESIGNS);
    }
    self->has_design_rows = true;
}

/* REDCap has a subject's dose on the row of one visit, and the outcome on that of another. */
static size_t row_with_design_of(struct long_table *self, const char *subject)
{
    if (!self->has_design_rows)
        index_design_rows(self);
    return index_get(&self->design_rows, subject);
}

static bool read_design(struct long_table *self, size_t row, bool has_parts, struct table_row *out)
{
    struct reading *reading = self->reading;
    out->design = TABLE_NO_DESIGN;
    if (!reading->table->part_count)
        return out->subject ||
               refuse_at(reading, ((struct spot){row, self->columns.subject}),
                         "the row has a value but no subject; fill it in on every row");
    struct spot spot = {row, reading->part_columns[0]};
    if (!has_parts && out->subject) {
        size_t other = row_with_design_of(self, out->subject);
        if (other == SEVERAL_DESIGNS)
            return refuse_at(
                reading, spot,
                "the row has no design, and other rows give subject \"%s\" several; fill it in",
                EXCERPT(out->subject));
        if (other == INDEX_NONE && reading->options->subjects_are_enrolled)
            return true;
        if (other != INDEX_NONE) {
            read_parts(reading, other, self->parts);
            self->linked++;
        }
    }
    return find_spelling(reading, self->parts, spot, &out->design);
}

/* ---- The rest of a row ---- */

static bool is_one_of(const char *text, const char *const *words)
{
    while (*words && strcasecmp(text, *words) != 0)
        words++;
    return *words != NULL;
}

static bool read_void(struct long_table *self, size_t row, bool *voided)
{
    static const char *const yes[] = {"true", "1", "yes", NULL};
    static const char *const no[] = {"", "false", "0", "no", NULL};
    struct reading *reading = self->reading;
    struct spot spot = {row, self->columns.voided};
    const char *text = text_at(reading, row, spot.column);
    *voided = (*text && is_one_of(text, yes)) ||
              !strcmp(name_at(reading, row, self->columns.state), "void");
    return *voided || is_one_of(text, no) ||
           refuse_at(reading, spot, "void must be true or false, not \"%s\"", EXCERPT(text));
}

static bool passes_filters(struct long_table *self, size_t row)
{
    struct reading *reading = self->reading;
    const struct filters *filters = &self->columns.filters;
    const char *cells[TABLE_MAX_REPEATS];
    for (size_t i = 0; i < filters->count; i++) {
        cells[i] = name_at(reading, row, filters->each[i].column);
        for (size_t part = 0; !*cells[i] && part < reading->table->part_count; part++)
            if (reading->part_columns[part] == filters->each[i].column)
                cells[i] = self->parts[part]; /* which may have been filled down */
    }
    return !filters->count || filters_pass(filters, cells, reading->style);
}

/* A subject, or a key of one or several columns. NULL if it is blank. */
static bool read_id(struct reading *reading, size_t row, const size_t *columns, size_t count,
                    const char **id)
{
    if (!count || columns[0] == NO_COLUMN)
        return true;
    const char *cells[TABLE_MAX_PARTS];
    struct spot spot = {row, columns[0]};
    for (size_t i = 0; i < count; i++) {
        cells[i] = name_at(reading, row, columns[i]);
        if (!*cells[i])
            return true;
        if (sheet_type(&reading->sheet, row, columns[i]) == CELL_ERROR ||
            sheet_type(&reading->sheet, row, columns[i]) == CELL_UNCALCULATED)
            return refuse_at(
                reading, spot,
                "the subject or key is an error, or a formula whose result was not saved");
    }
    *id = cells[0];
    if (count > 1) {
        join_parts(&reading->scratch, cells, count, '/');
        *id = table_own(reading->table, copy_text(reading->scratch.data));
    }
    return strlen(*id) <= TABLE_MAX_TEXT ||
           refuse_at(reading, spot, "a subject or key may have at most %d bytes", TABLE_MAX_TEXT);
}

/* `is_complete` is whether the row has a value, and every one that is needed. */
static bool read_outputs(struct long_table *self, size_t row, double *values, bool *is_complete)
{
    struct reading *reading = self->reading;
    bool has_any = false, lacks_needed = false;
    for (size_t i = 0; i < reading->table->output_count; i++) {
        if (!read_value(reading, (struct spot){row, reading->output_columns[i]}, i, &values[i]))
            return false;
        has_any = has_any || !isnan(values[i]);
        lacks_needed = lacks_needed || (isnan(values[i]) && output_is_needed(reading, i));
    }
    if (has_any && lacks_needed) {
        if (!self->incomplete)
            self->first_incomplete_line = sheet_line(&reading->sheet, row);
        self->incomplete++;
    }
    *is_complete = has_any && !lacks_needed;
    return true;
}

/* Its design is noted, since a study made from the file should have that too. */
static bool note_missing(struct long_table *self, size_t row, bool has_parts)
{
    struct reading *reading = self->reading;
    bool is_note = sheet_width(&reading->sheet, row) == 1;
    size_t spelling;
    reading->table->missing++;
    return is_note || !has_parts ||
           find_spelling(reading, self->parts, (struct spot){row, reading->part_columns[0]},
                         &spelling);
}

static bool read_row(struct long_table *self, size_t row, size_t top)
{
    struct reading *reading = self->reading;
    const struct columns *columns = &self->columns;
    bool voided, is_complete;
    if (!check_row_shape(reading, row, top, columns->last_used) || !read_void(self, row, &voided))
        return false;
    bool has_parts = read_parts(reading, row, self->parts);
    if (voided || !passes_filters(self, row)) {
        reading->table->filtered++;
        return true;
    }
    double values[TABLE_MAX_OUTPUTS];
    if (!read_outputs(self, row, values, &is_complete))
        return false;
    if (!is_complete)
        return note_missing(self, row, has_parts);
    struct table_row out = {.n = 1};
    return read_id(reading, row, &columns->subject, 1, &out.subject) &&
           read_id(reading, row, columns->keys, columns->key_count, &out.key) &&
           read_design(self, row, has_parts, &out) &&
           add_row(reading, (struct spot){row, columns->value}, out, values);
}

/* ---- The table ---- */

static void observe_numbers(struct reading *reading, const struct columns *columns)
{
    struct number_evidence values = {0}, names = {0};
    size_t spread = columns->sd != NO_COLUMN ? columns->sd : columns->variance;
    for (size_t row = reading->first_row; row < reading->sheet.row_count; row++) {
        for (size_t i = 0; i < reading->table->output_count; i++)
            observe_cell(reading, &values, row, reading->output_columns[i]);
        if (spread != NO_COLUMN)
            observe_cell(reading, &values, row, spread);
        for (size_t i = 0; i < reading->table->part_count; i++)
            number_observe(&names, name_at(reading, row, reading->part_columns[i]));
    }
    choose_style(reading, values, names);
}

static bool read_rows(struct long_table *self)
{
    struct reading *reading = self->reading;
    const struct table *table = reading->table;
    size_t top = top_of(reading);
    for (size_t row = reading->first_row; row < reading->sheet.row_count; row++)
        if (!read_row(self, row, top))
            return false;
    bool may_be_empty = table->exported && !self->columns.filters.count;
    return table->row_count || table->missing || may_be_empty || refuse_all_filtered(reading);
}

static void tell(struct long_table *self)
{
    struct reading *reading = self->reading;
    struct account *account = &reading->table->account;
    tell_columns(reading, &self->columns);
    if (self->linked)
        buffer_printf(&account->designs, ", for %zu value%s from another row of the subject",
                      self->linked, plural(self->linked));
    if (self->incomplete)
        notes_add(&account->warnings,
                  "a row that lacks a needed output is left out whole, as missing: there %s %zu, "
                  "from line %zu on",
                  self->incomplete == 1 ? "is" : "are", self->incomplete,
                  self->first_incomplete_line);
    bool rows_are_told_apart =
        self->columns.key_count || reading->table->exported ||
        (self->columns.subject != NO_COLUMN && reading->options->subjects_are_enrolled);
    if (!rows_are_told_apart)
        warn_of_nested_runs(reading, &self->columns.others);
}

bool read_long(struct reading *reading)
{
    struct long_table self = {.reading = reading};
    if (reading->options->ignore_column[0] || reading->options->row_numbers)
        return table_refuse(
            reading->error, 0, 0,
            "in a long table only the columns that are named are read, so "
            "ignore_column and row_numbers do not apply; is the option layout missing?");
    if (!check_rows_are_split(reading) || !find_columns(reading, &self.columns) ||
        !drop_asides(reading))
        return false;
    observe_numbers(reading, &self.columns);
    bool good = read_rows(&self) && leave_out_summary_rows(reading, &self.columns.others) &&
                read_summaries(reading, &self.columns) &&
                number_replications(reading, self.columns.replication);
    if (good)
        tell(&self);
    index_free(&self.design_rows);
    return good;
}
