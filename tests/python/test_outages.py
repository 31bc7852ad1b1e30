"""The client when the daemon restarts, stays away, or its replies are lost."""

import http.server
import threading
from concurrent.futures import ThreadPoolExecutor

import ocba
from case import Case, simulate


class LossyProxy(http.server.ThreadingHTTPServer):
    """Passes every request on, but turns two replies in three into a hang-up or a 502."""

    def __init__(self, daemon):
        super().__init__(("127.0.0.1", 0), LossyHandler)
        self.daemon, self.count = daemon, 0
        self.url = f"http://127.0.0.1:{self.server_port}"
        threading.Thread(target=self.serve_forever, args=(0.02,)).start()

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()


class LossyHandler(http.server.BaseHTTPRequestHandler):
    def relay(self):
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        reply = self.server.daemon.request(self.command, self.path, body, dict(self.headers))
        self.server.count += 1
        if self.server.count % 3 == 2:
            self.send_error(502)
        elif self.server.count % 3 == 0:
            self.send_response(reply.status)
            self.end_headers()
            self.wfile.write(reply.body)

    do_GET = do_POST = relay

    def log_message(self, *_):
        pass


class Outages(Case):
    def test_lost_replies_double_nothing_and_strand_no_lease(self):
        study = self.create(budget=7, designs=["a", "b"])
        with LossyProxy(self.daemon) as proxy, ThreadPoolExecutor(6) as pool:
            far = self.connect(url=proxy.url).open(study.name)
            far.tell("a", 1.0)
            self.assertEqual(study.status()["observed"], 1)
            far.run(simulate, executor=pool)
        self.assert_spent(study, 7)

    def test_results_outlast_a_restart_and_none_is_run_twice(self):
        calls = []
        comeback = threading.Timer(0.5, self.daemon.start)

        def kill_midway(lease):
            calls.append(lease.id)
            if calls.index(lease.id) == 14:
                self.daemon.kill()
                comeback.start()
            return simulate(lease)

        study = self.create()
        with ThreadPoolExecutor(4) as pool:
            study.run(kill_midway, executor=pool)
        comeback.join()
        self.assert_spent(study, 40)
        self.assertEqual(sorted(calls), sorted(item["lease"] for item in study.observations()))

    def test_giving_up_hands_over_the_undelivered_results(self):
        study = self.create(self.connect(retry_seconds=0.2))
        try:
            with self.assertRaisesRegex(ocba.Unreachable, self.daemon.url) as caught:
                study.run(lambda lease: self.daemon.kill() or 41.5)
        finally:
            self.daemon.start()
        self.assertEqual(study.add_observations(caught.exception.observations)["accepted"], 1)
        self.assertEqual([item["value"] for item in study.observations()], [41.5])

    def test_a_connection_that_went_stale_costs_no_retry(self):
        study = self.create(self.connect(retry_seconds=0))
        self.daemon.restart(kill=False)
        self.assertEqual(study.status()["state"], "running")
