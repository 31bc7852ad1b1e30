/* A simulated trial's operating characteristics, for a person and as JSON. */
#ifndef CLI_SIMULATE_REPORT_PROTOCOL_H
#define CLI_SIMULATE_REPORT_PROTOCOL_H

#include "cli/simulate/report/report.h"

/* Each is for a report that has characteristics. */
void protocol_print(const struct report *report);
json_t *protocol_json(const struct report *report, size_t strategy);

#endif
