"""Lays out the Gantt chart with Matplotlib. Time runs in the user's unit, and machine k is at height k."""

from fractions import Fraction
from io import BytesIO
from math import ceil
from textwrap import fill
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from slotfit.base.account import counted
from slotfit.base.escaping import plain_text, shorten
from slotfit.report.chart_range import ChartRange
from slotfit.report.fonts import families_for
from slotfit.report.gantt_bars import Bars, size_in_points
from slotfit.report.gantt_labels import INK, LITERAL
from slotfit.report.gantt_page import plan_page
from slotfit.report.readable import reading_scale, span
from slotfit.report.summary import headline
from slotfit.report.time_axis import TimeAxis
from slotfit.report.timeline import axis_marks
from slotfit.solutions.solution import Solution
from slotfit.timebase.scale import Scale

_BOUND_COLOUR, _GRID_COLOUR = "#c62828", "#e3e3e3"
_MARGIN = Fraction(1, 50)  # of the axis, by which it runs on past the makespan
_TITLE_INDENT = 0.01  # of the figure's width

# In points.
_FONT, _TITLE_FONT, _SMALL_FONT = 9.0, 11.0, 8.0
_TITLE_LETTER = 6.2  # how wide a letter of the title is, on average
_MARK_ROOM, _SECOND_LINE_ROOM = 42, 58  # on the axis, for a label and for the date under it
_LEGEND_COLUMN, _LEGEND_LINE, _LEGEND_PADDING = 170, 13, 8
_LIMIT_LINE, _GRID_LINE, _MACHINE_TICK = 1.5, 0.6, 3

# In letters.
_LONGEST_MACHINE_NAME, _LONGEST_TIME, _SHORTEST_TITLE_LINE = 28, 24, 20
_NAME_HEIGHT = 0.85  # of the room between two machines' names

_LEGEND_COLUMNS = 6


class GanttFigure(Figure):
    """A figure that a notebook shows although pyplot, which would keep it alive, does not know of it."""

    def _repr_png_(self) -> bytes:
        stream = BytesIO()
        self.savefig(stream, format="png")
        return stream.getvalue()


def gantt_figure(result: Solution, axes: Axes | None, shown: ChartRange) -> Figure:
    """A figure of its own may continue in several strips, one under the other."""
    instance = result.instance
    page = plan_page(result, shown, may_wrap=axes is None)
    if axes is None:
        strips = list(
            GanttFigure(page.inches, layout="constrained").subplots(len(page.axes), squeeze=False).flat
        )
    else:
        strips = [axes]
    families = families_for((*instance.machines, *instance.job_names))
    scale = reading_scale(instance, result.makespan_ticks)
    drawings, limits = [], []
    for strip, axis in zip(strips, page.axes, strict=True):
        edge = _set_time_scale(strip, axis, scale, runs_on=axis.last >= result.makespan_ticks)
        _draw_machines(strip, instance.machines, families)
        caption = _draw_marks(strip, axis, scale)
        drawings.append(Bars(strip, result, axis, edge))
        limits += _draw_limits(strip, result, scale)
    strips[-1].set_xlabel(caption + page.advice, fontsize=_FONT, **LITERAL)
    keys: list[Artist] = [*(key for bars in drawings for key in bars.legend()), *limits]
    _draw_title(strips[0], result, scale)
    _draw_legend(strips[0], list({key.get_label(): key for key in keys}.values()), len(instance.machines))
    figure: Figure = strips[0].figure.figure  # the whole of it, also where the axes are in a subfigure
    if figure.get_layout_engine():  # settle the layout while it is cheap, so that labels can be fitted
        figure.draw_without_rendering()
    if isinstance(figure, GanttFigure):
        figure.set_layout_engine("none")
    for bars in drawings:
        bars.draw(families)
    return figure


def _set_time_scale(axes: Axes, axis: TimeAxis, scale: Scale, *, runs_on: bool) -> Fraction:
    """Return the time at the right edge. A folded axis keeps true times, so a caller can draw on it."""
    edge = axis.last + runs_on * _MARGIN * axis.open_ticks
    if axis.folds:
        knots = sorted({axis.first, *(time for fold in axis.folds for time in fold), axis.last})
        knots = [axis.first - axis.open_ticks, *knots, axis.last + axis.open_ticks]
        times = [time / scale.ticks_per_unit for time in knots]
        places = [float(axis.position(time) / axis.length) for time in knots]
        forward, inverse = (lambda x: np.interp(x, times, places)), (lambda x: np.interp(x, places, times))
        axes.set_xscale("function", functions=(forward, inverse))
    axes.set_xlim(axis.first / scale.ticks_per_unit, float(edge / scale.ticks_per_unit))
    return edge


