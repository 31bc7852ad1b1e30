/* Issuing leases, and what happens when they do not come back. */
#include "study/simulation/leases.h"

#include "log/log.h"
#include "store/observations.h"
#include "study/simulation/lease_ids.h"

#include <assert.h>

enum {
    MAX_ATTEMPTS = 3,
    ABANDONED_TO_SET_ASIDE = 3,
    MOST_CREDIT_FOR_VALUES = 27,
    EXPIRY_SCAN_MS = 20, /* the least time between two passes over all leases */
};

int64_t lease_attempts_used(const struct lease_row *row)
{
    return row->attempt - row->releases;
}

static int64_t term_ms(const struct study *study)
{
    return (int64_t)(study->row.settings.lease_seconds * 1000);
}

static void start_term(struct study *study, struct lease *lease, struct moment now)
{
    lease->deadline = now.steady + term_ms(study);
    lease->row.expires_at = now.wall + term_ms(study);
    if (lease->deadline < study->leases.next_deadline)
        study->leases.next_deadline = lease->deadline;
}

struct loading {
    struct study *study;
    struct moment now;
};

static bool load_lease(void *context, const struct lease_row *row, const char *design,
                       const char *worker)
{
    (void)design;
    struct loading *loading = context;
    struct lease *lease = lease_set_add(&loading->study->leases, *row, worker);
    if (row->state == LEASE_ACTIVE)
        start_term(loading->study, lease, loading->now);
    return true;
}

void leases_load(struct study *study, struct moment now)
{
    if (study->row.pending)
        store_each_lease(study->store, study->row.id, false, 0, load_lease,
                         &(struct loading){study, now});
    if (lease_set_active(&study->leases))
        store_restart_leases(study->store, study->row.id, now.wall + term_ms(study));
}

static void change(struct study *study, struct lease *lease, enum lease_state state)
{
    if (state != lease->row.state)
        study->changed = true; /* the status counts the leases that wait */
    lease_set_change(&study->leases, lease, state);
    store_update_lease(study->store, study->row.id, &lease->row);
    if (state == LEASE_ABANDONED)
        study_add_pending(study, lease->row.design, -1);
}

struct lease *lease_issue(struct study *study, size_t design, const char *worker, struct moment now)
{
    struct lease_row row = {
        .id = lease_next_id(study),
        .replication = ++study->designs[design].issued,
        .design = design,
        .attempt = 1,
        .taken_at = now.wall,
    };
    struct lease *lease = lease_set_add(&study->leases, row, worker);
    start_term(study, lease, now);
    store_insert_lease(study->store, study->row.id, &lease->row, worker);
    study->row.pending++;
    /* The design's row is left as it is, since study_load counts the lease in. With many designs
     * that saves half the pages of a commit. */
    study->changed = true;
    return lease;
}

void lease_reissue(struct study *study, struct lease *lease, const char *worker, struct moment now)
{
    assert(lease_is_waiting(lease));
    bool earlier_holder_may_report = lease->row.state == LEASE_EXPIRED || !lease->row.taken_at;
    lease->row.taken_at = earlier_holder_may_report ? 0 : now.wall;
    lease->row.attempt++;
    start_term(study, lease, now);
    change(study, lease, LEASE_ACTIVE);
    lease_set_change_worker(&study->leases, lease, worker);
    store_set_lease_worker(study->store, study->row.id, lease->row.id, worker);
}

void lease_renew(struct study *study, struct lease *lease, struct moment now)
{
    assert(lease->row.state == LEASE_ACTIVE || lease->row.state == LEASE_EXPIRED);
    start_term(study, lease, now);
    change(study, lease, LEASE_ACTIVE);
}

static bool is_wanted(const struct study *study, const struct lease *lease)
{
    return study->designs[lease->row.design].availability == OCBA_OPEN;
}

/* How many leases in a row must be abandoned to set the design aside. One that mostly works must
 * stay open, so each of its first values earns it one more. So does each of its pending leases:
 * crashes come back sooner than results, and so come in runs when much work is out. */
static int64_t patience_with(const struct study *study, size_t design)
{
    int64_t n = ocba_get_stats(study->selector, design).n;
    return ABANDONED_TO_SET_ASIDE + (n < MOST_CREDIT_FOR_VALUES ? n : MOST_CREDIT_FOR_VALUES) +
           ocba_get_pending(study->selector, design);
}

