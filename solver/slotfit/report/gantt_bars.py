"""Draws the jobs, the downtime and the folds on one strip of the Gantt chart."""

from itertools import pairwise
from math import ceil
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.patches import Patch

from slotfit.report.gantt_labels import INK, Place, label_jobs
from slotfit.report.lanes import Stretch, in_view, jobs_by_machine, reserved_and_pauses, stretches
from slotfit.report.time_axis import TimeAxis, clipped
from slotfit.solutions.solution import Solution
from slotfit.timebase.scale import Exact

Bar = tuple[int, int, int]  # machine, start, end
Style = dict[str, Any]

_JOB_TINTS, _FIXED_TINTS = ("#a9cdee", "#74aadb"), ("#bfdcc0", "#93c197")
_RESERVED: Style = {"facecolor": "#efefef", "edgecolor": "#858585", "hatch": "////"}
_THIN_RESERVED: Style = {"facecolor": "#454545"}  # in a thin bar, pale hatching would look like idle time
_PAUSE: Style = {"facecolor": "#f6e7a1"}
_PLACED: Style = {"facecolor": "#fdeccd", "edgecolor": "#c9800f", "hatch": "xxxx"}
_FOLD: Style = {"facecolor": "#8795a3"}

_BAR_HEIGHT, _LINK_HEIGHT = 0.8, 0.06  # of a lane
_ABOVE_BARS = 1.5  # in the order of drawing, and under lines and names
_MOST_VECTOR_BARS = 10_000
_MOST_SINGLE_JOBS = 20_000  # past this, short jobs that touch are joined

# In points.
_THIN_LANE, _THIN_BAR = 6, 3
_CROWDED_LANE = 3  # below this, gaps between lanes would make a moiré
_NARROWEST_SINGLE_JOB = 3  # on average. Below this, so would the tints, and touching jobs are joined
_NARROWEST_AMONG_JOINED = 12
_OUTLINE, _NARROWEST_OUTLINED = 0.8, 6


def size_in_points(axes: Axes) -> tuple[float, float]:
    points_per_dot = 72 / axes.figure.dpi
    return axes.bbox.width * points_per_dot, axes.bbox.height * points_per_dot


