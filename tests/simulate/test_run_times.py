"""Run times, the baselines and the expected loss, against answers worked out by hand."""

import math

from simulating import SIGMAS, Case, normal_cdf, ocba, simulate


class RunTimes(Case):
    def test_time_is_the_work_over_the_workers(self):
        found = simulate("--instance 1 --budget 100 --in-flight 10 --run-times 3 --rule equal "
                         "--reps 2")["equal"]
        self.assertEqual(found["mean_time"], 30)

    def test_times_are_lognormal_whatever_their_correlation(self):
        for correlation in 0, -0.6:
            found = simulate("--instance 1 --budget 100 --rule equal --reps 100 "
                             f"--run-time-spread 0.5 --run-time-correlation {correlation}")["equal"]
            sd = math.sqrt(math.exp(0.25) * math.expm1(0.25))
            self.assertAlmostEqual(found["mean_time"] / 100, math.exp(0.125),
                                   delta=SIGMAS * sd / 100)

    def test_a_cut_off_leaves_the_slow_work_out(self):
        found = simulate("--means 0,1 --sds 1 --budget 100 --in-flight 6 --run-times 1,50 "
                         "--cut-off 1.5 --rule equal --reps 3")["equal"]
        self.assertEqual((found["shares"], found["mean_samples"], found["mean_time"]),
                         ([1, 0], 3, 1.5))

    def test_a_cut_off_before_any_result_selects_nothing(self):
        flags = "--instance 1 --budget 100 --cut-off 0.5 --reps 3"
        found = simulate(flags)["equal"]
        self.assertEqual((found["pfs"], found["expected_loss"], found["shares"]),
                         (1, None, [0] * 10))
        self.assertNotIn("nan", ocba(f"simulate {flags}").stdout)

    def test_the_rule_works_around_a_slow_design(self):
        flags = "--instance 3 --budget 160 --in-flight 32 --rule ocba-u --reps 200"
        poor_is_slow = simulate(f"{flags} --run-times {'1,' * 9}60")["ocba-u"]["shares"]
        self.assertGreater(poor_is_slow[0], 0.18)
        self.assertLess(poor_is_slow[9], 0.07)
        best_is_slow = simulate(f"{flags} --run-times 60{',1' * 9}")["ocba-u"]["shares"]
        self.assertGreater(best_is_slow[0], 0.1)

    def test_nonsense_is_refused(self):
        for flags, words in {"--run-times 1,2": "2 numbers for 10 designs",
                             "--run-times 0": "above 0",
                             "--run-time-correlation 0.5": "give --run-time-spread",
                             "--cut-off 0": "above 0",
                             "--rule halving --confidence 0.9": "cannot be combined with a stop",
                             "--rule greedy --kind trial": "cannot be combined with --kind trial",
                             }.items():
            with self.subTest(flags):
                self.assertIn(words, ocba(f"simulate --instance 1 --budget 99 {flags}",
                                          check=False).stderr)


class Baselines(Case):
    CLEAR = "--means 10,40,20,30 --sds 0.01 --reps 2"

    def test_halving_gives_each_round_an_equal_part(self):
        for in_flight in 1, 7:
            for goal, counts in ("max", [10, 30, 10, 30]), ("min", [30, 10, 30, 10]):
                found = simulate(f"{self.CLEAR} --budget 80 --rule halving --goal {goal} "
                                 f"--in-flight {in_flight}")["halving"]
                self.assertEqual((found["shares"], found["pfs"]), ([n / 80 for n in counts], 0))

    def test_greedy_explores_and_then_keeps_to_the_best(self):
        found = simulate(f"{self.CLEAR} --budget 100 --rule greedy")["greedy"]
        self.assertEqual(found["shares"], [0.2, 0.4, 0.2, 0.2])

    def test_the_expected_loss_is_the_gap_times_the_chance_of_missing_it(self):
        found = simulate("--means 0,2 --sds 4,6 --budget 20 --rule equal --reps 4000")["equal"]
        self.assertAlmostEqual(found["expected_loss"], 2 * normal_cdf(-2 / math.sqrt(5.2)),
                               delta=SIGMAS * found["expected_loss_se"])
        self.assertAlmostEqual(found["expected_loss_se"], 2 * found["pfs_se"], places=4)
