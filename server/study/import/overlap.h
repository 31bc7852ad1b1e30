/* Knowing a file without keys or subjects when it comes again, or comes longer. Each import leaves
 * a digest of its loose rows, whatever their order and the file's format. */
#ifndef STUDY_IMPORT_OVERLAP_H
#define STUDY_IMPORT_OVERLAP_H

#include "study/import/import.h"

/* Marks the loose rows that an earlier file brought as duplicates, unless the user says that they
 * are new. Sets the import's loose_count and digest. */
bool import_plan_loose(struct import *import, struct study *study);

#endif
