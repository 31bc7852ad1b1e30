/* The table of settings: that it agrees with OpenAPI and the library, that what it writes reads
 * back, and that a request keeps the fingerprint that the first release gave it. */
#include "common/base/emit.h"
#include "common/base/memory.h"
#include "common/spec/fingerprint.h"
#include "unit/support/suite.h"

#include <stdlib.h>

/* Single quotes stand for double ones. */
static json_t *parse(const char *text)
{
    char *json = copy_text(text);
    for (char *at = json; *at; at++)
        if (*at == '\'')
            *at = '"';
    json_t *parsed = json_loads(json, JSON_DECODE_ANY, NULL);
    ck_assert_msg(parsed, "%s", json);
    free(json);
    return parsed;
}

/* ---- Against schema/openapi.json ---- */

static json_t *openapi;

static void load_openapi(void)
{
    openapi = json_load_file("schema/openapi.json", 0, NULL);
    ck_assert_ptr_nonnull(openapi);
}

static void free_openapi(void)
{
    json_decref(openapi);
}

static json_t *schema(const char *name)
{
    return json_object_get(json_object_get(json_object_get(openapi, "components"), "schemas"),
                           name);
}

static json_t *property(const char *schema_name, const char *name)
{
    return json_object_get(json_object_get(schema(schema_name), "properties"), name);
}

/* A keyword of a property, or of the schema that it refers to. */
static json_t *keyword(json_t *of, const char *name)
{
    const char *reference = json_string_value(json_object_get(of, "$ref"));
    json_t *own = json_object_get(of, name);
    return own || !reference ? own : json_object_get(schema(strrchr(reference, '/') + 1), name);
}

static bool lists(json_t *list, const char *name)
{
    for (size_t i = 0; i < json_array_size(list); i++)
        if (!strcmp(json_string_value(json_array_get(list, i)), name))
            return true;
    return false;
}

static void check_range(const struct setting *setting, json_t *described)
{
    json_t *minimum = keyword(described, "minimum"), *maximum = keyword(described, "maximum");
    ck_assert_msg(minimum && json_number_value(minimum) == setting->min, "%s: minimum",
                  setting->name);
    /* The bound on every value is stated once, not on each field. */
    ck_assert_msg(maximum ? json_number_value(maximum) == setting->max
                          : setting->max == OCBA_MAX_VALUE,
                  "%s: maximum", setting->name);
}

static void check_description(const struct setting *setting, json_t *described)
{
    static const char *const types[] = {
        [AS_INTEGER] = "integer", [AS_NUMBER] = "number", [AS_BOOL] = "boolean"};
    if (setting->form)
        return;
    if (setting->type != AS_CHOICE)
        ck_assert_pstr_eq(json_string_value(keyword(described, "type")), types[setting->type]);
    if (setting->type == AS_INTEGER || setting->type == AS_NUMBER)
        check_range(setting, described);
    size_t count = 0;
    for (; setting->choices && setting->choices[count]; count++)
        ck_assert(lists(keyword(described, "enum"), setting->choices[count]));
    ck_assert_uint_eq(json_array_size(keyword(described, "enum")), count);
}

/* A description ends as in "Default: 3." or "Default: `ocba-u`.". */
static void check_default(const struct setting *setting, json_t *described)
{
    if (!setting->otherwise || setting->form)
        return;
    const char *description = json_string_value(json_object_get(described, "description"));
    const char *said = description ? strstr(description, "Default: ") : NULL;
    ck_assert_msg(said, "%s: no default", setting->name);
    said += strlen("Default: ");
    said += strspn(said, "`\"");
    const char *value = setting->otherwise + strspn(setting->otherwise, "\"");
    size_t length = strcspn(value, "\"");
    ck_assert_msg(!strncmp(said, value, length) && strchr("`\".,", said[length]), "%s: default",
                  setting->name);
}

START_TEST(openapi_describes_each_setting_as_the_table_does)
{
    size_t given_at_creation = 0, changeable = 0;
    for (const struct setting *setting = SETTINGS; setting->name; setting++) {
        json_t *created = property("NewStudy", setting->name);
        json_t *changed = property("StudyChange", setting->name);
        ck_assert_msg(property("Status", setting->name), "Status lacks %s", setting->name);
        ck_assert_msg((created == NULL) == ((setting->traits & ASSIGNED) != 0), "NewStudy: %s",
                      setting->name);
        ck_assert_msg((changed != NULL) == ((setting->traits & CHANGEABLE) != 0), "StudyChange: %s",
                      setting->name);
        ck_assert(lists(json_object_get(schema("NewStudy"), "required"), setting->name) ==
                  ((setting->traits & MUST_BE_GIVEN) != 0));
        if (created) {
            check_description(setting, created);
            check_default(setting, created);
            given_at_creation++;
        }
        if (changed) {
            check_description(setting, changed);
            changeable++;
        }
    }
    /* Beside settings, the one has a name, designs and their total, and the other a reason. */
    ck_assert_uint_eq(json_object_size(json_object_get(schema("NewStudy"), "properties")),
                      given_at_creation + 3);
    ck_assert_uint_eq(json_object_size(json_object_get(schema("StudyChange"), "properties")),
                      changeable + 1);
}
END_TEST

START_TEST(the_rules_are_the_librarys)
{
    const struct setting *rule = SETTINGS;
    while (strcmp(rule->name, "rule") != 0)
        rule++;
    int i = 0;
    do
        ck_assert_pstr_eq(rule->choices[i], ocba_rule_name((ocba_rule)i));
    while (rule->choices[i++]);
}
END_TEST

