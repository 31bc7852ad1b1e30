"""Each call of the client against the real daemon."""

import os
import pickle
import ssl
import subprocess
from decimal import Decimal
from unittest import mock

import numpy

import ocba
from case import Case, simulate
from support.daemon import Daemon


class StudyCalls(Case):
    def test_create_again_opens_and_other_settings_are_refused(self):
        self.create().tell("a", 1)
        self.assertEqual(self.create().status()["observed"], 1)
        self.assert_refused("study_exists", self.create, budget=41)

    def test_a_refusal_names_its_field_and_survives_pickling(self):
        error = pickle.loads(pickle.dumps(self.assert_refused("unknown_field", self.create, n_0=4)))
        self.assertEqual((error.status, error.pointer), (422, "/n_0"))
        self.assertIn(error.detail, str(error))

    def test_numpy_and_other_numbers(self):
        designs = ({"name": name, "params": {"x": numpy.arange(2), "y": numpy.float32(0.5)}}
                   for name in numpy.array(["a", "b"]))
        study = self.create(designs=designs, budget=numpy.int64(40))
        for value in (numpy.float32(1.5), numpy.int8(2), numpy.array(3.0), numpy.longdouble(4),
                      numpy.bool_(True), Decimal("0.1")):
            study.tell("a", value)
        study.add_observations([{"design": "a", "value": numpy.longdouble(7)}])
        self.assertEqual([item["value"] for item in study.observations()], [1.5, 2, 3, 4, 1, .1, 7])
        self.assertEqual(next(study.designs())["params"], {"x": [0, 1], "y": 0.5})

    def test_mistakes_that_would_store_the_wrong_thing(self):
        study = self.create(designs=3)
        study.next(3)
        self.assertRaises(TypeError, study.tell, 2, 1.0)
        for value in (float("nan"), "1.5", None, numpy.complex64(1j), numpy.ones(2), 10 ** 400):
            self.assertRaises(ValueError, study.tell, "2", value)
        self.assertRaises(TypeError, study.add_designs, "xy")
        self.assertRaises(TypeError, study.add_designs, {"x": {"dose": 1}})
        self.assertEqual((study.status()["observed"], study.status()["design_count"]), (0, 3))

    def test_leases_by_hand(self):
        study = self.create()
        told, failed, released = study.next(3)
        self.assertGreaterEqual(study.renew(told)["expires_at"], told.expires_at)
        study.tell(told, 1.0)
        study.tell(told, 1.0)
        self.assert_refused("value_conflict", study.tell, told, 2.0)
        study.fail(failed, "no licence \0\udc80")
        study.release(released)
        self.assertEqual({lease.id: lease.attempt for lease in study.next(2)},
                         {failed.id: 2, released.id: 2})
        self.assertEqual([item["error"] for item in study.failures()], ["no licence ??"])

    def test_lists_page_to_the_end(self):
        study = self.create(designs=["a&b =é", "c"], budget=3000)
        reply = study.add_observations({"design": "a&b =é", "value": i} for i in range(2100))
        study.tell("c", 0, key="once")
        study.tell("c", 0, key="once")
        self.assertEqual(reply["accepted"], 2100)
        self.assertEqual([item["value"] for item in study.observations(design="a&b =é")],
                         list(range(2100)))
        self.assertEqual([design["n"] for design in study.designs(sort="n")], [1, 2100])

    def test_changing_a_study(self):
        study = self.create(stop={"pcs": 0.9})
        self.assertIsNone(study.update(stop=None, budget=20)["stop"])
        self.assertEqual(study.run(simulate)["best"], "c")
        self.assertEqual(study.close_design("c", reason="too dear")["best"], "b")
        self.assert_refused("design_closed", study.reopen_design, "c")
        self.assertEqual(study.add_designs(["d"])["design_count"], 4)
        self.assertTrue(list(study.history()))
        self.assertIn(study.name, [item["name"] for item in self.client.studies()])
        study.delete()
        self.assert_refused("unknown_study", study.status)

    def test_corrections(self):
        study = self.create()
        for value in (1, 200, 999):
            study.tell("a", value)
        _, wrong, stray = study.observations()
        study.correct(wrong["id"], 2, reason="typo")
        study.void(stray["id"], reason="test run")
        self.assertEqual(study.status()["designs"][0]["mean"], 1.5)
        self.assertEqual([entry["reason"] for entry in study.audit()][-2:], ["typo", "test run"])

    def test_plan(self):
        plan = self.client.plan(goal="max", means=numpy.array([0, 1]), variances=[1, 9])
        self.assertAlmostEqual(plan["known_variance_shares"][1], 0.75)

    def test_the_scheme_may_be_left_out_as_for_the_command_line(self):
        study = self.create(self.connect(url=f"127.0.0.1:{self.daemon.port}"))
        self.assertEqual(study.status()["state"], "running")

    def test_bad_settings_say_what_is_wrong(self):
        for options, words in (({"url": "ftp://localhost"}, "must look like"),
                               ({"url": "http://me:secret@localhost"}, "password"),
                               ({"token": "secret\nX: y"}, "one line"),
                               ({"url": "https://localhost", "ca_file": "/none"}, "/none")):
            with self.assertRaisesRegex(ValueError, words) as caught:
                self.connect(**options)
            self.assertNotIn("secret", str(caught.exception))


