/* The table of a study's settings. One row describes a setting to everything that handles it:
 * requests, the status, the store, the flags of `ocba`, the fingerprint and the audit trail.
 *
 * To add a setting:
 * 1. give it a member in `struct settings`, and a row in table.c;
 * 2. add a column of its name to `studies`, in a migration. A plain setting's column is NOT NULL,
 *    with the row's default. A structured one's is TEXT, and NULL stands for the default;
 * 3. describe it in schema/openapi.json, which a test holds to the table, and in the manual. */
#ifndef COMMON_SPEC_TABLE_H
#define COMMON_SPEC_TABLE_H

#include "common/spec/settings.h"

enum { MAX_SETTINGS = 40 };

enum setting_trait {
    MUST_BE_GIVEN = 1 << 0,
    CHANGEABLE = 1 << 1, /* by PATCH and `ocba update` */
    TRIALS_ONLY =
        1 << 2,         /* a simulation takes it only at its default, and shows a number as null */
    SIMULATED = 1 << 3, /* `ocba simulate` has its flag */
    ASSIGNED = 1 << 4,  /* by the daemon: stored, shown and audited, but in no request */
    OF_FORMAT_1 = 1 << 5, /* has a fixed place in the fingerprint. No new setting is. */
};

/* A column of `studies`, and the member of `struct settings` that it holds. */
struct setting_column {
    const char *name;
    enum field_type type;
    size_t offset;
    const char *const *choices;
};

/* How a structured setting, which is an object or a list, is read and written. */
struct setting_form {
    /* `json` is not null, and the setting is at its default. Earlier rows have been read. */
    bool (*read)(struct problem *problem, json_t *json, const struct place *at,
                 struct settings *settings);
    /* Writes one value, which `read` takes back to the same setting; null if there is none. Equal
     * settings give equal text. `key` is as for emit.h. */
    void (*write)(struct buffer *out, const char *key, const struct settings *settings);
    /* NULL, to store the JSON text. Else the columns that format 1 gave it, then a zeroed one. */
    const struct setting_column *columns;
};

/* The fields are in the order in which the table gives them. */
// NOLINTNEXTLINE(clang-analyzer-optin.performance.Padding)
struct setting {
    const char *name;
    enum field_type type; /* AS_INTEGER, AS_NUMBER, AS_BOOL, AS_CHOICE, or AS_JSON with a form */
    size_t offset, size;  /* in struct settings */
    unsigned traits;
    const char *otherwise; /* the default, as JSON; NULL leaves the member zeroed */
    double min, max;
    const char *const *choices;
    const struct setting_form *form;
    const char *value, *help; /* for --help: what follows the flag, and what it means */
};

/* Ends with a row that has no name. */
extern const struct setting SETTINGS[];

/* Reads one value into its place in `settings`. Null puts the default there. */
bool setting_read(struct problem *problem, const struct setting *setting, json_t *json,
                  struct settings *settings);
/* Writes the value that `settings` holds. `key` is as for emit.h. */
void setting_write(struct buffer *out, const char *key, const struct setting *setting,
                   const struct settings *settings);
bool setting_is_default(const struct setting *setting, const struct settings *settings);
/* Whether a request to change a study has something to say of this setting. */
bool setting_is_in_change(const struct setting *setting, json_t *request);

#endif
