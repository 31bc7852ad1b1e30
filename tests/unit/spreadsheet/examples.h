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

/* A result must be just as expected. But what is expected of a refusal or a warning is its start.
 */
void check_example(const struct example *example, describer *describe);

/* A loop test that checks each of a list of examples. */
#define TEST_EACH(name, examples, describe)                                                        \
    START_TEST(name)                                                                               \
    {                                                                                              \
        check_example(&(examples)[_i], describe);                                                  \
    }                                                                                              \
    END_TEST

/* Options and results that many examples have. */
#define WIDE "layout=wide"
#define ROWS "layout=rows"
#define A_B "A 3 6|B 3 5|"
#define A_B_2 "A 2 5|B 2 4|"

#endif
