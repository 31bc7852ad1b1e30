"""POST .../observations as text/csv."""

import csv
import io

from case import StudyCase

FOUR = "design,value\na,1\nb,2\na,3\nb,4\n"


class UploadTest(StudyCase):
    def test_a_file_as_saved_abroad_gives_the_clean_result(self):
        self.create(["0.5", "café"])
        text = "Pilot\r\nDose ;Response\r\n0,50;1,5\r\n;\r\n,5;2,5\r\ncafé;,25\r\ncafé;NA\r\n"
        reply = self.upload(text.encode("cp1252"), "design_column=dose&value_column=response")
        self.assertEqual((reply["accepted"], reply["missing"], reply["observed"]), (3, 1, 3))
        self.assertEqual(reply["designs"], [{"name": "0.5", "n": 2, "mean": 2},
                                            {"name": "café", "n": 1, "mean": 0.25}])
        self.assertEqual(self.posterior()["0.5"], (2, 2, 0.5))

    def test_options_repeat_and_are_checked(self):
        self.create(["x 1", "y 2"])
        text = "s,d,value,week,ok\nx,1.0,5,8,Y\ny,2,6,8,Y\ny,2,7,8,N\ny,2,8,4,Y\n"
        reply = self.upload(text, "design_column=s&design_column=d&where=week%3D8&where=ok=Y")
        self.assertEqual((reply["accepted"], reply["filtered"]), (2, 2))
        for query, pointer in [("colour=red", "/colour"), ("dry_run=perhaps", "/dry_run"),
                               ("overlap=both", "/overlap"),
                               ("layout=wide&layout=long", "/layout")]:
            self.assertEqual(self.upload(text, query, 422)["pointer"], pointer)

    def test_a_refusal_has_a_place_and_stores_nothing(self):
        self.create()
        for row, code, column in [("a,oops", "invalid", 2), ("c,1", "unknown_design", 1),
                                  ('a,"1,234"', "invalid", 2)]:
            problem = self.upload(FOUR + row, expect=422)
            self.assertEqual((problem["code"], problem["line"], problem["column"]),
                             (code, 6, column))
        self.assertEqual(self.get()["observed"], 0)
        self.assert_counts(self.upload(FOUR), 4, 0)

    def test_a_dry_run_stores_nothing(self):
        self.create()
        reply = self.upload(FOUR, "dry_run=true")
        self.assertEqual((reply["accepted"], reply["dry_run"], reply["observed"]), (4, True, 0))
        self.assertEqual([entry["action"] for entry in self.get("/audit")["audit"]], ["create"])
        self.assert_counts(self.upload(FOUR), 4, 0)
        self.assertEqual(self.get("/audit")["audit"][-1]["action"], "import")

    def test_the_same_content_counts_once_in_any_form(self):
        self.create()
        self.upload(FOUR)
        self.daemon.restart()
        self.assert_counts(self.upload(FOUR.replace(",", "\t").encode("utf-16")), 0, 4)
        self.assert_counts(self.upload("value;design\n4;b\n3,0;a\n2;b\n1;a\n"), 0, 4)
        self.assert_counts(self.upload("a,b\n1,2\n3,4\n", "layout=wide"), 0, 4)
        self.assertEqual(self.get()["observed"], 4)

    def test_files_that_share_values_both_count(self):
        self.create()
        self.assert_counts(self.upload("design,value\na,1\na,1\n"), 2, 0)
        self.assert_counts(self.upload("design,value\na,1\na,1\nb,2\n"), 3, 0)
        self.assert_counts(self.upload("design,value\nb,1\nb,1\n"), 2, 0)

    def test_a_file_that_grew_needs_a_decision(self):
        self.create()
        self.upload(FOUR)
        problem = self.upload(FOUR + "a,5\n", expect=409)
        self.assertEqual((problem["code"], problem["line"]), ("import_overlap", 5))
        self.assert_counts(self.upload(FOUR + "a,5\n", "overlap=skip"), 1, 4)
        self.assert_counts(self.upload(FOUR + "a,5\nb,6\n", "overlap=skip"), 1, 5)
        self.assert_counts(self.upload(FOUR + "b,7\n", "overlap=keep"), 5, 0)
        self.assertEqual(self.get()["observed"], 11)

    def test_new_results_that_came_out_the_same_can_be_kept(self):
        self.create()
        outcomes = "design,value\na,1\nb,0\na,0\nb,0\n"
        self.upload(outcomes)
        self.assertIn("overlap to keep", self.upload(outcomes)["reading"]["warnings"][0])
        for _ in range(2):
            self.assert_counts(self.upload(outcomes, "overlap=keep"), 4, 0)
        self.assert_counts(self.upload(outcomes, "overlap=skip"), 0, 4)
        self.assertEqual(self.get()["observed"], 12)

    def test_the_reply_says_how_the_file_was_read(self):
        self.create()
        reply = self.upload("Pilot\nrun;a;b;note\n1;1,5;2;ok\n2;;3;\n", "layout=wide&dry_run=true")
        self.assertEqual(reply["reading"], {
            "file": "UTF-8 text with semicolons between cells, and decimal commas; "
                    "a column for each design",
            "header": "line 2", "designs": "columns 2 to 3, named a, b", "values": "lines 3 to 4",
            "left_out": ['column "run", which numbers the rows', 'column "note", which holds text',
                         "line 1, above the table", "1 missing value"],
            "warnings": []})

    def test_rows_with_keys_count_once_each(self):
        self.create()
        self.post("/observations", {"design": "a", "value": 1, "key": "k1"})
        self.assert_counts(self.upload("key,design,value\nk2,a,1\nk1,a,1\nk2,a,1\n"), 1, 2)
        problem = self.upload("key,design,value\nk3,a,1\nk2,a,9\n", expect=409)
        self.assertEqual((problem["code"], problem["line"]), ("value_conflict", 3))
        self.assertIn("line 2", self.upload("key,design,value\nk3,a,1\nk3,b,1\n",
                                            expect=422)["detail"])
        self.assertEqual(self.get()["observed"], 2)

    def test_a_header_of_doses_is_known_from_the_study(self):
        self.create(["0", "0.5", "10"])
        self.assert_counts(self.upload("10;0,50;0\n1;2;3\n", "layout=wide"), 3, 0)
        self.assertEqual(self.posterior()["0"][:2], (1, 3))

    def test_an_export_imports_back_whole(self):
        names = ["=1+1", ' a,"b"\n', "-0.5", "'x", "0.5", "0.50"]
        self.create(names)
        self.create(names, "2")
        self.post("/observations", {"observations": [
            *({"design": name, "value": -0.1 * (i + 1)} for i, name in enumerate(names)),
            {"design": "0.5", "value": 1.234, "key": "@k"}, {"design": "'x", "value": 99},
            {"design": "=1+1", "n": 30, "mean": 41.5, "variance": 90.25}]})
        lease = self.post("/next", {})["leases"][0]
        self.post("/observations", {"lease": lease["id"], "value": 1e-7})
        self.post("/observations/8/corrections", {"void": True, "reason": "typo"})
        self.post("/observations/1/corrections", {"value": 3, "reason": "typo"})
        export = self.daemon.request("GET", self.path + "/observations?format=csv").text
        cells = [row["design"] for row in csv.DictReader(io.StringIO(export.lstrip("\ufeff")))]
        self.assertEqual(cells[0], "'=1+1")
        self.assert_counts(self.upload(export), 0, 9)
        self.assert_counts(self.upload(export, suffix="2"), 9, 0)
        self.assert_counts(self.upload(export, suffix="2"), 0, 9)
        self.assertEqual(self.posterior("2"), self.posterior())

    def test_a_worker_may_not_upload(self):
        self.create()
        token = self.daemon.call("POST", "/v1/tokens", {"role": "worker", "study": self.name})
        self.daemon.request("POST", self.path + "/observations", FOUR,
                            {"Content-Type": "text/csv"}, token=token["token"], expect=403)


