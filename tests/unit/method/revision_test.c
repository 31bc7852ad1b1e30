/* Revision 1 is the method of the first release, to the bit, since its trials must replay for ever.
 *
 * The digests were recorded by running this file against the library of commit 32fa90a. It uses
 * nothing that was added since, and has its own generator for the same reason. */
#include "ocba.h"
#include "unit/support/suite.h"

#include <string.h>

enum { MOST_DESIGNS = 70, IN_FLIGHT = 7, STEPS = 600 };
typedef enum { SYMMETRIC, LONG_TAIL, RARE_EVENTS, SHAPES } shape;

static const uint64_t RECORDED[OCBA_RULE_EQUAL + 1][2] = {
    /* picks and stops, assignment */
    {0xd7a055a7c37a6ea9U, 0x61abec6e3892a109U}, {0x8aea2115ad5bdef5U, 0x3a1df81e09fa826bU},
    {0x94d2ebedf89df2c7U, 0xe194d595c28a0cc1U}, {0xfbc60224ec332eecU, 0x08908aa24f566062U},
    {0x45b11b69d49fac2fU, 0x97869f783f3efe38U},
};

static double uniform(uint64_t *state)
{
    *state = *state * 6364136223846793005U + 1442695040888963407U;
    return (double)(*state >> 11) * 0x1p-53;
}

static double draw(shape kind, size_t design, uint64_t *state)
{
    double u = uniform(state), worth = 1 / (1 + 0.2 * (double)design);
    if (kind == RARE_EVENTS)
        return u < 0.2 * worth;
    return kind == LONG_TAIL ? worth / (u + 0.01) : worth + u - uniform(state);
}

static void absorb(uint64_t *digest, uint64_t word)
{
    *digest = (*digest ^ word) * 0x100000001b3U;
    *digest ^= *digest >> 29;
}

static ocba_selector *study(ocba_rule rule, size_t k, int variant)
{
    ocba_selector *selector = ocba_selector_new(k, variant % 5 ? OCBA_MAX : OCBA_MIN);
    ocba_set_rule(selector, rule);
    ocba_set_n0(selector, 2 + variant % 2);
    ocba_set_indifference(selector, variant % 3 ? 0.25 : 0);
    ocba_set_stop(selector, (ocba_stop)(variant % 4), 0.6);
    return selector;
}

/* Results come back in any order, so some designs start long before others. */
static void run_simulation(ocba_selector *selector, shape kind, uint64_t *digest)
{
    uint64_t state = *digest;
    size_t out[IN_FLIGHT], count = 0;
    for (int step = 0; step < STEPS; step++) {
        ocba_pick pick = ocba_next(selector);
        absorb(digest, 8 * pick.design + pick.reason);
        out[count++] = pick.design;
        if (count < IN_FLIGHT)
            continue;
        size_t back = (size_t)(uniform(&state) * IN_FLIGHT);
        ocba_observe(selector, out[back], draw(kind, out[back], &state));
        out[back] = out[--count];
        absorb(digest, 2 * ocba_leader(selector) + ocba_stop_met(selector));
    }
}

static void run_trial(ocba_selector *selector, shape kind, uint64_t *digest)
{
    uint64_t state = *digest, bits;
    int64_t assigned[MOST_DESIGNS] = {0};
    double floors[MOST_DESIGNS] = {0.1}, chances[MOST_DESIGNS];
    size_t out[IN_FLIGHT];
    for (int subject = 0; subject < STEPS / 4; subject++) {
        if (subject == 100)
            ocba_add_designs(selector, 1);
        size_t k = ocba_design_count(selector), *slot = &out[subject % IN_FLIGHT];
        if (subject >= IN_FLIGHT)
            ocba_observe(selector, *slot, draw(kind, *slot, &state));
        ocba_assignment_probabilities(selector, assigned, floors, chances);
        for (size_t i = 0; i < k; i++) {
            memcpy(&bits, &chances[i], sizeof bits);
            absorb(digest, bits);
        }
        *slot = ocba_assignment_draw(chances, k, uniform(&state));
        assigned[*slot]++;
        ocba_set_pending(selector, *slot, ocba_get_pending(selector, *slot) + 1);
    }
}

START_TEST(a_new_selector_works_as_the_first_release_did)
{
    uint64_t picks = 1, assignment = 2;
    for (int variant = 0; variant < 4 * SHAPES; variant++) {
        shape kind = (shape)(variant / 4);
        ocba_selector *selector = study(_i, variant % 3 == 1 ? MOST_DESIGNS : 5, variant);
        run_simulation(selector, kind, &picks);
        ocba_selector_free(selector);
        selector = study(_i, variant % 6 == 1 ? 20 : 4, variant);
        run_trial(selector, kind, &assignment);
        ocba_selector_free(selector);
    }
    ck_assert_msg(picks == RECORDED[_i][0] && assignment == RECORDED[_i][1],
                  "found {0x%016llxU, 0x%016llxU}", (unsigned long long)picks,
                  (unsigned long long)assignment);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("revision");
    TCase *cases = tcase_create("revision");
    tcase_set_timeout(cases, 600);
    tcase_add_loop_test(cases, a_new_selector_works_as_the_first_release_did, 0,
                        OCBA_RULE_EQUAL + 1);
    suite_add_tcase(suite, cases);
    return suite;
}
