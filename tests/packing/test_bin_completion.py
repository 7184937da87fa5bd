"""Bin completion and each of its pruning rules, against exhaustive search."""

import sys
from itertools import product
from random import Random

import numpy as np
import pytest

from slotfit.kernels.completion import WORK, complete, is_dominated, is_hopeless, recall
from slotfit.model.run import Budget, Stop
from slotfit.packing.bin_completion import BinCompletion, SearchStatus
from slotfit.packing.bounds import refute
from tests.hybrid.cases import (
    ENDLESS,
    completion_of,
    fits,
    is_packing,
    lp_one_short,
    planted,
    small_questions,
)


def kinds_of(items):
    lengths = sorted(set(items), reverse=True)
    return lengths, [items.count(length) for length in lengths]


def decide(items, bins, *, memory=1 << 12, work=ENDLESS):
    search = completion_of(items, bins, memory)
    while (outcome := search.advance(work, Budget())) is SearchStatus.OPEN:
        pass
    assert outcome is SearchStatus.IMPOSSIBLE or is_packing(outcome, items, bins)
    return outcome is not SearchStatus.IMPOSSIBLE


def test_it_agrees_with_exhaustive_search_however_it_is_paused_and_whatever_it_forgets():
    beyond_counting = packable = 0
    for items, bins in small_questions(1000):
        expected = fits(items, bins)
        assert decide(items, bins) == expected, (items, bins)
        assert decide(items, bins, memory=0, work=3) == expected, (items, bins)
        packable += expected
        beyond_counting += not expected and refute(items, bins) is None
    assert min(packable, beyond_counting) >= 50


def test_it_finds_a_perfect_packing_that_takes_much_backtracking():
    for seed in range(1500):
        items, bins = planted(seed, bins=3 + seed % 4, per_bin=(2, 4), lengths=(10, 40 + seed % 300))
        assert decide(items, bins), seed


def test_it_settles_what_the_lp_cannot():
    for items, bins in lp_one_short()[:4]:
        assert not fits(items, bins)
        assert not decide(items, bins)


def test_numbers_beyond_64_bits():
    for items, bins in small_questions(60):
        huge = [item * 10**30 + 1 for item in items], [room * 10**30 + 3 for room in bins]
        assert decide(*huge) == fits(*huge), huge


@pytest.mark.parametrize(
    ("items", "bins", "expected"),
    [([3], [], False), ([3], [2, 2], False), ([3, 3], [0, 6, 2], True), ([5, 1], [4, 4], False)],
)
def test_bins_that_hold_nothing(items, bins, expected):
    assert decide(items, bins) == expected


def test_a_pattern_is_dominated_only_if_an_undominated_one_does_as_well():
    dropped = 0
    for items, (room, *others) in small_questions(100):
        lengths, counts = kinds_of(items)
        completed = False
        for taken in product(*(range(count + 1) for count in counts)):
            if (spare := room - sum(map(int.__mul__, lengths, taken))) >= 0:
                left = list(map(int.__sub__, counts, taken))
                chosen = [item_type for item_type, copies in enumerate(taken) for _ in range(copies)]
                if is_dominated(lengths, left, chosen, 0, len(chosen), spare):
                    dropped += 1
                else:
                    completed = completed or fits(np.repeat(lengths, left).tolist(), others)
        assert completed == fits(items, [room, *others]), (items, room, others)
    assert dropped > 1000


def test_only_what_cannot_fit_is_hopeless():
    hopeless = [
        (items, bins)
        for items, bins in small_questions(1000)
        if is_hopeless(*kinds_of(items), sorted(bins), 0, sum(bins) - sum(items))
    ]
    assert len(hopeless) >= 20
    assert not any(fits(*question) for question in hopeless)
    assert is_hopeless([4], [3], [7, 7], 0, 2)  # too few places
    assert is_hopeless([9, 1], [1, 2], [4, 8], 0, 1)  # too much waste


def lines_run(function, *arguments):
    lines = 0

    def count(*_):
        nonlocal lines
        lines += 1
        return count

    before = sys.gettrace()
    sys.settrace(count)
    try:
        function(*arguments)
    finally:
        sys.settrace(before)
    return lines


@pytest.mark.parametrize(
    ("lengths", "counts", "bins"),
    [
        ([*range(1960, 1000, -40), 1000], [1] * 24 + [500_000], [*range(3400, 3416), 500_000_000]),
        (range(10**9 + 3000, 10**9, -1), [1] * 3000, [10**12 + 10**9 * 3 // 2] * 3),
    ],
    ids=["many equal items", "many used-up types"],
)
def test_a_slice_does_about_the_work_that_it_counts(lengths, counts, bins):
    search = BinCompletion(lengths, counts, bins, 64)
    lines = lines_run(complete, 3000, search._state, *search._arguments)
    assert search._state[WORK] < 10_000
    assert lines < 200 * search._state[WORK]


def test_a_step_too_long_for_the_interpreter_ends_at_the_deadline_and_then_proves_nothing():
    class Checks(Budget):
        left = 1000

        def check(self):
            self.left -= 1
            if self.left < 0:
                raise Stop

    lengths = range(10**30 + 30_000, 10**30, -1)
    search = BinCompletion(lengths, [1] * len(lengths), [10**35] * 2, 64)
    with pytest.raises(Stop):
        search.advance(ENDLESS, Checks())
    assert search._state[WORK] == 0
    assert search.advance(ENDLESS, Budget()) is SearchStatus.OPEN


def test_a_remembered_failure_matches_no_other_state():
    items = [length for length in range(1, 61) for _ in range(1 + length % 4)]
    *_, failures, layout, key = completion_of(items, [400] * 12, memory=0)._arguments
    assert failures.shape[0] == 1 < failures.shape[1]  # every state collides, and takes several words
    counts, rng = kinds_of(items)[1], Random(0)
    for _ in range(20):
        state, index = [rng.randint(0, count) for count in counts], rng.randrange(11)
        recall(failures, layout, key, state, index, True)
        assert recall(failures, layout, key, state, index, False)
        assert not recall(failures, layout, key, state, index + 1, False)
        for item_type, count in enumerate(counts):
            other = [
                *state[:item_type],
                (state[item_type] + rng.randint(1, count)) % (count + 1),
                *state[item_type + 1 :],
            ]
            assert not recall(failures, layout, key, other, index, False)
