/* Assigning a trial's next subject: the protocol's probabilities, then the balance of strata. */
#include "selector/selector.h"
#include "trial/assignment.h"
#include "trial/trial.h"

/* A design's weight is PULL times its probability, plus its deficit. So a deficit of one subject
 * counts as much as a probability of 1 / PULL. */
#define PULL 2
/* No weight falls below this part of what the probability alone gives, so that no assignment can
 * be foreseen for certain. */
#define LEAST_PART 0.1

/* The last look's shares among the designs that are open now. One that has been through no look,
 * as all are before the first, gets an equal share. No outcome plays a part. */
static void shares_of_last_look(const ocba_trial *trial, double *shares)
{
    const ocba_selector *selector = trial->selector;
    double equal = 1 / (double)selector->census.open, seen = 0, left = 1;
    for (size_t i = 0; i < selector->k; i++) {
        if (!ocba_is_open(&selector->designs[i]))
            continue;
        if (trial->look_shares[i] > 0)
            seen += trial->look_shares[i];
        else
            left -= equal;
    }
    for (size_t i = 0; i < selector->k; i++) {
        if (!ocba_is_open(&selector->designs[i]))
            shares[i] = 0;
        else
            shares[i] = trial->look_shares[i] > 0 ? trial->look_shares[i] / seen * left : equal;
    }
}

/* Fills the next subject's probabilities, and gives whether they are those of a starting block. */
static bool find_probabilities(ocba_trial *trial, double *probabilities)
{
    ocba_selector *selector = trial->selector;
    if (!trial->progress.looks_passed &&
        ocba_block_shares(selector, trial->enrolled, trial->min_shares, probabilities))
        return true;
    if (trial->protocol.look_count)
        shares_of_last_look(trial, probabilities);
    else
        ocba_rule_shares(selector, selector->census.open, probabilities);
    ocba_raise_to_floors(selector, trial->min_shares, probabilities);
    return false;
}

static ocba_status check_arms(ocba_trial *trial)
{
    if (!ocba_trial_reserve(trial))
        return OCBA_NO_MEMORY;
    bool valid = ocba_counts_and_floors_valid(trial->selector, trial->enrolled, trial->min_shares);
    return valid ? OCBA_OK : OCBA_INVALID;
}

static ocba_status check_enrolling(ocba_trial *trial)
{
    return ocba_trial_decision(trial) == OCBA_CONTINUE ? check_arms(trial) : OCBA_UNDEFINED;
}

ocba_status ocba_trial_probabilities(ocba_trial *trial, double *probabilities)
{
    ocba_status status = check_enrolling(trial);
    if (status == OCBA_OK)
        find_probabilities(trial, probabilities);
    return status;
}

ocba_status ocba_trial_raise_to_floors(ocba_trial *trial, double *shares)
{
    ocba_status status = check_arms(trial);
    if (status == OCBA_OK)
        ocba_raise_to_floors(trial->selector, trial->min_shares, shares);
    return status;
}

/* What each design is due of this subject. The chances within a block swing as its places fill, but
 * the block as a whole is shared equally, and it is that which each stratum should get. */
static void find_dues(const ocba_trial *trial, bool in_block, const double *probabilities,
                      double *dues)
{
    const ocba_selector *selector = trial->selector;
    for (size_t i = 0; i < selector->k; i++) {
        double equal = ocba_is_open(&selector->designs[i]) ? 1 / (double)selector->census.open : 0;
        dues[i] = in_block ? equal : probabilities[i];
    }
    if (in_block)
        ocba_raise_to_floors(selector, trial->min_shares, dues);
}

/* How many more subjects of this level the design should have had. The probabilities move as the
 * trial learns, so there are two things to be due: the probabilities that these very subjects had,
 * and those of the trial's average subject. The first keeps a weighted analysis in balance, and the
 * second a plain table of designs by level. Their mean halves the imbalance in both senses, which
 * neither does alone. */
static double deficit_of(const ocba_trial *trial, const ocba_balance *level, double level_part,
                         size_t design)
{
    return (level[design].due + level_part * trial->dues[design]) / 2 - level[design].got;
}

/* The part of the trial's subjects so far that have this level. */
static double part_of_trial(const ocba_trial *trial, const ocba_balance *level)
{
    double of_level = 0, of_trial = 0;
    for (size_t i = 0; i < trial->selector->k; i++) {
        of_level += level[i].got;
        of_trial += trial->dues[i];
    }
    return of_trial > 0 ? of_level / of_trial : 0;
}

/* Leans the probabilities towards the designs that the subject's levels are short of. A design that
 * had no chance, being closed or having filled its block, still has none. */
static void balance(const ocba_trial *trial, ocba_strata strata, double *probabilities)
{
    size_t k = trial->selector->k;
    double parts[OCBA_MAX_FACTORS], total = 0;
    for (size_t level = 0; level < strata.count; level++)
        parts[level] = part_of_trial(trial, strata.levels[level]);
    for (size_t i = 0; i < k; i++) {
        double deficit = 0, plain = PULL * probabilities[i];
        for (size_t level = 0; level < strata.count; level++)
            deficit += deficit_of(trial, strata.levels[level], parts[level], i);
        if (plain > 0)
            probabilities[i] = fmax(plain + deficit / (double)strata.count, LEAST_PART * plain);
        total += probabilities[i];
    }
    for (size_t i = 0; i < k; i++)
        probabilities[i] /= total;
}

static bool strata_valid(ocba_strata strata, size_t k)
{
    if (strata.count > OCBA_MAX_FACTORS)
        return false;
    for (size_t level = 0; level < strata.count; level++)
        for (size_t i = 0; i < k; i++)
            if (!isfinite(strata.levels[level][i].due) || !isfinite(strata.levels[level][i].got))
                return false;
    return true;
}

ocba_status ocba_trial_enrol(ocba_trial *trial, ocba_strata strata, double draw,
                             double *probabilities, size_t *design)
{
    ocba_selector *selector = trial->selector;
    size_t k = selector->k;
    if (!(draw >= 0 && draw < 1) || !strata_valid(strata, k))
        return OCBA_INVALID;
    ocba_status status = check_enrolling(trial);
    if (status != OCBA_OK)
        return status;

    bool in_block = find_probabilities(trial, probabilities);
    double *dues = trial->scratch;
    if (strata.count) {
        find_dues(trial, in_block, probabilities, dues);
        balance(trial, strata, probabilities);
    }
    *design = ocba_assignment_draw(probabilities, k, draw);
    for (size_t level = 0; level < strata.count; level++) {
        for (size_t i = 0; i < k; i++)
            strata.levels[level][i].due += dues[i];
        strata.levels[level][*design].got++;
    }
    for (size_t i = 0; strata.count && i < k; i++)
        trial->dues[i] += dues[i];
    trial->enrolled[*design]++;
    return ocba_set_pending(selector, *design, ocba_get_pending(selector, *design) + 1);
}
