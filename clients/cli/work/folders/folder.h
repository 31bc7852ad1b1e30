/* A folder for each run, so that a simulator with fixed names for its files can run many times at
 * once: --template, --input, --result-file, --keep-runs and --runs-dir. */
#ifndef CLI_WORK_FOLDERS_FOLDER_H
#define CLI_WORK_FOLDERS_FOLDER_H

#include "cli/args/command.h"
#include "cli/work/command/words.h"
#include "common/base/buffer.h"

#include <sys/types.h>

struct template
{
    char *from, *to;
    struct buffer text;
    mode_t mode;
};

/* What goes into every run's folder. */
struct folder_plan {
    char *home; /* where the worker was started; NULL if the runs need no folders and run there */
    char *root; /* holds the folders */
    bool root_is_ours; /* so it is removed at the end, if it is empty */
    struct template *templates;
    size_t template_count;
    struct words inputs; /* as given; each is linked under its last name */
    bool keep_all;
};

/* ---- folder_plan.c ---- */

/* Reads the flags and the templates. Gives an exit status, having said why if it is not 0. Give the
 * plan zeroed, and free it either way. */
int folder_plan_read(struct folder_plan *plan, const struct arguments *arguments);
void folder_plan_free(struct folder_plan *plan);
/* Whether each folder gets something of this relative name. */
bool folder_plan_provides(const struct folder_plan *plan, const char *name);
/* The name of an input within a folder. */
const char *input_name(const char *input);
/* `path` if it is absolute, and else that path within `folder`; for the caller to free. */
char *path_within(const char *folder, const char *path);
/* Without any ./ in front. */
const char *plain_name(const char *path);

/* ---- folder.c ---- */

/* The template with the lease's values, for the caller to free. If it has none for a placeholder,
 * `mistake` says so, with the line. */
char *template_fill(const struct template *template, const json_t *lease, struct buffer *mistake);
/* Makes a run's folder and gives its absolute path, for the caller to free. On failure, says why in
 * `problem`, leaves nothing and gives NULL. */
char *folder_make(const struct folder_plan *plan, const char *study, const json_t *lease,
                  struct buffer *problem);
/* Writes a new file in it. False, with errno set, if it cannot. */
bool folder_write(const char *folder, const char *name, const struct buffer *text, mode_t mode);
/* With all that it holds. Links are not followed. */
void folder_remove(const char *folder);

#endif
