"""The plots of a cross-check, as <svg> elements."""

import warnings
from collections import defaultdict
from io import StringIO
from typing import Any

from matplotlib import colormaps, rc_context
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from slotfit.base.escaping import plain_text
from slotfit.harness.number_forms import rounded
from slotfit.harness.totals import Figures, Totals

SIZE = (9.0, 3.8)
_PLAIN_NUMBERS = "{:,.10g}".format


def ratio_plot(report: Totals) -> str | None:
    """The mean and the worst ratio of each scheme against ε, under the line of its guarantee."""
    schemes: dict[str, dict[bool, list[Figures]]] = defaultdict(lambda: defaultdict(list))
    for figures in report.methods.values():
        if figures.variant.epsilon is not None and figures.measured:
            schemes[figures.variant.method][figures.variant.shortcuts].append(figures)
    if not schemes:
        return None
    figure = Figure(figsize=SIZE, layout="constrained")
    panels = figure.subplots(1, len(schemes), squeeze=False, sharey=True)[0]
    for axes, (method, series) in zip(panels, schemes.items(), strict=True):
        end = 1.1 * max(float(point.variant.epsilon or 0) for points in series.values() for point in points)
        axes.plot([0, end], [1, 1 + end], color="black", linestyle="--", label="guarantee 1 + ε")
        for shortcuts, points in series.items():
            epsilons = [float(point.variant.epsilon or 0) for point in points]
            colour, marker, suffix = ("#1f6fb2", "o", "") if shortcuts else ("#d9730d", "s", ", no shortcuts")
            worst, mean = [rounded(point.worst_ratio) for point in points], [p.mean_ratio for p in points]
            axes.plot(epsilons, worst, color=colour, marker=marker, label=f"worst{suffix}")
            axes.plot(
                epsilons, mean, ":", color=colour, marker=marker, fillstyle="none", label=f"mean{suffix}"
            )
        axes.set(title=method, xlabel="ε", xlim=(0, end))
        axes.legend(frameon=False, fontsize=9, loc="upper left")
    panels[0].set_ylabel("makespan / optimum")
    panels[0].ticklabel_format(axis="y", useOffset=False)
    return svg_of(figure)


def time_plot(report: Totals) -> str | None:
    """Each method's mean time against the number of jobs, rounded to two digits, over all its options."""
    totals: dict[str, dict[int, list[float]]] = defaultdict(lambda: defaultdict(lambda: [0.0, 0]))
    for record in report.records():
        for answer in record.answers:
            if record.jobs and answer.status != "refused":
                variant = report.methods[answer.label].variant
                series = (variant.name or variant.method) + ("" if variant.shortcuts else ", no shortcuts")
                total = totals[series][round(record.jobs, 2 - len(str(record.jobs)))]
                total[:] = total[0] + answer.seconds, total[1] + 1
    if not totals:
        return None
    figure = Figure(figsize=SIZE, layout="constrained")
    axes = figure.subplots()
    for index, (series, by_size) in enumerate(totals.items()):
        sizes = sorted(by_size)
        means = [max(by_size[size][0] / by_size[size][1], 1e-6) for size in sizes]
        colour, marker = colormaps["tab10"](index % 10), "os^Dv<>pP*Xh"[index % 12]
        axes.plot(
            sizes,
            means,
            color=colour,
            marker=marker,
            markersize=5,
            label=plain_text(series).replace("$", r"\$"),
        )
    axes.set(xlabel="jobs", ylabel="seconds, mean", yscale="log")
    axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: _PLAIN_NUMBERS(value)))
    sizes = sorted({size for by_size in totals.values() for size in by_size})
    if sizes[-1] > 20 * sizes[0]:
        axes.set_xscale("log")
        axes.xaxis.set_major_locator(LogLocator(subs=(1, 3)))
        axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: _PLAIN_NUMBERS(value)))
        axes.xaxis.set_minor_formatter(NullFormatter())
    else:
        axes.locator_params(axis="x", integer=True, min_n_ticks=1)
    figure.legend(frameon=False, fontsize=9, loc="outside right upper")
    return svg_of(figure)


def svg_of(figure: Any) -> str:
    for axes in figure.axes:
        axes.spines[["top", "right"]].set_visible(False)
        axes.grid(color="#e5e5e5")
    stream = StringIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # text stays text, and the viewer has the fonts
        with rc_context({"svg.fonttype": "none"}):
            figure.savefig(
                stream, format="svg", metadata=dict.fromkeys(("Creator", "Date", "Format", "Type"))
            )
    return "<svg" + stream.getvalue().partition("<svg")[2]
