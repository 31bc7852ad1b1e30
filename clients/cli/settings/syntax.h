/* The short forms in which flags give structured settings, such as --stop confidence=0.95. A
 * structured setting that has none takes JSON, or the name of a file of it. */
#ifndef CLI_SETTINGS_SYNTAX_H
#define CLI_SETTINGS_SYNTAX_H

#include <jansson.h>
#include <stdbool.h>

struct setting_syntax {
    const char *setting;
    /* The JSON for the text of one flag. NULL, having said why, if the text will not do. */
    json_t *(*parse)(const char *text);
    /* NULL, or the name of a flag that is given once for each item, in place of the setting's own.
     * The items make a list, or are objects to be merged if `merges`. */
    const char *item_flag;
    bool merges;
};

/* NULL if the setting has no short form. */
const struct setting_syntax *setting_syntax_of(const char *setting);

#endif
