/* Creates a study, and decides which state it is in. */
#include "study/lifecycle.h"

#include "common/base/memory.h"
#include "common/spec/selector.h"
#include "common/trial/protocol.h"
#include "log/log.h"
#include "study/simulation/leases.h"
#include "study/size.h"
#include "study/trial/progress.h"
#include "study/values/paired.h"

#include <assert.h>

struct design_row design_insert(struct store *store, int64_t study, size_t id,
                                const struct new_design *design)
{
    struct design_row row = {id, design->name, design->prior, design->min_share,
                             design->known_objective};
    store_insert_design(store, study, &row, design->params);
    return row;
}

void study_create(struct store *store, struct study_row *row, const struct new_design *designs,
                  const struct correlated_prior *correlated)
{
    random_hex(row->uid, sizeof row->uid);
    if (!row->initial_designs)
        row->initial_designs = (int64_t)row->design_count;
    row->settings.correlated = correlated != NULL;
    row->state = row->settings.paused ? STUDY_PAUSED : STUDY_RUNNING;
    store_insert_study(store, row);
    for (size_t i = 0; i < row->design_count; i++)
        design_insert(store, row->id, i, &designs[i]);
    if (correlated)
        store_insert_correlated(store, row, correlated);
}

const char *study_change_settings(struct study *study, struct actor actor,
                                  const struct settings *settings, json_t *request,
                                  const char *reason)
{
    struct settings old = study->row.settings;
    const char *amended = protocol_amendment(&old, settings);
    if (amended && !reason)
        return amended;
    struct audit_entry entry = audit_begin("update", reason);
    settings_write_change(&entry.detail, settings, request);
    study_audit(study, actor, &entry);

    study->row.settings = *settings;
    study->changed = true;
    if (selector_change(study->selector, &old, settings) != OCBA_OK ||
        (study->trial && protocol_change(study->trial, &old, settings) != OCBA_OK))
        store_fail(study->store, "the library refused a study's settings");
    trial_review(study, actor.now);
    if (protocol_stops_differ(&old, settings) || settings->budget != old.budget)
        study_reconsider(study);
    else
        study_settle(study);
    return NULL;
}

/* A no is cheap, but a yes takes a pass over every design, or a quadrature. So while work drains,
 * a yes stands until a fair part of that work is back. */
static bool stop_holds(struct study *study)
{
    enum { RECHECK_AFTER_ONE_IN = 8 };
    const struct study_row *row = &study->row;
    int64_t fresh = row->observed - study->stop_held_at;
    if (study->stop_held_at && fresh * RECHECK_AFTER_ONE_IN <= row->pending)
        return true;
    bool holds = row->settings.stop && ocba_stop_met(study->selector);
    study->stop_held_at = holds ? row->observed : 0;
    return holds;
}

static const enum finish HELD_STOPS[OCBA_NO_OPEN_DESIGNS + 1] = {
    [OCBA_STOPPED_BY_PCS] = FINISH_PCS,
    [OCBA_STOPPED_BY_CONFIDENCE] = FINISH_CONFIDENCE,
    [OCBA_STOPPED_FOR_FUTILITY] = FINISH_FUTILITY,
};

/* Why no new work is wanted, if none is. */
static enum finish reason_to_finish(struct study *study)
{
    const struct study_row *row = &study->row;
    if (row->ended)
        return row->state == STUDY_FINISHED ? row->finish : FINISH_ENDED;
    if (study_is_incomplete(row))
        return FINISH_NONE;
    ocba_decision decision = study->trial ? ocba_trial_decision(study->trial) : OCBA_CONTINUE;
    if (HELD_STOPS[decision])
        return HELD_STOPS[decision];
    if (!protocol_holds_stops(&row->settings) && stop_holds(study))
        return row->settings.stop == OCBA_STOP_PCS ? FINISH_PCS : FINISH_CONFIDENCE;
    if (row->observed + row->pending >= row->settings.budget)
        return FINISH_BUDGET;
    if (row->settings.common_seeds && paired_is_full(study))
        return FINISH_BUDGET; /* with the warning paired_limit */
    return !study->open_designs || decision == OCBA_NO_OPEN_DESIGNS ? FINISH_NO_OPEN_DESIGNS
                                                                    : FINISH_NONE;
}

static void decide_state(struct study *study)
{
    struct study_row *row = &study->row;
    leases_withdraw_surplus(study);
    enum finish reason = reason_to_finish(study);
    /* Slow replications often have extreme outputs, so nothing is final while any is out,
     * unless someone has ended the study. */
    bool is_over = row->ended || (reason && !row->pending);
    enum study_state state = is_over                ? STUDY_FINISHED
                             : row->settings.paused ? STUDY_PAUSED
                             : reason               ? STUDY_DRAINING
                                                    : STUDY_RUNNING;
    if (state == STUDY_FINISHED && row->state != STUDY_FINISHED) {
        LOG_INFO("study_finished", {"study", row->name}, {"reason", finish_names[reason]},
                 {"observed", .number = row->observed});
        study->history_due = true;
    }
    study->changed |= state != row->state;
    row->state = state;
    row->finish = state == STUDY_FINISHED ? reason : FINISH_NONE;
    /* After a failure of the store, the study may be half loaded, and is about to be dropped. */
    if (row->settings.kind == KIND_SIMULATION && !store_failed(study->store)) {
        assert((size_t)row->pending == lease_set_active(&study->leases) + study->leases.waiting);
        assert(!study->leases.waiting || row->observed + row->pending <= row->settings.budget);
    }
}

void study_settle(struct study *study)
{
    /* An ended study may still have leases out, whose retries must be withdrawn. */
    if (study->row.state != STUDY_FINISHED || study->row.ended)
        decide_state(study);
}

void study_reconsider(struct study *study)
{
    study->changed = true;
    study->history_due = true;
    study->stop_held_at = 0;
    decide_state(study);
}
