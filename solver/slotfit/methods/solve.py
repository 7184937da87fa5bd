"""Runs one method on one instance, and turns what it found into a checked Result."""

from collections.abc import Callable, Mapping
from datetime import timedelta
from fractions import Fraction
from functools import partial
from typing import Generic, NamedTuple

from slotfit.approximation.lpt import lpt_schedule
from slotfit.base.cores import usable_cores
from slotfit.base.errors import InputError, NotApplicableError, located, show
from slotfit.base.option_names import option
from slotfit.checking.downtime import Downtime
from slotfit.checking.reduction import Reduction
from slotfit.instance.discrete import DiscreteInstance
from slotfit.instance.endless import repeats_in
from slotfit.instance.instance import Instance, require_instance
from slotfit.instance.raw_timings import has_raw_timings
from slotfit.instance.unrolling import closed_machines
from slotfit.kernels.delays import compiling_within
from slotfit.methods.options import (
    DEFAULT_TIME_LIMIT,
    ctrl_c_ends,
    read_ratio,
    read_time_limit,
    read_whole,
)
from slotfit.methods.ranges import solve_by_ranges
from slotfit.methods.registry import find_method, require_applicable, require_option
from slotfit.methods.resolution import read_resolution, solve_coarsely
from slotfit.model.problem import Problem, Schedule
from slotfit.model.proof import Proof
from slotfit.model.run import Budget, Run, Settings, Spans, Stop
from slotfit.packing.close_up import close_up
from slotfit.packing.deadline import leave_time_to_finish
from slotfit.results.result import MethodName, Result
from slotfit.results.verification import Rows, verify
from slotfit.solutions.solution import Solution, relative_gap
from slotfit.timebase.types import Length, N, Size

SETTLING_GAP = Fraction(1, 10**6)  # for raw timings: far below the error of any such measurement

_CHECK_SECONDS_PER_PAUSE = 1e-5  # about what each adds to the closing check
# About what the search for few moves takes for each job and window: in all, and once its time is up.
_MOVES_SECONDS, _MOVES_CLOSING_SECONDS = 1e-4, 2e-5
_MOVES_OVERTIME = 0.9  # seconds; it may have most of the second by which a run may pass its limit


class Progress(NamedTuple, Generic[N]):
    """What the callback of `solve` is told each time the bound or the makespan improves.

    Attributes:
        lower_bound: The bound that is proved so far, in the type of the instance's times.
        makespan: The end of the best schedule so far, in the same type.
        gap: How far the makespan is above the bound, as a share of that bound.
        seconds: The time since `solve` was called.

    Examples:
        >>> seen = []
        >>> result = solve(Instance(2, [3, 3, 2, 2, 2]), callback=seen.append)
        >>> seen[-1].lower_bound, seen[-1].makespan, seen[-1].gap
        (6, 6, 0.0)
    """

    lower_bound: N
    makespan: N
    gap: float
    seconds: float


