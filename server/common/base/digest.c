/* Digests and random text, through libsodium. */
#include "common/base/digest.h"

#include <assert.h>
#include <stdint.h>
#include <string.h>

enum { DIGEST_BYTES = DIGEST_SIZE / 2 };

void digest_begin(struct digest *digest)
{
    crypto_generichash_init(&digest->state, NULL, 0, DIGEST_BYTES);
}

void digest_add(struct digest *digest, const void *bytes, size_t length)
{
    uint64_t prefix = length;
    crypto_generichash_update(&digest->state, (const unsigned char *)&prefix, sizeof prefix);
    if (length)
        crypto_generichash_update(&digest->state, bytes, length);
}

void digest_text(struct digest *digest, const char *text)
{
    digest_add(digest, text, text ? strlen(text) : 0);
}

void digest_end(struct digest *digest, char hex[DIGEST_SIZE])
{
    unsigned char bytes[DIGEST_BYTES];
    crypto_generichash_final(&digest->state, bytes, sizeof bytes);
    sodium_bin2hex(hex, DIGEST_SIZE, bytes, sizeof bytes);
}

void digest_of(const char *text, char hex[DIGEST_SIZE])
{
    struct digest digest;
    digest_begin(&digest);
    digest_text(&digest, text);
    digest_end(&digest, hex);
}

void random_hex(char *hex, size_t size)
{
    assert(size > 0);
    randombytes_buf(hex, size);
    for (size_t i = 0; i + 1 < size; i++)
        hex[i] = "0123456789abcdef"[(unsigned char)hex[i] % 16];
    hex[size - 1] = '\0';
}
