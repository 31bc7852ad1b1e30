"""An analyst's way through a simulation study."""

import math

from case import DashboardCase
from support.daemon import ROOT

HOSTILE = '<img src=data:, onerror="document.title=1">'
RESULTS = {"a": [1, 2, 3, 2], "b": [3, 4, 2.5, 4.5], "c": [0, 1, 0.5, 2]}


def first_lines(rows):
    return [row[0].split("\n")[0].removesuffix("Leader") for row in rows]


class AnalystTest(DashboardCase):
    def test_reads_and_runs_a_study(self):
        page = self.page
        self.create(stop={"pcs": 0.999})
        self.sign_in("analyst")
        page.see("No results yet; 0 of 2,000 runs used.", ".headline")
        page.see("ocba work s")

        self.observe(RESULTS)
        status = self.get()
        self.assertTrue(0.1 < status["pcs"] < 0.99)
        page.see(f"b is best with probability {math.floor(100 * status['pcs'])}%; "
                 "12 of 2,000 runs used.", ".headline")
        page.see("Estimate: about", ".tile")
        self.assertEqual([(point["y"], point["x"]) for point in page.chart("Means")],
                         [("b", 3.5), ("a", 2), ("c", 0.875)])
        self.assertAlmostEqual(page.chart("PCS over time")[-1]["y"], -status["log10_pfs"])
        self.assertAlmostEqual(page.chart("Actual and target shares")[0]["x"], 100 / 3)

        page.click("Pause")
        page.see("Paused", ".state")
        self.assertEqual(self.get()["state"], "paused")
        page.click("Resume")
        page.see("Running", ".state")

        page.click("Extend budget")
        page.submit("Extend", {"New total": 2500})
        page.see("12 of 2,500 runs used", ".headline")

        page.click("Rule: ocba-u")
        page.submit("Change rule", {"Rule": "equal"})
        page.see("Rule: equal")

        page.click("Close: b")
        page.submit("Close design", {"Reason": "too dear"})
        page.see("a is best", ".headline")
        page.see("too dear", "table")

        page.click("Observations")
        page.click("Correct: 1")
        page.submit("Save correction", {"Right value": "1,5", "Reason": "misread"})
        page.see("Corrected", "table")
        self.assertEqual(self.get("/observations")["observations"][0]["value"], 1.5)
        page.click("Audit trail")
        page.see("misread", "table")

        page.click("Export")
        page.click("Observations")
        self.assertEqual(len(page.downloaded("s-observations.csv").splitlines()), 13)

        page.click("Report")
        page.see("a is best", ".report .headline")
        self.assertEqual(first_lines(page.rows("Designs"))[1:], ["a", "c"])

        self.daemon.call("POST", "/v1/studies/s/closures", {"design": "c", "reason": "unsafe"})
        page.click("Back to the study")
        page.see("a is the only design left", ".headline")

    def test_imports_only_what_was_previewed(self):
        page = self.page
        self.create()
        path = page.folder / "results.csv"
        path.write_text("arm;score;ok\na;1,5;y\na;2,5;y\nb;4;y\nb;NA;y\nc;9;n\n")
        self.sign_in("analyst")
        page.click("Import")
        page.choose_file(path)
        page.see("arm;score;ok", ".sample")
        page.see("with “Value column”", ".problem")
        page.fill({"Design column": "arm", "Value column": "score"})
        page.click("Preview")
        page.see("Import 4 values")
        page.click("Filters and file format")
        page.fill({"Keep only rows where": "ok=y"})
        page.click("Preview")
        page.see("3 new values; 0 already stored, 1 missing, 1 filtered out", ".preview")
        self.assertEqual(page.rows("Preview")[:2], [["a", "2", "2"], ["b", "1", "4"]])
        self.assertEqual(self.get()["observed"], 0)
        page.submit("Import 3 values")
        page.see("3 of 2,000 runs used", ".headline")

    def test_previews_a_workbook_and_says_how_it_was_read(self):
        page = self.page
        self.create(designs=["fast", "slow"])
        self.sign_in("analyst")
        page.click("Import")
        page.choose_file(ROOT / "tests/tables/files/workbooks/libreoffice.xlsx")
        page.see("set “Sheet” to one of", ".problem")
        page.fill({"Sheet": "Wide", "Layout": "Wide: a column a design"})
        page.click("Preview")
        page.see('column "Run", which numbers the rows; line 5, with the mean', ".reading")
        self.assertEqual(page.rows("Preview"), [["fast", "3", "6.01"], ["slow", "3", "5.02"]])
        page.submit("Import 6 values")
        self.assertEqual(self.get()["observed"], 6)

    def test_a_doubtful_file_names_the_fields_that_settle_it(self):
        page = self.page
        self.create()
        path = page.folder / "codes.csv"
        path.write_text("design,value\na,4\na,6\nb,5\nb,-99\n")
        self.sign_in("analyst")
        page.click("Import")
        page.choose_file(path)
        page.see("Or set “Codes for missing” to none if it is a value", ".problem")
        for codes, button in ("none", "Import 4 values"), ("-99", "Import 3 values"):
            page.fill({"Codes for missing": codes})
            page.click("Preview")
            page.see(button)

    def test_markup_stays_text(self):
        page = self.page
        self.create(designs=[{"name": HOSTILE, "params": {HOSTILE: HOSTILE}}, "b"])
        self.observe({HOSTILE: [5, 6, 7], "b": [1, 2, 3]})
        leases = self.daemon.call("POST", "/v1/studies/s/next", {"count": 2, "worker": HOSTILE})
        self.daemon.call("POST", f"/v1/studies/s/leases/{leases['leases'][0]['id']}/fail",
                         {"error": "<b>out of memory</b>"})
        self.sign_in("analyst", label=HOSTILE)
        page.see("<b>out of memory</b>", '[aria-label="Failures"]')
        page.see(HOSTILE, '[aria-label="Work in flight"]')
        page.see(f"{HOSTILE} is best", ".headline")
        for link, place in ("Observations", "table"), ("Report", ".report"), ("ocbad", ".studies"):
            self.assertEqual(page.run("return document.querySelector('img, b')"), None)
            page.click(link)
            page.see(HOSTILE, place)
        self.assertEqual(page.run("return document.querySelector('img, b')"), None)

        # Had markup got through, the policy would have stopped it, and the tests would have heard.
        self.assertEqual(page.complaints(), [])
        page.run("document.body.insertAdjacentHTML('beforeend', arguments[0])", HOSTILE)
        self.assertIn("Content Security Policy", page.wait(page.complaints, "a violation")[0])
        self.assertNotEqual(page.driver.title, "1")
        page.open("about:blank")
        page.complaints()

    def test_updates_leave_focus_sort_and_forms_alone(self):
        page = self.page
        self.create()
        self.observe(RESULTS)
        self.sign_in("analyst")
        page.click("Mean")
        page.click("Mean")
        self.assertEqual(first_lines(page.rows("Designs")), ["c", "a", "b"])
        page.until("!!person.reach('button', 'Close: c', 'body')")
        self.observe({"c": [50]})
        page.see("13 of", ".headline")
        self.assertEqual(first_lines(page.rows("Designs")), ["a", "b", "c"])
        page.press("\n")
        page.see("c will never be handed out", "dialog")
        page.press("half a tho")
        self.observe({"a": [2]})
        page.see("14 of", ".headline")
        page.press("ught")
        self.assertEqual(page.field("Reason"), "half a thought")

    def test_says_when_stale_and_reconnects(self):
        page = self.page
        self.create()
        self.sign_in("viewer", study="*")
        page.click("s")
        page.see("0 of 2,000", ".headline")
        self.daemon.kill()
        page.see("No contact with the daemon. What you see is from", "#stale")
        self.daemon.start()
        self.observe({"a": [1]})
        page.see("1 of 2,000", ".headline")
        self.assertEqual((page.text("#stale"), page.text("#live")), ("", "Live"))
        self.daemon.call("DELETE", "/v1/studies/s")
        page.see("This page cannot be shown")

    def test_shows_contenders_and_pages_the_rest(self):
        page = self.page
        self.create(designs=1051, budget=10000)
        self.observe({str(i): [i - 0.5, i, i + 0.5] for i in range(1, 1052)})
        self.sign_in("viewer")
        page.see("Design 1051 is best", ".headline")
        page.see("The 12 likeliest of 1,051 designs")
        self.assertEqual(page.chart("Means")[0], {"x": 1051, "y": "1051"})
        page.click("Mean")
        page.click("Mean")
        lowest = [str(i) for i in range(1, 51)]
        page.wait(lambda: first_lines(page.rows("Designs")) == lowest[:25], "the lowest means")
        page.click("Next")
        page.see("Page 2")
        self.assertEqual(first_lines(page.rows("Designs")), lowest[25:])
        page.click("Report")
        page.see("Mean 1,051.0", ".report .tile")

    def test_states_monte_carlo_error(self):
        doses = [{"name": f"{dose} mg", "params": {"dose": dose}} for dose in (40, 10, 20)]
        self.create(designs=doses, correlated_prior={
            "mean": 2, "a": 2, "b": 1, "kernel": {"param": "dose", "length": 10, "sd": 2}})
        self.observe({"10 mg": [1, 2, 3], "20 mg": [2, 3, 3.5], "40 mg": [1, 3, 3]})
        self.sign_in("viewer")
        self.page.see("with probability about", ".headline")
        self.page.see("Monte Carlo error: ±", ".tile")
        self.assertEqual([point["x"] for point in self.page.chart("Means")], [10, 20, 40])
