"""The soft LP's bounds and packings, alone, against exhaustive search and planted optima."""

from contextlib import suppress
from random import Random

import numpy as np
import pytest

from slotfit import Instance, solve, verify
from slotfit.approximation.lpt import lpt_schedule
from slotfit.hybrid.colgen.open_bins import OpenBins
from slotfit.hybrid.entropy import grid as grid_module
from slotfit.hybrid.entropy import steps
from slotfit.hybrid.entropy.decimation import Decimation
from slotfit.hybrid.entropy.descent import Descent
from slotfit.hybrid.entropy.grid import Grid
from slotfit.hybrid.entropy.refutation import Refuter
from slotfit.hybrid.entropy.soft_lp import Meter
from slotfit.hybrid.shared_bounds import SharedBounds
from slotfit.model.run import Budget, Run, Stop
from slotfit.packing.presolve import ReducedProblem
from tests.exhaustive import optimum, random_instance
from tests.hybrid.cases import (
    as_data,
    confirm,
    fits,
    found_packing,
    planted,
    problem_of,
    reduced_of,
    small_questions,
)


def descended(reduced, horizon, grid):
    lp = grid.soft_lp(reduced, horizon, Meter(Budget()))
    descent = Descent(lp, lp.first_weights())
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


def test_the_steps_alone_keep_the_optimum_between_their_bound_and_their_schedule(monkeypatch):
    small = type(steps.ENTROPY)(least_types=1, least_bins=0, search_work=1000, dive_work_per_pair=10)
    monkeypatch.setattr(steps, "ENTROPY", small)
    raised = lowered = 0
    for seed in range(60):
        data = random_instance(seed)
        problem = problem_of(data)
        run = Run(problem)
        run.offer(lpt_schedule(problem))
        bound, makespan = run.bound, run.makespan
        if bound < makespan:
            entropy = steps.entropy_steps(
                SharedBounds(run), ReducedProblem(problem, bound, makespan), Random(0)
            )
            try:
                entropy.advance(1 << 40)
            except Stop:
                assert run.bound == run.makespan
            assert run.bound <= optimum(data) <= run.makespan
            if run.bound > bound:
                confirm(run.proof, run.bound, problem)
            raised, lowered = raised + (run.bound > bound), lowered + (run.makespan < makespan)
    assert min(raised, lowered) >= 5


def test_hundreds_of_crowded_machines_are_proved_with_a_certificate_and_repeat_exactly(monkeypatch):
    monkeypatch.setattr("slotfit.hybrid.workers.worker.Worker.lp_applies", False)
    rng = Random(0)
    instance = Instance.from_dict(as_data([round(rng.gauss(400, 80)) for _ in range(750)], [1] * 300))
    first, second = (solve(instance, threads=1) for _ in range(2))
    assert (first.status, first._solution.proof.kind) == ("optimal", "weights")
    assert verify(instance, first).optimal
    assert first.schedule == second.schedule


@pytest.mark.parametrize("long_job", [False, True])
def test_wide_bins_are_packed_on_a_grid_even_beside_a_job_that_fills_a_machine(monkeypatch, long_job):
    monkeypatch.setattr(grid_module, "ENTROPY", type(steps.ENTROPY)(most_work=1_000_000))
    items, bins = planted(0, bins=200, lengths=(10**6, 4 * 10**6))
    filled = [10**10] * long_job
    problem = problem_of(as_data(items + filled, [room + 30_000 for room in bins] + filled))
    run = Run(problem)
    run.offer(lpt_schedule(problem))
    horizon = 10**10 if long_job else max(bins) + 30_000
    shared = SharedBounds(run)
    shared.target = horizon
    entropy = steps.entropy_steps(shared, ReducedProblem(problem, horizon, run.makespan), Random(0))
    with pytest.raises(Stop):
        entropy.advance(1 << 40)
    assert run.makespan <= horizon


def test_the_steps_end_where_no_grid_is_fine_enough(monkeypatch):
    coarse = type(steps.ENTROPY)(least_types=1, least_bins=0, most_work=3000, least_cells=1, search_work=1)
    monkeypatch.setattr(steps, "ENTROPY", coarse)
    monkeypatch.setattr(grid_module, "ENTROPY", coarse)
    problem = problem_of(as_data([10**9 + extra for extra in (0, 1, 2, 3, 4, 20)], [1, 1]))
    run = Run(problem)
    run.offer(lpt_schedule(problem))
    entropy = steps.entropy_steps(
        SharedBounds(run), ReducedProblem(problem, run.bound, run.makespan), Random(0)
    )
    for _ in range(2):
        entropy.advance(1 << 40)
    assert entropy.ended


@pytest.mark.parametrize("digits", [14, 15, 16])
def test_the_steps_bound_and_pack_lengths_of_up_to_64_bits(monkeypatch, digits):
    small = type(steps.ENTROPY)(
        least_types=1, least_bins=0, most_work=300_000, least_cells=1, search_work=1000, dive_work_per_pair=10
    )
    monkeypatch.setattr(steps, "ENTROPY", small)
    monkeypatch.setattr(grid_module, "ENTROPY", small)
    raised = lowered = 0
    for seed in range(15):
        rng = Random(seed)
        data = as_data([rng.randint(10**digits, 3 * 10**digits) for _ in range(8)], [1] * 3)
        problem = problem_of(data)
        run = Run(problem)
        run.offer(lpt_schedule(problem))
        bound, makespan = run.bound, run.makespan
        entropy = steps.entropy_steps(SharedBounds(run), ReducedProblem(problem, bound, makespan), Random(0))
        with suppress(Stop):
            entropy.advance(1 << 40)
        assert run.bound <= optimum(data) <= run.makespan
        if run.bound > bound:
            confirm(run.proof, run.bound, problem)
        raised, lowered = raised + (run.bound > bound), lowered + (run.makespan < makespan)
    assert min(raised, lowered) >= 3