class TrialUploadTest(StudyCase):
    def setUp(self):
        super().setUp()
        self.create(kind="trial")
        self.designs = self.enrol("007", "7", "=8")

    def outcomes(self):
        return {each["subject"]: each["value"] for each in self.get("/subjects")["subjects"]}

    def test_outcomes_go_to_subjects_by_exact_id(self):
        reply = self.upload("Patient,value\n007,1.5\n7,\n", "subject_column=patient")
        self.assertEqual((reply["accepted"], reply["missing"], reply["pending"]), (1, 1, 2))
        self.assert_counts(self.upload("subject,value\n7,2.5\n007,1.5\n"), 1, 1)
        self.assertEqual(self.outcomes(), {"007": 1.5, "7": 2.5, "=8": None})

    def test_a_wrong_row_stops_the_whole_file(self):
        self.upload("subject,value\n=8,3\n")
        other = {"a": "b", "b": "a"}[self.designs[1]]
        start = f"subject,design,value\n007,{self.designs[0]},1\n"
        for row, status, code in [("07,a,2", 422, "invalid"),
                                  (f"7,{other},2", 409, "value_conflict"),
                                  (f"=8,{self.designs[2]},4", 409, "value_conflict"),
                                  (f"007,{self.designs[0]},2", 422, "invalid"),
                                  (",a,2", 422, "invalid")]:
            problem = self.upload(start + row, expect=status)
            self.assertEqual((problem["code"], problem["line"]), (code, 3))
        self.assertEqual(self.outcomes(), {"007": None, "7": None, "=8": 3})

    def test_outcomes_are_not_taken_for_outside_values(self):
        text = "id,design,value\n007,a,1\n"
        self.assertIn("subject_column", self.upload(text, expect=422)["detail"])
        self.assertEqual(self.upload(text, "subject_column=")["pending"], 3)

    def test_a_final_sheet_does_not_count_its_patients_again(self):
        self.upload("subject,value\n007,1\n7,2\n=8,3\n")
        self.post("/finish", {"reason": "complete"})
        rows = "".join(f"{subject},{dose},{value}\n"
                       for subject, dose, value in zip(["007", "7", "=8"], self.designs, [1, 2, 3]))
        sheet, columns = "Patient,Dose,Relief\n" + rows, "design_column=dose&value_column=relief"
        self.assertIn("subject_column", self.upload(sheet, columns, 422)["detail"])
        self.assertIn("external", self.upload("design,value\na,1\n", expect=422)["detail"])
        self.assert_counts(self.upload(sheet, columns + "&subject_column=patient"), 0, 3)
        self.assertEqual(self.get()["observed"], 3)
        self.assert_counts(self.upload("subject,design,value\nx,a,1\n", "external=true"), 1, 0)

    def test_a_trials_exports_import_back(self):
        self.upload("subject,value\n007,1\n7,2\n=8,3\n")
        self.post("/observations/2/corrections", {"void": True, "reason": "wrong chart"})
        for suffix, route in [("2", "/observations"), ("3", "/subjects")]:
            export = self.daemon.request("GET", f"{self.path}{route}?format=csv").body
            self.assert_counts(self.upload(export), 0, 2)
            self.create(suffix=suffix, kind="trial")
            self.assert_counts(self.upload(export, suffix=suffix), 2, 0)
            self.assertEqual(self.posterior(suffix), self.posterior())
