/* Figures for people. NaN is shown as "-". */
#ifndef CLI_TERMINAL_FORMAT_H
#define CLI_TERMINAL_FORMAT_H

/* Returned by value, so that `format_x(...).text` can be an argument. */
struct figure {
    char text[48];
};

/* "97.3%", "99.9994%", "1 - 2.5e-14": never 100%. `log10_pfs` may be NaN. */
struct figure format_pcs(double pcs, double log10_pfs);
/* "12.5%", rounded down like a PCS; the ends are "<0.1%" and ">99.9%". */
struct figure format_probability(double probability);
/* "12.5%", "0.0%", "100.0%". */
struct figure format_share(double share);
/* With the digits that show a difference of `resolution`; six if that is 0 or NaN. */
struct figure format_number(double value, double resolution);
/* "12,345". */
struct figure format_count(long long count);
/* "1 result", "12,345 results". */
struct figure format_amount(long long count, const char *noun);
/* "42s", "3m05s", "2h10m". */
struct figure format_duration(double seconds);

#endif
