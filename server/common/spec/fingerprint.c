/* Fingerprints are stored, so a request must give the same one in every release. Hence the first
 * part is frozen, and a later setting enters only when it is not at its default. */
#include "common/spec/fingerprint.h"

#include "common/base/emit.h"

static void add_settings_of_format_1(struct digest *digest, const struct settings *settings,
                                     size_t k, const struct correlated_prior *correlated)
{
    const double numbers[] = {
        settings->kind,
        settings->goal,
        (double)settings->n0,
        settings->indifference,
        settings->prior.mean,
        settings->prior.lambda,
        settings->prior.a,
        settings->prior.b,
        settings->blinded,
        (double)settings->seed,
        (double)settings->budget,
        settings->rule,
        settings->stop,
        settings->stop_level,
        settings->lease_seconds,
        settings->outcome_days,
        settings->paused,
        (double)settings_max_pending(settings, k),
        correlated->a,
        correlated->b,
    };
    size_t means = settings->correlated ? k : 0;
    digest_add(digest, numbers, sizeof numbers);
    digest_add(digest, correlated->mean, means * sizeof(double));
    if (correlated->kernel)
        digest_text(digest, correlated->kernel);
    else
        digest_add(digest, correlated->covariance, means * k * sizeof(double));
}

static void add_design(struct digest *digest, const struct new_design *design)
{
    struct buffer text = {0};
    prior_write(&text, "prior", design->prior);
    emit_number(&text, NULL, design->min_share);
    digest_text(digest, design->name);
    digest_text(digest, design->params);
    digest_text(digest, text.data);
    buffer_free(&text);
}

/* In the order of the table, so the rows of a release must keep their order among themselves. */
static void add_later_settings(struct digest *digest, const struct settings *settings)
{
    for (const struct setting *setting = SETTINGS; setting->name; setting++) {
        if ((setting->traits & (OF_FORMAT_1 | ASSIGNED)) || setting_is_default(setting, settings))
            continue;
        struct buffer text = {0};
        setting_write(&text, setting->name, setting, settings);
        digest_text(digest, text.data);
        buffer_free(&text);
    }
}

void fingerprint_take(const struct settings *settings, const struct design_list *designs,
                      const struct correlated_prior *correlated, char hex[DIGEST_SIZE])
{
    struct digest digest;
    digest_begin(&digest);
    add_settings_of_format_1(&digest, settings, designs->count, correlated);
    for (size_t i = 0; i < designs->count; i++)
        add_design(&digest, &designs->items[i]);
    add_later_settings(&digest, settings);
    digest_end(&digest, hex);
}

void fingerprint_add_total(char hex[DIGEST_SIZE], int64_t total_designs)
{
    struct digest digest;
    digest_begin(&digest);
    digest_text(&digest, hex);
    digest_add(&digest, &total_designs, sizeof total_designs);
    digest_end(&digest, hex);
}
