/* Loads the files, reads each, and joins those that hold an output each. */
#include "cli/tables/reading.h"

#include "cli/args/input.h"
#include "cli/tables/messages.h"
#include "cli/terminal/text.h"
#include "common/base/memory.h"
#include "common/spreadsheet/join.h"
#include "common/spreadsheet/sheet/titles.h"
#include "common/spreadsheet/text/number.h"

#include <stdlib.h>
#include <string.h>

/* ---- Loading ---- */

static struct table_file split_name(const char *name)
{
    size_t length = output_name_length(name);
    if (!length)
        return (struct table_file){NULL, name};
    return (struct table_file){must(strndup(name, length)), name + length + 1};
}

bool table_files_open(struct table_files *files, const struct arguments *arguments,
                      const char *const *names, size_t count)
{
    *files = (struct table_files){.arguments = arguments};
    if (count > TABLE_MAX_OUTPUTS) {
        complain("a study has at most %d outputs, and so as many files", TABLE_MAX_OUTPUTS);
        return false;
    }
    while (files->count < count) {
        struct table_file *file = &files->each[files->count];
        *file = split_name(names[files->count++]);
        if (count > 1 && !file->output) {
            complain("give one file, or one for each output as OUTPUT=FILE, not '%s'", file->path);
            return false;
        }
        buffer_text(&file->bytes, "");
        if (!read_file(file->path, LARGEST_TABLE_BYTES, &file->bytes))
            return false;
    }
    files->names_outputs = files->each[0].output;
    return true;
}

void table_files_close(struct table_files *files)
{
    for (size_t i = 0; i < files->count; i++) {
        free(files->each[i].output);
        buffer_free(&files->each[i].bytes);
    }
}

/* ---- Parsing ---- */

static bool parse_file(const struct table_file *file, const struct table_options *options,
                       struct table *table)
{
    struct table_error error;
    if (table_read(file->bytes.data, file->bytes.length, options, table, &error))
        return true;
    complain_of_file(file->path, error.text);
    return false;
}

static void join_phrase(struct buffer *all, const char *output, const struct buffer *own,
                        bool is_same)
{
    if (is_same && !all->length)
        buffer_text(all, own->data);
    else if (!is_same)
        buffer_printf(all, "%s%s: %s", all->length ? ". " : "", output, own->data);
}

static void join_notes(struct notes *all, const char *output, const struct notes *own)
{
    for (size_t i = 0; i < own->count; i++)
        notes_add(all, "%s: %s", output, own->texts[i]);
}

/* A phrase that is the same for every file is said once. */
static void join_accounts(struct table *joined, const struct table *tables)
{
    const struct account *first = NULL;
    bool same_file = true, same_header = true, same_designs = true, same_values = true;
    for (size_t i = 0; i < joined->output_count; i++) {
        const struct account *own = &tables[i].account;
        if (!tables[i].output_count)
            continue;
        first = first ? first : own;
        same_file = same_file && !strcmp(first->file.data, own->file.data);
        same_header = same_header && !strcmp(first->header.data, own->header.data);
        same_designs = same_designs && !strcmp(first->designs.data, own->designs.data);
        same_values = same_values && !strcmp(first->values.data, own->values.data);
    }
    struct account *all = &joined->account;
    for (size_t i = 0; i < joined->output_count; i++) {
        const struct account *own = &tables[i].account;
        const char *output = joined->outputs[i];
        if (!tables[i].output_count)
            continue;
        join_phrase(&all->file, output, &own->file, same_file);
        join_phrase(&all->header, output, &own->header, same_header);
        join_phrase(&all->designs, output, &own->designs, same_designs);
        join_phrase(&all->values, output, &own->values, same_values);
        join_notes(&all->left_out, output, &own->left_out);
        join_notes(&all->warnings, output, &own->warnings);
    }
    if (joined->missing)
        notes_add(&all->warnings,
                  "a result that lacks a needed output is left out whole, as missing: there %s %zu",
                  joined->missing == 1 ? "is" : "are", joined->missing);
}

