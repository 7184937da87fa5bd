"""The checker and the methods unroll a calendar apart, and both agree with the clock in each minute."""

import ast
import json
from datetime import UTC, datetime, timedelta
from functools import cache
from pathlib import Path
from random import Random
from zoneinfo import ZoneInfo

import pytest

from slotfit import Instance, checking, solve, verify
from slotfit.base.errors import FaultyAnswerError
from slotfit.checking.downtime import Downtime
from slotfit.instance import discrete, endless, expansion
from slotfit.instance import reserved as reserved_module
from slotfit.timebase.recurrence import Repeat

DAY = 1440
MINUTES = 10 * DAY
NAMES = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]
MACHINES = ["a", "b", "c"]
# Each is a few days before its zone's clocks change, if they do. Lord Howe's move by half an hour.
STARTS = [
    ("2026-03-25 09:10", "Europe/Berlin"),
    ("2026-10-21 23:00", "Europe/Berlin"),
    ("2026-04-01 00:00", "Australia/Lord_Howe"),
    ("2026-04-02 08:00", "UTC"),
]


@cache
def clock(start, zone):
    """What the clock shows in each minute, counted in minutes from the midnight before the start."""
    begins = datetime.fromisoformat(start)
    real, midnight = begins.replace(tzinfo=ZoneInfo(zone)).astimezone(UTC), begins.replace(hour=0, minute=0)
    shown = ((real + timedelta(minutes=minute)).astimezone(ZoneInfo(zone)) for minute in range(MINUTES))
    return midnight, [(moment.replace(tzinfo=None) - midnight) // timedelta(minutes=1) for moment in shown]


def random_row(random, midnight, shown):
    """A row, and the minutes in which it holds. No row starts or ends between one and three at night."""

    def at(minute):
        return str(midnight + timedelta(minutes=minute))

    start, end = (random.choice([0, *range(180, DAY, 10)]) for _ in range(2))
    end += DAY * (end <= start)
    first = random.randint(-20, 4)
    row = {"start": at(first * DAY + start), "end": at(first * DAY + end)}
    kind = random.choice(["once", "never", "period", "days", "days", "bare"])
    if kind == "never":
        return row | {"end": "never"}, {m for m, time in enumerate(shown) if time >= first * DAY + start}
    days = [first]
    if kind == "period":
        step = random.randint(1, 3)
        row["every"], days = f"{step}d", list(range(first, 12, step))
    elif kind != "once":
        weekdays = random.sample(range(7), random.randint(1, 6))
        row["days"] = [NAMES[day] for day in weekdays]
        if kind == "bare":
            row, first = row | {key: row[key][11:16] for key in ("start", "end")}, -1
        days = [day for day in range(first, 12) if (midnight.weekday() + day) % 7 in weekdays]
    if kind in ("period", "days") and random.random() < 0.4:
        row["count"] = random.randint(1, 15)
        days = days[: row["count"]]
    if kind in ("period", "days") and random.random() < 0.4:
        last = random.randint(first, 10)
        row["until"], days = at(last * DAY)[:10], [day for day in days if day <= last]
    times = {time for day in days for time in range(day * DAY + start, day * DAY + end)}
    return row, {minute for minute, time in enumerate(shown) if time in times}


def random_calendar(seed):
    """An instance with a spare machine, and the minutes in which each of the others is away."""
    random = Random(seed)
    start, zone = random.choice(STARTS)
    rows, away, hours = ([], []), {name: set() for name in MACHINES}, {}
    for opens in (False, True):
        for _ in range(random.randint(0, 3)):
            row, minutes = random_row(random, *clock(start, zone))
            machines = random.sample(MACHINES, random.randint(1, 3))
            rows[opens].append(row | {"machine": machines})
            for name in machines:
                (hours.setdefault(name, set()) if opens else away[name]).update(minutes)
    for name, minutes in hours.items():
        away[name] |= set(range(MINUTES)) - minutes
    options = {"working_hours": rows[True], "unit": "minutes", "start": start, "timezone": zone}
    return Instance([*MACHINES, "spare"], [MINUTES], rows[False], **options), list(away.values())


def minutes_in(spans, machine):
    return {m for host, start, end in spans if host == machine for m in range(start, min(end, MINUTES))}


@pytest.mark.parametrize("seed", range(120))
def test_both_unrollings_match_the_clock_minute_by_minute(seed):
    instance, away = random_calendar(seed)
    copy = Instance.from_dict(json.loads(json.dumps(instance.to_dict())))
    assert copy == instance
    unwritten, random = Downtime(instance._discrete, reach=0), Random(seed)
    for machine, minutes in enumerate(away):
        assert minutes_in(instance._discrete.reserved_ticks, machine) == minutes
        assert minutes_in(Downtime(instance._discrete).reserved(), machine) == minutes
        assert minutes_in(Downtime(copy._discrete).reserved(), machine) == minutes
        ending = minutes_in(unwritten.reserved(), machine)
        for minute in random.sample(range(MINUTES), 20):
            met = minute in ending or unwritten.first_met(machine, minute, minute + 1)
            assert bool(met) == (minute in minutes)


def test_each_span_tells_where_it_came_from():
    rows = [(1, 2, 3), {"machine": "all", "start": 5, "end": 6, "every": 4, "count": 2}, (None, 0, 1)]
    instance = Instance(2, [1], rows, working_hours=[(2, 0, 8)])
    assert list(Downtime(instance._discrete, reach=12).taken()) == [
        (0, 0, [(2, 3)]),
        (1, 0, [(5, 6), (9, 10)]),
        (1, 1, [(5, 6), (9, 10)]),
        (2, 1, [(0, 1)]),
        (None, 1, [(8, 12)]),
    ]


def test_the_checker_imports_none_of_the_unrolling():
    imported = {
        node.module
        for path in Path(checking.__file__).parent.glob("*.py")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.ImportFrom)
    }
    allowed = {"instance.discrete", "instance.rules", "timebase.scale", "timebase.calendar_rule"}
    assert {name for name in imported if name.startswith(("slotfit.instance", "slotfit.timebase"))} <= {
        f"slotfit.{name}" for name in allowed
    }


