/* From a simulator's text and the flags that describe it to a result, and the variables it gets. */
#include "cli/terminal/text.h"
#include "cli/work/command/environment.h"
#include "cli/work/results/result.h"
#include "common/base/memory.h"
#include "unit/support/suite.h"

enum { MOST_FLAGS = 3 };

#define TWO "[\"wait\", \"full\"]"

static const struct example {
    const char *text;
    const char *result; /* its JSON, or a part of the cause or mistake */
    const char *flags[MOST_FLAGS][2];
    const char *outputs;
} EXAMPLES[] = {
    {"warming up\n3\n  -4.5e1 \r\n\n", "{\"value\":-45}"},
    {"50%\r2.5", "{\"value\":2.5}"},
    {"\xef\xbb\xbf-1\r\n", "{\"value\":-1}"},
    {"\xef\xbb\xbf-1\r\nend", "{\"value\":-1}", {{"pattern", "^(-.)"}}},
    {"\xef\xbb\xbf", "printed nothing"},
    {"", "printed nothing"},
    {"3\ndone\n", "not a finite number: \"done\""},
    {"3 4\n", "not a finite number"},
    {"3,5\n", "not a finite number"},
    {"nan\n", "not a finite number"},
    {"1e200\n", "beyond the limit"},
    {"{\"wait\": 3}\n", "give --field"},

    {"log\n{\"wait\": 3}\n", "{\"value\":3}", {{"field", "wait"}}},
    {"{\"wait\": 1}\n{\n \"all\": [\n  {\"wait\": 2}\n ],\n \"wait\": 4\n}\n",
     "{\"value\":4}",
     {{"field", "wait"}}},
    {"{\"a\": {\"b\": 5}, \"id\": 99999999999999999999}", "{\"value\":5}", {{"field", "a.b"}}},
    {"{\"wait\": \"3\"}\n", "no number in the field", {{"field", "wait"}}},
    {"{\"wait\": 3}\ncrashed\n", "does not end in a JSON object", {{"field", "wait"}}},

    {"wait: 1\r\nwait: 2.5\r\nbye\r\n", "{\"value\":2.5}", {{"pattern", "^wait: (.*)$"}}},
    {"t=1 t=22 x", "{\"value\":22}", {{"pattern", "t=(\\d+)"}}},
    {"value=4\n9", "{\"value\":4}", {{"pattern", "value=(\\S+)"}}},
    {"\xff wait: 7", "{\"value\":7}", {{"pattern", "value=wait: ([[:digit:]]+)"}}},
    {"wait: 1\nwait: nan\n",
     "matched is not a finite number: \"nan\"",
     {{"pattern", "wait: (\\S+)"}}},
    {"b", "matched is not a finite number", {{"pattern", "(1)|b"}}},
    {"3\n", "nothing in it matches", {{"pattern", "wait: (\\S+)"}}},
    {"3", "needs parentheses", {{"pattern", "\\d+"}}},
    {"3", "malformed", {{"pattern", "(\\d+"}}},
    {"3", "more than one", {{"pattern", "(\\d)"}, {"field", "a"}}},

    {"3", "{\"values\":{\"wait\":3}}", .outputs = "[\"wait\"]"},
    {"{\"wait\": 3}", "{\"values\":{\"wait\":3}}", .outputs = "[\"wait\"]"},
    {"{\"full\": true, \"id\": \"x\", \"wait\": 3}", "{\"values\":{\"wait\":3,\"full\":1}}",
     .outputs = TWO},
    {"{\"wait\": 3, \"full\": null}", "{\"values\":{\"wait\":3}}", .outputs = TWO},
    {"{\"wait\": 3, \"full\": \"no\"}", "no number in the field \"full\"", .outputs = TWO},
    {"3", "give each output a --pattern", .outputs = TWO},
    {"{\"s\": {\"wait\": 3}, \"f\": 0}",
     "{\"values\":{\"wait\":3,\"full\":0}}",
     {{"field", "s"}, {"field", "full=f"}},
     TWO},
    {"W 2\nF 1\n",
     "{\"values\":{\"wait\":2,\"full\":1}}",
     {{"pattern", "wait=W (.*)"}, {"pattern", "full=F (.*)"}},
     TWO},
    {"wait=2 max_wait=8 full=1 9",
     "{\"values\":{\"wait\":2,\"full\":1}}",
     {{"pattern", "wait=(\\d)"}, {"pattern", "full=(\\d)"}},
     TWO},
    {"5 min\n{\"full\": 0}",
     "{\"values\":{\"wait\":5,\"full\":0}}",
     {{"pattern", "wait=(\\d) min"}},
     TWO},
    {"9", "nothing in it matches", {{"pattern", "wait=(\\d)"}}, TWO},
    {"9", "The study has wait, full", {{"pattern", "W (\\d)"}}, TWO},
    {"9", "The study has wait, full", {{"timeout-value", "9"}}, TWO},
};

