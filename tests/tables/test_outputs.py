"""Importing several outputs and replication numbers."""

import json

from case import StudyCase

WARD = {"outputs": ["wait", {"name": "busy", "low": 0, "high": 100},
                    {"name": "full", "type": "binary"}],
        "goal": "min", "constraints": [{"output": "busy", "min": 80}]}
RUNS = "design,Wait,busy,full\na,1,81,no\na,3,83,yes\nb,2,70,\nb,4,74,0\n"


class OutputsTest(StudyCase):
    def outputs(self, suffix=""):
        return {(design["name"], name): (figures["n"], figures["mean"], figures["variance"])
                for design in self.get(suffix)["designs"] for name,
                figures in design["outputs"].items()}

    def export(self):
        return self.daemon.request("GET", self.path + "/observations?format=csv").body

    def test_each_output_has_a_column(self):
        self.create(**WARD)
        reply = self.upload(RUNS + "b,9,,1\n")
        self.assertEqual((reply["accepted"], reply["missing"]), (4, 1))
        self.assertIn("lacks a needed output", reply["reading"]["warnings"][0])
        self.assertEqual(reply["designs"][1]["outputs"], {
            "wait": {"n": 2, "mean": 3}, "busy": {"n": 2, "mean": 72}, "full": {"n": 1, "mean": 0}})
        self.assertEqual(self.outputs()["a", "busy"][:2], (2, 82))
        self.assert_counts(self.upload(RUNS), 0, 4)
        self.assert_counts(self.upload(RUNS.replace("83", "84")), 4, 0)
        self.assert_counts(self.upload("design,w,b\na,5,85\n",
                                       "value_column=wait%3Dw&value_column=busy%3Db"), 1, 0)

    def test_a_bad_output_is_named_and_nothing_is_stored(self):
        self.create(**WARD)
        for text, words in [(RUNS + "a,1,101,0\n", '"busy" must be at most 100'),
                            (RUNS + "a,1,80,2\n", '"full" must be 0 or 1'),
                            ("design,wait\na,1\n", 'there is no column "busy"')]:
            self.assertIn(words, self.upload(text, expect=422)["detail"])
        self.assertEqual(self.get()["observed"], 0)

    def test_an_export_imports_back_whole(self):
        outputs = ["wait", "seed", {"name": "full", "type": "binary"}]
        self.create(outputs=outputs)
        self.create(outputs=outputs, suffix="2")
        self.post("/observations", {"observations": [
            {"design": "a", "values": {"wait": 0.1, "seed": -2, "full": 1}},
            {"design": "b", "values": {"wait": 0.7}},
            {"design": "b", "n": 4, "mean": {"wait": 2, "seed": 3, "full": 0.25},
             "variance": {"wait": 1.5, "seed": 2.5}},
            {"design": "a", "n": 3, "mean": {"wait": 2}, "variance": {"wait": 0.5}}]})
        export = self.export()
        self.assert_counts(self.upload(export), 0, 4)
        self.assert_counts(self.upload(export, suffix="2"), 4, 0)
        self.assertEqual(self.outputs("2"), self.outputs())
        self.daemon.ocba("import", self.name + "3", "-", "--create", "--goal", "max",
                         input=export.decode())
        self.assertEqual(self.outputs("3")["b", "seed"], self.outputs()["b", "seed"])

    def test_a_trial_takes_and_exports_several_outputs_for_each_subject(self):
        self.create(kind="trial", outputs=["relief", {"name": "sick", "type": "binary"}])
        self.enrol("p1", "p2")
        self.assert_counts(self.upload("subject,relief,sick\np1,2.5,no\np2,1.5,\n"), 2, 0)
        self.assert_counts(self.upload(self.export()), 0, 2)
        subjects = self.daemon.request("GET", self.path + "/subjects?format=csv").body
        self.assert_counts(self.upload(subjects), 0, 2)
        self.daemon.ocba("audit", "verify", self.name)

    def test_wide_files_of_one_output_each_are_joined(self):
        files = []
        for output, text in [("wait", "a,b\n1,2\n3,5\n8,4\n"),
                             ("busy", "b,a\n70,81\n74,83\n,88\n")]:
            (self.daemon.folder / f"{output}.csv").write_text(text)
            files.append(f"{output}={self.daemon.folder / output}.csv")
        done = self.daemon.ocba("import", self.name, *files, "--layout", "wide", "--create",
                                "--goal", "min",
                                "--budget", "99", "--constraint", "busy>=80", "--common-seeds")
        self.assertIn("busy: 1 missing value", done.stdout)
        self.assertEqual({key: figures[:2] for key, figures in self.outputs().items()}, {
            ("a", "wait"): (3, 4), ("a", "busy"): (3, 84), ("b", "wait"): (2, 3.5),
            ("b", "busy"): (2, 72)})
        again = self.daemon.ocba("import", self.name, *files, "--layout", "wide", "--json")
        self.assert_counts(json.loads(again.stdout), 0, 5)

    def test_joined_files_find_designs_by_their_params(self):
        self.create([{"name": "1 2", "params": {"x": 1, "y": 2}},
                     {"name": "2 1", "params": {"x": 2, "y": 1}}], outputs=["wait", "busy"])
        files = []
        for output, value in [("wait", 4), ("busy", 80)]:
            (self.daemon.folder / output).write_text(f"y,x,value\n2,1,{value}\n")
            files.append(f"{output}={self.daemon.folder / output}")
        self.daemon.ocba("import", self.name, *files, "--design-column", "y,x")
        self.assertEqual(self.outputs()["1 2", "busy"][:2], (1, 80))


