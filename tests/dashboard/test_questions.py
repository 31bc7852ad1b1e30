"""Studies with several outputs, constraints, a top m or a control."""

import math

from case import DashboardCase

NOISE = [-1, 1, -0.5, 0.5, 0, 0]
WARD = {"outputs": [{"name": "wait", "unit": "days"}, "occupancy"], "goal": "min",
        "constraints": [{"output": "occupancy", "min": 80}]}


def around(mean, spread):
    return [mean + spread * step for step in NOISE]


class QuestionsTest(DashboardCase):
    def observe_ward(self, means):
        items = [{"design": design, "values": {"wait": wait + step, "occupancy": full + 3 * step}}
                 for design, (wait, full) in means.items() for step in NOISE]
        self.daemon.call("POST", "/v1/studies/s/observations", {"observations": items})

    def percent(self):
        pcs = self.get()["pcs"]
        self.assertTrue(0.5 < pcs < 0.99, pcs)
        return f"{math.floor(100 * pcs)}%"

    def test_answers_with_the_best_design_that_meets_a_constraint(self):
        page = self.page
        self.create(**WARD)
        self.observe_ward({"a": (1, 70), "b": (2, 82), "c": (2.8, 90)})
        self.sign_in("analyst")
        page.see("b is the best design that has occupancy at least 80, with probability "
                 + self.percent(), ".headline")
        page.see("Mean occupancy: 82.0", ".tile")
        self.assertEqual(page.chart("Constraint"),
                         [{"x": 1, "y": 70}, {"x": 2.8, "y": 90}, {"x": 2, "y": 82}])
        self.assertEqual(page.chart("Constraint", "chart.options.scales.x.title.text"),
                         "Mean wait (days)")
        page.click("Chance feasible")
        self.assertEqual([row[0][0] for row in page.rows("Designs")], ["c", "b", "a"])

        page.click("Observations")
        page.click("Correct: 1")
        self.assertEqual(page.field("occupancy"), "67")
        page.submit("Save correction", {"wait (days)": 0.25, "Reason": "misread"})
        page.see("Corrected", "table")
        self.assertEqual(self.get("/observations")["observations"][0]["values"],
                         {"wait": 0.25, "occupancy": 67})

    def test_the_headline_admits_a_tolerance(self):
        """a is the better design and may well meet the bound, which the PCS lets pass."""
        self.create(**{**WARD, "constraints": [{"output": "occupancy", "min": 80, "tolerance": 5}]})
        self.observe_ward({"a": (1, 79.9), "b": (4, 90), "c": (9, 90)})
        self.assertGreater(self.get()["pcs"], 0.99)
        self.assertGreater(self.get()["designs"][0]["p_feasible"], 0.4)
        self.sign_in("viewer")
        self.page.see("b is the best design that has occupancy at least 80 (to within 5), with",
                      ".headline")

    def test_says_when_no_design_will_do(self):
        self.create(**WARD)
        self.observe_ward({"a": (1, 70), "b": (2, 78.5), "c": (3, 60)})
        self.sign_in("viewer")
        self.page.see("No design has occupancy at least 80, with probability " + self.percent(),
                      ".headline")

    def test_names_the_top_two(self):
        self.create(top=2)
        self.observe({"a": around(1.3, 1), "b": around(3, 1), "c": around(2, 1)})
        self.sign_in("viewer")
        self.page.see("b and c are the best 2, with probability " + self.percent(), ".headline")
        self.page.run("location.hash = '#/'")
        self.page.see("b and 1 more", "table")

    def test_names_the_lowest_dose_that_beats_the_control(self):
        page = self.page
        doses = {"placebo": 0, "5 mg": 5, "10 mg": 10, "20 mg": 20}
        self.create(
            designs=[{"name": name, "params": {"dose": dose}} for name, dose in doses.items()],
            goal="min", objective={"param": "dose"}, control="placebo",
            constraints=[{"output": "value", "min": 0.45, "versus": "placebo"}])
        self.observe({name: around(mean, 0.4) for name, mean in zip(doses, [1, 1.1, 1.8, 2])})
        self.sign_in("viewer")
        page.see("10 mg is the lowest dose that beats placebo by 0.45, with probability "
                 + self.percent(), ".headline")
        self.assertEqual([row[:2] for row in page.rows("Against the control")],
                         [["5 mg", "0.10"], ["10 mg", "0.80"], ["20 mg", "1.00"]])
        self.assertEqual(sorted(point["x"] for point in page.chart("Constraint")), [0, 5, 10, 20])

    def test_creates_a_constrained_study(self):
        page = self.page
        self.sign_in("admin")
        page.click("Create a study")
        page.fill({"Name": "s", "Goal": "Lower", "Budget": 500, "Designs": "small\nlarge"})
        page.click("Outputs and constraints")
        for _ in range(3):
            page.click("Add an output")
        page.fill({"Name: output 1": "typo", "Name: output 2": "overflow", "Type: output 2": "Yes",
                   "Name: output 3": "wait", "Unit: output 3": "days", "Lowest: output 3": 0})
        page.click("Remove: output 1")
        page.click("Add a constraint")
        page.submit("Create", {"Output: constraint 1": "overflow", "Bound: constraint 1": "0,1",
                               "Its mean must be: constraint 1": "at most", "Objective": "wait"})
        status = self.get()
        self.assertEqual([(one["name"], one["type"], one.get("unit"), one.get("low"))
                          for one in status["outputs"]],
                         [("overflow", "binary", None, None), ("wait", "number", "days", 0)])
        self.assertEqual(status["objective"], "wait")
        self.assertEqual([(one["output"], one["max"]) for one in status["constraints"]],
                         [("overflow", 0.1)])
