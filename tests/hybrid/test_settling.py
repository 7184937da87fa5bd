"""When a run that may settle for a gap does so."""

from fractions import Fraction
from random import Random

import pytest

from slotfit.hybrid.driver import hybrid
from slotfit.hybrid.settling import SETTLING
from slotfit.model.problem import Problem
from slotfit.model.run import Run, Settings

GAP = Fraction(1, 10**6)
WIDE_GAP = SETTLING.widening * GAP


@pytest.mark.parametrize(
    ("jobs", "machines", "longest", "gap"),
    [
        (24, 3, 10**20, 0),
        (44, 18, 10**20, 0),
        (100, 40, 10**13, 0),
        (120, 3, 10**20, GAP),
        (100, 20, 10**20, WIDE_GAP),
        (200, 60, 10**20, WIDE_GAP),
        (1500, 410, 10**13, WIDE_GAP),
    ],
)
def test_a_run_settles_only_where_no_proof_is_within_reach(jobs, machines, longest, gap):
    rng = Random(jobs)
    lengths = [rng.randint(longest // 9, longest) for _ in range(jobs)]
    run = Run(Problem.build(machines, lengths), Settings(settling_gap=GAP))
    assert hybrid(run.problem, run) == 1 + gap
    assert (run.makespan == run.bound) == (gap == 0)
    assert run.makespan <= run.bound * (1 + gap)


def long_tailed(jobs, machines, seed):
    """Like real timings, with sums past 64 bits."""
    rng = Random(seed)
    lengths = [int(rng.lognormvariate(0, 1) * 10**18) + rng.randrange(10**3) for _ in range(jobs)]
    return Run(Problem.build(machines, lengths), Settings(settling_gap=GAP))


def work_of(run):
    return sum(tally.work for tally in run.statistics.tallies.values())


def test_the_work_before_settling_stays_fixed_while_the_rounded_copy_gives_the_bound():
    run = long_tailed(52, 8, seed=1)
    assert hybrid(run.problem, run) == 1 + WIDE_GAP
    assert run.statistics.bound_by == "rounded copy"
    assert SETTLING.closing_work <= work_of(run) <= 2 * SETTLING.closing_work


def test_a_tiny_gap_ends_the_run_sooner():
    run = long_tailed(70, 4, seed=0)
    assert hybrid(run.problem, run) == 1 + GAP
    assert SETTLING.proving_work <= work_of(run) < SETTLING.closing_work


def test_few_jobs_are_proved_before_the_run_would_settle():
    run = long_tailed(40, 8, seed=1)
    hybrid(run.problem, run)
    assert run.makespan == run.bound