class ReplicationsTest(StudyCase):
    def stored(self, suffix=""):
        return [(each["design"], each["replication"])
                for each in self.get(suffix + "/observations")["observations"]]

    def test_a_wide_tables_row_is_a_replication(self):
        self.create(common_seeds=True)
        self.assert_counts(self.upload("a,b\n4,3\n,5\n8,7\n", "layout=wide"), 5, 0)
        self.assertEqual(self.stored(), [("a", 1), ("b", 1), ("b", 2), ("a", 3), ("b", 3)])
        self.assert_counts(self.upload("a,b\n4,3\n6,5\n", "layout=wide"), 1, 3)
        problem = self.upload("a,b\n9,1\n", "layout=wide", 409)
        self.assertIn("first_replication", problem["detail"])
        self.assert_counts(self.upload("a,b\n9,1\n", "layout=wide&first_replication=4"), 2, 0)
        self.assertEqual(self.post("/next", {})["leases"][0]["replication"], 5)

    def test_common_seeds_refuse_what_cannot_be_paired(self):
        self.create(common_seeds=True)
        for text, code, words in [
                ("design,value\na,1\n", "unsupported", "replication_column"),
                ("design,replication,value,n,variance\na,1,1,5,2\n", "unsupported", "a summary"),
                ("design,replication,value\na,1,1\nb,1,2\na,1,3\n", "invalid", "in line 2 too")]:
            problem = self.upload(text, expect=422)
            self.assertEqual(problem["code"], code)
            self.assertIn(words, problem["detail"])
        self.assert_counts(self.upload("design,run,value\na,7,1\nb,7,2\n",
                                       "replication_column=run"), 2, 0)
        self.assertEqual(self.stored(), [("a", 7), ("b", 7)])

    def test_a_study_rebuilt_from_its_export_hands_out_new_seeds(self):
        for paired in (False, True):
            first, second = f"{paired}1", f"{paired}2"
            for suffix in (first, second):
                self.create(suffix=suffix, seed=7, common_seeds=paired)
            leases = self.post(first + "/next", {"count": 4})["leases"]
            self.post(first + "/observations", {"observations": [
                {"lease": lease["id"], "value": i * i} for i, lease in enumerate(leases)]})
            export = self.daemon.request("GET", f"{self.path}{first}/observations?format=csv").body
            self.assert_counts(self.upload(export, suffix=second), 4, 0)
            later = self.post(second + "/next", {"count": 4})["leases"]
            self.assertEqual(len(later), 4)
            self.assertFalse({(each["design"], each["seed"]) for each in leases}
                             & {(each["design"], each["seed"]) for each in later})

    def test_with_separate_seeds_another_programs_numbers_are_not_ours(self):
        self.create()
        self.upload("design,replication,value\na,50,1\nb,50,2\n")
        self.assertEqual(self.stored(), [("a", None), ("b", None)])
