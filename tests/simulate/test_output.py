"""Tables, JSON, CSV, plots and the progress bar."""

import csv
import os
import pty
import re
import subprocess
import sys
from xml.etree import ElementTree

from simulating import Case, ocba, plan, simulate
from support.daemon import BUILD, ROOT, clean_environment

SMALL = "--instance 5 --budget 60 --reps 60 --posterior-reps 4 --rule ocba-u,equal"
AWKWARD = "design,value\n" + "".join(f'"{name}",{value + extra}\n' for value, name in
                                     enumerate(["=1+1", "<b>&", "é,\uffff"]) for extra in (0, 3))


def texts(path):
    return [text.text for text in ElementTree.parse(path).iter("{http://www.w3.org/2000/svg}text")]


class Output(Case):
    def test_threads_change_no_byte(self):
        prior = '{"mean": 120, "a": 2, "b": 150, "kernel": {"param":"dose","length":200,"sd":50}}'
        for flags in (f"{SMALL} --curve --confidence 0.8 --in-flight 4",
                      f"{SMALL} --kind trial --dropout 0.1",
                      "--instance 5 --budget 40 --reps 9 --posterior-reps 2 --rule ocba-u "
                      f"--correlated-prior '{prior}'"):
            outputs = {ocba(f"simulate --json {flags} --threads {n}").stdout for n in (1, 2, 7)}
            self.assertEqual(len(outputs), 1, flags)

    def test_the_seed_changes_the_runs(self):
        self.assertNotEqual(simulate(f"{SMALL} --seed 2"), simulate(f"{SMALL} --seed 3"))

    def test_a_rule_is_unaffected_by_its_company_and_by_the_plot(self):
        alone = simulate(SMALL.replace("ocba-u,", ""), "--plot", self.path("plot.svg"))
        self.assertEqual(alone["equal"], simulate(SMALL)["equal"])

    def test_csv_and_table_hold_the_figures_of_the_json(self):
        flags = f"{SMALL} --confidence 0.7"
        results = simulate(flags)
        rows = list(csv.DictReader(ocba(f"simulate --csv {flags}").stdout.splitlines()))
        table = ocba(f"simulate {flags}").stdout
        self.assertEqual([row["rule"] for row in rows], list(results))
        for row, result in zip(rows, results.values()):
            for name in "pfs", "pfs_se", "posterior_pfs", "never_stopped", "mean_samples":
                self.assertEqual(float(row[name]), result[name])
            self.assertEqual(float(row["share_400"]), result["shares"][3])
            self.assertRegex(table, rf"{row['rule']} +{100 * result['pfs']:.2f}% ± ")
            self.assertIn(f"{result['mean_samples']:.1f} ± ", table)

    def test_the_curve_as_csv(self):
        rows = list(csv.DictReader(ocba(f"simulate --csv --curve {SMALL}").stdout.splitlines()))
        self.assertEqual([int(row["budget"]) for row in rows], list(range(30, 61, 3)) * 2)
        self.assertEqual({row["never_stopped"] for row in rows}, {""})

    def test_no_wrong_run_is_shown_with_its_bound(self):
        table = ocba("simulate --means 99,0 --sds 1 --budget 6 --reps 300 --posterior-reps 0")
        self.assertIn("0 (< 0.99%)", table.stdout)

    def test_a_plans_table_and_csv(self):
        share = plan("--instance 5")["shares"][3]
        self.assertRegex(ocba("plan --instance 5").stdout,
                         rf"\n400 +167.3 +16.7 +{100 * share:.2f}%")
        rows = list(csv.DictReader(ocba("plan --instance 5 --csv").stdout.splitlines()))
        self.assertEqual((rows[3]["design"], float(rows[3]["share"])), ("400", share))

    def test_many_designs_are_cut_down_to_those_that_matter(self):
        table = ocba(f"plan --sds 1 --means {','.join(map(str, range(50)))}").stdout
        self.assertIn("\n50 ", table)
        self.assertIn("and 30 more", table)

    def test_the_plot_has_its_panels_and_rules(self):
        path = self.path("plot.svg")
        ocba(f"simulate {SMALL} --stop pcs=0.9 --plot", path)
        self.assertLessEqual({"Wrong selections (PFS)", "Posterior PFS", "Not yet stopped",
                              "ocba-u", "equal", "400"}, set(texts(path)))

    def test_a_plot_of_nothing_but_zeros_is_finite(self):
        path = self.path("plot.svg")
        ocba("simulate --means 1e99,0 --sds 1 --budget 6 --reps 1 --plot", path)
        self.assertNotRegex(path.read_text(), r"nan|inf")

    def test_names_stay_text(self):
        path = self.path("plot.svg")
        output = ocba("plan --data - --csv --plot", path, input=AWKWARD).stdout
        self.assertEqual([row[0] for row in csv.reader(output.splitlines())][1:],
                         ["'=1+1", "<b>&", "é,\uffff"])
        self.assertLessEqual({"=1+1", "<b>&", "é,?"}, set(texts(path)))

    def test_progress_shows_on_a_terminal_only(self):
        self.assertEqual(ocba(f"simulate {SMALL}").stderr, "")
        screen, terminal = pty.openpty()
        with open(screen, "rb", buffering=0) as shown, open(terminal, "wb") as stderr:
            subprocess.run([BUILD / "ocba", "simulate", "--threads", "1", *SMALL.split()],
                           env=clean_environment({"TERM": "xterm"}), stdout=subprocess.DEVNULL,
                           stderr=stderr, check=True)
            os.write(terminal, b"\n")
            self.assertRegex(shown.readline(), rb"\[[#.]+\] +\d+%  ocba-u, run 1 of 60")


class Reproduction(Case):
    def regenerate(self, name, *tables):
        """Runs a script on a copy of the page whose tables are empty."""
        text = (ROOT / "docs/evidence.md").read_text(encoding="utf-8")
        page = self.path("evidence.md", re.sub(r"(?m)^\|.*\n", "", text))
        subprocess.run([sys.executable, ROOT / f"docs/reproduce/{name}.py", "--build", BUILD,
                        "--docs", page.parent, "--reps", "2", *tables], check=True,
                       capture_output=True)
        return page

    def test_only_the_tables_named_are_measured(self):
        rows = re.findall(r"(?m)^\| (\d+) \|", self.regenerate("rules", "in-flight").read_text())
        self.assertEqual(rows, ["32", "128", "256"])

    def test_it_draws_every_figure_that_the_page_shows(self):
        page = self.regenerate("paper")
        drawn = sorted(page.parent.glob("figures/*.svg"))
        self.assertEqual([path.name for path in drawn],
                         sorted(path.name for path in ROOT.glob("docs/figures/paper-*.svg")))
        for path in drawn:
            self.assertIn(f"(figures/{path.name})", page.read_text())
            self.assertTrue(texts(path))
        self.assertIn("| 1 | 0.101 and 9.899 |", page.read_text())
