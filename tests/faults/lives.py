"""Short lives of every kind of study, for the tests that strain the daemon while they go on.

Each takes a Clerk and a name that is not in use. It ends by checking that the study counts just
what was acknowledged, also once it has been through an archive.
"""

import http.client
import io
import itertools
import json
import random
import time
import zipfile

from crew import Crew
from support.daemon import PATIENCE, ROOT

REASON = {"reason": "a test"}
WORKBOOK = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
GRID = [{"name": f"{x}-{y}", "params": {"x": x, "y": y}} for x in range(3) for y in range(2)]


class Clerk:
    """Sends each request until it is answered, whatever happens to the daemon meanwhile."""

    keys = itertools.count()

    def __init__(self, daemon, seed):
        self.daemon = daemon
        self.chance = random.Random(seed)

    def send(self, method, path, body=None, content_type=None):
        headers = {"Idempotency-Key": f"clerk-{next(self.keys)}"}
        if content_type:
            headers["Content-Type"] = content_type
        until = time.monotonic() + PATIENCE
        while time.monotonic() < until:
            try:
                reply = self.daemon.request(method, path, body, headers)
            except (OSError, http.client.HTTPException):
                time.sleep(0.01)
                continue
            if reply.status != 503 or reply.json["code"] != "shutting_down":
                return reply
        raise AssertionError(f"{method} {path} was never answered")

    def fetch(self, method, path, body=None, content_type=None):
        reply = self.send(method, path, body, content_type)
        assert reply.status < 300, f"{method} {path}: {reply}"
        return reply

    def call(self, method, path, body=None, content_type=None):
        return self.fetch(method, path, body, content_type).json

    def create(self, name, **settings):
        self.call("POST", "/v1/studies", {"name": name, "goal": "max", "budget": 1000, **settings})
        return f"/v1/studies/{name}"

    def work(self, study, make_result, rounds=4):
        """Returns how many results it has told. One more lease is left out."""
        leases, told = self.call("POST", study + "/next", {"count": 8})["leases"], 0
        for _ in range(rounds):
            held, *done = leases
            results = [{"lease": lease["id"], **make_result()} for lease in done]
            reply = self.call("POST", study + "/observations", {"observations": results, "next": 7})
            assert reply["accepted"] == len(results), reply
            leases, told = [held, *reply["leases"]], told + len(results)
        return told

    def value(self):
        return {"value": self.chance.gauss(0, 1)}

    def values(self):
        return {"values": {"gain": self.chance.gauss(0, 1), "harm": self.chance.random() < 0.3}}

    def conclude(self, study, observed):
        """Finishes and locks the study, takes it out as an archive, and puts it back."""
        self.call("POST", study + "/finish", REASON)
        self.call("POST", study + "/lock", REASON)
        assert self.send("PATCH", study, {"budget": 2000, **REASON}).status == 409
        assert self.call("GET", study)["observed"] == observed
        export = self.fetch("GET", study + "/observations?format=csv").body
        archive = self.fetch("GET", study + "/archive").body
        state = json.loads(archive.partition(b"\n")[0])["state"]
        self.fetch("POST", study + "/archivals", {"state": state, "remove": True})
        assert self.call("PUT", study + "/archive", archive)["observed"] == observed
        assert self.fetch("GET", study + "/observations?format=csv").body == export


def constrained(clerk, name):
    study = clerk.create(name, designs=GRID, n0=3, top=2, control="0-0",
                         outputs=["gain", {"name": "harm", "type": "binary"}],
                         constraints=[{"output": "harm", "max": 0.5}])
    told = clerk.work(study, clerk.values)
    clerk.call("POST", study + "/observations/1/corrections", {"values": {"gain": 2}, **REASON})
    clerk.call("GET", study + "/map?x=x&y=y")
    clerk.conclude(study, told)


