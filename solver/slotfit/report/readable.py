"""Times as a person takes them in: long spans in days and hours, and raw timings without their noise."""

from dataclasses import dataclass
from fractions import Fraction

from slotfit.instance.discrete import DiscreteInstance
from slotfit.instance.raw_timings import has_raw_timings
from slotfit.timebase.scale import Exact, Scale
from slotfit.timebase.units import SECONDS_IN, SYMBOLS

_DIGITS_SHOWN = 6  # of the largest time, where times are rounded
_LARGEST_PLAIN = 100  # of a unit. More is split into larger units
_SPAN_UNITS = ("days", "hours", "minutes", "seconds")


@dataclass(frozen=True)
class RoundedScale(Scale):
    """Writes times rounded down to a step, so that a lower bound is still one."""

    step: Fraction = Fraction(1)  # in ticks

    def to_text(self, ticks: Exact) -> str:
        step = self.step if ticks >= self.step else _step_for(ticks, self.ticks_per_unit, 1)
        return Scale(self.ticks_per_unit).to_text(ticks // step * step)


def reading_scale(instance: DiscreteInstance, largest: Exact, *, exact: bool = False) -> Scale:
    """The scale in which to show times of up to `largest` ticks.

    >>> raw = DiscreteInstance(1, [200 / 3, 1 / 30_000])
    >>> list(map(reading_scale(raw, sum(raw.job_ticks)).to_text, raw.job_ticks))
    ['66.6666', '0.00003']
    """
    scale = instance.scale
    if exact or not has_raw_timings(instance):
        return scale
    step = min(_step_for(largest, scale.ticks_per_unit, _DIGITS_SHOWN), Fraction(scale.ticks_per_unit))
    return RoundedScale(scale.ticks_per_unit, scale.unit, scale.origin, step=step)


def _step_for(ticks: Exact, ticks_per_unit: int, digits: int) -> Fraction:
    """The power of ten of the unit, in ticks, that leaves the time so many significant digits."""
    number = Fraction(ticks, ticks_per_unit)
    power = len(str(number.numerator)) - len(str(number.denominator))
    if number < Fraction(10) ** power:
        power -= 1
    return Fraction(10) ** (power + 1 - digits) * ticks_per_unit


def span(scale: Scale, ticks: Exact, largest: str = "days") -> str:
    """A length, split into larger units if it is long. Nothing is lost.

    >>> span(Scale(1, "minutes"), 42040), span(Scale(2, "seconds"), 7201), span(Scale(1, "hours"), 29)
    ('29 d 4 h 40 min', '1 h 0.5 s', '29 h')
    """
    if not scale.unit or ticks < _LARGEST_PLAIN * scale.ticks_per_unit:
        return scale.format(ticks)
    parts = []
    for unit in _SPAN_UNITS[_SPAN_UNITS.index(largest) :]:
        if SECONDS_IN[unit] > SECONDS_IN[scale.unit]:
            count, ticks = divmod(ticks, int(SECONDS_IN[unit] / scale.tick_seconds))
            parts += [f"{count} {SYMBOLS[unit]}"] if count else []
    return " ".join([*parts, scale.format(ticks)] if ticks else parts)
