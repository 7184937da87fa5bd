"""Local search for bin packing, whose move splits the items of two bins anew.

It minimises Σ penalty[b] × max(0, load[b] − capacity[b]) over the bins b, and has a packing when that is 0.
A move that raises this sum by d is accepted with the probability exp(−d), which is the Metropolis rule.

A move takes a random sample of the two bins' items, called the hand, and finds their best split by meeting
in the middle, as in Horowitz and Sahni, "Computing partitions with applications to the knapsack problem"
(1974).
"""

from math import exp

from slotfit.kernels.arrays import Floats, Ints, IntTable

WORK, SEED, OVERFULL, MOVES = range(4)  # places in `state`
ITEMS, SIDES = range(2)  # rows of `pool`
EARLY, LATE, SPARE = range(3)  # rows of `sums`

LEAST_HAND, MOST_HAND = 10, 20  # items whose every split is tried; two more make a move twice as slow
MASK_BITS = MOST_HAND // 2
KICKS_IN_TEN = 3  # moves that first trade a long item for shorter ones, which no hand has enough of
KICK_RIVALS = 2  # that item is the longest of so many and one more
OVERFULL_STARTS_IN_TEN = 2  # moves that start from an overfull bin
MOVES_PER_BIN = 10  # between two changes of the penalties
RISE, FALL = 1.2, 0.99  # of an overfull bin's penalty, and of another's. So a bin is overfull 5% of the time
MOST_PENALTY = 3.0  # under this, one more unit of overflow is accepted once in 20 times
MOVE_WORK, ITEM_WORK, SUM_WORK = 10, 2, 2  # what a move counts as, and each of its items and subset sums

_DRAWS = 1 << 31
_FAR = 1 << 60


def draw(state: Ints, below: int) -> int:
    """A random number, from the C standard's generator, which behaves alike in Python and in 64 bits."""
    state[SEED] = (state[SEED] * 1103515245 + 12345) & (_DRAWS - 1)
    return int(state[SEED] * below >> 31)


def gather(state: Ints, first: Ints, following: Ints, one: int, other: int, pool: IntTable) -> int:
    """Shuffle the items of both bins into the pool, on side -1 for `one` and 1 for `other`. Count them."""
    count = 0
    for side in (-1, 1):
        item = first[one if side < 0 else other]
        while item >= 0:
            place = draw(state, count + 1)
            pool[ITEMS, count], pool[SIDES, count] = pool[ITEMS, place], pool[SIDES, place]
            pool[ITEMS, place], pool[SIDES, place] = item, side
            count, item = count + 1, following[item]
    return count


def kick(state: Ints, sizes: Ints, pool: IntTable, hand: int, count: int) -> int:
    """Send over a long item from outside the hand, and about as much back. Return what `one` gains."""
    chosen = count - 1
    for _ in range(KICK_RIVALS):
        rival = hand + draw(state, count - hand)
        chosen = rival if sizes[pool[ITEMS, rival]] > sizes[pool[ITEMS, chosen]] else chosen
    side, owed = pool[SIDES, chosen], sizes[pool[ITEMS, chosen]]
    for place in range(count - 1, -1, -1):
        size = sizes[pool[ITEMS, place]]
        if pool[SIDES, place] != side and size < 2 * owed and (size < owed or draw(state, 2)):
            pool[SIDES, place], owed = side, owed - size
    pool[SIDES, chosen] = -side
    return int(side * owed)


def list_gains(sizes: Ints, pool: IntTable, begin: int, end: int, gains: Ints, spare: Ints) -> int:
    """List what `one` gains if a subset of these items changes sides, rising, each above its mask."""
    if (end - begin) & 1:
        gains, spare = spare, gains
    gains[0], count = 0, 1
    for place in range(begin, end):
        step = (pool[SIDES, place] * sizes[pool[ITEMS, place]] << MASK_BITS) + (1 << (place - begin))
        # Merging from both ends at once needs no test for the end of a list, and keeps the processor busy.
        low, low_with, high, high_with = 0, 0, count - 1, count - 1
        for rank in range(count):
            without, with_it = gains[low], gains[low_with] + step
            spare[rank], taken = min(without, with_it), int(without < with_it)
            low, low_with = low + taken, low_with + 1 - taken
            without, with_it = gains[high], gains[high_with] + step
            spare[2 * count - 1 - rank], taken = max(without, with_it), int(without > with_it)
            high, high_with = high - taken, high_with - 1 + taken
        gains, spare, count = spare, gains, 2 * count
    return count


