"""ocba on studies of many designs: creating them in parts, and what the status shows of them."""

from cli_case import CliCase

BASICS = ("--goal", "max", "--budget", 100000)


class Status(CliCase):
    def grid(self, **fields):
        """Thirty designs. The last two are well sampled and close; the rest are all doubt."""
        self.create(budget=10000, **fields, designs=[
            {"name": f"d{i}", "params": {"x": i % 5, "y": i // 5}} for i in range(30)])
        self.daemon.call("POST", self.path + "/observations", {"observations": [
            *({"design": f"d{i}", "n": 3, "mean": i / 100, "variance": 100} for i in range(28)),
            {"design": "d28", "n": 200, "mean": 0.99, "variance": 1},
            {"design": "d29", "n": 200, "mean": 1, "variance": 1}]})

    def shown(self, *arguments):
        lines = self.ocba("status", *arguments).stdout.partition("\ndesign ")[2].splitlines()
        return [line.split()[0] for line in lines if line.startswith("d")]

    def test_the_leader_is_shown_in_any_order(self):
        self.grid()
        self.assertEqual(self.shown()[0], "d29")
        for order in ("-p_best", "name", "n"):
            self.assertEqual(self.shown("--sort", order)[20:], ["d29"])

    def test_more_selected_than_a_table_holds(self):
        self.grid(top=25)
        self.assertEqual(self.shown(), self.get()["selected"])

    def test_designs_are_filtered_by_param(self):
        self.grid()
        where = ("--where", "x=0", "--where", "y<2")
        self.assertEqual(self.shown(*where), ["d5", "d0", "d29"])
        self.assertIn("2 of 30 designs match.", self.ocba("status", *where).stdout)
        self.assertEqual([design["name"] for design in self.json("status", *where)["designs"]],
                         ["d0", "d5"])
        self.refused(1, "no design has that param", "status", "--where", "z=1")

    def test_the_doubt_is_explained_and_the_advice_can_be_taken(self):
        self.grid()
        text = self.ocba("status").stdout
        words = " ".join(text.split())
        self.assertIn("Most of the doubt lies with 28 designs with under 10 values", words)
        self.assertIn("Against the 1 well-sampled rival alone, the PCS is 53.", words)
        self.assertRegex(words, r"the best is one of 2\d contenders")
        advice, = (line.split()[1:] for line in text.splitlines() if line.startswith("  ocba "))
        self.daemon.ocba(*advice)
        self.assertGreater(self.get()["doubt"]["pcs_well_sampled"], 0.95)

    def test_leases_that_nobody_holds_are_not_called_pending(self):
        self.create()
        leases = self.daemon.call("POST", self.path + "/next", {"count": 2})["leases"]
        for lease, words in zip(leases, ("1 pending, 1 waiting for a worker.\nNo design",
                                         "observed, 2 waiting for a worker.\nNo worker")):
            self.daemon.call("POST", f"{self.path}/leases/{lease['id']}/release")
            self.assertIn(words, self.ocba("status").stdout)


class Parts(CliCase):
    def test_a_creation_that_was_cut_short_is_completed(self):
        self.daemon.call("POST", "/v1/studies", {
            "name": self.study, "goal": "max", "budget": 100000, "designs": 1000,
            "total_designs": 100500})
        self.assertIn("run the same command again", " ".join(self.ocba("status").stdout.split()))
        status = self.json("create", *BASICS, "--designs", 100500)
        self.assertEqual(status["design_count"], 100500)
        self.assertNotIn("incomplete", status["warning_codes"])
        self.refused(1, "exists with other settings", "create", *BASICS, "--designs", 100501)

    def test_a_refused_part_leaves_no_study(self):
        names = [f"d{i}" for i in range(100001)]
        names[2500] = "d7"
        (self.folder / "names").write_text("\n".join(names))
        self.refused(1, '"d7"', "create", *BASICS, "--file", "names")
        self.daemon.request("GET", self.path, expect=404)

    def test_a_large_grid_follows_the_named_designs(self):
        grid = ("first", "--grid", "x=1:251", "--grid", "y=1:500", "--only", "y>100")
        status = self.json("create", *BASICS, *grid)
        self.assertEqual(status["design_count"], 1 + 251 * 400)
        self.assertEqual([design["name"] for design in status["designs"][:2]],
                         ["first", "x=1,y=101"])
        last, = self.get("designs?where=x%3D251,y%3D500")
        self.assertEqual(last["name"], "x=251,y=500")
        self.refused(2, "can be added at once", "add", *grid)
