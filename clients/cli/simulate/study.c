/* Turns the flags of `ocba simulate` into the settings, designs and prior of its study. */
#include "study.h"

#include "cli/settings/flags.h"
#include "cli/simulate/truth/flags.h"
#include "common/base/memory.h"
#include "common/spec/conflicts.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static int report(struct problem *problem)
{
    int status = usage_error("%s", problem->detail.data);
    problem_free(problem);
    return status;
}

/* Every design has the param `index`, from 1, and `dose` if the truth gives it one. */
static json_t *designs_json(const struct truth *truth)
{
    json_t *designs = json_array();
    for (size_t i = 0; i < truth->k; i++) {
        json_t *params = json_pack("{sI}", "index", (json_int_t)i + 1);
        if (!isnan(truth->designs[i].dose))
            json_object_set_new(params, "dose", json_real(truth->designs[i].dose));
        json_array_append_new(
            designs, json_pack("{ssso}", "name", truth->designs[i].name, "params", params));
    }
    return designs;
}

static int add_param(const char *text, json_t *designs)
{
    const char *equals = strchr(text, '=');
    if (!equals || equals == text)
        return usage_error("--param takes NAME=A,B,.. with a number for each design, not '%s'",
                           text);
    char *name = must(strndup(text, (size_t)(equals - text)));
    struct numbers given = {0};
    int status = parse_numbers("param", equals + 1, -INFINITY, &given);
    if (status == EXIT_SUCCESS && given.count != json_array_size(designs))
        status = usage_error("--param has %zu numbers for %s, and there are %zu designs",
                             given.count, name, json_array_size(designs));
    for (size_t i = 0; status == EXIT_SUCCESS && i < given.count; i++) {
        json_t *params = json_object_get(json_array_get(designs, i), "params");
        if (json_object_set_new(params, name, json_real(given.values[i])) != 0)
            status = usage_error("--param: the name is not UTF-8");
    }
    free(given.values);
    free(name);
    return status;
}

/* Outputs that only --means or --data name are plain numbers. */
static int add_outputs(const struct truth *truth, json_t *request)
{
    if (!truth->outputs[0].name || json_object_get(request, "outputs"))
        return EXIT_SUCCESS;
    json_t *names = must(json_array());
    json_object_set_new(request, "outputs", names);
    for (size_t j = 0; j < truth->output_count; j++)
        if (json_array_append_new(names, json_string(truth->outputs[j].name)) != 0)
            return usage_error("an output's name is not UTF-8");
    return EXIT_SUCCESS;
}

static int add_confidence(const struct arguments *arguments, json_t *request)
{
    if (!flag_given(arguments, "confidence"))
        return EXIT_SUCCESS;
    if (flag_given(arguments, "stop"))
        return usage_error("--confidence cannot be combined with --stop");
    double level = flag_number(arguments, "confidence", 0);
    if (level <= 0 || level >= 1)
        return usage_error("--confidence must lie between 0 and 1, such as 0.95, not %s",
                           flag_text(arguments, "confidence"));
    json_object_set_new(request, "stop", json_pack("{sf}", "confidence", level));
    return EXIT_SUCCESS;
}

static bool read_request(struct problem *problem, json_t *request, struct scenario *scenario)
{
    struct settings *settings = &scenario->settings;
    json_t *designs = NULL;
    if (!settings_read_new(problem, request, FIELDS({"designs", AS_JSON, &designs}), settings) ||
        !design_list_read(problem, settings, 0, designs, &scenario->designs) ||
        !design_list_fits(problem, settings, 0, 0, &scenario->designs))
        return false;
    return !settings->correlated ||
           correlated_prior_read(problem, json_object_get(request, "correlated_prior"), designs,
                                 scenario->designs.count, &scenario->correlated);
}

int study_from_flags(const struct arguments *arguments, struct scenario *scenario)
{
    json_t *request = must(json_pack("{sssIsfso}", "goal", goal_names[scenario->truth.goal],
                                     "budget", (json_int_t)flag_integer(arguments, "budget", 0),
                                     "indifference", flag_number(arguments, "indifference", 0),
                                     "designs", designs_json(&scenario->truth)));
    struct problem problem = {0};
    int status = settings_to_json(arguments, request);
    const char *param;
    for (size_t i = 0; status == EXIT_SUCCESS && (param = flag_item(arguments, "param", i)); i++)
        status = add_param(param, json_object_get(request, "designs"));
    if (status == EXIT_SUCCESS)
        status = add_outputs(&scenario->truth, request);
    if (status == EXIT_SUCCESS)
        status = add_confidence(arguments, request);
    if (status == EXIT_SUCCESS && !read_request(&problem, request, scenario))
        status = report(&problem);
    json_decref(request);
    return status;
}

int study_check_rule(const struct scenario *scenario, ocba_rule rule)
{
    struct settings settings = scenario->settings;
    struct problem problem = {0};
    settings.rule = rule;
    return settings_can_be_combined(&problem, &settings) ? EXIT_SUCCESS : report(&problem);
}
