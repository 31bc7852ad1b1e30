/* What the checks behind the warnings share. */
#include "study/report/checks.h"

enum { NAMES_SHOWN = 3 };

int64_t values_of(const struct report *report, size_t design)
{
    return ocba_get_stats(report->study->selector, design).n;
}

ocba_availability availability_of(const struct report *report, size_t design)
{
    return report->study->designs[design].availability;
}

bool is_compared(const struct report *report, size_t design)
{
    ocba_availability availability = availability_of(report, design);
    return availability == OCBA_OPEN ||
           (availability == OCBA_SET_ASIDE &&
            values_of(report, design) >= report->study->row.settings.n0);
}

size_t list_designs(const struct report *report, design_test *test, struct buffer *out)
{
    size_t shown[NAMES_SHOWN], count = 0;
    for (size_t design = 0; design < report->study->row.design_count; design++) {
        if (!test(report, design))
            continue;
        if (count < NAMES_SHOWN)
            shown[count] = design;
        count++;
    }
    for (size_t i = 0; i < count && i < NAMES_SHOWN; i++) {
        if (i > 0)
            buffer_text(out, i + 1 == count ? " and " : ", ");
        buffer_printf(out, "\"%s\"", report->study->designs[shown[i]].name);
    }
    if (count > NAMES_SHOWN)
        buffer_printf(out, " and %zu more", count - NAMES_SHOWN);
    return count;
}
