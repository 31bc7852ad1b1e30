/* ocba run: create, work and status in one, on a private daemon unless another is named. */
#include "cli/args/suggestion.h"
#include "cli/commands.h"
#include "cli/commands/create.h"
#include "cli/commands/status.h"
#include "cli/run/steps.h"
#include "cli/terminal/text.h"

#include <sched.h>
#include <stdlib.h>
#include <unistd.h>

#define DEFAULT_DB "ocba.db"

struct session {
    const struct arguments *arguments;
    const char *study;
    const char *db; /* NULL unless the daemon is private */
    struct client *client;
    struct simulator simulator;
    char digest[SHORT_DIGEST_DIGITS + 1]; /* of the simulator */
};

/* Those that this process may use, which under a scheduler are fewer than the machine has. */
static size_t core_count(void)
{
    cpu_set_t cores;
    if (sched_getaffinity(0, sizeof cores, &cores) == 0)
        return CPU_COUNT(&cores);
    long online = sysconf(_SC_NPROCESSORS_ONLN);
    return online > 0 ? online : 1;
}

/* A log may be read by other users, so the token is shown only on a terminal. */
static void announce_dashboard(const struct session *session)
{
    const char *url = client_url(session->client), *token = client_private_token(session->client);
    if (!token)
        inform("Dashboard: %s/#/studies/%s", url, session->study);
    else if (isatty(STDERR_FILENO))
        inform("Dashboard: %s/#token=%s/studies/%s", url, token, session->study);
    else
        inform("Dashboard: %s/#/studies/%s (its token is in %s.address)", url, session->study,
               session->db);
}

static void announce(const struct session *session, const json_t *status, bool created, size_t jobs)
{
    const char *place = session->db ? session->db : client_url(session->client);
    const char *preposition = session->db ? "in" : "at";
    if (created)
        inform("Created %s %s %s: %s, budget %s, %s at once.", session->study, preposition, place,
               format_amount(field_integer(status, "design_count"), "design").text,
               format_count(field_integer(status, "budget")).text,
               format_amount((long long)jobs, "run").text);
    else
        inform("Resuming %s %s %s, with the %s that it has.", session->study, preposition, place,
               format_amount(field_integer(status, "observed"), "result").text);
    announce_dashboard(session);
}

static void explain_idleness(const struct session *session, const json_t *status)
{
    if (json_is_true(json_object_get(status, "ended")))
        inform("%s was ended by ocba finish, so nothing was run. To go on: ocba resume %s "
               "--reason TEXT%s",
               session->study, session->study, suggestion_flags());
    else
        inform("%s was finished already, so nothing was run. To go on, raise --budget or change "
               "--stop. If the simulator has changed, give the study a new name.",
               session->study);
}

static struct work_outcome work(struct session *session, const json_t *status, bool created)
{
    if (!strcmp(field_text(status, "state"), "finished") &&
        strcmp(field_text(status, "finish_reason"), "no_open_designs") != 0) {
        explain_idleness(session, status);
        return (struct work_outcome){.finished = true};
    }
    struct work_options options =
        work_options_read(session->arguments, session->study, session->db != NULL);
    worker_name_mark(&options, session->digest);
    options.caller_concludes = true;
    if (!flag_given(session->arguments, "jobs"))
        options.jobs = core_count();
    if (!options.quiet)
        announce(session, status, created, options.jobs);
    if (!created)
        release_orphaned_leases(session->client, session->study);
    return worker_run(&options, &session->simulator, session->client);
}

/* A study that was stopped early shows how far it got, but a script must not take it for done. */
static int conclude(const struct session *session, struct work_outcome outcome)
{
    if (outcome.exit_status != EXIT_SUCCESS && !outcome.stopped_by_signal)
        return outcome.exit_status;
    int exit_status = status_show(session->client, session->arguments, session->study);
    if (!outcome.finished)
        return complain("%s is not finished. The same command resumes it", session->study);
    return exit_status ? exit_status : outcome.exit_status;
}

