"""An instance as plain numbers, which shrinking and the worst-case search can vary cheaply."""

from typing import NamedTuple

from slotfit.instance.instance import Instance
from slotfit.instance.reservation import Reservation
from slotfit.timebase.scale import NumberType, Scale


class PlainInstance(NamedTuple):
    """Times are in ticks. A job or a machine with an empty name is numbered."""

    machines: tuple[str, ...]
    jobs: tuple[tuple[str, int], ...]  # name and length
    reservations: tuple[tuple[int, int, int], ...]  # machine's number, start and length
    ticks_per_unit: int = 1
    kind: NumberType = "int"  # which gives a Decimal for a time that is not whole, as a file does

    @classmethod
    def of(cls, instance: Instance) -> "PlainInstance":
        return cls(
            _unless_numbered(instance.machines),
            tuple(zip(_unless_numbered(instance._discrete.job_names), instance.job_ticks, strict=True)),
            tuple((machine, start, end - start) for machine, start, end in instance._discrete.reserved_ticks),
            instance.scale.ticks_per_unit,
            _kind(instance.scale),
        )

    def instance(self) -> Instance:
        time = Scale(self.ticks_per_unit, kind=self.kind).to_user
        machines = [name or str(number) for number, name in enumerate(self.machines, 1)]
        jobs = {name or str(number): time(length) for number, (name, length) in enumerate(self.jobs, 1)}
        spans = [Reservation(machines[m], time(at), time(at + length)) for m, at, length in self.reservations]
        return Instance(machines, jobs, spans)


def _kind(scale: Scale) -> NumberType:
    """Decimals keep a fraction as they shrink, or the saved file would give whole numbers."""
    as_in_a_file = scale.kind == "decimal" and scale.ticks_per_unit > 1
    return "int" if as_in_a_file or scale.kind == "timedelta" else scale.kind


def _unless_numbered(names: tuple[str, ...]) -> tuple[str, ...]:
    return ("",) * len(names) if all(name == str(n) for n, name in enumerate(names, 1)) else names
