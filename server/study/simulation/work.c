/* Decides how much work to hand out, and whose word on a lease counts. */
#include "study/simulation/work.h"

#include "study/lifecycle.h"
#include "study/simulation/leases.h"
#include "study/size.h"
#include "study/values/paired.h"

/* The designs that one request's picks may visit, so that a huge study cannot hog the writer. */
enum { MOST_DESIGNS_VISITED = 200000 };

static bool wants_new_work(const struct study_row *row)
{
    return row->state == STUDY_RUNNING && !study_is_incomplete(row) &&
           row->observed + row->pending < row->settings.budget &&
           row->pending < settings_max_pending(&row->settings, row->design_count);
}

static size_t offer_retries(struct study *study, const char *worker, struct moment now,
                            struct offer *offers, size_t count)
{
    size_t made = 0;
    while (made < count && study->leases.waiting) {
        struct lease *lease = lease_set_oldest_waiting(&study->leases);
        lease_reissue(study, lease, worker, now);
        offers[made++] = (struct offer){lease->row, "retry"};
    }
    return made;
}

static size_t offer_new_work(struct study *study, const char *worker, struct moment now,
                             struct offer *offers, size_t count)
{
    size_t made = 0;
    uint64_t work_before = ocba_work_done(study->selector);
    while (made < count && wants_new_work(&study->row)) {
        ocba_pick pick = ocba_next(study->selector);
        if (pick.design == OCBA_NONE)
            break; /* the rest of the budget is kept for designs whose first values are still out */
        if (study->row.settings.common_seeds)
            paired_skip_held(study, pick.design);
        struct lease *lease = lease_issue(study, pick.design, worker, now);
        offers[made++] = (struct offer){lease->row, ocba_reason_name(pick.reason)};
        if (ocba_work_done(study->selector) - work_before >= MOST_DESIGNS_VISITED)
            break;
    }
    return made;
}

size_t work_offer(struct study *study, const char *worker, struct moment now, struct offer *offers,
                  size_t count)
{
    leases_expire(study, now);
    study_settle(study);
    if (study->row.state == STUDY_PAUSED || study->row.state == STUDY_FINISHED)
        return 0;
    size_t made = offer_retries(study, worker, now, offers, count);
    made += offer_new_work(study, worker, now, offers + made, count - made);
    study->activity.leases += (int64_t)made;
    study_settle(study);
    return made;
}

/* Accepts a claim to the present attempt of an active lease. `lease` is NULL unless it is pending.
 */
static enum claim_answer check_claim(struct study *study, struct claim claim, struct lease **lease,
                                     struct lease_row *row)
{
    *lease = lease_set_find(&study->leases, claim.lease);
    if (*lease) {
        *row = (*lease)->row;
        if (claim.attempt && claim.attempt != row->attempt)
            return CLAIM_OVERTAKEN;
        return row->state == LEASE_ACTIVE ? CLAIM_ACCEPTED : CLAIM_ENDED;
    }
    if (store_find_lease(study->store, study->row.id, claim.lease, row))
        return CLAIM_ENDED; /* abandoned */
    return lease_exists(study, claim.lease) ? CLAIM_FINISHED : CLAIM_UNKNOWN;
}

static enum claim_answer conclude(struct study *study, const struct lease *lease,
                                  struct lease_row *row)
{
    study_settle(study); /* which may abandon the lease, if the budget has no room for its retry */
    *row = lease->row;
    return CLAIM_ACCEPTED;
}

enum claim_answer work_renew(struct study *study, struct claim claim, struct moment now,
                             struct lease_row *row)
{
    struct lease *lease;
    enum claim_answer answer = check_claim(study, claim, &lease, row);
    bool revives = answer == CLAIM_ENDED && lease && row->state == LEASE_EXPIRED;
    if (answer != CLAIM_ACCEPTED && !revives)
        return answer;
    lease_renew(study, lease, now);
    return conclude(study, lease, row);
}

enum claim_answer work_fail(struct study *study, struct claim claim, const char *error,
                            struct moment now, struct lease_row *row)
{
    struct lease *lease;
    enum claim_answer answer = check_claim(study, claim, &lease, row);
    if (answer != CLAIM_ACCEPTED)
        return answer;
    lease_fail(study, lease, error, now);
    return conclude(study, lease, row);
}

enum claim_answer work_release(struct study *study, struct claim claim, struct moment now,
                               struct lease_row *row)
{
    struct lease *lease;
    enum claim_answer answer = check_claim(study, claim, &lease, row);
    if (answer != CLAIM_ACCEPTED)
        return answer;
    lease_release(study, lease, now);
    return conclude(study, lease, row);
}

void work_expire(struct study *study, struct moment now)
{
    if (leases_expire(study, now))
        study_settle(study);
}
