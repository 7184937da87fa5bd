"""Examines instances in processes that may die or hang without harm to the campaign."""

import threading

from slotfit.harness.candidates.isolation import Child, Died, Hung
from slotfit.harness.candidates.running import LOADING_SECONDS
from slotfit.harness.checks.examining import bare_record, examine
from slotfit.harness.plan import Plan
from slotfit.harness.records import Finding, Record
from slotfit.harness.suites.cases import Case

_ALLOWANCES_A_VARIANT = 3  # its run, a second run or the check of its oracle, and one to spare


class WorkerProcesses:
    """Gives each thread that calls it a worker process of its own."""

    def __init__(self) -> None:
        self._own = threading.local()
        self._children: list[Child] = []
        self._lock = threading.Lock()
        self._closed = False

    def __call__(self, case: Case, plan: Plan) -> Record:
        """Examine the case. If the worker dies, a new one tries once more."""
        # Each variant and its oracle check have a time limit, so only a method that ignores it gets here.
        patience = _ALLOWANCES_A_VARIANT * len(plan.variants) * plan.allowance + 2 * LOADING_SECONDS
        for _ in range(2):
            try:
                return self._child().call(patience, examine, case, plan)
            except Hung:
                message = f"a method ignored its time limit, and its worker was killed after {patience:.0f} s"
                return bare_record(case, plan, Finding("fail", "time-out", "", message))
            except Died as death:
                ending = str(death)
        message = f"two workers died on it; the second {ending}"
        return bare_record(case, plan, Finding("fail", "crash", "", message))

    def _child(self) -> Child:
        with self._lock:
            if self._closed:
                raise Died("was stopped")
            if not hasattr(self._own, "child"):
                self._own.child = Child()
                self._children.append(self._own.child)
        child: Child = self._own.child
        return child

    def stop(self) -> None:
        """Kill the workers. The calls under way return at once."""
        with self._lock:
            self._closed = True
        for child in self._children:
            child.retire()

    def close(self) -> None:
        for child in self._children:
            child.close()
