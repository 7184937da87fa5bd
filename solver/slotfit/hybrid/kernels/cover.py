"""Exact cover by Algorithm X, with limits on the total waste and the total score.

It chooses one of the enumerated patterns for each bin, so that no item is used more often than it exists,
Σ waste ≤ the allowance for waste, and Σ score ≤ the allowance for score. Algorithm X is from Knuth, "Dancing
links" (2000). In place of his links, each depth has a copy of the patterns that are still possible, in order
of rising score.

It branches on the smallest of these sets, each of which holds a pattern of every cover: the patterns of one
item, those of one group of bins, and those that score no more than an even share of the allowance.
"""

from slotfit.kernels.arrays import Ints, IntTable

WORK, DEPTH, ENTERING, ALLOWANCE, SCORE_ALLOWANCE = range(5)  # places in `state`
GOING, FOUND, EXHAUSTED, OUT_OF_MEMORY = range(4)
MARKS, WASTE, SCORE, BEGIN, END = range(5)  # columns of `patterns`
NUMBER = 3  # `live` has this column after the same first three
TOP, CURSOR, COLUMN, CEILING, WASTED, SCORED, GONE, CHOICE = range(8)  # columns of `frames`
LEFT, OFFERS, LEAST_WASTE, LEAST_SCORE = range(4)  # rows of `columns`
ANY = -1  # in place of a column

MARKED = 62  # the first so many columns have a bit in a pattern's marks
UNMARKED = 1 << MARKED  # in the marks of a pattern that needs another column, or one twice
REJECTIONS_PER_WORK, WORK_PER_WHOLE_PATTERN, WORK_PER_STOCK_CHECK = 2, 4, 3


def take(columns: IntTable, patterns: IntTable, needs: IntTable, pattern: int, sign: int) -> int:
    """Use up what the pattern needs, or with sign -1 give it back. Return the marks of what has run out."""
    gone = 0
    for entry in range(patterns[pattern, BEGIN], patterns[pattern, END]):
        column = needs[entry, 0]
        columns[LEFT, column] -= sign * needs[entry, 1]
        if columns[LEFT, column] == 0 and column < MARKED:
            gone |= 1 << column
    return gone


def is_in_stock(columns: IntTable, patterns: IntTable, needs: IntTable, pattern: int) -> bool:
    for entry in range(patterns[pattern, BEGIN], patterns[pattern, END]):
        if needs[entry, 1] > columns[LEFT, needs[entry, 0]]:
            return False
    return True


def has(patterns: IntTable, needs: IntTable, pattern: int, column: int) -> bool:
    if column == ANY:
        return True
    if column < MARKED:
        return bool(patterns[pattern, MARKS] >> column & 1)
    entry = patterns[pattern, END] - 1
    while entry > patterns[pattern, BEGIN] and needs[entry, 0] > column:  # its columns rise
        entry -= 1
    return bool(needs[entry, 0] == column)


def tally(
    columns: IntTable, patterns: IntTable, needs: IntTable, live: IntTable, begin: int, end: int, whole: int
) -> None:
    """Count each column's patterns, and find each group's least waste and score."""
    for column in range(columns.shape[1]):
        columns[OFFERS, column] = 0
    for position in range(begin, end):
        pattern = live[position, NUMBER]
        first = patterns[pattern, BEGIN]
        group = needs[first, 0]
        if columns[OFFERS, group] == 0:
            columns[LEAST_WASTE, group], columns[LEAST_SCORE, group] = (
                live[position, WASTE],
                live[position, SCORE],
            )
        columns[LEAST_WASTE, group] = min(columns[LEAST_WASTE, group], live[position, WASTE])
        for entry in range(first, patterns[pattern, END] if whole else first + 1):
            columns[OFFERS, needs[entry, 0]] += 1


def choose(
    columns: IntTable,
    live: IntTable,
    frame: Ints,
    end: int,
    groups: int,
    whole: int,
    waste: int,
    score: int,
    bins: int,
) -> bool:
    """Set the column to branch on and its patterns' highest score, or return False at a dead end."""
    best, most, even_share = -1, score, score // bins
    for column in range(columns.shape[1] if whole else groups):
        if columns[LEFT, column]:
            if column < groups:
                waste -= columns[LEFT, column] * columns[LEAST_WASTE, column]
                score -= columns[LEFT, column] * columns[LEAST_SCORE, column]
            if columns[OFFERS, column] == 0 or waste < 0 or score < 0:
                return False
            if best < 0 or columns[OFFERS, column] < columns[OFFERS, best]:
                best = column
    rival = frame[TOP] + columns[OFFERS, best]
    if best >= groups:
        frame[COLUMN], frame[CEILING] = best, most
    else:  # the group's other bins take patterns that come later
        frame[COLUMN], frame[CEILING] = best, columns[LEAST_SCORE, best] + score // columns[LEFT, best]
    if rival <= end and live[rival - 1, SCORE] > even_share:
        frame[COLUMN], frame[CEILING] = ANY, even_share
    return True


