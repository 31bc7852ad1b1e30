/* Reads the flags about folders, and refuses names that would reach outside a run's own. */
#include "cli/args/input.h"
#include "cli/terminal/text.h"
#include "cli/work/folders/folder.h"
#include "common/base/memory.h"

#include <errno.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

enum { LARGEST_TEMPLATE = 64 << 20 };

#define DEFAULT_ROOT "ocba-runs"

char *path_within(const char *folder, const char *path)
{
    struct buffer joined = {0};
    if (*path != '/')
        buffer_printf(&joined, "%s/", folder);
    buffer_text(&joined, plain_name(path));
    return buffer_take(&joined);
}

const char *plain_name(const char *path)
{
    while (!strncmp(path, "./", 2))
        path += 1 + strspn(path + 1, "/");
    return path;
}

const char *input_name(const char *input)
{
    const char *slash = strrchr(input, '/');
    return slash ? slash + 1 : input;
}

/* Whether the relative path is an input's link, or leads through one. */
static bool is_in_an_input(const struct folder_plan *plan, const char *path)
{
    size_t length = strcspn(path, "/");
    for (size_t i = 0; i < plan->inputs.count; i++) {
        const char *name = input_name(plan->inputs.items[i]);
        if (strlen(name) == length && !strncmp(name, path, length))
            return true;
    }
    return false;
}

bool folder_plan_provides(const struct folder_plan *plan, const char *name)
{
    for (size_t i = 0; i < plan->template_count; i++)
        if (!strcmp(plan->templates[i].to, plain_name(name)))
            return true;
    return is_in_an_input(plan, plain_name(name));
}

/* Whether it is a name for something in the run's folder that nothing else has. */
static bool is_free_name(const struct folder_plan *plan, const char *path)
{
    struct buffer framed = {0};
    buffer_printf(&framed, "/%s/", plain_name(path));
    bool plain =
        !strstr(framed.data, "//") && !strstr(framed.data, "/../") && !strstr(framed.data, "/./");
    buffer_free(&framed);
    return plain && !folder_plan_provides(plan, path);
}

static int add_input(struct folder_plan *plan, const char *given)
{
    if (access(given, F_OK) != 0)
        return complain("cannot use --input %s: %s", given, strerror(errno));
    char *input = copy_text(given);
    for (size_t length = strlen(input); length && input[length - 1] == '/'; length--)
        input[length - 1] = '\0';
    bool named = is_free_name(plan, input_name(input));
    words_add(&plan->inputs, input);
    return named ? EXIT_SUCCESS
                 : usage_error("--input %s must end in a name that no other input has", given);
}

static int load_template(struct template *template)
{
    struct stat status;
    buffer_text(&template->text, "");
    if (!read_file(template->from, LARGEST_TEMPLATE, &template->text))
        return EXIT_FAILURE;
    if (strlen(template->text.data) != template->text.length)
        return complain("the template %s is not text, or is UTF-16. For a file with nothing to "
                        "fill in, give --input",
                        template->from);
    bool executable = stat(template->from, &status) == 0 && (status.st_mode & S_IXUSR);
    template->mode = executable ? 0777 : 0666;
    return EXIT_SUCCESS;
}

static int add_template(struct folder_plan *plan, const char *given)
{
    const char *equals = strrchr(given, '=');
    const char *to = equals ? equals + 1 : input_name(given);
    if (!is_free_name(plan, to))
        return usage_error("in --template %s, TO must be a name within the run's folder that no "
                           "other template or input has",
                           given);
    struct template *template = &plan->templates[plan->template_count++];
    template->from = equals ? must(strndup(given, equals - given)) : copy_text(given);
    template->to = copy_text(plain_name(to));
    return load_template(template);
}

static bool needs_folders(const struct arguments *arguments)
{
    const char *result_file = flag_text(arguments, "result-file");
    return flag_given(arguments, "template") || flag_given(arguments, "input") ||
           flag_given(arguments, "keep-runs") || flag_given(arguments, "runs-dir") ||
           (result_file && *result_file != '/');
}

int folder_plan_read(struct folder_plan *plan, const struct arguments *arguments)
{
    if (!needs_folders(arguments))
        return EXIT_SUCCESS;
    plan->home = getcwd(NULL, 0);
    if (!plan->home)
        return complain("cannot tell which folder this is: %s", strerror(errno));
    const char *text = flag_text(arguments, "runs-dir");
    plan->root = path_within(plan->home, text && *text ? text : DEFAULT_ROOT);
    plan->root_is_ours = !text || access(plan->root, F_OK) != 0;
    plan->keep_all = flag_given(arguments, "keep-runs");
    plan->templates = allocate(arguments->given_count, sizeof *plan->templates);
    int status = EXIT_SUCCESS;
    for (size_t i = 0; !status && (text = flag_item(arguments, "input", i)); i++)
        status = add_input(plan, text);
    for (size_t i = 0; !status && (text = flag_item(arguments, "template", i)); i++)
        status = add_template(plan, text);
    text = flag_text(arguments, "result-file");
    if (!status && text && *text != '/' && !is_free_name(plan, text))
        return usage_error("--result-file %s must be an absolute path, or a name within the run's "
                           "folder that no template or input has",
                           text);
    return status;
}

void folder_plan_free(struct folder_plan *plan)
{
    for (size_t i = 0; i < plan->template_count; i++) {
        free(plan->templates[i].from);
        free(plan->templates[i].to);
        buffer_free(&plan->templates[i].text);
    }
    words_free(&plan->inputs);
    free(plan->templates);
    free(plan->home);
    free(plan->root);
}