static void count_abandoned(struct study *study, size_t index)
{
    struct design *design = &study->designs[index];
    if (++design->abandoned_in_a_row < patience_with(study, index))
        return;
    study_set_availability(study, index, OCBA_SET_ASIDE);
    leases_withdraw_unwanted(study);
    LOG_WARNING("design_set_aside", {"study", study->row.name}, {"design", design->name});
}

static void end_attempt(struct study *study, struct lease *lease, enum lease_state state,
                        const char *error, struct moment now)
{
    assert(lease->row.state == LEASE_ACTIVE);
    struct failure_row failure = {
        .id = ++study->row.failures, .lease = lease->row.id, .error = error, .at = now.wall};
    store_insert_failure(study->store, study->row.id, &failure);
    study->changed = true;
    study->activity.failures++;
    LOG_WARNING(state == LEASE_EXPIRED ? "lease_expired" : "lease_failed",
                {"study", study->row.name}, {"lease", .number = lease->row.id},
                {"attempt", .number = lease->row.attempt});

    bool wanted = is_wanted(study, lease);
    bool spent = lease_attempts_used(&lease->row) >= MAX_ATTEMPTS;
    change(study, lease, wanted && !spent ? state : LEASE_ABANDONED);
    if (spent)
        study->designs[lease->row.design].lost++;
    if (wanted && spent)
        count_abandoned(study, lease->row.design);
}

void lease_fail(struct study *study, struct lease *lease, const char *error, struct moment now)
{
    lease->row.expires_at = now.wall;
    end_attempt(study, lease, LEASE_FAILED, error, now);
}

void lease_release(struct study *study, struct lease *lease, struct moment now)
{
    assert(lease->row.state == LEASE_ACTIVE);
    lease->row.releases++;
    lease->row.expires_at = now.wall;
    change(study, lease, is_wanted(study, lease) ? LEASE_RELEASED : LEASE_ABANDONED);
}

bool lease_finish(struct study *study, int64_t id, struct lease_row *row, const char **worker)
{
    struct lease *lease = lease_set_find(&study->leases, id);
    *worker = lease ? lease_worker(lease) : NULL;
    if (lease) {
        *row = lease->row;
        lease_set_change(&study->leases, lease, LEASE_FINISHED);
        study_add_pending(study, row->design, -1);
    } else if (store_find_lease(study->store, study->row.id, id, row)) {
        if (lease_attempts_used(row) >= MAX_ATTEMPTS)
            study->designs[row->design].lost--; /* it was not lost after all */
    } else {
        return false;
    }
    store_delete_lease(study->store, study->row.id, id);
    study->designs[row->design].abandoned_in_a_row = 0;
    study_touch_design(study, row->design);
    return true;
}

bool lease_exists(struct study *study, int64_t id)
{
    struct observation_row result;
    struct lease_row abandoned;
    return lease_set_find(&study->leases, id) ||
           store_find_by_lease(study->store, study->row.id, id, &result) ||
           store_find_lease(study->store, study->row.id, id, &abandoned);
}

bool leases_expire(struct study *study, struct moment now)
{
    struct lease_set *set = &study->leases;
    if (now.steady < set->next_deadline)
        return false;
    bool any = false;
    int64_t earliest = INT64_MAX;
    for (size_t i = 0; i < set->count; i++) {
        struct lease *lease = &set->items[i];
        if (lease->row.state != LEASE_ACTIVE)
            continue;
        if (lease->deadline <= now.steady) {
            end_attempt(study, lease, LEASE_EXPIRED, "the lease expired without a result", now);
            any = true;
        } else if (lease->deadline < earliest) {
            earliest = lease->deadline;
        }
    }
    int64_t soonest_scan = now.steady + EXPIRY_SCAN_MS;
    set->next_deadline = earliest > soonest_scan ? earliest : soonest_scan;
    return any;
}

void leases_withdraw_unwanted(struct study *study)
{
    struct lease_set *set = &study->leases;
    for (size_t i = set->first_waiting; set->waiting && i < set->count; i++)
        if (lease_is_waiting(&set->items[i]) && !is_wanted(study, &set->items[i]))
            change(study, &set->items[i], LEASE_ABANDONED);
}

void leases_withdraw_surplus(struct study *study)
{
    const struct study_row *row = &study->row;
    while (study->leases.waiting &&
           (row->ended || row->observed + row->pending > row->settings.budget))
        change(study, lease_set_oldest_waiting(&study->leases), LEASE_ABANDONED);
}
