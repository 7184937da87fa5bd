"""The fullest subset of some lengths that fits a room.

Of several such subsets, each function gives the one that does without the last lengths wherever it can.
"""

from collections.abc import Iterable, Sequence
from itertools import chain, islice

import numpy as np

from slotfit.packing.bounds import Integers
from slotfit.packing.params import COST

_NARROW_BITS = 16  # in a room of fewer bits, a bit set is quicker than any list of sums
_BITS_PER_SUM = 7  # listing one sum takes as long as about 2⁷ bits of a bit set do, over all its steps


def fullest_subset(lengths: Iterable[int], room: int) -> list[int]:
    """In a wide room it first meets in the middle, which will do if the lengths are few or fit exactly.

    >>> fullest_subset([5, 4, 3, 2, 1], 7), fullest_subset([500_000, 400_000, 300_001], 800_000)
    ([3, 4], [300001, 400000])
    """
    later, most = iter(lengths), most_for_halves(room)
    if not most:
        return by_bit_set(later, room)
    first = list(islice(later, most + 1))
    chosen = by_halves(first[:most], room)
    return chosen if len(first) <= most or sum(chosen) == room else by_bit_set(chain(first, later), room)


def subset_sum_work(length_count: int, room: int) -> int:
    """That of `fullest_subset`, if it looked at so many lengths."""
    if length_count <= most_for_halves(room) + 1 and most_for_halves(room):
        return COST.fill * length_count + (COST.fill_length << length_count // 2)
    return length_count * (COST.fill_length + room // COST.fill_bits)


def most_for_halves(room: int) -> int:
    """Up to so many lengths, meeting in the middle is quicker than a bit set."""
    return 2 * (room.bit_length() - _BITS_PER_SUM) if room.bit_length() > _NARROW_BITS else 0


def by_bit_set(lengths: Iterable[int], room: int, enough: int = 0) -> list[int]:
    """It ends once a subset leaves at most `enough` of the room. Bit w of `unused` says that one leaves w."""
    unused, goal = 1 << room, (2 << min(enough, room)) - 1
    steps: list[tuple[int, int]] = []
    for length in lengths:
        steps.append((length, unused))
        unused |= unused >> length
        if unused & goal:
            break
    waste = (unused & -unused).bit_length() - 1
    chosen = []
    for length, before in reversed(steps):
        if not before >> waste & 1:
            chosen.append(length)
            waste += length
    return chosen


def by_halves(lengths: Sequence[int], room: int) -> list[int]:
    """Horowitz and Sahni's method: each sum of the later half takes its best partner in the earlier half."""
    half = len(lengths) // 2
    (early, early_masks), (late, late_masks) = _sums(lengths[:half], room), _sums(lengths[half:], room)
    early, firsts = np.unique(early, return_index=True)
    partners = early.searchsorted(room - late, side="right") - 1
    best = (late + early[partners]).argmax()
    mask = int(late_masks[best]) << half | int(early_masks[firsts[partners[best]]])
    return [lengths[place] for place in reversed(range(len(lengths))) if mask >> place & 1]


def _sums(lengths: Sequence[int], room: int) -> tuple[Integers, Integers]:
    """The sums within the room, and their subsets as rising masks."""
    width = len(lengths)
    entries = np.zeros(1, np.int64)  # each has its sum above its mask
    for place, length in enumerate(lengths):
        fitting = entries[entries < (room - length + 1) << width]
        entries = np.concatenate((entries, fitting + ((length << width) + (1 << place))))
    return entries >> width, entries & ((1 << width) - 1)
