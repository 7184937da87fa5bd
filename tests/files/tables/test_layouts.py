"""Calendars and workbooks as people lay them out, each beside a plain table that means the same."""

from datetime import datetime

import pytest
from openpyxl import Workbook

from slotfit import read
from slotfit.base.errors import InputError

EASTER = "machine,start,end / all,2026-04-03,2026-04-03 / all,2026-04-06,2026-04-06"
FRIDAY = "machine,start,end / mill,2026-04-03 09:00,2026-04-03 17:00"
BOTH = "machine,start,end / mill,2,5 / lathe,2,5"
LUNCH = "machine,start,end,{} / all,2026-04-02 12:00,2026-04-02 13:00,{}"
FORTNIGHT = "job,hours,qty / a,1,700"  # jobs that run well into the second week


def downtime(given, **calendars):
    instance, _ = given(FORTNIGHT, **calendars)
    tick = instance._discrete.problem.lengths[0]
    return [
        [(a / tick, b / tick) for a, b in own if b < 300 * tick]
        for own in instance._discrete.problem.downtime
    ]


@pytest.mark.parametrize(
    ("table", "meant"),
    [
        ("2026-04-03 Good Friday / # none between / 2026-04-06: Easter Monday", EASTER),
        ("April 3, 2026 / April 6, 2026 - Easter Monday", EASTER),
        ("Saturday / Sunday", "machine,days / all,Sat-Sun"),
        ("Weekday / Saturday / Sunday", "machine,days / all,Sat-Sun"),
        (LUNCH.format("every,until", "day,forever"), LUNCH.format("every", "day")),
        ("20260403 / 20260406", EASTER),
        ("Date,Name,launchYear / 2026-04-03,a,1990 / 2026-04-06,b,1642", EASTER),
        (EASTER.replace("-03", "-03 00:00").replace("-06", "-06 00:00:00"), EASTER),
        ("Holiday,First day,Last day / a,2026-04-03,2026-04-04", EASTER.replace("-06", "-04")),
        ("machine,when / mill,2026-04-03 09:00 - 2026-04-03 17:00", FRIDAY),
        ("machine,when / mill,2026-04-03T09:00/2026-04-03T17:00", FRIDAY),
        ("machine,when,every / mill,Fri 09:00-17:00,once", FRIDAY),
        ("unit,start,end / mill,2026-04-03 09:00,2026-04-03 17:00", FRIDAY),
        ("machine,date,start,end,last service / mill,2026-04-03,09:00,17:00,2026-04-20", FRIDAY),
        ("machine,start,end,days / mill,09:00,17:00,piątek", "machine,start,end,days / mill,9:00,17:00,Fri"),
        *((f"Affected,start,end / mill{mark}lathe,2,5", BOTH) for mark in (" ", "/", " & ", " und ")),
        *(
            (LUNCH.format("every", words), LUNCH.format("every", "day"))
            for words in ("everyday", "once a day", "tutti i giorni", "FREQ=DAILY")
        ),
        (LUNCH.format("every", "M-F"), LUNCH.format("every", "Mon-Fri")),
        (LUNCH.format("every", "weekly on Friday"), LUNCH.format("every", "Fri")),
    ],
)
def test_downtime(given, table, meant):
    assert any(downtime(given, reservations=meant))
    assert downtime(given, reservations=table) == downtime(given, reservations=meant)


@pytest.mark.parametrize(
    "table",
    [
        "Mon-Fri 08:00-17:00",
        "Mon-Fri: 8:00 - 17:00 / Sat-Sun: closed",
        "days,hours / weekdays,8-17",
        "days,start,hours / Mon-Fri,08:00,9",
        "Mon,Tue,Wed,Thu,Fri,Sat,Sun / 8-17,8-17,8-17,8-17,8-17,,",
        "shift,from,to,days / mill,08:00,12:00,Mon-Fri / lathe,12:00,17:00,Mon-Fri",
    ],
)
def test_working_hours(given, table):
    assert downtime(given, working_hours=table) == downtime(
        given, working_hours="days,start,end / Mon-Fri,08:00,17:00"
    )


@pytest.mark.parametrize(
    "table",
    [
        "days,hours / Mon-Fri,9-5",
        "date,hours / 2026-04-03,2-3",
        "3 April 2026 to 6 April 2026",
        "2026-04-03 a / " * 30 + "2026-04-04 9:00 b",
    ],
)
def test_what_may_be_read_otherwise_is_refused(given, table):
    with pytest.raises(InputError):
        given(reservations=table)


@pytest.mark.parametrize(("title", "end"), [("Schluss", "forever"), ("Q", "No end"), ("end", "31.12.9999")])
def test_words_for_never(given, title, end):
    instance, _ = given(reservations=f"Anlage,start,{title} / mill,2026-04-02 09:00,{end}")
    assert instance.to_dict()["reservations"][0]["end"] == "never"


def test_numbers_under_a_word_for_equipment_are_machines(given):
    instance, _ = given(reservations="start,end,Asset / 0,4,2 / 4,8,1", machines=2)
    assert [row.machine for row in instance.reservations] == ["2", "1"]


def test_closed_nights_are_no_shift(given):
    assert given(reservations="machine,start,duration,every / all,14:00,16h,day")[0]._discrete.endless


def save(path, sheets):
    book = Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def test_sheets_for_months_add_up(given, tmp_path):
    days = {"March": datetime(2026, 4, 3), "April 2026": datetime(2026, 4, 6)}
    sheets = {title: [["machine", "start", "end"], ["all", day, day]] for title, day in days.items()}
    book = save(tmp_path / "down.xlsx", sheets)
    assert downtime(given, reservations=book) == downtime(given, reservations=EASTER)
    by_machine = save(tmp_path / "own.xlsx", dict.fromkeys(["mill", "lathe"], (("start", "end"), (1, 2))))
    with pytest.raises(InputError, match="sheets="):
        given(reservations=by_machine)


@pytest.mark.parametrize(
    ("row", "formula", "totals"),
    [(0, "=B3+B4", None), (2, "=IFERROR(SUM(B2:B3),0)", None), (2, "=MAX(B2:B3)", "skip")],
)
def test_formulas_over_the_column_are_no_jobs(tmp_path, row, formula, totals):
    rows = [["a", 1], ["b", 2]]
    rows.insert(row, ["Cell 7", formula])
    book = save(tmp_path / "jobs.xlsx", {"Jobs": [["job", "hours"], *rows]})
    assert dict(read(book, machines=1, totals=totals).jobs) == {"a": 1, "b": 2}


def test_an_empty_column_of_days_is_no_length(given):
    assert "as length" not in given(working_hours="days,start,end / ,08:00,17:00")[1]


def test_the_last_service_is_not_the_date_of_the_next(given):
    table = "machine,start,end,every,Last service / mill,12:00,13:00,day,2026-04-09"
    assert downtime(given, reservations=table)[0][0] == (4, 5)
