"""Fills the shortest windows alone, as full as they can be. The other windows must have room for the rest.

Short windows compete for the same few short jobs, and what they waste often decides the makespan. On their
own they are a small multiple subset sum problem, in which most jobs play no part. A horizon is
refuted if the total length, less the most that the short windows hold, exceeds the other windows' volume.
"""

from collections.abc import Iterator
from fractions import Fraction
from functools import cache

from slotfit.base.params import Params, Share
from slotfit.hybrid.one_machine import OneMachine
from slotfit.hybrid.state import State
from slotfit.hybrid.step import Context
from slotfit.hybrid.subproblems.subproblem import Remainder, Start, Subproblem
from slotfit.model.problem import Window
from slotfit.model.proof import Proof
from slotfit.model.statistics import Meter
from slotfit.packing.params import COST


class ShortestParams(Params):
    """Which windows are filled alone."""

    least_placed: Share = Fraction(1, 20)
    """A packing that places a smaller part of the jobs leaves a problem no easier than the whole."""
    least_rise: Share = Fraction(5, 4)
    """A subproblem ends before a window that is so many times longer than the one before it."""
    most_volume: Share = Fraction(1, 3)
    """Windows with a greater part of the free time are hardly easier than the whole."""
    most_windows: int = 32
    """Nor is a subproblem with more windows worth setting up."""
    most_jobs: int = 1000
    """A problem with more jobs gets no such subproblem."""
    narrowing: int = 4
    """Windows that reach past the bound are cut anew once the gap is so many times narrower."""


SHORTEST = ShortestParams()


class ShortestWindows:
    """Works on the subproblem with the fewest windows that may yet raise the bound."""

    def __init__(self, context: Context, start: Start, params: ShortestParams = SHORTEST) -> None:
        self._state, self._start, self._params = context.state, start, params
        self._cut_at = -1
        self._rising: list[Window] = []
        self._counts: list[int] = []
        self._subproblems: dict[tuple[Window, ...], _LeftOver] = {}
        self._extended: tuple[_LeftOver, Remainder, Subproblem] | None = None

    def advance(self, meter: Meter) -> None:
        state = self._state
        if len(state.problem.lengths) > self._params.most_jobs:
            return
        gap = (latest := state.makespan - 1) - state.bound
        is_due = not self._subproblems or self._params.narrowing * gap <= self._cut_at - state.bound
        if is_due and latest != self._cut_at:
            self._cut(latest, meter)
        rising = self._rising
        filled = None
        for count in self._counts:
            state.check()
            if (short := tuple(rising[:count])) not in self._subproblems:
                self._subproblems[short] = _LeftOver(state, short, rising[count:], self._start, meter.step)
            subproblem = self._subproblems[short]
            subproblem.advance(meter)
            if not subproblem.closed:
                break
            filled = subproblem
        if filled is not None:
            self._extend(filled, meter)

    def _cut(self, horizon: int, meter: Meter) -> None:
        """Keep the subproblems whose windows are still the shortest."""
        problem = self._state.problem
        self._cut_at, self._rising = horizon, sorted(problem.cut(horizon), key=lambda window: window.length)
        self._counts = list(_counts([w.length for w in self._rising], min(problem.lengths), self._params))
        self._subproblems = {
            short: kept
            for short, kept in self._subproblems.items()
            if short == tuple(self._rising[: len(short)])
        }
        meter.work += COST.moved_item * len(self._rising)

    def _extend(self, filled: "_LeftOver", meter: Meter) -> None:
        """Schedule the other jobs around those in the short windows. A failure proves nothing."""
        state = self._state
        if self._extended is None or self._extended[0] is not filled:
            rest = filled.remainder()
            if (
                not 0
                < len(rest.problem.lengths)
                <= len(state.problem.lengths) * (1 - self._params.least_placed)
            ):
                return
            self._extended = filled, rest, Subproblem(rest.problem, state, self._start, lambda *_: None)
        _, rest, subproblem = self._extended
        if schedule := subproblem.advance(meter):
            state.offer(rest.joined(schedule), meter.step)


class _LeftOver(Subproblem):
    """The least length that the short windows leave over.

    All windows are cut at one horizon, no earlier than a tick before the makespan. An earlier horizon makes
    the short ones no longer, so they leave at least as much over there.
    """

    def __init__(
        self, whole: State, short: tuple[Window, ...], others: list[Window], start: Start, step: str
    ) -> None:
        machine = OneMachine(whole.problem.lengths, [window.length for window in short])

        @cache
        def makespan_at(horizon: int) -> int:
            """That of the one machine, if it leaves over just what the others have room for."""
            room = sum(max(0, min(window.end, horizon) - window.start) for window in others)
            return room - machine.left_over(0)

        def prove(bound: int, proof: Proof) -> None:
            least, found = max(bound, machine.overflow), Proof("search", min_length=proof.min_length)
            whole.raise_while(
                lambda horizon: found if makespan_at(horizon) < least else None, whole.bound, step
            )

        self._makespan_at, self._machine, self._short = makespan_at, machine, short
        super().__init__(machine.problem, whole, start, prove)

    def _wanted(self) -> tuple[int, int]:
        whole = self._whole
        return max(self._machine.overflow, self._makespan_at(whole.bound)), self._makespan_at(whole.target)

    def remainder(self) -> Remainder:
        """What the best packing leaves. A window that ends after the target is left open."""
        assert self._incumbent is not None
        pairs = zip(self._short, self._machine.packing(self._incumbent).bins, strict=True)
        kept = {window: jobs for window, jobs in pairs if window.end <= self._whole.target}
        return Remainder.around(self._whole.problem, [*kept], [*kept.values()])


def _counts(rising: list[int], shortest_job: int, params: ShortestParams) -> Iterator[int]:
    top, bottom = params.least_rise.as_integer_ratio()
    volume, most_volume = 0, sum(rising) * params.most_volume
    for count, length in enumerate(rising[: min(len(rising) - 1, params.most_windows)], 1):
        volume += length
        if length >= shortest_job and volume <= most_volume and bottom * rising[count] >= top * length:
            yield count
