"""A trial as its sites, its pharmacist and its analyst see it."""

import itertools

from case import DashboardCase

DOSES = [{"name": f"dose-{dose}mg", "params": {"dose": dose}} for dose in (10, 20, 40)]
ENROL = '[aria-label="Enrol a subject"]'
FIND = '[aria-label="Find a subject"]'
NUMBERS = itertools.count()


class TrialTest(DashboardCase):
    def create_trial(self, **settings):
        self.study = f"t{next(NUMBERS)}"  # a trial with subjects cannot be deleted
        self.create(kind="trial", designs=DOSES, budget=60, seed=None, **settings)

    def enrol(self, subject, site):
        return self.daemon.call("POST", f"/v1/studies/{self.study}/subjects",
                                {"subject": subject, "site": site})

    def enrol_on_page(self, subject):
        self.page.fill({"Subject id": subject + "\n"}, ENROL)
        self.page.submit("Confirm")

    def test_site_enrols_and_reports_without_seeing_results(self):
        page = self.page
        self.create_trial(outcome_days=1e-6)
        self.enrol("elsewhere-1", "south")
        self.sign_in("site", site="north")
        page.see("Nobody is enrolled yet.")

        self.enrol_on_page("N/007")
        page.see("Enrolled", ".subject")
        page.see(self.get("/subjects/N%2F007")["design"], ".subject")
        self.enrol_on_page("N/007")
        page.see("Already enrolled", ".subject")
        page.see("N/007", '[aria-label="Overdue subjects"]')

        page.click("Enter outcome", ".subject")
        page.fill({"Outcome": "1,234\n"})
        page.see("Write 1234 or 1.234", ".problem")
        page.submit("Save outcome", {"Outcome": "41,75"})
        page.see("Recorded", ".subject")
        page.see("No outcome is overdue.")
        self.assertEqual(self.get("/subjects/N%2F007")["value"], 41.75)

        self.enrol_on_page("N/008")
        page.click("Mark missing: N/008")
        page.submit("Mark as missing", {"Reason": "moved away"})
        page.see("moved away", "table")

        page.fill({"Subject id": "elsewhere-1\n"}, FIND)
        page.wait(lambda: page.text(".problem"), "a refusal")
        self.assertEqual(page.texts(".subject"), [])
        page.open(self.url + f"#/studies/{self.study}")
        page.see("N/007", "table")
        for secret in "41.75", "elsewhere-1", "best", "PCS", "Mean":
            self.assertNotIn(secret, page.text("main"))

    def test_blinded_site_sees_a_code_until_an_emergency(self):
        page = self.page
        self.create_trial(blinded=True)
        self.sign_in("site", site="north")
        self.enrol_on_page("1")
        subject = page.wait(lambda: self.get("/subjects")["subjects"], "the enrolment")[0]
        page.see(subject["code"], ".subject")
        self.assertNotIn("dose", page.driver.page_source)

        page.click("Unblind", ".subject")
        page.see("cannot be undone", "dialog")
        page.click("Unblind this subject")
        self.assertFalse(self.get("/subjects/1")["unblinded"])
        page.submit("Unblind this subject", {"Reason": "anaphylaxis"})
        page.see(subject["design"], "dialog")
        page.submit("Close")
        page.see("Unblinded", "table")
        page.wait(lambda: "dose" not in page.driver.page_source, "the dose to go")
        last = self.get("/audit")["audit"][-1]
        self.assertEqual((last["action"], last["reason"]), ("unblind", "anaphylaxis"))

    def test_pharmacist_looks_up_a_code(self):
        self.create_trial(blinded=True)
        subjects = [self.enrol(name, "north") for name in "xyz"]
        self.sign_in("pharmacist")
        self.page.see(subjects[0]["code"], "table")
        self.page.fill({"Find a code": subjects[1]["code"]})
        self.assertEqual([row[:3] for row in self.page.rows("Codes")],
                         [[subjects[1]["code"], "north", subjects[1]["design"]]])

    def test_analyst_corrects_and_voids_an_outcome(self):
        page = self.page
        self.create_trial()
        self.enrol("007", "north")
        self.daemon.call("PUT", f"/v1/studies/{self.study}/subjects/007/outcome", {"value": 71})
        self.sign_in("analyst", label="coordinator")
        page.see("1 of 60 outcomes are in", ".headline")
        page.click("Subjects")
        page.click("Correct: 007")
        page.submit("Save correction", {"Right value": 17.25, "Reason": "digits swapped"})
        page.see("17.25", "table")
        page.click("Void: 007")
        page.see("17.25 will no longer count", "dialog")
        page.submit("Void value", {"Reason": "wrong subject"})
        page.click("Audit trail")
        page.see("wrong subject", "table")
        _, _, who, what, why, _ = page.rows("Audit trail")[-2]
        self.assertIn("coordinator", who)
        self.assertIn("old value: 71", what)
        self.assertEqual(why, "digits swapped")
