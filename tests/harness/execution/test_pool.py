"""Campaigns in real processes, some of which are killed."""

import json
import os
import signal
import subprocess
import sys
import time
from collections import Counter
from contextlib import ExitStack, contextmanager
from pathlib import Path

import psutil
import pytest

from slotfit import InputWarning, Instance, SlotfitError, crosscheck
from slotfit.harness.campaign import _share_cores
from slotfit.harness.counterexamples import failures
from slotfit.harness.execution import pool, workers
from slotfit.harness.plan import Plan
from slotfit.harness.suites.cases import Case

ROOT = Path(__file__).parents[3]
COUNT = 24
LOGGED = ("suite.jsonl", "--methods", "lpt", "--candidate", "tests.harness.faults:logged", "--format", "json")


@pytest.fixture
def suite():
    lines = [json.dumps({"machines": 1, "jobs": [length]}) for length in range(1, COUNT + 1)]
    Path("suite.jsonl").write_text("\n".join(lines))
    Path("slow").touch()


@contextmanager
def running(*arguments, **options):
    environment = os.environ | {"PYTHONPATH": os.pathsep.join([str(ROOT), os.environ.get("PYTHONPATH", "")])}
    with subprocess.Popen([sys.executable, "-m", *arguments], env=environment, **options) as process:
        try:
            yield process
        finally:
            process.kill()


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def calls():
    """For each call of the candidate, the job's length and the worker's process number."""
    text = Path("calls.log").read_text() if Path("calls.log").exists() else ""
    return [tuple(map(int, line.split())) for line in text.splitlines()]


def journal_lines():
    journals = Path(os.environ["XDG_CACHE_HOME"]).glob("slotfit/*")
    return sum(journal.read_text().count("\n") for journal in journals)


def is_gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_a_worker_that_dies_costs_one_retry(monkeypatch):
    monkeypatch.setattr(failures, "SECONDS_IN_ALL", 0)
    instances = [Instance(1, [length]) for length in (1, 2, 3, 4)]
    report = crosscheck(instances, methods="lpt", candidate="tests.harness.faults:ends_its_worker", workers=2)
    assert [record.verdict for record in report.records()] == ["pass", "fail", "pass", "pass"]
    assert Counter(length for length, _ in calls()) == {1: 2, 2: 2, 3: 1, 4: 1}
    assert "two workers died on it; the second was killed by SIGKILL" in str(report)


def test_a_worker_that_outlasts_every_time_limit_is_killed(monkeypatch):
    monkeypatch.setattr(workers, "LOADING_SECONDS", -2.9)
    plan = Plan.build(methods="lpt", time_limit=0, candidate="tests.harness.faults:moody")
    processes = workers.WorkerProcesses()
    (fault,) = processes(Case("stuck", Instance(1, {"hang": 1})), plan).faults
    processes.close()
    assert "ignored its time limit" in fault.message


def test_workers_times_threads_stay_within_the_cores(monkeypatch):
    monkeypatch.setattr(sys.modules[_share_cores.__module__], "usable_cores", lambda: 8)
    shares = [_share_cores(None, size, Plan.build(), None) for size in (1, 3, 1000)]
    assert [(workers, plan.threads) for workers, plan in shares] == [(0, 8), (3, 1), (8, 1)]


@pytest.mark.usefixtures("suite")
@pytest.mark.parametrize("ending", [signal.SIGKILL, signal.SIGINT])
def test_a_campaign_resumes_after_a_kill_or_ctrl_c_and_leaves_nothing_behind(cli, ending):
    arguments = ("crosscheck", *LOGGED, "--workers", "2")
    with running("slotfit", *arguments, stdout=subprocess.PIPE) as campaign:
        wait_until(lambda: len(calls()) == 6 and journal_lines() == 5)  # both workers are held up
        descendants = psutil.Process(campaign.pid).children(recursive=True)
        campaign.send_signal(ending)
        printed = campaign.communicate(timeout=60)[0]
    wait_until(lambda: all(map(is_gone, descendants)))
    (journal,) = Path(os.environ["XDG_CACHE_HOME"], "slotfit").iterdir()
    kept, before = journal_lines() - 1, len(calls())
    if ending == signal.SIGINT:
        assert (campaign.returncode, json.loads(printed)["verdict"]) == (130, "inconclusive")
    Path("slow").unlink()
    resumed = cli(*arguments, "--resume").json()
    assert [entry["optimum"] for entry in resumed["instances"]] == list(range(1, COUNT + 1))
    assert (resumed["verdict"], len(calls()) - before, journal.exists()) == ("pass", COUNT - kept, False)


@pytest.mark.usefixtures("suite")
def test_a_dask_cluster_loses_nothing_with_one_of_two_workers_and_ends_with_the_last(monkeypatch):
    private = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
    private += ("--scheduler-file", "scheduler.json")
    with ExitStack() as stack:

        def dask(*arguments):
            return stack.enter_context(running("dask", *arguments, *private, stderr=subprocess.DEVNULL))

        dask("scheduler", "--port", "0")
        workers = [dask("worker", "--nthreads", "1", "--no-nanny") for _ in range(2)]
        wait_until(
            lambda: Path("scheduler.json").exists() and Path("scheduler.json").read_text().endswith("}")
        )
        address = json.loads(Path("scheduler.json").read_text())["address"]
        assert address.startswith("tcp://127.0.0.1:")
        from distributed import Client

        with Client(address) as client:
            client.wait_for_workers(2, timeout=120)
        arguments = ("crosscheck", *LOGGED, "--scheduler", address)
        campaign = stack.enter_context(running("slotfit", *arguments, stdout=subprocess.PIPE))
        wait_until(lambda: len({worker for length, worker in calls() if length > 4}) == 2)
        workers[0].kill()
        workers[0].wait()
        Path("slow").unlink()
        report = json.loads(campaign.communicate(timeout=120)[0])

        def kill_the_last_worker(done, *_):
            if done:
                workers[1].kill()

        monkeypatch.setattr(pool, "SECONDS_WITHOUT_WORKERS", 0)
        with pytest.warns(InputWarning, match="last Dask"), pytest.raises(SlotfitError, match="no workers"):
            crosscheck(generate="random", methods="lpt", scheduler=address, callback=kill_the_last_worker)
    assert (campaign.returncode, report["counts"]) == (0, {"pass": COUNT, "fail": 0, "inconclusive": 0})
    assert [entry["optimum"] for entry in report["instances"]] == list(range(1, COUNT + 1))


def test_a_cluster_needs_its_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(SlotfitError, match="cluster"):
        crosscheck(Instance(1, [1]), scheduler="tcp://127.0.0.1:0")
