"""Creating, reading and changing studies."""

import json
import re

from cli_case import CliCase

BASICS = ("--goal", "min", "--budget", 500)


class Create(CliCase):
    def designs(self, *arguments, **options):
        status = self.json("create", *BASICS, *arguments, **options)
        self.daemon.call("DELETE", self.path)
        return [(design["name"], design["params"]) for design in status["designs"]]

    def from_file(self, name, content, *arguments):
        (self.folder / name).write_bytes(content)
        return self.designs("--file", name, *arguments)

    def test_every_setting(self):
        prior = {"mean": 1, "lambda": 0.5, "a": 2, "b": 3}
        arguments = (*BASICS, "a", "b", "--rule", "ocba-u-plus", "--n0", 4, "--indifference", 0.1,
                     "--stop", "confidence=0.9,proven", "--prior", json.dumps(prior),
                     "--lease_seconds", 7.5, "--max-pending=11", "--seed", 5)
        self.assertIn("Created every_setting: 2 designs", self.ocba("create", *arguments).stdout)
        expected = {"goal": "min", "budget": 500, "rule": "ocba-u-plus", "n0": 4, "prior": prior,
                    "indifference": 0.1, "stop": {"confidence": 0.9, "proven": True},
                    "lease_seconds": 7.5, "max_pending": 11, "seed": 5}
        self.assertEqual({name: self.get()[name] for name in expected}, expected)
        self.assertIn("already exists", self.ocba("create", *arguments).stdout)
        self.refused(1, "every_setting", "create", *BASICS, "a", "c")

    def test_correlated_prior_from_a_file(self):
        (self.folder / "prior.json").write_text(json.dumps(
            {"mean": 0, "a": 2, "b": 1, "kernel": {"param": "dose", "length": 2, "sd": 3}}))
        status = self.json("create", *BASICS, "--grid", "dose=1:3", "--correlated-prior",
                           "prior.json")
        self.assertEqual(status["correlated_prior"]["kernel"]["sd"], 3)

    def test_names_and_counts(self):
        self.assertEqual(self.designs("x,y", "--designs", "a, b"),
                         [("x,y", {}), ("a", {}), ("b", {})])
        self.assertEqual(self.designs("--designs", 2), [("1", {}), ("2", {})])

    def test_slips_in_giving_designs_create_nothing(self):
        for message, *words in (("--grid beds=10,20", "--grid", "nurses=1,2", "beds=10,20"),
                                ("such as n=1:5", "--grid", "n=1-3", "--grid", "beds=1,2"),
                                ("such as n=1:5", "--grid", "n=1..3", "--grid", "beds=1,2"),
                                ("a file with --file", "plans.csv")):
            self.refused(2, message, "create", *BASICS, *words)
        self.refused(1, "See ocba list\n", "status")
        self.ocba("create", *BASICS, "--grid", "age=18-30,31-45", "--grid", "month=2026-01")
        self.refused(1, "with ocba update\n", "create", *BASICS, "a", "b")

    def test_grids(self):
        self.assertEqual(self.designs("--grid", "rule=fifo,007", "--grid", "beds=20:10:-10"), [
            ("rule=fifo,beds=20", {"rule": "fifo", "beds": 20}),
            ("rule=fifo,beds=10", {"rule": "fifo", "beds": 10}),
            ("rule=007,beds=20", {"rule": "007", "beds": 20}),
            ("rule=007,beds=10", {"rule": "007", "beds": 10})])
        self.assertEqual([name for name, _ in self.designs("--grid", "x=-0.1:0.3:0.1,08:30")],
                         ["x=-0.1", "x=0", "x=0.1", "x=0.2", "x=0.3", "x=08:30"])

    def test_files(self):
        plans = [("café", {"rate": 0.5, "rule": "fifo"}), ("b", {"rate": 2})]
        saved = "Ward plans\r\n Name ;rate;rule\r\ncafé;0,5;fifo\r\n;;\r\nb;2;\r\n"
        self.assertEqual(self.from_file("p.csv", "name,rate,rule\ncafé,.5,fifo\nb,2,".encode()),
                         plans)
        self.assertEqual(self.from_file("p.csv", saved.encode("utf-16")), plans)
        self.assertEqual(self.from_file("p.csv", saved.encode("cp1252")), plans)
        listed = json.dumps([{"name": name, "params": params} for name, params in plans])
        self.assertEqual(self.from_file("p", listed.encode("utf-8-sig")), plans)
        self.assertEqual(self.from_file("p.csv", b"n\n1\n2\n"),
                         [("n=1", {"n": 1}), ("n=2", {"n": 2})])
        self.assertEqual(self.designs("--file", "-", input="a\r\n\r\n b, c\n"),
                         [("a", {}), ("b, c", {})])

    def test_a_whole_study_from_a_file(self):
        study = {"name": "other", "goal": "max", "budget": 9, "designs": 3, "n0": 2}
        status = self.json("create", "--file", "-", "--budget", 20, input=json.dumps(study))
        self.assertEqual([status[name] for name in ("name", "goal", "budget", "n0")],
                         [self.study, "max", 20, 2])

    def test_doubtful_files_are_refused(self):
        for name, content, message in [
            ("p.csv", "small\nlarge\nhuge\n", "--format lines"),
            ("p.txt", "a,b\nc,d\n", "--format csv"),
            ("p.csv", "1,2\n3,4\n", "line 1, column 1"),
            ("p.csv", "n;m\n1;2\n1,234;3\n", "line 3, column 1"),
            ("p.csv", "n,n\n1,2\n", "two columns"),
            ("p.csv", "name,n\na,1\nb,2,3\n", "more cells than the header"),
            ("p.csv", "name,rule\na,fifo,x\nb,lifo,y\n", "more cells than the header"),
            ("p.csv", "name,n\na,1\nb,2\nTotal,3\n", "does not look like a design"),
            ("p.json", '["a", "b"', "not valid JSON"),
        ]:
            with self.subTest(content):
                (self.folder / name).write_text(content)
                self.refused(1, message, "create", *BASICS, "--file", name)
        self.daemon.request("GET", self.path, expect=404)


