"""Small files with invented values, in the shapes of real exports and bug reports."""

import json
import shlex
from pathlib import Path

from case import StudyCase

FILES = {path.name: path for path in (Path(__file__).parent / "files").glob("*/*")}
WIDE = "--layout wide"
FAST_SLOW = {"fast": (4, 0.6), "slow": (4, 0.5)}
THREE_EACH = {"A": (3, 6), "B": (3, 5)}
TWO_EACH = {"A": (2, 5), "B": (2, 4)}
STEPS = "--design-column staff --value-column wait --key-column '[run number]'"

# The file, its flags, each design's count and mean, and words that the account must have.
READ = [
    ("wide-run-heading.csv", WIDE, FAST_SLOW, 'column "Run number", which numbers the rows'),
    ("wide-run-gap.csv", WIDE, FAST_SLOW, 'column "run", which numbers the rows'),
    ("wide-pandas-index.csv", WIDE, {"0": (3, 6.5), "1": (3, 5.5), "2": (3, 2.2)}, "named 0, 1, 2"),
    ("wide-doses-falling.csv", WIDE + " --header yes",
     {"40": (4, 1.2), "20": (4, 1.8), "10": (4, 2.7), "0": (4, 2.5)}, "line 1"),
    ("wide-nan-first.csv", WIDE + " --missing nan", {"1": (2, 7.5), "2": (3, 5.5)},
     "line 1 is read as values"),
    ("wide-commented-header.csv", WIDE, {"fast": (3, 6), "slow": (3, 5)}, "named fast, slow"),
    ("wide-remarks.csv", WIDE, THREE_EACH, 'column "Remarks", which holds text'),
    ("spaces.txt", WIDE, {"1": (3, 6), "2": (3, 5)}, "with spaces between cells"),
    ("row-per-design.csv", "--layout rows", {"10": (3, 6), "20": (3, 5), "40": (3, 2)},
     "a row for each design"),
    ("scenario-summary-rows.dat", "--design-column Scenario --value-column Wait",
     {"1": (3, 6), "2": (3, 5)}, "lines 5, 9, with the mean of each design"),
    ("mean-sd-rows.csv", "", THREE_EACH, "lines 5, 6, 10, 11, with the mean and other"),
    ("footer-mean-sd.csv", "", THREE_EACH, "lines 8, 9, with the mean and other"),
    ("summary-sd.csv", "--value-column mean", {"A": (30, 41), "B": (30, 38.5)},
     'their standard deviation in "sd"'),
    ("missing-code-99.csv", "--design-column group --value-column score --missing -99",
     {"low": (3, 5), "high": (3, 8)}, "1 missing value"),
    ("row-per-agent.csv", "--design-column staff --value-column wait --key-column RunId",
     {"2": (2, 5), "3": (2, 4.5)}, "8 rows that repeat the key"),
    ("row-per-agent.csv", "--design-column staff --value-column wait",
     {"2": (6, 5), "3": (6, 4.5)}, 'rows with the same "RunId" have the same value'),
    ("row-per-step.csv", STEPS + " --repeated-keys last", {"2": (2, 5), "3": (1, 3)},
     "the last value of each key"),
    ("row-per-step.csv", "--design-column staff --value-column wait",
     {"2": (4, 2.5), "3": (2, 1.5)}, 'each "[run number]" has several rows'),
    ("versions.csv", "--design-names text", {"3.1": (2, 5), "3.10": (2, 8), "3.9": (2, 1.5)}, ""),
    ("dose-on-other-row.csv",
     "--subject-column record_id --design-column dose --value-column score",
     {"low": (2, 5), "high": (2, 8)}, "from another row of the subject"),
    ("blank-param.csv", "--design-column method,momentum", {"adam": (2, 5), "sgd 0.9": (2, 8)}, ""),
    ("key-is-design.csv", "--design-column key", TWO_EACH, ""),
    ("settings-above.csv", "--design-column scenario", TWO_EACH, "lines 1 to 3, above the table"),
    ("joined-with-bom.csv", "", TWO_EACH, ""),
    ("utf16-many-marks.tsv", "", TWO_EACH, "UTF-16BE text"),
    ("r-write-table.txt", "", TWO_EACH, "with spaces between cells"),
    ("r-row-names.tsv", "", TWO_EACH, "column 1"),
]

# The file, its flags, and what the refusal must say.
REFUSED = [
    ("wide-pandas-header.csv", WIDE, ["--header to yes", '"0" (n 3, mean 6.5)', "--header to no"]),
    ("wide-doses-falling.csv", WIDE, ['"40" (n 4, mean 1.2)', '"1" (n 5, mean 8.96)']),
    ("wide-nan-first.csv", WIDE, ['line 1, column 1: "nan" is not a number', "--missing"]),
    ("row-per-design.csv", WIDE, ["--layout to rows", '"10" (n 3, mean 6)']),
    ("row-per-design.csv", "", ["to rows if each row is"]),
    ("extra-cell-blank-last.csv", "", ['"4,75" may be one number']),
    ("missing-code-99.csv", "--design-column group --value-column score",
     ["--missing to -99", '"high" (n 3, mean 8)', "--missing to ''", "mean -18.75"]),
    ("row-per-step.csv", STEPS, ['the key "1" has another value', "--repeated-keys"]),
    ("versions.csv", "", ['"3.1" and "3.10"', "--design-names to text"]),
    ("timings.json", "", ["the file is JSON, not CSV"]),
    ("preamble-typo.csv", "--design-column staff --value-column waiting",
     ['only "[run number]", "staff", "[step]", "wait"']),
    ("whole-row-quoted.csv", "--design-column staff --value-column wait", ["each row is one cell"]),
]


