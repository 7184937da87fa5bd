import random
from fractions import Fraction

import pytest

from slotfit import Instance, Reservation, solve
from slotfit.approximation import fptas
from slotfit.approximation.fptas import add_short_jobs
from slotfit.approximation.mssp import trimmed_sums as trimmed
from slotfit.approximation.one_reservation import Layout
from slotfit.base.errors import NotApplicableError
from slotfit.model.problem import Problem
from tests.approximation.cases import EPSILONS, held_ratio, one_reservation


@pytest.mark.parametrize("machines", [1, 2])
@pytest.mark.parametrize("shortcuts", [True, False])
def test_keeps_its_guarantee_and_is_sometimes_not_optimal(machines, shortcuts):
    ratios = []
    for seed in range(280):
        data, epsilon = one_reservation(seed, machines), [*EPSILONS, Fraction(1, 10**20)][seed % 7]
        ratios.append(held_ratio(data, "fptas", 1 + epsilon, epsilon=epsilon, shortcuts=shortcuts))
    assert max(ratios) > 1


@pytest.mark.parametrize("factor", [1, 10**30 + 7])
def test_keeps_its_guarantee_on_planted_schedules_of_many_jobs(factor):
    for seed in range(60):
        rng = random.Random(seed)
        free = [rng.randint(rng.choice([1, 600]), 1000) * factor for _ in range(rng.randint(5, 15))]
        cuts = sorted(rng.sample(range(1, sum(free) // factor), 12))
        ends = [0, *(cut * factor for cut in cuts), sum(free)]
        pieces = [ends[index + 1] - ends[index] for index in range(13)]
        away = rng.randrange(13)
        del pieces[away]
        instance = Instance(2, free + pieces, [Reservation(1 + seed % 2, ends[away], ends[away + 1])])
        epsilon = rng.choice(EPSILONS[1:])
        result = solve(instance, "fptas", epsilon=epsilon, shortcuts=False)
        assert result.lower_bound == sum(free) <= result.makespan <= (1 + epsilon) * sum(free)


def test_the_table_for_two_machines_rounds_and_trims(monkeypatch):
    calls, real = [], trimmed.trimmed_table
    monkeypatch.setattr(trimmed, "trimmed_table", lambda *given, **how: calls.append(given) or real(*given))
    rng = random.Random(0)
    jobs = [rng.randint(9 * 10**11, 10**12) for _ in range(14)]
    solve(Instance(2, jobs, [Reservation(2, 3 * 10**12, 4 * 10**12)]), "fptas", shortcuts=False)
    sizes, capacity, tolerance, budget, second = calls[-1]
    states = len(real(*calls[-1]).first)
    assert states < len(real(sizes, capacity, 0, budget, second).first)
    assert states < len(
        real(sizes, capacity, tolerance, budget, trimmed.SecondBin(1, second.grid * second.rows)).first
    )


def test_short_jobs_fill_the_early_window_and_then_level_the_ends():
    problem = Problem.build(2, [10, *[2] * 9], [(1, 5, 8)])
    early, late = [], []
    add_short_jobs(problem, Layout.of(problem), 2, early, late)
    assert (len(early), len(late)) == (2, 4)  # both machines end at 16


def test_a_long_reservation_is_not_crossed_for_a_small_gain():
    instance = Instance(2, [5, 5, 5, 6], [Reservation(1, 10, 10**9)])
    assert solve(instance, "fptas", shortcuts=False).makespan == 11


@pytest.mark.parametrize("machines", [1, 2])
def test_a_table_too_large_is_refused(machines):
    rng = random.Random(0)
    jobs = [rng.randint(10**24, 10**25) for _ in range(60)]
    instance = Instance(machines, jobs, [Reservation(1, sum(jobs) // 4, sum(jobs) // 3)])
    with pytest.raises(NotApplicableError, match=r"\d+ states.*raise epsilon, or use hybrid"):
        solve(instance, "fptas", epsilon="1e-22", shortcuts=False)


@pytest.mark.parametrize("machines", [1, 2])
def test_with_shortcuts_a_search_replaces_a_table_too_large(machines, monkeypatch):
    monkeypatch.setattr(trimmed, "MOST_IN_A_LAYER", 0)
    monkeypatch.setattr(trimmed, "TRIAL", 0)
    searches, real = [], fptas.search_instead
    monkeypatch.setattr(fptas, "search_instead", lambda *given: searches.append(given) or real(*given))
    for seed in range(100):
        epsilon = [Fraction(1, 100), Fraction(1, 10**20)][seed % 2]
        held_ratio(one_reservation(seed, machines), "fptas", 1 + epsilon, epsilon=epsilon)
    assert searches


@pytest.mark.parametrize("machines", [1, 2])
def test_a_cheap_table_is_built_even_where_lpt_would_do(machines):
    better = 0
    for seed in range(60):
        instance = Instance.from_dict(one_reservation(seed, machines))
        lpt, result = solve(instance, "lpt"), solve(instance, "fptas")
        assert result._solution.searched == (lpt.status != "optimal")
        assert result.makespan <= lpt.makespan
        assert result._solution.lpt_stood == (result.makespan == lpt.makespan)
        better += result.makespan < lpt.makespan <= result.guarantee * lpt.lower_bound
    assert better


@pytest.mark.parametrize("machines", [1, 2])
def test_the_shortcuts_spare_a_costly_table(machines, monkeypatch):
    monkeypatch.setattr(trimmed, "TRIAL", 0)
    monkeypatch.setattr(fptas, "search_instead", lambda *given: pytest.fail("the table fits"))
    spared = 0
    for seed in range(100):
        data = one_reservation(seed, machines)
        held_ratio(data, "fptas", Fraction(101, 100), epsilon="0.01")
        result = solve(Instance.from_dict(data), "fptas", epsilon="0.01")
        spared += bool(result.steps) and not result._solution.searched
    assert spared


@pytest.mark.parametrize("method", ["fptas", "dp"])
def test_refused_outside_its_conditions(method):
    with pytest.raises(NotApplicableError, match=r"one machine or two, and there are 3.*ptas"):
        solve(Instance(3, [1]), method)
    with pytest.raises(NotApplicableError, match="at most one reservation, and there are 2"):
        solve(Instance(2, [1], [Reservation(1, 1, 2), Reservation(1, 4, 5)]), method)
