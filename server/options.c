#include "options.h"

#include "api/request/query.h"
#include "ocba.h"

#include <getopt.h>
#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

enum { DB, LISTEN, TOKEN_FILE, TLS_CERT, TLS_KEY, CONNECTIONS, SECONDS, FLAGS, HELP, VERSION };

static const struct {
    const char *name, *variable, *argument, *preset, *help;
} flags[FLAGS] = {
    {"db", "OCBAD_DB", "FILE", "ocbad.db", "the SQLite database, created if need be"},
    {"listen", "OCBAD_LISTEN", "HOST:PORT", "127.0.0.1:8765", "where to listen; port 0 picks one"},
    {"admin-token-file", "OCBAD_ADMIN_TOKEN_FILE", "FILE", NULL,
     "holds the admin token, and turns on access control"},
    {"tls-cert", "OCBAD_TLS_CERT", "FILE", NULL, "a PEM certificate chain, to serve HTTPS"},
    {"tls-key", "OCBAD_TLS_KEY", "FILE", NULL, "its PEM private key"},
    {"max-connections", "OCBAD_MAX_CONNECTIONS", "N", "10000", "further ones are closed at once"},
    {"request-seconds", "OCBAD_REQUEST_SECONDS", "N", "30", "the time a request has to arrive"},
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
        if (flag == HELP || flag == 'h')
            print_help();
        else if (flag == VERSION)
            puts("ocbad " OCBA_VERSION);
        else if (flag >= FLAGS || !*optarg)
            misused(flag == '?' ? "there is no option %s" : "an option needs a value, at \"%s\"",
                    arguments[optind - 1]);
        if (flag >= FLAGS)
            exit(EXIT_SUCCESS);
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
        const char *set = getenv(flags[i].variable);
        values[i] = set && *set ? set : flags[i].preset;
    }
    read_flags(count, arguments, values);
    if (!values[TLS_CERT] != !values[TLS_KEY])
        misused("--tls-cert and --tls-key go together");
    return (struct options){values[DB],
                            values[LISTEN],
                            values[TOKEN_FILE],
                            values[TLS_CERT],
                            values[TLS_KEY],
                            number(values, CONNECTIONS, 1000000),
                            number(values, SECONDS, 3600)};
}
