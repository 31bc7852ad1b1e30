"""A trial's coordinator on the command line: what is accepted, and how advice is worded."""

from cli_case import CliCase

DOSES = [{"name": f"{dose}mg", "params": {"dose": dose}} for dose in (0, 10, 20)]
TRIAL = {"kind": "trial", "budget": 40, "control": "0mg",
         "designs": [{**DOSES[0], "min_share": 0.25}, *DOSES[1:]],
         "outputs": ["relief", {"name": "nausea", "type": "binary"}]}


class Coordinator(CliCase):
    def test_advice_names_flags_that_work(self):
        self.create(**TRIAL)
        self.ocba("enrol", "N01")
        (self.folder / "more.json").write_text('[{"design": "0mg", "values": {"relief": 1}}]')
        for flag, *words in [("--distinct", "enrol", "n01"),
                             ("--external", "tell", "--design", "0mg", "--value", "relief=1"),
                             ("--external", "tell", "--file", "more.json"),
                             ("--confirm", "close", "0mg", "--reason", "unethical")]:
            with self.subTest(words):
                self.refused(1, f"with {flag}.", *words)
                self.ocba(*words, flag)
        self.refused(1, "--value OUTPUT=X", "outcome", "N01", "--value", "3")

    def test_yes_and_no_serve_a_binary_output_alone(self):
        self.create(**TRIAL)
        self.ocba("enrol", "1")
        self.refused(1, "relief", "outcome", "1", "--value", "relief=yes")
        outcome = self.json("outcome", "1", "--value", "relief=2", "--value", "nausea=Yes")
        self.assertEqual(outcome["values"], {"relief": 2, "nausea": 1})
        self.ocba("correct", "--subject", "1", "--value", "nausea=no", "--reason", "misread")
        self.assertEqual(self.get("observations")[0]["values"], {"relief": 2, "nausea": 0})

    def test_the_report_gives_the_floors_and_admits_an_indifference(self):
        self.create(**TRIAL, goal="min", objective={"param": "dose"}, indifference=5,
                    constraints=[{"output": "relief", "min": 1}])
        self.daemon.call("POST", self.path + "/observations", {"external": True, "observations": [
            {"design": design["name"], "values": {"relief": design["params"]["dose"] + noise}}
            for design in DOSES for noise in (-1, 0, 1)]})
        report = self.ocba("report").stdout
        self.assertIn("10mg is the lowest dose (to within 5) that has relief at least 1,", report)
        self.assertRegex(report, r"min_share +0mg=0.25\n")

    def test_the_report_is_plain_text(self):
        self.create(**TRIAL, strata={"age": ["young", "old"], "site": []}, looks=[10, 20],
                    futility={"margin": 0.5, "probability": 0.2}, blinded=True,
                    constraints=[{"output": "nausea", "max": 0.3, "close_at": 0.95},
                                 {"output": "relief", "min": -1, "versus": "0mg"}])
        self.ocba("enrol", "N01", "--site", "north", "--strata", "age=old")
        self.ocba("outcome", "N01", "--value", "relief=8", "--value", "nausea=no")
        self.ocba("correct", "--subject", "N01", "--value", "relief=0.8", "--reason", "a slip")
        self.ocba("unblind", "N01", "--reason", "rash")
        self.ocba("update", "--budget", 50, "--futility", "none", "--reason", "more")
        self.ocba("update", "--futility", "margin=1,probability=0.1", "--reason", "less")
        self.ocba("add", "--grid", "dose=30")
        report = self.ocba("report").stdout
        self.assertNotRegex(report, r'[][{}]|":')
        for words in ["relief; nausea (type binary)", "age (young, old); site (as enrolled)",
                      "nausea at most 0.3 (close_at 0.95); relief minus 0mg's at least -1",
                      "10, 20", "was (relief 8, nausea 0), now (relief 0.8, nausea 0)",
                      "budget 50, futility none", "futility (margin 1, probability 0.1)",
                      "params (dose 30)"]:
            self.assertIn(words, report)