/* ---- Requests, with the fingerprints that release 0.1.0 stored for them ---- */

static const struct {
    const char *request, *fingerprint;
} RELEASED[] = {
    {"{'goal': 'max', 'budget': 100, 'designs': 2}",
     "774a19aaa7bb0158a60fa9082f067ab585e21fdc444071f8c2e707a7492efb57"},
    {"{'goal': 'min', 'budget': 5000, 'designs': ['a', {'name': 'b', 'params': {'s': 2, 'x': 1.5}, "
     "'prior': {'lambda': 2}}], 'rule': 'ocba-u-plus', 'n0': 5, 'indifference': 0.1, 'stop': "
     "{'confidence': 0.95, 'proven': true}, 'prior': {'mean': 1, 'lambda': 0.5, 'a': 2, 'b': 3}, "
     "'seed': 42, 'lease_seconds': 30, 'max_pending': 7, 'paused': true}",
     "d6dd3012824c5507d096571d09ef7d87a39e554f3faea2bf6fd40fdbc3b47086"},
    {"{'goal': 'max', 'budget': 60, 'kind': 'trial', 'blinded': true, 'outcome_days': 14, 'stop': "
     "{'pcs': 0.9}, 'designs': [{'name': 'placebo', 'min_share': 0.25}, 'drug']}",
     "8d12827987216062ae34c2c15b34823c3a9882bd9d2f04433bc34204aed6b329"},
    {"{'goal': 'max', 'budget': 60, 'designs': 2, 'correlated_prior': {'mean': [0, 1], 'a': 2, "
     "'b': 1, 'covariance': [[1, 0.5], [0.5, 1]]}}",
     "8cfb68e27aa0e81ec6f6abc4072d1971925d68c5a940c72ff5d53f17daecdebc"},
    {"{'goal': 'max', 'budget': 60, 'designs': [{'name': 'a', 'params': {'d': 1}}, {'name': 'b', "
     "'params': {'d': 2}}], 'correlated_prior': {'mean': 0, 'a': 2, 'b': 1, 'kernel': {'param': "
     "'d', 'length': 2, 'sd': 3}}}",
     "bb688b97ebd00eb69829b60e3d9459df4e47d20294ba5e64b649b5663e0f5699"},
};

static struct settings read_request(json_t *request, char fingerprint[DIGEST_SIZE])
{
    struct problem problem = {0};
    struct settings settings;
    struct design_list list = {0};
    struct correlated_prior correlated = {0};
    json_t *designs = NULL, *prior = json_object_get(request, "correlated_prior");
    bool read =
        settings_read_new(&problem, request, FIELDS({"designs", AS_JSON, &designs}), &settings) &&
        design_list_read(&problem, &settings, 0, designs, &list) &&
        (!prior || correlated_prior_read(&problem, prior, designs, list.count, &correlated));
    ck_assert_msg(read, "%s", problem.detail.data);
    struct settings as_asked = settings;
    if (!has_field(request, "seed"))
        as_asked.seed = NO_SEED;
    fingerprint_take(&as_asked, &list, &correlated, fingerprint);
    design_list_free(&list);
    correlated_prior_free(&correlated);
    return settings;
}

START_TEST(a_request_keeps_its_released_fingerprint)
{
    char fingerprint[DIGEST_SIZE];
    json_t *request = parse(RELEASED[_i].request);
    read_request(request, fingerprint);
    ck_assert_str_eq(fingerprint, RELEASED[_i].fingerprint);

    for (const struct setting *setting = SETTINGS; setting->name; setting++)
        if (setting->otherwise && !(setting->traits & ASSIGNED) &&
            !has_field(request, setting->name))
            json_object_set_new(request, setting->name, parse(setting->otherwise));
    read_request(request, fingerprint);
    ck_assert_msg(!strcmp(fingerprint, RELEASED[_i].fingerprint), "a spelt-out default changed it");
    json_decref(request);
}
END_TEST

START_TEST(what_is_written_reads_back)
{
    char fingerprint[DIGEST_SIZE];
    json_t *request = parse(RELEASED[_i].request);
    struct settings settings = read_request(request, fingerprint), again = *settings_defaults();
    struct buffer text = {0}, first = {0}, second = {0};
    emit_object(&text, NULL);
    emit_integer(&text, "budget", settings.budget);
    settings_write(&text, &settings, 2);
    emit_object_end(&text);
    json_t *record = parse(text.data);
    ck_assert(settings_read_record(&(struct problem){0}, record, &again));
    ck_assert_pstr_eq(settings_contradiction(&again, &settings, 2, &first, &second), NULL);

    again.lease_seconds = 7;
    ck_assert_pstr_eq(settings_contradiction(&again, &settings, 2, &first, &second),
                      "lease_seconds");
    ck_assert_str_eq(first.data, "7");
    buffer_free(&text);
    buffer_free(&first);
    buffer_free(&second);
    json_decref(record);
    json_decref(request);
}
END_TEST

Suite *test_suite(void)
{
    TCase *described = tcase_create("described"), *requests = tcase_create("requests");
    tcase_add_checked_fixture(described, load_openapi, free_openapi);
    tcase_add_test(described, openapi_describes_each_setting_as_the_table_does);
    tcase_add_test(described, the_rules_are_the_librarys);
    tcase_add_loop_test(requests, a_request_keeps_its_released_fingerprint, 0, COUNT_OF(RELEASED));
    tcase_add_loop_test(requests, what_is_written_reads_back, 0, COUNT_OF(RELEASED));
    Suite *suite = suite_create("settings");
    suite_add_tcase(suite, described);
    suite_add_tcase(suite, requests);
    return suite;
}
