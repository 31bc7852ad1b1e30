/* Finds the leases whose workers are gone, and gives them back. */
#include "cli/http/path.h"
#include "cli/terminal/text.h"
#include "cli/work/work.h"

#include <errno.h>
#include <limits.h>
#include <signal.h>
#include <stdlib.h>
#include <unistd.h>

/* Whether the name's first word is HOST:PID, as by default, of a process on this machine that has
 * ended. */
static bool has_ended_here(const char *worker)
{
    char host[HOST_NAME_MAX + 1] = "", *end;
    gethostname(host, HOST_NAME_MAX);
    size_t length = strlen(host);
    if (strncmp(worker, host, length) != 0 || worker[length] != ':')
        return false;
    long pid = strtol(worker + length + 1, &end, 10);
    bool ends_word = !*end || *end == ' ';
    return ends_word && pid > 0 && pid <= INT_MAX && kill((pid_t)pid, 0) != 0 && errno == ESRCH;
}

static void release(struct client *client, const char *study, const json_t *lease)
{
    struct buffer path = study_path(study, "");
    buffer_printf(&path, "/leases/%lld/release", field_integer(lease, "id"));
    json_t *body = json_pack("{sI}", "attempt", field_integer(lease, "attempt"));
    struct reply reply;
    client_try(client, &(struct request){.method = "POST", .path = path.data, .json = body},
               &reply);
    json_decref(reply.json);
    json_decref(body);
    buffer_free(&path);
}

/* NULL if it cannot be had. */
static json_t *page_of_leases(struct client *client, const char *study, const char *after)
{
    struct buffer path = study_path(study, "/leases");
    if (*after)
        path_query(&path, "after", after);
    struct reply reply;
    client_try(client, &(struct request){.method = "GET", .path = path.data}, &reply);
    buffer_free(&path);
    return reply.json;
}

void release_orphaned_leases(struct client *client, const char *study)
{
    /* No worker can be using a daemon that was started just now. */
    bool all_gone = client_started_daemon(client);
    json_t *page = NULL, *lease;
    do {
        json_t *previous = page;
        page = page_of_leases(client, study, field_text(previous, "next"));
        json_decref(previous);
        size_t i;
        json_array_foreach (json_object_get(page, "leases"), i, lease)
            if (!strcmp(field_text(lease, "state"), "active") &&
                (all_gone || has_ended_here(field_text(lease, "worker"))))
                release(client, study, lease);
    } while (*field_text(page, "next"));
    json_decref(page);
}
