/* Giving out a study's archive, confirming that it is kept, and taking one in. */
#include "api/request/fields.h"
#include "api/routes/handlers.h"
#include "api/service.h"
#include "common/base/memory.h"
#include "study/archive.h"

#include <stdlib.h>

void get_archive(struct call *call)
{
    if (call_moves_to(call, POOL_CHORES))
        return;
    call->reply.type = ARCHIVE_MEDIA_TYPE;
    call->reply.fd = store_archive_study(call->store, call->row);
}

void post_archival(struct call *call)
{
    const char *state = NULL;
    bool remove = false;
    if (!read_fields(call, call->json, NULL,
                     FIELDS({"state", AS_TEXT, &state, REQUIRED, 0, MAX_NAME},
                            {"remove", AS_BOOL, &remove, OPTIONAL})))
        return;
    if (!study_confirm_archive(call->study, state)) {
        refuse(call, STUDY_CHANGED, FIELD(NULL, "state"),
               "The study has changed since that archive was made. Let its work come to rest, and "
               "archive it again.");
        return;
    }
    call->event = "study_archived";
    call->reply.status = 204;
    if (remove)
        delete_study(call);
}

static void free_unpacked(void *unpacked)
{
    unpacked_free(unpacked);
    free(unpacked);
}

void prepare_archive(struct call *call)
{
    struct unpacked *unpacked = call->parsed = allocate(1, sizeof *unpacked);
    call->free_parsed = free_unpacked;
    struct buffer why = {0};
    enum unpacking outcome = store_unpack(call->reader->store, call->request.file, unpacked, &why);
    if (outcome == UNPACKED && !unpacked_study_loads(unpacked)) {
        outcome = ARCHIVE_IS_UNSOUND;
        buffer_text(&why, store_last_error(unpacked->store));
    }
    if (!store_finish(call->reader->store))
        refuse_storage(call, call->reader->store);
    else if (outcome == NO_ROOM_TO_UNPACK)
        refuse(call, STORAGE_UNAVAILABLE, NULL, "The archive could not be unpacked: %s.", why.data);
    else if (outcome == ARCHIVE_IS_UNSOUND)
        refuse(call, INVALID, NULL, "The archive cannot be used: %s.", why.data);
    else if (strcmp(unpacked->study.name, call->request.study) != 0)
        refuse(call, INVALID, NULL, "This is an archive of the study %s, which keeps its name.",
               unpacked->study.name);
    buffer_free(&why);
}

void put_archive(struct call *call)
{
    switch (study_unarchive(call->store, call->parsed)) {
    case UNARCHIVE_NAME_IS_TAKEN:
        refuse(call, STUDY_EXISTS, NULL,
               "A study of this name is here already, and differs from the archive. Archive and "
               "remove that one first, or use another daemon.");
        return;
    case UNARCHIVED:
        call->adds_study = true;
        call->event = "study_unarchived";
        call->reply.status = 201;
        /* Loading it starts the time of the leases that were out. */
        study_cache_open(call->service->engine.cache, call->request.study, call->now);
        break;
    case UNARCHIVED_ALREADY:
        break;
    }
    call->sends_status = true;
}
