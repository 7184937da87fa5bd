"""A smaller problem that the hybrid's own steps work on for the sake of the whole."""

from collections.abc import Callable, Sequence
from itertools import chain

from slotfit.approximation.lpt import lpt_schedule
from slotfit.hybrid.scheduler import Portfolio
from slotfit.hybrid.state import State
from slotfit.model.problem import Problem, Schedule, Window
from slotfit.model.proof import Proof
from slotfit.model.run import Run, Stop
from slotfit.model.statistics import Meter
from slotfit.packing.params import COST

# Plays the opening on a problem, and gives the steps that follow it.
Start = Callable[[State], Portfolio]


class Subproblem(State):
    """Passes each bound on to `prove`. It is closed at its optimum, or once it fits by the whole's target.

    One of its ticks is `grain` ticks of the whole.
    """

    def __init__(
        self,
        problem: Problem,
        whole: State,
        start: Start,
        prove: Callable[[int, Proof], None],
        grain: int = 1,
    ) -> None:
        run = Run(problem, whole.settings, whole)
        run.offer(lpt_schedule(problem))
        super().__init__(run)
        self._whole, self._start, self._pass_on, self._grain = whole, start, prove, grain
        self._portfolio: Portfolio | None = None
        self._reported: Schedule | None = None
        self._charged = -COST.set_up_job * len(problem.lengths)
        whole.subproblems.add(self)
        self.publish()

    def advance(self, meter: Meter) -> Schedule | None:
        """Take a turn. Return the incumbent if it is new, and ends before the whole's."""
        try:
            self.check()
            if self._portfolio is None:
                self._portfolio = self._start(self)
            self._portfolio.run_until(self._portfolio.work + meter.allowance)
        except Stop:
            self._whole.check()
        finally:
            work = sum(tally.work for tally in self.statistics.tallies.values())
            meter.work, self._charged = meter.work + work - self._charged, work
        if self.closed:  # for good
            self.release()
        is_new, self._reported = self._incumbent is not self._reported, self._incumbent
        return self._incumbent if is_new and self.makespan * self._grain < self._whole.makespan else None

    def release(self) -> None:
        super().release()
        self._portfolio = None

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
        self._pass_on(self.proved, self.proof)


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
