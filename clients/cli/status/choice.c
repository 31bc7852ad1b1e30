/* Fetches the designs to show, and adds any selected ones that are not among them. */
#include "cli/status/choice.h"

#include "cli/http/path.h"
#include "cli/status/advice.h"
#include "cli/terminal/text.h"
#include "common/base/memory.h"

enum { SHOWN_DESIGNS = 20, DESIGNS_IN_JSON = 1000 };

/* Each --where is one comparison or several, and a design must meet them all. */
static void add_filter(struct buffer *path, const struct arguments *arguments)
{
    struct buffer filter = {0};
    const char *comparison;
    for (size_t i = 0; (comparison = flag_item(arguments, "where", i)); i++)
        buffer_printf(&filter, "%s%s", i ? "," : "", comparison);
    if (filter.length)
        path_query(path, "where", filter.data);
    buffer_free(&filter);
}

/* The likeliest first; but by their means where those would be the designs with the fewest values.
 */
static const char *usual_order(const json_t *status)
{
    bool means_decide = !json_array_size(json_object_get(status, "constraints"));
    if (!means_decide || !doubt_lies_with_the_barely_sampled(status))
        return "rank";
    return strcmp(field_text(status, "goal"), "max") == 0 ? "-mean" : "mean";
}

static bool fetch_designs(struct client *client, const struct arguments *arguments, json_t *status)
{
    bool all = flag_given(arguments, "all"), for_table = !flag_given(arguments, "json");
    const char *sort = flag_text(arguments, "sort");
    if (!sort && !all && for_table)
        sort = usual_order(status);
    struct buffer path = study_path(field_text(status, "name"), "/designs");
    int limit = for_table ? SHOWN_DESIGNS : DESIGNS_IN_JSON;
    buffer_printf(&path, "?limit=%d", all ? LARGEST_PAGE : limit);
    if (sort)
        path_query(&path, "sort", sort);
    add_filter(&path, arguments);

    json_t *page = all ? NULL : client_call(client, "GET", path.data, NULL);
    json_t *designs = all ? client_list(client, path.data, "designs")
                          : json_incref(json_object_get(page, "designs"));
    json_int_t total = all ? (json_int_t)json_array_size(designs) : field_integer(page, "total");
    if (flag_given(arguments, "where"))
        json_object_set_new(status, "matching_designs", json_integer(total));
    json_decref(page);
    buffer_free(&path);
    return json_object_set_new(status, "designs", designs) == 0;
}

/* An object with a key for each of the status's selected designs that its `designs` lack. */
static json_t *selected_but_not_shown(const json_t *status)
{
    json_t *missing = must(json_object()), *item;
    size_t i;
    json_array_foreach (json_object_get(status, "selected"), i, item)
        json_object_set_new(missing, json_string_value(item), json_true());
    json_array_foreach (json_object_get(status, "designs"), i, item)
        json_object_del(missing, field_text(item, "name"));
    return missing;
}

/* They lead the ranking. A running study may have moved on since its status, but seldom far. */
static bool add_selected(struct client *client, json_t *status)
{
    enum { ROOM_TO_MOVE = 200 };
    json_t *missing = selected_but_not_shown(status), *page = NULL, *design;
    bool fetched = true;
    if (json_object_size(missing)) {
        size_t limit = json_array_size(json_object_get(status, "selected")) + ROOM_TO_MOVE;
        struct buffer path = study_path(field_text(status, "name"), "/designs");
        buffer_printf(&path, "?sort=rank&limit=%zu", limit < LARGEST_PAGE ? limit : LARGEST_PAGE);
        page = client_call(client, "GET", path.data, NULL);
        fetched = page != NULL;
        buffer_free(&path);
    }
    size_t i;
    json_array_foreach (json_object_get(page, "designs"), i, design)
        if (json_object_get(missing, field_text(design, "name")))
            json_array_append(json_object_get(status, "designs"), design);
    json_decref(page);
    json_decref(missing);
    return fetched;
}

bool choose_designs(struct client *client, const struct arguments *arguments, json_t *status)
{
    bool for_table = !flag_given(arguments, "json");
    bool is_asked = flag_given(arguments, "all") || flag_given(arguments, "sort") ||
                    flag_given(arguments, "where");
    bool has_too_many = for_table && field_integer(status, "design_count") > SHOWN_DESIGNS;
    if (!is_asked && !has_too_many)
        return true;
    return fetch_designs(client, arguments, status) && (!for_table || add_selected(client, status));
}
