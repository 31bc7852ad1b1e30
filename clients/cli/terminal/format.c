/* Rounding figures so that they never claim more than is known. */
#include "cli/terminal/format.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>

/* Keeps 0.95, which a double holds as 0.94999..., from being rounded down to 94.9%. */
static const double ROUNDING_SLACK = 1e-6;

__attribute__((format(printf, 1, 2))) static struct figure figure(const char *format, ...)
{
    struct figure result;
    va_list values;
    va_start(values, format);
    vsnprintf(result.text, sizeof result.text, format, values);
    va_end(values);
    return result;
}

struct figure format_pcs(double pcs, double log10_pfs)
{
    if (isnan(pcs))
        return figure("-");
    if (pcs < 0.001)
        return figure("<0.1%%");
    if (!isfinite(log10_pfs))
        log10_pfs = log10(1 - pcs);
    if (!isfinite(log10_pfs))
        return figure(">99.9%%");
    if (log10_pfs < -6) {
        /* By hand, because the chance of being wrong may be too small for a double. */
        double exponent = floor(log10_pfs), digits = round(10 * pow(10, log10_pfs - exponent)) / 10;
        if (digits >= 10)
            return figure("1 - 1.0e%.0f", exponent + 1);
        return figure("1 - %.1fe%.0f", digits, exponent);
    }
    /* Rounded down, with a digit past the last 9. */
    int decimals = (int)fmax(1, ceil(-log10_pfs) - 2);
    double scale = pow(10, decimals);
    double rounded_down = floor(pcs * 100 * scale + ROUNDING_SLACK);
    double just_under_100 = 100 * scale - 1;
    return figure("%.*f%%", decimals, fmin(rounded_down, just_under_100) / scale);
}

struct figure format_probability(double probability)
{
    if (probability < 0.001)
        return figure("<0.1%%");
    if (probability > 0.999)
        return figure(">99.9%%");
    return format_share(floor(1000 * probability + ROUNDING_SLACK) / 1000);
}

struct figure format_share(double share)
{
    return isnan(share) ? figure("-") : figure("%.1f%%", 100 * share);
}

struct figure format_number(double value, double resolution)
{
    if (isnan(value))
        return figure("-");
    if (!(resolution > 0) || !isfinite(resolution))
        return figure("%.6g", value);
    double decimals = -floor(log10(resolution));
    if (decimals <= 8 && fabs(value) < 1e13)
        return figure("%.*f", (int)fmax(decimals, 0), value);
    double digits = value == 0 ? 1 : floor(log10(fabs(value))) + decimals + 1;
    return figure("%.*g", (int)fmin(fmax(digits, 1), 17), value);
}

struct figure format_count(long long count)
{
    if (count < 1000)
        return figure("%lld", count);
    return figure("%s,%03lld", format_count(count / 1000).text, count % 1000);
}

struct figure format_amount(long long count, const char *noun)
{
    return figure("%s %s%s", format_count(count).text, noun, count == 1 ? "" : "s");
}

struct figure format_duration(double seconds)
{
    if (!isfinite(seconds))
        return figure("-");
    long long whole = llround(seconds);
    if (whole < 60)
        return figure("%llds", whole);
    if (whole < 3600)
        return figure("%lldm%02llds", whole / 60, whole % 60);
    return figure("%lldh%02lldm", whole / 3600, whole / 60 % 60);
}
