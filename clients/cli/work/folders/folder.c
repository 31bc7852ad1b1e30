/* Making, filling and removing one run's folder. */
#include "cli/work/folders/folder.h"

#include "cli/terminal/text.h"
#include "cli/work/command/placeholders.h"
#include "common/base/memory.h"

#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

enum { OPEN_FOLDERS = 8, MOST_TRIES = 5 };

char *template_fill(const struct template *template, const json_t *lease, struct buffer *mistake)
{
    struct buffer cause = {0};
    char *text = placeholders_fill(template->text.data, lease, &cause);
    if (cause.length) {
        size_t line = 1;
        for (const char *at = text; (at = strchr(at, '\n')); at++)
            line++;
        buffer_printf(mistake, "%s, line %zu: %s", template->from, line, cause.data);
    }
    buffer_free(&cause);
    return text;
}

/* Makes every folder on the way to the path's last name. A failure shows when the path is used. */
static void make_parents(char *path)
{
    for (char *slash = path; (slash = strchr(slash + 1, '/'));) {
        *slash = '\0';
        mkdir(path, 0777);
        *slash = '/';
    }
}

bool folder_write(const char *folder, const char *name, const struct buffer *text, mode_t mode)
{
    char *path = path_within(folder, name);
    if (strchr(name, '/'))
        make_parents(path);
    int fd = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, mode);
    free(path);
    if (fd < 0)
        return false;
    FILE *file = must(fdopen(fd, "w"));
    bool written = fwrite(text->data, 1, text->length, file) == text->length;
    return fclose(file) == 0 && written;
}

/* Another worker removes the root when it ends and finds it empty, so one try may not do. */
static char *make_empty(const struct folder_plan *plan, const char *study, const json_t *lease,
                        struct buffer *problem)
{
    for (int tries = 1;; tries++) {
        struct buffer path = {0};
        buffer_printf(&path, "%s/%s-%lld-XXXXXX", plan->root, study, field_integer(lease, "id"));
        if (tries > 1)
            make_parents(path.data);
        if (mkdtemp(path.data))
            return buffer_take(&path);
        int error = errno;
        buffer_free(&path);
        if (error != ENOENT || tries == MOST_TRIES) {
            buffer_printf(problem, "cannot make a folder in %s: %s. Name another with --runs-dir",
                          plan->root, strerror(error));
            return NULL;
        }
    }
}

static void link_input(const struct folder_plan *plan, const char *folder, const char *input,
                       struct buffer *problem)
{
    char *target = path_within(plan->home, input), *link = path_within(folder, input_name(input));
    if (symlink(target, link) != 0)
        buffer_printf(problem, "cannot make the link %s: %s", link, strerror(errno));
    free(target);
    free(link);
}

static void write_template(const struct template *template, const char *folder, const json_t *lease,
                           struct buffer *problem)
{
    struct buffer text = {.data = template_fill(template, lease, problem)};
    text.length = strlen(text.data);
    if (!problem->length && !folder_write(folder, template->to, &text, template->mode))
        buffer_printf(problem, "cannot write %s/%s: %s", folder, template->to, strerror(errno));
    buffer_free(&text);
}

char *folder_make(const struct folder_plan *plan, const char *study, const json_t *lease,
                  struct buffer *problem)
{
    char *folder = make_empty(plan, study, lease, problem);
    if (!folder)
        return NULL;
    for (size_t i = 0; i < plan->inputs.count && !problem->length; i++)
        link_input(plan, folder, plan->inputs.items[i], problem);
    for (size_t i = 0; i < plan->template_count && !problem->length; i++)
        write_template(&plan->templates[i], folder, lease, problem);
    if (!problem->length)
        return folder;
    folder_remove(folder);
    free(folder);
    return NULL;
}

/* What cannot be removed is left, and the rest still goes. */
static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place)
{
    (void)status, (void)kind, (void)place;
    remove(path);
    return 0;
}

void folder_remove(const char *folder)
{
    nftw(folder, remove_entry, OPEN_FOLDERS, FTW_DEPTH | FTW_PHYS | FTW_MOUNT);
}
