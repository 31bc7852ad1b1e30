#include "math/student.h"
#include "pcs/integrand.h"
#include "unit/support/suite.h"

#define COUNT(array) (sizeof(array) / sizeof *(array))

/* From 50-digit integration. */
static const struct {
    double dof, t, log_pdf, log_tail;
} EXACT[] = {
    {1, 0.3, -1.2309075820904525, -0.89838593146404099},
    {1, 2.9, -3.3865028394466884, -2.2471710928498835},
    {1, 3.1, -3.506526838475292, -2.3093469811262913},
    {1, 45, -8.7585485706580289, -4.9515569494588937},
    {1, 1e+07, -33.38092118776605, -17.262825536807723},
    {1, 1e+200, -922.17876708346767, -461.66174848465854},
    {2, 0.3, -1.1057460989650794, -0.92572804753140037},
    {2, 2.9, -3.5141503239403162, -2.9839994203770153},
    {2, 3.1, -3.6778001935647003, -3.0988649379365455},
    {2, 45, -11.421468219678, -8.3072125657371834},
    {2, 1e+07, -48.354286952874989, -32.9293384824766},
    {2, 1e+200, -1381.5510557964274, -921.72718437817822},
    {3.5, 0.3, -1.0465993677703458, -0.94015650503312343},
    {3.5, 2.9, -3.7448582747211435, -3.6524634018650642},
    {3.5, 3.1, -3.9608513321400431, -3.8314872073195091},
    {3.5, 45, -15.304623648099553, -12.74931130962179},
    {3.5, 1e+07, -70.702187341457442, -55.836854658994461},
    {3.5, 1e+200, -2070.497340606786, -1611.2330849764723},
    {9, 0.3, -0.99641162635314679, -0.95322614345543242},
    {9, 2.9, -4.2457608543066977, -4.7332664608817841},
    {9, 3.1, -4.5790324386770066, -5.0575338402203361},
    {9, 45, -28.049334968448736, -26.435866167042349},
    {9, 1e+07, -151.14149359498986, -137.22062252136768},
    {9, 1e+200, -4595.1307230734976, -4136.8109290520247},
    {31, 0.3, -0.97338596581025442, -0.95948575462943162},
    {31, 2.9, -4.7675198399902522, -5.6835994399091546},
    {31, 3.1, -5.2474358478509583, -6.1904551892023604},
    {31, 45, -68.039488405880547, -67.652083871697748},
    {31, 1e+07, -461.76226721135085, -449.07815876487737},
    {31, 1e+200, -14682.527801542572, -14225.444770148248},
    {400, 0.3, -0.96467095815853095, -0.96189890729740492},
    {400, 2.9, -5.0913719810927847, -6.2303651554307715},
    {400, 3.1, -5.6796220791040688, -6.8723353084430945},
    {400, 45, -362.24507591340575, -364.25010691862904},
    {400, 1e+07, -5262.9872778724915, -5252.8606467686372},
    {400, 1e+200, -183466.95537995987, -183012.42982590817},
    {1e+06, 0.3, -0.96393882617967083, -0.96210273656879696},
    {1e+06, 2.9, -5.1239253062611272, -6.2840364699368968},
    {1e+06, 3.1, -5.7239205003045014, -6.9406606969685496},
    {1e+06, 45, -1012.3961758718764, -1016.2013086271891},
    {1e+06, 1e+07, -9210350.5062553429, -9210348.2036702399},
    {1e+06, 1e+200, -453609717.8480291, -453609271.14652106},
    {1e+12, 0.3, -0.96393853320496571, -0.96210281816876906},
    {1e+12, 2.9, -5.1239385331914455, -6.2840582349256533},
    {1e+12, 3.1, -5.72393853318664, -6.9406884583934665},
    {1e+12, 45, -1013.4189375090612, -1017.2260932157839},
    {1e+12, 1e+07, -2307560258423.8562, -2307560258435.3592},
    {1e+12, 1e+200, -446701508041292.48, -446701508040859.6},
};

