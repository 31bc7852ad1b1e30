/* Keeps the answer: the best `top` designs among those whose means meet the constraints. The
 * selected ones are a sorted list and the rest a tree, so a change costs O(top + log k). */
#include "model/paired/pairs.h"
#include "question/threats/threats.h"

#include <stdlib.h>
#include <string.h>

#define NOBODY UINT32_MAX

bool ocba_answer_init(ocba_answer *answer, size_t capacity)
{
    *answer = (ocba_answer){.ranks = calloc(capacity, sizeof *answer->ranks),
                            .selected = malloc(capacity * sizeof *answer->selected),
                            .previous = malloc(capacity * sizeof *answer->previous),
                            .runners_up = malloc(2 * capacity * sizeof *answer->runners_up),
                            .anchor = OCBA_NONE};
    return ocba_changes_init(&answer->changes, capacity) && answer->ranks && answer->selected &&
           answer->previous && answer->runners_up;
}

void ocba_answer_free(ocba_answer *answer)
{
    ocba_changes_free(&answer->changes);
    free(answer->ranks);
    free(answer->selected);
    free(answer->previous);
    free(answer->runners_up);
}

/* ---- One design ---- */

/* Whether its means meet every bound. `sureness` becomes its least distance from breaking one by
 * more than the tolerance, in standard errors, if the objective is known. */
static bool meets_constraints(ocba_selector *selector, size_t design, double *sureness)
{
    *sureness = INFINITY;
    for (size_t j = 0; j < selector->asked.constraint_count; j++) {
        const ocba_constraint *constraint = &selector->asked.constraints[j];
        ocba_claim claim = ocba_claim_meets(constraint, design, 0);
        ocba_contrast contrast = ocba_contrast_now(selector, &claim, NULL);
        if (!(contrast.gap >= 0))
            return false;
        if (selector->asked.objective == OCBA_NONE) {
            double sd = sqrt(contrast.own.variance);
            *sureness =
                fmin(*sureness, (contrast.gap + constraint->tolerance) / sd * sqrt(contrast.own.n));
        }
    }
    return true;
}

/* With common seeds a design is ranked by its mean difference from the anchor. */
static ocba_mean measured_objective(ocba_selector *selector, size_t design)
{
    ocba_answer *answer = &selector->threats->answer;
    size_t output = selector->asked.objective;
    ocba_reading own = ocba_read(selector, design, output, NULL, OCBA_WITH_PRIOR);
    if (!selector->asked.common_seeds || own.n == 0)
        return own.mean;
    if (design == answer->anchor)
        return (ocba_mean){0};
    ocba_contrast contrast = {
        .own = own, .other = ocba_read(selector, answer->anchor, output, NULL, OCBA_WITH_PRIOR)};
    ocba_mean difference = ocba_mean_less(own.mean, contrast.other.mean);
    ocba_pair_up(selector, output, &contrast, &difference);
    answer->leans_on_anchor = answer->leans_on_anchor || contrast.shared == 0;
    return difference;
}

/* Signed for the goal max. */
static ocba_mean objective_of(ocba_selector *selector, size_t design)
{
    double sign = ocba_goal_sign(selector);
    ocba_mean mean = selector->asked.objective == OCBA_NONE
                         ? (ocba_mean){.origin = selector->outputs->known[design]}
                         : measured_objective(selector, design);
    return (ocba_mean){sign * mean.origin, sign * mean.offset, mean.slack};
}

/* Among equal means the design with fewer values wins, as in the paper's question. Among equal
 * known objectives the one that most surely meets the constraints does, as it is the cheapest to
 * confirm. */
static void rank_design(ocba_selector *selector, size_t design)
{
    ocba_rank *rank = &selector->threats->answer.ranks[design];
    double sureness;
    rank->selected = false;
    rank->eligible =
        ocba_is_candidate(selector, design) && meets_constraints(selector, design, &sureness);
    if (!rank->eligible)
        return;
    bool known = selector->asked.objective == OCBA_NONE;
    rank->objective = objective_of(selector, design);
    rank->tie_break = known ? sureness : -(double)selector->designs[design].stats.n;
    rank->eligible = !isnan(rank->objective.origin);
}

static bool outranks(const ocba_answer *answer, uint32_t design, uint32_t other)
{
    const ocba_rank *a = &answer->ranks[design], *b = &answer->ranks[other];
    double lead = ocba_lead(a->objective, b->objective);
    if (lead != 0)
        return lead > 0;
    return a->tie_break != b->tie_break ? a->tie_break > b->tie_break : design < other;
}

/* ---- The designs that are left out ---- */

static void set_leaf(ocba_selector *selector, size_t design)
{
    ocba_answer *answer = &selector->threats->answer;
    const ocba_rank *rank = &answer->ranks[design];
    bool waits = design < selector->k && rank->eligible && !rank->selected;
    answer->runners_up[selector->capacity + design] = waits ? (uint32_t)design : NOBODY;
}

static void play(ocba_answer *answer, size_t node)
{
    uint32_t left = answer->runners_up[2 * node], right = answer->runners_up[2 * node + 1];
    bool left_wins = right == NOBODY || (left != NOBODY && outranks(answer, left, right));
    answer->runners_up[node] = left_wins ? left : right;
}

