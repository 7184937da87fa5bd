"""Local search for bin packing, in which bins may overflow at a penalty that adapts to each bin.

It minimises Σ penalty[b] × max(0, load[b] − capacity[b]) over the bins b, and has a packing when that is 0.
A move is the best exchange of a few items between two bins. The penalty of a bin that stays overfull rises,
which lets the search leave a local minimum.
"""

from slotfit.kernels.arrays import Ints, IntTable

WORK, SEED, OVERFULL = range(3)  # places in `state`

HAND = 5  # the most items of one bin that a trade looks at; each more makes it four times as slow
LEAST_PENALTY = 32  # what a unit of overflow costs at first; the higher, the less one increase matters
MOST_PENALTY = 1 << 12  # a higher one leaves fewer bits for the lengths
ROOMY_STARTS_IN_TEN = 3  # trades that start from a bin with room, since room must travel too
ROOMY_RIVALS = 3  # that bin is the emptiest of so many and one more
PENALISED = 12  # of as many failed trades as there are bins; more escape a dead end sooner, and roam more
TRADE_WORK, CHOICES_PER_WORK = 12, 8  # what a trade counts as, and how many of its choices make one more unit


def draw(state: Ints, below: int) -> int:
    """A random number, from the C standard's generator, which behaves alike in Python and in 64 bits."""
    state[SEED] = (state[SEED] * 1103515245 + 12345) & 0x7FFFFFFF
    return int(state[SEED] * below >> 31)


def deal(state: Ints, sizes: Ints, first: Ints, following: Ints, index: int, hand: Ints, sums: Ints) -> int:
    """Put the bin's items in `hand`, and list the subset sums of the first few. Return how many it has."""
    count, item = 0, first[index]
    while item >= 0:
        hand[count] = item
        count, item = count + 1, following[item]
    sums[0] = 0
    for position in range(min(count, HAND)):
        if count > HAND:
            other = position + draw(state, count - position)
            hand[position], hand[other] = hand[other], hand[position]
        for mask in range(1 << position):
            sums[mask + (1 << position)] = sums[mask] + sizes[hand[position]]
    return count


def move(first: Ints, following: Ints, hand: Ints, count: int, mask: int, home: int, away: int) -> None:
    """Link the items of a hand into the bin `home`, or those in the mask into `away`."""
    for position in range(count):
        index = away if position < HAND and mask >> position & 1 else home
        following[hand[position]], first[index] = first[index], hand[position]


def shift(state: Ints, excess: Ints, overfull: Ints, places: Ints, index: int, change: int) -> None:
    """Change a bin's load, and keep the list of overfull bins true."""
    before, after = excess[index], excess[index] + change
    excess[index] = after
    if before <= 0 < after:
        overfull[state[OVERFULL]], places[index] = index, state[OVERFULL]
        state[OVERFULL] += 1
    elif after <= 0 < before:
        state[OVERFULL] -= 1
        last = overfull[state[OVERFULL]]
        overfull[places[index]], places[last] = last, places[index]


def balance(
    until: int,
    state: Ints,
    sizes: Ints,
    first: Ints,
    following: Ints,
    excess: Ints,
    overfull: Ints,
    places: Ints,
    penalties: Ints,
    hands: IntTable,
    sums: IntTable,
) -> int:
    """Trade items between two bins at a time. Return 1 once none is overfull, or 0 at the work limit.

    A trade is made if it does not raise the overflow, weighed by each bin's penalty. A bin that stays
    overfull gains penalty, until passing its overflow on is worth even a larger one elsewhere.
    `first` and `following` link each bin's items, and `places` locates a bin in `overfull`.
    """
    bins = len(excess)
    while state[OVERFULL] > 0:
        if state[WORK] >= until:
            return 0
        one = overfull[draw(state, state[OVERFULL])]
        if draw(state, 10) < ROOMY_STARTS_IN_TEN:
            one = draw(state, bins)
            for _ in range(ROOMY_RIVALS):
                rival = draw(state, bins)
                one = rival if excess[rival] < excess[one] else one
        other = draw(state, bins - 1)
        other += other >= one
        ones = deal(state, sizes, first, following, one, hands[0], sums[0])
        others = deal(state, sizes, first, following, other, hands[1], sums[1])
        gifts, returns = 1 << min(ones, HAND), 1 << min(others, HAND)
        state[WORK] += TRADE_WORK + ones + others + gifts * returns // CHOICES_PER_WORK

        here, there, penalty_here, penalty_there = (
            excess[one],
            excess[other],
            penalties[one],
            penalties[other],
        )
        least = penalty_here * max(here, 0) + penalty_there * max(there, 0) + 1
        given, taken, scramble = 0, 0, draw(state, gifts)
        for step in range(gifts):
            gift = step ^ scramble
            for back in range(returns):
                change = sums[1, back] - sums[0, gift]
                cost = penalty_here * max(here + change, 0) + penalty_there * max(there - change, 0)
                if cost < least and change != 0 and here + change != there:
                    least, given, taken = cost, gift, back
        if given or taken:
            first[one] = first[other] = -1
            move(first, following, hands[0], ones, given, one, other)
            move(first, following, hands[1], others, taken, other, one)
            change = sums[1, taken] - sums[0, given]
            shift(state, excess, overfull, places, one, change)
            shift(state, excess, overfull, places, other, -change)
        elif here > 0 and draw(state, bins) < PENALISED:
            penalties[one] = min(penalties[one] + 1, MOST_PENALTY)
            other = draw(state, bins)
            penalties[other] = max(penalties[other] - 1, LEAST_PENALTY)
    return 1
