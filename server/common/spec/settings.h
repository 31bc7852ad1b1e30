/* A study's settings: all that its creator chooses, apart from its name and its designs.
 *
 * The daemon, `ocba simulate` and the replay of an audit trail all hold them in this one struct,
 * which owns no memory and is copied by value. The daemon has one for every study and every
 * listener, so its large parts are interned: see common/base/intern.h. table.c describes each
 * setting. */
#ifndef COMMON_SPEC_SETTINGS_H
#define COMMON_SPEC_SETTINGS_H

#include "common/base/buffer.h"
#include "common/input/fields.h"
#include "common/spec/question/question.h"

enum study_kind { KIND_SIMULATION, KIND_TRIAL };

/* Indexed by their enums, and ended by NULL. */
extern const char *const kind_names[], *const goal_names[];

/* Room for the setting `strata` as JSON, and so for any subject's levels. */
enum { STRATA_SIZE = 2048 };

struct settings {
    enum study_kind kind;
    ocba_goal goal;
    int64_t n0;
    double indifference;
    ocba_prior prior; /* of each design that has none of its own */
    bool correlated;  /* the prior itself is too large to be here: see correlated_prior.h */
    bool blinded;
    int64_t seed;
    int64_t revision; /* of the method: see ocba_set_revision */

    struct outputs outputs;
    struct objective objective;
    struct constraints constraints;
    int64_t top;
    char control[MAX_NAME + 1]; /* a design's name, or "" */
    bool common_seeds;

    int64_t budget;
    ocba_rule rule;
    ocba_stop stop;
    double stop_level;
    double lease_seconds;
    int64_t max_pending; /* 0 if it was not given: see settings_max_pending */
    double outcome_days;
    bool paused;

    /* A trial's protocol: see common/trial/. */
    const char *strata;   /* JSON, interned; or NULL */
    const int64_t *looks; /* interned */
    size_t look_count;
    struct futility {
        double margin, probability; /* there is none if that is 0 */
    } futility;
};

/* Every setting at its default. One that has no default is zero. */
const struct settings *settings_defaults(void);

/* The interned parts last until the job that read them ends. Whatever uses them after that holds
 * them meanwhile. */
void settings_hold(const struct settings *settings);
void settings_let_go(const struct settings *settings);

/* ---- From JSON. Each gives false, having said why in `problem`, if it refuses. ----
 *
 * `others` are the fields that the object may have beside settings, or NULL. */

/* The settings of a new study, checked as a whole. */
bool settings_read_new(struct problem *problem, json_t *object, const struct field *others,
                       struct settings *settings);
/* Changes those that the object names, and checks the whole. Null removes a structured setting,
 * such as the stop. After a refusal `settings` is half changed, so give it a copy. */
bool settings_read_change(struct problem *problem, json_t *object, const struct field *others,
                          struct settings *settings);
/* Applies the settings in what the daemon wrote: a status, or an audit entry of any release. Other
 * fields are passed over, and a setting that is absent keeps its value. */
bool settings_read_record(struct problem *problem, json_t *object, struct settings *settings);

/* ---- To JSON, as fields of an open object ---- */

/* For the status and the audit entry of a creation: all but the budget, which both give earlier. */
void settings_write(struct buffer *out, const struct settings *settings, size_t design_count);
/* For the audit entry of a change: those that `request` set, as they were understood. */
void settings_write_change(struct buffer *out, const struct settings *settings, json_t *request);

/* ---- What follows from them ---- */

/* As given; or else the larger of a quarter of the budget and n0 values of every design. */
int64_t settings_max_pending(const struct settings *settings, size_t design_count);
/* The name of the first setting on which a status contradicts the settings that its audit trail
 * gives, or NULL. Adds the JSON of the two values to the buffers. */
const char *settings_contradiction(const struct settings *of_status,
                                   const struct settings *of_trail, size_t design_count,
                                   struct buffer *status_value, struct buffer *trail_value);

#endif
