/* Patterns by PCRE2, on bytes: a simulator's output need not be UTF-8. */
#include "cli/work/results/pattern.h"

#include "cli/terminal/text.h"
#include "common/base/memory.h"

#define PCRE2_CODE_UNIT_WIDTH 8
#include <pcre2.h>
#include <stdlib.h>

struct pattern {
    pcre2_code *code;
    pcre2_match_data *match;
};

static pcre2_code *compile(const char *expression, struct buffer *mistake)
{
    int error;
    PCRE2_SIZE offset;
    pcre2_compile_context *context = must(pcre2_compile_context_create(NULL));
    pcre2_set_newline(context, PCRE2_NEWLINE_ANYCRLF);
    pcre2_code *code = pcre2_compile((PCRE2_SPTR)expression, PCRE2_ZERO_TERMINATED, PCRE2_MULTILINE,
                                     &error, &offset, context);
    pcre2_compile_context_free(context);
    if (!code) {
        PCRE2_UCHAR message[256];
        pcre2_get_error_message(error, message, sizeof message);
        buffer_printf(mistake, "the pattern '%s' is malformed: %s", expression, (char *)message);
    }
    return code;
}

struct pattern *pattern_compile(const char *expression, struct buffer *mistake)
{
    pcre2_code *code = compile(expression, mistake);
    if (!code)
        return NULL;
    uint32_t groups = 0;
    pcre2_pattern_info(code, PCRE2_INFO_CAPTURECOUNT, &groups);
    if (!groups) {
        buffer_printf(
            mistake,
            "the pattern '%s' needs parentheses around the number, as in 'Mean wait: (\\S+)'",
            expression);
        pcre2_code_free(code);
        return NULL;
    }
    pcre2_jit_compile(code, PCRE2_JIT_COMPLETE); /* where this fails, it is interpreted */
    struct pattern *pattern = allocate(1, sizeof *pattern);
    *pattern = (struct pattern){code, must(pcre2_match_data_create_from_pattern(code, NULL))};
    return pattern;
}

void pattern_find_last(const struct pattern *pattern, const char *text, size_t length, char **group)
{
    if (!pattern)
        return;
    enum { MATCH_END = 1, GROUP_START, GROUP_END };
    const PCRE2_SIZE *found = pcre2_get_ovector_pointer(pattern->match);
    PCRE2_SIZE start = 0, end = 0;
    bool matched = false;
    int outcome;
    for (size_t from = 0; (outcome = pcre2_match(pattern->code, (PCRE2_SPTR)text, length, from,
                                                 PCRE2_NOTEMPTY, pattern->match, NULL)) > 0;
         from = found[MATCH_END]) {
        bool has_group = outcome > 1 && found[GROUP_START] != PCRE2_UNSET;
        start = has_group ? found[GROUP_START] : 0;
        end = has_group ? found[GROUP_END] : 0;
        matched = true;
    }
    struct buffer last = {0};
    if (outcome != PCRE2_ERROR_NOMATCH)
        buffer_text(&last, "(nothing: the pattern is too costly to match)");
    else if (matched)
        text_repair(&last, text + start, end - start);
    else
        return;
    free(*group);
    *group = buffer_take(&last);
}

void pattern_free(struct pattern *pattern)
{
    if (!pattern)
        return;
    pcre2_match_data_free(pattern->match);
    pcre2_code_free(pattern->code);
    free(pattern);
}
