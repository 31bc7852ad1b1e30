/* Line and bar charts as SVG. Series differ in shape as well as colour. */
#ifndef CLI_SIMULATE_REPORT_CHART_H
#define CLI_SIMULATE_REPORT_CHART_H

#include "common/base/buffer.h"

#include <stdbool.h>

enum {
    CHART_WIDTH = 900,
    CHART_HEADER = 88, /* the height of the title, subtitle and legend */
    CHART_STYLES = 8,
};

struct chart_series {
    const char *name;
    int style; /* below CHART_STYLES */
    size_t count;
    const double *x, *y; /* bars have no x. NaN, or 0 on a logarithmic axis, leaves a gap */
    const double *se;    /* or NULL; shaded two to either side */
    const bool *marked;  /* the points that get a marker; NULL is every other */
};

struct chart_panel {
    double left, top, width, height; /* labels included */
    const char *title, *x_label;
    bool logarithmic, percent;
    const struct chart_series *series;
    size_t series_count;
};

void chart_begin(struct buffer *svg, double height, const char *title, const char *subtitle);
void chart_legend(struct buffer *svg, const struct chart_series *series, size_t count);
void chart_lines(struct buffer *svg, const struct chart_panel *panel);
/* A group of bars for each label. */
void chart_bars(struct buffer *svg, const struct chart_panel *panel, const char *const *labels);
void chart_end(struct buffer *svg);

#endif
