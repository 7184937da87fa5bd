"""A run's tables go when it ends, without the cycle collector."""

import weakref
from random import Random

import pytest

from slotfit import Instance, solve
from slotfit.base.gc_pause import collector_paused
from slotfit.hybrid.cover.steps import CoverSearch
from slotfit.hybrid.smoothed_lp.steps import SmoothedBound
from slotfit.hybrid.step import Undecided
from slotfit.hybrid.subproblems.subproblem import Subproblem
from slotfit.model.run import Stop
from slotfit.model.statistics import Meter


def drawn(machines, count, least, most, small=0):
    rng = Random(0)
    return Instance(machines, [rng.randint(least, most) for _ in range(count)] + [1] * small)


@pytest.mark.parametrize(
    ("kind", "instance"),
    [
        (CoverSearch, drawn(30, 150, 10**11, 10**12)),
        (SmoothedBound, drawn(300, 900, 500, 2500)),
    ],
)
def test_a_decider_that_has_paused_goes_with_its_run(monkeypatch, kind, instance):
    decide, paused = kind.decide, []

    def decide_and_stop(decider, horizon, meter):
        assert decide(decider, horizon, Meter(meter.step, 1)) is Undecided.PAUSED
        paused.append(weakref.ref(decider))
        raise Stop

    monkeypatch.setattr(kind, "decide", decide_and_stop)
    with collector_paused():
        assert solve(instance, threads=1).status == "stopped"
        assert [decider() for decider in paused] == [None]


def test_a_subproblem_that_is_still_open_goes_with_its_run(monkeypatch):
    advance, still_open = Subproblem.advance, []

    def advance_and_stop(subproblem, meter):
        advance(subproblem, meter)
        if not subproblem.closed:
            still_open.append(weakref.ref(subproblem))
            raise Stop

    monkeypatch.setattr(Subproblem, "advance", advance_and_stop)
    with collector_paused():
        assert solve(drawn(14, 70, 10**6, 10**7, small=10), threads=1).status == "stopped"
        assert [subproblem() for subproblem in still_open] == [None]
