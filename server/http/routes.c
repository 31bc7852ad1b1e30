/* The table of routes, and the matching of a path against it. */
#include "http/routes.h"

#include "api/routes/handlers.h"
#include "common/base/memory.h"
#include "common/spreadsheet/options.h"

#include <string.h>

#define S "/v1/studies/{study}"
#define TABLE TABLE_OPTION_NAMES " overlap external dry_run"
#define PAGE "limit after"
enum { RUNS = ADMIN | ANALYST, READS = RUNS | VIEWER, WORKS = RUNS | WORKER, ENROLS = RUNS | SITE };

/* clang-format off */
static const struct route routes[] = {
    {"POST",   S "/observations",                  {RUNS, ON_WRITER, post_import, TABLE,
                                                    parse_import}},
    {"POST",   S "/observations",                  {WORKS, ON_WRITER, post_results}},
    {"POST",   S "/next",                          {WORKS, ON_WRITER, post_next}},
    {"POST",   S "/leases/{id}/renew",             {WORKS | WHILE_LOCKED, ON_WRITER, post_renew}},
    {"POST",   S "/leases/{id}/fail",              {WORKS | WHILE_LOCKED, ON_WRITER, post_fail}},
    {"POST",   S "/leases/{id}/release",           {WORKS | WHILE_LOCKED, ON_WRITER, post_release}},

    {"GET",    "/healthz",                         {ANYONE, ON_FRONT, get_health}},
    {"GET",    "/readyz",                          {ANYONE, ON_WRITER, get_readiness}},
    {"GET",    "/",                                {ANYONE, ON_FRONT, get_dashboard}},
    {"GET",    "/static/{id}",                     {ANYONE, ON_FRONT, get_asset}},
    {"GET",    "/static/{folder}/{id}",            {ANYONE, ON_FRONT, get_asset}},
    {"GET",    "/openapi.json",                    {ANYONE, ON_FRONT, get_openapi}},
    {"GET",    "/metrics",                         {READS, ON_READER, get_metrics}},
    {"GET",    "/v1/me",                           {ANY_ROLE, ON_READER, get_me}},
    {"GET",    "/v1/backup",                       {ADMIN | OF_EVERY_STUDY, ON_READER, get_backup}},
    {"POST",   "/v1/plan",                         {READS, ON_READER, post_plan}},

    {"POST",   "/v1/tokens",                       {ADMIN | MONITOR, ON_WRITER, post_token}},
    {"GET",    "/v1/tokens",                       {ADMIN | MONITOR, ON_READER, get_tokens, PAGE}},
    {"DELETE", "/v1/tokens/{id}",                  {ADMIN | MONITOR, ON_WRITER, delete_token}},

    {"POST",   "/v1/studies",                      {ADMIN | OF_EVERY_STUDY, ON_WRITER, post_study}},
    {"GET",    "/v1/studies",                      {READS, ON_READER, get_studies, PAGE}},
    {"GET",    S,                                  {READS, ON_READER, get_status}},
    {"PATCH",  S,                                  {RUNS, ON_WRITER, patch_study}},
    {"DELETE", S,                                  {ADMIN | WHILE_LOCKED, ON_WRITER, delete_study}},
    {"GET",    S "/archive",                       {ADMIN, ON_READER, get_archive}},
    {"PUT",    S "/archive",                       {ADMIN | OF_EVERY_STUDY, ON_WRITER, put_archive,
                                                    .prepare = prepare_archive,
                                                    .takes_archive = true}},
    {"POST",   S "/archivals",                     {ADMIN | WHILE_LOCKED, ON_WRITER, post_archival}},
    {"GET",    S "/designs",                       {READS, ON_READER, get_designs,
                                                    PAGE " sort where"}},
    {"GET",    S "/params",                        {READS, ON_READER, get_params}},
    {"GET",    S "/map",                           {READS, ON_READER, get_map, "x y bins where"}},
    {"POST",   S "/designs",                       {RUNS, ON_WRITER, post_designs}},
    {"POST",   S "/design-parts",                  {RUNS, ON_WRITER, post_design_part}},
    {"POST",   S "/closures",                      {RUNS, ON_WRITER, post_closure}},
    {"POST",   S "/reopenings",                    {RUNS, ON_WRITER, post_reopening}},
    {"POST",   S "/finish",                        {RUNS | WHILE_LOCKED, ON_WRITER, post_finish}},
    {"POST",   S "/resume",                        {RUNS, ON_WRITER, post_resume}},
    {"POST",   S "/lock",                          {RUNS | WHILE_LOCKED, ON_WRITER, post_lock}},
    {"POST",   S "/unlock",                        {RUNS | WHILE_LOCKED, ON_WRITER, post_unlock}},

    {"GET",    S "/observations",                  {READS, ON_READER, get_observations,
                                                    PAGE " design format"}},
    {"POST",   S "/observations/{id}/corrections", {RUNS, ON_WRITER, post_correction, .prepare = prepare_correction}},
    {"GET",    S "/leases",                        {READS, ON_READER, get_leases, PAGE " state"}},
    {"GET",    S "/failures",                      {READS, ON_READER, get_failures, PAGE}},
    {"GET",    S "/history",                       {READS, ON_READER, get_history, PAGE}},
    {"GET",    S "/events",                        {READS, ON_READER, get_events}},
    {"GET",    S "/audit",                         {RUNS, ON_READER, get_audit,
                                                    PAGE " format action subject actor since until"}},

    {"POST",   S "/subjects",                      {ENROLS, ON_WRITER, post_subject}},
    {"GET",    S "/subjects",                      {ENROLS | MONITOR, ON_READER, get_subjects,
                                                    PAGE " overdue format"}},
    {"GET",    S "/subjects/{id}",                 {ENROLS | MONITOR, ON_READER, get_subject}},
    {"PUT",    S "/subjects/{id}/outcome",         {ENROLS, ON_WRITER, put_outcome}},
    {"POST",   S "/subjects/{id}/unblindings",     {ENROLS | PHARMACIST | WHILE_LOCKED, ON_WRITER,
                                                    post_unblinding}},
    {"GET",    S "/codes",                         {RUNS | PHARMACIST, ON_READER, get_codes, PAGE}},
    {"GET",    S "/codes/{id}",                    {RUNS | PHARMACIST | DISPENSER, ON_READER,
                                                    get_code}},
    {"GET",    S "/report",                        {RUNS, ON_READER, get_trial_report}},
};
/* clang-format on */

