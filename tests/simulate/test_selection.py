"""The simulator's figures, against exact answers and an independent implementation."""

import json
import math
import statistics

from simulating import SIGMAS, Case, normal_cdf, plan, simulate

# instance, budget, rule, runs here; then the independent implementation's PFS and runs
YARDSTICK = [
    (5, 150, "equal", 1500, .123, 40000),
    (6, 100, "ocba-u", 1500, .0253, 40000),
    (6, 100, "ocba-k", 1500, .1605, 40000),
    (6, 100, "ei", 600, .107, 4000),
    (8, 100, "equal", 1500, .303, 40000),
    (8, 100, "ocba-u", 1500, .0223, 40000),
    (9, 400, "equal", 600, .228, 40000),
]
TWO = "--means 1,0 --sds 2,3 --budget 20 --rule equal"


class Selection(Case):
    def test_rules_match_the_yardstick(self):
        for instance, budget, rule, runs, expected, expected_runs in YARDSTICK:
            with self.subTest(instance=instance, rule=rule):
                found = simulate(f"--instance {instance} --budget {budget} --rule {rule} "
                                 f"--reps {runs}")[rule]
                self.assert_proportion(found["pfs"], expected, runs, expected_runs)
                self.assertEqual(found["mean_samples"], budget)

    def test_two_designs_match_the_normal_integral(self):
        for goal, wrong in ("max", 1), ("min", 0):
            found = simulate(f"{TWO} --goal {goal} --reps 8000")["equal"]
            self.assert_proportion(found["pfs"], normal_cdf(-1 / math.sqrt(1.3)), 8000)
            self.assertAlmostEqual(found["pfs_se"] ** 2, found["pfs"] * (1 - found["pfs"]) / 8000)
            self.assertEqual(found["selected"][wrong], found["pfs"])

    def test_posterior_pfs_matches_its_large_sample_mean(self):
        """With a gap of z standard errors, a run believes Phi(-|Z|), where Z is normal about z."""
        found = simulate("--means 0.2,0 --sds 1 --budget 400 --rule equal --reps 300 "
                         "--posterior-reps 300")["equal"]
        quantile = statistics.NormalDist(2).inv_cdf
        beliefs = [normal_cdf(-abs(quantile((i + 0.5) / 2000))) for i in range(2000)]
        se = statistics.stdev(beliefs) / math.sqrt(300)
        self.assertAlmostEqual(found["posterior_pfs"], statistics.mean(beliefs), delta=SIGMAS * se)
        self.assertAlmostEqual(found["posterior_pfs_se"], se, delta=se / 3)

    def test_tied_and_indifferent_designs_are_right(self):
        for truth in "--means 1,1,-50", "--means 0.4,0.3,-50 --indifference 0.1":
            found = simulate(f"{truth} --sds 1 --budget 30 --rule ocba-u --reps 200")["ocba-u"]
            self.assertEqual(found["pfs"], 0)
            self.assertGreater(min(found["selected"][:2]), 0.2)

    def test_an_offset_changes_nothing(self):
        flags = "--sds 0.004 --budget 30 --rule equal --reps 300"
        near = simulate(f"--means 0.0009765625,0 {flags}")["equal"]
        far = simulate(f"--means 1000000000.0009765625,1000000000 {flags}")["equal"]
        self.assertGreater(near["pfs"], 0.1)
        self.assertEqual(far["pfs"], near["pfs"])

    def test_long_runs_approach_the_plan(self):
        for truth in "--instance 1", "--means 10,0,-3 --variances 1,1,2":
            target = plan(truth)
            results = simulate(f"{truth} --budget 20000 --rule ocba-u,oracle --reps 2 "
                               "--posterior-reps 2")
            self.assert_all_near(results["ocba-u"]["shares"], target["shares"], 0.02)
            self.assert_all_near(results["oracle"]["shares"], target["shares"], 0.001)
            self.assertAlmostEqual(results["ocba-u"]["rate"] / target["rate"], 1, delta=0.15)

    def test_all_work_in_flight_at_once_is_equal_allocation(self):
        results = simulate("--instance 3 --budget 95 --in-flight 95 --rule ocba-u,equal --reps 50")
        self.assertEqual(results["ocba-u"], {**results["equal"], "rule": "ocba-u"})

    def test_a_point_of_the_curve_is_a_run_with_that_budget(self):
        flags = "--instance 3 --rule ocba-u --reps 40 --posterior-reps 3 --in-flight 7"
        point = simulate(f"{flags} --budget 200 --curve")["ocba-u"]["curve"][7]
        alone = simulate(f"{flags} --budget {point['budget']}")["ocba-u"]
        self.assertEqual(point, {name: alone[name] for name in point})


