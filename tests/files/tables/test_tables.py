from decimal import Decimal

import pytest

from slotfit import Instance, read
from slotfit.base.errors import InputError

CLEAN = Instance(2, {"Fräse": 1234.5, "b": 2, "c": 0.25})
CSV = "name,duration\nFräse,1234.5\nb,2\nc,0.25\n"


@pytest.fixture
def load(tmp_path):
    def load(content, downtime=None, **options):
        path = tmp_path / "jobs.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        if downtime is not None:
            options["reservations"] = tmp_path / "downtime.csv"
            options["reservations"].write_text(downtime, encoding="utf-8")
        return read(path, **{"machines": 2} | options)

    return load


@pytest.mark.parametrize(
    "content",
    [
        *(CSV.encode(name) for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")),
        CSV.replace("\n", "\r\n"),
        CSV.replace("\n", "\r"),
        CSV.replace(",", "\t"),
        CSV.replace(",", " , "),
        CSV.replace("\n", ",,\n\n"),
        CSV.partition("\n")[2],
        "sep=;\n" + CSV.replace(",", ";"),
        "Jobs, week 12\n\n" + CSV,
        CSV.replace("b,2\n", "b,2\nname,duration\n"),
        "Auftrag;Dauer\nFräse;1.234,5\nb;2\nc;0,25\nSumme;1.236,75\n",
        "Task;Length\nFräse;1\u202f234,5\nb;2\nc;,25\n",
        'Notes,Processing_Time,JOB NAME\n"x, y","1,234.5" ,Fräse\n,2,b\n,0.25,c\nTotal,1236.75,\n',
        CSV + ",1236.75\n",
        CSV + "TOTAL:,=SUM(B2:B4)\n",
        "name,duration\nFräse,1234.5\nb,2\nSubtotal,1236.5\nc,0.25\nSubtotal,0.25\nGrand total,1236.75\n",
        "name,duration\nTotal,1236.75\nFräse,1234.5\nb,2\nc,0.25\n",
    ],
)
def test_files_as_people_save_them(load, content):
    assert load(content) == CLEAN


@pytest.mark.parametrize(
    ("content", "words", "option", "jobs"),
    [
        ('name,time\na,"1,234"\n', "cell B2: '1,234'.*decimal=", {"decimal": "point"}, {"a": 1234}),
        ("name;time\na;1.234\n", "cell B2: '1.234'.*decimal=", {"decimal": "comma"}, {"a": 1234}),
        ("name,time\na,1:30\n", "cell B2: '1:30'.*unit=", {"unit": "s"}, {"a": 90}),
        ("name,time,length\na,1,2\n", "cell B1: .*columns=", {"columns": {"duration": "Length"}}, {"a": 2}),
        ("name,weight\na,1\n", "row 1: .*columns=", {"columns": {"duration": "weight"}}, {"a": 1}),
        ("job,time\na,1\nTotal,5\n", "cell B3: .*totals=", {"totals": "keep"}, {"a": 1, "Total": 5}),
        ("job,time\na,1\nb,2\nAll of it,3\n", "cell B4: .*totals=", {"totals": "skip"}, {"a": 1, "b": 2}),
        ("job,time\na,1\nb,2\nTotal work,3.1\n", "cell B4: .*totals=", {"totals": "skip"}, {"a": 1, "b": 2}),
        (
            "job,time\na,4\nTotal,4\nCount,1\n",
            "row 4: 'Count'.*assume=",
            {"assume": {"below": "skip"}},
            {"a": 4},
        ),
        ("time\n1\n2\n\n3\n", "cell A5: .*totals=", {"totals": "skip"}, {"1": 1, "2": 2}),
        ("job,time\nщит,1\n".encode("cp1251"), "line 2: .*encoding=", {"encoding": "cp1251"}, {"щит": 1}),
        ("job,time\nŁoś,1\n".encode("cp1250"), "line 2: .*encoding=", {"encoding": "cp1250"}, {"Łoś": 1}),
        ("1,5\n2,5\n", "line 1: '1,5'.*decimal=", {"decimal": "comma"}, {"1": 1.5, "2": 2.5}),
    ],
)
def test_what_is_ambiguous_names_the_cell_and_the_option(load, content, words, option, jobs):
    with pytest.raises(InputError, match=words):
        load(content)
    assert dict(load(content, **option).jobs) == jobs


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("name,time\na,1,5\n", "cell C2: the row is longer"),
        ("name,time\na,-1\n", "cell B2: '-1' is negative"),
        ("name,time\na,\nb,1\n", "cell B2: job 'a' has no duration"),
        ("name,time\n,4\nb,1\n", "cell A2: the job has no name"),
        ("name;time\na;1,2,3\n", "cell B2: '1,2,3' is not a number"),
        ("name,time\na,3/4\n", "cell B2: .*fraction or a date"),
        ("name,time,qty\na,1,1.5\n", "cell C2: '1.5' is not a quantity"),
        ('name,time\n"a,1\nb,2\n', "row 2: broken CSV"),
        ("1 5\n2 7\n3 9\n", "a table or a list"),
        ("500\n1 234\n", "line 2: '1 234' may be one number or two"),
        ("", "empty"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)), "not UTF-8 text"),
    ],
)
def test_faults_name_the_cell(load, content, words):
    with pytest.raises(InputError, match=words):
        load(content)


