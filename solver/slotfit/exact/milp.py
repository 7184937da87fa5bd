"""The method `milp`: the paper's bisection, with a MILP engine as its oracle and a threshold of 1."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import lru_cache, partial
from math import gcd
from threading import Event
from typing import NamedTuple

from slotfit.approximation.bisection import bisect_horizon, oracle_from
from slotfit.approximation.lpt import lpt_schedule
from slotfit.exact.early_refusal import refuse_early
from slotfit.exact.milp_oracle import MilpOracle
from slotfit.exact.mssp import find_backend, require_buildable, rounding_step, supervise_engine
from slotfit.model.packing import Packing
from slotfit.model.problem import Problem, Schedule
from slotfit.model.proof import Proof
from slotfit.model.run import Run, Stop, Trial
from slotfit_formulations.backends import Engine


class _Progress(NamedTuple):
    schedule: Schedule | None
    bound: int
    steps: list[Trial]


def milp(problem: Problem, run: Run) -> Fraction | None:
    """Find the optimum, or with numbers too large to trust the engine, a schedule with no guarantee."""
    settings, sizes = run.settings, set(problem.lengths)
    backend = find_backend(settings.backend)

    def variables_at(horizon: int) -> int:
        bins = [window.length for window in problem.cut(horizon)]
        return require_buildable(sizes, bins, "use method hybrid")

    refuse_early(problem, variables_at)
    run.offer(lpt_schedule(problem))
    if run.makespan <= run.bound:
        return Fraction(1)
    size = max(variables_at(run.makespan - 1), len(problem.lengths))
    run.budget.check()

    def receive(progress: _Progress) -> None:
        # The caller may end the run at any report. Those that are then on their way must not change it.
        run.budget.check()
        run.steps[:] = progress.steps
        if progress.schedule is not None:
            run.offer(progress.schedule)
        run.prove(progress.bound, Proof("engine"))

    engine = Engine(backend, settings.threads, settings.seed, run.budget.remaining)
    task = partial(_bisect, problem, _Progress(run.schedule, run.bound, []), engine)
    supervise_engine(task, receive, run.budget, engine, size)
    if run.makespan <= run.bound:
        return Fraction(1)
    run.budget.check()
    return None


def _bisect(
    problem: Problem, first: _Progress, engine: Engine, report: Callable[[_Progress], None], stop: Event
) -> None:
    oracle = MilpOracle(problem.lengths, engine, stop)
    unit, step = gcd(*problem.lengths), rounding_step(set(problem.lengths))
    ruled_out, proved = False, first.bound

    @lru_cache(maxsize=4)  # horizons less than a common divisor apart often give the same bins
    def pack(bins: tuple[int, ...]) -> tuple[Packing, bool]:
        # An engine that sees rounded lengths cannot tell such close horizons apart. Arithmetic still may.
        return oracle.pack_all(bins, ask_engine=step == unit or trial.makespan - trial.bound >= step)

    def ask(items: Sequence[int], bins: Sequence[int]) -> Packing:
        nonlocal ruled_out
        if stop.is_set():
            raise Stop
        packing, ruled_out = pack(tuple(capacity - capacity % unit for capacity in bins))
        return packing

    def pass_on(trial: Run) -> None:
        nonlocal proved
        proved = trial.bound if ruled_out else proved
        report(_Progress(trial.schedule, proved, list(trial.steps)))

    # The bisection takes every failure for a proof, so it works on a run of its own.
    trial = Run(problem, on_change=pass_on)
    assert first.schedule is not None
    trial.schedule, trial.makespan, trial.bound = first.schedule, first.schedule.makespan, first.bound
    bisect_horizon(trial, oracle_from(ask, "engine"), Fraction(1))
    pass_on(trial)
