/* GET .../params and GET .../map */
#include "study/params/map.h"
#include "api/request/query.h"
#include "api/routes/designs/where.h"
#include "api/routes/handlers.h"
#include "api/routes/studies/estimates.h"
#include "api/routes/studies/status.h"

#include <math.h>
#include <stdlib.h>

enum { DEFAULT_BINS = 60, MOST_BINS = 200 };

static void write_survey(struct buffer *out, const char *name, const struct param_survey *survey)
{
    emit_object(out, NULL);
    emit_raw(out, "name", name);
    emit_bool(out, "numeric", survey->is_numeric);
    emit_number(out, "min", survey->is_numeric ? survey->least : NAN);
    emit_number(out, "max", survey->is_numeric ? survey->greatest : NAN);
    if (survey->axis.count > MOST_VALUES_LISTED) {
        emit_null(out, "count");
        emit_null(out, "values");
    } else {
        emit_integer(out, "count", (int64_t)survey->axis.count);
        emit_list(out, "values");
        for (size_t i = 0; i < survey->axis.count; i++)
            emit_raw(out, NULL, survey->axis.values[i].json);
        emit_list_end(out);
    }
    emit_object_end(out);
}

void get_params(struct call *call)
{
    if (report_is_slow(call->row) && call_moves_to(call, POOL_SLOW))
        return;
    store_end_read(call->store);
    struct param_names *names = param_names_find(call->store, call->row->id);
    struct param_survey *surveys = params_survey(call->store, call->row->id, names);
    struct buffer *out = &call->reply.body;
    emit_object(out, NULL);
    emit_list(out, "params");
    for (size_t i = 0; i < names->count; i++)
        write_survey(out, names->names[i], &surveys[i]);
    emit_list_end(out);
    emit_bool(out, "more", names->has_more);
    emit_object_end(out);
    params_survey_free(surveys, names->count);
    param_names_free(names);
}

static void write_side(struct buffer *out, const char *key, const struct map_side *side)
{
    if (!side->param) {
        emit_null(out, key);
        return;
    }
    emit_object(out, key);
    emit_text(out, "name", side->param);
    emit_list(out, "values");
    for (size_t bin = 0; bin < side->bins; bin++)
        emit_raw(out, NULL, side->axis.values[map_bin_start(side, bin)].json);
    emit_list_end(out);
    if (side->bins == side->axis.count) {
        emit_null(out, "upto");
    } else {
        emit_list(out, "upto");
        for (size_t bin = 0; bin < side->bins; bin++)
            emit_raw(out, NULL, side->axis.values[map_bin_start(side, bin + 1) - 1].json);
        emit_list_end(out);
    }
    emit_object_end(out);
}

static void write_position(struct buffer *out, const struct map *map, size_t cell)
{
    emit_integer(out, "x", (int64_t)(cell % map->sides[MAP_X].bins));
    emit_integer(out, "y", (int64_t)(cell / map->sides[MAP_X].bins));
}

static void write_cell(struct buffer *out, const struct report *report, const struct map *map,
                       size_t index)
{
    const struct map_cell *cell = &map->cells[index];
    const ocba_estimate *best = &report->estimates[cell->best];
    emit_object(out, NULL);
    write_position(out, map, index);
    emit_integer(out, "designs", (int64_t)cell->designs);
    emit_integer(out, "n", cell->n);
    emit_number(out, "p_best", cell->p_best);
    emit_text(out, "design", report->study->designs[cell->best].name);
    emit_number(out, "mean", best->mean);
    status_write_interval(out, best->low, best->high);
    emit_number(out, "p_feasible", report_p_feasible(report, cell->best));
    emit_object_end(out);
}

static void write_map(struct buffer *out, const struct report *report, const struct map *map)
{
    emit_object(out, NULL);
    write_side(out, "x", &map->sides[MAP_X]);
    write_side(out, "y", &map->sides[MAP_Y]);
    emit_integer(out, "designs", (int64_t)map->designs);
    if (map->leader_cell == OCBA_NONE) {
        emit_null(out, "leader");
    } else {
        emit_object(out, "leader");
        emit_text(out, "design", report_best(report));
        write_position(out, map, map->leader_cell);
        emit_object_end(out);
    }
    emit_list(out, "cells");
    for (size_t i = 0; i < map->sides[MAP_X].bins * map->sides[MAP_Y].bins; i++)
        if (map->cells[i].designs)
            write_cell(out, report, map, i);
    emit_list_end(out);
    emit_object_end(out);
}

static bool has_values(struct call *call, const char *key, const struct map_side *side)
{
    return !side->param || side->axis.count ||
           refuse_field(call, INVALID, FIELD(NULL, key),
                        "is \"%.200s\", but no design has that param. GET .../params lists them.",
                        side->param);
}

void get_map(struct call *call)
{
    struct map map = {.sides = {{query_text(call, "x")}, {query_text(call, "y")}}};
    int64_t bins = DEFAULT_BINS;
    if (!map.sides[MAP_X].param) {
        refuse_field(call, MISSING_FIELD, FIELD(NULL, "x"), "is required: the name of a param.");
        return;
    }
    if (!query_integer(call, "bins", 2, MOST_BINS, &bins))
        return;
    const struct report *report = status_report(call);
    bool *chosen;
    if (!report || !read_where(call, report, &chosen))
        return;
    map_draw(&map, report, chosen, (size_t)bins);
    if (has_values(call, "x", &map.sides[MAP_X]) && has_values(call, "y", &map.sides[MAP_Y]))
        write_map(&call->reply.body, report, &map);
    map_free(&map);
    free(chosen);
}
