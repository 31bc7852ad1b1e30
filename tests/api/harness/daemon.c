#include "api/harness/daemon.h"

#include "api/harness/require.h"
#include "common/base/buffer.h"
#include "common/base/memory.h"

#include <fcntl.h>
#include <ftw.h>
#include <poll.h>
#include <signal.h>
#include <sqlite3.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>

static struct buffer file_read(const char *path)
{
    struct buffer bytes = {0};
    buffer_text(&bytes, "");
    FILE *file = fopen(path, "rb");
    if (!file)
        return bytes;
    char block[8192];
    for (size_t length; (length = fread(block, 1, sizeof block, file)) > 0;)
        buffer_add(&bytes, block, length);
    fclose(file);
    return bytes;
}

bool file_holds(const char *path, const char *text)
{
    struct buffer bytes = file_read(path);
    bool found = bytes.length && memmem(bytes.data, bytes.length, text, strlen(text));
    buffer_free(&bytes);
    return found;
}

void file_write(const char *path, const char *bytes, size_t length)
{
    FILE *file = fopen(path, "wb");
    require(file && fwrite(bytes, 1, length, file) == length && fclose(file) == 0,
            "cannot write %s", path);
}

static int keep_first_column(void *result, int count, char **values, char **names)
{
    (void)count;
    (void)names;
    free(*(char **)result);
    *(char **)result = copy_text(values[0]);
    return 0;
}

char *database_query(const char *path, const char *sql)
{
    sqlite3 *database = NULL;
    char *result = NULL;
    require(sqlite3_open(path, &database) == SQLITE_OK &&
                sqlite3_exec(database, sql, keep_first_column, &result, NULL) == SQLITE_OK,
            "%s: %s", sql, sqlite3_errmsg(database));
    sqlite3_close(database);
    return result;
}

void daemon_init(struct daemon *daemon)
{
    *daemon = (struct daemon){0};
    const char *parent = getenv("TMPDIR");
    snprintf(daemon->folder, sizeof daemon->folder, "%s/ocbad-XXXXXX", parent ? parent : "/tmp");
    require(mkdtemp(daemon->folder), "cannot make %s", daemon->folder);
    snprintf(daemon->database, sizeof daemon->database, "%s/ocbad.db", daemon->folder);
    snprintf(daemon->log, sizeof daemon->log, "%s/log", daemon->folder);
}

static int remove_entry(const char *path, const struct stat *stat, int type, struct FTW *walk)
{
    (void)stat;
    (void)type;
    (void)walk;
    return remove(path);
}

static const char *program_path(void)
{
    const char *program = getenv("OCBAD");
    return program ? program : "build/ocbad";
}

/* Whatever a test has done through the API, `ocbad --check` must find the database sound. */
static void check_database(const struct daemon *daemon)
{
    pid_t pid = fork();
    if (pid == 0) {
        dup2(open("/dev/null", O_WRONLY | O_CLOEXEC), STDOUT_FILENO);
        execl(program_path(), "ocbad", "--check", daemon->database, NULL);
        _exit(127);
    }
    int status = -1;
    require(pid > 0 && waitpid(pid, &status, 0) == pid && status == 0, "%s fails its check",
            daemon->database);
}

void daemon_remove(struct daemon *daemon)
{
    if (daemon->pid) {
        daemon_stop(daemon);
        check_database(daemon);
    }
    nftw(daemon->folder, remove_entry, 4, FTW_DEPTH | FTW_PHYS);
}

/* The caller's own OCBAD_* settings must not reach the daemon under test. */
static const char **environment_for(const struct daemon *daemon)
{
    size_t inherited = 0, count = 0;
    while (environ[inherited])
        inherited++;
    const char **list = allocate(inherited + COUNT_OF(daemon->environment) + 1, sizeof *list);
    for (size_t i = 0; i < COUNT_OF(daemon->environment) && daemon->environment[i]; i++)
        list[count++] = daemon->environment[i];
    for (size_t i = 0; i < inherited; i++)
        if (strncmp(environ[i], "OCBAD_", 6) != 0)
            list[count++] = environ[i];
    return list;
}

