"""The Gantt chart in ASCII, which reads without colour and on any terminal."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from math import ceil

from slotfit.base.escaping import display_width, padded, shorten, terminal_text
from slotfit.model.problem import Span
from slotfit.report.chart_range import ChartRange
from slotfit.report.lanes import folds_between, in_view, reserved_and_pauses, stretches
from slotfit.report.time_axis import TimeAxis, clipped, trimmed
from slotfit.report.timeline import Mark, axis_marks
from slotfit.solutions.solution import Solution
from slotfit.timebase.scale import Exact

_BUSY, _RESERVED, _PAUSE, _IDLE, _FOLD, _GOES_ON = "#", "/", ":", ".", "|", ">"
_KEY = {
    "[": "[==] a job",
    _BUSY: "## short jobs",
    _RESERVED: "// reserved",
    _PAUSE: ":: pause",
    _GOES_ON: "> it goes on",
    _IDLE: ".. idle",
    _FOLD: "| all closed",
}
_NAMES_SHARE = 4  # the machines' names get at most one such part of the width

# In columns.
_LEAST_COLUMNS, _MARK_ROOM, _SHORTEST_LABEL = 10, 9, 5
_BRACKETS, _SHORTEST_BOXED = 2, Fraction(3, 2)
_ROOM_A_FOLD = 6  # with less for each, folds take no column


def gantt_lines(
    result: Solution, lanes: dict[int, list[int]], width: int, encoding: str, shown: ChartRange
) -> Iterator[str]:
    """A line for each machine in `lanes`, then the axis and a key, none wider than `width`."""
    instance, (first, last) = result.instance, shown.span(result.makespan_ticks)
    names = [terminal_text(instance.machines[machine], encoding) for machine in lanes]
    names = [shorten(name, width // _NAMES_SHARE, "~") for name in names]
    margin = max(map(display_width, names)) + 1
    columns = width - margin
    if first == last or columns < _LEAST_COLUMNS:
        return
    first, last, folds = trimmed(first, last, folds_between(instance, first, last))
    if not folds and columns >= 2 * (last - first):  # whole columns a tick draw equal jobs equally wide
        columns -= columns % (last - first)
    folds_show = bool(folds) and len(folds) * _ROOM_A_FOLD <= columns
    axis = TimeAxis(first, last, folds, Fraction(folds_show, columns))
    used: set[str] = set()
    for name, (machine, jobs) in zip(names, lanes.items(), strict=True):
        cells = _lane(result, machine, jobs, axis, columns, encoding)
        for _, end in folds if folds_show else ():
            cells[_column(axis.position(end), axis.length, columns) - 1] = _FOLD
        used.update(cell[:1] for cell in cells)
        yield padded(name, margin) + "".join(cells)
    marks, caption = axis_marks(instance.scale, axis, max(2, columns // _MARK_ROOM))
    key = [text for symbol, text in _KEY.items() if symbol in used]
    key += [f"({caption})"] if instance.scale.unit else []
    key += ["(closed times are left out)"] if folds and not folds_show else []
    for line in (*_ruler(marks, axis, columns, width - margin), *_key_lines(key, width - margin)):
        yield " " * margin + line


def _key_lines(entries: list[str], room: int) -> Iterator[str]:
    line = ""
    for entry in entries:
        if line and len(f"{line}  {entry}") > room:
            yield line
            line = ""
        line += "  " * bool(line) + shorten(entry, room, "~")
    yield line


def _lane(
    result: Solution, machine: int, jobs: list[int], axis: TimeAxis, columns: int, encoding: str
) -> list[str]:
    """A job that covers two columns or more gets a box. Any other column shows what else fills most of it."""
    instance, length, jobs = result.instance, axis.length, in_view(result, jobs, axis.first, axis.last)
    crowded = len(jobs) * _BRACKETS > columns  # where a few empty boxes among the rest would be noise
    least_columns = _BRACKETS + _SHORTEST_LABEL if crowded else _SHORTEST_BOXED
    shortest = ceil(least_columns * Fraction(length, columns * axis.tick_length))
    boxes, boxed, short = [], [], []
    for job, *times in stretches(result, jobs, axis.first, axis.last, shortest):
        start, end = (int(axis.position(time)) for time in times)
        left, right = _column(start, length, columns), _column(end, length, columns)
        if job is not None and right - left >= _BRACKETS:
            boxes.append((job, times, left, right))
            boxed.append((start, end))
        else:
            short.append((start, end))
    kinds = boxed, short, *(_positions(spans, axis) for spans in reserved_and_pauses(instance, machine))
    cells = []
    for in_box, busy, down, pause in zip(
        *(_coverage(spans, length, columns) for spans in kinds), strict=True
    ):
        shares = {_BUSY: busy, _RESERVED: down, _PAUSE: pause, _IDLE: length - in_box - busy - down - pause}
        cells.append(max(shares, key=shares.__getitem__))
    for job, (start, end), left, right in boxes:
        inside = _inside(terminal_text(instance.job_names[job], encoding), right - left - _BRACKETS)
        opening = "[" if start == result.ticks.starts[job] else _GOES_ON
        closing = "]" if end == result.ticks.ends[job] else _GOES_ON
        cells[left:right] = [opening + inside + closing] + [""] * (right - left - 1)
    return cells


def _positions(spans: Iterable[Span], axis: TimeAxis) -> list[Span]:
    shown = clipped(spans, axis.first, axis.last)
    return [(int(axis.position(start)), int(axis.position(end))) for start, end in shown]


def _inside(name: str, room: int) -> str:
    label = shorten(name, room, "~") if room >= min(_SHORTEST_LABEL, display_width(name)) else ""
    return label + "=" * (room - display_width(label))


def _column(position: Exact, length: int, columns: int) -> int:
    """The nearest edge of a column."""
    return (2 * position * columns + length) // (2 * length)


def _coverage(spans: Iterable[Span], length: int, columns: int) -> list[int]:
    """How much of each column the disjoint spans cover, where a full column counts `length`."""
    covered = [0] * columns
    for start, end in spans:
        left, right = start * columns, end * columns
        while left < right:
            column = left // length
            edge = min(right, (column + 1) * length)
            covered[column] += edge - left
            left = edge
    return covered


def _ruler(marks: list[Mark], axis: TimeAxis, columns: int, room: int) -> list[str]:
    """A ruler, and under each + on it a label that starts there."""
    ruler, labels, below = ["-"] * columns, "", ""
    for mark in marks:
        column = _column(axis.position(mark.ticks), axis.length, columns)
        if (labels and column <= len(labels)) or column + len(mark.label) > room:
            continue
        ruler[column : column + 1] = "+"
        labels = labels.ljust(column) + mark.label
        place = min(column, room - len(mark.below))
        if mark.below and place >= len(below) + bool(below):
            below = below.ljust(place) + mark.below
    return [line for line in ("".join(ruler), labels, below) if line]
