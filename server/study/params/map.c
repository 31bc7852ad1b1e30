/* Sorts designs into the cells of a map. */
#include "study/params/map.h"

#include "common/base/emit.h"
#include "common/base/memory.h"

#include <math.h>
#include <stdlib.h>

#define NO_PLACE UINT32_MAX

/* Where each design lies on each side: first as its value's arrival, and then as its bin. */
struct placing {
    struct map *map;
    size_t design_count;
    struct buffer names[MAP_SIDES]; /* in quotes */
    uint32_t *places[MAP_SIDES];
};

static bool place_design(void *context, size_t design, const char *params)
{
    struct placing *placing = context;
    for (int side = 0; side < MAP_SIDES && placing->places[side] && design < placing->design_count;
         side++) {
        struct json_span value = params_find(params, json_span_of(placing->names[side].data));
        if (value.length)
            placing->places[side][design] =
                (uint32_t)axis_note(&placing->map->sides[side].axis, value);
    }
    return true;
}

size_t map_bin_start(const struct map_side *side, size_t bin)
{
    return bin * side->axis.count / side->bins;
}

static void cut_into_bins(struct map_side *side, size_t most_bins, uint32_t *places,
                          size_t design_count)
{
    axis_sort(&side->axis);
    side->bins = side->axis.count < most_bins ? side->axis.count : most_bins;
    uint32_t *bin_by_arrival = allocate(side->axis.count, sizeof *bin_by_arrival);
    for (uint32_t bin = 0; bin < side->bins; bin++)
        for (size_t i = map_bin_start(side, bin); i < map_bin_start(side, bin + 1); i++)
            bin_by_arrival[side->axis.values[i].arrival] = bin;
    for (size_t design = 0; design < design_count; design++)
        if (places[design] != NO_PLACE)
            places[design] = bin_by_arrival[places[design]];
    free(bin_by_arrival);
}

static void place_designs(struct placing *placing, const struct study *study, size_t most_bins)
{
    struct map_side *sides = placing->map->sides;
    size_t k = placing->design_count;
    for (int side = 0; side < MAP_SIDES && sides[side].param; side++) {
        emit_quoted(&placing->names[side], sides[side].param);
        placing->places[side] = allocate(k, sizeof(uint32_t));
        for (size_t design = 0; design < k; design++)
            placing->places[side][design] = NO_PLACE;
    }
    store_each_params(study->store, study->row.id, place_design, placing);
    for (int side = 0; side < MAP_SIDES; side++) {
        sides[side].bins = 1;
        if (placing->places[side])
            cut_into_bins(&sides[side], most_bins, placing->places[side], k);
    }
}

static void add_to_cell(struct map_cell *cell, const struct report *report, size_t design)
{
    if (!cell->designs)
        *cell = (struct map_cell){.p_best = NAN, .best = design};
    else if (report_prefers(report, design, cell->best))
        cell->best = design;
    cell->designs++;
    cell->n += ocba_get_stats(report->study->selector, design).n;
    double p_best = report->estimates[design].p_best;
    if (isnan(cell->p_best))
        cell->p_best = p_best;
    else if (!isnan(p_best))
        cell->p_best = fmin(1, cell->p_best + p_best);
}

void map_draw(struct map *map, const struct report *report, const bool *chosen, size_t most_bins)
{
    struct placing placing = {map, report->study->row.design_count};
    place_designs(&placing, report->study, most_bins);
    size_t width = map->sides[MAP_X].bins;
    map->cells = allocate(width * map->sides[MAP_Y].bins, sizeof *map->cells);
    map->leader_cell = OCBA_NONE;
    for (size_t design = 0; design < placing.design_count; design++) {
        uint32_t x = placing.places[MAP_X][design];
        uint32_t y = placing.places[MAP_Y] ? placing.places[MAP_Y][design] : 0;
        if (x == NO_PLACE || y == NO_PLACE || (chosen && !chosen[design]))
            continue;
        add_to_cell(&map->cells[y * width + x], report, design);
        map->designs++;
        if (design == report->verdict.leader)
            map->leader_cell = y * width + x;
    }
    for (int side = 0; side < MAP_SIDES; side++) {
        buffer_free(&placing.names[side]);
        free(placing.places[side]);
    }
}

void map_free(struct map *map)
{
    for (int side = 0; side < MAP_SIDES; side++)
        axis_free(&map->sides[side].axis);
    free(map->cells);
}
