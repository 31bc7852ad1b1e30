/* Random requests against one simulation. After each, its totals must agree with its parts, and a
 * restart must find the same study. */
#include "unit/study/fixture.h"

#include "common/base/memory.h"
#include "store/history.h"
#include "study/corrections.h"
#include "study/designs.h"
#include "study/history.h"
#include "study/results.h"
#include "study/simulation/work.h"

#include <math.h>

enum { DESIGNS = 5, STEPS = 600, RUNS = 4 };

struct world {
    struct study *study;
    ocba_random random;
    double second;
    struct claim claims[STEPS]; /* all that were ever true, however stale */
    size_t claim_count;
    int64_t accepted, voided;
};

static size_t pick(struct world *world, size_t choices)
{
    return ocba_random_bits(&world->random) % choices;
}

static struct actor actor_of(const struct world *world)
{
    static const struct token_row nobody;
    return (struct actor){.token = &nobody, .now = at_second(world->second).wall};
}

static struct claim some_claim(struct world *world)
{
    size_t recent = world->claim_count < 8 ? world->claim_count : 8;
    return world->claims[world->claim_count - 1 - pick(world, recent)];
}

static void take(struct world *world)
{
    struct offer offer;
    if (work_offer(world->study, "worker", at_second(world->second), &offer, 1))
        world->claims[world->claim_count++] = (struct claim){offer.lease.id, offer.lease.attempt};
}

static void tell(struct world *world)
{
    struct observation_row earlier,
        result = {.lease = some_claim(world).lease, .n = 1, .variance = NAN};
    result.value = exp(ocba_random_normal(&world->random));
    world->accepted += study_observe(world->study, actor_of(world), &result, &earlier) == ACCEPTED;
    study_settle(world->study);
}

static void speak_of_a_lease(struct world *world)
{
    struct lease_row row;
    struct moment now = at_second(world->second);
    size_t what = pick(world, 3);
    if (what == 0)
        work_fail(world->study, some_claim(world), "crash", now, &row);
    else if (what == 1)
        work_release(world->study, some_claim(world), now, &row);
    else
        work_renew(world->study, some_claim(world), now, &row);
}

static void void_one(struct world *world)
{
    struct study *study = world->study;
    struct correction correction = {.voids = true};
    int64_t id = 1 + (int64_t)pick(world, (size_t)study->row.last_observation + 1);
    if (store_find_observation(study->store, study->row.id, id, &correction.observation) &&
        correction_is_possible(&correction))
        world->voided += correction_apply(&correction, study, actor_of(world), "doubtful");
}

static void rarely_close(struct world *world)
{
    if (pick(world, 20) == 0)
        study_close_design(world->study, actor_of(world), pick(world, DESIGNS), "too dear");
}

static void wait_a_while(struct world *world)
{
    world->second += (double)pick(world, 400);
    work_expire(world->study, at_second(world->second));
}

static void add_value(void *sums, struct observation_row *row)
{
    ocba_sums_add(sums, row->value);
}

static void check_totals(const struct world *world)
{
    const struct study *study = world->study;
    int64_t observed = 0, pending = 0;
    for (size_t i = 0; i < DESIGNS; i++) {
        ocba_sums kept = ocba_get_sums(study->selector, i), afresh = {0};
        store_each_value(study->store, study->row.id, i, 0, study->row.last_observation, add_value,
                         &afresh);
        ck_assert(kept.stats.n == afresh.stats.n && kept.stats.squares == afresh.stats.squares &&
                  kept.skew == afresh.skew && kept.greatest == afresh.greatest);
        observed += kept.stats.n;
        pending += ocba_get_pending(study->selector, i);
    }
    ck_assert_int_eq(study->row.observed, observed);
    ck_assert_int_eq(observed, world->accepted - world->voided);
    ck_assert_int_eq(study->row.pending, pending);
    ck_assert_uint_eq(lease_set_active(&study->leases) + study->leases.waiting, (size_t)pending);
}

static void restart(struct world *world)
{
    struct study_row before = world->study->row;
    size_t waiting = world->study->leases.waiting;
    world->study = fixture_restart(world->study, at_second(world->second));
    const struct study_row *after = &world->study->row;
    ck_assert(after->state == before.state && after->pending == before.pending &&
              after->failures == before.failures);
    ck_assert_uint_eq(world->study->leases.waiting, waiting);
}

START_TEST(totals_agree_whatever_workers_do)
{
    static void (*const steps[])(struct world *) = {
        take,
        take,
        take,
        take,
        take,
        tell,
        tell,
        tell,
        tell,
        speak_of_a_lease,
        speak_of_a_lease,
        speak_of_a_lease,
        wait_a_while,
        void_one,
        rarely_close,
        restart,
    };
    static struct world world;
    struct study_row row = fixture_row();
    row.design_count = DESIGNS;
    row.settings.budget = 40;
    world = (struct world){fixture_create(row), ocba_random_new(1, (uint64_t)_i)};
    take(&world);
    for (int step = 1; step < STEPS; step++) {
        steps[pick(&world, COUNT_OF(steps))](&world);
        check_totals(&world);
    }
    ck_assert(world.accepted > 30 && world.voided > 3 && world.study->row.failures > 3);
}
END_TEST

START_TEST(history_gets_a_point_for_each_fiftieth_of_growth)
{
    struct study_row row = fixture_row();
    row.settings.budget = 1000;
    struct study *study = fixture_create(row);
    for (int count = 1; count <= 205; count++) {
        struct observation_row result = {
            .design = count % 2, .value = count % 7, .n = 1, .variance = NAN};
        study_accept(study, &result);
        history_keep_up(study, at_second(count));
    }
    struct history_row point;
    ck_assert(store_next_history(study->store, study->row.id, 100, &point));
    ck_assert_int_eq(point.observed, 102);
    ck_assert_int_eq(point.at, at_second(102).wall);
    ck_assert(store_last_history(study->store, study->row.id, &point));
    ck_assert_int_eq(point.observed, 205);
    ck_assert(store_next_history(study->store, study->row.id, 198, &point));
    ck_assert_int_eq(point.observed, 201);
}
END_TEST

Suite *test_suite(void)
{
    TCase *tests = fixture_case("invariants");
    tcase_add_loop_test(tests, totals_agree_whatever_workers_do, 0, RUNS);
    tcase_add_test(tests, history_gets_a_point_for_each_fiftieth_of_growth);
    Suite *suite = suite_create("invariants");
    suite_add_tcase(suite, tests);
    return suite;
}