def _draw_marks(axes: Axes, axis: TimeAxis, scale: Scale) -> str:
    """Return the caption."""
    width = size_in_points(axes)[0]
    marks, caption = axis_marks(scale, axis, max(2, int(width / _MARK_ROOM)))
    labels, free_from = [], 0.0
    for mark in marks:
        place = width * float(axis.position(mark.ticks) / axis.length)
        below = mark.below if place >= free_from else ""
        free_from = place + _SECOND_LINE_ROOM if below else free_from
        labels.append(f"{mark.label}\n{below or ' '}" if marks[0].below else mark.label)
    axes.set_xticks([float(mark.ticks / scale.ticks_per_unit) for mark in marks], labels, fontsize=_FONT)
    axes.spines[["top", "right", "left"]].set_visible(False)
    axes.grid(axis="x", color=_GRID_COLOUR, linewidth=_GRID_LINE)
    axes.set_axisbelow(True)
    return caption


def _draw_machines(axes: Axes, machines: tuple[str, ...], families: list[str]) -> None:
    """Name as many machines as there is room for."""
    lane = size_in_points(axes)[1] / len(machines)
    named = range(0, len(machines), ceil(_FONT / lane))
    names = [shorten(plain_text(machines[machine]), _LONGEST_MACHINE_NAME) for machine in named]
    size = min(_FONT, _NAME_HEIGHT * named.step * lane)
    axes.set_ylim(len(machines) - 0.5, -0.5)
    axes.set_yticks(named, names, fontsize=size, fontfamily=families, **LITERAL)
    axes.tick_params(axis="y", length=0 if named.step == 1 else _MACHINE_TICK)
    axes.set_ylabel("machine", fontsize=_FONT)


def _draw_title(axes: Axes, result: Solution, scale: Scale) -> None:
    instance = result.instance
    sizes = f"{counted(len(instance.job_names), 'job')} on {counted(len(instance.machines), 'machine')}"
    is_own = isinstance(axes.figure, GanttFigure)
    width = size_in_points(axes)[0] / (axes.get_position().width if is_own else 1)
    title = fill(f"{sizes}. {headline(result, scale)}", max(_SHORTEST_TITLE_LINE, int(width / _TITLE_LETTER)))
    if is_own:
        axes.figure.suptitle(title, x=_TITLE_INDENT, ha="left", fontsize=_TITLE_FONT, **LITERAL)
    else:
        axes.set_title(title, loc="left", fontsize=_TITLE_FONT, **LITERAL)


def _draw_limits(axes: Axes, result: Solution, scale: Scale) -> list[Line2D]:
    """The lines of `now`, the makespan and the bound, where they are in view."""
    lines, (left, right) = [], axes.get_xlim()
    now, makespan, bound = result.instance.now_ticks, result.makespan_ticks, result.bound_ticks
    for label, ticks, colour, dashes in (
        *([("now", now, INK, ":")] if now else []),
        (f"makespan {shorten(span(scale, makespan), _LONGEST_TIME)}", makespan, INK, "-"),
        (f"lower bound {shorten(span(scale, bound), _LONGEST_TIME)}", bound, _BOUND_COLOUR, "--"),
    ):
        if left <= (time := ticks / scale.ticks_per_unit) <= right:
            style: dict[str, Any] = {"color": colour, "linestyle": dashes, "linewidth": _LIMIT_LINE}
            lines.append(axes.axvline(time, label=label, **style))
    return lines


def _draw_legend(axes: Axes, keys: list[Artist], lanes: int) -> None:
    if isinstance(axes.figure, GanttFigure):
        columns = ceil(len(keys) / ceil(len(keys) / _LEGEND_COLUMNS))
        axes.figure.legend(
            handles=keys, loc="outside lower center", ncols=columns, frameon=False, fontsize=_FONT
        )
        return
    # The space around a caller's axes is theirs, so the legend gets a band inside, above the lanes.
    width, height = size_in_points(axes)
    columns = max(1, int(width / _LEGEND_COLUMN))
    band = min(height / 2, _LEGEND_PADDING + _LEGEND_LINE * ceil(len(keys) / columns))
    axes.set_ylim(top=-0.5 - lanes * band / (height - band))
    axes.legend(handles=keys, loc="upper left", ncols=columns, frameon=False, fontsize=_SMALL_FONT)
