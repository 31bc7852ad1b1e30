/* Turns a table of pilot results into a truth. */
#include "cli/simulate/truth/pilot.h"

#include "cli/args/input.h"
#include "cli/tables/reading.h"
#include "cli/terminal/text.h"
#include "common/base/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { FEW_TO_RESAMPLE = 10 };

/* The rows of a table that are to be used, in the order in which each design keeps them. */
struct pilot {
    const char *path; /* of the first file, for messages */
    struct table table;
    const struct named_outputs *outputs;
    bool resample;
    size_t *rows, count;
};

/* ---- Choosing the rows ---- */

static int check_row(const struct pilot *pilot, size_t index)
{
    const struct table_row *row = &pilot->table.rows[index];
    if (row->design == TABLE_NO_DESIGN)
        return complain("%s names no designs: give --design-column", pilot->path);
    if (pilot->resample && row->n > 1)
        return complain("%s, line %zu, is a summary, which has no values to resample: add --normal",
                        pilot->path, row->line);
    for (size_t j = 0; j < pilot->table.output_count && row->n == 1; j++) {
        double value = table_values(&pilot->table, index)[j];
        if (pilot->outputs->binary[j] && value != 0 && value != 1)
            return complain("line %zu: %s is binary, so it must be 0 or 1, not %g", row->line,
                            pilot->outputs->names[j], value);
    }
    return EXIT_SUCCESS;
}

static bool has_every_output(const struct table *table, size_t row)
{
    for (size_t j = 0; j < table->output_count; j++)
        if (isnan(table_values(table, row)[j]))
            return false;
    return true;
}

static int list_rows(struct pilot *pilot)
{
    const struct table *table = &pilot->table;
    pilot->rows = allocate(table->row_count + 1, sizeof *pilot->rows);
    for (size_t row = 0; row < table->row_count; row++) {
        if (!has_every_output(table, row))
            continue;
        if (check_row(pilot, row) != EXIT_SUCCESS)
            return EXIT_FAILURE;
        pilot->rows[pilot->count++] = row;
    }
    if (pilot->count < table->row_count)
        complain("%zu rows lack an output, and are left out", table->row_count - pilot->count);
    if (table->design_count < 2)
        return complain("%s holds %zu designs, and a choice needs two", pilot->path,
                        table->design_count);
    return EXIT_SUCCESS;
}

static int by_replication(const void *left, const void *right, void *context)
{
    const struct table_row *rows = context;
    const struct table_row *a = &rows[*(const size_t *)left], *b = &rows[*(const size_t *)right];
    if (a->replication != b->replication)
        return a->replication < b->replication ? -1 : 1;
    return (a->design > b->design) - (a->design < b->design);
}

/* Keeps the replications that every design has, so that one draw can give the same to each. */
static int keep_whole_replications(struct pilot *pilot)
{
    const struct table *table = &pilot->table;
    size_t kept = 0, partial = 0;
    qsort_r(pilot->rows, pilot->count, sizeof *pilot->rows, by_replication, table->rows);
    for (size_t first = 0, end; first < pilot->count; first = end) {
        uint32_t replication = table->rows[pilot->rows[first]].replication;
        if (replication == 0)
            return complain("with --common-seeds each value needs its replication, and %s gives "
                            "none on line %zu: give --replication-column, or use a wide table",
                            pilot->path, table->rows[pilot->rows[first]].line);
        for (end = first + 1;
             end < pilot->count && table->rows[pilot->rows[end]].replication == replication;
             end++) {
            const struct table_row *row = &table->rows[pilot->rows[end]];
            if (row->design == table->rows[pilot->rows[end - 1]].design)
                return complain("design '%s' has replication %u twice, and with --common-seeds it "
                                "can have it once",
                                table->designs[row->design], replication);
        }
        if (end - first < table->design_count) {
            partial++;
            continue;
        }
        memmove(pilot->rows + kept, pilot->rows + first, (end - first) * sizeof *pilot->rows);
        kept += end - first;
    }
    pilot->count = kept;
    if (kept < 2 * table->design_count)
        return complain("with --common-seeds a draw is one replication of every design, and %s has "
                        "fewer than two that every design has",
                        pilot->path);
    if (partial > 0)
        complain("%zu of the replications %s not in every design, and %s left out", partial,
                 partial == 1 ? "is" : "are", partial == 1 ? "is" : "are");
    return EXIT_SUCCESS;
}

/* ---- The truth ---- */

static double dose_in_name(const char *name)
{
    double dose;
    return parse_number(name, &dose) ? dose : NAN;
}

/* Takes the variances from a selector, so that a constant design has the stand-in that a study
 * would give it. */
static void set_means_and_variances(struct truth *truth, const ocba_stats *stats)
{
    ocba_selector *selector = must(ocba_selector_new(truth->k, OCBA_MAX));
    ocba_estimate *estimates = allocate(truth->k, sizeof *estimates);
    ocba_set_n0(selector, 2);
    for (size_t i = 0; i < truth->k; i++)
        ocba_set_stats(selector, i, stats[i]);
    ocba_verdict verdict;
    if (ocba_assess(selector, &verdict, estimates) == OCBA_NO_MEMORY)
        must(NULL);
    for (size_t i = 0; i < truth->k; i++) {
        truth->means[i] = ocba_posterior(OCBA_DEFAULT_PRIOR, stats[i]).mean;
        truth->variances[i] = stats[i].n < 2 ? NAN : estimates[i].variance;
    }
    free(estimates);
    ocba_selector_free(selector);
}

