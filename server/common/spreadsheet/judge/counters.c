#include "common/spreadsheet/judge/counters.h"

#include "common/spreadsheet/reading/values.h"
#include "common/spreadsheet/text/names.h"

#include <math.h>
#include <string.h>

enum { OTHERS_SAMPLED = 12, MOST_STRAY_ROWS = 8, MOST_UNLABELLED_SUMS = 3, LONG_ENOUGH = 8 };

/* With these, random tables of whole numbers are seldom doubted: the unit tests measure how seldom.
 */
static const struct thresholds COUNTER = {.possible = 2.8, .doubtful = 3.3, .plain = 4};

/* Evidence that is no probability, but what files tend to look like. */
static const double IN_FIRST_PLACE = 0.7, ELSEWHERE = -1, STARTS_AT_ONE = 0.7, COUNTS_EXACTLY = 0.7,
                    WHOLE_AMONG_FRACTIONS = 1.5, APART_FROM_OTHERS = 0.7, HUGE_BESIDE_OTHERS = 2.5,
                    NAMED_AS_RUNS = 2.6;

/* What the other columns are like. */
struct others {
    size_t columns, cells, whole;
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
                                   int direction)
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
    if (own.direction && own.distinct >= 2 && (counts_from_start(own) || !others_are_sorted) &&
        (own.distinct >= 3 || own.count == 2))
        return own.orders;
    /* Counts that start again, as where files were joined. */
    if (!own.direction && own.count >= 6 && own.distinct >= 3 &&
        5 * own.steps_of_one >= 3 * own.count)
        return 0.5 * (double)own.steps_of_one;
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

static double weigh_whole_numbers(struct pattern own, struct others others, bool *is_countlike)
{
    bool all_differ = own.distinct == own.count, starts_at_one = own.low == 0 || own.low == 1;
    double evidence = evidence_of_order(own, others);
    if (!all_differ && evidence == 0)
        return 0;
    if (all_differ && (starts_at_one || is_consecutive(own) || own.count >= 6))
        evidence += evidence_of_density(own);
    if (own.has_equal_steps && !is_consecutive(own) && 2 * others.in_same_order <= others.columns)
        evidence += 0.5 * (double)(own.count - 3);
    evidence += (starts_at_one ? STARTS_AT_ONE : 0) + (counts_from_start(own) ? COUNTS_EXACTLY : 0);
    double share_whole = ((double)others.whole + 0.5) / ((double)others.cells + 0.5);
    evidence += fmin(-(double)own.count * log10(share_whole), WHOLE_AMONG_FRACTIONS);
    if (own.high < others.low || own.low > others.high)
        evidence += APART_FROM_OTHERS;
    bool is_huge = own.high > 1e4 * fmax(1, fmax(others.high, -others.low));
    *is_countlike = all_differ && (is_huge || is_consecutive(own) ||
                                   (starts_at_one && own.high <= 2 * (double)own.count) ||
                                   (own.direction && own.count >= LONG_ENOUGH));
    return evidence + (is_huge ? HUGE_BESIDE_OTHERS : 0);
}

struct counter_judgement judge_counter(struct reading *reading, struct column_question question)
{
    struct series series = sample_column(reading, question.column, question.first_row);
    struct pattern own = pattern_without_sums(series);
    struct counter_judgement judgement = {VERDICT_NONE, 0, own};
    bool is_whole = own.whole == own.count;
    size_t rows = reading->sheet.row_count - question.first_row;
    bool is_full = series.count + MOST_STRAY_ROWS >= (rows < SERIES_MAX ? rows : SERIES_MAX);
    if (!own.count || !is_full || (!is_whole && !own.has_equal_steps))
        return judgement;

    bool is_named = is_whole && question.header && name_hints_at(question.header, HINT_RUN);
    if (is_named && counts_from_start(own))
        return (struct counter_judgement){VERDICT_PLAIN, COUNTER.plain, own};
    struct others others = survey_others(reading, question, own.direction);
    bool is_like_the_rest = others.consecutive == others.columns && is_consecutive(own);
    if (!others.columns || (is_like_the_rest && !is_named) || (own.count < 2 && !is_named))
        return judgement;

    bool is_countlike = false;
    double evidence =
        is_whole ? weigh_whole_numbers(own, others, &is_countlike) : evidence_of_order(own, others);
    bool is_first = question.column + 1 == question.others;
    evidence += is_first ? IN_FIRST_PLACE : ELSEWHERE - log10((double)question.width);
    evidence += is_named ? NAMED_AS_RUNS : 0;
    judgement.evidence = evidence;
    judgement.verdict = verdict_of(evidence, COUNTER);
    bool blends_in = own.count < 7 && others.whole == others.cells && own.low >= others.low &&
                     own.high <= others.high;
    if (judgement.verdict == VERDICT_PLAIN && (!is_countlike || blends_in) && !is_named)
        judgement.verdict = VERDICT_DOUBTFUL;
    /* Leaving out one of two columns leaves nothing to compare, which speaks for values. */
    if (others.columns == 1 && question.width == 2 && !is_named && own.count < 6 &&
        others.whole == others.cells && judgement.verdict > VERDICT_POSSIBLE)
        judgement.verdict = VERDICT_POSSIBLE;
    return judgement;
}

/* A number with a unit or a sign before it, such as "5 mg", "12%", "<0.1" or "$3". A date or a time
 * has several numbers. */
static bool is_dressed_number(const char *text)
{
    static const char DIGITS[] = "0123456789";
    text += strspn(text, "<>~=$(+-\u20AC\u00A3 ");
    size_t number = strspn(text, "0123456789.,");
    if (!strspn(text, DIGITS) && !(number > 1 && *text == '.'))
        return false;
    const char *point = memchr(text, '.', number);
    bool has_two_points = point && memchr(point + 1, '.', (size_t)(text + number - point - 1));
    bool goes_on_as_date =
        text[number] && strchr("-/:", text[number]) && name_has_digit(text + number);
    return !has_two_points && !goes_on_as_date;
}

bool is_text_column(struct reading *reading, size_t column, size_t first_row)
{
    size_t words = 0;
    for (size_t row = first_row; row < reading->sheet.row_count; row++) {
        enum content content = content_at(reading, row, column);
        if (content == HOLDS_NOTHING)
            continue;
        const char *text = text_at(reading, row, column);
        if (content != HOLDS_WORDS || is_dressed_number(text) || is_yes_or_no(reading, 0, text))
            return false;
        words++;
    }
    return words > 0;
}
