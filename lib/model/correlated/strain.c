/* The strain on a correlated prior. */
#include "model/correlated/joint.h"

/* At the fitted noise levels, the sample means' distance from the prior is chi-squared. But the fit
 * explains a conflict away by inflating the noise, so the price of doing that is added. */
static double joint_deviance(const ocba_correlated *joint, const ocba_fit *fit)
{
    double deviance = 0;
    for (size_t i = 0; i < joint->factor.size; i++) {
        const ocba_sample *sample = &joint->samples[i];
        double ratio = ocba_own_noise(sample) / fit->noise[i];
        deviance += sample->residual * joint->solution[i].lane[0] +
                    2 * sample->shape * (ratio - 1 - log(ratio));
    }
    return deviance;
}

ocba_prior_strain ocba_correlated_strain(ocba_correlated *joint, const ocba_stats *stats)
{
    ocba_fit fit;
    double means[OCBA_MAX_CORRELATED];
    ocba_joint_fit(joint, stats, &fit, NULL, means);
    ocba_prior_strain strain = {0};
    for (size_t i = 0; i < joint->factor.size; i++) {
        double surprise = ocba_standard_surprise(joint, &fit, i);
        ocba_strain_add_mean(&strain, joint->samples[i].design, surprise * surprise,
                             fmax(2 * joint->samples[i].shape, 1));
    }
    /* Each design's surprise is measured against the others, so those terms overlap and their sum
     * is not chi-squared. They only serve to name the worst. */
    strain.total = joint_deviance(joint, &fit);
    for (size_t design = 0; design < joint->k; design++)
        ocba_strain_add_variance(&strain, design, stats[design], joint->a, joint->b);
    return strain;
}
