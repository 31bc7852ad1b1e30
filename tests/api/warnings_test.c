/* The warnings about values that mislead, and what the status says of its doubt. */
#include "api/harness/steps.h"

#include <math.h>

/* The text of the warning with that code, or NULL. */
static const char *warning(const char *code)
{
    json_t *now = status();
    ck_assert_uint_eq(length(now, "warnings"), length(now, "warning_codes"));
    for (size_t i = 0; i < length(now, "warning_codes"); i++)
        if (strcmp(text(now, format("warning_codes/%zu", i)), code) == 0)
            return text(now, format("warnings/%zu", i));
    return NULL;
}

static void observe_around(const char *design, double mean)
{
    static const double offsets[] = {-0.1, 0.05, 0.12, -0.04, 0, -0.03};
    for (size_t i = 0; i < COUNT_OF(offsets); i++)
        observe(design, mean + offsets[i]);
}

START_TEST(a_slipped_decimal_point_is_named_until_it_is_corrected)
{
    create_trial("'designs': ['a', 'b', 'c']");
    observe_around("a", 0.8);
    observe("a", 85);
    observe_around("b", 1.2);
    observe_around("c", 1);
    crash_and_restart();
    expect(status(), "{'best': 'a'}");
    ck_assert_ptr_nonnull(warning("outlier"));
    expect_text(warning("outlier"), "Observation 7, of \"a\", is 85");
    expect_text(warning("outlier"), "\"b\" would lead");
    expect_text(warning("outlier"), "ocba correct s --observation 7");
    ok("POST " S "/observations/7/corrections {'value': 0.85, 'reason': 'a slip'}");
    expect(status(), "{'best': 'b'}");
    ck_assert_ptr_null(warning("outlier"));
}
END_TEST

/* Gives each design forty values: the logistic distribution's quantiles, or their exponentials. */
static void observe_quantiles(bool long_tailed)
{
    struct buffer items = {0};
    for (int i = 0; i < 80; i++) {
        int place = i / 2;
        double quantile = log((place + 0.5) / (39.5 - place));
        buffer_printf(&items, "%s{'design': '%c', 'value': %g}", i ? "," : "", "ab"[i % 2],
                      (long_tailed ? exp(quantile) : quantile) + i % 2);
    }
    ok("POST " S "/observations {'observations': [%s]}", items.data);
    buffer_free(&items);
}

START_TEST(long_tails_are_called_skewed_also_after_a_restart)
{
    create_study("'budget': 1000");
    observe_quantiles(true);
    crash_and_restart();
    ck_assert_ptr_nonnull(warning("skewed"));
    expect_text(warning("skewed"), "rare high ones");
}
END_TEST

START_TEST(symmetric_values_give_no_such_warning)
{
    create_study("'budget': 1000");
    observe_quantiles(false);
    expect(status(), "{'warning_codes': []}");
}
END_TEST

START_TEST(one_lost_replication_counts_only_for_a_selected_design)
{
    create_study("'rule': 'equal', 'budget': 1000");
    summarise("a", 100, 1, 1);
    summarise("b", 200, 0, 1);
    for (int attempt = 0; attempt < 3; attempt++) {
        ck_assert_ptr_null(warning("lost_replications"));
        ok("POST " S "/leases/%ld/fail {'error': 'timed out'}", integer(take_lease(), "id"));
    }
    ck_assert_ptr_nonnull(warning("lost_replications"));
    expect_text(warning("lost_replications"), "\"a\" is selected, but 1 of its");
    summarise("b", 200, 5, 1);
    ck_assert_ptr_null(warning("lost_replications"));
}
END_TEST

