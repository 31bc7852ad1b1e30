#include "common/spreadsheet/judge/heading.h"

#include "common/base/memory.h"
#include "common/spreadsheet/judge/counters.h"
#include "common/spreadsheet/judge/text_columns.h"
#include "common/spreadsheet/reading/values.h"
#include "common/spreadsheet/text/names.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { SAMPLE_ROWS = 50, SAMPLE_COLUMNS = 30, MOST_DOSE_DIGITS = 5, UNLIKELY_RUN = 5 };

/* The evidence that a row needs to be a header: numbers alone, beside words, and one beside words.
 */
static const double DOUBTFUL = 3, ENOUGH_BESIDE_WORDS = 1, ENOUGH_FOR_ONE_DOSE = 0.3;
/* The evidence from one top number that lies outside its column: at most, and by mere chance. */
static const double MOST_FROM_A_COLUMN = 2, USUAL_FROM_A_COLUMN = 0.2;
static const double LEAST_CHANCE = 0.02; /* that a value is round, since people do round values */

/* The numbers of the top row, from one column on. */
struct top_row {
    struct reading *reading;
    size_t row, from, to;
    size_t below; /* the rows under it that are looked at */
    struct series series;
    struct pattern pattern;
    bool are_short; /* as doses and settings are */
};

struct series sample_row(struct reading *reading, size_t row, size_t from, size_t to)
{
    struct series series = {.count = 0};
    for (size_t column = from; column < to; column++)
        series_add(&series, peek_number(reading, row, column));
    return series;
}

static bool has_few_digits(double value)
{
    char rounded[32];
    snprintf(rounded, sizeof rounded, "%.*g", MOST_DOSE_DIGITS, value);
    return strtod(rounded, NULL) == value;
}

static struct top_row top_row_of(struct reading *reading, size_t row, size_t from)
{
    size_t width = sheet_width(&reading->sheet, row), below = reading->sheet.row_count - row - 1;
    struct top_row top = {.reading = reading,
                          .row = row,
                          .from = from,
                          .to = width < from + SAMPLE_COLUMNS ? width : from + SAMPLE_COLUMNS,
                          .below = below < SAMPLE_ROWS ? below : SAMPLE_ROWS,
                          .are_short = true};
    top.series = sample_row(reading, row, from, top.to);
    top.pattern = pattern_of(&top.series);
    for (size_t i = 0; i < top.series.count; i++)
        top.are_short = top.are_short && has_few_digits(top.series.values[i]);
    return top;
}

/* How the cells under the top row's numbers compare with them. */
struct contrast {
    size_t cells, as_round, whole;
    double grain;    /* the finest among them */
    double low;      /* of them all */
    double distance; /* the evidence that each top number lies so far outside its column */
    size_t near_columns;
};

static struct contrast contrast_with_below(const struct top_row *top, double step)
{
    struct contrast contrast = {.grain = 1, .low = INFINITY};
    for (size_t column = top->from; column < top->to; column++) {
        double own = peek_number(top->reading, top->row, column), low = INFINITY, high = -INFINITY;
        for (size_t i = 1; i <= top->below && !isnan(own); i++) {
            double value = peek_number(top->reading, top->row + i, column);
            if (!isfinite(value))
                continue;
            contrast.cells++;
            contrast.as_round += is_multiple(value, step);
            contrast.whole += value == floor(value);
            contrast.grain = fmin(contrast.grain, number_grain(value));
            low = fmin(low, value);
            high = fmax(high, value);
        }
        if (low > high)
            continue;
        /* The tail of Student's t falls as the distance to the power of the degrees of freedom.
         * Real values have heavier tails, so no more than three are counted. */
        double ranges = fmax(fmax(low - own, own - high), 0) / fmax(high - low, contrast.grain);
        contrast.distance +=
            fmin(fmin((double)top->below - 1, 3) * log10(1 + ranges), MOST_FROM_A_COLUMN);
        contrast.near_columns += ranges == 0;
        contrast.low = fmin(contrast.low, low);
    }
    return contrast;
}

/* That numbers are in order, or at equal steps, when those of the next row are not. */
static double evidence_of_order(const struct top_row *top)
{
    struct series series = sample_row(top->reading, top->row + 1, top->from, top->to);
    struct pattern own = top->pattern, next = pattern_of(&series);
    double of_steps = EVIDENCE_OF_A_STEP * ((double)own.count - 2); /* the first step is free */
    if (!own.direction || next.direction == own.direction)
        return own.has_equal_steps && !next.has_equal_steps ? of_steps : 0;
    if (own.direction > 0 && own.count >= UNLIKELY_RUN && own.whole == own.count)
        return DOUBTFUL;
    /* Two of the orders would do: rising and falling. */
    return own.orders - log10(2) + (own.has_equal_steps ? of_steps : 0);
}

/* That the top row's numbers are not values like those below. */
static double evidence_of_standing_apart(const struct top_row *top)
{
    struct pattern own = top->pattern;
    if (!own.count || own.distinct < own.count || !top->are_short || !top->below)
        return 0;
    double step = roundest_step(&top->series), count = (double)own.count;
    struct contrast below = contrast_with_below(top, step);
    if (!below.cells)
        return 0;
    double chance_of_as_round =
        fmax((double)below.as_round / (double)below.cells, below.grain / step);
    double evidence = -count * log10(fmin(1, fmax(chance_of_as_round, LEAST_CHANCE)));
    /* One wild value is no sign of a header: most of the row must lie outside. */
    if (4 * below.near_columns <= own.count)
        evidence += fmax(below.distance - USUAL_FROM_A_COLUMN * count, 0);
    if (own.count > 1 && counts_from_start(own) && below.low > own.high && top->below > 1)
        return fmax(evidence, DOUBTFUL);
    bool whole_over_fractions = own.whole == own.count && 4 * below.whole < below.cells;
    if (own.count > 1 && whole_over_fractions && (top->below > 1 || counts_from_start(own)))
        return fmax(evidence, DOUBTFUL);
    return evidence + (own.count > 1 ? evidence_of_order(top) : 0);
}

