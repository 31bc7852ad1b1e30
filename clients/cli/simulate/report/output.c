/* What `plan` and `simulate` share: the output flags, numbers, names and tables of designs. */
#include "cli/simulate/report/output.h"

#include "cli/terminal/format.h"
#include "cli/terminal/text.h"
#include "common/base/memory.h"
#include "common/spreadsheet/cell.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

const struct flag OUTPUT_FLAGS[] = {
    {"json", FLAG_SWITCH, NULL, "print JSON"},
    {"csv", FLAG_SWITCH, NULL, "print CSV"},
    {"plot", FLAG_TEXT, "FILE.svg", "also draw the results"},
    {0},
};

/* Asked before the work, so that a long simulation does not end on a mistyped folder. */
static bool can_write(const char *path)
{
    if (access(path, F_OK) == 0)
        return access(path, W_OK) == 0;
    const char *slash = strrchr(path, '/');
    char *folder = must(slash ? strndup(path, (size_t)(slash - path) + 1) : strdup("."));
    bool writable = access(folder, W_OK | X_OK) == 0;
    free(folder);
    return writable;
}

int output_check_flags(const struct arguments *arguments)
{
    if (flag_given(arguments, "json") && flag_given(arguments, "csv"))
        return usage_error("give --json or --csv, not both");
    const char *path = flag_text(arguments, "plot");
    if (!path)
        return EXIT_SUCCESS;
    const char *extension = strrchr(path, '.');
    if (!extension || strcasecmp(extension, ".svg") != 0)
        return usage_error("--plot writes SVG, so its file must end in .svg, unlike '%s'", path);
    return can_write(path) ? EXIT_SUCCESS : complain("cannot write %s: %s", path, strerror(errno));
}

int output_save_plot(const char *path, const struct buffer *svg)
{
    FILE *file = fopen(path, "we");
    bool written = file && fwrite(svg->data, 1, svg->length, file) == svg->length;
    if (file && fclose(file) != 0)
        written = false;
    return written ? EXIT_SUCCESS : complain("cannot write %s: %s", path, strerror(errno));
}

json_t *output_json_numbers(const double *values, size_t count)
{
    json_t *array = must(json_array());
    for (size_t i = 0; i < count; i++)
        json_array_append_new(array, number_or_null(values[i]));
    return array;
}

void output_csv_number(struct buffer *line, double value)
{
    buffer_char(line, ',');
    if (isfinite(value))
        buffer_number(line, value);
}

void output_csv_name(struct buffer *line, const char *prefix, const char *name)
{
    struct buffer cell = {0};
    buffer_text(&cell, prefix);
    text_safe(&cell, name);
    cell_write(line, cell.data);
    buffer_free(&cell);
}

json_t *output_json_truth(const struct truth *truth)
{
    json_t *designs = must(json_array());
    for (size_t i = 0; i < truth->k; i++)
        json_array_append_new(designs,
                              must(json_pack("{sssfsf}", "name", truth->designs[i].name, "mean",
                                             truth->means[i], "variance", truth->variances[i])));
    return must(json_pack("{ssssso}", "goal", truth->goal == OCBA_MAX ? "max" : "min", "best",
                          truth->designs[truth_best(truth)].name, "designs", designs));
}

size_t output_choose_designs(const struct truth *truth, const double *weights, size_t most,
                             size_t *shown)
{
    bool *chosen = allocate(truth->k, sizeof *chosen);
    size_t heaviest = truth_best(truth), count = 0;
    for (size_t round = 0; round < most && heaviest != OCBA_NONE; round++) {
        chosen[heaviest] = true;
        heaviest = OCBA_NONE;
        for (size_t i = 0; i < truth->k; i++)
            if (!chosen[i] && (heaviest == OCBA_NONE || weights[i] > weights[heaviest]))
                heaviest = i;
    }
    for (size_t i = 0; i < truth->k; i++)
        if (chosen[i])
            shown[count++] = i;
    free(chosen);
    return count;
}

void output_say_truth(const struct truth *truth)
{
    say("%s: %s designs, of which '%s' has the %s mean.", truth->title,
        format_count((long long)truth->k).text, truth->designs[truth_best(truth)].name,
        truth->goal == OCBA_MAX ? "highest" : "lowest");
}

void output_design_headings(struct columns *table)
{
    columns_heading(table, "DESIGN", ALIGN_LEFT);
    columns_heading(table, "MEAN", ALIGN_RIGHT);
    columns_heading(table, "SD", ALIGN_RIGHT);
}

/* Three digits of the best design's sd, in every row so that the points line up. */
void output_design_cells(struct columns *table, const struct truth *truth, size_t design)
{
    double resolution = sqrt(truth->variances[truth_best(truth)]) / 100;
    columns_cell(table, "%s", truth->designs[design].name);
    columns_cell(table, "%s", format_number(truth->means[design], resolution).text);
    columns_cell(table, "%s", format_number(sqrt(truth->variances[design]), resolution).text);
}

void output_say_hidden(const struct truth *truth, size_t shown)
{
    if (shown < truth->k)
        say("and %s more with smaller shares, which --json lists",
            format_count((long long)(truth->k - shown)).text);
}

void output_proportion_cell(struct columns *table, struct average share, int64_t runs)
{
    /* In percent: the chance of the event at which there is 5% of seeing it in no run. */
    double bound = -100 * expm1(log(0.05) / (double)runs);
    int decimals = runs > 100000 ? 3 : 2;
    if (share.value == 0)
        columns_cell(table, "0 (< %.2g%%)", bound);
    else if (share.value == 1)
        columns_cell(table, "all (> %s%%)", format_number(100 - bound, bound / 10).text);
    else
        columns_cell(table, "%.*f%% ± %.*f", decimals, 100 * share.value, decimals, 100 * share.se);
}

void output_average_cell(struct columns *table, struct average average)
{
    if (isnan(average.value))
        columns_cell(table, "-");
    else if (!(average.se > 0))
        columns_cell(table, "%.3g", average.value);
    else
        columns_cell(table, "%s ± %s", format_number(average.value, average.se).text,
                     format_number(average.se, average.se).text);
}
