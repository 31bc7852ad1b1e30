/* An audit trail, read from its CSV export, and the check of its hash chain. */
#ifndef CLI_AUDIT_TRAIL_H
#define CLI_AUDIT_TRAIL_H

#include "common/audit/chain.h"

#include <stdbool.h>
#include <stddef.h>

/* Zeroed, it has no entries. The list moves as it grows, but an entry's texts stay in place. */
struct trail {
    struct chain_entry *entries; /* entry i has the id i + 1 */
    size_t count, capacity;
    char **texts; /* one block for each entry */
};

/* What a check found wrong. */
struct finding {
    int64_t entry; /* its id, or 0 */
    char text[768];
};

void finding_set(struct finding *finding, int64_t entry, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
/* The same, as an expression that is false. */
#define found(...) (finding_set(__VA_ARGS__), false)

/* Adds the entries of an export, which must go on from the trail's last, and checks each one's id,
 * hash and link. On success the trail has at least one entry. */
bool trail_extend(struct trail *trail, const char *csv, size_t length, struct finding *finding);
/* Checks that some entry has this hash, which an earlier check gave as the head. */
bool trail_holds_head(const struct trail *trail, const char *head, struct finding *finding);
void trail_free(struct trail *trail);

#endif
