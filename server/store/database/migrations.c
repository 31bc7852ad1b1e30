/* Runs the SQL files of schema/, and the steps that SQL cannot express. */
#include "store/database/migrations.h"

#include "common/base/assets.h"
#include "store/database/batched_writes.h"

#include <inttypes.h>
#include <stdlib.h>

/* A step computes new columns from old data, after all the SQL of its format. It has statements
 * of its own, since those of the rest of store/ will follow later formats. */
static const struct step {
    int64_t format;
    void (*run)(struct store *store);
} steps[] = {
    {2, migrate_sums},
    {2, migrate_subject_ids},
    {0},
};

/* A file's name starts with its format: "001_initial.sql", "002/leases.sql". */
static int64_t format_of(const struct asset *file)
{
    return strtoll(file->name, NULL, 10);
}

int64_t latest_format(void)
{
    const struct asset *last = migration_assets;
    while (last[1].name)
        last++;
    return format_of(last);
}

static void apply_format(struct store *store, int64_t format)
{
    sql_script(store, "BEGIN IMMEDIATE");
    for (const struct asset *file = migration_assets; file->name; file++)
        if (format_of(file) == format)
            sql_script(store, file->bytes);
    for (const struct step *step = steps; step->run; step++)
        if (step->format == format)
            step->run(store);
    batch_flush(store);

    struct buffer ending = {0};
    buffer_printf(&ending, "PRAGMA application_id = %d; PRAGMA user_version = %" PRId64 "; COMMIT",
                  APPLICATION_ID, format);
    sql_script(store, ending.data);
    buffer_free(&ending);
}

void migrate(struct store *store)
{
    int64_t current = sql_integer(store, "PRAGMA user_version", NULL);
    for (int64_t format = current + 1; format <= latest_format(); format++)
        apply_format(store, format);
}
