/* An .xlsx file is a zip archive of XML parts. This streams one part through expat, within limits
 * that keep a small hostile file from taking much time or memory. */
#ifndef COMMON_SPREADSHEET_XLSX_PACKAGE_H
#define COMMON_SPREADSHEET_XLSX_PACKAGE_H

#include "common/spreadsheet/error.h"

enum { PACKAGE_MAX_UNPACKED = 256 << 20 }; /* bytes, of all the parts that are read */

struct package {
    struct zip *archive;
    size_t unpacked;
    struct table_error *error;
};

/* What to do with a part's XML. Names come without their prefix. Any function may be NULL. */
struct xml_visitor {
    void (*start)(struct xml_visitor *self, const char *element, const char **attributes);
    void (*end)(struct xml_visitor *self, const char *element);
    void (*text)(struct xml_visitor *self, const char *text, size_t length);
    bool done;   /* the visitor sets it to stop early */
    bool failed; /* or this, having filled the package's error */
};

/* `bytes` must outlive the package. On failure there is nothing to close. */
bool package_open(struct package *package, const char *bytes, size_t length,
                  struct table_error *error);
void package_close(struct package *package);
bool package_has(const struct package *package, const char *part);
bool package_visit(struct package *package, const char *part, struct xml_visitor *visitor);

/* The value of an attribute, whatever its prefix, or "". */
const char *xml_attribute(const char **attributes, const char *name);
/* Whether an attribute is there and says "1" or "true". */
bool xml_is_set(const char **attributes, const char *name);
/* Fills the error for a workbook that breaks the format's rules, and gives false. */
bool package_refuse_damaged(const struct package *package, const char *cause);

#endif
