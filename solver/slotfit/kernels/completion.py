"""Bin completion: a branch and bound that decides whether items fit bins of given capacities.

It fills the bins one at a time, smallest first, with each set of items that no other set dominates. The
slack, Σ capacities − Σ lengths, is all the room that a packing can leave unused, so a branch ends as soon as
its bins must waste more. A table remembers the states that have failed.

The search is from Korf, "A new algorithm for optimal bin packing" (2002), and the dominance rule from
Martello and Toth, "Lower bounds and reduction procedures for the bin packing problem" (1990).
"""

from collections.abc import Sequence
from typing import TypeAlias

from slotfit.kernels.arrays import Ints, IntTable

Numbers: TypeAlias = Ints | Sequence[int]  # for the helpers that interpreted code also calls, with lists

WORK, BIN, DEPTH, NEXT, FRESH = range(5)  # places in `state`
GOING, FOUND, EXHAUSTED = range(3)
ENTERING = 2  # a value of FRESH: the search has just reached this bin

PAIR_REACH = 8  # dominance pairs an item with so many before it; more prune more, and cost more in long bins
ITEM_REACH = 256  # it tries to replace so many of a bin's last items
TYPE_REACH = 64  # and looks among so many types for each replacement
SKIP_STEPS = 16  # used-up types that the search passes over for a unit of work
ENTRY_STEPS, RETURN_STEPS = 4, 8  # loop steps that make a unit of work, on entering a bin and on coming back
HASH_FACTOR, WORD_PRIME, SLOT_PRIME = 1000003, 2147483629, 2147483647  # small enough never to overflow


def first_within(lengths: Numbers, low: int, room: int) -> int:
    """The first item type from `low` on whose length fits the room, whether or not any is left."""
    high = len(lengths)
    while low < high:
        middle = (low + high) >> 1
        if lengths[middle] > room:
            low = middle + 1
        else:
            high = middle
    return low


def next_left(counts: Numbers, item_type: int) -> int:
    while item_type < len(counts) and counts[item_type] == 0:
        item_type += 1
    return item_type


def longest_left(lengths: Numbers, counts: Numbers, low: int, room: int) -> int:
    return next_left(counts, first_within(lengths, low, room))


def sees_one_left(lengths: Numbers, counts: Numbers, least: int, most: int) -> bool:
    """Whether an item of a length from `least` to `most` is left, among the first few such types."""
    first = first_within(lengths, 0, most)
    for item_type in range(first, min(first + TYPE_REACH, len(lengths))):
        if lengths[item_type] < least:
            break
        if counts[item_type] > 0:
            return True
    return False


def is_dominated(lengths: Numbers, counts: Numbers, chosen: Numbers, begin: int, end: int, room: int) -> bool:
    """Whether an item outside the bin is seen that could be added, or replace one or two shorter ones inside.

    What it replaces would fit where it came from, so the bin as it is need not be tried. To overlook such an
    item only prunes less, so the effort is bounded.
    """
    if sees_one_left(lengths, counts, 0, room):
        return True
    for one in range(max(begin, end - ITEM_REACH), end):
        if one > begin + 1 and chosen[one] == chosen[one - 2]:
            continue
        length = lengths[chosen[one]]
        if room > 0 and sees_one_left(lengths, counts, length + 1, length + room):
            return True
        for other in range(max(begin, one - PAIR_REACH), one):
            pair = length + lengths[chosen[other]]
            if sees_one_left(lengths, counts, pair, pair + room):
                return True
    return False


def is_hopeless(lengths: Ints, counts: Ints, capacities: Ints, begin: int, slack: int) -> bool:
    """Whether the bins from `begin` on must waste more than the slack, or have too few places."""
    item_type, short_enough, wasted = len(lengths) - 1, 0, 0
    shortest, used, stacked, stack_height, places = item_type, 0, 0, 0, 0
    for index in range(begin, len(capacities)):
        capacity = capacities[index]
        while item_type >= 0 and lengths[item_type] <= capacity:
            short_enough += lengths[item_type] * counts[item_type]
            item_type -= 1
        poured = min(short_enough, capacity)
        short_enough, wasted = short_enough - poured, wasted + capacity - poured
        while shortest >= 0:
            if used == counts[shortest]:
                shortest, used = shortest - 1, 0
            elif stack_height + lengths[shortest] <= capacity:
                copies = counts[shortest] - used
                if stack_height + copies * lengths[shortest] > capacity:
                    copies = (capacity - stack_height) // lengths[shortest]
                used, stacked = used + copies, stacked + copies
                stack_height += copies * lengths[shortest]
            else:
                break
        places += stacked
    for item_type in range(len(lengths)):
        places -= counts[item_type]
    return wasted > slack or places < 0


