"""Every kind of study takes a random mix of every kind of change, and stays whole.

Whole means: no request fails on the daemon's side, a running study has work to give, the status is
the same after a crash and after a move to another daemon, and the trail and the file verify.
"""

import itertools
import os
import random
import subprocess
import unittest

from support.daemon import BUILD, Daemon

SEED = int(os.environ.get("COMBINATIONS_SEED", "1"))  # set it to search further
STEPS = 40
CSV = {"Content-Type": "text/csv"}
TWO = {"outputs": ["gain", {"name": "harm", "type": "binary"}]}
QUESTIONS = [
    {},
    {"top": 2},
    {"control": "d0"},
    {"outputs": [{"name": "gain", "type": "binary"}], "control": "d0"},
    {**TWO, "constraints": [{"output": "harm", "max": 0.5}]},
    {**TWO, "top": 2, "constraints": [{"output": "gain", "min": 0.2, "versus": "d0"}]},
    {**TWO, "objective": {"param": "dose"}, "control": "d0",
     "constraints": [{"output": "gain", "min": 0.2, "versus": "d0"}]},
]
KINDS = [
    {},
    {"common_seeds": True},
    {"kind": "trial", "blinded": True},
    {"kind": "trial", "looks": [8, 16, 30], "strata": {"site": []}},
]
STOPS = [None, {"pcs": 0.95}, {"confidence": 0.9}, {"confidence": 0.9, "proven": True}]
RULES = ["ocba-u", "ocba-u-plus", "ocba-k", "ei", "equal"]
FOLLOW_THE_CLOCK = ("warnings", "warning_codes", "in_order")


def design(number):
    return {"name": f"d{number}", "params": {"dose": number}}


def create(daemon, **settings):
    daemon.call("POST", "/v1/studies", {"name": "s", "goal": "max", "budget": 100,
                                        "designs": ["a", "b", "c"], **settings})
    return "/v1/studies/s"


class User:
    """Makes one study, and then changes it at random."""

    def __init__(self, daemon, name, settings, chance):
        self.daemon, self.name, self.chance = daemon, name, chance
        self.path = f"/v1/studies/{name}"
        self.is_trial = settings.get("kind") == "trial"
        self.is_paired = "common_seeds" in settings
        self.designs, self.leases, self.subjects, self.log = 4, [], [], [settings]
        if self.is_trial and "constraints" in settings:
            settings["constraints"] = [{**one, "close_at": 0.9} for one in settings["constraints"]]
        if self.is_trial and "control" in settings:
            settings["futility"] = {"margin": 0.5, "probability": 0.2}
        self.outputs = daemon.call("POST", "/v1/studies", {
            "name": name, "goal": "max", "budget": 80, "stop": chance.choice(STOPS),
            "designs": [design(number) for number in range(self.designs)], **settings})["outputs"]

    def send(self, method, path, body, **options):
        reply = self.daemon.request(method, self.path + path, body, **options)
        self.log.append((method, path, body, reply.status))
        assert reply.status < 500, f"{reply}\n{self.log}"
        return reply.json if reply.status < 300 else {}

    def values(self):
        return {output["name"]: self.chance.randrange(2) if output["type"] == "binary"
                else round(self.chance.gauss(0, 1), 3) for output in self.outputs}

    def some_design(self):
        return f"d{self.chance.randrange(self.designs)}"

    def take_work(self):
        if self.is_trial:
            for _ in range(4):
                subject = f"s{len(self.log)}"
                if self.send("POST", "/subjects", {"subject": subject, "site": "north"}):
                    self.subjects.append(subject)
            return
        reply = self.send("POST", "/next", {"count": 6})
        assert reply.get("state") != "running" or reply["pending"], f"it is stuck\n{self.log}"
        self.leases += [lease["id"] for lease in reply.get("leases", [])]

    def report(self):
        for subject in self.subjects[-4:]:
            self.send("PUT", f"/subjects/{subject}/outcome", {"values": self.values()})
        self.chance.shuffle(self.leases)
        back, self.leases = self.leases[:5], self.leases[5:]
        self.send("POST", "/observations",
                  {"observations": [{"lease": lease, "values": self.values()} for lease in back]})

    def give_up(self):
        if self.subjects:
            self.send("PUT", f"/subjects/{self.chance.choice(self.subjects)}/outcome",
                      {"missing": "moved away"})
        for lease in self.leases[:3]:
            self.send("POST", f"/leases/{lease}/{self.chance.choice(['fail', 'release'])}", {})

    def tell(self):
        items = [{"design": self.some_design(), "values": self.values(),
                  "replication": self.chance.randint(1, 6)} for _ in range(3)]
        self.send("POST", "/observations", {"observations": items, "external": True})

    def summarise(self):
        self.send("POST", "/observations", {
            "design": self.some_design(), "n": 4, "mean": self.values(), "external": True,
            "variance": {output["name"]: 1 for output in self.outputs}})

    def import_file(self):
        if self.subjects:
            heading, starts = "subject", self.subjects[-3:]
        elif self.is_paired:
            heading = "design,replication"
            starts = [f"{self.some_design()},{self.chance.randint(1, 20)}" for _ in range(4)]
        else:
            heading, starts = "design", [self.some_design() for _ in range(4)]
        rows = [[heading, *(output["name"] for output in self.outputs)],
                *([start, *map(str, self.values().values())] for start in starts)]
        self.send("POST", "/observations", "".join(",".join(row) + "\n" for row in rows),
                  headers=CSV)

    def import_own_export(self):
        export = self.daemon.request("GET", self.path + "/observations?format=csv").body
        assert not self.send("POST", "/observations", export, headers=CSV).get("accepted"), self.log

    def amend(self):
        change = self.chance.choice([{"void": True}, {"values": self.values()}])
        self.send("POST", f"/observations/{self.chance.randint(1, 12)}/corrections",
                  {**change, "reason": "a slip"})

    def change_designs(self):
        if self.chance.randrange(2):
            self.designs += bool(self.send("POST", "/designs", {"designs": [design(self.designs)]}))
        else:
            self.send("POST", "/closures",
                      {"design": self.some_design(), "reason": "too dear", "confirm": True})

    def change_settings(self):
        change = self.chance.choice([
            {"stop": self.chance.choice(STOPS)}, {"rule": self.chance.choice(RULES)},
            {"budget": self.chance.randint(20, 120)}, {"indifference": self.chance.random()}])
        self.send("PATCH", "", {**change, "reason": "amended"})

    def interrupt(self):
        begin, end = self.chance.choice([("/finish", "/resume"), ("/lock", "/unlock")])
        self.send("POST", begin, {"reason": "asked to"})
        self.step()
        self.send("POST", end, {"reason": "asked to"})

    def step(self):
        self.chance.choice([
            *[self.take_work, self.report] * 4, self.give_up, self.tell, self.summarise,
            self.import_file, self.import_own_export, self.amend, self.change_designs,
            self.change_settings, self.interrupt])()

    def status(self, daemon):
        status = daemon.call("GET", self.path)
        assert status["observed"] == sum(one["n"] for one in status["designs"]), self.log
        return {name: value for name, value in status.items() if name not in FOLLOW_THE_CLOCK}


