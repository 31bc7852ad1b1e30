"""What ocba work runs, and what it makes of commands that fail."""

import os
import pty
import re
import subprocess
from contextlib import suppress

from cli_case import CliCase, is_running
from support.daemon import wait_until


def shell(script):
    return "--", "sh", "-c", script


class Work(CliCase):
    def assert_unharmed(self):
        """A command that works can still spend the whole budget, on every design."""
        self.ocba("work", "--", "echo", "{seed}")
        status = self.get()
        self.assertEqual(status["observed"], status["budget"])
        self.assertEqual({design["state"] for design in status["designs"]}, {"open"})
        self.assertEqual(self.get("leases?state=abandoned"), [])

    def test_arguments_and_variables(self):
        name = "$(touch pwned); 'a' b"
        self.create(designs=[{"name": name, "params": {"arrival-rate": 0.1}},
                             {"name": "b", "params": {"arrival-rate": 3}}])
        script = ('echo "$1|$2|$OCBA_DESIGN|$OCBA_PARAM_ARRIVAL_RATE|$OCBA_PARAMS|$OCBA_STUDY|'
                  '$OCBA_LEASE|$OCBA_SEED.$OCBA_REPLICATION.$OCBA_ATTEMPT" >> log; cat; echo $3')
        done = self.ocba("work", "--jobs", 3, *shell(script), "sh", "{design}",
                         "--rate={arrival-rate}", "{seed}.{replication}", input="not for it\n",
                         env={"OCBA_SEED": "stale"})
        self.assertRegex(done.stdout, r"is finished.*\n.* is best with probability")
        expected = []
        for row in self.get("observations"):
            design, rate = row["design"], 0.1 if row["design"] == name else 3
            drawn = f"{row['seed']}.{row['replication']}"
            self.assertEqual(row["value"], float(drawn))
            expected.append(f'{design}|--rate={rate}|{design}|{rate}|{{"arrival-rate":{rate}}}|'
                            f"{self.study}|{row['lease']}|{drawn}.1")
        self.assertEqual(len(expected), 8)
        self.assertCountEqual(self.lines("log"), expected)
        self.assertFalse((self.folder / "pwned").exists())

    def test_a_json_field_after_floods_of_output(self):
        self.create(budget=6)
        flood = "head -c 5000000 /dev/zero"
        self.ocba("work", "--field", "wait",
                  *shell(f"{flood}; {flood} >&2; echo; echo '{{\"wait\": {{seed}}}}'"))
        rows = self.get("observations")
        self.assertEqual([row["value"] for row in rows], [row["seed"] for row in rows])

    def test_output_that_a_child_passes_on_late(self):
        self.create(budget=6)
        self.ocba("work", "--jobs", 6, *shell("echo 1; (sleep 0.1; echo 2) &"))
        self.assertEqual({row["value"] for row in self.get("observations")}, {2})

    def test_quick_replications_are_batched(self):
        def requests():
            text = self.daemon.request("GET", "/metrics").text
            return sum(map(int, re.findall(r"^ocbad_requests_total\S* (\d+)", text, re.M)))

        self.create(budget=600)
        before = requests()
        self.ocba("work", "--quiet", "--", "echo", "{seed}")
        self.assertEqual(self.get()["observed"], 600)
        self.assertLess(requests() - before, 450)

    def test_progress_on_a_terminal(self):
        self.create(budget=10 ** 6)
        self.watch_progress(rb"PCS [\d.]+%, leader [ab]")

    def test_progress_marks_a_bound_once(self):
        self.create(budget=10 ** 6, common_seeds=True, indifference=1)
        self.watch_progress(rb"PCS >= [\d.]+")

    def watch_progress(self, ending):
        screen, terminal = pty.openpty()
        self.addCleanup(os.close, screen)
        worker = self.start_worker("--", "echo", "{seed}", stderr=terminal, env={"TERM": "xterm"})
        os.close(terminal)
        shown = b""
        while not re.search(rb"\r\[\.+\] .* of 1,000,000, " + ending, shown):
            shown += os.read(screen, 4096)
            self.assertLess(len(shown), 40000, shown[-200:])
        worker.terminate()
        with suppress(OSError):
            while os.read(screen, 4096):
                pass
        self.assertEqual(worker.wait(), 0)

    def test_failures_are_reported_and_retried(self):
        self.create(max_pending=8)
        script = r"""case $OCBA_LEASE.$OCBA_ATTEMPT in
            1.1) seq 5000 >&2; printf 'caf\351 \033[2J the end\n' >&2; echo 1; exit 3;;
            2.1) echo 1; kill -KILL $$;;
            3.1) echo finished;;
            *) echo {seed};; esac"""
        done = self.ocba("work", *shell(script))
        self.assertNotIn("\x1b", done.stderr)
        errors = {failure["lease"]: failure["error"] for failure in self.get("failures")}
        self.assertTrue(errors.pop(1).endswith(
            "5000\ncaf\ufffd \x1b[2J the end\nthe command exited with status 3"))
        self.assertIn("signal 9", errors.pop(2))
        self.assertIn('not a finite number: "finished"', errors.pop(3))
        self.assertEqual(errors, {})
        self.assertTrue(all(row["value"] == row["seed"] for row in self.get("observations")))

    def test_a_timeout_kills_the_whole_group(self):
        self.create()
        script = """if mkdir once; then trap '' TERM; sleep 600 & echo $! > child; echo 1; wait
                    else echo {seed}; fi"""
        self.ocba("work", "--jobs", 2, "--timeout", 1, *shell(script))
        self.assertIn("timed out after 1 s", self.get("failures")[-1]["error"])
        wait_until(lambda: not is_running(self.lines("child")[0]))
        self.assertTrue(all(row["value"] == row["seed"] for row in self.get("observations")))

    def test_a_command_that_never_works(self):
        self.create(budget=60)
        for jobs in 1, 16:
            done = self.refused(1, "never gave a result", "work", "--jobs", jobs,
                                *shell("echo no licence >&2; exit 1"))
            self.assertIn("  | no licence", done.stderr)
        self.assertIn("no licence", self.get("failures")[0]["error"])
        self.ocba("work", "--", "echo", "{seed}")
        self.assertEqual({design["state"] for design in self.get()["designs"]}, {"open"})

    def test_a_command_that_stops_working(self):
        self.create(budget=200)
        self.refused(1, "times in a row. The last failure", "work",
                     *shell("[ $OCBA_LEASE -le 20 ] && echo {seed}"))
        self.assert_unharmed()

    def test_a_command_that_cannot_start_costs_no_attempt(self):
        self.create()
        self.refused(1, "cannot run ./absent: No such file", "work", "--jobs", 4, "--", "./absent")
        self.refused(1, "No shell is used", "work", "--", "echo 1")
        (self.folder / "my-model").write_bytes(b"#!/bin/sh\r\necho 1\r\n")
        self.refused(1, "chmod +x", "work", "--", "./my-model")
        (self.folder / "my-model").chmod(0o755)
        self.refused(1, "put ./ before", "work", "--", "my-model")
        self.refused(1, "line endings", "work", "--", "./my-model")
        self.refused(2, "meant for ./my-model, put --", "work", "./my-model", "--seed", "{seed}")
        self.assertEqual(self.get("failures"), [])
        self.assertEqual({lease["state"] for lease in self.get("leases")}, {"released"})
        self.assert_unharmed()

    def test_a_misspelt_placeholder_takes_no_lease(self):
        self.ocba("create", "--goal", "max", "--budget", 8, "--grid", "nurses=1,2")
        done = self.refused(2, "nothing to put in {nurse}", "work", "--", "echo", "{nurse}")
        self.assertIn("{nurses}", done.stderr)
        self.assertEqual(self.get("leases"), [])

    def test_designs_that_always_fail_are_left_behind(self):
        self.create(designs=["bad", "worse", "good", "fine"], budget=30)
        self.ocba("work", *shell("case {design} in bad|worse) exit 1;; esac; echo {seed}"))
        status = self.get()
        self.assertEqual([design["state"] for design in status["designs"]],
                         ["set_aside", "set_aside", "open", "open"])
        self.assertEqual(status["observed"], 30)
        self.assertEqual(self.json("reopen", "bad")["designs"][0]["state"], "open")

    def test_no_open_design_is_a_failure(self):
        self.create()
        self.refused(1, "no open design", "work", "--max-failures", 0, "--", "false")
        self.assertIn("is running", self.ocba("reopen", "--all").stdout)
        self.ocba("work", "--", "echo", "{seed}")
        self.assertTrue(all(design["n"] >= 3 for design in self.get()["designs"]))

    def test_many_jobs_share_one_connection(self):
        self.create(budget=64, max_pending=64)
        worker = self.start_worker("--jobs", 64, *shell("echo >> started; exec sleep 600"),
                                   stdin=subprocess.DEVNULL)
        wait_until(lambda: len(self.lines("started")) == 64)
        wait_until(lambda: "\nocbad_connections 2\n" in self.daemon.request("GET", "/metrics").text,
                   what="just the worker's connection and this one")
        worker.terminate()
        self.finish(worker)
