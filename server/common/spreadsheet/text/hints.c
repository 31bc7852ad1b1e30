#include "common/spreadsheet/text/hints.h"

#include "common/spreadsheet/text/names.h"

#include <string.h>

/* Each list has a space after every word. */
/* clang-format off */
#define RUN_WORDS \
    "run runs rep reps repl replication replications replicate repeat repetition trial " \
    "iteration iter seed row rownames index idx id no nr num number runid runnumber " \
    "lauf durchlauf wiederholung wdh versuch répétition réplication essai " \
    "réplica replica repetición corrida ensayo herhaling "
#define MEAN_WORDS \
    "mean avg average mittelwert mittel durchschnitt moyenne media média promedio gemiddelde " \
    "medel średnia среднее 平均 "
#define SD_WORDS "sd std stdev stddev dev deviation stabw standardabweichung "
#define OTHER_STATISTIC_WORDS \
    "total totals subtotal sum median variance summe gesamt somme suma totale totaal " \
    "итого 合計 合计 "
/* clang-format on */

static const struct {
    const char *words;
    bool one_word_does; /* or else every word of the name must be in the list */
} HINTS[] = {
    [HINT_RUN] = {RUN_WORDS "unnamed random of "},
    [HINT_RUN_STEM] = {RUN_WORDS "r obs sample "},
    [HINT_DESIGN] = {"design dose dosis scenario szenario scénario escenario system config "
                     "configuration alternative policy variant variante arm group gruppe "},
    [HINT_STATISTIC] = {MEAN_WORDS SD_WORDS OTHER_STATISTIC_WORDS, true},
    [HINT_MEAN] = {MEAN_WORDS, true},
    [HINT_SD] = {SD_WORDS "standard st "},
    [HINT_COUNT] = {"n count size runs reps replications anzahl freq frequency  "},
};

static bool is_listed(const char *words, const struct buffer *word)
{
    while (*words) {
        size_t length = strcspn(words, " ");
        if (length == word->length && memcmp(words, word->data, length) == 0)
            return true;
        words += length + 1;
    }
    return false;
}

bool name_hints_at(const char *name, enum name_hint hint)
{
    /* "Run 2" is one run, and no column of them. But pandas and readr number a blank header. */
    if (hint == HINT_RUN && name_has_digit(name))
        return strncmp(name, "Unnamed:", strlen("Unnamed:")) == 0 ||
               strncmp(name, "...", strlen("...")) == 0;
    size_t listed = 0, unlisted = 0;
    struct buffer word = {0};
    for (; name_take_word(&word, &name); word.length = 0) {
        if (is_listed(HINTS[hint].words, &word))
            listed++;
        else
            unlisted++;
    }
    buffer_free(&word);
    if (HINTS[hint].one_word_does)
        return listed > 0;
    return !unlisted && (listed || hint == HINT_RUN);
}
