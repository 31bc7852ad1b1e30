/* Leases as time passes: terms, renewals, restarts, and whose word counts. */
#include "unit/study/fixture.h"

#include "study/lifecycle.h"
#include "study/results.h"
#include "study/simulation/work.h"

#include <math.h>

static struct lease_row take(struct study *study, double second)
{
    struct offer offer;
    ck_assert_uint_eq(work_offer(study, "worker", at_second(second), &offer, 1), 1);
    return offer.lease;
}

static struct claim claim_of(struct lease_row lease)
{
    return (struct claim){lease.id, lease.attempt};
}

static struct lease_row stored(struct study *study, struct lease_row lease)
{
    ck_assert(store_find_lease(study->store, study->row.id, lease.id, &lease));
    return lease;
}

static enum lease_state state_at(struct study *study, struct lease_row lease, double second)
{
    work_expire(study, at_second(second));
    return stored(study, lease).state;
}

static void set_term(struct study *study, double seconds)
{
    study->row.settings.lease_seconds = seconds;
}

static enum receipt tell(struct study *study, struct lease_row lease, double value)
{
    struct observation_row result = {.lease = lease.id, .value = value, .n = 1, .variance = NAN};
    struct observation_row earlier;
    enum receipt receipt =
        study_observe(study, (struct actor){.now = at_second(2000).wall}, &result, &earlier);
    study_settle(study);
    return receipt;
}

START_TEST(a_lease_lasts_its_term_and_three_expiries_abandon_it)
{
    struct study *study = fixture_create(fixture_row());
    struct lease_row lease = take(study, 0);
    ck_assert_int_eq(lease.expires_at, at_second(600).wall);
    ck_assert_int_eq(state_at(study, lease, 599.999), LEASE_ACTIVE);
    ck_assert_int_eq(state_at(study, lease, 600), LEASE_EXPIRED);
    ck_assert_int_eq(take(study, 700).attempt, 2);
    ck_assert_int_eq(take(study, 1300).attempt, 3);
    ck_assert_int_eq(state_at(study, lease, 1900), LEASE_ABANDONED);
    ck_assert_int_eq(study->row.pending, 0);
    ck_assert_int_eq(study->designs[0].lost, 1);

    ck_assert_int_eq(tell(study, lease, 1), ACCEPTED);
    ck_assert_int_eq(study->designs[0].lost, 0);
}
END_TEST

START_TEST(a_renewed_lease_outlasts_its_neighbour)
{
    struct study *study = fixture_create(fixture_row());
    struct lease_row renewed = take(study, 0), neighbour = take(study, 0);
    ck_assert_int_eq(work_renew(study, claim_of(renewed), at_second(500), &renewed),
                     CLAIM_ACCEPTED);
    ck_assert_int_eq(state_at(study, neighbour, 1099), LEASE_EXPIRED);
    ck_assert_int_eq(state_at(study, renewed, 1099), LEASE_ACTIVE);
    ck_assert_int_eq(state_at(study, renewed, 1100), LEASE_EXPIRED);
}
END_TEST

START_TEST(a_shorter_lease_expires_behind_a_longer_one)
{
    struct study *study = fixture_create(fixture_row());
    struct lease_row longer = take(study, 0);
    set_term(study, 5);
    struct lease_row shorter = take(study, 1);
    ck_assert_int_eq(state_at(study, shorter, 6), LEASE_EXPIRED);
    ck_assert_int_eq(state_at(study, longer, 6), LEASE_ACTIVE);
}
END_TEST

START_TEST(a_jump_of_the_wall_clock_expires_nothing)
{
    struct study *study = fixture_create(fixture_row());
    struct lease_row lease = take(study, 0);
    work_expire(study, (struct moment){at_second(86400).wall, at_second(1).steady});
    ck_assert_int_eq(stored(study, lease).state, LEASE_ACTIVE);
}
END_TEST

START_TEST(downtime_costs_no_attempt)
{
    struct study *study = fixture_create(fixture_row());
    struct lease_row lease = take(study, 0);
    study = fixture_restart(study, at_second(5000));
    ck_assert_int_eq(stored(study, lease).expires_at, at_second(5600).wall);
    ck_assert_int_eq(state_at(study, lease, 5599), LEASE_ACTIVE);
    ck_assert_int_eq(study->row.failures, 0);
    ck_assert_int_eq(state_at(study, lease, 5600), LEASE_EXPIRED);
}
END_TEST