/* Fills the truth's main output from the table's output of that number. */
static void fit_output(const struct pilot *pilot, struct truth *truth)
{
    size_t output = truth->main_output;
    ocba_stats *stats = allocate(truth->k, sizeof *stats);
    for (size_t i = 0; i < pilot->count; i++) {
        size_t index = pilot->rows[i];
        const struct table_row *row = &pilot->table.rows[index];
        ocba_stats_add_summary(&stats[row->design], row->n,
                               table_values(&pilot->table, index)[output],
                               row->n > 1 ? table_variances(&pilot->table, index)[output] : 0);
    }
    set_means_and_variances(truth, stats);
    for (size_t i = 0; i < truth->k && pilot->resample; i++)
        if (stats[i].n > 1 && stats[i].squares == 0)
            truth->variances[i] = 0; /* resampling leaves it constant */
    free(stats);
}

static void keep_values(const struct pilot *pilot, struct truth *truth)
{
    size_t outputs = truth->output_count;
    for (size_t i = 0; i < pilot->count; i++)
        truth->designs[pilot->table.rows[pilot->rows[i]].design].value_count++;
    for (struct true_design *design = truth->designs; design < truth->designs + truth->k;
         design++) {
        design->values = allocate(design->value_count * outputs + 1, sizeof(double));
        design->value_count = 0;
    }
    for (size_t i = 0; i < pilot->count; i++) {
        struct true_design *design = &truth->designs[pilot->table.rows[pilot->rows[i]].design];
        memcpy(design->values + design->value_count++ * outputs,
               table_values(&pilot->table, pilot->rows[i]), outputs * sizeof(double));
    }
}

/* A design with fewer than two values gets a variance of NaN. */
static struct truth truth_of(const struct pilot *pilot, const char *title)
{
    const struct table *table = &pilot->table;
    struct truth truth = truth_new(title, table->design_count);
    for (size_t i = 0; i < truth.k; i++) {
        free(truth.designs[i].name);
        truth.designs[i].name = copy_text(table->designs[i]);
        truth.designs[i].dose = dose_in_name(table->designs[i]);
    }
    fit_output(pilot, &truth);
    while (truth.output_count < table->output_count) {
        truth_add_output(&truth);
        fit_output(pilot, &truth);
    }
    if (pilot->resample)
        keep_values(pilot, &truth);
    return truth;
}

static int check_pilot(const struct truth *truth)
{
    const struct true_design *fewest = &truth->designs[0];
    for (size_t i = 0; i < truth->k; i++) {
        if (isnan(truth->variances[i]))
            return complain("design '%s' has fewer than two values, so its spread is unknown: add "
                            "values, or leave it out",
                            truth->designs[i].name);
        if (truth->designs[i].value_count < fewest->value_count)
            fewest = &truth->designs[i];
    }
    if (fewest->values && fewest->value_count < FEW_TO_RESAMPLE)
        complain("design '%s' has only %zu values to resample, so the figures are a rough guide; "
                 "compare them with --normal",
                 fewest->name, fewest->value_count);
    return EXIT_SUCCESS;
}

/* ---- The files ---- */

static bool read_files(const struct arguments *arguments, struct named_outputs *outputs,
                       struct table *table)
{
    const char *files[OCBA_MAX_OUTPUTS + 1];
    struct table_output wanted[OCBA_MAX_OUTPUTS];
    size_t count = 0, named = outputs->names[0] ? outputs->count : 0;
    while (count < COUNT_OF(files) && (files[count] = flag_item(arguments, "data", count)))
        count++;
    for (size_t j = 0; j < named; j++)
        wanted[j] = (struct table_output){outputs->names[j], outputs->binary[j], .needed = true};
    if (!read_tables(arguments, files, count, named ? wanted : NULL, named, table))
        return false;
    if (named == 0 && table->output_count > 1)
        for (outputs->count = 0; outputs->count < table->output_count; outputs->count++)
            outputs->names[outputs->count] = copy_text(table->outputs[outputs->count]);
    return true;
}

int truth_from_pilot(const struct arguments *arguments, struct named_outputs *outputs,
                     bool resample, struct truth *truth)
{
    const char *first = flag_for_output(arguments, "data", outputs, 0);
    struct pilot pilot = {.path = first ? first : flag_text(arguments, "data"),
                          .outputs = outputs,
                          .resample = resample};
    if (!read_files(arguments, outputs, &pilot.table))
        return EXIT_FAILURE;
    int status = list_rows(&pilot);
    if (status == EXIT_SUCCESS && resample && flag_given(arguments, "common-seeds"))
        status = keep_whole_replications(&pilot);
    if (status == EXIT_SUCCESS) {
        const char *slash = strrchr(pilot.path, '/'), *title = slash ? slash + 1 : pilot.path;
        bool is_one_file = strcmp(pilot.path, "-") != 0 && !flag_item(arguments, "data", 1);
        *truth = truth_of(&pilot, is_one_file ? title : "Pilot data");
        status = check_pilot(truth);
    }
    free(pilot.rows);
    table_free(&pilot.table);
    return status;
}
