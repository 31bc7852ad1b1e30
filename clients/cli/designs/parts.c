/* Sends the first part with the study's settings, and the rest to .../design-parts. */
#include "cli/designs/parts.h"

#include "cli/http/path.h"
#include "cli/terminal/text.h"
#include "common/base/limits.h"
#include "common/base/memory.h"

enum { DESIGNS_A_PART = 1000 };

static size_t count_of(const struct description *description)
{
    const json_t *designs = json_object_get(description->body, "designs");
    return json_is_integer(designs) ? (size_t)json_integer_value(designs)
                                    : json_array_size(designs) + description->rest.count;
}

/* As MAX_JSON_VALUES counts them. */
static size_t weight_of(const json_t *json)
{
    size_t weight = json_is_object(json) || json_is_array(json) ? 2 : 1;
    const char *key;
    json_t *member;
    json_object_foreach ((json_t *)json, key, member)
        weight += weight_of(member);
    for (size_t i = 0; i < json_array_size(json); i++)
        weight += weight_of(json_array_get(json, i));
    return weight;
}

bool parts_are_needed(const struct description *description)
{
    size_t count = count_of(description);
    if (count <= DESIGNS_A_PART || count > MAX_DESIGNS)
        return false;
    return count > MOST_DESIGNS_AT_ONCE || weight_of(description->body) > MAX_JSON_VALUES ||
           json_dumpb(description->body, NULL, 0, JSON_COMPACT) > MAX_BODY;
}

/* A count stays a count, which the daemon numbers on from `first`. */
static json_t *part_from(const struct description *description, size_t first)
{
    const json_t *designs = json_object_get(description->body, "designs");
    size_t left = count_of(description) - first,
           count = left < DESIGNS_A_PART ? left : DESIGNS_A_PART;
    if (json_is_integer(designs))
        return json_integer((json_int_t)count);
    json_t *part = must(json_array());
    size_t listed = json_array_size(designs);
    for (size_t i = first; i < first + count; i++)
        json_array_append_new(part, i < listed ? json_incref(json_array_get(designs, i))
                                               : grid_design(&description->rest, i - listed));
    return part;
}

static bool send_first_part(struct client *client, const struct description *description,
                            struct reply *reply)
{
    json_t *first = must(json_copy(description->body));
    json_object_set_new(first, "designs", part_from(description, 0));
    json_object_set_new(first, "total_designs", json_integer((json_int_t)count_of(description)));
    bool sent = client_send(client, &(struct request){"POST", "/v1/studies", first}, reply);
    json_decref(first);
    return sent;
}

/* Replaces `reply` with that of the last part sent. */
static bool send_later_parts(struct client *client, const char *study,
                             const struct description *description, struct reply *reply)
{
    struct buffer path = study_path(study, "/design-parts");
    bool sent = true;
    for (size_t first = DESIGNS_A_PART; sent && first < count_of(description);
         first += DESIGNS_A_PART) {
        json_t *part = json_pack("{sIso}", "first", (json_int_t)first, "designs",
                                 part_from(description, first));
        json_decref(reply->json);
        sent = client_send(client, &(struct request){"POST", path.data, part}, reply);
        json_decref(part);
        if (!sent)
            complain("the part that starts at design %zu was not accepted", first + 1);
    }
    buffer_free(&path);
    return sent;
}

bool parts_send(struct client *client, const struct description *description, struct reply *reply)
{
    if (!send_first_part(client, description, reply))
        return false;
    long first_status = reply->status;
    const char *study = field_text(description->body, "name");
    struct buffer path = study_path(study, "");
    bool sent = send_later_parts(client, study, description, reply);
    if (sent) {
        json_decref(reply->json);
        sent = client_send(client, &(struct request){"GET", path.data}, reply);
    } else if (first_status == 201 && reply->status && !reply->transient) {
        json_decref(client_call(client, "DELETE", path.data, NULL));
    }
    if (sent)
        reply->status = first_status;
    buffer_free(&path);
    return sent;
}
