#include "common/spreadsheet/judge/derived.h"

#include "common/spreadsheet/judge/statistics.h"

#include <math.h>

enum { MOST_DESIGNS = 12, MOST_RUNS = 30 };
static const double ENOUGH_EVIDENCE = 7; /* a dozen designs have many chances to fit */

/* The first runs in which every design has a value. */
struct grid {
    size_t designs, runs;
    const char *names[MOST_DESIGNS];
    double values[MOST_DESIGNS][MOST_RUNS];
};

/* False if there are no values, or too many designs to look at. A row's replication is still its
 * place, from 1.
 */
static bool fill_grid(const struct reading *reading, struct grid *grid)
{
    const struct table *table = reading->table;
    if (!table->row_count || reading->spelling_count > MOST_DESIGNS)
        return false;
    double values[MOST_DESIGNS][MOST_RUNS] = {0};
    size_t counts[MOST_RUNS] = {0}, spellings[MOST_DESIGNS] = {0};
    for (const struct table_row *row = table->rows; row < table->rows + table->row_count; row++)
        if (row->replication <= MOST_RUNS) {
            values[row->design][row->replication - 1] = row->value;
            counts[row->replication - 1]++;
        }
    for (size_t i = 0; i < reading->spelling_count; i++)
        if (reading->spellings[i].row_count) {
            grid->names[grid->designs] = parts_of(reading, i)[0];
            spellings[grid->designs++] = i;
        }
    for (size_t run = 0; run < MOST_RUNS; run++) {
        if (counts[run] != grid->designs)
            continue;
        for (size_t i = 0; i < grid->designs; i++)
            grid->values[i][grid->runs] = values[spellings[i]][run];
        grid->runs++;
    }
    return true;
}

/* Whether a design has the expected value in every run, too closely for chance. Unless they are
 * whole, each of the `rounded` numbers that went into the comparison may be off by half its last
 * digit. */
static bool fits(const struct grid *grid, size_t design, const double *expected, size_t rounded)
{
    struct sample own = {0};
    double grain = 1, furthest = 0;
    for (size_t run = 0; run < grid->runs; run++) {
        double value = grid->values[design][run];
        sample_add(&own, value);
        grain = fmin(grain, number_grain(value));
        furthest = fmax(furthest, fabs(value - expected[run]));
    }
    double slack = grain < 1 ? (double)rounded * grain / 2 : 0;
    double arithmetic_error = 1e-12 * fmax(fabs(own.low), fabs(own.high));
    if (furthest > slack + arithmetic_error || own.low == own.high)
        return false;
    double places_to_land = (own.high - own.low) / (grain + 2 * furthest);
    return (double)(grid->runs - 1) * log10(places_to_land) >= ENOUGH_EVIDENCE;
}

/* With common seeds two designs may well give the same values. */
static bool has_twin(const struct grid *grid, size_t design)
{
    for (size_t other = 0; other < grid->designs; other++)
        if (other != design && fits(grid, design, grid->values[other], 0))
            return true;
    return false;
}

/* What the design is of all the others, or NULL. */
static const char *statistic_of_others(const struct grid *grid, size_t design)
{
    double sums[MOST_RUNS], lowest[MOST_RUNS], highest[MOST_RUNS];
    for (size_t run = 0; run < grid->runs; run++) {
        struct sample others = {0};
        for (size_t i = 0; i < grid->designs; i++)
            if (i != design)
                sample_add(&others, grid->values[i][run]);
        sums[run] = others.mean * (double)others.n;
        lowest[run] = others.low;
        highest[run] = others.high;
    }
    if (fits(grid, design, sums, grid->designs))
        return "sum";
    if (fits(grid, design, lowest, 0))
        return "lowest";
    return fits(grid, design, highest, 0) ? "highest" : NULL;
}

/* Says which two, if the design is their sum. */
static bool is_sum_of_two(const struct grid *grid, size_t design, struct buffer *relation)
{
    for (size_t a = 0; a < grid->designs; a++)
        for (size_t b = a + 1; b < grid->designs; b++) {
            double sums[MOST_RUNS];
            for (size_t run = 0; run < grid->runs; run++)
                sums[run] = grid->values[a][run] + grid->values[b][run];
            if (a != design && b != design && fits(grid, design, sums, 3)) {
                buffer_printf(relation, "\"%s\" plus \"%s\"", EXCERPT(grid->names[a]),
                              EXCERPT(grid->names[b]));
                return true;
            }
        }
    return false;
}

static bool is_derived(const struct grid *grid, size_t design, struct buffer *relation)
{
    if (has_twin(grid, design))
        return false;
    if (is_sum_of_two(grid, design, relation))
        return true;
    const char *statistic = statistic_of_others(grid, design);
    if (statistic)
        buffer_printf(relation, "the %s of the others", statistic);
    return statistic != NULL;
}

void warn_of_derived_design(struct reading *reading)
{
    struct grid grid = {0};
    if (!fill_grid(reading, &grid) || grid.designs < 3 || grid.runs < 3)
        return;
    struct buffer relation = {0};
    size_t design = 0;
    while (design < grid.designs && !is_derived(&grid, design, &relation))
        design++;
    if (design < grid.designs)
        notes_add(&reading->table->account.warnings,
                  "\"%s\" is %s in each run, yet all are read as designs; leave out one that was "
                  "worked out from the rest with the option %s",
                  EXCERPT(grid.names[design]), relation.data,
                  reading->choices.layout == LAYOUT_WIDE ? "ignore_column" : "ignore_line");
    buffer_free(&relation);
}
