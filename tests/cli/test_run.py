"""ocba run, and the other commands on a file with --db."""

import gzip
import json
import os
import pty
import re
import shlex
import shutil
import signal
import subprocess
import tempfile
import unittest
import urllib.error
import urllib.request
from pathlib import Path

from cli_case import is_running
from support.daemon import (BUILD, PATIENCE, ROOT, Daemon, assert_no_sanitizer_report,
                            clean_environment, run_ocba, wait_until)

STUDY = "--goal", "min", "--grid", "x=3,1,2", "--seed", "1"
ECHO = "--", "echo", "{x}.{seed}"
# Quick for ten leases, and then it waits for as long as the file `hold` is there.
HELD = "--", "sh", "-c", """if [ $OCBA_LEASE -gt 10 ] && [ -e hold ]; then
                                echo $$ >> waiting; while [ -e hold ]; do sleep 0.05; done
                            fi; echo {x}.{seed}"""


def heed_ctrl_c():
    """A shell starts its background jobs, such as these tests may be, with SIGINT ignored."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)


def get(url, token=None):
    request = urllib.request.Request(url, headers={"Authorization": f"Bearer {token}"} if token
                                     else {})
    try:
        with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request) as reply:
            return reply.status
    except urllib.error.HTTPError as error:
        return error.code


class Run(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name).resolve()
        self.env = {"TMPDIR": str(self.folder)}

    def ocba(self, *arguments, env=None, **options):
        return run_ocba(*arguments, cwd=self.folder, env={**self.env, **(env or {})}, **options)

    def json(self, command, *arguments):
        return json.loads(self.ocba(command, "--json", *arguments).stdout)

    def daemons(self):
        """The ocbad processes that were started in this test's folder."""
        found = []
        for process in Path("/proc").glob("[0-9]*"):
            try:
                if (process / "cwd").readlink() == self.folder and is_running(process.name) and \
                        (process / "comm").read_text() == "ocbad\n":
                    found.append(int(process.name))
            except OSError:
                continue
        return found

    def start_held(self, name="s", **options):
        """Starts a run, and returns once both of its commands wait and ten results are in."""
        (self.folder / "hold").touch()
        options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **options}
        run = subprocess.Popen([BUILD / "ocba", "run", name, *STUDY, "--budget", "30", "-j2",
                                *HELD], cwd=self.folder, env=clean_environment(), text=True,
                               start_new_session=True, preexec_fn=heed_ctrl_c, **options)
        self.addCleanup(run.__exit__, None, None, None)
        self.addCleanup(run.kill)
        waiting = self.folder / "waiting"
        wait_until(lambda: waiting.exists() and len(waiting.read_text().split()) == 2)
        wait_until(lambda: self.json("status", name, "--db", "ocba.db")["observed"] == 10)
        return run

    def assert_resumes(self):
        (self.folder / "hold").unlink()
        done = self.ocba("run", "s", *STUDY, "--budget", 30, "--json", *HELD)
        self.assertIn("with the 10 results", done.stderr)
        status = json.loads(done.stdout)
        self.assertEqual((status["observed"], status["pending"], status["failures"]), (30, 0, 0))

    def test_one_command_gives_the_answer_and_leaves_only_the_file(self):
        done = self.ocba("run", *STUDY, "--budget", 30, *ECHO,
                         env={"OCBAD_TLS_CERT": "meant for another daemon"})
        self.assertRegex(done.stdout, r"30 of 30 observed.*\nx=1 is best")
        self.assertIn(f"{len(os.sched_getaffinity(0))} run", done.stderr)
        self.assertEqual(self.daemons(), [])
        self.assertIn("finished", self.ocba("list", "--db", "ocba.db").stdout)
        self.assertEqual({path.name for path in self.folder.iterdir()}, {"ocba.db", "ocba.db.lock"})

    def test_the_advice_after_a_finish_can_be_taken(self):
        run = ("run", "s", *STUDY, "--budget", 12, *ECHO)
        self.ocba("create", "s", *STUDY, "--budget", 12, "--db", "ocba.db")
        self.ocba("finish", "s", "--reason", "enough", "--db", "ocba.db")
        self.ocba(*self.ocba(*run).stderr.partition("To go on: ocba ")[2].split())
        self.assertIn("12 of 12 observed", self.ocba(*run).stdout)

    def test_the_same_command_resumes_and_another_starts_afresh(self):
        first = self.json("run", *STUDY, "--budget", 20, *ECHO)
        self.assertIn("nothing was run", self.ocba("run", *STUDY, "--budget", 20, *ECHO).stderr)
        more = self.json("run", *STUDY, "--budget", 200, "--rule", "equal", *ECHO)
        self.assertEqual((more["uid"], more["observed"], more["rule"]),
                         (first["uid"], 200, "equal"))
        other = self.json("run", *STUDY, "--budget", 20, "--", "echo", "-{x}.{seed}")
        self.assertEqual((other["observed"], other["best"]), (20, "x=3"))
        done = self.ocba("run", first["name"], *STUDY, "--budget", 20, "--grid", "y=1,2", *ECHO,
                         check=False)
        self.assertEqual((done.returncode, done.stdout), (1, ""))
        self.assertIn("exists with other designs", done.stderr)

    def test_a_named_study_takes_no_values_from_another_simulator(self):
        template = self.folder / "in.txt"
        template.write_text("a={x}.{seed} b=7")

        def run(budget, *flags, pattern=r"a=(\S+)", program="cat", check=True):
            return self.ocba("run", "s", *STUDY, "--budget", budget, "--template", "in.txt",
                             "--pattern", pattern, *flags, "--", program, "in.txt", check=check)

        def assert_refused(done):
            self.assertEqual((done.returncode, done.stdout), (1, ""))
            self.assertRegex(done.stderr, "another command.*new name.*--same-simulator")
            status = self.json("status", "s", "--db", "ocba.db")
            self.assertEqual((status["observed"], status["budget"]), (12, 12))

        run(10, "--worker", "laptop")
        run(12, "--jobs", 1, "--timeout", 600)
        assert_refused(run(12, program="head", check=False))
        assert_refused(run(20, pattern=r"b=(\S+)", check=False))
        template.write_text("a={x}.{seed} b=8")
        assert_refused(run(20, check=False))
        self.assertIn("20 of 20 observed", run(20, "--same-simulator").stdout)
        self.assertIn("25 of 25 observed", run(25).stdout)

    def test_a_command_that_gave_no_values_may_be_mended(self):
        run = "run", "s", *STUDY, "--budget", 12
        self.assertEqual(self.ocba(*run, "--", "ecoh", "{x}", check=False).returncode, 1)
        self.assertEqual(self.ocba(*run, "--", "echo", "x", check=False).returncode, 1)
        self.assertIn("12 of 12 observed", self.ocba(*run, *ECHO).stdout)

    def test_suggested_commands_reach_the_same_file(self):
        db = "--db", "Ann's runs.db"

        def suggested(text, pattern):
            return shlex.split(re.search(f"ocba ({pattern})", " ".join(text.split()))[1])

        tie = self.ocba("run", "tie", *STUDY, "--budget", 300, "--rule", "equal", "-j1", *db, "--",
                        "sh", "-c", "echo 100.$((1 + {replication} % 9))").stdout
        self.ocba(*suggested(tie, "update tie .*?runs.db'"))
        self.assertGreater(self.json("status", "tie", *db)["indifference"], 0)

        self.ocba("run", "slip", *STUDY, "--budget", 90, "--rule", "equal", *db, *ECHO)
        self.ocba("tell", "slip", "--design", "x=1", "--value", 1000, *db)
        words = suggested(self.ocba("status", "slip", *db).stdout, "correct .*? TEXT")
        self.ocba(*["1.5" if word == "X" else word for word in words])
        self.assertEqual(self.json("status", "slip", *db)["best"], "x=1")

        absent = self.ocba("status", "absent", *db, check=False).stderr
        self.assertIn("slip", self.ocba(*suggested(absent, "list.*")).stdout)

    def test_ctrl_c_loses_nothing(self):
        run = self.start_held()
        os.killpg(run.pid, signal.SIGINT)
        out, err = run.communicate(timeout=PATIENCE)
        assert_no_sanitizer_report(err)
        self.assertEqual(run.returncode, 1)
        self.assertIn("10 of 30 observed", out)
        self.assertIn("The same command resumes it", err)
        self.assertEqual(self.daemons(), [])
        self.assert_resumes()

    def test_kill_9_leaves_nothing_running_and_no_lease_to_wait_for(self):
        run = self.start_held()
        self.assertTrue(self.daemons())
        run.kill()
        wait_until(lambda: not self.daemons(), what="the daemon to end")
        for pid in (self.folder / "waiting").read_text().split():
            wait_until(lambda: not is_running(pid))
        self.assert_resumes()

    def test_a_killed_run_leaves_no_lease_to_wait_for_at_a_daemon_that_stays(self):
        self.start_held("t")
        (self.folder / "waiting").unlink()
        killed = self.start_held()
        killed.kill()
        killed.wait()
        self.assert_resumes()

    def test_only_its_user_can_reach_the_daemon(self):
        screen, terminal = pty.openpty()
        self.addCleanup(os.close, screen)
        self.start_held(stderr=terminal, stdout=subprocess.DEVNULL)
        os.close(terminal)
        shown = ""
        while "/studies/s" not in shown:
            shown += os.read(screen, 4096).decode()
        url, token = re.search(r"Dashboard: (\S+)/#token=(\w+)/studies/s", shown).groups()
        self.assertEqual((get(f"{url}/v1/studies"), get(f"{url}/v1/studies", token)), (401, 200))
        self.assertEqual((self.folder / "ocba.db.address").read_text(),
                         f"OCBA_URL={url}\nOCBA_TOKEN={token}\n")
        for path in self.folder.glob("ocba.db*"):
            self.assertEqual(path.stat().st_mode & 0o077, 0, path)
        for pid in self.daemons():
            self.assertNotIn(token, Path(f"/proc/{pid}/cmdline").read_text())
        command = (self.folder / "waiting").read_text().split()[0]
        self.assertNotIn(token, Path(f"/proc/{command}/environ").read_text())

    def test_a_second_run_shares_the_file_and_outlives_the_first(self):
        first = self.start_held()
        (self.folder / "waiting").unlink()
        second = self.start_held("t")
        self.ocba("update", "t", "--budget", 40, "--db", "ocba.db")
        first.terminate()
        self.assertNotIn("#token", first.communicate(timeout=PATIENCE)[1])
        (self.folder / "hold").unlink()
        self.assertIn("40 of 40 observed", second.communicate(timeout=PATIENCE)[0])
        wait_until(lambda: not self.daemons(), what="the daemon to end")

    def test_with_a_url_it_uses_that_daemon_whose_file_can_be_read_meanwhile(self):
        with Daemon(admin_token=True) as daemon:
            self.ocba("run", "s", "a", "b", "--goal", "max", "--budget", 9, "--url", daemon.url,
                      "--", "echo", "{seed}", env={"OCBA_TOKEN": daemon.token})
            absent = self.ocba("status", "t", "--url", daemon.url, check=False,
                               env={"OCBA_TOKEN": daemon.token})
            self.assertIn(f"ocba list --url {daemon.url}\n", absent.stderr)
            self.assertEqual(list(self.folder.iterdir()), [])
            self.assertEqual(self.json("status", "s", "--db", daemon.db)["designs"],
                             daemon.call("GET", "/v1/studies/s")["designs"])
            for command in "export", "audit":
                self.assertEqual(self.ocba(command, "s", "--db", daemon.db).stdout,
                                 daemon.ocba(command, "s").stdout)
            done = self.ocba("update", "s", "--budget", 20, "--db", daemon.db, check=False)
            self.assertIn("in use by another ocbad", done.stderr)

    def test_reading_a_released_file_does_not_change_it(self):
        content = gzip.decompress((ROOT / "tests/formats/1.sqlite.gz").read_bytes())
        path = self.folder / "old 100%?.db"
        path.write_bytes(content)
        self.assertTrue(self.json("list", "--db", path.name)["studies"])
        self.assertEqual((list(self.folder.iterdir()), path.read_bytes()), ([path], content))

    def test_mistakes_are_named(self):
        (self.folder / "notes.txt").write_text("not a database, but long enough to look into\n")
        for words, status, message in [
            ("status s --db absent.db", 1, "cannot use absent.db: No such file"),
            ("update s --budget 9 --db absent.db", 1, "No such file"),
            ("list --db notes.txt", 1, "notes.txt: it is not an ocbad database"),
            ("list --db notes.txt --url x", 1, "not both"),
            ("run --goal min --budget 9 --designs 2 --db no/a.db -- true", 1, "No such file"),
            ("run --goal min --budget 9 --designs 2", 2, "put --, then the command"),
            ("run --goal min --designs 2 -- true", 2, "--budget N is required"),
            ("run --goal min --budget 9 --designs 2 --kind trial -- true", 2, "enrols subjects"),
        ]:
            with self.subTest(words):
                done = self.ocba(*words.split(), check=False)
                self.assertEqual((done.returncode, done.stdout), (status, ""))
                self.assertIn(message, done.stderr)
        self.assertEqual([path.name for path in self.folder.iterdir()], ["notes.txt"])

    def test_without_ocbad_it_says_how_to_get_it(self):
        alone = shutil.copy(BUILD / "ocba", self.folder)
        done = subprocess.run([alone, "run", *STUDY, "--budget", "9", *ECHO], cwd=self.folder,
                              env={"PATH": self.folder}, capture_output=True, text=True)
        self.assertEqual(done.returncode, 1)
        self.assertIn("make install", done.stderr)

    def test_only_keeps_a_part_of_the_grid(self):
        grid = "--grid", "s=10:100:10", "--grid", "S=10:100:10"
        status = self.json("run", "stock", "--goal", "min", "--budget", 135, *grid, "--only", "s<S",
                           "--", "sh", "-c", "test $OCBA_PARAM_s -lt $OCBA_PARAM_S && echo {seed}")
        self.assertEqual((status["design_count"], status["failures"]), (45, 0))
        status = self.json("add", "stock", *grid, "--only", "s=S", "--only", "s+S<=60",
                           "--db", "ocba.db")
        self.assertEqual([design["name"] for design in status["designs"][45:]],
                         ["s=10,S=10", "s=20,S=20", "s=30,S=30"])
        for only, message in ("s>100", "leaves none"), ("s<T", "at 'T'"):
            self.assertIn(message, self.ocba("add", "x", *grid, "--only", only, check=False).stderr)
