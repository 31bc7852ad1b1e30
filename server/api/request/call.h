/* One request on its way down, and its reply on the way up. */
#ifndef API_REQUEST_CALL_H
#define API_REQUEST_CALL_H

#include "api/reply/stream.h"
#include "common/base/emit.h"
#include "common/input/problem.h"
#include "engine/engine.h"
#include "store/replies.h"
#include "store/tokens.h"

struct call;
struct service;

/* Who may call a route: a bit for each role. */
enum {
    ADMIN = 1 << ROLE_ADMIN,
    ANALYST = 1 << ROLE_ANALYST,
    WORKER = 1 << ROLE_WORKER,
    VIEWER = 1 << ROLE_VIEWER,
    SITE = 1 << ROLE_SITE,
    PHARMACIST = 1 << ROLE_PHARMACIST,
    MONITOR = 1 << ROLE_MONITOR,
    DISPENSER = 1 << ROLE_DISPENSER,
    ANY_ROLE = ADMIN | ANALYST | WORKER | VIEWER | SITE | PHARMACIST | MONITOR | DISPENSER,
    ANYONE = 1 << 8,         /* needs no token */
    OF_EVERY_STUDY = 1 << 9, /* and not with a token for one study */
    WHILE_LOCKED = 1 << 15,  /* a write that a locked study takes too, since it changes no data */
};

enum thread { ON_FRONT, ON_READER, ON_WRITER };

struct endpoint {
    unsigned roles;
    enum thread thread;
    /* Finds the route's study, if it names one, in call->row; on the writer, also in call->study.
     * It checks the whole request before it changes anything. */
    void (*handle)(struct call *call);
    const char *query; /* the parameters that it takes, separated by spaces */
    /* For a body that is not JSON. Runs first, on the upload pool, and fills call->parsed. */
    bool (*parse)(struct call *call);
    /* Reads ahead what would hold the writer up. Runs there too, once the JSON is parsed. */
    void (*prepare)(struct call *call);
    /* Its body is an archive, which is kept in a file. It brings the study that the path names. */
    bool takes_archive;
};

enum { MAX_PARAMETERS = 48 };

struct request {
    const char *target;              /* as it was sent */
    const char *study, *folder, *id; /* from the path, decoded; or NULL */
    struct parameter {
        const char *name, *value;
    } query[MAX_PARAMETERS];
    size_t query_count;
    const char *bearer, *idempotency_key; /* or NULL */
    bool has_body, accepts_csv;           /* has_body: its method takes one */
    struct buffer body;
    int file;             /* if above 0, it holds the body; the call closes it */
    const char *end_mark; /* to send after the last byte of a download; or NULL */
    bool needs_length;    /* by HTTP/1.0, a stream that is cut off would look whole */
};

struct reply {
    int status;
    const char *type; /* NULL for JSON */
    bool is_damaged;  /* a backup of a corrupt database */
    /* The first of these that is set is sent. */
    struct problem problem;
    struct stream *stream;
    int fd; /* if above 0 */
    struct buffer body;
};

struct call {
    struct service *service;
    const struct endpoint *endpoint;
    struct request request;
    struct token_row caller;
    int64_t admin_token_changes; /* the service's count, when the caller was identified */
    struct reply reply;
    void (*finished)(struct call *call); /* on the front thread */

    /* For the handler. */
    json_t *json; /* the body, an object */
    void *parsed;
    void (*free_parsed)(void *parsed);
    struct moment now;
    struct store *store;
    const struct study_row *row;
    struct study *study;
    struct reader *reader; /* on a reader, and on the upload pool */

    /* From the handler. */
    const char *event;             /* to log once it is committed */
    struct token_row *event_token; /* which that event made or revoked; the call frees it */
    bool sends_status; /* the reply is the study's status, as a reader finds it after the commit */
    bool adds_study;   /* it has created or unarchived the one that the request names */
    bool holds_secret; /* the reply must not be stored in the clear */
    bool moves;        /* run it again on `pool` */
    enum pool pool;

    /* For the dispatcher. */
    struct job job;
    const char *study_in_path; /* or NULL. A handler may change request.study. */
    struct study_row found;
    struct reply_row first_reply;
    int64_t asked_at;  /* when it was first sent to a reader, on the steady clock */
    bool awaits_study; /* which is too large for the writer to load */
    int loads_awaited;
    size_t bytes_held;
    sem_t *upload_done;
};

/* These return false. The detail says what is wrong and what to do. */
bool refuse(struct call *call, enum problem_code code, const struct place *place,
            const char *format, ...) __attribute__((format(printf, 4, 5)));
/* The same, with the field's name in front of the detail. */
bool refuse_field(struct call *call, enum problem_code code, const struct place *place,
                  const char *format, ...) __attribute__((format(printf, 4, 5)));
bool refuse_unknown_design(struct call *call, const char *name, const struct place *place);
bool refuse_unknown_study(struct call *call);
/* With the last error of the store. */
bool refuse_storage(struct call *call, struct store *store);

/* On a reader: true if the call is not on that pool, and the handler should return to be moved. */
bool call_moves_to(struct call *call, enum pool pool);
/* Refuses unless the study is of that kind. */
bool call_needs_kind(struct call *call, enum study_kind kind);
/* On the writer. Refuses a name that the study does not have. */
bool call_find_design(struct call *call, const char *name, const struct place *place,
                      size_t *design);
/* The path's id as a number; 0 if it is none. */
int64_t call_id(const struct call *call);

#endif
