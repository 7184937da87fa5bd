"""Subset sum by four lists: finds each a + b + c + d in a range, with one term from each sorted list.

The method is from Schroeppel and Shamir, "A T = O(2^(n/2)), S = O(2^(n/4)) algorithm for certain NP-complete
problems" (1981). The left sums a + b and the right sums c + d are never all stored. They are made one slice
of values at a time. The left sums of a slice go into a hash table by their leading bits, and each right sum
looks up its partners there.
"""

from slotfit.kernels.arrays import Ints, IntTable

WORK, NEXT, WIDTH, HITS = range(4)  # places in `state`
GOING, DONE, FULL, TIED = range(4)

CELL_BITS = 4  # each chain of the table has 2⁴ cells, whose marks spare most look-ups the chain
MOST_CHAIN_STEPS = 4  # for each place in the table; a slice whose sums cluster takes more, and is halved
NO_ROOM, CROWDED = -1, -2  # in place of a number of hits


def count_pairs(first: Ints, second: Ints, low: int, high: int) -> int:
    """How many pairs have a sum from `low` up to, but not including, `high`."""
    count, begin, end = 0, len(second), len(second)
    for one in range(len(first)):
        while end > 0 and first[one] + second[end - 1] >= high:
            end -= 1
        while begin > 0 and first[one] + second[begin - 1] >= low:
            begin -= 1
        count += end - begin
    return count


def store_pairs(
    first: Ints, second: Ints, low: int, high: int, shift: int, chains: IntTable, pairs: IntTable
) -> None:
    """`chains` gets each chain's marks and its head, and `pairs` each pair's sum, number and successor."""
    for chain in range(((high - 1 - low) >> shift >> CELL_BITS) + 1):
        chains[chain, 0], chains[chain, 1] = 0, -1
    count, begin, end = 0, len(second), len(second)
    for one in range(len(first)):
        while end > 0 and first[one] + second[end - 1] >= high:
            end -= 1
        while begin > 0 and first[one] + second[begin - 1] >= low:
            begin -= 1
        for other in range(begin, end):
            total = first[one] + second[other]
            cell = (total - low) >> shift
            chain = cell >> CELL_BITS
            pairs[count, 0], pairs[count, 1], pairs[count, 2] = (
                total,
                one * len(second) + other,
                chains[chain, 1],
            )
            chains[chain, 0] |= 1 << (cell & ((1 << CELL_BITS) - 1))
            chains[chain, 1] = count
            count += 1


def probe_pairs(
    third: Ints,
    fourth: Ints,
    least: int,
    most: int,
    low: int,
    high: int,
    shift: int,
    chains: IntTable,
    pairs: IntTable,
    hits: IntTable,
    found: int,
) -> int:
    """Add each match's total and its pairs' numbers to `hits`. Return their count, or why not."""
    begin, end, steps = len(fourth), len(fourth), MOST_CHAIN_STEPS * len(pairs)
    for one in range(len(third)):
        while end > 0 and third[one] + fourth[end - 1] > most - low:
            end -= 1
        while begin > 0 and third[one] + fourth[begin - 1] > least - high:
            begin -= 1
        for other in range(begin, end):
            right = third[one] + fourth[other]
            first_cell = max(least - right - low, 0) >> shift
            last_cell = (min(most - right, high - 1) - low) >> shift
            marks = chains[first_cell >> CELL_BITS, 0]
            if first_cell == last_cell and not marks >> (first_cell & ((1 << CELL_BITS) - 1)) & 1:
                continue
            for chain in range(first_cell >> CELL_BITS, (last_cell >> CELL_BITS) + 1):
                pair = chains[chain, 1]
                steps -= 1
                while pair >= 0:
                    steps -= 1
                    if least <= pairs[pair, 0] + right <= most:
                        if found == len(hits):
                            return NO_ROOM
                        hits[found, 0], hits[found, 1] = pairs[pair, 0] + right, pairs[pair, 1]
                        hits[found, 2] = one * len(fourth) + other
                        found += 1
                    pair = pairs[pair, 2]
            if steps < 0 and high - low > 1:
                return CROWDED
    return found


def match(
    until: int,
    state: Ints,
    first: Ints,
    second: Ints,
    third: Ints,
    fourth: Ints,
    least: int,
    most: int,
    end: int,
    chains: IntTable,
    pairs: IntTable,
    hits: IntTable,
) -> int:
    """Go on through the left sums from `state[NEXT]` up to `end`, for totals from `least` to `most`.

    FULL leaves the state before the slice that overflowed, and `hits` full of true matches.
    TIED says that more pairs have one sum than the table holds.
    """
    sweep = len(first) + len(second) + len(third) + len(fourth)
    while state[WORK] < until:
        low = state[NEXT]
        if low >= end:
            return DONE
        high = low + min(state[WIDTH], end - low)
        lefts = count_pairs(first, second, low, high)
        rights = count_pairs(third, fourth, least - high + 1, most - low + 1) if lefts else 0
        state[WORK] += sweep
        if max(lefts, rights) > len(pairs) and high - low > 1:
            state[WIDTH] = (high - low) >> 1
            continue
        if rights:
            if lefts > len(pairs):
                return TIED
            shift = 0
            while (high - 1 - low) >> shift >> CELL_BITS >= min(lefts, len(chains)):
                shift += 1
            store_pairs(first, second, low, high, shift, chains, pairs)
            found = probe_pairs(
                third, fourth, least, most, low, high, shift, chains, pairs, hits, state[HITS]
            )
            state[WORK] += sweep + lefts + rights
            if found == CROWDED:
                state[WORK], state[WIDTH] = state[WORK] + MOST_CHAIN_STEPS * len(pairs), (high - low) >> 1
                continue
            if found == NO_ROOM:
                return FULL
            state[HITS] = found
        state[NEXT] = high
        if 3 * max(lefts, rights) < len(pairs):
            state[WIDTH] = 2 * (high - low)
    return GOING
