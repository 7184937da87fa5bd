"""The one loop. It gives the next turn to the step that has had the least work for its share.

A step's share is its weight times its suitability. The step that suits an instance therefore takes at most a
constant factor longer than it would alone. This is known as stride scheduling of an algorithm portfolio.
"""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from math import inf
from time import sleep
from typing import Literal, NamedTuple, get_args

from slotfit.base.params import Params
from slotfit.hybrid.shape import Shape
from slotfit.hybrid.step import Context, Step
from slotfit.kernels.scratch import Scratch
from slotfit.model.run import Stop
from slotfit.packing.params import COST

Thread = Literal["bound", "schedule"]


class Row(NamedTuple):
    """A step in the plan. Steps on the same thread may share a decider or an LP."""

    name: str
    make: Callable[[Context], Step]
    thread: Thread
    weight: float
    suitability: Callable[[Shape], float]
    set_up: Callable[[Shape], int] = lambda shape: 0  # the work before which a turn would be of no use


class SchedulerParams(Params):
    """The lengths of turns, and the one adaptive rule."""

    least_turn: int = 1 << 20
    """The work of a first turn. Less wastes time on setting up, and more overshoots easy instances."""
    turn_divisor: int = 4
    """Later turns are this part of the step's work so far."""
    reward: int = 4
    """A step's share is multiplied by this while it holds the bound or the incumbent."""
    solo_work: int = 1 << 26
    """The second thread starts after this work. Before that, it would mostly hold up the first."""
    most_lead: int = 4
    """A thread waits once its steps have had so many times their shares. They slow the other thread down."""
    poll_seconds: float = 0.01
    """How often a waiting thread looks again, and how often news reaches the caller's callback."""


SCHEDULER = SchedulerParams()


class _Entry:
    """A row in a run. `clock` is the sum of its turns' work, each divided by the share at that time."""

    def __init__(self, row: Row, context: Context, least_turn: int) -> None:
        self.row, self.context, self.share = row, context, row.weight * row.suitability(context.shape)
        self.least_turn = max(least_turn, row.set_up(context.shape))
        self.step: Step | None = None
        self.work, self.clock = 0, 0.0


class Portfolio:
    """The steps that apply to one problem. Each is set up at its first turn."""

    def __init__(self, plan: Iterable[Row], context: Context, params: SchedulerParams = SCHEDULER) -> None:
        self._state, self._params = context.state, params
        contexts = {"bound": context, "schedule": context.for_second_thread()}
        least_turn = max(params.least_turn, COST.set_up_job * context.reduced.item_count)
        entries = (_Entry(row, contexts[row.thread], least_turn) for row in plan)
        self._entries = [entry for entry in entries if entry.share]

    @property
    def work(self) -> int:
        return sum(entry.work for entry in self._entries)

    def run_until(self, work: float) -> None:
        """Give turns on this thread, until so much work is done in all."""
        while self.work < work:
            for entry, _ in self._queue(self._entries):
                if self._give_turn(entry):
                    break

    def run(self, threads: int) -> None:
        """Give turns until one raises Stop. HiGHS, NumPy and the kernels release the interpreter's lock."""
        self.run_until(self._params.solo_work if threads > 1 else inf)
        from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait  # slow to import

        Scratch.of_this_thread().release()  # from here on, this thread only waits
        times = dict.fromkeys(get_args(Thread), 0.0)
        with ThreadPoolExecutor(len(times)) as pool:
            futures = [pool.submit(self._run_thread, thread, times) for thread in times]
            try:
                while not wait(futures, self._params.poll_seconds, FIRST_COMPLETED).done:
                    self._state.publish()
            finally:
                self._state.interrupted = True
        self._state.publish()
        for future in futures:
            future.result()
        raise Stop

    def _run_thread(self, thread: Thread, times: dict[Thread, float]) -> None:
        """`times` says when each thread's latest turn was due, or is infinite while it has nothing to do."""
        own = [entry for entry in self._entries if entry.row.thread == thread]
        with suppress(Stop):
            while True:
                for entry, now in self._queue(own):
                    times[thread] = now
                    if now > self._params.most_lead * min(times.values()):
                        self._wait()
                        break
                    if self._give_turn(entry):
                        break
                else:
                    times[thread] = inf
                    if (now := min(times.values())) < inf:
                        self._pass_over(own, now)
                    self._wait()

    def _wait(self) -> None:
        self._state.check()
        sleep(self._params.poll_seconds)

    def _queue(self, entries: list[_Entry]) -> Iterator[tuple[_Entry, float]]:
        """The steps in the order in which they are due. The caller goes on past those with nothing to do."""
        queue = sorted(entries, key=self._due)
        for place, entry in enumerate(queue):
            self._pass_over(queue[:place], now := self._due(entry))
            yield entry, now

    def _pass_over(self, idle: list[_Entry], now: float) -> None:
        """Move their clocks on, so that steps with nothing to do save up no claim against the others."""
        for entry in idle:
            entry.clock += max(0.0, now - self._due(entry))

    def _allowance(self, entry: _Entry) -> int:
        return max(entry.least_turn, entry.work // self._params.turn_divisor)

    def _share(self, entry: _Entry) -> float:
        statistics = self._state.statistics
        leads = entry.row.name in (statistics.bound_by, statistics.schedule_by)
        return entry.share * self._params.reward if leads else entry.share

    def _due(self, entry: _Entry) -> float:
        """The step's clock after its next turn. A step with a small share thus starts late."""
        return entry.clock + self._allowance(entry) / self._share(entry)

    def _give_turn(self, entry: _Entry) -> bool:
        """Return whether the step had something to do."""
        share = self._share(entry)
        with self._state.turn(entry.row.name, self._allowance(entry)) as meter:
            entry.step = entry.step or entry.row.make(entry.context)
            entry.step.advance(meter)
        entry.work += meter.work
        entry.clock += meter.work / share
        return meter.work > 0
