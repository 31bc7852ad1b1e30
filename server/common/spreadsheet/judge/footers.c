/* Rows of a long table that have a label where the design should be: "Total" under the table, or
 * "A average" after each design's block. Taken for designs, they would have one value each. */
#include "common/spreadsheet/judge/suspects.h"

#include "common/base/memory.h"
#include "common/spreadsheet/designs/known.h"
#include "common/spreadsheet/judge/statistics.h"
#include "common/spreadsheet/text/hints.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_MISSES = 3 }; /* blocks without a subtotal, past those with one, that end the search */

static const struct thresholds FOOTER = {.possible = 0.5, .doubtful = 1.5, .plain = 3};
static const double NAMED_AS_STATISTIC = 2, UNLIKE_THE_DESIGNS = 1, IN_A_PATTERN = 0.5;

struct findings {
    bool *marked;
    double evidence;
    const char *statistic; /* NULL if nothing is found */
    bool has_several;
};

/* Whether the row could be a label's: its design is blank, or neither neighbour has it. */
static bool stands_alone(struct reading *reading, size_t index)
{
    const struct table *table = reading->table;
    size_t spelling = table->rows[index].design;
    if (spelling == TABLE_NO_DESIGN || isnan(table->rows[index].value))
        return false;
    bool is_blank = !*parts_of(reading, spelling)[0];
    bool has_neighbour =
        (index && table->rows[index - 1].design == spelling) ||
        (index + 1 < table->row_count && table->rows[index + 1].design == spelling);
    return is_blank || !has_neighbour;
}

static bool is_named_as_statistic(const struct reading *reading, size_t spelling)
{
    for (size_t i = 0; i < reading->table->part_count; i++)
        if (name_hints_at(parts_of(reading, spelling)[i], HINT_STATISTIC))
            return true;
    return false;
}

/* A label is words or a blank. A design that is a number, or that the study has, is a design. */
static bool could_be_label(struct reading *reading, size_t spelling)
{
    bool has_words = false;
    for (size_t i = 0; i < reading->table->part_count; i++)
        has_words = has_words || !number_is_numeral(parts_of(reading, spelling)[i]);
    return has_words && !is_known_design(reading, spelling);
}

/* A blank, a word among doses, or a name twice as long as that of the design `other`. */
static bool is_unlike(const struct reading *reading, size_t spelling, size_t other)
{
    const char *own = parts_of(reading, spelling)[0], *usual = parts_of(reading, other)[0];
    return !*own || number_is_numeral(usual) || strlen(own) >= 2 * strlen(usual);
}

/* Marks the rows from `from` to before `to` if they sum up the sample, whose design is or includes
 * `summed`. Those that resemble nothing are marked with the rest: they are statistics that we do
 * not compute. */
static bool test_rows(struct reading *reading, size_t from, size_t to, const struct sample *sample,
                      size_t summed, struct findings *findings)
{
    const struct table_row *rows = reading->table->rows;
    double evidence = 0;
    const char *statistic = NULL;
    size_t first_match = to;
    for (size_t i = to; i-- > from;) {
        if (!could_be_label(reading, rows[i].design))
            return false;
        struct resemblance found = resemblance_of(rows[i].value, sample);
        if (!found.statistic)
            continue;
        bool is_named = is_named_as_statistic(reading, rows[i].design);
        bool is_odd = summed != TABLE_NO_DESIGN && sample->n > 2 &&
                      is_unlike(reading, rows[i].design, summed);
        evidence += found.evidence + (is_named ? NAMED_AS_STATISTIC : 0) +
                    (is_odd && !is_named ? UNLIKE_THE_DESIGNS : 0);
        first_match = i;
        if (found.is_mean_or_sum || ((is_named || is_odd) && !statistic))
            statistic = found.statistic;
    }
    if (!statistic || first_match != from)
        return false;
    for (size_t i = from; i < to; i++)
        findings->marked[i] = true;
    findings->evidence += evidence;
    findings->has_several = findings->has_several || to - from > 1;
    findings->statistic = statistic;
    return true;
}

static void forget(struct findings *findings, size_t row_count)
{
    memset(findings->marked, 0, row_count);
    *findings = (struct findings){findings->marked};
}

/* Subtotals: after most blocks of one design, lone rows that sum it up. */
static void find_after_blocks(struct reading *reading, struct findings *findings)
{
    const struct table *table = reading->table;
    size_t blocks = 0, summed_up = 0, misses = 0;
    for (size_t start = 0, end; start < table->row_count && misses < MOST_MISSES + summed_up;
         start = end) {
        struct sample block = {0};
        for (end = start;
             end < table->row_count && table->rows[end].design == table->rows[start].design; end++)
            if (!isnan(table->rows[end].value))
                sample_add(&block, table->rows[end].value);
        if (block.n < 2)
            continue;
        size_t from = end;
        while (end < table->row_count && end < from + MOST_SUMMARY_ROWS &&
               stands_alone(reading, end))
            end++;
        bool found = end > from &&
                     test_rows(reading, from, end, &block, table->rows[start].design, findings);
        blocks++;
        summed_up += found;
        misses += !found;
    }
    if (summed_up >= 2 && is_most(summed_up, blocks))
        findings->evidence += IN_A_PATTERN * (double)summed_up;
    else if (summed_up)
        forget(findings, table->row_count);
}

