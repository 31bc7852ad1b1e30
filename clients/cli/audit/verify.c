#include "cli/args/input.h"
#include "cli/audit/stored.h"
#include "cli/commands.h"
#include "cli/http/download.h"
#include "cli/http/path.h"
#include "cli/terminal/format.h"
#include "cli/terminal/text.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_TRIES = 5 };

static const struct flag VERIFY_FLAGS[] = {
    {"file", FLAG_TEXT, "FILE", "check an exported trail, without a daemon"},
    {"head", FLAG_TEXT, "HASH", "a head that an earlier check printed, which the trail must hold"},
    {0},
};

struct audit {
    struct trail trail;
    struct replay replay;
    struct finding finding;
    bool intact;
};

static void audit_free(struct audit *audit)
{
    replay_free(&audit->replay);
    trail_free(&audit->trail);
    *audit = (struct audit){0};
}

static void check_trail(struct audit *audit, const struct buffer *csv, const char *head)
{
    audit->intact =
        trail_read(csv->data ? csv->data : "", csv->length, &audit->trail, &audit->finding) &&
        trail_check_chain(&audit->trail, head, &audit->finding) &&
        replay_trail(&audit->replay, &audit->trail, &audit->finding);
}

static int report_failure(const struct arguments *arguments, const struct finding *finding)
{
    if (flag_given(arguments, "json")) {
        struct buffer text = {0};
        text_repair(&text, finding->text, strlen(finding->text));
        json_t *result =
            json_pack("{sbso?ss}", "verified", false, "entry",
                      finding->entry ? json_integer(finding->entry) : NULL, "problem", text.data);
        print_json(result);
        json_decref(result);
        buffer_free(&text);
    }
    if (finding->entry)
        return complain("NOT verified: entry %lld: %s", (long long)finding->entry, finding->text);
    return complain("NOT verified: %s", finding->text);
}

static int report(const struct arguments *arguments, const struct audit *audit)
{
    if (!audit->intact)
        return report_failure(arguments, &audit->finding);
    json_int_t entries = (json_int_t)audit->trail.count;
    json_int_t assignments = (json_int_t)audit->replay.subject_ids.count;
    const char *head = audit->trail.entries[entries - 1].hash;
    bool online = !flag_given(arguments, "file");
    if (flag_given(arguments, "json")) {
        json_t *result =
            json_pack("{sbsIsIsbss}", "verified", true, "entries", entries, "assignments",
                      assignments, "records_checked", online, "head", head);
        print_json(result);
        json_decref(result);
        return EXIT_SUCCESS;
    }
    say("Verified: the chain of %s entries is intact%s.", format_count(entries).text,
        flag_given(arguments, "head") ? ", and holds the earlier head" : "");
    if (audit->replay.trial)
        say("Each assignment, %s in all, follows from the entries before it and its draw.",
            format_count(assignments).text);
    if (online)
        say("The stored %s agree with the trail.",
            audit->replay.trial ? "settings, designs, subjects and observations"
                                : "settings and corrections");
    say("Head: %s", head);
    return EXIT_SUCCESS;
}

static int verify_file(const struct arguments *arguments)
{
    struct buffer csv = {0};
    struct audit audit = {0};
    int status = EXIT_FAILURE;
    if (read_file(flag_text(arguments, "file"), SHEET_MAX_BYTES, &csv)) {
        check_trail(&audit, &csv, flag_text(arguments, "head"));
        status = report(arguments, &audit);
    }
    audit_free(&audit);
    buffer_free(&csv);
    return status;
}

static bool fetch_trail(struct client *client, const char *study, struct buffer *csv)
{
    struct buffer path = study_path(study, "/audit?format=csv");
    bool good = download_to_buffer(client, path.data, csv);
    buffer_free(&path);
    return good;
}

/* The records are read after the trail, so a mismatch counts only if the trail stood still. */
static int verify_study(const struct arguments *arguments, struct client *client,
                        struct buffer *csv, struct audit *audit)
{
    const char *study = arguments->operands[0];
    size_t checked_length = 0;
    for (int tries = 0; tries <= MOST_TRIES; tries++) {
        if (!fetch_trail(client, study, csv))
            return EXIT_FAILURE;
        if (tries && csv->length == checked_length)
            return report(arguments, audit);
        checked_length = csv->length;
        audit_free(audit);
        check_trail(audit, csv, flag_text(arguments, "head"));
        bool unreachable = false;
        if (!audit->intact ||
            check_stored(client, study, &audit->replay, &audit->finding, &unreachable))
            return report(arguments, audit);
        if (unreachable)
            return complain("%s", audit->finding.text);
        audit->intact = false;
    }
    return complain("the study kept changing during the check; try again when it is quiet, or "
                    "export the trail and give --file");
}

static int run_verify(const struct arguments *arguments)
{
    const char *head = flag_text(arguments, "head");
    if (flag_given(arguments, "file") == (arguments->operand_count == 1))
        return usage_error("give either a study or --file");
    if (head &&
        (strlen(head) != CHAIN_HASH_SIZE - 1 || head[strspn(head, "0123456789abcdefABCDEF")]))
        return usage_error("--head takes all %d hex digits of a hash", CHAIN_HASH_SIZE - 1);
    if (flag_given(arguments, "file"))
        return verify_file(arguments);
    struct client *client = client_open(arguments);
    struct buffer csv = {0};
    struct audit audit = {0};
    int status = client ? verify_study(arguments, client, &csv, &audit) : EXIT_FAILURE;
    audit_free(&audit);
    buffer_free(&csv);
    client_close(client);
    return status;
}

const struct command AUDIT_VERIFY_COMMAND = {
    .name = "verify",
    .summary = "Check an audit trail, and recompute every assignment",
    .usage = "STUDY [OPTION]...\n--file FILE [OPTION]...",
    .description =
        "Checks the hash chain, then replays the entries: each assignment's probabilities must "
        "follow from the entries before it, and its draw must give its design. Given a study, it "
        "also checks that the stored records agree with the trail. The exit status is 1 if any "
        "check fails.\n\n"
        "A chain alone cannot show that it was cut short or written anew. Keep the head that this "
        "command prints somewhere else, and give it as --head next time.",
    .examples = "ocba audit verify trial\n"
                "ocba audit verify --file audit.csv --head \"$(cat last-head)\"",
    .flags = {VERIFY_FLAGS, JSON_FLAGS, CONNECTION_FLAGS},
    .most_operands = 1,
    .run = run_verify,
};
