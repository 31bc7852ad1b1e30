"""Writes N.sqlite.gz, a database of the daemon's current format, and N.json, what it served.

Run it once for each new format: PYTHONPATH=tests python3 tests/formats/make_fixture.py
"""

import gzip
import json
from pathlib import Path

from support.daemon import Daemon

SIMULATION, TRIAL, CORRELATED = (f"/v1/studies/{name}" for name in ("farm", "trial", "correlated"))


def fill_simulation(daemon):
    daemon.call("POST", "/v1/studies", {
        "name": "farm", "goal": "min", "budget": 200, "seed": 7, "indifference": 0.01,
        "stop": {"confidence": 0.99, "proven": True}, "rule": "ocba-u-plus",
        "designs": ["=1+1", {"name": "två", "params": {"nurses": 2.0}},
                    {"name": "known", "prior": {"mean": 1e9, "lambda": 2, "a": 3, "b": 1e-5}}]})
    daemon.call("POST", SIMULATION + "/designs", {"designs": ["late", "closed"]})
    leases = daemon.call("POST", SIMULATION + "/next", {"count": 24, "worker": "w"})["leases"]
    daemon.call("POST", SIMULATION + "/observations", {"observations": [
        *({"lease": lease["id"], "value": 1e9 + lease["seed"] % 97 / 1e4} for lease in leases[:20]),
        {"design": "late", "n": 30, "mean": 1e9 + 0.004, "variance": 1e-5, "key": "pilot"}]})
    daemon.call("POST", f"{SIMULATION}/leases/{leases[20]['id']}/fail", {"error": "boom"})
    daemon.call("POST", SIMULATION + "/observations", "design,value\nlate,1000000000.005\n",
                headers={"Content-Type": "text/csv"})
    daemon.call("POST", SIMULATION + "/observations/1/corrections", {"value": 1e9, "reason": "off"})
    daemon.call("POST", SIMULATION + "/observations/2/corrections", {"void": True, "reason": "bad"})
    daemon.call("POST", SIMULATION + "/closures", {"design": "closed", "reason": "too dear"})


def fill_trial(daemon):
    daemon.call("POST", "/v1/studies", {
        "name": "trial", "kind": "trial", "blinded": True, "goal": "max", "budget": 40,
        "outcome_days": 36500, "designs": [{"name": "0", "min_share": 0.25}, "10", "20"]})
    for number in range(16):
        subject = f"{number:03}"
        daemon.call("POST", TRIAL + "/subjects", {"subject": subject, "site": "north"})
        outcome = {"missing": "moved"} if number == 3 else {"value": number * 7 % 11 / 4}
        if number < 14:
            daemon.call("PUT", f"{TRIAL}/subjects/{subject}/outcome", outcome)
    daemon.call("POST", TRIAL + "/subjects/007/unblindings", {"reason": "rash"})


def fill_correlated(daemon):
    daemon.call("POST", "/v1/studies", {
        "name": "correlated", "goal": "max", "budget": 30,
        "designs": [{"name": str(dose), "params": {"dose": dose}} for dose in (1, 2, 3)],
        "correlated_prior": {"mean": 0, "a": 3, "b": 2,
                             "kernel": {"param": "dose", "length": 1, "sd": 2}}})
    daemon.call("POST", CORRELATED + "/observations", {"design": "2", "value": 1.5})


def record(daemon):
    """Requests to send again, each with the reply that it must still get."""
    site = daemon.call("POST", "/v1/tokens", {"role": "site", "study": "trial", "site": "north"})
    requests = [
        {"method": "POST", "path": SIMULATION + "/observations",
         "body": {"design": "late", "value": 1e9}, "headers": {"Idempotency-Key": "once"}},
        {"method": "GET", "path": TRIAL + "/subjects/007", "token": site["token"]},
        *({"method": "GET", "path": path} for path in [
            "/v1/tokens", SIMULATION, TRIAL, CORRELATED + "/observations", TRIAL + "/codes",
            TRIAL + "/subjects", TRIAL + "/audit",
            *(SIMULATION + part for part in ("/observations", "/failures", "/history", "/audit"))])]
    return [{"request": request, "reply": daemon.call(**request)} for request in requests]


if __name__ == "__main__":
    with Daemon(admin_token=True) as running:
        for fill in (fill_simulation, fill_trial, fill_correlated):
            fill(running)
        served = record(running)
        database = running.request("GET", "/v1/backup").body
    stem = Path(__file__).with_name(str(int.from_bytes(database[60:64], "big")))  # user_version
    with open(f"{stem}.json", "x") as replies:
        replies.write("[\n" + ",\n".join(map(json.dumps, served)) + "\n]\n")
    Path(f"{stem}.sqlite.gz").write_bytes(gzip.compress(database, mtime=0))
