#include "study/simulation/leases.h"

#include "common/base/log.h"
#include "engine/counters.h"

enum {
    MAX_ATTEMPTS = 3,
    ABANDONED_TO_SET_ASIDE = 3,
    MOST_CREDIT_FOR_VALUES = 27,
    EXPIRY_SCAN_MS = 20,
    /* Designs that one request's decisions may visit, so that a huge study cannot hog the writer.
     */
    DECISION_WORK = 2000000,
};

static void start_term(struct study *study, struct lease *lease, struct moment now)
{
    int64_t term = (int64_t)(study->row.settings.lease_seconds * 1000);
    lease->deadline = now.steady + term;
    lease->row.expires_at = now.wall + term;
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
    (void)design, (void)worker;
    struct loading *loading = context;
    struct lease *lease = lease_set_add(&loading->study->leases, (struct lease){*row});
    if (row->state == LEASE_ACTIVE)
        start_term(loading->study, lease, loading->now);
    return true;
}

void leases_load(struct study *study, struct moment now)
{
    if (study->row.pending)
        store_each_lease(study->store, study->row.id, false, 0, load_lease,
                         &(struct loading){study, now});
}

static void change(struct study *study, struct lease *lease, enum lease_state state)
{
    lease_set_change(&study->leases, lease, state);
    store_update_lease(study->store, study->row.id, &lease->row);
    if (state == LEASE_ABANDONED)
        study_add_pending(study, lease->row.design, -1);
}

static struct offer offer_again(struct study *study, struct lease *lease, const char *worker,
                                struct moment now)
{
    lease->row.attempt++;
    lease_renew(study, lease, now);
    store_set_lease_worker(study->store, study->row.id, lease->row.id, worker);
    return (struct offer){lease->row, "retry"};
}

static struct offer offer_new(struct study *study, ocba_pick pick, const char *worker,
                              struct moment now)
{
    static const char *const reasons[] = {"initial", "tie", "leader", "challenger"};
    struct lease lease = {{
        .id = ++study->row.last_lease,
        .replication = ++study->designs[pick.design].issued,
        .design = pick.design,
        .attempt = 1,
    }};
    start_term(study, &lease, now);
    lease_set_add(&study->leases, lease);
    store_insert_lease(study->store, study->row.id, &lease.row, worker);
    study->row.pending++; /* the selector counted it when it picked */
    study_touch_design(study, pick.design);
    return (struct offer){lease.row, reasons[pick.reason]};
}

static bool has_room(const struct study_row *row)
{
    return row->state == STUDY_RUNNING && row->observed + row->pending < row->settings.budget &&
           row->pending < study_max_pending(row);
}

size_t leases_offer(struct study *study, const char *worker, struct moment now,
                    struct offer *offers, size_t count)
{
    size_t made = 0, work = 0;
    if (study->row.state == STUDY_PAUSED || study->row.state == STUDY_FINISHED)
        return 0;
    while (made < count && study->leases.waiting)
        offers[made++] = offer_again(study, lease_set_oldest_waiting(&study->leases), worker, now);
    while (made < count && work < DECISION_WORK && has_room(&study->row)) {
        ocba_pick pick = ocba_next(study->selector);
        if (pick.design == OCBA_NONE)
            break;
        work += pick.reason == OCBA_INITIAL ? 0 : study->row.design_count;
        offers[made++] = offer_new(study, pick, worker, now);
    }
    counters.leases += (int64_t)made;
    return made;
}

void lease_renew(struct study *study, struct lease *lease, struct moment now)
{
    start_term(study, lease, now);
    change(study, lease, LEASE_ACTIVE);
}

static bool is_wanted(const struct study *study, const struct lease *lease)
{
    return study->designs[lease->row.design].availability == OCBA_OPEN;
}

/* Crashes come back sooner than results, so a design that mostly works shows runs of them, the
 * longer the more of its work is out. */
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
    struct failure_row failure = {
        .id = ++study->row.failures, .lease = lease->row.id, .error = error, .at = now.wall};
    store_insert_failure(study->store, study->row.id, &failure);
    study->changed = true;
    counters.lease_failures++;
    LOG_WARNING(state == LEASE_EXPIRED ? "lease_expired" : "lease_failed",
                {"study", study->row.name}, {"lease", .number = lease->row.id},
                {"attempt", .number = lease->row.attempt});

    bool wanted = is_wanted(study, lease), spent = lease->row.attempt >= MAX_ATTEMPTS;
    change(study, lease, wanted && !spent ? state : LEASE_ABANDONED);
    study->designs[lease->row.design].lost += spent;
    if (wanted && spent)
        count_abandoned(study, lease->row.design);
}

void lease_fail(struct study *study, struct lease *lease, const char *error, struct moment now)
{
    end_attempt(study, lease, LEASE_FAILED, error, now);
}

void lease_release(struct study *study, struct lease *lease)
{
    lease->row.attempt--;
    change(study, lease, is_wanted(study, lease) ? LEASE_RELEASED : LEASE_ABANDONED);
}

bool lease_finish(struct study *study, int64_t id, struct lease_row *row)
{
    struct lease *lease = lease_set_find(&study->leases, id);
    if (lease) {
        *row = lease->row;
        lease_set_change(&study->leases, lease, LEASE_FINISHED);
        study_add_pending(study, row->design, -1);
    } else if (store_find_lease(study->store, study->row.id, id, row)) {
        study->designs[row->design].lost -= row->attempt >= MAX_ATTEMPTS;
    } else {
        return false;
    }
    store_delete_lease(study->store, study->row.id, id);
    study->designs[row->design].abandoned_in_a_row = 0;
    return true;
}

void leases_expire(struct study *study, struct moment now)
{
    struct lease_set *set = &study->leases;
    if (now.steady < set->next_deadline)
        return;
    int64_t earliest = INT64_MAX;
    for (struct lease *lease = set->items; lease && lease < set->items + set->count; lease++) {
        if (lease->row.state != LEASE_ACTIVE)
            continue;
        if (lease->deadline <= now.steady)
            end_attempt(study, lease, LEASE_EXPIRED, "the lease expired without a result", now);
        else if (lease->deadline < earliest)
            earliest = lease->deadline;
    }
    int64_t soonest_scan = now.steady + EXPIRY_SCAN_MS;
    set->next_deadline = earliest > soonest_scan ? earliest : soonest_scan;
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
    while (study->leases.waiting && row->observed + row->pending > row->settings.budget)
        change(study, lease_set_oldest_waiting(&study->leases), LEASE_ABANDONED);
}
