"""Forced choices, the common divisor and the bounds by counting, against exhaustive search."""

from collections import Counter
from fractions import Fraction
from random import Random

import pytest

from slotfit.approximation.lpt import lpt_schedule
from slotfit.hybrid.counting import raise_by_counting
from slotfit.hybrid.state import State
from slotfit.model.problem import Problem, Schedule
from slotfit.model.proof import Proof
from slotfit.model.run import Run, Settings, Stop
from slotfit.model.statistics import Meter
from slotfit.packing.fill import number_items
from slotfit.packing.presolve import ReducedProblem
from tests.exhaustive import optimum, random_instance
from tests.hybrid.cases import confirm, fits, problem_of


@pytest.fixture(scope="module")
def solved():
    cases = []
    for seed in range(400):
        data = random_instance(seed, jobs=6, longest=14, reservations=10)
        data["jobs"] = [1 + seed % 3, *(length // (1 + seed % 3) * (1 + seed % 3) for length in data["jobs"])]
        data["jobs"] = data["jobs"][seed % 4 > 0 :]
        if any(data["jobs"]):
            cases.append((problem_of(data), optimum(data)))
    return cases


def test_a_reduced_problem_fits_exactly_when_its_problem_does(solved):
    forced = 0
    for problem, best in solved:
        for least in (max(best - 4, 0), best - 1, best):
            reduced = ReducedProblem(problem, least, best + 2)
            forced += len(reduced.fixed)
            for horizon in range(least, best + 2):
                assert fits(reduced.stock().items(), reduced.capacities(horizon).tolist()) == (
                    horizon >= best
                )
    assert forced > 300


@pytest.mark.parametrize("scale", [1, 10**30])
def test_contents_become_the_schedule_that_placing_job_by_job_gives(solved, scale):
    rng = Random(0)
    for small, best in solved:
        spans = [(m, a * scale, b * scale) for m, own in enumerate(small.downtime) for a, b in own]
        problem = Problem.build(small.machine_count, [length * scale for length in small.lengths], spans)
        reduced = ReducedProblem(problem, best * scale, best * scale)
        contents = [[] for _ in reduced.windows]
        for item in rng.sample(reduced.stock().items(), reduced.item_count):
            rng.choice(contents).append(item)
        placed = [[item * reduced.unit for item in items] for items in contents]
        jobs = number_items(problem.lengths, placed + [[length] for _, length in reduced.fixed])
        wanted = Schedule.from_windows(problem, reduced.windows + [pair[0] for pair in reduced.fixed], jobs)
        found = reduced.schedule(contents)
        assert found == Schedule(tuple(wanted.machines), tuple(wanted.starts), wanted.ends)
        assert set(map(type, found.machines + found.starts + found.ends)) == {int}


def test_no_jobs_give_an_empty_schedule():
    assert ReducedProblem(Problem.build(2, []), 0, 0).schedule([]) == Schedule((), (), ())


def test_no_bin_grows_before_the_next_change(solved):
    skipped = 0
    for problem, best in solved:
        reduced = ReducedProblem(problem, 0, best + 5)
        for horizon in range(best):
            change = reduced.next_change(horizon)
            assert horizon < change <= best
            assert reduced.capacities(change - 1).tolist() == reduced.capacities(horizon).tolist()
            skipped += change - horizon - 1
    assert skipped > 300


def test_counting_proves_only_true_bounds_and_certifies_them(solved):
    item_types = Counter()
    for problem, best in solved:
        run = Run(problem)
        run.offer(lpt_schedule(problem))
        shared = State(run)
        shared.makespan += 5  # room to overshoot
        raise_by_counting(shared, Meter("counting", 0))
        assert confirm(run.proof, run.bound, problem) == shared.bound <= best
        item_types[run.proof.kind] += run.bound > problem.volume_bound
    assert min(item_types["volume"], item_types["subset_sum"]) >= 10


@pytest.mark.parametrize("first_open", [10, 11, 12, 37, 99, 100])
def test_the_bound_rises_to_the_first_open_horizon_with_the_proof_of_the_one_before(first_open):
    run = Run(Problem.build(1, [10]))
    run.offer(Schedule([0], [0], [100]))
    State(run).raise_while(
        lambda horizon: Proof("count", horizon) if horizon < first_open else None, 10, "test"
    )
    assert run.bound == first_open
    assert run.proof == (Proof("count", first_open - 1) if first_open > 10 else Proof("volume"))


def test_the_shared_bounds_close_within_the_gap_and_no_sooner():
    run = Run(Problem.build(1, [199]), Settings(gap=Fraction(1, 100)))
    run.offer(Schedule.of([199], [0], [2]))
    shared = State(run)
    shared.check()
    shared.makespan = 200
    with pytest.raises(Stop):
        shared.check()
