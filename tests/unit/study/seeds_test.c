/* Seeds are part of the format: those of the release must stay, and all must be distinct. */
#include "unit/study/fixture.h"

#include "common/base/memory.h"
#include "study/simulation/seeds.h"

#include <stdlib.h>

/* As release 0.1.0 computed them, for a study of ten designs with the seed 7. */
static const struct {
    size_t design;
    int64_t replication, lease, seed;
} RELEASED[] = {
    {0, 1, 1, 1403052116},       {9, 500, 3, 2098375866},     {10, 1, 4, 900550566},
    {99999, 481, 5, 1581469089}, {99999, 482, 6, 1995468153}, {3, 200000000, 7, 331786943},
};

START_TEST(the_seeds_of_the_release_are_unchanged)
{
    struct study_row row = {.initial_designs = 10, .settings.seed = 7};
    for (size_t i = 0; i < COUNT_OF(RELEASED); i++)
        ck_assert_int_eq(replication_seed(fixture_store(), &row, RELEASED[i].design,
                                          RELEASED[i].replication, RELEASED[i].lease),
                         RELEASED[i].seed);
}
END_TEST

static int compare_seeds(const void *a, const void *b)
{
    return (*(const int64_t *)a > *(const int64_t *)b) -
           (*(const int64_t *)a < *(const int64_t *)b);
}

/* The designs lie all over a study that began with half of the most it may have. The replications
 * are on both sides of where a design's own slots end. */
START_TEST(seeds_are_distinct_up_to_the_most_designs)
{
    enum { STRIDE = 199, ROOM = 4 * (MAX_DESIGNS / STRIDE + 1) };
    static const int64_t replications[] = {1, 2, 1073, 1074};
    static int64_t seeds[ROOM];
    struct study_row row = {.initial_designs = MAX_DESIGNS / 2, .settings.seed = 7};
    size_t count = 0;
    for (size_t design = 0; design < MAX_DESIGNS; design += STRIDE)
        for (size_t i = 0; i < COUNT_OF(replications); i++, count++)
            seeds[count] = replication_seed(fixture_store(), &row, design, replications[i],
                                            (int64_t)count + 1);
    qsort(seeds, count, sizeof *seeds, compare_seeds);
    size_t repeats = 0;
    for (size_t i = 1; i < count; i++)
        repeats += seeds[i] == seeds[i - 1];
    ck_assert_uint_eq(repeats, 0);
    ck_assert(seeds[0] >= 1 && seeds[count - 1] <= INT32_MAX);
}
END_TEST

Suite *test_suite(void)
{
    TCase *tests = fixture_case("seeds");
    tcase_add_test(tests, the_seeds_of_the_release_are_unchanged);
    tcase_add_test(tests, seeds_are_distinct_up_to_the_most_designs);
    Suite *suite = suite_create("seeds");
    suite_add_tcase(suite, tests);
    return suite;
}
