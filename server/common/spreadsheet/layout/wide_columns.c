#include "common/spreadsheet/layout/wide_columns.h"

#include "common/base/memory.h"
#include "common/spreadsheet/designs/known.h"
#include "common/spreadsheet/judge/counters.h"
#include "common/spreadsheet/layout/header.h"
#include "common/spreadsheet/reading/doubt.h"
#include "common/spreadsheet/reading/phrases.h"
#include "common/spreadsheet/reading/values.h"
#include "common/spreadsheet/text/names.h"

#include <stdio.h>
#include <stdlib.h>

/* In a table of many designs, only the columns at either end are suspected of counting. */
enum { JUDGED_AT_EACH_END = 6 };
/* Under headers such as "r1,r2,r3", a first column needs less evidence to be taken for doses. */
static const double ENOUGH_FOR_DOSES = 2;

static const struct way READ_BY_ROWS = {"layout", "rows", "if each row is a design"};

static const char *header_of(struct reading *reading, size_t column)
{
    return reading->header_row == NO_ROW ? NULL : text_at(reading, reading->header_row, column);
}

static void leave_out(struct reading *reading, struct wide_columns *columns, size_t column,
                      const char *why)
{
    columns->is_left_out[column] = true;
    notes_add(&reading->table->account.left_out, "column %s, %s",
              column_phrase(reading, column).text, why);
}

