"""The recurrence of `soft_knapsack.py` without logarithms, by exponential tilting.

The tilt t is the greatest weight per unit of length, and an item's factor is exp(weight − t × length), which
is at most 1. `totals[c]` is proportional to exp(soft[c] − t × c). It starts as the empty pattern's term, and

    totals[c] += Σ factorᵢ × totals[c − lengthᵢ], summed over the items i with lengthᵢ ≤ c.

This is several times quicker, but it gives up where the totals leave the range of floats.
"""

from slotfit.hybrid.kernels.soft_knapsack import folded
from slotfit.kernels.arrays import Floats, Ints

WORK, STEP = range(2)  # places in `state`
GOING, DONE, OUT_OF_RANGE = range(3)

BLOCK = 1024  # the most rooms in a block
CELLS_PER_WORK, ROW_WORK = 24, 3  # rooms that make one unit of work, and what starting on a row counts as

# These keep every product finite and normal, since subnormal floats are very slow.
EMPTY = 1e250  # the total of no room at all
LEAST_TOTAL, MOST_TOTAL = 1.0, 1e285  # the least is added to every total
ONE_BIN = 1e290  # what a bin counts as in `uses`
NEGLIGIBLE = 1e-14
LEAST_FACTOR = NEGLIGIBLE * LEAST_TOTAL / MOST_TOTAL


def block_work(type_count: int, width: int) -> int:
    return type_count * (ROW_WORK + width // CELLS_PER_WORK)


def sum_up(lengths: Ints, factors: Floats, totals: Floats, begin: int, end: int) -> bool:
    """Finish one block of totals, from the smaller ones. Return whether they are in range."""
    for item_type in range(len(lengths)):
        length, factor = lengths[item_type], factors[item_type]
        if length < end and factor > LEAST_FACTOR:
            first = max(begin, length)
            rest, total = totals[first - length :], totals[first:]
            for cell in range(end - first):
                total[cell] += factor * rest[cell]
    for room in range(begin, end):  # noqa: SIM110 - Numba compiles no generator
        if totals[room] > MOST_TOTAL:
            return False
    return True


def add_bins(bins: Floats, totals: Floats, shares: Floats, begin: int, end: int) -> bool:
    """A room's share is the bins that have it left, divided by its total.

    Return False if bins reach a room whose total has been lost beside the least one.
    """
    for room in range(begin, end):
        shares[room] += bins[room] * ONE_BIN / totals[room]
        if shares[room] * LEAST_TOTAL > NEGLIGIBLE * ONE_BIN:
            return False
        if shares[room] * totals[room] < NEGLIGIBLE * ONE_BIN:
            shares[room] = 0.0
    return True


def pass_down(
    lengths: Ints,
    factors: Floats,
    totals: Floats,
    begin: int,
    end: int,
    shares: Floats,
    uses: Floats,
    moved: Floats,
) -> None:
    """Hand one block's shares to the rooms that are left after one more item."""
    for item_type in range(len(lengths)):
        length, factor = lengths[item_type], factors[item_type]
        if length < end and factor > LEAST_FACTOR:
            first = max(begin, length)
            rest, source, target = totals[first - length :], shares[first:], shares[first - length :]
            for cell in range(end - first):
                share = factor * source[cell]
                target[cell] += share
                moved[cell] = share * rest[cell]
            uses[item_type] += folded(moved, end - first)


def expect_tilted(
    until: int,
    state: Ints,
    lengths: Ints,
    factors: Floats,
    totals: Floats,
    bins: Floats,
    shares: Floats,
    uses: Floats,
    scratch: Floats,
) -> int:
    """Finish `totals`, and add each type's expected use to `uses`. `bins` are counted by capacity."""
    width = min(lengths[len(lengths) - 1], BLOCK)
    blocks = (len(totals) + width - 1) // width
    while state[STEP] < 2 * blocks:
        if state[WORK] >= until:
            return GOING
        step = state[STEP]
        begin = width * min(step, 2 * blocks - 1 - step)
        end = min(begin + width, len(totals))
        state[STEP] += 1
        state[WORK] += block_work(len(lengths), width)
        if step < blocks:
            if not sum_up(lengths, factors, totals, begin, end):
                return OUT_OF_RANGE
        elif add_bins(bins, totals, shares, begin, end):
            pass_down(lengths, factors, totals, begin, end, shares, uses, scratch)
        else:
            return OUT_OF_RANGE
    return DONE
