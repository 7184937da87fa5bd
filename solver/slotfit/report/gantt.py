"""The Gantt chart as a picture. Matplotlib is imported only when one is drawn."""

import re
import warnings
from io import BytesIO
from typing import TYPE_CHECKING, Any

from slotfit.base.errors import InputWarning
from slotfit.base.extras import require_extra
from slotfit.report.chart_range import WHOLE_PLAN, ChartRange
from slotfit.solutions.solution import Solution

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# With no date and no random identifiers, the same result gives the same file.
_METADATA: dict[str, dict[str, Any]] = {
    "svg": dict.fromkeys(("Creator", "Date", "Format", "Type")),
    "pdf": {"CreationDate": None},
    "png": {},
}
_DOTS_AN_INCH = 150
_SETTINGS: Any = {"svg.fonttype": "none", "svg.hashsalt": "slotfit", "text.usetex": False}


def draw_gantt(result: Solution, axes: "Axes | None" = None, shown: ChartRange = WHOLE_PLAN) -> "Figure":
    """Draw the chart, on the axes if given, and return the figure."""
    require_extra("plot", "drawing a chart")
    from slotfit.report.gantt_figure import gantt_figure

    return gantt_figure(result, axes, shown.within(result))


def gantt_bytes(result: Solution, format: str, shown: ChartRange = WHOLE_PLAN) -> bytes:
    """The chart as the content of an svg, png or pdf file."""
    require_extra("plot", "drawing a chart")
    from matplotlib import rc_context

    stream = BytesIO()
    with rc_context(_SETTINGS), warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        draw_gantt(result, shown=shown).savefig(
            stream, format=format, dpi=_DOTS_AN_INCH, metadata=_METADATA[format]
        )
    # An SVG holds names as text, which the viewer draws in its own fonts.
    if format != "svg" and any("missing from" in str(warning.message) for warning in caught):
        advice = "no installed font has every character of the names; install one, or draw an .svg"
        warnings.warn(advice, InputWarning, stacklevel=2)
    return stream.getvalue()


def gantt_svg(result: Solution) -> str:
    """The chart as an <svg> element, to go inside an HTML page."""
    document = gantt_bytes(result, "svg").decode()
    return re.sub(r"\A.*?<svg ", '<svg style="max-width: 100%; height: auto" ', document, flags=re.DOTALL)
