/* A study's settings, from JSON and to it. */
#ifndef API_ROUTES_STUDIES_SETTINGS_H
#define API_ROUTES_STUDIES_SETTINGS_H

#include "api/request/fields.h"

/* The fields that both creating and changing a study take. Follow them with settings_finish. */
#define SETTINGS_FIELDS(settings, rule_name, stop_json, budget_need)                               \
    {"budget", AS_INTEGER, &(settings)->budget, budget_need, 1, MAX_BUDGET},                       \
        {"rule", AS_TEXT, rule_name, OPTIONAL, 0, MAX_NAME}, {"stop", AS_JSON, stop_json},         \
        {"lease_seconds", AS_NUMBER, &(settings)->lease_seconds, OPTIONAL, 0.05, 31536000},        \
        {"max_pending", AS_INTEGER, &(settings)->max_pending, OPTIONAL, 1, MAX_PENDING},           \
        {"outcome_days", AS_NUMBER, &(settings)->outcome_days, OPTIONAL, 0, 36500},                \
    {                                                                                              \
        "paused", AS_BOOL, &(settings)->paused                                                     \
    }

/* Reads the rule and the stop, where given, and checks the whole against the kind of study. */
bool settings_finish(struct call *call, const struct study_row *row, const char *rule, json_t *stop,
                     struct settings *settings);
bool read_prior(struct call *call, json_t *json, const struct place *at, ocba_prior *prior);
/* Refuses the field, if it is there and the study is not a trial. */
bool only_for_trials(struct call *call, const struct study_row *row, json_t *object,
                     const struct place *field);
bool refuse_with_correlated(struct call *call, const struct place *at, const char *what);

/* All but the budget, as fields of an open object. */
void settings_write(struct buffer *out, const struct study_row *row);
void prior_write(struct buffer *out, ocba_prior prior);

#endif
