/* The step of format 2 that gives each design its skew and its extremes. */
#include "store/database/migrations.h"

#include "common/base/memory.h"
#include "ocba.h"

#include <stdlib.h>

/* In order of arrival, so that the sums are those that format 2 would have kept. */
static void add_up(struct store *store, int64_t study, ocba_sums *sums, size_t design_count)
{
    struct rows rows = sql_read(store,
                                "SELECT design, n, value, variance FROM observations"
                                " WHERE study = ? AND NOT void ORDER BY id",
                                VALUES(INT(study)));
    while (rows_next(&rows)) {
        size_t design = (size_t)row_integer(&rows);
        int64_t n = row_integer(&rows);
        double value = row_real(&rows);
        double variance = row_real(&rows);
        if (design >= design_count ||
            ocba_sums_add_summary(&sums[design], n, value, variance) != OCBA_OK)
            store_fail(store, "a stored observation is out of range");
    }
}

static void migrate_study(struct store *store, int64_t study, size_t design_count)
{
    ocba_sums *sums = allocate(design_count, sizeof *sums);
    add_up(store, study, sums, design_count);
    for (size_t i = 0; i < design_count; i++)
        if (sums[i].stats.n)
            sql_write(store,
                      "UPDATE designs SET singles = ?, skew = ?, least = ?, greatest = ?"
                      " WHERE study = ? AND id = ?",
                      VALUES(INT(sums[i].singles), REAL(sums[i].skew), REAL(sums[i].least),
                             REAL(sums[i].greatest), INT(study), INT(i)));
    free(sums);
}

void migrate_sums(struct store *store)
{
    struct rows studies =
        sql_read(store, "SELECT id, design_count FROM studies WHERE observed > 0", NULL);
    while (rows_next(&studies)) {
        int64_t study = row_integer(&studies);
        migrate_study(store, study, (size_t)row_integer(&studies));
    }
}
