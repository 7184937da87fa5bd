"""Certificate first: a schedule within a ratio of a proved bound meets a guarantee, however it was found."""

from fractions import Fraction
from math import floor

from slotfit.approximation.lpt import lpt
from slotfit.model.problem import Schedule
from slotfit.model.run import Run, Step
from slotfit.packing.ptas import quick_packings


def settle_quickly(run: Run, ratio: Fraction) -> bool:
    """Try to bring the run's makespan within the ratio of its bound, in polynomial time."""
    problem = run.problem
    lpt(problem, run)
    if run.makespan > ratio * run.bound:
        _raise_bound(run)
    if run.makespan <= ratio * run.bound:
        return True
    horizon = floor(ratio * run.bound)
    windows = problem.cut(horizon)
    bins = tuple(window.length for window in windows)
    for packing in quick_packings(problem.lengths, bins, run.budget):
        if packing.length == problem.total:
            run.steps.append(Step(horizon, bins, packing.length, accepted=True))
            run.offer(Schedule.from_windows(problem, windows, packing.bins))
            return True
    return False


def _raise_bound(run: Run) -> None:
    """Bisect for the last horizon that counting or subset sums rule out."""
    from slotfit.packing.bounds import refute  # which imports NumPy

    problem, high = run.problem, run.makespan
    horizon = run.bound  # which is often not ruled out, and then ends the search
    while run.bound < high:
        run.budget.check()
        proof = refute(problem.lengths, [window.length for window in problem.cut(horizon)])
        if proof is None:
            high = horizon
        else:
            run.prove(horizon + 1, proof)
        horizon = (run.bound + high) // 2
