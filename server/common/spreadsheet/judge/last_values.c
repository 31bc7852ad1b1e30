/* Statistics that nothing labels. Only their place gives them away: in nearly every group of values
 * the last few sum up the rest. A group is a design, or else one replication of all the designs. */
#include "common/spreadsheet/judge/suspects.h"

#include "common/base/memory.h"
#include "common/spreadsheet/designs/known.h"
#include "common/spreadsheet/judge/statistics.h"
#include "common/spreadsheet/reading/values.h"
#include "common/spreadsheet/text/hints.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

/* Small examples such as 4, 6, 5 end in their own mean, so this takes more evidence than a label.
 */
static const struct thresholds UNLABELLED = {.possible = 1.3, .doubtful = 2.7, .plain = 6};
static const double NAMED_AS_STATISTIC = 5, SET_APART = 2, NUMBERED_LIKE_THE_REST = -3;

/* A search has many chances to fit: in a single group above all, and with each longer tail. */
static const double IN_ONE_GROUP = -1.5, FOR_EACH_VALUE_PAST_TWO = -0.5;
enum { FEWEST_ABOVE = 2, MOST_EARLY_MISSES = 10 };

/* The table's rows, by group. */
struct groups {
    const struct table *table;
    size_t count;
    uint32_t *starts; /* into rows, for each group and for the end */
    uint32_t *rows;
};

/* What the last few values of the groups are like, for one number of them. */
struct tail {
    size_t tested, fitting, telling; /* groups; the last gave some evidence */
    double evidence;
    const char *statistic;
};

static size_t group_of(const struct table *table, size_t row, bool by_design)
{
    if (isnan(table->rows[row].value))
        return SIZE_MAX;
    return by_design ? table->rows[row].design : table->rows[row].replication;
}

/* A counting sort, which keeps the file's order within a group. Each count is kept two places on,
 * so that adding them up and then placing the rows leaves each start in its own place. */
static struct groups groups_of(const struct table *table, size_t count, bool by_design)
{
    struct groups groups = {table, count, allocate(count + 2, sizeof(uint32_t)),
                            allocate(table->row_count, sizeof(uint32_t))};
    for (size_t i = 0; i < table->row_count; i++)
        if (group_of(table, i, by_design) < count)
            groups.starts[group_of(table, i, by_design) + 2]++;
    for (size_t i = 2; i < count + 2; i++)
        groups.starts[i] += groups.starts[i - 1];
    for (size_t i = 0; i < table->row_count; i++)
        if (group_of(table, i, by_design) < count)
            groups.rows[groups.starts[group_of(table, i, by_design) + 1]++] = (uint32_t)i;
    return groups;
}

/* Every one of the values must be a statistic, and one of them the mean or the sum. */
static void test_tail(const struct table *table, const uint32_t *rows, size_t length,
                      const struct sample *above, struct tail *tail)
{
    tail->tested++;
    bool is_possible = false;
    for (size_t i = 0; i < length && !is_possible; i++)
        is_possible = may_be_mean_or_sum(table->rows[rows[i]].value, above);
    double evidence = 0;
    struct resemblance anchor = {0};
    for (size_t i = 0; i < length && is_possible; i++) {
        struct resemblance found = resemblance_of(table->rows[rows[i]].value, above);
        is_possible = found.statistic;
        evidence += found.evidence;
        if (found.is_mean_or_sum && (!anchor.statistic || found.evidence > anchor.evidence))
            anchor = found;
    }
    if (!is_possible || !anchor.statistic)
        return;
    /* Among zeros and ones nearly any value is some statistic, which neither helps nor hurts. */
    if (anchor.evidence == 0) {
        tail->fitting++;
        return;
    }
    if (tail->statistic && anchor.statistic != tail->statistic)
        return; /* a mean in one group and a sum in the next is chance */
    tail->fitting++;
    tail->telling++;
    tail->evidence += evidence;
    tail->statistic = anchor.statistic;
}

/* Nine groups in ten must fit. */
static bool is_hopeless(const struct tail *tail, size_t groups)
{
    size_t misses = tail->tested - tail->fitting;
    return 10 * misses > groups || misses > MOST_EARLY_MISSES + tail->fitting;
}

/* Gives the number of last values that fits best, or 0, and fills `best`. */
static size_t find_tail(const struct groups *groups, struct tail *best)
{
    struct tail tails[MOST_SUMMARY_ROWS + 1] = {0}; /* by their length */
    for (size_t group = 0; group < groups->count; group++) {
        const uint32_t *rows = groups->rows + groups->starts[group];
        size_t size = groups->starts[group + 1] - groups->starts[group], longest = 0;
        for (size_t length = 1; length <= MOST_SUMMARY_ROWS && length + FEWEST_ABOVE <= size;
             length++)
            longest = is_hopeless(&tails[length], groups->count) ? longest : length;
        struct sample above = {0};
        for (size_t i = 0; longest && i < size; i++) {
            if (size - i <= longest && !is_hopeless(&tails[size - i], groups->count))
                test_tail(groups->table, rows + i, size - i, &above, &tails[size - i]);
            sample_add(&above, groups->table->rows[rows[i]].value);
        }
    }
    size_t chosen = 0, most_tested = tails[1].tested;
    for (size_t length = 1; length <= MOST_SUMMARY_ROWS; length++) {
        const struct tail *tail = &tails[length];
        bool nearly_all_fit =
            10 * tail->fitting >= 9 * tail->tested && !is_hopeless(tail, groups->count);
        bool most_tell = 2 * tail->telling > tail->tested;
        bool most_are_long_enough = 2 * tail->tested >= most_tested;
        if (nearly_all_fit && most_tell && most_are_long_enough &&
            tail->evidence > tails[chosen].evidence)
            chosen = length;
    }
    *best = tails[chosen];
    return chosen;
}

