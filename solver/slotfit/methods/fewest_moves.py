"""Among the schedules that end as early as a given one, seeks one that moves few jobs of an earlier plan.

A job stays if it has the same machine and start. First ever more jobs give up their places, until
they can be packed around those that stay. Then a few jobs at a time are taken out and put back in the
best way, as in a large neighbourhood search. Effort is counted in work, so that a run repeats exactly
unless its time is up first.
"""

from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from random import Random

from slotfit.model.problem import Problem, Schedule, Window
from slotfit.model.run import Budget, Stop
from slotfit.packing.presolve import ReducedProblem
from slotfit.packing.refit import Slot, refit
from slotfit.packing.repack import Repacker

_REPACKING_WORK = 20_000  # for each number of jobs that give up their places
_JOBS_REPACKED = 300_000  # in all of those attempts together, roughly
_SEARCH_WORK = 200_000  # states of all neighbourhoods together, which take about a second
_MOST_STATES = 2000  # of one neighbourhood
_TAKEN_OUT = 6  # jobs in a neighbourhood at first, and at the least
_LONGEST_RUN = 4  # of neighbours that are taken out together
_MOST_TAKEN_OUT = 30
_MOST_GAPS = 12  # that a neighbourhood has beside those that its jobs leave


def fewest_moves(problem: Problem, schedule: Schedule, earlier: Schedule, budget: Budget) -> Schedule:
    """A job that `earlier` lacks has machine -1 there. When the budget ends, it gives the best so far.

    >>> problem = Problem.build(2, [2, 3, 1])
    >>> best, earlier = Schedule((0, 1, 0), (1, 0, 0), (3, 3, 1)), Schedule((1, 0, -1), (0, 0, 0), (2, 3, 0))
    >>> fewest_moves(problem, best, earlier, Budget())
    Schedule(machines=(1, 0, 1), starts=(0, 0, 2), ends=(2, 3, 3))
    """
    horizon = max(schedule.makespan, problem.floor)
    # From here on, times are on the machines' own clocks, which know no pauses.
    given, wanted = _slots(problem, schedule), _slots(problem, earlier)
    ends = [clock.shown(horizon) for clock in problem.clocks]
    windows = [
        Window(machine, start, min(end, ends[machine]))
        for machine, start, end in problem.by_work_clocks.windows
        if start < ends[machine]
    ]
    homes = _usable(wanted, windows)
    starts = [given]
    with suppress(Stop):
        for start in _packed_around(problem, windows, homes, budget):
            starts.append(start)
    best_start = max(starts, key=lambda start: len(set(start).intersection(homes)))
    slots = _searched(best_start, windows, set(homes), budget)
    machines, times, _ = zip(*_by_job(slots, wanted), strict=True)
    return Schedule.of(problem.lengths, machines, times).in_real_time(problem)


def _slots(problem: Problem, schedule: Schedule) -> list[Slot]:
    """A job that would start in a pause is on machine -1."""
    slots = []
    for machine, start, length in zip(schedule.machines, schedule.starts, problem.lengths, strict=True):
        clock = problem.clocks[machine]
        shown = clock.shown(start)
        slots.append(Slot(machine if clock.start(shown) == start else -1, shown, length))
    return slots


def _usable(slots: Collection[Slot], windows: Sequence[Window]) -> list[Slot]:
    """Those that lie in a window."""
    opens = [window[:2] for window in windows]
    around = ((slot, bisect_right(opens, slot[:2]) - 1) for slot in set(slots))
    return sorted(
        slot
        for slot, at in around
        if at >= 0 and windows[at].machine == slot.machine and slot.end <= windows[at].end
    )


def _gaps(windows: Sequence[Window], slots: Collection[Slot]) -> list[Window]:
    """What the slots leave of the windows."""
    gaps, coming = [], sorted(slots, reverse=True)
    for machine, start, end in windows:
        while coming and coming[-1] < (machine, end):
            slot = coming.pop()
            if start < slot.start:
                gaps.append(Window(machine, start, slot.start))
            start = slot.end
        if start < end:
            gaps.append(Window(machine, start, end))
    return gaps


def _packed_around(
    problem: Problem, windows: Sequence[Window], homes: Sequence[Slot], budget: Budget
) -> Iterator[list[Slot]]:
    """In each of two orders, the first packing that is found as ever more homes are given up."""
    budget.check()
    held: list[Slot] = []
    for home in homes:  # a job that has grown longer may reach into the next one's place
        if not held or (held[-1].machine, held[-1].end) <= home[:2]:
            held.append(home)
    all_lengths, attempts = Counter(problem.lengths), _JOBS_REPACKED // len(problem.lengths)
    attempts = max(2, min(attempts, len(held).bit_length()))
    counts = sorted({0, *(round(len(held) ** (attempt / attempts)) for attempt in range(attempts))})
    for order in sorted(held, key=lambda slot: -slot.end), _outwards_from_gaps(held, _gaps(windows, held)):
        for count in counts:
            budget.check()
            staying = order[count:]
            lengths = list((all_lengths - Counter(slot.length for slot in staying)).elements())
            if (packed := _packed(lengths, _gaps(windows, staying), budget)) is not None:
                yield staying + packed
                break


