"""The shipped nginx configuration in front of two daemons. Only its ports are changed."""

import copy
import json
import shutil
import socket
import subprocess
import unittest

import ocba
from support.daemon import ROOT, Daemon, wait_until

NGINX = shutil.which("nginx") or "/usr/sbin/nginx"
STUDY = {"goal": "max", "designs": ["x", "y"], "budget": 20}


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


class Routing(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.first, cls.second = Daemon(admin_token=True), Daemon(admin_token=True)
        cls.addClassCleanup(cls.first.close)
        cls.addClassCleanup(cls.second.close)
        cls.front = copy.copy(cls.first)
        cls.front.port = free_port()
        cls.front.url = f"http://127.0.0.1:{cls.front.port}"
        cls.start_nginx(cls.first.folder / "nginx")
        cls.client = ocba.connect(cls.front.url, token=cls.front.token)

    @classmethod
    def start_nginx(cls, folder):
        shutil.copytree(ROOT / "docker/nginx", folder)
        config = (folder / "nginx.conf").read_text()
        for port, daemon in ((8801, cls.first), (8802, cls.second), (8765, cls.front)):
            config = config.replace(f"127.0.0.1:{port};", f"127.0.0.1:{daemon.port};")
        private = "".join(f"{kind}_temp_path {folder}/{kind};"
                          for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi"))
        config = config.replace("http {", "http { access_log off;" + private)
        (folder / "nginx.conf").write_text(config)
        nginx = subprocess.Popen([NGINX, "-c", folder / "nginx.conf", "-e", folder / "log", "-g",
                                  f"daemon off; master_process off; pid {folder}/pid;"])
        cls.addClassCleanup(nginx.wait)
        cls.addClassCleanup(nginx.kill)
        wait_until(lambda: is_listening(cls.front.port) or nginx.poll() is not None)
        assert nginx.poll() is None, (folder / "log").read_text()

    def test_each_study_lives_on_its_own_daemon(self):
        for name, home, other in (("a-1", self.first, self.second),
                                  ("b-1", self.second, self.first)):
            self.client.create(name, **STUDY)
            made = self.front.call("POST", "/v1/tokens", {"role": "worker", "study": name})
            worker = ocba.connect(self.front.url, token=made["token"])
            worker.open(name).run(lambda lease: lease.seed)
            self.assertEqual(home.call("GET", f"/v1/studies/{name}")["observed"], 20)
            other.request("GET", f"/v1/studies/{name}", expect=404)
            self.front.request("DELETE", f"/v1/tokens/{made['id']}", expect=404)
            home.request("DELETE", f"/v1/tokens/{made['id']}", expect=204)

    def test_the_name_is_found_at_the_end_of_a_large_body(self):
        designs = [{"name": f"a-{i}", "params": {"note": "x" * 2000}} for i in range(500)]
        self.front.call("POST", "/v1/studies", {**STUDY, "designs": designs, "name": "b-large"})
        self.second.request("GET", "/v1/studies/b-large", expect=200)

    def test_a_body_with_a_byte_order_mark_reaches_its_own_daemon(self):
        for encoding in ("utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"):
            study = {**STUDY, "designs": ["\u2222", "\U0001f600"], "name": f"b-{encoding}"}
            body = ("\ufeff" + json.dumps(study, ensure_ascii=False)).encode(encoding)
            self.front.request("POST", "/v1/studies", body, expect=201)
            made = self.second.call("GET", f"/v1/studies/b-{encoding}")
            self.assertEqual([each["name"] for each in made["designs"]], study["designs"])

    def test_bad_bodies_and_listings_reach_the_default_daemon(self):
        self.assertEqual(self.front.request("POST", "/v1/studies", "{").json["code"], "unreadable")
        self.assertEqual(self.front.call("GET", "/v1/studies?limit=1"),
                         self.first.call("GET", "/v1/studies?limit=1"))

    def test_the_origin_check_holds(self):
        for origin, status in (("http://elsewhere.example", 403), (self.front.url, 201)):
            self.front.request("POST", "/v1/studies", {**STUDY, "name": "b-origin"},
                               {"Origin": origin}, expect=status)

    def test_a_slash_in_a_subject_id_stays_encoded(self):
        trial = self.client.create("b-trial", kind="trial", **STUDY)
        trial.enrol("N/007")
        self.assertEqual(trial.outcome("N/007", 1.5)["subject"], "N/007")

    def test_a_trial_moves_to_the_daemon_that_its_name_maps_to(self):
        self.first.call("POST", "/v1/studies", {**STUDY, "name": "b-moved", "kind": "trial"})
        self.first.call("POST", "/v1/studies/b-moved/subjects", {"subject": "1"})
        file = self.first.folder / "moved.ocba"
        self.first.ocba("archive", "b-moved", file, "--remove")
        self.front.ocba("unarchive", file)
        self.second.call("GET", "/v1/studies/b-moved/subjects/1")
        self.front.ocba("audit", "verify", "b-moved")
        self.front.ocba("archive", "b-moved", self.first.folder / "again.ocba")

    def test_events_are_not_held_back(self):
        study = self.client.create("b-events", **STUDY)
        connection = self.front.connection()
        self.addCleanup(connection.close)
        connection.request("GET", "/v1/studies/b-events/events",
                           headers={"Authorization": f"Bearer {self.front.token}"})
        events = (line for line in connection.getresponse() if line.startswith(b"data:"))
        self.assertRegex(next(events), rb'"observed": ?0')
        study.tell("x", 1)
        self.assertRegex(next(events), rb'"observed": ?1')
