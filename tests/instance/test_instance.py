import json
import pickle
from datetime import timedelta
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

from slotfit import Instance, Reservation, solve, verify
from slotfit.base.errors import InputError, InputWarning
from slotfit.files.json_text import dump_json, parse_json

NIGHTS = {"machine": "all", "start": "22:00", "end": "06:00", "every": "day"}
BERLIN = {"start": "2026-03-27T08:00", "timezone": "Europe/Berlin"}


def reserved(**keys):
    return {"reservations": [{"machine": 1, "start": 1, "end": 2} | keys]}


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"jobs": [1, -2]}, "job '2': -2 is negative"),
        ({"jobs": {"a": True}}, "job 'a': True is not a number"),
        ({"jobs": [float("nan")]}, "NaN is not a finite"),
        ({"jobs": [None]}, "None is not a number"),
        ({"jobs": ["soon"]}, "'soon' is not a number or a duration"),
        ({"jobs": ["2 months"]}, "no fixed length"),
        ({"jobs": ["30m1h"]}, "not a number or a duration"),
        ({"jobs": ["1:30"]}, "unit='hours'"),
        ({"jobs": ["1h", 5]}, "job '2': 5 has no unit"),
        ({"jobs": "543"}, "not a list"),
        ({"jobs": {"": 1}}, "empty name"),
        ({"jobs": {"\ud800": 1}}, "not text"),
        ({"jobs": {1: 1, "1": 2}}, "repeated"),
        ({"machines": 0}, "at least 1"),
        ({"machines": True}, "at least 1"),
        ({"machines": 2.5}, "at least 1"),
        ({"machines": []}, "there are none"),
        ({"machines": ["a", "a"]}, "repeated"),
        ({"machines": ["all"]}, "another name"),
        ({"reservatons": []}, "did you mean 'reservations'"),
        ({"format_version": 2}, "upgrade slotfit"),
        ({"unit": "huors"}, "did you mean 'hours'"),
        ({"timezone": "UTC"}, "pass start="),
        (BERLIN | {"timezone": "Europe/Berln"}, "did you mean 'Europe/Berlin'"),
        (BERLIN, "job '1': 1 has no unit"),
        (reserved(machine=3), "reservation 1, machine: unknown machine 3"),
        (reserved(start=5), "ends at 2, before its start at 5"),
        (reserved(end=None), "no end"),
        (reserved(duration=1), "an end and a duration"),
        (reserved(strat=1), "did you mean 'start'"),
        (reserved(start="2026-03-02T08:00"), "pass start="),
        (reserved(count=2), "'every'"),
        (reserved(every=0), "no time at all"),
        (reserved(every=4, count=0), "at least 1"),
        (reserved(every=4, until=1), "not after the start"),
        (reserved(every=4, machine=None), "name one"),
    ],
)
def test_bad_input_names_the_place_and_the_remedy(change, words):
    with pytest.raises(InputError, match=words):
        Instance.from_dict({"machines": 2, "jobs": [1, 2]} | change)


@pytest.mark.parametrize(
    "text",
    ["90m", "1h30m", "1h 30min", "1h30", "1.5 hours", "1:30:00", "PT90M", "PT1,5H", "5400s", "0.0625d", 90],
)
def test_every_spelling_of_ninety_minutes(text):
    assert Instance(1, [text], unit="min") == Instance(1, [90], unit="minutes")


def test_decimals_are_exact():
    result = solve(Instance(1, [0.1, 0.2], [Reservation(1, 0.3, 9)]), "lpt")
    assert (result.makespan, result.status) == (0.3, "optimal")
    assert json.loads(json.dumps(result.to_dict()))["makespan"] == 0.3


