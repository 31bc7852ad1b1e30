/* The table of a study's settings. table.h says how to add one. */
#include "common/spec/table.h"

#include "common/base/limits.h"
#include "common/base/memory.h"
#include "common/spec/correlated_prior.h"
#include "common/spec/prior.h"
#include "common/spec/question/forms.h"
#include "common/spec/stop.h"
#include "common/trial/futility.h"
#include "common/trial/looks.h"
#include "common/trial/strata.h"

const char *const kind_names[] = {"simulation", "trial", NULL};
const char *const goal_names[] = {"max", "min", NULL};
static const char *const rule_names[] = {"ocba-u", "ocba-u-plus", "ocba-k", "ei", "equal", NULL};

/* Where a setting is held: in one member, or in all from the first to the last. */
#define END_OF(member) (offsetof(struct settings, member) + sizeof((struct settings *)0)->member)
#define FROM_TO(first, last)                                                                       \
    offsetof(struct settings, first), END_OF(last) - offsetof(struct settings, first)
#define IN(member) FROM_TO(member, member)

/* Settings are read in this order, so a structured one may refer to those above it. */
const struct setting SETTINGS[] = {
    {"kind", AS_CHOICE, IN(kind), SIMULATED | OF_FORMAT_1, "\"simulation\"", .choices = kind_names,
     .help = "a trial enrols subjects, and assigns them at random"},

    {"goal", AS_CHOICE, IN(goal), MUST_BE_GIVEN | OF_FORMAT_1, .choices = goal_names,
     .help = "whether the best design has the highest or the lowest mean"},

    {"outputs", AS_JSON, IN(outputs), SIMULATED, "[\"value\"]", .form = &OUTPUTS_FORM,
     .value = "OUTPUT",
     .help = "a figure that each result gives, as in wait, cured:binary or wait,unit=min,low=0; "
             "once for each (default: one number, value)"},

    {"objective", AS_JSON, IN(objective), SIMULATED, .form = &OBJECTIVE_FORM,
     .value = "OUTPUT|param=NAME",
     .help = "what the goal applies to: an output, or a known param such as a cost (default: the "
             "first output)"},

    {"constraints", AS_JSON, IN(constraints), SIMULATED, .form = &CONSTRAINTS_FORM,
     .value = "BOUND",
     .help = "a bound on an output's mean, as in 'occupancy>=80' or "
             "'relief>=0.45,versus=placebo,tolerance=0.05'; once for each"},

    {"top", AS_INTEGER, IN(top), SIMULATED, "1", .min = 1, .max = MAX_TOP, .value = "M",
     .help = "how many designs to select"},

    {"control", AS_JSON, IN(control), SIMULATED, .form = &CONTROL_FORM, .value = "DESIGN",
     .help = "a design to compare the others with"},

    {"common_seeds", AS_BOOL, IN(common_seeds), SIMULATED, "false",
     .help = "give replication r of every design the same seed, and compare designs on the "
             "replications that they share"},

    {"budget", AS_INTEGER, IN(budget), MUST_BE_GIVEN | CHANGEABLE | OF_FORMAT_1, .min = 1,
     .max = MAX_BUDGET, .value = "N", .help = "observations in all, imported ones included"},

    {"rule", AS_CHOICE, IN(rule), CHANGEABLE | OF_FORMAT_1, "\"ocba-u\"", .choices = rule_names,
     .help = "what picks the next design (default: ocba-u; with constraints, a top, a binary "
             "objective or common seeds, ocba-u-plus)"},

    {"n0", AS_INTEGER, IN(n0), SIMULATED | OF_FORMAT_1, "3", .min = 2, .max = MAX_N0, .value = "N",
     .help = "values of each design before the rule starts"},

    {"indifference", AS_NUMBER, IN(indifference), CHANGEABLE | OF_FORMAT_1, "0", .min = 0,
     .max = OCBA_MAX_VALUE, .value = "X", .help = "a difference in means too small to matter"},

    {"stop", AS_JSON, FROM_TO(stop, stop_level), CHANGEABLE | SIMULATED | OF_FORMAT_1,
     .form = &STOP_FORM, .value = "STOP",
     .help = "finish before the budget is spent: confidence=0.95, confidence=0.95,proven, "
             "pcs=0.99 or none"},

    {"prior", AS_JSON, IN(prior), SIMULATED | OF_FORMAT_1, "{}", .form = &PRIOR_FORM,
     .value = "JSON|FILE", .help = "every design's prior: {mean, lambda, a, b}"},

    {"correlated_prior", AS_JSON, IN(correlated), SIMULATED | OF_FORMAT_1,
     .form = &CORRELATED_PRIOR_FORM, .value = "JSON|FILE",
     .help = "a joint prior: {mean, a, b} with covariance or kernel"},

    {"lease_seconds", AS_NUMBER, IN(lease_seconds), CHANGEABLE | OF_FORMAT_1, "600", .min = 0.05,
     .max = 31536000, .value = "S", .help = "how long a worker may stay silent"},

    {"max_pending", AS_INTEGER, IN(max_pending), CHANGEABLE | OF_FORMAT_1, .min = 1,
     .max = MAX_PENDING, .value = "N",
     .help = "the most work in flight (default: the larger of budget / 4 and designs x n0; in a "
             "trial, no limit)"},

    {"seed", AS_INTEGER, IN(seed), OF_FORMAT_1, .min = 0, .max = MAX_INTEGER, .value = "N",
     .help = "root of the replication seeds (default: random)"},

    {"paused", AS_BOOL, IN(paused), CHANGEABLE | OF_FORMAT_1, "false",
     .help = "a paused study hands out no work, but takes results"},

    {"blinded", AS_BOOL, IN(blinded), TRIALS_ONLY | OF_FORMAT_1, "false",
     .help = "in a trial, sites get a code in place of the design"},

    {"outcome_days", AS_NUMBER, IN(outcome_days), CHANGEABLE | TRIALS_ONLY | OF_FORMAT_1, "30",
     .min = 0, .max = 36500, .value = "D", .help = "in a trial, when an outcome is overdue"},

    /* A new study gets the latest. The default is for audit trails from before there were any. */
    {"revision", AS_INTEGER, IN(revision), ASSIGNED, "1", .min = 1, .max = OCBA_REVISION},

    {"strata", AS_JSON, IN(strata), TRIALS_ONLY | SIMULATED, .form = &STRATA_FORM,
     .value = "FACTOR=LEVEL,...",
     .help = "in a trial, a factor to balance, such as severity=mild,severe, or site; repeat it "
             "for more"},

    {"looks", AS_JSON, FROM_TO(looks, look_count), TRIALS_ONLY | SIMULATED, .form = &LOOKS_FORM,
     .value = "N,...",
     .help = "in a trial, the counts of outcomes at which probabilities are renewed and stops are "
             "checked (default: after every outcome)"},

    {"futility", AS_JSON, IN(futility), CHANGEABLE | TRIALS_ONLY | SIMULATED,
     .form = &FUTILITY_FORM, .value = "margin=X,probability=P",
     .help = "in a trial, finish when every dose's chance of beating the control by X is under P; "
             "or none"},

    {NULL},
};

_Static_assert(COUNT_OF(SETTINGS) <= MAX_SETTINGS, "raise MAX_SETTINGS");