def test_one_cell_can_settle_another(load):
    assert load("name;time\na;1,234\nb;2,5\n").jobs["a"] == Decimal("1.234")
    assert load('name,time\na,"1,234"\nb,2.5\n').jobs["a"] == 1234


def test_a_job_that_may_be_a_total_is_kept(load):
    assert len(load("job,time\nTotal station,2\ntest_sum,3\nsum up,9\n").jobs) == 3
    assert len(load("job,time\na,1\nb,2\nc,3\nd,6\n").jobs) == 4


def test_quantities_and_units_in_titles(load):
    instance = load("Part,Qty,Duration (h:mm)\na,2,1:30\nb,,0:30\nc,0,9:00\nTotal,3,3:30\n")
    assert instance == Instance(2, {"a#1": 90, "a#2": 90, "b": 30}, unit="min")
    assert load("job,Minutes\na,90\n", unit="h") == Instance(2, {"a": 1.5}, unit="h")
    assert load("job,hours\na,2\n", "machine,start,end\n1,3,4\n") == Instance(
        2, {"a": 2}, [(1, 3, 4)], unit="h"
    )


@pytest.mark.parametrize(
    "downtime",
    [
        "machine,start,end\nmill,2026-03-13 14:00,2026-03-13 15:30\n",
        "Von;Bis;Maschine\n13.03.2026 14:00;13.03.2026 15:30;mill\n",
        "Resource,From,Until\nmill,3/13/2026 2:00 PM,03/13/2026 3:30 PM\n",
        "node,begin,hours\nmill,13/03/2026 14:00,1.5\nTotal,,1.5\n",
        'machine,start,duration\nmill,"Fri, March 13, 2026 14:00",90m\n',
        "machine,date,start time,end time\nmill,13-Mar-26,14:00,15:30\n",
        "machine,day,start,end,repeat\nmill,Friday,2 pm,15:30,no\n",
    ],
)
def test_downtime_as_people_write_it(load, downtime):
    instance = load("1h", downtime, machines="lathe, mill", start="2026-03-13T12:00", unit="min")
    assert instance._discrete.reserved_ticks == ((1, 120, 210),)


def test_downtime_faults_name_their_own_file(load):
    options = {"machines": "lathe,mill", "start": "2026-03-01"}
    downtime = "machine,start,duration\nmill,03/04/2026 00:00,1h\n"
    with pytest.raises(InputError, match=r"^\S*downtime.csv, cell B2: '03/04/2026 00:00'.*date_order="):
        load("1h", downtime, **options)
    assert load("1h", downtime, date_order="mdy", **options)._discrete.reserved_ticks == ((1, 72, 73),)
    with pytest.raises(InputError, match=r"^\S*downtime.csv, cell A2: .*did you mean 'mill'"):
        load("1h", downtime.replace("mill", "mil"), date_order="mdy", **options)


def test_a_date_that_lost_its_format_is_not_an_offset(load):
    with pytest.raises(InputError, match=r"row 2, start: .* number for a date"):
        load("1", "machine,start,end\n1,46085.5,46086\n", start="2026-03-01", unit="h")


def test_repeats_and_all_in_a_table(load):
    instance = load("5", "machine,start,end,every,count\nAll,1,2,10,2\nany,5,6,,\n")
    assert sorted(instance._discrete.reserved_ticks) == [
        (0, 1, 2),
        (0, 11, 12),
        (1, 1, 2),
        (1, 5, 6),
        (1, 11, 12),
    ]
