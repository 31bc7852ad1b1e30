#include "common/spec/conflicts.h"

#include "common/base/memory.h"
#include "common/spec/prior.h"

#include <ctype.h>

/* One side of a conflict: either something that settings ask for, or an act. */
struct feature {
    const char *name;  /* as it reads in a sentence */
    const char *field; /* the setting that asks for it */
    bool (*is_used)(const struct settings *settings);
    enum act act;
};

static bool is_trial(const struct settings *settings)
{
    return settings->kind == KIND_TRIAL;
}

static bool has_prior(const struct settings *settings)
{
    return prior_is_informative(settings->prior);
}

static bool has_correlated_prior(const struct settings *settings)
{
    return settings->correlated;
}

static bool has_stop(const struct settings *settings)
{
    return settings->stop != OCBA_STOP_NONE;
}

static bool has_rule_ei(const struct settings *settings)
{
    return settings->rule == OCBA_RULE_EI;
}

static bool has_constraints(const struct settings *settings)
{
    return settings->constraints.count > 0;
}

static bool has_top(const struct settings *settings)
{
    return settings->top > 1;
}

static bool has_param_objective(const struct settings *settings)
{
    return settings->objective.output == OCBA_NONE;
}

static bool has_control(const struct settings *settings)
{
    return settings->control[0] != '\0';
}

static bool has_common_seeds(const struct settings *settings)
{
    return settings->common_seeds;
}

static bool has_proven_stop(const struct settings *settings)
{
    return settings->stop == OCBA_STOP_PROVEN;
}

static bool pairs_binary_values(const struct settings *settings)
{
    bool compares = question_has_binary_objective(settings);
    for (size_t i = 0; i < settings->constraints.count; i++) {
        const struct constraint *constraint = &settings->constraints.items[i];
        if (constraint->versus[0] &&
            settings->outputs.items[constraint->output].type == OCBA_BINARY)
            compares = true;
    }
    return compares && settings->common_seeds;
}

static const struct feature TRIAL = {"the kind trial", "kind", is_trial};
static const struct feature PRIOR = {"a prior", "prior", has_prior};
static const struct feature CORRELATED = {"a correlated_prior", "correlated_prior",
                                          has_correlated_prior};
static const struct feature STOP = {"a stop", "stop", has_stop};
static const struct feature RULE_EI = {"the rule ei", "rule", has_rule_ei};
static const struct feature CONSTRAINTS = {"constraints", "constraints", has_constraints};
static const struct feature TOP = {"a top over 1", "top", has_top};
static const struct feature BINARY = {"a binary objective", "outputs",
                                      question_has_binary_objective};
static const struct feature PARAM = {"a param as the objective", "objective", has_param_objective};
static const struct feature CONTROL = {"a control", "control", has_control};
static const struct feature COMMON_SEEDS = {"common_seeds", "common_seeds", has_common_seeds};
static const struct feature PROVEN = {"a proven stop", "stop", has_proven_stop};
static const struct feature PAIRED_BINARY = {"comparing a binary output on common_seeds",
                                             "common_seeds", pairs_binary_values};
static const struct feature SUMMARY = {"a summary", .act = SENDING_A_SUMMARY};
static const struct feature NO_REPLICATION = {"a value without its replication",
                                              .act = SENDING_NO_REPLICATION};
static const struct feature NEW_DESIGNS = {"adding designs", .act = ADDING_DESIGNS};
static const struct feature OWN_PRIOR = {"a design's own prior", .act = GIVING_A_DESIGN_A_PRIOR};

/* A refusal points at `asked`, so that is the act, or the setting that can be changed later. */
static const struct conflict {
    const struct feature *asked, *against;
} CONFLICTS[] = {
    /* A correlated prior is a model of one number, for a fixed set of designs. */
    {&PRIOR, &CORRELATED},
    {&TRIAL, &CORRELATED},
    {&STOP, &CORRELATED},
    {&RULE_EI, &CORRELATED},
    {&NEW_DESIGNS, &CORRELATED},
    {&OWN_PRIOR, &CORRELATED},
    {&CONSTRAINTS, &CORRELATED},
    {&TOP, &CORRELATED},
    {&CONTROL, &CORRELATED},
    {&CORRELATED, &BINARY},
    {&CORRELATED, &COMMON_SEEDS},

    /* Expected improvement is that of the one best mean of independent normal values. */
    {&RULE_EI, &CONSTRAINTS},
    {&RULE_EI, &TOP},
    {&RULE_EI, &BINARY},
    {&RULE_EI, &COMMON_SEEDS},

    /* A prior is on the mean and variance of one design's objective, as a normal number. */
    {&PRIOR, &BINARY},
    {&PRIOR, &PARAM},
    {&PRIOR, &COMMON_SEEDS},
    {&OWN_PRIOR, &BINARY},
    {&OWN_PRIOR, &PARAM},
    {&OWN_PRIOR, &COMMON_SEEDS},

    /* Pairing needs every value, and which replication gave it. Subjects have none. */
    {&TRIAL, &COMMON_SEEDS},
    {&SUMMARY, &COMMON_SEEDS},
    {&NO_REPLICATION, &COMMON_SEEDS},

    /* The proof takes paired differences to be normal. */
    {&PROVEN, &PAIRED_BINARY},
};

static bool refuse_conflict(struct problem *problem, const struct conflict *conflict,
                            const struct place *at)
{
    const char *asked = conflict->asked->name;
    return problem_set(problem, UNSUPPORTED, at, "%c%s cannot be combined with %s.",
                       toupper((unsigned char)asked[0]), asked + 1, conflict->against->name);
}

bool settings_can_be_combined(struct problem *problem, const struct settings *settings)
{
    for (size_t i = 0; i < COUNT_OF(CONFLICTS); i++) {
        const struct feature *asked = CONFLICTS[i].asked;
        if (asked->is_used && asked->is_used(settings) && CONFLICTS[i].against->is_used(settings))
            return refuse_conflict(problem, &CONFLICTS[i], FIELD(NULL, asked->field));
    }
    return true;
}

bool settings_allow(struct problem *problem, const struct settings *settings, enum act act,
                    const struct place *at)
{
    for (size_t i = 0; i < COUNT_OF(CONFLICTS); i++)
        if (CONFLICTS[i].asked->act == act && CONFLICTS[i].against->is_used(settings))
            return refuse_conflict(problem, &CONFLICTS[i], at);
    return true;
}

bool refuse_outside_trials(struct problem *problem, const struct place *at)
{
    return problem_in_field(problem, UNSUPPORTED, at,
                            "is only for a study with \"kind\": \"trial\".");
}
