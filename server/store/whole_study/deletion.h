/* Deleting a study. Its row and its tokens go at once. Its other rows may be millions, so they go
 * a slice at a time; nothing finds them meanwhile, since a study's id is never used again. */
#ifndef STORE_WHOLE_STUDY_DELETION_H
#define STORE_WHOLE_STUDY_DELETION_H

#include "store/studies.h"

/* Also removes the first slice, which is all of a small study. */
void store_delete_study(struct store *store, const struct study_row *row);
/* Removes another slice of some deleted study, if any is left. */
void store_purge(struct store *store);

#endif
