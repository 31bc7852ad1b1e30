/* Reads Content-Type and Accept, as RFC 9110 defines them in sections 8.3 and 12.5.1. */
#include "http/media_types.h"

#include "common/spreadsheet/table.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define BLANKS " \t"

/* `item` is a media type, perhaps followed by parameters and by further items. */
static bool names(const char *item, const char *type)
{
    item += strspn(item, BLANKS);
    size_t length = strcspn(item, ",;" BLANKS);
    return length == strlen(type) && !strncasecmp(item, type, length);
}

static bool names_csv(const char *item)
{
    return names(item, "text/csv") || names(item, "text/tab-separated-values");
}

bool content_type_is_csv(const char *content_type)
{
    for (const char *item = content_type; item; item = strchr(item, ',')) {
        item += *item == ',';
        if (names_csv(item) || names(item, WORKBOOK_MEDIA_TYPE))
            return true;
    }
    return false;
}

/* The item's parameter q, from 0 for "not acceptable" to 1, which is the default. */
static double weight_of(const char *item)
{
    for (const char *at = item + strcspn(item, ",;"); *at == ';'; at += strcspn(at, ",;")) {
        at += 1 + strspn(at + 1, BLANKS);
        if (!strncasecmp(at, "q=", 2))
            return strtod(at + 2, NULL);
    }
    return 1;
}

bool accept_prefers_csv(const char *accept)
{
    const char *csv = NULL, *json = NULL, *any_application = NULL, *anything = NULL;
    for (const char *item = accept; item; item = strchr(item, ',')) {
        item += *item == ',';
        if (names_csv(item) && (!csv || weight_of(item) > weight_of(csv)))
            csv = item;
        else if (names(item, "application/json"))
            json = item;
        else if (names(item, "application/*"))
            any_application = item;
        else if (names(item, "*/*"))
            anything = item;
    }
    if (!csv || !(weight_of(csv) > 0))
        return false;
    if (json)
        return weight_of(csv) > weight_of(json) ||
               (weight_of(csv) == weight_of(json) && csv < json);
    const char *wildcard = any_application ? any_application : anything;
    return !wildcard || weight_of(csv) >= weight_of(wildcard);
}
