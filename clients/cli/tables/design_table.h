/* `ocba export STUDY designs`: a study's results as CSV, with a row for each design. */
#ifndef CLI_TABLES_DESIGN_TABLE_H
#define CLI_TABLES_DESIGN_TABLE_H

#include "cli/http/client.h"

/* Adds the table to `csv`, or says why not and gives false. */
bool design_table_write(struct client *client, const char *study, struct buffer *csv);

#endif
