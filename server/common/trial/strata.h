/* The setting `strata`: the factors that a trial keeps in balance, each with its levels, as in
 * {"severity": ["mild", "severe"], "site": []}. A subject's level of the factor `site` is their
 * site, and that factor alone may leave its levels open. */
#ifndef COMMON_TRIAL_STRATA_H
#define COMMON_TRIAL_STRATA_H

#include "common/spec/table.h"

#define SITE_FACTOR "site"

extern const struct setting_form STRATA_FORM;

/* The setting as a JSON object, empty if there is none, whose factors are in the order of their
 * names. The caller frees it. */
json_t *strata_factors(const struct settings *settings);

/* One subject's level of every factor, in that order. */
struct subject_levels {
    size_t count;
    const char *factors[OCBA_MAX_FACTORS], *levels[OCBA_MAX_FACTORS];
    json_t *setting; /* owns the factors' names */
};

/* Checks the `strata` of an enrolment against the setting. `given` and `site` may be NULL, and must
 * outlive the result. Free that even after a refusal. */
bool subject_levels_read(struct problem *problem, const struct settings *settings, json_t *given,
                         const char *site, struct subject_levels *levels);
/* An object of the levels, but for the site, which a subject has anyway. */
void subject_levels_write(struct buffer *out, const char *key, const struct subject_levels *levels);
void subject_levels_free(struct subject_levels *levels);

#endif
