/* Writes line and bar charts as SVG text. */
#include "cli/simulate/report/chart.h"

#include "cli/simulate/report/axis.h"
#include "cli/terminal/text.h"

#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

#define INK "#1f2933"
#define MUTED "#59636e"
#define GRID "#dde1e6"
#define FAINT_GRID "#f0f2f4"

/* The room around a panel's plot, and the widest character of its labels, in pixels. */
enum { PAD_LEFT = 62, PAD_RIGHT = 22, PAD_TOP = 34, PAD_BOTTOM = 46, CHARACTER = 7, MARGIN = 20 };

/* Okabe and Ito's colours, which stay apart under the common kinds of colour blindness. Each marker
 * is an SVG path from its centre: a circle, a square, a triangle, a diamond, and so on. */
static const struct {
    const char *colour, *marker;
} styles[CHART_STYLES] = {
    {"#0072b2", "m-3.2 0a3.2 3.2 0 1 0 6.4 0a3.2 3.2 0 1 0-6.4 0z"},
    {"#d55e00", "m-2.9-2.9h5.8v5.8h-5.8z"},
    {"#009e73", "m0-4l3.8 6.6h-7.6z"},
    {"#cc79a7", "m0-4.2l4.2 4.2-4.2 4.2-4.2-4.2z"},
    {"#e69f00", "m0 4l3.8-6.6h-7.6z"},
    {"#333333", "m-1.1-4h2.2v2.9h2.9v2.2h-2.9v2.9h-2.2v-2.9h-2.9v-2.2h2.9z"},
    {"#56b4e9", "m-4 0l6.6-3.8v7.6z"},
    {"#999999", "m4 0l-6.6-3.8v7.6z"},
};

/* ---- Text ---- */

static void add_escaped(struct buffer *svg, const char *text, size_t most_characters)
{
    struct buffer safe = {0};
    text_safe(&safe, text);
    for (size_t at = 0, shown = 1; at < safe.length; shown++) {
        const char *character = safe.data + at;
        size_t length = 1;
        while ((character[length] & 0xc0) == 0x80) /* a continuation byte of UTF-8 */
            length++;
        at += length;
        if (shown >= most_characters && at < safe.length) {
            buffer_text(svg, "&#8230;");
            break;
        }
        /* U+FFFE and U+FFFF are valid UTF-8 but not valid XML. */
        if (!strncmp(character, "\xef\xbf\xbe", 3) || !strncmp(character, "\xef\xbf\xbf", 3))
            buffer_char(svg, '?');
        else if (strchr("<>&", *character))
            buffer_printf(svg, "&#%d;", *character);
        else
            buffer_add(svg, character, length);
    }
    buffer_free(&safe);
}

/* Text wider than about `room` pixels is cut short. */
static void add_text(struct buffer *svg, double x, double y, const char *attributes,
                     const char *text, double room)
{
    buffer_printf(svg, "<text x=\"%.1f\" y=\"%.1f\" %s>", x, y, attributes);
    add_escaped(svg, text, (size_t)(room / CHARACTER));
    buffer_text(svg, "</text>\n");
}

static void format_tick(char *text, size_t size, double value, bool percent)
{
    if (percent)
        snprintf(text, size, "%g%%", 100 * value);
    else if (value > 0 && value < 0.99e-4) /* a power of ten, which %g would write as 1e-05 */
        snprintf(text, size, "1e%.0f", log10(value));
    else
        snprintf(text, size, "%.6g", value);
}

/* ---- The page ---- */

void chart_begin(struct buffer *svg, double height, const char *title, const char *subtitle)
{
    buffer_printf(svg,
                  "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%d\" height=\"%.0f\" "
                  "viewBox=\"0 0 %d %.0f\" role=\"img\" font-size=\"12\" fill=\"" MUTED "\" "
                  "font-family=\"Helvetica, Arial, sans-serif\">\n<title>",
                  CHART_WIDTH, height, CHART_WIDTH, height);
    add_escaped(svg, title, SIZE_MAX);
    buffer_text(svg, "</title>\n<rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n");
    add_text(svg, MARGIN, 30, "font-size=\"18\" font-weight=\"bold\" fill=\"" INK "\"", title,
             CHART_WIDTH * 0.6);
    add_text(svg, MARGIN, 50, "font-size=\"12\"", subtitle, CHART_WIDTH * 1.2);
}

