"""Follows a job through the pauses that it meets, by the checker's own downtime."""

from collections.abc import Iterable
from typing import NamedTuple

from slotfit.checking.downtime import Downtime, Interruption
from slotfit.timebase.scale import Exact

# A job may wait for ever, so the search for its end past the downtime's reach has limits.
_MOST_DOUBLINGS = 128
_MOST_SPANS = 200_000

Piece = tuple[Exact, Exact]


class Passage(NamedTuple):
    """When a job works. If it meets an obstacle, its last piece runs on regardless."""

    pieces: list[Piece]
    obstacle: tuple[int, int] | None = None

    @property
    def end(self) -> Exact:
        return self.pieces[-1][1]


def follow(downtime: Downtime, machine: int, start: Exact, length: int) -> Passage:
    """
    >>> from slotfit.instance.discrete import DiscreteInstance
    >>> follow(Downtime(DiscreteInstance(1, [5], [(1, 2, 4)], pause=True)), 0, 1, 5)
    Passage(pieces=[(1, 2), (4, 8)], obstacle=None)
    """
    passage = _through(downtime.interruptions_after(machine, start), start, length)
    if downtime.reach is None or passage.end <= downtime.reach or passage.obstacle or not length:
        return passage
    for _ in range(_MOST_DOUBLINGS):
        until = start + 2 * (passage.end - start)
        spans = downtime.spans_between(machine, start, until)
        passage = _through(Downtime.joined(spans), start, length)
        if passage.end <= until or passage.obstacle:
            return passage
        if len(spans) > _MOST_SPANS:
            break
    return Passage([(start, start + length)], downtime.first_met(machine, start, passage.end))


def _through(interruptions: Iterable[Interruption], start: Exact, length: int) -> Passage:
    pieces: list[Piece] = []
    now: Exact = start
    left: Exact = length
    for begins, ends, passable in interruptions if length else ():
        if ends <= now:
            continue
        if begins >= now + left:
            break
        if begins <= start or not passable:
            return Passage([*pieces, (now, now + left)], (begins, ends))
        pieces.append((now, begins))
        now, left = ends, left - (begins - now)
    return Passage([*pieces, (now, now + left)])


def only_pause_between(downtime: Downtime, machine: int, since: Exact, until: Exact) -> bool:
    """Whether work that stops at one time goes straight on at the other."""
    if since >= until:
        return since == until
    first = next(downtime.interruptions_after(machine, since), None)
    if downtime.reach is not None and until > downtime.reach:
        late = Downtime.joined(downtime.spans_between(machine, since, until))
        first = next((span for span in late if span[1] > since), None)
    return first is not None and first[2] and first[0] <= since and until <= first[1]
