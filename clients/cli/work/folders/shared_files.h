/* The files that runs in folders of their own have in common. Runs may only read them: a run that
 * wrote to one could get another's numbers. */
#ifndef CLI_WORK_FOLDERS_SHARED_FILES_H
#define CLI_WORK_FOLDERS_SHARED_FILES_H

#include "cli/work/folders/folder.h"

/* `shared`, a JSON object, gets each file's path, and the time that it was last written. */

/* Notes the plan's inputs. Then notes each file, in the folder where the worker started, that an
 * argument names, and makes that argument an absolute path. So `python3 model.py` works in a run's
 * folder too. The result file, which may be NULL, and what the plan provides are left alone. */
void shared_files_find(json_t *shared, const struct folder_plan *plan, const char *result_file,
                       struct words *arguments);
/* The path of one that has been written to since, or NULL. */
const char *shared_files_changed(json_t *shared);

#endif