static const double DOFS[] = {2, 2.001, 3, 4.5, 9, 30, 33, 1e3, 1e6, 1e12, 1e100};

START_TEST(matches_exact_values)
{
    for (size_t i = 0; i < COUNT(EXACT); i++) {
        double t = EXACT[i].t, dof = EXACT[i].dof, tail = EXACT[i].log_tail;
        ck_assert_double_eq_tol(ocba_t_log_pdf(t, dof) / EXACT[i].log_pdf, 1, 1e-14);
        ck_assert_double_eq_tol(ocba_t_log_cdf(-t, dof) / tail, 1, 1e-12);
        if (tail > -700)
            ck_assert_double_eq_tol(ocba_t_log_cdf(t, dof) / log1p(-exp(tail)), 1, 1e-11);
        ck_assert_double_eq_tol(ocba_t_upper_quantile(tail, dof) / t, 1, 1e-10);
    }
}
END_TEST

START_TEST(quantiles_invert_the_cdf)
{
    static const double logs[] = {-1e-30, -0.01, -0.693, -0.6932, -1, -1.39, -3.7, -30, -1000};
    for (size_t i = 0; i < COUNT(logs); i++) {
        double t = ocba_t_upper_quantile(logs[i], DOFS[_i]);
        ck_assert_double_eq_tol(ocba_t_log_cdf(-t, DOFS[_i]) / logs[i], 1, 1e-10);
    }
}
END_TEST

START_TEST(ends_and_middle)
{
    ck_assert_double_eq_tol(ocba_t_log_cdf(0, 3), -M_LN2, 1e-15);
    ck_assert_double_eq(ocba_t_log_cdf(INFINITY, 3), 0);
    ck_assert(ocba_t_log_cdf(-INFINITY, 3) == -INFINITY);
    ck_assert_double_nan(ocba_t_log_cdf(NAN, 3));
    ck_assert_double_eq(ocba_t_upper_quantile(-M_LN2, 3), 0);
    ck_assert(ocba_t_upper_quantile(0, 3) == -INFINITY);
    ck_assert(ocba_t_upper_quantile(-INFINITY, 3) == INFINITY);
    ck_assert(ocba_t_upper_quantile(-1e4, 3) == INFINITY);
}
END_TEST

START_TEST(lanes_agree_with_single_points)
{
    static const double starts[] = {-1e200, -50, -4, -2.9, 0, 1.4, 3, 8, 1e9, 1e200};
    ocba_entrant standard = {0, 1, DOFS[_i], ocba_t_log_pdf(0, DOFS[_i])};
    for (size_t i = 0; i < COUNT(starts); i++) {
        ocba_points points = {starts[i]};
        OCBA_EACH_LANE (j)
            points.offset[j] = 0.03 * j * j;
        double z[OCBA_LANES];
        ocba_t_lanes t;
        ocba_entrant_at(&standard, &points, z, &t);
        OCBA_EACH_LANE (j) {
            double tail = ocba_t_log_cdf(-fabs(z[j]), standard.dof);
            ck_assert_double_eq_tol(t.log_pdf[j] / ocba_t_log_pdf(z[j], standard.dof), 1, 1e-14);
            ck_assert_double_eq_tol(t.log_pdf[j] + log(t.mills[j]), tail, 1e-9 - 1e-14 * tail);
        }
    }
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("student");
    TCase *tests = tcase_create("student");
    tcase_add_test(tests, matches_exact_values);
    tcase_add_loop_test(tests, quantiles_invert_the_cdf, 0, COUNT(DOFS));
    tcase_add_test(tests, ends_and_middle);
    tcase_add_loop_test(tests, lanes_agree_with_single_points, 0, COUNT(DOFS));
    suite_add_tcase(suite, tests);
    return suite;
}
