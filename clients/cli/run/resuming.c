/* The daemon knows a repeated creation by a fingerprint of the whole request, budget included. To
 * go on with a larger budget, the study is asked for as it first was, and then changed. */
#include "cli/commands/create.h"
#include "cli/http/path.h"
#include "cli/run/steps.h"
#include "cli/settings/flags.h"
#include "cli/terminal/text.h"
#include "common/base/memory.h"

#include <stdlib.h>

/* The settings in the first entry of its audit trail, or NULL. */
static json_t *settings_at_creation(struct client *client, const char *study)
{
    struct buffer path = study_path(study, "/audit?limit=1");
    json_t *page = client_call(client, "GET", path.data, NULL);
    const json_t *entry = json_array_get(json_object_get(page, "audit"), 0);
    json_t *settings = json_loads(field_text(entry, "detail"), 0, NULL);
    json_decref(page);
    buffer_free(&path);
    return settings;
}

static json_t *body_at_creation(struct client *client, const json_t *body)
{
    json_t *first = settings_at_creation(client, field_text(body, "name"));
    json_t *then = must(json_copy((json_t *)body));
    for (const struct flag *flag = CHANGEABLE_SETTING_FLAGS; flag->name; flag++) {
        char *field = flag_field(flag);
        if (json_object_get(first, field))
            json_object_set(then, field, json_object_get(first, field));
        free(field);
    }
    json_decref(first);
    return then;
}

/* As text, in which 600 and 600.0 are alike. */
static bool is_same(const json_t *a, const json_t *b)
{
    struct buffer a_text = {0}, b_text = {0};
    text_of_json(&a_text, a);
    text_of_json(&b_text, b);
    bool same = !strcmp(a_text.data, b_text.data);
    buffer_free(&a_text);
    buffer_free(&b_text);
    return same;
}

json_t *study_apply_changes(struct client *client, const json_t *body, json_t *status)
{
    json_t *changes = json_object();
    for (const struct flag *flag = CHANGEABLE_SETTING_FLAGS; flag->name; flag++) {
        char *field = flag_field(flag);
        json_t *wanted = json_object_get(body, field);
        if (wanted && !is_same(wanted, json_object_get(status, field)))
            json_object_set(changes, field, wanted);
        free(field);
    }
    if (json_object_size(changes)) {
        struct buffer path = study_path(field_text(body, "name"), "");
        json_decref(status);
        status = client_call(client, "PATCH", path.data, changes);
        buffer_free(&path);
    }
    json_decref(changes);
    return status;
}

static bool exists_otherwise(const struct reply *reply)
{
    return !strcmp(field_text(reply->json, "code"), "study_exists");
}

json_t *study_create_or_find(struct client *client, const struct description *description,
                             bool *created)
{
    struct reply reply;
    bool accepted = study_send(client, description, &reply);
    if (exists_otherwise(&reply)) {
        struct description then = {body_at_creation(client, description->body), description->rest};
        json_decref(reply.json);
        accepted = study_send(client, &then, &reply);
        json_decref(then.body);
    }
    *created = reply.status == 201;
    if (accepted)
        return reply.json;
    if (exists_otherwise(&reply))
        complain("a study named %s exists with other designs, or other settings that cannot be "
                 "changed. Give this one another name",
                 field_text(description->body, "name"));
    else
        complain("%s", reply.message);
    json_decref(reply.json);
    return NULL;
}
