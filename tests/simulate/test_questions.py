"""Several outputs, constraints, a top, a known objective and common seeds."""

import json
import math
import random

from simulating import Case, normal_cdf, ocba, simulate

RUNS = 4000


def equal(flags, *more):
    return simulate(f"--rule equal --reps {RUNS} {flags}", *more)["equal"]


class GivenTruths(Case):
    """Under equal shares the sample means are normal, so each chance has a closed form."""

    def test_a_constraint_and_the_correlation_of_outputs(self):
        # Design 2 is selected if its gain is ahead and its risk under 0, each at even odds. The
        # first design's gain is exact, so the two errors have the outputs' correlation.
        truth = ("--means gain=0,0 --sds gain=0,1 --means risk=-50,0 --sds risk=1 "
                 "--constraint risk<=0 --budget 10")
        for rho in (0, 0.8, -0.8):
            with self.subTest(rho=rho):
                result = equal(f"{truth} --output-correlation {rho}")
                both = 0.25 - math.asin(rho) / (2 * math.pi)
                self.assert_proportion(result["selected"][1], both, RUNS)

    def test_a_tolerance_forgives_either_answer(self):
        truth = "--means 0.1,-9 --sds 1 --budget 8 --constraint value>=0"
        strict, tolerant = equal(truth), equal(f"{truth},tolerance=0.2")
        self.assert_proportion(strict["pfs"], normal_cdf(-0.2), RUNS)
        self.assertEqual(strict["selected_none"], strict["pfs"])
        self.assertEqual(tolerant["pfs"], 0)
        self.assertIsNone(strict["expected_loss"])

    def test_a_top_is_wrong_if_any_of_it_is(self):
        result = equal("--means 50,1,0.5 --sds 1 --top 2 --budget 24")
        self.assert_proportion(result["pfs"], normal_cdf(-1), RUNS)
        self.assertAlmostEqual(sum(result["selected"]), 2)

    def test_the_cheapest_design_that_beats_a_control(self):
        result = equal("--means 0,50,1 --sds 1 --param cost=0,9,5 --objective param=cost "
                       "--goal min --constraint value>=0.5,versus=1 --budget 24")
        self.assert_proportion(result["pfs"], normal_cdf(-1), RUNS)
        self.assertEqual(result["selected"][0], 0)

    def test_a_binary_output_is_drawn_with_its_chance(self):
        # Of three values, the estimate passes a half only with two ones or more.
        result = equal("--output cure:binary --means 0.7,0 --constraint cure>=0.5 --budget 6")
        self.assert_proportion(result["selected"][0], 0.7**3 + 3 * 0.7**2 * 0.3, RUNS)

    def test_common_seeds_leave_the_unshared_noise(self):
        result = equal("--means 0.25,0 --sds 1 --budget 16 --common-seeds --correlation 0.75")
        self.assert_proportion(result["pfs"], normal_cdf(-1), RUNS)
        self.assertTrue(result["posterior_pfs_is_bound"])

    def test_the_true_answer_is_given(self):
        flags = ("simulate --means gain=1,2,3 --means risk=4,5,7 --sds 2 --budget 9 --reps 1 "
                 "--top 2 --constraint")
        whole = json.loads(ocba(f"{flags} risk<=6 --json").stdout)
        self.assertEqual((whole["best"], whole["answer"]), ("2", ["2", "1"]))
        self.assertEqual(whole["designs"][2]["outputs"]["risk"], {"mean": 7, "variance": 4})
        self.assertIn("The true answer is that none meets", ocba(f"{flags} risk<=1").stdout)


class PilotData(Case):
    def wide(self, name, rows):
        return self.path(name, "a,b\n" + "".join(f"{a},{b}\n" for a, b in rows))

    def test_common_seeds_draw_whole_rows(self):
        rng = random.Random(1)
        noise = [round(rng.gauss(0, 10), 3) for _ in range(30)]
        rows = [(x + 1, x) for x in noise] + [("NA", 500)]
        flags = f"--data {self.wide('pilot.csv', rows)} --layout wide --budget 10 --common-seeds"
        self.assertEqual(equal(flags)["pfs"], 0)
        self.assertGreater(equal(flags.replace(" --common-seeds", ""))["pfs"], 0.2)

    def test_outputs_stay_together_in_one_file_or_several(self):
        # Whenever a's gain looks ahead of b's, its risk looks too high, so it is never selected.
        rng = random.Random(2)
        luck = [round(rng.gauss(0, 1), 3) for _ in range(30)]
        long = self.path("long.csv", "design,gain,risk\n" + "".join(
            f"a,{x},{x}\nb,0,{x - 50}\n" for x in luck))
        gain = self.wide("gain.csv", [(x, 0) for x in luck])
        risk = self.wide("risk.csv", [(x, x - 50) for x in luck])
        for data in (f"--data {long} --output gain --output risk",
                     f"--data {long} --value-column gain --value-column risk",
                     f"--data gain={gain} --data risk={risk} --layout wide"):
            with self.subTest(data=data):
                flags = f"{data} --constraint risk<=-0.0001 --budget 10"
                self.assertEqual(equal(flags)["selected"], [0, 1])
                self.assertGreater(equal(f"{flags} --normal")["selected"][0], 0.1)


class Refusals(Case):
    def test_each_names_its_cause(self):
        pilot = self.path("pilot.csv", "design,value\na,0.5\na,1\nb,0\nb,1\n")
        two = "--means a=1,2 --means b=1,2 --sds 1"
        for flags, words in [
                ("--means 1,2 --sds 1 --correlation 0.5", "--common-seeds"),
                ("--means 1,2 --sds 1 --output-correlation 0.5", "two outputs"),
                ("--means 1,2 --sds 1 --output a --output b", "b has no truth"),
                ("--means a=1,2 --means b=1,2,3 --sds 1", "3 numbers for b"),
                ("--means a=1,2 --means a=1,2 --sds 1", "twice for a"),
                (f"{two} --sds c=1", "'c'"),
                (f"{two} --constraint c<=1", "c"),
                (f"{two} --constraint b<=1 --rule oracle", "--constraint"),
                (f"{two} --constraint b<=1 --rule ei", "ei"),
                (f"{two} --param cost=1", "1 numbers for cost"),
                ("--output a:binary --means 0.5,2", "from 0 to 1"),
                ("--means 1,2 --sds 1 --common-seeds --kind trial", "trial"),
                (f"--data {pilot} --output value:binary", "0 or 1"),
                (f"--data {pilot} --common-seeds", "replication")]:
            with self.subTest(flags=flags):
                done = ocba(f"simulate --budget 20 {flags}", check=False)
                self.assertIn(done.returncode, (1, 2))
                self.assertIn(words, done.stderr)
