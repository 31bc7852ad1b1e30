/* Reviewing a trial's data: its looks, and the stops that hold once they are reached. */
#include "selector/selector.h"
#include "trial/assignment.h"
#include "trial/trial.h"

/* A look's shares have settled long before the rule has made this many picks. */
#define MOST_PICKS_AT_A_LOOK 10000

ocba_decision ocba_trial_decision(const ocba_trial *trial)
{
    if (trial->progress.held != OCBA_CONTINUE)
        return trial->progress.held;
    return trial->selector->census.open ? OCBA_CONTINUE : OCBA_NO_OPEN_DESIGNS;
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
    if (!trial->protocol.stops_hold || selector->stop == OCBA_STOP_NONE || !ocba_stop_met(selector))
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
