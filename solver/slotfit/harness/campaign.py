"""Runs a plan on stored cases, with a journal and workers. Cross-checks and studies both end up here."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, suppress
from dataclasses import replace
from itertools import chain
from os import PathLike
from pathlib import Path
from time import perf_counter

from slotfit.base.child_process import can_start_python
from slotfit.base.cores import usable_cores
from slotfit.base.errors import InputError, located, warn
from slotfit.base.option_names import option
from slotfit.harness.candidates.running import close_candidates
from slotfit.harness.checks.baseline import Baseline
from slotfit.harness.counterexamples.failures import small_failures
from slotfit.harness.execution.journal import Journal, cached_journal, named_journal
from slotfit.harness.execution.pool import Pool, open_pool
from slotfit.harness.execution.store import Store
from slotfit.harness.plan import Plan
from slotfit.harness.records import Finding, Record
from slotfit.harness.report import Report
from slotfit.methods.options import read_whole
from slotfit.methods.registry import METHODS, require_applicable
from slotfit.methods.resolution import read_resolution

FilePath = str | PathLike[str]
Callback = Callable[[int, int, int], object]


def run_campaign(
    store: Store,
    plan: Plan,
    inputs: object,
    *,
    baseline: Baseline | None = None,
    failures: FilePath | None,
    journal: FilePath | bool,
    resume: bool,
    workers: int | None,
    scheduler: str | None,
    callback: Callback | None,
) -> Report:
    """The keywords are those of `crosscheck`. `inputs` goes into the name of a cached journal."""

    def records() -> Iterator[Record]:
        return store.records() if baseline is None else map(baseline.compared, store.records())

    began, is_cached = perf_counter(), journal is None or isinstance(journal, bool)
    folder, against = None if failures is None else Path(failures), baseline.path if baseline else None
    _require_work(store, plan)
    processes, plan = _share_cores(workers, store.size, plan, scheduler)
    try:
        with ExitStack() as stack:
            stack.callback(close_candidates)
            plan, log = plan.loaded(), None
            if not is_cached:
                log = stack.enter_context(named_journal(Path(str(journal)), plan, resume))
            elif journal or resume:
                log = stack.enter_context(cached_journal(inputs, plan, store, resume))
            pool = stack.enter_context(open_pool(processes, scheduler))
            finished = _run(store, plan, pool, log, resume, callback)
            report = Report(plan.variants, records, store.case, interrupted=not finished)
            try:
                if finished and report.counts["fail"]:
                    report.failures += small_failures(
                        records(), store.case, plan, pool.examine, folder, against
                    )
            except KeyboardInterrupt:
                report.interrupted = True
    except OSError as error:  # such as a full disk, which is the fault of no scheduler
        remedy = f"mend that, and then use {option('resume', True)}"
        raise InputError(f"the campaign cannot go on ({error.strerror or error}); {remedy}") from None
    report.findings += _doubts(report, store.size, plan, baseline)
    if log is not None and is_cached and not report.interrupted:
        with suppress(OSError):
            log.path.unlink()
    report.seconds = perf_counter() - began
    return report


def _require_work(store: Store, plan: Plan) -> None:
    if plan.resolution is not None or any(claim.is_formula for claim in plan.claims.values()):
        for case in store.unfinished():
            with located(case.name):
                plan.require_claims_on(case.instance)
                if plan.resolution is not None:
                    read_resolution(plan.resolution, case.instance.scale)
    methods = [METHODS[name] for name in plan.methods]
    problems = (case.instance._discrete.problem for case in store.unfinished())
    if not plan.candidates and all(method.obstacle(problem) for problem in problems for method in methods):
        require_applicable(methods[0], next(store.unfinished()).instance._discrete.problem)


def _share_cores(workers: int | None, size: int, plan: Plan, scheduler: str | None) -> tuple[int, Plan]:
    """How many worker processes to start, and the plan with the threads that each engine may then use."""
    if scheduler is not None:
        if workers is not None:
            raise InputError("workers: on a cluster, Dask decides their number; leave the option out")
        return 1, plan
    cores = usable_cores()
    if workers is None:
        workers = cores if size > 1 and can_start_python() else 0
    processes = min(read_whole(workers, "workers", 0), size)
    return processes, replace(plan, threads=cores if size == 1 else 1)


def _run(
    store: Store, plan: Plan, pool: Pool, log: Journal | None, resume: bool, callback: Callback | None
) -> bool:
    """Get a record for every case, from the journal or by examining it. Return False after Ctrl-C."""
    done = failed = 0

    def replayed() -> Iterator[Record]:
        found = False
        for key, record in log.replay() if log else ():
            if store.key(record.name) == key:
                found = True
                if record.code == plan.code:
                    yield record
                else:
                    store.reopen(record)
        if resume and not found:
            warn("resume: no unfinished campaign has these inputs and options, so this one starts afresh")

    def examined() -> Iterator[Record]:
        for record in pool.run(store.unfinished(), plan):
            if log is not None:
                log.append(store.key(record.name), record)
            yield record

    try:
        if callback:
            callback(0, store.size, 0)
        for record in filter(store.finish, chain(replayed(), examined())):
            done, failed = done + 1, failed + (record.verdict == "fail")
            if callback:
                callback(done, store.size, failed)
    except KeyboardInterrupt:
        return False
    return True


def _doubts(report: Report, size: int, plan: Plan, baseline: Baseline | None) -> Iterator[Finding]:
    """What keeps the campaign as a whole from passing."""
    if report.interrupted:
        message = f"interrupted after {report.size:,} of {size:,} instances; {option('resume', True)} goes on"
        yield Finding("inconclusive", "interrupted", "", message)
        return
    ran = {figures.variant.method for figures in report.methods.values()}
    for name in plan.methods if plan.named and ran else ():
        if name not in ran:
            obstacle = METHODS[name].obstacle(report.instance(next(report.records()).name)._discrete.problem)
            yield Finding("inconclusive", "refused", name, f"applies to none of the instances: {obstacle}")
    yield from baseline.gaps(report) if baseline else ()
