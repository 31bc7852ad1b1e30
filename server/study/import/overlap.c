#include "study/import/overlap.h"

#include "store/imports.h"

#include <endian.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

/* Fewer rows than this begin a longer file too easily by chance. */
enum { FEWEST_TO_ASK = 4 };

/* Of the rows' hashes, so that sorting a sheet, or turning it from long to wide, does not make it
 * a new one. Digests are stored: this must never change. */
struct sum {
    uint64_t halves[2];
};

static uint64_t bits_of(double value)
{
    uint64_t bits;
    value = isnan(value) ? NAN : value + 0.0; /* one NaN, and -0 is 0 */
    memcpy(&bits, &value, sizeof bits);
    return htole64(bits);
}

static void add_row(struct sum *sum, size_t design, const struct table *table, size_t index)
{
    static const unsigned char key[crypto_shorthash_siphashx24_KEYBYTES] = {0};
    const struct table_row *row = &table->rows[index];
    uint64_t fields[2 + 2 * TABLE_MAX_OUTPUTS], hash[2];
    size_t count = 0;
    fields[count++] = htole64(design);
    fields[count++] = htole64(row->n);
    for (size_t i = 0; i < table->output_count; i++) {
        fields[count++] = bits_of(table_values(table, index)[i]);
        fields[count++] = bits_of(row->n > 1 ? table_variances(table, index)[i] : 0);
    }
    crypto_shorthash_siphashx24((unsigned char *)hash, (const unsigned char *)fields,
                                count * sizeof *fields, key);
    for (int i = 0; i < 2; i++)
        sum->halves[i] += le64toh(hash[i]);
}

static const char *spell(struct sum sum, char digest[DIGEST_SIZE])
{
    snprintf(digest, DIGEST_SIZE, "%016" PRIx64 "%016" PRIx64, sum.halves[0], sum.halves[1]);
    return digest;
}

/* The most loose rows, from the first on, that make up an earlier import. */
struct repeat {
    size_t count, last_row;
};

static struct repeat find_repeat(struct import *import, struct study *study)
{
    struct repeat repeat = {0};
    struct sum sum = {0};
    int64_t id = study->row.id;
    size_t size = store_next_import_size(study->store, id, 0);
    for (size_t i = 0; i < import->table.row_count; i++) {
        const struct table_row *row = &import->table.rows[i];
        if (import->fates[i] != ROW_LOOSE)
            continue;
        add_row(&sum, import->designs[row->design], &import->table, i);
        if (++import->loose_count != size)
            continue;
        if (store_has_import(study->store, id, size, spell(sum, import->digest)))
            repeat = (struct repeat){size, i};
        size = store_next_import_size(study->store, id, size);
    }
    spell(sum, import->digest);
    return repeat;
}

bool import_plan_loose(struct import *import, struct study *study)
{
    struct repeat repeat = find_repeat(import, study);
    bool is_same_file = repeat.count && repeat.count == import->loose_count;
    if (!is_same_file && import->overlap == OVERLAP_ASK && repeat.count >= FEWEST_TO_ASK)
        return import_refuse(import, IMPORT_OVERLAP, import->table.rows[repeat.last_row].line, 0,
                             "the %zu values up to here are those of an earlier import; set the "
                             "option overlap to skip if this file is that one with more rows, or "
                             "to keep if they are new results",
                             repeat.count);
    if (is_same_file && import->overlap == OVERLAP_ASK)
        notes_add(&import->table.account.warnings,
                  "an earlier import held just these values, so they are taken as already stored; "
                  "if they are new results that came out the same, set the option overlap to keep");
    bool skips =
        import->overlap == OVERLAP_SKIP || (is_same_file && import->overlap == OVERLAP_ASK);
    for (size_t i = 0; skips && repeat.count && i <= repeat.last_row; i++)
        if (import->fates[i] == ROW_LOOSE)
            import->fates[i] = ROW_DUPLICATE;
    if (is_same_file)
        import->loose_count = 0;
    return true;
}