/* Reads each file into the place of its output. */
static bool parse_each(const struct table_files *files, const struct table_options *options,
                       struct table *tables)
{
    for (const struct table_file *file = files->each; file < files->each + files->count; file++) {
        size_t place = 0;
        while (place < options->output_count &&
               strcasecmp(options->outputs[place].name, file->output) != 0)
            place++;
        if (place == options->output_count || tables[place].output_count) {
            complain("%s=%s: %s", file->output, file->path,
                     place == options->output_count ? "there is no such output"
                                                    : "that output has a file already");
            return false;
        }
        struct table_options own = *options;
        own.outputs = &options->outputs[place];
        own.output_count = 1;
        own.pairs_replications = true;
        if (!parse_file(file, &own, &tables[place]))
            return false;
    }
    for (size_t i = 0; i < options->output_count; i++)
        if (options->outputs[i].needed && !tables[i].output_count) {
            complain("the output %s needs a file too: add %s=FILE", options->outputs[i].name,
                     options->outputs[i].name);
            return false;
        }
    return true;
}

static bool parse_and_join(const struct table_files *files, struct table_options options,
                           struct table *joined)
{
    struct table_output named[TABLE_MAX_OUTPUTS];
    if (!options.output_count) {
        for (size_t i = 0; i < files->count; i++)
            named[i] = (struct table_output){files->each[i].output, .needed = true};
        options.outputs = named;
        options.output_count = files->count;
    }
    struct table *tables = allocate(options.output_count, sizeof *tables);
    struct table_error error;
    bool good = parse_each(files, &options, tables);
    if (good && table_join(tables, options.outputs, options.output_count, joined, &error)) {
        join_accounts(joined, tables);
    } else if (good) {
        complain_of_file("the files cannot be joined", error.text);
        good = false;
    }
    for (size_t i = 0; i < options.output_count; i++)
        table_free(&tables[i]);
    free(tables);
    return good;
}

bool table_files_parse(const struct table_files *files, struct table_options options,
                       struct table *table)
{
    if (!table_flags_to_options(files->arguments, &options))
        return false;
    return files->names_outputs ? parse_and_join(files, options, table)
                                : parse_file(&files->each[0], &options, table);
}

/* ---- For commands that store nothing ---- */

/* Two columns may yet be a design and its value. */
static bool holds_bare_numbers(const struct table_file *file)
{
    struct sheet sheet;
    struct table_error error;
    if (!sheet_read(file->bytes.data, file->bytes.length, &(struct sheet_options){0}, &sheet,
                    &error))
        return false;
    size_t top = row_below_titles(&sheet), width = sheet_width(&sheet, top), numbers = 0;
    for (size_t column = 0; column < width; column++) {
        const char *text = sheet_text(&sheet, top, column);
        numbers += number_is_numeral(text) || number_is_missing(text);
    }
    sheet_free(&sheet);
    return width >= 3 && numbers == width;
}

/* A long table without a header needs "--header no". */
static bool may_be_wide_unsaid(const struct arguments *arguments)
{
    return !flag_given(arguments, "layout") && !flag_given(arguments, "design-column") &&
           !flag_given(arguments, "value-column") &&
           !(flag_given(arguments, "header") && !strcmp(flag_text(arguments, "header"), "no"));
}

bool read_tables(const struct arguments *arguments, const char *const *names, size_t count,
                 const struct table_output *outputs, size_t output_count, struct table *table)
{
    struct table_options options = {.outputs = outputs,
                                    .output_count = output_count,
                                    .pairs_replications = flag_given(arguments, "common-seeds")};
    struct table_files files;
    bool good = table_files_open(&files, arguments, names, count);
    if (good && may_be_wide_unsaid(arguments) && holds_bare_numbers(&files.each[0])) {
        options.layout = "wide";
        complain_of_file(
            files.each[0].path,
            "it holds only numbers, so each column is taken for a design, as with --layout wide");
    }
    good = good && table_files_parse(&files, options, table);
    table_files_close(&files);
    if (!good)
        return false;
    json_t *account = account_to_json(&table->account);
    print_account(stderr, account);
    print_account_warnings(account);
    json_decref(account);
    return true;
}
