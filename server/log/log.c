/* Words each event as a line, and counts the repeats. output.c writes the lines. */
#include "log/log.h"

#include "common/base/clock.h"
#include "common/base/emit.h"
#include "common/base/limits.h"
#include "common/base/memory.h"
#include "log/output.h"

#include <pthread.h>
#include <stdio.h>

enum {
    LINES_BEFORE_COUNTING = 10,
    COUNTING_MS = 10000,
    /* A client can name any study in a refused request, so only this many are told apart. The
     * rest are counted by their event alone, for which there are places to spare. */
    STUDIES_TOLD_APART = 64,
    SPARE_PLACES = 64,
};

/* Events that are alike, within COUNTING_MS of the first. */
struct burst {
    const char *level, *event;
    char study[MAX_STUDY_NAME + 1];
    int64_t ends_at, count;
};

static pthread_mutex_t bursts_lock = PTHREAD_MUTEX_INITIALIZER;
static struct burst bursts[STUDIES_TOLD_APART + SPARE_PLACES];
static size_t burst_count;

/* The code of the character at `text` if a terminal or a viewer would act on it, though JSON lets
 * it pass: a C1 control, a line separator, or a change of direction. Otherwise 0. */
static unsigned hidden_control(const char *text)
{
    const unsigned char *bytes = (const unsigned char *)text;
    if (bytes[0] == 0xC2 && bytes[1] < 0xA0)
        return bytes[1];
    if (bytes[0] != 0xE2)
        return 0;
    unsigned code = 0x2000 | (bytes[1] & 0x3FU) << 6 | (bytes[2] & 0x3FU);
    bool separates_or_embeds = code >= 0x2028 && code <= 0x202E;
    bool isolates = code >= 0x2066 && code <= 0x2069;
    return separates_or_embeds || isolates ? code : 0;
}

static void add_quoted(struct buffer *line, const char *text)
{
    struct buffer quoted = {0};
    emit_quoted(&quoted, text); /* which also makes it valid UTF-8 */
    for (const char *at = quoted.data; *at;) {
        unsigned code = hidden_control(at);
        if (code) {
            buffer_printf(line, "\\u%04x", code);
            at += code < 0x800 ? 2 : 3;
        } else {
            buffer_char(line, *at++);
        }
    }
    buffer_free(&quoted);
}

static void write_line(const char *level, const char *event, const struct log_field *fields)
{
    struct buffer line = {0};
    buffer_time(&line, clock_now().wall);
    buffer_printf(&line, " level=%s event=%s", level, event);
    for (; fields->key; fields++) {
        buffer_printf(&line, " %s=", fields->key);
        if (fields->text)
            add_quoted(&line, fields->text);
        else
            buffer_integer(&line, fields->number);
    }
    buffer_char(&line, '\n');
    log_output_write(line.data, line.length);
    buffer_free(&line);
}

static const char *study_among(const struct log_field *fields)
{
    for (; fields->key; fields++)
        if (fields->text && !strcmp(fields->key, "study"))
            return fields->text;
    return "";
}

static struct burst *find_burst(const char *event, const char *study)
{
    for (struct burst *burst = bursts; burst < bursts + burst_count; burst++)
        if (!strcmp(burst->event, event) && !strncmp(burst->study, study, MAX_STUDY_NAME))
            return burst;
    return NULL;
}

/* Counts the event, and says whether too many like it have been written already. */
static bool is_one_too_many(const char *level, const char *event, const char *study)
{
    pthread_mutex_lock(&bursts_lock);
    struct burst *burst = find_burst(event, study);
    if (!burst && burst_count >= STUDIES_TOLD_APART) {
        study = "";
        burst = find_burst(event, study);
    }
    if (!burst && burst_count < COUNT_OF(bursts)) {
        burst = &bursts[burst_count++];
        *burst = (struct burst){level, event, .ends_at = clock_steady() + COUNTING_MS};
        snprintf(burst->study, sizeof burst->study, "%s", study);
    }
    bool too_many = burst && ++burst->count > LINES_BEFORE_COUNTING;
    pthread_mutex_unlock(&bursts_lock);
    return too_many;
}

void log_event(const char *level, const char *event, const struct log_field *fields)
{
    /* What is merely information records a change that someone made, so none is left out. */
    if (!strcmp(level, "info") || !is_one_too_many(level, event, study_among(fields)))
        write_line(level, event, fields);
}

static void report(const struct burst *burst)
{
    const struct log_field repeats = {"repeats", .number = burst->count - LINES_BEFORE_COUNTING};
    if (repeats.number <= 0)
        return;
    if (*burst->study)
        write_line(burst->level, burst->event, LOG_FIELDS({"study", burst->study}, repeats));
    else
        write_line(burst->level, burst->event, LOG_FIELDS(repeats));
}

void log_report_repeats(int64_t steady)
{
    pthread_mutex_lock(&bursts_lock);
    size_t kept = 0;
    for (size_t i = 0; i < burst_count; i++) {
        if (steady >= bursts[i].ends_at)
            report(&bursts[i]);
        else
            bursts[kept++] = bursts[i];
    }
    burst_count = kept;
    pthread_mutex_unlock(&bursts_lock);
}
