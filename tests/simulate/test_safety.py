"""Problems on which a study could be confidently wrong: it must be right, or warn."""

import json
import math
import shlex
import statistics

from simulating import SIGMAS, Case, simulate

WARNINGS = ["skewed", "outlier", "prior_conflict", "slow_results"]


def kernel(length):
    prior = {"mean": 100, "a": 2, "b": 150,
             "kernel": {"param": "dose", "length": length, "sd": 50}}
    return f"--correlated-prior {shlex.quote(json.dumps(prior))}"


class Safety(Case):
    def assert_at_most(self, found, limit, runs):
        self.assertLessEqual(found, limit + SIGMAS * math.sqrt(limit * (1 - limit) / runs))

    def resampled(self, rows):
        path = self.path("pilot.csv", "".join(",".join(map(str, row)) + "\n" for row in rows))
        return f"--data {path} --layout wide --header no"

    def test_the_confidence_stop_keeps_its_level_where_it_is_hardest(self):
        """Without confirming, ocba-u is wrong here in 19% of runs."""
        found = simulate(f"--means 0.5001{',0' * 9} --sds 1 --indifference 0.5 --budget 9999 "
                         "--confidence 0.9 --rule ocba-u --reps 1000")["ocba-u"]
        self.assert_at_most(found["stopped_wrong"], 0.1, 1000)
        self.assertEqual(found["never_stopped"], 0)

    def test_the_proven_stop_takes_under_half_the_samples_of_the_first_revision(self):
        found = simulate("--instance 1 --budget 9999 --stop confidence=0.95,proven --rule ocba-u "
                         "--reps 100")["ocba-u"]
        self.assertLess(found["mean_samples"], 589 / 2)

    def test_a_run_of_zeros_does_not_rule_the_best_design_out(self):
        """Without the guard, a fifth of these runs are wrong."""
        data = self.resampled([int(row < ones) for ones in (8, 3, 3, 2, 2)] for row in range(100))
        found = simulate(f"{data} --budget 1500 --rule ocba-u-plus --reps 150")["ocba-u-plus"]
        self.assert_at_most(found["pfs"], 0.02, 150)
        self.assertEqual(found["warned_skewed"], 1)

    def test_a_long_tail_does_not_fool_the_stop(self):
        """Without the guard, over a tenth of these runs stop wrongly."""
        quantile = statistics.NormalDist().inv_cdf
        data = self.resampled([math.exp(1.5 * quantile((row + 0.5) / 300) - 0.3 * rank)
                               for rank in range(8)] for row in range(300))
        results = simulate(f"{data} --budget 20000 --confidence 0.95 --rule ocba-u,ocba-u-plus "
                           "--reps 80")
        for found in results.values():
            self.assert_at_most(found["stopped_wrong"], 0.01, 80)
            self.assertLess(found["never_stopped"], 0.1)

    def test_no_warning_is_common_on_a_sound_study(self):
        for instance in 1, 6, 8, 9:
            found = simulate(f"--instance {instance} --budget 100 --rule ocba-u --reps 400")
            for warning in WARNINGS:
                self.assertLessEqual(found["ocba-u"][f"warned_{warning}"], 0.02)

    def test_a_prior_that_is_far_too_smooth_is_warned_of(self):
        flags = "--instance 6 --budget 60 --rule ocba-u --reps 30"
        wrong = simulate(f"{flags} {kernel(1500)}")["ocba-u"]
        self.assertGreater(min(wrong["pfs"], wrong["warned_prior_conflict"]), 0.9)
        self.assertLess(simulate(f"{flags} {kernel(200)}")["ocba-u"]["warned_prior_conflict"], 0.1)

    def test_slow_results_are_warned_of_only_when_they_bias_the_answer(self):
        flags = ("--instance 9 --budget 400 --in-flight 32 --run-time-spread 1 --cut-off 6 "
                 "--rule ocba-u --reps 200 --run-time-correlation")
        related, unrelated = (simulate(f"{flags} {r}")["ocba-u"] for r in (0.95, 0))
        self.assertGreater(related["pfs"], 0.8)
        self.assertLess(related["wrong_unwarned"], 0.02)
        self.assert_at_most(unrelated["warned_slow_results"], 0.02, 200)

    def test_a_lucky_leader_cannot_take_a_crowds_budget(self):
        """Without the rule for a crowd, 31% of these runs are wrong."""
        means = ",".join(["0"] + [f"{-0.3 - 0.003 * i:.3f}" for i in range(999)])
        found = simulate(f"--means {means} --sds 1 --budget 10000 --in-flight 500 "
                         "--rule ocba-u-plus --reps 60")["ocba-u-plus"]
        self.assert_at_most(found["pfs"], 0.05, 60)
