"""What `make install` and pip put on a machine, used away from the checkout."""

import os
import re
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

from support.daemon import ROOT, Daemon, clean_environment

VERSION = re.search(r'OCBA_VERSION "(.*)"', (ROOT / "lib/ocba.h").read_text())[1]
INHERITED = ("MAKEFLAGS", "MAKELEVEL", "MFLAGS", "VARIANT", "PYTHONPATH")


class Installed(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.folder = Path(tempfile.mkdtemp(prefix="ocbad-install-"))
        cls.addClassCleanup(shutil.rmtree, cls.folder)

    @classmethod
    def sh(cls, *command, **env):
        base = {name: value for name, value in clean_environment().items() if name not in INHERITED}
        done = subprocess.run(command, cwd=cls.folder, env={**base, **env}, capture_output=True,
                              text=True, timeout=600)
        assert done.returncode == 0, f"{command}:\n{done.stdout}{done.stderr}"
        return done.stdout


class MakeInstall(Installed):
    @classmethod
    def setUpClass(cls):
        super().setUpClass()
        cls.prefix = cls.folder / "prefix"
        cls.sh("make", "-C", ROOT, "install", f"PREFIX={cls.prefix}")

    def test_the_programs_run_a_study(self):
        with Daemon(program=self.prefix / "bin/ocbad", cwd=self.folder) as daemon:
            env = {**daemon.client_env, "PATH": f"{self.prefix}/bin:{os.defpath}"}
            self.sh("ocba", "create", "s", "--goal", "min", "--budget", "30", "--grid", "x=3,1,2",
                    **env)
            self.sh("ocba", "work", "s", "--jobs", "2", "--", "echo", "{x}.{seed}", **env)
            status = daemon.call("GET", "/v1/studies/s")
            self.assertEqual(status["observed"], 30)
            self.assertEqual(status["best"], status["designs"][1]["name"])
            daemon.request("GET", "/", expect=200)

    def test_the_installed_manual_has_its_examples(self):
        manual = self.prefix / "share/doc/ocbad"
        named = {path for page in manual.rglob("*.md")
                 for path in re.findall(r"clients/examples/[\w/.]*\w", page.read_text())}
        self.assertIn("clients/examples/demo/patient.awk", named)
        self.assertEqual([path for path in named if not (manual / path).exists()], [])
        self.assertTrue(os.access(manual / "clients/examples/staffing/clinic.py", os.X_OK))
        self.assertIn("dose=4 is best", self.sh(
            self.prefix / "bin/ocba", "run", "--goal", "max", "--budget", "30", "--grid",
            "dose=4,10", "--", "awk", "-v", "dose={dose}", "-v", "seed={seed}", "-f",
            manual / "clients/examples/demo/patient.awk"))

    def test_make_leaves_nothing_for_root_to_build(self):
        """After `make && sudo make install`, the user must still own all of the build."""
        def files_made(goal):
            plan = self.sh("make", "-C", ROOT, "--dry-run", "--debug=basic", goal,
                           f"OUT={self.folder}/new", LC_ALL="C")
            return set(re.findall(r"Must remake target '.*/new/(.*)'", plan))

        to_install = files_made("install-files")
        self.assertIn("man/ocba.1", to_install)
        self.assertEqual(to_install - files_made("programs"), set())

    def test_an_old_library_stops_the_build_before_it_starts(self):
        (self.folder / "sqlite3.pc").write_text("Name: SQLite\nDescription: old\nVersion: 3.34.1\n")
        with self.assertRaisesRegex(AssertionError, "sqlite3 3.37.0 or later.*has 3.34.1"):
            self.sh("make", "-C", ROOT, f"OUT={self.folder}/old", PKG_CONFIG_PATH=self.folder)
        self.assertEqual(list(self.folder.glob("old/obj/**/*.o")), [])

    def test_a_c_program_links_through_pkg_config(self):
        env = {"PKG_CONFIG_PATH": f"{self.prefix}/lib/pkgconfig"}
        self.assertEqual(self.sh("pkg-config", "--modversion", "ocba", **env).strip(), VERSION)
        for ask, link, run in (([], [], {"LD_LIBRARY_PATH": f"{self.prefix}/lib"}),
                               (["--static"], ["-static"], {})):
            flags = self.sh("pkg-config", *ask, "--cflags", "--libs", "ocba", **env).split()
            self.sh("cc", "-std=c99", ROOT / "tests/package/pick.c", *link, *flags, "-o", "pick")
            self.assertEqual(self.sh("./pick", **run), "1\n")

    def test_destdir_stages_and_uninstall_removes_every_file(self):
        stage = self.folder / "a stage"
        settings = ["PREFIX=/opt/ocba", f"DESTDIR={stage}"]
        self.sh("make", "-C", ROOT, "install", *settings)
        staged = stage / "opt/ocba"
        self.assertIn("prefix=/opt/ocba\n", (staged / "lib/pkgconfig/ocba.pc").read_text())
        self.assertIn("ExecStart=/opt/ocba/bin/ocbad\n",
                      (staged / "lib/systemd/system/ocbad.service").read_text())
        self.assertIn(".TH", (staged / "share/man/man1/ocba.1").read_text())
        self.sh("make", "-C", ROOT, "uninstall", *settings)
        self.assertEqual([path for path in stage.rglob("*") if not path.is_dir()], [])


class PipInstall(Installed):
    def check(self, source):
        target = Path(tempfile.mkdtemp(dir=self.folder))
        self.sh(sys.executable, "-m", "pip", "install", "--no-index", "--no-build-isolation",
                "--no-cache-dir", "--target", target, source)
        self.assertTrue((target / "ocba/py.typed").exists())
        self.assertTrue((target / f"ocba-{VERSION}.dist-info").exists())
        example = re.search(r"```python\n(.*?)```", (ROOT / "clients/python/README.md").read_text(),
                            re.DOTALL)[1]
        with Daemon() as daemon:
            # -S hides site-packages: the standard library must be enough.
            self.sh(sys.executable, "-S", "-c", example, PYTHONPATH=target, **daemon.client_env)
            self.assertEqual(daemon.call("GET", "/v1/studies/first")["observed"], 200)

    def test_from_a_wheel(self):
        self.sh("make", "-C", ROOT, "wheel", f"OUT={self.folder}/out", f"PYTHON={sys.executable}")
        self.check(self.folder / f"out/dist/ocba-{VERSION}-py3-none-any.whl")

    def test_from_a_git_url(self):
        shutil.copytree(ROOT / "clients/python", self.folder / "repository/clients/python")
        git = ["git", "-C", "repository", "-c", "user.name=test", "-c", "user.email=test@localhost"]
        for step in (["init"], ["add", "."], ["commit", "-m", "The working tree"]):
            self.sh(*git, *step, GIT_CONFIG_GLOBAL=os.devnull)
        self.check(f"git+{self.folder.as_uri()}/repository#subdirectory=clients/python")
