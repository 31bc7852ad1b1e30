/* Making, using and revoking tokens, and keeping them secret. */
#include "api/harness/steps.h"
#include "api/harness/wire.h"

#include <sys/socket.h>
#include <unistd.h>

START_TEST(a_token_works_until_it_is_revoked)
{
    create_trial("'blinded': true");
    json_t *made =
        created("POST /v1/tokens {'role': 'site', 'study': 's', 'site': 'north', 'label': 'desk'}");
    ck_assert_uint_ge(strlen(text(made, "token")), 32);
    crash_and_restart();
    as(text(made, "token"));
    expect(ok("GET /v1/me"), "{'role': 'site', 'study': 's', 'site': 'north', 'label': 'desk',"
                             "'kind': 'trial', 'blinded': true, 'access_control': true}");
    created("POST " S "/subjects {'subject': '1'}");
    as(ADMIN_TOKEN);
    answered(204, "DELETE /v1/tokens/%ld", integer(made, "id"));
    answered(204, "DELETE /v1/tokens/%ld", integer(made, "id"));
    refused(404, "unknown_token", NULL, "DELETE /v1/tokens/99");
    for (int round = 0; round < 2; round++) {
        as(text(made, "token"));
        refused(401, "unauthenticated", NULL, "GET /v1/me");
        crash_and_restart();
    }
    as(ADMIN_TOKEN);
    ck_assert(json_is_string(at(ok("GET /v1/tokens"), "tokens/0/revoked_at")));
    json_t *trail = at(ok("GET " S "/audit"), "audit");
    expect(trail, "[{}, {'action': 'token_create'}, {'action': 'enrol'},"
                  "{'action': 'token_revoke'}]");
    expect_text(text(trail, "2/actor"), "desk");
    expect_text(text(trail, "3/actor"), "admin");
}
END_TEST

START_TEST(a_token_needs_a_scope_that_suits_its_role)
{
    static const char *const cases[][3] = {
        {"'study': 's'", "missing_field", "/role"},
        {"'role': 'root', 'study': 's'", "invalid", "/role"},
        {"'role': 'worker'", "missing_field", "/study"},
        {"'role': 'site', 'study': 's'", "missing_field", "/site"},
        {"'role': 'site', 'study': '*', 'site': 'north'", "invalid", "/study"},
        {"'role': 'pharmacist', 'study': '*'", "invalid", "/study"},
        {"'role': 'viewer', 'study': 's', 'site': 'north'", "invalid", "/site"},
    };
    create_trial("'budget': 10");
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        refused(422, cases[i][1], cases[i][2], "POST /v1/tokens {%s}", cases[i][0]);
    refused(422, "invalid", "/study", "POST /v1/tokens {'role': 'viewer', 'study': 'absent'}");
    expect(ok("GET /v1/tokens"), "{'tokens': []}");
    expect(created("POST /v1/tokens {'role': 'admin'}"), "{'study': '*'}");
}
END_TEST

START_TEST(an_admin_of_one_study_stays_within_it)
{
    create_study("'budget': 10");
    create_study("'name': 'other'");
    const char *other = make_token("'role': 'viewer', 'study': 'other'");
    make_token("'role': 'viewer', 'study': '*'");
    as(make_token("'role': 'admin', 'study': 's'"));
    refused(403, "forbidden", NULL, "POST /v1/tokens {'role': 'admin', 'study': '*'}");
    refused(403, "forbidden", NULL, "POST /v1/tokens {'role': 'viewer', 'study': 'other'}");
    refused(403, "forbidden", NULL, "POST /v1/tokens {'role': 'viewer', 'study': 'absent'}");
    refused(404, "unknown_token", NULL, "DELETE /v1/tokens/1");
    refused(404, "unknown_token", NULL, "DELETE /v1/tokens/2");
    make_token("'role': 'worker', 'study': 's'");
    expect(all_pages("/v1/tokens?limit=1", "tokens"), "[{'id': 3}, {'id': 4}]");
    refused(403, "forbidden", NULL, "POST /v1/tokens {'role': 'admin'}");
    as(other);
    ok("GET /v1/studies/other");
}
END_TEST

