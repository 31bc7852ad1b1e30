/* Warnings about common seeds: that they do not help, or that they would. */
#include "common/base/memory.h"
#include "store/observations.h"
#include "study/report/checks.h"
#include "study/values/paired.h"

#include <math.h>
#include <stdlib.h>

void warn_pairing_saves_nothing(const struct report *report, struct buffer *out)
{
    if (report->study->row.settings.common_seeds && report->pairing.saves_nothing)
        buffer_text(out, "Common seeds are saving nothing: the differences between designs are as "
                         "noisy as with separate seeds. Check that the simulator uses the seed, "
                         "and give each source of noise a random stream of its own.");
}

void warn_identical(const struct report *report, struct buffer *out)
{
    const size_t *pair = report->pairing.identical;
    if (report->study->row.settings.common_seeds && pair[0] != OCBA_NONE)
        buffer_printf(out,
                      "\"%s\" and \"%s\" gave the same value in every replication that they share, "
                      "so no number of runs will tell them apart. Close one of them, or set an "
                      "indifference.",
                      report->study->designs[pair[0]].name, report->study->designs[pair[1]].name);
}

void warn_paired_limit(const struct report *report, struct buffer *out)
{
    if (report->study->row.settings.common_seeds && paired_is_full(report->study))
        buffer_printf(out,
                      "The study has reached the limit of %d million values that common seeds "
                      "allow, counting every output, so it hands out no more work whatever its "
                      "budget.",
                      OCBA_MAX_PAIRED_VALUES / 1000000);
}

/* ---- Values that are paired, though their seeds are not ----
 *
 * It shows in the first replications of the designs that the rule went back to, so only the study's
 * first observations are read. */

enum {
    DESIGNS_COMPARED = 8,
    REPLICATIONS_COMPARED = 32,
    FEWEST_OBSERVED = 16,
    READ_PAST_THE_START = 150,
    MOST_READ = 10000,
};

struct early_values {
    struct early_value *items;
    size_t count;
};

/* The design with the most of them, or OCBA_NONE if none is left. Takes it out of the running. */
static size_t take_most_frequent(size_t *counts, size_t k)
{
    size_t most = 0;
    for (size_t i = 1; i < k; i++)
        if (counts[i] > counts[most])
            most = i;
    if (!counts[most])
        return OCBA_NONE;
    counts[most] = 0;
    return most;
}

static bool look_paired(struct early_values early, size_t k)
{
    double table[DESIGNS_COMPARED][REPLICATIONS_COMPARED];
    size_t *counts = allocate(k, sizeof *counts), rows = 0;
    for (size_t i = 0; i < early.count; i++)
        if (early.items[i].design < k)
            counts[early.items[i].design]++;
    for (size_t design;
         rows < DESIGNS_COMPARED && (design = take_most_frequent(counts, k)) != OCBA_NONE; rows++) {
        for (size_t r = 0; r < REPLICATIONS_COMPARED; r++)
            table[rows][r] = NAN;
        for (size_t i = 0; i < early.count; i++)
            if (early.items[i].design == design)
                table[rows][early.items[i].replication - 1] = early.items[i].value;
    }
    free(counts);
    return rows > 1 && ocba_look_paired(&table[0][0], rows, REPLICATIONS_COMPARED);
}

void warn_looks_paired(const struct report *report, struct buffer *out)
{
    const struct study_row *row = &report->study->row;
    int64_t last_id = row->initial_designs * row->settings.n0 + READ_PAST_THE_START;
    if (row->settings.common_seeds || row->settings.kind == KIND_TRIAL ||
        row->last_observation < FEWEST_OBSERVED || last_id > MOST_READ)
        return;
    struct early_values early = {allocate((size_t)last_id, sizeof *early.items)};
    early.count = store_early_values(report->study->store, row->id, last_id, REPLICATIONS_COMPARED,
                                     early.items);
    if (look_paired(early, row->design_count))
        buffer_text(out, "The designs' values rise and fall together from one replication to the "
                         "next, as if the simulator gave them the same random numbers. This study "
                         "takes them for independent, so it needs more runs than it should. Create "
                         "the study with common_seeds to use the pairing.");
    free(early.items);
}
