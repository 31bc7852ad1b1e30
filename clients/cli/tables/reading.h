/* Reading the tables that a command line names: one FILE, or OUTPUT=FILE for each output.
 *
 * Each function that gives false has said why. A path may be "-". */
#ifndef CLI_TABLES_READING_H
#define CLI_TABLES_READING_H

#include "cli/tables/flags.h"
#include "common/spreadsheet/table.h"

enum { LARGEST_TABLE_BYTES = 32 << 20 };

struct table_files {
    const struct arguments *arguments;
    struct table_file {
        char *output; /* or NULL */
        const char *path;
        struct buffer bytes;
    } each[TABLE_MAX_OUTPUTS];
    size_t count;
    bool names_outputs;
};

/* Loads the files. Close them either way. */
bool table_files_open(struct table_files *files, const struct arguments *arguments,
                      const char *const *names, size_t count);
void table_files_close(struct table_files *files);
/* Reads them as one table, under the flags and whatever `options` says of the study. On failure
 * there is nothing to free. */
bool table_files_parse(const struct table_files *files, struct table_options options,
                       struct table *table);

/* All of that, for commands that store nothing. It prints the account on standard error. Unless
 * the flags say otherwise, it takes bare numbers for a wide table. `outputs` may be NULL. With the
 * flag --common-seeds, rows get their replications. */
bool read_tables(const struct arguments *arguments, const char *const *names, size_t count,
                 const struct table_output *outputs, size_t output_count, struct table *table);

#endif