/* Where the request keeps the segment that the pattern's next placeholder stands for. */
static const char **placeholder_in(const char *pattern, struct request *request)
{
    if (!strncmp(pattern, "{study}", strlen("{study}")))
        return &request->study;
    if (!strncmp(pattern, "{folder}", strlen("{folder}")))
        return &request->folder;
    return &request->id;
}

static bool matches(const char *pattern, const struct target *target, struct request *request)
{
    request->study = request->folder = request->id = NULL;
    for (size_t i = 0; i < target->segment_count; i++) {
        const char *segment = target->segments[i];
        if (*pattern++ != '/')
            return false;
        size_t length = strcspn(pattern, "/");
        if (*pattern == '{' && *segment)
            *placeholder_in(pattern, request) = segment;
        else if (strncmp(pattern, segment, length) != 0 || segment[length])
            return false;
        pattern += length;
    }
    return !*pattern;
}

static void list_methods(const struct target *target, struct request *request,
                         struct buffer *allowed)
{
    for (const struct route *route = routes; route < routes + COUNT_OF(routes); route++)
        if (!route->endpoint.parse && matches(route->pattern, target, request))
            buffer_printf(allowed, "%s%s%s", allowed->length ? ", " : "", route->method,
                          strcmp(route->method, "GET") != 0 ? "" : ", HEAD");
}

const struct route *route_find(const char *method, const struct target *target, bool csv_body,
                               struct request *request, struct buffer *allowed)
{
    method = strcmp(method, "HEAD") != 0 ? method : "GET";
    for (const struct route *route = routes; route < routes + COUNT_OF(routes); route++)
        if ((csv_body || !route->endpoint.parse) && !strcmp(route->method, method) &&
            matches(route->pattern, target, request))
            return route;
    list_methods(target, request, allowed);
    return NULL;
}
