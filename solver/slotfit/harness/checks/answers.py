"""Runs one method or candidate on one instance, and checks all that needs no second opinion."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import cache
from time import perf_counter
from typing import Any, NamedTuple

from slotfit.base.errors import FaultyAnswerError, NotApplicableError, SlotfitError
from slotfit.harness.assignments import assigned_rows, is_queue, read_assignment
from slotfit.harness.candidates.candidate import CANDIDATE
from slotfit.harness.candidates.fault import CandidateFault, describe_crash
from slotfit.harness.candidates.running import run_candidate
from slotfit.harness.plan import Plan
from slotfit.harness.records import Answer, Finding, Status, Variant
from slotfit.instance.instance import Instance
from slotfit.methods.registry import METHODS
from slotfit.methods.solve import solve
from slotfit.model.problem import Schedule
from slotfit.model.run import Trial
from slotfit.results.answers import Answer as DeadlineAnswer
from slotfit.results.result import Result
from slotfit.results.schedule_rows import ScheduleColumns
from slotfit.results.verification import verify
from slotfit.timebase.scale import Exact
from slotfit.timebase.time_reader import TimeReader
from slotfit.timebase.units import read_unit

MOST_JOBS_DRAWN = 5000  # a record keeps no larger schedule
_WARM_UP_SECONDS = 5


class Attempt(NamedTuple):
    answer: Answer
    findings: tuple[Finding, ...] = ()
    steps: tuple[Trial, ...] = ()


def attempt(variant: Variant, instance: Instance, plan: Plan, *, certify: bool = False) -> Attempt:
    """Whatever goes wrong becomes a finding. Only Ctrl-C raises."""
    if variant.method == CANDIDATE:
        return _attempt_candidate(variant, instance, plan)
    _import_engines(variant.method)
    label, began = variant.label, perf_counter()
    options: dict[str, Any] = {} if variant.epsilon is None else {"epsilon": variant.epsilon}
    options |= {"seed": plan.seed, "threads": plan.threads, "backend": plan.backend, "certify": certify}
    options |= {"resolution": plan.resolution, "gap": 0}  # so that raw timings too are solved exactly
    try:
        result = _solve_warm(instance, variant, time_limit=plan.time_limit, **options)
    except NotApplicableError as refusal:
        unanswered = Finding("inconclusive", "refused", label, f"gave no answer: {refusal}")
        return Attempt(Answer(label, "refused", perf_counter() - began), (unanswered,) * plan.named)
    except FaultyAnswerError as error:
        message = f"was rejected by the checker: {error}"
        return _faulty(label, perf_counter() - began, error.check, message, error.cause)
    except Exception as error:
        return _faulty(label, perf_counter() - began, "crash", describe_crash(error), type(error).__name__)
    if result.interrupted:
        raise KeyboardInterrupt
    return _attempt_from(result, variant, plan.claimed(variant, instance), coarse=plan.resolution is not None)


def _solve_warm(instance: Instance, variant: Variant, **options: Any) -> Result:
    """Repeat a run that waited for a compiler, so that no instance is charged for that."""
    while True:
        result = solve(instance, METHODS[variant.method].name, shortcuts=variant.shortcuts, **options)
        if result.interrupted or not result._solution.compiling:
            return result
        from slotfit.kernels.compiled import await_compilers  # which imports NumPy

        await_compilers()


def promised_ratio(variant: Variant, machines: int) -> Fraction | None:
    """What the method table promises, whatever the method itself says of its run."""
    ratio = None if variant.method == CANDIDATE else METHODS[variant.method].ratio
    return None if ratio is None else ratio(machines, variant.epsilon or Fraction(0))


@cache
def _import_engines(method: str) -> None:
    """Solve a trifle that LPT misses, so that no instance is charged for a slow import."""
    if METHODS[method].exact:
        trifle = Instance(2, [3, 3, 2, 2, 2])
        with suppress(Exception):
            if solve(trifle, METHODS[method].name, threads=1, time_limit=_WARM_UP_SECONDS).interrupted:
                raise KeyboardInterrupt


def _attempt_from(result: Result, variant: Variant, claim: Fraction | None, *, coarse: bool) -> Attempt:
    """Theory promises nothing for a run that was stopped, or made on a coarser grid."""
    instance, label = result.instance, variant.label
    certified, findings = False, []
    if result.certificate is not None:
        checked = verify(instance, result)
        certified = checked.valid and not checked.too_much_to_check
        if not checked.valid:
            message = f"gave a false certificate: {checked.violations[0]}"
            findings.append(Finding("fail", "certificate", label, message))
    promises = [result.guarantee]
    if result.status != "stopped":
        promises += [claim, None if coarse else promised_ratio(variant, len(instance.machines))]
    elif claim is not None and result._solution.makespan_ticks > claim * result._solution.bound_ticks:
        message = "ran out of time before its claim was settled; raise the time limit"
        findings.append(Finding("inconclusive", "time-out", label, message))
    answer = Answer(
        label,
        result.status,
        result.seconds,
        makespan=Fraction(result._solution.makespan_ticks, instance.scale.ticks_per_unit),
        bound=Fraction(result._solution.bound_ticks, instance.scale.ticks_per_unit),
        certified=certified,
        guarantee=min(filter(None, promises), default=None),
        schedule=_drawable(result._solution.ticks),
        searched=None if variant.epsilon is None else result._solution.searched,
        lpt_stood=None if variant.epsilon is None else result._solution.lpt_stood,
    )
    return Attempt(answer, tuple(findings), () if coarse else result.steps)


def _attempt_candidate(variant: Variant, instance: Instance, plan: Plan) -> Attempt:
    label, began, seed = variant.label, perf_counter(), plan.seed + variant.run - 1
    try:
        reply, seconds = run_candidate(plan.candidate(label), instance, seed, plan.time_limit, plan.allowance)
    except CandidateFault as fault:
        made = _faulty(label, perf_counter() - began, fault.check, fault.message, fault.cause)
    else:
        made = checked_reply(instance, reply, plan.claimed(variant, instance), seconds, label)
    findings = tuple(finding.in_run(variant.run) for finding in made.findings)
    return Attempt(replace(made.answer, run=variant.run), findings)


def checked_reply(
    instance: Instance, reply: Any, claim: Fraction | None, seconds: float = 0.0, label: str = CANDIDATE
) -> Attempt:
    """Check what another scheduler answered. A stated bound, or the status "optimal", is a claim."""
    reply = reply.to_dict() if isinstance(reply, Result | DeadlineAnswer) else reply
    has_claims = isinstance(reply, Mapping) and is_queue(reply.get("schedule"))
    claims = dict(reply) if has_claims else {}
    rows = claims.get("schedule", reply)
    # With these it would answer another question: reservations may move, and jobs may be left out.
    for key in ("placed_reservations", "deadline"):
        claims.pop(key, None)
    try:
        if (queues := read_assignment(rows, instance.jobs, instance.machines)) is not None:
            rows = assigned_rows(instance._discrete, queues)
        verification = verify(instance, claims | {"schedule": rows} if claims else rows)
        reader = TimeReader(instance.scale, read_unit(claims.get("unit")))
        stated = 0 if claims.get("lower_bound") is None else reader.read(claims["lower_bound"])
    except Exception as error:
        reason = error if isinstance(error, SlotfitError) else f"reading it {describe_crash(error)}"
        return _faulty(label, seconds, "output", f"gave no schedule: {reason}")
    if verification.violations:
        first = verification.violations[0]
        message = f"gave an invalid answer: {first}"
        if first.kind == "reserved" and _past_all_reservations(instance, verification._findings.makespan):
            message += (
                "; a machine's last, long reservation stands for what never ends, so no job may follow it"
            )
        faulty = _faulty(label, seconds, "schedule", message, first.kind)
        drawn = _drawable_rows(instance, rows, reader)
        return faulty._replace(answer=replace(faulty.answer, schedule=drawn))
    makespan = Fraction(verification._findings.makespan, instance.scale.ticks_per_unit)
    bound = Fraction(max(stated, 0), instance.scale.ticks_per_unit)
    if str(claims.get("status")).lower() == "optimal":  # OR-Tools and PuLP write it with capitals
        bound = makespan
    status: Status = "optimal" if bound == makespan else "approximate"
    schedule = _drawable(verification._findings.ticks)
    return Attempt(Answer(label, status, seconds, makespan, bound, False, claim, schedule))


def _past_all_reservations(instance: Instance, makespan: Exact) -> bool:
    return bool(instance._discrete.endless) and all(
        end < makespan for _, _, end in instance._discrete.reserved_ticks
    )


def _faulty(label: str, seconds: float, check: str, message: str, cause: str = "") -> Attempt:
    finding = Finding("fail", check, label, message, cause)
    return Attempt(Answer(label, "faulty", seconds), (finding,))


def _drawable(schedule: Schedule | None) -> tuple[tuple[int, ...], ...] | None:
    if schedule is None or len(schedule.starts) > MOST_JOBS_DRAWN:
        return None
    return tuple(schedule.machines), tuple(schedule.starts)


def _drawable_rows(instance: Instance, rows: Any, reader: TimeReader) -> tuple[tuple[int, ...], ...] | None:
    """An invalid schedule, to the nearest tick. A job with no row on a known machine has machine -1."""
    if len(instance.job_ticks) > MOST_JOBS_DRAWN:
        return None
    columns = ScheduleColumns.of(rows)
    numbers = {name: number for number, name in enumerate(instance.machines)}
    starts = zip(columns.names("machine"), columns.ticks("start", reader), strict=True)
    places = {
        job.strip(): (numbers.get(machine.strip(), -1), round(start or 0))
        for job, (machine, start) in zip(columns.names("job"), starts, strict=True)
    }
    placed = [places.get(job, (-1, 0)) for job in instance._discrete.job_names]
    return tuple(machine for machine, _ in placed), tuple(start for _, start in placed)
