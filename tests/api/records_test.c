/* Corrections, the audit trail, and CSV in and out, in a simulation study. */
#include "api/harness/steps.h"
#include "api/harness/wire.h"
#include "common/audit/chain.h"

#include <unistd.h>

static json_t *correct(int id, const char *fields)
{
    return ok("POST " S "/observations/%d/corrections {%s}", id, fields);
}

START_TEST(a_correction_gives_the_posterior_of_the_right_values)
{
    static const double right[] = {0.1, 0.7, 0.3, 0.9, 0.4, 0.2, 0.8};
    json_t *results[2];
    for (int mistaken = 0; mistaken < 2; mistaken++) {
        create_study("'budget': 100");
        for (size_t i = 0; i < COUNT_OF(right); i++)
            observe(i % 2 ? "b" : "a", mistaken && i == 0 ? 1e100 : right[i]);
        summarise("a", 4, 0.5, 0.1);
        if (mistaken) {
            observe("b", -1e100);
            summarise("b", 20, 50, 1);
            expect(correct(1, "'value': 0.1, 'reason': 'typing error'"),
                   "{'id': 1, 'value': 0.1, 'corrected': true, 'void': false}");
            expect(correct(9, "'void': true, 'reason': 'wrong study'"), "{'void': true}");
            correct(10, "'void': true, 'reason': 'wrong study'");
        }
        results[mistaken] = status();
        crash_and_restart();
        expect_same(status(), results[mistaken]);
        answered(204, "DELETE " S);
    }
    expect_same(at(results[1], "designs"), at(results[0], "designs"));
    expect_same(at(results[1], "pcs"), at(results[0], "pcs"));
    expect(results[1], "{'observed': 11}");
}
END_TEST

static int send_unanswered(const char *path, const char *body)
{
    int socket = wire_connect(&ocbad);
    const char *request =
        format("POST %s HTTP/1.1\r\nHost: localhost\r\nContent-Length: %zu\r\n\r\n%s", path,
               strlen(body), requote(body));
    ck_assert(wire_write(socket, request, strlen(request)));
    return socket;
}

START_TEST(corrections_among_other_writes_lose_nothing)
{
    enum { EACH = 20, OTHERS = 5000 };
    int sockets[2 * EACH];
    create_study("'budget': 1e6");
    ok("POST " S "/observations {'observations': [%s {'design': 'b', 'value': 1}]}",
       repeat("{'design': 'a', 'value': 1},", OTHERS));
    daemon_freeze(&ocbad);
    for (int i = 0; i < 2 * EACH; i++)
        sockets[i] = i % 2 ? send_unanswered(S "/observations", "{'design': 'a', 'value': 0}")
                           : send_unanswered(format(S "/observations/%d/corrections", i + 1),
                                             "{'value': 2, 'reason': 'x'}");
    daemon_thaw(&ocbad);
    for (int i = 0; i < 2 * EACH; i++) {
        char reply[13] = "";
        ck_assert_int_eq(read(sockets[i], reply, 12), 12);
        ck_assert_str_eq(reply, "HTTP/1.1 200");
        close(sockets[i]);
    }
    expect(status(), "{'designs': [{'n': %d, 'mean': 1}, {'n': 1}]}", OTHERS + EACH);
    for (int i = 0; i < 2; i++) {
        with_header("Idempotency-Key: once");
        expect(correct(2, "'void': true, 'reason': 'x'"), "{'void': true}");
    }
}
END_TEST