PRIVATE_AUTHORITY = """set -e; key='-newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes'
    openssl req -x509 $key -subj /CN=authority -keyout ca.key -out ca.pem
    openssl req $key -subj /CN=server -addext subjectAltName=IP:127.0.0.1 -keyout s.key |
        openssl x509 -req -copy_extensions copy -CA ca.pem -CAkey ca.key -out s.pem"""


class WithTokensAndTLS(Case):
    daemon_options = {"admin_token": True, "tls": True}

    def open_as(self, study, role, **fields):
        made = self.daemon.call("POST", "/v1/tokens", {"role": role, "study": study.name, **fields})
        return self.connect(token=made["token"]).open(study.name)

    def test_settings_come_from_the_environment_and_survive_pickling(self):
        with mock.patch.dict(os.environ, self.daemon.client_env):
            study = self.create(ocba.connect())
        self.assertEqual(pickle.loads(pickle.dumps(study)).status()["budget"], 40)
        self.assertNotIn(self.daemon.token, repr(study))

    def test_an_unknown_certificate_or_no_token_is_refused(self):
        with self.assertRaisesRegex(ocba.Unreachable, "cannot trust.*OCBA_CA_FILE"):
            self.create(self.connect(ca_file=None))
        self.assert_refused("unauthenticated", self.create, self.connect(token=""))

    def test_a_plain_private_authority_is_trusted_by_a_strict_python(self):
        def as_in_python_3_13(**options):
            context = default_context(**options)
            context.verify_flags |= ssl.VERIFY_X509_STRICT
            return context

        default_context = ssl.create_default_context
        folder = self.daemon.folder
        subprocess.run(PRIVATE_AUTHORITY, shell=True, cwd=folder, check=True, capture_output=True)
        with Daemon(arguments=["--tls-cert", folder / "s.pem", "--tls-key", folder / "s.key"]) \
                as daemon, mock.patch("ssl.create_default_context", as_in_python_3_13):
            for trusted in "ca.pem", "s.pem":
                client = self.connect(url=daemon.url, token="", ca_file=folder / trusted)
                self.assertEqual(list(client.studies()), [])
            with self.assertRaisesRegex(ocba.Unreachable, "checked against .*cert.pem$"):
                list(self.connect(url=daemon.url).studies())

    def test_a_worker_runs_the_study_and_sees_no_results(self):
        progress = self.open_as(self.create(), "worker").run(simulate)
        self.assertEqual(progress, {"state": "finished", "finish_reason": "budget", "observed": 40,
                                    "pending": 0, "budget": 40})

    def test_a_table_is_imported(self):
        study, table = self.create(), self.daemon.folder / "pilot.csv"
        table.write_text("design,ward,value\na,x,1\na,y,2\nb,x,3\nc,x,4\n")
        options = {"value_column": "value", "where": ["ward=x", "design!=c"]}
        study.import_table(table, dry_run=True, **options)
        self.assertEqual(study.status()["observed"], 0)
        study.import_table(table, **options)
        self.assertEqual([row["value"] for row in study.observations()], [1, 3])

    def test_a_stratified_trial_with_two_outputs(self):
        trial = self.create(kind="trial", blinded=True, control="a",
                            strata={"age": ["young", "old"]},
                            outputs=["gain", {"name": "rash", "type": "binary"}])
        code = trial.enrol("s1", strata={"age": "old"})["code"]
        self.assert_refused("similar_subject", trial.enrol, "S1", strata={"age": "old"})
        trial.enrol("S1", strata={"age": "young"}, distinct=True)
        self.assertEqual(trial.outcome("s1", {"gain": 2, "rash": True})["values"],
                         {"gain": 2, "rash": 1})
        self.assertEqual(trial.code(code)["design"], trial.subject("s1")["design"])
        self.assert_refused("subject_required", trial.tell, "b", {"gain": 1})
        trial.tell("b", {"gain": 1}, external=True)
        self.assert_refused("control_in_use", trial.close_design, "a", reason="no supply")
        trial.close_design("a", reason="no supply", confirm=True)
        self.assertEqual(trial.report()["enrolment"]["total"]["enrolled"], 2)

    def test_a_blinded_trial(self):
        trial = self.create(kind="trial", blinded=True)
        site = self.open_as(trial, "site", site="north")
        code = site.enrol("N/007 é")["code"]
        self.assertNotIn("design", site.subject("N/007 é"))
        self.assertEqual(site.enrol("N/007 é")["code"], code)
        site.enrol("7")
        self.assertEqual(site.outcome("N/007 é", numpy.float64(0))["value"], 0)
        self.assertEqual(site.outcome("7", missing="moved away")["state"], "missing")
        self.assertEqual((len(list(site.subjects())), list(site.subjects(overdue=True))), (2, []))
        doses = {item["code"]: item["design"] for item in self.open_as(trial, "pharmacist").codes()}
        self.assertEqual(site.unblind("N/007 é", reason="reaction")["design"], doses[code])
        self.assert_refused("forbidden", site.status)
