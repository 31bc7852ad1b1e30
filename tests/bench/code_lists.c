/* What a blinded trial's list of codes gives away: how often the active dose with the most codes is
 * the final leader. It prints the table of that name in docs/evidence.md. */
#include "ocba.h"

#include <stdio.h>

enum { DOSES = 4, PLACEBO = 0, SUBJECTS = 120, OUTSTANDING = 20, SITES = 5, TRIALS = 2000 };

static const double MEANS[DOSES] = {0, 0.3, 0.6, 0.4};
static const double SD = 0.7, PLACEBO_SHARE = 0.2;

struct trial_run {
    int codes[DOSES], codes_at_first_site[DOSES];
    size_t leader;
};

static struct trial_run run_trial(ocba_rule rule, const ocba_protocol *protocol, uint64_t stream)
{
    struct trial_run run = {0};
    ocba_random chance = ocba_random_new(1, stream);
    ocba_selector *selector = ocba_selector_new(DOSES, OCBA_MAX);
    ocba_set_rule(selector, rule);
    ocba_trial *trial = ocba_trial_new(selector);
    ocba_trial_set_protocol(trial, protocol);
    ocba_trial_set_arm(trial, PLACEBO, (ocba_arm){.min_share = PLACEBO_SHARE});

    size_t assigned[SUBJECTS];
    for (int step = 0; step < SUBJECTS + OUTSTANDING; step++) {
        if (step >= OUTSTANDING) {
            size_t dose = assigned[step - OUTSTANDING];
            ocba_review review;
            ocba_observe(selector, dose, MEANS[dose] + SD * ocba_random_normal(&chance));
            ocba_trial_review(trial, &review);
        }
        if (step < SUBJECTS) {
            double probabilities[DOSES];
            ocba_trial_enrol(trial, (ocba_strata){0}, ocba_random_uniform(&chance), probabilities,
                             &assigned[step]);
            run.codes[assigned[step]]++;
            if (ocba_random_bits(&chance) % SITES == 0)
                run.codes_at_first_site[assigned[step]]++;
        }
    }
    ocba_verdict verdict;
    ocba_assess(selector, &verdict, NULL);
    run.leader = verdict.leader;
    ocba_trial_free(trial);
    ocba_selector_free(selector);
    return run;
}

/* The guess is drawn at random among the active doses that tie for the most codes. */
static double chance_of_guessing(size_t leader, const int codes[DOSES])
{
    int tied = 0;
    for (size_t dose = PLACEBO + 1; dose < DOSES; dose++) {
        if (codes[dose] > codes[leader])
            return 0;
        tied += codes[dose] == codes[leader];
    }
    return leader == PLACEBO ? 0 : 1.0 / tied;
}

static void print_row(const char *name, ocba_rule rule, ocba_protocol protocol)
{
    double from_all = 0, from_one_site = 0;
    protocol.budget = SUBJECTS;
    for (uint64_t stream = 0; stream < TRIALS; stream++) {
        struct trial_run run = run_trial(rule, &protocol, stream);
        from_all += chance_of_guessing(run.leader, run.codes);
        from_one_site += chance_of_guessing(run.leader, run.codes_at_first_site);
    }
    printf("| %s | %.0f%% | %.0f%% |\n", name, 100 * from_all / TRIALS,
           100 * from_one_site / TRIALS);
}

int main(void)
{
    const int64_t looks[] = {40, 80};
    print_row("`ocba-u-plus`", OCBA_RULE_U_PLUS, (ocba_protocol){0});
    print_row("`ocba-u-plus`, with looks at 40 and 80", OCBA_RULE_U_PLUS,
              (ocba_protocol){.looks = looks, .look_count = 2});
    print_row("`equal`", OCBA_RULE_EQUAL, (ocba_protocol){0});
    return 0;
}
