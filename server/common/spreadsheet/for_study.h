/* What a study's settings say of how a table is read for it, and of the values that it may hold.
 * The daemon, a dry run and `ocba simulate` all use this, so that they see the same values. */
#ifndef COMMON_SPREADSHEET_FOR_STUDY_H
#define COMMON_SPREADSHEET_FOR_STUDY_H

#include "common/spec/settings.h"
#include "common/spreadsheet/table.h"

/* Sets the options' outputs, which are kept in `outputs` and point into `settings`, and whether
 * replications are paired. */
void table_options_for_study(struct table_options *options, const struct settings *settings,
                             struct table_output outputs[TABLE_MAX_OUTPUTS]);
/* Refuses a value outside its output's range, and with common seeds a summary, a value without a
 * replication, or a replication that comes twice. Makes the summaries of binary outputs exact. */
bool table_suits_study(struct table *table, const struct settings *settings,
                       struct table_error *error);
/* Adds what the table holds of one design to an open JSON object: its n and mean of the main output
 * and, if there are several outputs, of each. `means` has table_means of each output. */
void table_emit_design(struct buffer *out, const struct settings *settings,
                       struct design_mean *const *means, size_t design);

#endif
