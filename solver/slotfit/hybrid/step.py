"""What a step is. Most steps pair a decider, which tries one horizon, with a policy that chooses horizons."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Generator
from enum import Enum
from random import Random
from typing import NamedTuple, Protocol, TypeVar, cast

from slotfit.hybrid.shape import Shape
from slotfit.hybrid.state import State
from slotfit.model.problem import Schedule
from slotfit.model.proof import Proof
from slotfit.model.statistics import Meter
from slotfit.packing.bin_completion import SearchStatus
from slotfit.packing.params import COST
from slotfit.packing.presolve import Contents, ReducedProblem
from slotfit.packing.repack import Filled

T = TypeVar("T")
# A piece of work that can be left and taken up again. It yields the work done since it last yielded.
Task = Generator[int, None, T]


class Packed(NamedTuple):
    schedule: Schedule


class Refuted(NamedTuple):
    """The decider is done with the horizons before `bound`. A `proof` shows that no schedule ends by them.

    There is none if the decider has reported its proofs itself, or if only floats say so.
    `stride` is how far above the bound the decider would like to go next, if it can tell.
    """

    bound: int
    proof: Proof | None
    stride: int | None = None


class Undecided(Enum):
    PAUSED = "The allowance ran out, and more work at this horizon would go on from there."
    GAVE_UP = "The try has ended, and proves nothing."


Outcome = Packed | Refuted | Undecided


class Context:
    """What the steps of one thread share."""

    def __init__(self, state: State, reduced: ReducedProblem, shape: Shape, rng: Random) -> None:
        self.state, self.reduced, self.shape, self.rng = state, reduced, shape, rng
        self.near_misses: dict[str, Callable[[], Contents]] = {}  # the current packing of each heuristic
        self.filled: Filled = {}  # by the first fill, so that repacking need not repeat it
        self._parts: dict[object, object] = {}

    def shared(self, make: Callable[["Context"], T]) -> T:
        """The one object of this kind, such as an LP, which is made when a step first asks for it."""
        if make not in self._parts:
            self._parts[make] = make(self)
        return cast(T, self._parts[make])

    def for_second_thread(self) -> "Context":
        """It starts from a copy of this one's near miss, and has random numbers of its own."""
        second = Context(self.state, self.reduced, self.shape, Random(2 * self.state.settings.seed + 1))
        start = [list(content) for content in self.near_miss()]
        second.near_misses["opening"] = lambda: start
        return second

    def near_miss(self) -> Contents:
        """The packing of the heuristic that started last. It may overflow, or leave items out."""
        return [*self.near_misses.values()][-1]() if self.near_misses else [[] for _ in self.reduced.windows]


class Step(Protocol):
    def advance(self, meter: Meter) -> None:
        """Take one turn, and report any bound or schedule to the state.

        A step that charges the meter no work has nothing to do for now. Bin completion always has.
        """


class Decider(ABC):
    """Tries to tell whether the jobs fit at a horizon. It keeps no reference to its context."""

    def __init__(self, context: Context) -> None:
        self.state, self.reduced, self.rng = context.state, context.reduced, context.rng

    def horizons(self) -> range:
        """Those that are worth a try now."""
        return range(self.state.target, self.state.makespan)

    @abstractmethod
    def decide(self, horizon: int, meter: Meter) -> Outcome: ...

    def outcome(self, horizon: int, found: Contents | SearchStatus | None) -> Outcome:
        """What a search's answer means. None is that of a heuristic which has failed."""
        if isinstance(found, list):
            return Packed(self.reduced.schedule(found))
        if found is SearchStatus.IMPOSSIBLE:
            return Refuted(self.reduced.next_change(horizon), Proof("search"))
        return Undecided.GAVE_UP if found is None else Undecided.PAUSED


class TaskDecider(Decider):
    """A decider whose try is a generator, so that it can pause anywhere."""

    _task: tuple[int, Task[Outcome]] | None = None

    @abstractmethod
    def attempt(self, horizon: int, meter: Meter) -> Task[Outcome]:
        """`meter` is that of the turn in which the try begins."""

    def decide(self, horizon: int, meter: Meter) -> Outcome:
        if self._task is None or self._task[0] != horizon:
            self._task = horizon, self.state.own(self.attempt(horizon, meter))
        try:
            while meter.work < meter.allowance:
                self.state.check()
                meter.work += next(self._task[1])
        except StopIteration as end:
            self._task = None
            return cast(Outcome, end.value)
        return Undecided.PAUSED


class HorizonPolicy(Protocol):
    def next(self, horizons: range) -> int | None:
        """One of these horizons. None ends a sweep, and the next call begins another."""

    def record(self, horizon: int, outcome: Outcome, work: int) -> None: ...


class HorizonStep:
    """Puts the horizons that a policy chooses to a decider."""

    def __init__(self, decider: Decider, policy: HorizonPolicy) -> None:
        self._decider, self._policy = decider, policy

    def advance(self, meter: Meter) -> None:
        while meter.work < meter.allowance and self.trial(meter):
            pass

    def trial(self, meter: Meter) -> bool:
        """Try one horizon with the meter's whole allowance. Return False at a pause or a sweep's end."""
        state = self._decider.state
        state.check()
        horizon = self._policy.next(self._decider.horizons())
        if horizon is None:
            return False
        own = Meter(meter.step, meter.allowance, work=COST.trial)
        try:
            outcome = self._decider.decide(horizon, own)
        finally:
            meter.work += own.work
        self._policy.record(horizon, outcome, own.work)
        if isinstance(outcome, Packed):
            state.offer(outcome.schedule, meter.step)
        elif isinstance(outcome, Refuted) and outcome.proof is not None:
            state.prove(outcome.bound, outcome.proof, meter.step)
        return outcome is not Undecided.PAUSED