/* Gives the study's status, or says why it cannot be worked on and gives NULL. */
static json_t *begin_or_resume(const struct session *session, const struct description *description,
                               bool *created)
{
    json_t *status = study_create_or_find(session->client, description, created);
    if (!status || *created)
        return status;
    if (flag_given(session->arguments, "same-simulator") ||
        study_admits_simulator(session->client, session->study, session->digest))
        return study_apply_changes(session->client, description->body, status);
    json_decref(status);
    return NULL;
}

static int connect_and_run(struct session *session, const struct description *description)
{
    const struct arguments *arguments = session->arguments;
    bool by_default = !flag_given(arguments, "db") && !client_url_given(arguments);
    session->study = field_text(description->body, "name");
    session->db = by_default ? DEFAULT_DB : flag_text(arguments, "db");
    session->client = by_default ? client_open_file(DEFAULT_DB) : client_open(arguments);
    simulator_digest(arguments, &session->simulator, session->digest);
    bool created;
    json_t *status = session->client ? begin_or_resume(session, description, &created) : NULL;
    int exit_status = status ? conclude(session, work(session, status, created)) : EXIT_FAILURE;
    json_decref(status);
    client_close(session->client);
    return exit_status;
}

/* The operands before `--` are those of `ocba create`, but the name may be left out. */
static int describe(const struct session *session, struct description *description)
{
    struct arguments for_create = *session->arguments;
    for_create.operand_count = for_create.before_dashes;
    json_object_set_new(description->body, "name", json_null());
    int status = study_describe(&for_create, description);
    if (status == EXIT_SUCCESS && !strcmp(field_text(description->body, "kind"), "trial"))
        return usage_error("a trial enrols subjects, and runs no command: see ocba create");
    if (status == EXIT_SUCCESS && json_is_null(json_object_get(description->body, "name"))) {
        char *name = study_name_for(description, session->arguments, &session->simulator);
        json_object_set_new(description->body, "name", json_string(name));
        free(name);
    }
    return status;
}

static int run(const struct arguments *arguments)
{
    if (arguments->before_dashes < 0 || arguments->before_dashes == arguments->operand_count)
        return usage_error("put --, then the command, after the options: ocba run ... -- ./sim");
    struct session session = {arguments};
    struct description description = {json_object()};
    int status = simulator_read(&session.simulator, arguments);
    if (status == EXIT_SUCCESS)
        status = describe(&session, &description);
    if (status == EXIT_SUCCESS)
        status = connect_and_run(&session, &description);
    simulator_free(&session.simulator);
    description_free(&description);
    return status;
}

static const struct flag RUN_FLAGS[] = {
    {"same-simulator", FLAG_SWITCH, NULL,
     "resume although the command, a template or a pattern has changed, since results have not"},
    {0},
};

const struct command RUN_COMMAND = {
    .name = "run",
    .summary = "Go from a simulator to its best design in one command",
    .usage = "[STUDY [DESIGN]...] --goal max|min --budget N [OPTION]... -- COMMAND [ARGUMENT]...",
    .description =
        "Creates a study as ocba create does, runs COMMAND on every core as ocba work does, and "
        "prints the answer as ocba status does. Their help explains the options.\n\n"
        "No daemon is needed. The study is kept in " DEFAULT_DB ", or the file of --db, which "
        "other commands read with --db. Given --url or OCBA_URL, that daemon is used.\n\n"
        "The same command resumes after Ctrl-C or a crash, and with a larger --budget it goes on. "
        "A study without a name gets one from its designs, settings and command, so that a change "
        "to any of them starts a new one. One with a name that has results refuses a changed "
        "command, template or pattern. The exit status is 0 only if the study is finished.",
    .examples = "ocba run --goal min --budget 500 --grid nurses=1:5 -- ./sim {nurses} {seed}\n"
                "ocba run stock --goal min --budget 2000 --grid s=10:90:10 --grid S=10:90:10 \\\n"
                "    --only 's<S' --pattern 'cost: (\\S+)' -- ./stock {s} {S} {seed}",
    .flags = {STUDY_FLAG_GROUPS, SIMULATOR_FLAGS, WORKER_FLAGS, RUN_FLAGS, JSON_FLAGS,
              CONNECTION_FLAGS},
    .most_operands = ANY_OPERANDS,
    .database = MAKES_DATABASE,
    .run = run,
};