def sift(
    columns: IntTable,
    patterns: IntTable,
    needs: IntTable,
    live: IntTable,
    frame: Ints,
    child: Ints,
    waste: int,
    score: int,
    bins: int,
) -> tuple[int, int]:
    """Copy the patterns that can join the frame's choice. Return the copy's end, and the work."""
    end = top = child[TOP]
    work = 0
    position, ceiling, gone = frame[TOP], score // max(bins, 1), child[GONE]
    while position < end and live[position, SCORE] <= ceiling:
        marks, pattern = live[position, MARKS], live[position, NUMBER]
        position += 1
        if marks & gone or live[position - 1, WASTE] > waste:
            continue
        if marks & UNMARKED:
            work += WORK_PER_STOCK_CHECK
            if not is_in_stock(columns, patterns, needs, pattern):
                continue
        if position < frame[CURSOR] and has(patterns, needs, pattern, frame[COLUMN]):
            continue  # an earlier branch has tried every cover with it
        if top == end:
            ceiling = score - (bins - 1) * live[position - 1, SCORE]
        for field in range(4):
            live[top, field] = live[position - 1, field]
        top += 1
    return top, work + (position - frame[TOP]) // REJECTIONS_PER_WORK


def cover(
    until: int,
    state: Ints,
    patterns: IntTable,
    needs: IntTable,
    columns: IntTable,
    frames: IntTable,
    live: IntTable,
    groups: int,
    whole: int,
) -> int:
    """Go on with the search. After FOUND it can go on again, under lower allowances.

    The first `groups` columns are bins. The others are item types, which must all be used if `whole`.
    `live[frames[d, TOP]:frames[d + 1, TOP]]` are the patterns possible at depth d. `frames` has a row for
    each bin, and two more.
    """
    while state[WORK] < until:
        depth = state[DEPTH]
        frame, child, bins = frames[depth], frames[depth + 1], len(frames) - 2 - depth
        begin, end = frame[TOP], child[TOP]
        waste, score = state[ALLOWANCE] - frame[WASTED], state[SCORE_ALLOWANCE] - frame[SCORED]
        state[WORK] += 1
        if state[ENTERING]:
            state[ENTERING], frame[CURSOR] = 0, end
            if bins == 0 and not (whole and columns[LEFT].any()):
                return FOUND
            state[WORK] += columns.shape[1] // 2 + (end - begin) * (WORK_PER_WHOLE_PATTERN if whole else 1)
            tally(columns, patterns, needs, live, begin, end, whole)
            if bins and choose(columns, live, frame, end, groups, whole, waste, score, bins):
                frame[CURSOR] = begin

        cursor = frame[CURSOR]
        while cursor < end and live[cursor, SCORE] <= frame[CEILING]:
            if live[cursor, WASTE] <= waste and has(patterns, needs, live[cursor, NUMBER], frame[COLUMN]):
                break
            cursor += 1
        if cursor == end or live[cursor, SCORE] > min(frame[CEILING], score):
            if depth == 0:
                return EXHAUSTED
            state[DEPTH] = depth - 1
            take(columns, patterns, needs, frames[depth - 1, CHOICE], -1)
            continue
        if 2 * end - begin >= len(live):
            return OUT_OF_MEMORY

        frame[CURSOR], frame[CHOICE] = cursor + 1, live[cursor, NUMBER]
        child[GONE] = frame[GONE] | take(columns, patterns, needs, frame[CHOICE], 1)
        child[WASTED], child[SCORED] = (
            frame[WASTED] + live[cursor, WASTE],
            frame[SCORED] + live[cursor, SCORE],
        )
        waste, score = waste - live[cursor, WASTE], score - live[cursor, SCORE]
        top, work = sift(columns, patterns, needs, live, frame, child, waste, score, bins - 1)
        frames[depth + 2, TOP], state[DEPTH], state[ENTERING] = top, depth + 1, 1
        state[WORK] += work
    return GOING
