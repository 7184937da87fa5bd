"""Every column, row, file and option is used, asked about, or named as unused."""

import pickle
import random
import string

import pytest
from openpyxl import Workbook

from slotfit import Instance, read
from slotfit.base.errors import InputError

ORDERS = (
    "Part,Hours,Status,Site / a,5,done,north / b,2, Open ,north / c,n.a.,cancelled,south / d,4,open,south"
)


def test_the_account_names_each_part(given):
    instance, _ = given(
        "Week 14 / Part,Hours,,Customer / a,2,rush,Aldous / a,3,,Brandt / # later / Total,5,,"
    )
    assert instance.account.lines() == [
        "Read 2 jobs, 5 hours of work, for 2 machines. Downtime: none.",
        "jobs.csv: 'Part' as name, 'Hours' as duration. Unused: 1 row of remarks, 1 row of totals, "
        "column C, column 'Customer', 1 row above the header. Numbered 1 repeated name, such as 'a'.",
    ]
    same = Instance(["mill", "lathe"], {"a#1": 2, "a#2": 3}, unit="h", start="2026-04-02T08:00")
    assert (instance, hash(instance), same.account) == (same, hash(same), None)
    assert pickle.loads(pickle.dumps(instance)) == same


@pytest.mark.parametrize(
    ("table", "hours"),
    [
        ("Teil;Bearbeitungszeit (min) / a;120", 2),
        ("Próbka,Czas / a,2h30m", 2.5),
        ("Part,Length (mm),Hours / a,250,2", 2),
        ("Part,Length (m),Est. hours / a,250,2", 2),
        ("a,2h,steel", 2),
    ],
)
def test_the_duration_is_found_by_its_unit(given, table, hours):
    assert dict(given(table, unit="h")[0].jobs) == {"a": hours}


@pytest.mark.parametrize(
    "titles",
    [
        "Length,Zeit (h)",
        "Time,Est. hours",
        "A (h),B (h)",
        "Length,Hours needed",
        "Length,Machining time",
        "Length,Estimate",
    ],
)
def test_two_possible_durations_are_asked_about(given, titles):
    with pytest.raises(InputError, match=r"columns=\{'duration'"):
        given(f"Part,{titles} / a,250,2")
    first, second = titles.split(",")
    instance, _ = given(f"Part,{titles} / a,250,2", columns={"duration": second}, ignore=first, unit="h")
    assert instance.jobs["a"] == 2


def test_the_order_of_the_columns_does_not_choose_the_names(given):
    assert given("Order,Part,Hours / 4711,axle,2")[0] == given("Part,Hours,Order / axle,2,4711")[0]


def test_numbers_in_columns_are_settled_by_a_letter(given):
    table = "1 30 1 / 2  45 2 / 3 20 1"
    with pytest.raises(InputError, match="a table or a list"):
        given(table)
    instance, _ = given(table, columns={"duration": "B", "quantity": "C"}, unit="h")
    assert list(instance.jobs.values()) == [30, 45, 45, 20]
    assert len(given(table, columns={"duration": ""}, unit="h")[0].jobs) == 9
    instance, said = given(
        "3 / 100 / 45 2 / 30 1 / 20 1", columns={"duration": "A", "quantity": "B"}, unit="h"
    )
    assert (list(instance.jobs.values()), "2 lines above" in said) == ([45, 45, 30, 20], True)


def test_where_keeps_the_rows_that_match(given):
    instance, said = given(ORDERS, where={"status": "OPEN"})
    assert dict(instance.jobs) == {"b": 2, "d": 4}
    assert "'Status' as filter" in said
    assert "2 rows filtered out" in said
    assert list(given(ORDERS, where={"Status": ["open", "done"], "Site": "north"})[0].jobs) == ["a", "b"]


@pytest.mark.parametrize(
    ("jobs", "where", "words"),
    [
        (ORDERS, {"Staus": "open"}, "did you mean 'Status'"),
        (ORDERS, {"Status": "opne"}, "no row has 'opne'"),
        (ORDERS, {"Status": "done", "Site": "south"}, "no row matches"),
        (ORDERS, "Status=open", "give a dictionary"),
        ("5 4 3", {"Status": "open"}, "it has no columns"),
    ],
)
def test_a_filter_that_cannot_work_is_refused(given, jobs, where, words):
    with pytest.raises(InputError, match=words):
        given(jobs, where=where)


