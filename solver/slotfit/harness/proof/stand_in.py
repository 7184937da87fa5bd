"""What the function gets in place of an Instance, and how its answer is read."""

from collections.abc import Mapping
from functools import cached_property
from math import inf
from types import MappingProxyType
from typing import Any, NoReturn

from slotfit.harness.assignments import is_queue, read_assignment, start_times
from slotfit.harness.proof.shapes import Order, Shape, Span
from slotfit.harness.proof.symbolic import Recorder, Symbolic
from slotfit.instance.instance import Instance
from slotfit.instance.reservation import Reservation
from slotfit.model.problem import Problem
from slotfit.results.schedule_rows import ScheduleColumns

_FIELDS = {"job", "machine", "start", "end"}


class StandIn:
    """An instance with symbolic numbers. It has only the attributes that need no ticks."""

    machines: tuple[str, ...]
    jobs: Mapping[str, Symbolic]
    _spans: list[tuple[int, Any, Any]]
    _order: Order
    _recorder: Recorder

    def __init__(self, shape: Shape, order: Order, recorder: Recorder) -> None:
        jobs = {str(number): Symbolic(length, recorder) for number, length in enumerate(shape.lengths, 1)}
        vars(self).update(
            machines=tuple(str(number + 1) for number in range(shape.machines)),
            jobs=MappingProxyType(jobs),
            _spans=[(m, Symbolic(a, recorder), Symbolic(b, recorder)) for m, a, b in shape.reservations],
            _order=order,
            _recorder=recorder,
        )

    @cached_property
    def reservations(self) -> tuple[Reservation, ...]:
        spans = map(self._spans.__getitem__, self._order)
        return tuple(Reservation(self.machines[machine], start, end) for machine, start, end in spans)

    @cached_property
    def windows(self) -> Mapping[str, Any]:
        downtime, windows = Problem.build(len(self.machines), (), self._spans).downtime, {}
        for machine, spans in zip(self.machines, downtime, strict=True):
            opens, closes = [0, *(end for _, end in spans)], [*(start for start, _ in spans), inf]
            windows[machine] = tuple((a, b) for a, b in zip(opens, closes, strict=True) if a < b)
        return MappingProxyType(windows)

    @property  # type: ignore[misc]
    def __class__(self) -> type:
        """So that `isinstance` answers as it does for a real instance."""
        return Instance

    def __getattr__(self, name: str) -> NoReturn:
        self._recorder.refuse(f"needs instance.{name}, and not only jobs, machines, reservations and windows")

    def _refuse(self, *_: object) -> NoReturn:
        self._recorder.refuse("prints, compares, hashes, copies or changes the instance as a whole")

    __repr__ = __eq__ = __hash__ = __reduce_ex__ = __setattr__ = __delattr__ = _refuse


def schedule_of(reply: Any, instance: StandIn, recorder: Recorder) -> tuple[Span, ...]:
    """Each job's machine, start and end. The replay holds this reading to the checker's."""
    lengths = {str(job): length for job, length in instance.jobs.items()}
    machines = list(map(str, instance.machines))
    rows = reply["schedule"] if isinstance(reply, Mapping) and is_queue(reply.get("schedule")) else reply
    if (queues := read_assignment(rows, lengths, machines)) is not None:
        windows, rows = dict(zip(machines, instance.windows.values(), strict=True)), []
        for machine, jobs in queues.items():
            starts = start_times([lengths[job] for job in jobs], windows[machine])
            rows += [(job, machine, start) for job, start in zip(jobs, starts, strict=True)]
    columns = ScheduleColumns.of(rows)
    if sorted(columns.names("job")) != sorted(lengths) or not columns.values.keys() <= _FIELDS:
        recorder.refuse("returns something other than one row of job, machine, start and end for each job")
    spans, names = {}, (columns.names("job"), columns.names("machine"))
    for job, machine, start, end in zip(*names, columns.get("start"), columns.get("end"), strict=True):
        end = start + lengths[job] if end is None else end
        spans[job] = machines.index(machine), recorder.form(start), recorder.form(end)
    return tuple(spans[job] for job in lengths)
