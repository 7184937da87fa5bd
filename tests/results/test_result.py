"""A Result cannot exist unchecked, and says no more than is proved."""

from dataclasses import FrozenInstanceError
from fractions import Fraction

import pytest

from slotfit import Instance, Reservation, Result
from slotfit.base.errors import FaultyAnswerError
from slotfit.model.problem import Schedule
from slotfit.model.proof import Proof
from slotfit.solutions.solution import Solution, printable_ratio

INSTANCE = Instance(2, [3, 2], [Reservation(2, 2, 4)])


def result_of(machines, starts, bound=3, **options):
    solution = Solution(
        INSTANCE._discrete,
        "test",
        Schedule.of(INSTANCE.job_ticks, machines, starts),
        bound,
        Proof("volume"),
        None,
        0.0,
        **options,
    )
    return Result(INSTANCE, solution)


@pytest.mark.parametrize(
    ("machines", "starts", "bound"),
    [([0, 0], [0, 2], 3), ([0, 1], [0, 1], 3), ([0], [0], 3), ([0, -1], [0, 0], 3), ([0, 1], [0, 0], 4)],
    ids=["overlap", "reserved", "dropped", "nowhere", "bound too high"],
)
def test_a_faulty_answer_is_no_result(machines, starts, bound):
    with pytest.raises(FaultyAnswerError):
        result_of(machines, starts, bound)


def test_the_status_is_optimal_only_at_the_bound():
    assert result_of([0, 1], [0, 0], stopped=True).status == "optimal"
    assert result_of([0, 0], [0, 3], stopped=True).status == "stopped"
    late = result_of([0, 0], [0, 3])
    assert (late.status, late.makespan, late.gap) == ("approximate", 5, 2 / 3)


def test_nothing_changes_after_the_check():
    starts = [0, 0]
    result = result_of([0, 1], starts)
    starts[1] = 1
    assert result.schedule == (("1", "1", 0, 3), ("2", "2", 0, 2))
    with pytest.raises(FrozenInstanceError):
        result._solution.bound_ticks = 0


@pytest.mark.parametrize("ratio", [Fraction(4, 3), Fraction(11, 10), 1 + Fraction(1, 10**30)])
def test_a_printed_guarantee_is_never_too_small(ratio):
    assert ratio <= Fraction(repr(printable_ratio(ratio))) < ratio + Fraction(1, 10**15)
