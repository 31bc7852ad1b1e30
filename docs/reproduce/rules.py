"""Measures the tables of evidence.md: those named, or else all."""

import json
import math
import shlex
import statistics
import tempfile
from collections.abc import Callable
from pathlib import Path

from harness import (BUDGETS, Json, Ocba, argument_parser, instance, markdown, percent,
                     replace_table)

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


def share(result: Json, figure: str) -> str:
    return f"{100 * result[figure]:.1f}"


def stop_cells(result: Json) -> list[str]:
    return [f"{result['mean_samples']:,.0f} ± {result['mean_samples_se']:,.0f}",
            share(result, "stopped_wrong"), share(result, "never_stopped")]


def stop_headings(rules: list[str]) -> list[str]:
    return [text for rule in rules for text in (f"`{rule}` samples", "wrong", "never")]


def stop_table(ocba: Ocba, stop: str, rules: list[str], reps: Callable[[int], int]) -> str:
    def row(number: int) -> list[object]:
        cells: list[object] = [number]
        for rule in rules:
            cells += stop_cells(ocba.measure(f"--instance {number} {stop}", rule, reps(number)))
        return cells

    return markdown(["instance", *stop_headings(rules)], map(row, BUDGETS))


def confidence(ocba: Ocba) -> str:
    return stop_table(ocba, "--confidence 0.95 --budget 50000", [U, PLUS, EQUAL],
                      lambda number: 4000 if number in (1, 2, 5, 6) else 500)


def hardest(ocba: Ocba) -> str:
    rules = [U, PLUS, "ocba-k", EQUAL]

    def row(k: int, reps: int) -> list[str]:
        flags = (f"--means 0.2501{',0' * (k - 1)} --sds 1 --indifference 0.25 --confidence 0.95 "
                 "--budget 200000")
        results = [ocba.measure(flags, rule, reps) for rule in rules]
        return [str(k), f"{reps:,}", *(cell for result in results for cell in
                                       (f"{result['mean_samples']:,.0f}",
                                        percent(result, "stopped_wrong")))]

    headings = [text for rule in rules for text in (f"`{rule}` samples", "wrong")]
    return markdown(["designs", "runs", *headings], [row(2, 10000), row(10, 4000), row(100, 500)])


def proven(ocba: Ocba) -> str:
    return stop_table(ocba, "--stop confidence=0.95,proven --budget 200000", [U, PLUS],
                      lambda _: 100)


def pcs(ocba: Ocba) -> str:
    return stop_table(ocba, "--stop pcs=0.95 --budget 20000", [U, PLUS], lambda _: 500)


def skewed_outputs() -> dict[str, tuple[int, list[list[float]]]]:
    """Each one's budget, and rows of values to resample with a column for each design."""
    quantile = statistics.NormalDist().inv_cdf
    ones = [40, *range(22, 4, -2)]
    return {
        "rare events": (10000, [[row < n for n in ones] for row in range(1000)]),
        "rarer events": (100000, [[row < n for n in ones] for row in range(10000)]),
        "lognormal": (2000, [[math.exp(1.5 * quantile((row + 0.5) / 2000) - 0.25 * rank)
                              for rank in range(10)] for row in range(2000)]),
    }


