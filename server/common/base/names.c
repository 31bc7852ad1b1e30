/* Searches a short list of names. */
#include "common/base/names.h"

#include <string.h>

int name_index(const char *const *names, const char *name)
{
    for (int i = 0; name && names[i]; i++)
        if (!strcmp(names[i], name))
            return i;
    return -1;
}
