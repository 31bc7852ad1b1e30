/* The columns are those that every study has, those of this study's question, and one for each
 * param. The params are known only once every page of designs has been read. */
#include "cli/tables/design_table.h"

#include "cli/http/path.h"
#include "cli/terminal/text.h"
#include "common/base/memory.h"
#include "common/spreadsheet/cell.h"

#include <stdlib.h>

enum { MOST_PARAM_COLUMNS = 1000 };

struct column {
    const char *heading, *field;
    int item; /* of a field that is an interval */
};

static const struct column DESIGN_COLUMNS[] = {
    {"state", "state"},
    {"n", "n"},
    {"pending", "pending"},
    {"mean", "mean"},
    {"variance", "variance"},
    {"low", "interval", 0},
    {"high", "interval", 1},
    {"p_best", "p_best"},
    {"p_feasible", "p_feasible"},
    {"share", "share"},
    {"target_share", "target_share"},
    {0},
};
static const struct column OUTPUT_COLUMNS[] = {
    {"n", "n"},
    {"mean", "mean"},
    {"variance", "variance"},
    {"low", "interval", 0},
    {"high", "interval", 1},
    {0},
};
static const struct column CONTROL_COLUMNS[] = {
    {"difference", "difference"},
    {"low", "interval", 0},
    {"high", "interval", 1},
    {"p_better", "p_better"},
    {0},
};

struct design_table {
    const json_t *status;
    json_t *param_names; /* an object, for its keys in the order that they were met */
    struct row {
        char *figures; /* its cells before those of the params */
        json_t *params;
    } * rows;
    size_t count, capacity;
};

static void add_cell(struct buffer *csv, const json_t *value)
{
    struct buffer text = {0};
    buffer_char(csv, ',');
    if (json_is_number(value)) {
        text_of_json(csv, value);
    } else if (value && !json_is_null(value)) {
        text_of_value(&text, value);
        cell_write(csv, text.data);
    }
    buffer_free(&text);
}

static void add_heading(struct buffer *csv, const char *group, const char *name)
{
    struct buffer heading = {0};
    buffer_printf(&heading, "%s%s%s", group, *group ? "." : "", name);
    buffer_char(csv, ',');
    cell_write(csv, heading.data);
    buffer_free(&heading);
}

/* With `as_headings`, adds the group's headings in place of the cells of `object`. */
static void add_group(struct buffer *csv, const char *group, const struct column *columns,
                      const json_t *object, bool as_headings)
{
    for (; columns->heading; columns++) {
        const json_t *value = json_object_get(object, columns->field);
        if (as_headings)
            add_heading(csv, group, columns->heading);
        else
            add_cell(csv, json_is_array(value) ? json_array_get(value, columns->item) : value);
    }
}

/* A design's figures, or with NULL their headings. */
static void add_figures(struct buffer *csv, const json_t *status, const json_t *design)
{
    add_group(csv, "", DESIGN_COLUMNS, design, !design);
    const json_t *outputs = json_object_get(status, "outputs");
    for (size_t i = 0; json_array_size(outputs) > 1 && i < json_array_size(outputs); i++) {
        const char *name = field_text(json_array_get(outputs, i), "name");
        add_group(csv, name, OUTPUT_COLUMNS,
                  json_object_get(json_object_get(design, "outputs"), name), !design);
    }
    if (*field_text(status, "control"))
        add_group(csv, "versus_control", CONTROL_COLUMNS, json_object_get(design, "versus_control"),
                  !design);
}

static bool is_selected(const json_t *status, const json_t *design)
{
    const json_t *name = json_object_get(design, "name"),
                 *selected = json_object_get(status, "selected");
    for (size_t i = 0; i < json_array_size(selected); i++)
        if (json_equal(json_array_get(selected, i), name))
            return true;
    return json_equal(json_object_get(status, "best"), name);
}

static void add_row(struct design_table *table, const json_t *design)
{
    struct buffer figures = {0};
    cell_write(&figures, field_text(design, "name"));
    add_cell(&figures, json_boolean(is_selected(table->status, design)));
    add_figures(&figures, table->status, design);
    json_t *params = json_incref(json_object_get(design, "params"));
    json_object_update_missing(table->param_names, params);
    table->rows = grow(table->rows, &table->capacity, table->count + 1, sizeof *table->rows);
    table->rows[table->count++] = (struct row){buffer_take(&figures), params};
}

static bool read_rows(struct client *client, const char *study, struct design_table *table)
{
    struct buffer path = study_path(study, "");
    buffer_printf(&path, "/designs?limit=%d", LARGEST_PAGE);
    json_t *page = NULL;
    do {
        page = client_next_page(client, path.data, page);
        const json_t *designs = json_object_get(page, "designs");
        for (size_t i = 0; i < json_array_size(designs); i++)
            add_row(table, json_array_get(designs, i));
    } while (*field_text(page, "next"));
    json_decref(page);
    buffer_free(&path);
    return page != NULL;
}

/* Where designs have too many different params for a column each, one column holds their JSON. */
static void add_params(struct buffer *csv, const struct design_table *table, const struct row *row)
{
    const char *name;
    json_t *unused;
    if (json_object_size(table->param_names) > MOST_PARAM_COLUMNS) {
        if (row)
            add_cell(csv, row->params);
        else
            add_heading(csv, "", "params");
        return;
    }
    json_object_foreach (table->param_names, name, unused)
        if (row)
            add_cell(csv, json_object_get(row->params, name));
        else
            add_heading(csv, "params", name);
}

static void write_rows(const struct design_table *table, struct buffer *csv)
{
    buffer_text(csv, "design,selected");
    add_figures(csv, table->status, NULL);
    add_params(csv, table, NULL);
    buffer_text(csv, "\r\n");
    for (size_t i = 0; i < table->count; i++) {
        buffer_text(csv, table->rows[i].figures);
        add_params(csv, table, &table->rows[i]);
        buffer_text(csv, "\r\n");
    }
}

bool design_table_write(struct client *client, const char *study, struct buffer *csv)
{
    struct buffer path = study_path(study, "");
    json_t *status = client_call(client, "GET", path.data, NULL);
    struct design_table table = {status, json_object()};
    bool complete = status && read_rows(client, study, &table);
    if (complete)
        write_rows(&table, csv);
    for (size_t i = 0; i < table.count; i++) {
        free(table.rows[i].figures);
        json_decref(table.rows[i].params);
    }
    free(table.rows);
    json_decref(table.param_names);
    json_decref(status);
    buffer_free(&path);
    return complete;
}
