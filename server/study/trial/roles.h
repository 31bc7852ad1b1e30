/* The roles that exist for trials: what their tokens are tied to, and who may manage them. */
#ifndef STUDY_TRIAL_ROLES_H
#define STUDY_TRIAL_ROLES_H

#include "store/tokens.h"

/* A token of such a role is for one study, and never for all. */
static inline bool role_is_of_one_trial(enum role role)
{
    return role == ROLE_SITE || role == ROLE_MONITOR || role == ROLE_PHARMACIST ||
           role == ROLE_DISPENSER;
}

/* A token with a site knows of no other site's subjects or codes. A site's own must have one. */
static inline bool role_may_have_site(enum role role)
{
    return role == ROLE_SITE || role == ROLE_PHARMACIST || role == ROLE_DISPENSER;
}

/* Whether `manager` may make, list and revoke tokens of the role. Any role but a site's would show
 * a monitor the designs. */
static inline bool role_manages(enum role manager, enum role role)
{
    return manager == ROLE_ADMIN || (manager == ROLE_MONITOR && role == ROLE_SITE);
}

#endif