static void read_example(const struct example *example, struct buffer *outcome)
{
    struct flag flags[MOST_FLAGS];
    struct argument given[MOST_FLAGS];
    struct arguments arguments = {.given = given};
    for (size_t i = 0; i < MOST_FLAGS && example->flags[i][0]; i++) {
        flags[i] = (struct flag){example->flags[i][0]};
        given[arguments.given_count++] = (struct argument){&flags[i], example->flags[i][1]};
    }
    json_t *outputs = example->outputs ? json_loads(example->outputs, 0, NULL) : NULL;
    struct sources sources = {0};
    struct matches matches = {&sources};
    struct capture text = {0};
    buffer_text(&text.text, example->text);
    json_t *result = sources_read(&sources, &arguments, outputs, "", outcome)
                         ? result_read(&text, "it", &matches, outcome)
                         : NULL;
    ck_assert(!result == (outcome->length > 0));
    ck_assert(!result == (*example->result != '{'));
    if (result)
        text_of_json(outcome, result);
    json_decref(result);
    json_decref(outputs);
    buffer_free(&text.text);
    matches_free(&matches);
    sources_free(&sources);
}

START_TEST(results)
{
    struct buffer outcome = {0};
    read_example(&EXAMPLES[_i], &outcome);
    ck_assert_msg(strstr(outcome.data, EXAMPLES[_i].result), "%s", outcome.data);
    buffer_free(&outcome);
}
END_TEST

/* Params, and then every OCBA_PARAM_ variable that they give. */
static const char *const VARIABLES[][2] = {
    {"{\"beds\": 1}", "beds=1 BEDS=1 "},          {"{\"s\": 1, \"S\": 2}", "s=1 S=2 "},
    {"{\"S\": 2, \"s\": 1}", "S=2 s=1 "},         {"{\"a-b\": 1, \"a_b\": 2}", "a_b=2 "},
    {"{\"a-b\": 1, \"a.b\": 2, \"a b\": 3}", ""},
};

START_TEST(no_variable_holds_another_params_value)
{
    static const char PREFIX[] = "OCBA_PARAM_";
    json_t *lease = json_pack("{so}", "params", json_loads(VARIABLES[_i][0], 0, NULL));
    struct words variables = environment_of_lease("study", lease, NULL);
    struct buffer found = {0};
    buffer_text(&found, "");
    for (size_t i = 0; i < variables.count; i++)
        if (!strncmp(variables.items[i], PREFIX, strlen(PREFIX)))
            buffer_printf(&found, "%s ", variables.items[i] + strlen(PREFIX));
    ck_assert_str_eq(found.data, VARIABLES[_i][1]);
    buffer_free(&found);
    words_free(&variables);
    json_decref(lease);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("results");
    TCase *all = tcase_create("all");
    tcase_set_timeout(all, 60);
    tcase_add_loop_test(all, results, 0, COUNT_OF(EXAMPLES));
    tcase_add_loop_test(all, no_variable_holds_another_params_value, 0, COUNT_OF(VARIABLES));
    suite_add_tcase(suite, all);
    return suite;
}
