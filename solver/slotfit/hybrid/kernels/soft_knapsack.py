"""The unbounded knapsack with log-sum-exp in place of the maximum, for the smoothed dual.

`soft[c]` is the logarithm of Σ exp(weight of s), over all sequences s of items that fit in a room of c. So

    soft[c] = log(1 + Σ exp(weightᵢ + soft[c − lengthᵢ])), summed over the items i with lengthᵢ ≤ c.

A forward pass fills in that table. A backward pass gives its gradient, which is each item's expected use if
a sequence is drawn with a probability proportional to exp(its weight).

Weights differ by thousands, so everything is kept in logarithms. `lengths` are in falling order. Rooms that
differ by less than the shortest length do not depend on each other, so they are computed in blocks, whose
plain loops the compiler turns into vector instructions.
"""

from math import log

from slotfit.kernels.arrays import Floats, Ints

WORK, STEP = range(2)  # places in `state`

BLOCK = 512  # the most rooms in a block; its scratch rows should stay in the fastest cache
NEGLIGIBLE = -32.0  # e to this is lost beside 1
CELLS_PER_WORK, ROW_WORK = 6, 3  # rooms that make one unit of work, and what starting on a row counts as


def power(exponent: float) -> float:
    """e to an exponent up to 0: a series, squared eight times, since `exp` does not vectorise.

    With fewer squarings, the uses stray so far from the gradient that a descent stalls.
    """
    x = max(exponent, NEGLIGIBLE) * (1 / 256)
    x = 1 + x * (1 + x * (1 / 2 + x * (1 / 6 + x * (1 / 24))))
    for _ in range(8):
        x *= x
    return x


def block_work(type_count: int, width: int) -> int:
    return type_count * (ROW_WORK + width // CELLS_PER_WORK)


def sum_up(
    lengths: Ints, weights: Floats, soft: Floats, begin: int, end: int, peaks: Floats, sums: Floats
) -> None:
    """Work out `soft` for one block of rooms, from the smaller ones."""
    for cell in range(end - begin):
        peaks[cell] = 0.0  # the empty pattern
    for item_type in range(len(lengths)):
        length, weight = lengths[item_type], weights[item_type]
        if length < end:
            first = max(begin, length)
            rest, peak = soft[first - length :], peaks[first - begin :]
            for cell in range(end - first):
                peak[cell] = max(peak[cell], rest[cell] + weight)
    for cell in range(end - begin):
        sums[cell] = power(-peaks[cell])
    for item_type in range(len(lengths)):
        length, weight = lengths[item_type], weights[item_type]
        if length < end:
            first = max(begin, length)
            rest, peak, total = soft[first - length :], peaks[first - begin :], sums[first - begin :]
            for cell in range(end - first):
                total[cell] += power(rest[cell] + weight - peak[cell])
    for cell in range(end - begin):
        soft[begin + cell] = peaks[cell] + log(sums[cell])


def pass_down(
    lengths: Ints,
    weights: Floats,
    soft: Floats,
    begin: int,
    end: int,
    flow: Floats,
    uses: Floats,
    moved: Floats,
) -> None:
    """Share out the bins that have one block's rooms left among the items that they take next."""
    for item_type in range(len(lengths)):
        length, weight = lengths[item_type], weights[item_type]
        if length < end:
            first = max(begin, length)
            rest, whole, source = soft[first - length :], soft[first:], flow[first:]
            target, count = flow[first - length :], end - first
            for cell in range(count):
                moved[cell] = source[cell] * power(rest[cell] + weight - whole[cell])
            for cell in range(count):
                target[cell] += moved[cell]
            uses[item_type] += folded(moved, count)


def folded(values: Floats, count: int) -> float:
    """The sum, by adding one half onto the other, since a running sum of floats does not vectorise."""
    while count > 16:
        half = count // 2
        count -= half
        upper = values[count:]
        for cell in range(half):
            values[cell] += upper[cell]
    total = 0.0
    for cell in range(count):
        total += values[cell]
    return total


def expect(
    until: int,
    state: Ints,
    lengths: Ints,
    weights: Floats,
    soft: Floats,
    flow: Floats,
    uses: Floats,
    scratch: Floats,
) -> int:
    """Fill in `soft`, and add each type's expected use to `uses`. Return 1 when done, or 0 at the work limit.

    `flow` starts as the number of bins of each capacity.
    """
    width = min(lengths[len(lengths) - 1], BLOCK)
    blocks = (len(soft) + width - 1) // width
    while state[STEP] < 2 * blocks:
        if state[WORK] >= until:
            return 0
        step = state[STEP]
        begin = width * min(step, 2 * blocks - 1 - step)
        end = min(begin + width, len(soft))
        if step < blocks:
            sum_up(lengths, weights, soft, begin, end, scratch[:BLOCK], scratch[BLOCK:])
        else:
            pass_down(lengths, weights, soft, begin, end, flow, uses, scratch)
        state[STEP] += 1
        state[WORK] += block_work(len(lengths), width)
    return 1


def draw_items(
    until: int,
    state: Ints,
    lengths: Ints,
    weights: Floats,
    soft: Floats,
    rooms: Ints,
    chances: Floats,
    drawn: Ints,
) -> int:
    """Draw a next item for each room, by its number in `chances`. It is -1 where the pattern ends."""
    while state[STEP] < len(rooms):
        if state[WORK] >= until:
            return 0
        index = state[STEP]
        room, chance, item_type = rooms[index], chances[index], len(lengths) - 1
        drawn[index] = -1
        while item_type >= 0 and lengths[item_type] <= room:
            chance -= power(soft[room - lengths[item_type]] + weights[item_type] - soft[room])
            if chance < 0:
                drawn[index] = item_type
                break
            item_type -= 1
        state[STEP] += 1
        state[WORK] += 1 + (len(lengths) - item_type) // 2
    return 1