def counts_and_means(designs):
    return {each["name"]: (each["n"], round(each["mean"], 9)) for each in designs}


class RealShapesTest(StudyCase):
    def ocba_import(self, file, flags, suffix="", check=True):
        return self.daemon.ocba("import", self.name + suffix, FILES[file], *shlex.split(flags),
                                check=check)

    def stored(self, suffix=""):
        return counts_and_means(self.get(suffix)["designs"])

    def test_a_dry_run_and_an_import_read_them_rightly_and_say_how(self):
        for number, (file, flags, expected, words) in enumerate(READ):
            with self.subTest(file=file, flags=flags):
                flags += " --create --goal max"
                preview = json.loads(self.ocba_import(file, flags + " --dry-run --json").stdout)
                self.assertEqual(counts_and_means(preview["designs"]), expected)
                done = self.ocba_import(file, flags, str(number))
                self.assertIn(words, done.stdout + done.stderr)
                self.assertIn(f"Imported {preview['accepted']} values", done.stdout)
                self.assertEqual(self.stored(str(number)), expected)

    def test_the_doubtful_are_refused_with_the_cause(self):
        for file, flags, phrases in REFUSED:
            with self.subTest(file=file):
                done = self.ocba_import(file, flags + " --create --goal max --dry-run", check=False)
                self.assertEqual((done.returncode, done.stdout), (1, ""))
                for phrase in phrases:
                    self.assertIn(phrase, done.stderr)

    def test_a_header_of_column_numbers_is_asked_about_in_a_study_too(self):
        self.create(["1", "2", "3"])
        self.assertIn("--header",
                      self.ocba_import("wide-pandas-header.csv", WIDE, check=False).stderr)
        self.assertEqual(self.get()["observed"], 0)
        self.ocba_import("wide-pandas-header.csv", WIDE + " --ignore-line 1")
        self.assertEqual(self.stored(), {"1": (3, 6.5), "2": (3, 5.5), "3": (3, 2.2)})

    def test_design_columns_find_params_in_any_order(self):
        self.ocba_import("order-first.csv",
                         "--create --goal min --budget 50 --design-column nurses,doctors")
        self.ocba_import("order-second.csv", "--design-column doctors,nurses")
        self.assertEqual([(each["params"], each["n"],
                           each["mean"]) for each in self.get()["designs"]],
                         [({"nurses": 1, "doctors": 2}, 3, 5),
                          ({"nurses": 2, "doctors": 1}, 3, 15)])

    def test_design_columns_find_a_grid_and_named_doses(self):
        self.daemon.ocba("create", self.name, "--goal", "min", "--budget", "99",
                         "--grid", "nurses=1,2", "--grid", "beds=10,20")
        done = self.ocba_import("grid-columns.csv", "--design-column nurses,beds --json")
        self.assertEqual(counts_and_means(json.loads(done.stdout)["designs"]),
                         {"nurses=1,beds=10": (1, 4), "nurses=2,beds=20": (1, 5)})
        self.daemon.ocba("create", self.name + "2", "--goal", "max", "--budget", "50",
                         "--file", FILES["dose-designs.csv"])
        self.ocba_import("dose-values.csv", "--design-column dose", "2")
        self.assertEqual(self.stored("2"), {"placebo": (1, 1), "10 mg": (1, 2)})

    def test_a_running_trial_takes_a_dose_from_another_row(self):
        self.create(["low", "high"], kind="trial")
        doses = self.enrol("101", "102")
        text = "id,dose,score\n" + "".join(
            f"{101 + i},{dose},\n{101 + i},,{4 + i}\n" for i, dose in enumerate(doses))
        reply = self.upload(text, "subject_column=id&design_column=dose&value_column=score")
        self.assertEqual((reply["accepted"], reply["pending"]), (2, 0))

    def test_simulate_sees_the_same_values_and_says_so(self):
        done = self.daemon.ocba("simulate", "--data", FILES["row-per-agent.csv"], "--design-column",
                                "staff", "--value-column", "wait", "--key-column", "RunId",
                                "--budget", "20", "--reps", "5", "--json")
        self.assertEqual([each["variance"] for each in json.loads(done.stdout)["designs"]],
                         [2, 4.5])
        self.assertIn('keys in "RunId"', done.stderr)
        done = self.daemon.ocba("simulate", "--data", FILES["wide-pandas-index.csv"],
                                "--budget", "20", "--reps", "5", "--json")
        self.assertEqual([each["name"] for each in json.loads(done.stdout)["designs"]],
                         ["0", "1", "2"])

    def test_a_word_over_numbers_may_be_a_header_or_a_design(self):
        create = ["create", self.name, "--goal", "max", "--budget", "50",
                  "--file", FILES["designs-one-column.txt"]]
        self.assertIn("--format csv", self.daemon.ocba(*create, check=False).stderr)
        self.daemon.ocba(*create, "--format", "csv")
        self.assertEqual(list(self.posterior()), ["dose=10", "dose=20"])
