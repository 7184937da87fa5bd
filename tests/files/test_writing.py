"""What slotfit writes is exact, keeps names as text, and reads back."""

import csv
import io
import json
import random
import zipfile
from datetime import datetime
from decimal import Decimal
from fractions import Fraction

import openpyxl
import pytest

from slotfit import Instance, SlotfitError, solve, verify
from slotfit.files.json_text import dump_json
from slotfit.files.readers.schedules import read_schedule
from slotfit.files.writers.result_xlsx import check_workbook_fits
from slotfit.files.writing import result_pieces, write_result

AWKWARD_NAMES = [
    *("=1+1", "'=1+1", "''=1+1", "+1", "-2", "@SUM(A1)", " =1", "\t=1", "\r=1", "a;=1", "a\t=1", "'tis", "'"),
    *("#N/A", "# note", "Total", "job", "007", "7", "1.0", "1e5", "TRUE", "2026-03-02", "1:30", "sep=;"),
    *("a", "a ", " a", " ", "a,b", 'say "hi"', '"', "two\nlines", "two\r\nlines", "cr\rhere", "\x1b[2J"),
    *("_x0041_", "_x005F_", "x005F_", "_x0041\x01", "\ufeffmark", "\uffff", "a\u2028b", "\xa0", "旋盤", "🔧"),
]
AUTUMN_NIGHT = {
    "machines": 1,
    "jobs": [2, 1, 1.5],
    "unit": "hours",
    "start": "2026-10-25T00:00",
    "timezone": "Europe/Berlin",
}
INSTANCES = {
    "empty": {"machines": 1, "jobs": []},
    "decimals": {"machines": 2, "jobs": [0.1, 0.2, 0.25, 0, 1e-7]},
    "long decimals": {"machines": 1, "jobs": [Decimal("0.12345678901234567890123456789012345"), 3]},
    "huge": {"machines": 2, "jobs": [10**30 + 1, 2**53 + 1, 10**15 + 1, 5]},
    "thirds": {"machines": 1, "jobs": [Fraction(1, 3), Fraction(2, 3), Fraction(1, 2)]},
    "placed": {"machines": 2, "jobs": [3, 4, 5], "reservations": [{"start": 1, "end": 2.5}]},
    "clock": AUTUMN_NIGHT,
    "placed on a clock": AUTUMN_NIGHT | {"reservations": [{"start": 2, "end": 3}]},
    "names": {"machines": AWKWARD_NAMES, "jobs": dict.fromkeys(AWKWARD_NAMES, 1)},
}


def solved(data):
    return solve(Instance.from_dict(data), "lpt")


def written(result, format):
    return "".join(result_pieces(result._solution, format))


@pytest.mark.parametrize("name", INSTANCES)
def test_json_is_the_dictionary(name):
    result = solved(INSTANCES[name])
    expected = json.loads(dump_json(result.to_dict()), parse_float=Decimal)
    assert json.loads(written(result, "json"), parse_float=Decimal) == expected


@pytest.mark.parametrize("format", ["json", "csv", "xlsx"])
@pytest.mark.parametrize("name", INSTANCES)
def test_what_is_written_passes_verify(tmp_path, name, format):
    result, path = solved(INSTANCES[name]), tmp_path / f"plan.{format}"
    write_result(result._solution, path, format)
    verification = verify(result.instance, read_schedule(path))
    assert (verification.violations, verification.makespan) == ((), result.makespan)


@pytest.mark.parametrize("format", ["csv", "xlsx"])
def test_random_names_pass_verify(tmp_path, format):
    rng, path = random.Random(1), tmp_path / f"plan.{format}"
    for _ in range(40):
        names = sorted({"".join(rng.choices("a1 ,;\t\n\r\"'=-#_é", k=rng.randint(1, 4))) for _ in range(6)})
        result = solved({"machines": names[:2], "jobs": {name: rng.randint(1, 9) for name in names}})
        write_result(result._solution, path, format)
        assert verify(result.instance, read_schedule(path)).valid, names


def test_no_row_is_lost_between_batches():
    lengths = list(range(1, 10_001))
    result = solved({"machines": 7, "jobs": lengths})
    as_csv = list(csv.DictReader(io.StringIO(written(result, "csv"))))
    for rows in (json.loads(written(result, "json"))["schedule"], as_csv):
        assert [int(row["end"]) - int(row["start"]) for row in rows] == lengths


def test_no_csv_cell_is_a_formula():
    rows = list(csv.reader(io.StringIO(written(solved(INSTANCES["names"]), "csv"), newline="")))
    assert [len(row) for row in rows] == [4] * (len(AWKWARD_NAMES) + 1)
    assert not [cell for row in rows for cell in row if cell.lstrip().startswith(tuple("=+-@"))]


def test_no_workbook_cell_is_a_formula(tmp_path):
    path = tmp_path / "plan.xlsx"
    write_result(
        solved(INSTANCES["names"] | {"reservations": [{"start": 0, "end": 1}] * 40})._solution, path, "xlsx"
    )
    book = openpyxl.load_workbook(path)
    assert book.sheetnames == ["schedule", "by machine", "summary", "placed_reservations"]
    assert {cell.data_type for column in "AB" for cell in book["schedule"][column]} == {"s"}
    with zipfile.ZipFile(path) as archive:
        assert not [name for name in archive.namelist() if b"<f>" in archive.read(name)]


def test_clock_times_are_right_when_the_clocks_go_back(tmp_path):
    result = solved(AUTUMN_NIGHT)
    ends = ["2026-10-25T02:00:00+02:00", "2026-10-25T03:30:00+01:00", "2026-10-25T02:30:00+01:00"]
    assert [row["end_at"] for row in json.loads(written(result, "json"))["schedule"]] == ends
    assert [row["end_at"] for row in csv.DictReader(io.StringIO(written(result, "csv")))] == ends
    assert [row.end_at.isoformat() for row in result.schedule] == ends
    write_result(result._solution, tmp_path / "plan.xlsx", "xlsx")
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    cells = [cell.value for cell in book["schedule"]["F"]]
    assert cells == ["end_at", ends[0], datetime(2026, 10, 25, 3, 30), ends[2]]
    summary = dict(book["summary"].values)
    assert (summary["status"], summary["makespan"], summary["unit"]) == ("optimal", 4.5, "hours")


def test_a_name_that_a_cell_would_cut_short_is_refused():
    with pytest.raises(SlotfitError, match="too long for a cell"):
        check_workbook_fits(Instance(1, {"x" * 40_000: 1})._discrete)


@pytest.mark.parametrize("name", ["decimals", "huge", "placed on a clock"])
def test_a_text_file_passes_verify(tmp_path, name):
    result = solved(INSTANCES[name])
    write_result(result._solution, tmp_path / "plan.txt", "text")
    assert verify(result.instance, read_schedule(tmp_path / "plan.txt")).makespan == result.makespan
