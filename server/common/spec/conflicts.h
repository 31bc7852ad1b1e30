/* What cannot be combined in one study. conflicts.c has the table. */
#ifndef COMMON_SPEC_CONFLICTS_H
#define COMMON_SPEC_CONFLICTS_H

#include "common/spec/settings.h"

/* What a request may do to a study, which some settings rule out. */
enum act {
    ADDING_DESIGNS = 1,
    GIVING_A_DESIGN_A_PRIOR,
    SENDING_A_SUMMARY,
    SENDING_NO_REPLICATION, /* with a value that has no lease */
};

/* Each gives false with the code `unsupported` and a detail that names both sides. */
bool settings_can_be_combined(struct problem *problem, const struct settings *settings);
/* `at` is where the request asks for it. */
bool settings_allow(struct problem *problem, const struct settings *settings, enum act act,
                    const struct place *at);

/* Says that the field is only for trials. Returns false. */
bool refuse_outside_trials(struct problem *problem, const struct place *at);

#endif
