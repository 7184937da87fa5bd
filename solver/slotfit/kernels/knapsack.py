"""The bounded knapsack problem by dynamic programming, for all capacities at once.

For each capacity c, it maximises Σ weightᵢ xᵢ subject to Σ lengthᵢ xᵢ ≤ c, with integers 0 ≤ xᵢ ≤ countᵢ.
This is the pricing problem of Gilmore and Gomory, "A linear programming approach to the cutting-stock
problem" (1961).

Equal items are split into bundles of 1, 2, 4, ... copies, each of which is taken or left. `bundles` holds
their type, copies, length and weight. The table follows the recurrence

    table[b, c] = max(table[b + 1, c], weight[b] + table[b + 1, c − length[b]]).

Lengths are rounded down to a grid, so that the table's size does not depend on the numbers. On a grid of 1
the table is exact. On a coarser grid it is an upper bound, which guides a branch and bound to the optimum.
"""

from slotfit.kernels.arrays import Ints, IntTable

TYPE, COPIES, LENGTH, WEIGHT = range(4)

SIDE_DIVISOR = 16  # the further patterns, one for each item type, get so many times fewer nodes


def bundle_up(lengths: Ints, counts: Ints, weights: Ints, room: int, bundles: IntTable) -> int:
    """Fill `bundles` with the items that have weight, as far as they fit the room. Return their number."""
    count = 0
    for item_type in range(len(lengths)):
        left, copies = min(counts[item_type], room // lengths[item_type]) if weights[item_type] > 0 else 0, 1
        while left > 0:
            copies = min(copies, left)
            bundles[TYPE, count], bundles[COPIES, count] = item_type, copies
            bundles[LENGTH, count] = lengths[item_type] * copies
            bundles[WEIGHT, count] = weights[item_type] * copies
            count, left, copies = count + 1, left - copies, 2 * copies
    return count


def fill_table(table: IntTable, bundles: IntTable, count: int, grid: int) -> None:
    """table[b, c] is the greatest weight of bundles from b on, within c steps of the grid."""
    cells = table.shape[1]
    for cell in range(cells):
        table[count, cell] = 0
    for bundle in range(count - 1, -1, -1):
        steps, weight = min(bundles[LENGTH, bundle] // grid, cells), bundles[WEIGHT, bundle]
        row, below = table[bundle], table[bundle + 1]
        for cell in range(steps):
            row[cell] = below[cell]
        upper, same = row[steps:], below[steps:]
        for cell in range(cells - steps):
            upper[cell] = max(same[cell], below[cell] + weight)


def heaviest(
    table: IntTable,
    bundles: IntTable,
    count: int,
    grid: int,
    start: int,
    room: int,
    nodes: int,
    path: IntTable,
    pattern: Ints,
) -> tuple[int, int, int]:
    """Add to `pattern` the heaviest choice found from bundle `start` on. Return its weight, a bound, and
    how many nodes are left.

    `path[0]` counts the branches tried at each bundle, `path[1]` is the current choice, `path[2]` the best.
    """
    ceiling = table[start, room // grid]
    best, gained, bundle = -1, 0, start
    path[0, bundle] = 0
    while bundle >= start and best < ceiling and (nodes > 0 or best < 0):
        nodes -= 1
        if bundle == count:
            if gained > best:
                best = gained
                for index in range(start, count):
                    path[2, index] = path[1, index]
            bundle -= 1
            continue
        length, weight, tried = bundles[LENGTH, bundle], bundles[WEIGHT, bundle], path[0, bundle]
        if tried and path[1, bundle]:
            room, gained = room + length, gained - weight
        with_it = weight + table[bundle + 1, (room - length) // grid] if length <= room else -1
        without = table[bundle + 1, room // grid]
        take = (with_it >= without) == (tried == 0)
        if tried == 2 or (take and with_it < 0) or gained + (with_it if take else without) <= best:
            bundle -= 1
            continue
        path[0, bundle], path[1, bundle] = tried + 1, take
        if take:
            room, gained = room - length, gained + weight
        bundle += 1
        path[0, bundle] = 0
    for index in range(start, count):
        pattern[bundles[TYPE, index]] += path[2, index] * bundles[COPIES, index]
    return best, best if bundle < start else ceiling, nodes


def price(
    lengths: Ints,
    counts: Ints,
    weights: Ints,
    capacities: Ints,
    prices: Ints,
    grid: int,
    nodes: int,
    table: IntTable,
    bundles: IntTable,
    path: IntTable,
    held: Ints,
    patterns: IntTable,
    profits: Ints,
) -> int:
    """Set `held` to a bound on the weight that each capacity can hold, and find patterns worth their price.

    Row k of `patterns` gets the heaviest for capacity k. The rows after those get, for each type, the most
    profitable pattern whose longest item is of that type. `profits` is weight less price, for each row.
    It returns the number of nodes searched.
    """
    classes, searched = len(capacities), 0
    count = bundle_up(lengths, counts, weights, capacities[classes - 1], bundles)
    fill_table(table, bundles, count, grid)
    for index in range(classes):
        best, held[index], unused = heaviest(
            table, bundles, count, grid, 0, capacities[index], nodes, path, patterns[index]
        )
        profits[index], searched = best - prices[index], searched + nodes - unused
    for bundle in range(count):
        item_type, length = bundles[TYPE, bundle], bundles[LENGTH, bundle]
        if bundle and bundles[TYPE, bundle - 1] == item_type:
            continue
        chosen, most = -1, 0
        for index in range(classes):
            if capacities[index] >= length:
                profit = (
                    weights[item_type]
                    + table[bundle + 1, (capacities[index] - length) // grid]
                    - prices[index]
                )
                if profit > most:
                    chosen, most = index, profit
        if chosen >= 0:
            pattern, room = patterns[classes + item_type], capacities[chosen] - length
            best, _, unused = heaviest(
                table, bundles, count, grid, bundle + 1, room, nodes // SIDE_DIVISOR, path, pattern
            )
            pattern[item_type] += 1
            profits[classes + item_type] = weights[item_type] + best - prices[chosen]
            searched += nodes // SIDE_DIVISOR - unused
    return searched
