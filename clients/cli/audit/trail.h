/* An audit trail, read from its CSV export. */
#ifndef CLI_AUDIT_TRAIL_H
#define CLI_AUDIT_TRAIL_H

#include "common/audit/chain.h"
#include "common/spreadsheet/sheet/sheet.h"

struct trail {
    struct chain_entry *entries;
    size_t count;
    struct sheet sheet; /* which the entries point into */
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

/* The caller frees the trail either way. On success it has at least one entry. */
bool trail_read(const char *bytes, size_t length, struct trail *trail, struct finding *finding);
void trail_free(struct trail *trail);
/* Checks ids, links and hashes, and that some entry has the hash `earlier_head` unless NULL. */
bool trail_check_chain(const struct trail *trail, const char *earlier_head,
                       struct finding *finding);

#endif
