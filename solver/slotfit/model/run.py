"""One run of a method: its settings, its time budget, and the best that it has found and proved."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from fractions import Fraction
from time import perf_counter
from typing import Literal

from slotfit.model.problem import Problem, Schedule
from slotfit.model.proof import Proof
from slotfit.model.statistics import Statistics

Spans = Iterable[tuple[int, int, int]]  # (machine, start, end), and not merged
# Given a time, at least the reservations that start before it: those that no job passes, and the pauses.
ReservationsBefore = Callable[[int], tuple[Spans, Spans]]


class Stop(Exception):
    """The time is up, or the user pressed Ctrl-C."""


class Budget:
    """A deadline that work checks as it goes."""

    def __init__(self, seconds: float = float("inf")) -> None:
        self.began = perf_counter()
        self.deadline = self.began + seconds
        self.interrupted = False

    @property
    def elapsed(self) -> float:
        return perf_counter() - self.began

    @property
    def remaining(self) -> float:
        return 0.0 if self.interrupted else max(0.0, self.deadline - perf_counter())

    def check(self) -> None:
        """Raise Stop if the work must end."""
        if self.interrupted or perf_counter() >= self.deadline:
            raise Stop


class BudgetPart(Budget):
    """Ends with the whole budget, and can be ended alone."""

    def __init__(self, whole: Budget) -> None:
        super().__init__(whole.remaining)
        self._whole = whole

    @property
    def remaining(self) -> float:
        return 0.0 if self._whole.interrupted else super().remaining

    def check(self) -> None:
        if not self.remaining:
            raise Stop


@dataclass(frozen=True)
class Settings:
    """The options that reach a method. Each method reads those that concern it."""

    epsilon: Fraction = Fraction(1, 10)
    seed: int = 0
    threads: int = 1
    shortcuts: bool = True
    gap: Fraction = Fraction(0)
    settling_gap: Fraction = Fraction(0)  # this will do, if a short effort finds no proof
    backend: str = "highs"
    certify: bool = False


# The part of an oracle that settles a horizon. docs/methods.md explains each.
Source = Literal["greedy", "fill", "bound", "repack", "lp", "dive", "search", "engine"]


@dataclass(frozen=True)
class Trial:
    """One horizon that a bisection tried, in ticks."""

    horizon: int
    bins: tuple[int, ...]
    packed: int
    accepted: bool
    settled_by: Source


class Run:
    """Collects what a method finds, so that a stop at any moment loses nothing."""

    def __init__(
        self,
        problem: Problem,
        settings: Settings | None = None,
        budget: Budget | None = None,
        on_change: Callable[["Run"], None] = lambda run: None,
        reservations: ReservationsBefore | None = None,
    ) -> None:
        self.problem = problem
        self.reservations = reservations  # from another source than the problem, for a method that checks it
        self.settings = settings or Settings()
        self.budget = budget or Budget()
        self.schedule: Schedule | None = None
        self.makespan = problem.windows[-1].end  # later than any schedule worth keeping
        self.bound = problem.volume_bound
        self.proof = Proof("volume")
        self.steps: list[Trial] = []
        self.statistics = Statistics()
        self.searched = False  # a scheme has begun its own search, or its table
        self.lpt_stands = False  # the best schedule so far was offered as LPT's
        self._on_change = on_change

    def offer(self, schedule: Schedule, *, by_lpt: bool = False) -> None:
        """Keep the schedule if it is the best so far."""
        if self.schedule is None or schedule.makespan < self.makespan:
            self.schedule, self.makespan, self.lpt_stands = schedule, schedule.makespan, by_lpt
            self._on_change(self)

    def prove(self, bound: int, proof: Proof) -> None:
        """Record that no schedule ends before `bound`."""
        if bound > self.bound:
            self.bound, self.proof = bound, proof
            self._on_change(self)


# A method reports schedules and bounds to the run, and returns the ratio that it guarantees, if any.
Solver = Callable[[Problem, Run], Fraction | None]
