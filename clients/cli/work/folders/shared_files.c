/* Tells a file's name from any other argument, and sees whether the file is written to. */
#include "cli/work/folders/shared_files.h"

#include "cli/args/input.h"

#include <stdlib.h>
#include <sys/stat.h>

/* In nanoseconds; -1 unless it is a plain file. */
static json_int_t written_at(const char *path)
{
    struct stat status;
    if (stat(path, &status) != 0 || !S_ISREG(status.st_mode))
        return -1;
    return (json_int_t)status.st_mtim.tv_sec * 1000000000 + status.st_mtim.tv_nsec;
}

/* False if there is no such file. */
static bool note(json_t *shared, const char *path)
{
    json_int_t time = written_at(path);
    if (time != -1)
        json_object_set_new_nocheck(shared, path, json_integer(time));
    return time != -1;
}

/* A plain word or a number may be a file's name by chance, and a program's is looked up on PATH. */
static bool looks_like_path(const char *text, bool is_program)
{
    double number;
    return *text != '/' && strpbrk(text, is_program ? "/" : "./") && !parse_number(text, &number);
}

static void resolve(json_t *shared, const struct folder_plan *plan, char **argument,
                    const char *name)
{
    char *path = path_within(plan->home, name);
    if (note(shared, path)) {
        struct buffer resolved = {0};
        buffer_printf(&resolved, "%.*s%s", (int)(name - *argument), *argument, path);
        free(*argument);
        *argument = buffer_take(&resolved);
    }
    free(path);
}

void shared_files_find(json_t *shared, const struct folder_plan *plan, const char *result_file,
                       struct words *arguments)
{
    for (size_t i = 0; i < plan->inputs.count; i++) {
        char *path = path_within(plan->home, plan->inputs.items[i]);
        note(shared, path);
        free(path);
    }
    for (size_t i = 0; i < arguments->count; i++) {
        const char *name = arguments->items[i];
        if (*name == '-' && strchr(name, '='))
            name = strchr(name, '=') + 1; /* as in --net=city.xml */
        bool is_result = result_file && !strcmp(plain_name(name), plain_name(result_file));
        if (looks_like_path(name, i == 0) && !is_result && !folder_plan_provides(plan, name))
            resolve(shared, plan, &arguments->items[i], name);
    }
}

const char *shared_files_changed(json_t *shared)
{
    const char *path;
    json_t *time;
    json_object_foreach (shared, path, time)
        if (written_at(path) != json_integer_value(time))
            return path;
    return NULL;
}
