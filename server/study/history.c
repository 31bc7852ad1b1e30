/* When a point of history is due, and what it holds. */
#include "study/history.h"

#include "common/base/memory.h"

#include <string.h>

enum { STEP_DIVISOR = 50, MOST_DESIGNS_FOR_THE_WRITER = 32 };

/* Keeps the largest shares, in order. */
static void consider_share(struct history_row *point, size_t design, double share)
{
    size_t place = point->share_count;
    while (place && point->shares[place - 1].share < share)
        place--;
    if (place == HISTORY_SHARES)
        return;
    if (point->share_count < HISTORY_SHARES)
        point->share_count++;
    memmove(&point->shares[place + 1], &point->shares[place],
            (point->share_count - 1 - place) * sizeof point->shares[0]);
    point->shares[place] = (struct history_share){(double)design, share};
}

static void note_selected(struct history_row *point, const struct study *study)
{
    size_t selected[MAX_TOP];
    point->selected_count =
        ocba_selected(study->selector, selected, (size_t)study->row.settings.top);
    for (size_t place = 0; place < point->selected_count; place++)
        point->selected[place] = (double)selected[place];
}

struct history_row history_point(const struct study *study, const ocba_verdict *verdict,
                                 struct moment now)
{
    struct history_row point = {study->row.observed, now.wall, verdict->leader, verdict->pcs,
                                verdict->log10_pfs};
    for (size_t i = 0; point.observed && i < study->row.design_count; i++)
        consider_share(&point, i,
                       (double)ocba_get_stats(study->selector, i).n / (double)point.observed);
    if (study->row.settings.top > 1)
        note_selected(&point, study);
    return point;
}

/* A reader must load the study to assess it. With common seeds that reads every observation, which
 * soon costs far more than the writer's assessing the study that it has. */
static bool is_for_the_writer(const struct study_row *row)
{
    enum { MOST_PAIRED_DESIGNS = 2000, FEWEST_VALUES_A_DESIGN = 50 };
    if (row->settings.common_seeds && row->design_count <= MOST_PAIRED_DESIGNS &&
        row->observed >= FEWEST_VALUES_A_DESIGN * (int64_t)row->design_count)
        return true;
    return !row->settings.correlated && row->design_count <= MOST_DESIGNS_FOR_THE_WRITER;
}

void history_keep_up(struct study *study, struct moment now)
{
    struct study_row *row = &study->row;
    int64_t grown = row->observed - row->history_at;
    if (grown > 0 && grown >= row->history_at / STEP_DIVISOR)
        study->history_due = true;
    if (!row->observed && !row->history_at)
        study->history_due = false;
    if (!study->history_due || !is_for_the_writer(row))
        return;
    ocba_verdict verdict;
    if (ocba_assess(study->selector, &verdict, NULL) == OCBA_NO_MEMORY)
        must(NULL);
    struct history_row point = history_point(study, &verdict, now);
    store_put_history(study->store, row->id, &point);
    row->history_at = row->observed;
    study->history_due = false;
    study->changed = true;
}
