"""Solves on a coarser grid of time, and turns the answer into one for the problem as given."""

from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from typing import Any

from slotfit.approximation.lpt import lpt_schedule
from slotfit.base.errors import InputError, located, show
from slotfit.base.option_names import option
from slotfit.model.problem import Problem
from slotfit.model.proof import Proof
from slotfit.model.run import Budget, Run, Solver, Stop
from slotfit.packing.bound_search import raise_bound
from slotfit.packing.close_up import close_up
from slotfit.solutions.solution import Solution
from slotfit.timebase.durations import read_amount
from slotfit.timebase.scale import Scale

_FINE = 10**6  # ticks in a job, from which on the digits are what makes a run slow
_SLOW = 5.0  # seconds
_BOUND_SHARE, _BOUND_SECONDS = 0.1, 2.0  # the most of the time limit that goes on the bound


def read_resolution(value: Any, scale: Scale) -> Fraction:
    """The grid's step, in ticks."""
    with located("resolution"):
        amount = read_amount(value, scale.asked_unit)
        if not amount.numerator:
            raise InputError(f"{show(value)} is no time at all; give a step such as 0.1 or 5m")
        if amount.unit and not scale.unit:
            raise InputError(f"{show(value)} has a unit, and the instance has none; pass {option('unit')}")
    return amount._replace(unit=amount.unit or scale.asked_unit).in_unit(scale.unit) * scale.ticks_per_unit


def coarsen(problem: Problem, step: Fraction) -> Problem:
    """Round lengths up and free time inward.

    >>> coarsen(Problem.build(1, [11, 20], [(0, 15, 21)]), Fraction(10))
    Problem(lengths=(2, 2), downtime=(((1, 3),),))
    """
    top, bottom = step.numerator, step.denominator
    return Problem.build(
        problem.machine_count,
        (-(-length * bottom // top) for length in problem.lengths),
        (
            (machine, start * bottom // top, -(-end * bottom // top))
            for machine, spans in enumerate(problem.downtime)
            for start, end in spans
        ),
    )


def solve_coarsely(solver: Solver, run: Run, step: Fraction, *, watched: bool) -> Fraction | None:
    """Run a method on the coarse problem. No bound carries over, so the run's own is proved here."""
    problem = run.problem
    _raise_bound(run, Budget(min(run.budget.remaining * _BOUND_SHARE, _BOUND_SECONDS)))
    latest = None

    def pass_on(coarse: Run) -> None:
        nonlocal latest
        if coarse.schedule is not None and coarse.schedule is not latest:
            latest = coarse.schedule
            run.offer(close_up(problem, latest), by_lpt=coarse.lpt_stands)

    coarse = Run(coarsen(problem, step), run.settings, run.budget, pass_on if watched else lambda _: None)
    try:
        ratio = solver(coarse.problem, coarse)
    finally:
        pass_on(coarse)
        run.searched, run.statistics = coarse.searched, coarse.statistics
        run.steps += [
            replace(
                s,
                horizon=int(s.horizon * step),
                bins=tuple(int(b * step) for b in s.bins),
                packed=int(s.packed * step),
            )
            for s in coarse.steps
        ]
    return ratio if ratio is not None and run.makespan <= ratio * run.bound else None


def _raise_bound(run: Run, share: Budget) -> None:
    """Bisect over the horizons that a quick argument proves too short."""
    from slotfit.packing.bounds import Bounds, integers

    problem = run.problem
    open_from = lpt_schedule(problem).makespan  # the least horizon not known to be too short
    if run.bound >= open_from:
        return
    capacities = [window.length for window in problem.cut(open_from)]
    bounds = Bounds(problem.lengths, max(capacities), len(capacities))

    def refute_at(horizon: int) -> Proof | None:
        if not run.budget.remaining:
            raise Stop
        return bounds.refute(integers([w.length for w in problem.cut(horizon)], bounds.greatest_sum))

    with suppress(Stop):
        raise_bound(refute_at, run.prove, run.bound, open_from, share)


def suggest_resolution(result: Solution) -> str | None:
    """Advice for a run that was slow, or stopped, on times with very many digits."""
    instance, scale = result.instance, result.instance.scale
    longest = max(instance.job_ticks, default=0)
    slow = result.seconds >= _SLOW or (result.status == "stopped" and not result.interrupted)
    if not slow or result.settled or result.compiling or longest < _FINE:
        return None
    # A power of ten of the user's unit, which leaves the average job three or four digits.
    average = Fraction(sum(instance.job_ticks), len(instance.problem.lengths) * scale.ticks_per_unit)
    step = Fraction(10) ** (len(str(average.numerator)) - len(str(average.denominator)) - 3)
    if step * scale.ticks_per_unit <= 1:
        return None
    text = scale.format(step * scale.ticks_per_unit).replace(" ", "")
    return f"so many digits are slow to fit exactly; {option('resolution', text)} may be much quicker"
