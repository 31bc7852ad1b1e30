/* Studies too large for one request, or for the writer to load. */
#include "api/harness/steps.h"

#define PARTS S "/design-parts"

/* The seed of each design's first replication. */
static json_t *first_seeds(const char *study)
{
    json_t *seeds = json_array();
    FOR_EACH (lease, at(ok("POST /v1/studies/%s/next {'count': 5}", study), "leases"))
        json_array_append(seeds, at(lease, "seed"));
    return seeds;
}

START_TEST(a_study_in_parts_is_the_study_sent_whole)
{
    create_study("'designs': ['a', 'b'], 'total_designs': 5, 'seed': 1");
    expect(ok("POST " PARTS " {'first': 2, 'designs': ['c', {'name': 'd', 'params': {'x': 1}}]}"),
           "{'design_count': 4, 'total_designs': 5}");
    crash_and_restart();
    expect(ok("POST " S "/next"), "{'state': 'running', 'leases': []}");
    expect(status(), "{'warning_codes': ['incomplete']}");
    ok("POST " PARTS " {'first': 3, 'designs': [{'name': 'd', 'params': {'x': 1}}, 'e']}");
    expect(status(), "{'design_count': 5, 'warning_codes': []}");
    ok("POST " PARTS " {'first': 4, 'designs': ['e']}");

    created("POST /v1/studies %s", study_body("'name': 'whole', 'designs': 5, 'seed': 1"));
    json_t *in_parts = first_seeds("s"), *whole = first_seeds("whole");
    ck_assert_uint_eq(json_array_size(whole), 5);
    expect_same(in_parts, whole);
    json_decref(in_parts);
    json_decref(whole);
}
END_TEST

START_TEST(a_part_that_does_not_fit_changes_nothing)
{
    create_study("'designs': ['a', 'b'], 'total_designs': 4");
    json_t *before = snapshot();
    refused(409, "part_out_of_place", "/first", "POST " PARTS " {'first': 3, 'designs': ['d']}");
    refused(409, "part_out_of_place", "/designs", "POST " PARTS " {'first': 2, 'designs': 3}");
    refused(409, "design_exists", "/designs/1",
            "POST " PARTS " {'first': 2, 'designs': ['c', 'a']}");
    refused(409, "design_exists", "/designs/0",
            "POST " PARTS " {'first': 1, 'designs': ['x', 'c']}");
    refused(409, "part_out_of_place", "/designs", "POST " S "/designs {'designs': ['c']}");
    refused(409, "study_exists", NULL, "POST /v1/studies %s", study_body("'total_designs': 5"));
    refused(422, "invalid", "/total_designs", "POST /v1/studies %s",
            study_body("'designs': 3, 'total_designs': 2"));
    refused(422, "unsupported", "/total_designs", "POST /v1/studies %s",
            study_body("'kind': 'trial', 'total_designs': 3"));
    expect_same(snapshot(), before);
}
END_TEST

START_TEST(a_large_study_carries_on_after_a_restart)
{
    create_study("'designs': 12000, 'budget': 100000");
    json_t *lease = take_lease();
    crash_and_restart();
    with_header("Idempotency-Key: once");
    expect(tell(lease, 1), "{'accepted': 1, 'pending': 0}");
    crash_and_restart();
    with_header("Idempotency-Key: once");
    expect(tell(lease, 1), "{'accepted': 1}");
    expect(observe("12000", 2), "{'observed': 2}");
    expect(take_lease(), "{'design': '2'}");

    ok("PATCH " S " {'lease_seconds': 0.05}");
    crash_and_restart();
    await_status("{'failures': 1}"); /* with no request to load it */
    crash_and_restart();
    answered(204, "DELETE " S);
    refused(404, "unknown_study", NULL, "POST " S "/next");
}
END_TEST

SUITE("large", OPEN, a_study_in_parts_is_the_study_sent_whole,
      a_part_that_does_not_fit_changes_nothing, a_large_study_carries_on_after_a_restart)
