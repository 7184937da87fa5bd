"""Methods and candidates, most of them with a fault planted."""

import os
import signal
import time
from collections import namedtuple
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

from slotfit import solve
from slotfit.approximation.lpt import lpt_schedule
from slotfit.approximation.ptas import ptas
from slotfit.approximation.single import single
from slotfit.base.errors import NotApplicableError
from slotfit.base.option_names import option
from slotfit.harness.checks.examining import examine
from slotfit.hybrid.driver import hybrid
from slotfit.methods.registry import METHODS
from slotfit.model.problem import Problem, Schedule
from slotfit.model.proof import Proof
from slotfit.model.run import Run, Stop

# Methods


def overlapping(problem, run):
    schedule = lpt_schedule(problem)
    run.offer(Schedule.of(problem.lengths, schedule.machines, [0] * len(problem.lengths)))


def blind_to_reservations(problem, run):
    run.offer(lpt_schedule(Problem.build(problem.machine_count, problem.lengths)))


def dropping(problem, run):
    schedule = lpt_schedule(problem)
    run.offer(Schedule.of(problem.lengths, [-1, *schedule.machines[1:]], schedule.starts))


def one_too_high(problem, run):
    single(problem, run)
    hybrid(problem, exact := Run(problem))
    run.prove(exact.makespan + 1, Proof("search"))


def falsely_certified(problem, run):
    run.offer(lpt_schedule(problem))
    run.prove(problem.volume_bound + 1, Proof("volume"))


def falsely_optimal(problem, run):
    run.offer(lpt_schedule(problem))
    run.prove(run.makespan, Proof("search"))


def boastful(problem, run):
    run.offer(lpt_schedule(problem))
    return Fraction(11, 10)


def modest(problem, run):
    """As a scheme, it promises less than the table does."""
    run.offer(lpt_schedule(problem))
    return Fraction(100)


def very_late(problem, run):
    schedule = lpt_schedule(problem)
    run.offer(Schedule.of(problem.lengths, schedule.machines, [start + 100 for start in schedule.starts]))


def good_only_by_shortcuts(problem, run):
    return ptas(problem, run) if run.settings.shortcuts else single(problem, run)


def timed_out(problem, run):
    raise Stop


def needs_half_a_minute(problem, run):
    if run.budget.remaining < 30:
        raise Stop
    falsely_optimal(problem, run)


def certifies_on_request(problem, run):
    (hybrid if run.settings.certify else falsely_optimal)(problem, run)


def refusing(problem, run):
    raise NotApplicableError("the model is too large")


def advising(problem, run):
    raise NotApplicableError(f"pass {option('time_limit', 5)}")


def examine_with_advice(case, plan):
    """For a worker process, which the fixture `plant` does not reach."""
    METHODS["lpt"] = replace(METHODS["lpt"], function=f"{__name__}:advising")
    return examine(case, plan)


def crashing(problem, run):
    return 1 // 0


def interrupted(problem, run):
    if len(problem.lengths) == 3:
        raise KeyboardInterrupt
    run.offer(lpt_schedule(problem))


# Candidates

Placement = namedtuple("Placement", "start job machine")


def honest(instance):
    return solve(instance, "lpt").schedule


def chatty_generator(instance):
    print("thinking")
    return (Placement(row.start, row.job, row.machine) for row in honest(instance))


def all_at_once(instance):
    return [(job, instance.machines[0], 0, length) for job, length in instance.jobs.items()]


def drops_empty_jobs(instance):
    return [row for row in honest(instance) if row.end > row.start]


def needs_a_job(instance):
    max(instance.jobs)
    return honest(instance)


def mixes_in_a_float(instance):
    sum(0.5 * length for length in instance.jobs.values())
    return honest(instance)


def says_optimal(instance):
    return {"status": "optimal", "schedule": honest(instance)}


def half_a_tick_late(instance):
    return [(row.job, row.machine, row.start + 0.5) for row in honest(instance)]


def moody(instance):
    """Goes wrong in a way that the instance's first job names."""
    mood = instance._discrete.job_names[0]
    if mood == "raise":
        raise RuntimeError("out of ideas")
    if mood == "exit":
        raise SystemExit(0)
    if mood == "die":
        os.kill(os.getpid(), signal.SIGKILL)
    if mood == "hang":
        time.sleep(60)
    if mood == "endless":
        return iter(lambda: (mood, "1", 0), None)
    return {"none": None, "rubbish": "rubbish", "lambda": moody.__code__}.get(mood, honest(instance))


def crashes_once(instance):
    if not Path("crashed").exists():
        Path("crashed").touch()
        raise RuntimeError("bad luck")
    return honest(instance)


def logged(instance):
    """Notes each call in calls.log, and holds up the longer jobs while there is a file called slow."""
    with open("calls.log", "a") as log:
        print(instance.job_ticks[0], os.getppid(), file=log)
    while instance.job_ticks[0] > 4 and Path("slow").exists():
        time.sleep(0.02)
    return honest(instance)


def ends_its_worker(instance):
    """Job 1 of length 1 ends the worker once, and of length 2 every time. It needs worker processes."""
    first = instance.job_ticks[0]
    rows = logged(instance)
    if first == 2 or (first == 1 and not Path("ended 1").exists()):
        Path(f"ended {first}").touch()
        os.kill(os.getppid(), signal.SIGKILL)
    return rows
