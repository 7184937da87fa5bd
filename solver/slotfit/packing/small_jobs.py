"""Small jobs are those so short that they fit wherever the others are put."""

from bisect import bisect_left
from collections.abc import Iterable, Sequence
from heapq import heapify, heapreplace
from itertools import accumulate

from slotfit.packing.presolve import Contents


def count_large_jobs(falling: Sequence[int], capacities: Sequence[int]) -> int:
    """How many of the longest jobs decide whether all fit the bins. Equal jobs stay together.

    A job finds no room only if every bin has less left than its length. So a job is small if the bins
    have more room than that, beside all jobs at least as long, and every shorter job is small too.

    >>> count_large_jobs([9, 8, 2, 1], [10, 10])
    2
    """
    count, left = len(falling), sum(capacities) - sum(falling)
    rising = sorted(capacities)
    sums = [0, *accumulate(rising)]
    while count and left >= 0:
        length = falling[count - 1]
        smaller = bisect_left(rising, length)
        if left + length <= sums[smaller] + (len(rising) - smaller) * (length - 1):
            break
        while count and falling[count - 1] == length:
            count, left = count - 1, left + length
    return count


def spread(lengths: Iterable[int], contents: Contents, capacities: list[int]) -> None:
    """Add each length to the bin with the most room."""
    emptiest = [(sum(content) - capacities[index], index) for index, content in enumerate(contents)]
    heapify(emptiest)
    for length in lengths if emptiest else ():
        excess, index = emptiest[0]
        contents[index].append(length)
        heapreplace(emptiest, (excess + length, index))
