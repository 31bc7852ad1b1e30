#include "common/spreadsheet/reading/keys.h"

#include "common/base/memory.h"
#include "common/spec/question/values.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

struct merge {
    struct reading *reading;
    bool *is_repeat;
    uint32_t *counts; /* of each row's values so far, by output; only when taking means */
};

static bool same_source(const struct table_row *a, const struct table_row *b)
{
    return a->design == b->design && a->n == b->n && a->variance == b->variance &&
           !strcmp(a->subject ? a->subject : "", b->subject ? b->subject : "");
}

static bool same_values(const struct table *table, size_t a, size_t b)
{
    return values_equal(table_values(table, a), table_values(table, b), table->output_count);
}

static void combine(struct merge *merge, size_t first, size_t later)
{
    struct table *table = merge->reading->table;
    double *kept = table_values(table, first);
    const double *given = table_values(table, later);
    for (size_t i = 0; i < table->output_count; i++) {
        if (isnan(given[i]))
            continue;
        if (!merge->counts || isnan(kept[i])) {
            kept[i] = given[i];
            continue;
        }
        uint32_t before = ++merge->counts[first * table->output_count + i];
        kept[i] += (given[i] - kept[i]) / (before + 1.0);
    }
    table->rows[first].value = kept[merge->reading->judged_output];
}

static bool refuse_repeat(struct reading *reading, const struct table_row *first,
                          const struct table_row *later, bool by_key)
{
    const char *advice = "keep one row, or choose among them with the option where";
    if (by_key && !same_source(first, later))
        advice = "if runs are numbered within each design, name both columns in the option "
                 "key_column, as in design,run; if the column is no key, set that to empty text";
    else if (by_key)
        advice = "if they are steps or parts of one run, set the option repeated_keys to last or "
                 "mean, or choose among them with the option where; if the column is no key, set "
                 "the option key_column to empty text";
    return table_refuse(reading->error, later->line, later->column,
                        "%s \"%s\" has another value or design in line %zu; %s",
                        by_key ? "the key" : "subject",
                        EXCERPT(by_key ? later->key : later->subject), first->line, advice);
}

static bool merge_by(struct merge *merge, bool by_key)
{
    struct table *table = merge->reading->table;
    enum repeats repeats = by_key ? merge->reading->choices.repeats : REPEATS_MUST_AGREE;
    struct text_index seen = {0};
    bool good = true;
    for (size_t i = 0; good && i < table->row_count; i++) {
        const struct table_row *row = &table->rows[i];
        const char *id = by_key ? row->key : row->subject;
        size_t first = id && !merge->is_repeat[i] ? index_put(&seen, id, i) : INDEX_NONE;
        if (first == INDEX_NONE)
            continue;
        index_put(&seen, id, first);
        merge->is_repeat[i] = true;
        table->repeated++;
        if (!same_source(&table->rows[first], row) ||
            (repeats == REPEATS_MUST_AGREE && !same_values(table, first, i)))
            good = refuse_repeat(merge->reading, &table->rows[first], row, by_key);
        else if (repeats != REPEATS_MUST_AGREE)
            combine(merge, first, i);
    }
    index_free(&seen);
    return good;
}

bool merge_repeated_rows(struct reading *reading)
{
    static const char *const FATES[] = {[REPEATS_MUST_AGREE] = "",
                                        [REPEATS_TAKE_LAST] =
                                            " (the last value of each key is taken)",
                                        [REPEATS_TAKE_MEAN] = " (the mean of each key is taken)"};
    struct table *table = reading->table;
    if (reading->choices.layout != LAYOUT_LONG)
        return true;
    struct merge merge = {reading, allocate(table->row_count, sizeof(bool))};
    if (reading->choices.repeats == REPEATS_TAKE_MEAN)
        merge.counts = allocate(table->row_count * table->output_count, sizeof *merge.counts);
    bool good = merge_by(&merge, true) &&
                (!reading->options->subjects_are_enrolled || merge_by(&merge, false));
    if (good && table->repeated) {
        remove_rows(table, merge.is_repeat);
        notes_add(&table->account.left_out, "%zu %s the key or subject of another%s",
                  table->repeated, table->repeated == 1 ? "row that repeats" : "rows that repeat",
                  FATES[reading->choices.repeats]);
    }
    free(merge.is_repeat);
    free(merge.counts);
    return good;
}
