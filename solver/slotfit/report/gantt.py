"""The Gantt chart as a picture."""

from io import StringIO
from typing import Any

from slotfit.model.result import Result


def draw_gantt(result: Result, axes: Any = None) -> Any:
    """Draw the chart, on the axes if given, and return the figure."""
    from matplotlib.figure import Figure

    axes = axes or Figure(figsize=(9, 3)).subplots()
    instance, ticks = result.instance, result.ticks
    for machine, start, length in zip(ticks.machines, ticks.starts, instance.job_ticks, strict=True):
        axes.barh(machine, length, left=start, edgecolor="white", color="tab:blue")
    for machine, start, end in instance.reserved_ticks:
        axes.barh(machine, end - start, left=start, hatch="///", color="white", edgecolor="grey")
    return axes.figure


def gantt_svg(result: Result) -> str:
    """The chart as an <svg> element, to go inside an HTML page."""
    stream = StringIO()
    draw_gantt(result).savefig(stream, format="svg")
    return "<svg" + stream.getvalue().partition("<svg")[2]