/* Subtotals that are gathered under the table, such as "A mean" and "B mean": a row for each
 * design, in the designs' order, or several such sets. Designs are spelt before their labels are.
 */
static void find_for_each_design(struct reading *reading, struct findings *findings)
{
    const struct table *table = reading->table;
    size_t designs = 0;
    while (designs < reading->spelling_count && reading->spellings[designs].row_count > 1)
        designs++;
    size_t labels = reading->spelling_count - designs;
    if (designs < 2 || !labels || labels % designs || labels > MOST_SUMMARY_ROWS * designs ||
        labels >= table->row_count)
        return;
    size_t first = table->row_count - labels;
    struct sample *samples = allocate(designs, sizeof *samples);
    for (size_t i = 0; i < first; i++)
        if (table->rows[i].design < designs && !isnan(table->rows[i].value))
            sample_add(&samples[table->rows[i].design], table->rows[i].value);
    bool fits = true;
    for (size_t i = first; fits && i < table->row_count; i++) {
        size_t design = (i - first) % designs;
        fits = table->rows[i].design == designs + i - first &&
               test_rows(reading, i, i + 1, &samples[design], design, findings);
    }
    if (!fits)
        forget(findings, table->row_count);
    free(samples);
}

/* How many of the table's last rows are each the only one of their design. */
static size_t count_single_rows(struct reading *reading)
{
    const struct table *table = reading->table;
    size_t count = 0;
    for (; count < MOST_SUMMARY_ROWS && count + 1 < table->row_count; count++) {
        size_t index = table->row_count - 1 - count, spelling = table->rows[index].design;
        if (!stands_alone(reading, index) ||
            (reading->spellings[spelling].row_count > 1 && *parts_of(reading, spelling)[0]))
            break;
    }
    return count;
}

/* Totals: the last rows, which sum up all those above. */
static void find_under_table(struct reading *reading, size_t single_rows, struct findings *findings)
{
    const struct table *table = reading->table;
    struct sample above = {0};
    for (size_t i = 0; single_rows && i < table->row_count; i++) {
        if (i + single_rows >= table->row_count &&
            test_rows(reading, i, table->row_count, &above, table->rows[0].design, findings))
            return;
        if (!findings->marked[i] && !isnan(table->rows[i].value))
            sample_add(&above, table->rows[i].value);
    }
}

/* The same over the table, where some people put them. */
static void find_over_table(struct reading *reading, struct findings *findings)
{
    const struct table *table = reading->table;
    size_t count = 0;
    while (count < MOST_SUMMARY_ROWS && count + 2 < table->row_count &&
           stands_alone(reading, count) &&
           reading->spellings[table->rows[count].design].row_count == 1)
        count++;
    if (!count || table->row_count - count < 2 * (reading->spelling_count - count))
        return;
    struct sample below = {0};
    for (size_t i = count; i < table->row_count; i++)
        if (!isnan(table->rows[i].value))
            sample_add(&below, table->rows[i].value);
    test_rows(reading, 0, count, &below, table->rows[count].design, findings);
}

/* Last rows that add up to nothing we know, but are named as statistics or are set off by the only
 * empty line in the table, as notes and settings are. */
static void find_by_looks(struct reading *reading, size_t single_rows, struct findings *findings)
{
    const struct table *table = reading->table;
    size_t first = table->row_count - single_rows, from = table->row_count;
    bool others_have_more = first >= 2 * (reading->spelling_count - single_rows);
    for (size_t i = table->row_count;
         i-- > first && could_be_label(reading, table->rows[i].design);) {
        size_t row = table->rows[i].sheet_row;
        size_t lines_above =
            sheet_line(&reading->sheet, row - 1) - sheet_line(&reading->sheet, reading->first_row);
        bool is_set_off = lines_above == row - 1 - reading->first_row &&
                          sheet_has_gap_above(&reading->sheet, row);
        bool is_named = is_named_as_statistic(reading, table->rows[i].design);
        if ((is_named && (others_have_more || i + 1 == table->row_count)) ||
            (is_set_off && others_have_more))
            from = i;
    }
    for (size_t i = from; i < table->row_count; i++)
        findings->marked[i] = true;
    if (from < table->row_count)
        *findings = (struct findings){findings->marked, FOOTER.doubtful, "summary or settings"};
}

struct suspects find_footers(struct reading *reading)
{
    if (!reading->table->part_count)
        return (struct suspects){0};
    struct findings findings = {allocate(reading->table->row_count, sizeof(bool))};
    size_t single_rows = count_single_rows(reading);
    find_after_blocks(reading, &findings);
    if (!findings.statistic)
        find_for_each_design(reading, &findings);
    if (!reading->table->row_count || !findings.marked[reading->table->row_count - 1])
        find_under_table(reading, single_rows, &findings);
    if (!findings.statistic)
        find_over_table(reading, &findings);
    if (findings.evidence < FOOTER.doubtful)
        find_by_looks(reading, single_rows, &findings);
    struct suspects suspects = {verdict_of(findings.evidence, FOOTER), findings.marked,
                                .column = reading->part_columns[0] + 1};
    if (findings.statistic)
        snprintf(suspects.what, sizeof suspects.what, "%s%s of other rows", findings.statistic,
                 findings.has_several ? " and other statistics" : "");
    return suspects;
}
