/* Rows that a column labels apart from the rest: "Mean" or a blank among replication numbers, or
 * "summary" among many "run". The rows of one label are tested together, wherever they stand. */
#include "common/spreadsheet/judge/suspects.h"

#include "common/base/memory.h"
#include "common/spreadsheet/judge/statistics.h"
#include "common/spreadsheet/text/hints.h"
#include "common/spreadsheet/text/names.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_LABELS = 16, NUMBERED = 0 };

/* A label that every design has needs less evidence than one that may be a remark on one row. */
static const struct thresholds FOR_EVERY_DESIGN = {.possible = 2, .doubtful = 2.6, .plain = 3};
static const struct thresholds FOR_SOME = {.possible = 3.5, .doubtful = 4.5, .plain = INFINITY};
static const double AMONG_NUMBERS = 1.5, A_WORD_AMONG_NUMBERS = 2.5, FOR_ALL_DESIGNS = 1;

struct label {
    const char *text;
    size_t rows;
    size_t first, last;                /* of those rows in the table */
    size_t matches;                    /* rows that are some statistic */
    size_t designs, designs_with_mean; /* that have it; and have it on a mean or sum */
    double evidence;
    const char *statistic; /* the first that one of its rows is */
};

struct design_state {
    struct sample all, block; /* of its ordinary rows; and of those since its last label */
    uint32_t labels;          /* a bit for each label that it has */
    uint32_t labels_on_mean;  /* the same for those on a mean or sum */
    bool block_is_closed;
};

struct search {
    struct reading *reading;
    struct label labels[MOST_LABELS]; /* the first stands for 1, 2, 3 or r1, r2, r3 */
    size_t label_count, ordinary;
    unsigned char *label_of; /* each row */
    struct design_state *designs;
    size_t designs_with_values;
};

static const char *label_text(struct reading *reading, const struct table_row *row, size_t column)
{
    return column == NO_COLUMN ? text_at(reading, reading->header_row, row->column - 1)
                               : text_at(reading, row->sheet_row, column);
}

/* The first label with a digit shows how ordinary rows are numbered. "Q1" is not like "run 1". */
static bool is_numbered(struct search *search, const char *text)
{
    const char **model = &search->labels[NUMBERED].text;
    if (!text[strspn(text, "0123456789.,-")] && *text)
        return true;
    if (!name_has_digit(text) || strchr(text, '%')) /* a percentile, or a confidence limit */
        return false;
    if (!*model) /* after plain numbers, the model is a label without letters */
        *model = search->labels[NUMBERED].rows ? "" : text;
    return names_share_stem(*model, text) || number_is_numeral(text);
}

/* False if the column has too many labels to be one of this kind. */
static bool sort_into_labels(struct search *search, size_t column)
{
    const struct table *table = search->reading->table;
    const char *last_text = NULL;
    size_t label = NUMBERED;
    for (size_t i = 0; i < table->row_count; i++) {
        const char *text = label_text(search->reading, &table->rows[i], column);
        if (text != last_text && is_numbered(search, text)) {
            label = NUMBERED;
        } else if (text != last_text) {
            for (label = 1; label < search->label_count; label++)
                if (strcmp(text, search->labels[label].text) == 0)
                    break;
            if (label == MOST_LABELS)
                return false;
            search->label_count += label == search->label_count;
            search->labels[label].text = text;
        }
        last_text = text;
        search->label_of[i] = (unsigned char)label;
        if (!search->labels[label].rows)
            search->labels[label].first = i;
        search->labels[label].last = i;
        search->labels[label].rows++;
    }
    return true;
}