START_TEST(a_token_dies_with_its_study)
{
    create_study("'budget': 10");
    const char *token = make_token("'role': 'admin', 'study': 's'");
    as(token);
    answered(204, "DELETE " S);
    as(ADMIN_TOKEN);
    create_study("'budget': 10");
    as(token);
    refused(401, "unauthenticated", NULL, "GET " S);
    crash_and_restart();
    refused(401, "unauthenticated", NULL, "GET " S);
}
END_TEST

START_TEST(a_request_begun_before_a_revocation_is_refused)
{
    create_study("'budget': 10");
    const char *token = make_token("'role': 'worker', 'study': 's'");
    struct request request = {"POST", S "/next",
                              .headers = {format("Authorization: Bearer %s", token),
                                          "Content-Length: 2", "Expect: 100-continue"}};
    int socket = wire_connect(&ocbad);
    wire_send(socket, &request);
    char go_on[sizeof "HTTP/1.1 100 Continue\r\n\r\n" - 1];
    ck_assert_int_eq(recv(socket, go_on, sizeof go_on, MSG_WAITALL), sizeof go_on);
    answered(204, "DELETE /v1/tokens/1");
    usleep(5000);
    wire_write(socket, "{}", 2);
    ck_assert_int_eq(wire_receive(socket, &request).status, 401);
}
END_TEST

START_TEST(a_worker_reports_results_and_no_more)
{
    create_study("'budget': 10");
    as(make_token("'role': 'worker', 'study': 's'"));
    tell(take_lease(), 1);
    with_header("Content-Type: text/csv");
    refused(403, "forbidden", NULL, "POST " S "/observations design,value\na,1\n");
    const char *token = caller.token;
    as(NULL);
    with_header(format("Authorization: bearer %s", token));
    ok("GET /v1/me");
    with_header(format("Authorization: Basic %s", token));
    refused(401, "unauthenticated", NULL, "GET /v1/me");
}
END_TEST

START_TEST(secrets_reach_neither_the_log_nor_the_disk)
{
    create_study("'budget': 10");
    with_header("Idempotency-Key: once");
    const char *secrets[] = {make_token("'role': 'analyst', 'study': 's'"), ADMIN_TOKEN,
                             "a-mistyped-token-of-some-length"};
    restart();
    with_header("Idempotency-Key: once");
    ck_assert_str_eq(make_token("'role': 'analyst', 'study': 's'"), secrets[0]);
    for (size_t i = 0; i < COUNT_OF(secrets); i++) {
        as(secrets[i]);
        with_header("Idempotency-Key: twice");
        send_request("POST " S "/closures {'design': 'a', 'reason': 'x'}");
        send_request("GET /v1/tokens");
        expect_no_text(last->body.data, secrets[0]);
        as(NULL);
        refused(401, "unauthenticated", NULL, "GET /v1/me?token=%s", secrets[i]);
    }
    daemon_kill(&ocbad);
    const char *files[] = {ocbad.log, ocbad.database, format("%s-wal", ocbad.database)};
    ck_assert(file_holds(files[0], "token_created"));
    for (size_t i = 0; i < COUNT_OF(files); i++)
        for (size_t j = 0; j < COUNT_OF(secrets); j++)
            ck_assert_msg(!file_holds(files[i], secrets[j] + 8), "%s holds a token", files[i]);
}
END_TEST

SUITE("tokens", GUARDED, a_token_works_until_it_is_revoked,
      a_token_needs_a_scope_that_suits_its_role, an_admin_of_one_study_stays_within_it,
      a_token_dies_with_its_study, a_request_begun_before_a_revocation_is_refused,
      a_worker_reports_results_and_no_more, secrets_reach_neither_the_log_nor_the_disk)