def cheapest(clerk, name):
    """Its first output is neither the objective nor constrained, and so may be absent."""
    study = clerk.create(name, designs=GRID, n0=3, objective={"param": "x"},
                         outputs=["note", "gain", {"name": "harm", "type": "binary"}],
                         constraints=[{"output": "gain", "min": 0}])

    def result():
        note = {"note": 5} if clerk.chance.random() < 0.5 else {}
        return {"values": {**clerk.values()["values"], **note}}
    clerk.conclude(study, clerk.work(study, result))


def paired(clerk, name):
    study = clerk.create(name, designs=4, n0=3, common_seeds=True)
    told = clerk.work(study, clerk.value)
    clerk.call("POST", study + "/observations/2/corrections", {"void": True, **REASON})
    clerk.call("POST", study + "/designs", {"designs": ["late"]})
    clerk.conclude(study, told - 1 + clerk.work(study, clerk.value, rounds=1))


def trial(clerk, name):
    study = clerk.create(name, kind="trial", designs=3, n0=2, blinded=True, control="1",
                         strata={"age": ["young", "old"], "site": []}, looks=[6, 10],
                         outputs=["gain", {"name": "harm", "type": "binary"}],
                         constraints=[{"output": "harm", "max": 0.9}])
    for number in range(12):
        clerk.call("POST", study + "/subjects", {
            "subject": f"p{number}", "site": clerk.chance.choice(["north", "south"]),
            "strata": {"age": clerk.chance.choice(["young", "old"])}})
        clerk.call("PUT", f"{study}/subjects/p{number}/outcome", clerk.values())
    clerk.call("GET", study + "/report")
    clerk.conclude(study, 12)


def workbook(rows):
    """A workbook that a real program saved, with these rows of numbers in its first sheet."""
    header = "".join(f'<c t="inlineStr"><is><t>{text}</t></is></c>' for text in ("design", "value"))
    lines = [header, *("".join(f"<c><v>{cell}</v></c>" for cell in row) for row in rows)]
    sheet = "".join(f"<row>{line}</row>" for line in lines)
    saved = io.BytesIO()
    with zipfile.ZipFile(ROOT / "tests/tables/files/workbooks/xlsxwriter.xlsx") as old, \
            zipfile.ZipFile(saved, "w") as new:
        for part in old.namelist():
            new.writestr(part, f"<worksheet><sheetData>{sheet}</sheetData></worksheet>"
                         if part == "xl/worksheets/sheet1.xml" else old.read(part))
    return saved.getvalue()


def imported(clerk, name):
    study = clerk.create(name, designs=3)
    rows = [(1 + row % 3, clerk.value()["value"]) for row in range(30)]
    clerk.call("POST", study + "/observations", workbook(rows), WORKBOOK)
    clerk.conclude(study, len(rows) + clerk.work(study, clerk.value, rounds=1))


def in_parts(clerk, name, part_size=10):
    parts = [[{"name": f"{y}-{x}", "params": {"x": x, "y": y}} for x in range(part_size)]
             for y in range(3)]
    study = clerk.create(name, designs=parts[0], total_designs=3 * part_size, budget=10 ** 6)
    for number in (1, 2):
        clerk.call("POST", study + "/design-parts",
                   {"first": number * part_size, "designs": parts[number]})
    told = clerk.work(study, clerk.value)
    clerk.call("GET", study + "/map?x=x&y=y")
    clerk.conclude(study, told)


LIVES = (constrained, cheapest, paired, trial, imported, in_parts)


class Lives(Crew):
    """Threads that go through the lives again and again, and end the ones in hand on leaving."""

    def __init__(self, daemon, threads=2):
        super().__init__(Clerk(daemon, seed) for seed in range(threads))
        self.ended = []
        self.turns = itertools.count()

    def each_has_ended(self):
        assert not self.errors, self.errors
        return {name.partition("-")[0] for name in self.ended} == {life.__name__ for life in LIVES}

    def work(self, clerk):
        while not self.stopping.is_set():
            turn = next(self.turns)
            life = LIVES[turn % len(LIVES)]
            name = f"{life.__name__}-{turn}"
            life(clerk, name)
            self.ended.append(name)
