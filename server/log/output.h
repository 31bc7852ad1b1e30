/* Takes the log's lines to standard error, without ever waiting for whoever reads it.
 *
 * A pipe, a socket or a terminal stops taking bytes when its reader pauses. So lines for one of
 * those wait in memory, and a thread of their own writes them. When too many wait, further ones
 * are dropped, and the event `log_dropped` later says how many. */
#ifndef LOG_OUTPUT_H
#define LOG_OUTPUT_H

#include <stddef.h>

/* Call it once, before other threads start. Until then, lines are written at once. */
void log_output_start(void);
void log_output_write(const char *line, size_t length);
/* Gives the lines that still wait a second to go out. Call it before the process ends. */
void log_output_flush(void);

#endif
