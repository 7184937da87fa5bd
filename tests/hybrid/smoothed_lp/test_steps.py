"""The smoothed LP's bounds and packings, alone, against exhaustive search and planted optima."""

from contextlib import suppress
from random import Random

import numpy as np
import pytest

from slotfit import Instance, solve, verify
from slotfit.approximation.lpt import lpt_schedule
from slotfit.hybrid.pattern_lp.open_bins import OpenBins
from slotfit.hybrid.smoothed_lp.decimation import Decimation
from slotfit.hybrid.smoothed_lp.descent import Descent
from slotfit.hybrid.smoothed_lp.dual import WorkCounter
from slotfit.hybrid.smoothed_lp.grid import Grid
from slotfit.hybrid.smoothed_lp.params import SMOOTHED
from slotfit.hybrid.smoothed_lp.refutation import Refuter
from slotfit.model.run import Budget, Stop
from slotfit.model.statistics import Meter
from tests.exhaustive import random_instance
from tests.hybrid.cases import (
    as_data,
    confirm,
    context_of,
    fits,
    found_packing,
    planned,
    planted,
    play_alone,
    reduced_of,
    small_questions,
    state_of,
)


def descended(reduced, horizon, grid):
    lp = grid.dual(reduced, horizon, WorkCounter(Budget()))
    descent = Descent(lp, lp.first_weights(SMOOTHED.first_weight))
    for _ in range(100):
        if not descent.settled(0.01):
            descent.step()
    return descent


@pytest.mark.parametrize("step", [1, 2, 3])
def test_weights_refute_only_what_does_not_fit_and_the_checker_agrees(step):
    refuted = 0
    for items, bins in small_questions(100):
        reduced, horizon = reduced_of(items, bins)
        refuter = Refuter(reduced, step, descent := descended(reduced, horizon, Grid(step)), Budget())
        assert refuter.refute(horizon) or not descent.overfull
        assert refuter.refute(horizon + sum(items)) is None
        if proof := refuter.refute(horizon):
            assert not fits(items, bins)
            confirm(proof, horizon + 1, reduced.problem)
            refuted += 1
    assert refuted >= 10 // step**2


@pytest.mark.parametrize(("step", "spare"), [(1, 1), (100, 300)])
def test_decimation_alone_places_nearly_every_item_and_overfills_no_bin(step, spare):
    items, bins = planted(0, bins=100, lengths=(30 * step, 90 * step))
    reduced, horizon = reduced_of(items, [room + spare for room in bins])
    grid, capacities = Grid(step, up=True), reduced.capacities(horizon)
    root, rng = descended(reduced, horizon, grid), np.random.default_rng(0)
    decimation = Decimation(root, sorted(items, reverse=True), grid.capacities(reduced, horizon), rng)
    list(decimation.run(2))
    for stage in decimation.stages:
        assert all(sum(content) <= room for content, room in zip(stage, capacities, strict=True))
        left = reduced.stock(without=stage).items()
        assert sorted(left + [item for content in stage for item in content]) == sorted(items)
    assert len(left) <= len(items) // 20


@pytest.mark.parametrize("kept", [0, 1])
def test_a_remainder_is_packed_exactly_when_it_fits(kept):
    for seed, (items, bins) in enumerate(small_questions(40)):
        reduced, horizon = reduced_of(items, bins)
        capacities, left = reduced.capacities(horizon).tolist(), reduced.stock().items()
        contents = [[] for _ in capacities]
        if kept and left[0] <= capacities[0]:
            contents[0], capacities = [left.pop(0)], capacities[1:]
        found = OpenBins(reduced, horizon, contents, Budget()).dive(1 << 20, Random(seed))
        assert (found is not None and found_packing(found, reduced, horizon)) == fits(left, capacities)


STEPS = "smoothed LP bound", "first rounding", "rounding from above"


@pytest.fixture
def tune(monkeypatch):
    return lambda **changes: [monkeypatch.setitem(vars(SMOOTHED), *change) for change in changes.items()]


def assert_raised_and_lowered(cases, least):
    runs = [play_alone(data, *planned(*STEPS), turns=3, work=1 << 24) for data in cases]
    assert sum(run.bound > run.problem.volume_bound for run in runs) >= least
    assert sum(run.makespan < lpt_schedule(run.problem).makespan for run in runs) >= least


def test_the_steps_alone_keep_the_optimum_between_their_bound_and_their_schedule(tune):
    tune(search_work=1000, dive_work_per_pair=10)
    assert_raised_and_lowered(map(random_instance, range(60)), 5)


def test_hundreds_of_crowded_machines_are_proved_with_a_certificate_and_repeat_exactly():
    rng = Random(0)
    instance = Instance.from_dict(as_data([round(rng.gauss(400, 80)) for _ in range(750)], [1] * 300))
    first, second = (solve(instance, threads=1) for _ in range(2))
    assert (first.status, first._solution.proof.kind) == ("optimal", "weights")
    assert first._solution.statistics.bound_by == "smoothed LP bound"
    assert verify(instance, first).optimal
    assert first.schedule == second.schedule


@pytest.mark.parametrize("long_job", [False, True])
def test_wide_bins_are_packed_on_a_grid_even_beside_a_job_that_fills_a_machine(tune, long_job):
    tune(most_work=1_000_000)
    items, bins = planted(0, bins=200, lengths=(10**6, 4 * 10**6))
    filled = [10**10] * long_job
    state = state_of(as_data(items + filled, [room + 30_000 for room in bins] + filled))
    horizon = state.bound = state.target = 10**10 if long_job else max(bins) + 30_000
    context = context_of(None, state)
    with suppress(Stop):
        for make in planned(*STEPS[:2]):
            make(context).advance(Meter("test", 1 << 40))
    assert state.makespan <= horizon


def test_the_steps_at_the_bound_end_where_no_grid_is_fine_enough(tune):
    tune(most_work=3000, least_cells=1, search_work=1)
    context = context_of(as_data([10**9 + extra for extra in (0, 1, 2, 3, 4, 20)], [1, 1]))
    *at_the_bound, from_above = (make(context) for make in planned(*STEPS))
    work = []
    for _ in range(6):
        meter = Meter("test", 1 << 40)
        for step in at_the_bound:
            step.advance(meter)
        from_above.advance(Meter("test", 1 << 40))
        work.append(meter.work)
    assert (work[0] > 0, work[-1]) == (True, 0)


@pytest.mark.parametrize("digits", [14, 15, 16])
def test_the_steps_bound_and_pack_lengths_of_up_to_64_bits(tune, digits):
    tune(most_work=300_000, least_cells=1, search_work=1000, dive_work_per_pair=10)
    jobs = ([rng.randint(10**digits, 3 * 10**digits) for _ in range(8)] for rng in map(Random, range(15)))
    assert_raised_and_lowered((as_data(lengths, [1] * 3) for lengths in jobs), 3)
