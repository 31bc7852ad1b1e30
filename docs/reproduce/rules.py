"""Measures the tables of rules.md: those named, or else all."""

import json
import shlex
from collections.abc import Callable
from pathlib import Path

from harness import BUDGETS, Ocba, argument_parser, instance, markdown, percent, replace_table

U, PLUS, EQUAL = "ocba-u", "ocba-u-plus", "equal"
DOSES = [5, 6]


def quoted(rules: list[str]) -> list[str]:
    return [f"`{rule}`" for rule in rules]


def selection(ocba: Ocba) -> str:
    rules = [U, PLUS, "ocba-k", "ei", EQUAL]
    return markdown(["instance", "budget", *quoted(rules)],
                    [[number, f"{budget:,}",
                      *(percent(ocba.selection(number, rule)) for rule in rules)]
                     for number, budget in BUDGETS.items()])


def ward(ocba: Ocba, path: Path) -> str:
    flags = (f"--data {shlex.quote(str(path))} --layout wide --header no --goal min "
             "--indifference 0.1 --budget 2000")
    rules = [U, PLUS, EQUAL]
    return markdown(quoted(rules), [[percent(ocba.measure(flags, rule, 2000)) for rule in rules]])


def in_flight(ocba: Ocba) -> str:
    def cell(count: int, rule: str) -> str:
        return percent(ocba.measure(f"{instance(2)} --in-flight {count}", rule, 10000))

    return markdown(["in flight", *quoted([U, PLUS])],
                    [[count, cell(count, U), cell(count, PLUS)] for count in (32, 128, 256)])


def long_run(ocba: Ocba) -> str:
    def row(name: str, truth: str) -> list[str]:
        plan = ocba.run(f"plan {truth}")
        cells = [name, f"{plan['rate']:.5f}"]
        for rule in U, PLUS:
            result = ocba.measure(f"{truth} --budget 1000000", rule, 1, 1)
            gap = max(abs(found - best) for found, best in zip(result["shares"], plan["shares"]))
            cells += [f"{result['rate']:.5f}", f"{gap:.4f}"]
        return cells

    truths = {str(number): f"--instance {number}" for number in BUDGETS}
    truths["jump"] = "--means 10,0,-3 --variances 1,1,2"
    return markdown(["instance", "plan's rate", f"`{U}` rate", "share error", f"`{PLUS}` rate",
                     "share error"], [row(*truth) for truth in truths.items()])


def stop_table(ocba: Ocba, stop: str, rules: list[str], reps: Callable[[int], int]) -> str:
    def row(number: int) -> list[object]:
        cells: list[object] = [number]
        for rule in rules:
            result = ocba.measure(f"--instance {number} {stop}", rule, reps(number))
            cells += [f"{result['mean_samples']:,.0f} ± {result['mean_samples_se']:,.0f}",
                      f"{100 * result['stopped_wrong']:.1f}",
                      f"{100 * result['never_stopped']:.1f}"]
        return cells

    headings = [text for rule in rules for text in (f"`{rule}` samples", "wrong", "never")]
    return markdown(["instance", *headings], map(row, BUDGETS))


def confidence(ocba: Ocba) -> str:
    return stop_table(ocba, "--confidence 0.95 --budget 50000", [U, PLUS, EQUAL],
                      lambda number: 10000 if number in (1, 2, 5, 6) else 1000)


def proven(ocba: Ocba) -> str:
    return stop_table(ocba, "--stop confidence=0.95,proven --budget 200000", [U, PLUS],
                      lambda _: 100)


def pcs(ocba: Ocba) -> str:
    return stop_table(ocba, "--stop pcs=0.95 --budget 20000", [U, PLUS], lambda _: 500)


def trials(ocba: Ocba) -> str:
    rules = [U, PLUS, EQUAL]
    settings = ["--in-flight 20", "--in-flight 20 --dropout 0.15 --min-share 100=0.2"]
    return markdown(["instance", "with `--kind trial`", *quoted(rules)],
                    [[number, f"`{flags}`",
                      *(percent(ocba.measure(f"{instance(number)} --kind trial {flags}", rule,
                                             2000))
                        for rule in rules)]
                     for flags in settings for number in DOSES])


def kernel_prior(length: float, sd: float, mean: float | list[float] = 100) -> str:
    prior = {"mean": mean, "a": 2, "b": 150,
             "kernel": {"param": "dose", "length": length, "sd": sd}}
    return "--correlated-prior " + shlex.quote(json.dumps(prior))


def priors(ocba: Ocba) -> str:
    rising = [10.0 * step for step in range(6, 16)]
    choices = {
        "none": "",
        "on the variances alone: `--prior` with a 2, b 150": """--prior '{"a": 2, "b": 150}'""",
        "doses unrelated: length 1, sd 50": kernel_prior(1, 50),
        "about as smooth as the truth: length 200, sd 50": kernel_prior(200, 50),
        "too smooth: length 500, sd 50": kernel_prior(500, 50),
        "far too smooth: length 1,500, sd 50": kernel_prior(1500, 50),
        "sure and wrong: means rising from 60 to 150, length 200, sd 5":
            kernel_prior(200, 5, rising),
    }
    return markdown(["prior", *(f"instance {number}" for number in DOSES)],
                    [[name, *(percent(ocba.measure(f"{instance(number)} {flags}", U, 2000))
                              for number in DOSES)] for name, flags in choices.items()])


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("--ward", type=Path, help="the ward data; without it that table stays")
    parser.add_argument("tables", nargs="*")
    options = parser.parse_args()
    tables: dict[str, Callable[[Ocba], str]] = {
        table.__name__.replace("_", "-"): table
        for table in (selection, in_flight, long_run, confidence, proven, pcs, trials, priors)}
    if options.ward:
        tables["ward"] = lambda ocba: ward(ocba, options.ward)
    for name in set(options.tables) - set(tables):
        parser.error(f"there is no table {name}: choose from {', '.join(tables)}")
    for name in options.tables or tables:
        table = tables[name](Ocba(options.build, options.reps))
        replace_table(options.docs / "rules.md", name, table)


if __name__ == "__main__":
    main()
