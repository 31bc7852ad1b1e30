/* GET .../designs */
#include "api/reply/listing.h"
#include "api/request/query.h"
#include "api/routes/designs/where.h"
#include "api/routes/handlers.h"
#include "api/routes/studies/status.h"
#include "common/base/names.h"
#include "study/report/order.h"

#include <stdlib.h>

static bool read_sorting(struct call *call, struct sorting *sorting)
{
    const char *text = query_text(call, "sort");
    sorting->descending = text && *text == '-';
    int key = text ? name_index(sort_key_names, sorting->descending ? text + 1 : text) : BY_INDEX;
    sorting->key = key;
    return key >= 0 || refuse_field(call, INVALID, FIELD(NULL, "sort"),
                                    "must be index, name, n, pending, mean, variance, p_best, "
                                    "target_share, p_feasible or "
                                    "rank, with - in front for descending.");
}

struct design_listing {
    struct report *report;
    struct sorting sorting;
    bool *chosen;
};

static void fill_designs(struct store *store, struct listing *listing)
{
    (void)store;
    const struct design_listing *designs = listing->context;
    size_t start = (size_t)listing->after;
    struct order order = order_designs(designs->report, designs->sorting, designs->chosen,
                                       start + (size_t)listing->room);
    listing->total = (int64_t)order.total;
    for (size_t i = start; i < order.total && listing_admits(listing, (int64_t)i + 1); i++)
        status_write_design(listing->out, designs->report, order.designs[i]);
    free(order.designs);
}

void get_designs(struct call *call)
{
    struct design_listing designs = {0};
    if (!read_sorting(call, &designs.sorting))
        return;
    designs.report = status_report(call);
    if (!designs.report || !read_where(call, designs.report, &designs.chosen))
        return;
    struct listing listing = listing_for(call, "designs", fill_designs);
    listing.context = &designs;
    listing.has_total = true;
    listing_reply(call, listing);
    free(designs.chosen);
}
