"""A simulated trial's type I error, power, bias, early stops and drift."""

import math

from simulating import SIGMAS, Case, normal_cdf, ocba, simulate

# One block of 50 places a dose fills the budget, so each dose gets exactly 50 subjects.
FIXED = "--kind trial --sds 1 --n0 50 --rule equal --reps 1500"
TWO_ARMS = f"{FIXED} --doses 0,10 --means 0,0.5 --budget 100"
FOUR_ARMS = f"{FIXED} --doses 0,1,2,3 --means 0,0,0,0.5 --budget 200"
ADAPTIVE = "--kind trial --doses 0,10,20 --sds 1 --budget 90 --rule ocba-u-plus"
SE = math.sqrt(2 / 50)
# The posterior's 97.5% point of a difference, in standard errors, at 51 degrees of freedom a side.
CRITICAL = 1.967


def only(flags):
    (result,) = simulate(flags).values()
    return result


class Characteristics(Case):
    def test_two_equal_arms_have_the_errors_of_a_t_test(self):
        for flags in [TWO_ARMS, TWO_ARMS.replace("0,0.5", "0,-0.5") + " --goal min"]:
            found = only(flags)
            self.assert_proportion(found["type_one_error"], 0.026, 1500)
            self.assert_proportion(found["power"], normal_cdf(0.5 / SE - CRITICAL), 1500)
            self.assertEqual(found["cases"]["given_truth"]["subjects"], [50, 50])

    def test_choosing_among_three_doses_inflates_the_error_and_the_estimate(self):
        useless = only(FOUR_ARMS)["cases"]["useless_drug"]
        # Dunnett: three comparisons with one control, each at 2.6%.
        self.assert_proportion(useless["declared_effective"], 0.065, 1500)
        # The selected dose has the greatest of four means, which is 1.029 standard errors high.
        self.assertAlmostEqual(useless["mean_bias"], 1.029 / math.sqrt(50),
                               delta=SIGMAS * useless["mean_bias_se"])

    def test_a_threshold_that_is_found_gives_the_wanted_error(self):
        found = only(f"{FOUR_ARMS} --type-one-error 0.1")
        self.assert_proportion(found["type_one_error"], 0.1, 1500, 2000)
        # Dunnett's one-sided 10% point for three comparisons is 1.73.
        self.assertAlmostEqual(found["threshold"], normal_cdf(1.73), delta=0.012)
        again = only(f"{FOUR_ARMS} --threshold {found['threshold']}")
        self.assertEqual(again["cases"], found["cases"])

    def test_futility_ends_useless_trials_at_their_looks(self):
        cases = only(f"{ADAPTIVE} --means 0,0.5,1.5 --control 0 --looks 30,60 --reps 300 "
                     "--futility margin=0.5,probability=0.2")["cases"]
        useless = cases["useless_drug"]
        first, second = useless["ended_at_look"]
        self.assertGreater(first, 0.25)
        self.assertAlmostEqual(first + second, useless["ended_early"]["futility"])
        self.assertAlmostEqual(useless["mean_enrolled"], 90 - 60 * first - 30 * second)
        self.assertLess(cases["given_truth"]["ended_early"]["futility"], 0.02)

    def test_a_harmful_dose_is_closed_and_spares_subjects(self):
        flags = (f"{ADAPTIVE} --reps 100 --output relief --output rash:binary "
                 "--means relief=0,0.5,1 --means rash=0.05,0.05,0.9 --constraint rash<=0.3")
        closing = only(f"{flags},close_at=0.95")["cases"]["given_truth"]
        plain = only(flags)["cases"]["given_truth"]
        self.assertEqual(closing["closed"], [0, 0, 1])
        self.assertLess(closing["subjects"][2], 0.7 * plain["subjects"][2])

    def test_drift_biases_a_dose_that_gets_its_subjects_late(self):
        # Nearly all of the placebo's floorless share is spent in the starting block.
        flags = ("--kind trial --doses 0,10,20 --means 0,9,9 --sds 0.1 --budget 120 --n0 10 "
                 "--reps 100 --drift 2 --rule ")
        cases = only(flags + "ocba-u")["cases"]
        self.assertLess(abs(cases["given_truth"]["difference_bias"]), 0.03)
        self.assertGreater(cases["given_truth_with_drift"]["difference_bias"], 0.4)
        equal = only(flags + "equal")["cases"]["given_truth_with_drift"]
        self.assertLess(abs(equal["difference_bias"]), 0.1)

    def test_a_binary_drift_keeps_the_average_chance(self):
        cases = only("--kind trial --doses 0,10 --output cured:binary --means cured=0.25,0.7 "
                     "--n0 50 --budget 100 --rule equal --reps 500 --drift 0.4")["cases"]
        drifting = cases["given_truth_with_drift"]
        self.assertAlmostEqual(drifting["mean_bias"], (35 + 0.5) / 51 - 0.7,
                               delta=SIGMAS * drifting["mean_bias_se"])
        self.assertNotEqual(drifting, cases["given_truth"])

    def test_strata_change_the_assignments_and_threads_do_not(self):
        flags = f"{ADAPTIVE} --means 0,0.3,0.6 --reps 30"
        stratified = f"{flags} --strata site --sites 3 --strata age=young,old"
        self.assertEqual(only(f"{stratified} --threads 1"), only(f"{stratified} --threads 3"))
        self.assertNotEqual(only(stratified)["shares"], only(flags)["shares"])


class Words(Case):
    def test_a_useless_drug_is_not_said_to_be_never_wrong(self):
        flags = "simulate --kind trial --means 0,0,0 --sds 1 --budget 30 --reps 20"
        self.assertIn("--control DESIGN", ocba(flags).stdout)
        table = ocba(f"{flags} --control 1").stdout
        self.assertIn("DECLARED EFFECTIVE", table)
        self.assertNotIn("WRONG", table)

    def test_equal_doses_that_are_taken_for_infeasible_are_shown_to_be_wrong(self):
        table = ocba("simulate --kind trial --means a=1,1 --means b=0.99,0.99 --sds 1 --budget 30 "
                     "--constraint 'b<=1' --rule equal --reps 100").stdout
        self.assertIn("WRONG", table)

    def test_a_table_of_many_doses_keeps_the_control_and_the_best(self):
        means = ",".join(str(dose / 10) for dose in range(24))
        lines = ocba(f"simulate --kind trial --means {means} --sds 1 --control 23 --budget 72 "
                     "--rule equal --reps 2").stdout.splitlines()
        headings = lines[lines.index("Subjects enrolled on each design, on average:") + 1]
        self.assertEqual(headings.split()[-2:], ["23", "24"])
        self.assertIn("and 4 more", lines[-1])

    def test_mistakes_name_their_cause(self):
        trial = "simulate --kind trial --means 0,1 --sds 1 --budget 30"
        for flags, message in {
            f"{trial} --drift 1": "--drift goes with --kind trial and --control",
            f"{trial} --control 1 --threshold 0.9 --type-one-error 0.1": "either --threshold",
            f"{trial} --sites 3": "--sites goes with --strata site",
            f"{trial} --looks 10,40": "past the budget",
            f"{trial} --looks 10,": "--looks takes counts",
            f"{trial} --futility probability=0.1": "needs a control",
            f"{trial} --control 1 --futility 0.1": "--futility takes",
            "simulate --kind trial --doses 0,1 --output x:binary --means x=0.1,0.5 --budget 30 "
            "--drift 0.3": "outside 0 to 1",
        }.items():
            with self.subTest(flags):
                done = ocba(flags, check=False)
                self.assertEqual(done.returncode, 2)
                self.assertIn(message, done.stderr)