LUNCH = {"machine": 1, "start": "12:00", "end": "13:00"}
CALENDARS = {
    "endless": {"reservations": [LUNCH | {"every": "day"}]},
    "counted": {"reservations": [LUNCH | {"every": "day", "count": 9}]},
    "weekdays": {"reservations": [LUNCH | {"days": "Mon-Fri"}]},
    "hours": {"working_hours": [{"start": "13:00", "end": "12:00", "days": "daily"}]},
    "ruled": {
        "reservations": [
            {"machine": 1, "start": "2026-04-02 12:00", "duration": 1, "every": "FREQ=DAILY;BYMONTH=4"}
        ]
    },
    "gone": {"machines": 2, "reservations": [(1, 50, "never")]},
}
FAULTS = {
    "longer": (Repeat, "spans", lambda spans: [(start, end + 1) for start, end in spans]),
    "shorter": (Repeat, "spans", lambda spans: [(start, end - 1) for start, end in spans]),
    "one left out": (Repeat, "spans", lambda spans: spans[1:]),
    "a weekday left out": (expansion, "_repeats", lambda repeats: repeats[1:]),
    "a date left out": (endless.RuledRepeat, "between", lambda spans: spans[1:]),
    "never closed": (endless.Closed, "between", lambda spans: []),
    "gone early": (endless.Gone, "between", lambda spans: [(start - 30, end) for start, end in spans]),
    "not gone": (endless.Gone, "between", lambda spans: []),
    "written out in part": (reserved_module, "repeated_spans", lambda spans: spans[:1]),
    "closed early": (discrete, "unrolling_end", lambda until: 20),
}
REPEATS = ("endless", "counted", "weekdays", "hours")
PLANTED = [
    *((fault, name) for fault in ("longer", "shorter") for name in REPEATS),
    *(("one left out", name) for name in ("endless", "counted", "hours")),
    ("a weekday left out", "weekdays"),
    ("a date left out", "ruled"),
    ("never closed", "hours"),
    ("gone early", "gone"),
    ("not gone", "gone"),
    ("written out in part", "endless"),
    ("written out in part", "hours"),
    ("closed early", "gone"),
]


def build(name):
    return Instance.from_dict(
        {"machines": 1, "jobs": [10] * 14, "unit": "hours", "start": "2026-04-02 08:00"} | CALENDARS[name]
    )


def plant(monkeypatch, fault):
    owner, name, spoil = FAULTS[fault]
    sound = getattr(owner, name)
    monkeypatch.setattr(owner, name, lambda *arguments: spoil(sound(*arguments)))


@pytest.mark.parametrize(("fault", "name"), PLANTED)
def test_no_result_survives_a_fault_in_the_methods_unrolling(monkeypatch, fault, name):
    assert verify(build(name), solve(build(name), method="lpt"))
    plant(monkeypatch, fault)
    with pytest.raises(FaultyAnswerError):
        solve(build(name), method="lpt")


@pytest.mark.parametrize(("fault", "name"), PLANTED)
def test_verify_judges_alike_whatever_the_methods_unrolled(monkeypatch, fault, name):
    sound = build(name)
    result = solve(sound, method="lpt").to_dict()
    shifted = [(row["job"], row["machine"], row["start"] + 37) for row in result["schedule"]]
    too_high = result | {"certificate": {"kind": "volume", "bound": result["makespan"] + 1, "min_length": 1}}
    plans = [result, {"schedule": [(*row, None) for row in shifted]}, too_high]
    verdicts = [[violation.kind for violation in verify(sound, plan).violations] for plan in plans]
    assert verdicts[0] == []
    assert "reserved" in verdicts[1]
    assert verdicts[2] == ["certificate"]
    plant(monkeypatch, fault)
    faulty = build(name)
    assert [bool(verify(faulty, plan)) for plan in plans[1:]] == [False, False]


@pytest.mark.parametrize("repeat", [{"every": "1h"}, {"days": "Mon", "duration": 10**9, "end": None}])
def test_occurrences_that_outlast_their_period_join(repeat):
    row = {"machine": 1, "start": "1970-01-01", "end": "9998-12-31"} | repeat
    options = {"unit": "hours", "start": "2026-10-20", "timezone": "Europe/Berlin"}
    assert solve(Instance(1, [900], working_hours=[row], **options), method="lpt").makespan == 900
    assert solve(Instance(2, [900, 900], [row], **options), method="lpt").makespan == 1800
