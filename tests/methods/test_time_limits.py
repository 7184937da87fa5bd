"""What runs do once their time is up, on a clock that moves only when a test says so."""

from random import Random
from types import SimpleNamespace

import pytest

from slotfit import Instance, fewest_machines, fit, pack, solve, verify
from slotfit.hybrid.one_machine import OneMachine
from slotfit.methods import fewest_moves, ranges
from slotfit.model import run
from slotfit.results.pack_result import PackResult
from slotfit.solutions.by_deadline import DeadlineSolution
from slotfit.solutions.solution import Solution

LENGTHS = Random(0).choices(range(600, 2000), k=70)
BREAKS = [{"machine": "all", "start": 450, "duration": 30, "every": 480}]


@pytest.fixture
def charge(monkeypatch):
    """Makes each call of a function take some seconds, and gives the list of those calls."""
    clock = SimpleNamespace(now=0.0)
    monkeypatch.setattr(run, "perf_counter", lambda: clock.now)

    def charge(owner, name, seconds):
        function, calls = getattr(owner, name), []

        def slow(*arguments, **keywords):
            calls.append(arguments)
            clock.now += seconds
            return function(*arguments, **keywords)

        monkeypatch.setattr(owner, name, slow)
        return calls

    return charge


@pytest.mark.parametrize(
    ("checked", "ask"),
    [
        (Solution, lambda: solve(Instance(2, [5, 4, 3]))),
        (DeadlineSolution, lambda: fit(Instance(1, [5, 4, 3]), 7)),
        (DeadlineSolution, lambda: fewest_machines(Instance(3, [5, 4, 3]), 7)),
        (PackResult, lambda: pack([5, 4, 3], [7])),
    ],
)
def test_seconds_include_the_closing_check(charge, checked, ask):
    charge(checked, "__post_init__", 3)
    assert ask().seconds == 3


def test_no_range_between_pauses_is_set_up_after_the_limit(charge):
    charge(ranges, "lpt_schedule", 2)
    set_up = charge(ranges, "_Range", 1)
    assert solve(Instance(20, LENGTHS, BREAKS, pause=True), time_limit=1).status == "stopped"
    assert not set_up


def test_machines_packs_once_when_there_is_no_time(charge):
    packings, instance = charge(OneMachine, "packing", 1), Instance(70, LENGTHS)
    answer = fewest_machines(instance, 3000, time_limit=0)
    assert (len(packings), answer.status, answer.lower_bound) == (1, "stopped", -(-sum(LENGTHS) // 3000))
    assert verify(instance, answer)


@pytest.mark.parametrize("step", ["_packed", "refit"])
def test_the_search_for_few_moves_ends_within_a_second_of_the_limit(charge, step):
    instance, earlier = Instance(20, LENGTHS), solve(Instance(20, LENGTHS), "lpt")._solution.ticks
    places = zip(instance.jobs, earlier.machines, earlier.starts, strict=True)
    vars(instance._discrete)["earlier_plan"] = {
        job: (instance.machines[at], start) for job, at, start in places
    }
    calls = charge(fewest_moves, step, 0.5)
    assert solve(instance, time_limit=1, gap="0.01", threads=1).seconds <= 2
    assert calls
