"""Spreads the instances over this machine's cores or over a Dask cluster."""

import logging
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Executor, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import islice
from time import monotonic
from typing import Any

from slotfit.base.child_process import can_start_python
from slotfit.base.errors import InputError, show, warn
from slotfit.base.extras import require_extra
from slotfit.base.option_names import option
from slotfit.base.version import __version__
from slotfit.harness.checks.examining import bare_record, examine
from slotfit.harness.execution.workers import WorkerProcesses
from slotfit.harness.plan import Plan
from slotfit.harness.records import Finding, Record
from slotfit.harness.suites.cases import Case

Examine = Callable[[Case, Plan], Record]
CONNECTING_SECONDS = 10
SECONDS_WITHOUT_WORKERS = 120  # after the last one has died, for it to be replaced
_CASES_A_WORKER = 4  # under way at once, so that no worker waits for its next
_LEAST_CASES_ON_CLUSTER = 8  # workers may join at any time

_on_this_dask_worker = WorkerProcesses()


@dataclass(frozen=True)
class Pool:
    """`examine` runs one case on this machine. `run` takes many, and gives records as they are ready."""

    examine: Examine
    run: Callable[[Iterable[Case], Plan], Iterator[Record]]


@contextmanager
def open_pool(workers: int, scheduler: str | None) -> Iterator[Pool]:
    """With no workers and no scheduler, all runs in this process."""
    if not workers and scheduler is None:
        yield Pool(examine, lambda cases, plan: (examine(case, plan) for case in cases))
        return
    processes, threads = WorkerProcesses(), ThreadPoolExecutor(max(1, workers))

    def locally(case: Case, plan: Plan) -> Record:
        return threads.submit(processes, case, plan).result() if can_start_python() else examine(case, plan)

    try:
        if scheduler is None:
            yield Pool(
                locally,
                lambda cases, plan: _spread(
                    threads, processes, cases, plan, lambda: _CASES_A_WORKER * workers
                ),
            )
        else:
            with _dask_silenced(), _connect(scheduler) as client:
                yield Pool(locally, lambda cases, plan: _on_cluster(client, cases, plan))
    finally:
        threads.shutdown(wait=False, cancel_futures=True)
        processes.stop()
        threads.shutdown()
        processes.close()


def _spread(
    executor: Executor,
    task: Examine,
    cases: Iterable[Case],
    plan: Plan,
    width: Callable[[], int],
    deaths: tuple[type[Exception], ...] = (),
) -> Iterator[Record]:
    """Keep only `width` cases under way, so that memory does not grow with the campaign."""
    waiting, running = iter(cases), dict[Future[Record], Case]()
    while True:
        for case in islice(waiting, max(0, width() - len(running))):
            running[executor.submit(task, case, plan)] = case
        if not running:
            return
        for future in wait(running, timeout=1, return_when=FIRST_COMPLETED).done:
            case = running.pop(future)
            try:
                yield future.result()
            except deaths:
                yield bare_record(case, plan, Finding("fail", "crash", "", "every worker that took it died"))


@contextmanager
def _dask_silenced() -> Iterator[None]:
    """A lost cluster is reported in one line, which the client's own tracebacks would bury."""

    def drop(record: logging.LogRecord) -> bool:
        return False

    loggers = [logging.getLogger(name) for name in ("distributed.client", "distributed.batched")]
    for logger in loggers:
        logger.addFilter(drop)
    try:
        yield
    finally:
        for logger in loggers:
            logger.removeFilter(drop)


def _connect(address: str) -> Any:
    require_extra("cluster", "scheduler: running on a Dask cluster")
    from distributed import Client

    try:
        if not address.strip():
            raise ValueError("it is empty")
        return Client(address, timeout=CONNECTING_SECONDS, set_as_default=False)
    except Exception as error:
        reason = " ".join(str(error).split())[:100]
        raise InputError(
            f"scheduler: cannot connect to {show(address)} ({reason}); give the address that "
            "`dask scheduler` prints"
        ) from None


def _on_cluster(client: Any, cases: Iterable[Case], plan: Plan) -> Iterator[Record]:
    from distributed import KilledWorker

    last_seen, is_deserted = monotonic(), False

    def width() -> int:
        nonlocal last_seen, is_deserted
        threads = sum(client.nthreads().values())
        if threads:
            last_seen = monotonic()
        elif not is_deserted:
            warn(f"the last Dask worker is gone; waiting up to {SECONDS_WITHOUT_WORKERS} s for another")
        elif monotonic() - last_seen > SECONDS_WITHOUT_WORKERS:
            raise TimeoutError("it has no workers left")
        is_deserted = not threads
        return max(_LEAST_CASES_ON_CLUSTER, _CASES_A_WORKER * threads)

    try:
        if not client.nthreads():
            warn("the Dask scheduler has no workers yet; waiting for one")
            client.wait_for_workers(1)
        # A lambda travels by value, so that a worker without slotfit can say so.
        for address, version in client.run(lambda: __import__("slotfit").__version__).items():
            if version != __version__:
                raise RuntimeError(f"the worker {address} has slotfit {version}, not {__version__}")
        yield from _spread(client.get_executor(pure=False), _on_worker, cases, plan, width, (KilledWorker,))
    except Exception as error:
        reason = " ".join(f"{type(error).__name__}: {error}".split())[:200]
        raise InputError(
            f"scheduler: the cluster failed ({reason}); mend it, and then use {option('resume', True)}"
        ) from None


def _on_worker(case: Case, plan: Plan) -> Record:
    """Each of Dask's threads drives a process, so that threads run in parallel and a crash stays local."""
    return _on_this_dask_worker(case, plan)
