"""Questions on the command line: their flags and their headlines."""

from cli_case import CliCase

WARD = {"goal": "min", "outputs": ["wait", "beds"], "designs": ["a", "b", "c"], "budget": 10 ** 6}


class Questions(CliCase):
    def headline(self):
        return self.ocba("status").stdout.splitlines()[1]

    def summarise(self, **means):
        for design, (wait, beds) in means.items():
            self.ocba("tell", "--design", design, "--n", "100", "--mean", f"wait={wait}", "--mean",
                      f"beds={beds}", "--variance", "wait=1", "--variance", "beds=1")

    def test_flags_give_the_settings(self):
        status = self.json(
            "create", "--goal", "min", "--budget", "9", "--grid", "n=1,2", "--grid", "m=3,4",
            "--output", "wait,unit=h,low=0", "--output", "full:binary", "--output",
            '{"name": "a,b"}', "--objective", "param=m", "--top", "2", "--control", "n=1,m=3",
            "--constraint", "wait <= 2,versus=n=1,m=3,tolerance=0.1", "--constraint", "full>0.5")
        self.assertEqual(status["outputs"], [
            {"name": "wait", "type": "number", "unit": "h", "low": 0},
            {"name": "full", "type": "binary"}, {"name": "a,b", "type": "number"}])
        self.assertEqual(status["constraints"], [
            {"output": "wait", "max": 2, "tolerance": 0.1, "versus": "n=1,m=3"},
            {"output": "full", "min": 0.5, "tolerance": 0}])
        self.assertEqual([status[name] for name in ("objective", "top", "control")],
                         [{"param": "m"}, 2, "n=1,m=3"])

    def test_a_slip_in_a_flag_is_named(self):
        create = ("create", "a", "b", "--goal", "max", "--budget", "9")
        self.refused(2, "Give it once for each", *create, "--output", "wait,beds")
        self.refused(2, "in quotes", *create, "--constraint", "beds")
        self.refused(2, "in quotes", *create, "--constraint", "beds>=80,tolerence=1")
        self.refused(2, "low takes a number", *create, "--output", "x,low=none")
        self.refused(1, 'no output "beds"', *create, "--constraint", "beds>=80")
        tell = ("tell", "--design", "a", "--value")
        self.refused(2, "gives x twice", *tell, "x=1", "--value", "x=2")
        self.refused(2, "OUTPUT=NUMBER", *tell, "x=nan")

    def test_values_are_told_corrected_and_exported_by_output(self):
        self.create(**WARD)
        self.ocba("tell", "--design", "a", "--value", "wait=0.5", "--value", "beds=8")
        self.refused(1, "Send values", "tell", "--design", "a", "--value", "1")
        done = self.ocba("correct", "--observation", "1", "--value", "beds=80", "--reason", "typo")
        self.assertIn("is now wait=0.5, beds=80.", done.stdout)
        self.assertRegex(self.ocba("export").stdout, r"^id,design,wait,beds,n,.*\n1,a,0.5,80,1,")

    def test_the_headline_answers_the_question(self):
        beds = {"output": "beds", "min": 80}
        cases = [
            ({"constraints": [beds]},
             "b has the lowest wait of the designs that have beds at least 80, with probability"),
            ({"constraints": [{**beds, "min": 95}]}, "No design has beds at least 95, with"),
            ({"top": 2, "indifference": 0.1}, "a and b are the best 2 (to within 0.1), with"),
            ({"top": 3, "constraints": [beds]}, "b and c are the only designs that have beds at"),
            ({"constraints": [{**beds, "min": -15, "versus": "c", "tolerance": 1}]},
             "b has the lowest wait of the designs that have beds at most 15 below c's (to within"),
        ]
        for settings, expected in cases:
            with self.subTest(settings):
                self.create(**WARD, **settings)
                self.assertEqual(self.headline(), "No design leads yet.")
                self.summarise(a=(1, 70), b=(2, 82), c=(3, 90))
                self.assertIn(expected, self.headline())
                self.ocba("delete")

    def test_a_bound_of_zero_is_not_shown_as_a_probability(self):
        self.create(designs=20, common_seeds=True)
        self.daemon.call("POST", self.path + "/observations", {"observations": [
            {"design": str(design), "replication": r, "value": (design * 7 + r * r * design) % 11}
            for design in range(1, 21) for r in (1, 2, 3)]})
        self.assertEqual(self.get()["pcs"], 0)
        self.assertIn("leads; it is too early", self.headline())
