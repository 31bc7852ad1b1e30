#include "common/spreadsheet/layout/wide/wide_columns.h"

#include "common/base/memory.h"
#include "common/spreadsheet/designs/known.h"
#include "common/spreadsheet/judge/counters.h"
#include "common/spreadsheet/judge/text_columns.h"
#include "common/spreadsheet/layout/header.h"
#include "common/spreadsheet/layout/top.h"
#include "common/spreadsheet/layout/wide/orientation.h"
#include "common/spreadsheet/reading/doubt.h"
#include "common/spreadsheet/reading/phrases.h"
#include "common/spreadsheet/reading/values.h"

#include <stdio.h>
#include <stdlib.h>

/* In a table of many designs, only the columns at either end are suspected of counting. */
enum { JUDGED_AT_EACH_END = 6 };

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

/* A study settles a doubt: it has no design for a column that only counts. */
static enum verdict weigh_with_study(struct reading *reading, const struct wide_columns *columns,
                                     struct counter_judgement judgement)
{
    bool is_no_design =
        reading->header_row != NO_ROW || columns->width - columns->leading > reading->known.count;
    if (!reading->known.count)
        return judgement.verdict;
    bool could_count = judgement.verdict == VERDICT_DOUBTFUL &&
                       judgement.pattern.distinct == judgement.pattern.count;
    if (is_no_design)
        return judgement.verdict == VERDICT_PLAIN || could_count ? VERDICT_PLAIN : VERDICT_NONE;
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
    if (column == columns->leading && header && is_margin(reading, reading->header_row, column)) {
        columns->is_left_out[column] = true;
    } else if (columns->is_left_out[column]) {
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
    if (!columns->is_left_out[0] && !check_orientation(reading, columns->width))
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
