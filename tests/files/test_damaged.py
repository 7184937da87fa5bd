"""Every reader, fed damaged input, gives an answer or slotfit's own error, with no control characters."""

import random
import zipfile
from contextlib import suppress
from io import BytesIO
from pathlib import Path

import pytest

from slotfit import Instance, read, solve, verify
from slotfit.base.errors import InputError
from slotfit.files.readers.schedules import read_schedule
from slotfit.files.writers.template import template_workbook
from slotfit.files.writing import write_result

pytestmark = pytest.mark.filterwarnings("ignore::slotfit.base.errors.InputWarning")

EXAMPLES = Path(__file__).parents[2] / "data" / "examples"
WORKSHOP = {"machines": "mill-1,mill-2,mill-3", "start": "2026-03-23T07:00", "timezone": "Europe/Berlin"}
SPLINTERS = [
    *(bytes([byte]) for byte in b"\0\xff\xe4\n\r\t ,;\"'[]{}:-+./\\019eETZhm=#"),
    *(b"null", b"true", b"NaN", b"[]", b"{}", b"all", b"Total", b"24:00", b"1,234", b"1/0"),
    *(b"1e999999999", b"1e-99", b"9" * 20, b"0001", b"9999"),
    *map(str.encode, "²\u0663\u2028"),
]
ROUNDS = 250


def damaged(content, rng):
    for _ in range(rng.randint(1, 3)):
        start = rng.randrange(len(content) + 1)
        end = start + rng.choice([0, 0, 1, 1, 2, 5, 30])
        elsewhere = rng.randrange(len(content) + 1)
        content = (
            content[:start]
            + rng.choice([b"", content[elsewhere : elsewhere + 9], *SPLINTERS])
            + content[end:]
        )
    return content


def damaged_workbook(content, rng):
    stream = BytesIO()
    with zipfile.ZipFile(BytesIO(content)) as source, zipfile.ZipFile(stream, "w") as target:
        victim = rng.choice(
            [name for name in source.namelist() if name.startswith("xl/") and "theme" not in name]
        )
        for name in source.namelist():
            target.writestr(name, damaged(source.read(name), rng) if name == victim else source.read(name))
    return stream.getvalue() if rng.random() < 0.8 else damaged(content, rng)


def hammer(path, content, use):
    is_workbook, refused = content.startswith(b"PK"), []
    rounds = ROUNDS // 5 if is_workbook else ROUNDS
    for seed in range(rounds):
        path.write_bytes((damaged_workbook if is_workbook else damaged)(content, random.Random(seed)))
        try:
            use(path)
        except InputError as error:
            refused.append(str(error))
    assert [message for message in refused if not message.replace("\n", "").isprintable()] == []
    assert 0 < len(refused) < rounds


@pytest.mark.parametrize("name", ["first.json", "cluster.json", "workshop-jobs.csv", "suite.test_durations"])
def test_example_files(tmp_path, name):
    options = {} if name.endswith(".json") else {"machines": 3}
    hammer(tmp_path / name, (EXAMPLES / name).read_bytes(), lambda path: read(path, **options).to_dict())


@pytest.mark.parametrize(
    "content",
    [
        b"5 4 3.5 1h",
        b"3\n2\n5 4 3\n",
        b"p p_cmax 3 2\n5 4 3 0",
        b'[["a::b", 1.5], ["a::c", 2]]',
        b"time;qty\n1,5;2\n2;1\n",
    ],
)
def test_lists(tmp_path, content):
    hammer(tmp_path / "jobs", content, lambda path: read(path, machines=2, unit="h"))


def test_downtime(tmp_path):
    content = (EXAMPLES / "workshop-downtime.csv").read_bytes() + b"mill-1,25/03/2026 9:00,26 Mar 2026,9d,\n"
    jobs = EXAMPLES / "workshop-jobs.csv"
    hammer(tmp_path / "d.csv", content, lambda path: read(jobs, reservations=path, **WORKSHOP))


def test_workbooks(tmp_path):
    hammer(tmp_path / "book.xlsx", template_workbook(), read)


@pytest.mark.parametrize("form", ["json", "csv", "text", "xlsx"])
def test_schedules(tmp_path, form):
    instance, path = read(EXAMPLES / "cluster.json"), tmp_path / f"plan.{form}"
    write_result(solve(instance, "lpt")._solution, path, form)
    hammer(path, path.read_bytes(), lambda path: str(verify(instance, read_schedule(path))))


def test_any_value_in_any_place():
    values = [
        None,
        True,
        -1,
        0,
        2,
        2.5,
        10**200,
        float("inf"),
        "",
        "x",
        "1h",
        "all",
        "day",
        "22:00",
        "Sat",
        [],
        [[]],
        {},
    ]
    values += [
        "2026-03-02",
        "0001-01-01",
        "9998-12-31T23:00",
        "Europe/Berlin",
        "h",
        "1ns",
        "99w",
        b"x",
        1j,
    ]
    rng, made = random.Random(0), 0
    for _ in range(ROUNDS * 8):
        entry = {"machine": 1, "start": "1h", "end": "2h", "every": "day"}
        data = {
            "machines": 2,
            "jobs": ["1h"],
            "reservations": [entry],
            "start": "2026-03-02",
            "timezone": "CET",
        }
        for _ in range(rng.randint(1, 2)):
            target, keys = rng.choice(
                [(data, [*data, "unit"]), (entry, [*entry, "duration", "count", "until"])]
            )
            target[rng.choice(keys)] = rng.choice(values)
        with suppress(InputError):
            instance = Instance.from_dict(data)
            made += 1
            assert Instance.from_dict(instance.to_dict()) == instance, data
    assert made > 50
