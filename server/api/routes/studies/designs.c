/* POST .../designs, .../design-parts, .../closures and .../reopenings */
#include "study/designs.h"
#include "api/request/access.h"
#include "api/request/fields.h"
#include "api/routes/handlers.h"
#include "common/spec/conflicts.h"
#include "study/size.h"

#include <stdlib.h>

static const struct place DESIGNS = {NULL, "designs"}, DESIGN = {NULL, "design"};

/* A count asks for that many more, so none of its names may be skipped as a repeat. */
static bool agrees_with_study(struct call *call, const struct design_list *list, bool counted)
{
    for (size_t i = 0; i < list->count; i++) {
        enum design_novelty novelty = study_design_novelty(call->study, &list->items[i]);
        if (novelty != DESIGN_IS_NEW && counted)
            return refuse(call, DESIGN_EXISTS, &DESIGNS,
                          "The study has a design named \"%s\" already. List the new names.",
                          list->items[i].name);
        if (novelty == DESIGN_NAME_TAKEN)
            return refuse(call, DESIGN_EXISTS, ITEM(&DESIGNS, i),
                          "The study has a different design named \"%s\". Choose another name.",
                          list->items[i].name);
    }
    return true;
}

static void drop_existing(struct study *study, struct design_list *list)
{
    size_t kept = 0;
    for (size_t i = 0; i < list->count; i++) {
        struct new_design design = list->items[i];
        if (study_find_design(study, design.name) == OCBA_NONE) {
            list->items[kept++] = design;
        } else {
            free(design.name);
            free(design.params);
        }
    }
    list->count = kept;
}

static void add(struct call *call, struct design_list *list)
{
    drop_existing(call->study, list);
    call->sends_status = true;
    if (!list->count ||
        !design_list_fits(&call->reply.problem, &call->row->settings, call->row->design_count,
                          study_min_shares(call->study), list))
        return;
    study_add_designs(call->study, call_actor(call), list);
    call->event = "designs_added";
}

void post_designs(struct call *call)
{
    json_t *designs = NULL;
    struct design_list list = {0};
    struct problem *problem = &call->reply.problem;
    const struct settings *settings = &call->row->settings;
    if (study_is_incomplete(call->row))
        refuse(call, PART_OUT_OF_PLACE, &DESIGNS,
               "This study still lacks some of its total_designs. Send those first, to "
               ".../design-parts.");
    else if (settings_allow(problem, settings, ADDING_DESIGNS, &DESIGNS) &&
             read_fields(call, call->json, NULL,
                         FIELDS({"designs", AS_JSON, &designs, REQUIRED})) &&
             design_list_read(problem, settings, call->row->design_count, designs, &list) &&
             agrees_with_study(call, &list, json_is_number(designs)))
        add(call, &list);
    design_list_free(&list);
}

static void take_part(struct call *call, size_t first, const struct design_list *part)
{
    size_t culprit;
    enum part_answer answer = study_take_part(call->study, first, part, &culprit);
    if (answer == PART_OUT_OF_ORDER)
        refuse(call, PART_OUT_OF_PLACE, FIELD(NULL, "first"),
               "The study has %zu designs, so the next part starts there.",
               call->row->design_count);
    else if (answer == PART_OVERFLOWS)
        refuse(call, PART_OUT_OF_PLACE, &DESIGNS,
               "The study was created for %lld designs. Add others with POST .../designs.",
               (long long)call->row->initial_designs);
    else if (answer == PART_DIFFERS)
        refuse(call, DESIGN_EXISTS, ITEM(&DESIGNS, culprit),
               "The study has another design named \"%s\", or another in its place.",
               part->items[culprit].name);
    if (answer != PART_ACCEPTED)
        return;
    struct buffer *out = &call->reply.body;
    emit_object(out, NULL);
    emit_integer(out, "design_count", (int64_t)call->row->design_count);
    emit_integer(out, "total_designs", call->row->initial_designs);
    emit_object_end(out);
}

void post_design_part(struct call *call)
{
    json_t *designs = NULL;
    int64_t first = 0;
    struct design_list part = {0};
    if (read_fields(call, call->json, NULL,
                    FIELDS({"first", AS_INTEGER, &first, REQUIRED, 0, MAX_DESIGNS},
                           {"designs", AS_JSON, &designs, REQUIRED})) &&
        design_list_read(&call->reply.problem, &call->row->settings, (size_t)first, designs, &part))
        take_part(call, (size_t)first, &part);
    design_list_free(&part);
}

void post_closure(struct call *call)
{
    size_t design;
    const char *name = NULL, *reason = NULL;
    bool confirmed = false;
    call->sends_status = true;
    if (!read_fields(call, call->json, NULL,
                     FIELDS({"design", AS_TEXT, &name, REQUIRED, 0, MAX_NAME},
                            {"reason", AS_TEXT, &reason, REQUIRED, 0, MAX_REASON},
                            {"confirm", AS_BOOL, &confirmed})) ||
        !call_find_design(call, name, &DESIGN, &design))
        return;
    if (!confirmed && study_closure_needs_confirming(call->study, design))
        refuse(call, CONTROL_IN_USE, &DESIGN,
               "\"%s\" is the control. Once it is closed, later subjects have none of their own "
               "time to be compared with, and that cannot be undone. If you mean it, close it with "
               "the option confirm.",
               name);
    else if (study_close_design(call->study, call_actor(call), design, reason) == DESIGN_CHANGED)
        call->event = "design_closed";
}

void post_reopening(struct call *call)
{
    size_t design;
    const char *name = NULL, *reason = NULL;
    call->sends_status = true;
    if (!read_fields(call, call->json, NULL,
                     FIELDS({"design", AS_TEXT, &name, REQUIRED, 0, MAX_NAME},
                            {"reason", AS_TEXT, &reason, OPTIONAL, 0, MAX_REASON})) ||
        !call_find_design(call, name, &DESIGN, &design))
        return;
    enum design_change change = study_reopen_design(call->study, call_actor(call), design, reason);
    if (change == DESIGN_STAYS_CLOSED)
        refuse(call, DESIGN_CLOSED, &DESIGN,
               "A closed design stays closed. To try it again, add it under a new name.");
    else if (change == DESIGN_CHANGED)
        call->event = "design_reopened";
}
