"""Runs the built programs, and puts their figures into the marked tables of a page."""

import argparse
import json
import re
import shlex
import subprocess
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

Json = dict[str, Any]

# The paper's text gives no budgets.
BUDGETS = {1: 100, 2: 400, 3: 500, 4: 2000, 5: 150, 6: 100, 7: 1500, 8: 100, 9: 400}


def argument_parser(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--build", type=Path, required=True, help="the folder that holds ocba")
    parser.add_argument("--docs", type=Path, required=True, help="the folder of the page")
    parser.add_argument("--reps", type=int, help="at most this many runs for each figure")
    return parser


class Ocba:
    def __init__(self, build: Path, most_reps: int | None) -> None:
        self.program = build / "ocba"
        self.most_reps = most_reps
        self.outputs: dict[str, Json] = {}  # by command, since tables share some

    def run(self, line: str) -> Json:
        if line in self.outputs:
            return self.outputs[line]
        print("ocba", re.sub(r"(\S{200})\S+", r"\1...", line), file=sys.stderr)
        done = subprocess.run([self.program, *shlex.split(line), "--json"], stdout=subprocess.PIPE)
        if done.returncode != 0:
            sys.exit(done.returncode)
        self.outputs[line] = json.loads(done.stdout)
        return self.outputs[line]

    def simulate(self, flags: str, reps: int, posterior_reps: int = 0) -> dict[str, Json]:
        """The results by rule."""
        reps = min(reps, self.most_reps or reps)
        output = self.run(f"simulate {flags} --reps {reps} --posterior-reps {posterior_reps}")
        return {result["rule"]: result for result in output["results"]}

    def measure(self, flags: str, rule: str, reps: int, posterior_reps: int = 0) -> Json:
        return self.simulate(f"{flags} --rule {rule}", reps, posterior_reps)[rule]

    def selection(self, number: int, rule: str) -> Json:
        """A rule on an instance at its budget. ei is much slower than the others."""
        return self.measure(instance(number), rule, 1000 if rule == "ei" else 10000)


def instance(number: int) -> str:
    return f"--instance {number} --budget {BUDGETS[number]}"


def percent(result: Json, figure: str = "pfs") -> str:
    """As a percentage, with its standard error."""
    return f"{100 * result[figure]:.2f} ± {100 * result[figure + '_se']:.2f}"


def markdown(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = ["| " + " | ".join(map(str, row)) + " |" for row in (headings, *rows)]
    return "\n".join([lines[0], "|---" * len(headings) + "|", *lines[1:]])


def replace_table(page: Path, name: str, table: str) -> None:
    """Prints the table, and puts it between <!-- table NAME --> and <!-- end -->."""
    start = f"<!-- table {name} -->"
    text, found = re.subn(f"{start}.*?<!-- end -->",
                          lambda _: f"{start}\n\n{table}\n\n<!-- end -->",
                          page.read_text(encoding="utf-8"), flags=re.DOTALL)
    if found != 1:
        sys.exit(f"{page} must hold {start} once")
    page.write_text(text, encoding="utf-8")
    print(f"\n{table}\n", flush=True)
