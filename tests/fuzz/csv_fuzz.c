/* The table reader on any bytes. The first four choose the options, and the rest is the file. */
#include "common/base/memory.h"
#include "common/spreadsheet/table.h"

#include <assert.h>
#include <jansson.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static const char *const OPTIONS[][2] = {
    {"layout", "wide"},          {"header", "no"},         {"header", "yes"},
    {"decimal", "comma"},        {"delimiter", "tab"},     {"encoding", "shift_jis"},
    {"design_column", "a,b"},    {"value_column", "c"},    {"subject_column", "a"},
    {"where", "b!=1"},           {"where", "design=0.5"},  {"decimal", "point"},
    {"layout", "rows"},          {"missing", "-99"},       {"ignore_column", "1"},
    {"ignore_line", "2"},        {"summary_rows", "skip"}, {"key_column", "a,b"},
    {"repeated_keys", "mean"},   {"fill", "down"},         {"value_column", "d"},
    {"replication_column", "b"}, {"n_column", "n"},        {"design_names", "text"},
};
static const char *const PARAMS[] = {"{\"a\":1,\"b\":\"x\"}", "{\"a\":2}", NULL, NULL,
                                     "{\"b\":true}",          NULL,        NULL};
static const char *const KNOWN[] = {"1", "2", "0.5", "0.50", "a", "a 1", " b "};

static void check_text(const char *text)
{
    json_t *utf8 = json_string(text);
    assert(utf8);
    json_decref(utf8);
}

static void check_table(const struct table *table)
{
    for (size_t i = 0; i < table->design_count; i++) {
        check_text(table->designs[i]);
        assert(*table->designs[i] && strlen(table->designs[i]) <= TABLE_MAX_TEXT);
    }
    for (size_t i = 0; i < table->row_count; i++) {
        const struct table_row *row = &table->rows[i];
        assert(row->design < table->design_count ||
               (row->design == TABLE_NO_DESIGN && row->subject));
        assert(row->n >= 1 && row->replication <= TABLE_MAX_REPLICATION);
        for (size_t output = 0; output < table->output_count; output++) {
            assert(fabs(table_values(table, i)[output]) <= TABLE_MAX_VALUE);
            assert(row->n == 1 || table_variances(table, i)[output] >= 0);
        }
        assert(row->line && row->column);
        check_text(row->subject ? row->subject : "");
        check_text(row->key ? row->key : "");
    }
}

static void check_account(const struct account *account)
{
    const struct buffer *phrases[] = {&account->file, &account->header, &account->designs,
                                      &account->values};
    for (size_t i = 0; i < COUNT_OF(phrases); i++)
        check_text(phrases[i]->data);
    for (size_t i = 0; i < account->left_out.count; i++)
        check_text(account->left_out.texts[i]);
    for (size_t i = 0; i < account->warnings.count; i++)
        check_text(account->warnings.texts[i]);
}

static bool read_and_check(const char *file, size_t length, const struct table_options *options,
                           struct table *table)
{
    struct table_error error;
    if (!table_read(file, length, options, table, &error)) {
        assert(*error.text);
        check_text(error.text);
        return false;
    }
    check_table(table);
    check_account(&table->account);
    return true;
}

/* `ocba import --create` makes a study from one reading, and the daemon then reads the file for
 * that study. It may refuse, but must never store other values than the dry run showed. */
static void check_second_reading(const char *file, size_t length, struct table_options options,
                                 const struct table *first)
{
    struct table second;
    options.known_designs = (const char *const *)first->designs;
    options.known_count = first->design_count;
    if (first->design_count < 2 || !read_and_check(file, length, &options, &second))
        return;
    assert(second.row_count == first->row_count);
    for (size_t i = 0; i < first->row_count; i++) {
        assert(second.rows[i].value == first->rows[i].value);
        assert(
            !strcmp(second.designs[second.rows[i].design], first->designs[first->rows[i].design]));
    }
    table_free(&second);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    enum { CHOOSING_BYTES = 4 };
    if (size < CHOOSING_BYTES)
        return 0;
    /* Six bits of each, so that a seed can start with letters: "@@@@" sets nothing. */
    struct table_options options = {0};
    for (size_t i = 0; i < COUNT_OF(OPTIONS); i++)
        if (data[i / 6] >> i % 6 & 1)
            table_set_option(&options, OPTIONS[i][0], OPTIONS[i][1]);
    const char *file = (const char *)data + CHOOSING_BYTES;
    size_t length = size - CHOOSING_BYTES;
    struct table table;
    if (read_and_check(file, length, &options, &table)) {
        check_second_reading(file, length, options, &table);
        table_free(&table);
    }
    options.known_designs = KNOWN;
    options.known_params = PARAMS;
    options.known_count = COUNT_OF(KNOWN);
    options.subjects_are_enrolled = options.pairs_replications = true;
    if (read_and_check(file, length, &options, &table))
        table_free(&table);
    return 0;
}
