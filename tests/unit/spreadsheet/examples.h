/* Reading a file that a test spells out, and describing what came of it. */
#ifndef UNIT_SPREADSHEET_EXAMPLES_H
#define UNIT_SPREADSHEET_EXAMPLES_H

#include "common/spreadsheet/table.h"

/* `options` is NAME=VALUE&..., and these stand for a study, each a list with | between its items:
 * `known` for its designs, `params` for their JSON, and `outputs` for its outputs, of which one
 * that ends in ? is not needed and one that ends in ! is binary. `trial` and `paired` take no
 * value. */
struct example {
    const char *file, *options, *expected;
};

typedef void describer(struct buffer *out, const struct table *table);

/* The description, or "refused: " or "too large: " and why. The caller frees it. */
char *result_of(const char *file, size_t length, const char *options, describer *describe);

/* Every row, as DESIGN:VALUE*N~VARIANCE@SUBJECT#KEY| and then the counts of rows left out. */
void describe_rows(struct buffer *out, const struct table *table);
/* Every design, as "NAME N MEAN|", and then "warning: " before each warning. */
void describe_designs(struct buffer *out, const struct table *table);

#endif