void chart_legend(struct buffer *svg, const struct chart_series *series, size_t count)
{
    enum { Y = CHART_HEADER - 14, SAMPLE = 26 };
    double x = MARGIN;
    for (size_t s = 0; s < count; s++) {
        const char *colour = styles[series[s].style].colour;
        buffer_printf(svg, "<path d=\"M%.1f %dh%d\" stroke=\"%s\" stroke-width=\"2\"/>\n", x, Y,
                      SAMPLE, colour);
        buffer_printf(svg, "<path d=\"M%.1f %d%s\" fill=\"%s\"/>\n", x + SAMPLE / 2.0, Y,
                      styles[series[s].style].marker, colour);
        add_text(svg, x + SAMPLE + 6, Y + 4, "font-size=\"13\" fill=\"" INK "\"", series[s].name,
                 CHART_WIDTH);
        x += SAMPLE + 30 + CHARACTER * (double)strlen(series[s].name);
    }
}

void chart_end(struct buffer *svg)
{
    buffer_text(svg, "</svg>\n");
}

/* ---- A panel's frame ---- */

static bool is_shown(const struct chart_panel *panel, double y)
{
    return isfinite(y) && (y > 1e-300 || !panel->logarithmic);
}

static struct axis vertical_axis(const struct chart_panel *panel)
{
    double smallest = INFINITY, largest = 0;
    for (size_t s = 0; s < panel->series_count; s++)
        for (size_t i = 0; i < panel->series[s].count; i++)
            if (is_shown(panel, panel->series[s].y[i])) {
                smallest = fmin(smallest, panel->series[s].y[i]);
                largest = fmax(largest, panel->series[s].y[i]);
            }
    double bottom = panel->top + panel->height - PAD_BOTTOM, top = panel->top + PAD_TOP;
    if (!panel->logarithmic)
        return axis_linear(largest, bottom, top);
    return largest > 0 ? axis_logarithmic(smallest, largest, bottom, top)
                       : axis_logarithmic(1, 1, bottom, top);
}

static void draw_level(struct buffer *svg, const struct chart_panel *panel, const struct axis *y,
                       double value, const char *colour, bool labelled)
{
    double pixel = axis_pixel(y, value);
    buffer_printf(svg, "<path d=\"M%.1f %.1fh%.1f\" stroke=\"%s\"/>\n", panel->left + PAD_LEFT,
                  pixel, panel->width - PAD_LEFT - PAD_RIGHT, colour);
    char label[32];
    format_tick(label, sizeof label, value, panel->percent);
    if (labelled)
        add_text(svg, panel->left + PAD_LEFT - 7, pixel + 4, "text-anchor=\"end\"", label,
                 PAD_LEFT);
}

/* Draws the titles, the grid and the vertical axis, which it returns. */
static struct axis draw_frame(struct buffer *svg, const struct chart_panel *panel)
{
    struct axis y = vertical_axis(panel);
    add_text(svg, panel->left + MARGIN, panel->top + 18,
             "font-size=\"13\" font-weight=\"bold\" fill=\"" INK "\"", panel->title, panel->width);
    add_text(svg, panel->left + (panel->width + PAD_LEFT - PAD_RIGHT) / 2, y.from + 36,
             "text-anchor=\"middle\"", panel->x_label, panel->width);
    for (int t = 0; t < axis_tick_count(&y); t++) {
        double value = axis_tick(&y, t);
        if (y.logarithmic && y.step == 1 && t > 0) {
            /* Faint lines at 5 and 2 times the power below, labelled where the labels fit. */
            bool roomy = y.high - y.low <= 3 && y.low >= -4;
            draw_level(svg, panel, &y, value / 2, FAINT_GRID, roomy);
            draw_level(svg, panel, &y, value / 5, FAINT_GRID, roomy);
        }
        draw_level(svg, panel, &y, value, t == 0 ? MUTED : GRID, true);
    }
    return y;
}

/* ---- Lines ---- */

struct plot {
    const struct chart_panel *panel;
    struct axis x, y;
};

static void add_point(struct buffer *svg, const struct plot *plot, char command, double x, double y)
{
    buffer_printf(svg, "%c%.1f %.1f", command, axis_pixel(&plot->x, x), axis_pixel(&plot->y, y));
}