@pytest.mark.parametrize(
    ("jobs", "total"),
    [
        ([1, 2], 3),
        ([0.5, 1], 1.5),
        ([Decimal("0.1"), 2], Decimal("2.1")),
        ([Fraction(1, 3), Fraction(1, 7)], Fraction(10, 21)),
        ([timedelta(minutes=20), timedelta(hours=1)], timedelta(minutes=80)),
        (np.array([1, 2], dtype=np.uint8), 3),
        (np.array([0.1, 0.2], dtype=np.float32), 0.3),
        (np.array([60 * 10**9, 10**9], dtype="timedelta64[ns]"), timedelta(seconds=61)),
        (pd.Series([0.1, 0.2], dtype="float32"), 0.3),
        (pd.Series(pd.to_timedelta(["1h", "5min"])), timedelta(minutes=65)),
        ((length for length in (10**30, 1)), 10**30 + 1),
    ],
)
def test_callers_get_back_the_type_they_gave(jobs, total):
    result = solve(Instance(1, jobs), "lpt")
    assert (result.makespan, type(result.makespan)) == (total, type(total))
    assert verify(result.instance, result.schedule)
    assert verify(result.instance, result).optimal


def test_pandas_labels_and_frames():
    frame = pd.DataFrame({"machine": [2, None], "start": [0, 1], "end": [1, 2]})
    instance = Instance(np.int64(2), pd.Series({"cut": 5, "drill": 4}), frame)
    assert dict(instance.jobs) == {"cut": 5, "drill": 4}
    assert instance.reservations == (Reservation("2", 0, 1), Reservation("2", 1, 2))
    assert Instance(1, pd.Series([5, 4]))._discrete.job_names == ("1", "2")
    with pytest.raises(InputError, match="not a number"):
        Instance(1, pd.Series([5, None], dtype="Int64"))


def test_a_unit_with_no_exact_decimal_gives_way_to_a_finer_one():
    with pytest.warns(InputWarning, match="answers are in minutes"):
        instance = Instance(1, ["20m", 1], unit="hours")
    assert (instance.scale.unit, instance.job_ticks) == ("minutes", (20, 60))
    assert Instance(1, ["30m", 1], unit="hours").to_dict()["jobs"] == [0.5, 1]


@pytest.mark.parametrize(
    "data",
    [
        {"jobs": []},
        {"jobs": {"a": 0.1, "b": Decimal("0.12345678901234567890123")}},
        {"jobs": [Fraction(1, 3)], "reservations": [(1, Fraction(1, 2), 1)]},
        {"jobs": [3], "reservations": [{"start": 1, "duration": 0.5, "every": 2.25, "count": 3}]},
        {"jobs": [3], "reservations": [{"machine": 2, "start": 1, "end": 2, "every": 5}]},
        {"jobs": ["9h"] * 9, "reservations": [NIGHTS], **BERLIN},
        {"jobs": ["2h"], "reservations": [NIGHTS | {"end": None, "duration": "90m"}], **BERLIN},
        {"jobs": ["2h"], "reservations": [NIGHTS | {"every": "20h", "end": "09:00"}], **BERLIN},
        {"jobs": ["2h"], "reservations": [NIGHTS | {"until": "2026-04-01"}], **BERLIN},
        {"jobs": ["2h"], "start": "2026-03-27T08:00+05:30"},
    ],
)
def test_an_instance_survives_its_file_and_pickling(data):
    instance = Instance.from_dict({"machines": 2} | data)
    instance._discrete.problem, instance.jobs  # noqa: B018
    written = Instance.from_dict(parse_json(dump_json(instance.to_dict()), "file"))
    for copy in (written, pickle.loads(pickle.dumps(instance))):
        assert (copy, hash(copy), copy._discrete.reserved_ticks) == (
            instance,
            hash(instance),
            instance._discrete.reserved_ticks,
        )
    assert instance != Instance.from_dict({"machines": 3} | data)


def test_an_instance_cannot_be_changed():
    jobs = [1, 2]
    instance = Instance(1, jobs)
    jobs[0] = 9
    assert instance.job_ticks == (1, 2)
    with pytest.raises(AttributeError):
        instance.machines = ()
    with pytest.raises(TypeError):
        instance.jobs["1"] = 5


def test_completion_offers_what_a_certificate_is_read_with():
    assert {"scale", "job_ticks"} <= set(dir(Instance(1, [1])))
