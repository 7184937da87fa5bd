"""Quick proofs that items cannot all be packed: by volume, by count and by subset sums."""

from collections.abc import Sequence
from functools import cached_property
from math import gcd
from typing import Any

import numpy as np
from numpy.typing import NDArray

from slotfit.model.proof import Proof

Integers = NDArray[Any]  # int64, or Python integers where a sum could overflow that

# Each of these trades the bound's strength on wide numbers against its time, which stays under a second.
_WIDEST_BIT_SET = 1 << 23
_BIT_SET_WORK = 1 << 32  # bits times distinct lengths
_BITS_PER_LISTED_SUM = 256  # with few items, a list of their sums is quicker than a wider bit set
_FEW_ITEMS = 40  # so few leave gaps between their sums at any size
_GAPLESS_ITEMS = 8  # with more, a bin that holds so many average items can be filled exactly
_ALWAYS_AFFORDABLE = 1 << 25  # bits times items
_MOST_MERGES = 2000  # items that go into a list of sums
_MOST_SUMS = 2048
_COUNT_TABLE_CELLS = 50_000  # thresholds times capacities; past it, only every so many thresholds are tried


def integers(values: Sequence[int], greatest_sum: int) -> Integers:
    """An array on which any sum up to a few times `greatest_sum` is exact."""
    return np.array(values, dtype=np.int64 if greatest_sum < 1 << 60 else object)


