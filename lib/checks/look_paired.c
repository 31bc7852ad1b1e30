/* Whether designs agree on which replications are high and which low. This is a two-way analysis of
 * variance on each design's ranks, so that neither scale nor skew matters. */
#include "math/beta.h"
#include "ocba.h"

#include <math.h>

#define MOST_REPLICATIONS 64
#define FEWEST_VALUES 3
/* The mean rank correlation from which pairing is plain, and worth a word. */
#define PLAIN_CORRELATION 0.4
/* The beta law is only roughly that of ranks, so the test is stricter than is promised. */
#define LOG_CHANCE (-16.0)

typedef struct {
    double sums[MOST_REPLICATIONS], counts[MOST_REPLICATIONS]; /* of scores, by replication */
    double designs, values;
    double log_orders, most_log_orders; /* the orders that each design's values could have had */
} table;

/* Fills the ranks less their mean, and returns how many values there are. A design with a third of
 * them equal gives 0: a few rare events that coincide would look like perfect agreement. */
static double centred_ranks(const double *row, size_t count, double *ranks)
{
    double n = 0, most_equal = 0;
    for (size_t r = 0; r < count; r++) {
        double balance = 0, equal = 0;
        for (size_t other = 0; other < count; other++) {
            balance += (row[other] < row[r]) - (row[other] > row[r]);
            equal += row[other] == row[r];
        }
        ranks[r] = balance / 2;
        n += !isnan(row[r]);
        most_equal = fmax(most_equal, equal);
    }
    return 3 * most_equal <= n ? n : 0;
}

static void add_design(table *t, const double *row, size_t count)
{
    double ranks[MOST_REPLICATIONS], squares = 0, log_orders = 0, seen = 0;
    double n = centred_ranks(row, count, ranks);
    if (n < FEWEST_VALUES)
        return;
    for (size_t r = 0; r < count; r++)
        squares += ranks[r] * ranks[r];
    for (size_t r = 0; r < count; r++) {
        if (isnan(row[r]))
            continue;
        double equal_so_far = 1;
        for (size_t earlier = 0; earlier < r; earlier++)
            equal_so_far += row[earlier] == row[r];
        log_orders += log(++seen / equal_so_far);
        t->sums[r] += ranks[r] * sqrt(n / squares);
        t->counts[r]++;
    }
    t->designs++;
    t->values += n;
    t->log_orders += log_orders;
    t->most_log_orders = fmax(t->most_log_orders, log_orders);
}

bool ocba_look_paired(const double *values, size_t k, size_t replications)
{
    table t = {0};
    size_t count = replications < MOST_REPLICATIONS ? replications : MOST_REPLICATIONS;
    for (size_t i = 0; values && i < k; i++)
        add_design(&t, values + i * replications, count);
    /* With too few values even perfect agreement is no surprise. */
    if (t.log_orders - t.most_log_orders < -LOG_CHANCE)
        return false;

    double between = 0, columns = 0;
    for (size_t r = 0; r < count; r++) {
        between += t.counts[r] > 0 ? t.sums[r] * t.sums[r] / t.counts[r] : 0;
        columns += t.counts[r] > 0;
    }
    /* The scores' squares sum to the number of values. */
    double between_dof = columns - 1, within_dof = t.values - t.designs - between_dof;
    if (within_dof < 1)
        return false;
    double explained = between / t.values, by_chance = between_dof / (between_dof + within_dof);
    return (explained - by_chance) / (1 - by_chance) > PLAIN_CORRELATION &&
           ocba_beta_log_above(explained, between_dof / 2, within_dof / 2) < LOG_CHANCE;
}
