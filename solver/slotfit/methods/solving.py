"""Runs one method on one instance, and turns what it found into a checked Result."""

from collections.abc import Callable
from typing import Any, NamedTuple

from slotfit.approximation.lpt import lpt_schedule
from slotfit.methods.options import (
    DEFAULT_TIME_LIMIT,
    ctrl_c_ends,
    read_ratio,
    read_time_limit,
    read_whole,
    usable_cores,
)
from slotfit.methods.table import find_method, require_applicable
from slotfit.model.errors import InputError
from slotfit.model.instance import Instance
from slotfit.model.problem import Schedule
from slotfit.model.result import Result, relative_gap
from slotfit.model.run import Budget, Run, Settings, Stop
from slotfit.model.verification import verify


class Progress(NamedTuple):
    """What a callback learns each time the bound or the makespan improves, in the user's units."""

    lower_bound: Any
    makespan: Any
    gap: float
    seconds: float


def solve(
    instance: Instance,
    method: str = "hybrid",
    *,
    epsilon: Any = "0.1",
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    seed: int = 0,
    threads: int | None = None,
    shortcuts: bool = True,
    gap: Any = 0,
    initial: Any = None,
    backend: str = "highs",
    callback: Callable[[Progress], object] | None = None,
) -> Result:
    """Schedule the instance. At the time limit or on Ctrl-C, return the best so far as `stopped`."""
    budget = Budget(read_time_limit(time_limit))
    chosen = find_method(method)
    settings = Settings(
        epsilon=read_ratio(epsilon, "epsilon"),
        seed=read_whole(seed, "seed", 0),
        threads=usable_cores() if threads is None else read_whole(threads, "threads", 1),
        shortcuts=shortcuts,
        gap=read_ratio(gap, "gap", zero_allowed=True),
        backend=backend,
    )
    if chosen.name != "hybrid" and (settings.gap or initial is not None):
        raise InputError(f"gap and initial are options of hybrid, not of {chosen.name}; leave them out")
    problem = instance.problem
    require_applicable(chosen, problem)

    def report(run: Run) -> None:
        if callback is not None and run.schedule is not None:
            bound, makespan = map(instance.scale.to_user, (run.bound, run.makespan))
            callback(Progress(bound, makespan, relative_gap(run.makespan, run.bound), budget.elapsed))

    run = Run(problem, settings, budget, report)
    if initial is not None:
        run.offer(_initial_schedule(instance, initial))
    guarantee, stopped = None, False
    with ctrl_c_ends(budget):
        try:
            guarantee = chosen.load()(problem, run)
        except Stop:
            stopped = True
        except KeyboardInterrupt:
            stopped = budget.interrupted = True
        schedule = _with_empty_jobs(instance, run.schedule or lpt_schedule(problem))
        return Result(
            instance=instance,
            method=chosen.name,
            ticks=schedule,
            bound_ticks=run.bound,
            proof=run.proof,
            guarantee=guarantee,
            seconds=budget.elapsed,
            stopped=stopped,
            interrupted=budget.interrupted,
            steps=tuple(run.steps),
        )


def _initial_schedule(instance: Instance, rows: Any) -> Schedule:
    verification = verify(instance, rows)
    if verification.ticks is None:
        raise InputError(f"initial schedule: {verification.violations[0]}; mend it, or leave it out")
    jobs = [job for job, length in enumerate(instance.job_ticks) if length]
    ticks = verification.ticks
    return Schedule([ticks.machines[job] for job in jobs], [ticks.starts[job] for job in jobs])


def _with_empty_jobs(instance: Instance, schedule: Schedule) -> Schedule:
    """Put the jobs of length 0 back, at time 0 on the first machine."""
    if len(instance.problem.lengths) == len(instance.job_ticks):
        return schedule
    machines, starts = iter(schedule.machines), iter(schedule.starts)
    return Schedule(
        [next(machines) if length else 0 for length in instance.job_ticks],
        [next(starts) if length else 0 for length in instance.job_ticks],
    )
