"""A program written against a release keeps working."""

import os
import re
import subprocess
import tempfile
import unittest
from pathlib import Path

from support.daemon import BUILD, PATIENCE, ROOT
from surface import promises

RELEASES = sorted(header.parent for header in Path(__file__).parent.glob("*/ocba.h"))


def without_comments(header):
    return re.sub(r"/\*.*?\*/", "", header.read_text(), flags=re.DOTALL)


def layout_program(header):
    """C that prints each size, offset and constant that a caller of this header compiles in."""
    text = without_comments(header)
    figures = []
    for members, name in re.findall(r"typedef struct \{(.*?)\} (\w+);", text, re.DOTALL):
        figures.append(f"sizeof({name})")
        figures += [f"offsetof({name}, {member})" for member in re.findall(r"(\w+)[,;]", members)]
    for constants in re.findall(r"typedef enum \{(.*?)\}", text, re.DOTALL):
        figures += re.findall(r"\w+", constants)
    lines = [f'printf("{figure} = %zu\\n", (size_t){figure});' for figure in figures]
    return "#include <ocba.h>\n#include <stdio.h>\nint main(void) {\n%s\n}\n" % "\n".join(lines)


class Released(unittest.TestCase):
    def run_on_todays_library(self, source, header_folder):
        with tempfile.TemporaryDirectory() as folder:
            program = Path(folder, "program")
            subprocess.run(["cc", "-Wall", "-Werror", *os.environ.get("SANITIZE", "").split(),
                            f"-I{header_folder}", "-x", "c", "-", f"-L{BUILD}",
                            f"-Wl,-rpath,{BUILD}", "-l:libocba.so.0", "-lm", "-o", program],
                           input=source, text=True, check=True)
            done = subprocess.run([program], capture_output=True, text=True, timeout=PATIENCE)
        self.assertEqual(done.returncode, 0, done.stdout + done.stderr)
        return done.stdout

    def test_there_is_a_release_to_check(self):
        self.assertIn("32fa90a", [release.name for release in RELEASES])

    def test_no_route_field_flag_or_function_is_gone(self):
        kept = promises(ROOT, BUILD)
        for release in RELEASES:
            made = (release / "surface.txt").read_text().splitlines()
            self.assertEqual([promise for promise in made if promise not in kept], [])

    def test_a_released_program_runs_on_todays_library(self):
        for release in RELEASES:
            source = (release / "program.c").read_text()
            functions = re.findall(r"\b(ocba_\w+)\(", without_comments(release / "ocba.h"))
            self.assertEqual([name for name in functions if f"{name}(" not in source], [],
                             "the program must call every function")
            for header_folder in release, ROOT / "lib":
                with self.subTest(header=header_folder):
                    self.assertEqual(self.run_on_todays_library(source, header_folder), "ok\n")

    def test_no_struct_or_constant_has_changed(self):
        for release in RELEASES:
            source = layout_program(release / "ocba.h")
            then = self.run_on_todays_library(source, release)
            self.assertIn("sizeof(ocba_stats) = 32\n", then)
            self.assertEqual(self.run_on_todays_library(source, ROOT / "lib"), then)
