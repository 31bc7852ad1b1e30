/* The first steps of an import, away from the writer: from bytes to a table that suits the study.
 */
#include "study/import/import.h"

#include "common/base/memory.h"
#include "common/spreadsheet/for_study.h"
#include "store/designs.h"

#include <assert.h>
#include <stdlib.h>

static void keep_name(void *context, const struct design_row *row)
{
    struct import *import = context;
    if (row->id < import->study.design_count)
        import->names[row->id] = copy_text(row->name);
}

static bool keep_params(void *context, size_t design, const char *params)
{
    struct import *import = context;
    if (design < import->study.design_count)
        import->params[design] = copy_text(params);
    return true;
}

bool import_look_up(struct import *import, struct store *store, const char *study)
{
    if (!store_find_study(store, study, &import->study))
        return false;
    import->names = allocate(import->study.design_count, sizeof(char *));
    import->params = allocate(import->study.design_count, sizeof(char *));
    store_each_design(store, import->study.id, keep_name, import);
    if (import->options.design_column[0]) /* the usual column holds names */
        store_each_params(store, import->study.id, keep_params, import);
    return true;
}

static void forget_designs(struct import *import)
{
    for (size_t i = 0; import->names && i < import->study.design_count; i++) {
        free(import->names[i]);
        free(import->params[i]);
    }
    free(import->names);
    free(import->params);
    import->names = import->params = NULL;
}

static enum problem_code code_of(const struct table_error *error)
{
    if (error->too_large)
        return TOO_LARGE;
    if (error->unsupported)
        return UNSUPPORTED;
    return error->unknown_design ? UNKNOWN_DESIGN : INVALID;
}

bool import_read(struct import *import, const char *bytes, size_t length)
{
    assert(import->names);
    const struct settings *settings = &import->study.settings;
    struct table_options options = import->options;
    struct table_output outputs[TABLE_MAX_OUTPUTS];
    if (options.subject_column && !*options.subject_column)
        import->is_external = true;
    table_options_for_study(&options, settings, outputs);
    options.subjects_are_enrolled = settings->kind == KIND_TRIAL && !import->is_external;
    options.known_designs = (const char *const *)import->names;
    options.known_params = (const char *const *)import->params;
    options.known_count = import->study.design_count;
    bool good = table_read(bytes, length, &options, &import->table, &import->error) &&
                table_suits_study(&import->table, settings, &import->error);
    if (!good)
        import->code = code_of(&import->error);
    /* Elsewhere a subject only links the rows of the file. */
    for (size_t i = 0; !options.subjects_are_enrolled && i < import->table.row_count; i++)
        import->table.rows[i].subject = NULL;
    forget_designs(import);
    return good;
}

void import_free(struct import *import)
{
    forget_designs(import);
    table_free(&import->table);
    free(import->fates);
    free(import->designs);
}
