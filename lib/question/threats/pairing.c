/* What common seeds are doing for the comparisons that decide the answer. */
#include "model/paired/pairs.h"
#include "question/threats/threats.h"

/* In degrees of freedom of the differences: the saving is good to about 30% at the first, and can
 * be told from a worthwhile one at the second. */
#define ENOUGH_TO_SAY 20
#define ENOUGH_TO_WARN 100
#define WORTHWHILE_SAVING 1.35
/* Shared replications that must all agree. Yes-or-no values agree by chance for far longer. */
#define FEWEST_IDENTICAL 3
#define FEWEST_IDENTICAL_BINARY 30

/* Each pair counts by its replications, so those that the rule found hardest count the most. */
typedef struct {
    double dof;
    double noise; /* the squares of differences, each over the variance that separate seeds give */
} totals;

static void add_pair(ocba_selector *selector, size_t design, size_t other, size_t output,
                     totals *all)
{
    ocba_stats differences = ocba_differences(selector, design, other, output);
    if (differences.n < 2)
        return;
    const ocba_stats *a = &ocba_sums_of(selector, design, output)->stats;
    const ocba_stats *b = &ocba_sums_of(selector, other, output)->stats;
    double separate = a->squares / (double)(a->n - 1) + b->squares / (double)(b->n - 1);
    if (separate > 0) {
        all->dof += (double)(differences.n - 1);
        all->noise += differences.squares / separate;
    }
}

static bool are_identical(ocba_selector *selector, size_t design, size_t other)
{
    size_t output = selector->asked.objective;
    ocba_stats differences = ocba_differences(selector, design, other, output);
    int64_t fewest = ocba_is_binary(selector, output) ? FEWEST_IDENTICAL_BINARY : FEWEST_IDENTICAL;
    return differences.n >= fewest && differences.origin == 0 && differences.squares == 0;
}

ocba_pairing ocba_assess_pairing(ocba_selector *selector)
{
    const ocba_asked *asked = &selector->asked;
    ocba_pairing pairing = {.saving = NAN, .identical = {OCBA_NONE, OCBA_NONE}};
    if (!asked->common_seeds)
        return pairing;
    const ocba_answer *answer = ocba_answer_now(selector);
    totals all = {0};
    for (size_t i = 0; i < selector->k; i++) {
        if (!ocba_is_candidate(selector, i))
            continue;
        for (size_t j = 0; j < asked->constraint_count; j++)
            if (asked->constraints[j].versus != OCBA_NONE)
                add_pair(selector, i, asked->constraints[j].versus, asked->constraints[j].output,
                         &all);
        if (answer->ranks[i].selected || !ocba_answer_is_contested(selector))
            continue;
        size_t last = answer->selected[answer->count - 1];
        add_pair(selector, i, last, asked->objective, &all);
        if (selector->indifference == 0 && pairing.identical[0] == OCBA_NONE &&
            answer->ranks[i].eligible && are_identical(selector, i, last)) {
            pairing.identical[0] = last;
            pairing.identical[1] = i;
        }
    }
    if (all.dof < ENOUGH_TO_SAY)
        return pairing;
    /* One unseen difference, as in a claim, keeps the saving finite. */
    pairing.saving = (all.dof + 1) / (all.noise + 1);
    double at_most = pairing.saving * exp(2 / sqrt(all.dof));
    pairing.saves_nothing = all.dof >= ENOUGH_TO_WARN && at_most < WORTHWHILE_SAVING;
    return pairing;
}
