"""The bounded knapsack problem by meeting in the middle, over two lists of Pareto-optimal choices.

It maximises Σ weightᵢ xᵢ subject to Σ lengthᵢ xᵢ ≤ c, on the `bundles` of `knapsack.py`. A choice of bundles
is Pareto-optimal if no other is at least as heavy and no longer. One list of such choices grows from the
longest bundles and one from the shortest, and the next bundle goes to the smaller list. Lengths and weights
both rise along a list, so one sweep over the two finds the heaviest pair within a capacity. The method is
from Horowitz and Sahni, "Computing partitions with applications to the knapsack problem" (1974).

Where weights are nearly proportional to lengths, nearly every choice is Pareto-optimal. The lists can then be
thinned: among choices whose lengths agree in the leading binary `digits`, only the one with the greatest
weight − `density` × length stays. That still finds good patterns, but it gives no upper bound.
"""

from slotfit.kernels.arrays import Int32s, Ints, IntTable

TYPE, COPIES, LENGTH, WEIGHT = range(4)  # rows of `bundles`
EXACT, THINNED, TOO_LONG = range(3)
ALL_DIGITS = 63
LIST_ROWS = 6  # lengths and weights, for each of the two lists and one to spare
SWEEPS_PER_ENTRY = 3  # passing so many entries takes as long as making one


def grow(
    old: IntTable,
    size: int,
    bundle: Ints,
    room: int,
    digits: int,
    density: float,
    new: IntTable,
    origins: Int32s,
) -> tuple[int, int]:
    """Merge a list with its copy that takes the bundle. Return the new size, and how many were thinned out.

    An origin is twice the place in the old list, and one more where the bundle is taken.
    """
    length, weight, lengths, weights = bundle[LENGTH], bundle[WEIGHT], old[0], old[1]
    lengths[size], weights[size] = room + 1, 0  # so that neither copy needs a test for its end
    new[0, 0] = new[1, 0] = origins[0] = 0
    without, with_it = 1, 0
    last = last_load = last_weight = edge = thinned = 0
    while True:
        plain, longer = lengths[without], lengths[with_it] + length
        taken, load = int(longer < plain), min(longer, plain)
        place = without + ((with_it - without) & -taken)
        gained = weights[place] + (weight & -taken)
        if load > room:
            return last + 1, thinned
        without, with_it = without + 1 - taken, with_it + taken
        if gained <= last_weight:
            continue
        if load > edge:
            last, edge = last + 1, load + (load >> digits)
        elif load > last_load:
            thinned += 1
            if gained - last_weight <= density * (load - last_load):
                continue
        last_load, last_weight = load, gained
        new[0, last], new[1, last], origins[last] = load, gained, 2 * place + taken


def trace(
    bundles: IntTable, origins: Int32s, begins: Ints, bundle: int, end: int, place: int, pattern: Ints
) -> None:
    """Add a choice to the pattern, from the last bundle that its list took in, back to `end`."""
    for index in range(bundle, end, 1 if end >= bundle else -1):
        origin = origins[begins[index] + place]
        pattern[bundles[TYPE, index]] += (origin & 1) * bundles[COPIES, index]
        place = origin >> 1


def heaviest_patterns(
    bundles: IntTable,
    count: int,
    capacities: Ints,
    digits: int,
    density: float,
    lists: IntTable,
    origins: Int32s,
    begins: Ints,
    patterns: IntTable,
    gains: Ints,
) -> tuple[int, int]:
    """Return the entries that were visited, and EXACT, THINNED, or TOO_LONG past the memory.
    The sweeps may take about as long as filling that would.

    Each of the rising `capacities` gets as many rows of `patterns`, and of their `gains` in weight: the
    heaviest for each stretch of the first list. A stretch that does not fit leaves its row empty.
    """
    room, low, high, used, outcome = capacities[len(capacities) - 1], 0, count, 0, EXACT
    early, late, spare, earlies, lates = lists[0:2], lists[2:4], lists[4:6], 1, 1
    early[0, 0] = early[1, 0] = late[0, 0] = late[1, 0] = 0
    while low < high:
        most = min(2 * min(earlies, lates), room + 1)
        if most >= lists.shape[1] or used + most > len(origins):
            return used, TOO_LONG
        rest = origins[used:]
        if earlies <= lates:
            begins[low] = used
            earlies, thinned = grow(early, earlies, bundles[:, low], room, digits, density, spare, rest)
            early, spare, low, used = spare, early, low + 1, used + earlies
        else:
            begins[high - 1] = used
            lates, thinned = grow(late, lates, bundles[:, high - 1], room, digits, density, spare, rest)
            late, spare, high, used = spare, late, high - 1, used + lates
        outcome = THINNED if thinned else outcome

    stretches, fitting, within, swept = len(gains) // len(capacities), 0, 0, 0
    for index, capacity in enumerate(capacities):
        while fitting < earlies and early[0, fitting] <= capacity:
            fitting += 1
        while within < lates and late[0, within] <= capacity:
            within += 1
        partner, swept = within - 1, swept + fitting + within
        if swept > SWEEPS_PER_ENTRY * len(origins):
            return used + swept // SWEEPS_PER_ENTRY, TOO_LONG
        for stretch in range(stretches):
            best, one, other = -1, 0, 0
            for place in range(fitting * stretch // stretches, fitting * (stretch + 1) // stretches):
                while late[0, partner] > capacity - early[0, place]:
                    partner -= 1
                if early[1, place] + late[1, partner] > best:
                    best, one, other = early[1, place] + late[1, partner], place, partner
            if best > 0:
                row = index * stretches + stretch
                gains[row] = best
                trace(bundles, origins, begins, low - 1, -1, one, patterns[row])
                trace(bundles, origins, begins, high, count, other, patterns[row])
    return used + swept // SWEEPS_PER_ENTRY, outcome