/* Picks the label of ordinary rows. False if no other is rare enough to be worth testing. */
static bool choose_ordinary(struct search *search)
{
    const struct label *labels = search->labels;
    size_t commonest = NUMBERED;
    for (size_t i = 1; i < search->label_count; i++)
        commonest = labels[i].rows > labels[commonest].rows ? i : commonest;
    /* One remark with a digit in it does not make a column of numbers. */
    bool is_numbered_throughout = 2 * labels[NUMBERED].rows >= labels[commonest].rows &&
                                  2 * labels[NUMBERED].rows >= 3 * search->reading->spelling_count;
    search->ordinary = is_numbered_throughout ? NUMBERED : commonest;
    if (search->ordinary == NUMBERED && !is_numbered_throughout)
        return false;
    for (size_t i = 1; i < search->label_count; i++)
        if (i != search->ordinary &&
            (search->ordinary == NUMBERED || 2 * labels[i].rows <= labels[commonest].rows))
            return true;
    return false;
}

static struct resemblance better(struct resemblance a, struct resemblance b)
{
    return !a.statistic || (b.statistic && b.evidence > a.evidence) ? b : a;
}

static void test_row(struct search *search, size_t index, const struct sample *everything)
{
    const struct table_row *row = &search->reading->table->rows[index];
    struct label *label = &search->labels[search->label_of[index]];
    struct design_state *design = &search->designs[row->design];
    uint32_t bit = 1U << search->label_of[index];
    struct resemblance found =
        resemblance_of(row->value, design->all.n ? &design->all : everything);
    if (design->block.n > 1 && design->block.n < design->all.n)
        found = better(found, resemblance_of(row->value, &design->block));
    if (index + 1 == search->reading->table->row_count) /* a total may lie under the last design */
        found = better(found, resemblance_of(row->value, everything));
    design->block_is_closed = true;
    label->matches += found.statistic != NULL;
    label->evidence += found.evidence;
    label->statistic = label->statistic ? label->statistic : found.statistic;
    label->designs += design->all.n && !(design->labels & bit);
    label->designs_with_mean += found.is_mean_or_sum && !(design->labels_on_mean & bit);
    design->labels |= bit;
    design->labels_on_mean |= found.is_mean_or_sum ? bit : 0;
}

static void test_labels(struct search *search)
{
    const struct table *table = search->reading->table;
    struct sample everything = {0};
    for (size_t i = 0; i < table->row_count; i++) {
        const struct table_row *row = &table->rows[i];
        if (search->label_of[i] != search->ordinary || row->design == TABLE_NO_DESIGN ||
            isnan(row->value))
            continue;
        search->designs_with_values += !search->designs[row->design].all.n;
        sample_add(&search->designs[row->design].all, row->value);
        sample_add(&everything, row->value);
    }
    for (size_t i = 0; i < table->row_count; i++) {
        const struct table_row *row = &table->rows[i];
        if (row->design == TABLE_NO_DESIGN || isnan(row->value))
            continue;
        struct design_state *design = &search->designs[row->design];
        const struct label *label = &search->labels[search->label_of[i]];
        if (search->label_of[i] == search->ordinary) {
            if (design->block_is_closed)
                design->block = (struct sample){0};
            design->block_is_closed = false;
            sample_add(&design->block, row->value);
            continue;
        }
        /* A common label that began with a miss is no summary, and is not worth the time. */
        bool is_common = label->rows > MOST_SUMMARY_ROWS * search->designs_with_values;
        bool began_with_miss = label->designs && !label->matches;
        if (!is_common || !began_with_miss)
            test_row(search, i, &everything);
    }
}

/* A word above or below all the run numbers, such as "servers" or "seed", is seldom a run. */
static bool is_outside_the_runs(const struct search *search, const struct label *label)
{
    const struct label *runs = &search->labels[NUMBERED];
    return search->reading->choices.layout == LAYOUT_WIDE && !name_has_digit(label->text) &&
           (label->last < runs->first || label->first > runs->last);
}