class Bounds:
    """Tests one set of items against any capacities up to `largest_bin`, for up to `bin_count` bins.

    `most_sums` limits the list of subset sums that stands in for a bit set when the numbers are huge.
    """

    def __init__(
        self, items: Sequence[int], largest_bin: int, bin_count: int, most_sums: int = _MOST_SUMS
    ) -> None:
        self.total = sum(items)
        self.greatest_sum = self.total + largest_bin * (bin_count + 1)
        self._items = np.sort(integers(items, self.greatest_sum))
        self._largest_bin, self._most_sums = largest_bin, most_sums
        self._lengths, self._shorter = np.unique(self._items, return_index=True)
        self._prefix = np.concatenate((np.zeros(1, self._items.dtype), np.cumsum(self._items)))
        self.divisor = gcd(*self._lengths.tolist()) or 1

    def refute(self, bins: Integers) -> Proof | None:
        """A proof that the items do not fit, if one of the three tests finds it."""
        return self.by_volume(bins) or self.by_subset_sums(bins) or self.by_count(bins)

    def by_volume(self, bins: Integers) -> Proof | None:
        """For each length, the items at least that long against the bins that can take one."""
        excess = self.volume_excess(bins)
        failing = np.flatnonzero(excess > 0)
        return Proof("volume", self._threshold(failing[0])) if len(failing) else None

    def volume_excess(self, bins: Integers) -> Integers:
        bins = np.sort(bins)
        room_from = np.concatenate((np.cumsum(bins[::-1])[::-1], np.zeros(1, bins.dtype)))
        excess: Integers = (
            self.total - self._prefix[self._shorter] - room_from[bins.searchsorted(self._lengths)]
        )
        return excess

    def by_count(self, bins: Integers) -> Proof | None:
        """For each length, the items at least that long against how many of them each bin can hold."""
        capacities, copies = np.unique(bins, return_counts=True)
        stride = 1 + len(self._lengths) * len(capacities) // _COUNT_TABLE_CELLS
        shorter = self._shorter[::stride, None]
        places = self._prefix.searchsorted(self._prefix[shorter] + capacities, side="right") - 1 - shorter
        failing = np.flatnonzero(places @ copies < len(self._items) - shorter[:, 0])
        return Proof("count", self._threshold(failing[0] * stride)) if len(failing) else None

    def by_subset_sums(self, bins: Integers) -> Proof | None:
        """All items against the bins, each lowered to the most that it can really hold."""
        if self.lowered(bins).sum() >= self.total:
            return None
        return Proof("subset_sum", exact_up_to=self._sums[1] * self.divisor)

    def lowered(self, bins: Integers) -> Integers:
        """The greatest subset sum within each capacity; past the table's end, a multiple of the divisor."""
        sums, limit = self._sums
        units = bins // self.divisor
        return (
            np.where(units <= limit, sums[sums.searchsorted(units, side="right") - 1], units) * self.divisor
        )

    def _threshold(self, index: Any) -> int:
        return int(self._lengths[index])

    @cached_property
    def _sums(self) -> tuple[Integers, int]:
        """Every subset sum up to a limit, and that limit, both divided by the divisor."""
        count, limit = len(self._items), self._largest_bin // self.divisor
        # Gaps between sums close once a bin holds several items, unless the items are few.
        useful = max(_GAPLESS_ITEMS * self.total // self.divisor, _ALWAYS_AFFORDABLE) // max(count, 1)
        if count > _FEW_ITEMS:
            limit = min(limit, useful)
        items = self._items[: self._items.searchsorted(limit * self.divisor, side="right")] // self.divisor
        if limit <= min(
            _WIDEST_BIT_SET,
            _BIT_SET_WORK // max(len(self._lengths), 1),
            _BITS_PER_LISTED_SUM << min(count, _FEW_ITEMS),
        ):
            return _sums_by_bit_set(items, limit).astype(items.dtype), limit
        return _least_sums(items, limit, self._most_sums)


def _sums_by_bit_set(ascending: Integers, limit: int) -> Integers:
    everything = (1 << limit + 1) - 1
    reachable, exhausted = 1, 0
    for item in ascending.tolist():
        if item == exhausted:
            continue
        extended = (reachable | reachable << item) & everything
        if extended == reachable:
            if (everything ^ reachable).bit_length() <= item:  # no gap is left that a later item could fill
                break
            exhausted = item
        reachable = extended
    packed = np.frombuffer(reachable.to_bytes(limit // 8 + 1, "little"), np.uint8)
    return np.flatnonzero(np.unpackbits(packed, bitorder="little").view(bool))


def _least_sums(ascending: Integers, limit: int, most: int) -> tuple[Integers, int]:
    """Lower the limit as far as it takes to keep at most `most` sums."""
    sums, exhausted = np.zeros(1, ascending.dtype), 0
    for position, item in enumerate(ascending.tolist()):
        if position == _MOST_MERGES:
            limit = min(limit, item - 1)
        if item > limit:
            break
        if item == exhausted:
            continue
        merged = np.concatenate((sums, sums[: sums.searchsorted(limit - item, side="right")] + item))
        merged.sort(kind="stable")
        merged = merged[np.concatenate(([True], merged[1:] != merged[:-1]))]
        if len(merged) == len(sums):
            exhausted = item
        sums = merged[:most]
        if len(merged) > most:
            limit = int(merged[most]) - 1
    return sums, limit


def _prepare(items: Sequence[int], bins: Sequence[int]) -> tuple[Bounds, Integers]:
    bounds = Bounds([item for item in items if item], max(bins, default=0), len(bins))
    return bounds, integers(bins, bounds.greatest_sum)


def refute(items: Sequence[int], bins: Sequence[int]) -> Proof | None:
    """A certified proof that not all items fit, if a quick one exists.

    >>> refute([4, 4, 4], [7, 7]).kind
    'subset_sum'
    """
    bounds, capacities = _prepare(items, bins)
    return bounds.refute(capacities)


def packable_bound(items: Sequence[int], bins: Sequence[int]) -> int:
    """A proved upper bound on the length that can be packed.

    >>> packable_bound([4, 4, 4, 9], [7, 7])
    8
    """
    largest = max(bins, default=0)
    bounds, capacities = _prepare([item for item in items if item <= largest], bins)
    return bounds.total - int(bounds.volume_excess(bounds.lowered(capacities)).max(initial=0))
