"""Fills one bin with next to no waste, with as few and as long items as it can, to save the short ones.

The longest items go in blindly. The last k are matched from a pool of items that are about a k-th of the room
long. Both k and the pool are the least under which, by the normal approximation, fits are to be expected.
"""

import sys
from bisect import bisect_left
from collections.abc import Iterator
from functools import cache
from math import comb, exp, prod, sqrt, tau
from random import Random
from typing import NamedTuple

import numpy as np

from slotfit.hybrid.cover.params import FIT, FitParams
from slotfit.hybrid.cover.subsets import Matcher, Subsets, all_subsets
from slotfit.hybrid.kernels.matching import DONE, FULL
from slotfit.hybrid.step import Task
from slotfit.model.run import Budget
from slotfit.packing.bounds import Integers
from slotfit.packing.params import COST


class Attempt(NamedTuple):
    """So many of the longest items, and then `shares[q]` items from `sizes[q]` of those in the pool."""

    expected: float  # fits
    blind: int
    pool: range
    sizes: list[int]
    shares: list[int]


def exact_fit(
    items: Integers, room: int, waste: int, rng: Random, budget: Budget, params: FitParams = FIT
) -> Task[list[int] | None]:
    """The positions of rising items that leave at most `waste` of the room, if one attempt finds such."""
    items = items[: items.searchsorted(room, side="right")]
    sums = np.concatenate(([0], np.cumsum(items)))
    yield COST.listing + len(items)
    if sums[-1] <= room:
        return list(range(len(items))) if room - sums[-1] <= waste else None
    attempt = _choose(_attempts(items, sums, room, waste, params), params)
    yield params.choice_work
    if attempt is None:
        return None
    kept = len(items) - attempt.blind
    room -= int(sums[-1] - sums[kept])
    quarters = _quarters(items, attempt, room, rng)
    yield params.work_per_sum * sum(len(quarter.loads) for quarter in quarters)
    found = yield from _first_fits(quarters, room, waste, attempt, budget, params)
    if not len(found.loads):
        return None
    best = found.members[np.lexsort((-found.loads, (found.members >= 0).sum(axis=1)))[0]]
    return [*best[best >= 0].tolist(), *range(kept, len(items))]


def _choose(attempts: Iterator[Attempt], params: FitParams) -> Attempt | None:
    best = None
    for attempt in attempts:
        if attempt.expected >= params.surplus:
            return attempt
        if attempt.expected >= (best.expected if best else params.least_odds):
            best = attempt
    return best


def _attempts(items: Integers, sums: Integers, room: int, waste: int, params: FitParams) -> Iterator[Attempt]:
    """For more and more matched items: the widest pool, or the narrowest that will do."""
    for count in range(1, min(params.most_items, len(items)) + 1):
        if sums[count] > room:
            return
        shares = [(count + turn) // 4 for turn in (3, 1, 2, 0)]
        size = min(
            len(items),
            count * min(_widest_hand(share, params.most_sums) // share for share in shares if share),
        )
        attempt = _attempt(items, sums, room, waste, shares, size, params.most_sums)
        while attempt.expected >= params.surplus and (size := int(size * params.narrowing)) > count:
            narrower = _attempt(items, sums, room, waste, shares, size, params.most_sums)
            if narrower.expected < params.surplus:
                break
            attempt = narrower
        yield attempt


@cache
def _widest_hand(share: int, most_sums: int) -> int:
    """The most items whose subsets of up to `share` make a list that is short enough."""
    if share == 1:
        return most_sums
    size = share
    while sum(comb(size + 1, part) for part in range(share + 1)) <= most_sums:
        size += 1
    return size


def _attempt(
    items: Integers, sums: Integers, room: int, waste: int, shares: list[int], size: int, most_sums: int
) -> Attempt:
    count = sum(shares)

    def reach(blind: int) -> int:
        """The load with so many blind items and average ones from the longest pool below them."""
        top = len(items) - blind
        width = min(size, top)
        return int(sums[-1] - sums[top]) + count * int(sums[top] - sums[top - width]) // width

    most_blind = min(len(items) - count, len(items) - int(sums.searchsorted(sums[-1] - room)))
    blind = bisect_left(range(most_blind), room, key=reach)
    top = len(items) - blind
    size, room = min(size, top), room - int(sums[-1] - sums[top])
    begin = bisect_left(
        range(top - size), room * size, key=lambda at: count * int(sums[at + size] - sums[at])
    )
    pool = items[begin : begin + size]
    ends = [size * sum(shares[: quarter + 1]) // count for quarter in range(4)]
    sizes = [end - before for before, end in zip([0, *ends], ends, strict=False)]
    if 1 << max(size + 3 >> 2, 1) <= most_sums:  # so few that the lists can hold every subset
        sizes = shares = [(size + turn) // 4 for turn in range(4)]
        choices = comb(size, count)
    else:
        choices = prod(map(comb, sizes, shares))
    spread = sqrt(count * (1 - count / size)) * float(pool.std()) + waste + 1
    miss = (room - count * float(pool.mean())) / spread
    expected = choices * (waste + 1) * exp(-miss * miss / 2) / (sqrt(tau) * spread)
    return Attempt(expected, blind, range(begin, begin + size), sizes, shares)


def _quarters(items: Integers, attempt: Attempt, room: int, rng: Random) -> list[Subsets]:
    pool, quarters = rng.sample(attempt.pool, len(attempt.pool)), []
    for size, share in zip(attempt.sizes, attempt.shares, strict=True):
        hand, pool = np.array(sorted(pool[:size]), np.int64), pool[size:]
        quarter = all_subsets(items, np.ones_like(items), hand, room, sys.maxsize, share)
        assert quarter is not None
        quarters.append(quarter)
    return quarters


def _first_fits(
    quarters: list[Subsets], room: int, waste: int, attempt: Attempt, budget: Budget, params: FitParams
) -> Task[Subsets]:
    """Sweep from where fits are densest, which is where each half holds its share of the room."""
    matcher = Matcher(quarters, params.choices, budget)
    middle = room * sum(attempt.shares[:2]) // sum(attempt.shares)
    for begin, end in ((middle, room + 1), (0, middle)):
        matcher.go_to(begin)
        outcome = yield from matcher.sweep(room - waste, room, end, params.most_work)
        if outcome != DONE:
            break
    return matcher.found(overflowed=outcome == FULL)
