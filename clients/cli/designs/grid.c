/* --grid: a design for each combination of the params' values. */
#include "cli/designs/grid.h"

#include "cli/args/input.h"
#include "cli/designs/comparison.h"
#include "cli/designs/designs.h"
#include "cli/terminal/text.h"
#include "common/base/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_RANGE_PARTS = 3, MOST_DECIMALS = 22 };
/* With --only, every point is tried before the limit on designs applies. */
enum { MOST_POINTS_TRIED = 10000000 };

struct range {
    double from, to, step;
};

/* False if it is other text, such as a path or a time of day. */
static bool parse_range(const char *text, struct range *range)
{
    double parts[MOST_RANGE_PARTS] = {0, 0, 1};
    size_t count = 0;
    bool valid = true;
    char *copy = copy_text(text), *rest = copy, *part;
    while (valid && (part = strsep(&rest, ":"))) {
        bool padded = part[0] == '0' && part[1] >= '0' && part[1] <= '9';
        valid = count < MOST_RANGE_PARTS && !padded && parse_number(part, &parts[count++]);
    }
    free(copy);
    *range = (struct range){parts[0], parts[1], parts[2]};
    return valid && count > 1;
}

/* Counting in the least power of ten that makes the range whole gives 0.3, not 0.1 + 0.2. */
static double scale_of(struct range range)
{
    double scale = 1;
    for (int i = 0; i < MOST_DECIMALS; i++, scale *= 10)
        if (round(range.from * scale) / scale == range.from &&
            round(range.step * scale) / scale == range.step)
            break;
    return scale;
}

static int add_range(json_t *values, const char *text, struct range range)
{
    double steps = floor((range.to - range.from) / range.step + 1e-9);
    if (range.step == 0 || !(steps >= 0))
        return usage_error("the range %s never reaches its end: write FROM:TO:STEP", text);
    if (steps + (double)json_array_size(values) >= MAX_DESIGNS)
        return usage_error("the range %s gives more than %d designs", text, MAX_DESIGNS);
    double scale = scale_of(range), from = round(range.from * scale),
           step = round(range.step * scale);
    bool whole = from / scale == range.from && step / scale == range.step;
    for (int i = 0; i <= (int)steps; i++)
        json_array_append_new(
            values, json_real(whole ? (from + i * step) / scale : range.from + i * range.step));
    return EXIT_SUCCESS;
}

static int add_values(json_t *values, const char *param, char *list)
{
    int status = EXIT_SUCCESS;
    for (char *item; !status && (item = strsep(&list, ","));) {
        struct range range;
        item = trim(item);
        if (!*item)
            status = usage_error("--grid %s has an empty value", param);
        else if (parse_range(item, &range))
            status = add_range(values, item, range);
        else
            json_array_append_new(values, param_value(item, NUMBER_PLAIN));
    }
    return status;
}

/* Such as 1-5 or 1..5. Among other values it may be a label, but alone it is a slip. */
static bool is_misspelt_range(const char *list)
{
    static const char DIGITS[] = "0123456789";
    const char *mark = list + strspn(list, DIGITS);
    const char *end = mark + (*mark == '-' ? 1 : strncmp(mark, "..", 2) == 0 ? 2 : 0);
    return mark > list && end > mark && *end > '0' && !end[strspn(end, DIGITS)];
}

static int add_axis(json_t *axes, const char *setting)
{
    json_t *checked = text_json(setting);
    if (!checked)
        return EXIT_USAGE;
    json_decref(checked);
    char *copy = copy_text(setting), *list = copy, *param = trim(strsep(&list, "="));
    int status;
    if (!list || !*param) {
        status = usage_error("--grid takes PARAM=VALUES, such as nurses=1,2,3, not '%s'", setting);
    } else if (strchr(list, '=')) {
        status = usage_error("give each param a --grid of its own, not '%s'", setting);
    } else if (is_misspelt_range(list)) {
        status = usage_error("a range is FROM:TO, such as %s=1:5, not '%s'", param, setting);
    } else if (json_object_get(axes, param)) {
        status = usage_error("--grid %s is given twice", param);
    } else {
        json_object_set_new(axes, param, json_array());
        status = add_values(json_object_get(axes, param), param, list);
    }
    free(copy);
    return status;
}

/* Sets `params` to the grid's point of that index. The last param changes fastest. */
static void move_to_point(json_t *params, json_t *axes, size_t count, size_t index)
{
    json_t *values;
    const char *param;
    json_object_foreach (axes, param, values) {
        count /= json_array_size(values);
        json_object_set_nocheck(params, param, json_array_get(values, index / count));
        index %= count;
    }
}

/* Every comparison is tried, so that a mistake in one shows whatever the others give. */
static int test_point(const struct arguments *arguments, const json_t *params, const json_t *axes,
                      bool *kept)
{
    struct buffer mistake = {0};
    const char *comparison;
    int status = EXIT_SUCCESS;
    *kept = true;
    for (size_t i = 0; !status && (comparison = flag_item(arguments, "only", i)); i++) {
        *kept &= comparison_holds(comparison, params, axes, &mistake);
        if (mistake.length)
            status = usage_error("--only '%s': %s", comparison, mistake.data);
    }
    buffer_free(&mistake);
    return status;
}

static int choose_points(const struct arguments *arguments, struct grid *grid)
{
    json_t *params = json_object();
    size_t capacity = 0;
    int status = EXIT_SUCCESS;
    for (size_t i = 0; !status && i < grid->point_count; i++) {
        bool kept;
        move_to_point(params, grid->axes, grid->point_count, i);
        status = test_point(arguments, params, grid->axes, &kept);
        if (kept && grid->count == MAX_DESIGNS) {
            status = usage_error("--only leaves more than the limit of %d designs", MAX_DESIGNS);
        } else if (kept) {
            grid->points = grow(grid->points, &capacity, grid->count + 1, sizeof *grid->points);
            grid->points[grid->count++] = (uint32_t)i;
        }
    }
    json_decref(params);
    if (!status && !grid->count)
        return usage_error("--only leaves none of the grid's %zu points", grid->point_count);
    return status;
}

int grid_read(const struct arguments *arguments, struct grid *grid)
{
    grid->axes = json_object();
    const char *text;
    int status = EXIT_SUCCESS;
    for (size_t i = 0; !status && (text = flag_item(arguments, "grid", i)); i++)
        status = add_axis(grid->axes, text);
    if (status != EXIT_SUCCESS)
        return status;
    double count = 1;
    json_t *values;
    json_object_foreach (grid->axes, text, values)
        count *= (double)json_array_size(values);
    int limit = flag_given(arguments, "only") ? MOST_POINTS_TRIED : MAX_DESIGNS;
    if (count > limit)
        return usage_error("the grid has %.0f designs, and the limit is %d", count, limit);
    grid->point_count = (size_t)count;
    return choose_points(arguments, grid);
}

json_t *grid_design(const struct grid *grid, size_t index)
{
    json_t *params = must(json_object());
    move_to_point(params, grid->axes, grid->point_count, grid->points[index]);
    return design_of_params(params);
}

void grid_free(struct grid *grid)
{
    json_decref(grid->axes);
    free(grid->points);
    *grid = (struct grid){0};
}
