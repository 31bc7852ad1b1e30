/* Stores and replays first replies. One that holds a secret is encrypted, or "sealed", first. */
#include "api/request/idempotency.h"

#include "common/base/memory.h"

#include <string.h>

/* A sealed reply is the byte SEALED, a nonce, and the reply encrypted with its MAC. */
enum { NONCE = crypto_secretbox_NONCEBYTES, SEAL = NONCE + crypto_secretbox_MACBYTES };
static const char SEALED = '!'; /* JSON starts with a brace */

bool idempotency_prepare(struct call *call)
{
    const struct request *request = &call->request;
    if (!request->idempotency_key)
        return true;
    if (!*request->idempotency_key || strlen(request->idempotency_key) > MAX_NAME)
        return refuse(call, INVALID, NULL, "Idempotency-Key must be 1 to %d bytes long.", MAX_NAME);
    struct digest digest;
    digest_begin(&digest);
    digest_add(&digest, &call->caller.id, sizeof call->caller.id);
    digest_text(&digest, request->idempotency_key);
    digest_end(&digest, call->first_reply.key);

    digest_begin(&digest);
    digest_text(&digest, request->target);
    digest_add(&digest, request->body.data, request->body.length);
    digest_end(&digest, call->first_reply.request);
    return true;
}

/* From the caller's own token, which the database does not hold. */
static void sealing_key(const struct call *call, unsigned char key[crypto_secretbox_KEYBYTES])
{
    const char *token = call->request.bearer ? call->request.bearer : "";
    crypto_generichash(key, crypto_secretbox_KEYBYTES, (const unsigned char *)token, strlen(token),
                       (const unsigned char *)call->first_reply.key, DIGEST_SIZE - 1);
}

static struct buffer seal(const struct call *call)
{
    const struct buffer *plain = &call->reply.body;
    size_t length = 1 + SEAL + plain->length;
    unsigned char key[crypto_secretbox_KEYBYTES], *sealed = allocate(length, 1);
    sealing_key(call, key);
    sealed[0] = (unsigned char)SEALED;
    randombytes_buf(sealed + 1, NONCE);
    crypto_secretbox_easy(sealed + 1 + NONCE, (unsigned char *)plain->data, plain->length,
                          sealed + 1, key);
    return (struct buffer){(char *)sealed, length, length};
}

/* Leaves a reply that was never sealed as it is. False if the caller's token does not open it. */
static bool unseal(struct call *call)
{
    struct buffer *body = &call->reply.body;
    if (body->length <= 1 + SEAL || *body->data != SEALED)
        return true;
    unsigned char key[crypto_secretbox_KEYBYTES], *sealed = (unsigned char *)body->data;
    size_t length = body->length - 1 - SEAL;
    unsigned char *plain = allocate(length + 1, 1);
    sealing_key(call, key);
    bool opened = !crypto_secretbox_open_easy(plain, sealed + 1 + NONCE, body->length - 1 - NONCE,
                                              sealed + 1, key);
    buffer_free(body);
    *body = (struct buffer){(char *)plain, length, length + 1};
    return opened;
}

bool idempotency_replay(struct call *call)
{
    struct reply_row stored = call->first_reply;
    if (!call->request.idempotency_key ||
        !store_find_reply(call->store, &stored, &call->reply.body))
        return false;
    call->reply.status = stored.status;
    /* An empty one is a status that was never filled in, unless the reply has no body. */
    call->sends_status = !call->reply.body.length && stored.status != 204;
    if (strcmp(stored.request, call->first_reply.request) != 0 || !unseal(call))
        refuse(call, KEY_REUSED, NULL,
               "This Idempotency-Key was used for a different request. Use a new key for each.");
    return true;
}

void idempotency_record(struct call *call)
{
    if (!call->request.idempotency_key || call->reply.problem.code)
        return;
    call->first_reply.study = call->row ? call->row->id : 0;
    call->first_reply.at = call->now.wall;
    call->first_reply.status = call->reply.status;
    struct buffer sealed = call->holds_secret ? seal(call) : (struct buffer){0};
    store_put_reply(call->store, &call->first_reply,
                    call->holds_secret ? &sealed : &call->reply.body);
    buffer_free(&sealed);
}

void idempotency_complete(struct call *call)
{
    struct buffer stored = {0};
    bool found = store_find_reply(call->store, &call->first_reply, &stored);
    if (stored.length) {
        buffer_free(&call->reply.body);
        call->reply.body = stored;
        return;
    }
    buffer_free(&stored);
    if (found)
        idempotency_record(call);
}
