"""Workbooks as three programs saved them (see files/workbooks/make.py), and damaged ones."""

import io
import json
import zipfile
from pathlib import Path

from case import StudyCase

FOLDER = Path(__file__).parent / "files/workbooks"
WORKBOOK = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
DOSES = ["0.1", "café & <tea>"]
SHEET = "xl/worksheets/sheet1.xml"


def saved_by(program):
    return (FOLDER / f"{program}.xlsx").read_bytes()


def with_sheet(xml):
    """A workbook of one sheet with this XML."""
    packed = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(saved_by("xlsxwriter"))) as old, \
            zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as new:
        for name in old.namelist():
            new.writestr(name, xml if name == SHEET else old.read(name))
    return packed.getvalue()


def with_rows(rows):
    return with_sheet(f"<worksheet><sheetData>{rows}</sheetData></worksheet>")


def text_cell(text):
    return f'<c t="inlineStr"><is><t>{text}</t></is></c>'


HEADER = f"<row>{text_cell('design')}{text_cell('value')}</row>"


class WorkbookTest(StudyCase):
    def visits(self, program, column, more="", expect=200):
        query = f"sheet=visits&design_column=dose&value_column={column}&dry_run=true{more}"
        return self.daemon.request("POST", f"{self.path}/observations?{query}", saved_by(program),
                                   {"Content-Type": WORKBOOK}, expect=expect).json

    def means(self, reply):
        return [(each["n"], round(each["mean"], 9)) for each in reply["designs"]]

    def test_a_hidden_column_of_a_wide_table_is_read_with_a_warning(self):
        self.create()
        book = with_sheet(
            '<worksheet><cols><col min="2" max="2" hidden="1"/></cols><sheetData>'
            f"<row>{text_cell('a')}{text_cell('b')}</row>"
            "<row><c><v>4</v></c><c><v>3</v></c></row></sheetData></worksheet>")
        reply = self.daemon.request("POST", f"{self.path}/observations?layout=wide", book,
                                    {"Content-Type": WORKBOOK}).json
        self.assertEqual(self.means(reply), [(1, 4), (1, 3)])
        self.assertEqual(reply["reading"]["warnings"],
                         ['the hidden column "b" counts like any other'])

    def test_numbers_and_text_are_read_from_either_writer(self):
        self.create(DOSES)
        for program in ("openpyxl", "libreoffice"):
            reply = self.visits(program, "after")
            self.assertEqual(self.means(reply), [(2, 3.008), (2, 0.75)])
            self.assertEqual(reply["reading"]["header"], "line 3")
            self.assertIn('the sheet "Visits"', reply["reading"]["file"])
            self.assertEqual(self.means(self.visits(program, "before")), [(2, 5.75), (2, 5.75)])
            self.assertEqual(self.means(self.visits(program, "after", "&where=seen%3D2024-05-03")),
                             [(1, 4.766)])

    def test_a_formula_gives_its_stored_result_or_is_refused(self):
        self.create(DOSES)
        self.assertEqual(self.means(self.visits("libreoffice", "relief")), [(2, 2.742), (2, 5)])
        problem = self.visits("openpyxl", "relief", expect=422)
        self.assertEqual((problem["line"], problem["column"]), (4, 6))
        self.assertIn("formula whose result was not saved", problem["detail"])
        self.create(["fast", "slow"], "2")
        self.assertIn("formula whose result was not saved",
                      self.upload(saved_by("xlsxwriter"), "layout=wide", 422, "2")["detail"])
        reply = self.upload(saved_by("xlsxwriter"), "layout=wide&ignore_line=5", suffix="2")
        self.assertEqual(self.means(reply), [(3, 6.01), (3, 5.02)])

    def test_dates_and_errors_are_no_values(self):
        self.create(DOSES)
        for program in ("openpyxl", "libreoffice"):
            self.assertIn("the date or time 2024-05-02",
                          self.visits(program, "seen", expect=422)["detail"])
        self.assertIn("the error #DIV/0!",
                      self.visits("libreoffice", "ratio", expect=422)["detail"])
        self.assertEqual(self.visits("libreoffice", "ratio", "&missing=%23DIV/0!")["missing"], 2)
        not_available = with_rows(f'{HEADER}<row>{text_cell("0.1")}<c t="e"><v>#N/A</v></c></row>')
        self.assertIn("the error #N/A", self.upload(not_available, expect=422)["detail"])

    def test_ids_keep_their_zeros_and_ticks_are_binary(self):
        self.create(kind="trial", outputs=[{"name": "better", "type": "binary"}])
        self.enrol("007", "008", "009", "010")
        self.assert_counts(self.upload(saved_by("libreoffice"), "sheet=2&subject_column=patient"),
                           4, 0)
        self.assertEqual([each["value"] for each in self.get("/subjects")["subjects"]],
                         [1, 0, 1, 1])

    def test_it_asks_which_sheet(self):
        self.create()
        self.assertIn('sheet to one of "Visits", "Wide", "Designs".',
                      self.upload(saved_by("openpyxl"), expect=422)["detail"])
        self.assertIn('no sheet "June"',
                      self.upload(saved_by("openpyxl"), "sheet=June", 422)["detail"])
        self.assertIn("is empty", self.upload(saved_by("openpyxl"), "sheet=Cover", 422)["detail"])

    def test_every_command_that_reads_a_table_takes_one(self):
        book = FOLDER / "libreoffice.xlsx"
        wide = [book, "--sheet", "Wide", "--layout", "wide"]
        done = self.daemon.ocba("import", self.name, *wide, "--create", "--goal", "max")
        self.assertIn("line 5, with the mean of each design", done.stdout)
        self.assertEqual(self.means(self.get()), [(3, 6.01), (3, 5.02)])
        done = self.daemon.ocba("simulate", "--data", *wide, "--budget", "20", "--reps", "5",
                                "--json")
        self.assertEqual([round(each["mean"], 9) for each in json.loads(done.stdout)["designs"]],
                         [6.01, 5.02])
        self.daemon.ocba("create", self.name + "2", "--goal", "max", "--budget", "9", "--file",
                         book, "--sheet", "Designs")
        self.assertEqual([(each["name"], each["params"]) for each in self.get("2")["designs"]],
                         [("placebo", {"dose": 0}), ("10 mg", {"dose": 1.234})])

    def test_what_other_writers_do_is_read(self):
        self.create(["a\rb", "ab"])
        rich = '<x:c t="inlineStr"><x:is><x:r><x:t>a</x:t></x:r><x:r><x:t>b</x:t></x:r>' \
            "<x:rPh><x:t>reading aid</x:t></x:rPh></x:is></x:c>"
        rows = f'{HEADER}<row hidden="1">{text_cell("a_x000D_b")}<c><v>1E-3</v></c></row>' \
            f'<x:row r="9">{rich}<x:c r="B9"><x:v>0.10000000000000001</x:v></x:c></x:row>'
        reply = self.upload(with_rows(rows))
        self.assertEqual([each["mean"] for each in reply["designs"]], [0.001, 0.1])
        self.assertIn("1 hidden or filtered row", reply["reading"]["warnings"][0])

    def test_damaged_and_swollen_workbooks_are_refused(self):
        self.create()
        far_cells = "".join(f'<row><c r="XFD{i + 1}"><v>1</v></c></row>' for i in range(1000))
        for book, status, words in [
                (saved_by("libreoffice")[:-30], 422, "cut short"),
                (with_sheet("<worksheet><sheetData>"), 422, "not well formed"),
                (with_sheet('<!DOCTYPE a [<!ENTITY b "c">]><worksheet/>'), 422, "document type"),
                (with_sheet("<a>" * 100), 422, "nests too deeply"),
                (with_sheet(f'<a b="{"c" * (2 << 20)}"/>'), 422, "too long"),
                (with_rows('<row><c t="s"><v>5</v></c></row>'), 422, "text that is not there"),
                (with_rows('<row r="2"/><row r="1"/>'), 422, "out of order"),
                (with_rows(far_cells), 413, "16000000 cells"),
                (with_sheet(b" " * (257 << 20)), 413, "unpacks to more than 256 MiB")]:
            self.assertIn(words, self.upload(book, expect=status)["detail"])
