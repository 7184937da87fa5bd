"""Folds, against a timeline that is walked tick by tick."""

import random
from fractions import Fraction
from itertools import pairwise

from slotfit import Instance, solve
from slotfit.harness.suites.draws import Size
from slotfit.harness.suites.generators import generate_cases
from slotfit.model.problem import Problem
from slotfit.report.chart_range import ChartRange
from slotfit.report.text import result_lines
from slotfit.report.time_axis import TimeAxis, worthwhile_folds


def test_only_closed_time_is_folded_and_open_ticks_are_equally_wide():
    rng, folded = random.Random(1), 0
    for _ in range(300):
        starts = [(rng.randrange(2), rng.randrange(60)) for _ in range(rng.randrange(14))]
        downtime = Problem.build(2, [1], [(m, at, at + rng.randint(1, 20)) for m, at in starts]).downtime
        first, last = rng.randrange(20), rng.randrange(30, 70)
        folds = worthwhile_folds(downtime, first, last)
        hidden = {tick for fold in folds for tick in range(*fold)}
        assert all(any(start <= t < end for start, end in spans) for spans in downtime for t in hidden)
        axis = TimeAxis(first, last, folds, Fraction(1, 50))
        widths = {axis.position(t + 1) - axis.position(t) for t in range(first, last) if t not in hidden}
        assert len(widths) == 1
        assert (axis.position(first), axis.position(last)) == (0, axis.length)
        folded += bool(folds)
    assert folded > 50


def test_the_text_chart_gives_a_night_one_column():
    night = {"machine": "all", "start": "12:00", "end": "08:00", "every": "day"}
    result = solve(Instance(["a"], {"cut": "4h", "mill": "3h"}, [night], start="2026-03-02 08:00"), "lpt")
    assert "a [cut===============]|[mill=========]" in result_lines(result._solution, width=38)


def test_any_range_of_any_calendar_fills_the_width():
    rng = random.Random(2)
    for case in generate_cases("repeats", 150, 1, Size(max_jobs=40)):
        result = solve(case.instance, "lpt")
        first = rng.randrange(result._solution.makespan_ticks)
        shown = ChartRange(first, rng.randint(first + 1, result._solution.makespan_ticks + 9))
        chart = "\n".join(result_lines(result._solution, width=60, shown=shown)).split("\n\n")[1].splitlines()
        assert max(map(len, chart)) <= 60
        assert all(len(a) == len(b) for a, b in pairwise(chart[: len(case.instance.machines)]))
