/* The settings that say what a study asks: its outputs, which of them to optimise, and within what
 * bounds. They are part of `struct settings`. docs/questions.md explains them. */
#ifndef COMMON_SPEC_QUESTION_QUESTION_H
#define COMMON_SPEC_QUESTION_QUESTION_H

#include "common/base/limits.h"
#include "ocba.h"

enum { MAX_OUTPUT_NAME = 64, MAX_UNIT = 32, MAX_TOP = 1000 };

/* One of the figures that a run, or a subject, gives. */
struct output {
    char name[MAX_OUTPUT_NAME + 1];
    char unit[MAX_UNIT + 1]; /* or "" */
    ocba_output_type type;
    double low, high; /* of any one value; NaN where none was given */
};

struct outputs {
    size_t count;
    const struct output *items; /* interned */
};

/* What the goal applies to: an output's mean, or a param that every design has. */
struct objective {
    size_t output;                   /* OCBA_NONE for a param */
    char param[MAX_OUTPUT_NAME + 1]; /* or "" */
};

/* A bound on an output's mean, or on its difference from that of the design `versus`. */
struct constraint {
    size_t output;
    ocba_side side;
    double bound, tolerance;
    double close_at; /* a trial closes a design whose chance of breaking it is over this; or 0 */
    char versus[MAX_NAME + 1]; /* or "" */
};

struct constraints {
    size_t count;
    const struct constraint *items; /* interned; NULL if there are none */
};

struct settings;

/* OCBA_NONE if the study has no output of that name. */
size_t question_find_output(const struct settings *settings, const char *name);
/* Whether every result must have the output: it is the objective, or is constrained. */
bool question_needs_output(const struct settings *settings, size_t output);
/* The output that stands for a result where there is room for one number. It is never absent: it is
 * the objective or, if that is a param, the output of the first constraint. */
size_t question_main_output(const struct settings *settings);
/* Whether the outputs have names of their own. If not, there is one, called `value`. */
bool question_names_outputs(const struct settings *settings);
bool question_has_binary_objective(const struct settings *settings);
/* Whether it is the paper's question: which one design has the best mean of a number, from
 * independent runs? Further outputs and a control leave it so, since no decision rests on them. */
bool question_is_plain(const struct settings *settings);

/* On which output a design is compared with the control, and which way is better. */
struct control_comparison {
    size_t output;
    ocba_goal goal;
};

struct control_comparison question_control_comparison(const struct settings *settings);

#endif
