"""Makes an instance as small as it can while a fault still shows on it."""

from collections.abc import Callable, Iterator, Sequence
from itertools import combinations
from math import inf
from typing import TypeVar

from slotfit.base.errors import SlotfitError
from slotfit.harness.counterexamples.halving import below, stretches
from slotfit.harness.counterexamples.plain_instance import PlainInstance
from slotfit.harness.counterexamples.written_instance import WRITTEN_MOVES, WrittenInstance
from slotfit.instance.instance import Instance
from slotfit.model.run import Budget

_FEW_JOBS = 12  # moves on pairs of jobs wait until there are no more than this
_JOBS_TO_MERGE = 36  # merging gives fewer neighbours, so it starts sooner
_SCALES = ((1, 1000), (1, 10), (1, 5), (1, 3), (1, 2), (2, 3))  # fractions of every time, the boldest first

Form = TypeVar("Form", PlainInstance, WrittenInstance)


def shrink(
    instance: Instance, fails: Callable[[Instance], bool], budget: Budget, most_trials: float = inf
) -> Instance:
    """Take every smaller neighbour that still fails, until there is none or the budget or the trials end.

    >>> small = shrink(Instance(3, range(1, 31)), lambda i: sum(i.job_ticks) >= 50, Budget())
    >>> len(small.machines), small.job_ticks
    (1, (50,))
    """
    plain = PlainInstance.of(instance)
    # A fault may need what plain numbers lose: a repeat, a unit, a clock, a pause, a group or a fixed job.
    if (instance._discrete.endless or instance.scale.unit or not instance._discrete.is_plain) and not fails(
        plain.instance()
    ):
        return _descend(WrittenInstance.of(instance), WRITTEN_MOVES, fails, budget, most_trials) or instance
    moves = (_plainer, _fewer_jobs, _fewer_reservations, _fewer_machines, _merged, _scaled, _lower_numbers)
    return _descend(plain, moves, fails, budget, most_trials) or instance


def _descend(
    best: Form,
    moves: Sequence[Callable[[Form], Iterator[Form]]],
    fails: Callable[[Instance], bool],
    budget: Budget,
    most_trials: float,
) -> Instance | None:
    """The smallest failing instance that the moves reach, if they reach any."""
    found, tried, improved = None, set[int](), True
    while improved:
        improved = False
        for move in moves:
            neighbours = move(best)
            while budget.remaining and len(tried) < most_trials and (form := next(neighbours, None)):
                if form == best or hash(form) in tried:
                    continue
                tried.add(hash(form))
                try:
                    smaller = form.instance()
                except SlotfitError:  # as when the only machine that a job fitted is gone
                    continue
                if fails(smaller):
                    best, found, improved, neighbours = form, smaller, True, move(form)
    return found


def _plainer(plain: PlainInstance) -> Iterator[PlainInstance]:
    yield plain._replace(jobs=tuple(("", length) for _, length in plain.jobs))
    yield plain._replace(machines=("",) * len(plain.machines))
    yield plain._replace(ticks_per_unit=1, kind="int")


def _fewer_jobs(plain: PlainInstance) -> Iterator[PlainInstance]:
    jobs = plain.jobs
    for start, end in stretches(len(jobs)):
        yield plain._replace(jobs=jobs[:start] + jobs[end:])
    if len(jobs) <= _FEW_JOBS:
        yield from (plain._replace(jobs=kept) for kept in combinations(jobs, max(0, len(jobs) - 2)))


def _fewer_reservations(plain: PlainInstance) -> Iterator[PlainInstance]:
    spans = plain.reservations
    return (plain._replace(reservations=spans[:start] + spans[end:]) for start, end in stretches(len(spans)))


def _fewer_machines(plain: PlainInstance) -> Iterator[PlainInstance]:
    machines, jobs = plain.machines, plain.jobs
    for start, end in stretches(len(machines)):
        if kept := machines[:start] + machines[end:]:
            gone = len(machines) - len(kept)
            spans = (
                (m - gone * (m >= end), *span) for m, *span in plain.reservations if not start <= m < end
            )
            fewer = plain._replace(machines=kept, reservations=tuple((m, at, time) for m, at, time in spans))
            yield fewer
            # A fault that needs a tight fit survives only if the machine's share of the jobs goes too.
            if gone == 1 and len(jobs) <= _FEW_JOBS:
                for count in range(max(0, len(jobs) - 2), len(jobs)):
                    yield from (fewer._replace(jobs=some) for some in combinations(jobs, count))


def _merged(plain: PlainInstance) -> Iterator[PlainInstance]:
    """Two jobs as one, which keeps the total length."""
    jobs = plain.jobs
    if len(jobs) <= _JOBS_TO_MERGE:
        for first, second in combinations(range(len(jobs)), 2):
            joined = (jobs[first][0], jobs[first][1] + jobs[second][1])
            yield plain._replace(jobs=(*jobs[:first], joined, *jobs[first + 1 : second], *jobs[second + 1 :]))


def _scaled(plain: PlainInstance) -> Iterator[PlainInstance]:
    for top, bottom in _SCALES:
        yield plain._replace(
            jobs=tuple((name, -(-length * top // bottom)) for name, length in plain.jobs),
            reservations=tuple(
                (m, start * top // bottom, -(-length * top // bottom))
                for m, start, length in plain.reservations
            ),
        )


def _lower_numbers(plain: PlainInstance) -> Iterator[PlainInstance]:
    jobs, spans = plain.jobs, plain.reservations
    for index, (name, length) in enumerate(jobs):
        for lower in below(length, 1):
            yield plain._replace(jobs=(*jobs[:index], (name, lower), *jobs[index + 1 :]))
    for index, (machine, start, length) in enumerate(spans):
        earlier = [(machine, lower, length) for lower in below(start, 0)]
        for span in earlier + [(machine, start, lower) for lower in below(length, 1)]:
            yield plain._replace(reservations=(*spans[:index], span, *spans[index + 1 :]))
