/* Sends the writer a job for each use of a token that is worth storing. */
#include "engine/token_use.h"

#include "common/base/memory.h"
#include "store/tokens.h"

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

void token_use_note(struct token_use *use, struct engine *engine, int64_t token, struct moment now)
{
    size_t known = use->capacity;
    use->due_at = grow(use->due_at, &use->capacity, (size_t)token + 1, sizeof *use->due_at);
    memset(use->due_at + known, 0, (use->capacity - known) * sizeof *use->due_at);
    if (now.steady < use->due_at[token])
        return;
    use->due_at[token] = now.steady + BETWEEN_WRITES_MS;
    struct note *note = allocate(1, sizeof *note);
    *note = (struct note){{.run = store_note, .done = free_note}, token, now.wall};
    queue_push(&engine->writer.queue, &note->job);
}

void token_use_free(struct token_use *use)
{
    free(use->due_at);
}
