"""Fills bins, smallest first, each as full as a subset of the remaining items allows."""

from bisect import bisect_left, bisect_right, insort
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, count, islice, repeat
from operator import itemgetter
from random import Random

from slotfit.model.packing import Packing
from slotfit.model.run import Budget
from slotfit.packing.params import COST
from slotfit.packing.subset_sum import fullest_subset, subset_sum_work

WIDEST_BIT_SET = 1 << 22  # a wider one is too slow, and such a room is closed by a pair alone
_BITS_KEPT = 1 << 29  # the memory of one subset sum, which keeps a bit set for each item
_GIVE_BACK_GROWTH = 4  # each failed subset sum reopens so many times more of the bin
_MOST_GIVEN_BACK = 64
_VARIED_ROOM = 3  # a varied bulk stops at room for so many of the longest items
_PAIRS_TRIED, _WIDE_PAIRS_TRIED = 1000, 60  # with huge numbers an exact pair is not to be hoped for


class Stock:
    """Items of positive length that are not packed yet. Equal items are counted together."""

    def __init__(self, items: Iterable[int]) -> None:
        """`items` are lengths, or a Counter of them."""
        self.counts = dict(Counter(items))
        self.lengths = sorted(self.counts)  # those in stock
        self.work = 0  # of the searches for pairs and subsets

    def take(self, length: int, copies: int = 1) -> None:
        self.counts[length] -= copies
        if not self.counts[length]:
            del self.counts[length], self.lengths[bisect_left(self.lengths, length)]

    def take_all(self, content: list[int]) -> bool:
        """Take these items if all of them are in stock."""
        wanted = Counter(content).items()
        if any(self.counts.get(length, 0) < copies for length, copies in wanted):
            return False
        for length, copies in wanted:
            self.take(length, copies)
        return True

    def put_back(self, length: int) -> None:
        if length not in self.counts:
            insort(self.lengths, length)
        self.counts[length] = self.counts.get(length, 0) + 1

    def items(self) -> list[int]:
        return list(chain.from_iterable(repeat(length, self.counts[length]) for length in self.lengths))


def fill_bins(items: Sequence[int], bins: Sequence[int], budget: Budget) -> Packing:
    """Pack by subset sums, preferring long items. It promises nothing, and is often perfect.

    >>> fill_bins([5, 4, 3, 3], [7, 8], Budget()).length
    15
    """
    stock = Stock(item for item in items if item)
    contents: list[list[int]] = [[] for _ in bins]
    for index in sorted(range(len(bins)), key=bins.__getitem__):
        budget.check()
        contents[index] = fill_bin(stock, bins[index])
    return Packing.of(items, number_items(items, contents))


def number_items(items: Sequence[int], contents: Iterable[Iterable[int]]) -> list[list[int]]:
    """Turn bins of lengths into bins of item numbers."""
    numbers: dict[int, list[int]] = {}
    for number in range(len(items) - 1, -1, -1):
        numbers.setdefault(items[number], []).append(number)
    return [[numbers[length].pop() for length in content] for content in contents]


def fill_bin(
    stock: Stock,
    capacity: int,
    *,
    bulk: Iterator[int] | None = None,
    shuffler: Random | None = None,
    quickly: bool = False,
) -> list[int]:
    """Take from the stock, and return, items that fill the capacity as nearly as can be found.

    Most of the bin is filled blindly: with the longest items, or with those that `bulk` names, which
    keeps the stock varied. Then it is closed by a pair, or failing that by a subset sum over more and
    more of its room. With a `shuffler`, that subset sum prefers random items to long ones.
    With `quickly`, there is no subset sum, and fewer pairs are tried.
    """
    content = _take_bulk(stock, capacity, bulk)
    room = capacity - sum(content)
    closers = _best_pair(stock, room, quickly) if shuffler is None else []
    best, least_waste = content + closers, room - sum(closers)
    given_back = 1 if shuffler is None else _GIVE_BACK_GROWTH
    while least_waste and not quickly:
        for _ in range(min(given_back, len(content))):
            room += content[-1]
            stock.put_back(content.pop())
        if room > WIDEST_BIT_SET:
            break
        closers = _fullest_subset(stock, room, shuffler)
        if room - sum(closers) < least_waste:
            best, least_waste = content + closers, room - sum(closers)
        if not content or given_back > _MOST_GIVEN_BACK:
            break
        given_back *= _GIVE_BACK_GROWTH
    # `content` only ever shrank, so it is still the start of `best`.
    for length in best[len(content) :]:
        stock.take(length)
    return best