def skewed(ocba: Ocba) -> str:
    rows = []
    for name, (budget, values) in skewed_outputs().items():
        with tempfile.NamedTemporaryFile("w", suffix=".csv") as file:
            file.writelines(",".join(f"{value:g}" for value in row) + "\n" for row in values)
            file.flush()
            data = f"--data {file.name} --layout wide --header no"
            reps = 1000 if budget <= 10000 else 100
            cells = [percent(ocba.measure(f"{data} --budget {budget}", rule, reps))
                     for rule in (U, PLUS, EQUAL)]
            stop = f"{data} --budget {max(5 * budget, 50000)} --confidence 0.95"
            for rule in U, PLUS:
                cells += stop_cells(ocba.measure(stop, rule, reps // 2))
        rows.append([name, f"{budget:,}", *cells])
    return markdown(["output", "budget", *quoted([U, PLUS, EQUAL]), *stop_headings([U, PLUS])],
                    rows)


def many(ocba: Ocba) -> str:
    def row(k: int, reps: int, kind: str, each: int) -> list[str]:
        gaps = [1 if kind == "level" else 0.3 + 3 * i / k for i in range(k - 1)]
        flags = f"--means 0,{','.join(f'{-gap:.4f}' for gap in gaps)} --sds 1 --budget {each * k}"
        results = [ocba.measure(flags, PLUS, reps), ocba.measure(f"{flags} --n0 2", PLUS, reps),
                   ocba.measure(flags, "halving", reps), ocba.measure(flags, "greedy", reps),
                   ocba.measure(flags, U, reps) if k <= 1000 else None]
        return [f"{k:,}", kind, str(each),
                *(f"{share(result, 'pfs')} ± {share(result, 'pfs_se')} "
                  f"({result['expected_loss']:.3f})" if result else "" for result in results)]

    return markdown(["designs", "rivals", "values a design", f"`{PLUS}`", "with `n0` = 2",
                     "halving", "greedy", f"`{U}`"],
                    [row(k, reps, *problem)
                     for k, reps in ((100, 2000), (1000, 1000), (10000, 200))
                     for problem in (("level", 10), ("graded", 10), ("graded", 5))])


def slow_design(ocba: Ocba) -> str:
    def row(name: str, slow: int | None) -> list[str]:
        times = ",".join("60" if i == slow else "1" for i in range(10))
        flags = f"--instance 3 --budget 160 --in-flight 32 --run-times {times}"
        results = [ocba.measure(flags, rule, 4000) for rule in (U, PLUS, EQUAL)]
        return [name, *map(percent, results), f"{160 * results[0]['shares'][0]:.0f}"]

    return markdown(["slow design", *quoted([U, PLUS, EQUAL]), f"values of the best, `{U}`"],
                    [row("none", None), row("the worst", 9), row("the best", 0)])


def slow_results(ocba: Ocba) -> str:
    def row(correlation: float) -> list[object]:
        result = ocba.measure(f"{instance(9)} --in-flight 32 --run-time-spread 1 --cut-off 6 "
                              f"--run-time-correlation {correlation}", U, 2000)
        return [correlation, *(share(result, figure)
                               for figure in ("pfs", "warned_slow_results", "wrong_unwarned"))]

    return markdown(["correlation of log time with value", "wrong", "`slow_results`",
                     "wrong, with no warning"], map(row, (0, 0.5, 0.95)))


def false_alarms(ocba: Ocba) -> str:
    results = [ocba.selection(number, rule) for number in BUDGETS for rule in (U, PLUS)]
    codes = ["skewed", "outlier", "prior_conflict", "slow_results"]
    return markdown(quoted(codes), [[f"{100 * max(r[f'warned_{code}'] for r in results):.2f}"
                                     for code in codes]])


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

    def cells(flags: str, number: int) -> list[str]:
        result = ocba.measure(f"{instance(number)} {flags}", U, 1000)
        return [percent(result), share(result, "warned_prior_conflict")]

    headings = [text for number in DOSES for text in (f"instance {number}", "warned")]
    return markdown(["prior", *headings],
                    [[name, *(cell for number in DOSES for cell in cells(flags, number))]
                     for name, flags in choices.items()])


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("--ward", type=Path, help="the ward data; without it that table stays")
    parser.add_argument("tables", nargs="*")
    options = parser.parse_args()
    tables: dict[str, Callable[[Ocba], str]] = {
        table.__name__.replace("_", "-"): table
        for table in (selection, in_flight, slow_design, many, long_run, confidence, hardest,
                      proven, pcs, skewed, slow_results, false_alarms, trials, priors)}
    if options.ward:
        tables["ward"] = lambda ocba: ward(ocba, options.ward)
    for name in set(options.tables) - set(tables):
        parser.error(f"there is no table {name}: choose from {', '.join(tables)}")
    ocba = Ocba(options.build, options.reps)
    for name in options.tables or tables:
        table = tables[name](ocba)
        replace_table(options.docs / "evidence.md", name, table)


if __name__ == "__main__":
    main()
