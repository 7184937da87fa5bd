"""The pattern LP's refutations against exhaustive search."""

from collections import Counter
from random import Random

import numpy as np
import pytest

from slotfit.model.problem import Problem
from slotfit.model.run import Budget
from slotfit.packing.bounds import refute
from slotfit.packing.presolve import ReducedProblem
from slotfit.pattern_lp.relaxation import Relaxation
from tests.exhaustive import optimum, random_instance
from tests.hybrid.cases import (
    ENDLESS,
    confirm,
    fits,
    problem_of,
    relaxation_of,
    small_questions,
    solve_root,
)


@pytest.fixture(scope="module")
def beyond_counting():
    return [(*question, fits(*question)) for question in small_questions(500) if refute(*question) is None]


@pytest.mark.parametrize("relaxed_bins", [0, 1])
def test_the_lp_refutes_what_counting_cannot_and_nothing_that_fits(beyond_counting, relaxed_bins):
    refuted = 0
    for items, bins, packable in beyond_counting[:250]:
        relaxation, horizon = relaxation_of(items, bins, max(bins) - relaxed_bins)
        relaxed = solve_root(relaxation)
        assert relaxed.fits or not packable
        if relaxed.spare < 0:
            assert not packable, (items, bins)
            assert confirm(
                relaxation.refute(horizon, relaxed.weights), horizon + 1, relaxation.reduced.problem
            )
            refuted += 1
    assert refuted >= 10


@pytest.mark.parametrize("spare_bins", [0, 3])
def test_strictly_it_refutes_bins_of_millions_that_are_one_tick_short(spare_bins):
    """Bins that stay empty are worth more than that tick, unless what is missing costs enough."""
    for rng in map(Random, range(2)):
        items = [rng.randint(50_000, 400_000) for _ in range(40)]
        bins = [sum(items) // 2, (sum(items) - 1) // 2]
        relaxation, _ = relaxation_of(items + [30_000] * bool(spare_bins), bins + [40_000] * spare_bins)
        assert relaxation.solve(relaxation.counts, relaxation.bins, ENDLESS, strictly=True).spare < 0


def test_one_lp_serves_every_horizon_with_forced_choices_and_a_common_divisor():
    refuted = Counter()
    for seed in range(120):
        data = random_instance(seed, jobs=7, reservations=9)
        data["jobs"] = [length * (1 + seed % 2 * 2) for length in data["jobs"]]
        problem, best = problem_of(data), optimum(data)
        reduced = ReducedProblem(problem, max(best - 3, 0), best + 3)
        if not reduced.lengths:
            continue
        relaxation = Relaxation(reduced, reduced.least, (ENDLESS, 25, 12)[seed % 3], Budget())
        for horizon in Random(seed).sample(range(reduced.least, best + 2), 2):
            relaxation.move_to(horizon)
            weights = solve_root(relaxation).weights
            assert relaxation.refute(best, weights) is None, seed
            if proof := relaxation.refute(horizon, weights):
                assert confirm(proof, horizon + 1, problem) <= best
                refuted.update(
                    fixed=bool(reduced.fixed),
                    divided=reduced.unit > 1,
                    relaxed=int(relaxation.is_relaxed.any()),
                )
    assert min(refuted.values()) >= 10


def test_weights_add_up_exactly_beyond_64_bits():
    problem = Problem.build(100_000, [1] * 100_000 + [60_000] * 100_000)
    relaxation = Relaxation(ReducedProblem(problem, 60_001, 200_000), 60_001, ENDLESS, Budget())
    assert relaxation.refute(100_000, np.array([1 << 30, 1 << 30])) is None