def nearest_gains(
    sizes: Ints, pool: IntTable, hand: int, wanted: int, sums: IntTable, may_stay: bool
) -> tuple[int, int, int, int]:
    """The hand's nearest gain below the wanted one and its mask, and the same above. Masks of -1 are none."""
    half, early, late, low_bits = hand // 2, sums[EARLY], sums[LATE], (1 << MASK_BITS) - 1
    earlies = list_gains(sizes, pool, 0, half, early, sums[SPARE])
    rising, falling = 0, list_gains(sizes, pool, half, hand, late, sums[SPARE]) - 1
    below, below_mask, above, above_mask = -_FAR, -1, _FAR, -1
    while rising < earlies and falling >= 0:
        gain = (early[rising] >> MASK_BITS) + (late[falling] >> MASK_BITS)
        if (below < gain) & (gain < above):
            mask = early[rising] & low_bits | (late[falling] & low_bits) << half
            if gain <= wanted and (mask or may_stay):
                below, below_mask = gain, mask
            if gain >= wanted and (mask or may_stay):
                above, above_mask = gain, mask
        short = int(gain < wanted)
        rising, falling = rising + short, falling - 1 + short
    return below, below_mask, above, above_mask


def cost(excess: Ints, penalties: Floats, one: int, other: int, gain: int) -> float:
    here, there = max(excess[one] + gain, 0), max(excess[other] - gain, 0)
    return float(penalties[one] * here + penalties[other] * there)


def wanted_gain(state: Ints, excess: Ints, penalties: Floats, one: int, other: int) -> int:
    """If the two have room, any gain that suits both. Otherwise the one that just fills the costlier bin."""
    least, most = int(excess[other]), -int(excess[one])
    if least <= most:
        return least + int((most - least + 1) * (draw(state, _DRAWS) / _DRAWS))
    return most if penalties[one] >= penalties[other] else least


def choose_bin(state: Ints, excess: Ints) -> int:
    index = draw(state, len(excess))
    if draw(state, 10) < OVERFULL_STARTS_IN_TEN:
        while excess[index] <= 0:
            index, state[WORK] = draw(state, len(excess)), state[WORK] + 1
    return index


def resplit(
    until: int,
    state: Ints,
    sizes: Ints,
    first: Ints,
    following: Ints,
    excess: Ints,
    homes: Ints,
    pool: IntTable,
    sums: IntTable,
    penalties: Floats,
    least_penalty: float,
) -> int:
    """Return 1 once no bin is overfull, or 0 at the work limit.

    A bin's penalty acts as its own inverse temperature. It rises while the bin is overfull, so a bin with few
    ways to be filled ends up with a high one.
    `first` and `following` link each bin's items, and `homes` gives each item's bin.
    """
    bins = len(excess)
    while state[OVERFULL] > 0:
        if state[WORK] >= until:
            return 0
        state[WORK], state[MOVES] = state[WORK] + MOVE_WORK, state[MOVES] + 1
        if state[MOVES] % (MOVES_PER_BIN * bins) == 0:
            for index in range(bins):
                penalty = penalties[index] * (RISE if excess[index] > 0 else FALL)
                penalties[index] = min(max(penalty, least_penalty), MOST_PENALTY)
        one = choose_bin(state, excess)
        other = draw(state, bins) if draw(state, 2) else homes[draw(state, len(sizes))]
        if one == other:
            continue
        count = gather(state, first, following, one, other, pool)
        hand = min(count, LEAST_HAND + draw(state, MOST_HAND - LEAST_HAND + 1))
        state[WORK] += ITEM_WORK * count + SUM_WORK * ((1 << hand // 2) + (1 << (hand + 1) // 2))

        is_kicked = count > hand and draw(state, 10) < KICKS_IN_TEN
        kicked = kick(state, sizes, pool, hand, count) if is_kicked else 0
        wanted = wanted_gain(state, excess, penalties, one, other) - kicked
        gain, mask, above, above_mask = nearest_gains(sizes, pool, hand, wanted, sums, is_kicked)
        after = cost(excess, penalties, one, other, kicked + gain)
        after_above = cost(excess, penalties, one, other, kicked + above)
        if after_above < after or (after_above == after and above - wanted < wanted - gain):
            gain, mask, after = above, above_mask, after_above
        rise = after - cost(excess, penalties, one, other, 0)
        if mask < 0 or (rise > 0 and draw(state, _DRAWS) >= _DRAWS * exp(-rise)):
            continue

        first[one] = first[other] = -1
        for place in range(count):
            item, is_moved = pool[ITEMS, place], place < hand and mask >> place & 1 == 1
            homes[item] = one if (pool[SIDES, place] < 0) != is_moved else other
            following[item], first[homes[item]] = first[homes[item]], item
        state[OVERFULL] -= int(excess[one] > 0) + int(excess[other] > 0)
        excess[one], excess[other] = excess[one] + kicked + gain, excess[other] - kicked - gain
        state[OVERFULL] += int(excess[one] > 0) + int(excess[other] > 0)
    return 1
