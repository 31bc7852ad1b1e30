"""Simulators as they are: patterns, result files, templates, folders and time limits."""

import csv
import json
import os
import signal
import time
from pathlib import Path

from cli_case import CliCase
from support.daemon import wait_until

DESIGNS = [{"name": name, "params": {"n": n}} for n, name in enumerate("ab", 1)]


def shell(script):
    return "--", "sh", "-c", script


def is_stopped(pid):
    return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] == "T"


class Simulators(CliCase):
    def assert_values_are_seeds(self, count=8):
        rows = self.get("observations")
        self.assertEqual(len(rows), count)
        self.assertEqual([row["value"] for row in rows], [row["seed"] for row in rows])

    def kept_runs(self):
        return sorted(self.folder.glob("ocba-runs/*"))

    def test_a_pattern_finds_a_result_that_a_flood_follows(self):
        self.create(budget=6)
        flood = "yes chatter | head -c 3000000"
        self.ocba("work", "--pattern", r"^wait: (\d+) s",
                  *shell(f"echo 'wait: 1 s'; {flood}; echo; echo 'wait: {{seed}} s'; {flood}"))
        self.assert_values_are_seeds(6)

    def test_each_run_has_its_own_inputs_and_result_file(self):
        self.create(designs=DESIGNS, budget=20, max_pending=20)
        (self.folder / "model.in").write_text("{seed} {n} {{n}} { other braces }\n")
        (self.folder / "data").mkdir()
        (self.folder / "data/label").write_text("result")
        (self.folder / "out.txt").write_text("result 0\n")
        (self.folder / "sim.sh").write_text("""read seed n rest < "$1"
            [ "$n $rest" = "$OCBA_PARAM_N {n} { other braces }" ] || exit 1
            echo "$(cat data/label) $seed" > "$2"; echo done""")
        self.ocba("work", "--jobs", 8, "--template", "model.in=in/model.txt", "--input", "data/",
                  "--result-file", "out.txt", "--pattern", "result (.*)",
                  "--", "sh", "sim.sh", "in/model.txt", "out.txt")
        self.assert_values_are_seeds(20)
        self.assertEqual(self.get("failures"), [])
        self.assertFalse((self.folder / "ocba-runs").exists())
        self.assertEqual(self.lines("data/label") + self.lines("out.txt"), ["result", "result 0"])

    def test_folders_are_kept_on_failure_or_on_request(self):
        self.create(budget=6)
        script = 'echo why; [ $OCBA_LEASE.$OCBA_ATTEMPT = 2.1 ] || echo {seed} > "out {design}"'
        done = self.ocba("work", "--result-file", "out {design}", *shell(script))
        kept, = self.kept_runs()
        self.assertRegex(done.stderr, f"did not write the file out b.*{kept.name}")
        self.assertEqual((kept / "ocba-stdout.txt").read_text(), "why\n")
        self.assertEqual(json.loads((kept / "ocba-lease.json").read_text())["id"], 2)
        self.ocba("update", "--budget", 8)
        self.ocba("work", "--keep-runs", *shell("echo {seed} | tee trace"))
        self.assertEqual(sum((run / "trace").exists() for run in self.kept_runs()), 2)
        self.assert_values_are_seeds()

    def test_no_run_gets_the_result_of_another(self):
        self.create()
        result = self.folder / "result"
        self.refused(2, "two runs at once", "work", "--jobs", 2, "--result-file", result,
                     "--", "sleep", "600")
        (self.folder / "scratch.txt").touch()
        os.utime(self.folder / "scratch.txt", (0, 0))
        self.refused(1, "scratch.txt changed during a run", "work", "--keep-runs",
                     *shell('echo 1 > "$0"; cat "$0"'), "scratch.txt")
        self.ocba("work", "--result-file", result,
                  *shell("[ $OCBA_LEASE.$OCBA_ATTEMPT = 4.1 ] || echo {seed} > result"))
        self.assertIn("did not write", self.get("failures")[0]["error"])
        self.assert_values_are_seeds()

    def test_mistakes_cost_no_attempt(self):
        self.create(designs=DESIGNS)
        (self.folder / "t").write_text("fine {n}\nwrong {m}\n")
        for status, message, *flags in [
            (2, 't, line 2: design "a" has nothing to put in {m}', "--template", "t"),
            (1, "cannot read absent", "--template", "absent=t"),
            (2, "within the run's folder", "--template", "t=../t"),
            (2, "within the run's folder", "--template", "t=t/x", "--input", "t"),
            (2, "within the run's folder", "--result-file", "../out"),
            (1, "--runs-dir", "--runs-dir", "t/runs"),
            (2, "needs parentheses", "--pattern", "wait"),
            (2, "needs --timeout", "--timeout-value", 1),
            (2, "takes a number", "--timeout", 1, "--timeout-value", "inf"),
        ]:
            with self.subTest(flags):
                self.refused(status, message, "work", *flags, "--", "echo", "1")
        self.assertEqual((self.get("failures"), self.get("observations")), ([], []))

    def test_a_timeout_can_count_as_a_value(self):
        self.create()
        done = self.ocba("work", "--jobs", 2, "--timeout", 2, "--timeout-value", -5,
                         *shell("[ $OCBA_LEASE != 1 ] || sleep 600; sleep 0.05; echo 1"))
        self.assertIn("1 run timed out", done.stderr)
        rows = {row["lease"]: row for row in self.get("observations")}
        self.assertEqual((rows[1]["value"], rows.pop(1)["duration"]), (-5, 2))
        self.assertTrue(all(row["value"] == 1 and 0.04 < row["duration"] < 2
                            for row in rows.values()), rows)
        self.assertEqual(self.get("failures"), [])

    def check_suspension(self, suspend):
        """The first run is suspended for longer than its limit, and then needs a little more."""
        self.create()
        script = """if [ $OCBA_LEASE = 1 ]; then echo $$ > pid; read line < gate; sleep 0.1; fi
                    echo {seed}"""
        os.mkfifo(self.folder / "gate")
        worker = self.start_worker("--timeout", 3, *shell(script),
                                   preexec_fn=lambda: os.setpgid(0, 0))
        command, = map(int, wait_until(lambda: self.lines("pid")))
        suspend(worker.pid, command)
        wait_until(lambda: is_stopped(worker.pid) and is_stopped(command))
        time.sleep(3.1)
        worker.send_signal(signal.SIGCONT)
        return worker, command

    def assert_no_timeout(self, worker):
        gate = os.open(self.folder / "gate", os.O_RDWR)
        self.addCleanup(os.close, gate)
        os.write(gate, b"go\n")
        self.finish(worker)
        self.assertEqual(self.get("failures"), [])
        self.assertLess(self.get("observations")[0]["duration"], 3)

    def test_a_schedulers_suspension_is_not_timed(self):
        worker, command = self.check_suspension(
            lambda *pids: [os.kill(pid, signal.SIGSTOP) for pid in pids])
        os.kill(command, signal.SIGCONT)
        self.assert_no_timeout(worker)

    def test_ctrl_z_stops_the_commands_too_and_is_not_timed(self):
        worker, _ = self.check_suspension(lambda pid, _: os.kill(pid, signal.SIGTSTP))
        self.assert_no_timeout(worker)

    def test_even_a_quiet_worker_prints_the_warnings(self):
        self.create()
        done = self.ocba("work", "--quiet", "--", "echo", "1")
        self.assertTrue(self.get()["warnings"])
        for warning in self.get()["warnings"]:
            self.assertIn(warning, done.stderr)


