/* Compares a daemon's records with the replay of their trail. */
#include "cli/audit/stored.h"

#include "cli/http/path.h"
#include "cli/terminal/text.h"
#include "common/base/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Of the posterior's figures, which another machine's libm may round otherwise. */
static const double POSTERIOR_TOLERANCE = 1e-9;

struct check {
    struct audit *audit;
    const struct replay *replay;
    struct finding *finding;
    size_t due, seen; /* of the list in hand: the items that it must have, and those found so far */
    ocba_estimate *estimates; /* of a trial's designs */
};

/* A reply says how long the trail was when it was read. A daemon of release 0.1.0 does not, so the
 * best that can be done is to take the trail as it is just afterwards. */
static bool replay_to_moment_of(struct audit *audit, const json_t *reply)
{
    if (json_object_get(reply, "audit_entries"))
        return audit_replay_to(audit, (size_t)field_integer(reply, "audit_entries"));
    audit->undated = true;
    return audit_fetch(audit) && audit_replay_to(audit, audit->trail.count);
}

/* Gets the path, which it frees, and brings the replay to the moment of the reply. NULL if either
 * fails. */
static json_t *get(struct audit *audit, struct buffer path)
{
    struct reply reply;
    struct request request = {.method = "GET", .path = path.data};
    audit->unfinished = !client_send(audit->client, &request, &reply);
    buffer_free(&path);
    if (audit->unfinished)
        complain("%s", reply.message);
    else if (replay_to_moment_of(audit, reply.json))
        return reply.json;
    json_decref(reply.json);
    return NULL;
}

/* Absent, null, "" and {} all say that there is none. */
static bool is_none(const json_t *value)
{
    return !value || json_is_null(value) || (json_is_string(value) && !json_string_length(value)) ||
           (json_is_object(value) && !json_object_size(value));
}

static bool same(const json_t *a, const json_t *b)
{
    if (json_is_number(a) && json_is_number(b))
        return json_number_value(a) == json_number_value(b);
    /* JSON's 1 and 1.0 are one number, but json_equal tells them apart. */
    if (json_is_object(a) && json_object_size(a) && json_object_size(a) == json_object_size(b)) {
        const char *key;
        json_t *value;
        json_object_foreach ((json_t *)a, key, value)
            if (!json_object_get(b, key) || !same(value, json_object_get(b, key)))
                return false;
        return true;
    }
    return json_equal(a, b) || (is_none(a) && is_none(b));
}

/* Compares each field of `expected`, which it frees. */
static bool agrees(const struct check *check, const char *what, const char *name,
                   const json_t *stored, json_t *expected)
{
    const char *field;
    json_t *value;
    bool good = true;
    json_object_foreach (must(expected), field, value) {
        const json_t *has = json_object_get(stored, field);
        if (!good || same(has, value))
            continue;
        struct buffer text = {0};
        text_of_json(&text, has ? has : json_null());
        buffer_text(&text, " is stored, but the trail gives ");
        text_of_json(&text, value);
        good = found(check->finding, 0, "%s %s, %s: %s", what, name, field, text.data);
        buffer_free(&text);
    }
    json_decref(expected);
    return good;
}

static json_t *pick(const json_t *from, const char *const *fields, json_t *into)
{
    for (; *fields; fields++)
        if (json_object_get(from, *fields))
            json_object_set(into, *fields, json_object_get(from, *fields));
    return into;
}

static bool check_subject(struct check *check, const json_t *stored)
{
    static const char *const enrolment[] = {"design",        "site", "code", "strata",
                                            "probabilities", "draw", NULL};
    const char *id = field_text(stored, "subject");
    const struct replayed_subject *subject = replay_subject(check->replay, id);
    if (!subject)
        return found(check->finding, 0, "subject %s is stored, but is not in the trail", id);
    json_t *expected =
        json_pack("{sssssbss}", "state", subject->state, "missing", subject->missing, "unblinded",
                  subject->unblindings > 0, "enrolled_at", subject->enrolled_at);
    if (!check->audit->undated)
        json_object_update_new(
            expected, json_pack("{sIsb}", "unblindings", (json_int_t)subject->unblindings,
                                "outcome_after_unblinding", subject->outcome_after_unblinding));
    if (strcmp(subject->state, "observed") == 0)
        json_object_set_new(expected, "observation", json_integer(subject->observation));
    check->seen += (size_t)(subject - check->replay->subjects) < check->due;
    return agrees(check, "subject", id, stored, pick(subject->enrolment, enrolment, expected));
}