START_TEST(a_prior_that_overrules_the_values_is_called_out)
{
    create_study("'budget': 1000, 'designs': [{'name': 'a', 'prior': {'mean': 5, 'lambda': 100, "
                 "'a': 50, 'b': 50}}, 'b']");
    summarise("a", 30, 0, 1);
    summarise("b", 30, 1, 1);
    expect(status(), "{'best': 'a'}");
    ck_assert_ptr_nonnull(warning("prior_conflict"));
    expect_text(warning("prior_conflict"), "By the values alone, \"b\" leads");
}
END_TEST

START_TEST(leases_that_were_given_back_are_shown_as_waiting)
{
    create_study("'budget': 100");
    json_t *leases = at(ok("POST " S "/next {'count': 3}"), "leases");
    expect(status(), "{'pending': 3, 'waiting': 0, 'last_result_at': null}");
    FOR_EACH (lease, leases)
        ok("POST " S "/leases/%ld/release", integer(lease, "id"));
    expect(status(), "{'pending': 3, 'waiting': 3}");
    json_t *retry = take_lease();
    expect(status(), "{'pending': 3, 'waiting': 2}");
    tell(retry, 1);
    ck_assert_str_eq(text(status(), "last_result_at"),
                     text(ok("GET " S "/observations"), "observations/0/observed_at"));
}
END_TEST

START_TEST(doubt_from_a_crowd_is_not_called_a_tie)
{
    create_study("'designs': 60, 'budget': 10000");
    expect(status(), "{'doubt': null, 'contenders': null, 'suggested_indifference': null}");
    summarise("1", 100, 2, 1);
    summarise("2", 100, 1, 1);
    for (int i = 3; i <= 60; i++)
        summarise(format("%d", i), 3, 0.5, 4);
    json_t *now = status();
    expect(now, "{'best': '1', 'suggested_indifference': null, 'doubt': {'well_sampled': 1, "
                "'barely_sampled': 58}}");
    ck_assert(number(now, "pcs") < 0.1 && number(now, "doubt/pcs_well_sampled") > 0.999);
    ck_assert_double_eq_tol(number(now, "doubt/p_barely_sampled"), 1 - number(now, "pcs"), 1e-5);
    ck_assert(integer(now, "contenders/count") > 50 && length(now, "contenders/designs") == 20);
    ck_assert_ptr_null(warning("nearly_tied"));
}
END_TEST

START_TEST(close_leaders_are_the_contenders_and_get_an_indifference)
{
    create_study("'designs': ['a', 'b', 'c'], 'budget': 10000");
    summarise("a", 100, 0.99, 1);
    summarise("b", 100, 1, 1);
    summarise("c", 100, 0, 1);
    json_t *now = status();
    expect(now, "{'contenders': {'count': 2, 'designs': ['b', 'a']}}");
    ck_assert_ptr_nonnull(warning("nearly_tied"));
    now = ok("PATCH " S " {'indifference': %g}", number(now, "suggested_indifference"));
    ck_assert(number(now, "pcs") >= 0.95);
    expect(now, "{'suggested_indifference': null}");
}
END_TEST

START_TEST(a_new_indifference_may_end_or_reopen_a_study)
{
    create_study("'budget': 10000, 'stop': {'pcs': 0.95}");
    summarise("a", 100, 0.99, 1);
    summarise("b", 100, 1, 1);
    expect(ok("PATCH " S " {'indifference': 1}"), "{'state': 'finished', 'finish_reason': 'pcs'}");
    expect(ok("PATCH " S " {'indifference': 0.01}"), "{'state': 'running'}");
}
END_TEST

SUITE("warnings", OPEN, a_slipped_decimal_point_is_named_until_it_is_corrected,
      long_tails_are_called_skewed_also_after_a_restart, symmetric_values_give_no_such_warning,
      one_lost_replication_counts_only_for_a_selected_design,
      a_prior_that_overrules_the_values_is_called_out,
      leases_that_were_given_back_are_shown_as_waiting, doubt_from_a_crowd_is_not_called_a_tie,
      close_leaders_are_the_contenders_and_get_an_indifference,
      a_new_indifference_may_end_or_reopen_a_study)
