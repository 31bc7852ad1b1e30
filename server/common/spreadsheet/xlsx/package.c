#include "common/spreadsheet/xlsx/package.h"

#include "common/base/memory.h"

#include <expat.h>
#include <string.h>
#include <zip.h>

enum {
    BLOCK = 1 << 16,
    DEEPEST = 64,
    LONGEST_TAG = 1 << 20, /* expat holds a tag whole, and may scan it again with each block */
};

struct parse {
    XML_Parser parser;
    struct xml_visitor *visitor;
    size_t depth;
    size_t since_event; /* bytes given to expat since it last reported anything */
    const char *fault;
};

bool package_refuse_damaged(const struct package *package, const char *cause)
{
    return table_refuse(package->error, 0, 0,
                        "the workbook is damaged (%s); open it and save it again, as .xlsx or as "
                        "\"CSV UTF-8\"",
                        cause);
}

bool package_open(struct package *package, const char *bytes, size_t length,
                  struct table_error *error)
{
    *package = (struct package){.error = error};
    zip_source_t *source = must(zip_source_buffer_create(bytes, length, 0, NULL));
    zip_error_t why;
    zip_error_init(&why);
    package->archive = zip_open_from_source(source, ZIP_RDONLY, &why);
    zip_error_fini(&why);
    if (package->archive)
        return true;
    zip_source_free(source);
    return package_refuse_damaged(package, "it is cut short, or is not a whole zip archive");
}

void package_close(struct package *package)
{
    zip_discard(package->archive);
}

bool package_has(const struct package *package, const char *part)
{
    return zip_name_locate(package->archive, part, ZIP_FL_NOCASE) >= 0;
}

static const char *without_prefix(const char *name)
{
    const char *colon = strchr(name, ':');
    return colon ? colon + 1 : name;
}

const char *xml_attribute(const char **attributes, const char *name)
{
    for (; *attributes; attributes += 2)
        if (strcmp(without_prefix(attributes[0]), name) == 0)
            return attributes[1];
    return "";
}

bool xml_is_set(const char **attributes, const char *name)
{
    const char *value = xml_attribute(attributes, name);
    return strcmp(value, "1") == 0 || strcmp(value, "true") == 0;
}

static bool has_stopped(const struct parse *parse)
{
    return parse->fault || parse->visitor->done || parse->visitor->failed;
}

static void on_start(void *context, const char *element, const char **attributes)
{
    struct parse *parse = context;
    parse->since_event = 0;
    if (++parse->depth > DEEPEST)
        parse->fault = "its XML nests too deeply";
    if (!has_stopped(parse) && parse->visitor->start)
        parse->visitor->start(parse->visitor, without_prefix(element), attributes);
}

static void on_end(void *context, const char *element)
{
    struct parse *parse = context;
    parse->since_event = 0;
    parse->depth--;
    if (!has_stopped(parse) && parse->visitor->end)
        parse->visitor->end(parse->visitor, without_prefix(element));
}

static void on_text(void *context, const char *text, int length)
{
    struct parse *parse = context;
    parse->since_event = 0;
    if (!has_stopped(parse) && parse->visitor->text)
        parse->visitor->text(parse->visitor, text, (size_t)length);
}

/* No workbook has one, and its entities could expand without bound. */
static void on_doctype(void *context, const char *name, const char *system_id,
                       const char *public_id, int has_internal_subset)
{
    (void)name, (void)system_id, (void)public_id, (void)has_internal_subset;
    struct parse *parse = context;
    parse->fault = "its XML declares a document type";
    XML_StopParser(parse->parser, XML_FALSE);
}

static bool refuse_unpacked(const struct package *package)
{
    table_explain(package->error, 0, 0,
                  "the workbook unpacks to more than %d MiB; split it, or save the sheet as \"CSV "
                  "UTF-8\"",
                  PACKAGE_MAX_UNPACKED >> 20);
    package->error->too_large = true;
    return false;
}

/* Bytes are counted as they come, since the size that an archive declares may be false. */
static bool feed(struct package *package, zip_file_t *file, struct parse *parse)
{
    for (bool at_end = false; !at_end && !has_stopped(parse);) {
        zip_int64_t length = zip_fread(file, must(XML_GetBuffer(parse->parser, BLOCK)), BLOCK);
        if (length < 0)
            return package_refuse_damaged(package, "a part of it does not unpack");
        package->unpacked += (size_t)length;
        if (package->unpacked > PACKAGE_MAX_UNPACKED)
            return refuse_unpacked(package);
        parse->since_event += (size_t)length;
        at_end = length == 0;
        if (XML_ParseBuffer(parse->parser, (int)length, at_end) != XML_STATUS_OK &&
            !has_stopped(parse))
            parse->fault = "its XML is not well formed";
        if (parse->since_event > LONGEST_TAG)
            parse->fault = "a tag of its XML is too long";
    }
    if (parse->visitor->failed)
        return false;
    return !parse->fault || package_refuse_damaged(package, parse->fault);
}

bool package_visit(struct package *package, const char *part, struct xml_visitor *visitor)
{
    zip_stat_t declared;
    if (zip_stat(package->archive, part, ZIP_FL_NOCASE, &declared) != 0)
        return package_refuse_damaged(package, "a part of it is missing");
    if (declared.size > PACKAGE_MAX_UNPACKED)
        return refuse_unpacked(package);
    zip_file_t *file = zip_fopen_index(package->archive, declared.index, 0);
    if (!file)
        return package_refuse_damaged(package, "a part of it is encrypted or does not unpack");
    struct parse parse = {.parser = must(XML_ParserCreate(NULL)), .visitor = visitor};
    XML_SetUserData(parse.parser, &parse);
    XML_SetElementHandler(parse.parser, on_start, on_end);
    XML_SetCharacterDataHandler(parse.parser, on_text);
    XML_SetStartDoctypeDeclHandler(parse.parser, on_doctype);
    bool good = feed(package, file, &parse);
    XML_ParserFree(parse.parser);
    zip_fclose(file);
    return good;
}
