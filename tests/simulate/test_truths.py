"""Each source of a truth, and the plans that follow from it."""

import json
import math

from simulating import Case, ocba, plan, simulate

# Computed independently.
RATES = {1: 0.0453799916, 2: 0.00916480374, 3: 0.0064847069, 4: 0.00108053583, 5: 0.0193186204,
         6: 0.0234187812}
PILOT = "design,value\n" + "low,0\nlow,10\nhigh,6\nhigh,6\nhigh,NA\n" * 5


def moments(designs):
    return [(design["mean"], design["variance"]) for design in designs]


class Plans(Case):
    def test_the_papers_instances_have_their_rates(self):
        for instance, rate in RATES.items():
            self.assertAlmostEqual(plan(f"--instance {instance}")["rate"] / rate, 1, delta=1e-6)

    def test_shares_where_the_minimiser_jumps(self):
        for truth in "--means 10,0,-3", "--means -10,0,3 --goal min":
            found = plan(f"{truth} --variances 1,1,2")
            self.assert_all_near(found["shares"], [0.3293131, 0.3293131, 0.3413738], 1e-6)
            self.assert_all_near(found["known_variance_shares"],
                                 [0.38524383, 0.3272237, 0.28753247], 1e-6)

    def test_indifference_parts_a_tie(self):
        found = plan("--means 1,1 --sds 1 --indifference 10")
        self.assertAlmostEqual(found["rate"], math.log(10) / 2)


class Sources(Case):
    def test_brain_cousens_parameters_give_instance_5(self):
        found = plan("--brain-cousens 2,80,0.3,600,4")
        self.assertEqual(found, plan("--instance 5"))
        self.assertEqual(found["best"], "400")

    def test_a_curve_at_chosen_doses(self):
        found = plan("--brain-cousens 2,80,0.3,600,4 --doses 0,600 --sds 3")
        self.assertEqual(found["designs"], [{"name": "0", "mean": 80, "variance": 9},
                                            {"name": "600", "mean": 131, "variance": 9}])

    def test_pilot_values_are_resampled(self):
        """Three draws of 0 or 10 average more than 6 half the time, and normal ones less often."""
        flags = "--data - --budget 6 --rule equal --reps 4000"
        self.assert_proportion(simulate(flags, input=PILOT)["equal"]["pfs"], 0.5, 4000)
        fitted = simulate(f"{flags} --normal", input=PILOT)["equal"]["pfs"]
        self.assertLess(fitted, 0.42)

    def test_a_constant_design_gets_the_pooled_stand_in(self):
        low, high = moments(plan("--data -", input=PILOT)["designs"])
        self.assert_all_near(low + high, [5, 250 / 9, 6, 250 / 18 / 10], 1e-12)

    def test_the_readers_flags_apply(self):
        long = "arm;y;keep\na;1,5;Y\na;2,5;Y\na;99;N\nb;1;Y\nb;5;Y\n"
        wide = "1.5,1\n2.5,5\n"
        for text, flags in ((long, "--design-column arm --value-column y --where keep=Y"),
                            (wide, "--layout wide --header no")):
            found = plan(f"{flags} --data", self.path("pilot.csv", text))
            self.assertEqual(moments(found["designs"]), [(2, 0.5), (3, 8)])

    def test_three_columns_of_bare_numbers_are_designs(self):
        done = ocba("plan --json --data -", input="7,1,4\n9,3,2\n")
        self.assertIn("each column is taken for a design", done.stderr)
        self.assertEqual(moments(json.loads(done.stdout)["designs"]), [(8, 2), (2, 2), (3, 2)])
        for text in "1,5\n1,6\n2,7\n2,9\n", "sex,dose,y\n1,0,5\n2,1,6\n":
            self.assertIn("--layout", ocba("plan --data -", input=text, check=False).stderr)

    def test_few_values_bring_a_warning(self):
        flags = "simulate --data - --budget 9 --reps 1"
        few = "design,value\na,1\na,2\nb,3\nb,5\n"
        self.assertIn("only 2 values to resample", ocba(flags, input=few).stderr)
        self.assertNotIn("ocba:", ocba(flags, input=PILOT).stderr)

    def test_the_same_values_in_another_order_tie(self):
        text = "design,value\n" + "".join(f"a,{x}\nb,{y}\n" for x, y in
                                          zip((0.1, 0.2, 0.7, -1.1), (-1.1, 0.7, 0.1, 0.2)))
        found = simulate("--data - --budget 20 --rule equal --reps 50", input=text)["equal"]
        self.assertEqual(found["pfs"], 0)

    def test_constant_designs_neither_stall_nor_give_nan(self):
        results = simulate("--means 1,2,2 --sds 0 --budget 30 --reps 2 --posterior-reps 2 "
                           "--rule ocba-u,ocba-u-plus,ocba-k,ei,equal")
        for found in results.values():
            self.assertEqual((found["pfs"], found["mean_samples"]), (0, 30))
            self.assertIsNotNone(found["posterior_pfs"])
