"""A smaller problem that the hybrid's own steps work on for the sake of the whole."""

from collections.abc import Callable, Sequence
from itertools import chain
from typing import Protocol

from slotfit.approximation.lpt import lpt_schedule
from slotfit.hybrid.params import PLAN
from slotfit.hybrid.shared_bounds import SharedBounds
from slotfit.model.problem import Problem, Schedule, Window
from slotfit.model.proof import Proof
from slotfit.model.run import Run, Stop


class Player(Protocol):
    """Anything that gets a share of each round."""

    def advance(self, effort: int) -> None: ...


# Plays the opening on a problem, and gives what plays its rounds.
Start = Callable[[SharedBounds], Player]


class Subproblem(SharedBounds):
    """Passes each bound on to `prove`. It is closed at its optimum, or once it fits by the whole's target.

    With no `prove`, only its schedules are of use. One of its ticks is `grain` ticks of the whole.
    """

    is_whole = False

    def __init__(
        self,
        problem: Problem,
        whole: SharedBounds,
        start: Start,
        prove: Callable[[int, Proof], None] | None,
        grain: int = 1,
    ) -> None:
        run = Run(problem, whole.settings, whole)
        run.offer(lpt_schedule(problem))
        super().__init__(run)
        self._whole, self._start, self._pass_on = whole, start, prove
        self._grain, self._raised_to, self.seeks_proofs = grain, -1, prove is not None
        self._player: Player | None = None
        self._reported: Schedule | None = None
        whole.subproblems.add(self)
        self.publish()

    def advance(self, effort: int, *, has_rivals: bool = True) -> Schedule | None:
        """Play a round. Return the incumbent if it is new, and ends before the whole's.

        Giving the bound earns it more effort than its rivals. With none, that would only lengthen the rounds.
        """
        try:
            self.check()
            self._player = self._player or self._start(self)
            is_rewarded = has_rivals and self._raised_to == self._whole.bound
            self._player.advance(effort * PLAN.reward if is_rewarded else effort)
        except Stop:
            self._whole.check()
        if self.closed:  # for good
            self.release()
        is_new, self._reported = self.incumbent is not self._reported, self.incumbent
        return self.incumbent if is_new and self.makespan * self._grain < self._whole.makespan else None

    def release(self) -> None:
        super().release()
        self._player = None

    def check(self) -> None:
        least, target = self._wanted()
        self.bound = max(self.bound, least)
        self.target = max(self.bound, target)
        super().check()

    def _wanted(self) -> tuple[int, int]:
        """The whole's bound and target as horizons of this problem. Shorter ones are of no interest."""
        whole, lost = self._whole, len(self.problem.lengths) * (self._grain - 1)  # up to a grain a job
        return max(whole.proved, whole.bound - lost) // self._grain, (whole.target - lost) // self._grain

    def _within_gap(self, bound: int) -> int:
        """The gap is the whole's, and comes with its target."""
        return bound

    def publish(self) -> None:
        before = self._whole.bound
        if self._pass_on is not None:
            self._pass_on(self.proved, self.proof)
        if self._whole.bound > before:
            self._raised_to = self._whole.bound


class Remainder:
    """The other jobs of a problem, around some that are scheduled and so act as reservations."""

    def __init__(self, whole: Problem, jobs: Sequence[int], partial: Schedule) -> None:
        self._whole, self._partial = whole, partial
        others = sorted(set(range(len(whole.lengths))).difference(jobs))
        self._order = [*jobs, *others]
        taken = [(machine, *span) for machine, spans in enumerate(whole.downtime) for span in spans]
        taken += zip(partial.machines, partial.starts, partial.ends, strict=True)
        self.problem = Problem.build(whole.machine_count, (whole.lengths[job] for job in others), taken)

    @classmethod
    def around(
        cls, whole: Problem, windows: Sequence[Window], contents: Sequence[Sequence[int]]
    ) -> "Remainder":
        """`contents` has the numbers of the jobs in each of these windows."""
        placed, jobs = Schedule.from_windows(whole, windows, contents), [*chain.from_iterable(contents)]
        columns = placed.machines, placed.starts, placed.ends
        return cls(whole, jobs, Schedule(*([column[job] for job in jobs] for column in columns)))

    def joined(self, rest: Schedule) -> Schedule:
        """The schedule of the whole."""
        machines, starts = [0] * len(self._order), [0] * len(self._order)
        places = zip(
            [*self._partial.machines, *rest.machines], [*self._partial.starts, *rest.starts], strict=True
        )
        for job, (machine, start) in zip(self._order, places, strict=True):
            machines[job], starts[job] = machine, start
        return Schedule.of(self._whole.lengths, machines, starts)
