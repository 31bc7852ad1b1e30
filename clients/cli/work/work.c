/* ocba work: its flags and its help. */
#include "cli/work/work.h"

#include "cli/commands.h"
#include "cli/terminal/text.h"

#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <unistd.h>

enum { MOST_JOBS = 4096, MAX_FAILURES = 10 };
/* Nobody restarts a private daemon, and one that has never answered is more likely a wrong address.
 */
enum { RETRY_SECONDS = 3600, FIRST_RETRY_SECONDS = 30, PRIVATE_RETRY_SECONDS = 5 };

const struct flag WORKER_FLAGS[] = {
    {"jobs", FLAG_INTEGER, "N", "commands to run at once (default: 1 for work, every core for run)",
     1, MOST_JOBS, .letter = 'j'},
    {"max-failures", FLAG_INTEGER, "N",
     "give up after N failures in a row, with a retry among them; 0 for never (default: 10)", 0,
     1e9},
    {"retry-seconds", FLAG_NUMBER, "S",
     "how long to wait for a daemon that does not answer (default: 3600, but 30 if it never has)",
     0, 1e9},
    {"worker", FLAG_TEXT, "NAME", "this worker's name in leases and failures (default: HOST:PID)"},
    {"quiet", FLAG_SWITCH, NULL, "show no progress, only what goes wrong", .letter = 'q'},
    {0},
};

static void set_name(struct work_options *options, const char *given)
{
    struct buffer name = {0};
    char host[HOST_NAME_MAX + 1] = "";
    gethostname(host, HOST_NAME_MAX);
    text_safe(&name, given ? given : host);
    if (!given)
        buffer_printf(&name, ":%d", (int)getpid());
    snprintf(options->name, sizeof options->name, "%s", name.data);
    buffer_free(&name);
}

struct work_options work_options_read(const struct arguments *arguments, const char *study,
                                      bool daemon_is_private)
{
    struct work_options options = {
        .arguments = arguments,
        .study = study,
        .jobs = flag_integer(arguments, "jobs", 1),
        .timeout = flag_number(arguments, "timeout", INFINITY),
        .retry_seconds = flag_number(arguments, "retry-seconds",
                                     daemon_is_private ? PRIVATE_RETRY_SECONDS : RETRY_SECONDS),
        .first_retry_seconds = flag_number(arguments, "retry-seconds", FIRST_RETRY_SECONDS),
        .max_failures = flag_integer(arguments, "max-failures", MAX_FAILURES),
        .quiet = flag_given(arguments, "quiet"),
    };
    set_name(&options, flag_text(arguments, "worker"));
    return options;
}

static int connect_and_work(const struct arguments *arguments, struct simulator *simulator)
{
    struct client *client = client_open(arguments);
    if (!client)
        return EXIT_FAILURE;
    bool daemon_is_private = flag_given(arguments, "db");
    struct work_options options =
        work_options_read(arguments, arguments->operands[0], daemon_is_private);
    if (daemon_is_private)
        release_orphaned_leases(client, options.study);
    int status = worker_run(&options, simulator, client).exit_status;
    client_close(client);
    return status;
}

static int work(const struct arguments *arguments)
{
    if (arguments->before_dashes != 1 || arguments->operand_count < 2)
        return usage_error("give the study, then --, then the command: ocba work STUDY -- ./sim");
    struct simulator simulator = {0};
    int status = simulator_read(&simulator, arguments);
    if (status == EXIT_SUCCESS)
        status = connect_and_work(arguments, &simulator);
    simulator_free(&simulator);
    return status;
}

const struct command WORK_COMMAND = {
    .name = "work",
    .summary = "Run a simulator until the study is finished",
    .usage = "STUDY [OPTION]... -- COMMAND [ARGUMENT]...",
    .description =
        "Runs COMMAND once for each replication that the daemon hands out, never through a shell. "
        "The result is the number on the last line of its output, or what --pattern finds. Several "
        "outputs come from a JSON object there, or from a pattern each. A non-zero exit, a timeout "
        "or unreadable output is reported as a failure, with the end of standard error.\n\n"
        "In any argument or template, {design}, {seed}, {replication} and the name of a design's "
        "param in "
        "braces are filled in. Any other name in braces is an error: write {{name}} to pass on "
        "{name}. Other braces, and ${name}, stay as they are.\n\n"
        "With --template, --input or --result-file, each run has a folder of its own and runs in "
        "it. An argument that names a file here still finds it.\n\n"
        "The command also gets OCBA_STUDY, OCBA_DESIGN, OCBA_SEED, OCBA_REPLICATION, OCBA_LEASE, "
        "OCBA_ATTEMPT, OCBA_PARAMS (JSON) and OCBA_PARAM_NAME for each param.\n\n"
        "Leases are renewed while a command runs, and results are kept through a restart of the "
        "daemon. SIGTERM or Ctrl-C ends the commands and gives their leases back.",
    .examples =
        "ocba work staffing --jobs 8 -- ./sim --nurses {nurses} --seed {seed}\n"
        "ocba work staffing --field wait --timeout 600 -- python3 ward.py {design}\n"
        "ocba work filter --template rc.cir --pattern 'rise += (\\S+)' -- ngspice -b rc.cir",
    .flags = {SIMULATOR_FLAGS, WORKER_FLAGS, CONNECTION_FLAGS},
    .least_operands = 1,
    .most_operands = ANY_OPERANDS,
    .run = work,
};