class Run(CliCase):
    def tell(self, values):
        self.daemon.call("POST", self.path + "/observations", {"observations": [
            {"design": design, "value": value} for design in values for value in values[design]]})

    def test_next_and_tell(self):
        self.create()
        first, second = self.json("next", "--count", 2, "--worker", "me")["leases"]
        told = ("--lease", first["id"], "--value", -0.1)
        self.assertIn("Accepted 1 result.", self.ocba("tell", *told).stdout)
        self.assertIn("skipped 1 duplicate", self.ocba("tell", *told).stdout)
        self.refused(1, "-0.1", "tell", "--lease", first["id"], "--value", 2)
        self.refused(1, "not stored", "tell", "--file", "-",
                     input=json.dumps([{"lease": first["id"], "value": 2}]))
        self.ocba("tell", "--lease", second["id"], "--error", "out of\nmemory")
        self.assertRegex(self.ocba("next").stdout,
                         rf"{second['id']} +b +\d+ +{second['seed']} +retry")
        self.assertIn("  | out of\n  | memory\n", self.ocba("status").stdout)
        self.ocba("tell", "--design", "b", "--n", 3, "--mean", 4, "--variance", 1)
        self.assertEqual([(each["n"], each["mean"]) for each in self.get()["designs"]],
                         [(1, -0.1), (3, 4)])

    def test_status(self):
        name = "\x1b[2J東京"
        self.create(designs=[name, "b"], budget=100)
        self.assertIn("No design leads yet", self.ocba("status").stdout)
        self.tell({name: [1e9 + 1 + i / 1000 for i in range(20)], "b": [1e9] * 20})
        text = self.ocba("status").stdout
        self.assertNotIn("\x1b", text)
        self.assertRegex(text, r"\\x1b\[2J東京 is best with probability 1 - \d\.\de-\d+")
        self.assertIn("1000000001.0095", text)
        self.assertIn(self.get()["warnings"][0].split()[0], text.partition("Warning: ")[2])
        rows = [re.search(r"^(\\x1b.*?|b +) 20 ", line) for line in text.splitlines()]
        wide, plain = [len(row[1]) for row in rows if row]
        self.assertEqual(wide + 2, plain)
        self.assertEqual(self.json("status"), self.get())
        self.assertRegex(self.daemon.ocba("list").stdout,
                         r"status +simulation +running +2 +40 +100")

    def test_many_designs(self):
        self.create(designs=1200, budget=10000)
        self.tell({str(i): [i - 1, i, i + 1] for i in range(1, 1201)})
        text = self.ocba("status").stdout
        self.assertRegex(text, r"target\n1200 .* leader\n1199 ")
        self.assertIn("20 of 1,200 designs", text)
        designs = self.json("status", "--all", "--sort", "-mean")["designs"]
        self.assertEqual([design["mean"] for design in designs], list(range(1200, 0, -1)))

    def test_list_reads_every_page(self):
        names = {f"page{i}" for i in range(101)}
        for name in names:
            self.create(name=name)
        studies = json.loads(self.daemon.ocba("list", "--json").stdout)["studies"]
        self.assertLessEqual(names, {study["name"] for study in studies})

    def test_changes(self):
        self.create(stop={"pcs": 0.9})
        status = self.json("update", "--budget", 30, "--stop", "none", "--paused", "true")
        self.assertEqual((status["budget"], status["stop"], status["state"]), (30, None, "paused"))
        self.assertIn("the study is paused", self.ocba("next").stdout)
        self.assertIn("now has 4 designs", self.ocba("add", "b", "--grid", "n=1,2").stdout)
        self.ocba("close", "n=2", "--reason", "too dear")
        self.assertRegex(self.ocba("status").stdout, r"n=2 .* closed: too dear")
        self.refused(1, "closed", "reopen", "n=2")
        self.ocba("delete", input="")
        self.refused(1, self.study, "status")

    def test_correct(self):
        self.create()
        self.tell({"a": [1, 20, 99]})
        _, wrong, spurious = (row["id"] for row in self.get("observations"))
        self.ocba("correct", "--observation", wrong, "--value", 2, "--reason", "typo")
        self.ocba("correct", "--observation", spurious, "--void", "--reason", "a test")
        design = self.get()["designs"][0]
        self.assertEqual((design["n"], design["mean"]), (2, 1.5))
