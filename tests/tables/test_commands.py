"""ocba import and ocba export."""

import json
import socket
import threading

from case import StudyCase
from support.daemon import run_ocba

TEETH = "Supp;Dose;Len\nVC;2;26\nVC;0,50;8\nOJ;0,5;13\nVC;0,5;9\nOJ;1;NA\n"
COLUMNS = ["--design-column", "supp", "--design-column", "dose", "--value-column", "len"]


class CommandTest(StudyCase):
    def ocba_import(self, text, *flags, check=True):
        return self.daemon.ocba("import", self.name, "-", *flags, input=text, check=check)

    def assert_no_study(self):
        self.daemon.request("GET", self.path, expect=404)

    def test_create_makes_the_study_from_the_file_once(self):
        flags = ["--create", "--goal", "min", "--budget", "50", *COLUMNS]
        self.assertIn("Imported 4 values; 1 missing.", self.ocba_import(TEETH, *flags).stdout)
        status = self.get()
        self.assertEqual((status["goal"], status["budget"], status["best"]), ("min", 50, "VC 0.5"))
        self.assertEqual([(each["name"], each["n"]) for each in status["designs"]],
                         [("VC 2", 1), ("VC 0.5", 2), ("OJ 0.5", 1), ("OJ 1", 0)])
        self.assertEqual(status["designs"][1]["params"], {"Supp": "VC", "Dose": 0.5})
        self.assert_counts(json.loads(self.ocba_import(TEETH, *flags, "--json").stdout), 0, 4)

    def test_create_sorts_doses_and_defaults_the_budget(self):
        self.ocba_import("design,value\n10,1\n0,2\n2.5,3\n", "--create", "--goal", "max")
        status = self.get()
        self.assertEqual([each["name"] for each in status["designs"]], ["0", "2.5", "10"])
        self.assertEqual(status["budget"], 3)

    def test_says_when_the_file_spends_the_budget(self):
        self.create(budget=6)
        self.assertNotIn("finished", self.ocba_import("design,value\na,1\nb,2\n").stdout)
        self.assertIn("finished, with 8 values for a budget of 6",
                      self.ocba_import("design,value\n" + "a,3\nb,4\n" * 3).stdout)

    def test_create_numbers_the_columns_of_a_wide_table(self):
        self.ocba_import("5,1\r\n7,2\r\n", "--create", "--goal", "max", "--layout", "wide")
        self.assertEqual(self.posterior(), {"1": (2, 6, 2), "2": (2, 1.5, 0.5)})

    def test_create_warns_of_what_its_dry_run_does(self):
        text = "design,value\nPlacebo,4\nplacebo,6\n2.2,5\n2.20,3\n"
        dry_run = self.ocba_import(text, "--create", "--goal", "max", "--dry-run").stderr
        real = self.ocba_import(text, "--create", "--goal", "max").stderr
        self.assertIn('"Placebo" and "placebo" are taken as two designs', real)
        self.assertCountEqual(real.splitlines(), dry_run.splitlines())

    def test_create_takes_the_params_of_an_export(self):
        params = [{"dose": -0.5, "beds": 10, "drug": "=a,b", "late": True, "shifts": [1, 2]},
                  {"dose": 2.0, "version": "3.10", "code": "007", "sign": "-1"}]
        many = [{f"p{i}": i for i in range(101)}, {"p0": "x"}]
        for suffix, given in [("-few", params), ("-many", many)]:
            with self.subTest(suffix):
                self.create([{"name": name, "params": each} for name, each in zip("ab", given)],
                            suffix)
                self.upload("design,value\na,1\nb,2\n", suffix=suffix)
                export = self.daemon.ocba("export", self.name + suffix).stdout
                self.daemon.ocba("import", f"{self.name}{suffix}-copy", "-", "--create",
                                 "--goal", "max", input=export)
                designs = self.get(suffix + "-copy")["designs"]
                self.assertEqual([each["params"] for each in designs], given)

    def test_a_refused_file_or_a_dry_run_leaves_no_study(self):
        create = ["--create", "--goal", "max"]
        for text in ["design,value\na,1\nb,x\n", "key,design,value\nk,a,1\nk,b,2\n"]:
            done = self.ocba_import(text, *create, check=False)
            self.assertEqual(done.returncode, 1)
            self.assertIn("line 3", done.stderr)
            self.assert_no_study()
        self.assertIn("would import 4", self.ocba_import(TEETH, *create, *COLUMNS,
                                                         "--dry-run").stdout)
        self.assert_no_study()

    def test_a_refused_file_spares_a_study_that_was_there(self):
        create = ["--create", "--goal", "max", "--budget", "9"]
        self.ocba_import("key,design,value\nk,a,1\nl,b,2\n", *create)
        done = self.ocba_import("key,design,value\nk,a,5\nl,b,2\n", *create, check=False)
        self.assertEqual((done.returncode, self.get()["observed"]), (1, 2))

    def test_a_refusal_names_the_flag_that_mends_it(self):
        self.create()
        text = 'design,value\na,"1,234"\n'
        self.assertIn("set --decimal to", self.ocba_import(text, check=False).stderr)
        self.ocba_import(text, "--decimal", "point")
        self.assertEqual(self.posterior()["a"][1], 1234)
        self.assertEqual(self.ocba_import(text, "--goal", "max", check=False).returncode, 2)

    def test_export_writes_each_table(self):
        self.create(kind="trial")
        self.enrol("007")
        self.ocba_import("subject,value\n007,1.5\n")
        file = self.daemon.folder / "export.csv"
        for table, route in [("observations",) * 2, ("assignments", "subjects"), ("audit",) * 2]:
            self.daemon.ocba("export", self.name, table, "--output", file)
            reply = self.daemon.request("GET", f"{self.path}/{route}?format=csv")
            self.assertEqual(file.read_bytes(), reply.body)
        self.assertIn("007", self.daemon.ocba("export", self.name).stdout)

    def test_a_cut_off_export_fails_and_keeps_the_old_file(self):
        def cut_off():
            with server.accept()[0] as connection:
                connection.recv(65536)
                connection.sendall(b"HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n"
                                   b"9\r\nid,value\n\r\n")

        file = self.daemon.folder / "kept.csv"
        file.write_text("old")
        with socket.create_server(("127.0.0.1", 0)) as server:
            threading.Thread(target=cut_off, daemon=True).start()
            done = run_ocba("export", "s", "--output", file, check=False,
                            env={"OCBA_URL": f"http://127.0.0.1:{server.getsockname()[1]}"})
        self.assertEqual((done.returncode, file.read_text()), (1, "old"))
        self.assertEqual(list(file.parent.glob("kept*")), [file])
