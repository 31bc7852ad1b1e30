#include "common/spreadsheet/judge/counters.h"

#include "common/base/memory.h"
#include "common/spreadsheet/reading/values.h"
#include "common/spreadsheet/text/hints.h"

#include <math.h>

enum {
    OTHERS_SAMPLED = 12,      /* columns */
    MOST_STRAY_ROWS = 8,      /* without a number, in a column that counts */
    MOST_UNLABELLED_SUMS = 3, /* under it */
    SHORT_COLUMN = 6,         /* fewer numbers than this show little by their order or density */
    LONG_ENOUGH = 8,          /* so many in order are no chance */
};

/* Distances from the other columns, as distance_from_others gives them. */
static const double APART = 10, FAR_APART = 100, AS_FAR_AS_SEEDS = 1e4;

static const struct thresholds COUNTER = {.possible = 2.8, .doubtful = 3.3, .plain = 4};

/* Evidence that is no probability, but what files tend to look like. */
static const double IN_FIRST_PLACE = 0.7, IN_THE_MIDDLE = -1;
static const double STARTS_AT_ONE = 0.7, HAS_EVERY_NUMBER = 0.7, NAMED_AS_RUNS = 2.6;
static const double MOST_FOR_WHOLE = 1.5, MOST_FOR_ROUND = 2.2;

/* What the other columns are like. */
struct others {
    size_t columns, cells;
    size_t whole, as_round; /* cells; the second are multiples of the suspect column's step */
    size_t in_same_order, consecutive; /* columns */
    double low, high;
};

static struct series sample_column(struct reading *reading, size_t column, size_t first_row)
{
    struct series series = {.count = 0};
    for (size_t row = first_row; row < reading->sheet.row_count && row < first_row + SERIES_MAX;
         row++)
        series_add(&series, peek_number(reading, row, column));
    return series;
}

static struct others survey_others(struct reading *reading, struct column_question question,
                                   int direction, double step)
{
    struct others others = {.low = INFINITY, .high = -INFINITY};
    for (size_t column = question.others;
         column < question.width && column < question.others + OTHERS_SAMPLED; column++) {
        struct series series = sample_column(reading, column, question.first_row);
        if (column == question.column || !series.count)
            continue;
        struct pattern pattern = pattern_of(&series);
        others.columns++;
        others.cells += pattern.count;
        others.whole += pattern.whole;
        for (size_t i = 0; i < series.count; i++)
            others.as_round += is_multiple(series.values[i], step);
        others.in_same_order += direction && pattern.direction == direction;
        others.consecutive += is_consecutive(pattern);
        others.low = fmin(others.low, pattern.low);
        others.high = fmax(others.high, pattern.high);
    }
    return others;
}

/* That so many whole numbers from so small a range are all different. */
static double evidence_of_density(struct pattern own)
{
    double range = own.high - own.low + 1, evidence = 0;
    for (size_t i = 1; i < own.count; i++)
        evidence -= log10(1 - (double)i / range);
    return evidence;
}

/* In a small example every column may rise, and some people sort each column. */
static double evidence_of_order(struct pattern own, struct others others)
{
    bool others_are_sorted = 2 * others.in_same_order > others.columns;
    bool is_two_valued_like_others =
        own.distinct == 2 && own.count > 2 && others.as_round == others.cells;
    if (own.direction && !is_two_valued_like_others && (is_consecutive(own) || !others_are_sorted))
        return own.orders;
    /* Counts that start again, as where files were joined. */
    bool mostly_counts = 5 * own.steps_of_one >= 3 * own.count;
    if (!own.direction && own.count >= SHORT_COLUMN && own.distinct > 2 && mostly_counts)
        return EVIDENCE_OF_A_STEP * (double)own.steps_of_one;
    return 0;
}

/* Drops the last few numbers if the rest count exactly, for a formula dragged under every column.
 */
static struct pattern pattern_without_sums(struct series series)
{
    struct pattern whole_column = pattern_of(&series);
    for (size_t i = 0;
         i < MOST_UNLABELLED_SUMS && series.count > 3 && !is_consecutive(whole_column); i++) {
        series.count--;
        double n = (double)series.count, first = series.values[0],
               next = series.values[series.count];
        bool next_sums_up = next == first + (n - 1) / 2 || next == n * first + n * (n - 1) / 2;
        if (next_sums_up && counts_from_start(pattern_of(&series)))
            return pattern_of(&series);
    }
    return whole_column;
}

/* How far it lies outside the others, in their own range. One other column alone shows no scale. */
static double distance_from_others(struct pattern own, struct others others)
{
    double gap = fmax(others.low - own.high, own.low - others.high);
    double distance = gap / fmax(others.high - others.low, 1);
    return others.columns > 1 || distance > FAR_APART ? distance : fmin(distance, 1);
}

/* Designs that are worth comparing have values of one order of size. */
static double evidence_of_distance(double distance)
{
    const struct {
        double past, evidence;
    } STEPS[] = {{AS_FAR_AS_SEEDS, 3.3}, {FAR_APART, 2.7}, {APART, 2}, {1, 1.2}, {0, 0.7}};
    for (size_t i = 0; i < COUNT_OF(STEPS); i++)
        if (distance > STEPS[i].past)
            return STEPS[i].evidence;
    return 0;
}

