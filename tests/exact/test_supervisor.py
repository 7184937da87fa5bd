import os
import sys
import threading

import pytest

from slotfit.base.errors import NotApplicableError
from slotfit.exact.supervisor import supervise
from slotfit.model.run import Budget

either_way = pytest.mark.parametrize("isolated", [False, True])


class Script:
    """A task that unpickles as a plain function, so that the child need not import this file."""

    def __init__(self, code):
        self.source = f"lambda report, stop: {code}"

    def __call__(self, report, stop):
        eval(self.source)(report, stop)

    def __reduce__(self):
        return eval, (self.source, {})


def collect(code, budget, isolated, *, interrupt_on_first=False):
    seen = []

    def receive(message):
        assert threading.current_thread() is threading.main_thread()
        seen.append(message)
        budget.interrupted = interrupt_on_first

    supervise(Script(code), receive, budget, isolated=isolated)
    return seen


@either_way
def test_reports_arrive_in_order_in_the_callers_thread(isolated):
    assert collect("(print('noise'), report(1), report(2))", Budget(), isolated) == [1, 2]


@either_way
def test_a_task_that_is_asked_to_end_can_still_report(isolated, monkeypatch):
    monkeypatch.setattr("slotfit.exact.supervisor.GRACE_SECONDS", 60)
    code = "(report('first'), stop.wait(), report('last'))"
    assert collect(code, Budget(), isolated, interrupt_on_first=True) == ["first", "last"]


@either_way
def test_an_error_reaches_the_caller(isolated):
    with pytest.raises(ZeroDivisionError):
        collect("1 / 0", Budget(), isolated)


def test_a_process_that_ignores_the_request_is_killed_and_its_files_removed(tmp_path):
    code = (
        "(report((__import__('os').getpid(), __import__('tempfile').mkdtemp())),"
        f" __import__('time').sleep(100), open({str(tmp_path / 'woke')!r}, 'w'))"
    )
    ((process, folder),) = collect(code, Budget(), True, interrupt_on_first=True)
    assert not (tmp_path / "woke").exists()
    assert not os.path.exists(folder)
    with pytest.raises(ProcessLookupError):
        os.getpgid(process)


def test_a_process_that_dies_is_reported_in_one_line():
    with pytest.raises(NotApplicableError, match="process died"):
        collect("__import__('os')._exit(1)", Budget(), True)


def test_a_path_object_may_be_on_the_import_path(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "path", [*sys.path, tmp_path])
    assert collect("report(__import__('sys').path[-1])", Budget(), True) == [str(tmp_path)]


def test_a_frozen_application_runs_the_task_in_a_thread(monkeypatch):
    monkeypatch.setattr(sys, "frozen", True, raising=False)
    assert collect("report(__import__('os').getpid())", Budget(), True) == [os.getpid()]


def test_standard_input_is_not_the_pipe_on_which_the_child_waits():
    (status,) = collect("report(__import__('os').fstat(0))", Budget(), True)
    assert os.path.samestat(status, os.stat(os.devnull))
