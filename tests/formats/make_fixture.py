"""Writes N.sqlite.gz, a database of the daemon's current format, and N.json, what it served.

Run it once for each new format: PYTHONPATH=tests python3 tests/formats/make_fixture.py
"""

import gzip
import json
from pathlib import Path

from support.daemon import Daemon

SIMULATION, TRIAL, CORRELATED = (f"/v1/studies/{name}" for name in ("farm", "trial", "correlated"))
PROTOCOL, PAIRED, LOCKED = (f"/v1/studies/{name}" for name in ("protocol", "paired", "locked"))
CSV = {"Content-Type": "text/csv"}
PAIRED_SHEET = "design,replication,wait,late\n" + "".join(
    f"{name},{run},{place + run * 7 % 5 + place * run % 3 / 4},{int((run + place) % 9 == 0)}\n"
    for place, name in enumerate("abcd") for run in range(1, 13))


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


def fill_protocol(daemon):
    """A trial between its looks, with strata, two outputs and a dose that a look has closed."""
    daemon.call("POST", "/v1/studies", {
        "name": "protocol", "kind": "trial", "blinded": True, "goal": "min", "budget": 120,
        "outcome_days": 36500, "control": "0", "objective": {"param": "dose"},
        "designs": [{"name": str(dose), "params": {"dose": dose}} for dose in (0, 10, 20, 40)],
        "outputs": [{"name": "relief", "unit": "points", "low": 0, "high": 10},
                    {"name": "rash", "type": "binary"}],
        "constraints": [{"output": "relief", "min": 0.5, "versus": "0", "tolerance": 0.1},
                        {"output": "rash", "max": 0.3, "close_at": 0.95}],
        "strata": {"age": ["young", "old"], "site": []}, "looks": [32, 44, 90],
        "futility": {"margin": 0.2, "probability": 0.01}})
    sheet = "subject,relief,rash\n"
    for number in range(44):
        subject = daemon.call("POST", PROTOCOL + "/subjects", {
            "subject": f"P{number}", "site": "NS"[number % 2],
            "strata": {"age": "old" if number % 3 else "young"}})
        dose = subject["params"]["dose"]
        sheet += f"P{number},{dose / 20 + number * 7 % 11 / 4},{int(dose == 40)}\n"
        if number == 39:
            daemon.call("POST", PROTOCOL + "/subjects/P5/unblindings", {"reason": "rash"})
            daemon.call("POST", PROTOCOL + "/observations", sheet, headers=CSV)
    daemon.call("POST", PROTOCOL + "/observations/1/corrections",
                {"values": {"relief": 3}, "reason": "misread"})


def fill_paired(daemon):
    """Common seeds, a top and a constraint, with leases on either side of a restart."""
    daemon.call("POST", "/v1/studies", {
        "name": "paired", "goal": "min", "budget": 200, "seed": 11, "designs": list("abcd"),
        "common_seeds": True, "top": 2, "outputs": ["wait", {"name": "late", "type": "binary"}],
        "constraints": [{"output": "late", "max": 0.4}], "lease_seconds": 31536000})
    daemon.call("POST", PAIRED + "/observations", PAIRED_SHEET, headers=CSV)
    daemon.call("POST", PAIRED + "/observations/3/corrections", {"void": True, "reason": "bad"})
    for _ in range(2):
        daemon.restart()
        done, given_back = daemon.call("POST", PAIRED + "/next", {"count": 2})["leases"]
        daemon.call("POST", PAIRED + "/observations", {
            "lease": done["id"], "values": {"wait": 2.5, "late": 0}, "duration": 4, "worker": "w"})
        daemon.call("POST", f"{PAIRED}/leases/{given_back['id']}/release", {})


def fill_locked(daemon):
    """A trial whose stop holds, reached by one batch, and which has been ended and locked."""
    daemon.call("POST", "/v1/studies", {
        "name": "locked", "kind": "trial", "goal": "max", "budget": 500, "designs": ["a", "b"],
        "outputs": [{"name": "cured", "type": "binary"}], "stop": {"pcs": 0.95}})
    daemon.call("POST", LOCKED + "/observations", {"observations": [
        {"design": "a", "n": 40, "mean": 0.25}, {"design": "b", "n": 40, "mean": 0.75}]})
    daemon.call("POST", LOCKED + "/finish", {"reason": "clear"})
    daemon.call("POST", LOCKED + "/lock", {"reason": "analysis"})


def record(daemon):
    """Requests to send again, each with the reply that it must still get."""
    site = daemon.call("POST", "/v1/tokens", {"role": "site", "study": "trial", "site": "north"})
    daemon.call("POST", "/v1/tokens", {"role": "worker", "study": "paired", "leases_only": True,
                                       "expires_at": "2126-01-01T00:00:00Z"})
    requests = [
        {"method": "POST", "path": SIMULATION + "/observations",
         "body": {"design": "late", "value": 1e9}, "headers": {"Idempotency-Key": "once"}},
        {"method": "GET", "path": TRIAL + "/subjects/007", "token": site["token"]},
        *({"method": "GET", "path": path} for path in [
            "/v1/tokens", SIMULATION, TRIAL, CORRELATED + "/observations", TRIAL + "/codes",
            TRIAL + "/subjects", TRIAL + "/audit",
            *(SIMULATION + part for part in ("/observations", "/failures", "/history", "/audit")),
            PROTOCOL, PROTOCOL + "/subjects", PROTOCOL + "/audit", LOCKED, PAIRED,
            *(PAIRED + part for part in ("/observations", "/leases", "/history"))])]
    return [{"request": request, "reply": daemon.call(**request)} for request in requests]


if __name__ == "__main__":
    with Daemon(admin_token=True) as running:
        for fill in (fill_simulation, fill_trial, fill_correlated, fill_protocol, fill_paired,
                     fill_locked):
            fill(running)
        served = record(running)
        database = running.request("GET", "/v1/backup").body
    stem = Path(__file__).with_name(str(int.from_bytes(database[60:64], "big")))  # user_version
    with open(f"{stem}.json", "x") as replies:
        replies.write("[\n" + ",\n".join(map(json.dumps, served)) + "\n]\n")
    Path(f"{stem}.sqlite.gz").write_bytes(gzip.compress(database, mtime=0))
