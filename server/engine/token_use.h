/* Records when each token was last used. Writing that at every request would turn each read into
 * a write, so a token's use is stored at most once a minute. On the front thread. */
#ifndef ENGINE_TOKEN_USE_H
#define ENGINE_TOKEN_USE_H

#include "engine/engine.h"

/* Zeroed, it has noted nothing. */
struct token_use {
    int64_t *due_at; /* by token id: when its use is next worth storing, on the steady clock */
    size_t capacity;
};

void token_use_note(struct token_use *use, struct engine *engine, int64_t token, struct moment now);
void token_use_free(struct token_use *use);

#endif
