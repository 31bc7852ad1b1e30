/* Starts and stops what all calls share. */
#include "api/service.h"

#include "api/routes/studies/events.h"
#include "log/log.h"

#include <assert.h>
#include <errno.h>
#include <string.h>
#include <sys/eventfd.h>
#include <unistd.h>

static void warn_if_tokens_are_ignored(struct service *service)
{
    int64_t tokens = store_count_tokens(service->front_store);
    if (store_finish(service->front_store) && tokens && !service->has_admin_token)
        LOG_WARNING("access_control_off", {"tokens", .number = tokens},
                    {"advice", "THIS DATABASE HOLDS TOKENS, BUT THE DAEMON HAS NO ADMIN TOKEN. "
                               "Whoever can reach it, on this machine or through a proxy, is an "
                               "admin, and sees through any blinding. Restart it with "
                               "--admin-token-file"});
}

bool service_start(struct service *service, const char *path, const char *admin_token,
                   struct buffer *why)
{
    service->has_admin_token = admin_token != NULL;
    if (admin_token)
        digest_of(admin_token, service->admin_hash);
    json_object_seed(0); /* before there are threads to race for it */
    if (!engine_start(&service->engine, path, why))
        return false;
    service->front_store = store_open_reader(service->engine.writer.store, why);
    int wake_fd = service->front_store ? eventfd(0, EFD_NONBLOCK | EFD_CLOEXEC) : -1;
    if (wake_fd < 0) {
        if (service->front_store)
            buffer_text(why, strerror(errno));
        store_close(service->front_store);
        engine_stop(&service->engine);
        return false;
    }
    queue_init(&service->front, wake_fd);
    service->feeds = event_feeds_new(service);
    warn_if_tokens_are_ignored(service);
    return true;
}

bool service_change_admin_token(struct service *service, const char *admin_token)
{
    assert(service->has_admin_token);
    char hash[DIGEST_SIZE];
    digest_of(admin_token, hash);
    if (!strcmp(hash, service->admin_hash))
        return false;
    memcpy(service->admin_hash, hash, sizeof hash);
    service->admin_token_changes++;
    return true;
}

void service_run_front(struct service *service)
{
    eventfd_t signals;
    eventfd_read(service->front.wake_fd, &signals);
    for (struct job *job; (job = queue_take(&service->front, 0));)
        job->run(job, service);
}

void service_tick(struct service *service)
{
    event_feeds_tick(service->feeds, clock_steady());
}

void service_begin_stop(struct service *service)
{
    service->stopping = true;
    event_feeds_end_streams(service->feeds);
}

void service_stop(struct service *service)
{
    store_close(service->front_store);
    engine_stop(&service->engine);
    service_run_front(service);
    event_feeds_free(service->feeds);
    close(service->front.wake_fd);
    queue_destroy(&service->front);
}
