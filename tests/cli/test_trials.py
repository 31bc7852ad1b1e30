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