/* The field `one` has the main output's number, and `several` each output's if there are more. */
static void expect_numbers(json_t *expected, const char *one, const char *several,
                           const struct settings *settings, const double *numbers)
{
    json_object_set_new(expected, one, number_or_null(numbers[question_main_output(settings)]));
    if (settings->outputs.count == 1)
        return;
    json_t *by_output = must(json_object());
    for (size_t i = 0; i < settings->outputs.count; i++)
        json_object_set_new(by_output, settings->outputs.items[i].name, number_or_null(numbers[i]));
    json_object_set_new(expected, several, by_output);
}

static bool check_observation(struct check *check, const json_t *stored)
{
    const struct replay *replay = check->replay;
    const struct replayed_observation *item =
        replay_observation(replay, field_integer(stored, "id"));
    char id[24];
    snprintf(id, sizeof id, "%lld", field_integer(stored, "id"));
    if (!item && replay->trial)
        return found(check->finding, 0, "observation %s is stored, but is not in the trail", id);
    json_t *expected =
        json_pack("{sbsb}", "void", item && item->voided, "corrected", item && item->corrected);
    if (item)
        expect_numbers(expected, "value", "values", &replay->settings, item->values);
    if (item && replay->trial)
        json_object_update_new(
            expected, json_pack("{sssIsssn}", "design", replay_design_name(replay, item->design),
                                "n", (json_int_t)item->n, "subject", item->subject, "variance"));
    if (item && item->n > 1)
        expect_numbers(expected, "variance", "variances", &replay->settings, item->variances);
    check->seen += item && (size_t)(item - replay->observations) < check->due;
    return agrees(check, "observation", id, stored, expected);
}

static void expect_near(json_t *expected, const json_t *stored, const char *field, double value,
                        double scale)
{
    if (!(fabs(field_number(stored, field) - value) <= POSTERIOR_TOLERANCE * scale))
        json_object_set_new(expected, field, number_or_null(value));
}

static void expect_posterior(json_t *expected, const json_t *stored, double mean, double variance)
{
    expect_near(expected, stored, "mean", mean, fmax(fabs(mean), sqrt(variance)));
    expect_near(expected, stored, "variance", variance, variance);
}

/* Each output has stored sums of its own. */
static bool outputs_agree(const struct check *check, size_t design, const json_t *stored)
{
    const struct outputs *outputs = &check->replay->settings.outputs;
    bool good = true;
    for (size_t i = 0; good && outputs->count > 1 && i < outputs->count; i++) {
        const json_t *output =
            json_object_get(json_object_get(stored, "outputs"), outputs->items[i].name);
        ocba_output_estimate estimate = ocba_estimate_output(check->replay->selector, design, i);
        json_t *expected = json_pack("{sI}", "n", (json_int_t)estimate.n);
        expect_posterior(expected, output, estimate.mean, estimate.variance);
        struct buffer name = {0};
        buffer_printf(&name, "%s, %s", field_text(stored, "name"), outputs->items[i].name);
        good = agrees(check, "design", name.data, output, expected);
        buffer_free(&name);
    }
    return good;
}

static bool check_design(const struct check *check, size_t i, const json_t *stored)
{
    static const char *const definition[] = {"name", "params", "min_share", NULL};
    const struct replay *replay = check->replay;
    const char *name = field_text(stored, "name");
    json_t *expected = json_pack("{sssIsI}", "state", replay->designs[i].closed ? "closed" : "open",
                                 "n", (json_int_t)ocba_get_stats(replay->selector, i).n, "pending",
                                 (json_int_t)ocba_get_pending(replay->selector, i));
    if (!check->audit->undated)
        json_object_set_new(expected, "enrolled",
                            json_integer(ocba_trial_get_arm(replay->trial, i).enrolled));
    expect_posterior(expected, stored, check->estimates[i].mean, check->estimates[i].variance);
    return agrees(check, "design", name, stored,
                  pick(replay->designs[i].definition, definition, expected)) &&
           outputs_agree(check, i, stored);
}

/* A page at a time, since a simulation study may hold millions of observations. Every stored item
 * must agree with the trail, and every item that the trail had at the start must be stored. */
