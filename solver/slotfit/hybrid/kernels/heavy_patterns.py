"""Enumeration by reduced cost: lists the undominated patterns of one capacity that reach a given weight.

These are the integer vectors x with Σ lengthᵢ xᵢ ≤ capacity, Σ weightᵢ xᵢ ≥ the given weight, and
0 ≤ xᵢ ≤ countᵢ. The idea is from Baldacci, Christofides and Mingozzi, "An exact algorithm for the vehicle
routing problem based on the set partitioning formulation with additional cuts" (2008).

A pattern is dominated if it has room for one more item, or for the next longer item in place of one of its
own. A longer item never weighs less, so neither change makes a pattern lighter.
"""

from slotfit.kernels.arrays import Int16Table, Ints, IntTable

WORK, DEPTH, LISTED = range(3)  # places in `state`
GOING, DONE, TOO_MANY = range(3)
LENGTH, WEIGHT, COUNT, LEFT, LATER, ROW = range(6)  # rows of `types`. LATER is the length from a type on
NEXT, ROOM, MISSING, MOST_WASTE = range(4)  # columns of `frames`
STEP_WORK, SEARCH_WORK = 1, 8


def first_within(lengths: Ints, low: int, room: int) -> int:
    high = len(lengths)
    while low < high:
        middle = (low + high) >> 1
        low, high = (middle + 1, high) if lengths[middle] > room else (low, middle)
    return low


def is_full(types: IntTable, room: int) -> bool:
    shortest = types.shape[1] - 1
    while shortest >= 0 and not types[LEFT, shortest]:
        shortest -= 1
    return shortest < 0 or types[LENGTH, shortest] > room


def list_heavy(
    until: int,
    state: Ints,
    types: IntTable,
    ceilings: IntTable,
    grid: int,
    frames: IntTable,
    members: Int16Table,
) -> int:
    """Go on with a depth-first search, which adds items from the longest on. Each frame has tried the types
    before NEXT. `ceilings[types[ROW, t], room // grid]` bounds what the types from t on can add.

    Each row of `members` gets a pattern's item types. It has one place less than there are frames.
    """
    count, depth, work = types.shape[1], state[DEPTH], state[WORK]
    while work < until:
        item, room, missing = frames[depth, NEXT], frames[depth, ROOM], frames[depth, MISSING]
        most_waste, work = frames[depth, MOST_WASTE], work + STEP_WORK
        if (
            item == count
            or room - types[LATER, item] > most_waste
            or ceilings[types[ROW, item], room // grid] < missing
        ):
            if depth == 0:
                state[WORK] = work
                return DONE
            depth -= 1
            types[LEFT, frames[depth, NEXT] - 1] += 1
            continue
        frames[depth, NEXT] = item + 1
        room, missing = room - types[LENGTH, item], missing - types[WEIGHT, item]
        first = item + (types[LEFT, item] == 1)
        if not types[LEFT, item] or missing > (
            ceilings[types[ROW, first], room // grid] if first < count else 0
        ):
            continue
        if item and types[LEFT, item - 1]:
            most_waste = min(most_waste, types[LENGTH, item - 1] - types[LENGTH, item] - 1)
        if depth == members.shape[1]:
            state[WORK] = work
            return TOO_MANY
        types[LEFT, item] -= 1
        depth, work = depth + 1, work + SEARCH_WORK
        frames[depth, NEXT], frames[depth, ROOM] = first_within(types[LENGTH], first, room), room
        frames[depth, MISSING], frames[depth, MOST_WASTE] = missing, most_waste
        if missing <= 0 and room <= most_waste and is_full(types, room):
            if state[LISTED] == len(members):
                state[WORK] = work
                return TOO_MANY
            for place in range(members.shape[1]):
                members[state[LISTED], place] = frames[place, NEXT] - 1 if place < depth else count
            state[LISTED] += 1
    state[DEPTH], state[WORK] = depth, work
    return GOING
