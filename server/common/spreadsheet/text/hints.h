/* What a header or a label hints at. A hint only adds to what the cells show: headers come in any
 * language, and these lists know a few. */
#ifndef COMMON_SPREADSHEET_TEXT_HINTS_H
#define COMMON_SPREADSHEET_TEXT_HINTS_H

#include <stdbool.h>

enum name_hint {
    HINT_RUN,       /* "Run number", "seed", "Unnamed: 0", or no name at all */
    HINT_RUN_STEM,  /* "r1", "Rep 2" */
    HINT_DESIGN,    /* "scenario", "dose" */
    HINT_STATISTIC, /* "Mean", "A total", "Std. dev." */
    HINT_MEAN,
    HINT_SD,
    HINT_COUNT,
};
bool name_hints_at(const char *name, enum name_hint hint);

#endif
