/* Holds on the interned parts of settings. */
#include "common/base/intern.h"
#include "common/spec/settings.h"

/* None of them can be changed, so a study's settings let go of the same parts that they held. */
static void visit_interned(const struct settings *settings, void (*visit)(const void *copy))
{
    visit(settings->outputs.items);
    visit(settings->constraints.items);
    visit(settings->strata);
    visit(settings->looks);
}

void settings_hold(const struct settings *settings)
{
    visit_interned(settings, intern_hold);
}

void settings_let_go(const struct settings *settings)
{
    visit_interned(settings, intern_let_go);
}