def solve(
    instance: Instance[N],
    method: MethodName = "hybrid",
    *,
    epsilon: Size = "0.1",
    time_limit: float | timedelta | None = DEFAULT_TIME_LIMIT,
    seed: int = 0,
    threads: int | None = None,
    shortcuts: bool = True,
    gap: Size | None = None,
    certify: bool = False,
    initial: Result | Mapping[str, object] | Rows | None = None,
    resolution: Length | None = None,
    backend: str = "highs",
    callback: Callable[[Progress[N]], object] | None = None,
) -> Result[N]:
    """Schedule the instance so that its last job ends as early as the method can manage.

    Args:
        instance: The machines, jobs and reservations.
        method: The method to run. "hybrid", "cpsat", "milp" and "dp" seek a proved optimum, and "ptas",
            "fptas", "greedy", "lpt" and "single" approximate it.
        epsilon: The accuracy of `ptas` and `fptas`, which end within 1 + epsilon times the optimum. A float
            counts as the decimal that it prints as.
        time_limit: How long the run may take, in seconds or as a timedelta. The default is 60 seconds, and
            None means no limit.
        seed: The seed of the random choices. On one thread, a run that ends before its time limit repeats
            exactly.
        threads: The greatest number of threads to use. None means one for each core.
        shortcuts: If false, `ptas`, `fptas`, `greedy` and `dp` skip the quick steps that often settle an
            instance before their own algorithm starts.
        gap: `hybrid` ends once the makespan is proved to be within 1 + gap times the optimum. None means 0,
            with one exception. If the lengths are raw timings, which are floats printed in full, a run that
            finds no quick proof ends at a gap of 1e-6. Passing `gap` or `time_limit`, even as 0 or 60, turns
            that exception off.
        certify: If true, after a proof by search `hybrid` goes on until it has a certificate or the time is
            up. Otherwise it looks for a certificate only briefly.
        initial: A valid schedule for `hybrid` to start from, in any form that `verify` takes.
        resolution: A step, such as 0.01 or "1s", to which the method rounds all times. The schedule is still
            valid for the instance as given, and the status, bound and guarantee still hold for it.
        backend: The PuLP back end that `milp` uses.
        callback: A function that is called with a `Progress` whenever the bound or the makespan improves.

    Returns:
        A checked schedule with its lower bound. At the time limit or on Ctrl-C it is the best schedule so
            far, and its status is "stopped" unless it meets the bound.

    Raises:
        InputError: An argument cannot be used, or downtime with no end leaves too little room for the jobs.
        NotApplicableError: The method's conditions fail, or its model would be too large.
        FaultyAnswerError: The checker rejected the method's answer, which is a bug in slotfit.

    Examples:
        >>> result = solve(Instance(2, [3, 3, 2, 2, 2]), time_limit=10)
        >>> result.makespan, result.status
        (6, 'optimal')
    """
    limit = read_time_limit(time_limit)
    budget = Budget(limit)
    discrete = require_instance(instance)
    chosen = find_method(method)
    step = 1 if resolution is None else read_resolution(resolution, discrete.scale)
    unasked = gap is None and time_limit is DEFAULT_TIME_LIMIT and resolution is None
    settles = unasked and chosen.name == "hybrid" and has_raw_timings(discrete)
    settings = Settings(
        epsilon=read_ratio(epsilon, "epsilon"),
        seed=read_whole(seed, "seed", 0),
        threads=usable_cores() if threads is None else read_whole(threads, "threads", 1),
        shortcuts=shortcuts,
        gap=read_ratio(0 if gap is None else gap, "gap", zero_allowed=True),
        settling_gap=SETTLING_GAP if settles else Fraction(0),
        backend=backend,
        certify=certify and step <= 1,  # a coarse run's bound is dropped, and the run's own is flat
    )
    # Only these change what is asked. The other options may be given to any method.
    if settings.gap:
        require_option(chosen, "gap")
    if certify:
        require_option(chosen, "certify")
    if initial is not None:
        require_option(chosen, "initial")
    if callback is not None and not callable(callback):
        raise InputError(f"callback: {show(callback)} cannot be called; give a function of one argument")
    problem = discrete.problem
    require_applicable(chosen, problem, has_fixed=bool(discrete.pins or discrete.now_ticks))
    if step > 1 and problem.pauses:
        raise NotApplicableError(f"resolution: it does not support pauses; leave out {option('resolution')}")

    def report(run: Run) -> None:
        if callback is not None and run.schedule is not None:
            bound, makespan = max(run.bound, problem.floor), max(run.makespan, problem.floor)
            time = discrete.scale.to_user
            callback(Progress(time(bound), time(makespan), relative_gap(makespan, bound), budget.elapsed))

    run = Run(problem, settings, budget, report, partial(_checkers_spans, discrete))
    if initial is not None:
        run.offer(_initial_schedule(instance, initial))
    leave_time_to_finish(budget, len(discrete.pausing), _CHECK_SECONDS_PER_PAUSE)
    if discrete.earlier_plan and chosen.name == "hybrid":
        budget.deadline -= min(limit / 2, _size(problem) * _MOVES_SECONDS)
    guarantee, stopped = None, False
    with ctrl_c_ends(budget):
        try:
            if step > 1:
                guarantee = solve_coarsely(chosen.load(), run, Fraction(step), watched=callback is not None)
            elif chosen.by_ranges and (problem.pauses or problem.floor):
                guarantee = solve_by_ranges(chosen.load(), problem, run)
            else:
                guarantee = chosen.load()(problem, run)
        except Stop:
            stopped = True
        except KeyboardInterrupt:
            stopped = budget.interrupted = True
        schedule = _usable_schedule(discrete, run, chosen.name)
        # An approximation's own schedule is what its user wants to see, unless it is optimal.
        if discrete.earlier_plan and (chosen.name == "hybrid" or schedule.makespan <= run.bound):
            budget.deadline = budget.began + limit + _MOVES_OVERTIME - _size(problem) * _MOVES_CLOSING_SECONDS
            schedule = _close_to_earlier_plan(discrete, schedule, budget)
        schedule = discrete.workload.of_instance(problem, schedule)
        if problem.floor and problem.floor >= run.bound:  # a ratio holds all the more above a floor
            run.bound, run.proof = problem.floor, Proof("floor")
        solution = Solution(
            instance=discrete,
            method=chosen.name,
            ticks=schedule,
            bound_ticks=run.bound,
            proof=run.proof,
            guarantee=guarantee,
            seconds=budget.elapsed,
            stopped=stopped,
            interrupted=budget.interrupted,
            steps=tuple(run.steps),
            statistics=run.statistics,
            searched=run.searched,
            lpt_stood=run.lpt_stands,
            settled=settles and not stopped and run.makespan > run.bound,
            compiling=compiling_within(budget.elapsed),
        )
    vars(solution)["seconds"] = budget.elapsed  # the check is part of the run
    return Result(instance, solution)


