/* Starting and stopping: the database file, the address, TLS and signals. */
#include "api/harness/steps.h"
#include "api/harness/wire.h"

#include <stdlib.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>

static const char *in_folder(const char *name)
{
    return format("%s/%s", ocbad.folder, name);
}

static void expect_refusal(struct daemon *daemon, const char *reason)
{
    unlink(daemon->log);
    daemon_start_refused(daemon);
    ck_assert_msg(file_holds(daemon->log, reason), "%s does not say \"%s\"", daemon->log, reason);
}

START_TEST(a_foreign_file_is_refused_and_left_alone)
{
    const char *notes = repeat("design,value\n", 100);
    file_write(ocbad.database, notes, strlen(notes));
    expect_refusal(&ocbad, "not an ocbad database");
    ck_assert(file_holds(ocbad.database, notes));

    unlink(ocbad.database);
    database_query(ocbad.database, "CREATE TABLE patients (name)");
    expect_refusal(&ocbad, "not an ocbad database");
    ck_assert_str_eq(database_query(ocbad.database, "SELECT count(*) FROM sqlite_schema"), "1");
    ck_assert_str_eq(database_query(ocbad.database, "PRAGMA journal_mode"), "delete");
}
END_TEST

START_TEST(a_newer_file_is_refused)
{
    daemon_start(&ocbad);
    daemon_stop(&ocbad);
    ck_assert_str_eq(database_query(ocbad.database, "PRAGMA journal_mode"), "wal");
    struct stat file;
    ck_assert(stat(ocbad.database, &file) == 0 && (file.st_mode & S_IRWXO) == 0);
    database_query(ocbad.database, "PRAGMA user_version = 9999");
    expect_refusal(&ocbad, "newer");
    ck_assert_str_eq(database_query(ocbad.database, "PRAGMA user_version"), "9999");
}
END_TEST

START_TEST(a_file_or_port_in_use_is_refused)
{
    daemon_start(&ocbad);
    create_study("'budget': 10");
    struct daemon second;
    daemon_init(&second);
    second.port = ocbad.port;
    expect_refusal(&second, "in use");
    second.port = 0;
    second.flags[0] = "--db";
    second.flags[1] = ocbad.database;
    expect_refusal(&second, "another");
    second.flags[1] = in_folder("link");
    ck_assert_int_eq(symlink(ocbad.database, second.flags[1]), 0);
    expect_refusal(&second, "another");
    daemon_remove(&second);
    observe("a", 1);
    crash_and_restart();
    expect(status(), "{'observed': 1}");
}
END_TEST

START_TEST(bad_flags_are_refused_with_the_reason)
{
    const char *const cases[][3] = {
        {"--listen", "0.0.0.0:0", "--admin-token-file"},
        {"--listen", "127.0.0.1:99999", "HOST:PORT"},
        {"--admin-token-file", in_folder("absent"), "absent"},
        {"--admin-token-file", in_folder("short"), "16"},
        {"--admin-token-file", in_folder("empty"), "16"},
        {"--tls-cert", in_folder("short"), "--tls-key"},
        {"--db", in_folder("absent/ocbad.db"), "absent"},
        {"--colour", "red", "--colour"},
    };
    file_write(in_folder("short"), "secret\n", 7);
    file_write(in_folder("empty"), "", 0);
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        ocbad.flags[0] = cases[i][0];
        ocbad.flags[1] = cases[i][1];
        expect_refusal(&ocbad, cases[i][2]);
    }
}
END_TEST

START_TEST(other_origins_and_hosts_cannot_drive_an_open_daemon)
{
    daemon_start(&ocbad);
    create_study("'budget': 100");
    const char *const origins[] = {"http://other.example", "null", "http://127.0.0.1:1",
                                   format("%s.other.example", ocbad.url)};
    for (size_t i = 0; i < COUNT_OF(origins); i++) {
        with_header(format("Origin: %s", origins[i]));
        refused(403, "foreign_origin", NULL, "POST " S "/next");
        ck_assert_str_eq(header("Access-Control-Allow-Origin"), "");
    }
    static const char *const hosts[] = {"other.example", "localhost.other.example",
                                        "127.0.0.1.other.example:80", "127.other.example"};
    for (size_t i = 0; i < COUNT_OF(hosts); i++) {
        with_header(format("Host: %s", hosts[i]));
        with_header(format("Origin: http://%s", hosts[i]));
        refused(403, "foreign_host", NULL, "GET " S);
    }
    expect(status(), "{'pending': 0}");
    static const char *const own[] = {"localhost:9000", "LOCALHOST", "127.0.0.1:80", "[::1]:80"};
    for (size_t i = 0; i < COUNT_OF(own); i++) {
        with_header(format("Host: %s", own[i]));
        with_header(format("Origin: http://%s", own[i]));
        take_lease();
    }
    refused(409, "access_control_off", NULL, "POST /v1/tokens {'role': 'admin'}");
}
END_TEST

START_TEST(the_admin_token_comes_from_a_file)
{
    file_write(in_folder("token"), ADMIN_TOKEN "\r\n", strlen(ADMIN_TOKEN) + 2);
    ocbad.environment[0] = format("OCBAD_ADMIN_TOKEN_FILE=%s", in_folder("token"));
    daemon_start(&ocbad);
    refused(401, "unauthenticated", NULL, "GET /v1/me");
    as(ADMIN_TOKEN);
    with_header("Host: ocbad.example");
    expect(ok("GET /v1/me"), "{'role': 'admin', 'access_control': true}");
    with_header("Origin: http://other.example");
    refused(403, "foreign_origin", NULL, "GET /v1/me");
}
END_TEST