class Outputs(CliCase):
    def create(self, **fields):
        super().create(goal="min", designs=DESIGNS, constraints=[{"output": "full", "min": 1.5}],
                       outputs=["wait", "full", {"name": "late", "type": "binary"}], **fields)

    def test_from_a_json_object_to_the_table_of_results(self):
        self.create(budget=20, control="a")
        self.ocba("work", "--", "echo",
                  '{"wait": {n}.{seed}, "full": {n}.0{seed}, "late": false, "log": "text"}')
        a, b = csv.DictReader(self.ocba("export", "designs").stdout.splitlines())
        design = self.get()["designs"][1]
        self.assertEqual([a["selected"], b["selected"], b["design"], b["params.n"]],
                         ["false", "true", "b", "2"])
        self.assertEqual([float(b[column]) for column in
                          ("n", "high", "full.mean", "versus_control.difference")],
                         [design["n"], design["interval"][1], design["outputs"]["full"]["mean"],
                          design["versus_control"]["difference"]])

    def test_from_patterns_and_a_timeout(self):
        self.create()
        done = self.ocba("work", "--pattern", "wait=Waited (.*) min", "--pattern", r"full=(\S+)",
                         "--jobs", 2, "--timeout", 2, "--timeout-value", 99, "--timeout-value",
                         "full=0", *shell("""[ {design}{replication} != a1 ] || sleep 600
                                             echo Waited {seed} min; echo full={n} 7"""))
        self.assertEqual(done.stderr.count("no value for the output late"), 1)
        for row in self.get("observations"):
            hung = (row["design"], row["replication"]) == ("a", 1)
            self.assertEqual((row["values"]["wait"], row["values"]["full"]),
                             (99, 0) if hung else (row["seed"], " ab".index(row["design"])))

    def test_a_timeout_must_give_every_output_that_is_needed(self):
        self.create()
        self.refused(2, "give --timeout-value full=X too", "work", "--timeout", 60,
                     "--timeout-value", 99, "--", "true")
        self.assertEqual(self.get()["failures"], 0)

    def test_a_missing_output_is_the_commands_failure(self):
        self.create(budget=100)
        done = self.refused(1, "never gave a result", "work", "--", "echo", '{"wait": 1}')
        self.assertRegex(done.stderr, "was refused.*full")
        self.assertEqual({design["state"] for design in self.get()["designs"]}, {"open"})

    def test_the_table_keeps_text_as_text(self):
        designs = [{"name": '=1+1,"x"', "params": {"note": "@here", "low": -1}},
                   {"name": "b", "params": {"list": [1, 2]}}]
        super().create(designs=designs)
        self.ocba("export", "designs", "--output", "table.csv")
        first, second = csv.DictReader(self.lines("table.csv"))
        columns = "design", "params.note", "params.low", "mean"
        self.assertEqual([first[column] for column in columns],
                         ['\'=1+1,"x"', "'@here", "-1", ""])
        self.assertEqual((second["params.list"], second["params.note"]), ("[1,2]", ""))