static void replay(ocba_selector *selector, size_t design)
{
    set_leaf(selector, design);
    for (size_t node = (selector->capacity + design) / 2; node > 0; node /= 2)
        play(&selector->threats->answer, node);
}

/* ---- The selected designs ---- */

static void select_design(ocba_selector *selector, uint32_t design)
{
    ocba_answer *answer = &selector->threats->answer;
    size_t place = answer->count++;
    for (; place > 0 && outranks(answer, design, answer->selected[place - 1]); place--)
        answer->selected[place] = answer->selected[place - 1];
    answer->selected[place] = design;
    answer->ranks[design].selected = true;
    replay(selector, design);
}

static void fill_places(ocba_selector *selector)
{
    ocba_answer *answer = &selector->threats->answer;
    /* Ties within rounding need not be transitive, so the swaps are given a limit. */
    for (size_t swaps = 0; answer->runners_up[1] != NOBODY && swaps <= selector->k; swaps++) {
        uint32_t best = answer->runners_up[1];
        if (answer->count == selector->asked.top) {
            uint32_t last = answer->selected[answer->count - 1];
            if (!outranks(answer, best, last))
                return;
            answer->count--;
            answer->ranks[last].selected = false;
            replay(selector, last);
        }
        select_design(selector, best);
    }
}

/* ---- Catching up ---- */

static void rank_all(ocba_selector *selector)
{
    ocba_answer *answer = &selector->threats->answer;
    answer->leans_on_anchor = false;
    for (size_t i = 0; i < selector->k; i++)
        rank_design(selector, i);
    for (size_t i = 0; i < selector->capacity; i++)
        set_leaf(selector, i);
    for (size_t node = selector->capacity - 1; node > 0; node--)
        play(answer, node);
    selector->work += selector->k;
}

static bool all_ranks_stale(const ocba_selector *selector)
{
    const ocba_answer *answer = &selector->threats->answer;
    for (size_t i = 0; i < answer->changes.count; i++) {
        size_t design = answer->changes.designs[i];
        if (ocba_is_reference(selector, design) ||
            (design == answer->anchor && answer->leans_on_anchor))
            return true;
    }
    return answer->changes.everything;
}

static void keep_partners(ocba_selector *selector)
{
    const ocba_answer *answer = &selector->threats->answer;
    for (size_t place = 0; place < answer->count; place++)
        ocba_keep_partner(selector, answer->selected[place]);
    for (size_t j = 0; j < selector->asked.constraint_count; j++)
        if (selector->asked.constraints[j].versus != OCBA_NONE)
            ocba_keep_partner(selector, selector->asked.constraints[j].versus);
    if (answer->anchor != OCBA_NONE)
        ocba_keep_partner(selector, answer->anchor);
}

static void update_ranks(ocba_selector *selector)
{
    ocba_answer *answer = &selector->threats->answer;
    bool all_stale = all_ranks_stale(selector);
    if (selector->asked.common_seeds && answer->anchor != ocba_anchor(selector)) {
        answer->anchor = ocba_anchor(selector);
        all_stale = true;
    }
    if (selector->asked.common_seeds && all_stale)
        keep_partners(selector);
    if (all_stale) {
        rank_all(selector);
        return;
    }
    /* Every rank must be new before any match is played on it. */
    for (size_t i = 0; i < answer->changes.count; i++)
        rank_design(selector, answer->changes.designs[i]);
    for (size_t i = 0; i < answer->changes.count; i++)
        replay(selector, answer->changes.designs[i]);
}

const ocba_answer *ocba_answer_now(ocba_selector *selector)
{
    ocba_answer *answer = &selector->threats->answer;
    ocba_refresh_posteriors(selector);
    if (!answer->changes.everything && answer->changes.count == 0)
        return answer;
    size_t count_before = answer->count;
    memcpy(answer->previous, answer->selected, count_before * sizeof *answer->previous);
    update_ranks(selector);
    ocba_changes_clear(&answer->changes);

    /* A design that was ranked again has to win its place again. */
    answer->count = 0;
    for (size_t place = 0; place < count_before; place++)
        if (answer->ranks[answer->previous[place]].selected)
            answer->selected[answer->count++] = answer->previous[place];
    fill_places(selector);

    bool is_new = answer->count != count_before;
    for (size_t place = 0; place < count_before; place++)
        is_new = is_new || !answer->ranks[answer->previous[place]].selected;
    answer->version += is_new;
    if (is_new && selector->asked.common_seeds)
        keep_partners(selector);
    return answer;
}

bool ocba_would_be_selected(ocba_selector *selector, size_t design)
{
    const ocba_answer *answer = &selector->threats->answer;
    if (!ocba_is_candidate(selector, design))
        return false;
    if (answer->ranks[design].selected || answer->count < selector->asked.top)
        return true;
    ocba_mean last = answer->ranks[answer->selected[answer->count - 1]].objective;
    return ocba_lead(objective_of(selector, design), last) >= -selector->indifference;
}

size_t ocba_rival_for_place(const ocba_selector *selector, size_t design)
{
    const ocba_answer *answer = &selector->threats->answer;
    if (answer->ranks[design].selected)
        return answer->runners_up[1] == NOBODY ? OCBA_NONE : answer->runners_up[1];
    return answer->ranks[design].eligible ? answer->selected[answer->count - 1] : OCBA_NONE;
}