/* Offers TLS 1.`minor` alone, with a cipher that 1.0 to 1.2 all have. */
static bool speaks_tls(int minor)
{
    char hello[] = "\x16\x03\x01\x00\x3f\x01\x00\x00\x3b\x03?" /* record, hello, version */
                   "thirty-two bytes that are random\x00"      /* and no session */
                   "\x00\x02\xc0\x09\x01\x00\x00\x10"          /* ECDHE-ECDSA-AES128-SHA */
                   "\x00\x0a\x00\x04\x00\x02\x00\x17"          /* on P-256 */
                   "\x00\x0d\x00\x04\x00\x02\x04\x03";         /* signed with SHA-256 */
    hello[10] = (char)(minor + 1);
    int socket = wire_connect(&ocbad);
    wire_write(socket, hello, sizeof hello - 1);
    char record = 0;
    recv(socket, &record, 1, 0);
    close(socket);
    return record == 0x16; /* a handshake, not an alert */
}

START_TEST(tls_is_version_1_2_or_later)
{
    const char *certificate = in_folder("cert.pem"), *key = in_folder("key.pem");
    ck_assert_int_eq(system(format("openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 "
                                   "-nodes -subj /CN=ocbad -addext subjectAltName=IP:127.0.0.1 "
                                   "-out '%s' -keyout '%s' 2>/dev/null",
                                   certificate, key)),
                     0);
    memcpy(ocbad.flags, (const char *[]){"--tls-cert", certificate, "--tls-key", certificate},
           4 * sizeof(char *));
    expect_refusal(&ocbad, "key");
    ocbad.flags[3] = key;
    daemon_start(&ocbad);
    expect_text(ocbad.url, "https://");
    ck_assert(speaks_tls(2));
    ck_assert(!speaks_tls(1));
    ck_assert(!speaks_tls(0));
    caller.certificate = certificate;
    with_header(format("Origin: %s", ocbad.url));
    create_study("'budget': 500");
    ck_assert_int_eq(work_to_finish(200), 500);
}
END_TEST

START_TEST(a_backup_restores)
{
    daemon_start(&ocbad);
    create_study("'budget': 100");
    tell(take_lease(), 1);
    json_t *held = take_lease(), *before = snapshot();
    ok("GET /v1/backup");
    const struct buffer *copy = &last->body;
    ck_assert_str_eq(header("Content-Length"), format("%zu", copy->length));
    json_t *lost = take_lease();
    daemon_remove(&ocbad);

    daemon_init(&ocbad);
    file_write(ocbad.database, copy->data, copy->length);
    ck_assert_str_eq(database_query(ocbad.database, "PRAGMA integrity_check"), "ok");
    daemon_start(&ocbad);
    expect_same(status(), at(before, "0"));
    expect(tell(held, 3), "{'accepted': 1, 'observed': 2}");

    long fresh = integer(take_lease(), "id"), id = integer(lost, "id");
    refused(422, "invalid", "/lease", "POST " S "/observations {'lease': %ld, 'value': 1}", id);
    refused(404, "unknown_lease", NULL, "POST " S "/leases/%ld/renew", id);
    restart();
    ck_assert_int_gt(integer(take_lease(), "id"), fresh);
    create_study("'name': 'made-again'");
    ck_assert_int_gt(integer(ok("POST /v1/studies/made-again/next"), "leases/0/id"), 1000000);
}
END_TEST

START_TEST(a_study_is_archived_removed_and_brought_back)
{
    daemon_start(&ocbad);
    create_study("'budget': 100");
    observe("a", 1);
    json_t *before = status();
    ok("GET " S "/archive");
    struct buffer archive = {0};
    buffer_add(&archive, last->body.data, last->body.length);
    json_t *label = json_loads(archive.data, JSON_DISABLE_EOF_CHECK, NULL);
    refused(409, "study_changed", "/state", "POST " S "/archivals {'state': 'another'}");
    answered(204, "POST " S "/archivals {'state': '%s', 'remove': true}", text(label, "state"));
    refused(404, "unknown_study", NULL, "GET " S);
    static const int statuses[] = {201, 200};
    for (size_t i = 0; i < COUNT_OF(statuses); i++) {
        with_header("Content-Type: application/vnd.ocba.archive");
        ck_assert_int_eq(send_bytes("PUT", S "/archive", archive.data, archive.length)->status,
                         statuses[i]);
    }
    expect_same(status(), before);
    buffer_free(&archive);
}
END_TEST

START_TEST(a_study_that_has_lost_a_design_is_called_corrupt)
{
    daemon_start(&ocbad);
    create_study("'budget': 100");
    daemon_stop(&ocbad);
    database_query(ocbad.database, "DELETE FROM designs WHERE id = 1");
    daemon_start(&ocbad);
    refused(503, "storage_corrupt", NULL, "POST " S "/next");
    expect(ok("GET /v1/studies"), "{'studies': [{'name': 's', 'damaged': true, 'best': null}]}");
    daemon_stop(&ocbad);
}
END_TEST

SUITE("process", UNSTARTED, a_foreign_file_is_refused_and_left_alone, a_newer_file_is_refused,
      a_file_or_port_in_use_is_refused, bad_flags_are_refused_with_the_reason,
      other_origins_and_hosts_cannot_drive_an_open_daemon, the_admin_token_comes_from_a_file,
      tls_is_version_1_2_or_later, a_backup_restores, a_study_is_archived_removed_and_brought_back,
      a_study_that_has_lost_a_design_is_called_corrupt)
