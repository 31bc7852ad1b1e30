/* BLAKE2b digests and random text, both in hex. */
#ifndef COMMON_BASE_DIGEST_H
#define COMMON_BASE_DIGEST_H

#include <sodium.h>

enum { DIGEST_SIZE = 65 }; /* with its NUL */

struct digest {
    crypto_generichash_state state;
};

void digest_begin(struct digest *digest);
/* Parts are delimited, so that "ab", "c" differs from "a", "bc". */
void digest_add(struct digest *digest, const void *bytes, size_t length);
/* NULL counts as "". */
void digest_text(struct digest *digest, const char *text);
void digest_end(struct digest *digest, char hex[DIGEST_SIZE]);
/* All three steps, for one text. */
void digest_of(const char *text, char hex[DIGEST_SIZE]);

/* Fills `size` - 1 unpredictable hex digits and a NUL. */
void random_hex(char *hex, size_t size);

#endif