class Stops(Case):
    def test_samples_to_the_confidence_stop_match_the_yardstick(self):
        results = simulate(f"--means 0.2501{',0' * 9} --sds 1 --indifference 0.25 --budget 20000 "
                           "--confidence 0.95 --rule ocba-u,ocba-u-plus --reps 100")
        for rule, expected in ("ocba-u", 751), ("ocba-u-plus", 744):
            found = results[rule]
            self.assertAlmostEqual(found["mean_samples"], expected,
                                   delta=SIGMAS * found["mean_samples_se"])
            self.assertLess(found["median_samples"], found["p90_samples"])
            self.assertEqual(found["never_stopped"], 0)

    def test_stricter_stops_take_longer(self):
        samples = [simulate(f"--means 1,0 --sds 1 --budget 9999 --rule ocba-u --reps 30 {stop}")
                   ["ocba-u"]["mean_samples"]
                   for stop in ("--stop pcs=0.95", "--confidence 0.95",
                                "--stop confidence=0.95,proven")]
        self.assertTrue(samples[0] < samples[1] < samples[2], samples)

    def test_confidence_is_short_for_that_stop(self):
        flags = f"{TWO} --reps 50"
        stopped = simulate(f"{flags} --confidence 0.7")
        self.assertEqual(stopped, simulate(f"{flags} --stop confidence=0.7"))
        self.assertNotEqual(stopped, simulate(f"{flags} --stop none"))

    def test_runs_that_never_stop_use_the_whole_budget(self):
        found = simulate(f"{TWO} --stop confidence=0.999999,proven --reps 200")["equal"]
        self.assertEqual((found["never_stopped"], found["mean_samples"]), (1, 20))
        self.assertEqual(found["stopped_wrong"], 0)
        self.assertGreater(found["pfs"], 0)

    def test_a_stop_waits_for_work_in_flight(self):
        """The stop holds at the sixth result, when 49 more are out."""
        found = simulate("--means 1e9,0 --sds 1 --budget 999 --confidence 0.95 --in-flight 50 "
                         "--rule equal --reps 5")["equal"]
        self.assertEqual((found["mean_samples"], found["mean_handed_out"]), (55, 55))

    def test_a_stop_that_lapses_while_draining_is_not_final(self):
        found = simulate("--means 0.1,0 --sds 1 --budget 9999 --stop pcs=0.8 --in-flight 20 "
                         "--rule equal --reps 40 --posterior-reps 40")["equal"]
        self.assertEqual(found["never_stopped"], 0)
        self.assertLessEqual(found["posterior_pfs"], 0.2)


class Trials(Case):
    def test_wrong_selections_match_the_yardstick(self):
        found = simulate("--instance 6 --budget 100 --kind trial --in-flight 20 --rule ocba-u "
                         "--reps 600")["ocba-u"]
        self.assert_proportion(found["pfs"], .052, 600, 4000)

    def test_a_hopeless_dose_keeps_its_random_part_and_its_floor(self):
        flags = "--means 0,50,50.1 --sds 1 --budget 300 --kind trial --rule ocba-u --reps 20"
        for floor, least in ("", 0.2 / 3), ("--min-share 1=0.4", 0.4):
            share = simulate(f"{flags} {floor}")["ocba-u"]["shares"][0]
            self.assert_proportion(share, least + 0.03 * max(0, 1 / 3 - least), 6000)

    def test_dropouts_are_replaced(self):
        found = simulate(f"{TWO} --kind trial --dropout 0.2 --in-flight 5 --reps 500")["equal"]
        self.assertEqual(found["mean_samples"], 20)
        se = math.sqrt(20 * 0.2 / 0.8 ** 2 / 500)
        self.assertAlmostEqual(found["mean_handed_out"], 25, delta=SIGMAS * se)


class Priors(Case):
    def test_a_prior_moves_the_posterior(self):
        flags = f"{TWO} --reps 20 --posterior-reps 20"
        noisy = simulate(flags, "--prior", '{"a": 1000, "b": 1e12}')["equal"]
        self.assertAlmostEqual(noisy["posterior_pfs"], 0.5, delta=0.001)

    def test_a_firm_correlated_prior_decides(self):
        for means, wrong in ([1, 0], 0), ([0, 1], 1):
            prior = {"mean": means, "a": 2, "b": 4, "covariance": [[1e-4, 0], [0, 1e-4]]}
            found = simulate(f"{TWO} --reps 50", "--correlated-prior", json.dumps(prior))["equal"]
            self.assertEqual(found["pfs"], wrong)

    def test_a_kernel_over_dose_or_index_is_its_matrix(self):
        matrix = [[9 * (math.exp(-(i - j) ** 2 / 8) + 1e-6 * (i == j)) for j in range(4)]
                  for i in range(4)]
        forms = [{"covariance": matrix},
                 {"kernel": {"param": "index", "length": 2, "sd": 3}},
                 {"kernel": {"param": ["dose"], "length": [20], "sd": 3}}]
        shares = [simulate("--means 0,1,1.5,1 --sds 1 --doses 0,10,20,30 --budget 40 --reps 20 "
                           "--rule ocba-u --correlated-prior",
                           json.dumps({"mean": 0, "a": 2, "b": 1, **form}))["ocba-u"]["shares"]
                  for form in forms]
        self.assertEqual(shares, [shares[0]] * 3)


class Plus(Case):
    def test_it_wins_a_close_race_that_ocba_u_loses(self):
        results = simulate("--instance 7 --budget 1500 --rule ocba-u,ocba-u-plus --reps 150")
        self.assert_proportion(results["ocba-u"]["pfs"], .2336, 150, 40000)
        self.assertLess(results["ocba-u-plus"]["pfs"], .2336 / 5 + SIGMAS * math.sqrt(.045 / 150))
