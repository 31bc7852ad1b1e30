/* A trial's protocol and counts: what is set, stored and read back. */
#include "trial/trial.h"

#include "selector/selector.h"

#include <stdlib.h>

const char *ocba_decision_name(ocba_decision decision)
{
    static const char *const names[] = {"continue", "pcs", "confidence", "futility",
                                        "no_open_designs"};
    return (unsigned)decision <= OCBA_NO_OPEN_DESIGNS ? names[decision] : NULL;
}

ocba_trial *ocba_trial_new(ocba_selector *selector)
{
    ocba_trial *trial = calloc(1, sizeof *trial);
    if (trial)
        trial->selector = selector;
    return trial;
}

static void free_arms(ocba_trial *trial)
{
    free(trial->enrolled);
    free(trial->min_shares);
    free(trial->look_shares);
    free(trial->dues);
    free(trial->scratch);
    free(trial->closures);
}

void ocba_trial_free(ocba_trial *trial)
{
    if (trial)
        free_arms(trial);
    free(trial);
}

bool ocba_trial_reserve(ocba_trial *trial)
{
    size_t k = trial->selector->k;
    if (k <= trial->room)
        return true;
    ocba_trial larger = *trial;
    larger.room = k;
    larger.enrolled = calloc(k, sizeof *larger.enrolled);
    larger.min_shares = calloc(k, sizeof *larger.min_shares);
    larger.look_shares = calloc(k, sizeof *larger.look_shares);
    larger.dues = calloc(k, sizeof *larger.dues);
    larger.scratch = calloc(k, sizeof *larger.scratch);
    larger.closures = calloc(k, sizeof *larger.closures);
    if (!larger.enrolled || !larger.min_shares || !larger.look_shares || !larger.dues ||
        !larger.scratch || !larger.closures) {
        free_arms(&larger);
        return false;
    }
    for (size_t i = 0; i < trial->room; i++) {
        larger.enrolled[i] = trial->enrolled[i];
        larger.min_shares[i] = trial->min_shares[i];
        larger.look_shares[i] = trial->look_shares[i];
        larger.dues[i] = trial->dues[i];
    }
    free_arms(trial);
    *trial = larger;
    return true;
}

static bool looks_valid(const ocba_protocol *protocol)
{
    if (protocol->look_count > OCBA_MAX_LOOKS || (protocol->look_count && !protocol->looks))
        return false;
    for (size_t i = 0; i < protocol->look_count; i++)
        if (protocol->looks[i] <= (i ? protocol->looks[i - 1] : 0))
            return false;
    return true;
}

static bool is_level(double probability)
{
    return probability >= 0 && probability < 1;
}

static bool judgements_valid(const ocba_selector *selector, const ocba_protocol *protocol)
{
    const ocba_futility *futility = &protocol->futility;
    for (size_t i = 0; i < OCBA_MAX_CONSTRAINTS; i++)
        if (!is_level(protocol->close_at[i]))
            return false;
    if (protocol->has_control && protocol->control >= selector->k)
        return false;
    return futility->probability == 0 ||
           (is_level(futility->probability) && protocol->has_control &&
            isfinite(futility->margin) &&
            futility->output < ocba_get_question(selector).output_count);
}

ocba_status ocba_trial_set_protocol(ocba_trial *trial, const ocba_protocol *protocol)
{
    if (!protocol || protocol->budget < 0 || !looks_valid(protocol) ||
        !judgements_valid(trial->selector, protocol))
        return OCBA_INVALID;
    trial->protocol = *protocol;
    for (size_t i = 0; i < protocol->look_count; i++)
        trial->looks[i] = protocol->looks[i];
    trial->protocol.looks = trial->looks;
    return OCBA_OK;
}

ocba_protocol ocba_trial_get_protocol(const ocba_trial *trial)
{
    return trial->protocol;
}

static bool is_share(double share)
{
    return share >= 0 && share <= 1;
}

ocba_status ocba_trial_set_arm(ocba_trial *trial, size_t design, ocba_arm arm)
{
    if (design >= trial->selector->k || arm.enrolled < 0 || !is_share(arm.min_share) ||
        !is_share(arm.look_share) || !(arm.due >= 0 && isfinite(arm.due)))
        return OCBA_INVALID;
    if (!ocba_trial_reserve(trial))
        return OCBA_NO_MEMORY;
    trial->min_shares[design] = arm.min_share;
    trial->enrolled[design] = arm.enrolled;
    trial->look_shares[design] = arm.look_share;
    trial->dues[design] = arm.due;
    return OCBA_OK;
}

ocba_arm ocba_trial_get_arm(const ocba_trial *trial, size_t design)
{
    if (design >= trial->room)
        return (ocba_arm){0};
    return (ocba_arm){.min_share = trial->min_shares[design],
                      .enrolled = trial->enrolled[design],
                      .look_share = trial->look_shares[design],
                      .due = trial->dues[design]};
}

ocba_status ocba_trial_set_progress(ocba_trial *trial, ocba_progress progress)
{
    /* Having no open design is a state of the designs, which ends when one is added. */
    if (progress.looks_passed > OCBA_MAX_LOOKS || (unsigned)progress.held >= OCBA_NO_OPEN_DESIGNS ||
        progress.held_since < 0)
        return OCBA_INVALID;
    trial->progress = progress;
    return OCBA_OK;
}

ocba_progress ocba_trial_get_progress(const ocba_trial *trial)
{
    return trial->progress;
}

ocba_status ocba_trial_discharge(ocba_trial *trial, size_t design)
{
    return ocba_set_pending(trial->selector, design, ocba_get_pending(trial->selector, design) - 1);
}
