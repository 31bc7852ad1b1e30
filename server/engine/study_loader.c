/* A load goes from the writer to a reader and back, gathering the jobs that wait for it. */
#include "engine/study_loader.h"

#include "common/base/memory.h"
#include "engine/damage.h"
#include "engine/reader_pool.h"
#include "study/size.h"

#include <stdio.h>
#include <stdlib.h>

struct load {
    struct job job;
    struct study_loader *loader;
    char name[MAX_STUDY_NAME + 1];
    struct study *study; /* from the reader, until the cache has it; NULL if the load failed */
    struct job *first_waiting, **end_of_waiting;
    LIST_ENTRY(load) others;
};

bool study_loader_is_needed(struct study_loader *loader, const char *name)
{
    struct study_row row;
    return !study_cache_has(loader->cache, name) && store_find_study(loader->store, name, &row) &&
           study_is_large(&row);
}

static void hand_to_cache(struct job *job, void *context)
{
    (void)context;
    struct load *load = CONTAINER_OF(job, struct load, job);
    if (!load->study)
        return;
    struct settings held = load->study->row.settings; /* the cache may free the study */
    study_cache_adopt(load->loader->cache, load->study, clock_now());
    settings_let_go(&held);
    load->study = NULL;
}

static void end_load(struct job *job, bool committed)
{
    (void)committed; /* a waiting job finds out for itself whether the study is there */
    struct load *load = CONTAINER_OF(job, struct load, job);
    for (struct job *waiting = load->first_waiting, *next; waiting; waiting = next) {
        next = waiting->next;
        queue_push(load->loader->writer, waiting);
    }
    LIST_REMOVE(load, others);
    free(load);
}

static void read_study(struct job *job, void *context)
{
    struct load *load = CONTAINER_OF(job, struct load, job);
    struct reader *reader = context;
    struct study_row row;
    reader->study = load->name;
    store_begin_read(reader->store);
    if (store_find_study(reader->store, load->name, &row))
        load->study = study_load(reader->store, &row);
    reader_finish(reader);
    if (load->study) {
        settings_hold(&load->study->row.settings);
        study_prepare(load->study);
    }
    *job = (struct job){.run = hand_to_cache, .done = end_load};
    queue_push(load->loader->writer, job);
}

void study_loader_load(struct study_loader *loader, const char *name, struct job *job)
{
    struct load *load = LIST_FIRST(&loader->loads);
    while (load && strcmp(load->name, name) != 0)
        load = LIST_NEXT(load, others);
    if (!load) {
        load = allocate(1, sizeof *load);
        *load = (struct load){{.run = read_study}, loader, .end_of_waiting = &load->first_waiting};
        snprintf(load->name, sizeof load->name, "%s", name);
        LIST_INSERT_HEAD(&loader->loads, load, others);
        queue_push(loader->reader, &load->job);
    }
    if (job) {
        job->next = NULL;
        *load->end_of_waiting = job;
        load->end_of_waiting = &job->next;
    }
}

void study_loader_tick(struct study_loader *loader, struct moment now)
{
    if (!study_cache_may_lack_leases(loader->cache))
        return;
    struct study_row row = {0};
    while (store_next_pending_study(loader->store, row.id, &row)) {
        /* A damaged study would fail at every tick. It is loaded when a request needs it. */
        if (study_cache_has(loader->cache, row.name) || damage_is_in(row.name))
            continue;
        bool is_leasing = store_has_active_leases(loader->store, row.id);
        if (is_leasing && study_is_large(&row))
            study_loader_load(loader, row.name, NULL);
        else if (is_leasing)
            study_cache_open(loader->cache, row.name, now);
        damage_report_if_any(loader->store, row.name);
    }
}

void study_loader_free(struct study_loader *loader)
{
    for (struct load *load = LIST_FIRST(&loader->loads), *next; load; load = next) {
        next = LIST_NEXT(load, others);
        if (load->study)
            settings_let_go(&load->study->row.settings);
        study_free(load->study);
        free(load);
    }
}
