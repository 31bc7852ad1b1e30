/* Routes about the daemon itself. */
#include "api/request/access.h"
#include "api/routes/handlers.h"
#include "api/routes/trials/trial_status.h"
#include "api/service.h"
#include "common/base/assets.h"
#include "common/base/memory.h"
#include "engine/damage.h"
#include "store/file/copies.h"

#include <stdlib.h>
#include <string.h>

static const char *media_type(const char *name)
{
    static const char *const types[][2] = {
        {".html", "text/html; charset=utf-8"}, {".js", "text/javascript; charset=utf-8"},
        {".css", "text/css; charset=utf-8"},   {".svg", "image/svg+xml"},
        {".json", "application/json"},
    };
    const char *ending = strrchr(name, '.');
    for (size_t i = 0; ending && i < COUNT_OF(types); i++)
        if (!strcmp(ending, types[i][0]))
            return types[i][1];
    return "application/octet-stream";
}

static void send_asset(struct call *call, const char *name)
{
    const struct asset *asset = static_assets;
    while (asset->name && strcmp(asset->name, name) != 0)
        asset++;
    if (!asset->name) {
        refuse(call, NOT_FOUND, NULL, "There is no such file.");
        return;
    }
    call->reply.type = media_type(name);
    buffer_add(&call->reply.body, asset->bytes, asset->length);
}

void get_dashboard(struct call *call)
{
    send_asset(call, "index.html");
}

void get_openapi(struct call *call)
{
    send_asset(call, "openapi.json");
}

void get_asset(struct call *call)
{
    const struct request *request = &call->request;
    struct buffer path = {0};
    if (request->folder)
        buffer_printf(&path, "%s/", request->folder);
    buffer_text(&path, request->id);
    char *name = buffer_take(&path);
    send_asset(call, name);
    free(name);
}

void get_health(struct call *call)
{
    buffer_text(&call->reply.body, "{\"status\":\"ok\"}");
}

/* If the commit fails, the dispatcher refuses the call with the cause, as it does any write. */
void get_readiness(struct call *call)
{
    writer_probe(&call->service->engine.writer);
    buffer_text(&call->reply.body, "{\"status\":\"ok\"}");
}

void get_me(struct call *call)
{
    const struct token_row *caller = &call->caller;
    struct buffer *out = &call->reply.body;
    struct study_row study;
    bool scoped = caller->study_id && store_find_study(call->store, caller->study, &study);
    emit_object(out, NULL);
    emit_text(out, "role", role_names[caller->role]);
    emit_text(out, "study", caller->study_id ? caller->study : "*");
    emit_text(out, "site", *caller->site ? caller->site : NULL);
    emit_text(out, "label", *caller->label ? caller->label : NULL);
    emit_bool(out, "access_control", access_is_controlled(call->service));
    emit_text(out, "version", OCBA_VERSION);
    emit_text(out, "kind", scoped ? kind_names[study.settings.kind] : NULL);
    emit_raw(out, "blinded", !scoped ? NULL : study.settings.blinded ? "true" : "false");
    trial_status_write_blinded(out, scoped ? &study : NULL);
    emit_object_end(out);
}

void get_backup(struct call *call)
{
    if (call_moves_to(call, POOL_CHORES))
        return;
    call->reply.type = "application/vnd.sqlite3";
    call->reply.fd = store_backup(call->store, &call->reply.is_damaged);
    if (call->reply.fd < 0)
        return;
    if (call->reply.is_damaged)
        damage_report(call->store, NULL);
    else
        call->service->engine.backups.last_at = call->now.wall;
}