static struct way way_to_ignore(size_t column, const char *header)
{
    struct way way = {"ignore_column", "", "to leave the column out"};
    bool name_will_do =
        header && *header && strlen(header) < sizeof way.value &&
        !header[strspn(header, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_.")];
    if (name_will_do)
        snprintf(way.value, sizeof way.value, "%s", header);
    else
        snprintf(way.value, sizeof way.value, "%zu", column + 1);
    return way;
}

/* ---- A table that has a row for each design ---- */

bool header_is_numbered(struct reading *reading, size_t row, size_t from)
{
    size_t width = sheet_width(&reading->sheet, row), column = from;
    const char *first = text_at(reading, row, from);
    if (number_is_numeral(first) && strcmp(first, "0") != 0 && strcmp(first, "1") != 0)
        return false; /* doses */
    if (number_is_numeral(first) &&
        peek_number(reading, row, from + 1) != peek_number(reading, row, from) + 1)
        return false;
    while (column < width && name_has_digit(text_at(reading, row, column)) &&
           names_share_stem(first, text_at(reading, row, column)))
        column++;
    return column >= from + 2 && width - column <= column - from;
}

/* Whether the headers say so: "design,r1,r2", or "dose,Rep 1,Rep 2". */
static bool headers_speak_of_design_rows(struct reading *reading)
{
    const char *corner = header_of(reading, 0), *next = header_of(reading, 1);
    if (!corner || is_known_name(reading, next))
        return false;
    if (names_match(corner, "design"))
        return true;
    bool is_one_series = name_has_digit(corner) && names_share_stem(corner, next);
    return !is_one_series && header_is_numbered(reading, reading->header_row, 1) &&
           (name_hints_at(corner, HINT_DESIGN) || name_hints_at(next, HINT_RUN_STEM));
}

/* Labels such as "run 1" or dates name the rows of a wide table. Other words may name designs. */
static bool labels_may_be_designs(struct reading *reading)
{
    const char *first = text_at(reading, reading->first_row, 0), *next = header_of(reading, 1);
    if (reading->known.count)
        return is_known_name(reading, first) && !(next && is_known_name(reading, next));
    bool are_numbered = name_has_digit(first) && !name_hints_at(first, HINT_DESIGN);
    if (reading->first_row + 1 < reading->sheet.row_count)
        are_numbered =
            are_numbered && names_share_stem(first, text_at(reading, reading->first_row + 1, 0));
    bool is_named_as_runs =
        next && *header_of(reading, 0) && name_hints_at(header_of(reading, 0), HINT_RUN);
    bool are_runs =
        name_hints_at(first, HINT_RUN_STEM) || is_named_as_runs || names_share_stem(first, "");
    return !are_runs &&
           (!are_numbered || (next && header_is_numbered(reading, reading->header_row, 1)));
}

static bool check_orientation(struct reading *reading, const struct wide_columns *columns)
{
    if (columns->is_left_out[0] || reading->choices.row_numbers != UNSAID || columns->width < 2)
        return true;
    const char *corner = header_of(reading, 0);
    if (corner && is_known_name(reading, corner))
        return true;
    struct spot spot = {reading->first_row, 0};
    struct way other = {"row_numbers", "yes", "if that column only labels the rows"};
    bool may_be_designs = headers_speak_of_design_rows(reading);
    if (first_column_is_text(reading, reading->first_row)) {
        may_be_designs = may_be_designs || labels_may_be_designs(reading);
    } else {
        struct column_question first = {0, reading->first_row, 1, columns->width, corner};
        struct counter_judgement judgement = judge_counter(reading, first);
        bool under_numbered = corner && !names_share_stem(corner, header_of(reading, 1)) &&
                              header_is_numbered(reading, reading->header_row, 1) &&
                              !reading->known.count;
        bool counts = judgement.verdict >= VERDICT_DOUBTFUL && judgement.pattern.low <= 1 &&
                      judgement.pattern.high <= 2 * (double)judgement.pattern.count;
        may_be_designs = may_be_designs ||
                         (under_numbered && !counts && judgement.evidence >= ENOUGH_FOR_DOSES &&
                          !name_hints_at(corner, HINT_RUN));
        if (!counts)
            other = (struct way){"row_numbers", "no", "if that column holds a design's values"};
        if (!may_be_designs && counts && under_numbered && !name_hints_at(corner, HINT_RUN))
            notes_add(&reading->table->account.warnings,
                      "both the rows and the columns are numbered; if each row is a design, set "
                      "the option layout to rows");
    }
    return !may_be_designs || doubt_at(reading, spot, READ_BY_ROWS, other,
                                       "the first column could name designs, one in each row");
}

/* ---- Each column ---- */

/* A study settles a doubt: it has no design for a column that only counts. */
static enum verdict weigh_with_study(struct reading *reading, const struct wide_columns *columns,
                                     struct counter_judgement judgement)
{
    bool is_no_design =
        reading->header_row != NO_ROW || columns->width - columns->leading > reading->known.count;
    if (!reading->known.count)
        return judgement.verdict;
    if (is_no_design)
        return judgement.verdict >= VERDICT_DOUBTFUL &&
                       judgement.pattern.distinct == judgement.pattern.count
                   ? VERDICT_PLAIN
                   : VERDICT_NONE;
    return judgement.verdict > VERDICT_POSSIBLE ? VERDICT_DOUBTFUL : judgement.verdict;
}

static bool judge_numbers(struct reading *reading, struct wide_columns *columns, size_t column)
{
    static const struct way KEEP = {"row_numbers", "no", "to take it as a design"};
    const char *header = header_of(reading, column);
    bool is_first = column == columns->leading;
    struct column_question question = {column, reading->first_row, columns->leading + is_first,
                                       columns->width, header};
    struct counter_judgement judgement = judge_counter(reading, question);
    enum verdict verdict = weigh_with_study(reading, columns, judgement);
    struct pattern pattern = judgement.pattern;
    struct spot spot = {reading->first_row, column};
    if (verdict == VERDICT_PLAIN) {
        bool counts = pattern.whole == pattern.count && pattern.distinct == pattern.count &&
                      pattern.low >= 0 &&
                      (is_consecutive(pattern) || pattern.high <= 3 * (double)pattern.count);
        leave_out(reading, columns, column,
                  counts ? "which numbers the rows" : "which identifies the rows");
        if (counts && columns->replication == NO_COLUMN)
            columns->replication = column;
    } else if (verdict == VERDICT_DOUBTFUL) {
        return doubt_at(reading, spot, way_to_ignore(column, header), KEEP,
                        "the column %s could number the rows, or hold a design's values%s",
                        column_phrase(reading, column).text,
                        column ? ""
                               : " (if it names designs, set the option layout to rows or long)");
    } else if (verdict == VERDICT_POSSIBLE) {
        notes_add(&reading->table->account.warnings,
                  "the column %s is taken as a design; if it only numbers the rows, name it with "
                  "the option ignore_column",
                  column_phrase(reading, column).text);
    }
    return true;
}

static bool sort_column(struct reading *reading, struct wide_columns *columns, size_t column,
                        bool is_text)
{
    const char *header = header_of(reading, column);
    bool is_at_an_end = column < columns->leading + JUDGED_AT_EACH_END ||
                        column + JUDGED_AT_EACH_END >= columns->width;
    if (columns->is_left_out[column]) {
        leave_out(reading, columns, column,
                  column == columns->replication ? "which numbers the rows" : "as asked");
    } else if (!column && reading->choices.row_numbers == YES) {
        leave_out(reading, columns, column, "which labels the rows");
    } else if (header && *header && is_known_name(reading, header)) {
        return true;
    } else if (is_text) {
        leave_out(reading, columns, column, "which holds text");
    } else if (is_at_an_end && reading->choices.row_numbers != NO) {
        return judge_numbers(reading, columns, column);
    }
    return true;
}

bool sort_wide_columns(struct reading *reading, struct wide_columns *columns)
{
    const char *replications = reading->options->replication_column;
    columns->is_left_out = allocate(columns->width, sizeof(bool));
    columns->replication = NO_COLUMN;
    if (!mark_ignored_columns(reading, columns->is_left_out, columns->width) ||
        (replications &&
         !choose_column(reading, replications, *replications ? "check the name" : NULL,
                        &columns->replication)))
        return false;
    if (columns->replication < columns->width)
        columns->is_left_out[columns->replication] = true;
    if (!check_orientation(reading, columns))
        return false;
    bool *is_text = find_text_columns(reading, reading->first_row, columns->width), good = true;
    for (size_t column = 0; good && column < columns->width; column++) {
        good = sort_column(reading, columns, column, is_text[column]);
        if (!columns->is_left_out[column])
            continue;
        columns->leading += column == columns->leading;
        if (columns->labels.count < MOST_LABEL_COLUMNS)
            columns->labels.columns[columns->labels.count++] = column;
    }
    free(is_text);
    if (replications && !*replications)
        columns->replication = NO_COLUMN;
    return good;
}
