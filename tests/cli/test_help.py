"""Help, man pages, mistakes in the command line, and the demo."""

import re
import subprocess
import unittest

from support.daemon import (BUILD, PATIENCE, ROOT, assert_no_sanitizer_report, clean_environment,
                            run_ocba)


def helps(*words):
    """Yields each command's words and its help."""
    text = run_ocba(*words, "--help").stdout
    yield words, text
    listed = re.search(r"^Commands:\n(.*?)\n\n", text, re.M | re.S)
    for name in re.findall(r"^  (\w+)", listed[1] if listed else "", re.M):
        yield from helps(*words, name)


class Help(unittest.TestCase):
    def test_every_command_is_in_the_man_page_and_the_manual(self):
        page = (BUILD / "man/ocba.1").read_text().replace("\\-", "-")
        manual = "".join(path.read_text() for path in ROOT.glob("docs/*.md"))
        commands = dict(helps())
        self.assertIn(("token", "revoke"), commands)
        for words, text in commands.items():
            name = " ".join(("ocba", *words))
            self.assertTrue(text.startswith(f"Usage: {name} "), text)
            self.assertRegex(run_ocba(*words, "--version").stdout, r"^ocba \d+\.\d+\.\d+\n$")
            if words:
                section = page.partition(f".SS {name}\n")[2].partition(".SS ")[0]
                flags = set(re.findall(r"^  (?:-\w, )?(--[\w-]+)", text, re.M))
                self.assertEqual({flag for flag in flags if flag not in section} - {"--version"},
                                 {"--help"}, name)
                self.assertTrue(name in manual or f"`{' '.join(words)}`" in manual, name)

    def test_the_daemon_has_a_man_page(self):
        page = (BUILD / "man/ocbad.8").read_text()
        self.assertRegex(page, r"\.TP\n.*\\-\\-admin\\-token\\-file")

    def test_mistakes_exit_2_and_name_the_cause(self):
        for words, message in [
            ("", "Commands:"),
            ("stats", "unknown command 'stats'"),
            ("status", "an argument is missing"),
            ("status a b", "unexpected argument 'b'"),
            ("status a --jsn", "unknown option '--jsn'"),
            ("status a --token=hunter2", "set OCBA_TOKEN"),
            ("work a ./sim", "then --, then the command"),
            ("work a --jobs 0 -- true", "--jobs must be from 1"),
            ("work a --jobs 1.5 -- true", "whole number"),
            ("work a --jobs -- true", "--jobs needs a value"),
            ("tell a --lease 1 --value nan", "--value takes a number"),
            ("tell a --lease 1 --value 1 --value 2", "given twice"),
            ("tell a --value 1", "give --lease"),
            ("close a b", "--reason TEXT is required"),
            ("update a", "give a setting"),
            ("update a --stop 0.95", "--stop takes confidence=C"),
            ("create a --goal most", "max|min"),
            ("create a x y --goal max", "--budget N is required"),
            ("create a --goal max --budget 9", "give the designs"),
            ("create a --designs 3 x", "a count of designs cannot"),
            ("create a --grid n=5:1", "never reaches its end"),
            ("create a --grid n=1:1e9", "more than 2000000"),
            ("create a --grid n=1:1999 --grid m=1:1999", "3996001 designs"),
            ("create a --grid n=1,m=2", "a --grid of its own"),
            ("token revoke hunter2", "the token's id"),
        ]:
            with self.subTest(words):
                done = run_ocba(*words.split(), check=False, env={"OCBA_URL": "not an address"})
                self.assertEqual((done.returncode, done.stdout), (2, ""))
                self.assertIn(message, done.stderr)
                self.assertNotIn("hunter2", done.stderr)

    def test_the_demo_runs_instance_5(self):
        done = subprocess.run(
            [ROOT / "clients/examples/demo/demo.sh", BUILD, "0"], stdin=subprocess.DEVNULL,
            env=clean_environment({"OCBAD_TLS_CERT": "a setting of the user's own"}),
            capture_output=True, text=True, timeout=PATIENCE)
        assert_no_sanitizer_report(done.stderr)
        self.assertEqual(done.returncode, 0, done.stderr)
        self.assertRegex(done.stdout, r"Dashboard: http://127\.0\.0\.1:\d+/")
        self.assertIn("400 of 400 observed", done.stdout)
        self.assertRegex(done.stdout, r"dose=\d is best with probability")
        rows = re.findall(r"^dose=(\d+) +(\d+) +0 +([\d.]+) .* ([\d.]+)% +[\d.]+%",
                          done.stdout, re.M)
        self.assertEqual([int(row[0]) for row in rows], list(range(1, 11)))
        for dose, n, mean, share in ((int(d), int(n), float(m), float(s)) for d, n, m, s in rows):
            truth = 2 + (78 + 30 * dose) / (1 + (dose / 6) ** 4)
            self.assertAlmostEqual(mean, truth, delta=5 * 0.1 * truth / n ** 0.5)
            self.assertAlmostEqual(share, n / 4, delta=0.06)
