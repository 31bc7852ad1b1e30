/* What the routes of a trial's subjects share. */
#ifndef API_ROUTES_TRIALS_SUBJECTS_H
#define API_ROUTES_TRIALS_SUBJECTS_H

#include "api/request/call.h"
#include "study/trial/trial.h"

/* The subject that the path names. Another site's subject is refused as if there were none. */
bool call_find_subject(struct call *call, struct subject_row *subject);
/* With only what the caller's role may see. */
void reply_with_subject(struct call *call, const struct subject_row *subject);

#endif
