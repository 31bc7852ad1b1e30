/* Sends the writer a job for each use of a token that is worth storing. */
#include "engine/token_use.h"

#include "common/base/memory.h"

#include <stdlib.h>

enum { BETWEEN_WRITES_MS = 60000 };

struct note {
    struct job job;
    int64_t token, at;
};

static void store_note(struct job *job, void *context)
{
    struct engine *engine = context;
    const struct note *note = CONTAINER_OF(job, struct note, job);
    store_note_token_use(engine->writer.store, note->token, note->at);
}

static void free_note(struct job *job, bool committed)
{
    (void)committed; /* a later use is noted anyway */
    free(CONTAINER_OF(job, struct note, job));
}

void token_use_note(struct token_use *use, struct engine *engine, const struct token_row *token,
                    struct moment now)
{
    struct recent_note *recent = &use->recent[(uint64_t)token->id % RECENT_NOTES];
    bool is_stored = llabs(now.wall - token->last_used_at) < BETWEEN_WRITES_MS;
    bool is_sent = recent->token == token->id && now.steady - recent->sent_at < BETWEEN_WRITES_MS;
    if (is_stored || is_sent)
        return;
    *recent = (struct recent_note){token->id, now.steady};
    struct note *note = allocate(1, sizeof *note);
    *note = (struct note){{.run = store_note, .done = free_note}, token->id, now.wall};
    queue_push(&engine->writer.queue, &note->job);
}
