/* Tables of nothing but random values must not be mistaken for ones with counters, headers of
 * numbers, statistics or codes. Small tables of coarse values are the likeliest to be. */
#include "common/base/memory.h"
#include "common/spreadsheet/table.h"
#include "ocba.h"
#include "unit/support/suite.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum shape { LONG, WIDE, WIDE_WITHOUT_HEADER, ROWS, SHAPES };
enum values { BINARY, COUNTS, SCORES, ONE_DECIMAL, SKEWED, FINE, KINDS };
enum { TABLES = 6000 };

static double draw(ocba_random *random, enum values kind, size_t design)
{
    double normal = ocba_random_normal(random), shift = 0.3 * (double)design;
    switch (kind) {
    case BINARY:
        return normal > 0.5 - shift;
    case COUNTS:
        return floor(fabs(3 + shift + 2 * normal));
    case SCORES:
        return round(50 + 10 * (shift + normal));
    case ONE_DECIMAL:
        return round(10 * (5 + shift + normal)) / 10;
    case SKEWED:
        return round(100 * exp(shift + normal)) / 100;
    default:
        return round(1e6 * (shift + normal)) / 1e6;
    }
}

static void write_table(struct buffer *file, ocba_random *random, enum shape shape,
                        enum values kind, size_t designs, size_t runs)
{
    static const char *const NAMES[] = {"red", "green", "blue", "grey", "pink", "teal"};
    if (shape == LONG)
        buffer_text(file, "design,run,value\n");
    for (size_t i = 0; shape == WIDE && i < designs; i++)
        buffer_printf(file, "%s%c", NAMES[i], i + 1 < designs ? ',' : '\n');
    bool is_wide = shape == WIDE || shape == WIDE_WITHOUT_HEADER;
    size_t inner = is_wide ? designs : runs;
    for (size_t cell = 0; cell < designs * runs; cell++) {
        size_t design = is_wide ? cell % designs : cell / runs;
        if (shape == LONG)
            buffer_printf(file, "%s,%zu,", NAMES[design], cell % runs + 1);
        else if (shape == ROWS && cell % runs == 0)
            buffer_printf(file, "%s,", NAMES[design]);
        buffer_number(file, draw(random, kind, design));
        buffer_char(file, shape == LONG || (cell + 1) % inner == 0 ? '\n' : ',');
    }
}

/* The limits are 1 in 1,000 misread, 1 in 100 refused and 3 in 100 warned of, each with three
 * standard errors to spare. SHOW_RATES=1 prints what was counted. */
START_TEST(few_are_doubted_and_next_to_none_misread)
{
    static const char *const LAYOUTS[] = {"long", "wide", "wide", "rows"};
    static const size_t RUNS[] = {3, 4, 5, 10, 30};
    ocba_random random = ocba_random_new(17, (uint64_t)_i);
    size_t misread = 0, refused = 0, warned = 0;
    for (size_t i = 0; i < TABLES; i++) {
        size_t designs = 2 + i / KINDS % 5, runs = RUNS[i / KINDS / 5 % COUNT_OF(RUNS)];
        struct buffer file = {0};
        write_table(&file, &random, _i, i % KINDS, designs, runs);
        struct table table;
        struct table_error error;
        if (table_read(file.data, file.length, &(struct table_options){.layout = LAYOUTS[_i]},
                       &table, &error)) {
            misread += table.row_count != designs * runs;
            warned += table.account.warnings.count > 0;
            table_free(&table);
        } else {
            refused++;
        }
        buffer_free(&file);
    }
    if (getenv("SHOW_RATES"))
        printf("shape %d: of %d, %zu misread, %zu refused, %zu warned of\n", _i, TABLES, misread,
               refused, warned);
    ck_assert_uint_le(misread, 13);
    ck_assert_uint_le(refused, 83);
    ck_assert_uint_le(warned, 220);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("clean tables");
    TCase *tests = tcase_create("clean tables");
    tcase_set_timeout(tests, 120);
    tcase_add_loop_test(tests, few_are_doubted_and_next_to_none_misread, 0, SHAPES);
    suite_add_tcase(suite, tests);
    return suite;
}
