"""A counter-example's schedule beside the best one, on one time axis.

A Result's Gantt chart takes only valid schedules. These show overlaps and missing jobs too.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from slotfit.base.escaping import xml_text
from slotfit.checking.downtime import Downtime
from slotfit.checking.pieces import follow
from slotfit.harness.number_forms import exact_text
from slotfit.harness.records import Answer, Failure, Record
from slotfit.instance.instance import Instance

MOST_JOBS, MOST_MACHINES, MOST_RESERVATIONS = 200, 40, 1000
# In pixels.
_WIDTH, _LEFT, _RIGHT, _LANE, _MARGIN, _AXIS, _LETTER, _THINNEST = 460, 64, 14, 32, 4, 22, 7.5, 2
_FAULTY, _BEST, _RESERVED, _PAUSE = "#d9730d", "#1f6fb2", "#c9c9c9", "#f6e7a1"
_SPARE_TIME = Fraction(1, 10)  # of the axis, after the last job, to show what reservation comes next


def side_by_side(failure: Failure) -> str:
    """Two <figure> elements in a row, or a note."""
    instance, record = failure.instance, failure.record
    if not instance.job_ticks:
        return _note("The instance has no jobs, so its optimal schedule is empty.")
    culprit = next((answer for answer in record.answers if answer.label == failure.finding.label), None)
    valid = [answer for answer in record.answers if answer.makespan is not None]
    best = min(valid, key=lambda answer: (answer.makespan, answer is culprit), default=None)
    end = max(1, _last_end(instance, culprit), _last_end(instance, best)) * (1 + _SPARE_TIME)
    reserved = [index for index, span in enumerate(instance._discrete.reserved_ticks) if span[1] < end]
    sizes = len(instance.job_ticks) / MOST_JOBS, len(instance.machines) / MOST_MACHINES
    if max(*sizes, len(reserved) / MOST_RESERVATIONS) > 1:
        return _note("The instance is too large to draw here.")
    chart = _Chart(instance, reserved, end)
    panels = [chart.panel(culprit, _faulty_caption(instance, culprit), _FAULTY)] if culprit else []
    panels.append(chart.panel(best, _best_caption(record, best), _BEST))
    return f'<div class="pair">\n{"".join(panels)}</div>\n'


def _note(text: str) -> str:
    return f'<p class="note">{text}</p>\n'


def _rows(instance: Instance, answer: Answer | None) -> Iterator[tuple[str, int, int, int]]:
    """The name, machine, start and end of each piece of a job that the answer places."""
    if answer is not None and answer.schedule is not None:
        downtime = Downtime(instance._discrete)
        for name, length, machine, start in zip(
            instance._discrete.job_names, instance.job_ticks, *answer.schedule, strict=True
        ):
            if machine >= 0:
                for begins, ends in follow(downtime, machine, start, length).pieces:
                    yield name, machine, int(begins), int(ends)


def _last_end(instance: Instance, answer: Answer | None) -> int:
    return max((end for *_, end in _rows(instance, answer)), default=0)


def _faulty_caption(instance: Instance, answer: Answer) -> str:
    if answer.makespan is not None:
        return f"{answer.label} ends at {exact_text(answer.makespan)}."
    if answer.schedule is None:
        return f"{answer.label} gave no valid schedule."
    missing = [
        name
        for name, machine in zip(instance._discrete.job_names, answer.schedule[0], strict=True)
        if machine < 0
    ]
    return f"{answer.label} is invalid." + (f" Jobs on no machine: {', '.join(missing)}." if missing else "")


def _best_caption(record: Record, best: Answer | None) -> str:
    if best is None or best.makespan is None:
        return "No method gave a valid schedule."
    title = "The optimum" if best.makespan == record.optimum else "The best schedule found"
    return f"{title}, by {best.label}, ends at {exact_text(best.makespan)}."


class _Chart:
    def __init__(self, instance: Instance, reserved: Sequence[int], end: Fraction) -> None:
        self._instance, self._reserved, self._end = instance, reserved, end
        self._bottom = _LANE * len(instance.machines)

    def panel(self, answer: Answer | None, caption: str, colour: str) -> str:
        shapes = [*self._lanes()]
        for index in self._reserved:
            what, fill = (
                ("pause", _PAUSE) if index in self._instance._discrete.pausing else ("reserved", _RESERVED)
            )
            shapes.append(self._bar(what, *self._instance._discrete.reserved_ticks[index], f'fill="{fill}"'))
        for name, machine, start, end in _rows(self._instance, answer):
            # Bars are translucent, so that an overlap shows darker.
            style = f'fill="{colour}" fill-opacity=".45" stroke="{colour}"'
            shapes.append(self._bar(f"job {name}", machine, start, end, style, inset=_MARGIN))
            if _LETTER * len(name) < self._x(end) - self._x(start):
                shapes.append(
                    _text((self._x(start) + self._x(end)) / 2, _LANE * (machine + 0.5), name, "middle")
                )
        if last := _last_end(self._instance, answer):
            x = self._x(last)
            shapes.append(
                f'<path d="M{x:.1f} 0V{self._bottom + _MARGIN}" stroke="#1c1c1c" stroke-dasharray="3"/>'
            )
            shapes.append(_text(x, self._bottom + _AXIS / 2, self._instance.scale.format(last), "end"))
        box = f'viewBox="0 0 {_WIDTH} {self._bottom + _AXIS}" font-size="12" role="img"'
        svg = f"<svg {box}>{''.join(shapes)}</svg>"
        return f"<figure>\n<figcaption>{xml_text(caption)}</figcaption>\n{svg}</figure>\n"

    def _lanes(self) -> Iterator[str]:
        for machine, name in enumerate(self._instance.machines):
            yield _text(_LEFT - 2 * _MARGIN, _LANE * (machine + 0.5), name[: int(_LEFT / _LETTER)], "end")
            yield f'<path d="M{_LEFT} {_LANE * (machine + 1)}H{_WIDTH - _RIGHT}" stroke="#ddd"/>'
        yield _text(_LEFT, self._bottom + _AXIS / 2, "0", "middle")

    def _x(self, ticks: int) -> float:
        return _LEFT + (_WIDTH - _LEFT - _RIGHT) * float(
            min(max(ticks / self._end, Fraction(0)), Fraction(1))
        )

    def _bar(self, what: str, machine: int, start: int, end: int, style: str, inset: int = 0) -> str:
        left, time = self._x(start), self._instance.scale.format
        place = f'x="{left:.1f}" y="{_LANE * machine + inset}"'
        size = f'width="{max(self._x(end) - left, _THINNEST):.1f}" height="{_LANE - 2 * inset}"'
        title = xml_text(f"{what}: {time(start)} to {time(end)}")
        return f"<rect {place} {size} {style}><title>{title}</title></rect>"


def _text(x: float, y: float, text: str, anchor: str) -> str:
    place = f'x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}" dominant-baseline="central"'
    return f"<text {place}>{xml_text(text)}</text>"
