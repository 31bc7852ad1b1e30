/* Lists: a page of JSON, or the whole list streamed as CSV. */
#ifndef API_REPLY_LISTING_H
#define API_REPLY_LISTING_H

#include "api/request/call.h"
#include "store/audit.h"

enum { DEFAULT_PAGE = 1000 };

/* Self-contained, because an export outlives its call. */
struct listing {
    const char *name;
    const char *csv_header; /* NULL if the list has no CSV form */
    /* Visits the rows past `after`, writing each that listing_admits to `out`. */
    void (*fill)(struct store *store, struct listing *listing);

    /* For a CSV form whose columns depend on the study. Runs first, and adds their headings. */
    void (*add_columns)(struct store *store, struct listing *listing);
    struct param_names *params; /* which it may set; the export frees them */

    /* Whether a page says how long the audit trail is, for an auditor to compare the two. */
    bool dated;

    /* Filters, for the lists that have them. */
    size_t design;
    bool abandoned, overdue;
    struct audit_filter audit;
    const void *context; /* only for a list without a CSV form */

    struct store *store; /* the one that `fill` is given */
    struct study_row study;
    struct token_row caller;
    int64_t now;
    struct buffer *out;
    bool csv, more;
    int64_t after, room;
    bool has_total; /* whether `fill` counts the rows of all pages, for the reply to give */
    int64_t total;
};

/* A listing of the call's study, for the call's caller. */
struct listing listing_for(struct call *call, const char *name,
                           void (*fill)(struct store *, struct listing *));
void listing_reply(struct call *call, struct listing listing);
/* Whether the page has room for a row. `cursor` is what a client passes to go on after it. */
bool listing_admits(struct listing *listing, int64_t cursor);

#endif
