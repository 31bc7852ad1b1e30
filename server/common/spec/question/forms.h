/* Reading and writing the settings of question.h, for the table of settings. */
#ifndef COMMON_SPEC_QUESTION_FORMS_H
#define COMMON_SPEC_QUESTION_FORMS_H

#include "common/spec/table.h"

extern const struct setting_form OUTPUTS_FORM, OBJECTIVE_FORM, CONSTRAINTS_FORM, CONTROL_FORM;

/* Reads the name of one of the study's outputs, and gives its place. */
bool output_name_read(struct problem *problem, json_t *json, const struct place *at,
                      const struct settings *settings, size_t *output);
/* Says that there is no such output, and which there are. Returns false. */
bool refuse_unknown_output(struct problem *problem, enum problem_code code, const struct place *at,
                           const struct settings *settings, const char *name);

#endif
