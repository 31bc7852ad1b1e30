#include "base/memory.h"
#include "cli/base/client.h"
#include "cli/base/format.h"
#include "cli/base/text.h"
#include "cli/commands.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static const char SQLITE_MAGIC[] = "SQLite format 3";

static char *partial_path;

static void remove_partial_and_end(int number)
{
    unlink(partial_path);
    signal(number, SIG_DFL);
    raise(number);
}

static void on_interruption(void (*handler)(int))
{
    static const int SIGNALS[] = {SIGINT, SIGTERM, SIGHUP};
    for (size_t i = 0; i < COUNT_OF(SIGNALS); i++)
        if (signal(SIGNALS[i], handler) == SIG_IGN)
            signal(SIGNALS[i], SIG_IGN);
}

static bool download(struct client *client, FILE *out)
{
    json_t *reply = client_request(
        client, &(struct request){.method = "GET", .path = "/v1/backup", .sink = out});
    json_decref(reply);
    return reply != NULL;
}

static bool holds_database(FILE *file)
{
    char start[sizeof SQLITE_MAGIC];
    return pread(fileno(file), start, sizeof start, 0) == sizeof start &&
           !memcmp(start, SQLITE_MAGIC, sizeof start);
}

/* The rename is not durable until its folder is. Some file systems cannot sync one. */
static bool sync_folder_of(const char *path)
{
    char *copy = copy_text(path);
    int folder = open(dirname(copy), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    free(copy);
    if (folder < 0)
        return errno == EACCES;
    bool synced = fsync(folder) == 0 || errno == EINVAL;
    close(folder);
    return synced;
}

static int fill_and_rename(struct client *client, FILE *file, const char *path)
{
    if (!download(client, file))
        return EXIT_FAILURE;
    if (fflush(file) != 0 || fsync(fileno(file)) != 0)
        return complain("cannot write %s: %s", path, strerror(errno));
    if (!holds_database(file))
        return complain("%s did not send a database", client_url(client));
    if (rename(partial_path, path) != 0 || !sync_folder_of(path))
        return complain("cannot write %s: %s", path, strerror(errno));
    say("Wrote %s to %s.", format_amount(ftello(file), "byte").text, path);
    return EXIT_SUCCESS;
}

static int back_up_to_file(struct client *client, const char *path)
{
    struct buffer name = {0};
    buffer_printf(&name, "%s.partial-XXXXXX", path);
    partial_path = buffer_take(&name);
    int fd = mkostemp(partial_path, O_CLOEXEC), status;
    if (fd < 0) {
        status = complain("cannot write %s: %s", path, strerror(errno));
    } else {
        on_interruption(remove_partial_and_end);
        FILE *file = must(fdopen(fd, "w+"));
        status = fill_and_rename(client, file, path);
        fclose(file);
        unlink(partial_path);
        on_interruption(SIG_DFL);
    }
    free(partial_path);
    return status;
}

/* Why the file must not be replaced, or NULL. SQLite would apply a write-ahead log that it finds
 * beside the new file. */
static const char *objection_to(const char *path)
{
    struct stat file;
    if (stat(path, &file) == 0 && !S_ISREG(file.st_mode))
        return "it is not a regular file";
    struct buffer log = {0};
    buffer_printf(&log, "%s-wal", path);
    bool in_use = access(log.data, F_OK) == 0;
    buffer_free(&log);
    return in_use ? "it has a -wal file beside it, so it is a database in use" : NULL;
}

static int backup(const struct arguments *arguments)
{
    const char *path = arguments->operands[0];
    bool to_output = !strcmp(path, "-");
    const char *objection = to_output ? NULL : objection_to(path);
    if (objection)
        return complain("will not replace %s: %s", path, objection);
    if (to_output && isatty(STDOUT_FILENO))
        return usage_error("a database is not for a terminal: name a file, or pipe the output");
    struct client *client = client_open(arguments);
    int status = EXIT_FAILURE;
    if (client && !to_output)
        status = back_up_to_file(client, path);
    else if (client && download(client, stdout))
        status = EXIT_SUCCESS;
    client_close(client);
    return status;
}

const struct command BACKUP_COMMAND = {
    .name = "backup",
    .summary = "Save a consistent copy of the daemon's database",
    .usage = "FILE [OPTION]...",
    .description =
        "The daemon goes on working meanwhile. FILE is replaced only once the whole copy "
        "is on disk, and only its owner can read it; - is standard output. To restore, "
        "start ocbad with --db FILE.",
    .examples = "ocba backup studies-monday.db",
    .flags = {CONNECTION_FLAGS},
    .least_operands = 1,
    .most_operands = 1,
    .run = backup,
};
