"""The soft knapsack and its minimum, against sums over every sequence of items."""

from collections import Counter
from math import exp, log
from random import Random

import numpy as np
import pytest

from slotfit.hybrid.kernels.tilted_knapsack import BLOCK
from slotfit.hybrid.smoothed_lp.descent import Descent
from slotfit.hybrid.smoothed_lp.dual import EXPECT, EXPECT_TILTED, SmoothedDual, WorkCounter, evaluation_work
from slotfit.hybrid.smoothed_lp.params import SMOOTHED
from slotfit.model.run import Budget
from slotfit.packing.params import COST
from tests.hybrid.cases import planted


def sequences(lengths, room):
    yield ()
    for item_type, length in enumerate(lengths):
        if length <= room:
            yield from ((item_type, *rest) for rest in sequences(lengths, room - length))


def chances(lengths, weights, room):
    """The soft maximum, and each sequence's chance."""
    weighed = {row: sum(weights[t] for t in row) for row in sequences(lengths, room)}
    peak = max(weighed.values())
    soft = peak + log(sum(exp(weight - peak) for weight in weighed.values()))
    return soft, {row: exp(weight - soft) for row, weight in weighed.items()}


def dual(items, bins):
    lengths, counts = zip(*sorted(Counter(items).items(), reverse=True), strict=True)
    return SmoothedDual(np.array(lengths), np.array(counts), np.array(bins), WorkCounter(Budget()))


def check_against_all_sequences(lp, bins, weights):
    value, uses = -(lp.counts @ weights), np.zeros(len(weights))
    for room in bins:
        soft, rows = chances(lp.lengths.tolist(), weights, room)
        value += soft
        for row, chance in rows.items():
            np.add.at(uses, list(row), chance)
    point = lp.at(weights)
    assert point.value == pytest.approx(value, abs=1e-5)
    assert point.uses == pytest.approx(uses, abs=1e-5)


@pytest.mark.parametrize("shortest", [1, 7, 40, BLOCK + 30])
def test_the_value_and_the_uses_match_a_sum_over_all_sequences(shortest):
    """The spreads lie on both sides of what floats can hold without logarithms."""
    needed_logarithms = Counter()
    for spread in (1, 5, 200, 500, 1000, 5000):
        for seed in range(10):
            rng = Random(seed)
            items = [shortest, *(rng.randint(shortest, 6 * shortest) for _ in range(5))]
            bins = [rng.randint(0, 5 * shortest) for _ in range(3)] * 2
            lp = dual(items, bins)
            check_against_all_sequences(
                lp, bins, np.array([rng.uniform(-spread, spread) for _ in lp.lengths])
            )
            needed_logarithms[lp.counter.work > 2 * COST.soft_call] += 1
    assert min(needed_logarithms[True], needed_logarithms[False]) >= 3


def test_a_bin_with_more_sequences_than_a_float_can_count():
    """The sequences of ones and twos that fit in c number the Fibonacci number c + 3, less 1."""
    room, (before, last) = 2000, (0, 1)
    for _ in range(room + 2):
        before, last = last, before + last
    assert dual([2, 1], [room]).at(np.zeros(2)).value == pytest.approx(log(last - 1))


def test_steep_weights_need_no_logarithms_while_every_bin_can_be_filled_well():
    lp, weights = dual([900, 700, 600], [1500, 1600, 500]), np.array([9000.0, 7001.0, 5999.0])
    check_against_all_sequences(lp, [1500, 1600, 500], weights)
    assert lp.counter.work < COST.soft_call + evaluation_work(3, 600, 1600)


@pytest.mark.parametrize(("kernel", "scale"), [(EXPECT_TILTED, 1), (EXPECT, 1000)])
def test_the_interpreter_gives_the_compiled_kernels_very_floats(kernel, scale, monkeypatch):
    lp = dual([31, 40, 40, 57], [150])
    kernel.compile()
    point, calls = lp.at(scale * lp.first_weights(SMOOTHED.first_weight)), []
    monkeypatch.setattr(kernel, "_compiled", lambda *given: calls.append(1) or kernel.function(*given))
    again = lp.at(point.weights)
    assert calls
    assert (again.soft.tolist(), again.uses.tolist()) == (point.soft.tolist(), point.uses.tolist())


def test_patterns_are_drawn_by_their_chances():
    lp, weights, draws = dual([7, 5, 3], [11]), np.array([1.5, 0.2, -0.3]), 5000
    rows = lp.draw(lp.at(weights), np.full(draws, 11), np.random.default_rng(0)).tolist()
    drawn = Counter(tuple(item_type for item_type in row if item_type >= 0) for row in rows)
    _, expected = chances([7, 5, 3], weights, 11)
    assert set(drawn) == set(expected)
    assert [drawn[row] / draws for row in expected] == pytest.approx(list(expected.values()), abs=0.02)


@pytest.mark.parametrize("extra", [-1, 1])
def test_the_descent_uses_each_item_once_or_finds_the_bins_overfull(extra):
    for seed in range(3):
        items, bins = planted(seed, bins=20, lengths=(20, 60))
        lp = dual(items, [room + extra for room in bins])
        descent = Descent(lp, lp.first_weights(SMOOTHED.first_weight))
        for _ in range(300):
            if not descent.settled(1e-3):
                descent.step()
        assert descent.overfull == (extra < 0)
        assert descent.overfull or descent.point.uses == pytest.approx(lp.counts, abs=0.02)
