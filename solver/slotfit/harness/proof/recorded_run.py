"""One run of the function, with a record of the path that it took."""

import sys
import threading
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from queue import Empty, SimpleQueue
from traceback import walk_stack, walk_tb
from types import FrameType
from typing import Any, NamedTuple, NoReturn

from slotfit.harness.candidates.fault import CandidateFault
from slotfit.harness.proof.linear import Form, Inequality, Point
from slotfit.harness.proof.reach import is_users, place_of
from slotfit.harness.proof.sets import REFUSE
from slotfit.harness.proof.shapes import Order, Span
from slotfit.harness.proof.stand_in import schedule_of
from slotfit.harness.proof.symbolic import Recorder, withheld

_SECONDS_A_RUN = 10

Call = Callable[[Any, Mapping[str, object]], Any]  # of an instance, and of the seed and the time limit


class Trace(NamedTuple):
    """At every point where the inequalities of `path` hold, the function gives `schedule`."""

    path: tuple[Inequality, ...]
    schedule: tuple[Span, ...] = ()  # for each job
    obstacle: str = ""  # the place and the reason, if it could not be followed to a schedule
    rounds: bool = False  # this and the next are the Recorder's
    grain: int = 1
    replayed: bool = False  # whether it gave the same schedule on real numbers
    differing: frozenset[Order] = frozenset()  # the orders of the reservations for which this does not hold


class RecordedRun:
    """The function runs on a thread, which a refusal stops for good. So it has no error to catch."""

    def __init__(self, call: Call, name: str, point: Point, unit: Form) -> None:
        self._call, self._name = call, name
        self.recorder = Recorder(point, unit, self._refuse)
        self._outcome: SimpleQueue[Trace] = SimpleQueue()

    def on(self, instance: Any) -> Trace:
        thread = threading.Thread(target=self._run, args=(instance,), daemon=True)
        thread.start()
        with suppress(Empty):
            return self._outcome.get(timeout=_SECONDS_A_RUN)
        frames = walk_stack(sys._current_frames().get(thread.ident or 0))
        return self._stopped(frames, f"is still running after {_SECONDS_A_RUN} s")

    def _run(self, instance: Any) -> None:
        REFUSE.set(self._refuse)
        settings = {key: withheld(self.recorder, f"uses its {key}") for key in ("seed", "time_limit")}
        try:
            schedule = schedule_of(self._call(instance, settings), instance, self.recorder)
        except Exception as error:
            cause = (isinstance(error, CandidateFault) and error.__context__) or error
            frames = reversed(list(walk_tb(cause.__traceback__)))
            self._outcome.put(self._stopped(frames, f"raises {type(cause).__name__} on symbolic numbers"))
        else:
            self._outcome.put(self._trace(schedule))

    def _refuse(self, deed: str) -> NoReturn:
        self._outcome.put(self._stopped(walk_stack(sys._getframe()), deed))
        while True:
            threading.Event().wait()

    def _stopped(self, frames: Iterable[tuple[FrameType, int]], deed: str) -> Trace:
        """The place is the first of the frames that runs the user's own code."""
        places = (place_of(frame.f_code, line, frame.f_globals) for frame, line in frames if is_users(frame))
        return self._trace((), f"{next(places, self._name)}: it {deed}")

    def _trace(self, schedule: tuple[Span, ...], obstacle: str = "") -> Trace:
        return Trace(tuple(self.recorder.path), schedule, obstacle, self.recorder.rounds, self.recorder.grain)
