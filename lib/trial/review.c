/* Reviewing a trial's data: its looks, its unsafe designs, and the stops that hold once they are
 * reached. */
#include "model/outputs/claim.h"
#include "selector/selector.h"
#include "trial/assignment.h"
#include "trial/trial.h"

/* A look's shares have settled long before the rule has made this many picks. */
#define MOST_PICKS_AT_A_LOOK 10000

/* Whether the design is open and on trial itself, not there for others to be compared with. */
static bool is_open_dose(const ocba_trial *trial, size_t design)
{
    ocba_question question = ocba_get_question(trial->selector);
    if (trial->protocol.has_control && design == trial->protocol.control)
        return false;
    for (size_t i = 0; i < question.constraint_count; i++)
        if (question.constraints[i].versus == design)
            return false;
    return ocba_is_open(&trial->selector->designs[design]);
}

static bool has_open_dose(const ocba_trial *trial)
{
    for (size_t i = 0; i < trial->selector->k; i++)
        if (is_open_dose(trial, i))
            return true;
    return false;
}

ocba_decision ocba_trial_decision(const ocba_trial *trial)
{
    if (trial->progress.held != OCBA_CONTINUE)
        return trial->progress.held;
    return has_open_dose(trial) ? OCBA_CONTINUE : OCBA_NO_OPEN_DESIGNS;
}

static bool can_be_judged(const ocba_trial *trial, size_t design)
{
    return ocba_get_stats(trial->selector, design).n >= trial->selector->n0;
}

/* Whether only a binary output's prior speaks against the claim, as when a dose has done no harm in
 * its first three subjects and the bound on harm is 1%. No dose is given up for that. */
static bool only_prior_denies(ocba_trial *trial, ocba_claim claim)
{
    ocba_claim denial = ocba_claim_denied(claim);
    ocba_contrast contrast = ocba_contrast_now(trial->selector, &denial, NULL);
    return ocba_rests_on_prior(&contrast);
}

bool ocba_trial_is_unsafe(ocba_trial *trial, size_t design, ocba_closure *closure)
{
    ocba_question question = ocba_get_question(trial->selector);
    if (design >= trial->selector->k || !is_open_dose(trial, design) ||
        !can_be_judged(trial, design))
        return false;
    for (size_t i = 0; i < question.constraint_count; i++) {
        size_t versus = question.constraints[i].versus;
        if (trial->protocol.close_at[i] == 0 ||
            (versus != OCBA_NONE && !can_be_judged(trial, versus)))
            continue;
        *closure = (ocba_closure){design, i, ocba_p_breaks(trial->selector, design, i)};
        if (closure->probability > trial->protocol.close_at[i] &&
            !only_prior_denies(trial, ocba_claim_meets(&question.constraints[i], design, 0)))
            return true;
    }
    return false;
}

bool ocba_trial_is_futile(ocba_trial *trial)
{
    const ocba_futility *futility = &trial->protocol.futility;
    size_t control = trial->protocol.control;
    if (futility->probability == 0 || !can_be_judged(trial, control) || !has_open_dose(trial))
        return false;
    for (size_t i = 0; i < trial->selector->k; i++) {
        if (!is_open_dose(trial, i))
            continue;
        /* A chance that is not defined is NaN, which is under nothing. */
        bool hopeless = can_be_judged(trial, i) &&
                        ocba_p_better(trial->selector, i, control, futility->output, futility->goal,
                                      futility->margin) < futility->probability;
        ocba_claim beats_control =
            ocba_claim_better(i, control, futility->output, futility->goal, futility->margin);
        if (!hopeless || only_prior_denies(trial, beats_control))
            return false;
    }
    return true;
}

/* All are judged before any is closed, since a closure can move the variance that a design with
 * constant values borrows from the others. */
static void close_unsafe_designs(ocba_trial *trial, ocba_review *review)
{
    review->closures = trial->closures;
    for (size_t i = 0; i < trial->selector->k; i++)
        if (ocba_trial_is_unsafe(trial, i, &trial->closures[review->closure_count]))
            review->closure_count++;
    for (size_t i = 0; i < review->closure_count; i++)
        ocba_set_availability(trial->selector, trial->closures[i].design, OCBA_CLOSED);
}

void ocba_trial_resume(ocba_trial *trial)
{
    trial->progress.held = OCBA_CONTINUE;
    trial->progress.held_since = 0;
}

static int64_t outcomes_of(const ocba_trial *trial)
{
    return (int64_t)trial->selector->census.observed;
}

/* Counts off the looks that the outcomes have reached, and gives whether there were any. A summary
 * of many values can reach several at once, which then make one look. */
static bool pass_due_looks(ocba_trial *trial)
{
    size_t before = trial->progress.looks_passed, *passed = &trial->progress.looks_passed;
    while (*passed < trial->protocol.look_count && trial->looks[*passed] <= outcomes_of(trial))
        ++*passed;
    return *passed > before;
}

/* About how many subjects will be enrolled before the next look or the end, and no fewer than the
 * open designs. */
static size_t subjects_in_stage(const ocba_trial *trial)
{
    const ocba_census *census = &trial->selector->census;
    const ocba_protocol *protocol = &trial->protocol;
    size_t next = trial->progress.looks_passed;
    double to_look =
        next < protocol->look_count ? (double)trial->looks[next] - census->observed : INFINITY;
    double to_end =
        protocol->budget ? (double)protocol->budget - census->observed - census->pending : INFINITY;
    double subjects = fmin(fmin(to_look, to_end), MOST_PICKS_AT_A_LOOK);
    return (size_t)fmax(subjects, (double)census->open);
}

static ocba_decision stop_reached(ocba_trial *trial)
{
    ocba_selector *selector = trial->selector;
    /* Futility comes first: being sure that the control is best is no success. */
    if (ocba_trial_is_futile(trial))
        return OCBA_STOPPED_FOR_FUTILITY;
    if (!has_open_dose(trial) || !trial->protocol.stops_hold || selector->stop == OCBA_STOP_NONE ||
        !ocba_stop_met(selector))
        return OCBA_CONTINUE;
    return selector->stop == OCBA_STOP_PCS ? OCBA_STOPPED_BY_PCS : OCBA_STOPPED_BY_CONFIDENCE;
}

ocba_status ocba_trial_review(ocba_trial *trial, ocba_review *review)
{
    *review = (ocba_review){0};
    if (!ocba_trial_reserve(trial))
        return OCBA_NO_MEMORY;
    if (trial->progress.held != OCBA_CONTINUE)
        return OCBA_OK;
    if (trial->protocol.look_count && !pass_due_looks(trial))
        return OCBA_OK;
    review->look = trial->progress.looks_passed;
    close_unsafe_designs(trial, review);
    review->stop = stop_reached(trial);
    if (review->stop != OCBA_CONTINUE) {
        trial->progress.held = review->stop;
        trial->progress.held_since = outcomes_of(trial);
    }
    /* Also at a stop, so that a trial that is resumed goes on from this look. */
    if (review->look && trial->selector->census.open)
        ocba_rule_shares(trial->selector, subjects_in_stage(trial), trial->look_shares);
    return OCBA_OK;
}