class Bars:
    """Made before the layout is settled, which needs its `legend`, and drawn after."""

    def __init__(self, axes: Axes, result: Solution, axis: TimeAxis, edge: Exact) -> None:
        self._axes, self._result, self._axis = axes, result, axis
        self._edge = axis.last if axis.folds else ceil(edge)  # closed time is not folded past the end
        self._extent = axis.position(edge)
        self._work = self._work_bars()
        self._joined = any(stretch.job is None for _, stretch in self._work)
        self._fixed = {pin.job for pin in result.instance.pins} & {stretch.job for _, stretch in self._work}
        self._downtime = self._downtime_bars()

    def legend(self) -> list[Patch]:
        jobs = Patch(facecolor=_JOB_TINTS[0], label="jobs, back to back" if self._joined else "job")
        kinds = [Patch(label=label, linewidth=0, **style) for label, bars, style in self._downtime if bars]
        folds = [Patch(label="all closed, folded", **_FOLD)] if self._axis.folds else []
        fixed = [Patch(facecolor=_FIXED_TINTS[0], label="fixed job")] if self._fixed else []
        return [jobs, *fixed, *kinds, *folds]

    def draw(self, families: list[str]) -> None:
        for _, bars, style in self._downtime:
            self._add(bars, linewidth=0, **style)
        self._draw_jobs()
        lanes = len(self._result.instance.machines)
        self._add([((lanes - 1) / 2, *fold) for fold in self._axis.folds], lanes, linewidth=0, **_FOLD)
        label_jobs(self._axes, self._places(), _BAR_HEIGHT * self._lane_points(), families)

    def _points(self, open_ticks: int) -> float:
        return size_in_points(self._axes)[0] * float(open_ticks * self._axis.tick_length / self._extent)

    def _lane_points(self) -> float:
        bottom, top = self._axes.get_ylim()
        return size_in_points(self._axes)[1] / (bottom - top)

    def _work_bars(self) -> list[tuple[int, Stretch]]:
        """What is in view, by machine and time."""
        result, view = self._result, (self._axis.first, self._axis.last)
        everything = jobs_by_machine(result, range(len(result.instance.machines)))
        lanes = {machine: in_view(result, jobs, *view) for machine, jobs in everything.items()}
        count = sum(map(len, lanes.values()))
        busy = sum(sum(map(result.instance.job_ticks.__getitem__, jobs)) for jobs in lanes.values())
        crowded = count > _MOST_SINGLE_JOBS or self._points(busy) < _NARROWEST_SINGLE_JOB * count
        shortest = ceil(_NARROWEST_AMONG_JOINED / self._points(1)) if crowded else 0
        if self._lane_points() < _THIN_LANE and count > _MOST_SINGLE_JOBS:  # not even a long job has a name
            shortest = result.makespan_ticks + 1
        return [
            (m, stretch) for m, jobs in lanes.items() for stretch in stretches(result, jobs, *view, shortest)
        ]

    def _downtime_bars(self) -> list[tuple[str, list[Bar], Style]]:
        instance, axis = self._result.instance, self._axis
        kinds = [reserved_and_pauses(instance, machine) for machine in range(len(instance.machines))]
        reserved, pauses = (
            [
                (machine, *span)
                for machine, spans in enumerate(kind)
                for span in axis.unfolded(clipped(spans, axis.first, self._edge))
            ]
            for kind in zip(*kinds, strict=True)
        )
        placed = [
            (machine, *span)
            for machine, start, end in map(instance.reserved_ticks.__getitem__, instance.placed)
            for span in clipped([(start, end)], axis.first, self._edge)
        ]
        narrow = self._points(sum(end - start for _, start, end in reserved)) < _THIN_BAR * len(reserved)
        thin = narrow or self._lane_points() < _THIN_LANE or len(reserved) > _MOST_VECTOR_BARS
        return [
            ("reserved", reserved, _THIN_RESERVED if thin else _RESERVED),
            ("pause", pauses, _PAUSE),
            ("reserved, as placed", placed, _PLACED),
        ]

    def _draw_jobs(self) -> None:
        """Neighbours differ in tint, which tells them apart where they are too narrow for an outline."""
        bars = [(machine, start, end) for machine, (_, start, end) in self._work]
        tints, tint, previous = [], 0, None
        for machine, (job, _, _) in self._work:
            if job is None or previous is None or previous[0] != machine:
                tint = 0
            elif previous[1] != job:
                tint = 1 - tint
            tints.append((_FIXED_TINTS if job in self._fixed else _JOB_TINTS)[tint])
            previous = machine, job
        height, per_tick = _BAR_HEIGHT * self._lane_points(), self._points(1)
        sides = (min(height, (end - start) * per_tick) for _, start, end in bars)
        outlines = [_OUTLINE * (side > _NARROWEST_OUTLINED) for side in sides]
        self._draw_links()
        self._add(bars, facecolors=tints, edgecolors="white", linewidths=outlines)

    def _draw_links(self) -> None:
        """A thin bar joins the pieces of a job across each pause."""
        pairs = () if self._joined else pairwise(self._work)
        links = [
            (machine, one.end, other.start) for (machine, one), (_, other) in pairs if one.job == other.job
        ]
        self._add(links, _LINK_HEIGHT, facecolor=INK, linewidth=0, zorder=_ABOVE_BARS)

    def _places(self) -> list[Place]:
        instance, per_tick = self._result.instance, self._points(1)
        per_unit = instance.scale.ticks_per_unit
        return [
            Place((end - start) * per_tick, (start + end) / (2 * per_unit), machine, instance.job_names[job])
            for machine, (job, start, end) in self._work
            if job is not None
        ]

    def _add(self, bars: list[Bar] | list[tuple[float, int, int]], height: float = 0, **style: Any) -> None:
        if not bars:
            return
        lane, start, end = np.array(bars, dtype=float).T
        left, right = (time / float(self._result.instance.scale.ticks_per_unit) for time in (start, end))
        crowded = self._lane_points() < _CROWDED_LANE
        if len(bars) > _MOST_VECTOR_BARS:  # hatching is slow, and bars so small would not show it
            style.pop("hatch", None)
        half = (height or (1 if crowded else _BAR_HEIGHT)) / 2
        top, bottom = lane - half, lane + half
        corners = np.array([(left, top), (right, top), (right, bottom), (left, bottom)]).transpose(2, 0, 1)
        collection = PolyCollection(corners, antialiased=not crowded, **style)  # type: ignore[arg-type]
        collection.set_snap(False)  # to whole dots, regular thin bars would make a moiré
        collection.set_rasterized(len(bars) > _MOST_VECTOR_BARS)
        self._axes.add_collection(collection, autolim=False)