/* Returns the reading end of its standard output. */
static int spawn(struct daemon *daemon)
{
    char address[32];
    snprintf(address, sizeof address, "127.0.0.1:%d", daemon->port);
    const char *arguments[6 + COUNT_OF(daemon->flags)] = {program_path(), "--db", daemon->database,
                                                          "--listen", address};
    memcpy(arguments + 5, daemon->flags, sizeof daemon->flags);
    const char **environment = environment_for(daemon);
    int output[2], log = open(daemon->log, O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0600);
    require(log >= 0 && pipe2(output, O_CLOEXEC) == 0, "cannot open %s", daemon->log);
    daemon->pid = fork();
    require(daemon->pid >= 0, "cannot fork");
    if (daemon->pid == 0) {
        prctl(PR_SET_PDEATHSIG, SIGKILL); /* a failed test leaves no daemon behind */
        dup2(output[1], STDOUT_FILENO);
        dup2(log, STDERR_FILENO);
        execve(arguments[0], (char **)arguments, (char **)environment);
        _exit(127);
    }
    free(environment);
    close(output[1]);
    close(log);
    return output[0];
}

static bool launch(struct daemon *daemon)
{
    struct pollfd output = {.fd = spawn(daemon), .events = POLLIN};
    require(poll(&output, 1, PATIENCE_SECONDS * 1000) == 1, "the daemon says nothing");
    char line[128] = "";
    bool listens = read(output.fd, line, sizeof line - 1) > 0 &&
                   sscanf(line, "listening on %63s", daemon->url) == 1;
    close(output.fd);
    if (listens)
        daemon->port = (int)strtol(strrchr(daemon->url, ':') + 1, NULL, 10);
    return listens;
}

void daemon_start(struct daemon *daemon)
{
    require(launch(daemon), "the daemon did not start:\n%s", file_read(daemon->log).data);
}

/* Returns its wait status. */
static int reap(struct daemon *daemon)
{
    int status = 0;
    for (int ms = 0; waitpid(daemon->pid, &status, WNOHANG) != daemon->pid; ms += 2) {
        require(ms < PATIENCE_SECONDS * 1000, "the daemon does not exit; see %s", daemon->log);
        usleep(2000);
    }
    daemon->pid = 0;
    require(!file_holds(daemon->log, "Sanitizer") && !file_holds(daemon->log, "runtime error:"),
            "a sanitizer reported:\n%s", file_read(daemon->log).data);
    return status;
}

void daemon_start_refused(struct daemon *daemon)
{
    require(!launch(daemon), "the daemon started, and should have refused");
    int status = reap(daemon);
    require(WIFEXITED(status) && WEXITSTATUS(status) != 0 && WEXITSTATUS(status) != 127,
            "the daemon refused with wait status %d", status);
}

static void send_signal(const struct daemon *daemon, int signal)
{
    require(daemon->pid > 0 && kill(daemon->pid, signal) == 0, "the daemon is not running");
}

void daemon_stop(struct daemon *daemon)
{
    send_signal(daemon, SIGTERM);
    int status = reap(daemon);
    require(status == 0, "the daemon stopped with wait status %d:\n%s", status,
            file_read(daemon->log).data);
}

void daemon_kill(struct daemon *daemon)
{
    send_signal(daemon, SIGKILL);
    int status = reap(daemon);
    require(WIFSIGNALED(status) && WTERMSIG(status) == SIGKILL, "the daemon had died:\n%s",
            file_read(daemon->log).data);
}

void daemon_freeze(const struct daemon *daemon)
{
    send_signal(daemon, SIGSTOP);
    require(waitpid(daemon->pid, NULL, WUNTRACED) == daemon->pid, "the daemon did not freeze");
}

void daemon_thaw(const struct daemon *daemon)
{
    send_signal(daemon, SIGCONT);
}
