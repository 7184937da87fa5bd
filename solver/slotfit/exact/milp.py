"""The paper's bisection, with a MILP engine as its oracle and a threshold of 1."""

from collections.abc import Sequence
from fractions import Fraction

from slotfit.approximation.bisection import bisect_horizon
from slotfit.exact.mssp import find_backend, pack_by_milp, require_buildable, rounding_step
from slotfit.exact.opening import open_with_lpt
from slotfit.model.problem import Problem
from slotfit.model.proof import Proof
from slotfit.model.run import Budget, Run
from slotfit.packing.packing import Packing


def milp(problem: Problem, run: Run) -> Fraction | None:
    """Find the optimum, or with numbers too large to trust the engine, a schedule with no guarantee."""
    settings, sizes = run.settings, set(problem.lengths)
    find_backend(settings.backend)

    def require_buildable_at(horizon: int) -> None:
        require_buildable(sizes, [window.length for window in problem.cut(horizon)], "use method hybrid")

    if open_with_lpt(problem, run, require_buildable_at):
        return Fraction(1)
    require_buildable_at(run.makespan - 1)
    step = rounding_step(sizes)
    rounded, ruled_out = any(size % step for size in sizes), False

    def oracle(items: Sequence[int], bins: Sequence[int]) -> Packing:
        nonlocal ruled_out
        # An engine that sees rounded lengths cannot tell such close horizons apart. Arithmetic still may.
        blind = rounded and trial.makespan - trial.bound < step
        packing, most = pack_by_milp(
            items,
            bins,
            Budget(0) if blind else run.budget,
            backend=settings.backend,
            threads=settings.threads,
            seed=settings.seed,
            all_or_nothing=True,
        )
        ruled_out = most < problem.total
        if packing.length < problem.total and not ruled_out:
            run.budget.check()
        return packing

    def pass_on(trial: Run) -> None:
        if trial.schedule is not None:
            run.offer(trial.schedule)
        if ruled_out:
            run.prove(trial.bound, Proof("engine"))

    # The bisection takes every failure for a proof, so it works on a run of its own.
    trial = Run(problem, settings, run.budget, pass_on)
    trial.schedule, trial.makespan, trial.steps = run.schedule, run.makespan, run.steps
    bisect_horizon(trial, oracle, Fraction(1))
    return Fraction(1) if run.bound == run.makespan else None
