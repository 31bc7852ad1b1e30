/* ocba backup */
#include "cli/commands.h"
#include "cli/http/download.h"
#include "cli/terminal/format.h"
#include "cli/terminal/text.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define ROUTE "/v1/backup"

/* SQLite would apply a write-ahead log that it found beside the new file. */
static bool has_log_beside(const char *file)
{
    char *real = realpath(file, NULL);
    struct buffer log = {0};
    buffer_printf(&log, "%s-wal", real ? real : file);
    bool found = access(log.data, F_OK) == 0;
    buffer_free(&log);
    free(real);
    return found;
}

static bool back_up_to_file(struct client *client, const char *file)
{
    if (!download_checked(client, ROUTE, file, "SQLite format 3"))
        return false;
    struct stat status;
    if (lstat(file, &status) == 0 && S_ISREG(status.st_mode))
        say("Wrote %s to %s.", format_amount(status.st_size, "byte").text, file);
    return true;
}

static int backup(const struct arguments *arguments)
{
    const char *file = arguments->operands[0];
    bool to_output = !strcmp(file, "-");
    if (to_output && isatty(STDOUT_FILENO))
        return usage_error("a database is not for a terminal: name a file, or pipe the output");
    if (!to_output && has_log_beside(file))
        return complain("will not replace %s: the -wal file beside it shows a database in use",
                        file);
    struct client *client = client_open(arguments);
    bool saved = client && (to_output ? download_to_stream(client, ROUTE, stdout)
                                      : back_up_to_file(client, file));
    if (saved && client_got_damaged_copy(client))
        complain(
            "warning: the database is corrupt, and so is this copy. It holds all that is sound: "
            "ocbad --check names the rest. Keep your earlier backups");
    client_close(client);
    return saved ? EXIT_SUCCESS : EXIT_FAILURE;
}

const struct command BACKUP_COMMAND = {
    .name = "backup",
    .summary = "Save a consistent copy of the daemon's database",
    .usage = "FILE [OPTION]...",
    .description =
        "The daemon goes on working meanwhile. FILE is replaced only once the whole copy "
        "is on disk, and only its owner can read it; - is standard output. To restore, "
        "stop the daemon and run ocbad --restore FILE --db DATABASE.",
    .examples = "ocba backup studies-monday.db",
    .flags = {CONNECTION_FLAGS},
    .least_operands = 1,
    .most_operands = 1,
    .database = READS_DATABASE,
    .run = backup,
};