static bool check_list(struct check *check, const char *plural, size_t due,
                       bool (*check_item)(struct check *, const json_t *))
{
    json_t *page = NULL;
    bool good = true;
    check->due = due;
    check->seen = 0;
    do {
        struct buffer path = study_path(check->audit->study, "");
        path_segment(&path, plural);
        if (page)
            path_query(&path, "after", field_text(page, "next"));
        json_decref(page);
        page = get(check->audit, path);
        const json_t *items = json_object_get(page, plural);
        good = page != NULL;
        for (size_t i = 0; good && i < json_array_size(items); i++)
            good = check_item(check, json_array_get(items, i));
    } while (good && *field_text(page, "next"));
    json_decref(page);
    return good && (check->seen == due ||
                    found(check->finding, 0, "the trail has %zu %s, but %zu of them are stored",
                          due, plural, check->seen));
}

/* Both sides go through the daemon's reader, so only a difference in meaning counts. */
static bool settings_agree(const struct check *check, json_t *status)
{
    struct settings stored = *settings_defaults();
    struct problem problem = {0};
    struct buffer stored_value = {0}, trail_value = {0};
    bool good = settings_read_record(&problem, status, &stored) ||
                found(check->finding, 0, "study %s: %s", check->audit->study, problem.detail.data);
    const char *name = settings_contradiction(&stored, &check->replay->settings,
                                              (size_t)field_integer(status, "design_count"),
                                              &stored_value, &trail_value);
    if (good && name)
        good = found(check->finding, 0, "study %s, %s: %s is stored, but the trail gives %s",
                     check->audit->study, name, stored_value.data, trail_value.data);
    problem_free(&problem);
    buffer_free(&stored_value);
    buffer_free(&trail_value);
    return good;
}

/* A trial has few enough designs for its status to list them all. */
static bool designs_agree(struct check *check, const json_t *designs)
{
    size_t count = check->replay->design_names.count;
    if (json_array_size(designs) != count)
        return found(check->finding, 0, "the trail has %zu designs, but %zu are stored", count,
                     json_array_size(designs));
    ocba_verdict verdict;
    check->estimates = allocate(count, sizeof *check->estimates);
    ocba_assess(check->replay->selector, &verdict, check->estimates);
    bool good = true;
    for (size_t i = 0; good && i < count; i++)
        good = check_design(check, i, json_array_get(designs, i));
    free(check->estimates);
    return good;
}

/* What the status says of a study's course. Release 0.1.0 says none of it. */
static bool progress_agrees(const struct check *check, const json_t *status)
{
    const struct replay *replay = check->replay;
    const char *study = check->audit->study;
    if (check->audit->undated)
        return true;
    json_t *expected = json_pack("{sbsb}", "ended", replay->ended, "locked", replay->locked);
    if (replay->ended)
        json_object_set_new(expected, "state", json_string("finished"));
    if (!agrees(check, "study", study, status, expected))
        return false;
    if (!replay->trial)
        return true;
    ocba_progress progress = ocba_trial_get_progress(replay->trial);
    json_t *stopped = json_null();
    if (progress.held != OCBA_CONTINUE)
        stopped = json_pack("{sssI}", "reason", ocba_decision_name(progress.held), "observed",
                            (json_int_t)progress.held_since);
    return agrees(
        check, "trial", study, json_object_get(status, "trial"),
        json_pack("{sIso}", "looks_taken", (json_int_t)progress.looks_passed, "stopped", stopped));
}

static bool check_status(struct check *check)
{
    static const char *const identity[] = {"uid", NULL};
    json_t *status = get(check->audit, study_path(check->audit->study, ""));
    bool good = status &&
                agrees(check, "study", check->audit->study, status,
                       pick(check->replay->creation, identity, json_object())) &&
                settings_agree(check, status) && progress_agrees(check, status) &&
                (!check->replay->trial || designs_agree(check, json_object_get(status, "designs")));
    json_decref(status);
    return good;
}

/* The lists come first, because they can name the very record that was changed. */
bool check_stored(struct audit *audit)
{
    const struct replay *replay = &audit->replay;
    struct check check = {audit, replay, &audit->finding};
    size_t entries_at_start = audit->trail.count;
    bool good =
        check_list(&check, "observations", replay->observation_ids.count, check_observation) &&
        (!replay->trial ||
         check_list(&check, "subjects", replay->subject_ids.count, check_subject)) &&
        check_status(&check);
    bool may_be_timing = audit->undated && audit->trail.count > entries_at_start;
    if (!good && !audit->unfinished && !audit->finding.entry && may_be_timing) {
        audit->unfinished = true;
        complain("the study changed during the check, which this older daemon cannot allow for; "
                 "try again when it is quiet, or export the trail and give --file");
    }
    return good;
}
