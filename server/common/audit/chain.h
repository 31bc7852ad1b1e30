/* The audit trail's hash chain, for the daemon that writes it and the tool that checks it. */
#ifndef COMMON_AUDIT_CHAIN_H
#define COMMON_AUDIT_CHAIN_H

#include <stdint.h>

enum { CHAIN_HASH_SIZE = 65 }; /* SHA-256 in hex, and a NUL */

/* Absent text is "", never NULL. */
struct chain_entry {
    int64_t id; /* from 1, without gaps */
    const char *at, *actor, *action, *subject, *reason;
    const char *detail;   /* a JSON object, hashed as text */
    const char *previous; /* the hash of the entry before; "" for the first */
    const char *hash;
};

/* SHA-256 over id, at, actor, action, subject, reason, detail and previous, each as a netstring
 * (`LENGTH:TEXT,`). */
void chain_hash(const struct chain_entry *entry, char hash[CHAIN_HASH_SIZE]);

#endif
