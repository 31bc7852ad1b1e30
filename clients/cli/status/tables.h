/* The tables of `ocba status`, for the designs that a status holds. */
#ifndef CLI_STATUS_TABLES_H
#define CLI_STATUS_TABLES_H

#include <jansson.h>

/* A row for each design, with the columns that the study's question calls for. */
void print_designs_table(const json_t *status);
/* Each design's difference from the control, after an empty line. Nothing if there is no control.
 */
void print_control_table(const json_t *status);

#endif
