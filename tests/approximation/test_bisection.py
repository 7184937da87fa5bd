"""Fig. 4, and the methods that need a free machine."""

import random
from fractions import Fraction

import pytest

from slotfit import Instance, Reservation, solve
from slotfit.approximation.bisection import bisect_horizon, oracle_from
from slotfit.approximation.mssp.greedy import pack_greedily
from slotfit.base.errors import NotApplicableError
from slotfit.model.problem import Problem
from slotfit.model.run import Run
from tests.approximation.cases import EPSILONS, held_ratio, one_free_machine


@pytest.mark.parametrize("shortcuts", [True, False])
def test_ptas_keeps_its_guarantee(shortcuts):
    ratios = []
    for seed in range(240):
        epsilon = EPSILONS[seed % 6]
        ratios.append(
            held_ratio(one_free_machine(seed), "ptas", 1 + epsilon, epsilon=epsilon, shortcuts=shortcuts)
        )
    assert max(ratios) > 1


@pytest.mark.parametrize("epsilon", [Fraction(1, 10**40), Fraction(3), Fraction(10**9)])
@pytest.mark.parametrize("shortcuts", [True, False])
def test_ptas_takes_any_positive_epsilon(epsilon, shortcuts):
    for seed in range(15):
        held_ratio(one_free_machine(seed), "ptas", 1 + epsilon, epsilon=epsilon, shortcuts=shortcuts)


def test_greedy_and_single_keep_their_guarantees():
    for seed in range(150):
        data = one_free_machine(seed)
        held_ratio(data, "greedy", 1 + Fraction(data["machines"], 2), shortcuts=seed % 2 == 0)
        held_ratio(data, "single", data["machines"])


def test_the_trace_follows_the_figure():
    instance = Instance(3, [9, 8, 7, 5, 4, 4], [Reservation(1, 3, 6), Reservation(3, 8, 10)])
    result = solve(instance, "ptas", epsilon="0.3", shortcuts=False)
    low, high = 0, 37
    for step in result.steps:
        assert step.horizon == (low + high) // 2
        assert list(step.bins) == [window.length for window in instance._discrete.problem.cut(step.horizon)]
        assert step.accepted == (10 * step.packed >= 9 * 37)
        low, high = (low, step.horizon) if step.accepted else (step.horizon, high)
    assert high == low + 1
    assert {step.settled_by for step in result.steps} == {"search"}
    assert (result._solution.searched, result._solution.lpt_stood) == (True, False)
    assert {step.accepted for step in result.steps} == {True, False}


def test_there_is_a_schedule_even_if_no_horizon_is_accepted():
    run = Run(Problem.build(2, [10], [(0, 0, 4)]))
    bisect_horizon(run, oracle_from(pack_greedily, "greedy"), Fraction(1, 2))
    assert not any(step.accepted for step in run.steps)
    assert (list(run.schedule.machines), run.makespan, run.bound) == ([1], 10, 10)


@pytest.mark.parametrize("shortcuts", [True, False])
def test_a_stopped_run_promises_nothing_and_is_no_worse_than_lpt(shortcuts):
    rng = random.Random(1)
    instance = Instance(7, [rng.randint(10**14, 10**15) for _ in range(60)], [Reservation(2, 10**15, 10**16)])
    result = solve(instance, "ptas", epsilon="1e-20", shortcuts=shortcuts, time_limit=0.05)
    assert (result.status, result.guarantee) == ("stopped", None)
    assert result.makespan <= solve(instance, "lpt").makespan


@pytest.mark.parametrize("method", ["ptas", "greedy", "single"])
def test_refused_without_a_free_machine(method):
    with pytest.raises(NotApplicableError, match=r"needs a machine with no reservation.*hybrid.*lpt"):
        solve(Instance(2, [3], [Reservation(1, 1, 2), Reservation(2, 5, 6)]), method)


@pytest.mark.parametrize("method", ["ptas", "fptas", "dp", "greedy", "single", "lpt"])
@pytest.mark.parametrize("shortcuts", [True, False])
def test_no_work(method, shortcuts):
    for instance in (Instance(1, []), Instance(2, [0, 0], [Reservation(1, 0, 5)])):
        result = solve(instance, method, shortcuts=shortcuts)
        assert (result.makespan, result.status) == (0, "optimal")


@pytest.mark.parametrize("method", ["ptas", "fptas", "greedy"])
def test_a_run_stopped_at_once_falls_back_on_lpt(method):
    result = solve(Instance(2, [3, 3, 2, 2, 2]), method, shortcuts=False, time_limit=0)
    assert (result.status, result.guarantee, result.makespan) == ("stopped", None, 7)
    assert result._solution.lpt_stood
