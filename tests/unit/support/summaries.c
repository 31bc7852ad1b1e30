#include "unit/support/summaries.h"

#include <stdio.h>
#include <stdlib.h>

static void require(ocba_status status)
{
    if (status != OCBA_OK) {
        (void)fprintf(stderr, "libocba refused: %s\n", ocba_status_text(status));
        abort();
    }
}

void summaries_set(ocba_selector *selector, const summary *designs)
{
    for (size_t i = 0; i < ocba_design_count(selector); i++) {
        ocba_stats stats = {0};
        if (designs[i].n > 0)
            require(
                ocba_stats_add_summary(&stats, designs[i].n, designs[i].mean, designs[i].variance));
        require(ocba_set_stats(selector, i, stats));
    }
}

ocba_selector *summaries_selector(size_t k, ocba_goal goal, const summary *designs)
{
    ocba_selector *selector = ocba_selector_new(k, goal);
    require(selector ? OCBA_OK : OCBA_NO_MEMORY);
    summaries_set(selector, designs);
    return selector;
}

ocba_verdict verdict_of(ocba_selector *selector, ocba_estimate *estimates)
{
    ocba_verdict verdict;
    require(ocba_assess(selector, &verdict, estimates));
    return verdict;
}

void set_line_prior(ocba_selector *selector, line_prior line)
{
    static double covariance[OCBA_MAX_CORRELATED * OCBA_MAX_CORRELATED];
    double points[OCBA_MAX_CORRELATED], means[OCBA_MAX_CORRELATED];
    for (size_t i = 0; i < OCBA_MAX_CORRELATED; i++) {
        points[i] = (double)i;
        means[i] = line.mean;
    }
    require(ocba_kernel(ocba_design_count(selector), 1, points, &line.length, line.sd, covariance));
    ocba_correlated_prior prior = {means, covariance, line.a, line.b, line.seed};
    require(ocba_set_correlated_prior(selector, &prior));
}
