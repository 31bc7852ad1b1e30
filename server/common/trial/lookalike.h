/* Telling that two subjects' ids differ only in how they were typed. */
#ifndef COMMON_TRIAL_LOOKALIKE_H
#define COMMON_TRIAL_LOOKALIKE_H

/* The id in lower case, with full-width letters and digits made plain, each kind of dash made a
 * hyphen, invisible characters dropped, and spaces trimmed and made single. Digits keep their
 * zeros, since 007 is not 7. The result is stored, so it must never change. The caller frees it. */
char *fold_id(const char *id);

#endif