static struct suspects find_in_groups(const struct table *table, size_t count, bool by_design,
                                      double *evidence)
{
    struct groups groups = groups_of(table, count, by_design);
    struct suspects suspects = {0};
    struct tail tail;
    size_t length = find_tail(&groups, &tail);
    *evidence = tail.evidence + (tail.fitting == 1 ? IN_ONE_GROUP : 0) +
                FOR_EACH_VALUE_PAST_TWO * fmax((double)length - 2, 0);
    if (length) {
        suspects.marked = allocate(table->row_count, sizeof(bool));
        for (size_t group = 0; group < count; group++)
            for (size_t i = 1; i <= length && groups.starts[group] + length + FEWEST_ABOVE <=
                                                  groups.starts[group + 1];
                 i++)
                suspects.marked[groups.rows[groups.starts[group + 1] - i]] = true;
        snprintf(suspects.what, sizeof suspects.what, "%s%s of %s", tail.statistic,
                 length > 1 ? " and other statistics" : "",
                 by_design ? "each design" : "the other designs");
    }
    free(groups.starts);
    free(groups.rows);
    return suspects;
}

/* What the look of the first suspect adds: a run's number like those before it, or else a number
 * that is no run's, an empty line above it, or a place at the foot of a table that is in blocks. */
static double evidence_of_looks(struct reading *reading, const bool *marked,
                                const struct label_columns *labels)
{
    const struct table *table = reading->table;
    size_t first = 0;
    while (!marked[first])
        first++;
    size_t row = table->rows[first].sheet_row;
    if (row < reading->first_row + 2 || reading->choices.layout == LAYOUT_ROWS)
        return 0;
    for (size_t i = 0; i < labels->count; i++) {
        double own = peek_number(reading, row, labels->columns[i]);
        double before = peek_number(reading, row - 1, labels->columns[i]);
        bool are_numbers = own == floor(own) && before == floor(before) && own != before;
        if (are_numbers && own < 1 && before > 1 &&
            peek_number(reading, reading->first_row, labels->columns[i]) == 1)
            return SET_APART;
        if (are_numbers && fabs(own - before) <= (double)(row - reading->first_row))
            return NUMBERED_LIKE_THE_REST;
    }
    size_t last = first;
    while (last < table->row_count && marked[last])
        last++;
    bool is_under_blocks = last == table->row_count && last - first > 1 &&
                           table->rows[0].design == table->rows[1].design;
    bool follows_empty_line =
        sheet_has_gap_above(&reading->sheet, row) && !sheet_has_gap_above(&reading->sheet, row - 1);
    return is_under_blocks || follows_empty_line ? SET_APART : 0;
}

struct suspects find_last_values(struct reading *reading, const struct label_columns *labels)
{
    double evidence;
    struct suspects suspects =
        find_in_groups(reading->table, reading->spelling_count, true, &evidence);
    if (!suspects.marked)
        return suspects;
    evidence += evidence_of_looks(reading, suspects.marked, labels);
    suspects.verdict = verdict_of(evidence, UNLABELLED);
    suspects.are_columns = reading->choices.layout == LAYOUT_ROWS;
    return suspects;
}

/* Here a row's replication is still its place in the sheet, from 1. */
struct suspects find_last_designs(struct reading *reading)
{
    const struct table *table = reading->table;
    size_t count = 0;
    for (size_t i = 0; i < table->row_count; i++)
        count = table->rows[i].replication < count ? count : table->rows[i].replication + 1;
    double evidence;
    struct suspects suspects = find_in_groups(table, count, false, &evidence);
    if (!suspects.marked)
        return suspects;
    /* They must be whole designs, and none of the study's. */
    size_t *marked_rows = allocate(reading->spelling_count, sizeof *marked_rows);
    for (size_t i = 0; i < table->row_count; i++)
        marked_rows[table->rows[i].design] += suspects.marked[i];
    bool are_designs = true, is_named = false;
    for (size_t i = 0; i < reading->spelling_count; i++) {
        const char *name = parts_of(reading, i)[0];
        if (marked_rows[i] &&
            (2 * marked_rows[i] < reading->spellings[i].row_count || is_known_design(reading, i)))
            are_designs = false;
        is_named = is_named || (marked_rows[i] && name_hints_at(name, HINT_STATISTIC));
    }
    for (size_t i = 0; i < table->row_count; i++)
        suspects.marked[i] = marked_rows[table->rows[i].design] > 0;
    free(marked_rows);
    /* With a study that lacks them, the other choice is only to refuse the file. */
    evidence += is_named || reading->known.count ? NAMED_AS_STATISTIC : 0;
    suspects.verdict = are_designs ? verdict_of(evidence, UNLABELLED) : VERDICT_NONE;
    suspects.are_columns = reading->choices.layout == LAYOUT_WIDE;
    return suspects;
}
