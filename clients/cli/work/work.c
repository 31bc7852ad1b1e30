#include "cli/commands.h"
#include "cli/terminal/text.h"
#include "cli/work/worker.h"

#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <unistd.h>

enum { MOST_JOBS = 4096, MAX_FAILURES = 10, RETRY_SECONDS = 3600, FIRST_RETRY_SECONDS = 30 };

static const struct flag WORK_FLAGS[] = {
    {"jobs", FLAG_INTEGER, "N", "commands to run at once (default: 1)", 1, MOST_JOBS,
     .letter = 'j'},
    {"field", FLAG_TEXT, "NAME",
     "the output ends in a JSON object, and this field is the result; a.b is b within a"},
    {"timeout", FLAG_NUMBER, "S", "kill a command after S seconds, as a failure (default: never)",
     0.001, 1e9},
    {"max-failures", FLAG_INTEGER, "N",
     "give up after N failures in a row, with a retry among them; 0 for never (default: 10)", 0,
     1e9},
    {"retry-seconds", FLAG_NUMBER, "S",
     "how long to wait for a daemon that does not answer (default: 3600, but 30 if it never has)",
     0, 1e9},
    {"worker", FLAG_TEXT, "NAME", "this worker's name in leases and failures (default: HOST:PID)"},
    {"quiet", FLAG_SWITCH, NULL, "print only what goes wrong", .letter = 'q'},
    {0},
};

static void add_worker_name(struct buffer *name, const char *given)
{
    char host[HOST_NAME_MAX + 1] = "";
    gethostname(host, HOST_NAME_MAX);
    text_safe(name, given ? given : host);
    if (!given)
        buffer_printf(name, ":%d", (int)getpid());
}

static int work(const struct arguments *arguments)
{
    if (arguments->before_dashes != 1 || arguments->operand_count < 2)
        return usage_error("give the study, then --, then the command: ocba work STUDY -- ./sim");
    struct client *client = client_open(arguments);
    if (!client)
        return EXIT_FAILURE;
    struct buffer name = {0};
    add_worker_name(&name, flag_text(arguments, "worker"));
    struct work_options options = {
        .study = arguments->operands[0],
        .command = arguments->operands + 1,
        .name = name.data,
        .field = flag_text(arguments, "field"),
        .jobs = flag_integer(arguments, "jobs", 1),
        .timeout = flag_number(arguments, "timeout", INFINITY),
        .retry_seconds = flag_number(arguments, "retry-seconds", RETRY_SECONDS),
        .first_retry_seconds = flag_number(arguments, "retry-seconds", FIRST_RETRY_SECONDS),
        .max_failures = flag_integer(arguments, "max-failures", MAX_FAILURES),
        .quiet = flag_given(arguments, "quiet"),
    };
    int status = worker_run(&options, client);
    buffer_free(&name);
    client_close(client);
    return status;
}

const struct command WORK_COMMAND = {
    .name = "work",
    .summary = "Run a simulator until the study is finished",
    .usage = "STUDY [OPTION]... -- COMMAND [ARGUMENT]...",
    .description =
        "Runs COMMAND once for each replication that the daemon hands out, never through a shell. "
        "The result is the number on the last line of its output. A non-zero exit, a timeout or "
        "unreadable output is reported as a failure, with the end of standard error.\n\n"
        "In any argument, {design}, {seed}, {replication} and the name of a design's param in "
        "braces are filled in. Any other name in braces is an error: write {{name}} to pass on "
        "{name}. Other braces, and ${name}, stay as they are.\n\n"
        "The command also gets OCBA_STUDY, OCBA_DESIGN, OCBA_SEED, OCBA_REPLICATION, OCBA_LEASE, "
        "OCBA_ATTEMPT, OCBA_PARAMS (JSON) and OCBA_PARAM_NAME for each param.\n\n"
        "Leases are renewed while a command runs, and results are kept through a restart of the "
        "daemon. SIGTERM or Ctrl-C ends the commands and gives their leases back.",
    .examples = "ocba work staffing --jobs 8 -- ./sim --nurses {nurses} --seed {seed}\n"
                "ocba work staffing --field wait --timeout 600 -- python3 ward.py {design}",
    .flags = {WORK_FLAGS, CONNECTION_FLAGS},
    .least_operands = 1,
    .most_operands = ANY_OPERANDS,
    .run = work,
};