def test_calendars_add_up_and_a_column_is_named_for_those_that_have_it(given, tmp_path):
    (tmp_path / "a.csv").write_text("machine,start,end\nmill,1,2\n")
    (tmp_path / "b.csv").write_text("machine,t0,end\nmill,3,4\n")
    instance, said = given(
        reservations=["a.csv", "b.csv", "./a.csv", ("mill", 5, 6)], columns={"start": "t0"}
    )
    assert instance._discrete.reserved_ticks == ((0, 1, 2), (0, 3, 4), (0, 5, 6))
    assert "given twice" in said


def test_options_with_no_effect_are_named(given):
    instance, _ = given(sheets={"jobs": "Orders"}, columns={"end": "To", "name": "job"}, decimal="point")
    assert instance.account.idle_options == {
        "columns": "columns={'end': 'To'}",
        "sheets": "sheets={'jobs': 'Orders'}",
    }


def test_the_start_takes_what_a_date_cell_takes(given):
    assert given(start="Do, 2. April 2026 8.00")[0] == given()[0]
    assert given(start="4/2/2026 8:00 AM", date_order="mdy")[0] == given()[0]
    with pytest.raises(InputError, match=r"start: .*date_order="):
        given(start="4/2/2026 8:00 AM")


CELLS = {
    "dates": lambda rng: f"2026-04-{rng.randint(3, 28):02}",
    "weekdays": lambda rng: rng.choice(["Mon", "Tuesday", "Mittwoch", "Fri", "Sat-Sun"]),
    "machines": lambda rng: rng.choice(["mill", "lathe"]),
    "numbers": lambda rng: rng.choice([1, 2, 7, 2.5, 1200]),
}
ANSWERS = {"machine": "all", "every": "once"}
JOBS = [["Part", "Hours"], ["a", 2], ["b", 3]]
DOWNTIMES = [
    [["machine", "start", "end"], ["mill", 1, 2], ["lathe", 3, 5]],
    [["machine", "start", "end"], ["mill", "09:00", "10:00"], ["all", "12:00", "13:00"]],
    [
        ["machine", "start", "end", "every"],
        ["mill", "17:00", "08:00", "day"],
        ["all", "12:00", "13:00", "week"],
    ],
    [["start", "hours"], ["2026-04-02 09:00", 1], ["2026-04-03 09:00", 2]],
    [["Date", "Holiday"], ["2026-04-03", "Good Friday"], ["2026-04-06", "Easter Monday"]],
]


def read_tables(folder, sheets, as_workbook, **options):
    options |= {"machines": "mill,lathe", "start": "2026-04-02T08:00", "assume": ANSWERS}
    if as_workbook:
        book = Workbook()
        for title, rows in sheets.items():
            sheet = book.create_sheet(title)
            for row in rows:
                sheet.append(row)
        book.save(folder / "book.xlsx")
        return read(folder / "book.xlsx", **options)
    for title, rows in sheets.items():
        (folder / title).write_text("".join(",".join(map(str, row)) + "\n" for row in rows), encoding="utf-8")
    return read(folder / "jobs", reservations=folder / "downtime", **options)


@pytest.mark.parametrize("seed", range(150))
def test_an_added_column_or_sheet_is_never_dropped_in_silence(seed, tmp_path):
    """It is asked about, or the account has its title: as used, or as unused with the problem unchanged."""
    rng = random.Random(seed)
    title = "".join(rng.choices(string.ascii_letters + "äéßжк", k=rng.randint(4, 12)))
    cell = CELLS[rng.choice(sorted(CELLS))]
    plain = {"jobs": JOBS, "downtime": rng.choice(DOWNTIMES)}
    added, target = [title, cell(rng), cell(rng)], rng.choice(["jobs", "downtime", "downtime", title])
    rows = plain.get(target, [[], [], []])
    at = rng.randint(0, len(rows[0]))
    extended = plain | {target: [[*row[:at], new, *row[at:]] for row, new in zip(rows, added, strict=True)]}
    as_workbook = target == title or rng.random() < 0.2
    before = read_tables(tmp_path, plain, as_workbook)
    try:
        after = read_tables(tmp_path, extended, as_workbook)
    except InputError as error:
        question = str(error)
    else:
        question = None
    if question is not None:
        assert f"ignore={title!r}" in question
        assert read_tables(tmp_path, extended, as_workbook, ignore=title) == before
    elif any(repr(title) in parts for parts in after.account.used.values()):
        assert target == "downtime"
        assert cell is not CELLS["numbers"]
    else:
        assert after == before
        assert cell is CELLS["numbers"]
        assert any(repr(title) in f"{source}{parts}" for source, parts in after.account.unused.items())