class Combinations(unittest.TestCase):
    maxDiff = None

    def test_every_question_in_every_kind_of_study(self):
        with Daemon() as daemon, Daemon() as other:
            users = [User(daemon, f"s{number}", {**question, **kind},
                          random.Random(f"{SEED} {number}"))
                     for number, (question, kind) in enumerate(itertools.product(QUESTIONS, KINDS))]
            for _ in range(2):
                for user, _ in itertools.product(users, range(STEPS // 2)):
                    user.step()
                before = [user.status(daemon) for user in users]
                daemon.restart()
                for user, status in zip(users, before):
                    self.assertEqual(user.status(daemon), status, user.log)
            for user, status in zip(users, before):
                archive = daemon.request("GET", user.path + "/archive", expect=200)
                other.call("PUT", user.path + "/archive", archive.body,
                           headers={"Content-Type": archive.headers["Content-Type"]})
                self.assertEqual(user.status(other), status, user.log)
                other.ocba("audit", "verify", user.name)
            daemon.stop()
            check = subprocess.run([BUILD / "ocbad", "--check", daemon.db], capture_output=True)
            self.assertEqual(check.returncode, 0, check)

    def test_a_paired_file_imported_again_undoes_no_correction(self):
        with Daemon() as daemon:
            path = create(daemon, common_seeds=True) + "/observations"
            sheet = "design,replication,value\na,1,85\nb,1,7\nc,1,1\n"
            daemon.call("POST", path, sheet, headers=CSV)
            daemon.call("POST", path + "/1/corrections", {"void": True, "reason": "crashed"})
            daemon.call("POST", path + "/2/corrections", {"value": 2, "reason": "misread"})
            again = daemon.call("POST", path, sheet + "a,2,3\n", headers=CSV)
            self.assertEqual((again["accepted"], again["duplicates"], again["observed"]), (1, 3, 3))
            rerun = daemon.call("POST", path, "design,replication,value\na,1,4\n", headers=CSV)
            self.assertEqual(rerun["accepted"], 1)

    def test_the_history_and_the_warnings_know_the_top(self):
        with Daemon() as daemon:
            path = create(daemon, top=2)
            daemon.call("POST", path + "/observations", {"observations": [
                {"design": name, "n": 20, "mean": mean, "variance": 1}
                for name, mean in {"a": 1, "b": 0, "c": 2}.items()]})
            point, = daemon.call("GET", path + "/history")["history"]
            self.assertEqual(point["selected"], ["c", "a"])
            status = daemon.call("POST", path + "/closures", {"design": "a", "reason": "too dear"})
            self.assertEqual((status["pcs"], status["warning_codes"]), (None, ["unopposed"]))

    def test_a_simulation_says_when_a_constraint_has_lost_its_control(self):
        with Daemon() as daemon:
            path = create(daemon, constraints=[{"output": "value", "min": 0, "versus": "a"}])
            status = daemon.call("POST", path + "/closures", {"design": "a", "reason": "too dear"})
            self.assertIn("control_closed", status["warning_codes"])
