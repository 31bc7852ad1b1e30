/* The daemon and the table reader advise in the API's terms. This puts them in the command line's.
 */
#ifndef CLI_ARGS_REWORDING_H
#define CLI_ARGS_REWORDING_H

#include "common/base/buffer.h"

/* Adds the message, with "the option value_column" as "--value-column", and a route at its end as
 * the command that uses it. */
void reword_for_command_line(struct buffer *out, const char *message);
/* Adds a warning of the status. The correction that it may suggest gets suggestion_flags. */
void reword_warning(struct buffer *out, const char *warning);

#endif
