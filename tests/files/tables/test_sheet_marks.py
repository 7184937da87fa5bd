"""What a workbook has beside its values: merged cells, hidden parts, formulas and several calendars."""

import re
from datetime import datetime
from zipfile import ZipFile

import pytest
from openpyxl import Workbook
from openpyxl.styles import Font

from slotfit import InputWarning, read
from slotfit.base.errors import InputError

JOBS = [["Part", "Hours"], ["a", 2], ["b", 3]]
SPANS = ["machine", "start", "end"]


@pytest.fixture
def load(tmp_path):
    """`saved` gives each formula its value in turn, and `rewrite` changes the XML as another writer would."""

    def load(sheets, change=None, /, saved=(), rewrite=str, **options):
        book = Workbook()
        for title, rows in sheets.items():
            sheet = book.create_sheet(title)
            for row in rows:
                sheet.append(row)
        if change:
            change(book)
        book.save(tmp_path / "plain.xlsx")
        with ZipFile(tmp_path / "plain.xlsx") as plain, ZipFile(tmp_path / "book.xlsx", "w") as archive:
            for name in plain.namelist():
                xml = plain.read(name).decode()
                for value in saved:
                    xml = re.sub(r"<v ?/>|<v></v>", f"<v>{value}</v>", xml, count=1)
                archive.writestr(name, rewrite(xml))
        instance = read(tmp_path / "book.xlsx", **{"machines": "mill,lathe"} | options)
        return instance, str(instance.account)

    return load


def prefixed(xml):
    if "<sheetData" not in xml:
        return xml
    return re.sub(r"<(/?)(?=\w)", r"<\1x:", xml).replace('xmlns="', 'xmlns:x="', 1)


def calculated(xml):
    return xml.replace('fullCalcOnLoad="1"', "")


@pytest.mark.parametrize("rewrite", [str, prefixed])
def test_a_merged_cell_counts_for_each_row(load, rewrite):
    sheets = {"jobs": JOBS, "downtime": [SPANS, ["lathe", 0, 1], [None, 2, 3], ["mill", 4, 5]]}
    instance, _ = load(sheets, lambda book: book["downtime"].merge_cells("A2:A3"), rewrite=rewrite)
    assert instance._discrete.reserved_ticks == ((1, 0, 1), (1, 2, 3), (0, 4, 5))


def test_a_job_that_is_merged_over_two_rows_is_one_job(load):
    def merge(book):
        for area in ("A1:C1", "A3:A4", "B3:B4"):
            book["jobs"].merge_cells(area)

    rows = [["Job"], ["Part", "Hours", "Note"], ["a", 2, "steel"], [None, None, "urgent"], ["b", 3]]
    assert dict(load({"jobs": rows}, merge)[0].jobs) == {"a": 2, "b": 3}


@pytest.mark.parametrize(
    "formula",
    ["=SUM(B2:B3)", "=SUBTOTAL(9,B$2:B3)", "=B2+B3", "=ROUND(SUM(B2:B3),1)", "=SUBTOTAL(109,T[Hours])"],
)
def test_a_subtotal_is_known_by_its_formula(load, formula):
    sheets = {"jobs": [*JOBS, ["Aldous", formula], ["c", 1]]}
    assert list(load(sheets, saved=[5], assume={"below": "keep"})[0].jobs) == ["a", "b", "c"]
    assert load(sheets, saved=[5], totals="keep")[0].jobs["Aldous"] == 5


@pytest.mark.parametrize("formula", ["=SUM(C4:D4)", "=B2*2", "=SUM(Steps!B2:B3)", "=B2+C4"])
def test_other_formulas_are_jobs(load, formula):
    assert load({"jobs": [*JOBS, ["c", formula], ["d", 1]]}, saved=[4])[0].jobs["c"] == 4


@pytest.mark.parametrize("rewrite", [str, prefixed])
@pytest.mark.parametrize("saved", [(), [0]])
@pytest.mark.parametrize("row", [["c", "=2*3"], ["=A2&A3", 1]])
def test_a_formula_that_was_never_calculated_is_refused(load, rewrite, saved, row):
    with pytest.raises(InputError, match=r"cell [AB]4: '=.*' is a formula"):
        load({"jobs": [*JOBS, row]}, saved=saved, rewrite=rewrite)


def test_a_calculated_zero_is_a_value(load):
    instance, said = load({"jobs": [*JOBS, ["c", "=1-1"], ["d", "=2*2"]]}, saved=[0, 4], rewrite=calculated)
    assert (instance.jobs["c"], "formula" in said) == (0, False)