static enum verdict judge_label(const struct search *search, const struct label *label)
{
    bool is_named = name_hints_at(label->text, HINT_STATISTIC);
    bool among_numbers = search->ordinary == NUMBERED;
    bool is_word_among_numbers = among_numbers && *label->text;
    bool is_for_all = label->designs > 1 && is_most(label->designs, search->designs_with_values);
    if (!is_most(label->matches, label->rows)) { /* but it may be one that we do not compute */
        if (!is_word_among_numbers || label->rows > label->designs)
            return VERDICT_NONE;
        if (is_named || is_outside_the_runs(search, label))
            return VERDICT_DOUBTFUL;
        /* In a long table the column may be any at all, such as an age that is "unknown". */
        bool is_long = search->reading->choices.layout == LAYOUT_LONG;
        return is_for_all || !is_long ? VERDICT_POSSIBLE : VERDICT_NONE;
    }
    if (is_named)
        return among_numbers || label->evidence > 0 ? VERDICT_PLAIN : VERDICT_POSSIBLE;
    if (!is_most(label->designs_with_mean, label->designs) &&
        !(is_word_among_numbers && is_for_all))
        return VERDICT_NONE;
    double evidence = label->evidence + (among_numbers ? AMONG_NUMBERS : 0);
    if (is_for_all)
        return verdict_of(evidence + FOR_ALL_DESIGNS, FOR_EVERY_DESIGN);
    return verdict_of(evidence + (is_word_among_numbers ? A_WORD_AMONG_NUMBERS : 0), FOR_SOME);
}

/* Where one label is a statistic, another with as many rows is one too, if only one that we do not
 * know how to compute, such as a median or a confidence limit. */
static struct suspects mark_suspects(const struct search *search)
{
    const struct table *table = search->reading->table;
    struct suspects suspects = {0};
    enum verdict verdicts[MOST_LABELS] = {VERDICT_NONE};
    const struct label *surest = NULL;
    for (size_t i = 1; i < search->label_count; i++) {
        verdicts[i] =
            i == search->ordinary ? VERDICT_NONE : judge_label(search, &search->labels[i]);
        if (verdicts[i] > suspects.verdict) {
            suspects.verdict = verdicts[i];
            surest = &search->labels[i];
        }
    }
    if (!surest)
        return suspects;
    bool is_suspect[MOST_LABELS] = {false};
    size_t count = 0;
    for (size_t i = 1; i < search->label_count; i++) {
        const struct label *label = &search->labels[i];
        bool is_alike = label->rows == surest->rows && label->designs == surest->designs &&
                        (surest->designs > 1 || label->matches);
        is_suspect[i] = i != search->ordinary && (verdicts[i] || is_alike);
        count += is_suspect[i];
    }
    suspects.marked = allocate(table->row_count, sizeof(bool));
    for (size_t i = 0; i < table->row_count; i++)
        suspects.marked[i] = is_suspect[search->label_of[i]];
    bool is_known = is_most(surest->matches, surest->rows);
    snprintf(suspects.what, sizeof suspects.what, "%s%s of %s",
             is_known ? surest->statistic : "summary or settings",
             is_known && count > 1 ? " and other statistics" : "",
             surest->designs > 1 ? "each design" : "other rows");
    return suspects;
}

struct suspects find_labelled_rows(struct reading *reading, size_t column)
{
    struct search search = {.reading = reading, .label_count = 1};
    struct suspects suspects = {0};
    search.label_of = allocate(reading->table->row_count, 1);
    if (sort_into_labels(&search, column) && choose_ordinary(&search)) {
        search.designs = allocate(reading->spelling_count, sizeof *search.designs);
        test_labels(&search);
        suspects = mark_suspects(&search);
        suspects.are_columns = column == NO_COLUMN;
    }
    free(search.label_of);
    free(search.designs);
    return suspects;
}

bool labels_name_statistics(struct reading *reading, size_t column)
{
    const struct table *table = reading->table;
    if (table->row_count > MOST_SUMMARY_ROWS * reading->spelling_count)
        return false;
    bool has_mean = false, has_other = false;
    for (size_t i = 0; i < table->row_count; i++) {
        const char *text = label_text(reading, &table->rows[i], column);
        if (name_has_digit(text)) /* "mean 1" and "mean 2" are replications */
            continue;
        has_mean = has_mean || name_hints_at(text, HINT_MEAN);
        has_other = has_other || name_hints_at(text, HINT_SD) || name_hints_at(text, HINT_COUNT);
    }
    return has_mean && has_other;
}
