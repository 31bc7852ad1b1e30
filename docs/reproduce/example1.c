/* The paper's Example 1, where the rival has mean 0, the best design mean 10, and both variance 1.
 * Prints g(phi, r) as SVG, and then the library's minimisers as comments. */
#include "cli/simulate/report/chart.h"
#include "ocba.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { GAP = 10, STEPS = 400, RATIOS = 3, PANEL_TOP = 60, PANEL_HEIGHT = 300 };

static const struct {
    const char *name;
    double r;
} CASES[RATIOS] = {{"r = 0.9", 0.9}, {"r = 1", 1}, {"r = 1.1", 1.1}};

struct curve {
    double phi[STEPS + 1], g[STEPS + 1];
    bool lowest[STEPS + 1];
};

static double g(double phi, double r)
{
    return r * log1p(phi * phi) + log1p((GAP - phi) * (GAP - phi));
}

/* The library gives the smallest minimiser. With the roles exchanged, that is the largest. */
static void minimise(double r, double *smallest, double *largest)
{
    *smallest = GAP * ocba_pair_solve(GAP, 1, 1, r, 1).x;
    *largest = GAP * (1 - ocba_pair_solve(GAP, 1, 1, 1, r).x);
}

static void trace(double r, struct curve *curve)
{
    double smallest, largest;
    minimise(r, &smallest, &largest);
    for (int i = 0; i <= STEPS; i++) {
        curve->phi[i] = (double)GAP * i / STEPS;
        curve->g[i] = g(curve->phi[i], r);
    }
    curve->lowest[lround(smallest * STEPS / GAP)] = true;
    curve->lowest[lround(largest * STEPS / GAP)] = true;
}

static void draw(struct buffer *svg)
{
    chart_begin(svg, PANEL_TOP + PANEL_HEIGHT, "Example 1",
                "g(φ, r) for means 0 and 10 and variances 1. Dots mark the global minima.");
    for (int c = 0; c < RATIOS; c++) {
        struct curve curve = {0};
        trace(CASES[c].r, &curve);
        struct chart_series series = {
            .count = STEPS + 1, .x = curve.phi, .y = curve.g, .marked = curve.lowest};
        double width = (double)CHART_WIDTH / RATIOS;
        chart_lines(svg,
                    &(struct chart_panel){c * width, PANEL_TOP, width, PANEL_HEIGHT, CASES[c].name,
                                          "φ", .series = &series, .series_count = 1});
    }
    chart_end(svg);
}

int main(void)
{
    struct buffer svg = {0};
    draw(&svg);
    fputs(svg.data, stdout);
    buffer_free(&svg);
    for (int c = 0; c < RATIOS; c++) {
        double smallest, largest;
        minimise(CASES[c].r, &smallest, &largest);
        printf("<!-- minimisers %g %.9f %.9f -->\n", CASES[c].r, smallest, largest);
    }
    return EXIT_SUCCESS;
}