def _checkers_spans(instance: DiscreteInstance, until: int) -> tuple[Spans, Spans]:
    reduction = Reduction(instance, Downtime(instance, until))
    return reduction.spans(passable=False), reduction.spans(passable=True)


def _usable_schedule(instance: DiscreteInstance, run: Run, method: str) -> Schedule:
    """The run's schedule, or LPT's if it has none, or none that keeps clear of the endless repeats."""
    if run.schedule is not None and _clear_of_repeats(instance, run.schedule):
        return run.schedule
    schedule = lpt_schedule(run.problem)
    if _clear_of_repeats(instance, schedule):
        return schedule
    if repeats_in(instance.endless):
        jobs, when = "the jobs that are too long for every window that recurs", "before the repeats begin"
        remedy = "split them, or shorten a repeating reservation"
    else:
        jobs, when = "the jobs", "before every machine is gone or closed for good"
        remedy = "leave jobs out, or keep a machine for longer"
    if instance.unrolled_until is not None and run.bound > instance.unrolled_until:
        raise InputError(f"jobs: {jobs} do not all fit {when}; {remedy}")
    raise NotApplicableError(
        f"method {method} found no way to fit {jobs} {when}; use hybrid, with time enough and no resolution"
    )


def _size(problem: Problem) -> int:
    return len(problem.lengths) + len(problem.windows)


def _close_to_earlier_plan(instance: DiscreteInstance, schedule: Schedule, budget: Budget) -> Schedule:
    if not instance.earlier_plan or not schedule.starts or not budget.remaining:
        return schedule
    from slotfit.methods.fewest_moves import fewest_moves  # which imports NumPy

    numbers = {name: number for number, name in enumerate(instance.machines)}
    places = [instance.earlier_plan.get(name, ("", 0)) for name in instance.job_names]
    machines = [numbers.get(machine, -1) if start.denominator == 1 else -1 for machine, start in places]
    earlier = Schedule.of(instance.job_ticks, machines, [int(start) for _, start in places])
    closer = fewest_moves(instance.problem, schedule, instance.workload.of_problem(earlier), budget)
    return closer if _clear_of_repeats(instance, closer) else schedule


def _clear_of_repeats(instance: DiscreteInstance, schedule: Schedule) -> bool:
    until = instance.unrolled_until
    if until is None or schedule.makespan <= until:
        return True
    closed = set(closed_machines(instance.endless, len(instance.machines)))
    rows = zip(schedule.machines, schedule.ends, strict=True)
    return not any(machine in closed and end > until for machine, end in rows)


def _initial_schedule(instance: Instance, rows: Result | Mapping[str, object] | Rows) -> Schedule:
    with located("initial schedule"):
        findings = verify(instance, rows)._findings
    if findings.ticks is None:
        raise InputError(f"initial schedule: {findings.violations[0]}; mend it, or leave it out")
    # Closing up makes it valid for the reservations as slotfit placed them, and removes idle time.
    return close_up(instance._discrete.problem, instance._discrete.workload.of_problem(findings.ticks))
