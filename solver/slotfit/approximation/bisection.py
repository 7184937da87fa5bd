"""Fig. 4 of the paper: bisection on the makespan, over an oracle for multiple subset sum."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial
from typing import NamedTuple

from slotfit.model.packing import Packing
from slotfit.model.problem import Problem, Schedule, Window
from slotfit.model.proof import Proof
from slotfit.model.run import Run, Source, Trial

BY_GUARANTEE = Proof("scheme")


class Answer(NamedTuple):
    """An oracle's packing. If that falls short of the threshold, `proof` says why the jobs do not all fit."""

    packing: Packing
    source: Source
    proof: Proof = BY_GUARANTEE


# Takes the job lengths and the bins. If all jobs fit, it must pack at least the threshold's share of them.
Oracle = Callable[[Sequence[int], Sequence[int]], Answer]


def oracle_from(pack: Callable[[Sequence[int], Sequence[int]], Packing], source: Source) -> Oracle:
    """The oracle that settles every horizon by one function."""
    return lambda items, bins: Answer(pack(items, bins), source)


def bisect_horizon(run: Run, oracle: Oracle, threshold: Fraction, *, from_zero: bool = False) -> Fraction:
    """Give the run a schedule and a bound within 1 + m(1 − threshold) of each other, and return that ratio.

    Without a free machine, the threshold must be 1 and the run must already hold a schedule.
    `from_zero` starts from the paper's lower bound, not the run's.

    >>> from slotfit.approximation.mssp.greedy import pack_greedily
    >>> run = Run(Problem.build(2, [5, 4, 3], [(1, 3, 5)]))
    >>> bisect_horizon(run, oracle_from(pack_greedily, "greedy"), Fraction(1, 2), from_zero=True)
    Fraction(2, 1)
    >>> [(step.horizon, step.packed, step.accepted) for step in run.steps]
    [(6, 8, True), (3, 3, False), (4, 7, True)]
    """
    if run.schedule is None:
        run.offer(on_free_machine(run.problem))
    low, high = (0 if from_zero else run.bound - 1), run.makespan  # step 2
    bisect(partial(try_horizon, run, oracle, threshold), low, high)
    return 1 + run.problem.machine_count * (1 - threshold)


def bisect(is_accepted: Callable[[int], bool], low: int, high: int) -> None:
    """Narrow the range until an accepted horizon directly follows one that is too short."""
    while high - low > 1:  # step 3
        horizon = (low + high) // 2  # step 3.1
        if is_accepted(horizon):
            high = horizon
        else:
            low = horizon


def try_horizon(run: Run, oracle: Oracle, threshold: Fraction, horizon: int) -> bool:
    """Ask the oracle, give the run the schedule or the bound that follows, and say whether it is accepted."""
    run.budget.check()
    problem = run.problem
    windows = problem.cut(horizon)
    bins = tuple(window.length for window in windows)
    packing, source, proof = oracle(problem.lengths, bins)  # step 3.2
    accepted = packing.length >= threshold * problem.total  # step 3.3
    run.steps.append(Trial(horizon, bins, packing.length, accepted, source))
    if accepted:
        run.offer(with_leftovers(problem, windows, packing))  # step 4
    else:
        run.prove(horizon + 1, proof)
    return accepted


def with_leftovers(problem: Problem, windows: Sequence[Window], packing: Packing) -> Schedule:
    """Run the packed jobs in their windows, and the others on the free machine after its own."""
    contents = list(packing.bins)
    if packing.length < problem.total:
        free = [window.machine for window in windows].index(_free_machine(problem))
        contents[free] += tuple(packing.leftovers(len(problem.lengths)))
    return Schedule.from_windows(problem, windows, contents)


def on_free_machine(problem: Problem) -> Schedule:
    """Run every job on the machine that has no reservation."""
    window = Window(_free_machine(problem), 0, problem.total)
    return Schedule.from_windows(problem, [window], [range(len(problem.lengths))])


def _free_machine(problem: Problem) -> int:
    assert problem.free_machine is not None, "the method table admits only instances that have one"
    return problem.free_machine
