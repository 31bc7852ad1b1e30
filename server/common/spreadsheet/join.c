#include "common/spreadsheet/join.h"

#include "common/base/memory.h"
#include "common/base/text_index.h"

#include <math.h>
#include <stdlib.h>

/* One value of one of the tables. */
struct piece {
    uint32_t replication, design, output, line;
    double value;
};

struct join {
    const struct table_output *outputs;
    struct table *joined;
    struct table_error *error;
    struct text_index designs;
    struct piece *pieces;
    size_t piece_count;
};

static void copy_designs(struct join *join, const struct table *first)
{
    struct table *joined = join->joined;
    joined->design_count = first->design_count;
    joined->part_count = first->part_count;
    joined->designs = allocate(first->design_count, sizeof(char *));
    joined->parts = allocate(first->design_count * first->part_count, sizeof(char *));
    for (size_t i = 0; i < first->design_count; i++) {
        joined->designs[i] = copy_text(first->designs[i]);
        index_put(&join->designs, first->designs[i], i);
    }
    for (size_t i = 0; i < first->design_count * first->part_count; i++)
        joined->parts[i] = copy_text(first->parts[i]);
    for (size_t i = 0; i < first->part_count; i++)
        joined->part_names[i] = table_own(joined, copy_text(first->part_names[i]));
}

static bool add_pieces(struct join *join, const struct table *table, size_t output)
{
    const char *name = join->outputs[output].name;
    if (table->design_count != join->joined->design_count)
        return table_refuse(join->error, 0, 0,
                            "the file of %s has %zu designs, and the first has %zu", EXCERPT(name),
                            table->design_count, join->joined->design_count);
    uint32_t *counts = allocate(table->design_count, sizeof *counts);
    bool good = true;
    for (size_t i = 0; good && i < table->row_count; i++) {
        const struct table_row *row = &table->rows[i];
        size_t design = index_get(&join->designs, table->designs[row->design]);
        if (design == INDEX_NONE)
            good = table_refuse(join->error, 0, 0,
                                "the file of %s has the design \"%s\", and the first has not",
                                EXCERPT(name), EXCERPT(table->designs[row->design]));
        else if (row->n > 1)
            good = table_refuse(join->error, 0, 0,
                                "the file of %s holds summaries, which cannot be joined",
                                EXCERPT(name));
        else if (!row->replication && table->missing)
            good = table_refuse(
                join->error, 0, 0,
                "the file of %s has gaps, so its rows cannot be paired by their order; "
                "name the column that numbers them with the option replication_column",
                EXCERPT(name));
        uint32_t replication = row->replication ? row->replication : ++counts[row->design];
        join->pieces[join->piece_count++] =
            (struct piece){replication, design, output, row->line, row->value};
    }
    free(counts);
    return good;
}

static int by_replication_and_design(const void *a, const void *b)
{
    const struct piece *left = a, *right = b;
    if (left->replication != right->replication)
        return left->replication < right->replication ? -1 : 1;
    return (left->design > right->design) - (left->design < right->design);
}

/* Makes a row of the pieces from `*next` on that belong together, and moves past them. */
static bool add_joined_row(struct join *join, size_t *next)
{
    struct table *joined = join->joined;
    const struct piece *first = &join->pieces[*next];
    struct table_row *row = &joined->rows[joined->row_count];
    *row = (struct table_row){
        .design = first->design, .n = 1, .line = first->line, .replication = first->replication};
    double *values = table_values(joined, joined->row_count);
    for (size_t i = 0; i < joined->output_count; i++)
        values[i] = NAN;
    for (; *next < join->piece_count && !by_replication_and_design(first, &join->pieces[*next]);
         ++*next) {
        const struct piece *piece = &join->pieces[*next];
        if (!isnan(values[piece->output]))
            return table_refuse(join->error, 0, 0,
                                "the file of %s has replication %u of \"%s\" twice",
                                EXCERPT(join->outputs[piece->output].name), piece->replication,
                                EXCERPT(joined->designs[piece->design]));
        values[piece->output] = piece->value;
    }
    row->value = values[0];
    bool is_complete = true;
    for (size_t i = 0; i < joined->output_count; i++)
        is_complete = is_complete && !(join->outputs[i].needed && isnan(values[i]));
    if (is_complete)
        joined->row_count++;
    else
        joined->missing++;
    return true;
}

static bool add_joined_rows(struct join *join)
{
    struct table *joined = join->joined;
    qsort(join->pieces, join->piece_count, sizeof *join->pieces, by_replication_and_design);
    size_t results = 0;
    for (size_t i = 0; i < join->piece_count; i++)
        results += !i || by_replication_and_design(&join->pieces[i - 1], &join->pieces[i]);
    joined->rows = allocate(results, sizeof *joined->rows);
    joined->values = allocate(results * joined->output_count, sizeof *joined->values);
    for (size_t next = 0; next < join->piece_count;)
        if (!add_joined_row(join, &next))
            return false;
    return true;
}

bool table_join(const struct table *tables, const struct table_output *outputs, size_t count,
                struct table *joined, struct table_error *error)
{
    *joined = (struct table){.output_count = count};
    struct join join = {outputs, joined, error};
    size_t total = 0;
    for (size_t i = 0; i < count; i++) {
        joined->outputs[i] = table_own(joined, copy_text(outputs[i].name));
        total += tables[i].row_count;
        if (tables[i].design_count && !joined->designs)
            copy_designs(&join, &tables[i]);
    }
    join.pieces = allocate(total, sizeof *join.pieces);
    bool good = true;
    for (size_t i = 0; good && i < count; i++)
        good = !tables[i].design_count || add_pieces(&join, &tables[i], i);
    good = good && add_joined_rows(&join);
    free(join.pieces);
    index_free(&join.designs);
    if (!good)
        table_free(joined);
    return good;
}
