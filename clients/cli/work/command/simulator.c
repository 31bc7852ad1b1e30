/* The flags that fit `ocba work` and `ocba run` to a simulator as it is. */
#include "cli/work/command/simulator.h"

#include "cli/work/command/placeholders.h"

#include <stdlib.h>
#include <unistd.h>

const struct flag SIMULATOR_FLAGS[] = {
    {"pattern", FLAG_LIST, "[OUTPUT=]REGEX",
     "the result is the first group of the last match, as in 'Mean wait: (\\S+)'"},
    {"field", FLAG_LIST, "[OUTPUT=]NAME",
     "the output ends in a JSON object, and this field is the result; a.b is b within a"},
    {"result-file", FLAG_TEXT, "FILE",
     "read this file, in the run's own folder, in place of standard output"},
    {"template", FLAG_LIST, "FROM=TO",
     "copy FROM into the run's own folder as TO, with the placeholders filled in"},
    {"input", FLAG_LIST, "PATH",
     "link a file or folder that runs only read into the folder of each"},
    {"keep-runs", FLAG_SWITCH, NULL, "keep every run's folder (default: only those that failed)"},
    {"runs-dir", FLAG_TEXT, "DIR", "where the runs' folders are made (default: ocba-runs)"},
    {"timeout", FLAG_NUMBER, "S", "kill a command after S seconds, as a failure (default: never)",
     0.001, 1e9},
    {"timeout-value", FLAG_LIST, "[OUTPUT=]X",
     "a run that times out counts as X, and is not tried again"},
    {0},
};

int simulator_read(struct simulator *simulator, const struct arguments *arguments)
{
    simulator->words = arguments->operands + arguments->before_dashes;
    simulator->result_file = flag_text(arguments, "result-file");
    int status = sources_check_flags(arguments);
    return status ? status : folder_plan_read(&simulator->folders, arguments);
}

bool simulator_suits(const struct simulator *simulator, const json_t *lease, struct buffer *mistake)
{
    for (char *const *word = simulator->words; *word && !mistake->length; word++)
        free(placeholders_fill(*word, lease, mistake));
    if (simulator->result_file && !mistake->length)
        free(placeholders_fill(simulator->result_file, lease, mistake));
    for (size_t i = 0; i < simulator->folders.template_count && !mistake->length; i++)
        free(template_fill(&simulator->folders.templates[i], lease, mistake));
    return !mistake->length;
}

void simulator_free(struct simulator *simulator)
{
    if (simulator->folders.root && simulator->folders.root_is_ours)
        rmdir(simulator->folders.root); /* unless a folder was kept */
    folder_plan_free(&simulator->folders);
    sources_free(&simulator->sources);
}
