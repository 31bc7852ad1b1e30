/* Every route with every role. Who may call what is stated here, apart from the daemon's table. */
#include "api/harness/steps.h"
#include "api/harness/wire.h"

#include <stdlib.h>
#include <unistd.h>

#define STUDY "/v1/studies/{study}"

/* A letter a role, in this order. */
static const char LETTERS[] = "ANWVSPMD";
static const char *const ROLES[] = {"admin", "analyst",    "worker",  "viewer",
                                    "site",  "pharmacist", "monitor", "dispenser"};

enum scope { PUBLIC, ANY_STUDY, ALL_STUDIES, ONE_STUDY };

/* The bodies are valid and can be repeated, so an allowed request succeeds, or meets a 409 in the
 * wrong kind of study. */
static const struct route {
    enum scope scope;
    const char *allowed, *method, *path, *body;
} ROUTES[] = {
    {PUBLIC, "ANWVSPMD", "GET", "/"},
    {PUBLIC, "ANWVSPMD", "GET", "/static/{file}"},
    {PUBLIC, "ANWVSPMD", "GET", "/static/{folder}/{file}"},
    {PUBLIC, "ANWVSPMD", "GET", "/healthz"},
    {PUBLIC, "ANWVSPMD", "GET", "/readyz"},
    {PUBLIC, "ANWVSPMD", "GET", "/openapi.json"},
    {ANY_STUDY, "ANWVSPMD", "GET", "/v1/me"},
    {ANY_STUDY, "ANV", "GET", "/metrics"},
    {ANY_STUDY, "ANV", "GET", "/v1/studies"},
    {ANY_STUDY, "ANV", "POST", "/v1/plan", "{'goal':'max','means':[0,1],'variances':[1,1]}"},
    {ANY_STUDY, "AM", "GET", "/v1/tokens"},
    {ANY_STUDY, "AM", "POST", "/v1/tokens", "{'role':'site','site':'x','study':'s'}"},
    {ANY_STUDY, "AM", "DELETE", "/v1/tokens/{token}"},
    {ALL_STUDIES, "A", "GET", "/v1/backup"},
    {ALL_STUDIES, "A", "POST", "/v1/studies", "{'name':'n','goal':'max','designs':2,'budget':9}"},
    {ONE_STUDY, "ANV", "GET", STUDY},
    {ONE_STUDY, "AN", "PATCH", STUDY, "{'budget':200}"},
    {ONE_STUDY, "ANV", "GET", STUDY "/designs"},
    {ONE_STUDY, "ANV", "GET", STUDY "/params"},
    {ONE_STUDY, "ANV", "GET", STUDY "/map"},
    {ONE_STUDY, "AN", "POST", STUDY "/design-parts", "{'first':0,'designs':['a']}"},
    {ONE_STUDY, "AN", "POST", STUDY "/designs", "{'designs':['c']}"},
    {ONE_STUDY, "AN", "POST", STUDY "/closures", "{'design':'c','reason':'x'}"},
    {ONE_STUDY, "AN", "POST", STUDY "/reopenings", "{'design':'a'}"},
    {ONE_STUDY, "ANW", "POST", STUDY "/next"},
    {ONE_STUDY, "ANW", "POST", STUDY "/observations", "{'design':'a','value':1,'external':true}"},
    {ONE_STUDY, "ANV", "GET", STUDY "/observations"},
    {ONE_STUDY, "AN", "POST", STUDY "/observations/{observation}/corrections",
     "{'value':2,'reason':'x'}"},
    {ONE_STUDY, "ANV", "GET", STUDY "/leases"},
    {ONE_STUDY, "ANW", "POST", STUDY "/leases/{lease}/renew"},
    {ONE_STUDY, "ANW", "POST", STUDY "/leases/{lease}/release"},
    {ONE_STUDY, "ANW", "POST", STUDY "/leases/{lease}/fail"},
    {ONE_STUDY, "ANV", "GET", STUDY "/failures"},
    {ONE_STUDY, "ANV", "GET", STUDY "/history"},
    {ONE_STUDY, "ANV", "GET", STUDY "/events"},
    {ONE_STUDY, "ANS", "POST", STUDY "/subjects", "{'subject':'1'}"},
    {ONE_STUDY, "ANSM", "GET", STUDY "/subjects"},
    {ONE_STUDY, "ANSM", "GET", STUDY "/subjects/{subject}"},
    {ONE_STUDY, "ANS", "PUT", STUDY "/subjects/{subject}/outcome", "{'value':1}"},
    {ONE_STUDY, "ANSP", "POST", STUDY "/subjects/{subject}/unblindings", "{'reason':'x'}"},
    {ONE_STUDY, "ANP", "GET", STUDY "/codes"},
    {ONE_STUDY, "ANPD", "GET", STUDY "/codes/{code}"},
    {ONE_STUDY, "AN", "GET", STUDY "/report"},
    {ONE_STUDY, "AN", "GET", STUDY "/audit"},
    {ONE_STUDY, "AN", "POST", STUDY "/finish", "{'reason':'x'}"},
    {ONE_STUDY, "AN", "POST", STUDY "/resume", "{'reason':'x'}"},
    {ONE_STUDY, "AN", "POST", STUDY "/lock", "{'reason':'x'}"},
    {ONE_STUDY, "AN", "POST", STUDY "/unlock", "{'reason':'x'}"},
    {ONE_STUDY, "A", "GET", STUDY "/archive"},
    {ALL_STUDIES, "A", "PUT", STUDY "/archive"},
    {ONE_STUDY, "A", "POST", STUDY "/archivals", "{'state':'x'}"},
    {ONE_STUDY, "A", "DELETE", STUDY},
};