START_TEST(a_correction_needs_a_reason_and_keeps_the_old_value)
{
    create_study("'budget': 6");
    work_to_finish(6);
    summarise("a", 4, 0, 1);
    json_t *before = snapshot();
    double old = number(before, "1/observations/0/value");
    const char *first = "POST " S "/observations/1/corrections";
    refused(422, "missing_field", "/reason", "%s {'value': 1}", first);
    refused(422, "invalid", "/reason", "%s {'value': 1, 'reason': ''}", first);
    refused(422, "invalid", NULL, "%s {'reason': 'x'}", first);
    refused(422, "invalid", NULL, "%s {'value': 1, 'void': true, 'reason': 'x'}", first);
    answered(422, "%s {'void': false, 'reason': 'x'}", first);

    refused(404, "unknown_observation", NULL,
            "POST " S "/observations/8/corrections {'value': 1, 'reason': 'x'}");
    expect_same(snapshot(), before);

    correct(7, "'void': true, 'reason': 'x'");
    correct(1, "'value': 5, 'reason': 'units'");
    json_t *entry = at(ok("GET " S "/audit"), "audit/3");
    expect(entry, "{'action': 'correct', 'reason': 'units'}");
    expect(json_loads(text(entry, "detail"), 0, NULL),
           "{'observation': 1, 'design': 'a', 'old_value': %.17g, 'value': 5}", old);
    /* The worker's repeat does not undo it. */
    send_request("POST " S "/observations {'lease': 1, 'value': %.17g}", old);
    expect(ok("GET " S "/observations?limit=1"), "{'observations': [{'value': 5}]}");

    correct(1, "'void': true, 'reason': 'x'");
    refused(409, "already_void", NULL, "%s {'value': 1, 'reason': 'x'}", first);
    send_request("POST " S "/observations {'lease': 1, 'value': %.17g}", old);
    expect(status(), "{'state': 'running', 'observed': 5}");
    ck_assert_int_eq(work_to_finish(6), 1);
}
END_TEST

START_TEST(the_audit_trail_is_a_chain_across_restarts)
{
    create_study("'budget': 100");
    ok("PATCH " S " {'paused': true, 'reason': 'é, \\'quoted\\''}");
    crash_and_restart();
    ok("POST " S "/designs {'designs': ['c']}");
    refused(422, "unknown_design", NULL, "POST " S "/closures {'design': 'd', 'reason': 'x'}");
    ok("POST " S "/closures {'design': 'c', 'reason': 'x'}");
    json_t *trail = at(ok("GET " S "/audit"), "audit");
    expect(trail, "[{'id': 1, 'action': 'create'}, {'id': 2, 'action': 'update'},"
                  "{'id': 3, 'action': 'add_designs'}, {'id': 4, 'action': 'close'}]");
    char hash[CHAIN_HASH_SIZE] = "";
    FOR_EACH (entry, trail) {
        ck_assert_str_eq(text(entry, "previous"), hash);
        chain_hash(&(struct chain_entry){integer(entry, "id"), text(entry, "at"),
                                         text(entry, "actor"), text(entry, "action"),
                                         text(entry, "subject"), text(entry, "reason"),
                                         text(entry, "detail"), text(entry, "previous")},
                   hash);
        ck_assert_str_eq(text(entry, "hash"), hash);
    }
    refused(405, "method_not_allowed", NULL, "DELETE " S "/audit");
    ok("GET " S "/audit?format=csv");
    expect_text(last->body.data, "id,at,actor,action,subject,reason,detail,previous,hash");
    expect_text(last->body.data, "\"é, \"\"quoted\"\"\"");
    expect_text(last->body.data, hash);
}
END_TEST

static const struct reply *import(const char *query, const char *file)
{
    with_header("Content-Type: text/csv");
    return send_bytes("POST", format(S "/observations%s", query), file, strlen(file));
}

START_TEST(an_export_imports_back_whole)
{
    const char *settings = "'designs': ['=1+1', 'a,\\'b\\'\\nc'], 'budget': 2500, 'seed': 1";
    create_study("%s", settings);
    tell(take_lease(), -1.0 / 3);
    summarise("=1+1", 5, 0.1, 0.2);
    observe("=1+1", 1000);
    correct(3, "'void': true, 'reason': 'x'");
    ok("POST " S "/observations {'observations': [%s {'design': '=1+1', 'value': 2, 'key': '@k'}]}",
       repeat("{'design': 'a,\\'b\\'\\nc', 'value': 0.25},", 2100));
    json_t *designs = at(status(), "designs");
    with_header("Accept: text/csv");
    ok("GET " S "/observations");
    const char *file = last->body.data;
    expect_text(file, "id,design,value,n,variance,lease,replication,seed,subject,key,void,");
    expect_no_text(file, ",=1+1");
    expect_no_text(file, ",\"=1+1");
    expect(import("", file)->json, "{'accepted': 0, 'duplicates': 2103}");

    answered(204, "DELETE " S);
    create_study("%s", settings);
    expect(import("?dry_run=true", file)->json, "{'accepted': 2103, 'dry_run': true}");
    expect(import("", file)->json, "{'accepted': 2103, 'filtered': 1, 'observed': 2107}");
    expect_same(at(status(), "designs"), designs);
}
END_TEST