def hide(book):
    book["Plan"].row_dimensions[3].hidden = book["Plan"].column_dimensions["B"].hidden = True
    book["Lists"].sheet_state = "hidden"


def strike(book):
    book["Plan"]["A3"].font = Font(strike=True)


@pytest.mark.parametrize(("mark", "key"), [(hide, "hidden"), (strike, "struck")])
def test_marked_rows_are_asked_about(load, mark, key):
    sheets = {"Plan": JOBS, "Lists": [["steel"]]}
    options = {"sheets": {"jobs": "Plan"}}
    with pytest.raises(InputError, match=f"row 3: this row is {key}"):
        load(sheets, mark, ignore="all", **options)
    assert list(load(sheets, mark, assume={key: "skip"}, **options)[0].jobs) == ["a"]
    assert list(load(sheets, mark, assume={key: "keep"}, **options)[0].jobs) == ["a", "b"]


def test_hidden_parts_are_in_the_account(load):
    _, said = load({"Plan": JOBS, "Lists": [["steel"]]}, hide, assume={"hidden": "keep"})
    for words in ("'Hours' (hidden) as duration", "Used 1 row hidden", "sheet, which is hidden"):
        assert words in said


def test_a_share_in_a_percent_format_is_asked_about(load):
    def as_percent(book):
        book["jobs"]["C2"].number_format = "0%"

    with pytest.raises(InputError, match=r"'Q' holds percentages \('150%'\)"):
        load({"jobs": [["Part", "Hours", "Q"], ["a", 2, 1.5]]}, as_percent)


def test_a_number_format_may_give_the_unit(load):
    def in_minutes(book):
        book["jobs"]["B2"].number_format = '0 "min"'

    assert load({"jobs": [["Part", "Duration"], ["a", 90]]}, in_minutes, unit="h")[0].jobs["a"] == 1.5


def test_the_settings_keep_the_answers(load):
    sheets = {
        "jobs": [["Part", "Hours", "Due"], ["a", 2, datetime(2026, 4, 3)]],
        "downtime": [["start", "end"], [0, 1]],
        "Service": [SPANS, ["mill", 3, 4]],
    }
    with pytest.raises(InputError) as caught:
        load(sheets)
    assert len(str(caught.value).splitlines()) == 3
    instance, _ = load(sheets | {"settings": [["ignore", "Due, Service"], ["assume", "machine=all"]]})
    assert instance._discrete.reserved_ticks == ((0, 0, 1), (1, 0, 1))


def test_machines_are_filtered_by_their_own_column(load):
    sheets = {"jobs": JOBS, "machines": [["Machine", "Status"], ["m1", "running"], ["m2", "out of service"]]}
    with pytest.raises(InputError, match="'machines:Status': 'running'"):
        load(sheets, machines=None)
    assert load(sheets, machines=None, where={"machines:Status": "running"})[0].machines == ("m1",)


def test_a_third_of_an_hour_is_twenty_minutes(load):
    sheets = {
        "jobs": [["Part", "Hours"], ["a", 40 / 60], ["b", 0.25]],
        "downtime": [SPANS, ["mill", 1 / 3, 7 / 6]],
    }
    with pytest.warns(InputWarning, match="in minutes"):
        instance, _ = load(sheets)
    assert (dict(instance.jobs), instance.reservations[0].end) == ({"a": 40, "b": 15}, 70)
    assert str(load({"jobs": [["Part", "Hours"], ["a", 0.666666667]]})[0].jobs["a"]) == "0.666666667"


def test_several_sheets_of_calendars_add_up(load):
    sheets = {
        "Plan": JOBS,
        "Downtime mill": [SPANS, ["mill", 1, 2]],
        "Feiertage": [[datetime(2026, 4, 3)]],
        "Maintenance contacts": [["Name", "Phone"], ["Ada", 123]],
        "Downtime (old)": [SPANS, ["mill", 3, 4]],
        "Opening hours": [["days", "start", "end"], ["Mon-Fri", "08:00", "17:00"]],
    }
    options = {"start": "2026-04-02T08:00", "sheets": {"jobs": "Plan"}}
    with pytest.raises(InputError, match=r"^[^\n]*'Downtime \(old\)': it holds a calendar[^\n]*$"):
        load(sheets, **options)
    instance, said = load(sheets, ignore="Downtime (old)", **options)
    assert instance._discrete.given_ticks == ((0, 1, 2), (0, 16, 40), (1, 16, 40))
    assert len(instance.to_dict()["working_hours"]) == 5
    assert "'Maintenance contacts': Unused" in said
    assert "'Downtime (old)': Unused" in said