/* Of the trial's subject, once there is one. */
static const char *subject_code = "none";

static const char *fill(const char *path, const char *study)
{
    const char *open = strchr(path, '{');
    if (!open)
        return path;
    if (strcmp(open, "{folder}/{file}") == 0)
        return format("%.*scss/theme.css", (int)(open - path), path);
    if (strcmp(open, "{code}") == 0)
        return format("%.*s%s", (int)(open - path), path, subject_code);
    const char *value = strncmp(open, "{study}", 7) == 0  ? study
                        : strncmp(open, "{file}", 6) == 0 ? "chart.js"
                                                          : "1";
    return format("%.*s%s%s", (int)(open - path), path, value, fill(strchr(open, '}') + 1, study));
}

static int try_route(const struct route *route, const char *study, const char *token)
{
    const char *path = fill(route->path, study), *body = requote(route->body ? route->body : "");
    if (!strstr(path, "/events")) {
        as(token);
        return send_bytes(route->method, path, *body ? body : NULL, strlen(body))->status;
    }
    struct request request = {
        "GET", path, .headers = {token ? format("Authorization: Bearer %s", token) : NULL}};
    int socket = wire_connect(&ocbad);
    wire_send(socket, &request);
    int status = wire_receive(socket, &request).status;
    close(socket);
    return status;
}

static const char *token_for(size_t role, const char *study)
{
    as(ADMIN_TOKEN);
    return make_token("'role': '%s', 'study': '%s', 'site': %s", ROLES[role], study,
                      LETTERS[role] == 'S' ? "'north'" : "null");
}

/* Walks S with a token of each of the first `roles` roles, scoped to `scope`. */
static void walk(size_t roles, const char *scope, bool trial)
{
    make_token("'role': 'site', 'site': 'x', 'study': 's'"); /* the one to revoke */
    const char *tokens[COUNT_OF(ROLES)];
    for (size_t role = 0; role < roles; role++)
        tokens[role] = token_for(role, scope);
    for (const struct route *route = ROUTES; route < ROUTES + COUNT_OF(ROUTES); route++) {
        for (size_t role = roles; role-- > 0;) {
            bool allowed = strchr(route->allowed, LETTERS[role]) &&
                           (route->scope != ALL_STUDIES || strcmp(scope, "*") == 0);
            if (trial && LETTERS[role] == 'W' && strcmp(route->path, STUDY "/observations") == 0)
                allowed = false;
            int status = try_route(route, "s", tokens[role]);
            bool lacks_input = status == 422 && (strcmp(route->path, STUDY "/archive") == 0 ||
                                                 strcmp(route->path, STUDY "/map") == 0);
            ck_assert_msg(allowed ? status / 100 == 2 || status == 409 || lacks_input
                                  : status == 403,
                          "%s %s gave the %s %d", route->method, route->path, ROLES[role], status);
        }
    }
}

