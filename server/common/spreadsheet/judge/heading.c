#include "common/spreadsheet/judge/heading.h"

#include "common/base/memory.h"
#include "common/spreadsheet/judge/counters.h"
#include "common/spreadsheet/reading/values.h"
#include "common/spreadsheet/text/names.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { SAMPLE_ROWS = 50, SAMPLE_COLUMNS = 30, LONGEST_DOSE = 7, UNLIKELY_RUN = 5 };

/* The evidence at which a row of numbers could be a header; and at which numbers beside words are.
 */
static const double DOUBTFUL = 3, ENOUGH_BESIDE_WORDS = 1;

/* The numbers of the top row, from one column on. */
struct top_row {
    struct reading *reading;
    size_t row, from, to;
    size_t below; /* the rows under it that are looked at */
    struct series series;
    struct pattern pattern;
    bool are_short; /* as doses and settings are */
};

static struct series sample_row(struct reading *reading, size_t row, size_t from, size_t to)
{
    struct series series = {.count = 0};
    for (size_t column = from; column < to; column++)
        series_add(&series, peek_number(reading, row, column));
    return series;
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
    for (size_t column = from; column < top.to; column++)
        if (content_at(reading, row, column) == HOLDS_NUMBER &&
            strlen(text_at(reading, row, column)) > LONGEST_DOSE)
            top.are_short = false;
    return top;
}

static bool is_multiple(double value, double step)
{
    return fabs(value / step - round(value / step)) < 1e-9;
}

/* The roundest step of which every number is a multiple: 10 for 40, 20, 10, 0. */
static double roundest_step(const struct series *series)
{
    static const double STEPS[] = {100, 25, 10, 5, 1, 0.5, 0.25, 0.1, 0.05, 0.01};
    for (size_t i = 0; i < COUNT_OF(STEPS); i++) {
        size_t fitting = 0;
        while (fitting < series->count && is_multiple(series->values[fitting], STEPS[i]))
            fitting++;
        if (fitting == series->count)
            return STEPS[i];
    }
    return 0.001;
}

/* How the cells under the top row's numbers compare with them. */
struct contrast {
    size_t cells, as_round, whole;
    double grain;       /* the finest among them */
    size_t far_columns; /* whose top number lies outside them by more than twice their range */
};

static struct contrast contrast_with_below(const struct top_row *top, double step)
{
    struct contrast contrast = {.grain = 1};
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
        if (low <= high)
            contrast.far_columns +=
                fmax(low - own, own - high) > 2 * fmax(high - low, contrast.grain);
    }
    return contrast;
}

/* That numbers are in order, or at equal steps, when those of the next row are not. */
static double evidence_of_order(const struct top_row *top)
{
    struct series series = sample_row(top->reading, top->row + 1, top->from, top->to);
    struct pattern own = top->pattern, next = pattern_of(&series);
    if (!own.direction || next.direction == own.direction)
        return own.has_equal_steps && !next.has_equal_steps ? 0.5 * (double)(own.count - 2) : 0;
    if (own.direction > 0 && own.count >= UNLIKELY_RUN)
        return DOUBTFUL;
    return own.orders - log10(2) + (own.has_equal_steps ? 0.5 * (double)(own.count - 2) : 0);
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
    double evidence = -count * log10(fmin(1, fmax(chance_of_as_round, 0.02)));
    evidence += (double)below.far_columns * 0.3 * fmin((double)top->below - 1, 5);
    bool whole_over_fractions = own.whole == own.count && 4 * below.whole < below.cells;
    if (own.count > 1 && whole_over_fractions && (top->below > 1 || counts_from_start(own)))
        return fmax(evidence, DOUBTFUL);
    return evidence + (own.count > 1 ? evidence_of_order(top) : 0);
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
    bool are_plain_doses = is_ladder && (own.whole == own.count || own.count > 2);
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
    bool has_labels = is_text_column(reading, 0, row + 1);
    bool has_counter = judge_counter(reading, first).verdict == VERDICT_PLAIN;
    if ((has_counter && in_corner == HOLDS_WORDS) || ((has_counter || has_labels) && !*corner))
        return YES;
    struct top_row top = top_row_of(reading, row, has_labels || has_counter);
    if (has_labels && in_corner == HOLDS_WORDS && --words == 0 && !failures) {
        if (names_share_stem(corner, text_at(reading, row + 1, 0)) && name_has_digit(corner))
            return NO;
        return evidence_of_standing_apart(&top) >= DOUBTFUL ? YES : UNSAID;
    }
    return words + failures ? judge_words_and_numbers(&top, words, failures)
                            : judge_numbers(&top, names_designs);
}
