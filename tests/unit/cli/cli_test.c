#include "cli/designs/comparison.h"
#include "cli/terminal/format.h"
#include "cli/terminal/text.h"
#include "cli/work/command/placeholders.h"
#include "cli/work/health.h"
#include "common/base/memory.h"
#include "unit/support/suite.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

START_TEST(pcs_is_rounded_down)
{
    ck_assert_str_eq(format_pcs(0.9739, log10(0.0261)).text, "97.3%");
    ck_assert_str_eq(format_pcs(0.99996, log10(4e-5)).text, "99.996%");
    ck_assert_str_eq(format_pcs(1, log10(2.5e-40)).text, "1 - 2.5e-40");
    ck_assert_str_eq(format_pcs(1, -5000.001).text, "1 - 1.0e-5000");
    ck_assert_str_eq(format_pcs(1, NAN).text, ">99.9%");
    ck_assert_str_eq(format_pcs(NAN, NAN).text, "-");
    for (int step = 1; step < 20000; step++) {
        double log10_pfs = -step / 1000.0;
        ck_assert_ptr_null(strstr(format_pcs(1 - pow(10, log10_pfs), log10_pfs).text, "100."));
    }
    ck_assert_str_eq(format_probability(0.9989).text, "99.8%");
    ck_assert_str_eq(format_probability(0.99999).text, ">99.9%");
}
END_TEST

START_TEST(numbers_keep_the_digits_that_differ)
{
    ck_assert_str_eq(format_number(1e9 + 0.002, 0.001).text, "1000000000.002");
    ck_assert_str_eq(format_number(1.2345e-20, 2e-22).text, "1.23e-20");
    ck_assert_str_eq(format_number(1e140, 1e130).text, "1e+140");
    ck_assert_str_eq(format_count(1234005).text, "1,234,005");
}
END_TEST

START_TEST(text_cannot_steer_a_terminal)
{
    struct buffer safe = {0};
    text_safe(&safe, "\x1b[2J\r\n\xc2\x9b \xff \xc0\x80 \xed\xa0\x80 caf\xc3\xa9 \xe2\x82");
    ck_assert_str_eq(safe.data, "\\x1b[2J\\x0d\\n\\u009b \\xff \\xc0\\x80 \\xed\\xa0\\x80 "
                                "caf\xc3\xa9 \\xe2\\x82");
    buffer_free(&safe);
}
END_TEST

static const char LEASE[] =
    "{\"design\": \"a {seed}\", \"seed\": 7, \"replication\": 2, \"params\": "
    "{\"n\": 3, \"rate\": 0.1, \"bed count\": [1, 2], \"replication\": 9}}";

/* NULL for a word that is refused. */
static const char *const EXPANSIONS[][2] = {
    {"--n={n}/{rate}", "--n=3/0.1"},
    {"{design}", "a {seed}"},
    {"{seed}{seed}", "77"},
    {"{bed count}", "[1,2]"},
    {"{params.replication}", "9"},
    {"BEGIN { print {n} }", "BEGIN { print 3 }"},
    {"{print} {n++} {i--} a{2,3} {} {{ }", "{print} {n++} {i--} a{2,3} {} {{ }"},
    {"{\"a\":{\"n\":{n}}}", "{\"a\":{\"n\":3}}"},
    {"${HOME} ${n}", "${HOME} ${n}"},
    {"{{n}} {{other}}", "{n} {other}"},
    {"{n", "{n"},
    {"", ""},
    {"{nurses}", NULL},
    {"x={Seed}", NULL},
    {"{replication}", NULL},
};

START_TEST(placeholders)
{
    json_t *lease = json_loads(LEASE, 0, NULL);
    struct buffer error = {0};
    char *word = placeholders_fill(EXPANSIONS[_i][0], lease, &error);
    ck_assert_pstr_eq(error.length ? NULL : word, EXPANSIONS[_i][1]);
    free(word);
    buffer_free(&error);
    json_decref(lease);
}
END_TEST

static const char POINT[] =
    "{\"s\": 10, \"S\": 40, \"x\": 0.1, \"arrival-rate\": 3, \"arrival\": 7, \"rule\": \"fifo\"}";
static const char AXES[] = "{\"rule\": [\"fifo\", \"two-lines\"]}";

static const struct {
    const char *text;
    bool holds;
    const char *mistake;
} COMPARISONS[] = {
    {"s<S", true},
    {"S <= s", false},
    {"s+30<S", false},
    {"S-s>=30", true},
    {"5<s<=S/4", true},
    {"5<S<s", false},
    {"2+2*s==22", true},
    {"-(2+s)*2=-24", true},
    {"S-s-s=20", true},
    {"x+0.2<=0.3", true},
    {"3*x>0.3", false},
    {"x>0.09999999999999", true},
    {"arrival-rate=3", true},
    {"arrival-1=6", true},
    {"rule=fifo", true},
    {"rule!=two-lines", true},
    {"rule=3", false},
    {"S/(s-10)>1", false},
    {"s", false, "expected <, <="},
    {"s<", false, "at its end"},
    {"s<T", false, "at 'T'"},
    {"rule=lifo", false, "at 'lifo'"},
    {"2s<S", false, "at '2s<S'"},
    {"(s<S", false, "expected a )"},
    {"s<S,x<1", false, "an --only of its own"},
    {"rule<3", false, "only = and !="},
    {"rule+1=2", false, "fifo is not a number"},
};

START_TEST(comparisons)
{
    json_t *point = json_loads(POINT, 0, NULL), *axes = json_loads(AXES, 0, NULL);
    struct buffer mistake = {0};
    const char *expected = COMPARISONS[_i].mistake;
    ck_assert_int_eq(comparison_holds(COMPARISONS[_i].text, point, axes, &mistake),
                     COMPARISONS[_i].holds);
    ck_assert_msg(expected ? mistake.data && strstr(mistake.data, expected) : !mistake.data, "%s",
                  mistake.data);
    buffer_free(&mistake);
    json_decref(point);
    json_decref(axes);
}
END_TEST

static int failures_until_broken(struct health *health, const char *design, int attempt)
{
    int count = 0;
    for (; count < 1000 && !health_is_broken(health); count++)
        health_note_failure(health, design, attempt);
    health_note_result(health, "good");
    return count;
}

START_TEST(failures_count_by_what_they_show)
{
    struct health health = {.limit = 10, .jobs = 4};
    ck_assert_int_eq(failures_until_broken(&health, "good", 2), 10);
    ck_assert_int_eq(failures_until_broken(&health, "good", 1), 24);
    ck_assert_int_eq(failures_until_broken(&health, "untried", 1), 240);
    ck_assert_int_eq(failures_until_broken(&health, "good", 2), 1000);
    health.limit = 0;
    ck_assert_int_eq(failures_until_broken(&health, "good", 1), 1000);
    json_decref(health.worked_on);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("command line");
    TCase *all = tcase_create("all");
    tcase_set_timeout(all, 60);
    tcase_add_test(all, pcs_is_rounded_down);
    tcase_add_test(all, numbers_keep_the_digits_that_differ);
    tcase_add_test(all, text_cannot_steer_a_terminal);
    tcase_add_loop_test(all, placeholders, 0, COUNT_OF(EXPANSIONS));
    tcase_add_loop_test(all, comparisons, 0, COUNT_OF(COMPARISONS));
    tcase_add_test(all, failures_count_by_what_they_show);
    suite_add_tcase(suite, all);
    return suite;
}
