#include "common/spreadsheet/options.h"

#include "common/base/memory.h"

#include <string.h>

static const struct option {
    const char *name;
    size_t offset;
    size_t most; /* values */
} OPTIONS[] = {
/* clang-format off */
#define ONCE(name) {#name, offsetof(struct table_options, name), 1}
#define REPEATED(name) {#name, offsetof(struct table_options, name), TABLE_MAX_REPEATS}
    /* clang-format on */
    REPEATED(design_column),
    REPEATED(value_column),
    REPEATED(where),
    REPEATED(missing),
    REPEATED(ignore_column),
    REPEATED(ignore_line),
    ONCE(subject_column),
    ONCE(key_column),
    ONCE(replication_column),
    ONCE(n_column),
    ONCE(sd_column),
    ONCE(variance_column),
    ONCE(layout),
    ONCE(header),
    ONCE(row_numbers),
    ONCE(summary_rows),
    ONCE(repeated_keys),
    ONCE(design_names),
    ONCE(fill),
    ONCE(first_replication),
    ONCE(sheet),
    ONCE(delimiter),
    ONCE(decimal),
    ONCE(encoding),
};

static bool set(struct table_options *options, const char *name, const char *value, bool replaces)
{
    for (const struct option *option = OPTIONS; option < OPTIONS + COUNT_OF(OPTIONS); option++) {
        if (strcmp(name, option->name) != 0)
            continue;
        const char **values = (const char **)((char *)options + option->offset);
        for (size_t i = 0; i < option->most; i++)
            if (!values[i] || (replaces && option->most == 1)) {
                values[i] = value;
                return true;
            }
    }
    return false;
}

bool table_set_option(struct table_options *options, const char *name, const char *value)
{
    return set(options, name, value, false);
}

bool table_replace_option(struct table_options *options, const char *name, const char *value)
{
    return set(options, name, value, true);
}
