"""When machines are away, worked out from an instance's rules with none of the methods' unrolling."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import takewhile
from operator import itemgetter
from typing import NamedTuple

from slotfit.base.errors import FaultyAnswerError
from slotfit.checking.occurrences import occurrences
from slotfit.instance.discrete import DiscreteInstance
from slotfit.instance.rules import ALL, ANY, Rule
from slotfit.timebase.scale import Exact

_Span = tuple[int, int]
Interruption = tuple[int, int, bool]
"""A start, an end, and whether a job may stop for it."""


class Taken(NamedTuple):
    """The spans for which one cause takes one machine away."""

    source: int | None  # the index of the reservation as given, or None for closed time
    machine: int
    spans: list[_Span]


class Downtime:
    """All downtime that ends, and the rest up to `reach`, in the instance's ticks.

    Past `reach` some is left out, which can only weaken a bound, and `first_met` finds it for a job. So
    no verdict rests on how far the methods unrolled, though that is the default.

    >>> hours = [{"start": 1, "end": 4, "every": 6}]
    >>> Downtime(DiscreteInstance(1, [3], working_hours=hours), reach=9).reserved()
    [(0, 0, 1), (0, 4, 7)]
    """

    def __init__(self, instance: DiscreteInstance, reach: int | None = None) -> None:
        self._instance, self._rules = instance, instance.rules
        self._machine_count = len(instance.machines)
        self._fine = self._rules.scale.ticks_per_unit // instance.scale.ticks_per_unit  # rule's ticks in one
        self._endless = _by_machine(rule for rule in self._rules.reservations if rule.is_endless)
        self._hours = _by_machine(self._rules.working_hours)
        if reach is None:
            reach = instance.unrolled_until or 0
        self.reach = reach if self._endless or self._hours else None
        self.has_pauses = self._rules.have_pauses

    def taken(self) -> Iterator[Taken]:
        """Each reservation on each of its machines, and then the closed time."""
        instance, reach = self._instance, self.reach or 0
        chosen = (instance.given_ticks[index][0] for index in instance.placed)
        for source, rule in enumerate(self._rules.reservations):
            spans = list(self._spans(rule, 0, reach if rule.is_endless else None))
            if rule.machines[0] != ANY:
                for machine in range(self._machine_count) if rule.machines[0] == ALL else rule.machines:
                    yield Taken(source, machine, spans)
                continue
            for span in spans:
                if (host := next(chosen, None)) is None:
                    raise FaultyAnswerError(f"reservation {source + 1} was not placed", cause="placement")
                yield Taken(source, host, [span])
        closed = self._closed(ALL, 0, reach)
        for machine in range(self._machine_count) if ALL in self._hours else self._hours:
            yield Taken(None, machine, self._closed(machine, 0, reach) if machine in self._hours else closed)

    def reserved(self) -> list[tuple[int, int, int]]:
        """The machine, start and end of every span. They may overlap."""
        return [(machine, *span) for machine, spans in enumerate(self.by_machine) for span in spans]

    @cached_property
    def by_machine(self) -> list[list[_Span]]:
        """Each machine's spans that take any time, in start order."""
        found: list[list[_Span]] = [[] for _ in range(self._machine_count)]
        if self._rules.are_plain:  # there may be a million, and they need no working out
            for rule in self._rules.reservations:
                found[rule.machines[0]].append(
                    (max(0, rule.start) // self._fine, (rule.end or 0) // self._fine)
                )
        else:
            for _, machine, spans in self.taken():
                found[machine] += spans
        return [sorted(span for span in spans if span[0] < span[1]) for spans in found]

    @cached_property
    def interruptions(self) -> list[list[Interruption]]:
        """Each machine's longest stretches of downtime, in order."""
        if not self.has_pauses:
            return [self.joined((*span, False) for span in spans) for spans in self.by_machine]
        found: list[list[Interruption]] = [[] for _ in range(self._machine_count)]
        for source, machine, spans in self.taken():
            rule = self._rules.working_hours[0] if source is None else self._rules.reservations[source]
            passable = rule.pause and (source is None or rule.end is not None)
            found[machine] += [(*span, passable) for span in spans]
        return list(map(self.joined, found))

    @staticmethod
    def joined(spans: Iterable[Interruption]) -> list[Interruption]:
        """Spans that touch are one, which a job may stop for only if it may for each."""
        found: list[Interruption] = []
        for start, end, passable in sorted(span for span in spans if span[0] < span[1]):
            if found and start <= found[-1][1]:
                found[-1] = (found[-1][0], max(end, found[-1][1]), passable and found[-1][2])
            else:
                found.append((start, end, passable))
        return found

    def interruptions_after(self, machine: int, time: Exact) -> Iterator[Interruption]:
        """Those that end after a time."""
        own = self.interruptions[machine]
        return map(own.__getitem__, range(bisect_right(own, time, key=itemgetter(1)), len(own)))

    def spans_between(self, machine: int, start: Exact, end: Exact) -> list[Interruption]:
        """All that meets [start, end), however late that is. It is not yet joined."""
        since, until = max(0, start // 1), -(-end // 1)
        spans = list(takewhile(lambda span: span[0] < until, self.interruptions_after(machine, since)))
        for rule in self._endless.get(ALL, []) + self._endless.get(machine, []):
            spans += [
                (*span, rule.pause and rule.end is not None) for span in self._spans(rule, since, until)
            ]
        return spans + [
            (*span, self._rules.working_hours[0].pause) for span in self._closed(machine, since, until)
        ]

    def first_met(self, machine: int, start: Exact, end: Exact) -> _Span | None:
        """Downtime with no end that meets [start, end), however late that is."""
        since, until = max(0, start // 1), -(-end // 1)
        for rule in self._endless.get(ALL, []) + self._endless.get(machine, []):
            for begins, ends in self._spans(rule, since, until):
                if max(begins, since) < min(ends, until):
                    return begins, ends
        return next(iter(self._closed(machine, since, until)), None)

    def agrees_with(self, reserved: Iterable[tuple[int, int, int]], until: int) -> bool:
        """Whether these spans leave the same time free before `until`."""
        theirs: list[list[_Span]] = [[] for _ in range(self._machine_count)]
        for machine, start, end in reserved:
            theirs[machine].append((start, end))
        return all(
            _uncovered(ours, 0, until) == _uncovered(other, 0, until)
            for ours, other in zip(self.by_machine, theirs, strict=True)
        )

    def _closed(self, machine: int, since: int, until: int) -> list[_Span]:
        rules = [rule for key in {ALL, machine} for rule in self._hours.get(key, [])]
        hours = [span for rule in rules for span in self._spans(rule, since, until, opens=True)]
        return _uncovered(hours, since, until) if rules else []

    def _spans(self, rule: Rule, since: int, until: int | None, opens: bool = False) -> Iterator[_Span]:
        """A rule's occurrences from time 0 on. Between ticks, downtime grows and working hours shrink."""
        fine = self._fine
        last = None if until is None else until * fine
        for start, end in occurrences(rule, self._rules.scale, since * fine, last, opens):
            if (end > 0 or (start == 0 and rule.every is None)) and (last is None or start < last):
                begins, ends = (-(-start // fine), end // fine) if opens else (start // fine, -(-end // fine))
                yield max(0, begins), ends


def _by_machine(rules: Iterable[Rule]) -> dict[int, list[Rule]]:
    found = defaultdict(list)
    for rule in rules:
        for machine in rule.machines:
            found[machine].append(rule)
    return dict(found)


def _uncovered(spans: Iterable[_Span], since: int, until: int) -> list[_Span]:
    """What is left of [since, until) once the spans are taken out."""
    left = []
    for start, end in [*sorted(span for span in spans if span[0] < min(span[1], until)), (until, until)]:
        if since < start:
            left.append((since, start))
        since = max(since, end)
    return left
