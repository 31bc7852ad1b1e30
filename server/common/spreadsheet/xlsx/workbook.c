#include "common/spreadsheet/xlsx/workbook.h"

#include "common/base/memory.h"
#include "common/spreadsheet/text/names.h"
#include "common/spreadsheet/text/number.h"
#include "common/spreadsheet/xlsx/worksheet.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_SHEETS = 1000, LONGEST_ATTRIBUTE = 1000, NAMES_SHOWN_BYTES = 300 };

struct tab {
    char *name, *link; /* the link is the id of a relationship, which gives the part */
    char *part;        /* NULL for a tab without cells, such as a chart */
    bool is_hidden, is_candidate;
};

struct workbook {
    struct xml_visitor visitor;
    struct package package;
    char *part, *strings_part, *styles_part;
    struct tab *tabs;
    size_t tab_count, tab_capacity;
    struct workbook_context context;
};

static char *copy_attribute(const char **attributes, const char *name)
{
    return must(strndup(xml_attribute(attributes, name), LONGEST_ATTRIBUTE));
}

static size_t folder_length(const char *part)
{
    const char *slash = strrchr(part, '/');
    return slash ? (size_t)(slash + 1 - part) : 0;
}

/* If the element is a relationship of this type, and `part` is not yet set, sets it to the target,
 * which is named from the folder of `source` or from the root. */
static void follow_link(const char **attributes, const char *type, const char *source, char **part)
{
    const char *given = strrchr(xml_attribute(attributes, "Type"), '/');
    const char *target = xml_attribute(attributes, "Target");
    if (*part || !given || strcmp(given + 1, type) != 0 || strlen(target) > LONGEST_ATTRIBUTE)
        return;
    struct buffer path = {0};
    if (*target == '/')
        target++;
    else
        buffer_add(&path, source, folder_length(source));
    buffer_text(&path, target);
    *part = buffer_take(&path);
}

static void visit_root_link(struct xml_visitor *visitor, const char *element,
                            const char **attributes)
{
    (void)element;
    follow_link(attributes, "officeDocument", "", &((struct workbook *)visitor)->part);
}

static void visit_link(struct xml_visitor *visitor, const char *element, const char **attributes)
{
    (void)element;
    struct workbook *book = (struct workbook *)visitor;
    const char *id = xml_attribute(attributes, "Id");
    follow_link(attributes, "sharedStrings", book->part, &book->strings_part);
    follow_link(attributes, "styles", book->part, &book->styles_part);
    char *part = NULL;
    follow_link(attributes, "worksheet", book->part, &part);
    for (size_t i = 0; part && i < book->tab_count; i++)
        if (!book->tabs[i].part && strcmp(book->tabs[i].link, id) == 0) {
            book->tabs[i].part = part;
            return;
        }
    if (part) { /* a link without a tab: many would each cost a search */
        package_refuse_damaged(&book->package, "a sheet of it has no name");
        visitor->failed = true;
    }
    free(part);
}

static void visit_contents(struct xml_visitor *visitor, const char *element,
                           const char **attributes)
{
    struct workbook *book = (struct workbook *)visitor;
    if (strcmp(element, "workbookPr") == 0 && xml_is_set(attributes, "date1904"))
        book->context.dates_from_1904 = true;
    if (strcmp(element, "calcPr") == 0)
        book->context.awaits_calculation = xml_is_set(attributes, "fullCalcOnLoad");
    if (strcmp(element, "sheet") != 0)
        return;
    if (book->tab_count == MOST_SHEETS) {
        visitor->failed = true;
        table_explain(book->package.error, 0, 0, "the workbook has more than %d sheets",
                      MOST_SHEETS);
        return;
    }
    const char *state = xml_attribute(attributes, "state");
    char *name = copy_text(EXCERPT(xml_attribute(attributes, "name")));
    book->tabs = grow(book->tabs, &book->tab_capacity, book->tab_count + 1, sizeof *book->tabs);
    book->tabs[book->tab_count++] =
        (struct tab){name, copy_attribute(attributes, "id"),
                     .is_hidden = *state && strcmp(state, "visible") != 0};
}

static bool visit(struct workbook *book, const char *part,
                  void (*start)(struct xml_visitor *, const char *, const char **))
{
    book->visitor = (struct xml_visitor){start};
    return package_visit(&book->package, part, &book->visitor);
}

static bool find_workbook_part(struct workbook *book)
{
    struct package *package = &book->package;
    if (package_has(package, "content.xml"))
        return table_refuse(package->error, 0, 0,
                            "the file is an OpenDocument workbook (.ods); save it as .xlsx or as "
                            "\"CSV UTF-8\"");
    if (package_has(package, "_rels/.rels") && !visit(book, "_rels/.rels", visit_root_link))
        return false;
    if (book->part && strstr(book->part, ".bin"))
        return table_refuse(package->error, 0, 0,
                            "the file is a binary workbook (.xlsb); save it as .xlsx");
    return book->part || table_refuse(package->error, 0, 0,
                                      "the file is a zip archive, not a workbook; unpack it");
}