def _take_bulk(stock: Stock, room: int, bulk: Iterator[int] | None) -> list[int]:
    """Take items until two of the longest would fill the room."""
    content: list[int] = []
    lengths, counts = stock.lengths, stock.counts
    if bulk is not None and lengths and room > (least_room := _VARIED_ROOM * lengths[-1]):
        for length in bulk:
            left = counts.get(length, 0)
            if left > 1:
                counts[length] = left - 1  # as `take` does, which is too slow for every job of a huge input
            elif left:
                stock.take(length)
                least_room = _VARIED_ROOM * lengths[-1] if lengths else room
            else:
                continue
            content.append(length)
            room -= length
            if room <= least_room:
                break
    while lengths and lengths[0] <= room:
        length = lengths[-1] if lengths[-1] <= room else lengths[bisect_right(lengths, room) - 1]
        copies = min(counts[length], (room - 1) // length - 1)
        if copies <= 0:
            break
        stock.take(length, copies)
        content += [length] * copies
        room -= length * copies
    return content


def _best_pair(stock: Stock, room: int, quickly: bool) -> list[int]:
    """The fullest choice of one or two items, among those led by the longest that fit."""
    lengths, counts = stock.lengths, stock.counts
    if room in counts:
        return [room]
    fitting = bisect_right(lengths, room)
    if not fitting:
        return []
    best, fullest = [lengths[fitting - 1]], lengths[fitting - 1]
    leaders = bisect_right(lengths, room - lengths[0])
    tries = _WIDE_PAIRS_TRIED if quickly or room > WIDEST_BIT_SET else _PAIRS_TRIED
    for index in range(leaders - 1, max(leaders - tries, 0) - 1, -1):
        first = lengths[index]
        if 2 * first <= fullest:
            break
        partner = bisect_right(lengths, room - first, 0, index + (counts[first] > 1)) - 1
        if partner >= 0 and first + lengths[partner] > fullest:
            best, fullest = [first, lengths[partner]], first + lengths[partner]
            if fullest == room:
                break
        stock.work += COST.fill_length
    return best


def _fullest_subset(stock: Stock, room: int, shuffler: Random | None) -> list[int]:
    """It prefers long items, or with a `shuffler` random ones."""
    lengths = stock.lengths[: bisect_right(stock.lengths, room)][::-1]
    most_steps = _BITS_KEPT // (room + 1)
    if len(lengths) > most_steps:  # too many to try them all, so try an even sample
        lengths = lengths[:: len(lengths) // most_steps + 1]
    if shuffler is not None:
        shuffler.shuffle(lengths)
    steps, items = count(), islice(_copies(stock, lengths, room, most_steps), 2 * most_steps)
    chosen = fullest_subset(map(itemgetter(0), zip(items, steps, strict=False)), room)
    stock.work += COST.fill_length * len(lengths) * (shuffler is not None) + subset_sum_work(
        next(steps), room
    )
    return chosen


def _copies(stock: Stock, lengths: list[int], room: int, most: int) -> Iterator[int]:
    """Each length as often as it is in stock and fits the room."""
    for length in lengths:
        yield length
        if (copies := stock.counts[length]) > 1:
            yield from repeat(length, min(copies, room // length, most) - 1)
