"""The dominance criterion of Martello and Toth (1990): fix the patterns that meet it, and solve the rest.

Let every bin that can take item a have the capacity C. If a + b = C, the rest of a's bin can change places
with b. If a + b + c = C, and a's bin would waste more than the slack without a b or a c, then it holds one of
them, and its rest can change places with the other. A subset sum decides that. Each fixed bin
takes choices from the others, so where there is little slack, one often leads to the next.
"""

from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterator
from fractions import Fraction
from itertools import chain, repeat

from slotfit.base.params import Params, Share
from slotfit.hybrid.step import Context
from slotfit.hybrid.subproblems.subproblem import Remainder, Start, Subproblem
from slotfit.model.proof import Proof
from slotfit.model.run import Budget
from slotfit.model.statistics import Meter
from slotfit.packing.fill import Stock, number_items
from slotfit.packing.params import COST
from slotfit.packing.presolve import ReducedProblem
from slotfit.packing.subset_sum import by_bit_set


class DominanceParams(Params):
    """Fixing dominant patterns."""

    widest_bin: int = 1 << 17
    """With wider bins the subset sums are slow, and exact triples rare."""
    most_items: int = 2000
    """With more items, some completion nearly always avoids any two of them."""
    least_fixed: Share = Fraction(1, 8)
    """The remainder is worked on only if this part of the items is fixed."""


DOMINANCE = DominanceParams()


def dominant_patterns(stock: Stock, capacities: list[int], budget: Budget) -> Iterator[list[int]]:
    """Take each such pattern from the stock, and yield it. Each fills one of the largest bins exactly.

    >>> list(dominant_patterns(Stock([7, 6, 3, 2, 2]), [10, 10], Budget()))
    [[7, 3], [6, 2, 2]]
    """
    capacity = max(capacities)
    bins, smaller = capacities.count(capacity), max(set(capacities) - {capacity}, default=0)
    slack = sum(capacities) - sum(stock.items())
    completions: dict[int, list[list[int]]] = defaultdict(list)  # those found so far, for each item
    before = None
    while bins != before and slack >= 0:
        before = bins
        for item in [
            length for length in reversed(stock.lengths) if smaller < length and capacity <= 3 * length
        ]:
            budget.check()
            if bins and stock.take_all([item]):
                rest = _dominant_completion(stock, capacity - item, slack, completions[item])
                if rest is None:
                    stock.put_back(item)
                else:
                    stock.take_all(rest)
                    bins -= 1
                    yield [item, *rest]


def _dominant_completion(stock: Stock, room: int, slack: int, known: list[list[int]]) -> list[int] | None:
    counts = stock.counts
    if not room or room in counts:
        return [room] if room else []
    known[:] = [rest for rest in known if all(counts.get(x, 0) >= n for x, n in Counter(rest).items())]
    for short in stock.lengths[: bisect_right(stock.lengths, room // 2)]:
        long = room - short
        if counts.get(long, 0) > (long == short) and all(long in rest or short in rest for rest in known):
            other = _completion_without(stock, room, slack, (long, short))
            if other is None:
                return [long, short]
            known.append(other)
    return None


def _completion_without(stock: Stock, room: int, slack: int, avoided: tuple[int, int]) -> list[int] | None:
    """Items of other lengths that leave at most the slack."""
    lengths = (
        length
        for length in reversed(stock.lengths[: bisect_right(stock.lengths, room)])
        if length not in avoided
    )
    copies = (repeat(length, min(stock.counts[length], room // length)) for length in lengths)
    chosen = by_bit_set(chain.from_iterable(copies), room, enough=slack)
    return chosen if room - sum(chosen) <= slack else None


class DominantPatterns:
    """Fixes such patterns at the bound, where the slack is least, and solves the remainder as a subproblem.

    The remainder's bound refutes only that one horizon, but its schedules serve at any.
    """

    def __init__(self, context: Context, start: Start, params: DominanceParams = DOMINANCE) -> None:
        self._state, self._start, self._params = context.state, start, params
        self._horizon = -1
        self._open: tuple[Remainder, Subproblem] | None = None

    def advance(self, meter: Meter) -> None:
        state = self._state
        if self._horizon != state.target and len(state.problem.lengths) <= self._params.most_items:
            self._horizon = state.target
            meter.work += COST.fill * len(state.problem.lengths)
            self._open = self._reduce(self._horizon, meter.step) or self._open
        if self._open is not None:
            rest, subproblem = self._open
            if schedule := subproblem.advance(meter):
                state.offer(rest.joined(schedule), meter.step)

    def _reduce(self, horizon: int, step: str) -> tuple[Remainder, Subproblem] | None:
        state, problem = self._state, self._state.problem
        reduced = ReducedProblem(problem, horizon, horizon)
        capacities = reduced.capacities(horizon).tolist()
        if not 0 < (largest := max(capacities, default=0)) <= self._params.widest_bin:
            return None
        patterns = list(dominant_patterns(reduced.stock(), capacities, state))
        if sum(map(len, patterns)) <= self._params.least_fixed * reduced.item_count:
            return None
        windows = [
            window
            for window, capacity in zip(reduced.windows, capacities, strict=True)
            if capacity == largest
        ]
        contents = number_items(
            problem.lengths, ([item * reduced.unit for item in items] for items in patterns)
        )
        rest = Remainder.around(problem, windows[: len(contents)], contents)

        def prove(bound: int, _: Proof) -> None:
            if bound > horizon:
                state.prove(horizon + 1, Proof("search"), step)

        return rest, Subproblem(rest.problem, state, self._start, prove)
