/* `ocba simulate --plot`: errors against the budget, and each design's share of the samples. */
#include "cli/simulate/report/chart.h"
#include "cli/simulate/report/output.h"
#include "cli/simulate/report/report.h"

#include <stdlib.h>

enum { CURVES_HEIGHT = 300, SHARES_HEIGHT = 220 };
enum measure { FREQUENTIST, POSTERIOR, NEVER_STOPPED };

_Static_assert((int)MAX_RULES <= (int)CHART_STYLES, "each rule has a style of its own");

/* A rule keeps its colour and shape from one figure to the next. */
static struct chart_series series_of(const struct strategy *strategy)
{
    int style = strategy->baseline == BASELINE_NONE ? (int)strategy->rule
                                                    : OCBA_RULE_EQUAL + (int)strategy->baseline;
    return (struct chart_series){.name = strategy->name, .style = style};
}

static struct average measure_at(const struct point_figures *point, enum measure measure)
{
    if (measure == NEVER_STOPPED)
        return point->never_stopped;
    return measure == POSTERIOR ? point->posterior_pfs : point->pfs;
}

static void draw_curves(const struct report *report, enum measure measure, double left,
                        double width, struct buffer *svg)
{
    static const char *const TITLES[] = {"Wrong selections (PFS)", "Posterior PFS",
                                         "Not yet stopped"};
    const struct scenario *scenario = report->scenario;
    double x[MAX_POINTS], y[MAX_RULES][MAX_POINTS], se[MAX_RULES][MAX_POINTS];
    struct chart_series series[MAX_RULES];
    for (size_t s = 0; s < scenario->strategy_count; s++) {
        for (size_t p = 0; p < scenario->point_count; p++) {
            struct average average = measure_at(&report->figures[s].points[p], measure);
            x[p] = (double)scenario->points[p];
            y[s][p] = average.value;
            se[s][p] = average.se;
        }
        series[s] = series_of(&scenario->strategies[s]);
        series[s].count = scenario->point_count;
        series[s].x = x;
        series[s].y = y[s];
        series[s].se = se[s];
    }
    chart_lines(svg, &(struct chart_panel){
                         .left = left,
                         .top = CHART_HEADER,
                         .width = width,
                         .height = CURVES_HEIGHT,
                         .title = TITLES[measure],
                         .x_label = "budget",
                         .logarithmic = measure != NEVER_STOPPED,
                         .percent = measure == NEVER_STOPPED,
                         .series = series,
                         .series_count = scenario->strategy_count,
                     });
}

static void draw_shares(const struct report *report, struct buffer *svg)
{
    const struct scenario *scenario = report->scenario;
    size_t shown[PLOT_DESIGNS], count = report_choose_designs(report, PLOT_DESIGNS, shown);
    const char *labels[PLOT_DESIGNS];
    double shares[MAX_RULES][PLOT_DESIGNS];
    struct chart_series series[MAX_RULES];
    for (size_t s = 0; s < scenario->strategy_count; s++) {
        for (size_t i = 0; i < count; i++) {
            labels[i] = scenario->truth.designs[shown[i]].name;
            shares[s][i] = report->figures[s].shares[shown[i]];
        }
        series[s] = series_of(&scenario->strategies[s]);
        series[s].count = count;
        series[s].y = shares[s];
    }
    chart_legend(svg, series, scenario->strategy_count);
    chart_bars(svg,
               &(struct chart_panel){
                   .top = CHART_HEADER + CURVES_HEIGHT,
                   .width = CHART_WIDTH,
                   .height = SHARES_HEIGHT,
                   .title = "Shares of the samples",
                   .x_label = count < scenario->truth.k ? "the designs sampled most" : "design",
                   .percent = true,
                   .series = series,
                   .series_count = scenario->strategy_count,
               },
               labels);
}

void report_plot(const struct report *report, struct buffer *svg)
{
    const struct scenario *scenario = report->scenario;
    enum measure measures[3] = {FREQUENTIST};
    int count = 1;
    if (scenario->posterior_reps > 0)
        measures[count++] = POSTERIOR;
    if (scenario->settings.stop != OCBA_STOP_NONE)
        measures[count++] = NEVER_STOPPED;

    struct buffer subtitle = {0};
    char *settings = scenario_describe(scenario);
    buffer_printf(&subtitle, "%s. Bands: two standard errors.", settings);
    chart_begin(svg, CHART_HEADER + CURVES_HEIGHT + SHARES_HEIGHT, scenario->truth.title,
                subtitle.data);
    double width = (double)CHART_WIDTH / count;
    for (int i = 0; i < count; i++)
        draw_curves(report, measures[i], i * width, width, svg);
    draw_shares(report, svg);
    chart_end(svg);
    buffer_free(&subtitle);
    free(settings);
}
