/* The table reader on any bytes. The first two choose the options, and the rest is the file. */
#include "common/base/memory.h"
#include "common/spreadsheet/table.h"

#include <assert.h>
#include <jansson.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static const char *const OPTIONS[][2] = {
    {"layout", "wide"},       {"header", "no"},        {"header", "yes"},
    {"decimal", "comma"},     {"delimiter", "tab"},    {"encoding", "shift_jis"},
    {"design_column", "a,b"}, {"value_column", "c"},   {"subject_column", "a"},
    {"where", "b!=1"},        {"where", "design=0.5"}, {"decimal", "point"},
};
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
        assert(row->design < table->design_count || (row->design == SIZE_MAX && row->subject));
        assert(fabs(row->value) <= TABLE_MAX_VALUE && row->n >= 1 && row->variance >= 0);
        assert(row->line && row->column);
        check_text(row->subject ? row->subject : "");
        check_text(row->key ? row->key : "");
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size < 2)
        return 0;
    /* Six bits of each, so that a seed can start with letters: "@@" sets nothing. */
    unsigned chosen = (data[0] & 63U) | (data[1] & 63U) << 6;
    struct table_options options = {0};
    for (size_t i = 0; i < COUNT_OF(OPTIONS); i++)
        if (chosen >> i & 1)
            table_set_option(&options, OPTIONS[i][0], OPTIONS[i][1]);
    for (int known = 0; known < 2; known++) {
        struct table table;
        struct table_error error;
        if (table_read((const char *)data + 2, size - 2, &options, &table, &error)) {
            check_table(&table);
            table_free(&table);
        } else {
            assert(*error.text);
            check_text(error.text);
        }
        options.known_designs = KNOWN;
        options.known_count = COUNT_OF(KNOWN);
    }
    return 0;
}
