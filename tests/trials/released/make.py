"""Makes the trials in this folder with the programs of release 0.1.0. They are not to be remade.

    OCBA_BUILD=RELEASE/build PYTHONPATH=tests python3 tests/trials/released/make.py
"""

import gzip
import random
from pathlib import Path

from support.daemon import Daemon

HERE = Path(__file__).parent
RULES = ["ocba-u", "ocba-u-plus", "ocba-k", "ei", "equal"]
MINUTES = "Safety board:\r\nrash; fever; nausea\n" + "seen; graded; filed; signed\n" * 40 + "=end "


def run_eventful(daemon, name, rule):
    """Skewed outcomes that come late, and every action that the release could record."""
    study = f"/v1/studies/{name}"

    def post(route, body):
        return daemon.call("POST", study + route, body)

    def report(subject, body):
        daemon.call("PUT", f"{study}/subjects/{subject}/outcome", body)

    daemon.call("POST", "/v1/studies", {
        "name": name, "kind": "trial", "goal": "max", "budget": 200, "blinded": True, "rule": rule,
        "designs": [{"name": "placebo", "min_share": 0.2}, "low", "mid", "high"]})
    events = {
        9: lambda: post("/subjects/S8/unblindings", {"reason": "rash"}),
        10: lambda: post("/subjects/S8/unblindings", {"reason": "asked again"}),
        11: lambda: post("/subjects/S1/unblindings", {"reason": "after the outcome"}),
        15: lambda: post("/observations", {"design": "low", "n": 4, "mean": 1, "variance": 2}),
        18: lambda: post("/observations/3/corrections", {"value": 0.4, "reason": "typo"}),
        20: lambda: post("/observations/4/corrections", {"void": True, "reason": "mix-up"}),
        24: lambda: daemon.call("PATCH", study, {"stop": {"confidence": 0.9999, "proven": False}}),
        30: lambda: post("/designs", {"designs": ["new"]}),
        40: lambda: post("/closures", {"design": "high", "reason": MINUTES}),
    }
    generator = random.Random(name)
    for i in range(60):
        post("/subjects", {"subject": f"S{i}", "site": ["north", "south"][i % 2]})
        if i >= 4:
            report(f"S{i - 4}", {"missing": "moved"} if i % 13 == 0
                   else {"value": generator.lognormvariate(0, 1.5)})
        events.get(i, lambda: None)()
    post("/subjects", {"subject": "ÉLAN"})


def run_reopening(daemon):
    """Its stop is met and then lost again, and enrolment goes on."""
    study = "/v1/studies/reopening"
    daemon.call("POST", "/v1/studies", {"name": "reopening", "kind": "trial", "goal": "max",
                                        "budget": 50, "designs": ["a", "b"], "stop": {"pcs": 0.9}})
    designs = [daemon.call("POST", study + "/subjects", {"subject": f"S{i}"})["design"]
               for i in range(12)]
    for i, design in enumerate(designs[:6]):
        daemon.call("PUT", f"{study}/subjects/S{i}/outcome", {"value": 50 * (design == "a") + i})
    assert daemon.call("GET", study)["state"] == "draining"
    late = designs.index("a", 6)
    daemon.call("PUT", f"{study}/subjects/S{late}/outcome", {"value": -150})
    daemon.call("POST", study + "/subjects", {"subject": "again"})


def run_minutes(daemon):
    """Its export has more lines with semicolons than with commas."""
    daemon.call("POST", "/v1/studies", {"name": "minutes", "kind": "trial", "goal": "max",
                                        "budget": 50, "designs": ["a", "b", "c"]})
    daemon.call("POST", "/v1/studies/minutes/subjects", {"subject": "S0"})
    daemon.call("POST", "/v1/studies/minutes/closures", {"design": "c", "reason": MINUTES})


def main():
    with Daemon() as daemon:
        for rule in RULES:
            run_eventful(daemon, rule, rule)
        run_reopening(daemon)
        run_minutes(daemon)
        for name in [*RULES, "reopening", "minutes"]:
            trail = daemon.request("GET", f"/v1/studies/{name}/audit?format=csv").body
            (HERE / f"{name}.csv.gz").write_bytes(gzip.compress(trail, mtime=0))
        backup = daemon.request("GET", "/v1/backup").body
        (HERE / "trials.sqlite.gz").write_bytes(gzip.compress(backup, mtime=0))


if __name__ == "__main__":
    main()