/* That they are whole among fractions, or multiples of 5 or 10 among other whole numbers. */
static double evidence_of_roundness(struct pattern own, struct others others, double step)
{
    /* The halves keep a share from being 0. */
    double cells = (double)others.cells + 0.5, count = (double)own.distinct;
    double whole = -count * log10(((double)others.whole + 0.5) / cells);
    double round = -count * log10(fmax(((double)others.as_round + 0.5) / cells, 1 / step));
    return fmax(fmin(whole, MOST_FOR_WHOLE), fmin(round, MOST_FOR_ROUND));
}

static double weigh_whole_numbers(struct pattern own, struct others others, double step)
{
    bool all_differ = own.distinct == own.count, starts_at_one = own.low == 0 || own.low == 1;
    bool has_every_number = own.high - own.low + 1 == (double)own.distinct;
    double evidence = evidence_of_order(own, others);
    if (!all_differ && evidence == 0 && own.distinct > 1 && own.low != 1)
        return 0;
    if (all_differ && (starts_at_one || has_every_number || own.count >= SHORT_COLUMN))
        evidence += evidence_of_density(own);
    if (own.has_equal_steps && !is_consecutive(own) && 2 * others.in_same_order <= others.columns)
        evidence += EVIDENCE_OF_A_STEP * (double)(own.count - 3);
    if (starts_at_one && own.distinct > 1)
        evidence += STARTS_AT_ONE + (all_differ && has_every_number ? HAS_EVERY_NUMBER : 0);
    return evidence + evidence_of_roundness(own, others, step) +
           evidence_of_distance(distance_from_others(own, others));
}

/* Times, which come at equal steps, or else rise and are as large as a clock's readings. */
static double weigh_fractions(struct pattern own, struct others others)
{
    if (own.has_equal_steps)
        return evidence_of_order(own, others);
    double distance = distance_from_others(own, others);
    if (distance <= AS_FAR_AS_SEEDS || own.count <= 3)
        return 0;
    return evidence_of_order(own, others) + evidence_of_distance(distance);
}

/* The strongest verdict that an unnamed column's shape can bear, however unlikely it is. To be left
 * out unasked it must count, or be as large as seeds are, and not pass for values like the others.
 */
static enum verdict most_for_shape(struct pattern own, struct others others, size_t width)
{
    double distance = distance_from_others(own, others);
    bool all_are_whole = others.whole == others.cells, is_short = own.count < SHORT_COLUMN;
    /* A design may be constant; and leaving out one of two columns leaves nothing to compare. */
    if (own.distinct == 1 || (width == 2 && is_short && all_are_whole))
        return VERDICT_POSSIBLE;
    bool counts = (own.low <= 1 && own.high <= 2 * (double)own.count) ||
                  (is_consecutive(own) && (own.count > 3 || distance > APART)) ||
                  (own.direction && own.count >= LONG_ENOUGH);
    bool blends_in = own.count <= SHORT_COLUMN && all_are_whole && own.low >= others.low &&
                     own.high <= others.high;
    bool all_differ = own.distinct == own.count && own.whole == own.count && own.low >= 0;
    return all_differ && (counts || distance > AS_FAR_AS_SEEDS) && !blends_in ? VERDICT_PLAIN
                                                                              : VERDICT_DOUBTFUL;
}

static double evidence_of_place(struct column_question question)
{
    if (question.column + 1 == question.others)
        return IN_FIRST_PLACE;
    return (question.column + 1 == question.width ? 0 : IN_THE_MIDDLE) -
           log10((double)question.width);
}

struct counter_judgement judge_counter(struct reading *reading, struct column_question question)
{
    struct series series = sample_column(reading, question.column, question.first_row);
    struct pattern own = pattern_without_sums(series);
    struct counter_judgement judgement = {VERDICT_NONE, 0, own};
    bool is_whole = own.whole == own.count;
    size_t rows = reading->sheet.row_count - question.first_row;
    bool is_full = series.count + MOST_STRAY_ROWS >= (rows < SERIES_MAX ? rows : SERIES_MAX);
    if (!own.count || !is_full || (!is_whole && !own.has_equal_steps && own.direction <= 0))
        return judgement;

    bool is_named = is_whole && question.header && name_hints_at(question.header, HINT_RUN);
    if (is_named && counts_from_start(own))
        return (struct counter_judgement){VERDICT_PLAIN, COUNTER.plain, own};
    double step = fmax(roundest_step(&series), 1);
    struct others others = survey_others(reading, question, own.direction, step);
    size_t fewest = question.column + 1 == question.others ? 2 : 3;
    bool is_like_the_rest = others.consecutive == others.columns && is_consecutive(own);
    if (!others.columns || (!is_named && (is_like_the_rest || own.count < fewest)))
        return judgement;

    judgement.evidence =
        (is_whole ? weigh_whole_numbers(own, others, step) : weigh_fractions(own, others)) +
        evidence_of_place(question) + (is_named ? NAMED_AS_RUNS : 0);
    judgement.verdict = verdict_of(judgement.evidence, COUNTER);
    enum verdict most = is_named ? VERDICT_PLAIN : most_for_shape(own, others, question.width);
    judgement.verdict = judgement.verdict < most ? judgement.verdict : most;
    return judgement;
}