static void draw_band(struct buffer *svg, const struct plot *plot,
                      const struct chart_series *series, size_t first, size_t end)
{
    if (!series->se || isnan(series->se[first]))
        return;
    buffer_text(svg, "<path d=\"");
    for (size_t i = first; i < end; i++)
        add_point(svg, plot, i == first ? 'M' : 'L', series->x[i],
                  series->y[i] + 2 * series->se[i]);
    for (size_t i = end; i-- > first;)
        add_point(svg, plot, 'L', series->x[i], series->y[i] - 2 * series->se[i]);
    buffer_printf(svg, "z\" fill=\"%s\" opacity=\"0.12\"/>\n", styles[series->style].colour);
}

/* Points `first` up to but not including `end`, which have no gap between them. */
static void draw_stretch(struct buffer *svg, const struct plot *plot,
                         const struct chart_series *series, size_t first, size_t end)
{
    const char *colour = styles[series->style].colour;
    draw_band(svg, plot, series, first, end);
    buffer_text(svg, "<path d=\"");
    for (size_t i = first; i < end; i++)
        add_point(svg, plot, i == first ? 'M' : 'L', series->x[i], series->y[i]);
    buffer_printf(svg, "\" fill=\"none\" stroke=\"%s\" stroke-width=\"1.8\"/>\n<path d=\"", colour);
    for (size_t i = first; i < end; i++) {
        /* Every other point, ending on the last, leaves the lines readable. */
        if (series->marked ? !series->marked[i] : (end - 1 - i) % 2 != 0)
            continue;
        add_point(svg, plot, 'M', series->x[i], series->y[i]);
        buffer_text(svg, styles[series->style].marker);
    }
    buffer_printf(svg, "\" fill=\"%s\"/>\n", colour);
}

static void draw_series(struct buffer *svg, const struct plot *plot,
                        const struct chart_series *series)
{
    size_t first = 0;
    for (size_t end = 0; end <= series->count; end++) {
        if (end < series->count && is_shown(plot->panel, series->y[end]))
            continue;
        if (end > first)
            draw_stretch(svg, plot, series, first, end);
        first = end + 1;
    }
}

void chart_lines(struct buffer *svg, const struct chart_panel *panel)
{
    const struct chart_series *first = &panel->series[0];
    struct plot plot = {
        .panel = panel,
        .x = axis_linear(first->x[first->count - 1], panel->left + PAD_LEFT,
                         panel->left + panel->width - PAD_RIGHT),
        .y = draw_frame(svg, panel),
    };
    for (int t = 0; t < axis_tick_count(&plot.x); t++) {
        double value = axis_tick(&plot.x, t), pixel = axis_pixel(&plot.x, value);
        char label[32];
        format_tick(label, sizeof label, value, false);
        buffer_printf(svg, "<path d=\"M%.1f %.1fv4\" stroke=\"" MUTED "\"/>\n", pixel, plot.y.from);
        add_text(svg, pixel, plot.y.from + 18, "text-anchor=\"middle\"", label, panel->width);
    }
    for (size_t s = panel->series_count; s-- > 0;)
        draw_series(svg, &plot, &panel->series[s]);
}

/* ---- Bars ---- */

void chart_bars(struct buffer *svg, const struct chart_panel *panel, const char *const *labels)
{
    struct axis y = draw_frame(svg, panel);
    size_t groups = panel->series[0].count;
    double pitch = (panel->width - PAD_LEFT - PAD_RIGHT) / (double)groups;
    double bar = fmin(28, 0.8 * pitch / (double)panel->series_count);
    for (size_t g = 0; g < groups; g++) {
        double centre = panel->left + PAD_LEFT + ((double)g + 0.5) * pitch;
        add_text(svg, centre, y.from + 18, "text-anchor=\"middle\"", labels[g], pitch);
        for (size_t s = 0; s < panel->series_count; s++) {
            int style = panel->series[s].style;
            double left = centre + bar * ((double)s - (double)panel->series_count / 2);
            double top = axis_pixel(&y, panel->series[s].y[g]);
            buffer_printf(svg, "<path d=\"M%.1f %.1fV%.1fh%.1fV%.1fzM%.1f %.1f%s\" fill=\"%s\"/>\n",
                          left + 0.5, y.from, top, bar - 1, y.from, left + bar / 2, top - 7,
                          styles[style].marker, styles[style].colour);
        }
    }
}
