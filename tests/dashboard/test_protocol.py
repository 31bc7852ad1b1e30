"""A trial with strata, looks and several outputs, from its form to its report."""

import itertools

from case import DashboardCase

DOSES = [{"name": name, "params": {"dose": dose}}
         for name, dose in (("placebo", 0), ("10 mg", 10), ("20 mg", 20))]
ENROL = '[aria-label="Enrol a subject"]'
NUMBERS = itertools.count()
CLIPPED = """return [...document.querySelectorAll("main button")]
    .filter((button) => button.checkVisibility())
    .filter((button) => button.getBoundingClientRect().right > innerWidth - 10)
    .map((button) => button.textContent)"""


class ProtocolTest(DashboardCase):
    def setUp(self):
        super().setUp()
        self.study = f"p{next(NUMBERS)}"  # a trial with subjects cannot be deleted

    def post(self, rest, body):
        return self.daemon.call("POST", f"/v1/studies/{self.study}{rest}", body)

    def create_trial(self, **settings):
        self.create(kind="trial", designs=DOSES, budget=60, seed=None, blinded=True,
                    control="placebo", **settings)

    def treat(self, count):
        for number in range(count):
            enrolled = self.post("/subjects", {
                "subject": f"S{number}", "site": ["north", "south"][number % 2],
                "strata": {"severity": ["mild", "severe"][number // 2 % 2]}})
            self.daemon.call("PUT", f"/v1/studies/{self.study}/subjects/S{number}/outcome",
                             {"value": enrolled["params"]["dose"] / 10 + number % 3})

    def test_the_form_creates_a_whole_design(self):
        page = self.page
        self.sign_in("admin")
        page.click("New study" if self.daemon.call("GET", "/v1/studies")["studies"]
                   else "Create a study")
        page.fill({"Name": self.study, "Kind": "Blinded", "Goal": "Lower", "Budget": 120,
                   "Designs": "placebo = 0\n10 mg\t10\n20 mg", "Parameter (optional)": "dose",
                   "Control (optional)": "placebo"})
        page.click("Create")
        page.see("Give the dose of “20 mg”", ".problem")
        page.fill({"Designs": "placebo = 0\n10 mg\t10\n20 mg = 20"})
        page.click("Outputs and constraints")
        page.click("Add a constraint")
        page.fill({"Bound: constraint 1": 0.45, "Measured: constraint 1": "less the control",
                   "Close at (%): constraint 1": 95, "Objective": "the parameter"})
        page.click("Strata, looks and futility")
        page.click("Add a factor")
        page.run("person.reach('input', 'Balance by site', 'body').click()")
        page.submit("Create", {"Name: factor 1": "severity", "Levels: factor 1": "mild, severe",
                               "Looks": "40, 80", "Futility margin": 0.2,
                               "Futility chance (%)": 10})
        status = self.get()
        self.assertEqual([{"name": one["name"], "params": one["params"]}
                          for one in status["designs"]], DOSES)
        self.assertEqual(status["strata"], {"severity": ["mild", "severe"], "site": []})
        self.assertEqual((status["looks"], status["futility"], status["objective"]),
                         ([40, 80], {"margin": 0.2, "probability": 0.1}, {"param": "dose"}))
        constraint, = status["constraints"]
        self.assertEqual([constraint[name] for name in ("min", "versus", "close_at")],
                         [0.45, "placebo", 0.95])

    def test_a_site_on_a_phone_gives_strata_and_several_outputs(self):
        page = self.page
        page.resize(375, 700)
        self.addCleanup(page.devtools, "Emulation.clearDeviceMetricsOverride")
        self.create_trial(strata={"severity": ["mild", "severe"], "site": []},
                          outputs=[{"name": "relief", "low": 0, "high": 10},
                                   {"name": "nausea", "type": "binary"}])
        self.sign_in("site", site="north")
        page.fill({"Subject id": "N01", "severity": "severe"}, ENROL)
        page.click("Enrol")
        page.submit("Confirm")
        page.see("severity severe", "table")
        self.assertEqual(page.run(CLIPPED), [])

        page.fill({"Subject id": "n01", "severity": "mild"}, ENROL)
        page.click("Enrol")
        page.submit("Confirm")
        page.see("only in case or spacing", "dialog")
        self.assertEqual(self.get()["pending"], 1)
        page.submit("Enrol as another person")
        page.see("n01", "table")

        page.click("Enter outcome: N01")
        page.fill({"relief": 85, "nausea (optional)": "Yes"})
        page.click("Save outcome")
        page.see("relief", ".problem")
        page.submit("Save outcome", {"relief": "8,5"})
        self.assertEqual(self.get("/subjects/N01")["values"], {"relief": 8.5, "nausea": 1})

        self.daemon.call("PATCH", f"/v1/studies/{self.study}", {"paused": True})
        page.driver.refresh()
        page.see("Enrolment is paused", ".callout")

    def test_an_analyst_finishes_locks_and_reports(self):
        page = self.page
        self.create_trial(strata={"severity": ["mild", "severe"], "site": []}, looks=[12, 30])
        self.treat(14)
        self.post("/subjects", {"subject": "late", "site": "north", "strata": {"severity": "mild"}})
        self.post("/subjects/late/unblindings", {"reason": "rash"})
        self.daemon.call("PUT", f"/v1/studies/{self.study}/subjects/late/outcome", {"value": 1})
        self.sign_in("analyst")
        page.see("1 of 2 taken; next at 30 outcomes", '[aria-label="Conduct"]')

        page.click("Stop: at the budget")
        page.submit("Change stop", {"Stop early": "At a confidence", "Level (%)": 99.9,
                                    "Futility chance (%)": 2, "Reason": "amendment 1"})
        page.see("Stop: 99.9% confidence")
        self.assertEqual(self.get()["futility"], {"margin": 0, "probability": 0.02})
        page.click("Close: placebo")
        page.submit("Close design", {"Reason": "unethical"})
        page.see("is the control", "dialog")
        page.submit("Cancel")
        self.assertEqual(self.get()["designs"][0]["state"], "open")

        page.click("Finish")
        page.submit("Finish study", {"Reason": "by mistake"})
        page.click("Resume")
        page.submit("Resume study", {"Reason": "undone"})
        page.click("Finish")
        page.submit("Finish study", {"Reason": "supply ran out"})
        page.click("Lock")
        page.submit("Lock study", {"Reason": "final analysis"})
        page.see("Finished, locked", ".state")
        page.click("Audit trail")
        page.fill({"Show": "Finishing"})
        page.wait(lambda: [row[4] for row in page.rows("Audit trail")]
                  == ["by mistake", "undone", "supply ran out", "final analysis"],
                  "the filtered trail")

        page.click("Report")
        page.see("Look 1, at 12 outcomes: continue")
        page.see("severity (mild, severe)", '[aria-label="Design of the trial"]')
        self.assertEqual([row[:2] for row in page.rows("Enrolment by site")],
                         [["north", "8"], ["south", "7"]])
        self.assertEqual([row[:2] for row in page.rows("Enrolment by stratum")][:2],
                         [["severity: mild", "9"], ["severity: severe", "6"]])
        page.see("after their unblinding: late", '[aria-label="Unblindings"]')
        page.see("amendment 1", '[aria-label="Changes and stops"]')
        self.assertEqual(len(page.rows("Against the control")), 2)
        page.see(self.get("/audit")["audit"][-1]["hash"], ".hash")

    def test_a_monitor_sees_every_site_and_no_design(self):
        page = self.page
        self.create_trial(strata={"severity": ["mild", "severe"]})
        self.treat(2)
        self.sign_in("monitor")
        page.see("south", "table")
        self.assertEqual([row[1] for row in page.rows("All subjects")], ["north", "south"])
        for secret in "placebo", " mg", "Enrol a subject":
            self.assertNotIn(secret, page.text("main"))
        page.click("Tokens")
        page.click("New token")
        page.submit("Make token", {"Holder": "east clinic", "Site": "east"})
        token = page.field("Token")
        self.tokens.append(token)
        me = self.daemon.call("GET", "/v1/me", token=token)
        self.assertEqual((me["role"], me["site"]), ("site", "east"))

    def test_a_dispenser_looks_up_one_code_and_is_told_of_a_closure(self):
        self.create_trial()
        subject = self.post("/subjects", {"subject": "1"})
        self.post("/closures", {"design": subject["design"], "reason": "unsafe", "confirm": True})
        self.sign_in("dispenser")
        self.page.fill({"Code": subject["code"] + "\n"})
        self.page.see(subject["design"], ".assignment")
        self.page.see("This treatment is closed")
