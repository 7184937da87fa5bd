"""A run's tables go when it ends, without the cycle collector."""

import weakref
from random import Random

import pytest

from slotfit import Instance, solve
from slotfit.base.gc_pause import collector_paused
from slotfit.hybrid.counts.worker import CountWorker
from slotfit.hybrid.cover.worker import CoverWorker
from slotfit.hybrid.entropy.steps import EntropySteps
from slotfit.hybrid.subproblem import Subproblem
from slotfit.model.run import Stop


def drawn(machines, count, least, most, crumbs=0):
    rng = Random(0)
    return Instance(machines, [rng.randint(least, most) for _ in range(count)] + [1] * crumbs)


@pytest.mark.parametrize(
    ("kind", "instance"),
    [
        (CoverWorker, drawn(30, 150, 10**11, 10**12)),
        (CountWorker, drawn(14, 70, 10**6, 10**7)),
        (EntropySteps, drawn(300, 900, 500, 2500)),
        (Subproblem, drawn(14, 70, 10**6, 10**7, crumbs=10)),
    ],
)
def test_a_step_that_is_still_at_work_goes_with_its_run(monkeypatch, kind, instance):
    advance, at_work = kind.advance, []

    def advance_and_stop(step, effort):
        advance(step, effort if kind is Subproblem else 1)
        if not getattr(step, "closed", False):
            at_work.append(weakref.ref(step))
            raise Stop

    monkeypatch.setattr(kind, "advance", advance_and_stop)
    with collector_paused():
        assert solve(instance, threads=1).status == "stopped"
        assert [step() for step in at_work] == [None]
