/* One line of progress on standard error. Call these from one thread at a time. */
#ifndef CLI_TERMINAL_PROGRESS_H
#define CLI_TERMINAL_PROGRESS_H

/* On a terminal, redraws a bar and the text, at most ten times a second. Elsewhere it prints a
 * plain line now and then, ever more rarely, and nothing in the first two seconds. */
void progress_show(double fraction, const char *format, ...) __attribute__((format(printf, 2, 3)));
/* Seconds from one line to the next, at present. */
double progress_interval(void);
/* Wipes the bar. The functions of text.h do so before they print. */
void progress_clear(void);

/* Seconds on a clock that never jumps. */
double seconds_now(void);

#endif
