/* One table of flags gives the parser, the variables and the help. */
#include "options.h"

#include "api/request/query.h"
#include "ocba.h"

#include <getopt.h>
#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

/* The rows of the table; and after them, the flags that take no value. */
enum {
    DB,
    LISTEN,
    TOKEN_FILE,
    TLS_CERT,
    TLS_KEY,
    CONNECTIONS,
    SECONDS,
    BACKUP_DIR,
    BACKUP_SECONDS,
    BACKUP_KEEP,
    CHECK,
    RESTORE,
    FLAGS,
    HELP,
    VERSION
};

static const struct {
    const char *name, *variable, *argument, *preset,
        *help; /* `variable` and `preset` may be NULL */
} flags[FLAGS] = {
    {"db", "OCBAD_DB", "FILE", "ocbad.db", "the SQLite database, created if need be"},
    {"listen", "OCBAD_LISTEN", "HOST:PORT", "127.0.0.1:8765", "where to listen; port 0 picks one"},
    {"admin-token-file", "OCBAD_ADMIN_TOKEN_FILE", "FILE", NULL,
     "holds the admin token, and turns on access control"},
    {"tls-cert", "OCBAD_TLS_CERT", "FILE", NULL, "a PEM certificate chain, to serve HTTPS"},
    {"tls-key", "OCBAD_TLS_KEY", "FILE", NULL, "its PEM private key"},
    {"max-connections", "OCBAD_MAX_CONNECTIONS", "N", "10000", "further ones are closed at once"},
    {"request-seconds", "OCBAD_REQUEST_SECONDS", "N", "30", "the time a request has to arrive"},
    {"backup-dir", "OCBAD_BACKUP_DIR", "DIR", NULL, "keep checked backups in this folder"},
    {"backup-seconds", "OCBAD_BACKUP_SECONDS", "N", "3600", "the time between them"},
    {"backup-keep", "OCBAD_BACKUP_KEEP", "N", "24", "how many to keep"},
    {"check", NULL, "FILE", NULL, "check a database or a backup, and exit 0 if it is sound"},
    {"restore", NULL, "BACKUP", NULL, "check it, put it in the place of --db, and exit"},
};

static void print_help(void)
{
    puts("Usage: ocbad [OPTION]...\n\n"
         "Serve studies that find the best of several noisy designs on a budget.\n"
         "The dashboard is at / and the API's reference at /openapi.json.\n\nOptions:");
    for (int i = 0; i < FLAGS; i++) {
        char flag[40];
        snprintf(flag, sizeof flag, "--%s %s", flags[i].name, flags[i].argument);
        printf("  %-24s %s", flag, flags[i].help);
        if (flags[i].preset)
            printf(" (default %s)", flags[i].preset);
        putchar('\n');
    }
    printf("  %-24s alone: serve FILE just to the program that starts it\n", "--private FILE");
    printf("  %-24s the same, with a copy that is thrown away\n", "--private-copy FILE");
    printf("  %-24s show this help\n  %-24s show the version\n\nEnvironment:\n", "--help",
           "--version");
    for (int i = 0; i < FLAGS; i++)
        if (flags[i].variable)
            printf("  %-24s in place of --%s\n", flags[i].variable, flags[i].name);
    printf("  %-24s the admin token itself, if no file is given\n", "OCBAD_ADMIN_TOKEN");
}

static _Noreturn void __attribute__((format(printf, 1, 2))) misused(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    fputs("ocbad: ", stderr);
    vfprintf(stderr, format, arguments);
    fputs(". Try ocbad --help.\n", stderr);
    va_end(arguments);
    exit(2);
}

static void read_flags(int count, char **arguments, const char **values)
{
    struct option known[FLAGS + 3] = {{"help", no_argument, NULL, HELP},
                                      {"version", no_argument, NULL, VERSION}};
    for (int i = 0; i < FLAGS; i++)
        known[i + 2] = (struct option){flags[i].name, required_argument, NULL, i};
    for (int flag; (flag = getopt_long(count, arguments, ":h", known, NULL)) != -1;) {
        if (flag == HELP || flag == 'h') {
            print_help();
            exit(EXIT_SUCCESS);
        }
        if (flag == VERSION) {
            puts("ocbad " OCBA_VERSION);
            exit(EXIT_SUCCESS);
        }
        if (flag == '?')
            misused("there is no option %s", arguments[optind - 1]);
        if (flag == ':' || !*optarg)
            misused("an option needs a value, at \"%s\"", arguments[optind - 1]);
        values[flag] = optarg;
    }
    if (optind < count)
        misused("did not expect %s", arguments[optind]);
}

static int64_t number(const char **values, int flag, int64_t most)
{
    int64_t value;
    if (!parse_whole_number(values[flag], &value) || value < 1 || value > most)
        misused("--%s must be a whole number from 1 to %" PRId64, flags[flag].name, most);
    return value;
}

struct options options_read(int count, char **arguments)
{
    const char *values[FLAGS];
    for (int i = 0; i < FLAGS; i++) {
        const char *set = flags[i].variable ? getenv(flags[i].variable) : NULL;
        values[i] = set && *set ? set : NULL;
    }
    read_flags(count, arguments, values);
    if ((values[TLS_CERT] == NULL) != (values[TLS_KEY] == NULL))
        misused("--tls-cert and --tls-key go together");
    if ((values[BACKUP_SECONDS] || values[BACKUP_KEEP]) && !values[BACKUP_DIR])
        misused("--backup-seconds and --backup-keep need --backup-dir");
    if (values[CHECK] && values[RESTORE])
        misused("--restore checks the backup itself, so leave --check out");
    if (values[RESTORE] && !values[DB])
        misused("--restore needs --db, the file to replace");
    for (int i = 0; i < FLAGS; i++)
        if (!values[i])
            values[i] = flags[i].preset;
    return (struct options){
        .db = values[DB],
        .listen = values[LISTEN],
        .admin_token_file = values[TOKEN_FILE],
        .tls_cert = values[TLS_CERT],
        .tls_key = values[TLS_KEY],
        .max_connections = number(values, CONNECTIONS, 1000000),
        .request_seconds = number(values, SECONDS, 3600),
        .backups = {values[BACKUP_DIR], number(values, BACKUP_SECONDS, 366 * 24 * 3600),
                    number(values, BACKUP_KEEP, 1000000)},
        .check = values[CHECK],
        .restore = values[RESTORE],
    };
}
