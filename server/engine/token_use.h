/* Records when each token was last used. Writing that at every request would turn each read into
 * a write, so a token's use is stored at most once a minute. On the front thread. */
#ifndef ENGINE_TOKEN_USE_H
#define ENGINE_TOKEN_USE_H

#include "engine/engine.h"
#include "store/tokens.h"

enum { RECENT_NOTES = 1024 };

/* The notes that were sent lately, which may not be stored yet, each at the place that its token's
 * id gives. Zeroed, there are none. */
struct token_use {
    struct recent_note {
        int64_t token, sent_at; /* on the steady clock */
    } recent[RECENT_NOTES];
};

void token_use_note(struct token_use *use, struct engine *engine, const struct token_row *token,
                    struct moment now);

#endif