static bool read_contents(struct workbook *book)
{
    struct package *package = &book->package;
    if (!find_workbook_part(book) || !visit(book, book->part, visit_contents))
        return false;
    if (!book->tab_count)
        return table_refuse(package->error, 0, 0, "the file is an Office document without sheets");
    struct buffer links = {0};
    size_t folder = folder_length(book->part);
    buffer_printf(&links, "%.*s_rels/%s.rels", (int)folder, book->part, book->part + folder);
    bool good = visit(book, links.data, visit_link);
    buffer_free(&links);
    /* Some writers link to a list of strings that they had no need to write. */
    if (good && book->strings_part && package_has(package, book->strings_part))
        good = strings_read(package, book->strings_part, &book->context.strings);
    if (good && book->styles_part)
        good = formats_read(package, book->styles_part, &book->context.formats);
    return good;
}

static bool refuse_with_candidates(const struct workbook *book, const char *cause)
{
    struct buffer list = {0};
    buffer_text(&list, "");
    size_t i = 0;
    for (; i < book->tab_count && list.length < NAMES_SHOWN_BYTES; i++)
        if (book->tabs[i].is_candidate)
            buffer_printf(&list, "%s\"%s\"", list.length ? ", " : "", book->tabs[i].name);
    table_explain(book->package.error, 0, 0, "%s; set the option sheet to one of %s%s", cause,
                  list.data, i < book->tab_count ? " and more" : "");
    buffer_free(&list);
    return false;
}

/* By its exact name, else by a loose one, else by its number. */
static const struct tab *find_named(struct workbook *book, const char *name)
{
    const struct tab *found = NULL;
    size_t number = number_of_option(name);
    for (size_t i = 0; i < book->tab_count; i++) {
        struct tab *tab = &book->tabs[i];
        tab->is_candidate = tab->part;
        if (tab->part && strcmp(tab->name, EXCERPT(name)) == 0)
            return tab;
        if (tab->part && !found && names_match(tab->name, name))
            found = tab;
    }
    if (!found && number >= 1 && number <= book->tab_count && book->tabs[number - 1].part)
        found = &book->tabs[number - 1];
    if (!found) {
        struct buffer cause = {0};
        buffer_printf(&cause, "the workbook has no sheet \"%s\"", EXCERPT(name));
        refuse_with_candidates(book, cause.data);
        buffer_free(&cause);
    }
    return found;
}

/* A hidden sheet holds a form's lists of choices, and is read only when it is named. */
static const struct tab *find_only_filled(struct workbook *book)
{
    const struct tab *found = NULL;
    size_t filled = 0;
    for (struct tab *tab = book->tabs; tab < book->tabs + book->tab_count; tab++) {
        if (!tab->part || tab->is_hidden)
            continue;
        struct sheet start = {0};
        bool good = worksheet_read(&book->package, tab->part, &book->context, true, &start);
        tab->is_candidate = start.row_count > 0;
        sheet_free(&start);
        if (!good)
            return NULL;
        if (tab->is_candidate) {
            found = tab;
            filled++;
        }
    }
    if (filled > 1)
        refuse_with_candidates(book, "several sheets of the workbook hold data");
    else if (!filled)
        table_explain(book->package.error, 0, 0, "the workbook's sheets are empty or hidden");
    return filled == 1 ? found : NULL;
}

static void free_workbook(struct workbook *book)
{
    for (size_t i = 0; i < book->tab_count; i++) {
        free(book->tabs[i].name);
        free(book->tabs[i].link);
        free(book->tabs[i].part);
    }
    free(book->tabs);
    free(book->part);
    free(book->strings_part);
    free(book->styles_part);
    strings_free(&book->context.strings);
    formats_free(&book->context.formats);
    package_close(&book->package);
}

bool workbook_read(const char *bytes, size_t length, const char *name, struct sheet *sheet,
                   struct table_error *error)
{
    struct workbook book = {0};
    if (!package_open(&book.package, bytes, length, error))
        return false;
    const struct tab *tab = NULL;
    if (read_contents(&book))
        tab = name && *name ? find_named(&book, name) : find_only_filled(&book);
    bool good = tab && worksheet_read(&book.package, tab->part, &book.context, false, sheet);
    if (good) {
        sheet->name = copy_text(tab->name);
        good =
            sheet->row_count || table_refuse(error, 0, 0, "the sheet \"%s\" is empty", tab->name);
    }
    free_workbook(&book);
    return good;
}