START_TEST(each_role_in_a_trial)
{
    create_trial("'blinded': true");
    subject_code = text(created("POST " S "/subjects {'subject': '1', 'site': 'north'}"), "code");
    walk(COUNT_OF(ROLES), "s", true);
}
END_TEST

START_TEST(each_role_of_all_studies_in_a_simulation)
{
    create_study("'budget': 100");
    walk(4, "*", false);
}
END_TEST

START_TEST(no_token_reaches_another_study)
{
    create_trial("'blinded': true");
    create_trial("'blinded': true, 'name': 'own'");
    created("POST " S "/subjects {'subject': '1', 'site': 'north'}");
    json_t *before = snapshot();
    for (size_t role = 0; role < COUNT_OF(ROLES); role++) {
        const char *token = token_for(role, "own");
        for (const struct route *route = ROUTES; route < ROUTES + COUNT_OF(ROUTES); route++)
            if (route->scope == ONE_STUDY)
                ck_assert_msg(try_route(route, "s", token) == 403 &&
                                  try_route(route, "absent", token) == 403,
                              "%s %s as %s", route->method, route->path, ROLES[role]);
    }
    as(token_for(0, "own"));
    expect(ok("GET /v1/studies"), "{'studies': [{'name': 'own'}]}");
    as(ADMIN_TOKEN);
    expect_same(snapshot(), before);
}
END_TEST

START_TEST(only_public_routes_answer_without_a_token)
{
    create_study("'budget': 100");
    static const char *const tokens[] = {NULL, "unknown", ADMIN_TOKEN "x"};
    for (const struct route *route = ROUTES; route < ROUTES + COUNT_OF(ROUTES); route++)
        for (size_t i = 0; i < (route->scope == PUBLIC ? 1 : COUNT_OF(tokens)); i++)
            ck_assert_msg(try_route(route, "s", tokens[i]) == (route->scope == PUBLIC ? 200 : 401),
                          "%s %s", route->method, route->path);
    expect_text(header("WWW-Authenticate"), "Bearer");
}
END_TEST

START_TEST(the_reference_has_these_routes_and_roles)
{
    json_t *paths = at(ok("GET /openapi.json"), "paths"), *item = NULL;
    for (const struct route *route = ROUTES; route < ROUTES + COUNT_OF(ROUTES); route++) {
        char *method = copy_text(route->method);
        for (char *c = method; *c; c++)
            *c += 'a' - 'A';
        json_t *roles = json_array();
        for (const char *letter = route->allowed; *letter; letter++)
            json_array_append_new(roles, json_string(ROLES[strchr(LETTERS, *letter) - LETTERS]));
        item = json_object_get(paths, route->path);
        expect(at(item, method), "{'x-roles': %s}",
               route->scope == PUBLIC ? "['anyone']" : dump(roles));
        json_object_del(item, method);
        free(method);
    }
    const char *path = NULL;
    json_object_foreach (paths, path, item) {
        json_object_del(item, "parameters");
        ck_assert_msg(json_object_size(item) == 0, "the walk leaves out a method of %s", path);
    }
}
END_TEST

SUITE("roles", GUARDED, each_role_in_a_trial, each_role_of_all_studies_in_a_simulation,
      no_token_reaches_another_study, only_public_routes_answer_without_a_token,
      the_reference_has_these_routes_and_roles)
