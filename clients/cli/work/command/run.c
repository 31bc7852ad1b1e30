/* Joins the folder, the process and the reading of the result. */
#include "cli/work/command/run.h"

#include "cli/terminal/text.h"
#include "cli/work/command/environment.h"
#include "cli/work/command/placeholders.h"
#include "cli/work/folders/shared_files.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

/* A result file outside the run's folder may be left from an earlier run. It is given this date
 * beforehand, by which one that the command did not write is known. */
static const struct timespec LONG_AGO = {.tv_sec = 1000000000};

static void fill_in(struct run *run, const struct simulator *simulator, const json_t *lease,
                    struct buffer *mistake)
{
    for (char *const *word = simulator->words; *word && !mistake->length; word++)
        words_add(&run->arguments, placeholders_fill(*word, lease, mistake));
    if (simulator->result_file && !mistake->length)
        run->result_file = placeholders_fill(simulator->result_file, lease, mistake);
}

int run_prepare(struct run *run, const struct simulator *simulator, const char *study,
                const json_t *lease)
{
    struct buffer problem = {0};
    run->matches.sources = &simulator->sources;
    fill_in(run, simulator, lease, &problem);
    int status = problem.length ? EXIT_USAGE : EXIT_SUCCESS;
    if (!status && simulator->folders.home) {
        run->shared_files = json_object();
        shared_files_find(run->shared_files, &simulator->folders, run->result_file,
                          &run->arguments);
        run->folder = folder_make(&simulator->folders, study, lease, &problem);
        status = run->folder ? EXIT_SUCCESS : EXIT_FAILURE;
    }
    if (status)
        complain("%s", problem.data);
    else
        run->environment = environment_of_lease(study, lease, run->folder);
    buffer_free(&problem);
    return status;
}

int run_start(struct run *run, int poller)
{
    if (run->result_file && *run->result_file == '/')
        utimensat(AT_FDCWD, run->result_file, (struct timespec[]){LONG_AGO, LONG_AGO}, 0);
    struct launch launch = {run->arguments.items, run->environment.items, run->folder};
    int error = process_start(&run->process, &launch, poller);
    if (!error && !run->result_file) {
        run->process.out.before_cut = matches_search;
        run->process.out.context = &run->matches;
    }
    return error;
}

/* Gives a descriptor, or -1 with the cause. */
static int open_result_file(const struct run *run, struct buffer *cause)
{
    char *path = path_within(run->folder ? run->folder : ".", run->result_file);
    int fd = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC); /* a pipe must not block the worker */
    int error = errno;
    free(path);
    struct stat status;
    if (fd < 0 && error != ENOENT)
        buffer_printf(cause, "cannot read %s: %s", run->result_file, strerror(error));
    else if (fd < 0 || fstat(fd, &status) != 0 || !S_ISREG(status.st_mode) ||
             status.st_mtim.tv_sec == LONG_AGO.tv_sec)
        buffer_printf(cause, "the command did not write the file %s", run->result_file);
    else
        return fd;
    if (fd >= 0)
        close(fd);
    return -1;
}

static json_t *read_result_file(struct run *run, struct buffer *cause)
{
    struct capture file = {.fd = open_result_file(run, cause),
                           .limit = run->process.out.limit,
                           .before_cut = matches_search,
                           .context = &run->matches};
    if (file.fd < 0)
        return NULL;
    buffer_text(&file.text, "");
    while (file.fd >= 0)
        capture_read(&file, -1);
    json_t *result = result_read(&file, run->result_file, &run->matches, cause);
    buffer_free(&file.text);
    return result;
}

json_t *run_result(struct run *run, struct buffer *cause)
{
    const struct process *process = &run->process;
    if (process->signal)
        buffer_printf(cause, "the command was killed by signal %d (%s)", process->signal,
                      strsignal(process->signal));
    else if (process->exit_status)
        buffer_printf(cause, "the command exited with status %d", process->exit_status);
    else if (run->result_file)
        return read_result_file(run, cause);
    else
        return result_read(&process->out, "standard output", &run->matches, cause);
    return NULL;
}

void run_keep(struct run *run, const json_t *lease)
{
    if (!run->folder || run->keep_folder)
        return;
    run->keep_folder = true;
    struct buffer text = {0};
    text_of_json(&text, lease);
    buffer_char(&text, '\n');
    folder_write(run->folder, "ocba-lease.json", &text, 0666);
    folder_write(run->folder, "ocba-stdout.txt", &run->process.out.text, 0666);
    folder_write(run->folder, "ocba-stderr.txt", &run->process.err.text, 0666);
    buffer_free(&text);
}

void run_free(struct run *run, int poller)
{
    if (run->process.pid)
        process_free(&run->process, poller);
    if (run->folder && !run->keep_folder)
        folder_remove(run->folder);
    words_free(&run->arguments);
    words_free(&run->environment);
    matches_free(&run->matches);
    json_decref(run->shared_files);
    free(run->folder);
    free(run->result_file);
    *run = (struct run){0};
}
