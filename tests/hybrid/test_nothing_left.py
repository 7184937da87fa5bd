"""The presolve may leave no bin, no item, or only bins that are too small at the horizon."""

from random import Random

import pytest

from slotfit import Instance, solve
from slotfit.hybrid.heuristics.local_search import LocalSearch
from slotfit.hybrid.plan import PLAN
from slotfit.model.problem import Problem
from slotfit.model.run import Budget
from slotfit.packing.presolve import ReducedProblem
from slotfit.packing.repack import Repacker
from tests.exhaustive import optimum
from tests.hybrid.cases import planned, play_alone

WORK = 100_000


@pytest.mark.parametrize(
    ("jobs", "most", "bins_left", "packs"),
    [([5, 5, 9], 12, 0, False), ([5, 5], 12, 0, True), ([5, 5, 9, 9], 40, 1, False)],
)
def test_the_heuristics_answer_when_the_forced_choices_take_every_useful_bin(jobs, most, bins_left, packs):
    reduced = ReducedProblem(Problem.build(1, jobs, [(0, 5, 6), (0, 11, 12)]), 12, most)
    assert len(reduced.windows) == bins_left
    repacker = Repacker(reduced, Random(0), Budget())
    assert repacker.fill(12) == repacker.improve(WORK) == ([] if packs else None)
    assert repacker.overrun == (30 if bins_left else None)
    assert LocalSearch(reduced, 12, repacker.contents, Random(0)).advance(WORK, Budget()) is None


def test_the_steps_answer_where_windows_hold_one_job():
    names = [row.name for row in PLAN if row.name != "rounded copy" and "rounding" not in row.name]
    for seed in range(40):
        rng = Random(seed)
        machines = rng.randint(1, 2)
        spans = [
            {"machine": machine + 1, "start": 16 * turn + rng.randint(8, 14), "end": 16 * turn + 16}
            for machine in range(machines)
            for turn in range(rng.randint(2, 4))
        ]
        jobs = [rng.randint(8, 14) for _ in range(5)] + [rng.randint(15, 40)]
        data = {"machines": machines, "jobs": jobs, "reservations": spans}
        run = play_alone(data, *planned(*names[seed % len(names) :], "bin completion"), turns=20, work=WORK)
        assert run.bound == run.makespan == optimum(data), data


def test_one_long_job_after_windows_that_the_presolve_fills():
    spans = [
        {"machine": 1, "start": 999, "end": 1000, "every": 2000, "count": 33},
        {"machine": 1, "start": 97000, "end": 97001},
    ]
    jobs = [999, *[1000] * 63, 32000]
    result = solve(Instance.from_dict({"machines": 1, "jobs": jobs, "reservations": spans}))
    assert (result.status, result.makespan) == ("optimal", 128001)