bool row_stands_apart(struct reading *reading, size_t row, size_t from)
{
    struct top_row top = top_row_of(reading, row, from);
    return top.pattern.count > 1 && evidence_of_standing_apart(&top) >= DOUBTFUL;
}

bool looks_like_run_labels(struct reading *reading, size_t row, size_t from)
{
    struct top_row top = top_row_of(reading, row, from);
    struct pattern own = top.pattern;
    if (own.count < 3 || own.whole < own.count || own.distinct < own.count)
        return false;
    struct contrast below = contrast_with_below(&top, 1);
    bool rises_evenly = own.has_equal_steps && own.direction > 0 &&
                        (own.count >= UNLIKELY_RUN || !below.near_columns);
    bool is_over_fractions = 4 * below.whole < below.cells;
    return is_over_fractions || (rises_evenly && evidence_of_standing_apart(&top) >= DOUBTFUL);
}

/* Whether each cell, or else each column's number, names another design of the study. */
static bool fits_known_designs(struct reading *reading, size_t row, bool by_number)
{
    size_t width = sheet_width(&reading->sheet, row), named = 0;
    bool *seen = allocate(reading->known.count, sizeof *seen), fits = reading->known.count > 0;
    for (size_t column = 0; fits && column < width; column++) {
        char number[24];
        snprintf(number, sizeof number, "%zu", column + 1);
        const char *text = by_number ? number : text_at(reading, row, column);
        if (!*text)
            continue;
        size_t design = matcher_find(&reading->known, &text, 1, reading->style).design;
        fits = design != INDEX_NONE && !seen[design];
        if (fits)
            seen[design] = true;
        named++;
    }
    free(seen);
    return fits && named;
}

bool names_known_designs(struct reading *reading, size_t row)
{
    return fits_known_designs(reading, row, false);
}

/* A row such as "placebo,10,20". One word among measurements is more likely a slip than a header.
 */
static enum answer judge_words_and_numbers(const struct top_row *top, size_t words, size_t failures)
{
    struct pattern own = top->pattern;
    double evidence = evidence_of_standing_apart(top);
    bool is_ladder =
        top->are_short && own.distinct == own.count && (own.count < 2 || own.direction > 0);
    if (!words) /* but for "10,100,inf", NaN and inf are values, to be refused as such */
        return own.count > 1 && is_ladder && evidence >= ENOUGH_BESIDE_WORDS ? YES : NO;
    if (words + failures > count_content(top->reading, top->row, top->from, HOLDS_NUMBER))
        return YES;
    bool are_plain_doses =
        is_ladder && (own.count > 2 || (own.whole == own.count &&
                                        (own.count > 1 || evidence > ENOUGH_FOR_ONE_DOSE)));
    return are_plain_doses || evidence >= (is_ladder ? ENOUGH_BESIDE_WORDS : DOUBTFUL) ? YES
                                                                                       : UNSAID;
}

static enum answer judge_numbers(const struct top_row *top, bool names_designs)
{
    if (top->pattern.count < 2 || !top->below)
        return NO;
    if (evidence_of_standing_apart(top) >= DOUBTFUL)
        return names_designs ? YES : UNSAID;
    return top->pattern.count > 2 && counts_from_start(top->pattern) ? UNSAID : NO;
}

enum answer judge_heading(struct reading *reading, size_t row)
{
    bool names_designs = names_known_designs(reading, row);
    size_t words = count_content(reading, row, 0, HOLDS_WORDS);
    size_t failures = count_content(reading, row, 0, HOLDS_FAILURE);
    if (names_designs && (words + failures || !fits_known_designs(reading, row, true)))
        return YES;

    /* The corner of a table whose first column numbers or labels the rows is blank, or a name. */
    const char *corner = text_at(reading, row, 0);
    struct column_question first = {0, row + 1, 1, sheet_width(&reading->sheet, row), corner};
    enum content in_corner = content_at(reading, row, 0);
    bool has_labels = first_column_is_text(reading, row + 1);
    bool has_counter = judge_counter(reading, first).verdict == VERDICT_PLAIN;
    if ((has_counter && in_corner == HOLDS_WORDS) || ((has_counter || has_labels) && !*corner))
        return YES;
    struct top_row top = top_row_of(reading, row, has_labels || has_counter ? 1 : 0);
    if (has_labels && in_corner == HOLDS_WORDS)
        words--; /* the corner is a label, or the labels' header */
    if (has_labels && in_corner == HOLDS_WORDS && !words && !failures) {
        if (names_share_stem(corner, text_at(reading, row + 1, 0)) && name_has_digit(corner))
            return NO;
        return evidence_of_standing_apart(&top) >= DOUBTFUL ? YES : UNSAID;
    }
    return words + failures ? judge_words_and_numbers(&top, words, failures)
                            : judge_numbers(&top, names_designs);
}
