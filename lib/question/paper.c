/* The paper's question, as a table: it passes each change on to the caches that it touches. */
#include "question/paper.h"

#include <stdlib.h>

static bool reserve(ocba_selector *selector, size_t capacity)
{
    ocba_rivals *rivals = ocba_rivals_new(capacity);
    ocba_crowd *crowd = ocba_crowd_new(capacity);
    if (rivals && crowd && !selector->paper)
        selector->paper = calloc(1, sizeof *selector->paper);
    if (!rivals || !crowd || !selector->paper) {
        ocba_rivals_free(rivals);
        ocba_crowd_free(crowd);
        return false;
    }
    ocba_rivals_free(selector->paper->rivals);
    ocba_crowd_free(selector->paper->crowd);
    selector->paper->rivals = rivals;
    selector->paper->crowd = crowd;
    return true;
}

static void free_caches(ocba_selector *selector)
{
    if (!selector->paper)
        return;
    ocba_rivals_free(selector->paper->rivals);
    ocba_crowd_free(selector->paper->crowd);
    ocba_running_pfs_forget(selector);
    free(selector->paper);
    selector->paper = NULL;
}

static void forget(ocba_selector *selector)
{
    ocba_rivals_forget(selector->paper->rivals);
    ocba_crowd_forget(selector->paper->crowd);
    ocba_running_pfs_forget(selector);
}

static void design_changed(ocba_selector *selector, size_t design)
{
    ocba_rivals_changed(selector->paper->rivals, design);
    ocba_crowd_changed(selector->paper->crowd, design);
    ocba_running_pfs_changed(selector->paper->running_pfs, design);
}

static void pending_changed(ocba_selector *selector, size_t design)
{
    ocba_rivals_changed(selector->paper->rivals, design);
    ocba_crowd_changed(selector->paper->crowd, design);
}

static size_t selected(ocba_selector *selector, size_t *designs, size_t room)
{
    ocba_refresh_posteriors(selector);
    size_t leader = ocba_first_by(selector, OCBA_BY_COMPARED_MEAN);
    if (leader != OCBA_NONE && room > 0)
        designs[0] = leader;
    return leader != OCBA_NONE;
}

const ocba_question_kind ocba_paper_question = {
    .reserve = reserve,
    .free = free_caches,
    .forget = forget,
    .design_changed = design_changed,
    .pending_changed = pending_changed,
    .guard_changed = ocba_running_pfs_forget, /* the rules' caches notice for themselves */
    .selected = selected,
    .next = ocba_paper_next,
    .stop_met = ocba_paper_stop_met,
    .assess = ocba_paper_assess,
    .samples_to_stop = ocba_paper_samples_to_stop,
};
