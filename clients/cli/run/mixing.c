/* Keeps the values of two simulators out of one study. `ocba run` puts a digest of its simulator at
 * the end of its worker's name, which is stored with each value. So a command that gave no value
 * leaves no trace, and may be mended freely. */
#include "cli/http/path.h"
#include "cli/run/steps.h"
#include "cli/terminal/text.h"

#include <string.h>

#define MARK " simulator="

void worker_name_mark(struct work_options *options, const char *digest)
{
    size_t length = strlen(options->name);
    snprintf(options->name + length, sizeof options->name - length, MARK "%s", digest);
}

/* NULL unless the value came from `ocba run`, and still counts. */
static const char *simulator_of(const json_t *observation)
{
    const char *worker = field_text(observation, "worker");
    size_t length = strlen(worker), ending = strlen(MARK) + SHORT_DIGEST_DIGITS;
    if (length < ending || json_is_true(json_object_get(observation, "void")))
        return NULL;
    const char *mark = worker + length - ending;
    return strncmp(mark, MARK, strlen(MARK)) ? NULL : mark + strlen(MARK);
}

enum origin { NO_SIMULATOR_KNOWN, THIS_SIMULATOR, ONLY_OTHER_SIMULATORS, UNREADABLE };

/* One value from this simulator is enough: it was the first, or was declared to be the same. */
static enum origin origin_of_values(struct client *client, const char *path, const char *digest)
{
    enum origin origin = NO_SIMULATOR_KNOWN;
    json_t *page = NULL, *observation;
    do {
        page = client_next_page(client, path, page);
        if (!page)
            return UNREADABLE;
        size_t i;
        json_array_foreach (json_object_get(page, "observations"), i, observation) {
            const char *simulator = simulator_of(observation);
            if (simulator && origin != THIS_SIMULATOR)
                origin = strcmp(simulator, digest) ? ONLY_OTHER_SIMULATORS : THIS_SIMULATOR;
        }
    } while (origin != THIS_SIMULATOR && *field_text(page, "next"));
    json_decref(page);
    return origin;
}

bool study_admits_simulator(struct client *client, const char *study, const char *digest)
{
    struct buffer path = study_path(study, "/observations");
    enum origin origin = origin_of_values(client, path.data, digest);
    buffer_free(&path);
    if (origin == ONLY_OTHER_SIMULATORS)
        complain("the results in %s came from another command, template or way of reading the "
                 "output, so nothing was run. To start afresh, give the study a new name. If the "
                 "change leaves the results as they were, add --same-simulator",
                 study);
    return origin == NO_SIMULATOR_KNOWN || origin == THIS_SIMULATOR;
}
