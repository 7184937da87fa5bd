"""Seeded plans whose reading must not change with a file's name, a far later row or a column of free text."""

import random
from datetime import datetime, timedelta

import pytest

from slotfit import read, solve

START = datetime(2026, 6, 1, 8)
NAMES = ["holidays.csv", "shifts.tsv", "durations.json", "m1.txt", "Feiertage", "old copy.xlsx", "night.ics"]
WORDS = [
    "call",
    "the",
    "customer",
    "about",
    "steel",
    "before",
    "Monday",
    "3",
    "days",
    "lathe",
    "urgent",
    "no",
    "done",
    "total",
    "weekly",
    "8:00",
    "é",
]
TEXT_TITLES = ["Notes", "Comment", "Bemerkung", "Poznámka", "Instructions", "Text", ""]


def day(rng, far):
    return START.date() + timedelta(rng.randint(400, 900) if far else rng.randint(0, 5))


def timed_row(rng, far=False):
    begins = datetime.combine(day(rng, far), START.time()) + timedelta(hours=rng.randint(0, 6))
    return [
        rng.choice(["m1", "M2", "all"]),
        f"{begins:%Y-%m-%d %H:%M}",
        f"{begins + timedelta(hours=2):%Y-%m-%d %H:%M}",
    ]


def dated_row(rng, far=False):
    first = day(rng, far)
    return [f"{first:%d.%m.%Y}", f"{first + timedelta(rng.randint(0, 2)):%d.%m.%Y}"]


def split_row(rng, far=False):
    hour = rng.randint(8, 15)
    return [
        rng.choice(["m1", "m2"]),
        str(day(rng, far)),
        *(rng.choice(["{}:00", "{}", "{}.00"]).format(h) for h in (hour, hour + 1)),
    ]


def holiday_row(rng, far=False):
    return [str(day(rng, far)), rng.choice(["Founders Day", "stocktaking"])]


LAYOUTS = [
    (["Machine", "Start", "End"], timed_row),
    (["Stroj", "Začátek", "Konec"], timed_row),
    (["From", "To"], dated_row),
    (["Asset", "Date", "Von", "Bis"], split_row),
    (["Date", "Holiday"], holiday_row),
]


class Plan:
    def __init__(self, seed, folder):
        self.rng, self.folder = (rng := random.Random(seed)), folder
        titles, self.make_row = rng.choice(LAYOUTS)
        self.tables = {
            "path": [
                ["Job", "Hours"],
                *([f"J{n}", str(rng.randint(1, 7))] for n in range(rng.randint(1, 6))),
            ],
            "reservations": [list(titles), *(self.make_row(rng) for _ in range(rng.randint(1, 3)))],
            "working_hours": [["Days", "Start", "End"], ["Mon-Fri", "08:00", "17:00"]],
        }

    def read(self, names=("a.csv", "b.csv", "c.csv")):
        paths = dict(zip(self.tables, (self.folder / name for name in names), strict=True))
        for key, rows in self.tables.items():
            paths[key].write_text("".join(";".join(row) + "\n" for row in rows), encoding="utf-8")
        return read(**paths, machines="m1,m2", start=START)


@pytest.fixture(params=range(60))
def plan(request, tmp_path):
    return Plan(request.param, tmp_path)


def test_renaming_the_files(plan):
    assert plan.read(plan.rng.sample(NAMES, 3)) == plan.read()


def test_adding_a_row_far_in_the_future(plan):
    before, rows = plan.read(), plan.tables["reservations"]
    rows.insert(plan.rng.randint(1, len(rows)), plan.make_row(plan.rng, far=True))
    after = plan.read()
    assert set(before._discrete.given_ticks) < set(after._discrete.given_ticks)
    assert solve(after, "lpt").schedule == solve(before, "lpt").schedule


def test_adding_a_column_of_free_text(plan):
    before, rng = plan.read(), plan.rng
    for rows in plan.tables.values():
        position = rng.randint(0, len(rows[0]))
        cells = [" ".join(rng.sample(WORDS, rng.randint(3, 6))) * (rng.random() < 0.8) for _ in rows[1:]]
        for row, cell in zip(rows, [rng.choice(TEXT_TITLES), *cells], strict=True):
            row.insert(position, cell)
    assert plan.read() == before
