/* A model turns the designs' data into beliefs about their means. A selector has one, and reaches
 * it only through this table. */
#ifndef OCBA_MODEL_MODEL_H
#define OCBA_MODEL_MODEL_H

#include "model/beliefs.h"
#include "model/strain.h"

/* What a model, or a question, may be unable to work with. They are bits of a set. */
typedef enum {
    OCBA_FEATURE_ADDED_DESIGNS = 1 << 0,
    OCBA_FEATURE_OWN_PRIORS = 1 << 1,
    OCBA_FEATURE_STOPS = 1 << 2,
    OCBA_FEATURE_RULE_EI = 1 << 3,
    OCBA_FEATURE_GUARD = 1 << 4, /* no setting asks for it: where it is refused, it stays off */
    OCBA_FEATURE_CORRELATED_PRIOR = 1 << 5,
    OCBA_FEATURE_PROVEN_STOP = 1 << 6,
} ocba_feature;

typedef struct {
    unsigned refuses; /* a set of ocba_feature */
    /* Makes room for this many designs; false if out of memory. NULL if it needs none. */
    bool (*reserve)(ocba_selector *selector, size_t capacity);
    /* The design's data, prior or availability has changed. Either brings its posterior up to date,
     * or sets the selector's `posteriors_stale` to put that off. */
    void (*design_changed)(ocba_selector *selector, size_t design);
    /* Does what was put off. NULL if nothing ever is. */
    void (*refresh)(ocba_selector *selector);
    /* Answers the paper's question, as ocba_assess does but for the target shares, the ties and
     * the undefined designs. Fills the beliefs from which those are found. */
    ocba_status (*assess)(ocba_selector *selector, ocba_belief *beliefs, ocba_verdict *verdict,
                          ocba_estimate *estimates);
    /* How far the data strain the priors. NULL if the model takes none. */
    ocba_prior_strain (*prior_strain)(ocba_selector *selector);
    /* Frees what the model keeps in the selector. NULL if it keeps nothing. */
    void (*free)(ocba_selector *selector);
} ocba_model;

/* Each design has normal values, and a prior of its own. A selector starts with this model. */
extern const ocba_model ocba_normal_model;

#endif