def recall(failures: IntTable, layout: IntTable, key: Ints, counts: Ints, index: int, store: bool) -> bool:
    """Look up, or store, that these items do not fit the bins from `index` on.

    The whole state is kept, not a hash of it, so a hit is never false.
    """
    for word in range(len(key)):
        key[word] = 0
    key[0] = index + 1
    for item_type in range(len(counts)):
        key[layout[0, item_type]] |= counts[item_type] << layout[1, item_type]
    slot = 0
    for word in range(len(key)):
        slot = (slot * HASH_FACTOR + key[word] % WORD_PRIME) % SLOT_PRIME
    slot %= len(failures)
    for word in range(len(key)):
        if store:
            failures[slot, word] = key[word]
        elif failures[slot, word] != key[word]:
            return False
    return True


def complete(
    until: int,
    state: Ints,
    lengths: Ints,
    counts: Ints,
    capacities: Ints,
    slack: Ints,
    rooms: Ints,
    begins: Ints,
    chosen: Ints,
    shorter: Ints,
    failures: IntTable,
    layout: IntTable,
    key: Ints,
) -> int:
    """Go on with the search until the work limit. Lengths fall and capacities rise.

    `chosen[begins[b]:begins[b + 1]]` are the types in bin b, and `slack[b]` is what the bins from b on may
    waste. The last bin takes whatever is left. `shorter[k]` is the length of all items of type k or later
    that were left when the search reached the current bin.
    """
    item_types, last = len(lengths), len(capacities) - 1
    index, depth, following, fresh = state[BIN], state[DEPTH], state[NEXT], state[FRESH]
    work, outcome = state[WORK], GOING
    while work < until:
        work += 1
        leave = False
        if fresh == ENTERING:
            if index == last:
                outcome = FOUND
                break
            work += 1 + (item_types + last - index) // ENTRY_STEPS
            rooms[index], following, fresh = capacities[index], 0, 1
            leave = recall(failures, layout, key, counts, index, False) or is_hopeless(
                lengths, counts, capacities, index, slack[index]
            )
            for item_type in range(item_types - 1, -1, -1):
                shorter[item_type] = shorter[item_type + 1] + lengths[item_type] * counts[item_type]
        if not leave:
            room = rooms[index]
            fitting = first_within(lengths, following, room)
            item_type = next_left(counts, fitting)
            work += (item_type - fitting) // SKIP_STEPS
            if item_type < item_types:
                # Among equal bins, the longest item may as well be in the first.
                skips_longest = (
                    depth == begins[index] and following > 0 and capacities[index] == capacities[last]
                )
                if (
                    not skips_longest
                    and room - lengths[item_type] * counts[item_type] - shorter[item_type + 1] <= slack[index]
                ):
                    chosen[depth], depth, following, fresh = item_type, depth + 1, item_type, 1
                    counts[item_type] -= 1
                    rooms[index] -= lengths[item_type]
                    continue
            elif fresh and room <= slack[index]:
                work += depth - begins[index]
                if not is_dominated(lengths, counts, chosen, begins[index], depth, room):
                    slack[index + 1], begins[index + 1] = slack[index] - room, depth
                    index, fresh = index + 1, ENTERING
                    continue
        fresh = 0
        if depth == begins[index]:
            if not leave:
                recall(failures, layout, key, counts, index, True)
            if index == 0:
                outcome = EXHAUSTED
                break
            index, following = index - 1, item_types
            work += item_types // RETURN_STEPS
            position = depth - 1
            for item_type in range(item_types - 1, -1, -1):
                copies = counts[item_type]
                while position >= begins[index] and chosen[position] == item_type:
                    copies, position = copies + 1, position - 1
                shorter[item_type] = shorter[item_type + 1] + lengths[item_type] * copies
        else:
            depth -= 1
            item_type = chosen[depth]
            counts[item_type] += 1
            rooms[index] += lengths[item_type]
            # A shorter item in this place is dominated, unless it leaves room for another.
            following = first_within(lengths, item_type + 1, rooms[index] - lengths[item_types - 1])
    state[BIN], state[DEPTH], state[NEXT], state[FRESH], state[WORK] = index, depth, following, fresh, work
    return outcome
