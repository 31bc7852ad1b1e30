/* The scratch database and the one study of a test. */
#include "unit/study/fixture.h"

#include "common/base/memory.h"
#include "study/lifecycle.h"
#include "study/simulation/leases.h"

#include <ftw.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static char *folder;
static struct store *store;
static struct study *latest;

struct moment at_second(double seconds)
{
    const int64_t wall_start = INT64_C(1800000000000), steady_start = 5000;
    int64_t elapsed = llround(seconds * 1000);
    return (struct moment){wall_start + elapsed, steady_start + elapsed};
}

struct store *fixture_store(void)
{
    if (store)
        return store;
    struct buffer path = {0}, why = {0};
    const char *scratch = getenv("TMPDIR");
    buffer_printf(&path, "%s/ocbad-unit-XXXXXX", scratch ? scratch : "/tmp");
    ck_assert_ptr_nonnull(mkdtemp(path.data));
    folder = copy_text(path.data);
    buffer_text(&path, "/ocba.db");
    store = store_open(path.data, &why);
    ck_assert_msg(store, "%s", why.data);
    buffer_free(&path);
    return store;
}

struct study_row fixture_row(void)
{
    struct study_row row = {.name = "test", .design_count = 2, .settings = *settings_defaults()};
    row.settings.seed = 1;
    row.settings.revision = OCBA_REVISION;
    row.settings.budget = 100;
    return row;
}

static void finish_transaction(void)
{
    ck_assert_msg(store_finish(store), "%s", store_last_error(store));
}

static struct study *load(const char *name, struct moment now)
{
    struct study_row row;
    ck_assert(store_find_study(store, name, &row));
    study_free(latest);
    latest = study_load(store, &row);
    ck_assert_msg(latest, "%s", store_last_error(store));
    leases_load(latest, now);
    return latest;
}

struct study *fixture_create(struct study_row row)
{
    struct new_design *designs = allocate(row.design_count, sizeof *designs);
    for (size_t i = 0; i < row.design_count; i++) {
        struct buffer name = {0};
        buffer_printf(&name, "%zu", i + 1);
        designs[i] = (struct new_design){buffer_take(&name), .prior = NO_PRIOR};
    }
    row.created_at = at_second(0).wall;
    study_create(fixture_store(), &row, designs, NULL);
    finish_transaction();
    for (size_t i = 0; i < row.design_count; i++)
        free(designs[i].name);
    free(designs);
    return load(row.name, at_second(0));
}

void fixture_commit(struct study *study)
{
    study_save(study);
    finish_transaction();
}

struct study *fixture_restart(struct study *study, struct moment now)
{
    fixture_commit(study);
    return load(study->row.name, now);
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *walk)
{
    (void)status, (void)type, (void)walk;
    return remove(path);
}

static void clean_up(void)
{
    study_free(latest);
    store_close(store);
    if (folder)
        nftw(folder, remove_entry, 4, FTW_DEPTH | FTW_PHYS);
    free(folder);
    latest = NULL;
    store = NULL;
    folder = NULL;
}

TCase *fixture_case(const char *name)
{
    TCase *tests = tcase_create(name);
    tcase_add_checked_fixture(tests, NULL, clean_up);
    return tests;
}