START_TEST(a_file_without_its_type_is_told_so)
{
    static const char file[] = "design,value\na,1\n";
    create_study("'budget': 10");
    for (int options = 0; options < 2; options++) {
        const char *path = options ? S "/observations?design_column=design" : S "/observations";
        json_t *problem =
            expect_problem(send_bytes("POST", path, file, strlen(file)), 400, "unreadable");
        expect_text(text(problem, "detail"), "Content-Type: text/csv");
    }
    ok("POST " S "/next \n{\n'count': 1\n}");
}
END_TEST

START_TEST(a_refused_file_names_its_place)
{
    create_study("'budget': 100");
    json_t *problem = expect_problem(import("", "design,value\na,1\nb,x\n"), 422, "invalid");
    expect(problem, "{'line': 3, 'column': 2}");
    const char *rows = "design,value\na,1.5\nb,2.25\na,3.125\nb,4.75\na,5.5\nb,6.5\n";
    expect(import("", rows)->json, "{'accepted': 6}");
    expect_problem(import("", format("%sa,7\n", rows)), 409, "import_overlap");
    expect(status(), "{'observed': 6}");
}
END_TEST

START_TEST(a_run_keeps_its_duration_and_worker)
{
    create_study("'budget': 10");
    ok("POST " S "/next {'count': 3, 'worker': 'taker'}");
    ok("POST " S "/observations {'lease': 1, 'value': 1, 'duration': 12.5, 'worker': 'teller'}");
    crash_and_restart();
    ok("POST " S "/observations {'observations': [{'lease': 2, 'value': 1}]}");
    observe("a", 1);
    refused(422, "invalid", "/duration",
            "POST " S "/observations {'lease': 3, 'value': 1, 'duration': -1}");
    json_t *list = ok("GET " S "/observations");
    expect(list, "{'observations': [{'duration': 12.5, 'worker': 'teller'}, {'worker': 'taker'},"
                 "{'duration': null, 'worker': null}]}");
    ck_assert(number(list, "observations/1/duration") > 0);
}
END_TEST

START_TEST(an_export_ends_with_each_param)
{
    create_study(
        "'designs': [{'name': 'a', 'params': {'s': -1.5, 'mode': '=x,y', 'list': [1, {'s': 2}]}},"
        "{'name': 'b', 'params': {'S': 7}}, 'c']");
    observe("a", 1);
    observe("b", 2);
    observe("c", 3);
    const char *csv = send_request("GET " S "/observations?format=csv")->body.data;
    expect_text(csv, ",observed_at,duration,worker,params.list,params.mode,params.s,params.S\r\n");
    expect_text(csv, "Z,,,\"[1,{\"\"s\"\":2}]\",\"'=x,y\",-1.5,\r\n");
    expect_text(csv, "Z,,,,,,7\r\n");
    expect_text(csv, "Z,,,,,,\r\n");
}
END_TEST

START_TEST(a_replication_from_elsewhere_is_not_handed_out_again)
{
    create_study("'budget': 10");
    ok("POST " S "/observations {'observations': [{'design': 'a', 'value': 1, 'replication': 7},"
       "{'design': 'a', 'value': 2, 'replication': 2}]}");
    summarise("b", 3, 0, 1);
    crash_and_restart();
    expect(take_lease(), "{'design': 'a', 'replication': 8}");
}
END_TEST

SUITE("records", OPEN, a_run_keeps_its_duration_and_worker, an_export_ends_with_each_param,
      a_replication_from_elsewhere_is_not_handed_out_again,
      a_correction_gives_the_posterior_of_the_right_values,
      corrections_among_other_writes_lose_nothing,
      a_correction_needs_a_reason_and_keeps_the_old_value,
      the_audit_trail_is_a_chain_across_restarts, an_export_imports_back_whole,
      a_file_without_its_type_is_told_so, a_refused_file_names_its_place)