def _outwards_from_gaps(slots: Sequence[Slot], gaps: Sequence[Window]) -> list[Slot]:
    """Giving up a gap's neighbours widens it, so that it is easier to fill. The slots must be sorted."""
    edges = [-len(slots), *(bisect_right(slots, gap[:2]) for gap in gaps), 2 * len(slots)]

    def distance(at: int) -> int:
        following = bisect_right(edges, at)
        return min(at - edges[following - 1], edges[following] - at - 1)

    return [slots[at] for at in sorted(range(len(slots)), key=distance)]


def _packed(lengths: Sequence[int], gaps: Sequence[Window], budget: Budget) -> list[Slot] | None:
    """Each gap is a bin for the repacker, and all bins end together."""
    if not lengths:
        return []
    if max(lengths) > max((gap.length for gap in gaps), default=0):
        return None
    reduced = ReducedProblem.of_bins(lengths, [gap.length for gap in gaps])
    repacker = Repacker(reduced, Random(0), budget)
    contents = repacker.fill(reduced.least)
    if contents is None and (contents := repacker.improve(_REPACKING_WORK)) is None:
        return None
    packed = reduced.schedule(contents)
    rows = zip(packed.machines, packed.starts, lengths, strict=True)
    return [
        Slot(gaps[at].machine, gaps[at].end - (reduced.least - start), length) for at, start, length in rows
    ]


def _searched(slots: list[Slot], windows: Sequence[Window], homes: set[Slot], budget: Budget) -> list[Slot]:
    """Neighbourhoods grow while they are searched to the end, and shrink when they are not."""
    random, work, size = Random(0), 0, _TAKEN_OUT
    while work < _SEARCH_WORK and budget.remaining and (vacant := sorted(homes.difference(slots))):
        slots.sort()
        out = _neighbourhood(slots, homes, vacant, size, random)
        rest = [slot for slot in slots if slot not in out]
        shortest, places = min(slot.length for slot in out), sorted(out)
        gaps = [gap for gap in _gaps(windows, rest) if gap.length >= shortest]
        opens = [gap[:2] for gap in gaps]
        chosen = {bisect_right(opens, slot[:2]) - 1 for slot in places}
        chosen.update(random.sample(range(len(gaps)), min(len(gaps), _MOST_GAPS)))
        is_whole, gaps = not rest and len(chosen) == len(gaps), [gaps[at] for at in sorted(chosen)]
        open_homes = _usable([*vacant, *out & homes], gaps)
        random.shuffle(gaps)
        found, states = refit(
            [slot.length for slot in places], gaps, open_homes, len(out & homes), _MOST_STATES, random
        )
        slots = slots if found is None else rest + found
        if is_whole and states < _MOST_STATES:
            break
        size = min(_MOST_TAKEN_OUT, size + 1) if states < _MOST_STATES // 4 else max(_TAKEN_OUT, size - 1)
        work += states + len(slots) + len(windows)
    return slots


def _neighbourhood(
    slots: list[Slot], homes: set[Slot], vacant: list[Slot], size: int, random: Random
) -> set[Slot]:
    """Runs of neighbours: one at a vacant home, one at a job that might go there, and others at random."""
    if len(slots) <= size:
        return set(slots)
    home, away = random.choice(vacant), [at for at, slot in enumerate(slots) if slot not in homes]
    centres = [
        bisect_right(slots, home),
        random.choice([at for at in away if slots[at].length == home.length]),
    ]
    out: set[Slot] = set()
    while len(out) < size:
        centre = centres.pop() if centres else random.choice(random.choice([away, range(len(slots))]))
        count = random.randint(1, _LONGEST_RUN)
        first = max(0, centre - random.randrange(count))
        out.update(slots[first : first + count])
    return out


def _by_job(slots: Sequence[Slot], wanted: Sequence[Slot]) -> list[Slot]:
    """Jobs of one length get their own slots, then those on their own machines, in order, and then any."""
    placed: dict[int, Slot] = {}
    for key in (lambda slot: slot), (lambda slot: (slot.machine, slot.length)), (lambda slot: slot.length):
        free = defaultdict(list)
        for slot in sorted(set(slots).difference(placed.values()), key=lambda slot: slot.start, reverse=True):
            free[key(slot)].append(slot)
        for job in sorted(range(len(wanted)), key=lambda job: wanted[job].start):
            if job not in placed and (fitting := free[key(wanted[job])]):
                placed[job] = fitting.pop()
    return [placed[job] for job in range(len(wanted))]
