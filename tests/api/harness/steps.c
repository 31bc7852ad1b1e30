#include "api/harness/steps.h"

#include "api/harness/require.h"

#include <math.h>
#include <stdarg.h>
#include <stdlib.h>

/* The caller's variable arguments, formatted. */
#define FORMAT_INTO(result, form)                                                                  \
    do {                                                                                           \
        va_list arguments;                                                                         \
        va_start(arguments, form);                                                                 \
        require(vasprintf(&(result), form, arguments) >= 0, "out of memory");                      \
        va_end(arguments);                                                                         \
    } while (0)

const char *study_body(const char *fields)
{
    const char *usual = "{'name': 's', 'goal': 'max', 'designs': ['a', 'b'], 'budget': 100}";
    json_t *body = json_loads(requote(usual), 0, NULL);
    json_t *changes = json_loads(requote(format("{%s}", fields)), 0, NULL);
    ck_assert_msg(changes, "not JSON: %.500s", fields);
    json_object_update(body, changes);
    return dump(body);
}

json_t *create_study(const char *fields, ...)
{
    char *given = NULL;
    FORMAT_INTO(given, fields);
    return created("POST /v1/studies %s", study_body(given));
}

json_t *create_trial(const char *fields, ...)
{
    char *given = NULL;
    FORMAT_INTO(given, fields);
    return create_study("'kind': 'trial', %s", given);
}

const char *make_token(const char *fields, ...)
{
    char *given = NULL;
    FORMAT_INTO(given, fields);
    return text(created("POST /v1/tokens {%s}", given), "token");
}

json_t *status(void)
{
    return ok("GET " S);
}

json_t *await_status(const char *pattern)
{
    json_t *now = status();
    for (int ms = 0; ms < PATIENCE_SECONDS * 1000 && !matches(now, pattern); ms += 25) {
        usleep(25000);
        now = status();
    }
    expect(now, "%s", pattern);
    return now;
}

bool warns(const char *part)
{
    return strstr(dump(at(status(), "warnings")), part) != NULL;
}

json_t *snapshot(void)
{
    json_t *now = status();
    bool trial = matches(now, "{'kind': 'trial'}");
    return json_pack("[ooooo]", now, ok("GET " S "/observations"), ok("GET " S "/audit"),
                     ok("GET " S "/%s", trial ? "subjects" : "leases"), ok("GET " S "/failures"));
}

json_t *all_pages(const char *path, const char *plural)
{
    json_t *all = json_array();
    for (json_t *page = ok("GET %s", path);;) {
        json_array_extend(all, at(page, plural));
        if (json_is_null(at(page, "next")))
            return all;
        page = ok("GET %s&after=%s", path, text(page, "next"));
    }
}

json_t *take_lease(void)
{
    return at(ok("POST " S "/next {}"), "leases/0");
}

json_t *tell(const json_t *lease, double value)
{
    return ok("POST " S "/observations {'lease': %ld, 'value': %.17g}", integer(lease, "id"),
              value);
}

json_t *observe(const char *design, double value)
{
    return ok("POST " S "/observations {'design': '%s', 'value': %.17g}", design, value);
}

json_t *summarise(const char *design, int n, double mean, double variance)
{
    return ok("POST " S "/observations {'design': '%s', 'n': %d, 'mean': %.17g, 'variance': %.17g}",
              design, n, mean, variance);
}

double simulate(const json_t *lease)
{
    long seed = integer(lease, "seed");
    unsigned short state[] = {0x330e, (unsigned short)seed, (unsigned short)(seed >> 16)};
    double radius = sqrt(-2 * log(1 - erand48(state))), angle = 2 * M_PI * erand48(state);
    return text(lease, "design")[0] % 16 + radius * cos(angle);
}

int work_to_finish(int count)
{
    int done = 0;
    json_t *work = ok("POST " S "/next {'count': %d}", count);
    while (!matches(work, "{'state': 'finished'}")) {
        ck_assert_msg(length(work, "leases") > 0, "the study stalls: %s", dump(work));
        json_t *results = json_array();
        FOR_EACH (lease, at(work, "leases")) {
            json_array_append_new(
                results, json_pack("{sOsf}", "lease", at(lease, "id"), "value", simulate(lease)));
            done++;
        }
        work = ok("POST " S "/observations {'observations': %s, 'next': %d}", dump(results), count);
    }
    return done;
}
