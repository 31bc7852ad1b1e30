#include "common/audit/chain.h"

#include "common/base/buffer.h"
#include "common/base/memory.h"

#include <inttypes.h>
#include <sodium.h>
#include <stdio.h>
#include <string.h>

void chain_hash(const struct chain_entry *entry, char hash[CHAIN_HASH_SIZE])
{
    char id[24];
    snprintf(id, sizeof id, "%" PRId64, entry->id);
    const char *fields[] = {id,
                            entry->at,
                            entry->actor,
                            entry->action,
                            entry->subject,
                            entry->reason,
                            entry->detail,
                            entry->previous};
    struct buffer text = {0};
    for (size_t i = 0; i < COUNT_OF(fields); i++)
        buffer_printf(&text, "%zu:%s,", strlen(fields[i]), fields[i]);
    unsigned char digest[crypto_hash_sha256_BYTES];
    crypto_hash_sha256(digest, (unsigned char *)text.data, text.length);
    sodium_bin2hex(hash, CHAIN_HASH_SIZE, digest, sizeof digest);
    buffer_free(&text);
}
