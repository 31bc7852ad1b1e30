#include "api/service.h"

#include "api/routes/studies/events.h"

#include <errno.h>
#include <string.h>
#include <sys/eventfd.h>
#include <unistd.h>

bool service_start(struct service *service, const char *path, const char *admin_token,
                   struct buffer *why)
{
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
