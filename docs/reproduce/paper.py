"""Reruns the paper's Example 1 and its three experiments, for the figures and tables of
evidence.md."""

import math
import re
import shlex
import subprocess
from collections.abc import Callable
from pathlib import Path

from harness import Json, Ocba, argument_parser, instance, markdown, percent, replace_table

RULES = ["ocba-u", "oracle", "ocba-k", "ei", "equal"]
PAPER_REPS = 1000
SYNTHETIC, DOSES = [1, 2, 3, 4], [5, 6]

Results = dict[str, Json]
# True or False; None where the runs cannot tell.
Verdict = bool | None


def example_1(build: Path, figures: Path) -> str:
    svg = subprocess.run([build / "example1"], stdout=subprocess.PIPE, check=True).stdout
    (figures / "paper-example-1.svg").write_bytes(svg)
    stated = {"0.9": "one, above 9.899", "1": "two: 0.101 and 9.899", "1.1": "one, below 0.101"}
    rows = []
    for ratio, *ends in re.findall(r"minimisers (\S+) (\S+) (\S+)", svg.decode()):
        minimisers = dict.fromkeys(f"{float(end):.3f}" for end in ends)
        rows.append([ratio, " and ".join(minimisers), stated[ratio]])
    return markdown(["r", "global minimisers here", "in the paper"], rows)


def plot_flag(figures: Path, name: str) -> str:
    return "--plot " + shlex.quote(str(figures / f"paper-{name}.svg"))


def distance(plan: Json) -> float:
    """The part of the budget that the two allocations give to different designs."""
    return math.fsum(abs(unknown - known) for unknown, known in
                     zip(plan["shares"], plan["known_variance_shares"])) / 2


def shares_table(plans: dict[int, Json]) -> str:
    def row(number: int, plan: Json) -> list[object]:
        unknown, known = plan["shares"], plan["known_variance_shares"]
        more = all(one > other for one, other in zip(unknown[2:], known[2:]))
        return [number, f"{sum(unknown[:2]):.1%}", f"{sum(known[:2]):.1%}",
                "yes" if more else "no", f"{distance(plan):.1%}"]

    return markdown(["instance", "designs 1 and 2, variances unknown", "variances known",
                     "each of 3 to 10 gets more if unknown", "budget that moves"],
                    [row(number, plan) for number, plan in plans.items()])


def experiment(ocba: Ocba, number: int, figures: Path) -> Results:
    """Draws the paper's 1,000 runs, then takes the frequentist PFS from more."""
    flags = f"{instance(number)} --rule {','.join(RULES)}"
    results = ocba.simulate(f"{flags} {plot_flag(figures, f'instance-{number}')}", PAPER_REPS,
                            PAPER_REPS)
    for rule, result in results.items():
        sharper = ocba.selection(number, rule)
        result.update(pfs=sharper["pfs"], pfs_se=sharper["pfs_se"])
    return results


def errors_table(runs: dict[int, Results]) -> str:
    return markdown(["instance", *(f"`{rule}`" for rule in RULES), "`oracle`, frequentist"],
                    [[number, *(percent(results[rule], "posterior_pfs") for rule in RULES),
                      percent(results["oracle"])] for number, results in runs.items()])


def beats(results: Results, rule: str, other: str, figure: str, factor: float = 1) -> Verdict:
    """Whether `rule` has under `factor` times the figure of `other`, by two standard errors."""
    lead = factor * results[other][figure] - results[rule][figure]
    error = math.hypot(factor * results[other][figure + "_se"], results[rule][figure + "_se"])
    return None if abs(lead) <= 2 * error else bool(lead > 0)


def oversamples_the_best(results: Results) -> Verdict:
    """The first design is the best one in the synthetic instances."""
    return bool(results["ei"]["shares"][0] > results["oracle"]["shares"][0])


Claim = tuple[str, list[int], Callable[[Results], Verdict]]


def lower(rule: str, other: str, figure: str, where: list[int]) -> Claim:
    name = "frequentist" if figure == "pfs" else "posterior"
    return (f"`{rule}` has a lower {name} PFS than `{other}`", where,
            lambda results: beats(results, rule, other, figure))


def claims() -> list[Claim]:
    figures, everywhere = ["posterior_pfs", "pfs"], SYNTHETIC + DOSES
    return [
        *(lower("ocba-u", other, figure, everywhere)
          for other in ("ocba-k", "ei", "equal") for figure in figures),
        *(lower("ocba-k", "ei", figure, SYNTHETIC) for figure in figures),
        ("`ei` samples the best design more than is optimal", SYNTHETIC, oversamples_the_best),
        ("`ocba-u` is comparable to `oracle`: under twice its posterior PFS", SYNTHETIC,
         lambda results: beats(results, "ocba-u", "oracle", "posterior_pfs", 2)),
        ("`ocba-u` is comparable to `oracle`: under twice its frequentist PFS", SYNTHETIC,
         lambda results: beats(results, "ocba-u", "oracle", "pfs", 2)),
        ("`ocba-k` is not much better than `equal`: over half its posterior PFS", DOSES,
         lambda results: beats(results, "equal", "ocba-k", "posterior_pfs", 2)),
        ("`ocba-k` is not much better than `equal`: over half its frequentist PFS", DOSES,
         lambda results: beats(results, "equal", "ocba-k", "pfs", 2)),
        *(lower("equal", "ocba-k", figure, [6]) for figure in figures),
    ]


def claims_table(runs: dict[int, Results]) -> str:
    def row(text: str, where: list[int], test: Callable[[Results], Verdict]) -> list[str]:
        return [text, *(", ".join(str(n) for n in where if test(runs[n]) is verdict)
                        for verdict in (True, None, False))]

    return markdown(["the paper says", "holds on", "too close to call", "fails on"],
                    [row(*claim) for claim in claims()])


def main() -> None:
    options = argument_parser(__doc__).parse_args()
    ocba = Ocba(options.build, options.reps)
    page, figures = options.docs / "evidence.md", options.docs / "figures"
    figures.mkdir(exist_ok=True)

    replace_table(page, "example", example_1(options.build, figures))
    plans = {n: ocba.run(f"plan --instance {n} {plot_flag(figures, f'shares-{n}')}")
             for n in SYNTHETIC}
    replace_table(page, "shares", shares_table(plans))
    runs = {n: experiment(ocba, n, figures) for n in SYNTHETIC + DOSES}
    replace_table(page, "errors", errors_table(runs))
    replace_table(page, "claims", claims_table(runs))
    print(f"The figures are in {figures}, and {page} shows them.")


if __name__ == "__main__":
    main()
