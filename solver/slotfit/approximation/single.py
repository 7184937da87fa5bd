"""The yardstick of Section 3.2: every job on the free machine."""

from fractions import Fraction

from slotfit.approximation.bisection import on_free_machine
from slotfit.approximation.lpt import prove_longest_job
from slotfit.model.problem import Problem
from slotfit.model.run import Run


def single(problem: Problem, run: Run) -> Fraction:
    """Finish at P in O(n) time, which is within m of the optimum because no schedule beats P/m.

    >>> problem = Problem.build(2, [5, 4, 3], [(0, 3, 5)])
    >>> single(problem, run := Run(problem)), run.makespan
    (Fraction(2, 1), 12)
    """
    run.offer(on_free_machine(problem))
    prove_longest_job(run)
    return Fraction(problem.machine_count)
