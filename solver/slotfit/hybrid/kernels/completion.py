"""Complete search by bin completion: fill the bins one by one, smallest first, in every way that matters."""

from typing import Any

WORK, BIN, DEPTH, NEXT, FRESH = range(5)  # places in `state`
GOING, FOUND, EXHAUSTED = range(3)
ENTERING = 2  # a value of FRESH: the search has just reached this bin


def first_within(lengths: Any, low: int, room: int) -> int:
    """The first kind from `low` on whose length fits the room, whether or not any is left."""
    high = len(lengths)
    while low < high:
        middle = (low + high) >> 1
        if lengths[middle] > room:
            low = middle + 1
        else:
            high = middle
    return low


def longest_left(lengths: Any, counts: Any, low: int, room: int) -> int:
    kind = first_within(lengths, low, room)
    while kind < len(lengths) and counts[kind] == 0:
        kind += 1
    return kind


def is_dominated(lengths: Any, counts: Any, chosen: Any, begin: int, end: int, room: int) -> bool:
    """Whether an item outside the bin could be added, or could replace one or two shorter ones inside.

    What it replaces would fit where it came from, so the bin as it is need not be tried.
    """
    kinds = len(lengths)
    if longest_left(lengths, counts, 0, room) < kinds:
        return True
    for one in range(begin, end):
        if one > begin + 1 and chosen[one] == chosen[one - 2]:
            continue
        if room > 0 and longest_left(lengths, counts, 0, room + lengths[chosen[one]]) < chosen[one]:
            return True
        for other in range(max(begin, one - 8), one):
            pair = lengths[chosen[one]] + lengths[chosen[other]]
            kind = longest_left(lengths, counts, 0, room + pair)
            if kind < kinds and lengths[kind] >= pair:
                return True
    return False


def is_hopeless(lengths: Any, counts: Any, capacities: Any, begin: int, slack: int) -> bool:
    """Whether the bins from `begin` on must waste more than the slack, or have too few places."""
    kind, short_enough, wasted = len(lengths) - 1, 0, 0
    shortest, used, stacked, stack_height, places = kind, 0, 0, 0, 0
    for index in range(begin, len(capacities)):
        capacity = capacities[index]
        while kind >= 0 and lengths[kind] <= capacity:
            short_enough += lengths[kind] * counts[kind]
            kind -= 1
        poured = min(short_enough, capacity)
        short_enough, wasted = short_enough - poured, wasted + capacity - poured
        while shortest >= 0:
            if used == counts[shortest]:
                shortest, used = shortest - 1, 0
            elif stack_height + lengths[shortest] <= capacity:
                used, stacked, stack_height = used + 1, stacked + 1, stack_height + lengths[shortest]
            else:
                break
        places += stacked
    for kind in range(len(lengths)):
        places -= counts[kind]
    return wasted > slack or places < 0


def recall(failures: Any, layout: Any, key: Any, counts: Any, index: int, store: bool) -> bool:
    """Look up, or store, that these items do not fit the bins from `index` on.

    The whole state is kept, not a hash of it, so a hit is never false.
    """
    for word in range(len(key)):
        key[word] = 0
    key[0] = index + 1
    for kind in range(len(counts)):
        key[layout[0, kind]] |= counts[kind] << layout[1, kind]
    slot = 0
    for word in range(len(key)):
        slot = (slot * 1000003 + key[word] % 2147483629) % 2147483647
    slot %= len(failures)
    for word in range(len(key)):
        if store:
            failures[slot, word] = key[word]
        elif failures[slot, word] != key[word]:
            return False
    return True


def complete(
    until: int,
    state: Any,
    lengths: Any,
    counts: Any,
    capacities: Any,
    slack: Any,
    rooms: Any,
    begins: Any,
    chosen: Any,
    shorter: Any,
    failures: Any,
    layout: Any,
    key: Any,
) -> int:
    """Go on with the search until the work limit. Lengths fall and capacities rise.

    `chosen[begins[b]:begins[b + 1]]` are the kinds in bin b, and `slack[b]` is what the bins from b on may
    waste. The last bin takes whatever is left. `shorter[k]` is the length of all items of kind k or later
    that were left when the search reached the current bin.
    """
    kinds, last = len(lengths), len(capacities) - 1
    index, depth, following, fresh = state[BIN], state[DEPTH], state[NEXT], state[FRESH]
    work, outcome = state[WORK], GOING
    while work < until:
        work += 1
        leave = False
        if fresh == ENTERING:
            if index == last:
                outcome = FOUND
                break
            work += 1 + (kinds + last - index) // 4
            rooms[index], following, fresh = capacities[index], 0, 1
            leave = recall(failures, layout, key, counts, index, False) or is_hopeless(
                lengths, counts, capacities, index, slack[index]
            )
            for kind in range(kinds - 1, -1, -1):
                shorter[kind] = shorter[kind + 1] + lengths[kind] * counts[kind]
        if not leave:
            room = rooms[index]
            kind = longest_left(lengths, counts, following, room)
            if kind < kinds:
                # Among equal bins, the longest item may as well be in the first.
                skips_longest = (
                    depth == begins[index] and following > 0 and capacities[index] == capacities[last]
                )
                if (
                    not skips_longest
                    and room - lengths[kind] * counts[kind] - shorter[kind + 1] <= slack[index]
                ):
                    chosen[depth], depth, following, fresh = kind, depth + 1, kind, 1
                    counts[kind] -= 1
                    rooms[index] -= lengths[kind]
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
            index, following = index - 1, kinds
            work += kinds // 8
            position = depth - 1
            for kind in range(kinds - 1, -1, -1):
                copies = counts[kind]
                while position >= begins[index] and chosen[position] == kind:
                    copies, position = copies + 1, position - 1
                shorter[kind] = shorter[kind + 1] + lengths[kind] * copies
        else:
            depth -= 1
            kind = chosen[depth]
            counts[kind] += 1
            rooms[index] += lengths[kind]
            # A shorter item in this place is dominated, unless it leaves room for another.
            following = first_within(lengths, kind + 1, rooms[index] - lengths[kinds - 1])
    state[BIN], state[DEPTH], state[NEXT], state[FRESH], state[WORK] = index, depth, following, fresh, work
    return outcome
