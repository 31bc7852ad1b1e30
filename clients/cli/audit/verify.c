/* ocba audit verify */
#include "cli/args/input.h"
#include "cli/audit/stored.h"
#include "cli/commands.h"
#include "cli/terminal/format.h"
#include "cli/terminal/text.h"

#include <stdlib.h>
#include <string.h>

enum { LARGEST_TRAIL_FILE = 1 << 30 };

static const struct flag VERIFY_FLAGS[] = {
    {"file", FLAG_TEXT, "FILE", "check an exported trail, without a daemon"},
    {"head", FLAG_TEXT, "HASH", "a head that an earlier check printed, which the trail must hold"},
    {0},
};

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

static int report_success(const struct arguments *arguments, const struct audit *audit)
{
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
    if (audit->replay.reviews)
        say("So does each look, stop and closure for safety, %s in all.",
            format_count((long long)audit->replay.reviews).text);
    if (online)
        say("The stored %s agree with the trail.",
            audit->replay.trial ? "settings, designs, subjects and observations"
                                : "settings and corrections");
    say("Head: %s", head);
    return EXIT_SUCCESS;
}

static bool holds_head(struct audit *audit, const char *head)
{
    return !head || trail_holds_head(&audit->trail, head, &audit->finding);
}

static bool verify_file(struct audit *audit, const char *file, const char *head)
{
    struct buffer csv = {0};
    audit->unfinished = !read_file(file, LARGEST_TRAIL_FILE, &csv);
    bool good = !audit->unfinished &&
                trail_extend(&audit->trail, csv.data, csv.length, &audit->finding) &&
                holds_head(audit, head) && audit_replay_to(audit, audit->trail.count);
    buffer_free(&csv);
    return good;
}

/* Comparing the records may fetch entries past the last that it needs. They are replayed at the
 * end, so that the head that is printed stands for entries that were all checked. */
static bool verify_study(struct audit *audit, const char *head)
{
    audit->unfinished = !audit->client;
    return audit->client && audit_fetch(audit) && holds_head(audit, head) &&
           audit_replay_to(audit, audit->trail.count) && check_stored(audit) &&
           audit_replay_to(audit, audit->trail.count);
}

static int run_verify(const struct arguments *arguments)
{
    const char *head = flag_text(arguments, "head");
    if (flag_given(arguments, "file") == (arguments->operand_count == 1))
        return usage_error("give either a study or --file");
    if (head &&
        (strlen(head) != CHAIN_HASH_SIZE - 1 || head[strspn(head, "0123456789abcdefABCDEF")]))
        return usage_error("--head takes all %d hex digits of a hash", CHAIN_HASH_SIZE - 1);
    const char *file = flag_text(arguments, "file");
    struct audit audit = {0};
    if (!file)
        audit = (struct audit){client_open(arguments), arguments->operands[0]};
    bool verified = file ? verify_file(&audit, file, head) : verify_study(&audit, head);
    int status = EXIT_FAILURE;
    if (verified)
        status = report_success(arguments, &audit);
    else if (!audit.unfinished)
        report_failure(arguments, &audit.finding);
    client_close(audit.client);
    audit_free(&audit);
    return status;
}

const struct command AUDIT_VERIFY_COMMAND = {
    .name = "verify",
    .summary = "Check an audit trail, and recompute every assignment",
    .usage = "STUDY [OPTION]...\n--file FILE [OPTION]...",
    .description =
        "Checks the hash chain, then replays the entries: each assignment's probabilities must "
        "follow from the entries before it, and its draw must give its design. Given a study, it "
        "also checks that the stored records agree with the trail, while the study goes on. The "
        "exit status is 1 if any "
        "check fails.\n\n"
        "A chain alone cannot show that it was cut short or written anew. Keep the head that this "
        "command prints somewhere else, and give it as --head next time.",
    .examples = "ocba audit verify trial\n"
                "ocba audit verify --file audit.csv --head \"$(cat last-head)\"",
    .flags = {VERIFY_FLAGS, JSON_FLAGS, CONNECTION_FLAGS},
    .most_operands = 1,
    .database = READS_DATABASE,
    .run = run_verify,
};