START_TEST(an_expired_lease_is_revived_until_another_takes_it)
{
    struct study *study = fixture_create(fixture_row());
    struct lease_row lease = take(study, 0), after;
    ck_assert_int_eq(state_at(study, lease, 600), LEASE_EXPIRED);
    ck_assert_int_eq(work_renew(study, claim_of(lease), at_second(601), &after), CLAIM_ACCEPTED);
    ck_assert_int_eq(after.state, LEASE_ACTIVE);
    ck_assert_int_eq(take(study, 1201).id, lease.id);
    ck_assert_int_eq(work_renew(study, claim_of(lease), at_second(1202), &after), CLAIM_OVERTAKEN);
}
END_TEST

START_TEST(a_repeated_release_leaves_the_next_holder_alone)
{
    struct study *study = fixture_create(fixture_row());
    struct lease_row first = take(study, 0), after;
    ck_assert_int_eq(work_release(study, claim_of(first), at_second(0), &after), CLAIM_ACCEPTED);
    ck_assert_int_eq(work_release(study, claim_of(first), at_second(0), &after), CLAIM_ENDED);
    study = fixture_restart(study, at_second(1));
    struct lease_row second = take(study, 2);
    ck_assert_int_eq(second.id, first.id);
    ck_assert_int_eq(work_release(study, claim_of(first), at_second(0), &after), CLAIM_OVERTAKEN);
    ck_assert_int_eq(work_fail(study, claim_of(first), "late", at_second(3), &after),
                     CLAIM_OVERTAKEN);
    ck_assert_int_eq(stored(study, second).state, LEASE_ACTIVE);
}
END_TEST

START_TEST(releases_do_not_count_towards_abandoning)
{
    struct study *study = fixture_create(fixture_row());
    struct lease_row lease;
    for (int failures = 1; failures <= 3; failures++) {
        work_release(study, claim_of(take(study, 0)), at_second(0), &lease);
        work_fail(study, claim_of(take(study, 0)), "crash", at_second(0), &lease);
        ck_assert_int_eq(lease.state, failures < 3 ? LEASE_FAILED : LEASE_ABANDONED);
    }
    ck_assert_int_eq(lease.attempt, 6);
    ck_assert_int_eq(study->designs[0].lost, 1);
}
END_TEST

START_TEST(claims_to_unknown_and_finished_leases_are_told_apart)
{
    struct study *study = fixture_create(fixture_row());
    struct lease_row lease = take(study, 0), after;
    tell(study, lease, 1);
    ck_assert_int_eq(work_release(study, claim_of(lease), at_second(0), &after), CLAIM_FINISHED);
    ck_assert_int_eq(work_release(study, (struct claim){lease.id + 1}, at_second(0), &after),
                     CLAIM_UNKNOWN);
}
END_TEST

START_TEST(a_study_drains_until_its_last_lease_is_back)
{
    struct study_row row = fixture_row();
    row.settings.budget = 2;
    struct study *study = fixture_create(row);
    struct lease_row quick = take(study, 0), slow = take(study, 0);
    tell(study, quick, 1);
    ck_assert_int_eq(study->row.state, STUDY_DRAINING);
    ck_assert_int_eq(take(study, 600).id, slow.id);
    tell(study, slow, 2);
    ck_assert_int_eq(study->row.state, STUDY_FINISHED);
    ck_assert_int_eq(study->row.finish, FINISH_BUDGET);
}
END_TEST

Suite *test_suite(void)
{
    TCase *tests = fixture_case("leases");
    tcase_add_test(tests, a_lease_lasts_its_term_and_three_expiries_abandon_it);
    tcase_add_test(tests, a_renewed_lease_outlasts_its_neighbour);
    tcase_add_test(tests, a_shorter_lease_expires_behind_a_longer_one);
    tcase_add_test(tests, a_jump_of_the_wall_clock_expires_nothing);
    tcase_add_test(tests, downtime_costs_no_attempt);
    tcase_add_test(tests, an_expired_lease_is_revived_until_another_takes_it);
    tcase_add_test(tests, a_repeated_release_leaves_the_next_holder_alone);
    tcase_add_test(tests, releases_do_not_count_towards_abandoning);
    tcase_add_test(tests, claims_to_unknown_and_finished_leases_are_told_apart);
    tcase_add_test(tests, a_study_drains_until_its_last_lease_is_back);
    Suite *suite = suite_create("leases");
    suite_add_tcase(suite, tests);
    return suite;
}
