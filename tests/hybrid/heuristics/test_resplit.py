"""Resplitting, alone, against exhaustive search."""

from itertools import product
from random import Random

import numpy as np
import pytest

from slotfit.hybrid.heuristics.resplit import Resplitting
from slotfit.hybrid.kernels.resplit import MASK_BITS, nearest_gains
from tests.exhaustive import optimum
from tests.hybrid.cases import (
    as_data,
    context_at,
    decides_packable,
    fits,
    planned,
    planted,
    play_alone,
    small_questions,
    tight,
)


def resplitter_at(items, bins):
    context, horizon = context_at(items, bins)
    return Resplitting(context), horizon


@pytest.mark.parametrize("may_stay", [False, True])
def test_the_nearest_gains_are_those_of_all_subsets(may_stay):
    for seed in range(150):
        rng = Random(seed)
        hand = rng.randint(1, 9)
        sizes = np.array([rng.randint(1, rng.choice((9, 10**12))) for _ in range(hand)])
        sides = [rng.choice((-1, 1)) for _ in range(hand)]
        gains = [int(sizes * sides @ moved[::-1]) for moved in product((0, 1), repeat=hand)]
        wanted = rng.choice(gains) + rng.randint(-3, 3)
        pool, sums = np.array([range(hand), sides]), np.zeros((3, 1 << MASK_BITS), np.int64)
        below, below_mask, above, above_mask = nearest_gains(sizes, pool, hand, wanted, sums, may_stay)
        for gain, mask, sign in ((below, below_mask, 1), (above, above_mask, -1)):
            assert mask < 0 or (gains[mask] == gain and sign * gain <= sign * wanted and (mask or may_stay))
            nearest = max((sign * other for other in gains if sign * other <= sign * wanted), default=None)
            if may_stay or nearest != 0:  # otherwise the sweep may pass the second nearest by
                assert (sign * gain if mask >= 0 else None) == nearest


def test_it_packs_the_small_questions_that_have_a_packing_and_no_others():
    answers = []
    for seed, (items, bins) in enumerate(small_questions(150)):
        answers.append(bool(decides_packable(*resplitter_at(items, bins), 1 << 20)))
        assert answers[-1] == fits(items, bins), seed
    assert 30 < sum(answers) < 120


def test_it_fills_wide_bins_exactly_after_failing_just_short_of_them():
    for seed in range(5):
        context, horizon = context_at(*planted(seed, bins=8, per_bin=(9, 14), lengths=(1000, 60_000)))
        assert context.shape.resplits
        resplitter = Resplitting(context)
        assert decides_packable(resplitter, horizon - 1, 100_000) is None
        assert decides_packable(resplitter, horizon, 1 << 28)


def test_small_jobs_are_left_out_of_the_search_and_placed_after_it():
    items, bins = planted(0, bins=5, per_bin=(4, 6), lengths=(1000, 9000))
    resplitter, horizon = resplitter_at(items + [1] * 20 + [2] * 10, [room + 10 for room in bins])
    assert decides_packable(resplitter, horizon, 1 << 28)
    assert sorted(resplitter._packing.sizes) == sorted(items)


@pytest.mark.parametrize(("items", "bins"), [([5, 4], [8]), ([5, 4], [9]), ([9], [4, 4]), ([1, 1], [9, 9])])
def test_one_bin_no_bin_large_enough_and_nothing_but_small_jobs(items, bins):
    assert bool(decides_packable(*resplitter_at(items, bins), 10_000)) == fits(items, bins)


def test_alone_it_descends_to_optima_far_above_the_bound():
    near = 0
    for seed in range(20):
        data = as_data(*tight(seed, bins=3, per_bin=(3, 3), lengths=(10**4, 10**5)))
        run = play_alone(data, *planned("resplitting"), turns=20, work=1 << 16)
        near += run.bound < optimum(data) and run.makespan <= optimum(data) * 1.001
    assert near >= 5
