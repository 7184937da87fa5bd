"""Chooses the size of a picture, and the time that each of its strips shows, so that names fit."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise
from math import ceil
from statistics import median
from typing import NamedTuple

from slotfit.base.option_names import option, options_are_flags
from slotfit.model.problem import Span
from slotfit.report.chart_range import ChartRange
from slotfit.report.lanes import folds_between, in_view
from slotfit.report.time_axis import TimeAxis, trimmed
from slotfit.solutions.solution import Solution

# In inches.
_NARROW_PAGE, _WIDE_PAGE, _TALLEST_LANES = 11, 14, 12
_HEAD_AND_FOOT, _AXIS = 1.45, 0.45  # the title, caption and legend; the marks under a strip
_LOW_LANE, _TALL_LANE, _EXTRA_LANE = 0.45, 1.2, 0.11  # the last is for each machine past a few

# In points.
_POINTS_AN_INCH = 65  # of the page's width, once its margins are taken off
_LETTER, _UPRIGHT_NAME = 5, 9  # how wide a bar must be: for each letter across it, and for a name upright
_AMPLE_BAR = 16  # for a typical job, so that the shorter ones still get a name

_FEW_JOBS_A_LANE, _FEW_LANES, _MOST_STRIPS = 10, 8, 4
_SAMPLE = 5000  # jobs, from which the widths of the bars are judged
_UPRIGHT_SHARE = 0.25  # of the jobs, whose names must need it for the lanes to be tall
_FOLD_SHARE, _ALL_FOLDS_SHARE = Fraction(1, 200), Fraction(1, 12)  # of a strip's width, at most


class Page(NamedTuple):
    inches: tuple[float, float]
    axes: list[TimeAxis]  # one for each strip
    advice: str  # follows the caption


def plan_page(result: Solution, shown: ChartRange, *, may_wrap: bool) -> Page:
    instance, lanes = result.instance, len(result.instance.machines)
    first, last = shown.span(result.makespan_ticks or instance.scale.ticks_per_unit)
    whole = _axis(first, last, folds_between(instance, first, last))
    jobs = in_view(result, range(len(instance.job_names)), first, last)
    width = _NARROW_PAGE if len(jobs) <= _FEW_JOBS_A_LANE * lanes else _WIDE_PAGE
    jobs = jobs[:: len(jobs) // _SAMPLE + 1]
    points_a_tick = _POINTS_AN_INCH * width * whole.tick_length / whole.length
    bars = [max(end - start for start, end in result.piece_ticks(job)) * points_a_tick for job in jobs]
    typical = median(bars) if bars else _AMPLE_BAR
    strips = _strip_count(typical, lanes) if may_wrap and instance.scale.has_clock else 1
    upright = sum(
        _UPRIGHT_NAME < bar * strips < _LETTER * len(instance.job_names[job])
        for bar, job in zip(bars, jobs, strict=True)
    )
    lane = _TALL_LANE if upright > _UPRIGHT_SHARE * len(jobs) else _LOW_LANE
    axes = _strips(whole, strips)
    height = min(len(axes) * min(lane * lanes, _FEW_LANES * lane + _EXTRA_LANE * lanes), _TALLEST_LANES)
    advice = ""
    if typical * strips < _UPRIGHT_NAME and instance.scale.has_clock:
        how = option("chart_range") if options_are_flags() else f"{option('start')} and {option('end')}"
        advice = f". To read the names, choose fewer days with {how}"
    return Page((width, _HEAD_AND_FOOT + _AXIS * len(axes) + height), axes, advice)


def _strip_count(typical_bar: float, lanes: int) -> int:
    """As many as give the jobs names. If no number does, one strip gives the better overview."""
    most = min(_MOST_STRIPS, max(1, int(_TALLEST_LANES / (lanes * _LOW_LANE))))
    return min(most, ceil(_AMPLE_BAR / typical_bar)) if typical_bar * most >= _UPRIGHT_NAME else 1


def _strips(whole: TimeAxis, count: int) -> list[TimeAxis]:
    """Parts of about equal length. They break at folds, if there are enough, so that no day is cut."""
    cuts = {whole.first, whole.last}
    for part in range(1, count):
        if len(whole.folds) >= 2 * count:
            place = Fraction(part * whole.length, count)
            cuts.add(min((end for _, end in whole.folds), key=lambda end: abs(whole.position(end) - place)))
        else:
            cuts.add(whole.after_open_ticks(part * whole.open_ticks // count))
    return [_axis(first, last, whole.folds) for first, last in pairwise(sorted(cuts))]


def _axis(first: int, last: int, folds: Sequence[Span]) -> TimeAxis:
    first, last, folds = trimmed(first, last, folds)
    share = min(_FOLD_SHARE, _ALL_FOLDS_SHARE / len(folds)) if folds else Fraction(0)
    return TimeAxis(first, last, folds, share)
